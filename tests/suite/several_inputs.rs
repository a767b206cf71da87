//! One file from several inputs.

use kfm_filing::{Job, fordringsanmalan, nedsattning};
use serde_json::{Value, json};

use crate::support::*;

const HEADER: &str = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\n";
const FLAGS: &str = "--filer ABC --number 1 --now 2026-09-15 --out out";

fn desk_of(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    files.iter().for_each(|(name, text)| drop(desk.write(name, text)));
    desk
}

fn reductions(rows: &str) -> String {
    format!("{HEADER}{rows}")
}

fn renamed(mut file: Value, reference: &str) -> Value {
    file["ListaAnsokan"][0]["Referensnummer"] = reference.into();
    file
}

#[test]
fn several_inputs_make_the_file_that_one_with_all_their_rows_makes() {
    let desk = desk_of(&[
        ("a.csv", &reductions("ABC;1;1;100\nABC;2;1;200\n")),
        ("b.csv", "KAPITAL,LOPNR-DELKRAV,OMB-REFNR,OMB-KOD\n300,1,3,ABC\n"),
        ("c.csv", &reductions("ABC;4;1;400\n")),
        ("all.csv", &reductions("ABC;1;1;100\nABC;2;1;200\nABC;3;1;300\nABC;4;1;400\n")),
    ]);
    desk.kfm(&format!("build nedsattning c.csv {FLAGS}/c")).exits(0);
    desk.write("c.json", desk.kfm("read out/c/ABC.NEDS").exits(0).out);
    let several = format!("build nedsattning a.csv - c.json {FLAGS}/several --expect-total 1000 --expect-count 4");
    run(&mut desk.command(&several), &desk.read("b.csv")).exits(0);
    desk.kfm(&format!("build nedsattning all.csv {FLAGS}/one")).exits(0);
    assert_eq!(desk.read("out/several/ABC.NEDS"), desk.read("out/one/ABC.NEDS"));
}

#[test]
fn a_reference_in_two_inputs_is_an_error_that_names_both() {
    let desk = desk_of(&[
        ("a.csv", &reductions("ABC;1;1;100\nABC;2;1;200\n")),
        ("b.csv", &reductions("ABC;2;2;50\nABC;2;3;50\n")),
    ]);
    let run = desk.kfm(&format!("build nedsattning a.csv b.csv {FLAGS} --hold-back held")).exits(1);
    run.says("row 2, column B (OMB-REFNR): the reference \"2\" is in b.csv, and also in row 3 of a.csv")
        .says("1 error,");
    desk.kfm(&format!("build nedsattning a.csv a.csv {FLAGS}")).exits(1).says("2 errors");
    assert!(!desk.path("out").exists());
    // Each debt of a Fordringsanmälan has a reference.
    let table = example("fordringsanmalan.csv");
    let desk = desk_of(&[("a.csv", &table), ("b.csv", &table)]);
    let findings = desk.kfm(&format!("build fordringsanmalan a.csv b.csv {FLAGS} --output json")).exits(1).json();
    assert_eq!(findings["findings"].as_array().unwrap().len(), table.lines().count() - 1);
}

#[test]
fn each_finding_names_its_own_input() {
    let desk = desk_of(&[("a.csv", &reductions("ABC;1;1;100\nABC;2;1;x\n")), ("b.csv", &reductions("ABC;3;y;50\n"))]);
    desk.kfm(&format!("build nedsattning a.csv b.csv {FLAGS}")).exits(1).says("--> a.csv:3:4").says("--> b.csv:2:3");
    desk.kfm(&format!("build nedsattning a.csv b.csv {FLAGS} --dry-run --hold-back held"))
        .says("b.csv: row 2, column C");
    let job = Job::new(&nedsattning::v3_4::FORMAT, desk.path("out"), options().with_filer("ABC").with_number(1));
    let report = refused(job.build_files([desk.path("a.csv"), desk.path("b.csv")]));
    let places: Vec<_> =
        report.findings.iter().map(|one| (one.input.clone().unwrap(), one.line, one.handling)).collect();
    assert_eq!(places, [(desk.path("a.csv"), Some(3), Some(2)), (desk.path("b.csv"), Some(2), Some(3))]);
    desk.write("b.csv", "OMB-KOD;Kapitl\n");
    desk.kfm(&format!("build nedsattning a.csv b.csv {FLAGS}")).exits(1).says("--> b.csv:1:2");
}

#[test]
fn what_is_held_back_keeps_the_form_of_its_input() {
    let desk = desk_of(&[
        ("a.csv", &reductions("ABC;1;1;100\nABC;2;1;x\n")),
        ("b.txt", "KAPITAL,LOPNR-DELKRAV,OMB-REFNR,OMB-KOD\ny,1,3,ABC\n"),
        ("c.csv", &reductions("ABC;4;1;z\nABC;5;1;5\n")),
    ]);
    let run = desk.kfm(&format!("build nedsattning a.csv b.txt c.csv {FLAGS} --hold-back held.csv"));
    run.exits(1).says("3 handlingar are held back in held.csv and held-2.txt");
    let held = |name: &str| String::from_utf8(desk.read(name)).unwrap().replace('\r', "");
    assert_eq!(held("held.csv"), reductions("ABC;2;1;x\nABC;4;1;z\n"));
    assert_eq!(held("held-2.txt"), "KAPITAL,LOPNR-DELKRAV,OMB-REFNR,OMB-KOD\ny,1,3,ABC\n");
    let run = desk.kfm(&format!("build nedsattning a.csv held-2.txt {FLAGS} --hold-back held.csv --force"));
    run.exits(2).says("the input cannot also take what is held back");
}

#[test]
fn headers_that_differ_are_refused_unless_a_flag_settles_them() {
    let (first, mut second) = (application(), renamed(application(), "other"));
    second["Filinformation"]["Fillopnummer"] = "176".into();
    let desk = desk_of(&[("a.json", &first.to_string()), ("b.json", &second.to_string())]);
    let build = "build bf-ansokan a.json b.json --now 2026-09-15";
    desk.kfm(build).exits(1).says("Fillopnummer is \"176\", but line 1 of a.json has \"175\"").says("--> b.json:1:");
    desk.kfm(&format!("{build} --number 175")).exits(0);
    desk.kfm("validate ABC.BF.ANSOKAN.V2.260915.xml --now 2026-09-15").exits(0).says("2 handlingar");
}

#[test]
fn the_totals_of_each_input_are_checked_and_made_anew() {
    let desk = desk_of(&[("a.csv", &reductions("ABC;1;1;100\n")), ("b.csv", &reductions("ABC;2;1;200\n"))]);
    desk.kfm(&format!("build nedsattning b.csv {FLAGS}/b")).exits(0);
    let stated = desk.kfm("read out/b/ABC.NEDS --output json").json().to_string();
    desk.write("b.json", swap(&stated, "\"ANT-NEDS\":1", "\"ANT-NEDS\":2"));
    desk.kfm(&format!("build nedsattning a.csv b.json {FLAGS}")).exits(1).says("--> b.json:1:");
    assert!(!desk.path("out/ABC.NEDS").exists());
}

#[test]
fn each_input_has_its_attachments_in_its_own_folder() {
    let desk = Desk::new();
    for (folder, name) in [("a", "faktura-10010.pdf"), ("b", "faktura-10060.pdf")] {
        let mut file = renamed(application(), folder);
        file["ListaAnsokan"][0]["ListaBilaga"] = json!([{"BilagaNamn": "Faktura", "Dokument": {"path": "f.pdf"}}]);
        desk.write(&format!("{folder}/in.json"), file.to_string());
        let mut bytes = std::fs::read(kfm_tests::root().join("examples/exports/bilagor").join(name)).unwrap();
        bytes.resize(if folder == "a" { 5_000 } else { 6_000 }, b'\n');
        desk.write(&format!("{folder}/f.pdf"), bytes);
    }
    let cases =
        desk.kfm(&format!("build bf-ansokan a/in.json b/in.json {FLAGS} --dry-run --output json")).exits(0).json();
    assert_eq!([0, 1].map(|index| cases["cases"][index]["attachments"][0]["bytes"].clone()), [5_000, 6_000]);
}

#[test]
fn the_handlingar_of_one_ingivare_come_together() {
    let table = example("fordringsanmalan.csv");
    let first = swap(&table, "ABC;559999-0016;1975", "XYZ;559999-0016;1975");
    let second = table.replace(";F-", ";G-").replace(";H-", ";J-");
    let desk = desk_of(&[("a.csv", &first), ("b.csv", &second)]);
    let built = desk.kfm(&format!("build fordringsanmalan a.csv b.csv {FLAGS}")).exits(0);
    let file = read(&fordringsanmalan::v1_10::FORMAT, desk.read(built.out.trim())).to_string();
    let places = ["F-4711", "G-4711", "J-12", "XYZ", "H-12"].map(|text| file.find(text).unwrap());
    assert!(places.is_sorted() && file.matches("IntressentId").count() == 2, "{file}");
}

#[test]
fn the_ledger_learns_the_payments_of_every_input() {
    let desk = Desk::new();
    for name in ["exports/ansokan.csv", "exports/ansokan.toml", "exports/nedsattning.toml", "ombud.json"] {
        desk.write(name, std::fs::read(kfm_tests::root().join("examples").join(name)).unwrap());
    }
    let payments = example("exports/nedsattning.csv");
    let lines: Vec<&str> = payments.lines().collect();
    desk.write("a.csv", [lines[0], lines[1], ""].join("\n"));
    desk.write("b.csv", [lines[0], lines[2], ""].join("\n"));
    desk.kfm(&format!("build bf-ansokan exports/ansokan.csv --columns exports/ansokan.toml --defaults ombud.json {FLAGS} --ledger ledger")).exits(0);
    let pay =
        "build nedsattning a.csv b.csv --columns exports/nedsattning.toml --filer ABC --ledger ledger --now 2026-10-01";
    desk.kfm(&format!("{pay} --number 1 --expect-total 5330.10")).exits(0);
    desk.kfm("ledger show 2026-1002 --ledger ledger").says("B-502: 650.00 SEK towards kapital 2");
    desk.kfm(&format!("{pay} --force")).exits(1).says("the ledger has every payment");
}

#[test]
fn a_reference_is_the_same_in_another_letter_case() {
    let desk = desk_of(&[("a.csv", &reductions("ABC;ab1;1;100\n")), ("b.csv", &reductions("ABC;AB1;1;90\n"))]);
    desk.kfm(&format!("build nedsattning a.csv b.csv {FLAGS}")).exits(1).says("and also in row 2 of a.csv");
}

#[test]
fn a_total_without_a_currency_is_not_taken_for_that_of_another() {
    let desk = desk_of(&[("a.csv", &reductions("ABC;1;1;100\n"))]);
    desk.kfm(&format!("build nedsattning a.csv {FLAGS} --expect-total 100 --expect-total 0EUR"))
        .exits(1)
        .says("names no currency");
}
