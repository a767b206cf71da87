//! XML receipts, through the formats generated from their specs.

use std::io::Read;

use kfm_codec::input::Input;
use kfm_codec::log::Purpose;
use kfm_runtime::build::{self, Batch};
use kfm_runtime::file_reader::FileReader;
use kfm_runtime::{Error, Format, Options, Report, Severity, Value};
use kfm_wire::value::Data;

use super::{Receipt, ReceiptError, Status, detail};
use crate::facts::{Part, RECEIPTS, Shape};
use crate::small_text::unwrapped;

pub const FORMAT_ID: &str = "kvittens";

/// As much of a receipt as can be read.
struct Readable {
    value: Value,
    /// The name and text of each unknown element.
    extras: Vec<(String, String)>,
    report: Report,
}

fn read_leniently(format: &Format, mut bytes: &[u8]) -> Result<Readable, Error> {
    let mut pass = FileReader::open(format.backend(), &mut bytes as &mut dyn Read, Purpose::Read, &Options::new())?;
    if let Input::Xml(input) = &mut pass.input {
        input.extras = Some(Vec::new());
    }
    if !pass.finish()? {
        return Err(pass.checker.report().into());
    }
    let extras = if let Input::Xml(input) = pass.input { input.extras.unwrap_or_default() } else { Vec::new() };
    let json = pass.checker.json();
    Ok(Readable { value: json.element(json.root()), extras, report: pass.checker.report() })
}

pub fn read(format: &Format, bytes: &[u8]) -> Result<Receipt, Error> {
    let read = read_leniently(format, bytes)?;
    let mut receipt = Receipt::empty(if format.edition().starts_with("1.") { Shape::Xml1 } else { Shape::Xml2 });
    for (part, name) in RECEIPTS.names(receipt.shape) {
        read.value.get(name).and_then(Value::as_str).inspect(|text| receipt.set(part, name, text));
    }
    collect_errors(&read.value, &ReceiptError::default(), &mut receipt);
    receipt.extras.extend(read.extras.into_iter().map(|(name, text)| (name, unwrapped(&text))));
    let status_name = RECEIPTS.names(receipt.shape).find(|(part, _)| *part == Part::Status).map(|(_, name)| name);
    for fault in read.report.findings.into_iter().filter(|finding| finding.severity == Severity::Error) {
        if fault.path.rsplit('/').next() == status_name {
            receipt.status = Status::Unknown;
        }
        receipt.extras.push((fault.path, fault.message));
        receipt.faults.push(fault.typed);
    }
    Ok(receipt)
}

/// Finds errors at any depth, since version 1.0 may wrap them in several ways.
fn collect_errors(value: &Value, outer: &ReceiptError, receipt: &mut Receipt) {
    let text = |key: &str| value.get(key).and_then(Value::as_str);
    let mut place = outer.clone();
    if let Some(number) = text("Ordningsnummer").map(unwrapped) {
        place.handling = number.parse().ok();
        receipt.extras.extend(place.handling.is_none().then(|| ("Ordningsnummer".into(), number)));
    }
    place.reference = text("Referensid").map(unwrapped).filter(|id| !id.is_empty()).or(place.reference);
    if text("Kod").or(text("Text")).is_some() {
        let error = detail::error(text("Kod"), text("Text").unwrap_or_default());
        receipt.errors.push(ReceiptError { handling: place.handling, reference: place.reference.clone(), ..error });
    }
    for inner in value.items().iter().chain(value.members().iter().map(|(_, inner)| inner)) {
        collect_errors(inner, &place, receipt);
    }
}

/// `parts` are the names and texts of the head; `reference_name` is what the sent format calls its reference.
pub fn write(receipt: &Receipt, parts: Vec<(&str, String)>, reference_name: &str) -> Result<Vec<u8>, Error> {
    let list = |items: Vec<Value>| (!items.is_empty()).then(|| Value::from(Data::List(items)));
    let text = |text: &str| Some(Value::text(text));
    let fel = |error: &ReceiptError| Value::object([("Kod", text(&error.code)), ("Text", text(&error.text))]);
    let of_file = list(receipt.errors.iter().filter(|error| error.handling.is_none()).map(fel).collect());
    let handlingar = receipt.errors.chunk_by(|a, b| a.handling == b.handling).filter_map(|errors| {
        Some(Value::object([
            ("Ordningsnummer", text(&errors[0].handling?.to_string())),
            ("Referensfalt", text(reference_name)),
            ("Referensid", text(errors[0].reference.as_deref().unwrap_or_default())),
            ("Fel", list(errors.iter().map(fel).collect())),
        ]))
    });
    let handlingar = ("HandlingarMedFel", list(handlingar.collect()));
    let (format, tail) = if receipt.shape == Shape::Xml1 {
        let of_file = ("FilfelLista", of_file.map(|errors| Value::object([("Fel", Some(errors))])));
        let present = [of_file, handlingar].into_iter().filter(|(_, value)| value.is_some());
        (
            &kfm_formats::kvittens::v1_0::FORMAT,
            vec![("$choice", list(present.map(|one| Value::object([one])).collect()))],
        )
    } else {
        (&kfm_formats::kvittens::v2_0::FORMAT, vec![("FilfelLista", of_file), handlingar])
    };
    let whole = Value::object(parts.into_iter().map(|(name, value)| (name, text(&value))).chain(tail));
    Ok(build::whole(format.backend(), &mut Batch::from_value(format.manifest(), whole)?, &Options::new())?
        .to_bytes()?)
}
