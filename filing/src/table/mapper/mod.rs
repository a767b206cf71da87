//! A column map that has been matched with one table, and the rows that it makes.

mod headings;
mod make;
mod sets;

use kfm_diagnostics::{Argument, Message};
use kfm_runtime::{Error, Options, Position};
use kfm_wire::text::composed;

pub use self::headings::names_in;
use self::make::{Made, Maker};
pub use self::sets::{SetRows, Variant};
use super::columns::Columns;
use super::map::{ColumnMap, Recipe, compared};
use super::row::{Cell, Row};
use super::spelling::{Doubt, as_text, shown};
use crate::messages;

pub struct Mapper {
    pub map: ColumnMap,
    /// The cell of each column that the map uses.
    pub cells: Vec<usize>,
    has_heading: Vec<bool>,
    pub sets: SetRows,
}

/// What making a row has found, at places that `Header::sources` understands.
#[derive(Default)]
pub struct Notes {
    pub doubts: Vec<(Position, Doubt)>,
    /// What is wrong with the row as a whole.
    pub fault: Option<(Position, Message)>,
}

impl Mapper {
    pub fn new(map: &ColumnMap, header: &Row, columns: &Columns<'_>, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            map: map.clone(),
            cells: headings::find_columns(header, map, options)?,
            has_heading: header.cells().map(|cell| !cell.is_empty()).collect(),
            sets: SetRows::new(&map.outputs, columns),
        })
    }

    /// The place of the table's own cell under `heading`.
    pub fn place(&self, row: u32, heading: usize) -> Position {
        Position::new(row.into(), (self.map.outputs.len() + self.cells[heading] + 1) as u64)
    }

    /// Whether the map lists `text` among the values of the table's cell `index`.
    pub fn lists(&self, index: usize, text: &str) -> bool {
        let text = compared(text);
        let mut headings = (0..self.cells.len()).filter(|at| self.cells[*at] == index);
        headings.any(|heading| {
            self.map.used[heading].translations.contains_key(&text)
                || self.map.conditions.iter().any(|one| one.heading == heading && one.values.contains(&text))
        })
    }

    fn maker<'a>(&'a self, own: &'a Row) -> Maker<'a> {
        Maker { map: &self.map, cells: &self.cells, own, doubts: Vec::new() }
    }

    /// Which conditions hold. A value that no `[[when]]` of its column knows is a fault.
    fn holding(&self, maker: &Maker<'_>, notes: &mut Notes) -> Vec<bool> {
        let conditions = &self.map.conditions;
        let mut holding = Vec::new();
        for (index, condition) in conditions.iter().enumerate() {
            let cell = maker.untranslated(condition.heading);
            let at = self.place(maker.own.number, condition.heading);
            let value = as_text(cell).map(|text| compared(&text));
            holding.push(value.as_ref().is_some_and(|value| condition.holds(value)));
            if conditions[..index].iter().any(|earlier| earlier.heading == condition.heading) {
                continue;
            }
            if let Some(doubt) = shown::difference(cell) {
                let message = doubt.message.about_argument(Argument::translated("the code", "koden"));
                notes.doubts.push((at, Doubt { message, ..doubt }));
            }
            let mut of_column = conditions.iter().filter(|other| other.heading == condition.heading);
            if !value.is_some_and(|value| of_column.any(|other| other.is_negated || other.holds(&value))) {
                let message =
                    messages::column_map::unlisted_value(cell.text.trim(), &self.map.used[condition.heading].name);
                notes.fault.get_or_insert((at, message));
            }
        }
        holding
    }

    /// Makes `row` from the table's `own`.
    pub fn row(&self, own: &Row, row: &mut Row, notes: &mut Notes) {
        row.restart(own.number);
        let mut maker = self.maker(own);
        let holding = self.holding(&maker, notes);
        let mut unprompted = Vec::new();
        for (index, output) in self.map.outputs.iter().enumerate() {
            let recipe = output.recipes.iter().find(|(condition, _)| condition.is_none_or(|at| holding[at]));
            match (output.overflow_of, recipe) {
                (Some((from, limit)), _) => cut_off(row, from, limit),
                (None, None) => Made::NOTHING.push_to(row),
                (None, Some((condition, recipe))) => {
                    match maker.make(recipe, output.is_rate, output.is_key) {
                        Ok(made) => made.push_to(row),
                        Err(why) => row.push_refused(why),
                    }
                    let is_prompted = |at: usize| !maker.untranslated(self.map.conditions[at].heading).is_empty();
                    if matches!(recipe, Recipe::Constant { .. }) && !condition.is_some_and(is_prompted) {
                        unprompted.push(index);
                    }
                }
            }
            let doubts = maker.doubts.drain(..);
            notes
                .doubts
                .extend(doubts.map(|(heading, doubt)| (self.place(own.number, heading), doubt.about(&output.name))));
            // Nothing paid changes nothing.
            let is_nothing = |text: &str| text.starts_with('0') && !text.contains(|c: char| matches!(c, '1'..='9'));
            if output.is_paid && is_nothing(row.cell(index).text) {
                row.set(index, Cell::default());
            }
        }
        self.sets.drop_lone(&unprompted, row);
        // A cell without a heading is kept after the mapped ones, so that it gets the usual error.
        let stray = own.filled().find(|index| self.has_heading.get(*index) != Some(&true));
        if let Some(index) = stray.or((self.has_heading.len()..own.width()).next()) {
            row.set(row.width() + index, own.cell(index));
        }
    }

    /// What `recipe` makes of `own`, as a row of one cell. `None` if a cell that it needs is empty.
    pub fn single(&self, own: &Row, recipe: &Recipe) -> Option<Row> {
        let mut maker = self.maker(own);
        let mut row = Row::default();
        if recipe.headings().iter().any(|heading| maker.untranslated(*heading).is_empty()) {
            return None;
        }
        match maker.make(recipe, false, false) {
            Ok(made) => made.push_to(&mut row),
            Err(why) => row.push_refused(why),
        }
        row.is_filled(0).then_some(row)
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
