//! `kfm.toml`.

use crate::support::*;

const MAP: &str = "[fields]\nOMB-REFNR = \"{Ärende}\"\nLOPNR-DELKRAV = \"1\"\nKAPITAL = \"{Kvar}\"\n";
const SETTINGS: &str = r#"filer = "ABC"
ledger = "ledger.db"
out = "sent"

[nedsattning]
columns = "maps/map.toml"
defaults = "maps/defaults.json"
"#;

fn office(folder: &str, settings: &str) -> Desk {
    let desk = Desk::new();
    desk.write(&format!("{folder}kfm.toml"), settings);
    desk.write(&format!("{folder}maps/map.toml"), MAP);
    desk.write(&format!("{folder}maps/defaults.json"), r#"{"OMB-KOD": "ABC"}"#);
    desk.write("export.csv", "Ärende;Kvar\n1;500\n");
    desk
}

#[test]
fn the_daily_command_needs_no_flags() {
    let desk = office("", &format!("\u{feff}{}", SETTINGS.replace('\n', "\r\n")));
    desk.kfm("build nedsattning export.csv --number 31").exits(0).says(&native("sent/ABC.NEDS"));
    desk.kfm("ledger status").exits(0).says("31 of");
    // The map is for tables.
    desk.write("read.json", desk.kfm("read sent/ABC.NEDS").exits(0).out);
    run(desk.command("build nedsattning read.json --out again").args(["--ledger", ""]), b"").exits(0);
}

#[test]
fn paths_are_relative_to_the_file_that_is_named() {
    for (variable, flag) in
        [(None, "--config office/kfm.toml"), (Some("office/kfm.toml"), ""), (Some("none"), "--config office/kfm.toml")]
    {
        let desk = office("office/", SETTINGS);
        desk.write("kfm.toml", "broken");
        let mut command = desk.command(&format!("{flag} build nedsattning export.csv --number 31"));
        run(command.envs(variable.map(|path| ("KFM_CONFIG", path))), b"").exits(0);
        assert!(desk.path("office/sent/ABC.NEDS").exists() && desk.path("office/ledger.db").exists());
    }
    Desk::new().kfm("formats --config none.toml").exits(2).says("none.toml");
    run(office("", "broken").command("formats").env("KFM_CONFIG", ""), b"").exits(0);
}

#[test]
fn a_flag_wins_and_then_the_environment() {
    let desk = office("", SETTINGS);
    desk.write("other.json", r#"{"OMB-KOD": "XYZ"}"#);
    let mut command = desk.command("build nedsattning export.csv --number 1 --filer XYZ --out . --defaults other.json");
    run(command.env("KFM_LEDGER", "other.db"), b"").exits(0);
    assert_has(String::from_utf8(desk.read("XYZ.NEDS")).unwrap().lines().nth(1).unwrap(), "XYZ");
    assert!(desk.path("other.db").exists() && !desk.path("ledger.db").exists() && !desk.path("sent").exists());
}

#[test]
fn a_rule_is_graded_by_the_settings_unless_a_flag_names_it() {
    let build = |settings: &str, flags: &str| {
        let desk = Desk::new();
        desk.write("kfm.toml", settings);
        desk.write("in", swap(&example("amal-andring.csv"), "19820414-2387", "820414-2387"));
        desk.kfm(&format!("build amal-andring in --filer ABC --number 1 --now 2026-09-15 {flags}"))
    };
    build("", "--strict").exits(1);
    build("allow = ['guessed-century', 'referensnummer-unique']", "--strict").exits(0);
    build("allow = ['guessed-century']", "--deny guessed-century").exits(1);
    build("deny = ['guessed-century']", "").exits(1);
    build("deny = ['guessed-century']", "--allow guessed-century --strict").exits(0);
    build("allow = ['guessed-centry']", "").exits(2).says("kfm.toml:1:10: there is no rule guessed-centry");
}

#[test]
fn specs_come_from_the_settings_too() {
    let desk = office("office/", "specs = 'specs'\n[own]\ncolumns = 'map.toml'\n");
    desk.kfm("export nedsattning --as spec --out office/specs/own/1").exits(0);
    desk.kfm("formats --config office/kfm.toml").exits(0).says("own");
}

#[test]
fn a_mistake_in_the_settings_is_told_with_its_place() {
    for (settings, told) in [
        ("ledgr = 'a'", "kfm.toml:1:1: ledgr is no setting here. Did you mean ledger?"),
        ("[nedsattning]\ncolums = 'a'", "kfm.toml:2:1: colums is no setting here. Did you mean columns?"),
        ("[nedsattning]\nfiler = 'ABC'", "It must stand above the first [format]."),
        ("columns = 'a'", "It must stand under a format"),
        ("\n[bf-ansokam]", "kfm.toml:2:2: bf-ansokam is no format"),
        ("filer = 12", "filer must be a text in quotes"),
        ("out = ''", "out is empty"),
        ("out = \"C:\\new\"", "single quotes"),
        ("allow = 'a'", "allow must be a list of rules"),
        ("allow = ['a']\ndeny = ['a']", "kfm.toml:2:9: a is both allowed and denied"),
        ("filer = ", "kfm.toml:1:9: "),
    ] {
        office("", settings).kfm("formats").exits(2).says(told);
    }
}
