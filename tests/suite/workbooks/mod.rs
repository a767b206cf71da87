//! A workbook either files what it shows, or gives a finding.
//!
//! `fixtures/shown.tsv` has what LibreOffice shows. With `KFM_ASK_LIBREOFFICE=1` it is asked anew, through `soffice`.

mod libreoffice;
mod random;

use kfm_filing::Decimal;
use kfm_filing::jiff::civil::Date;

use self::random::{AMOUNT, DATE, HEADER, Hiding, REFERENCE, Trial};
use crate::support::*;

const SEEDS: std::ops::Range<u64> = 0..12;

fn describe(trial: &Trial) -> String {
    let Trial { column, value, is_text, format, hiding } = trial;
    format!("{}\t{}{value}\t{format}\t{hiding:?}", HEADER[usize::from(*column)], if *is_text { "'" } else { "" })
}

/// The lines of the fixture, each a trial and what is shown for it.
fn answers() -> String {
    let path = kfm_tests::root().join("tests/fixtures/shown.tsv");
    if std::env::var_os("KFM_ASK_LIBREOFFICE").is_some() {
        let lines = SEEDS.map(random::workbook).flat_map(|(book, trials)| {
            let shown = libreoffice::shown(&book, &trials);
            Vec::from_iter(trials.iter().zip(shown).map(|(trial, shown)| format!("{}\t[{shown}]\n", describe(trial))))
        });
        std::fs::write(&path, String::from_iter(lines)).unwrap();
    }
    std::fs::read_to_string(path).unwrap()
}

/// A number in English, or with a comma of the format's own before two decimals.
fn amount(shown: &str) -> Option<Decimal> {
    let digits = shown.replace("kr", "").replace(' ', "");
    let has_decimal_comma = digits.rsplit_once(',').is_some_and(|(_, end)| end.len() == 2);
    digits.replace(',', if has_decimal_comma { "." } else { "" }).parse().ok()
}

/// Whether a person who sees `shown` would expect `filed`.
fn agrees(column: u16, shown: &str, filed: &str) -> bool {
    match column {
        AMOUNT => amount(shown) == filed.parse().ok(),
        REFERENCE => shown == filed || amount(shown).is_some_and(|number| Some(number) == filed.parse().ok()),
        _ => ["%Y-%m-%d", "%m/%d/%Y", "%d %B %Y"].iter().any(|form| {
            let day = if shown.contains(':') { shown.split(' ').next().unwrap() } else { shown };
            Date::strptime(form, day).is_ok_and(|day| day.to_string() == filed)
        }),
    }
}

/// A cell that nobody would call odd.
fn is_sound(trial: &Trial) -> bool {
    let formats: &[&str] = match trial.column {
        AMOUNT => &["id 2", "id 4", "id 39", "id 49", "0.00", "#,##0.00", "#,##0.00\" kr\"", "General", "[Red]0.00"],
        DATE => &["id 14", "id 22", "yyyy-mm-dd", "d mmmm yyyy"],
        _ => &["id 0", "id 1", "id 49", "0", "General"],
    };
    let is_plain = [Hiding::None, Hiding::DarkGround, Hiding::RuleReddens].contains(&trial.hiding);
    is_plain
        && formats.contains(&trial.format.as_str())
        && trial.value > 0.0
        && (trial.column != DATE || trial.value.fract() < 0.9)
}

#[test]
fn what_is_filed_without_a_finding_is_what_libreoffice_shows() {
    let answers = answers();
    let mut answers = answers.lines();
    let (mut silent, mut sound, mut wrong) = (0, 0, Vec::new());
    for (book, trials) in SEEDS.map(random::workbook) {
        let desk = Desk::new();
        desk.write("in", book);
        let flags = "--filer ABC --number 1 --now 2026-10-01 --hold-back held --hidden-rows skip --output json";
        let findings = desk.kfm(&format!("build nedsattning in {flags}")).json()["findings"].take();
        let records = read(NEDS, desk.read("ABC.NEDS"))["Poster"].take();
        let records: Vec<&Value> = records.as_array().unwrap().iter().map(|record| &record["Kapitalpost"]).collect();
        for (row, trial) in (1..).zip(&trials) {
            let (described, shown) = answers.next().unwrap().rsplit_once("\t[").unwrap();
            assert_eq!(described, describe(trial), "the trials have changed, so ask LibreOffice anew");
            let shown = shown.trim_end_matches(']');
            let finding = findings.as_array().unwrap().iter().find(|finding| finding["line"] == row + 1);
            let record = records.iter().find(|record| record["UPPL-RENTA"] == format!("{row}.00"));
            let filed = record.and_then(|record| record[HEADER[usize::from(trial.column)]].as_str());
            let is_right = match (finding, filed) {
                (Some(_), _) => !is_sound(trial),
                // The page does not tell which part of a text is struck through.
                (None, Some(filed)) => trial.hiding != Hiding::StruckWords && agrees(trial.column, shown, filed),
                (None, None) => shown.is_empty() || trial.hiding == Hiding::HiddenRow,
            };
            wrong.extend((!is_right).then(|| format!("{described} shows [{shown}]: {filed:?}, {finding:?}")));
            silent += usize::from(finding.is_none() && filed.is_some());
            sound += usize::from(is_sound(trial));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(silent > 250 && sound > 80, "only {silent} cells were filed in silence, and {sound} were sound");
}
