//! Each kind of change to an XSD in both directions, with its witness.

use super::short_xsd::{holding, schema, sequence, simple};
use super::summary;
use crate::support::*;

/// Old, new, the changes forward and the changes back.
fn cases() -> Vec<(String, String, &'static str, &'static str)> {
    let values = [
        ("string maxLength=5", "string maxLength=4", "max-length-tightened F", "max-length-loosened"),
        ("string", "string minLength=1", "min-length-tightened F", "min-length-loosened"),
        ("string pattern=[0-9]{2,3}", "string pattern=[0-9]{2}", "pattern-tightened F", "pattern-loosened"),
        ("string pattern=a+", "string pattern=b+", "pattern-changed F", "pattern-changed F"),
        (r"string pattern=\d", "string pattern=[0-9]", "pattern-tightened F", "pattern-loosened"),
        ("string pattern=[0-9]{2}", "string pattern=[0-4][0-9]|[5-9][0-9]", "", ""),
        ("string pattern=[a-z]* maxLength=3", "string pattern=[a-z]{0,3} maxLength=3", "", ""),
        ("string pattern=[a-z]{2} maxLength=9", "string pattern=[a-z]{2} maxLength=2", "", ""),
        ("string enumeration=ab", "string enumeration=ab pattern=a.", "", ""),
        ("int maxInclusive=99", "int maxExclusive=100", "", ""),
        ("decimal maxInclusive=99", "decimal maxExclusive=100", "maximum-loosened", "maximum-tightened F"),
        ("decimal fractionDigits=2 maxInclusive=9.99", "decimal fractionDigits=2 maxExclusive=10", "", ""),
        ("int minInclusive=0", "int minInclusive=1", "minimum-tightened F", "minimum-loosened"),
        ("date minInclusive=2020-01-01", "date minInclusive=2021-01-01", "minimum-tightened F", "minimum-loosened"),
        ("decimal totalDigits=5", "decimal totalDigits=4", "total-digits-tightened F", "total-digits-loosened"),
        ("int minInclusive=0 maxInclusive=999", "int minInclusive=0 maxInclusive=999 totalDigits=3", "", ""),
        (
            "decimal fractionDigits=3",
            "decimal fractionDigits=2",
            "fraction-digits-tightened F",
            "fraction-digits-loosened",
        ),
        ("string enumeration=a enumeration=b", "string enumeration=a", "enum-value-removed FC", "enum-value-added"),
        ("string", "string enumeration=a", "enumeration-tightened FC", "enumeration-loosened C"),
        ("long", "int", "type-tightened FC", "type-loosened C"),
        ("decimal", "integer", "type-tightened FC", "type-loosened C"),
        ("date", "dateTime", "type-changed FC", "type-changed FC"),
        ("int minInclusive=0 maxInclusive=9", "long minInclusive=0 maxInclusive=9", "type-changed C", "type-changed C"),
        ("NCName", "ID", "constraint-added F?", "constraint-removed"),
        ("double minExclusive=0", "float minExclusive=0", "type-tightened F?C", "type-loosened C"),
        (
            "string enumeration=a-b",
            "string enumeration=a.b enumeration=a-b",
            "enum-value-added, type-changed C",
            "enum-value-removed FC",
        ),
        ("token maxLength=2", "string maxLength=2", "white-space-tightened F", "white-space-loosened"),
    ];
    let children = [
        ("<e a/><e b min='0'/>", "<e a/>", "element-removed FC", "element-added"),
        ("<e a/><e b/>", "<e a/>", "element-removed FC", "element-added FC"),
        ("<e Datum/>", "<e Datumet/>", "element-renamed FC", "element-renamed FC"),
        ("<e a/><e b/>", "<e b/><e a/>", "elements-reordered FC", "elements-reordered FC"),
        ("<choice><e a/><e b/></choice>", "<choice><e b/><e a/></choice>", "", ""),
        ("<e a/><e b/>", "<sequence><e a/></sequence><e b/>", "", ""),
        ("<e a min='0'/>", "<e a/>", "multiplicity-tightened FC", "multiplicity-loosened C"),
        ("<e a max='unbounded'/>", "<e a max='3'/>", "multiplicity-tightened F", "multiplicity-loosened"),
        ("<e a min='0'/>", "<e a max='2'/>", "multiplicity-changed FC", "multiplicity-changed FC"),
        (
            "<e a min='0'/><e b min='0'/>",
            "<choice min='0'><e a/><e b/></choice>",
            "content-tightened FC",
            "content-loosened C",
        ),
        (
            "<e a/><e b/>",
            "<e list><complexType><sequence><e a/><e b/></sequence></complexType></e>",
            "element-moved FC, element-moved FC",
            "element-moved FC, element-moved FC",
        ),
        ("<e a nillable='true'/>", "<e a/>", "nillable-removed FC", "nillable-added C"),
        ("<e a type='xs:int' default='1'/>", "<e a type='xs:int'/>", "default-changed F", "default-changed"),
        ("<e a min='0'/>", "<e a min='0' fixed='x'/>", "fixed-value-changed F", "fixed-value-changed"),
        (
            "<any processContents='lax'/>",
            "<any namespace='##local' processContents='lax'/>",
            "wildcard-tightened F",
            "wildcard-loosened",
        ),
    ];
    let whole = [
        (holding("<a x/>"), holding(""), "attribute-removed FC", "attribute-added"),
        (holding("<a code/>"), holding("<a codes/>"), "attribute-renamed FC", "attribute-renamed FC"),
        (holding("<a x/>"), holding("<a x use='required'/>"), "multiplicity-tightened FC", "multiplicity-loosened C"),
        (holding("<anyAttribute processContents='skip'/>"), holding(""), "wildcard-tightened FC", "wildcard-loosened"),
        (holding("<all><e a/><e b/></all>"), sequence("<e a/><e b/>"), "content-tightened F", "content-loosened"),
        (
            sequence("<e a/>").replace("<xs:complexType>", "<xs:complexType mixed='true'>"),
            sequence("<e a/>"),
            "mixed-removed FC",
            "mixed-added C",
        ),
        (
            sequence("<e a/><e b/>")
                .replace("<xs:schema ", "<xs:schema targetNamespace='urn:a' elementFormDefault='qualified' "),
            sequence("<e a/><e b/>"),
            "namespace-changed F",
            "namespace-changed F",
        ),
        (
            schema("<e r type='A'/><complexType name='A'/>"),
            schema("<e r type='B'/><complexType name='B'/>"),
            "type-renamed C",
            "type-renamed C",
        ),
        (
            schema(
                "<e r type='A'/><complexType name='A'/><complexType name='B'><complexContent><extension base='A'/></complexContent></complexType>",
            ),
            schema("<e r type='A'/><complexType name='A'/>"),
            "derived-type-removed FC",
            "derived-type-added C",
        ),
        (
            sequence("<e a max='9'/>"),
            sequence("<e a max='9'/>").replace(
                "</xs:element>",
                "<xs:unique name='u'><xs:selector xpath='a'/><xs:field xpath='.'/></xs:unique></xs:element>",
            ),
            "constraint-added F?",
            "constraint-removed",
        ),
    ];
    let derived = |block: &str| {
        schema(&format!(
            "<e r type='A'{block}/><complexType name='A'/><complexType name='B'><complexContent><extension base='A'/></complexContent></complexType>"
        ))
    };
    let unique = |ty: &str| {
        sequence(&format!("<e a type='xs:{ty}' max='9'/>")).replace(
            "</xs:element>",
            "<xs:unique name='u'><xs:selector xpath='a'/><xs:field xpath='.'/></xs:unique></xs:element>",
        )
    };
    let open = |global: &str| {
        schema(&format!("<e r><complexType><anyAttribute processContents='lax'/></complexType></e>{global}"))
    };
    let list = |more: &str| {
        sequence(&format!("<e l><complexType><sequence><e a max='9'/></sequence>{more}</complexType></e>"))
    };
    let choice = |more: &str| holding(&format!("<choice><e a/><e b/></choice>{more}"));
    let unseen = [
        (derived(""), derived(" block='extension'"), "derived-type-removed F", "derived-type-added"),
        (unique("string"), unique("token"), "constraint-changed F?", "constraint-changed F?"),
        (open(""), open("<a g type='xs:int'/>"), "attribute-added F", ""),
        (list(""), list("<a x/>"), "attribute-added C", "attribute-removed FC"),
        (choice(""), choice("<a x/>"), "attribute-added C", "attribute-removed FC"),
        (
            holding("<a x use='required'/><a y use='required'/>"),
            holding("<a y use='required'/><a x use='required'/>"),
            "type-changed C",
            "type-changed C",
        ),
    ];
    let values = values.into_iter().map(|(old, new, forward, back)| (simple(old), simple(new), forward, back));
    values
        .chain(children.into_iter().map(|(old, new, forward, back)| (sequence(old), sequence(new), forward, back)))
        .chain(whole)
        .chain(unseen)
        .collect()
}

fn both_ways() -> impl Iterator<Item = (String, String, &'static str)> {
    cases().into_iter().flat_map(|(old, new, forward, back)| [(old.clone(), new.clone(), forward), (new, old, back)])
}

#[test]
fn each_kind_of_schema_change_is_found_in_both_directions() {
    let wrong = both_ways().filter_map(|(old, new, due)| {
        let specs = [&old, &new].map(|text| spec_of(text).unwrap());
        let (diff, found) = (specs[0].diff(&specs[1]), summary(&specs[0], &specs[1]));
        let is_proved = diff
            .changes()
            .iter()
            .all(|change| change.undecided || diff.witness(change).is_some() == change.breaks_files);
        (found != due || !is_proved)
            .then(|| format!("due {due:?}, found {found:?}, proved {is_proved}: {}", old.replace('\n', "")))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [] as [String; 0]);
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_confirms_every_witness() {
    let desk = Desk::new();
    let bundled =
        [["bf-ansokan/1.2", "bf-ansokan/1.3"], ["kvittens/1.0", "kvittens/2.0"], ["kvittens/2.0", "kvittens/1.0"]];
    let bundled = bundled
        .map(|pair| pair.map(|spec| std::fs::read_to_string(root().join(format!("specs/{spec}/schema.xsd"))).unwrap()));
    for [old, new] in both_ways().map(|(old, new, _)| [old, new]).chain(bundled) {
        let (specs, paths) = (
            [&old, &new].map(|text| spec_of(text).unwrap()),
            [desk.write("old.xsd", &old), desk.write("new.xsd", &new)],
        );
        let diff = specs[0].diff(&specs[1]);
        for witness in diff.changes().iter().filter_map(|change| diff.witness(change)) {
            let file = [desk.write("witness.xml", &witness)];
            assert_eq!(
                paths.each_ref().map(|schema| xmllint(schema, &file)[0]),
                [true, false],
                "{}",
                String::from_utf8_lossy(&witness)
            );
        }
    }
}

#[test]
fn a_shared_type_is_one_change_with_its_places_and_lines() {
    let with = |most| {
        spec_of(&schema(&format!("<e r><complexType><sequence><e a type='T'/><e b type='T'/></sequence></complexType></e><simpleType name='T'><restriction base='xs:string'><maxLength value='{most}'/></restriction></simpleType>"))).unwrap()
    };
    let (old, new) = (with(5), with(4));
    let diff = old.diff(&new);
    let [change] = diff.changes() else { panic!("{diff}") };
    assert_eq!(
        (change.places.join(" "), change.old_line.line, change.example.as_ref().map(String::len)),
        ("/r/a /r/b".into(), 10, Some(5))
    );
}

#[test]
fn an_automaton_that_is_too_large_counts_as_breaking() {
    let [old, new] = ["[ab]*a[ab]{30}", "(a|b)*a(a|b){15}(b|a){15}"]
        .map(|pattern| spec_of(&simple(&format!("string pattern={pattern}"))).unwrap());
    assert_eq!(summary(&old, &new), "pattern-changed F?");
}

#[test]
fn derived_types_with_one_name_are_told_apart_by_their_namespaces() {
    let file = |namespace: &str, child: &str, more: &str| {
        let derived = format!(
            "{more}<complexType name='D'><complexContent><extension base='a:B'><sequence><e {child}/></sequence></extension></complexContent></complexType>"
        );
        schema(&derived).replace("<xs:schema ", &format!("<xs:schema targetNamespace='{namespace}' xmlns:a='urn:a' "))
    };
    let main = file(
        "urn:a",
        "x",
        "<import namespace='urn:b' schemaLocation='b.xsd'/><e r type='a:B'/><complexType name='B'/>",
    );
    let other = file("urn:b", "y", "<import namespace='urn:a' schemaLocation='a.xsd'/>");
    let spec = Spec::from_files(&[("a.xsd", main.as_bytes()), ("b.xsd", other.as_bytes())]).unwrap();
    assert_eq!(summary(&spec, &spec), "");
}
