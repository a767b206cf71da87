//! SARA's daily report.

use kfm_filing::{Receipt, SaraReport};

use crate::support::*;

const REPORT: &str = "Ingivarkod\t\tDatum\nABC\t\t2026-10-02\nLöpnummer:\t\t31\nAntal nedsättningar:\t4\nAntal godkända nedsättningar:\t1\n\
Antal underkända nedsättningar:\t2\nAntal mottagna nedsättningar som inte bearbetats ännu:\t1\nFöljande fel hittades:\t\n\
Delkravstyp\tOmbudskod\tReferensnummer\tDelkravsnummer\tFelmeddelande\nKapital\tABC\tA 17\t1\tMålet innehåller fler svarande\n\
Processkostnad\tABC\t12\t\tAnsökan är avslutad, Återkallad\nTrevlig helg!\nLöpnummer:\t32\nAntal nedsättningar:\t1\nAntal underkända nedsättningar:\t0\n";

#[test]
fn counts_and_refusals_are_read_for_each_lopnummer() {
    let report = SaraReport::read(REPORT.as_bytes()).unwrap();
    let files: Vec<_> = report
        .files
        .iter()
        .map(|file| (file.filer.as_deref(), file.number, file.total, file.accepted, file.refused, file.pending))
        .collect();
    assert_eq!(
        files,
        [(Some("ABC"), 31, Some(4), Some(1), Some(2), Some(1)), (Some("ABC"), 32, Some(1), None, Some(0), None)]
    );
    let refusals: Vec<_> = report.files[0]
        .refusals
        .iter()
        .map(|one| (one.kind.as_str(), one.reference.as_str(), one.delkrav, one.rule.as_deref()))
        .collect();
    assert_eq!(
        refusals,
        [
            ("Kapital", "A 17", Some(1), Some("sara-several-svarande")),
            ("Processkostnad", "12", None, Some("sara-closed"))
        ]
    );
    assert_eq!(report.unread, [(12, "Trevlig helg!".into())]);
    for gap in ["   ", " "] {
        assert_eq!(
            SaraReport::read(latin_1(&REPORT.replace('\t', gap).replace('\n', "\r\n")).as_slice()).unwrap(),
            report
        );
    }
}

#[test]
fn a_refusal_gives_exit_1_and_its_meaning() {
    let desk = Desk::new();
    desk.write("report", REPORT);
    desk.kfm("receipt report").exits(1).says("more than one svarande").says("Trevlig helg!");
    desk.write("clean", &REPORT[REPORT.rfind("Löpnummer").unwrap()..]);
    assert_eq!(desk.kfm("receipt clean --output json").exits(0).json()["number"], "32");
}

#[test]
fn a_report_with_pending_reductions_is_not_accepted_yet() {
    let report =
        "Löpnummer:\t31\nAntal underkända nedsättningar:\t0\nAntal mottagna nedsättningar som inte bearbetats ännu:\t2";
    assert!(!SaraReport::read(report.as_bytes()).unwrap().is_clean());
    assert!(SaraReport::read(report.replace('2', "0").as_bytes()).unwrap().is_clean());
}

#[test]
fn line_ends_and_separate_accents_make_no_difference() {
    let report = REPORT.replace("A 17", "Åsa 17");
    let receipt =
        text_receipt("1", 31, "Handling(nummer=3) OMB-REFNR=Åsa\nValideringsfel(kod=M303) Rad=4: Värde saknas");
    let decomposed = |text: &str| {
        let accents = [("å", "a\u{30a}"), ("Å", "A\u{30a}"), ("ä", "a\u{308}"), ("ö", "o\u{308}")];
        accents.iter().fold(text.to_owned(), |text, (whole, parts)| text.replace(whole, parts))
    };
    for line_end in ["\n", "\r", "\r\n", "\r\r\n", "\u{85}", "\u{2028}"] {
        let saved = |text: &str| decomposed(text).replace('\n', line_end).into_bytes();
        assert_eq!(SaraReport::read(&saved(&report)[..]).unwrap(), SaraReport::read(report.as_bytes()).unwrap());
        assert_eq!(Receipt::read(&saved(&receipt)[..]).unwrap(), Receipt::read(receipt.as_bytes()).unwrap());
    }
}
