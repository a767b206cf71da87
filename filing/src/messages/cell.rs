//! One cell of a table: why it cannot be read, or may not mean what it is read as.
//!
//! `source` is the heading of the cell, where a column map makes the field from more than that cell.

kfm_diagnostics::messages! {
    "cell";

    error_value(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is an error or a formula that has no \
            value"
            => "Give the cell a value."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket är ett felvärde eller en formel utan värde"
            => "Ge cellen ett värde.";
    destroyed_number(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, so the spreadsheet has destroyed the number"
            => "Format the column as text, and take the value from its source again."
        sv "{field} {source?bildas av {source}, som }är {value}, så kalkylprogrammet har förstört numret"
            => "Formatera kolumnen som text, och hämta värdet från källan igen.";
    lost_value(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, so the spreadsheet has lost it"
            => "Format the column as text, and take the value from its source again."
        sv "{field} {source?bildas av {source}, som }är {value}, så värdet har gått förlorat i kalkylprogrammet"
            => "Formatera kolumnen som text, och hämta värdet från källan igen.";
    turned_into_date(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, so the spreadsheet has made a date of it"
            => "Format the column as text, and take the value from its source again."
        sv "{field} {source?bildas av {source}, som }är {value}, så kalkylprogrammet har gjort om värdet till ett \
            datum"
            => "Formatera kolumnen som text, och hämta värdet från källan igen.";
    lost_zeros(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, a number cell that may have lost zeros"
            => "Format the column as text, and take the value from its source again."
        sv "{field} {source?bildas av {source}, som }är {value}, ett tal som kan ha tappat nollor"
            => "Formatera kolumnen som text, och hämta värdet från källan igen.";
    lost_leading_zero(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which seems to have lost a leading zero, as \
            a number does in a spreadsheet"
            => "Format the column as text, and take the value from its source again."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket tycks ha tappat en inledande nolla, som tal \
            gör i kalkylprogram"
            => "Formatera kolumnen som text, och hämta värdet från källan igen.";
    percentage(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, in a cell that shows a percentage, though \
            the field is no rate"
            => "Give the cell another format."
        sv "{field} {source?bildas av {source}, som }är {value}, i en cell som visar procent, fast fältet inte är en \
            räntesats"
            => "Ge cellen ett annat format.";
    hidden_zero(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, but the cell shows no digit, or may not, \
            and an empty cell would leave the amount as it is"
            => "Empty the cell, or let it show its zero."
        sv "{field} {source?bildas av {source}, som }är {value}, men cellen visar kanske ingen siffra, och en tom \
            cell skulle lämna beloppet oförändrat"
            => "Töm cellen, eller låt nollan synas.";
    merged_amount(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, in a cell that is merged over several rows, \
            so it may be for each or for all"
            => "Give each row its own amount."
        sv "{field} {source?bildas av {source}, som }är {value}, i en cell som är sammanfogad över flera rader, så \
            beloppet kan gälla varje rad eller alla tillsammans"
            => "Ge varje rad ett eget belopp.";
    not_a_number(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is not a number"
            => "Write digits with a decimal comma or point, and no other unit than a currency."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket inte är ett tal"
            => "Skriv siffror med decimalkomma eller decimalpunkt, och ingen annan enhet än en valuta.";
    ambiguous_number(value: Quoted, source: Option<Text>, is_comma: Flag)
        en "{field} is {source?made from {source}, and that is }{value}, which is ambiguous: the \
            {is_comma?comma|point} may part thousands or decimals"
            => "Write thousands without a separator, or give other than three decimals: 1234,00 or 1,2340."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket är tvetydigt: {is_comma?kommat|punkten} kan \
            avskilja tusental eller decimaler"
            => "Skriv tusental utan avgränsare, eller använd ett annat antal decimaler än tre: 1234,00 eller 1,2340.";
    ore_digits(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which as öre must have two digits"
            => "Write 5 öre as 05, and 50 öre as 50."
        sv "{field} {source?bildas av {source}, som }är {value}, men ören måste skrivas med två siffror"
            => "Skriv 5 öre som 05 och 50 öre som 50.";
    negative_subtracted(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, so that subtracting it raises the amount"
            => "If the column has payments as negative amounts, write + before it in the map."
        sv "{field} {source?bildas av {source}, som }är {value}, så beloppet ökar när det dras av"
            => "Om kolumnen har betalningar som negativa belopp, skriv + före den i kolumnmappningen.";
    not_a_currency(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is no currency"
            => "Give its code, such as SEK or EUR."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket inte är en valuta"
            => "Ange valutakoden, till exempel SEK eller EUR.";
    not_a_date(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is no date" => "Write it as 2026-09-30."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket inte är ett datum"
            => "Skriv det som 2026-09-30.";
    number_for_date(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is a number, not a date; the cell may \
            have lost its date format"
            => "Write it as 2026-09-30."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket är ett tal och inte ett datum; cellen kan ha \
            tappat sitt datumformat"
            => "Skriv det som 2026-09-30.";
    ambiguous_date(value: Quoted, source: Option<Text>)
        en "{field} is {source?made from {source}, and that is }{value}, which is ambiguous: the order of day, month \
            and year is in doubt"
            => "Write it as 2026-09-30."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket är tvetydigt: det är oklart vad som är dag, \
            månad och år"
            => "Skriv det som 2026-09-30.";
    late_hour(value: Quoted, source: Option<Text>, hour: Amount)
        en "{field} is {source?made from {source}, and that is }{value}, which also holds a time of day; after \
            {hour}:00 it may be in UTC, and mean the next day"
            => "Give the date alone."
        sv "{field} {source?bildas av {source}, som }är {value}, vilket också innehåller ett klockslag; efter \
            {hour}:00 kan det vara i UTC och avse nästa dag"
            => "Ange bara datumet.";

    escape(value: Quoted)
        en "{field} is {value}, which has an escape or markup in it, and is filed as it is"
            => "Write the characters that are meant."
        sv "{field} är {value}, vilket innehåller en teckenkod eller en tagg men tas med som det står"
            => "Skriv de tecken som avses.";
    added_decimals(value: Quoted)
        en "{field} is {value}, which looks like a whole number that has been given decimals, and is filed as it is"
            => "Export the column as text."
        sv "{field} är {value}, vilket ser ut som ett heltal som har fått decimaler men tas med som det står"
            => "Exportera kolumnen som text.";
    text_mark(value: Quoted)
        en "{field} is {value}, which starts with a spreadsheet's mark for text, and is filed as it is"
            => "Take the apostrophe away."
        sv "{field} är {value}, vilket börjar med kalkylprogrammets tecken för text men tas med som det står"
            => "Ta bort apostrofen.";
    placeholder(value: Quoted)
        en "{field} is {value}, which may stand for no value, and is filed as it is" => "Empty the cell."
        sv "{field} är {value}, vilket kan betyda att värde saknas men tas med som det står" => "Töm cellen.";
    null_word(value: Quoted)
        en "{value} is what an export writes for no value, so the cell is taken as empty"
            => "Empty the cell, or let the export do so."
        sv "{value} är vad en export skriver när värde saknas, så cellen räknas som tom"
            => "Töm cellen, eller låt exporten lämna den tom.";
    line_break(filed: Quoted)
        en "{field} has a line break or a tab, and is filed on one line, as {filed}"
            => "Give each line a field of its own, or join them."
        sv "{field} innehåller en radbrytning eller en tabb och tas med på en rad, som {filed}"
            => "Ge varje rad ett eget fält, eller slå ihop dem.";
    guessed_century(value: Quoted, filed: Quoted)
        en "{field} is {value}, so the century is guessed: {filed}" => "Give all twelve digits to be sure."
        sv "{field} är {value}, så seklet är en gissning: {filed}" => "Ange alla tolv siffror för säkerhets skull.";

    shown_as_code(value: Text, filed: Quoted)
        en "{field} holds the number {value} but is shown, and filed, as {filed}"
            => "Store it as text, spelt as it is to be filed."
        sv "{field} innehåller talet {value}, men visas och tas med som {filed}"
            => "Lagra det som text, skrivet så som det ska lämnas in.";
    shown_rounded(filed: Amount, shown: Option<Text>)
        en "{field} is filed as {filed}, but the cell shows {shown?{shown}|nothing}"
            => "Let the cell show all of the number, or round it there."
        sv "{field} tas med som {filed}, men cellen visar {shown?{shown}|ingenting}"
            => "Låt cellen visa hela talet, eller avrunda det där.";
    shown_otherwise(filed: Quoted, shown: Option<Text>)
        en "{field} is filed as {filed}, but the cell shows {shown?{shown}|nothing}"
            => "Give the cell a format that shows all of its value, and no more."
        sv "{field} tas med som {filed}, men cellen visar {shown?{shown}|ingenting}"
            => "Ge cellen ett format som visar hela värdet och inget mer.";
    shows_other_number(value: Amount, shown: Text)
        en "{field} holds {value}, but the cell shows {shown}, which is another number"
            => "Give the cell a plain format, and the number that is meant."
        sv "{field} innehåller {value}, men cellen visar {shown}, som är ett annat tal"
            => "Ge cellen ett enkelt format och det tal som avses.";
    shows_other_currency(shown: Text, currency: Option<Prose>)
        en "the cell shows {shown}, but {currency?the amount is filed in {currency}|the file names no currency}"
            => "Give the amount in the currency that is filed, or correct the currency."
        sv "cellen visar {shown}, men {currency?beloppet lämnas in i {currency}|filen anger ingen valuta}"
            => "Ange beloppet i den valuta som lämnas in, eller rätta valutan.";
}
