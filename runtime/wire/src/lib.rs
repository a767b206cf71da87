//! Between bytes and values: encodings, XML, records, JSON and the written forms of values. It knows no schema.
//!
//! It serves the other kfm crates, and is no part of their API. Depend on `kfm-formats` or `kfm-runtime`.
#![allow(missing_docs)]

pub mod fault;
pub mod lexical;
pub mod limits;
pub mod pdf;
pub mod position;
pub mod records;
pub mod runs;
pub mod spool;
pub mod staged;
pub mod text;
pub mod value;
pub mod wording;
pub mod xml;

/// Declares an enum whose variants are words of a spec language.
#[macro_export]
macro_rules! words {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            pub const ALL: &'static [Self] = &[$(Self::$variant,)*];

            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }

            pub fn from_word(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|one| one.word() == word)
            }
        }
    };
}
