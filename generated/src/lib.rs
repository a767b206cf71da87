//! Types, readers, writers and validators for the files exchanged with Kronofogden.
//!
//! Each format is a cargo feature and a module, with one inner module for each utgåva. All of
//! them are generated from spec files. Start at [`Document`] to read and build through the types,
//! and at [`Format`] to validate.
//!
//! ```
//! # #[cfg(feature = "nedsattning")]
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! use kfm_formats::nedsattning::v3_4::{FORMAT, Kapitalpost, Nedsattning};
//! use kfm_formats::{Amend, Document, Options};
//!
//! let post = Kapitalpost::new("ABC", "2026-1001", 1).with_kapital(Amend::To("8000.00".parse()?));
//! let file = Nedsattning::new([post.into()]).build(&Options::new().with_filer("ABC").with_number(31))?;
//! assert_eq!(file.name(), "ABC.NEDS");
//! assert!(FORMAT.validate(file.to_bytes()?.as_slice(), &Options::new())?.is_valid());
//! # Ok(())
//! # }
//! # #[cfg(not(feature = "nedsattning"))]
//! # fn main() {}
//! ```

pub use kfm_runtime::{
    Amend, Base64, Built, Date, DateTime, Decimal, Document, Encoding, Error, ErrorKind, FileHeader, FileKind,
    FileName, Finding, Format, HandlingStream, HasHandlingar, Hex, Language, Message, Nillable, Options, Report,
    Severity, Time, Validate, Value, ValueError, jiff,
};

include!(concat!(env!("OUT_DIR"), "/registry.rs"));

/// The paths and bytes of a spec's files, its manifest first.
type SpecFiles = &'static [(&'static str, &'static [u8])];

/// Every format that is compiled in, by id, and with the latest utgåva first.
pub fn all() -> &'static [&'static Format] {
    FORMATS
}

/// The format called `id`, in its latest utgåva, or `id@utgåva`.
pub fn find(name: &str) -> Option<&'static Format> {
    let (id, edition) = name.split_once('@').map_or((name, None), |(id, edition)| (id, Some(edition)));
    FORMATS
        .iter()
        .copied()
        .find(|format| format.id() == id && edition.is_none_or(|edition| format.edition() == edition))
}

/// The format of a file that starts with `start`, of which a few kilobytes are enough.
/// Its `name` decides if the content does not. Of utgåvor that look alike, it is the latest.
pub fn detect(start: &[u8], name: Option<&str>) -> Option<&'static Format> {
    kfm_runtime::detect::detect(FORMATS, start, name)
}

/// The files that `format` was generated from.
#[doc(hidden)]
pub fn sources(format: &Format) -> SpecFiles {
    SOURCES.iter().find(|(name, _)| *name == format.to_string()).map_or(&[], |(_, files)| files)
}
