//! The schemas of the command's output. Every run of `kfm` in this suite is held to them.

use std::collections::HashMap;
use std::process::Command;
use std::sync::{LazyLock, OnceLock};

use jsonschema::Validator;

use crate::support::*;

/// Each command that `kfm schema` offers, with its validator once that is needed.
static SCHEMAS: LazyLock<HashMap<String, OnceLock<Validator>>> = LazyLock::new(|| {
    let help = String::from_utf8(Command::new(&*KFM).args(["schema", "-h"]).output().unwrap().stdout).unwrap();
    let listed = help.split_once("possible values: ").unwrap().1.split_once(']').unwrap().0;
    listed.split(',').map(|command| (command.trim().into(), OnceLock::new())).collect()
});

fn printed_schema(command: &str) -> String {
    String::from_utf8(Command::new(&*KFM).args(["schema", command]).output().unwrap().stdout).unwrap()
}

/// The schemas leave room for the keys of later releases. This one must have none that they lack.
fn close_objects(schema: &mut Value) {
    for definition in schema["$defs"].as_object_mut().unwrap().values_mut() {
        definition["additionalProperties"] = false.into();
    }
}

#[track_caller]
pub fn assert_fits(command: &str, line: &Value) {
    let validator = SCHEMAS[command].get_or_init(|| {
        let mut schema = serde_json::from_str(&printed_schema(command)).unwrap();
        close_objects(&mut schema);
        jsonschema::validator_for(&schema).unwrap()
    });
    assert!(validator.is_valid(line), "this does not fit docs/schemas/{command}.json: {line}");
}

/// The name of the schema for the last kfm command in `words`.
fn schema_for(words: &[&str]) -> Option<String> {
    let own = &words[words.iter().rposition(|word| *word == "kfm" || *word == KFM.to_str().unwrap())? + 1..];
    let joined = own.windows(2).map(|pair| pair.join("-"));
    let command = joined.chain(own.iter().map(|word| (*word).into())).find(|name| SCHEMAS.contains_key(name))?;
    let is_json = command == "check" || own.windows(2).any(|pair| pair == ["--output", "json"]);
    let is_text = own.iter().any(|word| ["|", "--help", "schema"].contains(word));
    (is_json && !is_text && (command != "export" || own.contains(&"--out") || own.contains(&"spec"))).then_some(command)
}

/// Holds what `command` has printed to its schema, if it is kfm or a shell line that ends with kfm, and gives JSON.
#[track_caller]
pub fn assert_output_fits(command: &Command, out: &str) {
    let arguments: Vec<_> = command.get_args().map(|argument| argument.to_string_lossy()).collect();
    let words = arguments.iter().flat_map(|argument| argument.split_whitespace());
    let words: Vec<&str> = command.get_program().to_str().into_iter().chain(words).collect();
    let Some(name) = schema_for(&words) else { return };
    let is_alone = words.iter().filter(|word| **word == "kfm").count() == 0;
    for line in out.lines().filter(|line| is_alone || line.starts_with('{')) {
        assert_fits(&name, &serde_json::from_str(line).unwrap_or_else(|_| panic!("this is not JSON: {line}")));
    }
}

#[test]
fn the_schemas_in_the_manual_are_current() {
    for command in SCHEMAS.keys() {
        assert_current(&format!("docs/schemas/{command}.json"), &printed_schema(command));
    }
    assert_eq!(std::fs::read_dir(root().join("docs/schemas")).unwrap().count(), SCHEMAS.len());
}

#[test]
fn every_command_with_json_has_a_schema() {
    let desk = Desk::new();
    let listed = |help: &str| -> Vec<String> {
        let out = desk.kfm(help).out;
        let lines = out.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        lines.map(|line| line.split_whitespace().next().unwrap().into()).filter(|name| name != "help").collect()
    };
    let of_ledger = listed("ledger --help").into_iter().map(|name| format!("ledger-{name}"));
    let mut without: Vec<String> = listed("--help").into_iter().chain(of_ledger).collect();
    without.retain(|command| !SCHEMAS.contains_key(command));
    assert_eq!(without, ["sample", "schema", "ledger", "completions"]);
}

#[test]
fn every_key_is_described() {
    for command in SCHEMAS.keys() {
        let schema: Value = serde_json::from_str(&printed_schema(command)).unwrap();
        for (name, definition) in schema["$defs"].as_object().unwrap() {
            for (key, property) in definition["properties"].as_object().unwrap() {
                assert!(property["description"].is_string(), "{name}.{key}");
            }
        }
    }
}

#[test]
#[should_panic = "does not fit"]
fn a_key_that_the_schema_lacks_is_noticed() {
    let mut command = Desk::new().command("ledger prune --output json");
    assert_output_fits(command.arg("--dry-run"), r#"{"removed": 1, "dry_run": true, "kept": 2}"#);
}

#[test]
fn a_command_that_cannot_run_says_why_with_a_kind() {
    let desk = Desk::new();
    desk.write("a.json", example("ansokan.json"));
    desk.write("broken.xsd", "<xs:schema");
    desk.write("damaged.db", "This is no database, and never was one.");
    desk.kfm("build bf-ansokan a.json --now 2026-09-15").exits(0);
    let cases = [
        ("build bf-ansokan a.json --now 2026-09-15", "already-exists"),
        ("build bf-ansokan missing.json", "not-found"),
        ("build bf-ansoka a.json", "unknown-format"),
        ("build bf-ansokan a.json --deny no-such-rule", "unknown-rule"),
        ("build bf-ansokan a.json --encoding ISO-8859-1", "usage"),
        ("build bf-ansokan a.json --no-such-flag", "usage"),
        ("build bf-ansokan", "usage"),
        ("build broken.xsd a.json", "spec"),
        ("ledger status --ledger damaged.db", "ledger"),
        ("ledger show 1 --ledger missing.db", "not-found"),
        ("ledger status", "usage"),
    ];
    for (arguments, kind) in cases {
        let run = desk.kfm(&format!("{arguments} --output json")).exits(2);
        let error = &run.json()["error"];
        assert_eq!(error["kind"], kind, "{arguments}");
        let start: Vec<&str> = error["message"].as_str().unwrap().split(' ').take(3).collect();
        assert_has(&run.err, &start.join(" "));
        assert_eq!(desk.kfm(arguments).exits(2).out, "");
    }
}

#[test]
fn dropping_a_file_that_the_ledger_lacks_says_the_same_in_json_and_in_text() {
    let desk = Desk::new();
    desk.write("a.json", example("ansokan.json"));
    desk.kfm("build bf-ansokan a.json --now 2026-09-15 --ledger own.db").exits(0);
    let run = desk.kfm("ledger drop nedsattning --ledger own.db --output json").exits(1);
    let error = &run.json()["error"];
    assert_eq!(error["kind"], "not-found");
    assert_eq!(run.err, format!("kfm: {}\n", error["message"].as_str().unwrap()));
}

#[test]
fn a_file_that_cannot_be_opened_has_its_line_among_the_verdicts() {
    let desk = Desk::new();
    desk.write("ABC.NEDS", fixture(NEDS));
    let run = desk.kfm(&format!("validate missing ABC.NEDS --now {NOW} --output json")).exits(2);
    let lines: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let verdicts: Vec<Value> =
        lines.iter().map(|line| json!([line["file"], line["valid"], line["error"]["kind"]])).collect();
    assert_eq!(verdicts, [json!(["missing", false, "not-found"]), json!(["ABC.NEDS", true, null])]);

    desk.write("precious", "text");
    let answer = desk.kfm(&format!("validate ABC.NEDS --receipt precious --now {NOW} --output json")).exits(2).json();
    assert_eq!((&answer["valid"], &answer["error"]["kind"]), (&json!(true), &json!("already-exists")));
}
