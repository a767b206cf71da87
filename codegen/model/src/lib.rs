//! The model of a format, its linker, and the back end for specs that are loaded at run time.
//!
//! It serves `kfm-codegen`, and is no part of its API. A program that uses generated code links none of this.

#![allow(missing_docs)]

mod backend;
pub mod definition;
pub mod grammar;
mod judge;
mod linked;
mod lower;
pub mod pattern;
pub mod rules;
pub mod simple;
pub mod steps;
mod unicode_blocks;

pub use backend::Interpreter;
pub use linked::Linked;
