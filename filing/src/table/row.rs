//! Rows and cells as a table has them, and the spool that they wait in.

use std::io;

use kfm_runtime::Position;
use kfm_wire::spool::Spool;

/// What a spreadsheet holds a cell as. In CSV everything is text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Kind {
    #[default]
    Text,
    Number,
    Boolean,
    /// `2026-09-30T00:00:00`.
    Date,
    /// An error value, or a formula that has not been worked out.
    Broken,
    /// Made by a column map, from a value that it has no translation for.
    Untranslated,
    /// Made by a column map, from a template with an empty cell in it.
    Incomplete,
}

const KINDS: [Kind; 5] = [Kind::Text, Kind::Number, Kind::Boolean, Kind::Date, Kind::Broken];

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub kind: Kind,
    pub text: String,
    /// How a spreadsheet shows its number, if not as it is.
    pub format: String,
    /// It is the continuation of a merged cell in a row above.
    pub is_merged: bool,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Row {
    /// From 1; in CSV, the line that it starts on.
    pub number: u32,
    pub cells: Vec<Cell>,
}

impl Row {
    /// The cells that are not empty, by index.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }
}

/// A message, which continues the name of a field if it is about one, and its mend.
pub type Remark = (String, String);

/// A row with more filled cells than this is no title or note.
pub const TITLE_CELLS: usize = 2;

#[derive(Debug, Default)]
pub struct Rows {
    spool: Spool,
    /// Where each row ends in the spool, and its number.
    ends: Vec<(u64, u32)>,
    /// What reading the file left in doubt.
    pub doubts: Vec<(Position, Remark)>,
    /// The first filled cell in each hidden column.
    pub hidden: Vec<Position>,
    /// The number of each hidden row that is left out, and its filled cells.
    pub skipped: Vec<(u32, Vec<usize>)>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn index_of(&self, number: u32) -> Option<usize> {
        self.ends.binary_search_by_key(&number, |(_, own)| *own).ok()
    }

    pub fn doubt(&mut self, row: u32, column: usize, message: String, mend: &str) {
        self.doubts.push((Position::new(row.into(), column as u64), (message, mend.into())));
    }

    /// Keeps `row` if it is below `header` and not empty. Empty cells at its end are kept if it `is_suspect`.
    pub fn push(&mut self, row: &Row, header: &Row, is_suspect: bool) -> io::Result<()> {
        if row.number < header.number && row.filled().count() > TITLE_CELLS {
            self.doubt(
                row.number,
                0,
                "the row stands above the header, and is left out".into(),
                "If it is data, move it below the header.",
            );
        }
        let Some((last, _)) = row.filled().last().filter(|_| row.number > header.number) else { return Ok(()) };
        let mut bytes = Vec::new();
        for cell in if is_suspect { &row.cells } else { &row.cells[..=last] } {
            bytes.extend([cell.kind as u8, cell.is_merged.into()]);
            for text in [&cell.text, &cell.format] {
                bytes.extend((text.len() as u32).to_le_bytes());
                bytes.extend_from_slice(text.as_bytes());
            }
        }
        self.ends.push((self.spool.append(&bytes)?.end, row.number));
        Ok(())
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        let (start, (end, number)) =
            (index.checked_sub(1).map_or(0, |previous| self.ends[previous].0), self.ends[index]);
        let cells = self.spool.view(start..end, |mut bytes| std::iter::from_fn(|| take_cell(&mut bytes)).collect())?;
        Ok(Row { number, cells })
    }
}

fn take_cell(bytes: &mut &[u8]) -> Option<Cell> {
    let (kind, is_merged) = (*KINDS.get(usize::from(*bytes.split_off_first()?))?, *bytes.split_off_first()? == 1);
    let mut text = || {
        let length = u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?);
        str::from_utf8(bytes.split_off(..length as usize)?).ok().map(String::from)
    };
    Some(Cell { kind, is_merged, text: text()?, format: text()? })
}
