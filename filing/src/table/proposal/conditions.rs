//! Proposing what depends on the values of a column: countries, codes and zeros.

use std::collections::BTreeSet;

use kfm_codec::table::Blank;
use kfm_runtime::manifest::{Hint, Role};

use super::choose::Reading;
use super::lines::Lines;
use super::toml_text::{in_doubt, key, list, string};
use crate::messages;
use crate::table::headings::Target;
use crate::table::spelling;

/// More different values than this are no codes to translate.
const MOST_CODES: usize = 20;

impl Lines<'_, '_> {
    /// The field `name` that is nearest to `column`, in the same party.
    fn beside(&self, column: usize, name: &str) -> Option<usize> {
        let all = &self.table.columns.all;
        let shared =
            |other: &usize| all[*other].fields.iter().zip(&all[column].fields).take_while(|(a, b)| a == b).count();
        let named = self.table.columns.named(&format!("{}/{name}", self.party_name(column)?));
        named.into_iter().rev().max_by_key(shared)
    }

    fn party_name(&self, column: usize) -> Option<&str> {
        let columns = self.table.columns;
        let party = columns.all[column].fields.iter().rfind(|id| columns.manifest.has_role(**id, Role::Party));
        Some(columns.tables.field(*party?).name)
    }

    /// Puts the address of a party under a condition, if the cell `index` is its country.
    fn add_country(&mut self, index: usize, country: usize, at_home: &[&str]) {
        let columns = self.table.columns;
        let heading = &self.table.names[index];
        let mut abroad = Vec::new();
        let mut replaced = Vec::new();
        for (field, templates) in columns.hints(Hint::Abroad) {
            let sure_cell = |name: &str| self.cell_with(Target::Field(self.beside(country, name)?));
            let made = templates.iter().filter_map(|template| self.in_own_words(template, &sure_cell)).next();
            if let Some(((text, cells), column)) =
                made.filter(|(_, cells)| !cells.is_empty()).zip(self.beside(country, field))
            {
                abroad.push(self.line(column, &text));
                replaced.extend(cells.iter().filter_map(|cell| self.sure_field(*cell)));
            }
        }
        abroad.push(self.line(country, &format!("{{{heading}}}")));
        // The whole of the Swedish address goes, and not only what the foreign one is made from.
        let parent = |column: usize| columns.all[column].fields.split_last().map(|(_, around)| around);
        let is_replaced = |column: usize| replaced.iter().any(|other| parent(*other) == parent(column));
        let of_home = (0..self.readings.len()).filter_map(|cell| Some((cell, self.sure_field(cell)?)));
        let of_home = of_home.filter(|(_, column)| is_replaced(*column));
        let home: Vec<String> = of_home.map(|(cell, column)| self.line_of_cell(column, cell)).collect();
        let guesses: Vec<String> = self.readings[index]
            .targets()
            .iter()
            .filter_map(|target| match target {
                Target::Field(column) => Some(self.line_of_cell(*column, index)),
                _ => None,
            })
            .collect();
        self.fields.retain(|line| !home.contains(line) && !guesses.iter().any(|guess| line.ends_with(guess)));
        let values = list([""].into_iter().chain(at_home.iter().copied()));
        let start = format!("[[when.{}]]", key(heading));
        self.blocks += &format!("\n{start}\nis = {values}\n");
        self.blocks.extend(home.iter().map(|line| format!("{line}\n")));
        self.blocks += &in_doubt(&[vec![start, format!("is_not = {values}")], abroad].concat());
        self.used.insert(index);
    }

    pub fn add_countries(&mut self) {
        let columns = self.table.columns;
        for (field, at_home) in columns.hints(Hint::Abroad).filter(|(_, words)| !words.concat().contains('{')) {
            for index in 0..self.readings.len() {
                let Some(Target::Field(column)) = self.readings[index].targets().first().copied() else { continue };
                // Where the heading names no party, it is taken for that of the address just before it.
                let party_before = index.checked_sub(1).and_then(|before| self.party_name(self.sure_field(before)?));
                let is_placed = self.readings[index].targets().len() == 1 || party_before == self.party_name(column);
                if columns.field(column).name == field && is_placed {
                    self.add_country(index, column, at_home);
                }
            }
        }
    }

    /// The fields that a code for `column` may stand for too, if the table has a column for none of them.
    fn set_by_code(&self, column: usize) -> Vec<usize> {
        let columns = self.table.columns;
        let hint = columns.hints(Hint::Codes).find(|(field, _)| columns.named(field) == [column]);
        let others: Vec<usize> =
            hint.iter().flat_map(|(_, others)| *others).flat_map(|name| columns.named(name)).collect();
        if others.iter().any(|other| self.cell_with(Target::Field(*other)).is_some()) { Vec::new() } else { others }
    }

    /// Something to fill in for each column whose codes are not the format's.
    pub fn add_codes(&mut self) {
        let table = self.table;
        for index in 0..self.readings.len() {
            let Some(column) = self.sure_field(index) else { continue };
            let listed =
                table.columns.tables.simple(table.columns.field(column).ty).map_or(&[][..], |simple| simple.listed);
            let codes: BTreeSet<&str> = table.cells(index).map(|cell| cell.text.trim()).collect();
            if listed.is_empty() || codes.len() > MOST_CODES || table.cells(index).all(|cell| table.fits(cell, column))
            {
                continue;
            }
            let heading = &table.names[index];
            let others = self.set_by_code(column);
            if others.is_empty() {
                let start = format!(
                    "[values.{}]  {}",
                    string(heading),
                    table.comment(&messages::proposal::translate_codes(listed))
                );
                let each = codes.iter().map(|code| format!("{} = \"\"", string(code)));
                self.blocks += &in_doubt(&Vec::from_iter([start].into_iter().chain(each)));
                continue;
            }
            let line = self.line_of_cell(column, index);
            self.fields.retain(|own| *own != line);
            self.used.remove(&index);
            self.given.extend(&others);
            let name = table.columns.field(column).name;
            self.blocks += &format!("\n{}\n", table.comment(&messages::proposal::codes_set_fields(name, listed)));
            for code in codes {
                let mut lines = vec![format!("[[when.{}]]", key(heading)), format!("is = {}", list([code]))];
                lines.extend([column].iter().chain(&others).map(|field| self.line(*field, "")));
                self.blocks += &in_doubt(&lines);
            }
        }
    }

    /// The cells with zeros that may mean "not claimed", since a case can do without their amounts.
    pub fn cells_with_zeros(&self) -> impl Iterator<Item = usize> {
        let columns = self.table.columns;
        let may_be_left_out = |target: &Target<'_>| {
            let Target::Field(column) = *target else { return false };
            columns.manifest.has_role(columns.all[column].field(), Role::Amount)
                && columns.field(column).blank != Blank::Unchanged
        };
        let has_zero = |index: usize| {
            self.table.cells(index).any(|cell| spelling::amount(cell, false).is_ok_and(|(amount, _)| amount.is_zero()))
        };
        let each = self.readings.iter().map(Reading::targets).enumerate();
        each.filter(move |(index, targets)| targets.iter().any(may_be_left_out) && has_zero(*index))
            .map(|(index, _)| index)
    }
}
