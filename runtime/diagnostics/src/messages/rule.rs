//! Why a rule of a spec is broken. `is_error` chooses between "must" and "should".

crate::messages! {
    "rule";

    given(field: Label)
        en "{field} is given"
        sv "{field} är angivet";
    not_given(field: Label)
        en "there is no {field}"
        sv "{field} saknas";
    empty(field: Name, is_error: Flag)
        en "{field} is empty, but {is_error?must|should} have a value"
        sv "{field} är tomt, men {is_error?ska|bör} ha ett värde";
    missing(parent: Label, field: Label, is_error: Flag)
        en "{parent} {is_error?must|should} have {field}"
        sv "{parent} {is_error?ska|bör} ha {field}";
    forbidden(parent: Label, field: Name, is_error: Flag)
        en "{parent} {is_error?must|should} not have {field}"
        sv "{parent} {is_error?får|bör} inte ha {field}";
    has_value(field: Label, value: Argument)
        en "{field} is {value}"
        sv "{field} är {value}";
    /// `source` is where the limit `due` comes from, unless it is a constant.
    comparison(field: Label, value: Argument, is_error: Flag, comparison: Name, source: Option<Label>, due: Argument)
        en "{field} is {value}, but {is_error?must|should} {comparison:equal=be|not-equal=not be|less=be less than|\
            at-most=be at most|greater=be more than|at-least=be at least|before=be before|not-after=not be after|\
            after=be after|not-before=not be before} {source?{source} ({due})|{due}}"
        sv "{field} är {value}, men {is_error?ska|bör} {comparison:equal=vara|not-equal=inte vara|less=vara mindre än|\
            at-most=vara högst|greater=vara större än|at-least=vara minst|before=vara före|not-after=inte vara efter|\
            after=vara efter|not-before=inte vara före} {source?{source} ({due})|{due}}";
    not_one_of(field: Label, value: Argument, is_error: Flag, allowed: AnyOf<Argument>)
        en "{field} is {value}, but {is_error?must|should} be {allowed}"
        sv "{field} är {value}, men {is_error?ska|bör} vara {allowed}";
    not_in_list(field: Label, value: Quoted, list: Name)
        en "{field} is {value}, which is not in the list {list}"
        sv "{field} är {value}, som inte finns i listan {list}";
    no_match(field: Label, value: Quoted, pattern: Name)
        en "{field} is {value}, which does not match the pattern {pattern}"
        sv "{field} är {value}, vilket inte följer mönstret {pattern}";
    forbidden_character(field: Label, value: Quoted, is_error: Flag, character: Text)
        en "{field} is {value}, but {is_error?must|should} not contain {character}"
        sv "{field} är {value}, men {is_error?får|bör} inte innehålla {character}";
    both(first: Message, second: Message)
        en "{first} and {second}"
        sv "{first} och {second}";
    either(first: Message, second: Message)
        en "{first}; or else {second}"
        sv "{first}; alternativt: {second}";
    /// The words of a rule's `says:` line.
    own_words(text: Argument)
        en "{text}"
        sv "{text}";
    /// The words of a rule's `mend:` line.
    own_advice(advice: Label)
        en "{advice}"
        sv "{advice}";

    wrong_check_digit(field: Label, value: Quoted)
        en "{field} is {value}, which has the wrong check digit"
        sv "{field} är {value}, som har fel kontrollsiffra";
    impossible_person_id(field: Label, value: Quoted)
        en "{field} is {value}, which nobody can have, by its century, date or serial"
        sv "{field} är {value}, som ingen kan ha: seklet, datumet eller födelsenumret är omöjligt";
    implausible_year(field: Label, value: Quoted)
        en "{field} is {value}, which is in a year that is probably a slip"
        sv "{field} är {value}, och årtalet är troligen felskrivet";
    garbled(field: Label, value: Quoted)
        en "{field} is {value}, which looks like text that was decoded wrongly"
        sv "{field} är {value}, vilket ser ut som text som har lästs med fel teckenkodning";
    blank(field: Label)
        en "{field} is empty or only blanks"
        sv "{field} är tomt eller har bara blanktecken";
    not_guid(field: Label, value: Quoted)
        en "{field} is {value}, which is not 8-4-4-4-12 hexadecimal digits"
        sv "{field} är {value}, vilket inte är 8-4-4-4-12 hexadecimala siffror";
    not_pdf(field: Label)
        en "{field} is not a PDF: its bytes do not begin with %PDF-"
        sv "{field} är ingen PDF: innehållet börjar inte med %PDF-";
    not_pdf_a_1a(field: Label)
        en "{field} does not claim PDF/A-1a in its metadata"
        sv "{field} är inte märkt som PDF/A-1a i sina metadata";

    out_of_sequence(field: Label, value: Text, due: Count)
        en "{field} is {value}, but this is number {due} in order"
        sv "{field} är {value}, men detta är nummer {due} i ordningen";
    already_used(field: Label, value: Quoted, line: Count, same: AllOf<Name>)
        en "{field} {value} is already used{line? on line {line}}{same? for the same {same}}"
        sv "{field} {value} används redan{line? på rad {line}}{same? för samma {same}}";
    not_rising(field: Label, value: Amount, previous: Amount, line: Count, same: AllOf<Name>)
        en "{field} is {value}, but follows {previous}{line? on line {line}}{same? for the same {same}}"
        sv "{field} är {value}, men kommer efter {previous}{line? på rad {line}}{same? för samma {same}}";
    unknown_reference(field: Label, value: Quoted, owner: Option<Name>, within: Label)
        en "{field} is {value}, which no {owner?{owner}|other element} in this {within} has"
        sv "{field} är {value}, som {owner?ingen {owner}|inget annat element} i samma {within} har";
    unknown_reference_in_file(field: Name, value: Quoted, wanted: Label)
        en "{field} is {value}, which is no {wanted}"
        sv "{field} är {value}, som inte finns som {wanted}";
    left_out(parent: Label, field: Label, value: Quoted, more: Count)
        en "{parent} leaves out {field} {value}{more? and {more} more}"
        sv "{parent} saknar {field} {value}{more? och {more} till}";

    since(reason: Message)
        en "{message}, since {reason}"
        sv "{message}, eftersom {reason}";
    assumed()
        en "{message} (an assumed rule)"
        sv "{message} (regeln är ett antagande)";
    our_reading(law: Label)
        en "{message} (our reading of {law})"
        sv "{message} (vår tolkning av {law})";

    aspect_of(aspect: Name, field: Label)
        en "the {aspect:year=year of|length=length of|birthday=day of birth in|count=number of|sum=sum of|\
            earliest=earliest|latest=latest} {field}"
        sv "{aspect:year=årtalet i|length=längden på|birthday=födelsedagen i|count=antalet|sum=summan av|\
            earliest=tidigaste|latest=senaste} {field}";
    term(term: Name)
        en "{term:value=the value|today=today|interest=the interest|days=the number of days|\
            months=the number of months|years=the number of years|absent=not given}"
        sv "{term:value=värdet|today=i dag|interest=räntan|days=antalet dagar|months=antalet månader|\
            years=antalet år|absent=inte angivet}";
    more_digits_than(most: Count)
        en "more than {most} digits"
        sv "mer än {most} siffror";
    quoted_constant(constant: Name)
        en "\"{constant}\""
        sv "”{constant}”";
    sourced_value(source: Label, value: Argument)
        en "{source} ({value})"
        sv "{source} ({value})";

    table_has_gap(table: Name, day: Name)
        en "the table {table} has no figure for {day}, so checks that need one are skipped; \
            add a line \"{day} FIGURE\" to tables/{table}.txt in your folder of specs"
        sv "tabellen {table} saknar värde för {day}, så kontroller som behöver det hoppas över; \
            lägg till raden ”{day} VÄRDE” i tables/{table}.txt i din mapp med specifikationer";
    table_ends(table: Name, last: Name, next: Name)
        en "the table {table} ends on {last}, and checks that need a later figure are skipped; \
            add a line \"{next} FIGURE\" to tables/{table}.txt in your folder of specs"
        sv "tabellen {table} slutar {last}, och kontroller som behöver ett senare värde hoppas över; \
            lägg till raden ”{next} VÄRDE” i tables/{table}.txt i din mapp med specifikationer";
}
