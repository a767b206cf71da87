//! Reading receipts and SARA's reports, and what they ask the filer to do.

kfm_diagnostics::messages! {
    "receipt";

    too_large(mebibytes: Count)
        en "the input is larger than {mebibytes} MiB" => "Check that it is the right file."
        sv "filen är större än {mebibytes} MiB" => "Kontrollera att det är rätt fil.";
    not_a_receipt()
        en "this is no receipt that kfm knows" => "Check that it is the right file."
        sv "det här är ingen kvittens som kfm känner igen" => "Kontrollera att det är rätt fil.";
    not_a_report()
        en "this is no SARA report" => "Check that it is the right file."
        sv "det här är ingen rapport från SARA" => "Kontrollera att det är rätt fil.";
    other_format(format: Name)
        en "this is a file of the format {format}, not a receipt" => "Give the receipt that Kronofogden sent back."
        sv "det här är en fil i formatet {format}, inte en kvittens"
            => "Ange kvittensen som Kronofogden skickade tillbaka.";
    several()
        en "the file holds several receipts" => "Read it with Receipt::read_all."
        sv "filen innehåller flera kvittenser" => "Läs den med Receipt::read_all.";

    /// `text` is Kronofogden's, and `meaning` our explanation of its code.
    error(field: Option<Argument>, value: Option<Quoted>, text: Argument, meaning: Option<Label>)
        en "{field?{field}{value? is {value}}: }{text}"
            => "{meaning?{meaning}|This code is not in the technical descriptions.}"
        sv "{field?{field}{value? är {value}}: }{text}"
            => "{meaning?{meaning}|Koden finns inte i de tekniska beskrivningarna.}";

    other_filer(in_receipt: Text, in_file: Text)
        en "the receipt has the filer {in_receipt}, and the file {in_file}"
        sv "ingivaren är {in_receipt} i kvittensen men {in_file} i filen";
    other_number(in_receipt: Argument, in_file: Argument)
        en "the receipt has the löpnummer {in_receipt}, and the file {in_file}"
        sv "löpnumret är {in_receipt} i kvittensen men {in_file} i filen";
    not_for_format(format: Name)
        en "the receipt is not for the format {format}"
        sv "kvittensen gäller inte formatet {format}";
    other_date(in_receipt: Name, in_file: Name)
        en "the receipt has the date {in_receipt}, and the file {in_file}"
        sv "datumet är {in_receipt} i kvittensen men {in_file} i filen";
    other_count(in_receipt: Count, in_file: Count)
        en "the receipt counts {in_receipt} handlingar, and the file has {in_file}"
        sv "antalet handlingar är {in_receipt} i kvittensen men {in_file} i filen";
    other_reference(in_receipt: Quoted, in_file: Quoted)
        en "the receipt has the reference {in_receipt} where the file has {in_file}"
        sv "kvittensen har referensen {in_receipt} där filen har {in_file}";

    next_nothing()
        en "Nothing to do. The next file gets the next löpnummer."
        sv "Inget behöver göras. Nästa fil får nästa löpnummer.";
    next_ask()
        en "Do not take the file as accepted. Ask Kronofogden what the receipt means."
        sv "Räkna inte filen som godkänd. Fråga Kronofogden vad kvittensen betyder.";
    next_resend(is_same_number: Flag, number: Option<Name>, date_rule: Name, date: Option<Name>)
        en "Mend the file and resend it with the {is_same_number?same|expected} löpnummer{number?, {number}}\
            {date_rule:same=, and the same date|exactly=, and the date {date}|\
            not-before=, and a date no earlier than {date}|any=}."
        sv "Rätta filen och skicka om den med {is_same_number?samma löpnummer|det förväntade löpnumret}\
            {number? ({number})}{date_rule:same= och samma datum|exactly= och datumet {date}|\
            not-before= och datumet {date} eller senare|any=}.";
}
