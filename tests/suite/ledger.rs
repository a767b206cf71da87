//! The löpnummer, kept right.

use crate::support::*;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("in", example("nedsattning.csv"));
    desk
}

/// Builds a Nedsättning on `day` of October, and gives its date and löpnummer as the start record has them.
fn build_on(desk: &Desk, day: u8, more: &str) -> String {
    desk.kfm(&format!(
        "build nedsattning in --filer ABC --ledger ledger --out out --force --now 2026-10-{day:02} {more}"
    ))
    .exits(0);
    String::from_utf8(desk.read("out/ABC.NEDS")[17..29].into()).unwrap()
}

fn answer(desk: &Desk, id: &str, number: u64, errors: &str) -> Run {
    desk.write("receipt", text_receipt(id, number, errors));
    desk.kfm("receipt receipt --ledger ledger").exits((!errors.is_empty()).into())
}

#[test]
fn a_filers_day_from_application_to_a_reduction_that_is_caught() {
    let desk = Desk::new();
    let mut input = applications(2);
    input["ListaAnsokan"][0] = application()["ListaAnsokan"][0].take();
    desk.write("a.json", input.to_string());
    let kfm = |arguments: &str| run(desk.command(arguments).env("KFM_LEDGER", "ledger"), b"");
    assert_has(kfm("build bf-ansokan a.json --out 1 --now 2026-09-15").exits(0).out, "260915");
    desk.write("rejection", xml_receipt("1", 175, REJECTED, ""));
    kfm("receipt rejection").exits(1).says("same löpnummer, 175");
    let resent = kfm("build bf-ansokan a.json --out 2 --now 2026-09-17").exits(0).out;
    let header = check(BF, desk.read(resent.trim())).header;
    assert_eq!((header.number.unwrap(), header.date.unwrap().to_string()), ("175".into(), "2026-09-15".into()));
    kfm("receipt rejection").exits(1).says("already");
    kfm(&format!("validate --strict {resent}")).exits(0);
    desk.write("acceptance", xml_receipt("2", 175, ACCEPTED, ""));
    kfm("receipt acceptance").exits(0);
    kfm("ledger status").says("last accepted 175; next löpnummer 176");
    const ALLOW: &str = "--allow interest-left-behind";
    let reduce = |amount: &str, more: &str| {
        desk.write(
            "n.csv",
            format!("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;2026-1001;1;{amount}\nABC;unknown;1;1"),
        );
        kfm(&format!("build nedsattning n.csv --filer ABC --out n --force --output json {ALLOW} {more}"))
            .exits(0)
            .json()
    };
    let first = reduce("8000", "--number 1");
    assert_eq!((&first["findings"], &first["unknown_cases"]), (&json!([]), &json!(1)));
    answer(&desk, "3", 1, "");
    kfm(&format!("validate --strict n/ABC.NEDS {ALLOW}")).exits(0);
    assert_eq!(reduce("9000", "")["findings"][0]["rule"], "sara-kapital-not-lower");
    desk.write("sara", "ABC 2026-10-02\nLöpnummer: 1\nKapital\tABC\t2026-1001\t1\tMålet finns inte registrerat med angiven ombudskod och angivet referensnummer");
    kfm("receipt sara").exits(1);
    kfm(&format!("validate --strict n/ABC.NEDS {ALLOW}")).exits(0);
    let stored = String::from_utf8_lossy(&desk.read("ledger")).into_owned();
    assert!(
        stored.contains("2026-1001")
            && ["Testsson", "8204142387", "Testgatan", "Exempel"].iter().all(|private| !stored.contains(private))
    );
    kfm("ledger prune --before 2026-09-15").says("0 cases");
    kfm("ledger prune --before 2999-01-01").exits(2).says("after today");
    kfm("ledger prune --before 2999-01-01 --force").says("1 case is removed");
    answer(&desk, "4", 2, "");
    kfm("ledger prune --before 2999-01-01 --force").says("2 cases are removed");
    assert!(!String::from_utf8_lossy(&desk.read("ledger")).contains("2026-1001"));
    kfm("ledger status").says("next löpnummer 176");
}

#[test]
fn a_rejection_flags_the_later_files() {
    let desk = desk();
    assert_eq!(
        [build_on(&desk, 1, "--number 31"), build_on(&desk, 2, ""), build_on(&desk, 3, "")],
        ["202610010031", "202610020032", "202610030033"]
    );
    answer(&desk, "1", 31, "Valideringsfel (kod=M303): fel");
    let open = desk.kfm("ledger status --ledger ledger --output json").json()["series"][0]["open"].take();
    assert_eq!(
        open.as_array().unwrap().iter().map(|entry| entry["state"].as_str().unwrap()).collect::<Vec<_>>(),
        ["rejected", "resend", "resend"]
    );
    assert_eq!([build_on(&desk, 5, ""), build_on(&desk, 5, "")], ["202610010031", "202610050032"]);
    answer(&desk, "2", 32, "Lopnummerfel (kod=M40910): Angivet löpnummer är 32 medan det förväntade är 31.");
    desk.kfm("ledger add out/ABC.NEDS --ledger ledger").exits(0).says("unchanged");
    desk.kfm("ledger status --ledger ledger").says("next löpnummer 33").says("33 of 2026-10-03, 3 handlingar: flagged");
}

#[test]
fn a_receipt_can_call_for_another_number_or_date() {
    let desk = desk();
    build_on(&desk, 1, "--number 275");
    answer(&desk, "1", 275, "Lopnummerfel (kod=M40910): Angivet löpnummer är 275 medan det förväntade är 176.");
    assert_eq!(build_on(&desk, 4, ""), "202610040176");
    answer(&desk, "2", 176, "Fel (kod=M40914): Filen måste ha ett datum 2026-10-02 för filingivare: 'ABC'");
    assert_eq!([build_on(&desk, 6, ""), build_on(&desk, 6, "")], ["202610020176", "202610060177"]);
}

#[test]
fn a_simulated_receipt_is_refused() {
    let desk = desk();
    build_on(&desk, 1, "--number 1");
    desk.kfm("validate out/ABC.NEDS --receipt simulated --ledger ledger").exits(0);
    desk.kfm("receipt simulated --ledger ledger").exits(1).says("refuses");
    desk.kfm("ledger status --ledger ledger").says("waiting");
}

#[test]
fn a_simulated_receipt_calls_for_the_number_that_the_ledger_expects() {
    let desk = desk();
    build_on(&desk, 1, "--number 7");
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.kfm("validate ABC.NEDS --receipt simulated --ledger ledger").exits(1).says("M40910");
    desk.kfm("receipt simulated").exits(1).says("the expected löpnummer, 8");
}

#[test]
fn files_can_be_added_and_withdrawn() {
    let desk = desk();
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.kfm("ledger add ABC.NEDS --ledger ledger").exits(0);
    assert_eq!(build_on(&desk, 2, ""), "202610020032");
    desk.kfm("ledger drop ABC.NEDS --ledger ledger").exits(1).says("gap");
    desk.kfm("ledger drop --ledger ledger").exits(2);
    desk.kfm("ledger drop nedsattning --number 32 --ledger ledger").exits(0);
    assert_eq!(build_on(&desk, 3, ""), "202610030032");
    answer(&desk, "1", 32, "");
    desk.kfm("ledger drop out/ABC.NEDS --ledger ledger").exits(1);
}

#[test]
fn running_out_of_numbers_is_a_clear_error() {
    let desk = desk();
    build_on(&desk, 1, "--number 9999");
    desk.kfm("build nedsattning in --filer ABC --ledger ledger --out next").exits(1).says("run out");
}

#[test]
fn the_ledger_is_private_and_knows_its_version() {
    let desk = desk();
    build_on(&desk, 1, "--number 1");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&desk.path("ledger").metadata().unwrap()) & 0o777, 0o600);
    rusqlite::Connection::open(desk.path("ledger")).unwrap().execute_batch("PRAGMA user_version = 99").unwrap();
    desk.kfm("ledger status --ledger ledger").exits(2).says("later kfm");
    rusqlite::Connection::open(desk.path("other")).unwrap().execute_batch("CREATE TABLE t (a)").unwrap();
    desk.kfm("ledger status --ledger other").exits(2).says("not a kfm ledger");
    desk.kfm("ledger status --ledger in").exits(2);
    assert_eq!(desk.read("in"), example("nedsattning.csv").as_bytes());
}

const FOLLOWS_A_REJECTION: &str = "Valideringsfel (kod=M40913): Filen avvisas";
const OUT_OF_STEP: &str = "Lopnummerfel (kod=M40910): Angivet löpnummer är 32 medan det förväntade är 31.";

/// Files 31 and 32, a rejection of 31, and both built anew on the same day. The first 32 is kept as `old`.
fn rebuilt_pair() -> Desk {
    let desk = desk();
    build_on(&desk, 1, "--number 31");
    build_on(&desk, 1, "");
    desk.write("old", desk.read("out/ABC.NEDS"));
    answer(&desk, "1", 31, "Valideringsfel (kod=M303): fel");
    desk.write("in", swap(&example("nedsattning.csv"), "190,00", "180,00"));
    assert_eq!([build_on(&desk, 1, ""), build_on(&desk, 1, "")], ["202610010031", "202610010032"]);
    answer(&desk, "2", 31, "");
    desk
}

#[test]
fn a_rejection_is_booked_on_the_right_one_of_two_files_with_its_number() {
    answer(&rebuilt_pair(), "3", 32, "Valideringsfel (kod=M303): fel").says("the next build gets 32");
    answer(&rebuilt_pair(), "3", 32, OUT_OF_STEP).says("the next build gets 33");
    for (sent, next) in [("old", "gets 33"), ("out/ABC.NEDS", "gets 32")] {
        let desk = rebuilt_pair();
        desk.write("receipt", text_receipt("3", 32, "Valideringsfel (kod=M303): fel"));
        desk.kfm(&format!("receipt receipt --file {sent} --ledger ledger")).exits(1).says(next);
    }
}

#[test]
fn dropping_a_file_withdraws_no_other_with_its_number() {
    let desk = rebuilt_pair();
    desk.kfm("ledger drop old --ledger ledger").exits(0);
    desk.kfm("ledger drop old --ledger ledger").exits(1);
    assert_eq!(build_on(&desk, 2, ""), "202610020033");
}

#[test]
fn a_file_that_was_out_of_step_stays_listed_until_it_is_built_again() {
    let desk = desk();
    build_on(&desk, 1, "--number 31");
    build_on(&desk, 2, "");
    answer(&desk, "1", 31, "Valideringsfel (kod=M303): fel");
    answer(&desk, "2", 32, OUT_OF_STEP);
    build_on(&desk, 3, "");
    desk.kfm("ledger status --ledger ledger")
        .says("next löpnummer 32")
        .says("32 of 2026-10-02, 3 handlingar: rejected");
    build_on(&desk, 3, "");
    assert!(!desk.kfm("ledger status --ledger ledger").out.contains("rejected"));
}

#[test]
fn a_late_receipt_for_a_flagged_file_is_not_booked_on_the_one_in_its_place() {
    answer(&rebuilt_pair(), "3", 32, FOLLOWS_A_REJECTION).says("the next build gets 33");
}

#[test]
fn a_file_that_fell_with_an_earlier_one_waits_for_its_turn() {
    let desk = desk();
    let numbers = ["--number 31", "", ""].map(|more| build_on(&desk, 1, more)[8..].to_owned());
    answer(&desk, "1", 31, "Valideringsfel (kod=M303): fel");
    answer(&desk, "2", 33, FOLLOWS_A_REJECTION);
    assert_eq!([(); 3].map(|()| build_on(&desk, 1, "")[8..].to_owned()), numbers);
}
