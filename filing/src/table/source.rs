//! The rows of a table under kfm's own headings: as they are, or through a column map.

use std::collections::BTreeSet;
use std::io;

use kfm_codec::table::FieldId;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity};
use kfm_wire::text::composed;
use kfm_wire::wording::{finished, nearest, shortened};

use super::columns::Columns;
use super::defaults::Defaults;
use super::header::{Header, letters};
use super::map::{ColumnMap, Output, PaymentDetail, Piece, compared};
use super::row::{Cell, Kind, Remark, Row};
use super::rows::Rows;
use super::same::{KeyCell, Sameness};
use super::screening::screen;
use super::spelling::{Doubt, as_text};

pub struct Source {
    /// As the table has them.
    pub own: Rows,
    /// The cells of those that bear on what is filed.
    used: Vec<usize>,
    mapper: Option<Mapper>,
}

/// A row under kfm's headings and, if it is mapped, the table's own.
#[derive(Default)]
pub struct SourceRow {
    pub row: Row,
    pub own: Option<Row>,
    /// At places that [`Header::sources`] understands.
    pub doubts: Vec<(Position, Doubt)>,
}

/// A map that has been set against one table.
struct Mapper {
    map: ColumnMap,
    /// The cell of each column that the map uses.
    cells: Vec<usize>,
    has_heading: Vec<bool>,
}

/// The name of each cell in a header. The second of two that are alike is `Postnr#2`.
pub fn names_in(header: &Row) -> Vec<String> {
    let mut counts = std::collections::HashMap::<String, u32>::new();
    let name = |cell: Cell<'_>| {
        let (name, count) = (
            cell.text.split_whitespace().collect::<Vec<_>>().join(" "),
            counts.entry(compared(cell.text)).and_modify(|count| *count += 1).or_insert(1),
        );
        if *count > 1 && !name.is_empty() { format!("{name}#{count}") } else { name }
    };
    header.cells().map(name).collect()
}

/// The cell of each column that `map` uses, if all are there and every other is ignored.
fn find_columns(header: &Row, map: &ColumnMap, options: &Options) -> Result<Vec<usize>, Error> {
    let (names, mut report) = (names_in(header), Report::default());
    let keys: Vec<String> = names.iter().map(|name| compared(name)).collect();
    let mut refuse = |column: usize, message: String, mend: String| {
        let at = Position::new(header.number.into(), column as u64 + 1);
        if report.errors < 100 {
            report.add(Finding::new(
                Severity::Error,
                "input",
                finished(&format!("row {}{message}", header.number), options.mask),
                mend,
                at,
            ));
        }
    };
    let unknown = || (0..names.len()).filter(|index| !names[*index].is_empty() && !map.knows(&names[*index]));
    let mut cells = Vec::new();
    for used in &map.used {
        match keys.iter().position(|key| *key == compared(&used.name)) {
            Some(index) => cells.push(index),
            None => {
                let near = nearest(&used.name, unknown().map(|index| names[index].as_str()));
                let mend = near
                    .map_or("Check that it is the right file and sheet, or correct the map.".into(), |near| {
                        format!("Did you mean {}?", shortened(near))
                    });
                refuse(
                    0,
                    format!(
                        ": there is no column {}, which line {} of the map names",
                        shortened(&used.name),
                        used.line
                    ),
                    mend,
                );
            }
        }
    }
    for index in unknown() {
        let message =
            format!(", column {}: the map neither uses nor ignores {}", letters(index), shortened(&names[index]));
        refuse(index, message, "Make a field from it, or add it to ignore.".into());
    }
    if report.is_valid() { Ok(cells) } else { Err(report.into()) }
}

impl Source {
    pub fn plain(own: Rows, header: &Row) -> Self {
        Self { own, used: (0..header.width()).collect(), mapper: None }
    }

    pub fn mapped(own: Rows, header: Row, map: &ColumnMap, options: &Options) -> Result<(Header, Self), Error> {
        let cells = find_columns(&header, map, options)?;
        let sources_of =
            |output: &Output| output.pieces.iter().filter_map(Piece::column).map(|heading| cells[heading]).collect();
        let has_heading = header.cells().map(|cell| !cell.is_empty()).collect();
        let header = Header {
            row: Row::of(header.number, map.outputs.iter().map(|output| Cell::text(&output.name))),
            columns: map.outputs.iter().map(|output| output.columns.clone()).collect(),
            own: Some((header, map.outputs.iter().map(sources_of).collect())),
        };
        Ok((
            header,
            Self {
                own,
                used: Vec::from_iter(BTreeSet::from_iter(cells.clone())),
                mapper: Some(Mapper { map: map.clone(), cells, has_heading }),
            },
        ))
    }

    pub fn count(&self) -> usize {
        self.own.count()
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        let mut row = SourceRow::default();
        self.get_into(index, &mut row).map(|()| row.row)
    }

    /// As [`Self::get`], into the room that an earlier row took.
    pub fn get_into(&mut self, index: usize, into: &mut SourceRow) -> io::Result<()> {
        into.doubts.clear();
        let Some(mapper) = &self.mapper else {
            self.own.get_into(index, &mut into.row)?;
            screen(&mut into.row, &self.used, |_, _| false, &mut into.doubts);
            return Ok(());
        };
        let own = into.own.get_or_insert_default();
        self.own.get_into(index, own)?;
        let is_code = |index: usize, text: &str| {
            let mut headings = mapper.map.used.iter().zip(&mapper.cells).filter(|(_, cell)| **cell == index);
            headings.any(|(heading, _)| heading.translations.contains_key(&compared(text)))
        };
        screen(own, &self.used, is_code, &mut into.doubts);
        into.doubts.iter_mut().for_each(|(at, _)| at.column += mapper.map.outputs.len() as u32);
        mapper.row(own, &mut into.row);
        Ok(())
    }

    /// What reading the file left in doubt, at places that [`Header::sources`] understands.
    pub fn take_doubts(&mut self) -> Vec<(Position, Remark)> {
        let is_used = |(at, _): &(Position, Remark)| self.used.contains(&(at.column as usize - 1));
        let mut doubts = std::mem::take(&mut self.own.doubts);
        doubts.extend(self.own.doubts_if_used.drain(..).filter(is_used));
        let mapped = self.mapper.as_ref().map_or(0, |mapper| mapper.map.outputs.len() as u32);
        doubts.iter_mut().filter(|(at, _)| at.column > 0).for_each(|(at, _)| at.column += mapped);
        doubts
    }

    pub fn constants(&self) -> Option<Defaults> {
        self.mapper.as_ref().map(|mapper| mapper.map.constants.clone())
    }

    /// The cells that say what was paid.
    pub fn paid_cells(&self) -> Vec<usize> {
        let outputs = self.mapper.iter().flat_map(|mapper| &mapper.map.outputs);
        outputs.enumerate().filter(|(_, output)| output.is_paid).map(|(index, _)| index).collect()
    }

    /// What the map names for `detail`, as a row of one cell, and its place. `None` if a cell of it is empty.
    pub fn payment_detail(&self, detail: PaymentDetail, own: &Row) -> Option<(Row, Position)> {
        let mapper = self.mapper.as_ref()?;
        let (_, pieces) = mapper.map.payment.iter().find(|(own, _)| *own == detail)?;
        let headings = || pieces.iter().filter_map(Piece::column);
        if headings().any(|heading| mapper.cell(own, heading).is_empty()) {
            return None;
        }
        let column = headings().next().map_or(0, |heading| mapper.map.outputs.len() + mapper.cells[heading] + 1);
        let mut cell = Row::default();
        match pieces[..] {
            [Piece::Text(ref constant)] => cell.push(Cell::text(constant)),
            _ => mapper.push(own, pieces, &mut cell),
        }
        Some((cell, Position::new(own.number.into(), column as u64)))
    }

    /// The table's own cells that the map names under `[same]` for an element.
    pub fn same_cells(&self, is_element: &dyn Fn(FieldId) -> bool) -> Vec<usize> {
        let Some(Mapper { map, cells, .. }) = &self.mapper else { return Vec::new() };
        let headings = map.same.iter().filter(|(element, _)| is_element(*element)).flat_map(|(_, headings)| headings);
        headings.map(|heading| cells[*heading]).collect()
    }

    pub fn sameness(&self, header: &Header, columns: &Columns<'_>) -> Option<Sameness> {
        let Mapper { map, cells, .. } = self.mapper.as_ref().filter(|mapper| !mapper.map.same.is_empty())?;
        let key_cell = |heading: &usize| match map
            .outputs
            .iter()
            .position(|output| output.pieces == [Piece::Column(*heading)] && output.overflow_of.is_none())
        {
            Some(index) if map.outputs.iter().all(|other| other.overflow_of.is_none_or(|(of, _)| of != index)) => {
                KeyCell::Mapped(index, header.columns[index][0])
            }
            _ => KeyCell::Own(cells[*heading]),
        };
        Some(Sameness::new(
            map.same.iter().map(|(element, headings)| (*element, headings.iter().map(key_cell).collect())),
            columns,
        ))
    }
}

impl Mapper {
    fn row(&self, own: &Row, row: &mut Row) {
        row.restart(own.number);
        for (index, output) in self.map.outputs.iter().enumerate() {
            match output.overflow_of {
                Some((from, limit)) => cut_off(row, from, limit),
                None => self.push(own, &output.pieces, row),
            }
            // Nothing paid changes nothing.
            let is_nothing = |text: &str| text.starts_with('0') && !text.contains(|c: char| matches!(c, '1'..='9'));
            if output.is_paid && is_nothing(row.cell(index).text) {
                row.set(index, Cell::default());
            }
        }
        // What has no heading stays, after the mapped cells, so that it is refused as in any table.
        let stray = own.filled().find(|index| self.has_heading.get(*index) != Some(&true));
        if let Some(index) = stray.or((self.has_heading.len()..own.width()).next()) {
            row.set(row.width() + index, own.cell(index));
        }
    }

    fn cell<'a>(&'a self, own: &'a Row, heading: usize) -> Cell<'a> {
        let (cell, translations) = (own.cell(self.cells[heading]), &self.map.used[heading].translations);
        let Some(seen) = (!translations.is_empty()).then(|| as_text(cell)).flatten().map(|text| compared(&text)) else {
            return cell;
        };
        match translations.get(&seen) {
            Some(to) => Cell { is_merged: cell.is_merged, ..Cell::text(to) },
            None if cell.is_empty() => cell,
            None => Cell { kind: Kind::Untranslated, ..cell },
        }
    }

    /// Adds to `row` the cell that `pieces` make, which is empty if all its columns are.
    fn push(&self, own: &Row, pieces: &[Piece], row: &mut Row) {
        if let [Piece::Column(heading)] = pieces {
            return row.push(self.cell(own, *heading));
        }
        let (mut text, mut has_words, mut has_filled, mut has_empty) = (String::new(), false, false, false);
        for piece in pieces {
            match piece {
                Piece::Text(words) => {
                    has_words |= words.contains(char::is_alphanumeric);
                    text.push_str(words);
                }
                Piece::Column(heading) => {
                    let cell = self.cell(own, *heading);
                    let Some(part) = as_text(cell).filter(|_| cell.kind != Kind::Untranslated) else {
                        return row.push(cell);
                    };
                    *(if part.is_empty() { &mut has_empty } else { &mut has_filled }) = true;
                    text.push_str(&part);
                }
            }
        }
        row.push(match (has_filled, has_empty) {
            (false, _) => Cell::default(),
            (true, false) => Cell::text(&text),
            (true, true) if has_words => Cell { kind: Kind::Incomplete, ..Cell::text(&text) },
            (true, true) => Cell::text(text.trim_matches([' ', ','])),
        });
    }
}

/// Moves the words that go beyond `limit` characters from the cell `from` to a new one. A word is never parted.
fn cut_off(row: &mut Row, from: usize, limit: usize) {
    let Cell { kind, text, .. } = row.cell(from);
    let text = composed(text.trim()).into_owned();
    let end = text.char_indices().nth(limit).map(|(at, last)| at + last.len_utf8());
    let Some((first, _)) = end.and_then(|end| text[..end].rsplit_once(char::is_whitespace)) else {
        return row.push(Cell::default());
    };
    row.set(from, Cell { kind, ..Cell::text(first) });
    row.push(Cell::text(text[first.len()..].trim_start()));
}
