//! A new utgåva with no compiler: `--specs`, `diff --against` and `convert`.

use crate::support::*;

const SCHEMA: &str = "specs/bf-ansokan/1.4/schema.xsd";
const LAYOUT: &str = "specs/nedsattning/3.5/layout.txt";
const SENT: &str = "sent/ABC.BF.ANSOKAN.V2.261001.xml";
const DIFF: &str = "diff bf-ansokan@1.3 bf-ansokan@1.4 --specs specs";
const LONG_NAME: &str = "Provsson-Exempelgren, Karl Örjan";
const SHORT_NAMES: (&str, &str) = (r#"name="Namn1" type="Text36TYPE""#, r#"name="Namn1" type="Text25TYPE""#);

fn edit(desk: &Desk, name: &str, (old, new): (&str, &str)) {
    desk.write(name, swap(&String::from_utf8(desk.read(name)).unwrap(), old, new));
}

fn kfm(desk: &Desk, arguments: &str) -> Run {
    desk.kfm(&format!("{arguments} --now {NOW}"))
}

/// Three applications, of which the second has a long name, and a 1.4 that is still the same as 1.3.
fn applications_and_a_copy() -> Desk {
    let (desk, mut input) = (Desk::new(), applications(3));
    input["ListaAnsokan"][1]["ListaSvarande"][0]["Namn1"] = LONG_NAME.into();
    desk.write("cases.json", input.to_string());
    desk.write(SENT, build(BF, &input).unwrap());
    desk.kfm("export bf-ansokan --as spec --out specs/bf-ansokan/1.4").exits(0);
    desk
}

fn reductions_and_a_copy() -> Desk {
    let desk = Desk::new();
    desk.write("sent/ABC.NEDS", fixture(NEDS));
    desk.kfm("export nedsattning --as spec --out specs/nedsattning/3.5").exits(0);
    desk
}

fn convert(desk: &Desk, flags: &str) -> Run {
    kfm(desk, &format!("convert {SENT} --to bf-ansokan@1.4 --specs specs --out new {flags}"))
}

fn converted(desk: &Desk) -> Value {
    serde_json::from_str(&kfm(desk, &format!("read new/{} --specs specs", desk.names("new")[0])).exits(0).out).unwrap()
}

fn affected(diff: &Value, kind: &str) -> Value {
    let changes = diff["changes"].as_array().unwrap();
    changes.iter().find(|change| change["kind"] == kind).unwrap_or_else(|| panic!("{diff:#}"))["affected"].clone()
}

#[test]
fn a_change_names_the_cases_that_it_affects_and_a_rename_affects_none() {
    let desk = applications_and_a_copy();
    edit(&desk, SCHEMA, SHORT_NAMES);
    edit(&desk, SCHEMA, (r#"name="OmbudNamn""#, r#"name="OmbudetsNamn""#));
    desk.append("specs/bf-ansokan/1.4/spec.toml", "[names]\nOmbudetsNamn = \"OmbudNamn\"\n");
    for file in [SENT, "cases.json"] {
        let diff = kfm(&desk, &format!("{DIFF} --against {file} --output json")).exits(1).json();
        assert_eq!(affected(&diff, "max-length-tightened"), json!([{"file": file, "handling": 2, "reference": "R2"}]));
        assert_eq!(affected(&diff, "element-renamed"), json!([]));
        assert_eq!(diff["against"], json!({"handlingar": 3, "refused": 1, "not_tried": 0}));
    }
}

#[test]
fn a_new_rule_is_tried_on_a_table() {
    let desk = reductions_and_a_copy();
    desk.write("cases.csv", example("nedsattning.csv"));
    desk.write("header.json", r#"{"Startpost": {"OMBUDSKOD": "ABC", "BAND-LOPNR": 1}}"#);
    desk.append(
        "specs/nedsattning/3.5/rules.txt",
        "\nin Kapitalpost\n  error at-least-one M304 §1 KAPITAL >= 1\n    mend: Withdraw it.\n",
    );
    let diff = kfm(
        &desk,
        "diff nedsattning@3.4 nedsattning@3.5 --specs specs --against cases.csv --defaults header.json --output json",
    );
    assert_eq!(
        affected(&diff.exits(1).json(), "rule-added"),
        json!([{"file": "cases.csv", "handling": 3, "reference": "2026-1002"}])
    );
}

#[test]
fn a_case_that_no_longer_fits_stops_the_conversion_or_is_held_back_in_its_old_form() {
    let desk = applications_and_a_copy();
    edit(&desk, SCHEMA, SHORT_NAMES);
    convert(&desk, "").exits(1).says("R2").says("25");
    assert!(desk.names("new").is_empty());
    convert(&desk, "--hold-back held.xml").exits(1);
    let (old, new, held) = (read(BF, desk.read(SENT)), converted(&desk), read(BF, desk.read("held.xml")));
    assert_eq!(new["ListaAnsokan"], json!([old["ListaAnsokan"][0], old["ListaAnsokan"][2]]));
    assert_eq!(held["ListaAnsokan"], json!([old["ListaAnsokan"][1]]));
}

#[test]
fn a_value_with_no_place_is_an_error_until_it_is_allowed() {
    let desk = applications_and_a_copy();
    let nickname = r#"<xs:element name="Smeknamn" type="xs:string" minOccurs="0"/><xs:element name="Namn1""#;
    edit(&desk, SCHEMA, (r#"<xs:element name="Namn1""#, nickname));
    let sent = String::from_utf8(desk.read(SENT)).unwrap();
    desk.write("in/1.4.xml", swap(&sent, "<Namn1>Prov", "<Smeknamn>Kalle</Smeknamn><Namn1>Prov"));
    let back = "convert in/1.4.xml --to bf-ansokan@1.3 --specs specs --out new";
    kfm(&desk, back).exits(1).says("lost-value").says("Smeknamn").says("R2");
    assert!(desk.names("new").is_empty());
    kfm(&desk, &format!("{back} --allow lost-value")).exits(0);
    assert_eq!(converted(&desk), read(BF, sent));
}

#[test]
fn defaults_fill_in_a_new_mandatory_field_of_a_file_and_of_json() {
    let desk = applications_and_a_copy();
    let language = r#"<xs:element name="Sprak" type="xs:string"/><xs:element name="Namn1""#;
    edit(&desk, SCHEMA, (r#"<xs:element name="Namn1""#, language));
    convert(&desk, "").exits(1).says("Sprak");
    desk.write("defaults.csv", "Svarande/Sprak\nsv\n");
    convert(&desk, "--defaults defaults.csv").exits(0);
    let new = converted(&desk);
    assert!(new["ListaAnsokan"].as_array().unwrap().iter().all(|case| case["ListaSvarande"][0]["Sprak"] == "sv"));
    kfm(&desk, "build bf-ansokan cases.json --specs specs --defaults defaults.csv --out built").exits(0);
    let built = String::from_utf8(desk.read(&SENT.replace("sent", "built"))).unwrap();
    assert_eq!(built.matches("<Sprak>sv</Sprak>").count(), built.matches("<Svarande>").count());
}

#[test]
fn shifted_fields_are_carried_over_and_back() {
    let desk = reductions_and_a_copy();
    edit(&desk, LAYOUT, ("4-11   ANT-NEDS ", "4-12   ANT-NEDS "));
    edit(&desk, LAYOUT, ("12-21   ANT-POSTER", "13-22   ANT-POSTER"));
    edit(&desk, LAYOUT, ("22-100 ", "23-100 "));
    let diff = kfm(&desk, "diff nedsattning@3.4 nedsattning@3.5 --specs specs --against sent/ABC.NEDS --output json");
    assert_eq!(affected(&diff.json(), "field-shifted"), json!([]));
    kfm(&desk, "validate sent/ABC.NEDS --specs specs").exits(1).says("nedsattning@3.4");
    kfm(&desk, "convert sent/ABC.NEDS --to nedsattning@3.5 --specs specs --out new").exits(0);
    let (new, records) = (desk.read("new/ABC.NEDS"), fixture_text(NEDS).lines().count());
    assert_has(String::from_utf8_lossy(&new), &format!("\n190{:09}{records:010} ", records - 2));
    kfm(&desk, "convert new/ABC.NEDS --to nedsattning@3.4 --specs specs --out back").exits(0);
    assert_eq!(read(NEDS, desk.read("back/ABC.NEDS")), read(NEDS, fixture(NEDS)));
}

#[test]
fn the_library_converts() {
    let (desk, options) = (applications_and_a_copy(), options());
    edit(&desk, SCHEMA, (r#"name="Sokande""#, r#"name="Sokanden""#));
    desk.append("specs/bf-ansokan/1.4/spec.toml", "[names]\nSokanden = \"Sokande\"\n");
    let (old, new) =
        (Spec::bundled("bf-ansokan", "1.3").unwrap(), Spec::load(desk.path("specs/bf-ansokan/1.4")).unwrap());
    let diff = old.diff(&new);
    kfm_filing::Job::new(new.format(), desk.path("new"), options).convert(&diff, desk.read(SENT).as_slice()).unwrap();
    let expected = String::from_utf8(desk.read(SENT))
        .unwrap()
        .replace("<Sokande>", "<Sokanden>")
        .replace("</Sokande>", "</Sokanden>");
    assert_eq!(String::from_utf8(desk.read(&SENT.replace("sent", "new"))).unwrap(), expected);
}

#[test]
fn a_new_type_of_record_is_counted() {
    let desk = reductions_and_a_copy();
    let note = "record Notering\n 1-3 POSTTYP tag \"160\"\n 4-6 OMB-KOD text\n 7-36 OMB-REFNR text\n 37-100 TEXT text\n\nrecord Slutpost";
    edit(&desk, LAYOUT, ("record Slutpost", note));
    let mut input = read(NEDS, fixture(NEDS));
    let list = input.as_object_mut().unwrap().values_mut().find_map(Value::as_array_mut).unwrap();
    list.push(json!({"Notering": {"OMB-KOD": "ABC", "OMB-REFNR": "X1", "TEXT": "HEJ"}}));
    input.as_object_mut().unwrap().remove("Slutpost");
    desk.write("in.json", input.to_string());
    kfm(&desk, "build nedsattning in.json --specs specs --out new").exits(0);
    let records = fixture_text(NEDS).lines().count() + 1;
    assert_has(String::from_utf8_lossy(&desk.read("new/ABC.NEDS")), &format!("\n190{:08}{records:010} ", records - 2));
}

#[test]
fn formats_says_where_each_spec_comes_from_and_the_ledger_takes_a_loaded_one() {
    let desk = applications_and_a_copy();
    let listed = run(desk.command("formats").env("KFM_SPECS", "specs"), b"").exits(0).out;
    assert_has(listed.lines().find(|line| line.contains("1.4")).unwrap(), "specs");
    assert_has(listed.lines().find(|line| line.contains("1.3")).unwrap(), "built in");
    kfm(&desk, "build bf-ansokan cases.json --specs specs --ledger l.db --out new").exits(0);
    kfm(&desk, "ledger status --ledger l.db --specs specs").exits(0).says("bf-ansokan");
    kfm(&desk, &format!("validate {SENT} --specs specs")).exits(0).says("bf-ansokan@1.4");
}

#[test]
fn a_folder_that_does_not_load_is_an_error_with_its_line_and_nothing_is_written() {
    let desk = reductions_and_a_copy();
    desk.write("cases.json", application().to_string());
    edit(&desk, LAYOUT, ("18-25 ", "19-25 "));
    for command in ["build bf-ansokan cases.json", "convert sent/ABC.NEDS --to nedsattning@3.4"] {
        kfm(&desk, &format!("{command} --specs specs --out new --ledger l.db")).exits(2).says("layout.txt:8");
        assert_eq!(desk.names(""), ["cases.json", "sent", "specs"]);
    }
}

#[test]
fn a_file_that_two_layouts_read_differently_needs_its_utgava_named() {
    let desk = reductions_and_a_copy();
    kfm(&desk, "read sent/ABC.NEDS --specs specs").exits(0);
    desk.replace(LAYOUT, "amount(2)", "amount(3)");
    for command in ["read", "show", "ledger add --ledger ledger", "convert --to nedsattning@3.5 --out new"] {
        kfm(&desk, &format!("{command} sent/ABC.NEDS --specs specs")).exits(1).says("find different values");
    }
    kfm(&desk, "read sent/ABC.NEDS --specs specs --format nedsattning@3.4").exits(0);
}

#[test]
fn defaults_add_no_claim_to_a_finished_file() {
    let (desk, mut input) = (applications_and_a_copy(), applications(1));
    input["ListaAnsokan"][0]["Delkrav"]["ListaProcesskostnad"] = Value::Null;
    desk.write(SENT, build(BF, &input).unwrap());
    desk.write("ombud", example("ombud.json"));
    convert(&desk, "--defaults ombud").exits(0);
    assert_eq!(converted(&desk)["ListaAnsokan"][0]["Delkrav"], read(BF, desk.read(SENT))["ListaAnsokan"][0]["Delkrav"]);
}

#[test]
fn a_default_never_stands_in_for_unchanged() {
    let desk = reductions_and_a_copy();
    let layout = String::from_utf8(desk.read(LAYOUT)).unwrap();
    edit(&desk, LAYOUT, (layout.lines().find(|line| line.contains(" AMORT ")).unwrap(), "  55-58  AMORT  digits"));
    desk.write("zero", r#"{"AMORT": 0}"#);
    kfm(
        &desk,
        "convert sent/ABC.NEDS --from nedsattning@3.4 --to nedsattning@3.5 --specs specs --defaults zero --out new",
    )
    .exits(1)
    .says("AMORT cannot have a default");
}

#[test]
fn the_namespace_and_the_line_ends_stay() {
    let desk = applications_and_a_copy();
    edit(&desk, SCHEMA, SHORT_NAMES);
    kfm(&desk, "build bf-ansokan cases.json --namespace urn:own --crlf --out sent --force").exits(0);
    convert(&desk, "--hold-back held").exits(1);
    for name in ["held".into(), format!("new/{}", desk.names("new")[0])] {
        assert_has(String::from_utf8(desk.read(&name)).unwrap(), " xmlns=\"urn:own\">\r\n");
    }
}

#[test]
fn a_value_that_changes_its_type_is_exact_or_lost() {
    let desk = Desk::new();
    for (name, [code, sum]) in [("old.xsd", ["string", "decimal"]), ("new.xsd", ["long", "integer"])] {
        let fields = format!("<xs:element name='code' type='xs:{code}'/><xs:element name='sum' type='xs:{sum}'/>");
        desk.write(
            name,
            xsd(&format!(
                "<xs:element name='r'><xs:complexType><xs:sequence>{fields}</xs:sequence></xs:complexType></xs:element>"
            )),
        );
    }
    let convert = |code: &str, sum: &str| {
        desk.write("in", format!("<r><code>{code}</code><sum>{sum}</sum></r>"));
        desk.kfm("convert in --from old.xsd --to new.xsd --out out --force")
    };
    convert("070", "1").exits(1).says("code has no place");
    convert("70", "8000.50").exits(1);
    assert_has(String::from_utf8(desk.read(convert("70", "8000.00").exits(0).out.trim())).unwrap(), "<sum>8000</sum>");
}

#[test]
fn two_fields_that_change_names_follow_the_names_table() {
    let desk = applications_and_a_copy();
    for (old, new) in [("\"Namn1\"", "\"Other\""), ("\"Namn2\"", "\"Namn1\""), ("\"Other\"", "\"Namn2\"")] {
        desk.replace(SCHEMA, old, new);
    }
    let manifest = "specs/bf-ansokan/1.4/spec.toml";
    desk.write(manifest, [desk.read(manifest), b"[names]\nNamn1 = 'Namn2'\nNamn2 = 'Namn1'\n".into()].concat());
    convert(&desk, "").exits(0);
    assert_has(
        String::from_utf8(desk.read(&format!("new/{}", desk.names("new")[0]))).unwrap(),
        &format!("<Namn2>{LONG_NAME}"),
    );
}

#[test]
fn a_trial_takes_the_defaults_of_a_conversion_and_no_file_of_another_format() {
    let desk = reductions_and_a_copy();
    edit(&desk, LAYOUT, ("  30-100 ", "  30-39  KONTAKT  text\n  40-100 "));
    desk.write("contact", r#"{"KONTAKT": "EKONOMI"}"#);
    desk.write("other", fixture(BF));
    let against =
        |words: &str| kfm(&desk, &format!("diff nedsattning@3.4 nedsattning@3.5 --specs specs --against {words}"));
    against("sent/ABC.NEDS").says("4 of 4 handlingar would be refused");
    against("sent/ABC.NEDS --defaults contact").says("0 of 4 handlingar would be refused");
    kfm(&desk, "diff nedsattning nedsattning --against other").exits(1);
    desk.write("table", "OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nA;1;100\n");
    let piped = format!("diff nedsattning nedsattning --against table table --defaults - --now {NOW}");
    run(&mut desk.command(&piped), br#"{"OMB-KOD": "ABC"}"#).says("0 of 2 handlingar would be refused");
}

#[test]
fn a_copy_of_a_folder_is_not_the_latest() {
    let desk = reductions_and_a_copy();
    for name in ["3.5.bak", "3.5-copy2"] {
        desk.kfm(&format!("export nedsattning --as spec --out specs/nedsattning/{name}")).exits(0);
    }
    kfm(&desk, "validate sent/ABC.NEDS --specs specs").says("valid nedsattning@3.5,");
}
