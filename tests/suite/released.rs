//! What users stored with a release opens whole. Each folder in `tests/released` was written by that commit or version.

use std::fs;

use crate::support::*;

fn stored(name: &str) -> std::path::PathBuf {
    root().join("tests/released/1498514").join(name)
}

fn stored_by_0_1_1(name: &str) -> std::path::PathBuf {
    root().join("tests/released/0.1.1").join(name)
}

/// Whether `new` has every key and value of `old`.
fn has_all(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(members) => members.iter().all(|(key, inner)| has_all(&new[key], inner)),
        Value::Array(items) => new
            .as_array()
            .is_some_and(|own| own.len() == items.len() && own.iter().zip(items).all(|(new, old)| has_all(new, old))),
        _ => new == old,
    }
}

#[test]
fn a_ledger_keeps_its_files_cases_guids_reductions_and_receipts() {
    let desk = Desk::new();
    desk.write("ledger", fs::read(stored("ledger.db")).unwrap());
    let kfm = |arguments: &str| desk.kfm(&format!("{arguments} --ledger ledger --now 2026-10-05"));
    let old: Value = serde_json::from_slice(&fs::read(stored("status.json")).unwrap()).unwrap();
    assert!(has_all(&kfm("ledger status --output json").exits(0).json(), &old));

    desk.write("again", swap(&fixture_text(BF), "<Fillopnummer>175", "<Fillopnummer>176"));
    kfm("validate again").exits(1).says("was used in the file with löpnummer 175").says("already in the file");
    let reductions = rusqlite::Connection::open(desk.path("ledger")).unwrap().query_row(
        "SELECT count(*) FROM reductions",
        [],
        |row| row.get::<_, i64>(0),
    );
    assert_eq!(reductions, Ok(3));
    desk.write("rejection", text_receipt("2", 31, "Valideringsfel (kod=M303): fel"));
    kfm("receipt rejection").says("has this receipt already");
    kfm("ledger undo rejection").exits(0);
    kfm("ledger status").says("32 of 2026-10-03, 1 handling: waiting");
}

#[test]
fn json_builds_the_file_that_it_was_read_from() {
    for format in FILER_FORMATS {
        let name =
            fixture_path(format).file_name().unwrap().to_str().unwrap().trim_end_matches(".xml").to_owned() + ".json";
        let old: Value = serde_json::from_slice(&fs::read(stored(&name)).unwrap()).unwrap();
        assert_eq!(read(format, fixture(format)), old);
        assert_eq!(read(format, build(format, &old).unwrap()), old);
    }
}

#[test]
fn spec_folders_load_and_judge() {
    for (folder, format) in [("specs/bf-ansokan/1.3", BF), ("specs/nedsattning/3.4", NEDS)] {
        let spec = Spec::load(stored(folder)).unwrap();
        assert_clean(&check(spec.format(), fixture(format)));
        assert_clean(&check(spec.format(), spec.sample(2, 0, &options()).unwrap().to_bytes().unwrap()));
    }
}

#[test]
fn a_ledger_of_schema_2_keeps_its_balances_and_fingerprints() {
    let desk = Desk::new();
    desk.write("ledger", fs::read(stored_by_0_1_1("ledger.db")).unwrap());
    let kfm = |arguments: &str| desk.kfm(&format!("{arguments} --ledger ledger --now 2026-10-05"));
    for (command, answer) in [("ledger status", "status.json"), ("ledger show 2026-1001", "case.json")] {
        let old: Value = serde_json::from_slice(&fs::read(stored_by_0_1_1(answer)).unwrap()).unwrap();
        assert!(has_all(&kfm(&format!("{command} --output json")).exits(0).json(), &old), "{command}");
    }
    desk.write("again", swap(&fixture_text(FORDRAN), "<Lopnummer>42", "<Lopnummer>43"));
    kfm("validate again").says("already in the file with löpnummer 42");
}

#[test]
fn spec_folders_with_groups_and_roles_load_and_judge() {
    for folder in ["bf-ansokan", "bgmax", "total-in"] {
        let spec = Spec::load(stored_by_0_1_1("specs").join(folder)).unwrap();
        assert_clean(&check(spec.format(), spec.sample(2, 0, &options()).unwrap().to_bytes().unwrap()));
    }
}

#[test]
fn a_column_map_gives_the_same_claims() {
    let desk = Desk::new();
    for name in ["export.csv", "columns.toml", "defaults.json"] {
        desk.write(name, fs::read(stored_by_0_1_1(name)).unwrap());
    }
    let input = "bf-ansokan@1.3 export.csv --columns columns.toml --defaults defaults.json";
    desk.kfm(&format!("build {input} --filer ABC --number 175 --now 2026-09-15 --out out")).exits(0);
    // 24,836.46 in the rows, and for each of the two cases 180 for the inkassokrav and 680 in costs.
    assert_eq!(read(BF, desk.read("out/ABC.BF.ANSOKAN.V2.260915.xml"))["Filinformation"]["SummaBelopp"], "26556.46");
}
