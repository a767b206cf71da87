//! Arguments and settings that cannot be used.

kfm_diagnostics::messages! {
    "usage";


    at_place(place: Name)
        en "{place}: {message}"
        sv "{place}: {message}";
    no_format_or_spec(name: Name, meant: Option<Name>, known: AnyOf<Name>)
        en "{name} is neither a format nor a spec folder or XSD that exists. {meant?Did you mean {meant}? }Use {known}."
        sv "{name} är varken ett format eller en befintlig specifikationsmapp eller XSD. \
            {meant?Menade du {meant}? }Använd {known}.";
    two_levels(rule: Name, first: Name, second: Name)
        en "{rule} is both {first:allow=allowed|warn=warned of} and {second:warn=warned of|deny=denied}"
        sv "{rule} står både under {first} och under {second}";
    standard_input_twice()
        en "standard input can be only one of the inputs"
        sv "standard in kan bara vara ett av underlagen";
    hold_back_needs_file()
        en "--hold-back needs a file, since standard output has the paths that are written"
        sv "--hold-back kräver en fil, eftersom sökvägarna till de byggda filerna skrivs på standard ut";
    force_in_own_folder()
        en "--force could replace the file that is converted; give another folder with --out"
        sv "--force kan skriva över filen som konverteras; ange en annan mapp med --out";
    cannot_read_again()
        en "the input cannot be read again; give it as a file"
        sv "underlaget går inte att läsa en gång till; ange det som en fil";
    receipt_of_several()
        en "--receipt takes one file at a time"
        sv "--receipt tar en fil i taget";
    receipt_replaces_file()
        en "the receipt cannot replace the file that it is for; give it another name"
        sv "kvittensen får inte skriva över filen som den gäller; ge den ett annat namn";
    receipt_exists(path: Name)
        en "{path}: it exists, and is no simulated receipt; give another path, or --force for a file"
        sv "{path} finns redan och är ingen simulerad kvittens; ange en annan sökväg, eller --force om det är en fil";

    settings_not_utf_8()
        en "the file is not in UTF-8; save it as that"
        sv "filen är inte sparad som UTF-8; spara om den";
    misplaced_setting(key: Name, belongs_to_format: Flag)
        en "{key} is no setting here. \
            It must stand {belongs_to_format?under a format, such as [bf-ansokan]|above the first [format]}."
        sv "{key} kan inte anges här. \
            Den ska stå {belongs_to_format?under ett format, till exempel [bf-ansokan]|före första [format]}.";
    unknown_setting(key: Name, meant: Option<Name>, known: AnyOf<Name>)
        en "{key} is no setting here. {meant?Did you mean {meant}?|Use {known}.}"
        sv "{key} är ingen inställning här. {meant?Menade du {meant}?|Använd {known}.}";
    setting_not_text(key: Name)
        en "{key} must be a text in quotes"
        sv "{key} ska vara en text inom citattecken";
    setting_empty(key: Name)
        en "{key} is empty; give it a value or take the line out"
        sv "{key} är tom; ge den ett värde eller ta bort raden";
    setting_with_control_character(key: Name)
        en "{key} has a control character; put a path with backslashes in single quotes"
        sv "{key} innehåller ett styrtecken; skriv en sökväg med omvända snedstreck inom enkla citattecken";
    setting_with_tilde(key: Name)
        en "{key} starts with ~, which only a shell takes for the home folder; write the path out"
        sv "{key} börjar med ~, som bara ett kommandoskal tolkar som hemmappen; skriv ut hela sökvägen";
    setting_not_rules(key: Name)
        en "{key} must be a list of rules, such as [\"guessed-century\"]"
        sv "{key} ska vara en lista med regler, till exempel [\"guessed-century\"]";
    settings_of_no_format(id: Name, known: AnyOf<Name>)
        en "{id} is no format. Use {known}."
        sv "{id} är inget format. Använd {known}.";
    unknown_language(code: Name, known: AnyOf<Name>)
        en "{code} is no language of kfm's. Use {known}."
        sv "{code} är inget av kfm:s språk. Använd {known}.";
}
