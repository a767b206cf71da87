//! `kfm lint`: what XSD 1.0 forbids in a schema that loads all the same.

use crate::support::*;

fn restriction(base: &str, facets: &str) -> String {
    format!(r#"<xs:simpleType name="T"><xs:restriction base="{base}">{facets}</xs:restriction></xs:simpleType>"#)
}

fn derived(kind: &str, body: &str) -> String {
    let base = r#"<xs:complexType name="B"><xs:sequence><xs:element name="a" type="xs:int"/></xs:sequence><xs:attribute name="k" use="required"/></xs:complexType>"#;
    format!(
        r#"{base}<xs:complexType name="D"><xs:complexContent><xs:{kind} base="B">{body}</xs:{kind}></xs:complexContent></xs:complexType>"#
    )
}

fn content(particles: &str) -> String {
    format!(r#"<xs:complexType name="T"><xs:sequence>{particles}</xs:sequence></xs:complexType>"#)
}

#[test]
fn each_kind_of_fault_has_its_line_and_leaves_the_schema_usable() {
    let cases = [
  (restriction("xs:string", r#"<xs:minLength value="5"/><xs:maxLength value="4"/>"#), "must be at most xs:maxLength"),
  (restriction("xs:byte", r#"<xs:enumeration value="300"/>"#), "must be at most 127"),
  (restriction("xs:int", r#"<xs:fractionDigits value="2"/>"#), "the base does not allow"),
  (restriction("xs:string", r#"<xs:pattern value="a\/b"/>"#), "escapes /"),
  (r#"<xs:element name="a" id="x"/><xs:element name="b" id="x"/>"#.into(), "already used"),
  (r#"<xs:attribute name="a" use="required"/>"#.into(), "cannot have `use`"),
  (r#"<xs:complexType name="T"><xs:attribute name="a"/><xs:sequence/></xs:complexType>"#.into(), "sequence cannot stand here"),
  (r#"<xs:element name="h" type="xs:int"/><xs:element name="m" type="xs:string" substitutionGroup="h"/>"#.into(), "not derived"),
  (r#"<xs:group name="G"><xs:sequence><xs:element name="a" type="Gone"/></xs:sequence></xs:group>"#.into(), "there is no type Gone"),
  (derived("restriction", r#"<xs:sequence><xs:element name="a" type="xs:int" minOccurs="0"/></xs:sequence>"#), "a is 0..1 where the base has 1"),
  (derived("extension", r#"<xs:attribute name="k"/>"#), "declared twice"),
  (content(r#"<xs:element name="a" minOccurs="0"/><xs:any/>"#), "ambiguous"),
  (content(r#"<xs:group ref="G"/>"#) + r#"<xs:group name="G"><xs:all/></xs:group>"#, "cannot stand in another group"),
  (content(r#"<xs:element name="a" type="xs:int"/><xs:element name="a" type="xs:date"/>"#), "another type"),
  (r#"<xs:element name="r"><xs:key name="k"><xs:selector xpath="@a"/><xs:field xpath="."/></xs:key></xs:element>"#.into(), "subset of XPath"),
 ];
    for (body, words) in cases {
        let faults = spec_of(&xsd(&body)).unwrap().faults();
        assert_eq!((faults.len(), faults[0].line), (1, 2), "{faults:?}");
        assert_has(&faults[0], words);
    }
}

#[test]
fn an_exact_count_is_not_ambiguous() {
    assert_eq!(
        spec_of(&xsd(&content(r#"<xs:element name="a" minOccurs="2" maxOccurs="2"/><xs:element name="a"/>"#)))
            .unwrap()
            .faults(),
        []
    );
}

#[test]
fn the_bundled_specs_are_sound() {
    for format in kfm_filing::all() {
        Desk::new().kfm(&format!("lint {format} --strict")).exits(0).says("sound, 0 faults, 0 warnings");
    }
}

#[test]
fn the_command_tells_faults_from_warnings() {
    let desk = Desk::new();
    desk.write("slip.xsd", xsd(r#"<xs:element name="r" default="a" fixed="a"/>"#));
    desk.write("broken.xsd", xsd(r#"<xs:element name="r" type="Gone"/>"#));
    desk.write("lacking.xsd", xsd(r#"<xs:include schemaLocation="gone.xsd"/><xs:element name="r"/>"#));
    let json = desk.kfm("lint slip.xsd --output json").exits(1).json();
    assert_eq!(
        (&json["sound"], &json["faults"][0]["line"], &json["faults"][0]["mend"]),
        (&json!(false), &json!(2), &json!("Keep one of them."))
    );
    desk.kfm("generate slip.xsd --out code").exits(0).says("warning: slip.xsd:2: it has both");
    desk.kfm("lint broken.xsd").exits(1).says("error: broken.xsd:2: there is no type Gone");
    desk.kfm("lint lacking.xsd").exits(0).says("warning: lacking.xsd:2: gone.xsd cannot be read");
    desk.kfm("lint lacking.xsd --strict").exits(1);
    desk.kfm("lint nothing.xsd").exits(2);
}

#[test]
fn a_spec_that_has_lost_a_field_of_the_ledger_says_so() {
    let cases = [
        ("name=\"ValutaKod\"", "name=\"Valuta\"", "`currency` from Kapital/ValutaKod"),
        ("value=\"IngetRanteyrkande\"", "value=\"Ingen\"", "`no_interest` from Kapital/RanteTyp = IngetRanteyrkande"),
    ];
    for (old, new, words) in cases {
        let desk = Desk::new();
        let schema = std::fs::read_to_string(root().join("specs/bf-ansokan/1.3/schema.xsd")).unwrap();
        desk.write("bf-ansokan/1.4/schema.xsd", swap(&schema, old, new));
        desk.write("bf-ansokan/1.4/spec.toml", "schema = \"schema.xsd\"\n");
        let spec = Spec::load(desk.path("bf-ansokan/1.4")).unwrap();
        assert_eq!(spec.warnings().len(), 1, "{:?}", spec.warnings());
        assert_has(&spec.warnings()[0], words);
    }
}
