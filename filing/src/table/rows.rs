//! The spool that the rows of a table wait in.

use std::io;

use kfm_diagnostics::Message;
use kfm_diagnostics::messages::input::temporary_file_changed;
use kfm_runtime::Position;
use kfm_wire::spool::Spool;

use super::row::Row;
use crate::messages;

/// A row with more filled cells than this is no title or note.
pub const TITLE_CELLS: usize = 2;

/// Where one row is in the spool.
#[derive(Debug, Clone, Copy)]
struct Entry {
    start: u64,
    length: u32,
    number: u32,
}

#[derive(Debug, Default)]
pub struct Rows {
    spool: Spool,
    entries: Vec<Entry>,
    packed: Vec<u8>,
    /// What reading the file left in doubt.
    pub doubts: Vec<(Position, Message)>,
    /// Likewise, but of no concern in a column that a map ignores.
    pub doubts_if_used: Vec<(Position, Message)>,
    /// The number of each hidden row that is left out, and its filled cells.
    pub skipped: Vec<(u32, Vec<usize>)>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn index_of(&self, number: u32) -> Option<usize> {
        self.entries.binary_search_by_key(&number, |entry| entry.number).ok()
    }

    pub fn doubt(&mut self, row: u32, column: usize, message: Message) {
        self.doubts.push((Position::new(row.into(), column as u64), message));
    }

    pub fn doubt_if_used(&mut self, at: Position, message: Message) {
        self.doubts_if_used.push((at, message));
    }

    /// Keeps `row` if it is below `header` and not empty. Empty cells at its end are kept if it `is_suspect`.
    pub fn push(&mut self, row: &Row, header: &Row, is_suspect: bool) -> io::Result<()> {
        if row.number < header.number && row.filled().count() > TITLE_CELLS {
            self.doubt(row.number, 0, messages::table::row_above_header());
        }
        let Some(last) = row.filled().next_back().filter(|_| row.number > header.number) else { return Ok(()) };
        self.packed.clear();
        row.pack(if is_suspect { row.width() } else { last + 1 }, &mut self.packed);
        let start = self.spool.append(&self.packed)?.start;
        self.entries.push(Entry { start, length: self.packed.len() as u32, number: row.number });
        Ok(())
    }

    /// Leaves out the rows with these `indexes`, which are in order.
    pub fn remove(&mut self, indexes: &[usize]) {
        let mut each = 0..;
        self.entries.retain(|_| each.next().is_some_and(|index| indexes.binary_search(&index).is_err()));
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        let mut row = Row::default();
        self.get_into(index, &mut row).map(|()| row)
    }

    /// As [`Self::get`], but reuses the allocations of `row`.
    pub fn get_into(&mut self, index: usize, row: &mut Row) -> io::Result<()> {
        let Entry { start, length, number } = self.entries[index];
        row.restart(number);
        let unpacked = self.spool.view(start..start + u64::from(length), |bytes| row.unpack(bytes))?;
        unpacked.ok_or_else(|| temporary_file_changed().into_io_error(io::ErrorKind::Other))
    }
}
