//! The results of `kfm receipt`.

use kfm_diagnostics::Style;
use kfm_filing::{
    Finding, NextStep, Receipt, ReceiptError, ReceiptVersion, SaraFile, SaraRefusal, SaraReport, fixed_text, reply_text,
};
use schemars::JsonSchema;
use serde::Serialize;

use super::{due_date, masked};

/// Kronofogden's answer to a file.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Receipt")]
pub struct ReceiptResult<'a> {
    /// The receipt as it was named.
    file: &'a str,
    /// `receipt`, or `sara-report` for a SARA report.
    kind: &'static str,
    /// Whether all was accepted.
    accepted: bool,
    /// The filer's intressentkod.
    filer: Option<String>,
    /// The löpnummer of the file that it answers.
    number: Option<String>,
    /// What Kronofogden objects to.
    errors: Vec<Objection<'a>>,
    /// `accepted`, `format-errors`, `rejected` or `unknown`.
    status: &'static str,
    /// The status in Kronofogden's words.
    status_text: &'a str,
    /// `1.0` or `2.0`.
    version: &'static str,
    /// Whether `kfm validate --receipt` wrote it.
    simulated: bool,
    /// Whether Kronofogden stopped checking, so that the file may have more errors.
    stopped_early: bool,
    /// The time that the file states.
    file_time: Option<String>,
    /// When the file came in.
    received: Option<String>,
    /// When it was dealt with.
    processed: Option<String>,
    /// What to do now.
    next: NextAction,
    /// With `--file`, whether the receipt is for that file.
    pub matches_file: Option<bool>,
    /// The parts of the receipt that kfm does not know.
    extras: Vec<Extra>,
    /// Remarks on the sent file and the ledger.
    pub notes: Vec<String>,
}

/// One error in a receipt.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ReceiptError")]
struct Objection<'a> {
    /// Kronofogden's code, such as `M30921`.
    code: &'a str,
    /// Kronofogden's words.
    text: &'a str,
    /// Which handling it is in, from 1.
    handling: Option<u64>,
    /// The reference of that handling.
    reference: Option<&'a str>,
    /// The row that the receipt names.
    row: Option<u64>,
    /// The field that the receipt names.
    field: Option<&'a str>,
    /// The value objected to.
    value: Option<&'a str>,
    /// What the code means.
    meaning: Option<&'a str>,
    /// With `--file`, its line in the file that was sent.
    line: Option<u32>,
    /// Likewise, its column.
    column: Option<u32>,
}

/// What to do after a receipt.
#[derive(Serialize, JsonSchema)]
struct NextAction {
    /// `none`, `resend` or `ask`. Only a resend has the other keys.
    action: &'static str,
    #[serde(flatten)]
    resend: Option<Resend>,
}

#[derive(Serialize, JsonSchema)]
struct Resend {
    /// The löpnummer that the new file must have.
    number: Option<String>,
    /// Whether that is the number of the rejected file.
    same_number: bool,
    /// How the new file must be dated: `same`, `exactly`, `not-before` or `any`.
    date_rule: &'static str,
    /// The date for that rule.
    date: Option<String>,
}

/// A part of a receipt that kfm does not know.
#[derive(Serialize, JsonSchema)]
struct Extra {
    /// Its label or element.
    name: String,
    /// What it says.
    text: String,
}

impl<'a> ReceiptResult<'a> {
    /// `findings` has one for each error of `receipt`.
    pub fn new(file: &'a str, receipt: &'a Receipt, findings: &'a [Finding], next: NextStep, style: Style) -> Self {
        let number = receipt.number.as_ref().map(|number| {
            if fixed_text::is_serial_number(number) { number.clone() } else { masked::value(number, style) }
        });
        let errors = receipt.errors.iter().zip(findings).map(|(error, finding)| Objection::new(error, finding, style));
        let extras = receipt.extras_in(style).into_iter().map(|(name, text)| Extra {
            name: masked::unless_fixed(&name, style).into(),
            text: masked::value(text, style),
        });
        Self {
            file,
            kind: "receipt",
            accepted: receipt.is_accepted(),
            filer: masked::optional(receipt.filer.as_ref(), style),
            number,
            errors: errors.collect(),
            status: reply_text::status_word(receipt),
            status_text: masked::unless_fixed(&receipt.status_text, style),
            version: if receipt.version() == ReceiptVersion::V1 { "1.0" } else { "2.0" },
            simulated: receipt.is_simulated(),
            stopped_early: receipt.stopped_early(),
            file_time: receipt.file_time.map(|time| time.to_string()),
            received: receipt.received.map(|time| time.to_string()),
            processed: receipt.processed.map(|time| time.to_string()),
            next: NextAction::new(next),
            matches_file: None,
            extras: extras.collect(),
            notes: Vec::new(),
        }
    }
}

impl<'a> Objection<'a> {
    fn new(error: &'a ReceiptError, finding: &'a Finding, style: Style) -> Self {
        Self {
            code: masked::unless_fixed(&error.code, style),
            text: if style.mask { &finding.message } else { &error.text },
            handling: error.handling,
            reference: finding.reference.as_deref(),
            row: error.row,
            field: error.field.as_ref().map(|field| masked::unless_fixed(field, style)),
            value: finding.value.as_deref(),
            meaning: error.meaning_in(style.language),
            line: finding.line,
            column: finding.column,
        }
    }
}

impl NextAction {
    fn new(next: NextStep) -> Self {
        match next {
            NextStep::Done => Self { action: "none", resend: None },
            NextStep::Resend(resend) => {
                let (date_rule, date) = due_date(resend.date);
                let number = resend.number.map(|number| number.to_string());
                let resend = Resend { number, same_number: resend.is_same_number, date_rule, date };
                Self { action: "resend", resend: Some(resend) }
            }
            _ => Self { action: "ask", resend: None },
        }
    }
}

/// SARA's report on the reductions in one or more files.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SaraReport")]
pub struct ReportResult<'a> {
    /// The report as it was named.
    file: &'a str,
    /// `sara-report`, or `receipt` for a receipt.
    kind: &'static str,
    /// Whether all was accepted.
    accepted: bool,
    /// The filer's intressentkod.
    filer: Option<String>,
    /// The löpnummer, if it is about one file.
    number: Option<String>,
    /// The reductions that were refused.
    errors: Vec<Refusal<'a>>,
    /// The files that it is about.
    files: Vec<ReportedFile>,
    /// The lines that kfm does not understand.
    unread: Vec<UnreadLine>,
}

/// A reduction that SARA has refused.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SaraRefusal")]
struct Refusal<'a> {
    /// Always null, since SARA has no codes.
    code: Option<&'a str>,
    /// SARA's words.
    text: &'a str,
    /// Always null, since SARA does not say.
    handling: Option<u64>,
    /// The reference of the case.
    reference: String,
    /// The löpnummer of its file.
    number: String,
    /// The kind of record, in SARA's words.
    kind: &'a str,
    /// The Ombudskod of the case.
    ombud: String,
    /// The number of the delkrav.
    delkrav: Option<u64>,
    /// The id under which `kfm explain` has the refusal.
    rule: Option<&'a str>,
    /// What it means.
    meaning: Option<&'a str>,
}

/// One file in a SARA report.
#[derive(Serialize, JsonSchema)]
struct ReportedFile {
    /// The filer's intressentkod.
    filer: Option<String>,
    /// Its date.
    date: Option<String>,
    /// Its löpnummer.
    number: String,
    /// How many reductions it has.
    total: Option<u64>,
    /// How many were made.
    accepted: Option<u64>,
    /// How many were refused.
    refused: Option<u64>,
    /// How many are still to be dealt with.
    pending: Option<u64>,
}

/// A line of a SARA report that kfm does not understand.
#[derive(Serialize, JsonSchema)]
struct UnreadLine {
    /// Its number, from 1.
    line: u64,
    /// What it says.
    text: String,
}

impl<'a> ReportResult<'a> {
    pub fn new(file: &'a str, report: &'a SaraReport, style: Style) -> Self {
        let refusals = |file: &'a SaraFile| file.refusals.iter().map(move |one| Refusal::new(file, one, style));
        let unread =
            report.unread.iter().map(|(line, text)| UnreadLine { line: *line, text: masked::value(text, style) });
        Self {
            file,
            kind: "sara-report",
            accepted: report.is_clean(),
            filer: masked::optional(report.files.first().and_then(|file| file.filer.as_ref()), style),
            number: report.files.first().filter(|_| report.files.len() == 1).map(|file| file.number.to_string()),
            errors: report.files.iter().flat_map(refusals).collect(),
            files: report.files.iter().map(|file| ReportedFile::new(file, style)).collect(),
            unread: unread.collect(),
        }
    }
}

impl<'a> Refusal<'a> {
    fn new(file: &SaraFile, refusal: &'a SaraRefusal, style: Style) -> Self {
        Self {
            code: None,
            text: masked::unless_fixed(&refusal.text, style),
            handling: None,
            reference: masked::value(&refusal.reference, style),
            number: file.number.to_string(),
            kind: masked::unless_fixed(&refusal.kind, style),
            ombud: masked::value(&refusal.ombud, style),
            delkrav: refusal.delkrav,
            rule: refusal.rule.as_deref(),
            meaning: refusal.meaning_in(style.language),
        }
    }
}

impl ReportedFile {
    fn new(file: &SaraFile, style: Style) -> Self {
        Self {
            filer: masked::optional(file.filer.as_ref(), style),
            date: file.date.map(|date| date.to_string()),
            number: file.number.to_string(),
            total: file.total,
            accepted: file.accepted,
            refused: file.refused,
            pending: file.pending,
        }
    }
}

/// A file that is neither a receipt nor a SARA report.
#[derive(Serialize, JsonSchema)]
pub struct NoReceipt<'a> {
    /// The file as it was named.
    file: &'a str,
    /// Always null.
    kind: Option<&'a str>,
    /// Always false.
    accepted: bool,
    /// Always null.
    filer: Option<&'a str>,
    /// Always null.
    number: Option<&'a str>,
    /// Always empty.
    errors: Vec<Objection<'a>>,
    /// Why it could not be read.
    findings: &'a [Finding],
}

impl<'a> NoReceipt<'a> {
    pub fn new(file: &'a str, findings: &'a [Finding]) -> Self {
        Self { file, kind: None, accepted: false, filer: None, number: None, errors: Vec::new(), findings }
    }
}
