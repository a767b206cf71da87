//! Findings in the words of a table: its rows and columns, and the lines of its map and its defaults.

use kfm_codec::table::{Blank, FieldId};
use kfm_diagnostics::{Absence, Argument, Message};
use kfm_runtime::manifest::Role;
use kfm_runtime::{Finding, Severity};
use kfm_wire::lexical::Builtin;

use super::Table;
use super::causes::Sharing;
use super::columns::{Column, Need};
use super::header::letters;
use super::map::{Output, Sets};
use crate::messages;

/// A longer list of values is left to the format's reference page.
const MOST_VALUES: usize = 8;

/// Each element of a finding's path, and which one it is of its name.
fn steps(path: &str) -> impl DoubleEndedIterator<Item = (&str, u32)> {
    path.split('/').filter(|step| !step.is_empty()).map(|step| {
        let (name, number) = step.split_once('[').unwrap_or((step, ""));
        (name, number.trim_end_matches(']').parse().unwrap_or(1))
    })
}

/// Adds `more` after the advice that `finding` has.
fn append_help(finding: &mut Finding, more: Message) {
    let help = match finding.typed.help_argument(finding.style) {
        Argument::Absent => more,
        own => messages::table::help_both(own, more),
    };
    finding.edit_message(|message| message.with_help(help));
}

/// What a table has for the field or element at a path.
#[derive(Default)]
struct Subject {
    /// The set of columns that it is in, for each element that the map has several for.
    sets: Sets,
    /// Its first cell under kfm's headings.
    cell: Option<usize>,
    /// The columns that it cannot do without, and that the table lacks.
    lacking: Vec<usize>,
}

impl Table<'_> {
    fn outputs(&self) -> &[Output] {
        self.rows.mapper.as_ref().map_or(&[], |mapper| &mapper.map.outputs)
    }

    fn has_sets_of(&self, name: &str) -> bool {
        let mut sets = self.outputs().iter().flat_map(|output| &output.sets);
        sets.any(|(element, _)| self.columns.tables.field(*element).name == name)
    }

    /// The elements down to the end of `path`, if a table can have a column for that or in it.
    fn route(&self, path: &str) -> Option<&[FieldId]> {
        let names: Vec<&str> = steps(path).map(|(name, _)| name).collect();
        let is_it = |route: &&[FieldId]| {
            let own = route.iter().rev().map(|id| self.columns.tables.field(*id).name);
            own.eq(names.iter().rev().copied().take(route.len()))
        };
        let routes = self.columns.all.iter().flat_map(|one| (1..=one.fields.len()).map(|depth| &one.fields[..depth]));
        routes.filter(is_it).max_by_key(|route| route.len())
    }

    /// As [`Self::route`], but on to the field that a rule asks for.
    fn route_to_subject(&self, finding: &Finding) -> Option<&[FieldId]> {
        let route = self.route(&finding.path)?;
        let Some(Absence::ByRule(sought)) = finding.absence else { return Some(route) };
        let mut inside = self.columns.all.iter().filter(|column| column.fields.starts_with(route));
        inside.find_map(|column| Some(&column.fields[..=column.fields.iter().position(|id| *id == sought)?]))
    }

    /// Whether `element` cannot do without `column`. Of a choice, the first branch is taken.
    fn is_needed(&self, column: &Column, element: FieldId) -> bool {
        let is_first_branch = |depth: usize| {
            let siblings = self.columns.all.iter().filter(|other| other.steps.starts_with(&column.steps[..depth]));
            let mut steps = siblings.filter_map(|other| other.steps.get(depth));
            steps.find(|step| step.need == Need::Branch) == Some(&column.steps[depth])
        };
        let Some((above, _)) = column.split_at(element) else { return false };
        (above.len()..column.steps.len())
            .all(|depth| column.steps[depth].need == Need::Mandatory || is_first_branch(depth))
    }

    fn cell_for(&self, column: usize, sets: &Sets) -> Option<usize> {
        let is_in_sets = |index: usize| {
            let own = self.outputs().get(index).map_or(&[][..], |output| &output.sets);
            let number_of = |element| own.iter().find(|(id, _)| *id == element).map_or(1, |(_, number)| *number);
            sets.iter().all(|(element, number)| number_of(*element) == *number)
        };
        (0..self.header.columns.len()).find(|index| self.header.columns[*index].contains(&column) && is_in_sets(*index))
    }

    fn subject(&self, finding: &Finding) -> Subject {
        let Some(route @ [around @ .., element]) = self.route_to_subject(finding) else { return Subject::default() };
        let all = &self.columns.all;
        let tables = self.columns.tables;
        let numbered = steps(&finding.path).filter(|(name, _)| self.has_sets_of(name));
        let id_of = |name: &str| route.iter().copied().find(|id| tables.field(*id).name == name);
        let sets: Sets = numbered.filter_map(|(name, number)| Some((id_of(name)?, number))).collect();
        // Of a choice, the branch that the table has columns for is the one that is meant.
        let parent = around.last().and_then(|id| tables.complex(tables.field(*id).ty));
        let branch_of = |column: &Column| column.fields.strip_prefix(around)?.first().copied();
        let in_table = |branch: FieldId| {
            let inside = (0..all.len()).filter(|column| branch_of(&all[*column]) == Some(branch));
            inside.filter_map(|column| self.cell_for(column, &sets)).min()
        };
        let rivals =
            all.iter().filter_map(branch_of).filter(|id| parent.is_some_and(|parent| parent.excludes(*id, *element)));
        let branch = [*element].into_iter().chain(rivals).find(|id| in_table(*id).is_some()).unwrap_or(*element);
        let inside = || (0..all.len()).filter(|column| branch_of(&all[*column]) == Some(branch));
        let cell = in_table(branch);
        let mut needed: Vec<usize> = inside().filter(|column| self.is_needed(&all[*column], branch)).collect();
        needed.extend(inside().next().filter(|_| needed.is_empty() && cell.is_none()));
        needed.retain(|column| self.cell_for(*column, &sets).is_none());
        Subject { sets, cell, lacking: needed }
    }

    /// Advice that lists the values of `column`, if they are few.
    fn values_of(&self, column: usize) -> Option<Message> {
        let tables = self.columns.tables;
        let field = self.columns.field(column);
        let simple = tables.simple(field.ty)?;
        let values = match simple.listed {
            _ if tables.builtin(field.ty) == Some(Builtin::Boolean) => vec!["true", "false"],
            listed if (2..=MOST_VALUES).contains(&listed.len()) => {
                listed.iter().map(|value| simple.public_value(value)).collect()
            }
            _ => return None,
        };
        Some(messages::table::help_choices(field.name, values))
    }

    /// A field beside `column`, if the map gives all of those only under conditions.
    fn conditional_sibling(&self, column: usize, sets: &Sets) -> Option<String> {
        let around = |column: usize| self.columns.all[column].fields.split_last().map(|(_, around)| around);
        let siblings = (0..self.columns.all.len()).filter(|other| around(*other) == around(column));
        let outputs: Vec<&Output> =
            siblings.filter_map(|other| self.outputs().get(self.cell_for(other, sets)?)).collect();
        let is_conditional = |output: &&Output| output.recipes.iter().all(|(when, _)| when.is_some());
        let first = outputs.first().filter(|_| outputs.iter().all(is_conditional))?;
        Some(self.columns.header_in_sets(first.columns[0], &first.sets))
    }

    /// Whether `column` can have a default. A reference, a debtor's name or id, and an amount belong to one case.
    fn suits_defaults(&self, column: usize) -> bool {
        let manifest = self.columns.manifest;
        let own = &self.columns.all[column];
        let field = self.columns.field(column);
        let is_in = |role: Role| own.owners.iter().any(|(_, owner)| *owner == role);
        let has = |role: Role| manifest.has_role(own.field(), role);
        let names_debtor = is_in(Role::Debtor) && (has(Role::Name) || has(Role::Id));
        let is_of_one_case = manifest.reference == Some(field.name) || names_debtor || has(Role::Amount);
        field.blank != Blank::Unchanged && !is_of_one_case
    }

    /// What to add to the table, the map or the defaults.
    fn advice_to_add(&self, Subject { sets, lacking, .. }: &Subject) -> Message {
        let names = || lacking.iter().map(|column| self.columns.header_in_sets(*column, sets));
        let may_be_defaults = lacking.iter().all(|column| self.suits_defaults(*column));
        let line_of_defaults = |column: &usize| format!("\"{}\": \"…\"", self.columns.header(*column));
        let defaults = lacking.iter().filter(|_| may_be_defaults).map(line_of_defaults);
        let choices = lacking.iter().filter_map(|column| self.values_of(*column));
        if self.rows.mapper.is_none() {
            return messages::table::help_add_columns(names(), defaults, choices);
        }
        let lines = names().map(messages::table::line_of_map);
        match lacking.first().and_then(|column| self.conditional_sibling(*column, sets)) {
            Some(sibling) => messages::table::help_add_to_conditions(lines, sibling),
            None => messages::table::help_add_to_map(lines, defaults, choices),
        }
    }

    fn advice_to_fill(&self, cell: usize) -> Message {
        let conditional =
            self.outputs().get(cell).filter(|output| output.recipes.iter().any(|(when, _)| when.is_some()));
        conditional.map_or_else(messages::table::help_fill_cell, |output| {
            messages::table::help_fill_cell_or_condition(self.columns.header_in_sets(output.columns[0], &output.sets))
        })
    }

    /// Makes `finding` name its row and its column, and say what the table lacks.
    pub fn reword(&self, finding: &mut Finding) {
        let stated = finding.column.and_then(|column| (column as usize).checked_sub(1));
        // An empty cell has no value to carry its place, so it is found by the path.
        let subject = if stated.is_none() { self.subject(finding) } else { Subject::default() };
        let is_field =
            || self.route(&finding.path).is_some_and(|route| self.columns.all.iter().any(|one| one.fields == route));
        let cell = stated.or(subject
            .cell
            .filter(|_| if finding.absence.is_some() { subject.lacking.is_empty() } else { is_field() }));
        match (finding.absence, cell) {
            (Some(Absence::Mandatory), Some(cell)) => {
                finding.edit_message(|message| message.with_help(self.advice_to_fill(cell)))
            }
            (Some(Absence::Mandatory), None) if !subject.lacking.is_empty() => {
                finding.edit_message(|message| message.with_help(self.advice_to_add(&subject)));
            }
            (Some(Absence::ByRule(_)), None) if !subject.lacking.is_empty() => {
                append_help(finding, self.advice_to_add(&subject));
            }
            _ => {}
        }
        let Some(row) = finding.line else {
            if finding.absence.is_some() && self.has_defaults && finding.path.contains('[') {
                append_help(finding, messages::table::help_remove_from_defaults());
            }
            return;
        };
        let index = cell.and_then(|index| self.header.sources(index).first().copied());
        finding.column = Some(index.map_or(1, |index| index as u32 + 1));
        let heading = index.and_then(|index| self.header.heading(index));
        finding.edit_message(|message| message.in_context(messages::table::in_row(row, index.map(letters), heading)));
    }

    /// The field that `finding` is about, whichever handling it is in.
    pub fn field_of(&self, finding: &Finding) -> String {
        let step = |(name, number): (&str, u32)| match self.has_sets_of(name) {
            true => format!("/{name}#{number}"),
            false => format!("/{name}"),
        };
        // Each kind of record has the field, and they share its column.
        let depth = if self.columns.tables.is_flat_layout() { 1 } else { usize::MAX };
        steps(&finding.path).rev().take(depth).map(step).collect()
    }

    /// When `finding` is reported together with others of its cause.
    pub fn sharing(&self, finding: &Finding) -> Sharing {
        match finding.severity {
            _ if finding.absence.is_some() && !self.subject(finding).lacking.is_empty() => Sharing::Always,
            Severity::Error => Sharing::InAll,
            _ => Sharing::IfIdentical,
        }
    }
}
