//! The ledger beside killed builds, other programs, and receipts that are foreign, stale or recorded by mistake.

use std::fs;

use rusqlite::Connection;

use crate::support::*;

const BUILD: &str = "build nedsattning in --filer ABC --ledger ledger --now 2026-10-01";
const FAULT: &str = "Valideringsfel (kod=M303): fel";

fn desk_with_file_31() -> Desk {
    let desk = Desk::new();
    desk.write("in", example("nedsattning.csv"));
    desk.kfm(&format!("{BUILD} --number 31 --out out")).exits(0);
    desk
}

fn status(desk: &Desk) -> Value {
    desk.kfm("ledger status --ledger ledger --output json").exits(0).json()["series"][0].clone()
}

fn answer(desk: &Desk, id: &str, number: u64, errors: &str) -> Run {
    desk.write(id, text_receipt(id, number, errors));
    desk.kfm(&format!("receipt {id} --ledger ledger --output json"))
}

/// As if the build of file 31 had been killed just after the ledger learnt of it.
fn cut_off() -> Desk {
    let desk = desk_with_file_31();
    let paths = ["out/.kfm-0-ledger-a.part", "out/ABC.NEDS"].map(|name| desk.path(name).to_str().unwrap().to_owned());
    Connection::open(desk.path("ledger"))
        .unwrap()
        .execute("UPDATE files SET staged = ?, destination = ?", paths)
        .unwrap();
    desk
}

#[test]
#[cfg(unix)]
fn a_file_with_both_its_names_was_published() {
    for is_moved in [false, true] {
        let desk = cut_off();
        fs::hard_link(desk.path("out/ABC.NEDS"), desk.path("out/.kfm-0-ledger-a.part")).unwrap();
        if is_moved {
            fs::rename(desk.path("out/ABC.NEDS"), desk.path("out/sent")).unwrap();
        }
        let series = status(&desk);
        assert_eq!((&series["next"]["number"], &series["open"][0]["unsettled"]), (&json!("32"), &json!(false)));
        assert_eq!(desk.names("out").len(), 1);
    }
}

#[test]
fn a_folder_out_of_sight_settles_nothing() {
    let desk = cut_off();
    fs::rename(desk.path("out/ABC.NEDS"), desk.path("out/.kfm-0-ledger-a.part")).unwrap();
    fs::rename(desk.path("out"), desk.path("away")).unwrap();
    assert_eq!(status(&desk)["open"][0]["unsettled"], true);
    fs::rename(desk.path("away"), desk.path("out")).unwrap();
    assert_eq!((status(&desk), desk.names("out").len()), (Value::Null, 0));
}

#[test]
fn what_killed_builds_left_is_removed_and_what_live_ones_hold_is_not() {
    let desk = desk_with_file_31();
    let [_, _, held] =
        ["dead", "0-ledger-a", "live"].map(|name| desk.write(&format!("next/.kfm-{name}.part"), "198204142387"));
    let live = fs::File::options().write(true).open(held).unwrap();
    if cfg!(unix) {
        live.lock().unwrap();
    }
    desk.kfm("build nedsattning in --filer ABC --number 1 --out next").exits(0);
    assert_eq!(desk.names("next"), [".kfm-0-ledger-a.part", ".kfm-live.part", "ABC.NEDS"]);
    desk.kfm(&format!("{BUILD} --out next --force")).exits(0);
    assert_eq!(desk.names("next"), [".kfm-live.part", "ABC.NEDS"]);
}

#[test]
#[cfg(unix)]
fn force_keeps_the_permissions_and_tells_of_a_file_that_waits() {
    use std::os::unix::fs::PermissionsExt;
    let desk = desk_with_file_31();
    fs::set_permissions(desk.path("out/ABC.NEDS"), fs::Permissions::from_mode(0o600)).unwrap();
    desk.kfm(&format!("{BUILD} --out out --force --strict")).exits(1).says("ledger drop");
    desk.kfm(&format!("{BUILD} --out out --force")).exits(0).says("löpnummer 31, which has no receipt yet");
    assert_eq!(desk.path("out/ABC.NEDS").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn status_answers_beside_a_reader_and_a_build_says_that_it_waits() {
    use std::io::{BufRead, BufReader};
    let desk = desk_with_file_31();
    let reader = Connection::open(desk.path("ledger")).unwrap();
    reader.execute_batch("BEGIN; SELECT * FROM files").unwrap();
    assert_eq!(status(&desk)["next"]["number"], "32");
    let (mut build, mut line) = (desk.command(&format!("{BUILD} --out next")).spawn().unwrap(), String::new());
    BufReader::new(build.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_has(line, "waiting for ledger");
    drop(reader);
    assert!(build.wait().unwrap().success());
}

#[test]
fn a_receipt_with_another_date_or_count_changes_nothing_unless_the_file_is_named() {
    let desk = desk_with_file_31();
    let [date, count] = ["Tidpunkt i filen: 2021-11-09T00:00:00\n", "Antal handlingar totalt: 7\n"];
    for (more, flags, state) in [
        (date.into(), "", "waiting"),
        (count.into(), "", "waiting"),
        ([date, count].concat(), "--file out/ABC.NEDS", "waiting"),
        (count.into(), "--file out/ABC.NEDS", ""),
    ] {
        desk.write("receipt", text_receipt("1", 31, "") + &more);
        desk.kfm(&format!("receipt receipt --ledger ledger {flags}"));
        assert_eq!(status(&desk)["open"][0]["state"].as_str().unwrap_or(""), state);
    }
}

#[test]
fn an_old_rejection_calls_for_nothing_once_it_is_made_good() {
    let desk = desk_with_file_31();
    answer(&desk, "1", 31, FAULT);
    assert_eq!(answer(&desk, "1", 31, FAULT).json()["next"]["action"], "resend");
    desk.kfm(&format!("{BUILD} --out next")).exits(0);
    answer(&desk, "2", 31, "");
    assert_eq!(
        ["1", "unseen"].map(|id| answer(&desk, id, 31, FAULT).json()["next"]["action"].take()),
        ["none", "none"]
    );
}

#[test]
fn a_receipt_can_be_undone_until_a_file_is_built_on_it() {
    let desk = desk_with_file_31();
    desk.kfm(&format!("{BUILD} --out second")).exits(0);
    let before = status(&desk);
    for errors in ["", FAULT] {
        answer(&desk, "1", 31, errors);
        assert_ne!(status(&desk), before);
        desk.kfm("ledger undo 1 --ledger ledger").exits(0).says("unanswered: nedsattning file 31");
        assert_eq!(status(&desk), before);
    }
    desk.kfm("ledger undo 1 --ledger ledger").exits(1).says("has not recorded");
    answer(&desk, "1", 31, FAULT);
    desk.kfm(&format!("{BUILD} --out resent")).exits(0);
    desk.kfm("ledger undo 1 --ledger ledger").exits(1).says("ledger drop");
}

#[test]
fn a_date_that_is_too_early_calls_for_a_later_one() {
    let desk = desk_with_file_31();
    let fault =
        "Tidpunkt i filen: 2026-10-01T00:00:00\nValideringsfel (kod=M30922): Filens datum 2026-10-01 är tidigare";
    let next = answer(&desk, "1", 31, fault).json()["next"].take();
    assert_eq!([&next["date_rule"], &next["date"]], ["not-before", "2026-10-02"]);
}

#[test]
fn a_resent_file_is_named_after_the_day_that_it_is_sent() {
    let desk = Desk::new();
    desk.write("in", applications(2).to_string());
    desk.kfm("build bf-ansokan in --ledger ledger --out first --now 2026-09-15").exits(0);
    desk.write("receipt", xml_receipt("1", 175, REJECTED, ""));
    desk.kfm("receipt receipt --ledger ledger").exits(1);
    desk.kfm("build bf-ansokan in --ledger ledger --out next --now 2026-09-20").exits(0);
    assert_eq!(
        check(BF, desk.read("next/ABC.BF.ANSOKAN.V2.260920.xml")).header.date.unwrap().to_string(),
        "2026-09-15"
    );
}

#[test]
fn a_missing_ledger_is_named_and_never_made_by_a_command_that_needs_one() {
    let desk = Desk::new();
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.write("in", example("nedsattning.csv"));
    desk.write("receipt", text_receipt("1", 31, ""));
    let commands = [
        ("validate ABC.NEDS --strict", 0),
        ("show ABC.NEDS", 0),
        ("build nedsattning in --filer ABC --number 1 --dry-run --out out", 0),
        ("receipt receipt", 0),
        ("ledger status", 0),
        ("ledger todo", 0),
        ("ledger prune --before 2026-01-01", 0),
        ("ledger forget A", 1),
        ("ledger dismiss A --void", 1),
        ("ledger drop ABC.NEDS", 1),
        ("ledger undo receipt", 1),
        ("ledger show A", 2),
    ];
    for (command, code) in commands {
        desk.kfm(&format!("{command} --ledger new/typo")).exits(code).says("new/typo: there is no such ledger");
        assert!(!desk.path("new").exists(), "{command}");
    }
}

#[test]
fn a_build_says_that_it_waits_for_a_program_that_has_the_ledger_open_in_wal_mode() {
    use std::io::{BufRead, BufReader};
    let desk = desk_with_file_31();
    let other = Connection::open(desk.path("ledger")).unwrap();
    other.execute_batch("PRAGMA journal_mode = WAL; SELECT * FROM files").unwrap();
    assert_eq!(status(&desk)["next"]["number"], "32");
    let mut builds = ["a", "b"].map(|out| desk.command(&format!("{BUILD} --out {out}")).spawn().unwrap());
    for build in &mut builds {
        let mut line = String::new();
        BufReader::new(build.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_has(line, "waiting for ledger");
    }
    drop(other);
    assert!(builds.iter_mut().all(|build| build.wait().unwrap().success()));
    assert_eq!(status(&desk)["next"]["number"], "34");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_whose_path_cannot_be_printed_is_said_to_be_built() {
    let desk = desk_with_file_31();
    desk.shell(&format!("kfm {BUILD} --out next > /dev/full")).exits(2).says("next/ABC.NEDS is built all the same");
}

#[test]
fn a_build_after_one_in_doubt_says_so_until_that_is_settled() {
    for settle in ["ledger add sent", "ledger dismiss --number 31", "receipt receipt"] {
        let desk = cut_off();
        fs::rename(desk.path("out/ABC.NEDS"), desk.path("sent")).unwrap();
        desk.write("receipt", text_receipt("1", 31, ""));
        desk.kfm(&format!("{BUILD} --out next --strict")).exits(1).says("file 31 is in doubt");
        desk.kfm("ledger todo --ledger ledger --now 2026-10-01").exits(1).says("in-doubt: nedsattning ABC file 31");
        desk.kfm(&format!("{settle} --ledger ledger --now 2026-10-01")).exits(0);
        desk.kfm(&format!("{BUILD} --out next --strict")).exits(0);
        desk.kfm("ledger todo --ledger ledger --now 2026-10-01").exits(0);
    }
}

#[test]
fn an_acceptance_that_the_ledger_does_not_take_exits_with_1() {
    let desk = desk_with_file_31();
    desk.write("receipt", text_receipt("1", 31, "") + "Antal handlingar totalt: 7\n");
    desk.kfm("receipt receipt --ledger ledger").exits(1).says("Do not take the file as accepted");
}
