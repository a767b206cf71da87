//! What the tests share: compiled test specs, and the `kfm` binary.

pub mod agency_specs;
pub mod edited_specs;
pub mod w3c_suite;
mod workspace;

use std::fmt::Debug;

use kfm_runtime::serde::Serialize;
use kfm_runtime::serde::de::DeserializeOwned;
use kfm_runtime::{Built, Document, Error, Format, Options};

pub use self::workspace::{build_kfm, root};

/// A spec that the build script has generated code from.
pub struct Compiled {
    /// Its folder under `schemas`, or the name of an edited copy of a bundled spec.
    pub name: &'static str,
    /// The spec that it was generated from.
    pub spec: &'static str,
    /// Its format.
    pub format: &'static Format,
    /// Reads a file into the generated types, through serde, and writes it again.
    pub round_trip: fn(&[u8]) -> Result<Vec<u8>, Error>,
    /// [`build_typed`] for its document.
    pub build_typed: fn(&[u8], &Options) -> Option<TypedBuild>,
}

/// A document as JSON, and what building it gave.
pub type TypedBuild = (String, Result<Built, Error>);

/// All that a generated document can do.
pub trait Typed: Document + PartialEq + Debug + Serialize + DeserializeOwned {}

impl<T: Document + PartialEq + Debug + Serialize + DeserializeOwned> Typed for T {}

/// Reads a file into the generated types, if it can be, and builds from those.
pub fn build_typed<T: Typed>(file: &[u8], options: &Options) -> Option<TypedBuild> {
    let document = T::read(file).ok()?;
    Some((serde_json::to_string(&document).ok()?, document.build(options)))
}

fn round_trip<T: Typed>(file: &[u8]) -> Result<Vec<u8>, Error> {
    let document = T::read(file)?;
    let json = serde_json::to_string(&document).map_err(std::io::Error::other)?;
    assert_eq!(serde_json::from_str::<T>(&json).map_err(std::io::Error::other)?, document, "{json}");
    Ok(document.build(&Options::new())?.to_bytes()?)
}

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

/// The Rust code in the manual, run as doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/library.md")]
    struct Library;
}
