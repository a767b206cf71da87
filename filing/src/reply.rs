//! A file from Kronofogden whose kind is not known beforehand.

use std::io::Read;

use kfm_runtime::Error;

use crate::small_text::bytes_of;
use crate::{Formats, Receipt, SaraReport};

/// What Kronofogden has sent back.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// One receipt, or several in one text file.
    Receipts(Vec<Receipt>),
    /// SARA's report on reductions.
    Report(SaraReport),
}

impl Reply {
    /// Reads a file of receipts or a SARA report, whichever `input` is.
    ///
    /// # Errors
    /// As [`Receipt::read_all`], if it is neither.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        Self::read_among(input, &Formats::built_in())
    }

    /// As [`Self::read`], for receipts that may answer any of `formats`.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn read_among(mut input: impl Read, formats: &Formats) -> Result<Self, Error> {
        let bytes = bytes_of(&mut input)?;
        match Receipt::read_all_among(bytes.as_slice(), formats) {
            Ok(receipts) => Ok(Self::Receipts(receipts)),
            Err(error) => SaraReport::read(bytes.as_slice()).map(Self::Report).map_err(|_| error),
        }
    }
}
