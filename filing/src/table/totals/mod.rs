//! The rows of a table that are no data: totals, and a header that comes again.

mod declared;
mod undeclared;

use std::io;

use kfm_runtime::Position;

use self::declared::Declared;
use self::undeclared::Undeclared;
pub use self::undeclared::says_total;
use super::cell_reader::CellReader;
use super::header::Header;
use super::row::Row;
use super::source::Source;
use super::spelling::Level;
use crate::messages;

fn heading(row: &Row, index: usize) -> &str {
    row.text(index).trim_start_matches('\u{feff}').trim()
}

/// Whether `row` is the header of one more export, pasted below the first.
fn repeats_header(row: &Row, header: &Row, headings: &[&str], reader: &mut CellReader<'_, '_>) -> bool {
    let is_heading = |index: usize| {
        let text = heading(row, index);
        headings.iter().any(|own| own.eq_ignore_ascii_case(text))
    };
    if !row.filled().next().is_some_and(is_heading)
        || 2 * row.filled().filter(|at| is_heading(*at)).count() <= row.filled().count().max(2)
    {
        return false;
    }
    if (0..row.width().max(header.width())).any(|at| !heading(header, at).eq_ignore_ascii_case(heading(row, at))) {
        reader.report(
            Level::Forbid,
            "input",
            Position::new(row.number.into(), 0),
            messages::table::second_header(header.number),
        );
    }
    true
}

/// Takes totals and repeated headers out of `source`, and checks each total against its rows.
pub fn remove_from(source: &mut Source, header: &Header, reader: &mut CellReader<'_, '_>) -> io::Result<()> {
    let mut undeclared = Undeclared::new(header, reader, source.mapped_width());
    let mut declared = source.mapper.as_ref().map(Declared::new);
    let mut row = Row::default();
    let mut above = Row::default();
    let headings: Vec<&str> = header.own_row().filled().map(|index| heading(header.own_row(), index)).collect();
    let mut left_out = Vec::new();
    for index in 0..source.own.count() {
        source.own.get_into(index, &mut row)?;
        let is_left_out = repeats_header(&row, header.own_row(), &headings, reader)
            || declared.as_mut().is_some_and(|declared| declared.take_total(&row))
            || undeclared.is_total((&row, &above), (index, &left_out), &mut source.own, reader)?;
        if is_left_out {
            left_out.push(index);
        } else {
            declared.iter_mut().for_each(|declared| declared.add(&row));
            std::mem::swap(&mut row, &mut above);
        }
    }
    declared.into_iter().for_each(|declared| declared.check(reader));
    source.own.remove(&left_out);
    Ok(())
}
