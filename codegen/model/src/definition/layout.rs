//! Where the fields of a fixed-width format stand.

use std::collections::BTreeSet;

pub use kfm_codec::table::{Blank, Place};
pub use kfm_wire::records::framing::{Framing, LineEnd};
pub use kfm_wire::records::spelling::Spelling;

use super::Notes;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layout {
    /// Characters in a record, unless the manifest gives it a width of its own.
    pub width: usize,
    pub records: Vec<Record>,
    pub groups: Vec<RecordGroup>,
    /// What stands between the first record and the last.
    pub body: Vec<Member>,
    /// The layout states no order, so each record of the body is a handling.
    pub is_flat: bool,
    pub framing: Framing,
}

#[derive(Debug, Clone, PartialEq)]
pub struct RecordGroup {
    pub name: String,
    pub members: Vec<Member>,
    pub notes: Notes,
}

/// One line of a group: a record or a group, or a choice of them.
#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    pub names: Vec<String>,
    pub min: u32,
    pub max: Option<u32>,
    /// Its key in JSON, if it is a list or a choice.
    pub key: Option<String>,
    pub notes: Notes,
}

impl Member {
    pub fn repeats(&self) -> bool {
        self.max != Some(1)
    }
}

impl Layout {
    pub fn record(&self, name: &str) -> Option<&Record> {
        self.records.iter().find(|record| record.name == name)
    }

    pub fn group(&self, name: &str) -> Option<&RecordGroup> {
        self.groups.iter().find(|group| group.name == name)
    }

    /// The records and groups that `name` is or holds, through the members that `pick` takes of each group.
    pub fn reach<'a>(&'a self, name: &'a str, pick: fn(&[Member]) -> &[Member]) -> BTreeSet<&'a str> {
        let mut found = BTreeSet::from([name]);
        let mut waiting = vec![name];
        while let Some(next) = waiting.pop() {
            let members = self.group(next).map_or(&[][..], |group| pick(&group.members));
            waiting.extend(
                members.iter().flat_map(|member| &member.names).map(String::as_str).filter(|inner| found.insert(inner)),
            );
        }
        found
    }

    /// The records that `name` is or holds.
    pub fn records_in<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.reach(name, |members| members).into_iter().filter(|name| self.record(name).is_some())
    }

    /// The records that `name` can start with.
    pub fn starts<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let up_to_mandatory: fn(&[Member]) -> &[Member] =
            |members| members.split_inclusive(|member| member.min > 0).next().unwrap_or_default();
        self.reach(name, up_to_mandatory).into_iter().filter(|name| self.record(name).is_some())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    pub name: String,
    pub place: Place,
    pub cells: Vec<Cell>,
    pub notes: Notes,
}

impl Record {
    pub fn width(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.last)
    }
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
    /// One of these, left-aligned.
    Codes(Vec<String>),
    Spelt(Spelling<String>),
    /// All blanks or all zeros.
    Filler,
    /// A filler at the end, whose field says that the line stops before it.
    Padding,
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
