//! An input or a file as a whole: its size, its name, its header, and the options that it is built with.

crate::messages! {
    "input";

    too_large_to_hold(mebibytes: Count)
        en "the input is larger than {mebibytes} MiB" => "Check that it is the right file."
        sv "filen är större än {mebibytes} MiB" => "Kontrollera att det är rätt fil.";
    too_large(gibibytes: Count)
        en "the input is larger than {gibibytes} GiB" => "Split it."
        sv "filen är större än {gibibytes} GiB" => "Dela upp den.";
    too_much_held(elements: Count, mebibytes: Count)
        en "more than {elements} elements or {mebibytes} MiB of text would be held at once" => "Split the input."
        sv "mer än {elements} element eller {mebibytes} MiB text skulle behöva hållas i minnet samtidigt"
            => "Dela upp underlaget.";
    above_build_limit(field: Label, bytes: Count, most: Count)
        en "{field} has {bytes} {bytes:byte|bytes}, but kfm writes at most {most}"
        sv "{field} är {bytes} byte, men kfm skriver högst {most}";
    above_limit(field: Label, bytes: Count, most: Count)
        en "{field} has {bytes} {bytes:byte|bytes}, but may have at most {most}"
        sv "{field} är {bytes} byte, men får vara högst {most}";
    above_stricter_limit(field: Label, bytes: Count, stricter: Count, most: Count)
        en "{field} has {bytes} {bytes:byte|bytes}, but the limit may mean {stricter} and not {most}"
        sv "{field} är {bytes} byte, men gränsen kan betyda {stricter} och inte {most}";
    help_smaller_attachments()
        en "Make its attachments smaller."
        sv "Gör bilagorna mindre.";
    help_split_file()
        en "Split it into several files."
        sv "Dela upp den i flera filer.";

    wrong_file_name(name: Quoted, due: Prose)
        en "the file is named {name}, which is not the prescribed form" => "Name it {due} when you send it."
        sv "filen heter {name}, vilket inte följer den föreskrivna formen" => "Döp den till {due} när du skickar den.";
    no_file_name(filer: Quoted)
        en "no file name can be made from the filer {filer} and the rest of the header"
            => "Give an intressentkod of letters and digits."
        sv "det går inte att bilda ett filnamn av ingivaren {filer} och övriga filuppgifter"
            => "Ange en intressentkod av bokstäver och siffror.";
    no_filer(field: Label)
        en "the header lacks {field}"
            => "Give the filer's intressentkod ({@filer:Options::with_filer}), or put it in the input."
        sv "{field} saknas bland filuppgifterna"
            => "Ange ingivarens intressentkod ({@filer:Options::with_filer}), eller ta med den i underlaget.";
    no_number(field: Label)
        en "the header lacks {field}" => "Give the löpnummer ({@number:Options::with_number}), or put it in the input."
        sv "{field} saknas bland filuppgifterna"
            => "Ange löpnumret ({@number:Options::with_number}), eller ta med det i underlaget.";

    line_end_settled(format: Name)
        en "{format} cannot be written with CRLF: its spec settles the line end"
        sv "{format} kan inte skrivas med CRLF: specifikationen bestämmer radslutet";
    namespace_settled(format: Name)
        en "{format} takes no namespace: its spec settles that"
        sv "för {format} går det inte att ange någon namnrymd: specifikationen bestämmer den";
    bad_namespace(namespace: Name)
        en "\"{namespace}\" cannot be a namespace: give a URI"
        sv "”{namespace}” kan inte vara en namnrymd: ange en URI";
    encoding_not_allowed(format: Name, encoding: Name, allowed: AnyOf<Name>)
        en "{format} cannot be written in {encoding}: use {allowed}"
        sv "{format} kan inte skrivas som {encoding}: använd {allowed}";
    unknown_rule(rule: Name, nearest: AnyOf<Name>)
        en "there is no rule {rule}; the nearest are {nearest}"
        sv "det finns ingen regel {rule}; närmast ligger {nearest}";
    handlingar_in_group()
        en "the handlingar are inside a repeated group, so put them in the document"
        sv "handlingarna ligger i en upprepad grupp, så lägg dem i dokumentet";

    errors(count: Count)
        en "{count} {count:error|errors}"
        sv "{count} fel";
    /// `first` has been put into words, and masked if need be.
    first_of_errors(first: Name, count: Count)
        en "{first} ({count} errors in all)"
        sv "{first} (sammanlagt {count} fel)";
    at_path(path: Name, cause: Cause)
        en "{path}: {cause}"
        sv "{path}: {cause}";
    file_exists()
        en "the file exists"
        sv "filen finns redan";
    no_temporary_file(folder: Name, cause: Cause)
        en "no temporary file can be written in {folder}, which TMPDIR sets, or TMP on Windows: {cause}"
        sv "det går inte att skriva en tillfällig fil i {folder}, som anges av TMPDIR, eller TMP i Windows: {cause}";
    temporary_file_changed()
        en "a temporary file was changed"
        sv "en tillfällig fil har ändrats";
}
