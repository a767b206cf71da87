//! What the ledger refuses, and what became of a file in it.
//!
//! A file's löpnummer and date tell of no person and are needed to act on a message, so they are not masked.

kfm_diagnostics::messages! {
    "ledger";

    not_a_ledger()
        en "this database is not a kfm ledger"
        sv "databasen är ingen liggare från kfm";
    later_schema(version: Name)
        en "the ledger has schema version {version}, which is from a later kfm; upgrade kfm"
        sv "liggaren har schemaversion {version}, som kommer från en senare kfm. Uppgradera kfm";
    /// `cause` is SQLite's own text.
    unusable(cause: Name)
        en "the ledger cannot be used: {cause}"
        sv "liggaren går inte att använda: {cause}";
    lost_file()
        en "the ledger has lost a file that it had"
        sv "en fil som fanns i liggaren har försvunnit";
    path_not_unicode()
        en "with a ledger, the folder's path must be Unicode"
        sv "när en liggare används måste mappens sökväg vara Unicode";

    incomplete_header()
        en "the ledger needs a filer, a date and a löpnummer that is a number" => "Mend the file's header."
        sv "liggaren behöver en ingivare, ett datum och ett löpnummer med bara siffror" => "Rätta filens huvud.";
    number_taken(number: Count, state: Name)
        en "the ledger has another file with löpnummer {number}, which is {state}"
            => "If that one was never sent, withdraw it with kfm ledger drop."
        sv "liggaren har redan en annan fil med löpnummer {number}, som \
            {state:waiting=väntar på kvittens|accepted=är godkänd}"
            => "Om den filen aldrig skickades kan du dra tillbaka den med kfm ledger drop.";
    numbers_used_up(field: Name, number: Count)
        en "the löpnummer has run out: {field} has no room for {number}, and the description does not say what follows"
            => "Ask Kronofogden which number to use, and start a new ledger with it."
        sv "löpnumren är slut: {number} får inte plats i {field}, och den tekniska beskrivningen säger inte vad som \
            gäller då"
            => "Fråga Kronofogden vilket nummer du ska använda, och börja en ny liggare med det.";

    simulated_receipt()
        en "the receipt is simulated, so the ledger refuses it" => "Record only receipts from Kronofogden."
        sv "kvittensen är simulerad och förs därför inte in i liggaren" => "För bara in kvittenser från Kronofogden.";
    ambiguous_receipt()
        en "the receipt could answer files of several formats"
            => "Name the sent file with {@sent_file:Ledger::record_receipt_for}."
        sv "kvittensen kan gälla filer i flera format"
            => "Ange den skickade filen med {@sent_file:Ledger::record_receipt_for}.";
    receipt_not_recorded()
        en "the ledger has not recorded this receipt" => "Give the receipt that was recorded."
        sv "kvittensen finns inte i liggaren" => "Ange den kvittens som fördes in.";
    number_reused_since(number: Count)
        en "another file {number} has been built since this receipt, and two would then have that löpnummer"
            => "First undo any receipt for that one, and withdraw it with kfm ledger drop."
        sv "en ny fil {number} har byggts efter kvittensen, så två filer skulle få samma löpnummer"
            => "Ångra först den nya filens kvittens, om den har någon, och dra tillbaka filen med kfm ledger drop.";

    number_not_waiting(format: Name, number: Count, filer: Text)
        en "no {format} file {number} from {filer} waits for a receipt" => "kfm ledger status shows those that do."
        sv "ingen {format}-fil {number} från {filer} väntar på kvittens" => "kfm ledger status visar vilka som gör det.";
    file_not_waiting()
        en "this file is not one that waits for a receipt"
            => "kfm ledger status shows those that do; one that has been edited is named by its number."
        sv "filen hör inte till dem som väntar på kvittens"
            => "kfm ledger status visar vilka som gör det. En fil som har ändrats anger du med löpnumret.";
    already_reported(format: Name, number: Count, filer: Text)
        en "SARA has reported on {format} file {number} from {filer}, so it was sent"
            => "If the report was for another file, take it back with kfm ledger undo."
        sv "SARA har rapporterat om {format}-fil {number} från {filer}, så den har skickats"
            => "Om rapporten gällde en annan fil kan du ångra den med kfm ledger undo.";
    would_leave_gap(format: Name, number: Count, filer: Text, later: Count)
        en "withdrawing {format} file {number} from {filer} would leave a gap before {later}"
            => "Withdraw the later files first, or send this one."
        sv "om {format}-fil {number} från {filer} dras tillbaka blir det en lucka före löpnummer {later}"
            => "Dra tillbaka de senare filerna först, eller skicka den här.";

    file_rejected(number: Count, codes: ListOf<Name>)
        en "file {number} was rejected{codes? with {codes}}"
        sv "fil {number} avvisades{codes? med {codes}}";
    file_to_resend(number: Count)
        en "file {number} must be sent again after the rejection of an earlier one"
        sv "fil {number} måste skickas om efter att en tidigare fil avvisades";
    file_in_doubt(number: Count)
        en "file {number} is in doubt: its build was cut off, and the file is not in sight"
        sv "det är oklart om fil {number} skickades: bygget avbröts och filen går inte att hitta";
    help_file_in_doubt()
        en "If it was sent, record it with kfm ledger add, or give its receipt to kfm receipt. \
            If not, run kfm ledger drop, and build it again."
        sv "Om den skickades för du in den med kfm ledger add eller läser in kvittensen med kfm receipt. \
            Annars kör du kfm ledger drop och bygger den igen.";
    reduction_refused(number: Count, reason: Option<Argument>)
        en "SARA refused its reduction in file {number}{reason?: \"{reason}\"}"
        sv "SARA underkände nedsättningen i fil {number}{reason?: ”{reason}”}";
    /// The name of one claim of a case.
    claim(kind: Name, delkrav: Option<Count>)
        en "{kind}{delkrav? {delkrav}}"
        sv "{kind:kapital=kapital|forseningsersattning=förseningsersättning|ansokningsavgift=ansökningsavgift|\
            ombudsarvode=ombudsarvode|inkassokrav=inkassokrav|paminnelse=påminnelseavgift|\
            amortering=amorteringskostnad|ovriga-kostnader=övriga kostnader|avgifter=avgifter|\
            aterkallat=återkallat belopp}{delkrav? {delkrav}}";

    receipt_recorded(
        format: Name, number: Count, state: Name, date: Name, receipt_date: Option<Name>, next: Option<Name>
    )
        en "the ledger now has {format} file {number} as {state}\
            {receipt_date?, though that is dated {date} and the receipt's file {receipt_date}}\
            {next?; the next build gets {next}}"
        sv "{format}-fil {number} står nu som {state:accepted=godkänd|rejected=avvisad} i liggaren\
            {receipt_date?, trots att den är daterad {date} och kvittensens fil {receipt_date}}\
            {next?. Nästa bygge får löpnummer {next}}";
    receipt_repeated()
        en "the ledger has this receipt already, and is unchanged"
        sv "kvittensen finns redan i liggaren, som är oförändrad";
    receipt_repeated_after_resend()
        en "the ledger has this receipt already, and another file has since taken the place of the rejected one"
        sv "kvittensen finns redan i liggaren, och den avvisade filen har ersatts av en annan";
    receipt_without_verdict()
        en "the ledger is unchanged: the verdict is unknown"
        sv "liggaren är oförändrad: kvittensens besked går inte att tolka";
    receipt_for_other_file(number: Count, date: Name, handlingar: Count)
        en "the ledger is unchanged: its file {number} is dated {date} and has {handlingar} \
            {handlingar:handling|handlingar}, so the receipt is for another; if it is for that one, name it with \
            {@sent_file:Ledger::record_receipt_for}"
        sv "liggaren är oförändrad: dess fil {number} är daterad {date} och har {handlingar} \
            {handlingar:handling|handlingar}, så kvittensen gäller en annan fil. Om den ändå gäller den filen anger \
            du filen med {@sent_file:Ledger::record_receipt_for}";
    receipt_overtaken()
        en "the ledger is unchanged: that löpnummer has since been accepted"
        sv "liggaren är oförändrad: en fil med det löpnumret har godkänts sedan dess";
    receipt_not_awaited()
        en "the ledger is unchanged: no file in it waits for this receipt"
        sv "liggaren är oförändrad: ingen fil i den väntar på den här kvittensen";
    refusals_recorded(count: Count)
        en "the ledger has {count} refused {count:reduction|reductions}; kfm ledger todo tells what to do"
        sv "liggaren har {count} {count:underkänd nedsättning|underkända nedsättningar}. kfm ledger todo visar vad du \
            ska göra";
    refusals_unmatched(count: Count)
        en "the ledger has no reduction for {count} {count:refusal|refusals}"
        sv "{count} {count:underkänd nedsättning|underkända nedsättningar} finns inte i liggaren";
    payments_withdrawn()
        en "its payments are now in no file; kfm ledger todo lists them until they are built from again"
        sv "filens betalningar finns nu inte i någon fil. kfm ledger todo visar dem tills de har kommit med i ett \
            nytt bygge";
}
