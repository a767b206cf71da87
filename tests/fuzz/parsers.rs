//! A fuzz target for each parser; `tests/fuzz/run` starts them. None may panic, and what is valid must survive a round trip.
#![no_main]

use std::sync::LazyLock;

use kfm_codegen::Spec;
use kfm_filing::{Format, Options, Receipt, ReceiptVersion, SaraReport};
use kfm_model::pattern::Pattern;

const MANIFEST: &[u8] = b"layout = 'layout.txt'\nrules = 'rules.txt'";
const LAYOUT: &[u8] = include_bytes!("../specs/nedsattning/3.4/layout.txt");
const RECORDS: &[u8] = include_bytes!("../tests/fixtures/ABC.NEDS");

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("KFM_FUZZ").unwrap_or_default());
static WILDCARDS: LazyLock<Spec> =
    LazyLock::new(|| Spec::from_files(&[("a.xsd", include_bytes!("../tests/schemas/wildcards/schema.xsd"))]).unwrap());
static LOADED: LazyLock<Spec> = LazyLock::new(|| Spec::bundled("nedsattning", "3.4").unwrap());

fn file(format: &Format, bytes: &[u8]) {
    let (options, mut json) = (Options::new(), Vec::new());
    let (report, read) = (format.validate(bytes, &options).unwrap(), format.read_json(bytes, &mut json, &options));

    assert!(read.is_ok() || !report.is_valid());
    let simulated = Receipt::simulate(format, &report, ReceiptVersion::V2, &options).unwrap();
    assert_eq!(Receipt::read(simulated.as_slice()).unwrap().is_accepted(), report.is_valid());
    if let Ok(built) = format.build_json(json.as_slice(), &options) {
        assert!(format.validate(built.to_bytes().unwrap().as_slice(), &options).unwrap().is_valid());
    }
}

/// The tokenizer takes what serde_json takes, and no input makes a build panic.
fn json(bytes: &[u8]) {
    if let Ok(text) = str::from_utf8(bytes)
        && let Ok(theirs) = serde_json::from_str::<serde_json::Value>(text)
    {
        let ours = text.parse::<kfm_filing::Value>().unwrap().to_string();
        assert_eq!(serde_json::from_str::<serde_json::Value>(&ours).unwrap(), theirs);
    }
    let options = Options::new().with_filer("ABC").with_number(1);
    for format in [&kfm_filing::bf_ansokan::v1_3::FORMAT, &kfm_filing::nedsattning::v3_4::FORMAT] {
        if let Ok(built) = format.build_json(bytes, &options) {
            assert!(format.validate(built.to_bytes().unwrap().as_slice(), &options).unwrap().is_valid());
        }
    }
}

fn spec(layout: &[u8], rules: &[u8]) {
    if let Ok(spec) = Spec::from_files(&[("spec.toml", MANIFEST), ("layout.txt", layout), ("rules.txt", rules)]) {
        file(spec.format(), RECORDS);
        assert!(!spec.markdown().is_empty() && spec.diff(&spec).changes().is_empty());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "xml" => file(kfm_filing::detect(bytes, None).unwrap_or(WILDCARDS.format()), bytes),
    "records" => {
        let (generated, options) = (&kfm_filing::nedsattning::v3_4::FORMAT, Options::new());
        file(generated, bytes);
        // Only generated code judges a record in its line.
        assert_eq!(generated.validate(bytes, &options).unwrap(), LOADED.format().validate(bytes, &options).unwrap());
    }
    "json" => json(bytes),
    "receipts" => Receipt::read_all(bytes).into_iter().flatten().for_each(|receipt| {
        assert!(!receipt.is_accepted() || receipt.errors.is_empty());
        assert!(!receipt.next_step().to_string().is_empty());
    }),
    "report" => assert!(SaraReport::read(bytes).ok().is_none_or(|report| !report.files.is_empty())),
    "layout" => spec(bytes, b""),
    "rules" => spec(LAYOUT, bytes),
    "patterns" => drop(str::from_utf8(bytes).map(|text| Pattern::new(text).map(|pattern| pattern.matches(text)))),
    "xsd" => drop(Spec::from_files(&[("a.xsd", bytes)]).map(|spec| spec.rust())),
    other => panic!("there is no target {other:?}"),
});
