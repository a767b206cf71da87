//! Character encodings, and how a file declares its own.

crate::messages! {
    "encoding";

    mixed(encoding: Name)
        en "the text mixes {encoding} with UTF-8, which starts here" => "Save all of it in one encoding."
        sv "texten blandar {encoding} med UTF-8, som börjar här" => "Spara hela texten i en och samma teckenkodning.";
    not_utf_8()
        en "the bytes here are not UTF-8; they may be ISO-8859-1 or windows-1252"
            => "Save all of the file in one encoding, such as UTF-8."
        sv "tecknen här är inte UTF-8, men kan vara ISO-8859-1 eller windows-1252"
            => "Spara hela filen i en och samma teckenkodning, till exempel UTF-8.";
    undecodable(encoding: Name)
        en "the bytes here cannot be read as {encoding}" => "Save all of the file in one encoding, such as UTF-8."
        sv "tecknen här går inte att läsa som {encoding}"
            => "Spara hela filen i en och samma teckenkodning, till exempel UTF-8.";
    misdeclared(declared: Argument, encoding: Name)
        en "the declaration says {declared}, but the bytes are {encoding}"
        sv "XML-deklarationen anger {declared}, men filen är sparad som {encoding}";
    not_allowed(encoding: Name, allowed: AnyOf<Name>)
        en "the file is in {encoding}, but must be in {allowed}"
        sv "filen är sparad som {encoding}, men ska vara {allowed}";
    undeclared(encoding: Name)
        en "the file is in {encoding}, but has no XML declaration that names its encoding"
        sv "filen är sparad som {encoding}, men saknar en XML-deklaration som anger teckenkodningen";
    help_declare(encoding: Name)
        en "Start the file with <?xml version=\"1.0\" encoding=\"{encoding}\"?>."
        sv "Börja filen med <?xml version=\"1.0\" encoding=\"{encoding}\"?>.";
    help_save_and_declare(allowed: AnyOf<Name>)
        en "Save the file as {allowed}, and name that in its declaration."
        sv "Spara filen som {allowed} och ange det i XML-deklarationen.";
    resembles_utf_8(encoding: Name)
        en "the declaration says {encoding}, but the bytes look like UTF-8, and would then be misread"
            => "If they are, declare UTF-8."
        sv "XML-deklarationen anger {encoding}, men filen ser ut att vara UTF-8 och skulle då läsas fel"
            => "Ange UTF-8 om det är så filen är sparad.";
    unregistered_label(declared: Text, encoding: Name)
        en "the declaration says {declared}, which is no registered name, and some XML readers refuse it"
            => "Write {encoding}."
        sv "XML-deklarationen anger {declared}, som inte är ett registrerat namn och som vissa XML-läsare avvisar"
            => "Skriv {encoding}.";
    of_records(encoding: Name, has_mark: Flag, required: Name)
        en "the file is in {encoding}{has_mark? with a byte-order mark}, but must be in {required}"
            => "Save it as {required}, or rebuild it with kfm read and kfm build."
        sv "filen är sparad som {encoding}{has_mark? med BOM (byte order mark)}, men ska vara {required}"
            => "Spara den som {required}, eller bygg om den med kfm read och kfm build.";
}
