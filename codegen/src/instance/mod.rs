//! Files made from a grammar: samples, and the witnesses of a diff.

pub mod pattern;
mod sample;
pub mod sketch;
pub mod values;

pub use sample::sample;
