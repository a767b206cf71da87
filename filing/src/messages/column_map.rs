//! A column map: errors in its text, and in using it on a table.

kfm_diagnostics::messages! {
    "column_map";

    /// `cause` is the text of the TOML library, which may quote the map.
    not_toml(cause: Prose)
        en "{cause}"
            => "Write it as TOML, with quotes around each value, and around a name that has a /, a space or å, ä or \
                ö. A [[when]] and a [[totals]] have double brackets."
        sv "kolumnmappningen går inte att läsa: {cause}"
            => "Skriv den som TOML, med citattecken runt varje värde och runt namn som innehåller /, mellanslag, å, \
                ä eller ö. [[when]] och [[totals]] har dubbla hakparenteser.";
    unknown_version(version: Amount, known: Count)
        en "the map is of version {version}, and this kfm reads {known}" => "Upgrade kfm."
        sv "kolumnmappningen har version {version}, men den här utgåvan av kfm läser version {known}"
            => "Uppgradera kfm.";
    no_fields()
        en "the map makes no field from a column"
            => "Add a line such as Referensnummer = \"{{Ärendenr}}\" under [fields]; kfm columns proposes a map."
        sv "kolumnmappningen hämtar inget fält från någon kolumn"
            => "Lägg till en rad som Referensnummer = \"{{Ärendenr}}\" under [fields]; kfm columns ger ett förslag.";
    used_and_ignored(heading: Text)
        en "the column {heading} is both used and ignored" => "Take it out of ignore, or out of the field."
        sv "kolumnen {heading} både används och ignoreras" => "Ta bort den ur ignore, eller ur fältet.";

    unknown_field(format: Name, name: Text, meant: Option<Name>)
        en "{format} has no field {name}"
            => "{meant?Did you mean {meant}?|The field stands before the =, and \
                {@template_start:csv_template(}{format}{@template_end:)} lists them all.}"
        sv "{format} har inget fält som heter {name}"
            => "{meant?Menade du {meant}?|Fältet står före likhetstecknet, och \
                {@template_start:csv_template(}{format}{@template_end:)} listar alla fält.}";
    no_such_set(number: Amount, most: Count)
        en "there is no set {number}" => "Number them from 1 to {most}."
        sv "det finns ingen uppsättning nummer {number}" => "Numrera dem från 1 till {most}.";
    set_of_single_element(name: Text, repeatable: AnyOf<Name>)
        en "{name} is nothing that a case can have several of"
            => "{repeatable?Put the number after {repeatable}.|Give each a row of its own.}"
        sv "{name} är inget som ett ärende kan ha flera av"
            => "{repeatable?Sätt numret efter {repeatable}.|Ge var och en en egen rad.}";
    same_of_single_element(name: Text, repeatable: AnyOf<Name>)
        en "{name} is nothing that a case can have several of"
            => "{repeatable?Use {repeatable}.|Remove [same]: each row is a record.}"
        sv "{name} är inget som ett ärende kan ha flera av"
            => "{repeatable?Använd {repeatable}.|Ta bort [same]: varje rad är en post.}";
    field_given_twice(name: Text, other_line: Count, is_conditional: Flag)
        en "{name} is given on line {other_line} too"
            => "{is_conditional?Keep one of them, or put them under values of one column that no row can have both \
                of.|Keep one of them. For a second item, number it as in Svarande#2/Namn1, or give it another row.}"
        sv "{name} anges också på rad {other_line}"
            => "{is_conditional?Behåll en av dem, eller lägg dem under värden i en och samma kolumn som utesluter \
                varandra.|Behåll en av dem. Behövs en post till, numrera den som i Svarande#2/Namn1 eller ge den en \
                egen rad.}";
    value_not_text()
        en "the value is not a text" => "Write \"Kapital/Belopp\" = \"{{Belopp}}\", with quotes on both sides."
        sv "värdet är inte en text" => "Skriv \"Kapital/Belopp\" = \"{{Belopp}}\", med citattecken på båda sidor.";
    empty_value()
        en "the value is empty" => "Name a column as {{Heading}}, give a constant, or remove the line."
        sv "värdet är tomt" => "Ange en kolumn som {{Rubrik}}, ange ett fast värde eller ta bort raden.";
    unmatched_brace()
        en "a brace has no mate, or nothing in it"
            => "Write a column as {{Heading}}, and a brace itself as {{{{ or }}}}."
        sv "en klammerparentes saknar sin motpart eller är tom"
            => "Skriv en kolumn som {{Rubrik}}, och själva tecknet som {{{{ eller }}}}.";
    unused_column(heading: Text)
        en "no field is made from a column {heading}" => "Name the table's own column here, not the field."
        sv "inget fält hämtas från en kolumn som heter {heading}" => "Ange tabellens egen kolumn här, inte fältet.";
    translated_twice(value: Text)
        en "{value} is translated twice" => "Keep one: letter case does not count."
        sv "{value} översätts två gånger" => "Behåll en av dem: stora och små bokstäver räknas som lika.";
    condition_without_values()
        en "a [[when]] must have either is or is_not"
            => "Give the values that it is for as is = [\"A\", \"B\"], or those that it is not for as is_not."
        sv "ett [[when]] måste ha antingen is eller is_not"
            => "Ange de värden som det gäller som is = [\"A\", \"B\"], eller dem det inte gäller som is_not.";
    condition_values_not_texts()
        en "the values of a [[when]] must be texts in quotes"
            => "Give the values that it is for as is = [\"A\", \"B\"], or those that it is not for as is_not."
        sv "värdena i ett [[when]] måste vara texter inom citattecken"
            => "Ange de värden som det gäller som is = [\"A\", \"B\"], eller dem det inte gäller som is_not.";
    incomplete_total()
        en "a total needs a word and a column"
            => "Give the words that mark the row under is, and the columns that it adds up under sums."
        sv "en summarad behöver ett ord och en kolumn"
            => "Ange orden som kännetecknar raden under is, och kolumnerna som den summerar under sums.";
    run_on_without_column(name: Text)
        en "{name} is not made from a column" => "Give it under [fields]."
        sv "{name} hämtas inte från någon kolumn" => "Ange fältet under [fields].";
    run_on_without_limit(name: Text)
        en "{name} is no text with a greatest length" => "Remove the line."
        sv "{name} är inte en text med begränsad längd" => "Ta bort raden.";

    paid_not_an_amount(name: Text)
        en "{name} is no amount of a Nedsättning" => "Move it to [fields]."
        sv "{name} är inte ett belopp i en nedsättning" => "Flytta det till [fields].";
    paid_not_a_column()
        en "what was paid must be one column, or a sum" => "Write it as \"{{Heading}}\" or \"{{One}} + {{Other}}\"."
        sv "det betalda beloppet måste vara en kolumn eller en summa"
            => "Skriv det som \"{{Rubrik}}\" eller \"{{Ena}} + {{Andra}}\".";
    unknown_payment_key(key: Text, keys: AnyOf<Name>)
        en "[payment] has no key {key}" => "Use {keys}."
        sv "[payment] har ingen nyckel som heter {key}" => "Använd {keys}.";
    payment_without_paid()
        en "[payment] tells of payments, but the map has none" => "Name what was paid under [paid]."
        sv "[payment] beskriver betalningar, men kolumnmappningen har inga"
            => "Ange det betalda beloppet under [paid].";
    constant_payment_detail(detail: Name)
        en "the {detail} of a payment must come from a column" => "Write it as \"{{Heading}}\"."
        sv "en betalnings {detail:id=id|date=datum|currency=valuta|invoice=faktura} måste hämtas från en kolumn"
            => "Skriv det som \"{{Rubrik}}\".";

    missing_column(heading: Text, map_line: Count, meant: Option<Text>)
        en "there is no column {heading}, which line {map_line} of the map names"
            => "{meant?Did you mean {meant}?|Check that it is the right file and sheet, or correct the map.}"
        sv "kolumnen {heading}, som anges på rad {map_line} i kolumnmappningen, finns inte"
            => "{meant?Menade du {meant}?|Kontrollera att det är rätt fil och rätt blad, eller rätta \
                kolumnmappningen.}";
    unmapped_column(heading: Text)
        en "the map neither uses nor ignores {heading}" => "Make a field from it, or add it to ignore."
        sv "kolumnmappningen varken använder eller ignorerar {heading}"
            => "Hämta ett fält från kolumnen, eller lägg till den i ignore.";
    unlisted_value(value: Quoted, condition: Text)
        en "the cell is {value}, which no [[when]] of the map lists"
            => "Correct the cell, or list the value in a [[when.\"{condition}\"]]."
        sv "cellen innehåller {value}, som inte finns med i något [[when]] i kolumnmappningen"
            => "Rätta cellen, eller ta med värdet i ett [[when.\"{condition}\"]].";
    no_translation(value: Quoted)
        en "{field} is {value}, which the map has no translation for" => "Add it to the column's [values] in the map."
        sv "{field} är {value}, som kolumnmappningen saknar översättning för"
            => "Lägg till värdet under kolumnens [values] i kolumnmappningen.";
    empty_part(value: Quoted)
        en "{field} is {value}, since a cell that it is made from is empty"
            => "Fill in the cell, or leave it out of the template."
        sv "{field} blir {value}, eftersom en av cellerna som fältet bildas av är tom"
            => "Fyll i cellen, eller ta bort den ur mallen.";
    joined_numbers(value: Quoted, first: Text, second: Text)
        en "{field} would be {value}, with the numbers under {first} and {second} written after each other"
            => "To add them up, write {{{first}}} + {{{second}}} in the map."
        sv "{field} skulle bli {value}, med talen under {first} och {second} skrivna efter varandra"
            => "Skriv {{{first}}} + {{{second}}} i kolumnmappningen för att summera dem.";
    sum_too_large()
        en "{field} is a sum of too many digits" => "Check the amounts."
        sv "{field} är en summa med för många siffror" => "Kontrollera beloppen.";
    sum_of_currencies(currency: Text, other_currency: Text)
        en "{field} would add amounts in {currency} and {other_currency}" => "Give them in one currency."
        sv "{field} skulle bli en summa av belopp i {currency} och {other_currency}" => "Ange dem i samma valuta.";
    nothing_to_subtract_from(source: Text)
        en "{field} is a difference, and {source} is empty" => "Give the amount to subtract from."
        sv "{field} är en differens, och {source} saknar värde" => "Ange beloppet som avdraget ska göras från.";
}
