//! XML that is not well-formed, or is beyond kfm's limits.

crate::messages! {
    "xml";

    ill_formed()
        en "the XML is not well-formed: {message}"
        sv "XML-koden är inte välformad: {message}";
    broken_declaration()
        en "the declaration is broken" => "Write <?xml version=\"1.0\" encoding=\"UTF-8\"?>."
        sv "XML-deklarationen är felskriven" => "Skriv <?xml version=\"1.0\" encoding=\"UTF-8\"?>.";
    late_declaration()
        en "the declaration is not the very first thing in the file" => "Remove what stands before it."
        sv "XML-deklarationen står inte allra först i filen" => "Ta bort det som står före den.";
    no_element()
        en "the file is empty: it has no element" => "Check that it is the right file."
        sv "filen är tom: den har inga element" => "Kontrollera att det är rätt fil.";
    doctype()
        en "the file has a DOCTYPE, which is refused: nothing is expanded or fetched" => "Remove the DOCTYPE."
        sv "filen har en DOCTYPE, vilket inte godtas: inget expanderas eller hämtas" => "Ta bort DOCTYPE.";
    text_before_root()
        en "there is text before the root element" => "Check that the file is XML, and remove the text."
        sv "det står text före rotelementet" => "Kontrollera att filen är XML och ta bort texten.";
    markup_after_root()
        en "there is a second root, or other markup, after the root element" => "Keep one root element."
        sv "efter rotelementet kommer ett rotelement till eller annan XML-kod" => "Behåll bara ett rotelement.";
    text_after_root()
        en "there is text after the root element" => "Remove the text."
        sv "det står text efter rotelementet" => "Ta bort texten.";
    hyphens_in_comment()
        en "a comment has -- in it" => "Remove one hyphen."
        sv "en kommentar innehåller --" => "Ta bort det ena bindestrecket.";
    nameless_instruction()
        en "a processing instruction has no proper name" => "Remove it."
        sv "en processinstruktion saknar giltigt namn" => "Ta bort den.";
    unknown_markup()
        en "<! starts neither a comment nor a CDATA section" => "Write &lt; for a < in text."
        sv "<! inleder varken en kommentar eller ett CDATA-avsnitt" => "Skriv &lt; för tecknet < i text.";
    wrong_end_tag(found: Text, open: Text)
        en "</{found}> stands where <{open}> should be closed"
            => "Close each element with its own name, innermost first."
        sv "</{found}> står där <{open}> ska avslutas" => "Avsluta varje element med dess eget namn, det innersta först.";
    ends_in_element(open: Text)
        en "the file ends inside {open}" => "It may have been cut short; get the whole file."
        sv "filen tar slut inuti {open}" => "Den kan ha blivit avklippt. Hämta hela filen.";
    ends_in_markup(markup: Name)
        en "the file ends inside {markup:tag=a tag|comment=a comment|cdata=a CDATA section|\
            instruction=a processing instruction}"
            => "It may have been cut short; get the whole file."
        sv "filen tar slut inuti {markup:tag=en tagg|comment=en kommentar|cdata=ett CDATA-avsnitt|\
            instruction=en processinstruktion}"
            => "Den kan ha blivit avklippt. Hämta hela filen.";
    forbidden_character(character: Text)
        en "it has the character {character}, which XML forbids" => "Remove the character."
        sv "den innehåller tecknet {character}, som inte är tillåtet i XML" => "Ta bort tecknet.";
    cdata_end_in_text()
        en "text has ]]>" => "Write ]]&gt;."
        sv "en text innehåller ]]>" => "Skriv ]]&gt;.";
    bare_ampersand()
        en "an & starts no reference" => "Write &amp; for an ampersand."
        sv "ett & inleder ingen teckenreferens" => "Skriv &amp; för ett och-tecken.";
    unknown_reference(reference: Quoted)
        en "the reference {reference} is unknown or forbidden"
            => "XML has &amp; &lt; &gt; &quot; &apos; and numbers such as &#229; for the characters that it allows."
        sv "teckenreferensen {reference} är okänd eller otillåten"
            => "XML har &amp; &lt; &gt; &quot; &apos; och nummer som &#229; för de tecken som är tillåtna.";

    help_correct_tag()
        en "Correct the tag; a < in text is written &lt;."
        sv "Rätta taggen. Tecknet < skrivs &lt; i text.";
    bad_element_name(name: Quoted)
        en "{name} after < is no element name"
        sv "{name} efter < är inget elementnamn";
    bad_attribute_name(name: Quoted)
        en "{name} is no attribute name, or lacks a space before it"
        sv "{name} är inget attributnamn, eller saknar ett mellanslag före";
    bad_attribute_syntax(element: Text)
        en "an attribute of {element} is not written name=\"value\""
        sv "ett attribut i {element} är inte skrivet som namn=\"värde\"";
    bad_attribute_value(attribute: Text)
        en "the attribute {attribute} has a raw < or an unknown reference"
        sv "attributet {attribute} innehåller tecknet < eller en okänd teckenreferens";
    forbidden_character_in_attribute(attribute: Text, character: Text)
        en "the attribute {attribute} has the character {character}, which XML forbids"
        sv "attributet {attribute} innehåller tecknet {character}, som inte är tillåtet i XML";
    repeats_attribute(element: Text)
        en "{element} repeats an attribute"
        sv "{element} har samma attribut två gånger";
    attribute_repeated(attribute: Text)
        en "the attribute {attribute} is repeated"
        sv "attributet {attribute} förekommer två gånger";
    reserved_binding(attribute: Text, value: Quoted)
        en "{attribute} cannot be {value}"
        sv "{attribute} kan inte vara {value}";
    undeclared_prefix(name: Text)
        en "the prefix of {name} is not declared"
        sv "prefixet i {name} är inte deklarerat";

    tag_too_long(mebibytes: Count)
        en "a tag is longer than {mebibytes} MiB, or a quote in it is not closed" => "Check that it is the right file."
        sv "en tagg är längre än {mebibytes} MiB, eller saknar ett avslutande citattecken"
            => "Kontrollera att det är rätt fil.";
    too_deep(most: Count)
        en "elements are nested more than {most} deep" => "Check that it is the right file."
        sv "elementen ligger i mer än {most} nivåer" => "Kontrollera att det är rätt fil.";
    too_many_attributes(most: Count)
        en "an element has more than {most} attributes and namespaces" => "Check that it is the right file."
        sv "ett element har mer än {most} attribut och namnrymder" => "Kontrollera att det är rätt fil.";
    value_too_long(mebibytes: Count)
        en "a value is longer than {mebibytes} MiB" => "Make it smaller."
        sv "ett värde är längre än {mebibytes} MiB" => "Gör det mindre.";
}
