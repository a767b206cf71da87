//! The rule vocabulary: each word as one function. A back end says which words apply where.

mod condition;
mod fill;
mod judge;
mod memory;
mod named_checks;
mod references;
mod scope;
mod statement;
mod term;

pub use condition::{Characters, Verdict};
pub use fill::Computed;
pub(crate) use fill::reach;
pub use judge::{Judge, Judgement, Rules};
pub(crate) use judge::{Referee, Stage};
pub use named_checks::Test;
pub use scope::Scope;
pub use statement::Case;
pub(crate) use term::date_of;
pub use term::{Arithmetic, Term};
