//! Rows and cells as a table has them, and the spool that they wait in.

use std::io;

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
}

const KINDS: [Kind; 5] = [Kind::Text, Kind::Number, Kind::Boolean, Kind::Date, Kind::Broken];

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub kind: Kind,
    pub text: String,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { kind: Kind::Text, text: text.into() }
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

const TITLE_CELLS: usize = 2;

#[derive(Debug, Default)]
pub struct Rows {
    spool: Spool,
    /// Where each row ends in the spool, and its number.
    ends: Vec<(u64, u32)>,
    /// The rows above the header that have too many cells for a title.
    pub above: Vec<u32>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Keeps `row` if it is below `header` and not empty. Empty cells at its end are kept if it `is_suspect`.
    pub fn push(&mut self, row: &Row, header: &Row, is_suspect: bool) -> io::Result<()> {
        if row.number < header.number && row.filled().count() > TITLE_CELLS {
            self.above.push(row.number);
        }
        let Some((last, _)) = row.filled().last().filter(|_| row.number > header.number) else { return Ok(()) };
        let mut bytes = Vec::new();
        for cell in if is_suspect { &row.cells } else { &row.cells[..=last] } {
            bytes.push(cell.kind as u8);
            bytes.extend((cell.text.len() as u32).to_le_bytes());
            bytes.extend_from_slice(cell.text.as_bytes());
        }
        self.ends.push((self.spool.append(&bytes)?.end, row.number));
        Ok(())
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        let (start, (end, number)) =
            (index.checked_sub(1).map_or(0, |previous| self.ends[previous].0), self.ends[index]);
        let mut bytes = vec![0; (end - start) as usize];
        self.spool.read(start, &mut bytes)?;
        let mut rest = bytes.as_slice();
        let cells = std::iter::from_fn(|| {
            let (&[kind, a, b, c, d], after) = rest.split_first_chunk()?;
            let (text, after) = after.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize)?;
            rest = after;
            Some(Cell { kind: *KINDS.get(usize::from(kind))?, text: str::from_utf8(text).ok()?.into() })
        });
        Ok(Row { number, cells: cells.collect() })
    }
}
