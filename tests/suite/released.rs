//! What users stored with a release opens whole. Each folder in `tests/released` was written by that commit or version.

use std::fs;

use crate::office::Office;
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

/// With the cases of [`Office`], PLAIN has paid 1,000 in the accepted file 1, and EURO 100 there that SARA refused. RUNNING has paid
/// 500 in file 2, which is rejected.
fn office_of_0_1_1() -> Office {
    let office = Office { today: "10-05", ..Office::empty() };
    office.desk.write("ledger", fs::read(stored_by_0_1_1("payments.db")).unwrap());
    office
}

#[test]
fn reading_leaves_a_ledger_of_any_release_as_it_is() {
    for path in [stored("ledger.db"), stored_by_0_1_1("ledger.db"), stored_by_0_1_1("payments.db")] {
        let (office, old) = (office_of_0_1_1(), fs::read(&path).unwrap());
        office.desk.write("ledger", &old);
        office.desk.write("ABC.NEDS", fixture(NEDS));
        let commands = ["validate ABC.NEDS", "show ABC.NEDS", "ledger status", "ledger todo", "ledger show PLAIN"];
        for command in
            commands.into_iter().chain(["ledger prune --before 2026-10-05 --dry-run", "ledger forget PLAIN --dry-run"])
        {
            assert!(office.kfm(command).code < 2 && office.desk.read("ledger") == old, "{command}");
        }
        let read = [office.kfm("ledger status --output json").out, office.kfm("ledger show 2026-1001").out];
        office.kfm("ledger prune --before 2020-01-01").exits(0);
        assert!(office.desk.read("ledger") != old);
        assert_eq!([office.kfm("ledger status --output json").out, office.kfm("ledger show 2026-1001").out], read);
    }
}

#[test]
fn a_row_that_a_ledger_of_schema_2_has_seen_counts_once() {
    let office = office_of_0_1_1();
    assert_eq!(office.todo(), ["payment-not-applied EURO 1 100.00", "not-filed RUNNING 2 500.00"]);
    office.kfm("ledger prune --before 2026-10-01").exits(0).says("1 case is removed");
    office.pay("PLAIN;2026-09-30;1000", "--dry-run").says("is now subtracted again");
    office.pay("EURO;2026-10-04;200", "--dry-run").says("has not reached Kronofogden").says("→ 4700.00");
    office.pay("EURO;2026-09-30;100\nRUNNING;2026-10-01;500", "--strict --allow interest-left-behind").exits(0);
    assert_eq!((office.filed(), office.todo().len()), (vec!["EURO 1 4900.00".into(), "RUNNING 1 19500.00".into()], 0));
    office.pay("EURO;2026-09-30;100", "--dry-run").says("is now subtracted again");
}

#[test]
fn the_currency_of_an_old_case_is_unknown_until_its_application_is_added_again() {
    let office = office_of_0_1_1();
    assert_eq!(office.case("EURO")["current"][0]["currency"], Value::Null);
    office.pay_by_id("a;EURO;2026-10-04;1;EUR", "--dry-run").exits(0).says("the currency of the claim is not known");
    office.desk.write("sent", fs::read(stored_by_0_1_1("payments.xml")).unwrap());
    office.kfm("ledger add sent").exits(0).says("unchanged");
    let case = office.case("EURO");
    assert_eq!((&case["current"][0]["currency"], &case["files"][1]), (&json!("EUR"), &Value::Null));
}

/// Of 10,000, SARA refused the reduction for 1,000, and 0.1.1 then filed 9,800 for a payment of 200.
#[test]
fn a_payment_that_0_1_1_forgot_is_found_again() {
    let office = office_of_0_1_1();
    office.desk.write("ledger", fs::read(stored_by_0_1_1("forgotten.db")).unwrap());
    assert_eq!(office.todo(), ["payment-not-applied PLAIN 1 1000.00"]);
    office.pay("PLAIN;2026-10-04;300", "--dry-run").says("has not reached Kronofogden").says("→ 8500.00");
    office.pay("PLAIN;2026-09-30;1000", "--strict").exits(0);
    assert_eq!((office.filed(), office.todo().len()), (vec!["PLAIN 1 8800.00".into()], 0));
}
