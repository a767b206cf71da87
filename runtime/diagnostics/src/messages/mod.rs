//! The messages about a format's own files and the input to a build, by subject. Filing has its own.

pub mod encoding;
pub mod input;
pub mod json;
pub mod records;
pub mod rule;
pub mod structure;
pub mod typed;
pub mod value;
pub mod xml;

use crate::declaration::Declaration;
use crate::message::Argument;

/// The messages of every subject.
pub static ALL: &[&[&Declaration]] =
    &[encoding::ALL, input::ALL, json::ALL, records::ALL, rule::ALL, structure::ALL, typed::ALL, value::ALL, xml::ALL];

/// The label of the file as a whole.
pub fn the_file() -> Argument {
    Argument::translated("the file", "filen")
}
