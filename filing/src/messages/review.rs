//! The words of a review, as text and as a page.
//!
//! Amounts and each `number` come written as the language writes them. The `count` beside one only chooses the noun.

kfm_diagnostics::messages! {
    "review";

    // Values and parties.
    yes()
        en "Yes"
        sv "Ja";

    no()
        en "No"
        sv "Nej";

    unknown_sum()
        en "a sum that cannot be told"
        sv "ett okänt belopp";

    unknown_sum_in(currency: Prose)
        en "a sum that cannot be told in {currency}"
        sv "ett okänt belopp i {currency}";

    owed_by(debtors: Prose)
        en "Owed by {debtors}"
        sv "Riktas mot {debtors}";

    owed_to(creditor: Prose)
        en "Owed to {creditor}"
        sv "Skuld till {creditor}";

    owed_by_to(debtors: Prose, creditor: Prose)
        en "Owed by {debtors} to {creditor}"
        sv "Ska betalas av {debtors} till {creditor}";

    party_liable_for(party: Prose, sum: Prose)
        en "{party}, liable for {sum}"
        sv "{party}, ansvarar för {sum}";

    liable_for(sum: Prose)
        en "Liable for {sum}"
        sv "Ansvarar för {sum}";

    interest()
        en "Interest"
        sv "Ränta";

    attachment()
        en "Attachment"
        sv "Bilaga";

    bytes(count: Count, number: Name)
        en "{number} {count:byte|bytes}"
        sv "{number} byte";

    // Handlingar and findings.
    handling(number: Count)
        en "Handling {number}"
        sv "Handling {number}";

    handling_with_reference(number: Count, reference: Prose)
        en "Handling {number}, reference {reference}"
        sv "Handling {number}, referens {reference}";

    held_back_heading(heading: Prose)
        en "{heading}: held back"
        sv "{heading}: hålls tillbaka";

    held_back()
        en "Held back"
        sv "Hålls tillbaka";

    handlingar(count: Count, number: Name)
        en "{number} {count:handling|handlingar}"
        sv "{number} {count:handling|handlingar}";

    error()
        en "Error"
        sv "Fel";

    warning()
        en "Warning"
        sv "Varning";

    errors(count: Count, number: Name)
        en "{number} {count:error|errors}"
        sv "{number} fel";

    warnings(count: Count, number: Name)
        en "{number} {count:warning|warnings}"
        sv "{number} {count:varning|varningar}";

    line(number: Count)
        en "line {number}"
        sv "rad {number}";

    // The verdict of the text.
    is_valid()
        en "valid"
        sv "giltig";

    is_invalid()
        en "invalid"
        sv "ogiltig";

    is_built()
        en "built"
        sv "byggd";
    is_dry_run()
        en "a dry run, so nothing is written"
        sv "en provkörning, så inget skrivs";

    would_build_nothing()
        en "no file would be built"
        sv "ingen fil skulle skapas";

    // The verdict of the page.
    nothing_found()
        en "No errors or warnings"
        sv "Inga fel eller varningar";

    only_warnings(count: Count, number: Name)
        en "No errors, but {count:a warning|{number} warnings} to read first"
        sv "Inga fel, men {count:en varning|{number} varningar} att läsa först";

    do_not_send(count: Count, number: Name)
        en "Do not send this file: it has {count:an error|{number} errors}"
        sv "Skicka inte filen: den innehåller {count:ett|{number}} fel";

    stopped_by_errors(count: Count, number: Name)
        en "No file would be built: there {count:is an error|are {number} errors} to correct"
        sv "Ingen fil skulle skapas: {count:ett|{number}} fel måste rättas";

    stopped_by_warnings()
        en "No file would be built: in a strict run, warnings stop the build"
        sv "Ingen fil skulle skapas: vid strikt körning stoppar även varningar";

    all_held_back()
        en "No file would be built: every handling is held back"
        sv "Ingen fil skulle skapas: alla handlingar hålls tillbaka";

    some_held_back()
        en "Only part of the input would be filed: the rest has errors"
        sv "Bara en del av underlaget skulle komma med: resten innehåller fel";

    // Remarks on the file as a whole.
    dry_run()
        en "This is a dry run, so nothing is written."
        sv "Det här är en provkörning, så ingen fil har skapats.";

    has_built(path: Name, count: Count, number: Name)
        en "{path} is built, with {number} {count:handling|handlingar}."
        sv "{path} är byggd, med {number} {count:handling|handlingar}.";
    has_held_back(count: Count, number: Name)
        en "{number} {count:handling is|handlingar are} held back, and left out of the totals."
        sv "{number} {count:handling|handlingar} hålls tillbaka och ingår inte i summorna.";
    would_write(path: Name, count: Count, number: Name)
        en "A build would write {path}, with {number} {count:handling|handlingar}."
        sv "En skarp körning skulle skapa {path}, med {number} {count:handling|handlingar}.";

    would_hold_back(count: Count, number: Name)
        en "It would hold back {number} {count:handling|handlingar}, which the totals leave out."
        sv "{number} {count:handling|handlingar} skulle hållas tillbaka och ingår inte i summorna.";

    known_payments(count: Count, number: Name)
        en "{number} {count:payment is|payments are} in the ledger already, and not subtracted again."
        sv "{number} {count:betalning|betalningar} finns redan i liggaren och dras inte av igen.";

    unknown_cases(count: Count, number: Name)
        en "{number} {count:case is|cases are} not in the ledger or the applications given, and not checked against \
            them."
        sv "{number} mål finns varken i liggaren eller i de angivna ansökningarna och har inte stämts av mot dem.";

    rest_not_read()
        en "Reading stopped at an error, so the totals and the number of handlingar are not known."
        sv "Läsningen avbröts vid ett fel, så summorna och antalet handlingar är okända.";

    unread_is_missing()
        en "What could not be read is missing here."
        sv "Det som inte gick att läsa saknas här.";

    findings_left_out(count: Count, number: Name)
        en "{number} more {count:finding is|findings are} left out; {@max_findings:Options::max_findings} shows more."
        sv "Ytterligare {number} {count:anmärkning|anmärkningar} visas inte. Med \
            {@max_findings:Options::max_findings} visas fler.";

    // Totals.
    totals()
        en "Totals"
        sv "Summor";

    total(sum: Prose)
        en "Total {sum}"
        sv "Summa {sum}";

    total_lowered_by(sum: Prose, amount: Prose)
        en "Total {sum}, lowered by {amount}"
        sv "Summa {sum}, nedsatt med {amount}";

    total_in(currency: Prose)
        en "Total in {currency}"
        sv "Summa i {currency}";

    total_in_unknown_currency()
        en "Currency not known"
        sv "Okänd valuta";

    only_a_control_sum()
        en "The file does not state the currency of these amounts, so their sum is only a control figure."
        sv "Filen anger inte beloppens valuta, så summan är bara ett kontrollvärde.";

    not_known()
        en "Not known"
        sv "Okänt";

    why_not_known()
        en "Something that belongs in this sum could not be read."
        sv "Något som hör till summan gick inte att läsa.";

    lowered_by()
        en "Lowered by"
        sv "Nedsatt med";

    raised_by()
        en "Raised by"
        sv "Höjt med";

    // What needs attention.
    page_title(name: Name)
        en "Review of {name}"
        sv "Granskning av {name}";

    needs_attention()
        en "What needs attention"
        sv "Att se över";

    times(number: Name)
        en "{number} times"
        sv "{number} gånger";

    at_least_times(number: Name)
        en "At least {number} times"
        sv "Minst {number} gånger";

    show_more_findings(number: Name)
        en "{number} more of the same kind"
        sv "Ytterligare {number} av samma slag";

    what_to_do()
        en "What to do:"
        sv "Åtgärd:";

    rule(rule: Name)
        en "Rule {rule}"
        sv "Regel {rule}";

    likely_code(code: Name)
        en "Likely code {code}"
        sv "Trolig felkod {code}";

    whole_file()
        en "The file"
        sv "Filen";

    note()
        en "Note"
        sv "Obs";

    // The table of cases.
    about_the_file()
        en "About the file"
        sv "Om filen";

    header_includes_held_back()
        en "The counts and sums here include what is held back. The built file states its own."
        sv "Antal och summor här omfattar även det som hålls tillbaka. Den färdiga filen får sina egna.";

    cases()
        en "Cases"
        sv "Handlingar";

    number()
        en "No."
        sv "Nr";

    reference()
        en "Reference"
        sv "Referens";

    concerns()
        en "Concerns"
        sv "Avser";

    amount()
        en "Amount"
        sv "Belopp";

    findings()
        en "Findings"
        sv "Anmärkningar";

    and_more(number: Name)
        en "and {number} more"
        sv "och {number} till";

    search()
        en "Search"
        sv "Sök";

    search_hint()
        en "Reference, name, number or text"
        sv "Referens, namn, nummer eller text";

    show()
        en "Show"
        sv "Visa";

    all()
        en "All"
        sv "Alla";

    with_errors()
        en "With errors"
        sv "Med fel";

    with_findings()
        en "With errors or warnings"
        sv "Med fel eller varningar";

    in_currency(currency: Prose)
        en "With amounts in {currency}"
        sv "Med belopp i {currency}";

    open_all()
        en "Open all"
        sv "Öppna alla";

    close_all()
        en "Close all"
        sv "Stäng alla";

    print_button()
        en "Print"
        sv "Skriv ut";

    show_more()
        en "Show more"
        sv "Visa fler";

    showing(shown: Name, all: Name)
        en "Showing {shown} of {all}"
        sv "Visar {shown} av {all}";

    matching(found: Name, all: Name)
        en "Matching: {found} of {all}"
        sv "Träffar: {found} av {all}";

    filtered_print(found: Name, all: Name, filter: Name)
        en "This print is filtered ({filter}), and has {found} of {all} handlingar. The totals are not filtered."
        sv "Utskriften är filtrerad ({filter}) och visar {found} av {all} handlingar. Summorna är inte filtrerade.";

    approved_by()
        en "Approved by"
        sv "Godkänd av";

    date()
        en "Date"
        sv "Datum";
}
