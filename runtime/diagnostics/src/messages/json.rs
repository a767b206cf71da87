//! JSON that is not well-formed, or does not have the keys and kinds of value that the format has.

crate::messages! {
    "json";

    ill_formed()
        en "the JSON is not well-formed: {message}"
        sv "JSON-koden är inte välformad: {message}";
    help_correct_here()
        en "Correct it here, or just before."
        sv "Rätta den här eller strax före.";
    no_value()
        en "no value can start like this"
        sv "inget värde kan börja så här";
    no_key()
        en "a key in double quotes, or }}, should come next"
        sv "här ska det komma en nyckel inom citattecken eller }}";
    no_colon()
        en "a colon is missing"
        sv "ett kolon saknas";
    no_comma()
        en "a comma is missing"
        sv "ett kommatecken saknas";
    extra_comma()
        en "there is a comma too many"
        sv "det finns ett kommatecken för mycket";
    ends_early()
        en "it ends too early"
        sv "den tar slut för tidigt";
    goes_on()
        en "there is more after its end"
        sv "det står mer efter slutet";
    comment()
        en "JSON has no comments"
        sv "JSON tillåter inga kommentarer";
    bad_number()
        en "a number is malformed, or has a leading zero"
        sv "ett tal är felskrivet eller har en inledande nolla";
    bad_escape()
        en "an escape is malformed; a backslash is written \\\\"
        sv "en escape-sekvens är felskriven; ett omvänt snedstreck skrivs \\\\";
    control_character()
        en "a string has a raw line end or control character"
        sv "en sträng innehåller en radbrytning eller ett styrtecken";
    too_deep(most: Count)
        en "the JSON is nested more than {most} deep" => "Check that it is the right file."
        sv "JSON-koden ligger i mer än {most} nivåer" => "Kontrollera att det är rätt fil.";
    too_much(values: Count, mebibytes: Count)
        en "more than {values} values or {mebibytes} MiB of JSON would be held at once" => "Split the input."
        sv "mer än {values} värden eller {mebibytes} MiB JSON skulle behöva hållas i minnet samtidigt"
            => "Dela upp underlaget.";

    kind(kind: Name)
        en "{kind:null=null|boolean=a boolean|number=a number|string=a string|list=a list|object=an object}"
        sv "{kind:null=null|boolean=ett sanningsvärde|number=ett tal|string=en sträng|list=en lista|object=ett objekt}";
    not_object(field: Label, found: Message)
        en "{field} is {found}, but must be an object" => "Write it as {{\"Name\": value, …}}."
        sv "{field} är {found}, men ska vara ett objekt" => "Skriv det som {{\"Namn\": värde, …}}.";
    item_not_object(field: Label, found: Message)
        en "an item of {field} is {found}, but must be an object" => "Write it as {{\"Name\": value, …}}."
        sv "en post i {field} är {found}, men ska vara ett objekt" => "Skriv den som {{\"Namn\": värde, …}}.";
    not_list(field: Name, found: Message)
        en "{field} is {found}, but must be a list" => "Write it as [item, item, …]."
        sv "{field} är {found}, men ska vara en lista" => "Skriv det som [post, post, …].";
    not_one_value(found: Message)
        en "{field} is {found}, but must be one value" => "Write it as a string."
        sv "{field} är {found}, men ska vara ett enda värde" => "Skriv det som en sträng.";
    item_of_no_kind(field: Name, kinds: AnyOf<Name>)
        en "an item of {field} is not an object with one of the keys {kinds}" => "Give it exactly one of them."
        sv "en post i {field} är inte ett objekt med någon av nycklarna {kinds}" => "Ge den exakt en av dem.";
    item_with_space()
        en "{field} has an item that is empty or holds white space" => "Spaces separate the items, so remove them."
        sv "{field} har en post som är tom eller innehåller blanktecken"
            => "Mellanslag skiljer posterna åt, så ta bort dem.";
    empty_list(field: Name)
        en "{field} is an empty list" => "Give its items, or leave it out to have it filled in."
        sv "{field} är en tom lista" => "Ange posterna, eller utelämna listan så fylls den i automatiskt.";
    nil_with_content(field: Name)
        en "{field} is nil, but has content" => "Remove one or the other."
        sv "{field} är nil, men har ändå innehåll" => "Ta bort det ena eller det andra.";
    elements_too_deep(most: Count)
        en "elements are nested more than {most} deep" => "Flatten the input."
        sv "elementen ligger i mer än {most} nivåer" => "Minska antalet nivåer i underlaget.";
    unknown_key(parent: Label, key: Text)
        en "{parent} has no key {key}"
        sv "{parent} har ingen nyckel {key}";
    repeated_key(parent: Label, key: Name)
        en "{parent} has the key {key} more than once" => "Keep one of them."
        sv "{parent} har nyckeln {key} mer än en gång" => "Behåll bara en av dem.";
    attributes_not_object(found: Message)
        en "the other attributes are {found}, not an object"
        sv "de övriga attributen är {found}, inte ett objekt";
    attribute_not_allowed(parent: Label, attribute: Quoted)
        en "{parent} cannot have this attribute {attribute}"
        sv "{parent} kan inte ha attributet {attribute}";
    help_other_attributes()
        en "Write {{\"{{namespace}}name\": \"value\"}}, in a namespace that the schema allows here."
        sv "Skriv {{\"{{namnrymd}}namn\": \"värde\"}}, i en namnrymd som schemat tillåter här.";
    root_as_xml(root: Name)
        en "the root {root} is declared" => "Give its content as JSON."
        sv "rotelementet {root} finns i schemat" => "Ange dess innehåll som JSON.";
}
