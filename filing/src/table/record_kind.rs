//! Which kind of handling a row is, from the columns that it fills.

use kfm_wire::wording::alternatives;

use super::columns::Columns;
use super::header::Header;
use super::row::{Cell, Row};
use super::spelling::Remark;

/// The kind of a row, and the column of each of its cells that is in the handling.
pub struct Choice {
    pub cells: Vec<(usize, usize)>,
    /// A constant in the row, where other kinds have a free value, names this kind.
    is_told: bool,
    /// The kind has such a constant, whether the table has a column for it or not.
    has_mark: bool,
}

fn constant<'g>(columns: &Columns<'g>, column: usize) -> Option<&'g str> {
    columns.field(column).fixed()
}

/// The field of `kind` that has the positions of `column`, as BELOPP has those of KAPITAL.
fn in_same_place(columns: &Columns<'_>, column: usize, kind: usize) -> Option<usize> {
    let place = |column: usize| columns.field(column).cell;
    let wanted = place(column)?;
    (0..columns.all.len()).find(|other| columns.all[*other].kind == Some(kind) && place(*other) == Some(wanted))
}

fn attempt(row: &Row, header: &Header, columns: &Columns<'_>, kind: usize) -> Option<Choice> {
    let own = |found: &[usize]| found.iter().copied().find(|column| columns.all[*column].kind == Some(kind));
    let is_mark = |found: &[usize]| {
        own(found).is_some_and(|column| constant(columns, column).is_some())
            && found.iter().any(|other| constant(columns, *other).is_none())
    };
    let filled = row.filled().filter_map(|(index, cell)| Some((index, cell, header.columns.get(index)?.as_slice())));
    let filled = filled.filter(|(_, _, found)| found.first().is_some_and(|first| columns.all[*first].kind.is_some()));
    let is_told = filled.clone().any(|(_, _, found)| is_mark(found));
    let mut cells: Vec<(usize, usize)> = Vec::new();
    for (index, cell, found) in filled {
        let column = own(found).or_else(|| is_told.then(|| in_same_place(columns, found[0], kind))?)?;
        let plain = cell.text.trim().trim_start_matches('0').split([',', '.']).next();
        let agrees = columns.kinds == 1
            || constant(columns, column).is_none_or(|due| Some(due.trim_start_matches('0')) == plain);
        (agrees && cells.iter().all(|(_, taken)| *taken != column)).then(|| cells.push((index, column)))?;
    }
    Some(Choice { cells, is_told, has_mark: columns.marked_kinds.contains(&kind) })
}

/// The one kind that has all the filled columns; else why there is none.
pub fn choose(row: &Row, header: &Header, columns: &Columns<'_>) -> Result<Choice, Remark> {
    let mut fitting: Vec<Choice> = (0..columns.kinds).filter_map(|kind| attempt(row, header, columns, kind)).collect();
    let any_fits = !fitting.is_empty();
    if fitting.len() > 1 {
        let is_told = fitting.iter().any(|choice| choice.is_told);
        fitting.retain(|choice| if is_told { choice.is_told } else { !choice.has_mark });
    }
    fitting.pop().filter(|_| fitting.is_empty()).ok_or_else(|| {
        let mut kinds: Vec<&str> = columns
            .all
            .iter()
            .filter(|column| column.kind.is_some())
            .map(|column| column.steps[0].key.as_str())
            .collect();
        kinds.dedup();
        if any_fits {
            (
                format!("no filled cell tells whether this is a {}", alternatives(kinds)),
                "Fill in an amount; an empty cell changes nothing.".into(),
            )
        } else {
            (
                format!("the filled cells do not make one {}", alternatives(kinds)),
                "Give each record a row of its own, with only its own columns filled.".into(),
            )
        }
    })
}

/// The records of a row: one, or one for each kind whose own columns it fills, as with capital and costs.
pub fn records(row: &Row, header: &Header, columns: &Columns<'_>) -> Result<Vec<Choice>, Remark> {
    let why = match choose(row, header, columns) {
        Ok(only) => return Ok(vec![only]),
        Err(why) => why,
    };
    let kinds_of =
        |index: usize| header.columns.get(index).into_iter().flatten().filter_map(|column| columns.all[*column].kind);
    let is_shared = |index: usize| [0, columns.kinds].contains(&kinds_of(index).count());
    let only = |keeps: &dyn Fn(usize) -> bool| {
        let cells = row
            .cells
            .iter()
            .enumerate()
            .map(|(index, cell)| if is_shared(index) || keeps(index) { cell.clone() } else { Cell::default() });
        Row { number: row.number, cells: cells.collect() }
    };
    for kind in (0..columns.kinds).rev().filter(|_| columns.tables.is_flat_layout()) {
        let mut own =
            row.filled().filter(|(index, _)| !is_shared(*index) && kinds_of(*index).any(|one| one == kind)).peekable();
        if own.peek().is_none() || own.any(|(index, _)| kinds_of(index).count() > 1) {
            continue;
        }
        let is_own = |index: usize| kinds_of(index).eq([kind]);
        let (last, rest) = (choose(&only(&is_own), header, columns)?, only(&|index| !is_own(index)));
        // A number that only says which delkrav the row is about makes no record.
        let says_more =
            |(index, _): (usize, &Cell)| !is_shared(index) && !columns.field(header.columns[index][0]).mandatory;
        let mut all = if rest.filled().any(says_more) { records(&rest, header, columns)? } else { Vec::new() };
        all.push(last);
        return Ok(all);
    }
    Err(why)
}
