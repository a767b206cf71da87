//! The results of `kfm ledger` about files, and about what there is to do.

use kfm_diagnostics::Style;
use kfm_filing::summary::in_ore;
use kfm_filing::{Entry, Series, Todo};
use schemars::JsonSchema;
use serde::Serialize;

use super::{due_date, masked};

/// A file in the ledger.
#[derive(Serialize, JsonSchema)]
pub struct LedgerFile<'a> {
    /// The id of its format.
    format: &'a str,
    /// The filer's intressentkod.
    filer: String,
    /// Its löpnummer.
    number: String,
    /// Its date.
    date: String,
    /// How many handlingar it has.
    handlingar: u64,
    /// `waiting`, `accepted`, `rejected` or `resend`.
    state: String,
    /// Whether a person must settle what became of it.
    unsettled: bool,
    /// The error codes in its receipt.
    codes: &'a [String],
}

impl<'a> LedgerFile<'a> {
    pub fn new(entry: &'a Entry, style: Style) -> Self {
        Self {
            format: &entry.format,
            filer: masked::value(&entry.filer, style),
            number: entry.number.to_string(),
            date: entry.date.to_string(),
            handlingar: entry.handlingar,
            state: entry.state.to_string(),
            unsettled: entry.is_unsettled,
            codes: &entry.codes,
        }
    }

    pub fn each(entries: &'a [Entry], style: Style) -> Vec<Self> {
        entries.iter().map(|entry| Self::new(entry, style)).collect()
    }
}

/// A file in the ledger, and what was done with it.
#[derive(Serialize, JsonSchema)]
pub struct ChangedFile<'a> {
    #[serde(flatten)]
    pub file: LedgerFile<'a>,
    /// `recorded`, `unchanged`, `withdrawn` or `unanswered`.
    pub action: &'a str,
}

/// What taking back a SARA report has done.
#[derive(Serialize, JsonSchema)]
pub struct Restored {
    /// How many reductions no longer count as refused.
    pub restored: u64,
}

/// What is waiting, and what comes next.
#[derive(Serialize, JsonSchema)]
pub struct Status<'a> {
    /// One for each format and filer.
    pub series: Vec<FileSeries<'a>>,
    /// How many items `kfm ledger todo` has.
    pub todo: usize,
}

/// The files of one format from one filer.
#[derive(Serialize, JsonSchema)]
pub struct FileSeries<'a> {
    /// The id of the format.
    format: &'a str,
    /// The filer's intressentkod.
    filer: String,
    /// The löpnummer of the last file that was accepted.
    last_accepted: Option<String>,
    /// What the next file must have, if that is known.
    next: Option<NextFile>,
    /// The files that are not settled.
    open: Vec<LedgerFile<'a>>,
}

/// What the next file of a series must have.
#[derive(Serialize, JsonSchema)]
struct NextFile {
    /// Its löpnummer.
    number: String,
    /// Whether it takes the place of a rejected file.
    resend: bool,
    /// How it must be dated: `same`, `exactly`, `not-before` or `any`.
    date_rule: &'static str,
    /// The date for that rule.
    date: Option<String>,
}

impl<'a> FileSeries<'a> {
    pub fn new(series: &'a Series, style: Style) -> Self {
        Self {
            format: &series.format,
            filer: masked::value(&series.filer, style),
            last_accepted: series.last_accepted.map(|number| number.to_string()),
            next: series.next.map(|next| {
                let (date_rule, date) = due_date(next.date);
                NextFile { number: next.number.to_string(), resend: next.is_resend, date_rule, date }
            }),
            open: LedgerFile::each(&series.open, style),
        }
    }
}

/// What needs a person.
#[derive(Serialize, JsonSchema)]
pub struct TodoList<'a> {
    /// The items.
    pub todo: Vec<TodoItem<'a>>,
}

/// What `kfm ledger dismiss` has done.
#[derive(Serialize, JsonSchema)]
pub struct Dismissed<'a> {
    /// The items that were closed.
    pub dismissed: Vec<TodoItem<'a>>,
    /// How many payments and remainders were taken back.
    pub voided: u64,
}

/// One thing that needs a person.
#[derive(Serialize, JsonSchema)]
pub struct TodoItem<'a> {
    /// What kind of thing it is, such as `not-filed`. The page on the ledger lists them.
    kind: String,
    /// The id of the format.
    format: &'a str,
    /// The filer's intressentkod.
    filer: Option<String>,
    /// The Ombudskod of the case.
    ombud: Option<String>,
    /// The reference of the case.
    reference: Option<String>,
    /// The löpnummer of the file.
    number: Option<String>,
    /// The amount at stake.
    amount: Option<String>,
    /// Its currency.
    currency: Option<String>,
    /// What has happened, and what to do.
    message: String,
}

impl<'a> TodoItem<'a> {
    pub fn each(items: &'a [Todo], style: Style) -> Vec<Self> {
        let each = items.iter().map(|item| Self {
            kind: item.kind.to_string(),
            format: &item.format,
            filer: masked::optional(item.filer.as_ref(), style),
            ombud: masked::optional(item.ombud.as_ref(), style),
            reference: masked::optional(item.reference.as_ref(), style),
            number: item.number.map(|number| number.to_string()),
            amount: masked::optional(item.amount.map(in_ore), style),
            currency: masked::optional(item.currency.as_ref(), style),
            message: item.typed_message().text(style),
        });
        each.collect()
    }
}
