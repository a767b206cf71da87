//! Where the fields of a fixed-width format stand.

pub use kfm_codec::table::{Blank, Place};

use super::Notes;

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// Characters in every record.
    pub width: usize,
    pub records: Vec<Record>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    pub name: String,
    pub place: Place,
    pub cells: Vec<Cell>,
    pub notes: Notes,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    /// First and last position, counted from 1 as the documents do.
    pub first: usize,
    pub last: usize,
    pub name: String,
    pub kind: CellKind,
    pub blank: Blank,
    pub notes: Notes,
}

impl Cell {
    pub fn width(&self) -> usize {
        self.last + 1 - self.first
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CellKind {
    /// A constant that tells which record this is.
    Tag(String),
    /// Any other constant.
    Constant(String),
    /// Left-aligned and padded with blanks.
    Text,
    /// Right-aligned and padded with zeros.
    Digits,
    /// Digits of which this many are decimals.
    Amount(u32),
    /// `YYYYMMDD`.
    Date,
    /// All blanks or all zeros.
    Filler,
}

impl CellKind {
    pub fn constant(&self) -> Option<&str> {
        match self {
            Self::Tag(value) | Self::Constant(value) => Some(value),
            _ => None,
        }
    }
}

pub fn record<const N: usize>(name: &str, place: Place, cells: [Cell; N]) -> Record {
    Record { name: name.into(), place, cells: cells.into(), notes: Notes::default() }
}

pub fn cell(first: usize, last: usize, name: &str, kind: CellKind, blank: Blank) -> Cell {
    Cell { first, last, name: name.into(), kind, blank, notes: Notes::default() }
}
