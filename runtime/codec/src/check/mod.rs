//! The checks of structure and values that every decoder ends in, and the recovery from what they find.

mod alignment;
mod content;
mod given;
mod identity;
mod typing;
mod values;
