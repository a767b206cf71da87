//! The exported JSON Schema, beside the build and as independent validators read it.

use std::collections::BTreeMap;

use fastrand::Rng;
use jsonschema::Validator;

use crate::mutations;
use crate::support::*;

/// Values at the edges of the facets, and in the forms that programs tend to write.
const NEAR_MISSES: &str = r#"["0", "-0", "+5", " 5 ", "5.", ".5", "5.10", "5.105", "5.1000", "-5", "9999", "10000", "9999.99",
    "-10000", "1e3", "2147483648", "10000000000000", "9999999999999.99", "12,50", 0, -1, 1, 2, 99, 100, 9999, 10000,
    5.1, 5.105, 1e13, 11122, "2026-02-28", "2026-02-29", "2024-02-29", "2026-04-31", "2026-05-31T00:00:00",
    "2026-05-31+02:00", "2026-05-31T10:00:00.1234567Z", "20260531", " 2026-05-31", "true", "True", "1", false, "",
    " ", "ABC ", "ABCD", "a\u030aäö", "😀😀😀", "a\nb", "991-2346", "99-12346", "+4670123", "a@b.se", "SEK", [], {}]"#;

fn validator(schema: &str) -> Validator {
    jsonschema::validator_for(&serde_json::from_str(schema).unwrap()).unwrap()
}

fn changed(input: &Value, rng: &mut Rng) -> Value {
    let mut all = Vec::new();
    mutations::pointers(input, String::new(), &mut all);
    let mut output = input.clone();
    let slot = output.pointer_mut(rng.choice(&all).unwrap()).unwrap();
    match (slot, rng.u8(..10)) {
        (Value::Object(members), 0..6) => {
            // A key from elsewhere, which may be the other branch of a choice.
            let pointer = rng.choice(&all).unwrap();
            let value = if rng.u8(..4) == 0 { Value::Null } else { input.pointer(pointer).unwrap().clone() };
            members.insert(pointer.rsplit('/').next().unwrap().into(), value);
        }
        (Value::String(text), 0) => *text = "å".repeat(*rng.choice(&[3, 4, 25, 26, 30, 31, 36, 37, 72, 73]).unwrap()),
        (slot, 0..6) => *slot = rng.choice(serde_json::from_str::<Vec<Value>>(NEAR_MISSES).unwrap()).unwrap(),
        _ => return serde_json::from_slice(&mutations::json(input, 1, rng)).unwrap(),
    }
    output
}

/// Why the schema cannot state what `finding` objects to, in the words of the manual.
fn cause(finding: &Finding, input: &Value, is_own_spec: bool) -> Option<&'static str> {
    let id = finding.typed_message().id();
    let value = finding.pointer.as_ref().and_then(|pointer| input.pointer(pointer)).unwrap_or(&Value::Null);
    let is_of_value = id.starts_with("value.");
    let has_changed_text = value.as_str().is_some_and(|text| {
        text.starts_with(' ')
            || text.ends_with(' ')
            || text.contains(['\n', '\t', '\r'])
            || text.chars().any(|c| c > '\u{2ff}')
    });
    Some(match id {
        _ if id.starts_with("rule.") => "a rule",
        "input.no_filer" | "input.no_number" | "input.no_file_name" => "The filer or the löpnummer",
        _ if id.starts_with("value.attachment") || id == "value.not_base64" => "An attachment",
        "value.unwritable" => "A character that the file cannot hold",
        "value.beyond_precision" => "More than 28 digits",
        "value.too_many_decimals" | "value.too_long" | "value.no_match" if value.is_number() || value.is_boolean() => {
            "A JSON number"
        }
        _ if is_of_value && value.is_object() && id != "value.not_fixed" => "A value that is filled in",
        _ if is_of_value && has_changed_text => "Text that is tidied first",
        _ if is_own_spec => "your own XSD",
        _ => return None,
    })
}

/// Holds the schema to the build on `rounds` changes, and counts the outcomes.
fn compare(spec: &Spec, inputs: &[Value], rounds: usize, is_own: bool, counts: &mut BTreeMap<&'static str, usize>) {
    // The compiled one is quicker.
    let format = FILER_FORMATS.into_iter().find(|own| own.id() == spec.format().id()).unwrap_or(spec.format());
    let schema = validator(&spec.json_schema());
    let mut rng = Rng::with_seed(29);
    let mut unexplained = BTreeMap::new();
    for round in 0..rounds {
        let input = changed(&inputs[round % inputs.len()], &mut rng);
        let outcome = match (build(format, &input), schema.validate(&input)) {
            (Ok(_), Ok(())) => "both accept",
            (Err(_), Err(_)) => "both refuse",
            (Ok(_), Err(refusal)) => {
                unexplained.insert(format!("the schema refuses {}", refusal.instance_path()), input.to_string());
                continue;
            }
            (Err(error), Ok(())) => {
                let errors = error.findings().iter().filter(|finding| finding.severity == Severity::Error);
                let causes = errors.map(|finding| cause(finding, &input, is_own).ok_or(finding));
                match causes.collect::<Result<Vec<_>, _>>() {
                    Ok(causes) => causes[0],
                    Err(finding) => {
                        unexplained.insert(
                            format!("the schema accepts {}", finding.typed_message().id()),
                            finding.to_string(),
                        );
                        continue;
                    }
                }
            }
        };
        *counts.entry(outcome).or_default() += 1;
    }
    assert!(unexplained.is_empty(), "{format}: {unexplained:#?}");
}

fn samples(spec: &Spec, count: u64) -> Vec<Value> {
    let sample = |seed| read(spec.format(), spec.sample(2, seed, &options()).unwrap().to_bytes().unwrap());
    (0..count).map(sample).collect()
}

#[test]
fn the_schema_refuses_nothing_that_builds_and_accepts_the_rest_only_for_a_known_cause() {
    let mut counts = BTreeMap::new();
    for format in FILER_FORMATS {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let mut inputs = samples(&spec, 20);
        if format.id() == BF.id() {
            inputs.extend(vec![application(); 10]);
        }
        compare(&spec, &inputs, if format.id() == BF.id() { 2_600 } else { 800 }, false, &mut counts);
    }
    println!("{counts:#?}");
    assert_eq!(counts.values().sum::<usize>(), 5_000);
    assert!(counts["both accept"] > 500 && counts["both refuse"] > 2_500, "{counts:#?}");
    let manual = std::fs::read_to_string(root().join("docs/other-languages.md")).unwrap();
    counts.keys().filter(|cause| !cause.starts_with("both")).for_each(|cause| assert_has(&manual, cause));
}

#[test]
fn the_schema_of_any_xsd_or_layout_refuses_nothing_that_builds() {
    let mut counts = BTreeMap::new();
    for (compiled, cases) in crate::schemas::cases() {
        let valid = cases.iter().filter(|(is_valid, _)| *is_valid);
        let inputs: Vec<Value> = valid.map(|(_, xml)| read(compiled.format, xml)).collect();
        compare(&Spec::load(compiled.spec).unwrap(), &inputs, 200, true, &mut counts);
    }
    for folder in ["tests/layouts/batches", "tests/layouts/kinds", "examples/specs/bgmax"] {
        let spec = Spec::load(root().join(folder)).unwrap();
        compare(&spec, &samples(&spec, 2), 300, true, &mut counts);
    }
    println!("{counts:#?}");
    assert!(counts["both accept"] > 500 && counts["both refuse"] > 2_000, "{counts:#?}");
}

#[test]
fn the_schema_for_classes_takes_what_read_prints_and_has_one_type_for_each_value() {
    for format in FILER_FORMATS {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let schema = validator(&spec.class_schema());
        samples(&spec, 10).iter().for_each(|input| schema.validate(input).unwrap());
        let mut all = Vec::new();
        let whole: Value = serde_json::from_str(&spec.class_schema()).unwrap();
        mutations::pointers(&whole, String::new(), &mut all);
        all.retain(|pointer| pointer.ends_with("/type") && whole.pointer(pointer).unwrap().is_array());
        assert_eq!(all, ["/properties/$schema/type", "/$defs/absent/not/type"]);
    }
}

#[test]
fn one_handling_has_a_definition() {
    let of = |format: &Format| {
        let whole: Value =
            serde_json::from_str(&Spec::bundled(format.id(), format.edition()).unwrap().json_schema()).unwrap();
        validator(&json!({"$ref": "#/$defs/handling", "$defs": whole["$defs"]}).to_string())
    };
    assert!(of(BF).is_valid(&application()["ListaAnsokan"][0]) && !of(BF).is_valid(&application()));
    let record = json!({"OMB-KOD": "ABC", "OMB-REFNR": "1"});
    assert!(of(NEDS).is_valid(&json!({"Kostnadspost": record, "Beloppspost": null})));
    assert!(!of(NEDS).is_valid(&json!({"Kostnadspost": record, "Beloppspost": record})));
    assert!(!of(NEDS).is_valid(&json!({"Kostnadspost": null})));
}

#[test]
#[ignore = "needs Python's jsonschema"]
fn python_s_validator_reads_the_schemas_as_ours_does() {
    const PROGRAM: &str = "import json, jsonschema
schema, inputs = (json.load(open(name)) for name in ('schema', 'inputs'))
jsonschema.Draft202012Validator.check_schema(schema)
print(json.dumps(list(map(jsonschema.Draft202012Validator(schema).is_valid, inputs))))";
    let desk = Desk::new();
    let mut rng = Rng::with_seed(1);
    for format in FILER_FORMATS {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let inputs: Vec<Value> =
            samples(&spec, 5).iter().cycle().take(30).map(|input| changed(input, &mut rng)).collect();
        desk.write("inputs", json!(inputs).to_string());
        for schema in [spec.json_schema(), spec.class_schema()] {
            desk.write("schema", &schema);
            let ours = validator(&schema);
            let expected: Value = inputs.iter().map(|input| ours.is_valid(input)).collect();
            assert_eq!(run(desk.program("/usr/bin/python3").args(["-c", PROGRAM]), b"").exits(0).json(), expected);
        }
    }
}
