//! A mistake in a spec is reported with file, line and mend.

use kfm_tests::edited_specs::copy;

use crate::support::*;

#[test]
fn what_is_not_supported_fails_by_name() {
    let cases = [
        (r#"<xs:redefine schemaLocation="a.xsd"><xs:complexType name="T"/></xs:redefine>"#, "a.xsd cannot be read"),
        (r#"<xs:complexType name="T"><xs:assert test="true()"/></xs:complexType>"#, "XSD 1.1"),
        (
            r#"<xs:import namespace="urn:b" schemaLocation="http://example.com/b.xsd"/><xs:element xmlns:b="urn:b" name="r" type="b:T"/>"#,
            "[imports]",
        ),
        (r#"<xs:element name="r" type="xs:strng"/>"#, "nearest are string"),
        (r#"<xs:element name="r" minOcurs="0"/>"#, "minOcurs"),
        (r#"<xs:simpleType name="T"><xs:restriction base="T"/></xs:simpleType>"#, "itself"),
        (
            r#"<xs:simpleType name="T"><xs:restriction base="xs:string"><xs:pattern value="(a"/></xs:restriction></xs:simpleType>"#,
            "without a )",
        ),
    ];
    for (body, words) in cases {
        let error = spec_of(&xsd(body)).unwrap_err();
        assert_eq!((error.diagnostics[0].file.as_str(), error.diagnostics[0].line), ("schema.xsd", 2), "{error}");
        assert_has(error, words);
    }
}

#[test]
fn mistakes_in_layouts_rules_and_manifests_have_their_line() {
    let cases = [
        ("layout.txt", "  39-53   KAPITAL", "  38-53   KAPITAL", "overlaps LOPNR-DELKRAV"),
        ("layout.txt", "  39-53   KAPITAL", "  40-53   KAPITAL", "belong to no field"),
        ("layout.txt", "amount(2) or unchanged", "amount(2) or zeros", "a zero amount is a value"),
        ("rules.txt", "LOPNR-DELKRAV >= 1", "LOPNR-DELKRAW >= 1", "nearest are LOPNR-DELKRAV"),
        ("rules.txt", "LOPNR-DELKRAV >= 1", "LOPNR-DELKRAV >= UPPL-DAT", "is a date"),
        ("rules.txt", "check filler", "check filer", "nearest checks are filler"),
        ("spec.toml", "reference = ", "referense = ", "referense"),
        ("spec.toml", "\"BAND-DATUM\"", "\"BAND-DATE\"", "nearest are BAND-DATUM"),
    ];
    for (file, old, new, words) in cases {
        let desk = Desk::new();
        copy("nedsattning/3.4", &desk.path("spec"), &[(file, old, new)]);
        let line = String::from_utf8(desk.read(&format!("spec/{file}")))
            .unwrap()
            .lines()
            .position(|line| line.contains(new))
            .unwrap()
            + 1;
        let error = Spec::load(desk.path("spec")).unwrap_err();
        assert_has(&error, &format!("{file}:{line}: "));
        assert_has(&error, words);
    }
}
