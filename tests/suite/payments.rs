//! Each payment counts once, in the currency of its claim.

use crate::office::*;
use crate::support::*;

const NOTHING: [&str; 0] = [];

#[test]
fn a_refused_payment_counts_in_the_next_remainder() {
    let office = Office::new();
    office.pay("PLAIN;2026-09-30;1000", "--strict").exits(0);
    office.refuse(1, "PLAIN", UNKNOWN_CASE);
    assert_eq!(office.todo(), ["payment-not-applied PLAIN 1 1000.00"]);
    office.state("PLAIN;1;9500", "--dry-run").says("9000.00 SEK is owed");
    office.pay("PLAIN;2026-10-01;200", "").exits(0).says("also counts 1 earlier payment of 1000.00 SEK");
    assert_eq!((office.filed(), office.todo().len()), (vec!["PLAIN 1 8800.00".into()], 0));
    office.pay("PLAIN;2026-09-30;1000\nPLAIN;2026-09-29;300", "").exits(0).says("this payment is left out");
    assert_eq!(office.filed(), ["PLAIN 1 8500.00"]);
}

#[test]
fn the_same_id_is_the_same_payment_and_another_id_is_another() {
    let office = Office::new();
    office.pay_by_id("007;PLAIN;2026-09-30;1000\nb;PLAIN;2026-09-30;1000", "--strict").exits(0);
    assert_eq!(office.filed(), ["PLAIN 1 8000.00"]);
    let map = "[fields]\nOMB-KOD = 'ABC'\nOMB-REFNR = '{Akt}'\n[paid]\nKAPITAL = '{Summa}'\n[payment]\nid = '{Nr}'";
    let run = office.pay_with(
        map,
        "Summa,Nr,Akt\n1000.00,7,PLAIN\n1000.00,B,PLAIN\n1000.00,C,PLAIN\n",
        "--strict --output json",
    );
    assert_eq!(
        (run.exits(0).json()["known_payments"].take(), office.filed()),
        (json!(2), vec!["PLAIN 1 7000.00".into()])
    );
    office.pay_by_id("c;PLAIN;2026-09-30;1000", "").exits(1).says("nothing to file");
    office.pay_by_id("d;PLAIN;2026-09-30;1\nd;PLAIN;2026-09-30;1", "").exits(0).says("the payment counts once");
    assert_eq!(office.filed(), ["PLAIN 1 6999.00"]);
}

#[test]
fn an_id_with_another_amount_or_case_is_an_error_unless_one_table_divides_the_payment() {
    let office = Office::new();
    office
        .pay_by_id("a;PLAIN;2026-09-30;1000\na;TWO;2026-09-30;500;;F-31\na;TWO;2026-09-30;100;;32", "--strict")
        .exits(0);
    assert_eq!(office.filed(), ["PLAIN 1 9000.00", "TWO 1 2500.00", "TWO 2 2900.00"]);
    office.pay_by_id("a;PLAIN;2026-09-30;100", "").exits(1).says("for 1000.00 SEK on kapital 1");
    office.pay_by_id("a;EURO;2026-09-30;1000", "").exits(1).says("the ledger has its id");
    office.pay_by_id("b;PLAIN;2026-09-30;1\nb;PLAIN;2026-09-30;2", "").exits(1).says("row 2 has its id");
}

#[test]
fn a_row_without_an_id_is_known_again_in_another_export() {
    let office = Office::new();
    office.pay("PLAIN;2026-09-30;1000", "").exits(0);
    for table in ["Betalt;Ref;Dag\n1 000,00 kr;PLAIN;20260930", "Not;Ref;Dag;Betalt\nRing;PLAIN;2026-09-30;1000"] {
        office.pay_with(PLAIN_MAP, table, "--dry-run").exits(0).says("is now subtracted again");
    }
    office.pay("PLAIN;2026-10-01;1000", "--dry-run --strict").exits(0);
    office.pay_by_id("a;PLAIN;2026-09-30;1000", "").exits(1).says("no id tells whether this is the same");
    office.pay_by_id("a;PLAIN;2026-09-30;1000", "--allow filed-before").exits(0);
    assert_eq!(office.filed(), ["PLAIN 1 8000.00"]);
}

#[test]
fn rejected_files_are_built_again_as_they_were() {
    let office = Office::new();
    let rows = ["PLAIN;2026-09-28;1000", "PLAIN;2026-09-29;200", "PLAIN;2026-09-30;300"];
    let build = |row: &str| office.pay(row, "--strict").exits(0).out + &office.filed()[0];
    let first = rows.map(build);
    office.reject(1);
    assert_eq!(office.todo(), ["payment-not-applied PLAIN 3 1500.00"]);
    assert_eq!((rows.map(build), office.todo().len()), (first, 0));
}

#[test]
fn a_row_that_is_fed_again_for_its_refused_cost_does_not_pay_its_capital_twice() {
    let office = Office::new();
    let (map, table) = (format!("{PLAIN_MAP}INK-KRAV = '{{Krav}}'"), "Ref;Dag;Betalt;Krav\nPLAIN;2026-09-30;1000;80");
    office.pay_with(&map, table, "").exits(0);
    office.accept(1);
    office.report(1, 1, 0, &[&format!("Processkostnad;PLAIN;;{UNKNOWN_CASE}")]);
    assert_eq!(office.todo(), ["payment-not-applied PLAIN 1 80.00"]);
    office.pay_with(&map, table, "--strict").exits(0);
    let records = read(NEDS, office.built())["Poster"].take();
    assert_eq!((&records[0]["Kostnadspost"]["INK-KRAV"], &records[1]), (&json!(100), &Value::Null));
}

#[test]
fn a_mistaken_payment_is_taken_back_by_a_drop_or_as_void() {
    let office = Office::new();
    office.pay("PLAIN;2026-09-30;9000", "").exits(0);
    office.desk.write("dropped", office.built());
    office.kfm("ledger drop dropped").exits(0).says("its payments are now in no file");
    assert_eq!(office.todo(), ["payment-not-applied PLAIN - 9000.00"]);
    office.pay("PLAIN;2026-10-01;200", "--dry-run").says("does not count 1 payment");
    office.kfm("ledger add dropped").exits(0);
    assert_eq!((office.todo().len(), &office.case("PLAIN")["payments"][0]["status"]), (0, &json!("applied")));
    office.kfm("ledger drop dropped").exits(0);
    office.pay("PLAIN;2026-09-30;900", "--strict").exits(0);
    assert_eq!((office.filed(), office.todo().len()), (vec!["PLAIN 1 9100.00".into()], 0));
    office.reject(1);
    office.kfm("ledger dismiss PLAIN --void").exits(0).says("1 payment or remainder is taken back");
    office.pay("PLAIN;2026-09-30;90", "--strict").exits(0);
    assert_eq!(office.filed(), ["PLAIN 1 9910.00"]);
}

#[test]
fn a_dismissed_payment_still_counts_and_is_not_filed_again_each_day() {
    let office = Office::new();
    office.pay_by_id("a;PLAIN;2026-09-30;1000", "").exits(0);
    office.refuse(1, "PLAIN", "Ansökan är avslutad, Återkallad");
    office.kfm("ledger todo").exits(1).says("Ansökan är avslutad, Återkallad").says("by other means");
    office.kfm("ledger dismiss PLAIN").exits(0);
    assert_eq!(office.todo(), NOTHING);
    office.pay_by_id("a;PLAIN;2026-09-30;1000", "").exits(1).says("nothing to file");
    office.pay_by_id("b;PLAIN;2026-10-01;200", "").exits(0).says("sara-closed");
    assert_eq!(office.filed(), ["PLAIN 1 8800.00"]);
    office.reject(2);
    assert_eq!(office.todo(), ["payment-not-applied PLAIN 2 1200.00"]);
}

#[test]
fn a_stated_remainder_that_failed_is_owed_until_it_is_corrected() {
    let office = Office::new();
    office.state("PLAIN;1;800", "").exits(0);
    office.reject(1);
    assert_eq!(office.todo(), ["not-filed PLAIN 1 9200.00"]);
    office.pay("PLAIN;2026-10-01;200", "--dry-run").says("a remainder that has not reached").says("→ 600.00");
    office.state("PLAIN;1;8000", "--strict").exits(0);
    office.state("PLAIN;1;80000", "").says("not lower than the current 8000.00");
    office.pay("PLAIN;2026-10-01;200", "--strict").exits(0);
    assert_eq!((office.filed(), office.todo().len()), (vec!["PLAIN 1 7800.00".into()], 0));
}

#[test]
fn a_payment_from_before_the_application_or_a_stated_remainder_may_be_in_it() {
    let office = Office::new();
    office.pay_by_id("a;PLAIN;2026-08-31;1000", "--dry-run").says("before the application on 2026-09-01");
    office.state("PLAIN;1;9000", "").exits(0);
    office.pay_by_id("a;PLAIN;2026-09-30 14:05;1000", "--dry-run").says("before the remainder that was stated");
    office.pay_by_id("a;PLAIN;03/04/26;1000", "").exits(1).says("column C (Dag): the date of the payment");
}

#[test]
fn no_currency_is_subtracted_from_another() {
    let office = Office::new();
    for row in ["a;EURO;2026-09-30;1000 kr", "a;EURO;2026-09-30;1000;sek", "a;EURO;2026-09-30;1000;kr"] {
        office.pay_by_id(row, "").exits(1).says("but the claim is in EUR");
    }
    office.pay_by_id("a;PLAIN;2026-09-30;1000;€", "").exits(1).says("but the claim is in SEK");
    office.pay_by_id("a;PLAIN;2026-09-30;1000;mynt", "").exits(1).says("which is no currency");
    office.state("EURO;1;4000 kr", "--dry-run").exits(0).says("but the claim is in EUR");
    office.pay_by_id("a;EURO;2026-09-30;1000;eur\nb;PLAIN;2026-09-30;1000 kr;SEK", "--strict").exits(0);
    office.kfm("show out/ABC.NEDS").says("Total 4000.00 EUR, lowered by 1000.00").says("Total 9000.00 SEK");
}

#[test]
fn an_invoice_names_its_kapital_and_is_never_guessed_at() {
    let office = Office::new();
    office.pay_by_id("a;TWO;2026-09-30;1000;;32\nb;TWO;2026-09-30;500;;f-31", "--strict").exits(0);
    assert_eq!(office.filed(), ["TWO 1 2500.00", "TWO 2 2000.00"]);
    office.pay_by_id("c;PLAIN;2026-09-30;1;;99", "").exits(1).says("no Kapital of the case has the invoice \"99\"");
    office.pay_by_id("c;TWO;2026-09-30;1", "").exits(1).says("it may be 1 or 2");
    office.pay_by_id("c;TWO;2026-09-30;1;;32", "--against application.xml --dry-run --strict").exits(0);
    let alone = "build nedsattning table --columns paid.toml --filer ABC --number 1 --against application.xml";
    office.desk.kfm(alone).exits(1).says("only a ledger learns that");
    let map = PLAIN_MAP.replace("[paid]", "LOPNR-DELKRAV = '1'\n[paid]") + "[payment]\ninvoice = '{Faktura}'";
    office.pay_with(&map, "Ref;Betalt;Faktura\nTWO;1;32", "").exits(1).says("that Kapital does not have the invoice");
    assert!(!office.ledger_has("F-31") && !office.ledger_has("f-31"));
}

#[test]
fn the_invoices_of_an_application_that_is_sent_again_as_it_was_are_kept() {
    let office = Office::empty();
    office.apply(CASES, "").exits(0);
    office.desk.write("sent", office.built());
    office.answer_application(1, 4, REJECTED);
    office.state("PLAIN;1;9000", "--dry-run").says("no application for it stands (file 1 was rejected)");
    office.kfm("ledger add sent").exits(0);
    office.pay_by_id("a;TWO;2026-09-01;1000;;32", "--strict").exits(0);
    assert_eq!(office.filed(), ["TWO 2 2000.00"]);
}

#[test]
fn a_lowered_capital_does_not_leave_its_interest_behind_in_silence() {
    let office = Office::new();
    for row in ["RUNNING;1;5000", "RUNNING;1;0", "RUNNING;1;5000;500;2026-09-01"] {
        office.state(row, "--dry-run").exits(0).says("runs on the lower amount from 2026-09-01");
    }
    for row in ["RUNNING;1;5000;790,68;2026-09-30;2026-09-30", "RUNNING;1;0;0", "RUNNING;1;;500;2026-09-01"] {
        office.state(row, "--dry-run --strict").exits(0);
    }
}

#[test]
fn a_held_back_payment_is_open_until_its_row_is_fed_again() {
    let office = Office::new();
    office.pay("PLAIN;2026-09-28;1,234\nEURO;2026-09-28;100", "--hold-back held").exits(1);
    assert_eq!(office.todo(), ["not-filed PLAIN - -"]);
    office.pay("PLAIN;2026-09-29;200", "").exits(0).says("does not count 1 payment");
    assert_eq!(office.todo(), ["payment-not-applied PLAIN - -"]);
    office.pay("PLAIN;2026-09-28;1234", "--strict").exits(0);
    assert_eq!((office.filed(), office.todo().len()), (vec!["PLAIN 1 8566.00".into()], 0));
}

#[test]
fn a_payment_of_capital_on_98_is_not_taken_off_the_forseningsersattning() {
    let office = Office::empty();
    let mut input = application();
    let claims = &mut input["ListaAnsokan"][0]["Delkrav"];
    let capital = |number: u32| json!({"SkriftligtFordringsbevis": false, "Belopp": 1_000 + number, "ValutaKod": "SEK", "GrundText": "Hyra"});
    *claims = json!({"ListaKapital": Value::from_iter((1..=98).map(capital)), "Forseningsersattning": {"Belopp": 450}});
    office.build("bf-ansokan", &input.to_string(), "").exits(0);
    let map = PLAIN_MAP.replace("[paid]", "LOPNR-DELKRAV = '{Nr}'\n[paid]");
    office.pay_with(&map, "Ref;Betalt;Nr\n2026-1001;100;98", "").exits(1).says("98 is both a Kapital");
    office.state("2026-1001;98;100", "--dry-run").says("reserved-delkrav");
    office.state("2026-1001;;1098", "").exits(1).says("would be 98");
}

#[test]
fn a_mistake_under_payment_has_its_line() {
    let office = Office::new();
    for (line, words) in [("day = '{Dag}'", "no key day"), ("id = '17'", "must come from a column")] {
        office
            .pay_with(&format!("{PLAIN_MAP}[payment]\n{line}"), "Ref;Betalt", "")
            .exits(1)
            .says(words)
            .says("paid.toml:8");
    }
    let map = PLAIN_MAP.replace("[paid]\n", "") + "[payment]\nid = '{Id}'";
    office.pay_with(&map, "Ref;Betalt;Id", "").exits(1).says("the map has none");
}

#[test]
fn no_other_payment_stands_for_one_that_was_held_back() {
    let cases = [
        (";PLAIN;03/09/26;1000", ";PLAIN;2026-09-19;200"),
        (";PLAIN;2026-09-09;1,000\n;PLAIN;2026-09-09;200", ";PLAIN;2026-09-09;200"),
        ("a;TWO;2026-09-09;1000;;32\na;TWO;2026-09-09;1,234;;F-31", "a;TWO;2026-09-09;100;;F-31"),
    ];
    for (held, fed) in cases {
        let office = Office::new();
        office.pay_by_id(held, "--hold-back held").exits(1);
        office.pay_by_id(fed, "").exits(0).says("does not count 1 payment");
        assert_eq!(office.todo().len(), 1, "{held}");
    }
}

#[test]
fn a_held_back_payment_is_closed_by_its_id_and_is_not_taken_back_by_a_dismissal() {
    let office = Office::new();
    office.pay_by_id("a;PLIAN;2026-09-09;1000", "--hold-back held").exits(1);
    office.pay_by_id("a;PLAIN;2026-09-09;1000", "--strict").exits(0);
    office.pay_by_id("a;PLAIN;fel;1000\nb;EURO;fel;5", "--hold-back held --force").exits(1);
    assert_eq!(office.todo(), ["not-filed EURO - 5.00"]);
    office.kfm("ledger dismiss EURO").exits(0);
    office.pay_by_id("c;EURO;2026-09-10;1", "").exits(0).says("does not count 1 payment");
    assert_eq!(office.todo(), NOTHING);
}

#[test]
fn a_payment_is_not_carried_over_to_an_application_with_other_claims() {
    let swapped = swap(CASES, "TWO;F-31;3000;SEK;;;;180\nTWO;0032", "TWO;0032;3000;SEK;;;;180\nTWO;F-31");
    for (again, is_carried) in [(CASES.into(), true), (swap(CASES, "F-31;3000", "F-31;2000"), false), (swapped, false)]
    {
        let office = Office::empty();
        office.apply(CASES, "").exits(0);
        office.pay_by_id("a;TWO;2026-09-01;1000;;F-31", "").exits(0);
        office.answer_application(1, 4, REJECTED);
        office.refuse(1, "TWO", UNKNOWN_CASE);
        office.apply(&again, "").exits(0);
        assert_eq!(office.todo().len(), 1);
        let run = office.pay_by_id("b;TWO;2026-09-01;200;;F-31", "").exits(0);
        assert_eq!(
            (office.filed()[0].ends_with("1800.00") && !again.contains("31;2000"), run.err.contains("was replaced")),
            (is_carried, !is_carried)
        );
        office.pay_by_id("a;TWO;2026-09-01;1000;;F-31", "--strict").exits(is_carried.into());
        assert_eq!(office.todo(), NOTHING);
    }
}

#[test]
fn a_payment_counts_once_though_its_void_or_its_drop_is_overtaken() {
    let office = Office::new();
    office.pay_by_id("a;PLAIN;2026-09-09;1000", "").exits(0);
    office.refuse(1, "PLAIN", UNKNOWN_CASE);
    office.kfm("ledger dismiss PLAIN --void").exits(0);
    office.kfm("ledger undo answer").exits(0);
    office.pay_by_id("a;PLAIN;2026-09-09;1000", "").exits(1).says("nothing to file");
    office.pay_by_id("b;EURO;2026-09-09;100", "").exits(0);
    office.desk.write("dropped", office.built());
    office.kfm("ledger drop dropped").exits(0);
    office.pay_by_id("b;EURO;2026-09-09;100", "--crlf").exits(0);
    office.reject(2);
    office.kfm("ledger add dropped").exits(0);
    office.pay_by_id("c;EURO;2026-10-01;1", "--strict").exits(0);
    assert_eq!(office.filed(), ["EURO 1 4899.00"]);
}

#[test]
fn a_payment_is_known_again_once_its_row_has_an_id() {
    let office = Office::new();
    office.pay_by_id(";PLAIN;2026-09-09;1000", "--strict").exits(0);
    office.pay_by_id("a;PLAIN;2026-09-09;1000", "").exits(1).says("no id tells whether this is the same");
}

#[test]
fn interest_can_be_paid_alone_and_the_latest_that_is_stated_holds() {
    let office = Office::new();
    let accrued = || read(NEDS, office.built())["Poster"][0]["Kapitalpost"].take();
    office.pay_with(&PLAIN_MAP.replace("KAPITAL", "UPPL-RENTA"), "Ref;Betalt\nRUNNING;100", "--strict").exits(0);
    assert_eq!([&accrued()["UPPL-RENTA"], &accrued()["UPPL-DAT"]], ["500.00", "2026-09-01"]);
    let map = PLAIN_MAP.replace("[paid]", "UPPL-RENTA = '{Ränta}'\nUPPL-DAT = '{Per}'\nRENTE-DAT = '{Per}'\n[paid]");
    office
        .pay_with(&map, "Ref;Betalt;Ränta;Per\nRUNNING;1000;690;2026-09-30\nRUNNING;500;560;2026-09-10", "--strict")
        .exits(0);
    assert_eq!(
        [&accrued()["KAPITAL"], &accrued()["UPPL-RENTA"], &accrued()["RENTE-DAT"]],
        ["18500.00", "690.00", "2026-09-30"]
    );
}
