//! The lines of a proposed map, for one set of columns.

use std::collections::BTreeSet;

use kfm_runtime::Value;
use kfm_runtime::manifest::{Hint, Role};

use super::choose::{Reading, Sample};
use super::sets::Set;
use super::toml_text::{key, string};
use crate::messages;
use crate::table::columns::{Column, Need};
use crate::table::defaults::Defaults;
use crate::table::headings::Target;
use crate::table::map::PaymentDetail;

pub struct Lines<'a, 'g> {
    pub table: &'a Sample<'a, 'g>,
    set: u32,
    pub readings: &'a [Reading<'g>],
    /// The columns of the format that have a line, commented out or not.
    pub given: Vec<usize>,
    /// The cells that some line uses.
    pub used: BTreeSet<usize>,
    pub fields: Vec<String>,
    pub paid: Vec<String>,
    /// The tables that come last in the map.
    pub blocks: String,
}

impl<'a, 'g> Lines<'a, 'g> {
    pub fn of(table: &'a Sample<'a, 'g>, set: &'a Set<'g>) -> Self {
        let mut lines = Self {
            table,
            set: set.number,
            readings: &set.readings,
            given: Vec::new(),
            used: BTreeSet::new(),
            fields: Vec::new(),
            paid: Vec::new(),
            blocks: String::new(),
        };
        lines.add_headings();
        lines.add_templates();
        lines.add_countries();
        lines
    }

    pub fn line(&self, column: usize, value: &str) -> String {
        let sets = Vec::from_iter(self.table.columns.item_around(column).map(|item| (item, self.set)));
        format!("{} = {}", key(&self.table.columns.header_in_sets(column, &sets)), string(value))
    }

    pub fn line_of_cell(&self, column: usize, cell: usize) -> String {
        self.line(column, &format!("{{{}}}", self.table.names[cell]))
    }

    /// The field that the cell `index` surely is.
    pub fn sure_field(&self, index: usize) -> Option<usize> {
        if let Reading::Sure(Target::Field(column)) = self.readings[index] { Some(column) } else { None }
    }

    /// The cell that surely is `target`.
    pub fn cell_with(&self, target: Target<'_>) -> Option<usize> {
        self.readings.iter().position(|reading| matches!(reading, Reading::Sure(own) if *own == target))
    }

    /// The part or the field `name`.
    fn target<'n>(&self, name: &'n str) -> [Option<Target<'n>>; 2] {
        let field = if let [column] = self.table.columns.named(name)[..] { Some(Target::Field(column)) } else { None };
        [Some(Target::Part(name)), field]
    }

    /// The cell that is surely the part or the field `name`.
    fn cell_of(&self, name: &str) -> Option<usize> {
        self.target(name).into_iter().flatten().filter_map(|target| self.cell_with(target)).min()
    }

    /// As [`Self::cell_of`], or else the one that may be it.
    fn likely_cell_of(&self, name: &str) -> Option<usize> {
        let targets = self.target(name);
        let may_be = |reading: &Reading<'_>| matches!(reading.targets(), [only] if targets.contains(&Some(*only)));
        self.cell_of(name).or_else(|| self.readings.iter().position(may_be))
    }

    fn add_headings(&mut self) {
        for (index, reading) in self.readings.iter().enumerate() {
            let mark = if matches!(reading, Reading::Sure(_)) { "" } else { "# " };
            for target in reading.targets() {
                let (Target::Field(column) | Target::Paid(column)) = *target else { continue };
                let line = format!("{mark}{}", self.line_of_cell(column, index));
                if *target == Target::Paid(column) {
                    self.paid.push(line)
                } else {
                    self.fields.push(line)
                }
                self.given.push(column);
                self.used.extend(mark.is_empty().then_some(index));
            }
        }
    }

    /// `template` with the table's own headings, and the cells that it uses.
    pub fn in_own_words(
        &self,
        template: &str,
        cell_of: &dyn Fn(&str) -> Option<usize>,
    ) -> Option<(String, Vec<usize>)> {
        let mut parts = template.split('{');
        let mut cells = Vec::new();
        let mut text = parts.next()?.to_owned();
        for part in parts {
            let (name, rest) = part.split_once('}')?;
            cells.push(cell_of(name)?);
            text += &format!("{{{}}}{rest}", self.table.names[*cells.last()?]);
        }
        Some((text, cells))
    }

    fn add_templates(&mut self) {
        for (field, templates) in self.table.columns.hints(Hint::Templates) {
            let [column] = self.table.columns.named(field)[..] else { continue };
            let made = |template: &&str| {
                let is_guess = template.starts_with('?');
                // One that is made from the field's own column is an alternative to that.
                let is_wanted = self.cell_of(field).is_none() || template.contains(&format!("{{{field}}}"));
                let cell_of = |name: &str| if is_guess { self.likely_cell_of(name) } else { self.cell_of(name) };
                self.in_own_words(template, &cell_of).filter(|(_, cells)| is_wanted && !cells.is_empty())
            };
            let Some((text, cells)) = templates.iter().find_map(made) else { continue };
            let line = match text.strip_prefix('?') {
                Some(text) => format!("# {}", self.line(column, text)),
                None => {
                    self.used.extend(cells);
                    self.line(column, &text)
                }
            };
            self.fields.push(line);
            self.given.push(column);
        }
    }

    /// A line to fill in for each field that must be there, given those that are.
    pub fn add_needed(&mut self, defaults: Option<&Defaults>) {
        let columns = self.table.columns;
        let template = self.table.columns.template();
        let has_default = |column: &Column, depth: usize| {
            defaults.is_some_and(|defaults| {
                let top = if column.kind.is_some() { &defaults.handling } else { &defaults.outline };
                column.steps[..depth]
                    .iter()
                    .try_fold(top, |value: &Value, step| value.items().first().unwrap_or(value).get(&step.key))
                    .is_some()
            })
        };
        let mut lines = Vec::new();
        for (index, column) in columns.all.iter().enumerate() {
            let depth = column.steps.iter().rposition(|step| step.need != Need::Mandatory).map_or(0, |at| at + 1);
            let mut given = self.given.iter().map(|other| &columns.all[*other]);
            let usual = columns
                .hints(Hint::Templates)
                .find(|(key, _)| columns.named(key) == [index])
                .and_then(|(_, all)| all.iter().find(|one| !one.contains('{')));
            let is_demanded = usual == Some(&"");
            let is_begun = depth == 0
                || given.any(|other| other.kind == column.kind && other.steps.starts_with(&column.steps[..depth]));
            let name = columns.header(index);
            let field = columns.field(index);
            let is_given = columns.named(&name).iter().any(|same| self.given.contains(same));
            if !(is_demanded || (is_begun && depth < column.steps.len()))
                || is_given
                || has_default(column, column.steps.len())
                || !template.contains(&name)
                || field.fillable
            {
                continue;
            }
            let listed = columns.tables.simple(field.ty).map_or(&[][..], |simple| simple.listed);
            let is_boolean = columns.tables.builtin(field.ty) == Some(kfm_wire::lexical::Builtin::Boolean);
            let value = usual.map_or(if is_boolean { "false" } else { "" }, |usual| usual.trim_start_matches('?'));
            let choices = if listed.is_empty() {
                String::new()
            } else {
                format!("  {}", self.table.comment(&messages::proposal::choices(listed)))
            };
            lines.push(format!("# {}{choices}", self.line(index, value)));
            self.given.push(index);
        }
        if !lines.is_empty() {
            self.fields.push(format!("\n{}", self.table.comment(&messages::proposal::missing_fields())));
            self.fields.extend(lines);
        }
    }

    pub fn same(&mut self) -> Vec<String> {
        let columns = self.table.columns;
        let mut lines = Vec::new();
        for (element, parts) in columns.hints(Hint::Same) {
            let is_in =
                |column: &usize| columns.all[*column].fields.iter().any(|id| columns.tables.field(*id).name == element);
            let Some(cells) = parts
                .iter()
                .map(|part| self.cell_of(part))
                .collect::<Option<Vec<usize>>>()
                .filter(|_| self.given.iter().any(is_in))
            else {
                continue;
            };
            let names: Vec<String> = cells.iter().map(|index| string(&self.table.names[*index])).collect();
            let line = format!("{} = [{}]", key(element), names.join(", "));
            // With a row for each invoice, an amount may be that of the invoice and not of the whole debt.
            let has_own_list = |column: &usize| {
                let inner = columns.all[*column].fields.iter().map(|id| columns.tables.field(*id));
                inner.skip_while(|field| field.name != element).skip(1).any(|field| field.repeats)
            };
            if !names.is_empty()
                && columns.manifest.roles.contains(&(Role::Debt, element))
                && self.given.iter().any(has_own_list)
            {
                lines.push(format!("# {line}  {}", self.table.comment(&messages::proposal::only_if_whole(element))));
                continue;
            }
            if names.is_empty() {
                lines.push(format!("{line}  {}", self.table.comment(&messages::proposal::one_in_each_case())));
            } else {
                lines.push(line);
            }
            self.used.extend(cells);
        }
        lines
    }

    /// `[payment]` needs `[paid]`, so it is in doubt as long as all of that is.
    pub fn payment(&mut self) -> Vec<String> {
        let is_sure = self.paid.iter().any(|line| !line.starts_with('#'));
        let mut lines = Vec::new();
        for detail in PaymentDetail::ALL.iter().filter(|_| !self.paid.is_empty()) {
            let Some(index) = self.cell_of(&format!("payment {}", detail.word())) else { continue };
            let column = string(&format!("{{{}}}", self.table.names[index]));
            lines.push(format!("{}{} = {column}", if is_sure { "" } else { "# " }, detail.word()));
            self.used.extend(is_sure.then_some(index));
        }
        lines
    }

    pub fn run_on(&self) -> Vec<String> {
        let columns = self.table.columns;
        let is_given = |name: &str| columns.named(name).iter().any(|column| self.given.contains(column));
        let is_made = |name: &str| self.fields.iter().any(|line| line.starts_with(&format!("{} = ", key(name))));
        let pairs = columns.hints(Hint::RunOn).filter_map(|(from, into)| Some((from, *into.first()?)));
        pairs
            .filter(|(from, into)| is_made(from) && !is_given(into))
            .map(|(from, into)| format!("{} = {}", key(from), string(into)))
            .collect()
    }
}
