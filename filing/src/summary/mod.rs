//! What a file claims, handling by handling, in terms that need no knowledge of its format.
//!
//! A [`Summary`] is gathered while the file is validated or built. A [`Review`] puts it beside the findings, and
//! writes the two as text or as a page.

mod gather;
mod labels;
mod locale;
mod model;
mod page;
mod review;
mod store;
mod style;
mod text;
mod totals;
#[cfg(feature = "tables")]
mod with_history;

pub use self::model::{
    AmountSummary, AttachmentSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, PartySummary,
};
pub use self::review::Review;
pub use self::store::Summary;
#[cfg(feature = "tables")]
pub(crate) use self::{
    review::{Plan, Run, Subject},
    with_history::{Listener, Summariser},
};
pub use crate::sums::in_ore;
