//! The history of one case, as `kfm ledger show` prints it.

kfm_diagnostics::messages! {
    "command.case";

    heading(ombud: Option<Prose>, reference: Prose)
        en "{ombud?{ombud} }{reference}"
        sv "{ombud?{ombud} }{reference}";
    filed_in(file: Message)
        en "Filed in {file}"
        sv "Inlämnat i {file}";
    reduced_in(file: Message)
        en "Reduced in {file}"
        sv "Nedsatt i {file}";
    file(format: Name, number: Count, date: Name, state: Name, codes: ListOf<Name>)
        en "{format} file {number} of {date}, {state:waiting=waiting|accepted=accepted|rejected=rejected|\
            resend=flagged for resending|in-doubt=in doubt}{codes? with {codes}}"
        sv "{format}-fil {number} från {date}, {state:waiting=väntar på kvittens|accepted=godkänd|rejected=avvisad|\
            resend=ska skickas om|in-doubt=oklart om den skickades}{codes? med {codes}}";
    paid()
        en "Paid"
        sv "Betalt";
    left_out(format: Name, date: Name)
        en "Left out of a build of {format} on {date}"
        sv "Kom inte med när {format} byggdes {date}";
    not_filed()
        en "No filing of it stands in the ledger"
        sv "Liggaren har ingen gällande inlämning av ärendet";
    remainder_unknown()
        en "What remains is not known"
        sv "Det är okänt vad som återstår";
    remains()
        en "Remains"
        sv "Återstår";
    owed()
        en "Owed, after what has not reached Kronofogden"
        sv "Skuld efter det som inte har nått Kronofogden";
    currency_unknown()
        en "The ledger does not know the currency of the capital; kfm ledger add learns it from the application"
        sv "Liggaren saknar kapitalets valuta. kfm ledger add hämtar den från ansökan";

    balance(claim: Message, amounts: ListOf<Argument>)
        en "{claim}: {amounts?{amounts}|no amount}"
        sv "{claim}: {amounts?{amounts}|inget belopp}";
    accrued_interest(amount: Prose, to: Option<Day>)
        en "accrued interest {amount}{to? up to {to}}"
        sv "upplupen ränta {amount}{to? t.o.m. {to}}";
    interest_from(from: Day)
        en "interest from {from}"
        sv "ränta från {from}";
    reduction_refused(balance: Message, reason: Option<Argument>)
        en "{balance}; refused by SARA{reason?: {reason}}"
        sv "{balance}; underkänd av SARA{reason?: {reason}}";
    reduction_made(balance: Message)
        en "{balance}; made by SARA"
        sv "{balance}; godkänd av SARA";
    payment(
        id: Option<Prose>, amount: Option<Prose>, is_interest: Flag, claim: Option<Message>, date: Option<Day>,
        files: Option<Argument>, status: Name
    )
        en "{id?{id}: }{amount?{amount}|an amount that is not known}\
            {claim? towards {is_interest?the interest of }{claim}}{date? on {date}}{files?, in file {files}}\
            {status:not-applied=; has not reached Kronofogden|held-back=; held back, and not counted|\
            withdrawn=; its file was withdrawn, so it is not counted|\
            superseded=; its application was replaced, so it is not counted|void=; taken back}"
        sv "{id?{id}: }{amount?{amount}|okänt belopp}\
            {claim? avseende {is_interest?räntan på }{claim}}{date? den {date}}{files?, i fil {files}}\
            {status:not-applied=; har inte nått Kronofogden|held-back=; hölls tillbaka och räknas inte|\
            withdrawn=; filen drogs tillbaka, så betalningen räknas inte|\
            superseded=; ansökan ersattes, så betalningen räknas inte|void=; har tagits tillbaka}";
    and_then(earlier: Argument, later: Argument)
        en "{earlier} and then {later}"
        sv "{earlier} och sedan {later}";
}
