//! The rows of a table under kfm's own headings: as they are, or through a column map.

use std::io;

use kfm_codec::table::FieldId;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity};
use kfm_wire::text::composed;
use kfm_wire::wording::{finished, nearest, shortened};

use super::columns::Columns;
use super::defaults::Defaults;
use super::header::{Header, letters};
use super::map::{ColumnMap, Output, PaymentDetail, Piece, compared};
use super::row::{Cell, Kind, Remark, Row, Rows};
use super::same::{KeyCell, Sameness};
use super::spelling::as_text;

pub struct Source {
    /// As the table has them.
    pub own: Rows,
    mapper: Option<Mapper>,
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
    let name = |cell: &Cell| {
        let (name, count) = (
            cell.text.split_whitespace().collect::<Vec<_>>().join(" "),
            counts.entry(compared(&cell.text)).and_modify(|count| *count += 1).or_insert(1),
        );
        if *count > 1 && !name.is_empty() { format!("{name}#{count}") } else { name }
    };
    header.cells.iter().map(name).collect()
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
    pub fn plain(own: Rows) -> Self {
        Self { own, mapper: None }
    }

    pub fn mapped(own: Rows, header: Row, map: &ColumnMap, options: &Options) -> Result<(Header, Self), Error> {
        let cells = find_columns(&header, map, options)?;
        let sources_of =
            |output: &Output| output.pieces.iter().filter_map(Piece::column).map(|heading| cells[heading]).collect();
        let has_heading = header.cells.iter().map(|cell| !cell.is_empty()).collect();
        let header = Header {
            row: Row {
                number: header.number,
                cells: map.outputs.iter().map(|output| Cell::text(&output.name)).collect(),
            },
            columns: map.outputs.iter().map(|output| output.columns.clone()).collect(),
            own: Some((header, map.outputs.iter().map(sources_of).collect())),
        };
        Ok((header, Self { own, mapper: Some(Mapper { map: map.clone(), cells, has_heading }) }))
    }

    pub fn count(&self) -> usize {
        self.own.count()
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        self.get_both(index).map(|(row, _)| row)
    }

    /// A row and, if it is mapped, the table's own.
    pub fn get_both(&mut self, index: usize) -> io::Result<(Row, Option<Row>)> {
        let own = self.own.get(index)?;
        Ok(match &self.mapper {
            Some(mapper) => (mapper.row(&own), Some(own)),
            None => (own, None),
        })
    }

    /// What reading the file left in doubt, at places that [`Header::sources`] understands.
    pub fn take_doubts(&mut self) -> Vec<(Position, Remark)> {
        let is_filed =
            |at: &&Position| self.mapper.as_ref().is_none_or(|mapper| mapper.cells.contains(&(at.column as usize - 1)));
        let hidden = self
            .own
            .hidden
            .iter()
            .filter(is_filed)
            .map(|at| (*at, ("the column is hidden, but is filed".into(), "Show it, or delete it.".into())));
        let mut doubts: Vec<(Position, Remark)> = self.own.doubts.drain(..).chain(hidden).collect();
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

    /// One of the things that the map names under `[payment]`, and its place. `None` if a cell of it is empty.
    pub fn payment_detail(&self, detail: PaymentDetail, own: &Row) -> Option<(Cell, Position)> {
        let mapper = self.mapper.as_ref()?;
        let (_, pieces) = mapper.map.payment.iter().find(|(own, _)| *own == detail)?;
        let headings = || pieces.iter().filter_map(Piece::column);
        if headings().any(|heading| mapper.cell(own, heading).is_empty()) {
            return None;
        }
        let column = headings().next().map_or(0, |heading| mapper.map.outputs.len() + mapper.cells[heading] + 1);
        let cell = match pieces[..] {
            [Piece::Text(ref constant)] => Cell::text(constant),
            [Piece::Column(heading)] => mapper.cell(own, heading),
            _ => mapper.joined(own, pieces),
        };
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
    fn row(&self, own: &Row) -> Row {
        let mut cells: Vec<Cell> = Vec::with_capacity(self.map.outputs.len());
        for output in &self.map.outputs {
            let cell = match (output.overflow_of, &output.pieces[..]) {
                (Some((from, limit)), _) => cut_off(&mut cells[from], limit),
                (None, [Piece::Column(heading)]) => self.cell(own, *heading),
                (None, pieces) => self.joined(own, pieces),
            };
            // Nothing paid changes nothing.
            let is_nothing =
                output.is_paid && cell.text.starts_with('0') && !cell.text.contains(|c: char| matches!(c, '1'..='9'));
            cells.push(if is_nothing { Cell::default() } else { cell });
        }
        // What has no heading stays, after the mapped cells, so that it is refused as in any table.
        let stray = own.filled().find(|(index, _)| self.has_heading.get(*index) != Some(&true));
        if let Some((index, cell)) = stray.or(own.cells.iter().enumerate().nth(self.has_heading.len())) {
            cells.resize(cells.len() + index, Cell::default());
            cells.push(cell.clone());
        }
        Row { number: own.number, cells }
    }

    fn cell(&self, own: &Row, heading: usize) -> Cell {
        let (cell, translations) =
            (own.cells.get(self.cells[heading]).cloned().unwrap_or_default(), &self.map.used[heading].translations);
        let Some(seen) = (!translations.is_empty()).then(|| as_text(&cell)).flatten().map(|text| compared(&text))
        else {
            return cell;
        };
        match translations.get(&seen) {
            Some(to) => Cell { is_merged: cell.is_merged, ..Cell::text(to) },
            None if cell.is_empty() => cell,
            None => Cell { kind: Kind::Untranslated, ..cell },
        }
    }

    /// Empty if all its columns are.
    fn joined(&self, own: &Row, pieces: &[Piece]) -> Cell {
        let (mut text, mut has_words, mut has_filled, mut has_empty) = (String::new(), false, false, false);
        for piece in pieces {
            match piece {
                Piece::Text(words) => {
                    has_words |= words.contains(char::is_alphanumeric);
                    text.push_str(words);
                }
                Piece::Column(heading) => {
                    let cell = self.cell(own, *heading);
                    let Some(part) = as_text(&cell).filter(|_| cell.kind != Kind::Untranslated) else { return cell };
                    *(if part.is_empty() { &mut has_empty } else { &mut has_filled }) = true;
                    text.push_str(&part);
                }
            }
        }
        match (has_filled, has_empty) {
            (false, _) => Cell::default(),
            (true, false) => Cell::text(text),
            (true, true) if has_words => Cell { kind: Kind::Incomplete, ..Cell::text(text) },
            (true, true) => Cell::text(text.trim_matches([' ', ','])),
        }
    }
}

/// Takes from `cell` the words that go beyond `limit` characters. A word is never parted.
fn cut_off(cell: &mut Cell, limit: usize) -> Cell {
    let text = composed(cell.text.trim()).into_owned();
    let Some((end, last)) = text.char_indices().nth(limit) else { return Cell::default() };
    let Some((first, _)) = text[..end + last.len_utf8()].rsplit_once(char::is_whitespace) else {
        return Cell::default();
    };
    cell.text = first.into();
    Cell::text(text[first.len()..].trim_start())
}
