//! The diff as a gate: ids, accepted changes, revisions in git, and SARIF.

use serde_json::{Value, json};

use crate::support::*;

const NAME: &str = "max-length-tightened:Namn:20-to-10";

fn schema(length: u32, more: &str) -> String {
    xsd(&format!(
        r#"<xs:element name="A"><xs:complexType><xs:sequence>{more}
<xs:element name="Namn"><xs:simpleType><xs:restriction base="xs:string">
<xs:maxLength value="{length}"/></xs:restriction></xs:simpleType></xs:element>
</xs:sequence></xs:complexType></xs:element>"#
    ))
}

const OPTIONAL: &str = "\n\n<xs:element name=\"Ny\" type=\"xs:string\" minOccurs=\"0\"/>";

fn ids(new: &str) -> Vec<String> {
    let (old, new) = (spec_of(&schema(20, "")).unwrap(), spec_of(new).unwrap());
    old.diff(&new).changes().iter().map(|change| change.id.clone()).collect()
}

fn desk_of_two() -> Desk {
    let desk = Desk::new();
    desk.write("old.xsd", schema(20, ""));
    desk.write("nya specar/new.xsd", schema(10, OPTIONAL));
    desk
}

fn diff(desk: &Desk, flags: &str) -> Run {
    run(desk.command("diff old.xsd").arg(desk.path("nya specar/new.xsd")).args(flags.split_whitespace()), b"")
}

#[test]
fn an_id_stays_through_other_edits_and_not_through_more_of_the_same() {
    assert_eq!(ids(&schema(10, "")), [NAME]);
    assert_eq!(ids(&schema(10, OPTIONAL)), [NAME, "element-added:Ny"]);
    assert_eq!(ids(&schema(9, "")), ["max-length-tightened:Namn:20-to-9"]);
    assert_eq!(ids(&schema(20, &OPTIONAL.replace(" minOccurs=\"0\"", ""))), ["element-added:Ny:mandatory"]);
    let with_pattern = |pattern: &str| {
        ids(&schema(20, "").replace("<xs:maxLength", &format!("<xs:pattern value=\"{pattern}\"/><xs:maxLength")))
    };
    assert_ne!(with_pattern("[a-z #]*"), with_pattern("[a-y #]*"));
    assert!(!with_pattern("[a-z #]*")[0].contains([' ', '#']));
}

#[test]
fn an_accepted_change_is_shown_and_fails_nothing() {
    let desk = desk_of_two();
    diff(&desk, "").exits(1).says(&format!("id: {NAME}"));
    desk.write("known", format!("\u{feff}# Agreed.\r\n\r\n  {NAME}  # in the history\r\n"));
    for output in ["text", "markdown", "html"] {
        diff(&desk, &format!("--accept known --strict --output {output}"))
            .exits(0)
            .says("accepted: breaks files")
            .says("1 accepted");
    }
    let told = diff(&desk, "--accept known --only breaking --output json").exits(0).json();
    assert_eq!(
        (&told["breaking"], &told["changes"][0]["accepted"], &told["changes"][1]),
        (&json!(false), &json!(true), &Value::Null)
    );
    diff(&desk, "--only breaking").exits(1).says("2 changes, 1 breaking files, 0 breaking code, 1 left out");
    desk.write("known", format!("{NAME}\nelement-removed:Borta\n"));
    diff(&desk, "--accept known").exits(0).says("warning: known:2: no change has the id element-removed:Borta");
    diff(&desk, "--accept known --strict").exits(1);
    diff(&desk, "--accept none").exits(2);
}

#[test]
fn sarif_has_each_change_and_fault_at_its_line_from_the_working_folder() {
    let desk = desk_of_two();
    desk.write("known", "element-added:Ny");
    let log = diff(&desk, "--output sarif --accept known").exits(1).json();
    let results = &log["runs"][0]["results"];
    assert_eq!(
        (&log["version"], &results[0]["level"], &results[1]["level"]),
        (&json!("2.1.0"), &json!("error"), &json!("note"))
    );
    assert_eq!(results[1]["suppressions"], json!([{"kind": "external"}]));
    assert_eq!(
        results[1]["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "nya%20specar/new.xsd"}, "region": {"startLine": 4}})
    );
    desk.write("old.xsd", schema(20, "").replace("xs:string", "Okand"));
    let fault = desk.kfm("lint old.xsd --output sarif").exits(1).json()["runs"][0]["results"][0].take();
    assert_eq!(
        (&fault["ruleId"], &fault["locations"][0]["physicalLocation"]["region"]["startLine"]),
        (&json!("spec-fault"), &json!(3))
    );
    desk.kfm("formats --output sarif").exits(2);
}

#[test]
#[ignore = "needs git"]
fn either_side_may_be_a_revision() {
    let desk = Desk::new();
    desk.kfm("diff git:HEAD:a b").exits(2).says("git:HEAD:a: ");
    desk.kfm("export bf-ansokan --as spec --out specs/bf-ansokan/1.3").exits(0);
    desk.shell("git init -q && git add . && git -c user.name=Test -c user.email=test@example.invalid commit -qm First")
        .exits(0);
    desk.shell("sed -i 's/name=\"OmbudNamn\" type=\"Text72/name=\"OmbudNamn\" type=\"Text36/' specs/*/*/schema.xsd")
        .exits(0);
    let (folder, id) = ("specs/bf-ansokan/1.3", "ListaAnsokan/Ansokan/Ombud/OmbudNamn");
    desk.kfm(&format!("diff git:HEAD:{folder} {folder}"))
        .exits(1)
        .says(&format!("{id}:72-to-36"))
        .says("bf-ansokan@1.3 to bf-ansokan@1.3: 1 change");
    desk.kfm(&format!("diff {folder}/schema.xsd git:HEAD:{folder}/schema.xsd"))
        .exits(0)
        .says(&format!("{id}:36-to-72"));
    for path in ["bf-ansokan/1.3", folder, "./bf-ansokan/1.3/"] {
        desk.shell(&format!("cd specs && kfm diff git:HEAD:{path} bf-ansokan/1.3")).exits(1).says(": 1 change");
    }
    desk.kfm(&format!("lint git:HEAD:{folder} --strict")).exits(0);
    desk.kfm(&format!("diff git:HEAD~1:{folder} {folder}")).exits(2).says("has no revision HEAD~1");
    desk.kfm(&format!("diff git:--output=x:{folder} {folder}")).exits(2).says("has no revision");
    desk.kfm(&format!("diff git:HEAD:other {folder}")).exits(2).says("HEAD has no spec folder or XSD at other");
}

fn ids_between(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (spec_of(old).unwrap(), spec_of(new).unwrap());
    old.diff(&new).changes().iter().map(|change| change.id.clone()).collect()
}

#[test]
fn a_shared_type_has_another_id_than_one_use_of_it() {
    let with = |shared: u32, of_first: &str| {
        let text = |name: &str, most: u32| {
            format!(
                r#"<xs:simpleType name="{name}"><xs:restriction base="xs:string"><xs:maxLength value="{most}"/></xs:restriction></xs:simpleType>"#
            )
        };
        xsd(&format!(
            r#"<xs:element name="A"><xs:complexType><xs:sequence><xs:element name="B" type="{of_first}"/>
<xs:element name="C" type="Text"/></xs:sequence></xs:complexType></xs:element>{}{}"#,
            text("Text", shared),
            text("Short", 10)
        ))
    };
    assert_eq!(ids_between(&with(20, "Text"), &with(20, "Short")), ["max-length-tightened:B:20-to-10"]);
    assert_eq!(ids_between(&with(20, "Text"), &with(10, "Text")), ["max-length-tightened:Text:20-to-10"]);
}

#[test]
fn a_second_swap_gives_another_id() {
    let in_order = |names: &str| {
        let elements =
            String::from_iter(names.chars().map(|name| format!(r#"<xs:element name="{name}" type="xs:string"/>"#)));
        xsd(&format!(
            r#"<xs:element name="R"><xs:complexType><xs:sequence>{elements}</xs:sequence></xs:complexType></xs:element>"#
        ))
    };
    assert_eq!(ids_between(&in_order("ABCD"), &in_order("BACD")), ["elements-reordered:R:A,B-to-B,A"]);
    assert_eq!(ids_between(&in_order("ABCD"), &in_order("BADC")), ["elements-reordered:R:A,B,C,D-to-B,A,D,C"]);
}
