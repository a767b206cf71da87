//! `kfm adopt`, and what an official XSD means for files of the guessed spec.

mod official;
mod seeded;
mod xsd;

use crate::support::*;

const BUILD: &str = "build bf-ansokan ansokan.json --now 2026-09-15";
const FILE: &str = "ABC.BF.ANSOKAN.V2.260915.xml";

/// A desk with our XSD as `official.xsd`, with a namespace and these edits.
fn desk_with(edits: &[(&str, &str)]) -> Desk {
    let ours = std::fs::read_to_string(root().join("specs/bf-ansokan/1.3/schema.xsd")).unwrap();
    let mut text = swap(&ours, "<xs:schema ", "<xs:schema xmlns=\"urn:example:2\" targetNamespace=\"urn:example:2\" ");
    for (old, new) in edits {
        text = swap(&text, old, new);
    }
    let desk = Desk::new();
    desk.write("official.xsd", text);
    desk.write("ansokan.json", example("ansokan.json"));
    desk
}

fn adopt(desk: &Desk) -> Run {
    desk.kfm("adopt bf-ansokan official.xsd --edition 1.4 --out specs")
}

fn manifest(desk: &Desk) -> String {
    String::from_utf8(desk.read("specs/bf-ansokan/1.4/spec.toml")).unwrap()
}

#[test]
fn other_spellings_need_no_edit() {
    let desk = desk_with(&[("name=\"Postort\"", "name=\"PostOrt\""), ("\"FastArligRanta\"", "\"FAST_ÅRLIG_RÄNTA\"")]);
    adopt(&desk)
        .exits(0)
        .says(&native("breaks files: specs/bf-ansokan/1.4/official.xsd:"))
        .says(&native("specs/bf-ansokan/1.4: ready"));
    assert_eq!(desk.names("specs/bf-ansokan/1.4"), ["official.xsd", "rules.txt", "spec.toml"]);
    assert_eq!(desk.read("specs/bf-ansokan/1.4/official.xsd"), desk.read("official.xsd"));
    assert_has(
        manifest(&desk),
        "[names]\n\"PostOrt\" = \"Postort\"\n\n[values]\n\"FAST_ÅRLIG_RÄNTA\" = \"FastArligRanta\"\n",
    );
    assert_has(manifest(&desk), "# The headings are usual Swedish ones");
    assert!(!manifest(&desk).contains("transcribed"));
    desk.kfm("lint specs/bf-ansokan/1.4 --strict").exits(0);
    desk.kfm(&format!("{BUILD} --specs specs --strict")).exits(0);
    assert_has(String::from_utf8(desk.read(FILE)).unwrap(), "<PostOrt");
}

#[test]
fn a_guess_is_commented_out_and_told_once_with_its_line() {
    let desk = desk_with(&[
        ("name=\"InkassokravKostnad\"", "name=\"Inkassokostnad\""),
        ("\"FastArligRanta\"", "\"FastRanta\""),
    ]);
    let told = desk.kfm("adopt bf-ansokan official.xsd --edition 1.4 --out specs --output json").exits(1).json();
    let text = manifest(&desk);
    let points = told["to_decide"].as_array().unwrap().iter();
    let lines: Vec<&str> =
        points.map(|point| text.lines().nth(point["line"].as_u64().unwrap() as usize - 1).unwrap()).collect();
    assert_eq!(lines, ["# \"Inkassokostnad\" = \"InkassokravKostnad\"", "# \"FastRanta\" = \"FastArligRanta\""]);
    desk.kfm(&format!("{BUILD} --specs specs")).exits(2);
    // The folder that does not load is no hindrance to another try.
    desk.kfm("adopt bf-ansokan official.xsd --edition 1.4 --specs specs --force").exits(1).says("2 to decide");
    desk.write("specs/bf-ansokan/1.4/spec.toml", text.replace("\n# \"", "\n\""));
    desk.kfm(&format!("{BUILD} --specs specs --strict")).exits(0);
}

#[test]
fn what_the_rules_and_the_totals_have_lost_is_left_to_decide() {
    let inkasso = "<xs:element name=\"ListaInkasso\"";
    let delkrav =
        format!("<xs:element name=\"Skadestand\" type=\"ForseningsersattningTYPE\" minOccurs=\"0\"/>{inkasso}");
    adopt(&desk_with(&[(inkasso, &delkrav)])).exits(1).says("the amount Skadestand/Belopp is in no total");
    let renamed = ("name=\"Careof\" type=\"Text36TYPE\"", "name=\"Hos\" type=\"xs:string\"");
    adopt(&desk_with(&[renamed])).exits(1).says("Hos is new where Careof is gone");
    let retyped = ("name=\"Forfallodag\" type=\"xs:date\"", "name=\"Forfallodag\" type=\"xs:string\"");
    adopt(&desk_with(&[retyped])).exits(1).says(&native("to decide: specs/bf-ansokan/1.4/rules.txt:"));
}

#[test]
fn nothing_is_replaced_without_force_or_written_for_a_broken_xsd() {
    let desk = desk_with(&[]);
    desk.write("specs/bf-ansokan/1.4/rules.txt", "mine");
    adopt(&desk).exits(2).says("--force");
    assert_eq!(desk.names("specs/bf-ansokan/1.4"), ["rules.txt"]);
    desk.kfm("adopt bf-ansokan official.xsd --edition 1.4 --out specs --force").exits(0);
    desk.kfm("adopt nedsattning official.xsd --out specs").exits(2).says("has no XSD");
    desk.kfm("adopt bf-ansokan official.xsd --edition ../x --out specs").exits(2);
    let broken = desk_with(&[("type=\"Text36TYPE\"", "type=\"Okand\"")]);
    adopt(&broken).exits(2).says("kfm: official.xsd:");
    assert!(!broken.path("specs").exists());
}

#[test]
fn an_address_stands_for_the_file_beside_the_xsd_and_a_later_utgava_keeps_the_names() {
    let include = "<xs:include schemaLocation=\"https://example.invalid/xsd/mer.xsd\"/><xs:element name=\"Ingivarfil";
    let desk = desk_with(&[
        ("<xs:element name=\"Ingivarfil", include),
        ("name=\"Namn1\" type=\"Text36TYPE\"", "name=\"Namn\" type=\"Mer\""),
    ]);
    desk.write("mer.xsd", xsd("<xs:simpleType name=\"Mer\"><xs:restriction base=\"xs:string\"/></xs:simpleType>"));
    adopt(&desk).exits(1).says("1 to decide");
    desk.write("specs/bf-ansokan/1.4/spec.toml", manifest(&desk).replace("\n# \"", "\n\""));
    desk.kfm("adopt bf-ansokan official.xsd --edition 1.5 --specs specs").exits(0).says("ready; 0 changes break files");
    desk.kfm(&format!("{BUILD} --specs specs --strict")).exits(0);
}

#[test]
fn a_file_that_only_a_guessed_or_an_earlier_spec_accepts_is_not_plainly_valid() {
    let desk = desk_with(&[]);
    desk.kfm(&format!("{BUILD} --out guessed")).exits(0);
    adopt(&desk).exits(0);
    desk.kfm(&format!("{BUILD} --out first --specs specs")).exits(0);
    let check = |command: &str, folder: &str, flags: &str| {
        desk.kfm(&format!("{command} {folder}/{FILE} --now 2026-09-15 --specs specs --strict {flags}"))
    };
    check("validate", "first", "").exits(0);
    for (command, flags) in [("validate", ""), ("show", ""), ("validate", "--format bf-ansokan@1.2")] {
        check(command, "guessed", flags).exits(1).says("whose schema is a guess");
    }
    check("validate", "guessed", "--allow superseded-spec").exits(0);
    desk.kfm("build bf-ansokan@1.3 ansokan.json --specs specs --strict").exits(1).says("superseded-spec");
    desk.replace("official.xsd", "urn:example:2", "urn:example:3");
    desk.kfm("adopt bf-ansokan official.xsd --edition 1.5 --specs specs").exits(0);
    // The guessed specs take any namespace, but that does not hide the official one that the file follows.
    check("validate", "first", "").exits(1).says("judged by bf-ansokan@1.4, which is not the latest");
    check("validate", "first", "--format bf-ansokan@1.4").exits(0);
}

#[test]
fn a_field_that_a_rule_gains_or_loses_by_its_name_is_left_to_decide() {
    let base = "<xs:element name=\"RantaBeraknasPaBelopp\"";
    let namesake = format!("<xs:element name=\"BilagaNummer\" type=\"xs:int\" minOccurs=\"0\"/>{base}");
    adopt(&desk_with(&[(base, &namesake)])).exits(1).says("BilagaNummer is new here, and the rule bilaga-sequence");
    let text = std::fs::read_to_string(root().join("specs/bf-ansokan/1.3/schema.xsd")).unwrap();
    let sokande = &text[text.find("<xs:complexType name=\"SokandeTYPE\"").unwrap()..];
    let sokande = &sokande[..sokande.find("</xs:complexType>").unwrap()];
    let number = &sokande[sokande.find("<xs:element name=\"PersonOrganisationsNummer\"").unwrap()..];
    let number = &number[..1 + number[1..].find("<xs:element").unwrap()];
    let as_attribute = swap(sokande, number, "") + "<xs:attribute name=\"OrgNr\" type=\"xs:string\"/>";
    adopt(&desk_with(&[(sokande, &as_attribute)])).exits(1).says("is new where PersonOrganisationsNummer is gone");
}
