//! The rule vocabulary: each word as one type or function. A back end says which words apply where.

pub mod condition;
mod fill;
mod judge;
mod line;
mod memory;
mod named_checks;
pub mod operand;
mod reason;
mod references;
mod scope;
mod statement;

pub(crate) use fill::reach;
pub use judge::{Judge, Judgement, Rules};
pub(crate) use judge::{Referee, Stage};
pub use line::LineJudge;
pub use named_checks::Test;
pub use operand::Arithmetic;
pub use scope::Scope;
pub use statement::Case;
