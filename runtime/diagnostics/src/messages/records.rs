//! Files of fixed-width records: their fields, their lines, and the order of their records.

crate::messages! {
    "records";

    not_digits(value: Quoted, width: Count)
        en "{field} is {value}, which is not digits" => "Write {width} digits with leading zeros."
        sv "{field} är {value}, vilket inte är siffror" => "Skriv {width} siffror med inledande nollor.";
    not_amount(value: Quoted, width: Count, decimals: Count)
        en "{field} is {value}, which is not an amount"
            => "Write {width} digits with leading zeros, the last {decimals} being decimals, and no sign or point."
        sv "{field} är {value}, vilket inte är ett belopp"
            => "Skriv {width} siffror med inledande nollor, där de {decimals} sista är decimaler, \
                utan tecken eller decimalpunkt.";
    not_date(value: Quoted)
        en "{field} is {value}, which is not a valid date" => "Give one that exists, in the form 20260915."
        sv "{field} är {value}, vilket inte är ett giltigt datum" => "Ange ett datum som finns, på formen 20260915.";
    not_moment(value: Quoted, has_time: Flag, form: Name, word: Option<Name>)
        en "{field} is {value}, which is not a valid {has_time?time|date} as {form}{word?, or {word}}"
        sv "{field} är {value}, vilket inte är {has_time?en giltig tidpunkt|ett giltigt datum} \
            på formen {form}{word? eller {word}}";
    not_signed(value: Quoted, sign_is_last: Flag)
        en "{field} is {value}, which is not {sign_is_last?digits and then a sign|a sign and then digits}"
        sv "{field} är {value}, vilket inte är {sign_is_last?siffror följda av + eller -|+ eller - följt av siffror}";
    not_overpunched(value: Quoted, plus: Name, minus: Name)
        en "{field} is {value}, which is not digits that end in one of {plus}{minus}"
        sv "{field} är {value}, vilket inte är siffror som slutar på något av {plus}{minus}";
    not_right_aligned(value: Quoted)
        en "{field} is {value}, which is not a text that ends where the field does"
        sv "{field} är {value}, vilket inte är en högerställd text";
    not_all_digits(value: Quoted)
        en "{field} is {value}, which is not a digit in every position"
        sv "{field} är {value}, men ska ha en siffra i varje position";
    help_shifted_field()
        en "Correct it, and check that no field has shifted."
        sv "Rätta det och kontrollera att inget fält har förskjutits.";
    bad_filler(first: Count, last: Count, value: Quoted)
        en "the filler at {first}-{last} is {value}, but must be all blanks or all zeros"
            => "Fill it with blanks, and check that no field has shifted."
        sv "utfyllnaden i position {first}–{last} är {value}, men ska vara bara blanktecken eller bara nollor"
            => "Fyll den med blanktecken och kontrollera att inget fält har förskjutits.";
    read_back_as_other(record: Name, other: Option<Name>)
        en "this {record} would be read back as {other?{other}|no record}"
            => "Give it as {other?{other}|no record}, or change the field that tells them apart."
        sv "denna {record} skulle läsas som {other?{other}|en okänd posttyp}"
            => "{other?Ange den som {other}, eller ändra|Ändra} fältet som skiljer posttyperna åt.";

    unknown_type(value: Quoted, allowed: AnyOf<Name>)
        en "the record type {value} is unknown" => "Use {allowed}."
        sv "posttypen {value} är okänd" => "Använd {allowed}.";
    wrong_length(record: Name, length: Count, width: Count)
        en "{record} has {length} {length:character|characters}, but must have {width}"
            => "Give each field its full width, and put each record on a line of its own."
        sv "{record} har {length} tecken, men ska ha {width}"
            => "Ge varje fält dess fulla längd och lägg varje post på en egen rad.";
    help_bare_cr()
        en "End each record with LF or CRLF, not CR alone."
        sv "Avsluta varje post med LF eller CRLF, inte med enbart CR.";
    trimmed(count: Count, width: Option<Count>)
        en "trailing blanks have been trimmed from {count} {count:record|records}, \
            but each must have {width?{width} characters|its full width}"
            => "Pad each with blanks, or rebuild the file with kfm read and kfm build."
        sv "avslutande blanktecken har tagits bort från {count} {count:post|poster}, \
            men varje post ska ha {width?{width} tecken|sin fulla längd}"
            => "Fyll ut posterna med blanktecken, eller bygg om filen med kfm read och kfm build.";
    help_check_whole_and_pad()
        en "The last record is short, so check that the file is whole. Then pad each with blanks."
        sv "Den sista posten är för kort, så kontrollera att filen är hel. Fyll sedan ut posterna med blanktecken.";
    may_be_cut()
        en "the last record is short and has no line end, so the file may have been cut"
            => "Check that it is whole, and pad the record with blanks."
        sv "den sista posten är för kort och saknar radslut, så filen kan vara avklippt"
            => "Kontrollera att filen är hel och fyll ut posten med blanktecken.";
    dos_end_mark()
        en "the file has the byte 0x1A, a DOS end mark, which is no part of a record"
            => "Remove it, or rebuild the file with kfm read and kfm build."
        sv "filen innehåller tecknet 0x1A, ett filslut från DOS, som inte hör till någon post"
            => "Ta bort det, eller bygg om filen med kfm read och kfm build.";
    empty_lines(count: Count, width: Count)
        en "the file has {count} {count:empty line|empty lines}, but each line must be a record of {width} characters"
            => "Remove the empty lines."
        sv "filen har {count} {count:tom rad|tomma rader}, men varje rad ska vara en post på {width} tecken"
            => "Ta bort de tomma raderna.";
    wrong_line_ends(count: Count, line_end: Name)
        en "{count} {count:record does|records do} not end with {line_end}"
        sv "{count} {count:post|poster} slutar inte med {line_end}";
    no_last_line_end()
        en "the last record has no line end"
        sv "den sista posten saknar radslut";
    last_line_end()
        en "the last record must have no line end"
        sv "den sista posten får inte ha något radslut";
    early_filler()
        en "a filler record comes before the last record"
        sv "en utfyllnadspost kommer före slutposten";
    incomplete_block(count: Count, block: Count)
        en "the file has {count} records, but filler records must make that a multiple of {block}"
        sv "filen har {count} poster, men ska fyllas ut till en multipel av {block}";
    help_rebuild()
        en "Rebuild the file with kfm read and kfm build."
        sv "Bygg om filen med kfm read och kfm build.";

    empty_file()
        en "the file is empty" => "Check that it is the right file."
        sv "filen är tom" => "Kontrollera att det är rätt fil.";
    no_handling(records: AnyOf<Name>)
        en "the file has no {records}" => "Add one, or send no file."
        sv "filen har ingen {records}" => "Lägg till en, eller skicka ingen fil.";
    first_missing(record: Name)
        en "the file lacks {record}" => "Add it as the first line."
        sv "filen saknar {record}" => "Lägg till den som första rad.";
    last_missing(record: Name)
        en "the file lacks {record}" => "Add it as the last line, and check that the file is whole."
        sv "filen saknar {record}" => "Lägg till den som sista rad och kontrollera att filen är hel.";
    not_first(record: Name)
        en "{record} is not the first record" => "Move it to the first line."
        sv "{record} är inte den första posten" => "Flytta den till första raden.";
    not_last(record: Name)
        en "{record} is not the last record" => "Move it to the end."
        sv "{record} är inte den sista posten" => "Flytta den till slutet.";
    repeated(record: Name, line: Count)
        en "the file has a second {record}; the first is on line {line}"
            => "Keep one of them; two files cannot be joined."
        sv "filen har en {record} till; den första står på rad {line}"
            => "Behåll bara en av dem. Två filer kan inte slås ihop.";
    group_lacks(group: Label, line: Option<Count>, wanted: AnyOf<Name>, next: Option<Name>, count: Count, least: Option<Count>)
        en "{line?the {group} from line {line}|{group}} lacks {wanted} before {next?{next}|the end of the file}\
            {least?: it has {count} of {least}}"
            => "Add it, or put the records in their order."
        sv "{group}{line? från rad {line}} saknar {wanted} före {next?{next}|filens slut}\
            {least?: det finns {count} av {least}}"
            => "Lägg till posten, eller lägg posterna i rätt ordning.";
    misplaced(record: Name, after: Option<Name>, allowed: AnyOf<Name>)
        en "{record} cannot come {after?after {after}|first}"
            => "Move or remove it, or add what should come before it.{allowed? Here can come {allowed}.}"
        sv "{record} kan inte komma {after?efter {after}|först}"
            => "Flytta eller ta bort posten, eller lägg till det som ska komma före.{allowed? Här kan {allowed} komma.}";
}
