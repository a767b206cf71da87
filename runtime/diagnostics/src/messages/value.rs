//! One value that does not fit its type. The check does not know the field, whose name is given later.

crate::messages! {
    "value";

    not_decimal(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a decimal number"
            => "Write digits with an optional point and no exponent: 1234.50."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett decimaltal"
            => "Skriv siffror, med punkt före eventuella decimaler och utan exponent: 1234.50.";
    help_decimal_point()
        en "Write a point, not a comma, and no separators: 1234.50."
        sv "Skriv punkt i stället för komma, och inga tusentalsavgränsare: 1234.50.";
    not_float(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a number" => "Write it like 1.5, 2E-3, INF or NaN."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett tal" => "Skriv det som 1.5, 2E-3, INF eller NaN.";
    not_integer(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a whole number" => "Write digits only, without decimals."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett heltal" => "Skriv bara siffror, utan decimaler.";
    not_boolean(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a boolean" => "Write true or false."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett sanningsvärde" => "Skriv true eller false.";
    not_base64(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not base64"
            => "Encode the bytes as standard base64, with padding."
        sv "{field} är {value?{value}|tomt}, vilket inte är base64"
            => "Koda innehållet som vanlig base64, med utfyllnad.";
    not_hexadecimal(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not hexadecimal" => "Write two hex digits for each byte."
        sv "{field} är {value?{value}|tomt}, vilket inte är hexadecimalt" => "Skriv två hexsiffror för varje byte.";
    not_duration(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a duration" => "Write it like P1Y2M3DT4H."
        sv "{field} är {value?{value}|tomt}, vilket inte är en tidslängd" => "Skriv det som P1Y2M3DT4H.";
    not_qualified_name(value: Option<Quoted>)
        en "{field} is {value?{value}|empty}, which is not a qualified name"
            => "Use a declared prefix in XML, or {{namespace}}name in JSON."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett kvalificerat namn"
            => "Använd ett deklarerat prefix i XML, eller {{namnrymd}}namn i JSON.";
    not_date(value: Option<Quoted>, example: Name)
        en "{field} is {value?{value}|empty}, which is not a valid date"
            => "Give one that exists, in the form {example}; an offset is written +02:00."
        sv "{field} är {value?{value}|tomt}, vilket inte är ett giltigt datum"
            => "Ange ett datum som finns, på formen {example}. En tidszon skrivs +02:00.";
    not_time(value: Option<Quoted>, example: Name, example_has_offset: Flag)
        en "{field} is {value?{value}|empty}, which is not a valid time"
            => "Give one that exists, in the form {example}{example_has_offset?|; an offset is written +02:00}."
        sv "{field} är {value?{value}|tomt}, vilket inte är en giltig tidpunkt"
            => "Ange en tidpunkt som finns, på formen {example}.{example_has_offset?| En tidszon skrivs +02:00.}";
    not_of_type(value: Option<Quoted>, builtin: Name)
        en "{field} is {value?{value}|empty}, which is not of its type" => "Give a valid xs:{builtin}."
        sv "{field} är {value?{value}|tomt}, vilket inte passar fältets typ" => "Ange ett giltigt xs:{builtin}.";
    in_no_member_type(value: Quoted, examples: Option<AnyOf<Name>>)
        en "{field} is {value}, which fits none of the types allowed"
            => "{examples?Give a value such as {examples}.|Give a value of one of the union's member types.}"
        sv "{field} är {value}, vilket inte passar någon av de tillåtna typerna"
            => "{examples?Ange ett värde som {examples}.|Ange ett värde av någon av de tillåtna typerna.}";
    beyond_precision(value: Quoted, most: Count)
        en "{field} is {value}, which has more than {most} digits" => "Check the number: it cannot be held exactly."
        sv "{field} är {value}, vilket har mer än {most} siffror" => "Kontrollera talet: det kan inte lagras exakt.";
    computed_too_large(most: Count)
        en "{field} would have more than {most} digits" => "Check the amounts."
        sv "{field} skulle få mer än {most} siffror" => "Kontrollera beloppen.";

    too_long(length: Count, unit: Name, value: Quoted, most: Count)
        en "{field} has {length} {unit:characters=character|bytes=byte|items=item}{length:|s} ({value}), \
            but may have at most {most}"
            => "Shorten it to {most} {unit:characters=character|bytes=byte|items=item}{most:|s}."
        sv "{field} har {length} {unit:characters=tecken|bytes=byte|items={length:post|poster}} ({value}), \
            men får ha högst {most}"
            => "Korta det till {most} {unit:characters=tecken|bytes=byte|items={most:post|poster}}.";
    too_short(length: Count, unit: Name, value: Quoted, least: Count)
        en "{field} has {length} {unit:characters=character|bytes=byte|items=item}{length:|s} ({value}), \
            but must have at least {least}"
            => "Give the whole value."
        sv "{field} har {length} {unit:characters=tecken|bytes=byte|items={length:post|poster}} ({value}), \
            men ska ha minst {least}"
            => "Ange hela värdet.";
    too_many_decimals(value: Amount, most: Count)
        en "{field} is {value}, but may have at most {most} {most:decimal|decimals}"
            => "Decide the exact amount: kfm never rounds."
        sv "{field} är {value}, men får ha högst {most} {most:decimal|decimaler}"
            => "Bestäm det exakta beloppet: kfm avrundar aldrig.";
    too_many_digits(value: Text, most: Count)
        en "{field} is {value}, but may have at most {most} {most:digit|digits}" => "Check the number."
        sv "{field} är {value}, men får ha högst {most} {most:siffra|siffror}" => "Kontrollera talet.";
    out_of_range(value: Text, comparison: Name, due: Name)
        en "{field} is {value}, but must {comparison:less=be less than|at-most=be at most|greater=be more than|\
            at-least=be at least|before=be before|not-after=not be after|after=be after|not-before=not be before} {due}"
            => "Give a value within the limit."
        sv "{field} är {value}, men {comparison:less=ska vara mindre än|at-most=får vara högst|\
            greater=ska vara större än|at-least=ska vara minst|before=ska vara före|not-after=får inte vara efter|\
            after=ska vara efter|not-before=får inte vara före} {due}"
            => "Ange ett värde inom gränsen.";
    no_match(value: Quoted, pattern: Name)
        en "{field} is {value}, which does not match the pattern {pattern}" => "Write it in the form of the pattern."
        sv "{field} är {value}, vilket inte följer mönstret {pattern}" => "Skriv det på den form som mönstret anger.";
    not_listed(value: Quoted, allowed: AnyOf<Name>)
        en "{field} is {value}, but must be {allowed}" => "Use one of these, spelt exactly so."
        sv "{field} är {value}, men ska vara {allowed}" => "Använd ett av dessa värden, stavat exakt så.";
    not_fixed(value: Quoted, fixed: Name)
        en "{field} is {value}, but must be \"{fixed}\"" => "Write {fixed}."
        sv "{field} är {value}, men ska vara ”{fixed}”" => "Skriv {fixed}.";
    unwritable(character: Text)
        en "{field} has the character {character}, which cannot be written in this file"
            => "Remove or replace the character."
        sv "{field} innehåller tecknet {character}, som inte kan skrivas i den här filen"
            => "Ta bort eller byt ut tecknet.";

    attachment_not_base64(value: Quoted)
        en "{field} is {value}, which is not base64" => "Encode the bytes as standard base64."
        sv "{field} är {value}, vilket inte är base64" => "Koda innehållet som vanlig base64.";
    attachment_outside(value: Quoted)
        en "{field} is {value}, which is outside the folder of the input"
            => "Move the file there, and give its relative path."
        sv "{field} är {value}, som ligger utanför underlagets mapp"
            => "Flytta filen dit och ange dess relativa sökväg.";
    attachment_missing(value: Quoted)
        en "{field} is {value}, which is neither base64 nor a file that exists"
        sv "{field} är {value}, vilket varken är base64 eller en fil som finns";
    attachment_not_file(value: Quoted)
        en "{field} is {value}, which is not a plain file"
        sv "{field} är {value}, som inte är en vanlig fil";
    attachment_unreadable(value: Quoted, cause: Cause)
        en "{field} is {value}, which cannot be read: {cause}"
        sv "{field} är {value}, som inte går att läsa: {cause}";
    attachment_too_large(value: Quoted, mebibytes: Count)
        en "{field} is {value}, which is larger than {mebibytes} MiB" => "Make the attachment smaller."
        sv "{field} är {value}, som är större än {mebibytes} MiB" => "Gör bilagan mindre.";
    help_attachment()
        en "Give base64, or the path of a file relative to the input and inside its folder."
        sv "Ange base64, eller den relativa sökvägen till en fil i underlagets mapp.";
}
