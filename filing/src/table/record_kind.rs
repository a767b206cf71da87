//! Which kind of handling a row is, from the columns that it fills.

use kfm_diagnostics::Message;

use super::columns::Columns;
use super::header::Header;
use super::row::Row;
use crate::messages;

/// The index and the column of each filled cell that is in one handling.
pub type Cells = Vec<(usize, usize)>;

/// What one cell of a row is in one kind of handling.
#[derive(Clone, Copy)]
enum Meaning<'g> {
    /// It is outside the handlingar, or has no heading.
    Outside,
    /// The kind has no place for it.
    Foreign,
    /// The kind has another field in its positions, as BELOPP is in those of KAPITAL.
    SamePlace(usize),
    Field(usize),
    /// A field that must be `due`. It `is_mark` of the kind if another kind has a free value there.
    Constant {
        column: usize,
        due: &'g str,
        is_mark: bool,
    },
}

/// The kinds of handling that the rows of one table can be.
pub struct RecordKinds<'a, 'g> {
    pub header: &'a Header,
    pub columns: &'a Columns<'g>,
    /// By kind, and then by cell.
    meanings: Vec<Vec<Meaning<'g>>>,
}

fn meaning<'g>(found: &[usize], kind: usize, columns: &Columns<'g>) -> Meaning<'g> {
    let is_of_kind = |column: &usize| columns.all[*column].kind == Some(kind);
    let Some(first) = found.first().filter(|first| columns.all[**first].kind.is_some()) else {
        return Meaning::Outside;
    };
    let Some(column) = found.iter().copied().find(is_of_kind) else {
        let place = columns.field(*first).cell;
        let mut own = (0..columns.all.len()).filter(is_of_kind);
        let in_place = own.find(|other| place.is_some() && columns.field(*other).cell == place);
        return in_place.map_or(Meaning::Foreign, Meaning::SamePlace);
    };
    let is_mark = found.iter().any(|other| columns.field(*other).fixed().is_none());
    match columns.field(column).fixed() {
        Some(due) if columns.kinds > 1 => Meaning::Constant { column, due: due.trim_start_matches('0'), is_mark },
        _ => Meaning::Field(column),
    }
}

impl<'a, 'g> RecordKinds<'a, 'g> {
    pub fn new(header: &'a Header, columns: &'a Columns<'g>) -> Self {
        let of_kind = |kind: usize| header.columns.iter().map(|found| meaning(found, kind, columns)).collect();
        Self { header, columns, meanings: (0..columns.kinds).map(of_kind).collect() }
    }

    fn meanings(&self, row: &Row, kind: usize) -> impl Iterator<Item = (usize, Meaning<'g>)> {
        row.filled().filter_map(move |index| Some((index, *self.meanings[kind].get(index)?)))
    }

    /// Whether a constant in `row` names `kind`.
    fn is_named(&self, row: &Row, kind: usize) -> bool {
        self.meanings(row, kind).any(|(_, meaning)| matches!(meaning, Meaning::Constant { is_mark: true, .. }))
    }

    fn attempt(&self, row: &Row, kind: usize) -> Option<Cells> {
        let has = |index: usize, due: &str| {
            let rest = row.text(index).trim().trim_start_matches('0').strip_prefix(due);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([',', '.']))
        };
        let mut cells = Cells::with_capacity(row.width());
        for (index, meaning) in self.meanings(row, kind) {
            let column = match meaning {
                Meaning::Outside => continue,
                Meaning::Field(column) => column,
                Meaning::Constant { column, due, .. } if has(index, due) => column,
                Meaning::SamePlace(column) if self.is_named(row, kind) => column,
                _ => return None,
            };
            if cells.iter().any(|(_, taken)| *taken == column) {
                return None;
            }
            cells.push((index, column));
        }
        Some(cells)
    }

    /// The cells of the one kind that has all the filled columns; else why there is none.
    fn choose(&self, row: &Row) -> Result<Cells, Message> {
        let has_place =
            |kind: &usize| self.meanings(row, *kind).all(|(_, meaning)| !matches!(meaning, Meaning::Foreign));
        let attempts =
            (0..self.columns.kinds).filter(has_place).filter_map(|kind| Some((kind, self.attempt(row, kind)?)));
        let mut fitting: Vec<(usize, Cells)> = attempts.collect();
        let any_fits = !fitting.is_empty();
        if fitting.len() > 1 && fitting.iter().any(|(kind, _)| self.is_named(row, *kind)) {
            fitting.retain(|(kind, _)| self.is_named(row, *kind));
        } else if fitting.len() > 1 {
            fitting.retain(|(kind, _)| !self.columns.marked_kinds.contains(kind));
        }
        fitting.pop().filter(|_| fitting.is_empty()).map(|(_, cells)| cells).ok_or_else(|| self.why_none(any_fits))
    }

    fn why_none(&self, any_fits: bool) -> Message {
        let in_handling = self.columns.all.iter().filter(|column| column.kind.is_some());
        let mut kinds: Vec<&str> = in_handling.map(|column| column.steps[0].key.as_str()).collect();
        kinds.dedup();
        if any_fits {
            messages::table_rows::ambiguous_record(kinds)
        } else {
            messages::table_rows::mixed_records(kinds)
        }
    }

    /// The records of a row: one, or one for each kind whose own columns it fills, as with capital and costs.
    pub fn records(&self, row: &Row) -> Result<Vec<Cells>, Message> {
        let why = match self.choose(row) {
            Ok(only) => return Ok(vec![only]),
            Err(why) => why,
        };
        let Self { header, columns, .. } = self;
        let kinds_of = |index: usize| {
            header.columns.get(index).into_iter().flatten().filter_map(|column| columns.all[*column].kind)
        };
        let is_shared = |index: usize| [0, columns.kinds].contains(&kinds_of(index).count());
        let only = |keeps: &dyn Fn(usize) -> bool| row.only(|index| is_shared(index) || keeps(index));
        for kind in (0..columns.kinds).rev().filter(|_| columns.tables.is_flat_layout()) {
            let mut own =
                row.filled().filter(|index| !is_shared(*index) && kinds_of(*index).any(|one| one == kind)).peekable();
            if own.peek().is_none() || own.any(|index| kinds_of(index).count() > 1) {
                continue;
            }
            let is_own = |index: usize| kinds_of(index).eq([kind]);
            let last = self.choose(&only(&is_own))?;
            let rest = only(&|index| !is_own(index));
            // A number that only says which delkrav the row is about makes no record.
            let says_more = |index: usize| !is_shared(index) && !columns.field(header.columns[index][0]).mandatory;
            let mut all = if rest.filled().any(says_more) { self.records(&rest)? } else { Vec::new() };
            all.push(last);
            return Ok(all);
        }
        Err(why)
    }
}
