//! Reading the lines of a column map that say how a field is made.

use kfm_codec::table::FieldId;
use kfm_diagnostics::Message;
use kfm_diagnostics::wording::folded;
use kfm_runtime::manifest::Role;
use kfm_runtime::{Decimal, Position};
use kfm_wire::lexical::Builtin;
use toml::{Spanned, Value};

use super::parser::{Parser, Taken};
use super::{Output, Recipe, Sets};
use crate::cases::CaseFields;
use crate::messages;
use crate::table::defaults::Stated;
use crate::table::header;
use crate::table::row::{Cell, Kind};

/// The most sets of columns for one element.
const MOST_SETS: u32 = 99;

/// Where a line stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Fields,
    Paid,
    /// Under the condition with this index.
    When(usize),
}

/// `Svarande#2` as the name and the number.
fn numbered(part: &str) -> (&str, Option<u32>) {
    let split = part.rsplit_once('#').and_then(|(name, number)| Some((name, Some(number.trim().parse().ok()?))));
    split.unwrap_or((part, None))
}

impl Parser<'_, '_> {
    /// The columns that `name` means, and which set of each element it is in.
    fn field(&self, name: &str) -> Result<(Vec<usize>, Sets), Message> {
        if let Ok(found) = header::meaning(name, self.columns) {
            return Ok((found, Sets::new()));
        }
        let parts: Vec<(&str, Option<u32>)> = name.split('/').map(numbered).collect();
        let plain = parts.iter().map(|(part, _)| *part).collect::<Vec<_>>().join("/");
        let found = header::meaning(&plain, self.columns).map_err(|why| match self.columns.named(&plain)[..] {
            [] => messages::column_map::unknown_field(
                self.columns.manifest.id,
                name,
                header::likely_header(&plain, self.columns),
            ),
            _ => why,
        })?;
        let mut sets = Sets::new();
        for (part, number) in parts.iter().filter_map(|(part, number)| Some((part, (*number)?))) {
            let element = self.repeated(found[0], part)?;
            if !(1..=MOST_SETS).contains(&number) {
                return Err(messages::column_map::no_such_set(Decimal::from(number), MOST_SETS));
            }
            sets.extend((number > 1).then_some((element, number)));
        }
        Ok((found, sets))
    }

    /// The element called `name` around `column`, if a handling can have several of it.
    fn repeated(&self, column: usize, name: &str) -> Result<FieldId, Message> {
        let name_of = |id: &FieldId| self.columns.tables.field(*id).name;
        let around = self.columns.repeated_around(column);
        around
            .iter()
            .copied()
            .find(|id| folded(name_of(id)) == folded(name))
            .ok_or_else(|| messages::column_map::set_of_single_element(name, around.iter().map(name_of)))
    }

    /// Notes that a line gives the field `name`, unless another can give it for the same row.
    fn take(&mut self, name: &str, taken: Taken) -> Result<(), Message> {
        let clashes = |other: &&Taken| {
            let can_both_hold = match (taken.condition, other.condition) {
                (Some(own), Some(other)) => self.conditions[own].overlaps(&self.conditions[other]),
                // A default gives way to a condition.
                (Some(_), None) => !other.is_default,
                (None, _) => true,
            };
            can_both_hold && other.sets == taken.sets && other.columns.iter().any(|own| taken.columns.contains(own))
        };
        if let Some(earlier) = self.taken.iter().find(clashes) {
            return Err(messages::column_map::field_given_twice(name, earlier.line, taken.condition.is_some()));
        }
        self.taken.push(taken);
        Ok(())
    }

    fn check_paid(&self, name: &str, column: usize, recipe: &Recipe) -> Result<(), Message> {
        let fields = CaseFields::of(self.columns.manifest);
        if !fields.is_reduction() || !fields.is_amount(self.columns.field(column).name) {
            return Err(messages::column_map::paid_not_an_amount(name));
        }
        if matches!(recipe, Recipe::Column(_) | Recipe::Sum(_)) {
            return Ok(());
        }
        Err(messages::column_map::paid_not_a_column())
    }

    pub fn output(
        &mut self,
        name: &str,
        value: &Spanned<Value>,
        section: Section,
        at: Position,
    ) -> Result<(), Message> {
        let (columns, sets) = self.field(name)?;
        let mut recipe = self.recipe(value, at.line)?;
        let manifest = self.columns.manifest;
        let id = self.columns.all[columns[0]].field();
        let field = self.columns.tables.field(id);
        if self.columns.tables.builtin(field.ty).is_some_and(|builtin| builtin.primitive() == Builtin::Decimal) {
            recipe = recipe.for_number();
        }
        if section == Section::Paid {
            self.check_paid(name, columns[0], &recipe)?;
        }
        let condition = if let Section::When(condition) = section { Some(condition) } else { None };
        let is_default = matches!(recipe, Recipe::Constant { .. }) && condition.is_none() && sets.is_empty();
        self.take(name, Taken { columns: columns.clone(), sets: sets.clone(), condition, is_default, line: at.line })?;
        match &recipe {
            Recipe::Constant { text, is_number } if is_default => {
                let kind = if *is_number { Kind::Number } else { Kind::Text };
                self.constants.push(Stated::new(0, name, Cell { kind, ..Cell::text(text) }, at));
            }
            _ if let Some(same) = self.outputs.iter_mut().find(|own| own.columns == columns && own.sets == sets) => {
                same.recipes.push((condition, recipe));
            }
            _ => self.outputs.push(Output {
                name: field.name.into(),
                columns,
                sets,
                recipes: vec![(condition, recipe)],
                is_paid: section == Section::Paid,
                is_rate: manifest.has_role(id, Role::Rate),
                is_key: manifest.reference == Some(field.name) || manifest.key.contains(&field.name),
                overflow_of: None,
            }),
        }
        Ok(())
    }

    /// Lets the field `from` overflow into the field `into`, in each set of columns that has it.
    pub fn run_on(&mut self, from: &str, into: &str, line: u32) -> Result<(), Message> {
        let named = self.columns.named(from);
        let made: Vec<usize> = (0..self.outputs.len()).filter(|index| self.outputs[*index].columns == named).collect();
        if made.is_empty() {
            return Err(messages::column_map::run_on_without_column(from));
        }
        let ty = self.columns.field(named[0]).ty;
        let Some(limit) = (1..=1_000)
            .position(|length| self.columns.types.check(ty, &"x".repeat(length)).is_err())
            .filter(|limit| *limit > 0)
        else {
            return Err(messages::column_map::run_on_without_limit(from));
        };
        let (columns, _) = self.field(into)?;
        for index in made {
            let sets = self.outputs[index].sets.clone();
            self.take(into, Taken { columns: columns.clone(), sets, condition: None, is_default: false, line })?;
            self.outputs.push(Output {
                name: self.columns.field(columns[0]).name.into(),
                columns: columns.clone(),
                overflow_of: Some((index, limit)),
                ..self.outputs[index].clone()
            });
        }
        Ok(())
    }
}
