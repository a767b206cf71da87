//! The tables of figures: their end, and a user's own lines.

use kfm_filing::Decimal;

use crate::support::*;

/// An application that is filed on `day`, with interest of 11% that is not agreed.
fn filed_on(day: &str) -> (Vec<u8>, Options) {
    let mut input = application();
    input["ListaAnsokan"][0]["Delkrav"]["ListaKapital"][0]["Ranta"] =
        json!({"FromDatum": "2026-06-01", "RanteTyp": "FastArligRanta", "Rantesats": "11", "RantaAvtalad": false});
    let mut options = options();
    options.now = format!("{day}T10:00:00+01:00").parse().ok();
    (BF.build_json(input.to_string().as_bytes(), &options).unwrap().to_bytes().unwrap(), options)
}

fn report_on(day: &str, own: &[(&str, i64)]) -> Report {
    let (file, mut options) = filed_on(day);
    for (from, tenths) in own {
        options = options.with_figure("referensranta", from.parse().unwrap(), Decimal::new(*tenths, 1));
    }
    BF.validate(file.as_slice(), &options).unwrap()
}

#[test]
fn the_end_of_a_table_is_noted_30_days_ahead_and_nothing_is_guessed_after_it() {
    for (day, rules, notes) in
        [("2026-11-30", &["rate-not-agreed"][..], 0), ("2026-12-01", &["rate-not-agreed"], 1), ("2027-01-01", &[], 1)]
    {
        let report = report_on(day, &[]);
        assert_eq!((rules_of(&report).as_slice(), report.notes.len()), (rules, notes), "{day}");
    }
}

#[test]
fn a_run_that_needs_no_table_has_no_note() {
    let (_, options) = filed_on("2027-01-10");
    let built = BF.build_json(example("ansokan.json").as_bytes(), &options).unwrap();
    assert_eq!(built.report().notes, [""; 0]);
}

#[test]
fn an_own_line_is_used_for_its_half_year_alone() {
    let report = report_on("2027-01-10", &[("2027-01-01", 25)]);
    assert_has(&only(&report).message, "10.5%");
    assert!(report.notes.is_empty());
    assert_clean(&report_on("2027-01-10", &[("2027-01-01", 30)]));
    let skipped = report_on("2027-07-10", &[("2027-07-01", 25)]);
    assert_clean(&skipped);
    assert_has(&skipped.notes[0], "no figure for 2027-01-01");
}

#[test]
fn one_line_under_specs_adds_a_half_year() {
    let (desk, name) = (Desk::new(), "ABC.BF.ANSOKAN.V2.270110.xml");
    desk.write(name, filed_on("2027-01-10").0);
    let validate = |flags: &str| desk.kfm(&format!("validate {name} {name} --now 2027-01-11 --strict {flags}"));
    assert_eq!(validate("").exits(0).err.matches("note: the table referensranta ends on 2026-12-31").count(), 1);
    desk.write("own/tables/referensranta.txt", "\u{feff}2027-01-01 2,5\r\n");
    assert_eq!(validate("--specs own").exits(1).says("rate-not-agreed").err, "");
    desk.write("own/tables/referensränta.txt", "2027-01-01 2.5\n");
    validate("--specs own").says("no rule uses a table of this name");
    desk.write("own/tables/referensranta.txt", "# Riksbanken\n2027-13-01 2.5\n");
    validate("--specs own").exits(2).says("referensranta.txt:2");
}
