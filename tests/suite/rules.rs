//! Runs the cases in `tests/rules`, whose form `tests/rules/README.md` gives.

use std::io::Read;

use kfm_codec::table::Level;
use kfm_filing::{History, Ledger, Receipt};

use crate::support::*;

/// The object that holds the last key of `path`, each earlier key being found at any depth.
fn holder<'v>(value: &'v mut Value, path: &[&str]) -> Option<&'v mut Value> {
    let (key, rest) = path.split_first()?;
    if let (Ok(index), true) = (key.parse::<usize>(), value.is_array()) {
        return if rest.is_empty() { None } else { holder(&mut value[index - 1], rest) };
    }
    let is_new = key.starts_with('+');
    match value {
        Value::Object(members) if rest.is_empty() && (is_new || members.contains_key(*key)) => Some(value),
        Value::Object(members) => {
            members.iter_mut().find_map(|(own, inner)| holder(inner, if own == key { rest } else { path }))
        }
        Value::Array(items) => items.iter_mut().find_map(|item| holder(item, path)),
        _ => None,
    }
}

fn slot<'v>(input: &'v mut Value, path: &str) -> &'v mut Value {
    let keys: Vec<&str> = path.split('/').collect();
    &mut holder(input, &keys).unwrap_or_else(|| panic!("there is no {path}"))
        [keys[keys.len() - 1].trim_start_matches('+')]
}

fn value_of(text: &str) -> Value {
    match text.rsplit_once('*').and_then(|(part, count)| Some((part, count.parse().ok()?))) {
        Some((part, count)) if part.starts_with('{') => Value::Array(vec![serde_json::from_str(part).unwrap(); count]),
        Some((part, count)) => part.repeat(count).into(),
        None if text.starts_with(['{', '[', '"']) => serde_json::from_str(text).unwrap(),
        None => text.into(),
    }
}

/// The fixture as an input, without what is computed from the rest.
fn base(format: &Format) -> Value {
    fn strip(value: &mut Value) {
        let computed =
            ["SummaBelopp", "AntalHandlingarTotalt", "AntalHandlingar", "Totalskuld", "Slutpost", "Delkravsnummer"];
        match value {
            Value::Object(members) => {
                members.retain(|key, inner| !computed.contains(&key.as_str()) && (strip(inner), true).1)
            }
            Value::Array(items) => items.iter_mut().for_each(strip),
            _ => {}
        }
    }
    let mut input = read(format, fixture(format));
    strip(&mut input);
    input
}

fn ledger_with(format: &Format, verdict: &str, desk: &Desk) -> Ledger {
    let (ledger, file) = (Ledger::open(desk.path("ledger")).unwrap(), fixture(format));
    ledger.add(format, file.as_slice(), &options()).unwrap();
    let number = check(format, file).header.number.unwrap().parse().unwrap();
    let receipt = match (format.id(), verdict) {
        ("nedsattning", "accepted") => text_receipt("1", number, ""),
        ("nedsattning", _) => text_receipt("1", number, "Valideringsfel (kod=M303): fel"),
        _ => xml_receipt("1", number, if verdict == "accepted" { ACCEPTED } else { REJECTED }, ""),
    };
    ledger.record_receipt_for(&Receipt::read(receipt.as_bytes()).unwrap(), format, fixture(format).as_slice()).unwrap();
    ledger
}

/// The report on the fixture after `edits`, and what was built if anything was.
fn outcome(format: &Format, edits: &str) -> (Report, Option<Value>) {
    let (mut input, mut text, mut options, desk) = (None, fixture_text(format), options(), Desk::new());
    let (mut history, mut padding, mut is_utf_8) = (History::new(), None, format.id() != "nedsattning");
    for edit in edits.split(" ; ").map(str::trim) {
        match (edit.split_once(": "), edit.split_once('=')) {
            _ if edit == "as is" => {}
            _ if edit == "other encoding" => is_utf_8 = !is_utf_8,
            (Some(("text", rest)), _) => {
                text = rest
                    .split_once(" -> ")
                    .or(rest.strip_suffix(" ->").map(|old| (old, "")))
                    .map(|(old, new)| swap(&text, old, new))
                    .unwrap()
            }
            (Some(("every", rest)), _) => {
                text = rest.split_once(" -> ").map(|(old, new)| text.replace(old, new)).unwrap()
            }
            (Some(("lines", order)), _) => {
                text = order
                    .split_whitespace()
                    .filter_map(|line| Some(format!("{}\n", text.lines().nth(line.parse::<usize>().ok()? - 1)?)))
                    .collect()
            }
            (Some(("name", name)), _) => options.file_name = Some(name.into()),
            (Some(("ledger", verdict)), _) => history = history.with_ledger(ledger_with(format, verdict, &desk)),
            (Some(("number", number)), _) => options.number = number.parse().ok(),
            (Some(("warn", rule)), _) => options.warned.push(rule.into()),
            (Some(("day", day)), _) => options.time = format!("{day}T09:00:00+02:00").parse().ok(),
            (Some(("file bytes", size)), _) => {
                padding = Some((text.len(), size.parse::<usize>().unwrap() - text.len()))
            }
            (Some(("handling bytes", size)), _) => {
                let (start, end) = (text.find("<Ansokan>").unwrap(), text.find("</Ansokan>").unwrap());
                padding = Some((end, size.parse::<usize>().unwrap() - (end + "</Ansokan>".len() - start)));
            }
            (_, Some((path, value))) => *slot(input.get_or_insert_with(|| base(format)), path) = value_of(value),
            _ => *slot(input.get_or_insert_with(|| base(format)), edit.strip_prefix('-').unwrap()) = Value::Null,
        }
    }
    let mut file = if is_utf_8 { text.into_bytes() } else { latin_1(&text) };
    if options.number.is_some() {
        input = Some(read(format, &file));
    }
    if let Some(input) = &input {
        match format.build_json(input.to_string().as_bytes(), &options) {
            Ok(built) => file = built.to_bytes().unwrap(),
            refusal => return (refused(refusal), None),
        }
    }
    let (at, blanks) = padding.unwrap_or_default();
    let padded = file[..at].chain(std::io::repeat(b' ').take(blanks as u64)).chain(&file[at..]);
    (history.validate(format, padded, &options).unwrap().report, input.map(|_| read(format, &file)))
}

fn run_cases(format: &Format) {
    let read = |name: &str| std::fs::read_to_string(root().join(format!("tests/rules/{name}.txt"))).unwrap();
    let cases = read(format.id()) + &if format.id() == "nedsattning" { String::new() } else { read("xml") };
    let (rules, mut failures) = (format.manifest().tables.rules, Vec::new());
    let cases: Vec<Vec<&str>> =
        cases.lines().filter(|line| !line.is_empty()).map(|line| line.split(" | ").map(str::trim).collect()).collect();
    for rule in rules.iter().filter(|rule| cases.iter().all(|case| case[0] != rule.id)) {
        failures.push(format!("{} has no case", rule.id));
    }
    for case in &cases {
        let [id, code, failing, passing] = case[..] else { panic!("{case:?} does not have four columns") };
        let rule = rules.iter().find(|rule| rule.id == id).unwrap_or_else(|| panic!("there is no rule {id}"));
        if rule.level == Level::Default {
            for (edits, expected) in [failing, passing].map(|column| column.split_once(" gives ").unwrap()) {
                let ((report, built), (path, pattern)) = (outcome(format, edits), expected.split_once('=').unwrap());
                let found = built.map(|mut built| slot(&mut built, path).to_string()).unwrap_or_default();
                let fits = found.len() == pattern.len()
                    && found.chars().zip(pattern.chars()).all(|(c, due)| c == due || due == '?');
                failures.extend((!fits).then(|| format!("{id}: {edits} gives {found} {:?}", report.findings)));
            }
            continue;
        }
        let (severity, code) =
            code.strip_prefix("warning ").map_or((Severity::Error, code), |code| (Severity::Warning, code));
        let (failed, passed) = (outcome(format, failing).0, outcome(format, passing).0);
        let of_severity: Vec<_> = failed
            .findings
            .iter()
            .filter(|finding| finding.severity <= severity)
            .map(|finding| (finding.rule.as_str(), finding.severity, finding.code.as_deref().unwrap_or("-")))
            .collect();
        failures.extend((of_severity != [(id, severity, code)]).then(|| {
            format!("{id}: {failing} gives {:?}", failed.findings.iter().map(ToString::to_string).collect::<Vec<_>>())
        }));
        let objects = passed.findings.iter().any(|finding| finding.severity <= severity);
        failures.extend(objects.then(|| {
            format!(
                "{id}: {passing} should pass: {:?}",
                passed.findings.iter().map(ToString::to_string).collect::<Vec<_>>()
            )
        }));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_rule_of_bf_ansokan_has_its_two_cases() {
    run_cases(BF);
}

#[test]
fn every_rule_of_nedsattning_has_its_two_cases() {
    run_cases(NEDS);
}

#[test]
fn every_rule_of_fordringsanmalan_has_its_two_cases() {
    run_cases(FORDRAN);
}

#[test]
fn every_rule_of_amal_andring_has_its_two_cases() {
    run_cases(AMAL);
}

#[test]
fn the_earlier_utgava_has_the_rules_that_are_tested() {
    let rules = |format: &Format| format!("{:#?}", format.manifest().tables.rules);
    assert_eq!(rules(kfm_filing::find("bf-ansokan@1.2").unwrap()), rules(BF));
}

#[test]
fn three_unrelated_faults_give_three_errors_at_their_lines() {
    let faults = [
        ("<Postnummer>72211", "<Postnummer>7221"),
        ("<Belopp>12500.10", "<Belopp>12500,10"),
        ("197501079292", "197501079293"),
    ];
    let file = faults.iter().fold(fixture_text(BF), |file, (old, new)| swap(&file, old, new));
    let line_of = |part: &str| file.lines().position(|line| line.contains(part)).map(|index| index as u32 + 1);
    let found: Vec<_> = check(BF, &file)
        .findings
        .into_iter()
        .map(|finding| (finding.code.unwrap(), finding.line, finding.handling, finding.reference.unwrap()))
        .collect();
    let due = [("M30216", 0, 1, "2026-1001"), ("M30207", 1, 1, "2026-1001"), ("M30306", 2, 2, "2026-1002")];
    assert_eq!(
        found,
        due.map(|(code, fault, handling, reference)| (
            code.into(),
            line_of(faults[fault].1),
            Some(handling),
            reference.into()
        ))
    );
}

#[test]
fn a_finding_that_rests_on_our_spelling_says_so() {
    assert_has(only(&check(BF, swap(&fixture_text(BF), "LokalHyresratt", "LokalHyresrätt"))), "spelling is assumed");
    assert!(!only(&check(FORDRAN, swap(&fixture_text(FORDRAN), ">N<", ">n<"))).message.contains("assumed"));
}

#[test]
fn a_condition_is_said_once() {
    let report = outcome(BF, "-Rantesats").0;
    assert_eq!(only(&report).message.matches("RanteTyp is").count(), 1);
}

#[test]
fn a_pdf_a_claim_may_declare_its_prefix_on_the_element() {
    let property = |name: &str, value: &str| {
        format!("<pdfaid:{name} xmlns:pdfaid=\"http://www.aiim.org/pdfa/ns/id/\">{value}</pdfaid:{name}>")
    };
    let pdf = kfm_wire::lexical::binary::encode_base64(
        format!("%PDF-1.4 {}{}", property("part", "1"), property("conformance", "A")).as_bytes(),
    );
    assert_clean(
        &outcome(BF, &format!("ListaAnsokan/+ListaBilaga=[{{\"BilagaNamn\":\"a\",\"Dokument\":\"{pdf}\"}}]")).0,
    );
}
