//! The rule vocabulary: each word as one type or function. A back end says which words apply where.

pub mod condition;
mod fill;
mod judge;
mod line;
mod memory;
mod named_checks;
pub mod operand;
mod reason;
mod referee;
mod references;
mod scope;
mod statement;
mod totals;

pub(crate) use fill::reach;
pub(crate) use judge::Stage;
pub use judge::{Judge, Judgement};
pub use kfm_codec::value_key::Case;
pub use line::LineJudge;
pub use named_checks::Test;
pub use operand::Arithmetic;
pub(crate) use referee::Referee;
pub use referee::Rules;
pub use scope::{Filters, Scope, Truth};
