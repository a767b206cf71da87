//! `adopt` on 100 plausible official XSDs for each transcribed one.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use kfm_codegen::Spec;
use kfm_filing::{Error, Format};
use serde_json::{Value, json};

use super::official::{self, Official};
use crate::support::*;

/// How many faulty inputs each adopted spec must judge as the old one does.
const FAULTS: usize = 30;

fn pointers(value: &Value, at: String, found: &mut Vec<String>) {
    match value {
        Value::Object(members) => members.iter().for_each(|(key, inner)| pointers(inner, format!("{at}/{key}"), found)),
        Value::Array(items) => {
            (0..).zip(items).for_each(|(index, item)| pointers(item, format!("{at}/{index}"), found))
        }
        _ => found.push(at),
    }
}

/// The rules that a build of `input` breaks.
fn broken_rules(format: &Format, input: &Value) -> BTreeSet<String> {
    let findings = match format.build_json(input.to_string().as_bytes(), &options()) {
        Ok(built) => built.report().findings.clone(),
        Err(Error::Invalid(report)) => report.findings,
        Err(other) => panic!("{other}"),
    };
    findings.into_iter().map(|finding| finding.rule).collect()
}

/// The example builds to what xmllint accepts, and faults in it break the same rules as before.
fn assert_sound(old: &Spec, folder: &Path, desk: &Desk, seed: u64) {
    let new = Spec::load(folder).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let example = read(old.format(), fixture(old.format()));
    let built = build(new.format(), &example).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!(xmllint(&desk.path("xsd/Fil.xsd"), &[desk.write("built.xml", &built)]), [true], "seed {seed}");
    assert_eq!(read(new.format(), &built), read(old.format(), build(old.format(), &example).unwrap()), "seed {seed}");
    let ids = |spec: &Spec| Vec::from_iter(spec.format().manifest().tables.rules.iter().map(|rule| rule.id.to_owned()));
    assert_eq!(ids(&new), ids(old), "seed {seed}");
    let (mut rng, mut leaves) = (Rng::with_seed(seed), Vec::new());
    pointers(&example, String::new(), &mut leaves);
    let odd = [
        Value::Null,
        json!(" "),
        json!("-1"),
        json!("0"),
        json!("x y"),
        json!("1999-01-01"),
        json!("2999-01-01"),
        json!("198204142388"),
    ];
    for _ in 0..FAULTS {
        let (mut faulty, at) = (example.clone(), rng.choice(&leaves).unwrap());
        *faulty.pointer_mut(at).unwrap() = rng.choice(&odd).unwrap().clone();
        assert_eq!(broken_rules(new.format(), &faulty), broken_rules(old.format(), &faulty), "seed {seed}, at {at}");
    }
}

/// Says whether the folder was ready, and whether the XSD had a real rename.
fn adopt_one(old: &Spec, transcribed: &str, seed: u64) -> (bool, bool) {
    let (desk, Official { files, renamed }) = (Desk::new(), official::make(transcribed, seed));
    files.iter().for_each(|(path, text)| drop(desk.write(path, text)));
    let folder = desk.path(&format!("specs/{}/9", old.format().id()));
    let adoption = kfm_codegen::adopt(old, &desk.path("xsd/Fil.xsd"), "9", &folder).unwrap();
    adoption.files.iter().for_each(|(path, bytes)| drop(desk.write(path.to_str().unwrap(), bytes)));
    let open: Vec<&str> = adoption.to_decide.iter().map(|point| point.message.as_str()).collect();
    if !open.is_empty() && renamed.is_empty() {
        println!("seed {seed} needs an edit: {open:?}");
        return (false, false);
    }
    if !open.is_empty() {
        // Just the renames are named, and a person who takes the guesses has a sound folder.
        for message in &open {
            let is_named = |(new, old): &(String, String)| message.contains(new) && message.ends_with(old);
            assert!(renamed.iter().any(is_named), "seed {seed}: {open:?} for {renamed:?}");
        }
        let manifest = std::fs::read_to_string(folder.join("spec.toml")).unwrap();
        std::fs::write(folder.join("spec.toml"), manifest.replace("\n# \"", "\n\"")).unwrap();
    }
    assert_sound(old, &folder, &desk, seed);
    (open.is_empty(), !renamed.is_empty())
}

fn adopt_all(id: &str, edition: &str) {
    let old = Spec::bundled(id, edition).unwrap();
    let transcribed = std::fs::read_to_string(root().join(format!("specs/{id}/{edition}/schema.xsd"))).unwrap();
    let outcomes: Vec<(bool, bool)> = (0..100).map(|seed| adopt_one(&old, &transcribed, seed)).collect();
    let plain: Vec<bool> =
        outcomes.iter().filter(|(_, has_rename)| !has_rename).map(|(is_ready, _)| *is_ready).collect();
    let ready = plain.iter().filter(|is_ready| **is_ready).count();
    println!("{id}: {ready} of the {} with no real rename need no edit", plain.len());
    assert!(100 * ready >= 90 * plain.len());
}

#[test]
#[ignore = "needs xmllint"]
fn official_schemas_for_ansokan() {
    adopt_all("bf-ansokan", "1.3");
}

#[test]
#[ignore = "needs xmllint"]
fn official_schemas_for_fordringsanmalan() {
    adopt_all("fordringsanmalan", "1.10");
}

#[test]
#[ignore = "needs xmllint"]
fn official_schemas_for_amal() {
    adopt_all("amal-andring", "1.1");
}
