//! A key that is `null` is absent, as programs write it for what they have not set.

use kfm_filing::{Defaults, Job};

use crate::mutations::pointers;
use crate::support::*;

/// Keys that no object has, or that some have and others do not.
const KEYS: [&str; 11] = [
    "Unknown",
    "$type",
    "$nil",
    "$value",
    "$root",
    "Beloppspost",
    "Kapitalpost",
    "Plusgironummer",
    "UtlandskAdress",
    "Namn2",
    "ListaInkasso",
];

/// `input` with each of [`KEYS`] as `null` in every object that lacks it, before its own keys.
fn with_nulls(input: &Value) -> Value {
    let mut all = Vec::new();
    pointers(input, String::new(), &mut all);
    let mut input = input.clone();
    for pointer in all {
        if let Value::Object(members) = input.pointer_mut(&pointer).unwrap() {
            for key in KEYS {
                if !members.contains_key(key) {
                    members.shift_insert(0, key.into(), Value::Null);
                }
            }
        }
    }
    input
}

#[test]
fn null_keys_change_no_file() {
    for format in FILER_FORMATS {
        let input = read(format, fixture(format));
        assert_eq!(build(format, &with_nulls(&input)).unwrap(), build(format, &input).unwrap(), "{format}");
    }
    for (compiled, cases) in crate::schemas::cases() {
        for (_, xml) in cases.into_iter().filter(|(is_valid, _)| *is_valid) {
            let input = read(compiled.format, &xml);
            let built = build(compiled.format, &with_nulls(&input)).unwrap_or_else(|error| panic!("{xml}: {error}"));
            assert_eq!(built, build(compiled.format, &input).unwrap());
        }
    }
}

#[test]
fn null_keys_change_no_typed_value() {
    fn same<T: kfm_tests::Typed>(format: &Format) {
        let input = read(format, fixture(format));
        let typed = |input: Value| serde_json::from_value::<T>(input).unwrap();
        assert_eq!(typed(with_nulls(&input)), typed(input));
    }
    same::<kfm_filing::bf_ansokan::v1_3::IngivarfilAnsokanOmBetalningsforelaggande>(BF);
    same::<kfm_filing::nedsattning::v3_4::Nedsattning>(NEDS);
}

#[test]
fn a_default_fills_a_null_key_and_not_an_empty_list() {
    let claims = |edit: &dyn Fn(&mut Value)| {
        let mut input = application();
        edit(&mut input["ListaAnsokan"][0]);
        let desk = Desk::new();
        let defaults = Defaults::read(BF, example("ombud.json").as_bytes(), &options()).unwrap();
        let job = Job::new(BF, desk.path(""), options()).with_defaults(defaults);
        let outcome = job.build(input.to_string().as_bytes()).unwrap();
        read(BF, std::fs::read(&outcome.files[0].path).unwrap())["ListaAnsokan"][0].take()
    };
    let filled = claims(&|case| {
        case["Ombud"]["Kontaktuppgifter"]["PlusBankGiro"] = json!({"Plusgironummer": null, "Bankgironummer": null});
        case["DelgivningskostnadBegard"] = Value::Null;
        case["Delkrav"]["ListaProcesskostnad"] = Value::Null;
    });
    assert_eq!(filled["Ombud"]["Kontaktuppgifter"]["PlusBankGiro"], json!({"Bankgironummer": "991-2346"}));
    assert_eq!(filled["DelgivningskostnadBegard"], true);
    assert_eq!(filled["Delkrav"]["ListaProcesskostnad"][0]["Ombudsarvode"], "380.00");
    let without = claims(&|case| case["Delkrav"]["ListaProcesskostnad"] = json!([]));
    assert_eq!(without["Delkrav"].get("ListaProcesskostnad"), None);
}

#[test]
fn a_key_that_is_both_null_and_given_is_refused() {
    let twice = [
        r#""KAPITAL": 5, "KAPITAL": null}"#,
        r#""KAPITAL": null, "KAPITAL": 5}"#,
        r#""KAPITAL": 5}, "Kapitalpost": null"#,
    ];
    for ending in twice {
        let record =
            format!(r#"{{"Kapitalpost": {{"OMB-KOD": "ABC", "OMB-REFNR": "1", "LOPNR-DELKRAV": 1, {ending}}}"#);
        let input = format!(r#"{{"Poster": [{record}]}}"#);
        let report = refused(NEDS.build_json(input.as_bytes(), &options().with_filer("ABC").with_number(1)));
        let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
        assert_eq!(errors.map(|error| error.rule.as_str()).collect::<Vec<_>>(), ["input"], "{record}");
    }
}
