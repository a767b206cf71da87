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
