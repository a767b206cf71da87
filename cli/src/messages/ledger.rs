//! What `kfm ledger` prints. As in the library, a file's löpnummer and date are not masked.

kfm_diagnostics::messages! {
    "command.ledger";

    not_named()
        en "name the ledger with --ledger FILE or KFM_LEDGER, or in kfm.toml"
        sv "ange liggaren med --ledger FIL eller KFM_LEDGER, eller i kfm.toml";
    not_found(path: Name)
        en "{path}: there is no such ledger"
        sv "{path}: liggaren finns inte";
    no_such_case()
        en "kfm: the ledger has no case with that reference"
        sv "kfm: liggaren har inget ärende med den referensen";
    several_subjects(choices: AnyOf<Message>)
        en "more than one may be meant; add {choices}"
        sv "det finns flera att välja mellan. Lägg till {choices}";
    subject_flags(format: Name, ombud: Prose)
        en "--format {format} --ombud {ombud}"
        sv "--format {format} --ombud {ombud}";
    several_kinds(choices: AnyOf<Name>)
        en "more than one thing may be meant; add {choices}"
        sv "det finns flera punkter att välja mellan. Lägg till {choices}";

    no_files()
        en "The ledger has no files. Give the first löpnummer with kfm build --number."
        sv "Liggaren har inga filer. Ange det första löpnumret med kfm build --number.";
    series(format: Name, filer: Prose, last_accepted: Option<Name>, next: Option<Message>)
        en "{format} {filer}: {last_accepted?last accepted {last_accepted}{next?; }}{next}"
        sv "{format} {filer}: {last_accepted?senast godkända löpnummer {last_accepted}{next?; }}{next}";
    next_file(number: Count, date_rule: Name, date: Option<Name>, is_resend: Flag)
        en "next löpnummer {number}{date?, dated {date}}{date_rule:not-before= or later}\
            {is_resend?, in place of the rejected file}"
        sv "nästa löpnummer {number}{date?, med datum {date}}{date_rule:not-before= eller senare}\
            {is_resend?, i stället för den avvisade filen}";
    open_file(number: Count, date: Name, handlingar: Count, state: Name)
        en "{number} of {date}, {handlingar} {handlingar:handling|handlingar}: \
            {state:rejected=rejected; mend it and build it again|\
            resend=flagged for resending, since an earlier file was rejected|\
            in-doubt=its build was cut off, and the file is not in sight; if it was not sent, run kfm ledger drop|\
            waiting=waiting for a receipt}"
        sv "{number} från {date}, {handlingar} {handlingar:handling|handlingar}: \
            {state:rejected=avvisad. Rätta den och bygg den igen|\
            resend=ska skickas om, eftersom en tidigare fil avvisades|\
            in-doubt=bygget avbröts och filen går inte att hitta. Kör kfm ledger drop om den inte skickades|\
            waiting=väntar på kvittens}";
    cases_not_filed(count: Count)
        en "{count} {count:case is|cases are} not filed."
        sv "{count} {count:ärende är inte inlämnat|ärenden är inte inlämnade}.";
    things_to_do(count: Count)
        en "{count} {count:thing needs|things need} a person; kfm ledger todo tells what to do."
        sv "{count} {count:punkt|punkter} behöver åtgärdas. kfm ledger todo visar vad du ska göra.";

    /// The Swedish has the id of the kind too, since `--kind` takes that.
    item(
        kind: Name, format: Name, owner: Option<Prose>, reference: Option<Prose>, number: Option<Name>,
        amount: Option<Prose>
    )
        en "{kind}: {format}{owner? {owner}}{reference? {reference}|{number? file {number}}}{amount?, {amount}}"
        sv "{kind:in-doubt=oklart|payment-not-applied=betalning inte avräknad|not-filed=inte inlämnat|\
            no-receipt=kvittens saknas|pending=väntar hos SARA} ({kind}): \
            {format}{owner? {owner}}{reference? {reference}|{number? fil {number}}}{amount?, {amount}}";
    items_omitted(count: Count)
        en "{count} more {count:item is|items are} left out; --max-findings shows more."
        sv "Ytterligare {count} {count:punkt|punkter} visas inte. Höj --max-findings för att se fler.";
    nothing_to_do()
        en "Nothing to do."
        sv "Inget att göra.";
    nothing_to_dismiss()
        en "kfm: nothing of that is open; kfm ledger todo shows what is"
        sv "kfm: ingen sådan punkt är öppen. kfm ledger todo visar vilka som är det";
    dismissed(item: Message)
        en "dismissed {item}"
        sv "stängd punkt: {item}";
    voided(count: Count)
        en "{count} {count:payment or remainder is|payments or remainders are} taken back"
        sv "{count} {count:betalning|betalningar} eller restbelopp har tagits tillbaka";

    file_changed(action: Name, format: Name, number: Count, filer: Prose, date: Name)
        en "{action}: {format} file {number} from {filer}, dated {date}"
        sv "{action:recorded=införd|unchanged=oförändrad|withdrawn=tillbakadragen|unanswered=åter utan kvittens}: \
            {format}-fil {number} från {filer}, daterad {date}";
    no_waiting_file()
        en "no such file waits for a receipt; kfm ledger status shows those that do"
        sv "ingen sådan fil väntar på kvittens. kfm ledger status visar vilka som gör det";
    several_waiting_files(count: Count)
        en "{count} files wait for a receipt; name one by its file, or by format, --filer and --number"
        sv "{count} filer väntar på kvittens. Ange själva filen, eller format, --filer och --number";
    reductions_restored(count: Count)
        en "{count} {count:reduction counts|reductions count} again"
        sv "{count} {count:nedsättning|nedsättningar} räknas igen";

    idle_case(format: Name, ombud: Prose, reference: Prose)
        en "{format} {ombud} {reference}"
        sv "{format} {ombud} {reference}";
    would_prune(count: Count)
        en "{count} {count:case|cases} would be removed"
        sv "{count} {count:ärende|ärenden} skulle tas bort";
    pruned(count: Count)
        en "{count} {count:case is|cases are} removed"
        sv "{count} {count:ärende|ärenden} har tagits bort";
    prune_after_today(date: Name)
        en "{date} is after today, and pruning cannot be undone; see what would go with --dry-run, or give --force"
        sv "{date} ligger i framtiden, och en gallring går inte att ångra. Se vad som skulle försvinna med --dry-run, \
            eller ange --force";
    would_erase()
        en "All of this would be erased"
        sv "Allt detta skulle raderas";
    erased(reference: Prose)
        en "{reference} is erased"
        sv "{reference} har raderats";
    item_erased(kind: Name, item: Message)
        en "its {kind} item goes with it: {item}"
        sv "ärendets öppna punkt ({kind}) försvinner också: {item}";
}
