//! What earlier files show to be wrong with a file. A simulated receipt quotes the argument `due`.

kfm_diagnostics::messages! {
    "history";

    not_applications(format: Name, expected: Name)
        en "this is a file of the format {format}, not {expected}" => "Give the application that is to be reduced."
        sv "filen har formatet {format}, inte {expected}" => "Ange den ansökan som ska sättas ned.";
    missing_ledger_field(fact: Name, place: Name, format: Name)
        en "the ledger takes `{fact}` from {place}, which {format} does not have"
            => "Mend [ledger] or [names] in the spec; kfm lint shows where."
        sv "liggaren hämtar `{fact}` från {place}, som inte finns i {format}"
            => "Rätta [ledger] eller [names] i specifikationen. kfm lint visar var.";
    unknown_ledger_fact(fact: Name)
        en "the spec's [ledger] has `{fact}`, which is no fact that a ledger keeps"
            => "Mend [ledger] or [names] in the spec; kfm lint shows where."
        sv "specifikationens [ledger] har `{fact}`, som inte är en uppgift som liggaren sparar"
            => "Rätta [ledger] eller [names] i specifikationen. kfm lint visar var.";

    filed_before(number: Count, state: Name)
        en "this case, or a debt in it, is already in the file with löpnummer {number}, which is {state}"
            => "Leave it out."
        sv "ärendet, eller en skuld i det, finns redan i filen med löpnummer {number}, som \
            {state:waiting=väntar på kvittens|accepted=är godkänd}"
            => "Ta bort det.";
    guid_used_before(field: Name, value: Quoted, number: Count)
        en "{field} {value} was used in the file with löpnummer {number}"
            => "Make a new GUID, or leave it out and let kfm build make one."
        sv "{field} {value} har redan använts i filen med löpnummer {number}"
            => "Skapa ett nytt GUID, eller utelämna det och låt kfm build skapa ett.";
    wrong_number(value: Text, is_resend: Flag, due: Count)
        en "the löpnummer is {value}, but {is_resend?the rejected file must first be resent as|the ledger expects} {due}"
            => "Use that number: kfm build takes it unless {@number:Options::with_number} is given. If the ledger is \
                wrong, mend it with kfm ledger add or drop."
        sv "löpnumret är {value}, men {is_resend?den avvisade filen måste först skickas om med löpnummer|\
            enligt liggaren ska det vara} {due}"
            => "Använd det numret. kfm build väljer det om du inte anger {@number:Options::with_number}. Om liggaren \
                har fel rättar du den med kfm ledger add eller drop.";
    resent_with_other_date(value: Day, due: Name)
        en "the file is dated {value}, but a resent file must keep the date {due}" => "Give it that date."
        sv "filen är daterad {value}, men en fil som skickas om ska behålla datumet {due}" => "Ange det datumet.";
    dated_before_previous(value: Day, due: Name)
        en "the file is dated {value}, but the previous file has the later date {due}" => "Give it that date."
        sv "filen är daterad {value}, men föregående fil har det senare datumet {due}" => "Ange det datumet.";

    interest_left_behind(
        field: Name, old: Text, new: Text, from: Day, accrued_field: Name, to_field: Name, from_field: Name
    )
        en "{field} is lowered from {old} to {new}, but the interest is not brought up to date, so it runs on the \
            lower amount from {from}"
            => "To claim it on the higher amount until that was paid, give it in {accrued_field}, and that day in \
                {to_field} and, if anything remains, in {from_field}. kfm does not work it out."
        sv "{field} sätts ned från {old} till {new} utan att räntan räknas fram, så räntan löper på det lägre \
            beloppet från {from}"
            => "Vill du yrka ränta på det högre beloppet fram till betalningen anger du räntan i {accrued_field} och \
                betalningsdagen i {to_field}, och även i {from_field} om något återstår. kfm räknar inte ut räntan.";
    reserved_delkrav(field: Name, delkrav: Count)
        en "{field} {delkrav} reduces the förseningsersättning, though the case also has a Kapital {delkrav}"
            => "If the Kapital is meant, tell Kronofogden by other means."
        sv "{field} {delkrav} sätter ned förseningsersättningen, men ärendet har också ett kapital med nummer {delkrav}"
            => "Om du menar kapitalet får du meddela Kronofogden på annat sätt.";
    payments_left_out(field: Name, value: Amount, owed: Text)
        en "{field} is {value}, but {owed} is owed after the payments that have not reached Kronofogden"
            => "Give what is owed. If a payment was a mistake, take it back with {@void:Ledger::void}."
        sv "{field} är {value}, men skulden är {owed} efter de betalningar som inte har nått Kronofogden"
            => "Ange det som återstår. Om en betalning var ett misstag tar du tillbaka den med {@void:Ledger::void}.";

    /// `reason` is one of the clauses below. `text` is SARA's own message, and `meaning` our explanation of it.
    refusal_expected(reason: Message, text: Name, meaning: Option<Label>)
        en "SARA will probably refuse this, since {reason}: \"{text}\"" => "{meaning}"
        sv "SARA underkänner troligen nedsättningen, eftersom {reason}: ”{text}”" => "{meaning}";
    several_svarande(count: Count)
        en "the application has {count} svarande"
        sv "ansökan har {count} svarande";
    several_applications(count: Count)
        en "{count} applications have this reference"
        sv "{count} ansökningar har samma referensnummer";
    refused_before(number: Count)
        en "it said so of this case in file {number}"
        sv "ärendet fick det beskedet i fil {number}";
    no_application(cause: Message)
        en "no application for it stands ({cause})"
        sv "det inte finns någon gällande ansökan ({cause})";
    no_such_kapital(delkrav: Count)
        en "the application has no Kapital with the number {delkrav}"
        sv "ansökan inte har något kapital med nummer {delkrav}";
    no_such_cost(field: Name)
        en "the application claims nothing for {field}"
        sv "ansökan inte yrkar något för {field}";
    no_forseningsersattning()
        en "the application has no förseningsersättning"
        sv "ansökan inte har någon förseningsersättning";
    not_lower(field: Name, value: Amount, current: Amount)
        en "{field} is {value}, which is not lower than the current {current}"
        sv "{field} är {value}, vilket inte är lägre än nuvarande {current}";
    no_interest()
        en "the application claims no interest on this delkrav"
        sv "ansökan inte yrkar ränta på delkravet";
    interest_on_nothing(field: Name)
        en "nothing remains, but {field} is given"
        sv "{field} är angivet trots att inget återstår";
    interest_ends_earlier(field: Name, value: Day, current: Day)
        en "{field} is {value}, before the current {current}"
        sv "{field} är {value}, alltså före nuvarande {current}";
    more_interest_to_same_day(field: Name, value: Day, current: Day)
        en "{field} is {value}, and more interest has accrued though it is the current {current}"
        sv "den upplupna räntan har ökat trots att {field} är {value}, samma som nuvarande {current}";
    interest_days_differ(from_field: Name, from: Day, to_field: Name, to: Day)
        en "{from_field} is {from}, and {to_field} is {to}"
        sv "{from_field} är {from} medan {to_field} är {to}";
    interest_overlaps(from: Day, to: Day)
        en "interest would still run from {from}, though it has accrued up to {to}"
        sv "räntan fortfarande skulle löpa från {from} trots att den är framräknad till {to}";
}
