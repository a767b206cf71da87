//! What differs between Linux and Windows: paths, open files, renaming, pipes and the stack. `.ci/wine` runs it too.

use std::fs;
use std::io::Read;
use std::path::Path;

use kfm_wire::limits;

use crate::support::*;

const BUILD: &str = "build nedsattning in --filer ABC --now 2026-10-01";

fn desk_with_table() -> Desk {
    let desk = Desk::new();
    desk.write("in", example("nedsattning.csv"));
    desk
}

#[test]
fn paths_may_have_swedish_letters_spaces_and_the_systems_separator() {
    let desk = Desk::new();
    let [input, out, ledger] =
        ["nedsättning.csv", "Utgående", "löpnummer.db"].map(|name| Path::new("Åsas ärenden").join(name));
    desk.write(input.to_str().unwrap(), example("nedsattning.csv"));
    let mut build = desk.command("build nedsattning --filer ABC --number 31");
    let built = run(build.arg(&input).arg("--out").arg(&out).arg("--ledger").arg(&ledger), b"").exits(0);
    let file = out.join("ABC.NEDS");
    assert_eq!(built.out, format!("{}\n", file.display()));
    assert_eq!(desk.names("Åsas ärenden"), ["Utgående", "löpnummer.db", "nedsättning.csv"]);
    run(desk.command("validate").arg(&file), b"").exits(0).says(&format!("{}: valid", file.display()));
    let whole_path = desk.path(ledger.to_str().unwrap());
    let status = run(desk.command("ledger status --output json --ledger").arg(whole_path), b"").exits(0).json();
    assert_eq!(status["series"][0]["next"]["number"], "32");
}

#[test]
fn an_attachment_is_found_by_backslashes_and_never_outside_its_folder() {
    let desk = Desk::new();
    let pdf = fs::read(root().join("examples/exports/bilagor/faktura-10010.pdf")).unwrap();
    desk.write("ärenden/bilagor/påminnelse.pdf", &pdf);
    let outside = desk.write("utanför.pdf", &pdf);
    let build = |path: &str| {
        let mut input = application();
        input["ListaAnsokan"][0]["ListaBilaga"] = json!([{"BilagaNamn": "Påminnelse", "Dokument": path}]);
        desk.write("ärenden/in.json", input.to_string());
        desk.kfm("build bf-ansokan ärenden/in.json --now 2026-09-15 --dry-run --output json")
    };
    build("bilagor\\påminnelse.pdf").exits(0);
    for path in ["..\\utanför.pdf", outside.to_str().unwrap()] {
        build(path).exits(1).says("value.attachment_outside");
    }
}

#[test]
fn of_builds_that_want_the_same_name_one_gets_it() {
    let desk = desk_with_table();
    let start = |number| desk.command(&format!("{BUILD} --out out --number {number}")).spawn().unwrap();
    let builds: Vec<_> = (1..=8).map(start).collect();
    let codes: Vec<_> = builds.into_iter().map(|build| build.wait_with_output().unwrap().status.code()).collect();
    let winner: usize = check(NEDS, desk.read("out/ABC.NEDS")).header.number.unwrap().parse().unwrap();
    assert_eq!(codes, Vec::from_iter((1..=8).map(|number| Some(if number == winner { 0 } else { 2 }))));
    assert_eq!(desk.names("out"), ["ABC.NEDS"]);
}

#[test]
fn a_name_that_is_taken_at_the_last_moment_is_left_alone() {
    let desk = Desk::new();
    let mut staged = kfm_wire::staged::Staged::new(&desk.path("out/fil"), |out| out.write_all(b"new")).unwrap();
    desk.write("out/fil", "old");
    assert_eq!(staged.publish(false).unwrap_err().kind(), std::io::ErrorKind::AlreadyExists);
    assert_eq!(fs::read(staged.current_path()).unwrap(), b"new");
    drop(staged);
    assert_eq!((desk.names("out"), desk.read("out/fil")), (vec!["fil".into()], b"old".into()));
}

#[test]
fn a_pipe_carries_bytes_as_they_are() {
    let desk = Desk::new();
    let file = desk.command("sample fordringsanmalan --count 50 --encoding ISO-8859-1").output().unwrap().stdout;
    assert!(str::from_utf8(&file).is_err(), "the sample has only ASCII");
    assert!(file.contains(&b'\n') && !file.contains(&b'\r'));
    let piped = run(&mut desk.command("read -"), &file).exits(0);
    assert_eq!(serde_json::from_str::<Value>(&piped.out).unwrap(), read(FORDRAN, &file));
}

#[test]
fn a_pipe_that_is_closed_changes_no_exit_code() {
    let desk = Desk::new();
    let faults = format!("{:100}\n", 999).repeat(1_000);
    desk.write("ABC.NEDS", latin_1(&swap(&fixture_text(NEDS), "150ABC", &format!("{faults}150ABC"))));
    for (command, code) in [("sample nedsattning --count 5000", 0), ("validate ABC.NEDS", 1)] {
        for bytes_read in [0, 3] {
            let mut child = desk.command(command).spawn().unwrap();
            child.stdout.take().unwrap().read_exact(&mut vec![0; bytes_read]).unwrap();
            let ended = child.wait_with_output().unwrap();
            assert_eq!((ended.status.code(), String::from_utf8_lossy(&ended.stderr)), (Some(code), "".into()));
        }
    }
}

#[test]
fn the_stack_has_room_for_the_deepest_document() {
    let desk = Desk::new();
    let ty = "<xs:complexType name='T'><xs:sequence><xs:element name='a' type='T' minOccurs='0'/></xs:sequence></xs:complexType>";
    desk.write("a.xsd", xsd(&format!("<xs:element name='a' type='T'/>{ty}")));
    desk.write("a.xml", "<a>".repeat(limits::NESTING) + &"</a>".repeat(limits::NESTING));
    desk.write("a.json", desk.kfm("read a.xml --format a.xsd").exits(0).out);
    desk.kfm("build a.xsd a.json --out out").exits(0);
    desk.kfm("show a.xml --format a.xsd --output html").exits(0);
}

#[test]
fn the_stack_has_room_for_the_deepest_schema() {
    let desk = Desk::new();
    let levels = limits::SCHEMA_NESTING - 5;
    let nested = |inner: &str| "<xs:sequence>".repeat(levels) + inner + &"</xs:sequence>".repeat(levels);
    let pattern = "(".repeat(limits::PATTERN_NESTING - 1) + "a" + &")*".repeat(limits::PATTERN_NESTING - 1);
    let mut body = format!(
        "<xs:element name='a'><xs:complexType>{}</xs:complexType></xs:element>\
         <xs:simpleType name='T{levels}'><xs:restriction base='xs:string'><xs:pattern value='{pattern}'/></xs:restriction></xs:simpleType>",
        nested("<xs:element name='b' type='T0'/>")
    );
    for level in 0..levels {
        body += &format!("<xs:simpleType name='T{level}'><xs:restriction base='T{}'/></xs:simpleType>", level + 1);
    }
    desk.write("a.xsd", xsd(&body));
    for command in ["lint a.xsd", "sample a.xsd", "diff a.xsd a.xsd", "generate a.xsd --out out"] {
        desk.kfm(command).exits(0);
    }
}

/// Only on Windows does a program that has a file open keep others from it.
#[cfg(windows)]
mod open_elsewhere {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    const NOTHING: u32 = 0;
    const READING: u32 = 1;

    /// Opens `name` for writing, and lets others do only what is `shared`.
    fn hold(desk: &Desk, name: &str, shared: u32) -> fs::File {
        fs::File::options().write(true).share_mode(shared).open(desk.path(name)).unwrap()
    }

    fn next_number(desk: &Desk) -> Value {
        desk.kfm("ledger status --ledger ledger --output json").exits(0).json()["series"][0]["next"]["number"].take()
    }

    #[test]
    fn an_input_is_read_if_it_is_shared_and_named_if_not() {
        let desk = desk_with_table();
        let held = hold(&desk, "in", NOTHING);
        desk.kfm(&format!("{BUILD} --number 1")).exits(2).says("in: ").says("os error 32");
        drop(held);
        let _held = hold(&desk, "in", READING);
        desk.kfm(&format!("{BUILD} --number 1")).exits(0);
    }

    #[test]
    fn a_file_that_cannot_be_replaced_stays_and_uses_no_number() {
        let desk = desk_with_table();
        desk.kfm(&format!("{BUILD} --ledger ledger --out out --number 31")).exits(0);
        let before = desk.read("out/ABC.NEDS");
        let again = format!("{BUILD} --ledger ledger --out out --force");
        let held = hold(&desk, "out/ABC.NEDS", READING);
        desk.kfm(&again).exits(2).says("out\\ABC.NEDS: ");
        assert_eq!((desk.names("out"), desk.read("out/ABC.NEDS")), (vec!["ABC.NEDS".into()], before));
        assert_eq!(next_number(&desk), "32");
        drop(held);
        desk.kfm(&again).exits(0);
        assert_eq!(next_number(&desk), "33");
    }

    #[test]
    fn no_file_is_built_while_the_ledger_cannot_be_written() {
        let desk = desk_with_table();
        desk.kfm(&format!("{BUILD} --ledger ledger --out first --number 31")).exits(0);
        for shared in [NOTHING, READING] {
            let _held = hold(&desk, "ledger", shared);
            desk.kfm(&format!("{BUILD} --ledger ledger --out next")).exits(2).says("ledger: ");
            assert_eq!(desk.names("next"), [] as [String; 0]);
        }
        assert_eq!(next_number(&desk), "32");
    }
}
