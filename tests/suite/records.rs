//! "Fixed-width": inputs that have broken comparable tools, and blank against zero.

use kfm_filing::nedsattning::v3_4::{Handling, Kapitalpost, Kostnadspost, Nedsattning};
use kfm_filing::{Amend, Document, HasHandlingar};

use crate::support::*;

fn with_record(record: Value) -> Result<Vec<u8>, Error> {
    build(NEDS, &json!({"Startpost": {"OMBUDSKOD": "ABC", "BAND-LOPNR": 1}, "Poster": [record]}))
}

#[test]
fn swedish_letters_shift_nothing() {
    let record = read(NEDS, fixture(NEDS))["Poster"][3]["Kapitalpost"].take();
    assert!(!record["OMB-REFNR"].as_str().unwrap().is_ascii());
    assert_eq!((&record["LOPNR-DELKRAV"], &record["KAPITAL"]), (&json!(2), &json!("1.25")));
}

#[test]
fn what_an_editor_does_is_named_once_and_can_be_repaired() {
    let plain = fixture_text(NEDS);
    let trimmed: String = plain.lines().map(|line| format!("{}\n", line.trim_end())).collect();
    let files = [
        (plain.clone().into_bytes(), "UTF-8"),
        (format!("\u{feff}{plain}").into(), "byte-order mark"),
        (latin_1(&trimmed), "trimmed"),
        (latin_1(&format!("{plain}\n")), "empty line"),
    ];
    for (file, cause) in files {
        assert_has(&only(&check(NEDS, &file)).message, cause);
        let warned = NEDS.read_json(file.as_slice(), std::io::sink(), &options()).unwrap();
        assert_eq!(only(&warned).severity, Severity::Warning);
        assert_eq!(build(NEDS, &read(NEDS, &file)).unwrap(), fixture(NEDS));
    }
}

#[test]
fn both_line_ends_are_read_with_or_without_a_last_one() {
    let plain = fixture_text(NEDS);
    for file in [plain.replace('\n', "\r\n"), plain.trim_end_matches('\n').into()] {
        assert_clean(&check(NEDS, latin_1(&file)));
    }
    let mut options = options();
    options.crlf = true;
    let written =
        NEDS.build_json(read(NEDS, fixture(NEDS)).to_string().as_bytes(), &options).unwrap().to_bytes().unwrap();
    assert_eq!(written, latin_1(&plain.replace('\n', "\r\n")));
}

#[test]
fn nothing_is_cut_to_fit() {
    for (field, value) in [("OMB-KOD", "ABCD"), ("ANS-AVG", "10000"), ("OMBUD", "10000.00"), ("ANS-AVG", "150.50")] {
        let mut record = json!({"OMB-KOD": "ABC", "OMB-REFNR": "1", "AMORT": 1});
        record[field] = value.into();
        assert_has(&only(&refused(with_record(json!({"Kostnadspost": record})))).message, field);
    }
}

#[test]
fn a_combining_ring_is_composed() {
    let file = with_record(json!({"Kostnadspost": {"OMB-KOD": "ABC", "OMB-REFNR": "a\u{30a}", "AMORT": 1}})).unwrap();
    assert_eq!(file[101..109], *b"150ABC\xe5 ");
}

#[test]
fn blank_and_zero_never_become_each_other() {
    let file = with_record(
        json!({"Kostnadspost": {"OMB-KOD": "ABC", "OMB-REFNR": "1", "ANS-AVG": 0, "OMBUD": null, "PAMINN": "0"}}),
    )
    .unwrap();
    assert_eq!(&file[101 + 36..101 + 58], b"0000          0000    ");
    let typed = Kostnadspost::new("ABC", "1").with_ans_avg(Amend::To(0)).with_paminn(Amend::To(0));
    assert_eq!(
        Nedsattning::stream(file.as_slice()).unwrap().map(Result::unwrap).collect::<Vec<_>>(),
        [Handling::from(typed.clone())]
    );
    assert_eq!(
        Nedsattning::new([typed.into()])
            .build(&options().with_filer("ABC").with_number(1))
            .unwrap()
            .to_bytes()
            .unwrap(),
        file
    );
    assert!(
        !refused(with_record(json!({"Kostnadspost": {"OMB-KOD": "ABC", "OMB-REFNR": "1", "AMORT": ""}}))).is_valid()
    );
}

#[test]
fn capital_cannot_be_written_under_the_number_of_forseningsersattning() {
    let post = Kapitalpost::new("ABC", "1", 98).with_kapital(Amend::To(1.into()));
    assert_has(
        &only(&refused(Nedsattning::new([post.into()]).build(&options().with_filer("ABC").with_number(1)))).message,
        "Beloppspost",
    );
}

#[test]
fn lines_that_end_in_cr_alone_are_one_fault() {
    let file: Vec<u8> = fixture(NEDS).iter().map(|byte| if *byte == b'\n' { b'\r' } else { *byte }).collect();
    assert_has(&only(&check(NEDS, file)).mend, "not CR alone");
}

#[test]
fn a_dos_end_mark_is_named_and_hides_no_value() {
    let whole = fixture(NEDS);
    for file in [[&whole[..], b"\x1a"].concat(), [&whole[..whole.len() - 1], b"\x1a"].concat()] {
        assert_has(only(&check(NEDS, &file)), "0x1A");
        assert_eq!(read(NEDS, &file), read(NEDS, &whole));
    }
}
