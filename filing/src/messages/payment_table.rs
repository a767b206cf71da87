//! A table of payments or remainders, read beside the applications and the ledger.

kfm_diagnostics::messages! {
    "payment_table";

    /// Stands for `{field}` in a message about a cell that is named under `[payment]`.
    detail(detail: Name)
        en "the {detail} of the payment"
        sv "betalningens {detail:id=id|date=datum|currency=valuta|invoice=faktura}";

    /// This and the next two are a `reason` below.
    case_not_found()
        en "no ledger or application that is given has the case"
        sv "ärendet finns inte i någon angiven liggare eller ansökan";
    no_standing_application(fate: Message)
        en "no application for the case stands: {fate}"
        sv "det finns ingen gällande ansökan i ärendet: {fate}";
    several_applications(count: Count)
        en "{count} applications have this reference"
        sv "{count} ansökningar har den här referensen";

    delkrav_without_case(reason: Message)
        en "{field} is left out, but {reason}" => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och {reason}" => "Ange delkravets nummer; kfm ledger show listar dem.";
    ambiguous_delkrav(candidates: AnyOf<Count>)
        en "{field} is left out, but it may be {candidates}"
            => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och det kan vara {candidates}"
            => "Ange delkravets nummer; kfm ledger show listar dem.";
    no_fitting_capital()
        en "{field} is left out, but the case has no Kapital that fits"
            => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och ärendet har inget Kapital som passar"
            => "Ange delkravets nummer; kfm ledger show listar dem.";
    invoices_not_known(invoice: Quoted)
        en "{field} is left out, but it is not known which Kapital has the invoice {invoice}: only a ledger learns \
            that, from [same]"
            => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och det är okänt vilket Kapital som har fakturan {invoice}: det vet bara en \
            liggare, genom [same]"
            => "Ange delkravets nummer; kfm ledger show listar dem.";
    unknown_invoice(invoice: Quoted)
        en "{field} is left out, but no Kapital of the case has the invoice {invoice}"
            => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och inget Kapital i ärendet har fakturan {invoice}"
            => "Ange delkravets nummer; kfm ledger show listar dem.";
    ambiguous_interest()
        en "{field} is left out, but the interest may be that of the förseningsersättning"
            => "Give the number of the delkrav; kfm ledger show lists them."
        sv "{field} har utelämnats, och räntan kan avse förseningsersättningen"
            => "Ange delkravets nummer; kfm ledger show listar dem.";
    invoice_of_other_delkrav(delkrav: Amount, invoice: Quoted)
        en "{field} is {delkrav}, but that Kapital does not have the invoice {invoice}"
            => "Correct one of them, or leave the number out."
        sv "{field} är {delkrav}, men fakturan {invoice} hör inte till det kapitalet"
            => "Rätta en av uppgifterna, eller utelämna numret.";
    reserved_delkrav(delkrav: Count)
        en "{field} would be {delkrav}, which in a Nedsättning means the förseningsersättning"
            => "Tell Kronofogden of this one by other means."
        sv "{field} skulle bli {delkrav}, som i en nedsättning betyder förseningsersättningen"
            => "Meddela Kronofogden den här nedsättningen på annat sätt.";
    delkrav_guessed_by_amount(delkrav: Count)
        en "{field} is taken to be {delkrav}, the only Kapital that is not below the amount"
            => "Give the number of the delkrav to be sure."
        sv "{field} antas vara {delkrav}, det enda Kapital som inte är lägre än beloppet"
            => "Ange delkravets nummer för säkerhets skull.";
    delkrav_guessed_without_invoice(delkrav: Count)
        en "{field} is taken to be {delkrav}, the only Kapital, though its invoice is not known"
            => "Give the number of the delkrav to be sure."
        sv "{field} antas vara {delkrav}, ärendets enda Kapital, fast dess faktura är okänd"
            => "Ange delkravets nummer för säkerhets skull.";

    claim_currency_not_known(field: Name, currency: Text)
        en "{field} is paid in {currency}, and the currency of the claim is not known"
            => "Check it, and let the ledger learn it: give the application to kfm ledger add."
        sv "{field} har betalats i {currency}, och fordrans valuta är okänd"
            => "Kontrollera valutan, och för in ansökan i liggaren med kfm ledger add.";
    other_currency(currency: Text, claim_currency: Text)
        en "{field} is given in {currency}, but the claim is in {claim_currency}"
            => "Give the amount in {claim_currency}. kfm never converts a currency."
        sv "{field} anges i {currency}, men fordran är i {claim_currency}"
            => "Ange beloppet i {claim_currency}. kfm räknar aldrig om valutor.";

    paid_without_case(reason: Message)
        en "{field} is given as what was paid, but {reason}" => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men {reason}"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    paid_to_reserved_delkrav(delkrav: Count)
        en "{field} is given as what was paid, but {delkrav} is both a Kapital of the case and the mark of the \
            förseningsersättning"
            => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men {delkrav} är både ett Kapital i ärendet och numret för \
            förseningsersättningen"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    paid_but_not_claimed()
        en "{field} is given as what was paid, but the application claims no such amount"
            => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men ansökan innehåller inget sådant yrkande"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    paid_not_positive()
        en "{field} is given as what was paid, but it is no amount above zero"
            => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men det är inget belopp över noll"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    overpaid(paid: Text, remaining: Text)
        en "{field} is given as what was paid, but {paid} is more than the {remaining} that remains"
            => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men {paid} är mer än de {remaining} som återstår"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    interest_to_other_day(known_to: Day, stated: Text)
        en "{field} is given as what was paid, but the interest is known only up to {known_to}, and not to {stated}"
            => "Check the row, or give what remains instead."
        sv "{field} anges som betalt belopp, men räntan är känd bara till och med {known_to}, inte till {stated}"
            => "Kontrollera raden, eller ange i stället vad som återstår.";
    id_with_other_amount(other_row: Count, id: Quoted)
        en "{field} is given as what was paid, but row {other_row} has its id, {id}, with another amount"
            => "Give each payment its own id."
        sv "{field} anges som betalt belopp, men rad {other_row} har samma id, {id}, med ett annat belopp"
            => "Ge varje betalning ett eget id.";
    id_in_ledger(id: Quoted, amount: Text, claim: Option<Message>, reference: Quoted)
        en "{field} is given as what was paid, but the ledger has its id, {id}, for {amount} on {claim} of \
            {reference}"
            => "Give each payment its own id. If the earlier one was a mistake and has not reached Kronofogden, take \
                it back with {@void:Ledger::void}."
        sv "{field} anges som betalt belopp, men liggaren har samma id, {id}, för {amount} på {claim} i {reference}"
            => "Ge varje betalning ett eget id. Om den tidigare var ett misstag och inte har nått Kronofogden, ta \
                tillbaka den med {@void:Ledger::void}.";

    repeated_id(other_row: Count, id: Quoted)
        en "row {other_row} has the id {id} too, so the payment counts once"
            => "Remove the row or, if it is another payment, give it its own id."
        sv "rad {other_row} har också id {id}, så betalningen räknas bara en gång"
            => "Ta bort raden, eller ge den ett eget id om det är en annan betalning.";
    in_unsettled_file(doubt: Message)
        en "this payment is in the ledger already, but {doubt}"
        sv "betalningen finns redan i liggaren, men {doubt}";
    maybe_filed(number: Count, state: Name)
        en "an equal payment is in the file with löpnummer {number}, which is {state}, and no id tells whether this \
            is the same"
            => "Leave the row out. If it is another payment, count it with \
                {@allow_filed_before:Options::with_allowed(\"filed-before\")}."
        sv "en likadan betalning finns i filen med löpnummer {number}, som {state:waiting=väntar på \
            kvittens|accepted=är godkänd|rejected=är avvisad|resend=ska skickas om}, och inget id visar om det är \
            samma betalning"
            => "Ta bort raden. Om det är en annan betalning, räkna med den med \
                {@allow_filed_before:Options::with_allowed(\"filed-before\")}.";
    subtracted_again(number: Count, state: Name)
        en "an equal payment is in the file with löpnummer {number}, which is {state}, and is now subtracted again"
            => "Leave the row out, or export the id of each payment and name it under [payment] in the map."
        sv "en likadan betalning finns i filen med löpnummer {number}, som {state:waiting=väntar på \
            kvittens|accepted=är godkänd|rejected=är avvisad|resend=ska skickas om}, och beloppet dras nu av igen"
            => "Ta bort raden, eller exportera varje betalnings id och ange det under [payment] i kolumnmappningen.";
    counted_by_later_reduction()
        en "this payment is left out: its own reduction did not get through, but a later one is low enough to count it"
            => "If that one does not, or this is another payment, give what remains instead."
        sv "betalningen tas inte med: dess egen nedsättning gick inte igenom, men en senare är så låg att betalningen \
            ryms i den"
            => "Om den inte ingår där, eller om det är en annan betalning, ange i stället vad som återstår.";
    taken_for_refused()
        en "the row has no day or id, and is taken for the equal payment that SARA refused"
            => "If it is another payment, export the day or the id of each."
        sv "raden saknar datum och id, och antas vara den likadana betalning som SARA underkände"
            => "Om det är en annan betalning, exportera datum eller id för varje betalning.";
    set_aside(count: Count, cause: Name)
        en "what remains does not count {count} {count:payment|payments} of this case that {cause:held_back=a build \
            held back|superseded=came before the application was replaced by one with other claims|withdrawn=a \
            withdrawn file had}"
            => "Add its row to the table. If it is not to count, take it back with {@void:Ledger::void}."
        sv "det återstående beloppet tar inte hänsyn till {count} {count:betalning|betalningar} i ärendet som \
            {cause:held_back=hölls tillbaka när en fil byggdes|superseded=kom innan ansökan ersattes av en med andra \
            yrkanden|withdrawn=fanns i en fil som har dragits tillbaka}"
            => "Lägg till betalningens rad i tabellen. Om den inte ska räknas, ta tillbaka den med \
                {@void:Ledger::void}.";
    remainder_not_delivered(fate: Message)
        en "the payment is subtracted from a remainder that has not reached Kronofogden: {fate}"
            => "If that was a mistake, take it back with {@void:Ledger::void}, and build again."
        sv "betalningen dras från ett återstående belopp som inte har nått Kronofogden: {fate}"
            => "Om det var ett misstag, ta tillbaka det med {@void:Ledger::void} och bygg igen.";
    counts_earlier_payments(count: Count, total: Text)
        en "what remains also counts {count} earlier {count:payment|payments} of {total} that did not reach \
            Kronofogden"
            => "If that was a mistake, take it back with {@void:Ledger::void}, and build again."
        sv "det återstående beloppet tar också hänsyn till {count} tidigare {count:betalning|betalningar} på {total} \
            som inte nådde Kronofogden"
            => "Om det var ett misstag, ta tillbaka det med {@void:Ledger::void} och bygg igen.";
    paid_before_application(paid_on: Day, applied_on: Day)
        en "the payment was made on {paid_on}, before the application on {applied_on}, which may have counted it"
            => "If that one did, leave the row out."
        sv "betalningen gjordes {paid_on}, före ansökan {applied_on}, och kan redan vara avräknad där"
            => "Ta i så fall bort raden.";
    paid_before_remainder(paid_on: Day, stated_on: Day)
        en "the payment was made on {paid_on}, before the remainder that was stated on {stated_on}, which may have \
            counted it"
            => "If that one did, leave the row out."
        sv "betalningen gjordes {paid_on} och kan redan vara avräknad i det återstående belopp som angavs {stated_on}"
            => "Ta i så fall bort raden.";
}
