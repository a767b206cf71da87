//! `--mask` lets no text of the input through, and the language changes nothing but the words.

use std::fs;
use std::ops::Range;

use crate::support::*;

const MARKER: &str = "QZX";
const ROUNDS: u64 = 24;

/// A command, and the file that it is given as `in`.
fn commands() -> Vec<(String, Vec<u8>)> {
    let example = |name: &str| fs::read(root().join("examples").join(name)).unwrap();
    let exports = root().join("examples/exports");
    let build = "--filer ABC --number 1 --force --out out";
    let mut commands = Vec::new();
    for format in FILER_FORMATS {
        let id = format.id();
        commands.push((format!("validate in --format {id}"), fixture(format)));
        commands.push((
            format!("build {id} in {build}"),
            serde_json::to_vec_pretty(&read(format, fixture(format))).unwrap(),
        ));
        let table = if id == "bf-ansokan" { "ansokan" } else { id };
        commands.push((format!("build {id} in {build}"), example(&format!("{table}.csv"))));
        let map = exports.join(format!("{table}.toml"));
        let export = example(&format!("exports/{table}.csv"));
        commands.push((format!("build {id} in {build} --columns {}", map.display()), export));
    }
    let export = exports.join("ansokan.csv");
    commands
        .push((format!("build bf-ansokan {} {build} --columns in", export.display()), example("exports/ansokan.toml")));
    commands.push((
        format!("build bf-ansokan {} {build} --defaults in", root().join("examples/ansokan.csv").display()),
        example("ombud.json"),
    ));
    for receipt in
        ["ABC.NEDS.KVITTENS", "exports/KFM.ABC.BF.ANSOKAN.V2.260915.KVITTENS.xml", "exports/ABC.nedsattningrapport"]
    {
        commands.push(("receipt in".into(), example(receipt)));
    }
    commands
}

/// Each run of letters and digits: a value or a word of one, a tag name, a key or a heading.
fn words(bytes: &[u8]) -> Vec<Range<usize>> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let mut start = 0;
    let mut words = Vec::new();
    for run in bytes.chunk_by(|a, b| is_word(a) == is_word(b)) {
        words.extend(is_word(&run[0]).then_some(start..start + run.len()));
        start += run.len();
    }
    words
}

/// `bytes` with the marker in some of its words, and in all words that are spelt like those, so that tags still match.
fn marked(bytes: &[u8], seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let words = words(bytes);
    let share = [1.0, 0.5, 0.1, 0.03][seed as usize % 4];
    let mut spellings: Vec<&[u8]> = words.iter().map(|word| &bytes[word.clone()]).collect();
    spellings.sort_unstable();
    spellings.dedup();
    // Without its declaration, XML is not read at all.
    let is_markup = |word: &[u8]| {
        seed > 0
            && ["xml", "version", "encoding", "1", "0", "UTF", "8", "xmlns"].iter().any(|own| own.as_bytes() == word)
    };
    spellings.retain(|word| !is_markup(word) && random.f64() < share);
    let keeps_length = random.bool();
    let mut out = bytes.to_vec();
    for word in words.into_iter().rev().filter(|word| spellings.contains(&&bytes[word.clone()])) {
        let is_long = word.len() >= MARKER.len() && bytes[word.clone()].is_ascii();
        let start = if keeps_length && is_long { word.end - MARKER.len() } else { word.end };
        if is_long || !keeps_length {
            out.splice(start..word.end, MARKER.bytes());
        }
    }
    out
}

fn output(desk: &Desk, command: &str, flags: &str) -> (i32, String) {
    let run = desk.kfm(&format!("{command} --now {NOW} {flags}"));
    (run.code, run.out + &run.err)
}

#[test]
fn a_marker_in_the_input_is_in_no_masked_output() {
    let desk = Desk::new();
    for (command, bytes) in commands() {
        let mut shown = 0;
        for seed in 0..ROUNDS {
            desk.write("in", marked(&bytes, seed));
            let form = ["--output json", "--output text", "--lang sv"][seed as usize % 3];
            let (code, plain) = output(&desk, &command, form);
            shown += u64::from(plain.contains(MARKER));
            let (masked_code, masked) = output(&desk, &command, &format!("{form} --mask"));
            assert!(!masked.to_uppercase().contains(MARKER), "{command} {form}, seed {seed}:\n{masked}");
            assert_eq!(code, masked_code, "{command}, seed {seed}");
        }
        assert!(shown > 0, "{command} never shows the marker, masked or not");
    }
}

/// `value` without the keys that hold words.
fn without_words(value: &mut Value) {
    match value {
        Value::Object(object) => {
            object.retain(|key, _| !["message", "mend", "notes", "meaning", "advice", "text"].contains(&key.as_str()));
            object.values_mut().for_each(without_words);
        }
        Value::Array(items) => items.iter_mut().for_each(without_words),
        _ => {}
    }
}

#[test]
fn both_languages_give_the_same_findings_but_for_the_words() {
    let desk = Desk::new();
    let mut translated = 0;
    for (command, bytes) in commands() {
        for seed in (0..ROUNDS).filter(|seed| seed % 4 >= 2) {
            desk.write("in", marked(&bytes, seed));
            let [english, swedish] =
                ["en", "sv"].map(|code| desk.kfm(&format!("{command} --now {NOW} --output json --lang {code}")));
            assert_eq!(english.code, swedish.code, "{command}, seed {seed}");
            assert_eq!(english.out.lines().count(), swedish.out.lines().count(), "{command}, seed {seed}");
            for lines in english.out.lines().zip(swedish.out.lines()) {
                let [mut english, mut swedish] =
                    [lines.0, lines.1].map(|line| serde_json::from_str::<Value>(line).unwrap());
                let findings = |report: &Value| report["findings"].as_array().cloned().unwrap_or_default();
                for (own, other) in findings(&english).iter().zip(findings(&swedish)) {
                    assert_ne!(own["message"], other["message"], "{command}, seed {seed}");
                    translated += 1;
                }
                without_words(&mut english);
                without_words(&mut swedish);
                assert_eq!(english, swedish, "{command}, seed {seed}");
            }
        }
    }
    assert!(translated > 200, "only {translated} findings were compared");
}
