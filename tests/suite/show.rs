//! `kfm show`, the dry run, and the words of the page. `tests/browser` has what a reader does on it.

use kfm_filing::{Review, Summary};

use crate::support::*;

fn shown(format: &Format, flags: &str) -> Run {
    let desk = Desk::new();
    desk.write("in", fixture(format));
    desk.kfm(&format!("show in --now {NOW} {flags}")).exits(0)
}

#[test]
fn the_totals_are_those_that_each_file_states() {
    for (format, stated) in [(BF, "24917.15"), (FORDRAN, "59960.55"), (AMAL, "9237.30")] {
        let totals = shown(format, "--output json").json()["totals"].take();
        let sums = totals
            .as_array()
            .unwrap()
            .iter()
            .map(|total| total["sum"].as_str().unwrap().parse::<kfm_filing::Decimal>().unwrap());
        assert_eq!(sums.sum::<kfm_filing::Decimal>().to_string(), stated);
    }
}

#[test]
fn each_currency_has_its_own_total() {
    let (desk, mut input) = (Desk::new(), applications(2));
    input["ListaAnsokan"][1]["Delkrav"]["ListaKapital"][0]["ValutaKod"] = "EUR".into();
    desk.write("in", build(BF, &input).unwrap());
    desk.kfm("show in")
        .exits(0)
        .says("Total 13860.10 SEK")
        .says("Total 12500.10 EUR")
        .says("liable for 12500.10 EUR and 680.00 SEK");
}

#[test]
fn a_claim_has_its_ground_its_debtors_and_its_creditor() {
    shown(BF, "").says("Kapital 1: Obetald faktura 4711").says("Interest: FromDatum 2026-09-14");
    shown(FORDRAN, "")
        .says("Owed by Märta Testsson to Exempel Kredit AB")
        .says("SkuldBorgensman/PersOrgNummer 199103062387");
}

#[test]
fn a_mask_hides_people_in_every_form() {
    for (format, form) in FILER_FORMATS.iter().flat_map(|format| ["text", "json", "html"].map(|form| (format, form))) {
        let out = shown(format, &format!("--mask --output {form}")).out;
        for private in
            ["Testsson", "Provsson", "198204142387", "199109012386", "2026-1001", "Västerås", "K-1001", "faktura 4711"]
        {
            assert!(!out.contains(private), "{format} {form} {private}");
        }
    }
}

#[test]
fn a_spec_that_declares_nothing_gets_a_plain_view() {
    let desk = Desk::new();
    desk.write("in", fixture(NEDS));
    let spec = root().join("tests/released/1498514/specs/nedsattning/3.4");
    desk.kfm(&format!("show in --format {}", spec.display()))
        .exits(0)
        .says("Handling 1, reference 2026-1001")
        .says("KAPITAL 8000.00");
    desk.write("a.xsd", xsd(r#"<xs:element name="a" type="xs:string"/>"#));
    desk.write("a.xml", "<a>hej</a>");
    desk.kfm("show a.xml --format a.xsd").exits(0).says("a hej");
}

#[test]
fn a_dry_run_writes_nothing_and_leaves_even_an_old_ledger_as_it_was() {
    let (desk, old) = (Desk::new(), std::fs::read(root().join("tests/released/1498514/ledger.db")).unwrap());
    desk.write("in", swap(&example("nedsattning.csv"), ";1;0;", ";1;fel;"));
    desk.write("old", &old);
    let build = "build nedsattning in --filer ABC --out out --hold-back held --dry-run --output json --ledger";
    let plan = desk.kfm(&format!("{build} old")).exits(1).json();
    assert_eq!(
        [&plan["files"][0]["number"], &plan["totals"][0]["sum"], &plan["cases"][2]["held_back"]],
        [&json!("31"), &json!("8589.50"), &json!(true)]
    );
    desk.kfm(&format!("{build} new --number 1")).exits(1);
    assert_eq!((desk.names("."), desk.read("old")), (vec!["in".into(), "old".into()], old));
    desk.write("out/ABC.NEDS", "");
    desk.kfm(&format!("{build} old")).exits(2).says("--force");
}

/// The sum in each currency, after `old` has become `new` in the fixture.
fn sums_after(format: &Format, old: &str, new: &str) -> Vec<Option<String>> {
    let text = String::from_utf8_lossy(&fixture(format)).replace(char::REPLACEMENT_CHARACTER, "A");
    assert_has(&text, old);
    let summary = Summary::new();
    let report = summary.read(format, text.replacen(old, new, 1).as_bytes(), &Options::new()).unwrap();
    let totals = Review::of_file("in", format, &summary, &report).totals().unwrap();
    totals.iter().map(|total| total.sum.map(|sum| sum.to_string())).collect()
}

#[test]
fn what_cannot_be_read_makes_the_sum_unknown() {
    for (format, old, new) in [
        (BF, ">12500.10<", ">12 500,10<"),
        (BF, "<Belopp>12500.10</Belopp>", "<Belop>12500.10</Belop>"),
        (BF, "Umeå</Postort>", "Umeå</Postor>"),
        (FORDRAN, "<Kapitalbelopp>899.00</Kapitalbelopp>", ""),
        (NEDS, "\n150ABC", "\n151ABC"),
        (NEDS, "\n150ABC", "\n150 ABC"),
    ] {
        assert_eq!(sums_after(format, old, new), [None], "{new}");
    }
}

#[test]
fn a_fault_beside_the_amounts_leaves_the_sum_known() {
    for (old, new) in [(">90325<", ">9032<"), ("<Postort>Umeå</Postort>", "<Ort>Umeå</Ort>")] {
        assert_eq!(sums_after(BF, old, new), [Some("24917.15".into())], "{new}");
    }
}

#[test]
fn the_text_in_swedish_has_labels_and_swedish_numbers() {
    shown(BF, "--lang sv").says("Summa 24\u{a0}917,15 SEK").says("Sökande: Exempel Fastigheter AB").says("giltig");
}

#[test]
fn a_file_that_breaks_off_says_where() {
    let (desk, text) = (Desk::new(), String::from_utf8(fixture(BF)).unwrap());
    desk.write("in", swap(&text, "Umeå</Postort>", "Umeå</Postor>"));
    let line = 1 + text.lines().position(|line| line.contains("Umeå</Postort>")).unwrap();
    for form in ["text", "html"] {
        desk.kfm(&format!("show in --output {form}")).exits(1).says(&format!("(line {line})")).says("Reading stopped");
    }
}

#[test]
fn the_page_gives_the_place_in_a_table_once() {
    let desk = Desk::new();
    desk.write("defaults.json", example("ombud.json"));
    let build = "build bf-ansokan in --defaults defaults.json --filer ABC --number 1 --dry-run --output html";
    desk.write("in", swap(&example("ansokan.csv"), "Hyra", "\"Hyra"));
    desk.kfm(build).exits(1).says("(line 4)");
    desk.write("in", swap(&example("ansokan.csv"), "830,00", "fel"));
    assert!(!desk.kfm(build).exits(1).says("row 3, column J").out.contains("(line "));
}

#[test]
fn the_page_of_a_strict_dry_run_says_that_warnings_stop_it() {
    let desk = Desk::new();
    desk.write("in", swap(&example("ansokan.csv"), "19820414-2387", "820414-2387"));
    desk.write("defaults.json", example("ombud.json"));
    let build = "build bf-ansokan in --defaults defaults.json --filer ABC --number 1 --dry-run --output html";
    desk.kfm(build).exits(0).says("No errors, but a warning");
    desk.kfm(&format!("{build} --strict")).exits(1).says("No file would be built");
}

#[test]
fn the_page_shows_no_name_of_a_field_in_place_of_a_label() {
    for format in FILER_FORMATS {
        let labels: Vec<_> = format.manifest().hints.iter().filter(|(hint, ..)| hint.word() == "labels").collect();
        let is_labelled = |name: &str| labels.iter().any(|(_, key, _)| key.rsplit('/').next() == Some(name));
        assert!(labels.iter().all(|(_, _, words)| words.iter().all(|word| !word.is_empty())), "{format}");
        let json = shown(format, "--output json").json();
        let mut waiting = vec![&json["header"], &json["cases"]];
        while let Some(value) = waiting.pop() {
            let name = value["kind"].as_str().or(value["name"].as_str().filter(|_| value["value"].is_string()));
            assert!(name.and_then(|name| name.rsplit('/').next()).is_none_or(is_labelled), "{format} {name:?}");
            waiting.extend(value.as_array().into_iter().flatten());
            waiting.extend(value.as_object().into_iter().flat_map(|object| object.values()));
        }
    }
}
