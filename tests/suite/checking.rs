//! `kfm check`.

use std::io::{BufRead, BufReader, Write};

use fastrand::Rng;
use kfm_filing::Job;

use crate::mutations;
use crate::support::*;

fn case() -> Value {
    application()["ListaAnsokan"][0].take()
}

fn answers(desk: &Desk, arguments: &str, input: impl AsRef<[u8]>) -> (i32, Vec<Value>) {
    let run = run(&mut desk.command(&format!("check {arguments} --now {NOW}")), input.as_ref());
    (run.code, run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

/// The pointer to the first list of handlingar in `input`.
fn list_in(format: &Format, input: &Value) -> String {
    let mut all = Vec::new();
    mutations::pointers(input, String::new(), &mut all);
    let keys = format.manifest().tables.handling_keys();
    all.into_iter().find(|pointer| keys.contains(&pointer.rsplit('/').next().unwrap())).unwrap()
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let desk = Desk::new();
    let mut child = desk.command(&format!("check bf-ansokan --now {NOW}")).spawn().unwrap();
    let mut to_kfm = child.stdin.take().unwrap();
    let mut from_kfm = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |case: &Value| {
        writeln!(to_kfm, "{case}").unwrap();
        let answer = serde_json::from_str(&from_kfm.next().unwrap().unwrap()).unwrap();
        crate::output_schemas::assert_fits("check", &answer);
        answer
    };
    let mut faulty = case();
    faulty["ListaSvarande"][0]["PersonOrganisationsNummer"] = "198204142388".into();
    let answer: Value = ask(&faulty);
    assert_eq!(answer["findings"][0]["pointer"], "/ListaSvarande/0/PersonOrganisationsNummer");
    // The same case twice is no duplicate.
    for _ in 0..2 {
        let answer = ask(&case());
        assert_eq!(json!([answer["valid"], answer["findings"], answer["handlingar"]]), json!([true, [], 1]));
    }
    drop(to_kfm);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_bad_line_gets_one_answer_and_spoils_no_other() {
    let good = case().to_string();
    let long = format!("{{{}", "x".repeat(300_000));
    let lines: [&[u8]; 8] =
        [b"", b"{\"a\": ", b"[]", b"null", b"\"\xff\"", b"{} {}", &b"[".repeat(100_000), long.as_bytes()];
    let mut input = format!("\u{feff}{good}\r\n").into_bytes();
    for line in lines {
        input.extend([line, b"\n", good.as_bytes(), b"\n"].concat());
    }
    input.extend(good.as_bytes());
    let (code, answers) = answers(&Desk::new(), "bf-ansokan", input);
    let verdicts: Vec<bool> = answers.iter().map(|answer| answer["valid"].as_bool().unwrap()).collect();
    assert_eq!(verdicts, [&[true][..], &[false, true].repeat(lines.len()), &[true]].concat());
    assert!(answers.iter().all(|answer| answer["findings"].as_array().unwrap().len() <= 1), "{answers:?}");
    assert_eq!(code, 1);
}

#[test]
fn the_defaults_and_the_settings_apply() {
    let desk = Desk::new();
    desk.write("ombud.json", example("ombud.json"));
    let mut bare = case();
    bare["Ombud"] = Value::Null;
    assert_eq!(answers(&desk, "bf-ansokan", bare.to_string()).1[0]["findings"][0]["pointer"], "");
    assert_eq!(answers(&desk, "bf-ansokan --defaults ombud.json", bare.to_string()).0, 0);

    desk.write("kfm.toml", "filer = 'ABC'\nlang = 'sv'\n[bf-ansokan]\ndefaults = 'ombud.json'");
    assert_eq!(answers(&desk, "bf-ansokan --strict", bare.to_string()).0, 0);
    bare["Ingivarkod"] = "XYZ".into();
    let finding = &answers(&desk, "bf-ansokan", bare.to_string()).1[0]["findings"][0];
    assert_eq!(finding["pointer"], "/Ingivarkod");
    assert_has(&finding["message"], "Ingivarkod är");
    assert_eq!(answers(&desk, "bf-ansokan --filer XYZ", bare.to_string()).0, 0);
}

#[test]
fn the_ledger_is_asked_anew_for_each_line_and_is_not_changed() {
    let desk = Desk::new();
    desk.write("a.json", example("ansokan.json"));
    desk.kfm(&format!("build bf-ansokan a.json --ledger l.db --now {NOW}")).exits(0);
    let before = desk.read("l.db");
    let (_, filed) = answers(&desk, "bf-ansokan --ledger l.db", case().to_string());
    assert_eq!(filed[0]["findings"][0]["rule"], "filed-before");
    let record = |reference: &str| json!({"Kapitalpost": {"OMB-KOD": "ABC", "OMB-REFNR": reference, "LOPNR-DELKRAV": 1, "KAPITAL": "99999.00"}});
    let (_, raised) = answers(&desk, "nedsattning --ledger l.db", format!("{}\n{}", record("2026-1001"), record("7")));
    assert_has(&raised[0]["findings"][0]["rule"], "sara-");
    assert_eq!(raised[0]["findings"][0]["pointer"], "/Kapitalpost/KAPITAL");
    assert_eq!(raised[1]["unknown_cases"], 1);
    assert_eq!(desk.read("l.db"), before);
}

#[test]
fn what_cannot_be_begun_is_said_in_json() {
    let desk = Desk::new();
    desk.write("a.xsd", xsd("<xs:element name='a' type='xs:int'/>"));
    for (arguments, kind) in [("a.xsd", "usage"), ("nothing", "unknown-format"), ("bf-ansokan --defaults -", "usage")] {
        let (code, answers) = answers(&desk, arguments, "{}");
        assert_eq!((code, &answers[0]["error"]["kind"], answers.len()), (2, &json!(kind), 1));
    }
}

#[test]
fn it_ends_when_nobody_reads_the_answers() {
    let mut child = Desk::new().command("check nedsattning").current_dir(root()).spawn().unwrap();
    drop(child.stdout.take());
    let mut to_kfm = child.stdin.take().unwrap();
    while to_kfm.write_all(b"{}\n").is_ok() {}
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_sound_handling_needs_no_header() {
    for format in FILER_FORMATS {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let input = read(format, spec.sample(40, 3, &options()).unwrap().to_bytes().unwrap());
        let job = Job::new(format, "", options());
        let checker = job.checker().unwrap();
        for handling in input.pointer(&list_in(format, &input)).unwrap().as_array().unwrap() {
            assert_clean(&checker.check(handling.to_string().as_bytes()).unwrap().report);
        }
    }
}

#[test]
fn a_damaged_handling_gets_the_findings_of_a_build() {
    let mut rng = Rng::with_seed(29);
    let options = options().with_filer("ABC").with_number(1);
    for format in FILER_FORMATS {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let job = Job::new(format, "", options.clone());
        let checker = job.checker().unwrap();
        let mut faulty = 0;
        for seed in 0..25 {
            let mut file = read(format, spec.sample(1, seed, &options).unwrap().to_bytes().unwrap());
            let pointer = format!("{}/0", list_in(format, &file));
            let sound = file.pointer(&pointer).unwrap().clone();
            for _ in 0..20 {
                let line = mutations::json(&sound, rng.usize(1..3), &mut rng);
                *file.pointer_mut(&pointer).unwrap() = serde_json::from_slice(&line).unwrap();
                let mut built = match format.build_json(file.to_string().as_bytes(), &options) {
                    Ok(built) => built.report().findings.clone(),
                    Err(error) => error.findings().to_vec(),
                };
                // The rest are about totals in the header.
                built.retain(|finding| finding.handling.is_some());
                let checked = checker.check(line.as_slice()).unwrap().report.findings;
                let gist = |findings: &[Finding], around: &str| -> Vec<_> {
                    let whole = |finding: &Finding| finding.pointer.as_ref().map(|own| format!("{around}{own}"));
                    let mut all: Vec<_> =
                        findings.iter().map(|one| (whole(one), one.rule.clone(), one.typed_message().id())).collect();
                    all.sort();
                    all
                };
                assert_eq!(gist(&checked, &pointer), gist(&built, ""), "{file}");
                faulty += usize::from(!checked.is_empty());
            }
        }
        assert!(faulty > 250, "{format}: {faulty}");
    }
}
