//! The receipt to expect for a file, for testing one's own handling of receipts.

use std::collections::HashSet;

use kfm_codec::table::Level;
use kfm_diagnostics::wording::printable;
use kfm_diagnostics::{Argument, Style};
use kfm_runtime::build::stamp;
use kfm_runtime::{
    DateTime, Encoding, Error, FileKind, FileName, Finding, Format, Language, Options, Report, Severity,
};

use super::{Receipt, ReceiptError, ReceiptVersion, Status, detail, text, xml};
use crate::facts::{CATALOGUE, Part, Placeholder, RECEIPTS, Shape};

/// Starts the transaction id, which every shape has and every reader keeps.
pub const MARK: &str = "SIMULATED";

impl Receipt {
    /// The bytes of the receipt to expect for a file of `format` that gave `report`.
    ///
    /// Its transaction id marks it as simulated. The codes are predictions, and warnings are left out.
    /// So are the checks against the law and the optional rules, even if they are denied.
    ///
    /// # Errors
    /// If the report holds something that a receipt cannot.
    pub fn simulate(
        format: &Format,
        report: &Report,
        version: ReceiptVersion,
        options: &Options,
    ) -> Result<Vec<u8>, Error> {
        let manifest = format.manifest();
        let mut receipt = Self::empty(match (manifest.tables.layout.is_some(), version) {
            (true, ReceiptVersion::V1) => Shape::Text1,
            (true, ReceiptVersion::V2) => Shape::Text2,
            (false, ReceiptVersion::V1) => Shape::Xml1,
            (false, ReceiptVersion::V2) => Shape::Xml2,
        });
        let is_ours = |finding: &&Finding| {
            let stated = manifest.tables.rules.iter().find(|rule| rule.id == finding.rule);
            stated.is_some_and(|rule| !rule.law.is_empty() || rule.level == Level::Optional)
        };
        let (ours, errors): (Vec<_>, Vec<_>) =
            report.findings.iter().filter(|finding| finding.severity == Severity::Error).partition(is_ours);
        let most = if receipt.shape == Shape::Text1 { RECEIPTS.text_1_most_errors } else { usize::MAX };
        receipt.errors = errors.into_iter().take(most).map(|finding| error_for(finding, report, version)).collect();
        receipt.errors.sort_by_key(|error| error.handling);
        receipt.status = match receipt.errors.last() {
            _ if report.errors == ours.len() as u64 => Status::Accepted,
            Some(error) if error.handling.is_some() && version == ReceiptVersion::V2 => Status::FormatErrors,
            _ => Status::Rejected,
        };
        let part_text = |(part, name)| Some((name, printable(&receipt.simulated_part(part, format, report, options)?)));
        let mut parts: Vec<(&str, String)> = RECEIPTS.names(receipt.shape).filter_map(part_text).collect();
        let reference_name = manifest.reference.unwrap_or_default();
        if !receipt.is_text() {
            let mut bytes = xml::write(&receipt, std::mem::take(&mut parts), reference_name)?;
            let second_line = bytes.iter().position(|byte| *byte == b'\n').map_or(0, |end| end + 1);
            bytes.splice(second_line..second_line, format!("<!-- {MARK} by kfm. Not from Kronofogden. -->\n").bytes());
            return Ok(bytes);
        }
        let text = text::write(&receipt, &parts, reference_name);
        let latin_1 = options.encoding.filter(|encoding| *encoding != Encoding::Utf8);
        Ok(latin_1.and_then(|encoding| text.chars().map(|c| encoding.byte(c)).collect()).unwrap_or(text.into_bytes()))
    }

    fn simulated_part(&self, part: Part, format: &Format, report: &Report, options: &Options) -> Option<String> {
        let header = &report.header;
        let now = stamp(options.clock());
        let spelt = |time: String| match self.shape {
            Shape::Text1 => time.chars().take(19).collect::<String>().replace('T', " "),
            Shape::Text2 => time.chars().take(19).collect(),
            Shape::Xml1 | Shape::Xml2 => time,
        };
        let column = [Shape::Text1, Shape::Xml1].iter().position(|shape| *shape == self.shape).map_or(0, |at| at + 1);
        let faulty = self.errors.iter().filter_map(|error| error.handling).collect::<HashSet<u64>>().len();
        Some(match (part, self.status) {
            (Part::TransactionId, _) => format!("{MARK}-by-kfm-not-from-Kronofogden"),
            (Part::FileType, _) => format.manifest().receipt_label.unwrap_or(format.title()).into(),
            (Part::Version, _) => "2.0".into(),
            (Part::Status, Status::Accepted) => RECEIPTS.status.accepted[column].clone(),
            (Part::Status, Status::FormatErrors) => RECEIPTS.status.format_errors[0].clone(),
            (Part::Status, _) => RECEIPTS.status.rejected[column].clone(),
            (Part::Description, Status::Accepted) => return None,
            (Part::Description, Status::FormatErrors) => RECEIPTS.description.format_errors.clone(),
            (Part::Description, _) => RECEIPTS.description.rejected.clone(),
            (Part::FileTime, _) => {
                let stated = header.time.clone().filter(|time| time.parse::<DateTime>().is_ok());
                spelt(stated.or(header.date.map(|date| format!("{date}T00:00:00"))).unwrap_or(now))
            }
            (Part::Received | Part::Processed, _) => spelt(now),
            (Part::Number, _) => header.number.clone().unwrap_or_default(),
            (Part::Filer, _) => header.filer.clone().unwrap_or_default(),
            (Part::FileName, _) => options
                .file_name
                .clone()
                .or(format.file_name(&FileName::of(FileKind::Transaction, header)))
                .unwrap_or_default(),
            (Part::Handlingar, _) => report.handlingar.to_string(),
            (Part::FaultyHandlingar, _) => (faulty > 0).then(|| faulty.to_string())?,
        })
    }
}

/// The value that `finding` calls for, or the limit that it says is passed.
fn due(finding: &Finding) -> Option<String> {
    let due = finding.typed.argument("due").or(finding.typed.argument("most"))?;
    // A message in its place says why there is no value.
    (!matches!(due, Argument::Message(_))).then(|| due.text(Style::default()))
}

fn error_for(finding: &Finding, report: &Report, version: ReceiptVersion) -> ReceiptError {
    let code = finding.code.as_ref().unwrap_or(&finding.rule);
    let value = printable(finding.value.as_deref().unwrap_or_default()).replace(detail::VALUE_END, "\" :");
    let row = finding.line.map(|line| format!(" Rad={line}")).unwrap_or_default();
    let field = finding.path.rsplit('/').next().and_then(|step| step.split('[').next()).filter(|name| !name.is_empty());
    let subject =
        field.map_or(":".into(), |field| format!(" {field} {}{value}{}", detail::VALUE_START, detail::VALUE_END));
    // A receipt does not change with the language of the findings.
    let in_english = finding.typed.text(Style { language: Language::English, ..finding.style });
    let message = CATALOGUE.get(code).map_or(in_english, |known| {
        let due = due(finding);
        let filer = report.header.filer.as_deref().map(printable);
        let mut arguments = known.arguments.iter().map(|argument| match argument {
            Placeholder::Filer => filer.as_deref(),
            Placeholder::Value => Some(value.as_str()),
            Placeholder::Due => due.as_deref(),
        });
        let text = known.text_2.as_ref().filter(|_| version == ReceiptVersion::V2).unwrap_or(&known.text);
        let mut pieces = text.split("%s");
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| text + arguments.next().flatten().unwrap_or("...") + piece)
    });
    ReceiptError {
        code: code.clone(),
        text: format!("Valideringsfel (kod={code}){row}{subject} {message}"),
        handling: finding.handling,
        reference: finding.reference.as_deref().map(printable),
        ..ReceiptError::default()
    }
}
