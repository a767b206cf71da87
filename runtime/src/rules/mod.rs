//! The rule vocabulary: each word as one type or function. A back end says which words apply where.

pub mod condition;
pub mod dates;
mod engine;
mod figure_tables;
pub mod figures;
mod fill;
mod judge;
mod line;
mod memory;
mod named_checks;
pub mod operand;
mod reason;
mod references;
mod scope;
pub mod selection;
mod statement;
mod totals;

pub(crate) use engine::RuleEngine;
pub use engine::Rules;
pub(crate) use fill::reach;
pub(crate) use judge::Stage;
pub use judge::{Judge, Judgement};
pub use kfm_codec::value_key::Case;
pub use line::LineJudge;
pub use named_checks::Test;
pub use operand::Arithmetic;
pub use scope::{Filters, Scope, Truth};
