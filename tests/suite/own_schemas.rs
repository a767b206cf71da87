//! What other people's schemas call for, and Kronofogden's do not.

use kfm_filing::Document;

use crate::support::*;

#[test]
fn an_integer_may_have_any_number_of_digits() {
    let (limit, serial) = ("5".repeat(39), "4".repeat(39));
    let facet =
        format!(r#"<xs:restriction base="xs:positiveInteger"><xs:maxInclusive value="{limit}"/></xs:restriction>"#);
    let spec =
        spec_of(&xsd(&format!(r#"<xs:element name="r"><xs:simpleType>{facet}</xs:simpleType></xs:element>"#))).unwrap();
    let file = format!("<r>{serial}</r>");
    assert_clean(&check(spec.format(), &file));
    assert_has(String::from_utf8(build(spec.format(), &read(spec.format(), &file)).unwrap()).unwrap(), &file);
    for wrong in ["6".repeat(39), "1".repeat(40), format!("-{serial}")] {
        assert_eq!(only(&check(spec.format(), format!("<r>{wrong}</r>"))).rule, "range");
    }
}

#[test]
fn a_root_that_is_not_declared_may_name_its_type() {
    let spec = spec_of(&xsd(
        r#"<xs:element name="r"/><xs:simpleType name="T"><xs:restriction base="xs:int"/></xs:simpleType>"#,
    ))
    .unwrap();
    let file = |text: &str| {
        format!(r#"<other xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="T">{text}</other>"#)
    };
    assert_clean(&check(spec.format(), file("1")));
    assert_eq!(only(&check(spec.format(), file("x"))).rule, "integer");
    assert_eq!(read(spec.format(), file("1")), json!({"$root": file("1")}));
    refused(build(spec.format(), &json!({"$root": file("x")})));
    refused(build(spec.format(), &json!({"$root": "<other/>"})));
    assert_eq!(only(&check(BF, file("1"))).rule, "unknown-element");
}

#[test]
fn a_wildcard_puts_no_prefix_on_the_other_elements() {
    let body = r#"<xs:element name="r"><xs:complexType><xs:sequence><xs:any processContents="lax" maxOccurs="2"/></xs:sequence></xs:complexType></xs:element>"#;
    let spec = spec_of(&swap(&xsd(body), "<xs:schema", r#"<xs:schema targetNamespace="urn:a""#)).unwrap();
    let input = json!({"$any": [r#"<plain a=" xmlns="/>"#, r#"<own xmlns="urn:b"/>"#]});
    let file = String::from_utf8(build(spec.format(), &input).unwrap()).unwrap();
    [r#"<r xmlns="urn:a">"#, r#"<plain xmlns="" a="#, r#"<own xmlns="urn:b"/>"#]
        .iter()
        .for_each(|part| assert_has(&file, part));
    assert_eq!(read(spec.format(), file), input);
}

#[test]
fn utf_8_that_is_declared_as_latin_1_gets_a_warning() {
    let (spec, text) = (
        spec_of(&xsd(r#"<xs:element name="r" type="xs:string"/>"#)).unwrap(),
        r#"<?xml version="1.0" encoding="ISO-8859-1"?><r>åäö</r>"#,
    );
    let report = check(spec.format(), text);
    assert_eq!((report.is_valid(), only(&report).rule.as_str()), (true, "encoding-doubt"));
    assert_clean(&check(spec.format(), latin_1(text)));
}

#[test]
fn references_to_one_head_share_an_enum_under_their_own_names() {
    use kfm_tests::shared_substitution::{CountedPlace, FromType, NamedPlace, Root, To};
    let Root::R(file) = Root::read("<r><from><town>a</town></from><to><town>a</town></to></r>".as_bytes()).unwrap()
    else {
        panic!("not r")
    };
    let (from, to): (FromType, To) = (file.from, file.to);
    assert_eq!(from, to);
    let (named, counted): (NamedPlace, CountedPlace) = (NamedPlace::Port("b".into()), CountedPlace::Port("b".into()));
    assert_eq!(named, counted);
}

#[test]
fn a_sample_has_the_outermost_root_unless_another_is_named() {
    let desk = Desk::new();
    let order = r#"<xs:element name="order"><xs:complexType><xs:sequence><xs:element ref="line"/><xs:element ref="order" minOccurs="0"/></xs:sequence></xs:complexType></xs:element>"#;
    desk.write("a.xsd", xsd(&format!(r#"<xs:element name="line" type="xs:int"/>{order}"#)));
    for seed in 0..6 {
        desk.kfm(&format!("sample a.xsd --seed {seed}")).exits(0).says("?>\n<order>");
    }
    desk.kfm("sample a.xsd --root line").exits(0).says("?>\n<line>");
    desk.kfm("sample a.xsd --root lin").exits(2).says("the nearest are line");
}

#[test]
fn a_spec_does_not_differ_from_its_own_xsd() {
    let desk = Desk::new();
    desk.kfm("export bf-ansokan --as spec --out spec").exits(0);
    desk.kfm("diff bf-ansokan spec/schema.xsd --strict").exits(0);
}

/// The verdicts are those of the JDK's validator.
#[test]
fn ids_keys_nil_and_blocks_are_judged_as_xsd_says() {
    let with_attributes = |id: &str| {
        let attribute = |name: &str, ty: &str| {
            format!("<xs:attribute name='{name}'><xs:simpleType>{ty}</xs:simpleType></xs:attribute>")
        };
        let attributes = attribute("id", id) + &attribute("ref", "<xs:union memberTypes='xs:int xs:IDREF'/>");
        format!("<xs:element name='r'><xs:complexType>{attributes}</xs:complexType></xs:element>")
    };
    let ids = with_attributes("<xs:list itemType='xs:ID'/>");
    let keys = "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='a' type='xs:string'/><xs:element name='b' type='xs:anyURI'/></xs:sequence></xs:complexType><xs:unique name='u'><xs:selector xpath='*'/><xs:field xpath='.'/></xs:unique></xs:element>";
    let extension = |name: &str, base: &str, block: &str| {
        format!(
            "<xs:complexType name='{name}' block='{block}'><xs:complexContent><xs:extension base='{base}'/></xs:complexContent></xs:complexType>"
        )
    };
    let blocks = extension("M", "B", "extension")
        + &extension("D", "M", "")
        + "<xs:complexType name='B'/><xs:element name='h' type='B'/><xs:element name='m' type='M' substitutionGroup='h'/><xs:element name='d' type='D' substitutionGroup='h'/><xs:element name='r'><xs:complexType><xs:sequence><xs:element ref='h'/></xs:sequence></xs:complexType></xs:element>";
    let cases = [
        (ids.as_str(), "<r id='a b' ref='b'/>", true),
        (&ids, "<r id='a b' ref='7'/>", true),
        (&ids, "<r id='a b' ref='c'/>", false),
        (&ids, "<r id='a a'/>", false),
        (keys, "<r><a>x</a><b>x</b></r>", true),
        (
            "<xs:element name='r'/>",
            "<r><a xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'>x</a></r>",
            true,
        ),
        (&blocks, "<r><m/></r>", true),
        (&blocks, "<r><d/></r>", false),
    ];
    for (body, file, is_valid) in cases {
        assert_eq!(check(spec_of(&xsd(body)).unwrap().format(), file).is_valid(), is_valid, "{file}");
    }
}

#[test]
fn a_sample_meets_narrow_limits_or_gives_up() {
    let root = |base: &str, facets: &str| {
        format!(
            "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType></xs:element>"
        )
    };
    let unique = |ty: &str| {
        format!(
            "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='a' type='xs:{ty}' minOccurs='3' maxOccurs='3'/></xs:sequence></xs:complexType><xs:unique name='u'><xs:selector xpath='a'/><xs:field xpath='.'/></xs:unique></xs:element>"
        )
    };
    for body in [
        root("decimal", "<xs:minExclusive value='0'/><xs:maxInclusive value='0.005'/>"),
        root("float", "<xs:minInclusive value='INF'/>"),
        root("integer", &format!("<xs:minInclusive value='1{}'/>", "0".repeat(35))),
        "<xs:element name='r' type='xs:int' fixed='1'/>".into(),
        unique("dateTime"),
        unique("duration"),
    ] {
        let spec = spec_of(&xsd(&body)).unwrap();
        assert_clean(&check(spec.format(), spec.sample(1, 1, &options()).expect(&body).to_bytes().unwrap()));
    }
    refused(spec_of(&xsd(&root("int", "<xs:pattern value='x'/>"))).unwrap().sample(1, 1, &options()));
}

#[test]
fn names_of_any_length_are_written_at_any_depth() {
    for length in [1, 43, 44, 45, 46, 47, 200] {
        let (inner, leaf) = ("i".repeat(length), "v".repeat(length));
        let spec = spec_of(&xsd(&format!(
            r#"<xs:element name="r" type="T"/><xs:complexType name="T"><xs:sequence>
            <xs:element name="{leaf}" type="xs:string"/><xs:element name="{inner}" type="T" minOccurs="0"/>
            </xs:sequence></xs:complexType>"#
        )))
        .unwrap();
        let content = (1..=20).rev().fold(String::new(), |deeper, depth| {
            let indent = "  ".repeat(depth);
            let deeper =
                if deeper.is_empty() { deeper } else { format!("{indent}<{inner}>\n{deeper}{indent}</{inner}>\n") };
            format!("{indent}<{leaf}>a</{leaf}>\n{deeper}")
        });
        let file = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<r>\n{content}</r>\n");
        assert_eq!(String::from_utf8(build(spec.format(), &read(spec.format(), &file)).unwrap()).unwrap(), file);
    }
}
