//! A file from Kronofogden whose kind is not known beforehand.

use std::io::Read;

use kfm_runtime::Error;

use crate::small_text::bytes_of;
use crate::{Receipt, SaraReport};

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
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let bytes = bytes_of(&mut input)?;
        match Receipt::read_all(bytes.as_slice()) {
            Ok(receipts) => Ok(Self::Receipts(receipts)),
            Err(error) => SaraReport::read(bytes.as_slice()).map(Self::Report).map_err(|_| error),
        }
    }
}
