//! A filer's work around Kronofogden's files: tables in, splitting, receipts and the ledger.
//!
//! All of `kfm-formats` is re-exported, so this one dependency is enough. Start at [`Receipt`]
//! for what Kronofogden sends back. The feature `tables` adds `Job` and `History`, the default feature `batch`
//! adds those and `Ledger`, and the feature `convert` adds `Job::convert`.

// Much of what the other features share is there for the ledger.
#![cfg_attr(not(feature = "batch"), allow(dead_code, unused_imports))]

mod explain;
mod facts;
#[doc(hidden)]
pub mod fixed_text;
mod formats;
#[doc(hidden)]
pub mod messages;
mod receipt;
mod reply;
#[doc(hidden)]
pub mod reply_text;
mod rule_ids;
mod sara;
mod small_text;
#[doc(hidden)]
pub mod summary;
mod sums;

mod watch;

#[cfg(feature = "tables")]
mod book;
#[cfg(feature = "tables")]
mod cases;
#[cfg(feature = "tables")]
mod digest;
#[cfg(feature = "tables")]
mod history;
#[cfg(feature = "tables")]
mod job;
#[cfg(feature = "batch")]
mod ledger;
#[cfg(all(feature = "tables", not(feature = "batch")))]
#[path = "no_ledger.rs"]
mod ledger;
#[cfg(feature = "tables")]
mod table;

pub use explain::{Explanation, RuleSummary, explain, rules};
pub use formats::{Formats, Identified, Purpose, Source};
#[cfg(feature = "tables")]
#[doc(hidden)]
pub use job::JobInput;
#[cfg(feature = "convert")]
#[doc(hidden)]
pub use job::Trial;
pub use kfm_formats::*;
pub use receipt::{DueDate, Located, NextStep, Receipt, ReceiptError, ReceiptVersion, Resend, Status};
pub use reply::Reply;
pub use sara::{SaraFile, SaraRefusal, SaraReport};
#[doc(hidden)]
#[cfg(feature = "tables")]
pub use small_text::is_json;
pub use summary::{
    AmountSummary, AttachmentSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, PartySummary, Review,
    Summary,
};

#[cfg(feature = "tables")]
pub use {
    cases::CaseId,
    history::{Checked, History},
    job::{ExpectedTotal, HandlingChecker, Job, Outcome, Written},
    table::{ColumnMap, Defaults, HiddenRows, csv_template},
};

#[cfg(feature = "batch")]
pub use {
    book::{Entry, EntryState, Next},
    ledger::{
        Balance, CaseHistory, Filing, Ledger, Payment, PaymentStatus, ReceiptOutcome, Recorded, Reduction, Series,
        Todo, TodoKind,
    },
};
