//! What the ledger tells of its cases, what it says is left to do, and how a case is erased.

use kfm_filing::{History, Job, Ledger, TodoKind};

use crate::office::*;
use crate::support::*;

const NOTHING: [&str; 0] = [];

fn only_cases(references: &[&str]) -> String {
    let is_wanted = |line: &&str| line.starts_with("Ref") || references.iter().any(|one| line.starts_with(one));
    CASES.lines().filter(is_wanted).map(|line| format!("{line}\n")).collect()
}

#[test]
fn each_rejected_or_held_back_case_is_listed_until_a_later_file_has_it() {
    let office = Office::empty();
    office.apply(&swap(CASES, "20000", "fel"), "--hold-back held").exits(1);
    office.answer_application(1, 3, REJECTED);
    let [plain, euro, two, running] =
        ["not-filed PLAIN 1 10860.00", "not-filed EURO 1 -", "not-filed TWO 1 6860.00", "not-filed RUNNING - -"];
    assert_eq!(office.todo(), [plain, euro, two, running]);
    office.apply(&only_cases(&["PLAIN", "RUNNING"]), "").exits(0);
    office.kfm("ledger status").exits(0).says("2 cases are not filed");
    office.kfm("ledger dismiss EURO").exits(0);
    office.kfm("ledger dismiss EURO").exits(1);
    assert_eq!(office.todo(), [two]);
    office.kfm("ledger drop").exits(0);
    assert_eq!(office.todo(), [plain, two, running]);
    assert!(!office.kfm("ledger todo --mask").exits(1).out.contains("PLAIN"));
    office.kfm("ledger dismiss --number 1").exits(0);
    assert_eq!(office.todo(), [running]);
}

#[test]
fn a_receipt_is_late_three_days_after_the_file_was_made_and_a_report_may_leave_things_open() {
    let mut office = Office::new();
    office.state("PLAIN;1;9000", "").exits(0);
    office.reject(1);
    office.today = "10-10";
    office.state("PLAIN;1;9000", "").exits(0);
    office.today = "10-12";
    assert_eq!(office.todo(), NOTHING);
    office.today = "10-13";
    assert_eq!(office.todo(), ["no-receipt - 1 -"]);
    office.report(1, 0, 1, &[]);
    assert_eq!(office.todo(), ["pending - 1 -"]);
    office.kfm("ledger drop").exits(1).says("SARA has reported on");
    office.report(1, 1, 0, &[]);
    assert_eq!(office.todo(), ["in-doubt - 1 -"]);
    office.kfm("ledger undo answer").exits(0);
    office.report(1, 0, 0, &[]).exits(0);
    assert_eq!((office.todo().len(), &office.case("PLAIN")["reductions"][1]["confirmed"]), (0, &json!(true)));
}

#[test]
fn the_cases_of_a_split_batch_that_was_cut_off_are_in_doubt() {
    let desk = Desk::new();
    let edit = ("spec.toml", "build = 99_000_000", "build = 12_000");
    kfm_tests::edited_specs::copy("bf-ansokan/1.3", &desk.path("bf-ansokan/1.3"), &[edit]);
    let (spec, ledger) = (Spec::load(desk.path("bf-ansokan/1.3")).unwrap(), Ledger::open(desk.path("ledger")).unwrap());
    let job = |out: &str| {
        Job::new(spec.format(), desk.path(out), options()).with_history(History::new().with_ledger(ledger.clone()))
    };
    let files = job("out").build(applications(4).to_string().as_bytes()).unwrap().files;
    let (last, staged) = (files.last().unwrap(), desk.path("out/.kfm-0-ledger-a.part"));
    std::fs::rename(&last.path, &staged).unwrap();
    let sql = "UPDATE files SET staged = ? WHERE id = (SELECT max(id) FROM files)";
    rusqlite::Connection::open(desk.path("ledger")).unwrap().execute(sql, [staged.to_str()]).unwrap();

    let todo = ledger.todo(options().today()).unwrap();
    assert!(files.len() > 1 && todo.iter().all(|item| item.kind == TodoKind::InDoubt));
    assert_eq!((todo.len() as u64, todo.last().unwrap().reference.as_deref()), (last.handlingar, Some("R4")));
    let mut rest = applications(4);
    rest["ListaAnsokan"].as_array_mut().unwrap().drain(..4 - todo.len());
    job("rest").build(rest.to_string().as_bytes()).unwrap();
    assert_eq!(ledger.todo(options().today()).unwrap(), []);
}

#[test]
fn show_tells_each_file_payment_and_answer_and_what_remains() {
    let office = Office::new();
    office.pay_by_id("B-17;EURO;2026-09-30;1000", "").exits(0);
    office.reject(1);
    office.pay_by_id("B-17;EURO;2026-09-30;1000", "").exits(0);
    office.refuse(1, "EURO", "Ansökan är avslutad, Åsa Testsson 198204142387");
    let story = "ABC EURO
  Filed in bf-ansokan file 1 of 2026-09-01, accepted
    kapital 1: 5000.00 EUR
    ansokningsavgift: 300.00 SEK
    ombudsarvode: 380.00 SEK
    inkassokrav: 180.00 SEK
  Paid
    B-17: 1000.00 EUR towards kapital 1 on 2026-09-30, in file 1; has not reached Kronofogden
  Reduced in nedsattning file 1 of 2026-10-01, rejected with M303
    kapital 1: 4000.00 EUR
  Reduced in nedsattning file 1 of 2026-10-01, accepted
    kapital 1: 4000.00 EUR; refused by SARA: Ansökan är avslutad
  Remains
    kapital 1: 5000.00 EUR
    ansokningsavgift: 300.00 SEK
    ombudsarvode: 380.00 SEK
    inkassokrav: 180.00 SEK
  Owed, after what has not reached Kronofogden
    kapital 1: 4000.00 EUR
";
    assert_eq!(office.kfm("ledger show EURO").exits(0).out, story);
    assert!(!office.kfm("ledger show EURO --mask --output json").out.contains("B-17"));
    assert!(["Testsson", "8204142387", "Testgatan"].iter().all(|private| !office.ledger_has(private)));
}

#[test]
fn every_amount_of_an_application_is_shown_once() {
    let office = Office::empty();
    let mut input = application();
    let interest = json!({"UpplupenRanta": "7.31", "TomDatum": "2026-09-01", "RanteTyp": "Referensranta8Procent", "RantaAvtalad": false});
    let claims = &mut input["ListaAnsokan"][0]["Delkrav"];
    claims["ListaInkasso"] = json!([
        {"InkassokravKostnad": 180, "InkassokravDatumLista": ["2026-05-01"]},
        {"InkassokravKostnad": 180, "InkassokravDatumLista": ["2026-06-01"], "Betalningspaminnelseavgift": 60, "Ranta": interest},
    ]);
    claims["ListaProcesskostnad"] = json!([{"OvrigaKostnader": 1275, "OvrigaKostnaderTyp": "Översättning"}]);
    office.build("bf-ansokan", &input.to_string(), "").exits(0);
    let current = office.case("2026-1001")["current"].take();
    let words = |one: &Value| ["kind", "amount", "accrued"].map(|key| one[key].as_str().unwrap_or("-")).join(" ");
    assert_eq!(
        Vec::from_iter(current.as_array().unwrap().iter().map(words)),
        ["kapital 12500.10 -", "inkassokrav 360.00 7.31", "paminnelse 60.00 -", "ovriga-kostnader 1275.00 -"]
    );
}

#[test]
fn withdrawals_and_notified_debts_are_cases_too() {
    let office = Office::empty();
    office.desk.write("amal", swap(&fixture_text(AMAL), "S-2026-17", "910901-2386"));
    office.desk.write("fordran", fixture(FORDRAN));
    office.kfm("ledger add amal fordran").exits(0);
    office.kfm("ledger show P-2026-88").exits(0).says("amal-andring file 9").says("aterkallat: 2000.00 SEK");
    office.kfm("ledger show K-1002").exits(0).says("Remains\n    kapital: 899.00 SEK, accrued interest 21.25 SEK");
    assert!(!office.ledger_has("910901"));
    for (sent, number) in [("amal", 9), ("fordran", 42)] {
        let receipt =
            swap(&xml_receipt(sent, number, REJECTED, ""), "Ansökan om betalningsföreläggande (BF) XML vV2", "?");
        office.desk.write("receipt", receipt);
        office.kfm(&format!("receipt receipt --file {sent}")).says("as rejected");
    }
    let todo = office.todo();
    assert_eq!(todo[..2], ["not-filed - 9 -", "not-filed P-2026-88 9 2000.00"]);
    assert_eq!(
        (&todo[2..4], todo.len()),
        (&["not-filed K-1001 42 54040.30", "not-filed K-1002 42 920.25"].map(String::from)[..], 5)
    );
}

#[test]
fn forget_erases_one_case_from_the_bytes_and_keeps_numbers_and_guids() {
    let office = Office::new();
    office.pay_by_id("B-17;PLAIN;2026-09-30;1234,56\nB-18;EURO;2026-09-30;1", "").exits(0);
    office.refuse(1, "PLAIN", UNKNOWN_CASE);
    office.kfm("ledger dismiss PLAIN").exits(0);
    office.pay_by_id("B-19;PLAIN;2026-09-30;fel", "--hold-back held").exits(1);
    let before = office.desk.read("ledger");
    office.kfm("ledger forget PLAIN --dry-run").exits(0).says("B-17").says("would be erased");
    assert!(office.desk.read("ledger") == before);
    office.kfm("ledger forget PLAIN").exits(0).says("its not-filed item goes with it");
    assert!(["PLAIN", "B-17", "B-19", "1234.56", "8765.44"].iter().all(|trace| !office.ledger_has(trace)));
    assert_eq!((office.todo().len(), &office.case("EURO")["payments"][0]["id"]), (0, &json!("B-18")));
    office.kfm("ledger forget PLAIN").exits(1);
    office.kfm("ledger status").says("last accepted 1; next löpnummer 2");
    let sent = String::from_utf8(office.desk.read("application.xml")).unwrap();
    office.desk.write("again", swap(&sent, "<Fillopnummer>1<", "<Fillopnummer>2<"));
    assert_eq!(office.kfm("validate again").out.matches("was used in the file").count(), 4);
}

#[test]
fn a_reference_that_two_ombud_have_is_not_erased_for_both() {
    let office = Office::new();
    office.desk.write("defaults.json", example("ombud.json").replace("ABC", "XYZ"));
    office.apply(&only_cases(&["PLAIN"]), "").exits(0);
    office.kfm("ledger forget PLAIN").exits(2).says("--ombud ABC or --format bf-ansokan --ombud XYZ");
    office.kfm("ledger forget PLAIN --ombud xyz").exits(0);
    assert_eq!(office.case("PLAIN")["ombud"], "ABC");
}

#[test]
fn prune_keeps_whole_each_case_that_is_recent_open_or_unanswered() {
    let mut office = Office::new();
    office.pay("PLAIN;2026-09-30;1000\nEURO;2026-09-30;100", "").exits(0);
    office.refuse(1, "EURO", UNKNOWN_CASE);
    office.state("TWO;1;100", "").exits(0);
    office.today = "11-10";
    office.pay("PLAIN;2026-11-09;200", "").exits(0);
    let before = office.desk.read("ledger");
    let plan = office.kfm("ledger prune --before 2026-11-01 --dry-run").exits(0).out;
    assert_eq!(
        (plan.as_str(), office.desk.read("ledger") == before),
        ("bf-ansokan ABC RUNNING\n1 case would be removed\n", true)
    );
    office.kfm("ledger prune --before 2026-11-01").exits(0).says("1 case is removed");
    assert!(!office.ledger_has("RUNNING"));
    office.pay("PLAIN;2026-09-30;1000", "--dry-run").says("an equal payment is in the file with löpnummer 1");
}

#[test]
fn a_build_with_a_spec_that_has_lost_a_field_of_the_ledger_says_so() {
    let office = Office::empty();
    let edit = ("spec.toml", "kapital = \"Kapital/Belopp\"", "kapital = \"Kapital/Summa\"\nkapitl = \"Belopp\"");
    kfm_tests::edited_specs::copy("bf-ansokan/1.3", &office.desk.path("specs/bf-ansokan/1.4"), &[edit]);
    office
        .apply(CASES, "--specs specs")
        .exits(0)
        .says("`kapital` from Kapital/Summa")
        .says("`kapitl`, which is no fact");
}

#[test]
fn another_withdrawal_under_the_same_reference_does_not_stand_for_a_held_back_one() {
    let (office, table) = (Office::empty(), example("amal-andring.csv"));
    let first: String = table.split_inclusive('\n').take(2).collect();
    office.build("amal-andring", &swap(&first, "1 200,00", "1,200"), "--hold-back held").exits(1);
    let other = swap(&swap(&first, "2026-09-14", "2026-09-15"), "1 200,00", "50,00");
    office.build("amal-andring", &other, "").exits(0);
    assert_eq!(office.todo(), ["not-filed A-2026-17 - -"]);
    office.build("amal-andring", &first, "").exits(0);
    assert_eq!(office.todo(), NOTHING);
}

#[test]
fn each_debt_of_a_held_back_notice_is_open_until_it_is_filed() {
    let (office, table) = (Office::empty(), example("fordringsanmalan.csv"));
    office.build("fordringsanmalan", &swap(&table, "830,00", "1,234"), "--hold-back held").exits(1);
    office.build("fordringsanmalan", &String::from_iter(table.split_inclusive('\n').take(2)), "").exits(0);
    office.kfm("ledger prune --before 2027-01-01 --force").exits(0);
    assert_eq!(office.todo(), ["not-filed F-4712 - -"]);
}

#[test]
fn what_a_shifted_column_puts_in_a_held_back_row_stays_out_of_the_ledger() {
    let office = Office::new();
    let shifted = swap(&example("amal-andring.csv"), "19820414-2387;A-2026-17", "A-2026-17;19820414-2387");
    office.build("amal-andring", &shifted, "--hold-back held").exits(1);
    office.pay_by_id("Åsa Testsson;PLAIN;fel;1\nb;Testgatan 2;2026-09-30;1", "--hold-back held --force").exits(1);
    assert!(["820414", "Testsson", "testsson", "Testgatan"].iter().all(|private| !office.ledger_has(private)));
    assert_eq!(office.todo(), ["not-filed - - 1214.50", "not-filed PLAIN - 1.00", "not-filed - - 1.00"]);
}

#[test]
fn the_cases_of_a_flagged_file_stay_open_when_it_is_dropped() {
    let office = Office::empty();
    for reference in ["PLAIN", "TWO"] {
        office.apply(&only_cases(&[reference]), "").exits(0);
    }
    office.answer_application(1, 1, REJECTED);
    office.kfm("ledger drop").exits(0);
    assert_eq!(office.todo(), ["not-filed PLAIN 1 10860.00", "not-filed TWO 2 6860.00"]);
}

#[test]
fn undoing_a_report_leaves_what_another_has_refused() {
    let office = Office::new();
    office.pay("PLAIN;2026-09-30;1000\nEURO;2026-09-30;100", "").exits(0);
    office.refuse(1, "PLAIN", UNKNOWN_CASE);
    office.report(1, 2, 0, &[&format!("Kapital;PLAIN;1;{UNKNOWN_CASE}"), &format!("Kapital;EURO;1;{UNKNOWN_CASE}")]);
    office.kfm("receipt answer").exits(1);
    for _ in 0..2 {
        office.kfm("ledger undo answer").exits(0);
        assert_eq!(office.todo(), ["payment-not-applied PLAIN 1 1000.00"]);
    }
    office
        .report(7, 1, 0, &[&format!("Kapital;EURO;1;{UNKNOWN_CASE}")])
        .says("the ledger has no reduction for 1 refusal");
}
