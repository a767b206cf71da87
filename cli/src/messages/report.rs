//! The words around findings, and what is said of a file that has been checked or built.

kfm_diagnostics::messages! {
    "report";

    at_path(file: Name, path: Name)
        en "{file}, at {path}"
        sv "{file}, vid {path}";
    in_handling(number: Count, reference: Option<Text>)
        en "handling {number}{reference?, reference {reference}}"
        sv "handling {number}{reference?, referens {reference}}";
    under_rule(rule: Name, section: Name)
        en "rule {rule}, §{section}"
        sv "regel {rule}, avsnitt {section}";
    /// `advice` has been put into words, and masked if need be.
    advice(advice: Name)
        en "mend: {advice}"
        sv "åtgärd: {advice}";
    note(note: Message)
        en "note: {note}"
        sv "obs: {note}";
    warning(warning: Message)
        en "warning: {warning}"
        sv "varning: {warning}";
    about_file(file: Name, text: Message)
        en "{file}: {text}"
        sv "{file}: {text}";
    omitted(count: Count)
        en "{count} {count:more finding was|more findings were} left out; --max-findings shows more."
        sv "Ytterligare {count} {count:anmärkning|anmärkningar} visas inte. Med --max-findings visas fler.";
    tally(errors: Count, warnings: Count)
        en "{errors} {errors:error|errors}, {warnings} {warnings:warning|warnings}"
        sv "{errors} fel, {warnings} {warnings:varning|varningar}";
    verdict(
        file: Name,
        is_valid: Flag,
        format: Option<Name>,
        handlingar: Count,
        tally: Option<Message>,
        unchecked: Option<Message>,
    )
        en "{file}: {is_valid?valid|invalid}{format? {format}, {handlingar} {handlingar:handling|handlingar}}\
            {tally?, {tally}}{unchecked?; {unchecked}}"
        sv "{file}: {is_valid?giltig|ogiltig}{format? {format}, {handlingar} {handlingar:handling|handlingar}}\
            {tally?, {tally}}{unchecked?; {unchecked}}";
    unknown_cases(count: Count)
        en "{count} {count:case is|cases are} not in the ledger or the applications given, and not checked against them"
        sv "{count} {count:ärende|ärenden} finns varken i liggaren eller i de angivna ansökningarna \
            och har inte stämts av mot dem";
    known_payments(count: Count)
        en "{count} {count:payment is|payments are} in the ledger already, and not subtracted again"
        sv "{count} {count:betalning|betalningar} finns redan i liggaren och dras inte av en gång till";
    valid_as_other(file: Name, other: Name, format: Name)
        en "note: {file} is valid as {other}. Name that with --format, or rewrite it with kfm convert --to {format}."
        sv "obs: {file} är giltig som {other}. Ange det med --format, eller skriv om filen med kfm convert --to {format}.";
    not_judged(reasons: ListOf<Argument>)
        en "it could not be judged: {reasons}" => "Remove the cause, and try again."
        sv "det gick inte att granska: {reasons}" => "Åtgärda orsaken och försök igen.";
    no_receipt()
        en "No receipt is written, since the format is not known."
        sv "Ingen kvittens skrivs, eftersom formatet är okänt.";

    held_back(count: Count, files: AllOf<Name>)
        en "{count} {count:handling is|handlingar are} held back in {files}"
        sv "{count} {count:handling|handlingar} har hållits tillbaka och finns i {files}";
    nothing_built(tally: Message)
        en "no file is built: {tally}"
        sv "ingen fil har byggts: {tally}";
    names_assumed(format: Name)
        en "note: some element names of {format} are assumed; to be sure of them, adopt Kronofogden's official XSD."
        sv "obs: vissa elementnamn i {format} är antaganden. \
            För att vara säker, läs in Kronofogdens officiella XSD med kfm adopt.";
    carried_over(path: Name, new: Name)
        en "note: the values of {path} are carried over to {new}."
        sv "obs: värdena i {path} förs över till {new}.";
    unprintable_result(cause: Cause)
        en "the result cannot be printed: {cause}"
        sv "resultatet går inte att skriva ut: {cause}";
    built_all_the_same(file: Name)
        en "{file} is built all the same; do not build it again"
        sv "{file} har ändå byggts; bygg den inte en gång till";
    no_ledger(ledger: Name)
        en "warning: {ledger}: there is no such ledger, so nothing is checked against it or recorded in it"
        sv "varning: {ledger}: liggaren finns inte, så inget stäms av mot den eller förs in i den";
    waiting_for_ledger(ledger: Name)
        en "kfm: waiting for {ledger}, which another program is using"
        sv "kfm: väntar på {ledger}, som används av ett annat program";
}
