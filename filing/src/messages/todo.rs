//! The items that need a person. Each says what has happened and what to do, in one text.

kfm_diagnostics::messages! {
    "todo";

    build_cut_off(number: Count)
        en "its build was cut off before file {number} was made, so it is in no file. Build it again."
        sv "bygget avbröts innan fil {number} var klar, så ärendet finns inte i någon fil. Bygg det igen.";
    file_dropped(number: Count)
        en "file {number} was dropped, and no later file has this case. Build it again."
        sv "fil {number} drogs tillbaka, och ärendet finns inte i någon senare fil. Bygg det igen.";
    held_back(date: Name)
        en "it was held back on {date}, and no later file has it. Mend it, and build it again."
        sv "ärendet hölls tillbaka {date} och finns inte i någon senare fil. Rätta det och bygg det igen.";
    held_back_without_reference(date: Name)
        en "something without a sure reference was held back on {date}. Mend it, build it again, and close this with \
            kfm ledger dismiss \"\"."
        sv "något utan säker referens hölls tillbaka {date}. Rätta det, bygg det igen och stäng punkten med \
            kfm ledger dismiss \"\".";
    case_rejected(cause: Message)
        en "{cause}, and no later file has this case. Build it again."
        sv "{cause}, och ärendet finns inte i någon senare fil. Bygg det igen.";

    file_in_doubt(doubt: Message, advice: Message)
        en "{doubt}. {advice}"
        sv "{doubt}. {advice}";
    unnamed_cases_rejected(cause: Message, number: Count)
        en "{cause}, and the ledger does not have the references of all its cases. Build them again, and if this \
            stays, close it with {@dismiss_file:Ledger::dismiss, löpnummer} {number}."
        sv "{cause}, och liggaren saknar referens för en del av filens ärenden. Bygg dem igen. Om punkten står kvar \
            stänger du den med {@dismiss_file:Ledger::dismiss, löpnummer} {number}.";
    no_receipt(number: Count, date: Name)
        en "file {number} was made on {date}, and has had no receipt. Give its receipt to kfm receipt, or ask \
            Kronofogden for it. If it was never sent, send it or run kfm ledger drop."
        sv "fil {number} skapades {date} och har inte fått någon kvittens. Läs in kvittensen med kfm receipt, eller be \
            Kronofogden om den. Om filen aldrig skickades får du skicka den eller köra kfm ledger drop.";
    pending(count: Count, number: Count)
        en "SARA has not yet dealt with {count} {count:reduction|reductions} of file {number}. Give its next report to \
            kfm receipt, or ask Kronofogden."
        sv "SARA har ännu inte bearbetat {count} {count:nedsättning|nedsättningar} i fil {number}. Läs in nästa \
            rapport med kfm receipt, eller fråga Kronofogden.";
    unmatched_refusals(count: Count, number: Count)
        en "SARA has refused {count} {count:reduction|reductions} of file {number} that the ledger cannot match with a \
            case, and so still counts. Find out which from the report, or ask Kronofogden."
        sv "SARA har underkänt {count} {count:nedsättning|nedsättningar} i fil {number} som liggaren inte kan koppla \
            till något ärende och därför fortfarande räknar med. Se efter i rapporten, eller fråga Kronofogden.";

    /// `is_final` says that SARA takes no reduction of the case.
    payments_not_applied(count: Count, claim: Message, cause: Option<Message>, is_final: Flag)
        en "{count} {count:payment|payments} on {claim} {count:has|have} not reached Kronofogden\
            {cause?, since {cause}}. \
            {is_final?No file can reduce this case: tell Kronofogden by other means, and then run kfm ledger dismiss.|\
            Mend the cause, and build from the payment again; it counts once. If it was a mistake, run \
            {@void:Ledger::void}.}"
        sv "{count} {count:betalning|betalningar} på {claim} har inte nått Kronofogden{cause?, eftersom {cause}}. \
            {is_final?Ärendet kan inte sättas ned med fil. Meddela Kronofogden på annat sätt och kör sedan \
            kfm ledger dismiss.|Åtgärda orsaken och bygg en ny fil med betalningen, som bara räknas en gång. Om den \
            var ett misstag kör du {@void:Ledger::void}.}";
    reduction_not_applied(claim: Message, cause: Option<Message>, is_final: Flag)
        en "the reduction of {claim} has not reached Kronofogden{cause?, since {cause}}. \
            {is_final?No file can reduce this case: tell Kronofogden by other means, and then run kfm ledger dismiss.|\
            Mend the reduction, and build it again.}"
        sv "nedsättningen av {claim} har inte nått Kronofogden{cause?, eftersom {cause}}. \
            {is_final?Ärendet kan inte sättas ned med fil. Meddela Kronofogden på annat sätt och kör sedan \
            kfm ledger dismiss.|Rätta nedsättningen och bygg den igen.}";
    leaves_too_much(number: Count)
        en "file {number} leaves more than is owed"
        sv "fil {number} lämnar kvar mer än skulden";
    payments_held_back(count: Count)
        en "the ledger does not count {count} {count:payment|payments} that a build held back. Feed that again. If it \
            was a mistake, run {@void:Ledger::void}."
        sv "liggaren räknar inte med {count} {count:betalning|betalningar} som ett bygge höll tillbaka. Ta med \
            {count:den|dem} i ett nytt underlag. Om det var ett misstag kör du {@void:Ledger::void}.";
    payments_withdrawn(count: Count)
        en "the ledger does not count {count} {count:payment|payments} that a withdrawn file had. Feed that again. If \
            it was a mistake, run {@void:Ledger::void}."
        sv "liggaren räknar inte med {count} {count:betalning|betalningar} i en fil som drogs tillbaka. Ta med \
            {count:den|dem} i ett nytt underlag. Om det var ett misstag kör du {@void:Ledger::void}.";
    payments_superseded(count: Count)
        en "the ledger does not count {count} {count:payment|payments} that came before the application was replaced \
            by one with other claims. If the new application does not count that, feed it again. If it does, run \
            {@void:Ledger::void}."
        sv "liggaren räknar inte med {count} {count:betalning|betalningar} som kom innan ansökan ersattes av en med \
            andra delkrav. Om beloppet inte är avräknat i den nya ansökan tar du med {count:den|dem} i ett nytt \
            underlag. Annars kör du {@void:Ledger::void}.";
}
