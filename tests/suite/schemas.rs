//! One small compiled schema for each feature of XSD, with its cases beside it.

use kfm_filing::{Document, Nillable};
use kfm_tests::{COMPILED, Compiled};

use crate::support::*;

/// Each test schema, with its instances and whether they are valid.
pub fn cases() -> Vec<(&'static Compiled, Vec<(bool, String)>)> {
    let with_cases = COMPILED.iter().filter_map(|compiled| {
        let text = std::fs::read_to_string(root().join("tests/schemas").join(compiled.name).join("cases.txt")).ok()?;
        Some((
            compiled,
            text.lines()
                .map(|line| line.split_once(' ').unwrap())
                .map(|(verdict, xml)| (verdict == "valid", xml.into()))
                .collect(),
        ))
    });
    with_cases.collect()
}

#[test]
fn every_case_gets_its_verdict_and_valid_ones_survive_the_generated_types() {
    assert_eq!(cases().len(), std::fs::read_dir(root().join("tests/schemas")).unwrap().count());
    for (compiled, cases) in cases() {
        for (is_valid, xml) in cases {
            let report = check(compiled.format, &xml);
            assert_eq!(report.is_valid(), is_valid, "{}: {xml} {:?}", compiled.name, report.findings);
            if is_valid {
                let values = read(compiled.format, &xml);
                assert_eq!(read(compiled.format, build(compiled.format, &values).unwrap()), values, "{xml}");
                let again = (compiled.round_trip)(xml.as_bytes()).unwrap_or_else(|error| panic!("{xml}: {error}"));
                // A typed number cannot be empty, so it holds its default.
                assert_eq!(
                    read(compiled.format, again).to_string(),
                    values.to_string().replace(if compiled.name == "presets" { "\"a\":\"\"" } else { "\0" }, "\"a\":7")
                );
            }
        }
    }
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_agrees_with_the_cases_and_accepts_what_is_written() {
    let desk = Desk::new();
    // xmllint has no manifest to map the import by.
    for (compiled, cases) in cases().into_iter().filter(|(compiled, _)| compiled.name != "mapped-import") {
        let written = cases
            .iter()
            .filter(|(is_valid, _)| *is_valid)
            .map(|(_, xml)| (true, String::from_utf8((compiled.round_trip)(xml.as_bytes()).unwrap()).unwrap()));
        for (is_valid, xml) in written.chain(cases.clone()) {
            let schema = root().join("tests/schemas").join(compiled.name).join("schema.xsd");
            // xmllint lets a fixed value have child elements (cvc-elt 5.2.2.1), and compares a fixed QName by its prefix.
            let is_misjudged = (compiled.name == "fixed-mixed" && xml.contains("<b/>")) || xml.contains("<fixed>ns1:");
            assert_eq!(xmllint(&schema, &[desk.write("a.xml", &xml)]), [is_valid != is_misjudged], "{xml}");
        }
    }
}

#[test]
fn clashing_names_stay_apart() {
    use kfm_tests::name_clashes::R;
    let file =
        R::read(r#"<r foo="a"><Foo>b</Foo><År><v0>1</v0></År><Är><v1>2</v1></Är><Ar><v2>3</v2></Ar></r>"#.as_bytes())
            .unwrap();
    assert_eq!(
        (file.foo.as_str(), file.foo_2.as_deref(), file.ar.v2, file.ar_2.v0, file.ar_3.v1),
        ("b", Some("a"), Some(3), Some(1), Some(2))
    );
}

#[test]
fn an_element_beside_a_choice_stays_a_field() {
    let file = kfm_tests::choices::R::read("<r><first>x</first><b>1</b><c/><m>y</m><n/></r>".as_bytes()).unwrap();
    assert_eq!(
        (file.first.as_str(), file.choice, file.m.as_deref()),
        ("x", kfm_tests::choices::RChoice::B(1), Some("y"))
    );
}

#[test]
fn absent_empty_and_nil_are_three_things() {
    let nil = r#"<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><a xsi:nil="true"/></r>"#;
    let values = ["<r/>", "<r><a/></r>", nil].map(|xml| kfm_tests::nil::R::read(xml.as_bytes()).unwrap().a);
    assert_eq!(values, [None, Some(Nillable::Value(String::new())), Some(Nillable::Nil)]);
}

#[test]
fn a_constraint_that_selects_nothing_is_a_warning() {
    let spec = Spec::load(root().join("tests/schemas/identity/schema.xsd")).unwrap();
    assert_eq!(spec.warnings().len(), 1);
    assert_has(&spec.warnings()[0], "Idle can select nothing");
}

#[test]
fn generated_code_is_the_same_on_every_run() {
    let code = || Spec::bundled("bf-ansokan", "1.3").unwrap().rust();
    assert_eq!(code(), code());
}

/// The columns of `line`, with a comment and the inside of each string left out.
fn width_of_code(line: &str) -> usize {
    let mut width = 0;
    let mut in_string = false;
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            '/' if !in_string && characters.as_str().starts_with('/') => break,
            '"' => {
                in_string = !in_string;
                width += 1;
            }
            '\\' if in_string => _ = characters.next(),
            _ => width += usize::from(!in_string),
        }
    }
    width
}

#[test]
fn no_line_of_generated_code_is_over_120_columns() {
    assert_eq!(width_of_code(r#"f("a\"//", b); // c"#), r#"f("", b); "#.len());
    let bundled = kfm_filing::all().iter().map(|format| Spec::bundled(format.id(), format.edition()));
    let of_tests = kfm_tests::COMPILED.iter().map(|compiled| Spec::load(compiled.spec));
    let mut too_long = Vec::new();
    for spec in bundled.chain(of_tests) {
        let code = spec.unwrap().rust();
        too_long.extend(code.lines().filter(|line| width_of_code(line) > 120).map(str::to_owned));
    }
    assert!(too_long.is_empty(), "{}", too_long.join("\n"));
}
