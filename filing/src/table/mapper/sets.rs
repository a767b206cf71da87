//! Expanding a row that has several sets of columns, such as two debtors, into one row for each combination.

use std::collections::BTreeSet;

use kfm_codec::table::FieldId;
use kfm_runtime::Position;

use crate::messages;
use crate::rule_ids::TABLE_DOUBT;
use crate::table::columns::Columns;
use crate::table::map::{Output, Sets};
use crate::table::row::{Cell, Row};
use crate::table::spelling::Doubt;

/// One of the rows that a row stands for, and the sets that it has.
pub struct Variant {
    pub row: Row,
    pub sets: Sets,
}

pub struct SetRows {
    /// The elements that the map has several sets for, and their names.
    elements: Vec<(FieldId, String)>,
    /// For each output: the elements around it that can repeat, outermost first, and its set of each.
    items: Vec<Sets>,
    /// For each output: its column.
    columns: Vec<usize>,
    /// For each output: whether its own field can repeat.
    is_listed: Vec<bool>,
}

impl SetRows {
    pub fn new(outputs: &[Output], columns: &Columns<'_>) -> Self {
        let elements: BTreeSet<FieldId> = outputs.iter().flat_map(|output| &output.sets).map(|(id, _)| *id).collect();
        let item = |output: &Output| -> Sets {
            let number = |id: FieldId| output.sets.iter().find(|(own, _)| *own == id).map_or(1, |(_, number)| *number);
            columns.repeated_around(output.columns[0]).into_iter().map(|id| (id, number(id))).collect()
        };
        Self {
            elements: elements.into_iter().map(|id| (id, columns.tables.field(id).name.into())).collect(),
            is_listed: outputs
                .iter()
                .map(|output| !item(output).is_empty() && columns.field(output.columns[0]).repeats)
                .collect(),
            items: outputs.iter().map(item).collect(),
            columns: outputs.iter().map(|output| output.columns[0]).collect(),
        }
    }

    pub fn has_any(&self) -> bool {
        !self.elements.is_empty()
    }

    fn set_of(&self, output: usize, element: FieldId) -> Option<u32> {
        self.items.get(output)?.iter().find(|(own, _)| *own == element).map(|(_, number)| *number)
    }

    /// Empties each of the `constants` that would be all there is of a party or a debt.
    pub fn drop_lone(&self, constants: &[usize], row: &mut Row) {
        for &constant in constants {
            // One of a list of plain values, such as dates, is part of the item around it.
            let item = &self.items[constant][..self.items[constant].len() - usize::from(self.is_listed[constant])];
            let is_in_item = |other: usize| !constants.contains(&other) && self.items[other].starts_with(item);
            if !item.is_empty() && !row.filled().any(is_in_item) {
                row.set(constant, Cell::default());
            }
        }
    }

    /// The sets of `element` that `row` has something of. Two that are the same are a doubt.
    fn filled_sets(
        &self,
        row: &Row,
        (element, name): &(FieldId, String),
        doubts: &mut Vec<(Position, Doubt)>,
    ) -> Vec<u32> {
        let numbers: BTreeSet<u32> = row.filled().filter_map(|index| self.set_of(index, *element)).collect();
        let cells = |number: u32| row.filled().filter(move |index| self.set_of(*index, *element) == Some(number));
        let values = |number: u32| -> BTreeSet<(usize, &str)> {
            cells(number).map(|index| (self.columns[index], row.cell(index).text.trim())).collect()
        };
        for &number in &numbers {
            if let Some(duplicate) = numbers.range(..number).find(|earlier| values(**earlier) == values(number)) {
                let at = Position::new(row.number.into(), cells(number).next().map_or(0, |index| index as u64 + 1));
                doubts.push((
                    at,
                    Doubt::warning(TABLE_DOUBT, messages::table_rows::duplicate_set(name, number, *duplicate)),
                ));
            }
        }
        numbers.into_iter().collect()
    }

    /// A row for each way to take one set of each element, so that every party stands with every debt.
    pub fn variants(&self, row: &Row, doubts: &mut Vec<(Position, Doubt)>) -> Vec<Variant> {
        let mut choices = vec![Sets::new()];
        for element in &self.elements {
            let numbers = self.filled_sets(row, element, doubts);
            if !numbers.is_empty() {
                let with_each = |sets: &Sets| {
                    Vec::from_iter(numbers.iter().map(|number| [&sets[..], &[(element.0, *number)]].concat()))
                };
                choices = choices.iter().flat_map(with_each).collect();
            }
        }
        let variant = |sets: Sets| {
            let is_chosen =
                |index: usize| sets.iter().all(|(id, number)| self.set_of(index, *id).is_none_or(|own| own == *number));
            Variant { row: row.only(is_chosen), sets }
        };
        choices.into_iter().map(variant).collect()
    }
}
