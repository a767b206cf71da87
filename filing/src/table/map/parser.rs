//! What a column map has said so far, and reading its lines about columns.

use kfm_codec::table::FieldId;
use kfm_diagnostics::Message;
use kfm_diagnostics::wording::folded;
use kfm_runtime::manifest::Role;
use toml::{Spanned, Value};

use super::written::{Table, WrittenTotal};
use super::{Condition, Heading, Output, PaymentDetail, Recipe, Sets, Total, compared, recipe};
use crate::messages;
use crate::table::columns::Columns;
use crate::table::defaults::Stated;

/// The keys of a `[[when]]` that are no fields.
pub const CONDITION_KEYS: [&str; 2] = ["is", "is_not"];

/// A field that a line has given.
pub struct Taken {
    pub columns: Vec<usize>,
    pub sets: Sets,
    pub condition: Option<usize>,
    pub is_default: bool,
    pub line: u32,
}

pub struct Parser<'a, 'g> {
    text: &'a str,
    pub columns: &'a Columns<'g>,
    pub used: Vec<Heading>,
    pub outputs: Vec<Output>,
    pub constants: Vec<Stated>,
    pub conditions: Vec<Condition>,
    pub taken: Vec<Taken>,
}

impl<'a, 'g> Parser<'a, 'g> {
    pub fn new(text: &'a str, columns: &'a Columns<'g>) -> Self {
        Self {
            text,
            columns,
            used: Vec::new(),
            outputs: Vec::new(),
            constants: Vec::new(),
            conditions: Vec::new(),
            taken: Vec::new(),
        }
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.used.iter().position(|used| compared(&used.name) == compared(name))
    }

    fn heading(&mut self, name: &str, line: u32) -> usize {
        self.find(name).unwrap_or_else(|| {
            self.used.push(Heading { name: name.into(), line, ..Heading::default() });
            self.used.len() - 1
        })
    }

    fn headings(&mut self, names: &[String], line: u32) -> Vec<usize> {
        names.iter().map(|name| self.heading(name.trim_matches(['{', '}']), line)).collect()
    }

    /// A heading that an earlier line has used.
    fn known(&mut self, name: &str) -> Result<&mut Heading, Message> {
        match self.find(name) {
            Some(index) => Ok(&mut self.used[index]),
            None => Err(messages::column_map::unused_column(name)),
        }
    }

    /// A value as it is written, so that a number stays exact.
    fn scalar(&self, value: &Spanned<Value>) -> Result<String, Message> {
        match value.get_ref() {
            Value::String(text) => Ok(text.clone()),
            Value::Array(_) | Value::Table(_) => Err(messages::column_map::value_not_text()),
            _ => Ok(self.text[value.span()].into()),
        }
    }

    pub fn recipe(&mut self, value: &Spanned<Value>, line: u32) -> Result<Recipe, Message> {
        let text = self.scalar(value)?;
        if value.get_ref().is_float() {
            return Ok(Recipe::Constant { text, is_number: true });
        }
        match recipe::pieces(&text, &mut |heading| self.heading(heading, line)).map(Recipe::of_text) {
            Some(Some(recipe)) => Ok(recipe),
            Some(None) => Err(messages::column_map::empty_value()),
            None => Err(messages::column_map::unmatched_brace()),
        }
    }

    /// Adds the condition of a `[[when]]`, and gives its index.
    pub fn condition(&mut self, heading: &str, block: &Table<Value>, line: u32) -> Result<usize, Message> {
        let ([Some(values), None] | [None, Some(values)]) = CONDITION_KEYS.map(|key| block.get(key)) else {
            return Err(messages::column_map::condition_without_values());
        };
        let listed = values.get_ref().as_array().map_or(std::slice::from_ref(values.get_ref()), Vec::as_slice);
        let values: Option<Vec<String>> = listed.iter().map(|value| value.as_str().map(compared)).collect();
        let Some(values) = values.filter(|values| !values.is_empty()) else {
            return Err(messages::column_map::condition_values_not_texts());
        };
        let heading = self.heading(heading, line);
        self.conditions.push(Condition { heading, values, is_negated: block.contains_key("is_not") });
        Ok(self.conditions.len() - 1)
    }

    pub fn total(&mut self, heading: &str, total: &WrittenTotal, line: u32) -> Result<Total, Message> {
        if total.is.is_empty() || total.sums.is_empty() {
            return Err(messages::column_map::incomplete_total());
        }
        Ok(Total {
            heading: self.heading(heading, line),
            labels: total.is.iter().map(|label| compared(label)).collect(),
            per: self.headings(&total.per, line),
            sums: self.headings(&total.sums, line),
        })
    }

    pub fn payment_detail(
        &mut self,
        name: &str,
        value: &Spanned<Value>,
        line: u32,
    ) -> Result<(PaymentDetail, Recipe), Message> {
        let Some(detail) = PaymentDetail::from_word(name) else {
            return Err(messages::column_map::unknown_payment_key(
                name,
                PaymentDetail::ALL.iter().map(|detail| detail.word()),
            ));
        };
        let recipe = self.recipe(value, line)?;
        if !self.outputs.iter().any(|output| output.is_paid) {
            Err(messages::column_map::payment_without_paid())
        } else if recipe.headings().is_empty() && detail != PaymentDetail::Currency {
            Err(messages::column_map::constant_payment_detail(detail.word()))
        } else {
            Ok((detail, recipe))
        }
    }

    pub fn same(&mut self, name: &str, headings: &[String], line: u32) -> Result<(FieldId, Vec<usize>), Message> {
        let mut lists = self.columns.lists();
        let tables = self.columns.tables;
        // The rows of a case may repeat a debt that it can have only one of.
        for id in self.columns.all.iter().flat_map(|column| &column.fields) {
            if self.columns.manifest.has_role(*id, Role::Debt) && !lists.contains(id) {
                lists.push(*id);
            }
        }
        let Some(element) = lists.iter().find(|id| folded(tables.field(**id).name) == folded(name)) else {
            return Err(messages::column_map::same_of_single_element(
                name,
                lists.iter().map(|id| tables.field(*id).name),
            ));
        };
        Ok((*element, self.headings(headings, line)))
    }

    pub fn empty_if_zero(&mut self, name: &str) -> Result<(), Message> {
        self.known(name)?.is_empty_if_zero = true;
        Ok(())
    }

    pub fn translate(&mut self, name: &str, values: &Table<Value>) -> Result<(), Message> {
        self.known(name)?;
        for (from, to) in values {
            let to = self.scalar(to)?;
            if self.known(name)?.translations.insert(compared(from), to).is_some() {
                return Err(messages::column_map::translated_twice(from));
            }
        }
        Ok(())
    }
}
