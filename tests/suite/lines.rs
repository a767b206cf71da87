//! Records that generated code judges in their lines. The interpreter drafts every record, and so says what is right.

use fastrand::Rng;
use kfm_filing::{Amend, Date, Decimal, Document, HasHandlingar};
use kfm_tests::lines::{Closing, Fee, Handling, Head, Lines, Payment};

use crate::back_ends::{outcome, placeless};
use crate::mutations;
use crate::support::*;

fn spec() -> Spec {
    Spec::load(root().join("tests/layouts/lines")).unwrap()
}

fn date(text: &str) -> Date {
    text.parse().unwrap()
}

fn amount(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn payment(case: &str, part: u32) -> Payment {
    Payment::new(1, date("2026-09-30")).with_case(case).with_part(part).with_amount(Amend::To(amount("12.5")))
}

fn file(records: impl IntoIterator<Item = Handling>) -> Lines {
    Lines::new(Head::new("ABC", date("2026-09-15")), records)
}

fn sound_records() -> Vec<Handling> {
    let of_case = |case: &str| {
        [
            payment(case, 1).into(),
            payment(case, 2).with_paid(date("2026-09-01")).with_rate(amount("8.125")).with_note("Maj").into(),
            Fee::new("ABC", case, amount("60")).into(),
            Closing::new(case).with_serial(9912346).into(),
        ]
    };
    ["A-1", "Ärende 2", "b"].into_iter().flat_map(of_case).collect()
}

#[test]
fn a_record_is_judged_in_its_line_unless_a_rule_needs_more() {
    let judged = |code: String| {
        let arms = code.lines().filter_map(|line| line.split_once(" => lines::"));
        arms.map(|(field, _)| field.trim().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(judged(spec().rust()), ["f::FILE_CLOSING", "f::FILE_PAYMENT"]);
    assert_eq!(judged(Spec::bundled("nedsattning", "3.4").unwrap().rust()).len(), 3);
    assert_eq!(judged(Spec::load(root().join("examples/specs/bgmax")).unwrap().rust()), [""; 0]);
}

#[test]
fn a_typed_record_is_written_at_its_positions() {
    let built = file(sound_records()).build(&options()).unwrap();
    assert_clean(built.report());
    let bytes = built.to_bytes().unwrap();
    let lines: Vec<&[u8]> = bytes.split(|byte| *byte == b'\n').collect();
    let due = format!("140AB {:30}0201{:013}08125{:10}2026090120260930{:016}", "A-1", 1250, "Maj", 0);
    assert_eq!(lines[2], due.as_bytes());
    assert_eq!(lines[4], format!("140AB {:30}98{:020}{:42}", "A-1", 9912346, "").as_bytes());
    assert_eq!(lines[13], format!("190{:08}{:010}{:019}{:60}", 6, 14, 18000, "").as_bytes());
}

#[test]
fn an_unusual_typed_value_is_judged_as_in_json() {
    let texts = ["", " ", "B ", " B", "B\n", "B\t", "Å", "A\u{30a}", "€", "B$", "x", "A-1", "a-1", &"B".repeat(31)];
    let amounts = ["0", "-0.00", "-1", "0.001", "0.0001", "1.500000", "99999999999.99", "100000000000", "1e20"];
    let amounts = amounts.map(|text| text.parse().or_else(|_| Decimal::from_scientific(text)).unwrap());
    let dates = ["0001-01-01", "-0001-01-01", "9999-12-31", "2026-10-01", "2026-09-01Z", "2026-09-01+02:00"].map(date);
    let (new, year_zero) = (|| payment("C", 1), kfm_runtime::jiff::civil::date(0, 1, 1));

    let mut unusual: Vec<Handling> =
        vec![Payment::new(1, date("2026-09-30")).into(), new().with_paid(year_zero).into()];
    for text in texts {
        unusual.extend([payment(text, 2).into(), new().with_note(text).into(), Closing::new(text).into()]);
    }
    for value in amounts {
        unusual.extend([new().with_amount(Amend::To(value)).into(), new().with_rate(value).into()]);
    }
    unusual.extend(dates.into_iter().flat_map(|day| [new().with_paid(day).into(), Payment::new(1, day).into()]));
    unusual.extend([0, 2, 3, 98, 99, 100].map(|part| payment("A-1", part).into()));
    unusual.extend([-1, 0, 18, 19, 10_i128.pow(19), 10_i128.pow(20)].map(|n| Closing::new("C").with_serial(n).into()));

    let (loaded, mut refused) = (spec(), 0);
    for record in &unusual {
        let records = [sound_records(), vec![record.clone(), payment("D", 1).into()]].concat();
        let json = serde_json::to_string(&file(records.clone())).unwrap();
        let due = placeless(outcome(loaded.format().build_json(json.as_bytes(), &options())));
        assert_eq!(placeless(outcome(file(records.clone()).build(&options()))), due, "{record:?}");
        assert_eq!(placeless(outcome(file([]).build_from(records, &options()))), due, "{record:?}");
        refused += usize::from(due.1.is_empty());
    }
    assert!((20..unusual.len() - 20).contains(&refused), "{refused}");
}

#[test]
fn a_faulty_line_among_sound_ones_gets_the_findings_of_a_draft() {
    let (loaded, mut rng, mut broken) = (spec(), Rng::with_seed(3), std::collections::BTreeSet::new());
    let sound = file(sound_records()).build(&options()).unwrap().to_bytes().unwrap();
    for faults in (1..=4).cycle().take(3_000) {
        let mutated = mutations::records(&sound, faults, &mut rng);
        let report = check(Lines::format(), &mutated);
        assert_eq!(report, check(loaded.format(), &mutated), "{}", String::from_utf8_lossy(&mutated));
        broken.extend(report.findings.into_iter().map(|finding| finding.rule));
    }
    for rule in loaded.format().manifest().tables.rules.iter().map(|rule| rule.id).chain(["filler", "fixed-value"]) {
        assert!(broken.contains(rule), "nothing broke {rule}");
    }
}
