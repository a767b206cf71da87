//! A filer's work around Kronofogden's files: tables in, splitting, receipts and the ledger.
//!
//! All of `kfm-formats` is re-exported, so this one dependency is enough. Start at [`Receipt`]
//! for what Kronofogden sends back. The default feature `batch` adds `Job`, `History` and `Ledger`,
//! and the feature `convert` adds `Job::convert`.

#[cfg_attr(not(feature = "batch"), allow(dead_code))]
mod explain;
mod facts;
#[doc(hidden)]
pub mod fixed_text;
mod formats;
#[doc(hidden)]
pub mod messages;
mod receipt;
mod reply;
#[cfg_attr(not(feature = "batch"), allow(dead_code))]
mod rule_ids;
mod sara;
mod small_text;
#[doc(hidden)]
pub mod summary;
#[cfg_attr(not(feature = "batch"), allow(dead_code))]
mod sums;

// A build without `batch` shows a watcher only part of what it offers.
#[cfg_attr(not(feature = "batch"), allow(dead_code))]
mod watch;

#[cfg(feature = "batch")]
mod cases;
#[cfg(feature = "batch")]
mod digest;
#[cfg(feature = "batch")]
mod history;
#[cfg(feature = "batch")]
mod job;
#[cfg(feature = "batch")]
mod ledger;
#[cfg(feature = "batch")]
mod table;

pub use explain::{Explanation, RuleSummary, explain, rules};
pub use formats::{Formats, Identified, Purpose, Source};
#[cfg(feature = "batch")]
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
#[cfg(feature = "batch")]
pub use small_text::is_json;
pub use summary::{
    AmountSummary, AttachmentSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, PartySummary, Review,
    Summary,
};

#[cfg(feature = "batch")]
pub use {
    cases::CaseId,
    history::{Checked, History},
    job::{ExpectedTotal, Job, Outcome, Written},
    ledger::{
        Balance, CaseHistory, Entry, EntryState, Filing, Ledger, Next, Payment, PaymentStatus, ReceiptOutcome,
        Recorded, Reduction, Series, Todo, TodoKind,
    },
    table::{ColumnMap, Defaults, HiddenRows, csv_template},
};
