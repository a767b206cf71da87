//! Holding back, splitting, and never leaving half a file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use kfm_filing::{Decimal, History, Job, Ledger};

use crate::support::*;

const ROWS: &str = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;AMORT\r\nABC;Å1;1;100;\r\nABC;B2;1;200;\r\nABC;Å1;;;1,234\r\nABC;=C3;1;fel;\r\n";
const BUILD: &str = "build nedsattning in --filer ABC --number 5 --out out --hold-back held --ledger ledger";

#[test]
fn a_faulty_case_is_held_back_whole_and_can_be_fed_in_again() {
    let desk = Desk::new();
    desk.write("in", latin_1(ROWS));
    desk.kfm(BUILD)
        .exits(1)
        .says("row 4, column E (AMORT)")
        .says("row 5, column D (KAPITAL)")
        .says("3 handlingar are held back");
    assert_eq!(
        read(NEDS, desk.read("out/ABC.NEDS"))["Poster"],
        json!([{"Kapitalpost": {"POSTTYP": "140", "OMB-KOD": "ABC", "OMB-REFNR": "B2", "LOPNR-DELKRAV": 1, "KAPITAL": "200.00"}}])
    );
    let held = ROWS.replace("ABC;B2;1;200;\r\n", "").replace("=C3", "'=C3");
    assert_eq!(desk.read("held"), latin_1(&held));
    desk.write("mended", held.replace("1,234", "12").replace("fel", "3"));
    desk.kfm("build nedsattning mended --filer ABC --out next --ledger ledger").exits(0);
    let file = read(NEDS, desk.read("next/ABC.NEDS"));
    assert_eq!(
        (&file["Startpost"]["BAND-LOPNR"], &file["Poster"][2]["Kapitalpost"]["OMB-REFNR"]),
        (&json!(6), &json!("=C3"))
    );
}

#[test]
fn a_workbook_is_held_back_as_a_workbook() {
    let desk = Desk::new();
    desk.write(
        "in",
        crate::tables::workbook("OMB-KOD;OMB-REFNR;AMORT\nABC;A;1\nABC;2026-10-01;2\nABC;C;2,5")
            .save_to_buffer()
            .unwrap(),
    );
    desk.kfm(BUILD).exits(1);
    assert!(desk.read("held").starts_with(b"PK"));
    desk.kfm("build nedsattning held --filer ABC --number 6 --out next")
        .exits(1)
        .says("row 2, column B")
        .says("made a date")
        .says("row 3, column C");
}

#[test]
fn json_is_held_back_as_json_with_the_totals_recomputed() {
    let (desk, mut input) = (Desk::new(), read(BF, fixture(BF)));
    input["ListaAnsokan"][0]["ListaSvarande"][0]["Namn1"] = "".into();
    desk.write("in", input.to_string());
    desk.kfm("build bf-ansokan in --out out --hold-back held").exits(1);
    assert_eq!(read(BF, desk.read("out/ABC.BF.ANSOKAN.V2.260915.xml"))["Filinformation"]["SummaBelopp"], "10400.00");
    let mut held: Value = serde_json::from_slice(&desk.read("held")).unwrap();
    assert_eq!(held["ListaAnsokan"], json!([input["ListaAnsokan"][0]]));
    held["ListaAnsokan"][0]["ListaSvarande"][0]["Namn1"] = "a".into();
    assert_eq!(read(BF, build(BF, &held).unwrap())["Filinformation"]["SummaBelopp"], "14517.15");
    input["Filinformation"]["SummaBelopp"] = "1".into();
    desk.write("in", input.to_string());
    desk.kfm("build bf-ansokan in --out other --hold-back other-held").exits(1).says("M30921").says("no file is built");
}

#[test]
fn with_nothing_sound_no_file_is_made_and_no_number_used() {
    let desk = Desk::new();
    desk.write("in", ROWS.replace("200", "x"));
    assert_eq!(desk.kfm(BUILD).exits(1).out, "");
    assert_eq!((desk.names("out").len(), String::from_utf8(desk.read("held")).unwrap().lines().count()), (0, 5));
    assert_eq!(Ledger::open(desk.path("ledger")).unwrap().status().unwrap(), []);
    desk.kfm("build nedsattning in --filer ABC --number 5 --hold-back in --force").exits(2);
}

/// What `job` hands over for `input`, by path.
fn received(job: Job<'_>, input: &[u8]) -> Vec<(PathBuf, Vec<u8>)> {
    let (sender, files) = mpsc::channel();
    let receive = move |path: &Path, bytes| sender.send((path.to_owned(), bytes)).map_err(io::Error::other);
    job.with_receiver(receive).build(input).unwrap();
    files.try_iter().collect()
}

#[test]
fn a_receiver_gets_what_would_be_written_and_held_back() {
    let desk = Desk::new();
    let job =
        Job::new(NEDS, desk.path("out"), options().with_filer("ABC").with_number(5)).with_hold_back(desk.path("held"));
    let files = received(job.clone(), ROWS.as_bytes());
    assert!(!desk.path("out").exists() && !desk.path("held").exists());
    job.build(ROWS.as_bytes()).unwrap();
    assert_eq!(files, ["out/ABC.NEDS", "held"].map(|name| (desk.path(name), desk.read(name))));
    // The files on disk are nothing to it.
    assert_eq!(received(job, ROWS.as_bytes()), files);
}

#[test]
fn a_receiver_gets_each_part_of_a_split_batch() {
    let desk = Desk::new();
    let edit = ("spec.toml", "build = 99_000_000", "build = 40_000");
    kfm_tests::edited_specs::copy("bf-ansokan/1.3", &desk.path("bf-ansokan/1.3"), &[edit]);
    let spec = Spec::load(desk.path("bf-ansokan/1.3")).unwrap();
    let files =
        received(Job::new(spec.format(), "", options().with_number(9)), applications(30).to_string().as_bytes());
    let folders: Vec<_> = files.iter().map(|(path, _)| path.parent().unwrap()).collect();
    assert_eq!(folders, ["9", "10", "11"].map(Path::new));
    files.iter().for_each(|(_, bytes)| assert_clean(&check(BF, bytes)));
}

#[test]
fn a_job_with_a_receiver_refuses_a_ledger() {
    let desk = Desk::new();
    let history = History::new().with_ledger(Ledger::at(desk.path("ledger"), |_| {}));
    let job = Job::new(NEDS, "", options()).with_history(history).with_receiver(|_, _| Ok(()));
    assert_has(job.build(ROWS.as_bytes()).unwrap_err(), "cannot have a ledger");
    assert!(!desk.path("ledger").exists());
}

#[test]
fn a_large_batch_is_split_with_consecutive_numbers_and_its_own_totals() {
    let desk = Desk::new();
    kfm_tests::edited_specs::copy(
        "bf-ansokan/1.3",
        &desk.path("bf-ansokan/1.3"),
        &[("spec.toml", "build = 99_000_000", "build = 40_000")],
    );
    let (spec, ledger) = (Spec::load(desk.path("bf-ansokan/1.3")).unwrap(), Ledger::open(desk.path("ledger")).unwrap());
    let job = Job::new(spec.format(), desk.path("out"), options().with_number(9))
        .with_history(History::new().with_ledger(ledger.clone()));
    let outcome = job.build(applications(30).to_string().as_bytes()).unwrap();
    assert_eq!(desk.names("out"), ["10", "11", "9"]);
    let (mut total, mut references) = (Decimal::ZERO, Vec::new());
    for (number, written) in (9..).zip(&outcome.files) {
        let file = std::fs::read(&written.path).unwrap();
        assert_clean(&check(BF, &file));
        let values = read(BF, &file);
        assert!(file.len() <= 40_000 && values["Filinformation"]["Fillopnummer"] == number.to_string().as_str());
        total += values["Filinformation"]["SummaBelopp"].as_str().unwrap().parse::<Decimal>().unwrap();
        references.extend(values["ListaAnsokan"].as_array().unwrap().iter().map(|one| one["Referensnummer"].clone()));
    }
    assert_eq!(
        (total.to_string(), references),
        ("395403.00".into(), (1..=30).map(|number| json!(format!("R{number}"))).collect())
    );
    assert_eq!(ledger.status().unwrap()[0].next.unwrap().number, 12);
}

#[test]
fn a_file_is_replaced_only_by_force_and_never_after_an_error() {
    let desk = Desk::new();
    desk.write("in", example("nedsattning.csv"));
    desk.write("out/ABC.NEDS", "old");
    let build = "build nedsattning in --filer ABC --out out --ledger ledger --now 2026-10-01 --number";
    desk.kfm(&format!("{build} 1")).exits(2).says("--force");
    desk.kfm(&format!("{build} 10000 --force")).exits(1);
    assert_eq!((desk.read("out/ABC.NEDS"), desk.names("out").len()), (b"old".to_vec(), 1));
    desk.kfm(&format!("{build} 1 --force")).exits(0);
    assert_clean(&check(NEDS, desk.read("out/ABC.NEDS")));
}

#[test]
fn strict_stops_a_build_at_a_warning() {
    let desk = Desk::new();
    desk.write("in", "OMB-KOD;OMB-REFNR;AMORT\nABC;A_1;1");
    desk.kfm("build nedsattning in --filer ABC --number 1 --out out --strict").exits(1);
    assert_eq!(
        desk.kfm("build nedsattning in --filer ABC --number 1 --out out").exits(0).out.trim(),
        std::path::Path::new("out").join("ABC.NEDS").to_str().unwrap()
    );
}

/// The löpnummer of every finished file in the folders `0`, `1` and so on; each must be valid.
fn numbers_made(desk: &Desk, folders: u64) -> Vec<u64> {
    let files = (0..folders).filter_map(|folder| std::fs::read(desk.path(&format!("{folder}/ABC.NEDS"))).ok());
    let mut numbers: Vec<u64> = files
        .map(|file| check(NEDS, file))
        .inspect(assert_clean)
        .map(|report| report.header.number.unwrap().parse().unwrap())
        .collect();
    numbers.sort();
    numbers
}

fn desk_with_first_file() -> Desk {
    let desk = Desk::new();
    desk.write("in", example("nedsattning.csv"));
    desk.kfm("build nedsattning in --filer ABC --ledger ledger --number 1 --out 0 --now 2026-10-01").exits(0);
    desk
}

fn next_build(desk: &Desk, folder: u64) -> std::process::Child {
    desk.command(&format!("build nedsattning in --filer ABC --ledger ledger --out {folder} --now 2026-10-01"))
        .spawn()
        .unwrap()
}

#[test]
fn eight_builds_at_once_get_eight_numbers() {
    let desk = desk_with_first_file();
    let children: Vec<_> = (1..=8).map(|folder| next_build(&desk, folder)).collect();
    children.into_iter().for_each(|child| assert!(child.wait_with_output().unwrap().status.success()));
    assert_eq!(numbers_made(&desk, 9), Vec::from_iter(1..=9));
}

#[test]
fn a_build_that_is_killed_loses_no_number_and_uses_none_twice() {
    let desk = desk_with_first_file();
    for folder in 1..60 {
        let mut child = next_build(&desk, folder);
        // The steps that matter start when the folder is made.
        while !desk.path(&folder.to_string()).exists() && child.try_wait().unwrap().is_none() {}
        std::thread::sleep(std::time::Duration::from_micros(folder * folder * 10));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(next_build(&desk, 60).wait().unwrap().success());
    let numbers = numbers_made(&desk, 61);
    assert_eq!(numbers, Vec::from_iter(1..=numbers.len() as u64));
}

#[test]
fn a_file_that_was_recorded_but_never_named_gives_its_number_back() {
    let desk = desk_with_first_file();
    let stranded = desk.path("0/.kfm-1.part");
    std::fs::rename(desk.path("0/ABC.NEDS"), &stranded).unwrap();
    rusqlite::Connection::open(desk.path("ledger"))
        .unwrap()
        .execute("UPDATE files SET staged = ?", [stranded.to_str()])
        .unwrap();
    assert_eq!(Ledger::open(desk.path("ledger")).unwrap().status().unwrap(), []);
    assert!(!stranded.exists());
}

#[test]
#[cfg(unix)]
fn a_failing_write_leaves_no_file_and_uses_no_number() {
    let desk = desk_with_first_file();
    desk.write(
        "large",
        (0..5_000).fold("OMB-KOD;OMB-REFNR;AMORT\n".to_owned(), |rows, number| rows + &format!("ABC;{number};1\n")),
    );
    desk.shell("trap '' XFSZ; ulimit -f 200; kfm build nedsattning large --filer ABC --ledger ledger --out 1").exits(2);
    assert_eq!(desk.names("1"), [] as [String; 0]);
    assert!(next_build(&desk, 2).wait().unwrap().success());
    assert_eq!(numbers_made(&desk, 3), [1, 2]);
}

#[test]
fn what_an_earlier_build_held_back_is_not_left_in_place() {
    let desk = Desk::new();
    desk.write("held", ROWS);
    desk.write("in", "OMB-KOD;OMB-REFNR;AMORT\nABC;A;1");
    desk.kfm(&format!("{BUILD} --force")).exits(0);
    assert_eq!(desk.read("held"), b"OMB-KOD;OMB-REFNR;AMORT\r\n");
    desk.write("in", example("ansokan.json"));
    desk.kfm("build bf-ansokan in --hold-back held --force").exits(0);
    assert!(!String::from_utf8(desk.read("held")).unwrap().contains("Referensnummer"));
    desk.kfm("build bf-ansokan in --hold-back - --force").exits(2);
}

#[test]
fn held_rows_keep_what_only_the_first_row_said_about_the_file() {
    let desk = Desk::new();
    desk.write("in", swap(&example("amal-andring.csv"), "Exempelmyndigheten;ABC;19750107-9292", ";;19750107-9293"));
    desk.kfm("build amal-andring in --filer ABC --number 1 --out out --hold-back held").exits(1);
    desk.write("mended", swap(&String::from_utf8(desk.read("held")).unwrap(), "9293", "9292"));
    desk.kfm("build amal-andring mended --filer ABC --number 2 --out next").exits(0);
}

#[test]
fn a_row_without_a_key_holds_back_the_handling_that_it_may_continue() {
    let desk = Desk::new();
    desk.write("in", swap(&example("ansokan.csv"), "2026-1001;;", ";;"));
    desk.write("defaults", example("ombud.json"));
    desk.kfm("build bf-ansokan in --defaults defaults --filer ABC --number 1 --out out --hold-back held")
        .exits(1)
        .says("may continue the handling above");
    let held = String::from_utf8(desk.read("held")).unwrap();
    assert!(held.contains("4711") && held.contains("4712") && !held.contains("2026-1002"));
}
