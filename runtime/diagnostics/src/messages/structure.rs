//! Which elements and attributes a file has, in what order, and whether its keys agree.

crate::messages! {
    "structure";

    unknown_root(root: Text)
        en "the root element {root} is not one of this format"
        sv "rotelementet {root} hör inte till det här formatet";
    unknown_element(parent: Label, element: Text)
        en "{parent} has no element {element}"
        sv "{parent} har inget element {element}";
    unknown_attribute(parent: Label, attribute: Text)
        en "{parent} has no attribute {attribute}"
        sv "{parent} har inget attribut {attribute}";
    undeclared_element(element: Text)
        en "no schema of this format declares the element {element}" => "Remove it, or import its schema."
        sv "inget av formatets scheman har elementet {element}" => "Ta bort det, eller importera dess schema.";
    undeclared_attribute(attribute: Text)
        en "no schema of this format declares the attribute {attribute}" => "Remove it, or import its schema."
        sv "inget av formatets scheman har attributet {attribute}" => "Ta bort det, eller importera dess schema.";
    wrong_namespace(element: Text)
        en "the element {element} is in a namespace that is not allowed here" => "Check its namespace."
        sv "elementet {element} ligger i en namnrymd som inte är tillåten här" => "Kontrollera namnrymden.";
    spelling_assumed()
        en "{message} (the spec's spelling is assumed)"
        sv "{message} (stavningen i specifikationen är ett antagande)";
    help_did_you_mean(meant: Name)
        en "Did you mean {meant}?"
        sv "Menade du {meant}?";
    help_namespace(namespace: Option<Name>)
        en "{namespace?It belongs in the namespace {namespace}.|It belongs in no namespace.}"
        sv "{namespace?Det ska ligga i namnrymden {namespace}.|Det ska inte ligga i någon namnrymd.}";
    help_check_namespace()
        en "Check its namespace."
        sv "Kontrollera namnrymden.";
    help_remove()
        en "Remove it."
        sv "Ta bort det.";
    help_remove_or_use(allowed: AnyOf<Name>)
        en "Remove it, or use {allowed}."
        sv "Ta bort det, eller använd {allowed}.";
    help_check_format(roots: AnyOf<Name>)
        en "Check the format: its root is {roots}."
        sv "Kontrollera formatet: dess rotelement är {roots}.";

    missing(parent: Label, wanted: AnyOf<Name>, after: Option<Name>)
        en "{parent} lacks {wanted}" => "Add it{after? after {after}}."
        sv "{parent} saknar {wanted}" => "Lägg till det{after? efter {after}}.";
    out_of_order(field: Name, parent: Label)
        en "{field} is out of order in {parent}" => "Put it where the schema has it."
        sv "{field} står på fel plats i {parent}" => "Flytta det till den plats som schemat anger.";
    help_move_after(after: Name)
        en "Move it to just after {after}."
        sv "Flytta det till direkt efter {after}.";
    help_move_before(before: Name)
        en "Move it to just before {before}."
        sv "Flytta det till direkt före {before}.";
    repeated(parent: Label, field: Name)
        en "{parent} has {field} more than once" => "Keep one of them."
        sv "{parent} har {field} mer än en gång" => "Behåll bara en av dem.";
    both_branches(parent: Label, first: Name, second: Name)
        en "{parent} has both {first} and {second}" => "Keep one of them."
        sv "{parent} har både {first} och {second}" => "Behåll bara en av dem.";
    too_many(parent: Label, field: Name, count: Count, most: Count)
        en "{parent} has {field} {count} {count:time|times}, but may have it at most {most}"
            => "Remove those that are too many."
        sv "{parent} har {field} {count} {count:gång|gånger}, men får ha det högst {most}" => "Ta bort de överflödiga.";
    too_few(parent: Label, field: Name, count: Count, least: Count)
        en "{parent} has {field} {count} {count:time|times}, but needs it at least {least}" => "Add more of them."
        sv "{parent} har {field} {count} {count:gång|gånger}, men ska ha det minst {least}" => "Lägg till fler.";
    wrong_occurrences(parent: Label)
        en "the elements in {parent} come too often, too seldom or out of order"
            => "Compare them with minOccurs and maxOccurs in the schema."
        sv "elementen i {parent} är för många, för få eller står i fel ordning"
            => "Jämför dem med minOccurs och maxOccurs i schemat.";

    stray_text(parent: Label, text: Quoted)
        en "{parent} has the text {text}, but may hold only elements" => "Remove the text, or put it in its element."
        sv "{parent} har texten {text}, men får bara innehålla element"
            => "Ta bort texten, eller lägg den i sitt element.";
    not_empty(field: Name)
        en "{field} must be empty, but has content" => "Remove the content."
        sv "{field} ska vara tomt, men har innehåll" => "Ta bort innehållet.";
    element_in_value(field: Name)
        en "{field} holds an element, but may hold only a value" => "Remove the element, or write its < as &lt;."
        sv "{field} innehåller ett element, men får bara innehålla ett värde"
            => "Ta bort elementet, eller skriv dess < som &lt;.";
    fixed_content(field: Name, fixed: Name)
        en "{field} may hold only the text \"{fixed}\"" => "Write {fixed}."
        sv "{field} får bara innehålla texten ”{fixed}”" => "Skriv {fixed}.";

    wrong_type(field: Name, named: Quoted)
        en "{field} cannot have the type {named}"
        sv "{field} kan inte ha typen {named}";
    abstract_type(field: Name)
        en "{field} has an abstract type, and names no other"
        sv "{field} har en abstrakt typ och anger ingen annan";
    help_name_type(types: AnyOf<Name>)
        en "{types?Name {types} with xsi:type, or $type in JSON.|Leave the type out.}"
        sv "{types?Ange {types} med xsi:type, eller $type i JSON.|Utelämna typen.}";
    not_nillable(field: Name)
        en "{field} cannot be nil" => "Give it a value, or leave it out."
        sv "{field} kan inte vara nil" => "Ge det ett värde, eller utelämna det.";
    nil_not_boolean(value: Quoted)
        en "xsi:nil is {value}, which is not a boolean" => "Write true or false."
        sv "xsi:nil är {value}, vilket inte är ett sanningsvärde" => "Skriv true eller false.";

    key_field_untyped(field: Name, key: Name)
        en "{field} has no simple type, so it cannot be a field of {key}"
            => "Give it a type in the schema, or with xsi:type."
        sv "{field} har ingen enkel typ och kan därför inte ingå i {key}"
            => "Ge det en typ i schemat, eller med xsi:type.";
    key_incomplete(field: Name, key: Name)
        en "{field} does not have exactly one value for each field of the key {key}"
            => "Give each field of the key once."
        sv "{field} har inte exakt ett värde för varje fält i nyckeln {key}" => "Ange varje fält i nyckeln en gång.";
    key_repeated(field: Name, values: ListOf<Quoted>, line: Count, key: Name)
        en "{field} repeats {values} from line {line}, but {key} must be unique" => "Give each its own value."
        sv "{field} upprepar {values} från rad {line}, men {key} ska vara unikt" => "Ge vart och ett ett eget värde.";
    key_unknown(values: ListOf<Quoted>, key: Name)
        en "{values} refers to no {key}" => "Use a value that the file defines."
        sv "{values} hänvisar inte till något {key}" => "Använd ett värde som finns i filen.";
    id_repeated(field: Name, id: Quoted, line: Count)
        en "{field} repeats the ID {id} from line {line}" => "Give each its own ID."
        sv "{field} upprepar ID {id} från rad {line}" => "Ge vart och ett ett eget ID.";
    id_unknown(values: ListOf<Quoted>)
        en "{values} refers to no ID" => "Use an ID that the file defines."
        sv "{values} hänvisar inte till något ID" => "Använd ett ID som finns i filen.";
}
