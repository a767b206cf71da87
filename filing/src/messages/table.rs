//! A table as a whole: its header, its defaults, and the place of a finding in it.

kfm_diagnostics::messages! {
    "table";

    /// `column` is its letters.
    in_row(row: Count, column: Option<Name>, heading: Option<Text>)
        en "row {row}{column?, column {column}}{heading? ({heading})}: {message}"
        sv "rad {row}{column?, kolumn {column}}{heading? ({heading})}: {message}";
    also_in_rows(other_rows: ListOf<Count>)
        en "{message}; likewise in {other_rows:row|rows} {other_rows}"
        sv "{message}; detsamma gäller {other_rows:rad|raderna} {other_rows}";
    also_in_more_rows(more_rows: Count)
        en "{message}; likewise in {more_rows} more {more_rows:row|rows}"
        sv "{message}; detsamma gäller ytterligare {more_rows} {more_rows:rad|rader}";
    also_in_more_handlingar(more_handlingar: Count)
        en "{message}; likewise in {more_handlingar} more {more_handlingar:handling|handlingar}"
        sv "{message}; detsamma gäller ytterligare {more_handlingar} {more_handlingar:handling|handlingar}";

    format_without_handlingar(format: Name)
        en "{format} has no handlingar, so it cannot be built from a table" => "Give JSON."
        sv "{format} har inga handlingar och kan därför inte byggas från en tabell" => "Använd JSON som underlag.";
    no_rows()
        en "the table has no rows below its header" => "Add a row, or send no file."
        sv "tabellen har inga rader under rubrikraden" => "Lägg till en rad, eller låt bli att skicka någon fil.";

    no_header_of_format(sheet: Option<Text>, rows: Count, format: Name)
        en "{sheet?the sheet {sheet}|the input is not JSON, and it} has no row among its first {rows} that names a \
            column of {format}"
            => "{@template_start:csv_template(}{format}{@template_end:)} gives the names. To keep your own headings, \
                map them: kfm columns proposes how."
        sv "{sheet?ingen av de {rows} första raderna på bladet {sheet}|underlaget är inte JSON, och ingen av de \
            {rows} första raderna} har en rubrik som hör till {format}"
            => "{@template_start:csv_template(}{format}{@template_end:)} ger rubrikerna. Vill du behålla dina egna \
                behövs en kolumnmappning: kfm columns föreslår en.";
    no_header_of_map(sheet: Option<Text>, rows: Count)
        en "{sheet?the sheet {sheet}|the input is not JSON, and it} has no row among its first {rows} that names a \
            column of the map"
            => "Check that it is the right file and sheet."
        sv "{sheet?ingen av de {rows} första raderna på bladet {sheet}|underlaget är inte JSON, och ingen av de \
            {rows} första raderna} har en rubrik som finns i kolumnmappningen"
            => "Kontrollera att det är rätt fil och rätt blad.";
    no_header(sheet: Option<Text>, rows: Count)
        en "{sheet?the sheet {sheet}|the input is not JSON, and it} has no row among its first {rows} that names a \
            column"
            => "Put the headings in the first row."
        sv "{sheet?ingen av de {rows} första raderna på bladet {sheet}|underlaget är inte JSON, och ingen av de \
            {rows} första raderna} har någon rubrik"
            => "Skriv rubrikerna på första raden.";
    ambiguous_heading(heading: Quoted, candidates: AnyOf<Name>)
        en "{heading} can mean more than one field" => "Write {candidates}."
        sv "{heading} kan syfta på mer än ett fält" => "Skriv {candidates}.";
    unknown_heading(heading: Quoted, meant: Option<Name>)
        en "there is no column {heading}"
            => "{meant?Did you mean {meant}? To keep your own headings, map them|Remove it, or map your own \
                headings}: kfm columns proposes how."
        sv "det finns ingen kolumn som heter {heading}"
            => "{meant?Menade du {meant}? Vill du behålla dina egna rubriker behövs en kolumnmappning|Ta bort den, \
                eller gör en kolumnmappning för dina egna rubriker}: kfm columns föreslår en.";
    repeated_heading(heading: Quoted, other_column: Name)
        en "{heading} is the same field as column {other_column}"
            => "Keep one of them. For a second item, add a row with the same key."
        sv "{heading} är samma fält som kolumn {other_column}"
            => "Behåll en av dem. Behövs en post till, lägg till en rad med samma nyckel.";
    row_above_header()
        en "the row stands above the header, and is left out" => "If it is data, move it below the header."
        sv "raden står ovanför rubrikraden och tas inte med" => "Flytta den under rubrikraden om den ska vara med.";
    second_header(header_row: Count)
        en "the row is a header too, and its columns differ from those of row {header_row}"
            => "Save each export in a file of its own, and give them all to kfm build."
        sv "raden är också en rubrikrad, men med andra kolumner än rad {header_row}"
            => "Spara varje export i en egen fil, och ge alla filerna till kfm build.";

    default_not_allowed(field: Name)
        en "{field} cannot have a default"
            => "Put it in the table: a default would change every amount that is left empty."
        sv "{field} kan inte ha något standardvärde"
            => "Ange det i tabellen: ett standardvärde skulle ändra alla belopp som har lämnats tomma.";
    default_for_unchanged(field: Name)
        en "{field} cannot have a default, since the file leaves it blank to mean unchanged"
            => "Build the cases anew, each with its own amount."
        sv "{field} kan inte ha något standardvärde, eftersom ett tomt fält i filen betyder oförändrat"
            => "Bygg ärendena på nytt, vart och ett med sitt eget belopp.";

    help_fill_cell()
        en "Fill in the cell."
        sv "Fyll i cellen.";
    help_fill_cell_or_condition(name: Name)
        en "Fill in the cell, or give \"{name}\" in the [[when]] of the map that holds for this row."
        sv "Fyll i cellen, eller ange \"{name}\" i det [[when]] i kolumnmappningen som gäller för raden.";
    /// `defaults` are lines of JSON, and `choices` say which values each field takes.
    help_add_columns(columns: AllOf<Name>, defaults: AllOf<Name>, choices: Sentences)
        en "Add the {columns:column|columns} {columns}{defaults? or, if it is the same in every case, {defaults} to \
            the defaults}.{choices? {choices}}"
        sv "Lägg till {columns:kolumnen|kolumnerna} {columns}{defaults?, eller skriv {defaults} bland \
            standardvärdena om det är lika i alla ärenden}.{choices? {choices}}";
    help_add_to_map(lines: AllOf<Message>, defaults: AllOf<Name>, choices: Sentences)
        en "Add {lines} under [fields] in the map{defaults? or, if it is the same in every case, {defaults} to the \
            defaults}.{choices? {choices}}"
        sv "Lägg till {lines} under [fields] i kolumnmappningen{defaults?, eller skriv {defaults} bland \
            standardvärdena om det är lika i alla ärenden}.{choices? {choices}}";
    help_add_to_conditions(lines: AllOf<Message>, sibling: Name)
        en "Add {lines} to each [[when]] of the map that has \"{sibling}\"."
        sv "Lägg till {lines} i varje [[when]] i kolumnmappningen som har \"{sibling}\".";
    line_of_map(name: Name)
        en "\"{name}\" = \"{{Heading}}\""
        sv "\"{name}\" = \"{{Rubrik}}\"";
    help_choices(name: Name, values: AnyOf<Name>)
        en "{name} is {values}."
        sv "{name} ska vara {values}.";
    help_remove_from_defaults()
        en "Or take what it belongs to out of the defaults."
        sv "Eller ta bort det som fältet hör till ur standardvärdena.";
    help_both(first_help: Argument, second_help: Message)
        en "{first_help} {second_help}"
        sv "{first_help} {second_help}";
}
