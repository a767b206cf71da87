//! Files made from a grammar: samples, and the witnesses of a diff.

mod guided;
pub mod pattern;
mod plausible;
mod repair;
mod root;
mod sample;
pub mod sketch;
pub mod values;

pub use sample::sample;
