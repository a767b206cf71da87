//! What needs a person. It is worked out from the facts each time, so an item closes when they do.

mod of_cases;
mod of_files;
mod of_payments;

use std::fmt;
use std::io;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Decimal, Message};
use rusqlite::params;

use super::Session;
use crate::book::Stored;
use crate::cases::{CaseId, Money};
use crate::digest;

/// The kinds of things that need a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TodoKind {
    /// A build was cut off, or a report cannot be matched, so that it is not known what Kronofogden has.
    InDoubt,
    /// Kronofogden has more of a claim than is owed.
    PaymentNotApplied,
    /// A case was rejected or held back, and no later file has it.
    NotFiled,
    /// A file has had no receipt for three days.
    NoReceipt,
    /// SARA has not yet dealt with some reductions of a file.
    Pending,
}

impl fmt::Display for TodoKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InDoubt => "in-doubt",
            Self::PaymentNotApplied => "payment-not-applied",
            Self::NotFiled => "not-filed",
            Self::NoReceipt => "no-receipt",
            Self::Pending => "pending",
        })
    }
}

/// What an item is about, beyond what it shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Subject {
    Case,
    /// A file whose build was cut off, and that is taken as sent when the item is dismissed.
    Unsettled(i64),
    /// A file of which more may be heard, so that its cases are not to be pruned.
    Awaited(i64),
}

/// One thing that needs a person.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Todo {
    /// What kind of thing it is.
    pub kind: TodoKind,
    /// The id of the format of the file that it concerns, or that is needed.
    pub format: String,
    /// The filer's intressentkod, if a file is concerned.
    pub filer: Option<String>,
    /// The Ombudskod of its case, as in [`CaseId`].
    pub ombud: Option<String>,
    /// The reference of its case. `None` if it is about a file as a whole.
    pub reference: Option<String>,
    /// The löpnummer of the file that it concerns.
    pub number: Option<u64>,
    /// What is not filed or not applied, if that is known and in one currency.
    pub amount: Option<Decimal>,
    /// The currency of that amount, if it is known.
    pub currency: Option<String>,
    /// What has happened, and what to do, in English. It names no reference, and no id of a payment.
    pub message: String,
    typed: Message,
    subject: Subject,
    /// The digest of the facts behind it.
    signature: Vec<u8>,
}

impl Todo {
    /// `facts` identify the item for a dismissal. When they change, a dismissed item comes back.
    fn new(kind: TodoKind, format: &str, message: Message, facts: impl fmt::Debug) -> Self {
        Self {
            kind,
            format: format.into(),
            filer: None,
            ombud: None,
            reference: None,
            number: None,
            amount: None,
            currency: None,
            message: message.to_string(),
            typed: message,
            subject: Subject::Case,
            signature: digest::of_parts([format!("{kind} {format} {facts:?}")]),
        }
    }

    /// The item for a case that was held back and that for its payments are dismissed together.
    fn signed_by_step(self, step: i64) -> Self {
        Self {
            signature: digest::of_parts([format!("{step} {} {:?} {:?}", self.format, self.ombud, self.reference)]),
            ..self
        }
    }

    fn in_file(self, file: &Stored) -> Self {
        Self { filer: Some(file.entry.filer.clone()), number: Some(file.entry.number), ..self }
    }

    fn of_case(self, case: &CaseId) -> Self {
        Self { ombud: Some(case.ombud.clone()), reference: Some(case.reference.clone()), ..self }
    }

    fn with_money(self, money: Option<Money>) -> Self {
        Self {
            amount: money.as_ref().map(|money| money.amount),
            currency: money.and_then(|money| money.currency),
            ..self
        }
    }

    /// [`Self::message`] as a value, which can be put in another language.
    pub fn typed_message(&self) -> &Message {
        &self.typed
    }

    /// The case that it is about, if it is about one.
    pub fn case(&self) -> Option<CaseId> {
        Some(CaseId::in_file_of(&self.format, self.ombud.as_deref(), self.reference.as_ref()?))
    }

    pub(super) fn awaited_file(&self) -> Option<i64> {
        match self.subject {
            Subject::Awaited(file) | Subject::Unsettled(file) => Some(file),
            Subject::Case => None,
        }
    }
}

impl Session {
    pub(super) fn todo(&self, today: Date) -> io::Result<Vec<Todo>> {
        let mut found = self.todo_of_files(today)?;
        let omitted = self.omitted_cases()?;
        found.extend(self.rejected_cases()?);
        found.extend(self.todo_of_payments(&omitted)?);
        found.extend(omitted);
        let mut open = Vec::new();
        for item in found {
            if !self.is_dismissed(&item.signature)? {
                open.push(item);
            }
        }
        open.sort_by_key(|item| item.kind);
        Ok(open)
    }

    pub fn is_dismissed(&self, signature: &[u8]) -> io::Result<bool> {
        Ok(self.number("SELECT count(*) FROM dismissals WHERE digest = ?", [signature])? > 0)
    }

    pub(super) fn dismiss(&self, item: &Todo) -> io::Result<()> {
        if let Subject::Unsettled(file) = item.subject {
            return self.confirm(file);
        }
        let case = item.case();
        let case = case.as_ref();
        let values = params![
            item.signature,
            case.map(|case| &case.format),
            case.map(|case| &case.ombud),
            case.map(|case| &case.reference)
        ];
        self.run("INSERT OR IGNORE INTO dismissals VALUES (?, ?, ?, ?)", values).map(drop)
    }

    /// Takes back the payments and the stated remainders of `case` that have not reached Kronofogden.
    pub(super) fn void(&self, case: &CaseId) -> io::Result<u64> {
        let book = self.book(case)?;
        let balances = book.last_balance();
        let accounts = || balances.iter().flat_map(|balance| balance.open_accounts());
        let unapplied = accounts().flat_map(|account| account.unapplied.iter().copied());
        let mut voided = accounts().filter(|account| account.failed.is_some()).count() as u64;
        for payment in unapplied.chain(book.set_aside()) {
            voided += self.void_payment(payment)?;
        }
        // An earlier statement that failed too must not come back in the place of the last.
        let sql = "UPDATE reductions SET is_void = 1 WHERE reference = ? AND ombud = ?
                   AND (refused OR (SELECT state FROM files WHERE id = file) IN ('rejected', 'resend'))";
        self.run(sql, [&case.reference, &case.ombud])?;
        Ok(voided)
    }
}
