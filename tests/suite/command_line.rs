//! The contract of the command line: output, exit codes, and what reaches the terminal.

use crate::support::*;

fn desk_with_fault() -> Desk {
    let desk = Desk::new();
    desk.write("ABC.BF.ANSOKAN.V2.260915.xml", swap(&fixture_text(BF), "197501079292", "197501079293"));
    desk.write("ABC.NEDS", fixture(NEDS));
    desk
}

#[test]
fn a_finding_shows_its_line_code_handling_and_mend() {
    let (desk, line) =
        (desk_with_fault(), fixture_text(BF).lines().position(|line| line.contains("197501079292")).unwrap() + 1);
    let shown = format!(
        "{line} |           <PersonOrganisationsNummer>197501079293</PersonOrganisationsNummer>\n    |           ^\n    = handling 2, reference 2026-1002\n"
    );
    desk.kfm("validate ABC.BF.ANSOKAN.V2.260915.xml").exits(1).says("error[M30306]").says(&shown).says("mend: Check");
    run(&mut desk.command("validate -"), &desk.read("ABC.BF.ANSOKAN.V2.260915.xml")).exits(1).says(&shown);
}

#[test]
fn json_is_one_line_for_each_input_with_the_agreed_keys() {
    let run = desk_with_fault()
        .kfm("validate ABC.NEDS missing ABC.BF.ANSOKAN.V2.260915.xml --output json")
        .exits(2)
        .says("kfm: missing: ");
    let objects: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        ["file", "format", "edition", "valid", "findings"].map(|key| objects[0][key].clone()),
        [json!("ABC.NEDS"), json!("nedsattning"), json!("3.4"), json!(true), json!([])]
    );
    assert_eq!([&objects[1]["file"], &objects[1]["valid"]], [&json!("missing"), &json!(false)]);
    let due = json!({"severity": "error", "code": "M30306", "rule": "person-id-check-digit", "column": 11, "handling": 2, "reference": "2026-1002",
        "path": "/IngivarfilAnsokanOmBetalningsforelaggande/ListaAnsokan/Ansokan[2]/ListaSvarande/Svarande[1]/PersonOrganisationsNummer"});
    due.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&objects[2]["findings"][0][key], value));
}

#[test]
fn exit_codes_tell_a_wanting_input_from_a_command_that_could_not_run() {
    let desk = desk_with_fault();
    desk.write("renamed", fixture(NEDS));
    desk.write("text", "hello");
    let cases = [
        ("validate renamed", 0),
        ("validate renamed --strict", 1),
        ("validate text", 1),
        ("read text", 1),
        ("receipt text", 1),
        ("receipt ABC.NEDS", 1),
        ("build nedsattning text", 1),
        ("read ABC.BF.ANSOKAN.V2.260915.xml", 0),
        ("validate ABC.BF.ANSOKAN.V2.260915.xml --now 2026-09-14 --format bf-ansokan@1.2", 1),
        ("explain M1", 1),
        ("validate .", 2),
        ("validate ABC.NEDS --format neds", 2),
        ("validate ABC.NEDS --now soon", 2),
        ("diff nedsattning@1 nedsattning", 2),
        ("sample nedsattning --encoding utf-8", 2),
        ("ledger status", 2),
    ];
    cases.into_iter().for_each(|(arguments, code)| assert_eq!(desk.kfm(arguments).code, code, "{arguments}"));
}

#[test]
fn read_then_build_gives_the_file_back_with_the_header_that_is_asked_for() {
    let desk = desk_with_fault();
    let json = desk.kfm("read ABC.NEDS").exits(0).out;
    assert_eq!(run(&mut desk.command("build nedsattning - --out out"), json.as_bytes()).exits(0).err, "");
    assert_eq!(desk.read("out/ABC.NEDS"), fixture(NEDS));
    let json = read(BF, fixture(BF)).to_string();
    let built = run(
        &mut desk.command("build bf-ansokan - --filer XYZ --number 7 --now 2026-10-02 --namespace urn:x"),
        json.as_bytes(),
    )
    .exits(0)
    .says("assumed");
    let file = String::from_utf8(desk.read(built.out.trim())).unwrap();
    assert_clean(
        &BF.validate(file.as_bytes(), &Options::new().with_now("2026-10-03T00:00:00Z".parse().unwrap())).unwrap(),
    );
    ["xmlns=\"urn:x\"", "<Filnummer>XYZ202610027<"].iter().for_each(|part| assert_has(&file, part));
}

#[test]
fn a_huge_line_or_value_is_shortened() {
    let desk = Desk::new();
    desk.write("a", swap(&fixture_text(BF), "Provsson, Örjan", &"ö".repeat(300_000)).replace('\n', " "));
    let out = desk.kfm("validate a").exits(1).out;
    let lines: Vec<&str> = out.lines().skip_while(|line| !line.starts_with("1 | ")).collect();
    assert!(out.len() < 2_000);
    assert!(lines[0].chars().skip(lines[1].len() - 1).collect::<String>().starts_with("<Namn1>ööö"), "{out}");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let (desk, escape) = (Desk::new(), "\u{1b}[2J\u{9b}\u{202e}");
    desk.write("neds", swap(&fixture_text(NEDS), "2026-1001", &format!("{escape}abc")));
    desk.write("xml", swap(&fixture_text(BF), "2026-1001", &"\u{9b}\u{202e}".repeat(20)));
    desk.write(
        "receipt",
        text_receipt(
            escape,
            1,
            &format!(
                "{escape}\nHandling (nummer=1) A={escape}\nFel (kod={escape}) {escape} Värde=\"{escape}\": {escape}"
            ),
        ),
    );
    desk.write("sara", format!("Löpnummer: 1\nKapital\t{escape}\t{escape}\t1\t{escape}\nx{escape}"));
    desk.write("csv", format!("OMB-KOD;{escape}\n1;2"));
    for arguments in [
        "validate neds xml",
        "read neds",
        "read xml",
        "receipt receipt",
        "receipt sara",
        "build nedsattning csv",
        &format!("validate {escape}"),
    ] {
        for run in ["text", "json"].map(|form| desk.kfm(&format!("{arguments} --output {form}"))) {
            let all = run.out + &run.err;
            assert!(all.contains("\\u") && !all.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{arguments}: {all:?}");
        }
    }
}

#[test]
fn mask_hides_values() {
    let desk = desk_with_fault();
    desk.write(
        "receipt",
        text_receipt(
            "1",
            1,
            "Handling (nummer=1) A=2026-1002\nFel (kod=M30306) A Värde=\"197501079293\": Fel 197501079293",
        ),
    );
    desk.write("csv", example("amal-andring.csv").replace("19750107-9292", "750107-9293"));
    for arguments in
        ["validate ABC.BF.ANSOKAN.V2.260915.xml", "receipt receipt", "build amal-andring csv --filer ABC --number 1"]
    {
        for run in ["text", "json"]
            .map(|form| desk.kfm(&format!("{arguments} --mask --output {form}")).exits(1).says("M30306"))
        {
            assert!(
                ["750107", "2026-1002", "A-2026"]
                    .iter()
                    .all(|value| !run.out.contains(value) && !run.err.contains(value)),
                "{run:?}"
            );
        }
    }
}

#[test]
fn colour_is_off_unless_asked_for_and_no_color_wins() {
    let desk = desk_with_fault();
    let has_colour = |variables: &[&str]| {
        run(desk.command("validate ABC.BF.ANSOKAN.V2.260915.xml").envs(variables.iter().map(|name| (name, "1"))), b"")
            .out
            .contains('\u{1b}')
    };
    assert_eq!(
        [has_colour(&[]), has_colour(&["CLICOLOR_FORCE"]), has_colour(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn every_command_has_an_example_and_completes() {
    let desk = Desk::new();
    let commands = |arguments: &str| {
        let help = desk.kfm(&format!("{arguments} --help")).exits(0).says("Example:\n  kfm ").out;
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .map_while(|line| line.split_whitespace().next());
        listed.filter(|name| *name != "help").map(|name| format!("{arguments} {name}")).collect::<Vec<_>>()
    };
    let top = commands("");
    assert_eq!(
        (top.len(), top.iter().flat_map(|name| commands(name)).filter(|name| commands(name).is_empty()).count()),
        (20, 9)
    );
    ["bash", "zsh", "fish", "powershell"]
        .iter()
        .for_each(|shell| drop(desk.kfm(&format!("completions {shell}")).exits(0).says("hold-back")));
}

#[test]
fn generate_check_fails_when_the_code_is_stale() {
    let desk = Desk::new();
    desk.write("order.xsd", xsd("<xs:element name='order' type='xs:int'/>"));
    desk.kfm("generate order.xsd --out src --check").exits(1);
    desk.kfm("generate order.xsd --out src").exits(0);
    desk.kfm("generate order.xsd --out src --check").exits(0);
    desk.write("order.xsd", xsd("<xs:element name='order' type='xs:date'/>"));
    desk.kfm("generate order.xsd --out src --check").exits(1).says("run: kfm generate order.xsd --out src");
}

#[test]
fn an_exported_spec_is_the_same_spec() {
    let desk = Desk::new();
    for format in kfm_filing::all() {
        desk.kfm(&format!("export {format} --as spec")).exits(0);
        desk.kfm(&format!("export {format} --as spec")).exits(2);
        desk.kfm(&format!("diff {format} {}/{}", format.id(), format.edition())).exits(0).says("no changes");
    }
}
