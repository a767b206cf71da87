//! Where the fields of a fixed-width format stand.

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

pub fn record<const N: usize>(name: &str, place: Place, cells: [Cell; N]) -> Record {
    Record { name: name.into(), place, cells: cells.into(), notes: Notes::default() }
}

/// Where in the file a record belongs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    First,
    Body,
    Last,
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

pub fn cell(first: usize, last: usize, name: &str, kind: CellKind, blank: Blank) -> Cell {
    Cell { first, last, name: name.into(), kind, blank, notes: Notes::default() }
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

/// What it means that a field is not filled in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    /// It must be.
    Never,
    /// Not given; written as blanks.
    Absent,
    /// Not given; written as zeros.
    Zeros,
    /// The earlier value stands; written as blanks.
    Unchanged,
}
