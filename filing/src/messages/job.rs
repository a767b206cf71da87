//! A build as a whole: its inputs, its control figures, and the files that it writes.

kfm_diagnostics::messages! {
    "job";

    no_input()
        en "there is no input"
        sv "det finns inget underlag";
    no_handlingar(format: Name)
        en "{format} has no handlingar to check one by one; name their element as handling in its spec.toml"
        sv "{format} har inga handlingar att kontrollera en i taget; ange deras element som handling i spec.toml";
    map_of_other_format(format: Name, other: Name)
        en "the job builds {format}, and the column map was read for {other}"
        sv "jobbet bygger {format}, men kolumnmappningen lästes in för {other}";
    document_of_other_format(format: Name, other: Name)
        en "the job builds {format}, and the document is {other}"
        sv "jobbet bygger {format}, men dokumentet är {other}";
    diff_to_other_format(format: Name, other: Name)
        en "the job builds {format}, and the diff leads to {other}"
        sv "jobbet bygger {format}, men jämförelsen leder till {other}";
    map_without_table(is_json: Flag)
        en "a column map applies to a table, and the input is {is_json?JSON|a typed document}"
        sv "en kolumnmappning gäller en tabell, men underlaget är {is_json?JSON|ett typat dokument}";
    nothing_to_file()
        en "there is nothing to file: the ledger has every payment in the table already"
            => "Send no file. kfm ledger show tells what became of each."
        sv "det finns inget att skicka: alla betalningar i tabellen finns redan i liggaren"
            => "Skicka ingen fil. Med kfm ledger show ser du vad som hänt med var och en.";
    lost_value(field: Name)
        en "{field} has no place in the new utgåva"
            => "Mend the spec or the file or, if the value may go, give {@allow:Options::with_allowed} lost-value."
        sv "{field} har ingen plats i den nya utgåvan"
            => "Rätta specifikationen eller filen. Om värdet får gå förlorat, \
                ange {@allow:Options::with_allowed} lost-value.";

    place(file: Name, line: Count, is_table: Flag)
        en "{line?{is_table?row|line} {line} of }{file}"
        sv "{line?rad {line} i }{file}";
    headers_differ(key: Argument, value: Argument, other: Message, other_value: Argument)
        en "{key} is {value}, but {other} has {other_value}"
            => "The inputs make one file, which has one. Give the same in both, or leave it out of one."
        sv "{key} är {value}, men {other} har {other_value}"
            => "Underlagen blir en enda fil, som bara kan ha ett värde. Ange samma i båda, eller utelämna det i det ena.";
    reference_in_two_inputs(reference: Quoted, file: Message, other: Message)
        en "the reference {reference} is in {file}, and also in {other}" => "Keep the case in one of the inputs."
        sv "referensen {reference} finns både i {file} och på {other}" => "Behåll ärendet i bara ett av underlagen.";

    wrong_count(count: Count, expected: Count)
        en "the input makes {count} {count:handling|handlingar}, and not the expected {expected}"
        sv "underlaget ger {count} {count:handling|handlingar}, men det väntade antalet är {expected}";
    unreadable_total(cause: Message, advice: Argument)
        en "{cause}. {advice}"
        sv "{cause}. {advice}";
    wrong_total(sum: Amount, currency: Text, difference: Option<Amount>, is_less: Flag, expected: Amount)
        en "the input adds up to {sum} {currency}, which is {difference} {is_less?less|more} than the expected {expected}"
        sv "underlaget summerar till {sum} {currency}, vilket är {difference} {is_less?mindre|mer} än väntade {expected}";
    help_check_export()
        en "Check that the export is whole and that the figure is its own. \
            A dry run without the figure lists what is claimed."
        sv "Kontrollera att exporten är hel och att kontrollsiffran hör till den. \
            En provkörning utan siffran visar vad som yrkas.";
    unknown_total(currency: Text)
        en "the total in {currency} cannot be told, since an amount cannot be read" => "Mend the amount first."
        sv "summan i {currency} går inte att räkna ut, eftersom ett belopp inte går att läsa" => "Rätta beloppet först.";
    unexpected_currency(sum: Amount, currency: Text)
        en "the input adds up to {sum} {currency}, and no total is expected in {currency}"
            => "Give one for each currency."
        sv "underlaget summerar till {sum} {currency}, men ingen kontrollsumma har angetts i {currency}"
            => "Ange en för varje valuta.";
    total_without_currency(sums: AllOf<Message>)
        en "the expected total names no currency, and the input has {sums}"
            => "Give one total for each currency, such as \"1200.50 EUR\"."
        sv "kontrollsumman saknar valuta, och underlaget har {sums}"
            => "Ange en summa för varje valuta, till exempel \"1200.50 EUR\".";
    sum_in(sum: Option<Amount>, currency: Text)
        en "{sum?{sum}|a sum that cannot be told in} {currency}"
        sv "{sum?{sum}|en okänd summa i} {currency}";

    replaces_waiting(path: Name, number: Count)
        en "{path} is the file with löpnummer {number}, which has no receipt yet, and is replaced"
            => "If that one was never sent, withdraw the files from it on with kfm ledger drop, and build it again. \
                If it was, move sent files out of the folder."
        sv "{path} är filen med löpnummer {number}, som ännu inte har fått någon kvittens, och den skrivs över"
            => "Om den aldrig skickades: stryk den och senare filer med kfm ledger drop och bygg den igen. \
                Om den skickades: flytta skickade filer från mappen.";
    no_number_to_split_by()
        en "the batch must be split, but its löpnummer is no number to count on from"
            => "Give one with {@number:Options::with_number}."
        sv "underlaget måste delas upp, men löpnumret är inget tal som går att räkna vidare från"
            => "Ange ett med {@number:Options::with_number}.";
    too_large_to_split()
        en "the file is above the size limit, and has no handlingar to split it by" => "Make it smaller."
        sv "filen är större än tillåtet och har inga handlingar att dela upp den efter" => "Gör den mindre.";
    held_back_in_input(path: Name)
        en "{path}: the input cannot also take what is held back; give that another name"
        sv "{path}: det som hålls tillbaka kan inte skrivas till underlaget; ge det ett annat namn";
    name_taken(path: Name)
        en "{path}: the name is taken"
        sv "{path}: namnet är upptaget";
    file_exists(path: Name)
        en "{path}: the file exists; move it, or replace it with {@force:Job::with_replace}"
        sv "{path}: filen finns redan; flytta den, eller skriv över den med {@force:Job::with_replace}";
    receiver_with_ledger()
        en "a job that hands its files over cannot have a ledger; record them with Ledger::add once they are stored"
        sv "ett jobb som lämnar över sina filer kan inte ha en liggare; bokför dem med Ledger::add när de är sparade";
    built_all_the_same(file: Name)
        en "{message}; {file} is built all the same"
        sv "{message}; {file} har ändå byggts";
    failed(cause: Cause)
        en "{cause}"
        sv "{cause}";
}
