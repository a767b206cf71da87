//! Changes to layouts, rules, lists and manifests, and those between the bundled utgåvor.

use kfm_tests::edited_specs::copy;

use super::short_xsd::holding;
use super::summary;
use crate::support::*;

#[test]
fn changes_to_layouts_rules_and_manifests_are_found_in_both_directions() {
    let amort = "  55-58   AMORT          digits or unchanged     | The cost of an instalment plan that remains, in whole kronor.\n  59-100";
    let cases = [
        ("layout.txt", amort, "  55-59 AMORT digits or unchanged\n  60-100", "field-resized F", "field-resized F"),
        (
            "layout.txt",
            amort,
            "  55 GAP filler\n  56-59 AMORT digits or unchanged\n  60-100",
            "field-shifted F",
            "field-shifted F",
        ),
        ("layout.txt", "  59-100", "  59-60 NY digits or blank\n  61-100", "field-added", "field-removed FC"),
        (
            "layout.txt",
            "AMORT          digits or unchanged",
            "AMORT digits",
            "field-blank-tightened FC",
            "field-blank-loosened C",
        ),
        (
            "layout.txt",
            "SYSTEMKOD      = \"SARA\"",
            "SYSTEMKOD = \"SUPR\"",
            "field-type-changed F",
            "field-type-changed F",
        ),
        ("layout.txt", "PROGRAMKOD     =", "PROGRAM =", "field-renamed C", "field-renamed C"),
        (
            "layout.txt",
            "record Slutpost",
            "record Ny\n1-3 POSTTYP tag \"160\"\n4-6 OMB-KOD text\n7-36 OMB-REFNR text\n37-100 FILLER filler\nrecord Slutpost",
            "record-added",
            "record-removed FC",
        ),
        ("rules.txt", "LOPNR-DELKRAV >= 1", "LOPNR-DELKRAV >= 2", "rule-changed F?", "rule-changed F?"),
        ("rules.txt", "error    delkrav-from-1", "warning delkrav-from-1", "rule-changed", "rule-changed F?"),
        ("rules.txt", "delkrav-from-1", "first-delkrav", "rule-renamed", "rule-renamed"),
        ("rules.txt", "in Slutpost", "in Slutpost\nerror few M303 §1 ANT-NEDS < 9", "rule-added F?", "rule-removed"),
        ("spec.toml", "[\"ISO-8859-1\"]", "[\"ISO-8859-1\", \"UTF-8\"]", "encodings-loosened", "encodings-tightened F"),
        (
            "spec.toml",
            "[header]",
            "[limits]\nfile = { most = 1000 }\n[header]",
            "size-limit-tightened F",
            "size-limit-loosened",
        ),
        ("spec.toml", "NEDS.KVITTENS", "NEDS.SVAR", "file-name-changed", "file-name-changed"),
        ("spec.toml", "reference = \"OMB-REFNR\"", "reference = \"OMB-KOD\"", "manifest-changed", "manifest-changed"),
    ];
    let old = Spec::bundled("nedsattning", "3.4").unwrap();
    for (file, before, after, forward, back) in cases {
        let desk = Desk::new();
        copy("nedsattning/3.4", &desk.path("new"), &[(file, before, after)]);
        let new = Spec::load(desk.path("new")).unwrap();
        assert_eq!([summary(&old, &new), summary(&new, &old)], [forward, back], "{after}");
        for diff in [old.diff(&new), new.diff(&old)].iter().filter(|_| file == "layout.txt") {
            assert_eq!(diff.witness(&diff.changes()[0]).is_some(), diff.is_breaking(), "{after}");
        }
    }
}

#[test]
fn whole_records_lists_and_structures_may_change() {
    let spec = |layout: &str, codes: &str| {
        let files = [
            ("spec.toml", "layout = 'layout.txt'\nrules = 'rules.txt'"),
            ("layout.txt", layout),
            ("rules.txt", "in F\nerror r - §1 it is listed in codes"),
            ("codes.txt", codes),
        ];
        Spec::from_files(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap()
    };
    let layout = "width 2\nrecord A first\n1 T tag \"a\"\n2 F text\nrecord B\n1 T tag \"b\"\n2 F text";
    let cases = [
        (spec(&layout.replace("record B", "record C"), "x y"), "record-renamed C", "record-renamed C"),
        (spec(&layout.replace(" first", ""), "x y"), "record-moved FC", "record-moved FC"),
        (
            spec(&layout.replace("width 2", "width 3").replace("F text", "F text\n3 X filler"), "x y"),
            "record-width-changed F",
            "record-width-changed F",
        ),
        (spec(layout, "x"), "codes-removed F", "codes-added"),
        (spec_of(&holding("")).unwrap(), "structure-replaced FC", "structure-replaced FC"),
    ];
    for (new, forward, back) in cases {
        assert_eq!([summary(&spec(layout, "x y"), &new), summary(&new, &spec(layout, "x y"))], [forward, back]);
    }
}

#[test]
fn the_bundled_utgavor_differ_as_their_documents_say() {
    let desk = Desk::new();
    let changes = |arguments: &str, code| {
        let changes = desk.kfm(&format!("diff {arguments} --output json")).exits(code).json()["changes"].take();
        let short = |change: &Value| {
            format!(
                "{} {} {} {}",
                change["path"].as_str().unwrap().rsplit('/').next().unwrap(),
                change["old"],
                change["new"],
                change["breaks_files"]
            )
            .replace('"', "")
        };
        changes.as_array().unwrap().iter().map(short).collect::<Vec<_>>()
    };
    assert_eq!(
        changes("bf-ansokan@1.2 bf-ansokan@1.3 --witness proofs", 1),
        ["OmbudNamn 100 72 true", "Handlaggare 100 36 true"]
    );
    assert_eq!(desk.names("proofs").len(), 2);
    assert_eq!(changes("bf-ansokan@1.3 bf-ansokan@1.2", 0), ["OmbudNamn 72 100 false", "Handlaggare 36 100 false"]);
    let receipt = changes("kvittens@1.0 kvittens@2.0", 1);
    let listed = [
        "TypAvFil null TypAvFil",
        "Kvittensversion null",
        "Beskrivning null Beskrivning false",
        "Produkttyp Produkttyp null",
        "TidpunktFil TidpunktIFil",
        "TidpunktInkommenKFM TidpunktInkommen ",
        "TidpunktBehandling TidpunktBehandlad",
    ];
    listed.iter().for_each(|change| assert_has(receipt.join("\n"), change));
    kfm_filing::all()
        .iter()
        .for_each(|format| assert_eq!(changes(&format!("{format} {format}"), 0), [] as [String; 0]));
    desk.kfm("diff bf-ansokan@1.2 bf-ansokan --output markdown")
        .exits(1)
        .says("| breaks files | `max-length-tightened` |");
}
