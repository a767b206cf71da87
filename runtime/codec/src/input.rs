//! A file of either kind that is being read.

use std::io::{self, Read};

use crate::draft::Draft;
use crate::records::RecordInput;
use crate::table::Tables;
use crate::xml::XmlInput;

pub enum Input<'s, R> {
    Xml(Box<XmlInput<'s, R>>),
    Records(Box<RecordInput<'s, R>>),
}

impl<'s, R: Read> Input<'s, R> {
    pub fn open(reader: R, tables: &'s Tables<'s>) -> io::Result<Self> {
        Ok(match &tables.layout {
            Some(layout) => Self::Records(RecordInput::open(reader, layout, tables)?.into()),
            None => Self::Xml(XmlInput::open(reader, tables)?.into()),
        })
    }

    /// Keeps the memory flat however many groups of records there are, for a caller that needs only the findings.
    pub fn let_go_of_groups(&mut self) {
        if let Self::Records(input) = self {
            input.let_go_of_groups();
        }
    }

    /// Judges the form of the file as a whole, and gives the number of bytes.
    pub fn finish(&self, draft: &mut Draft<'_>) -> u64 {
        match self {
            Self::Xml(input) => input.finish(draft),
            Self::Records(input) => RecordInput::<dyn Read>::finish(&**input, draft),
        }
    }
}
