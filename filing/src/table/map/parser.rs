//! What a column map has said so far, and reading its lines about columns.

use kfm_codec::table::FieldId;
use kfm_runtime::manifest::Role;
use kfm_wire::wording::{alternatives, folded, shortened};
use toml::{Spanned, Value};

use super::written::{Table, WrittenTotal};
use super::{Condition, Heading, Output, PaymentDetail, Recipe, Sets, Total, compared, recipe};
use crate::table::columns::Columns;
use crate::table::defaults::Stated;
use crate::table::row::Remark;

/// The keys of a `[[when]]` that are no fields.
pub const CONDITION_KEYS: [&str; 2] = ["is", "is_not"];

pub fn mistake<T>(message: String, mend: &str) -> Result<T, Remark> {
    Err((message, mend.into()))
}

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
    fn known(&mut self, name: &str) -> Result<&mut Heading, Remark> {
        match self.find(name) {
            Some(index) => Ok(&mut self.used[index]),
            None => mistake(
                format!("no field is made from a column {}", shortened(name)),
                "Name the table's own column here, not the field.",
            ),
        }
    }

    /// A value as it is written, so that a number stays exact.
    fn scalar(&self, value: &Spanned<Value>) -> Result<String, Remark> {
        match value.get_ref() {
            Value::String(text) => Ok(text.clone()),
            Value::Array(_) | Value::Table(_) => mistake(
                "the value is not a text".into(),
                "Write \"Kapital/Belopp\" = \"{Belopp}\", with quotes on both sides.",
            ),
            _ => Ok(self.text[value.span()].into()),
        }
    }

    pub fn recipe(&mut self, value: &Spanned<Value>, line: u32) -> Result<Recipe, Remark> {
        let text = self.scalar(value)?;
        if value.get_ref().is_float() {
            return Ok(Recipe::Constant { text, is_number: true });
        }
        match recipe::pieces(&text, &mut |heading| self.heading(heading, line)).map(Recipe::of_text) {
            Some(Some(recipe)) => Ok(recipe),
            Some(None) => {
                mistake("the value is empty".into(), "Name a column as {Heading}, give a constant, or remove the line.")
            }
            None => mistake(
                "a brace has no mate, or nothing in it".into(),
                "Write a column as {Heading}, and a brace itself as {{ or }}.",
            ),
        }
    }

    /// Adds the condition of a `[[when]]`, and gives its index.
    pub fn condition(&mut self, heading: &str, block: &Table<Value>, line: u32) -> Result<usize, Remark> {
        let mend = "Give the values that it is for as is = [\"A\", \"B\"], or those that it is not for as is_not.";
        let ([Some(values), None] | [None, Some(values)]) = CONDITION_KEYS.map(|key| block.get(key)) else {
            return mistake("a [[when]] must have either is or is_not".into(), mend);
        };
        let listed = values.get_ref().as_array().map_or(std::slice::from_ref(values.get_ref()), Vec::as_slice);
        let values: Option<Vec<String>> = listed.iter().map(|value| value.as_str().map(compared)).collect();
        let Some(values) = values.filter(|values| !values.is_empty()) else {
            return mistake("the values of a [[when]] must be texts in quotes".into(), mend);
        };
        let heading = self.heading(heading, line);
        self.conditions.push(Condition { heading, values, is_negated: block.contains_key("is_not") });
        Ok(self.conditions.len() - 1)
    }

    pub fn total(&mut self, heading: &str, total: &WrittenTotal, line: u32) -> Result<Total, Remark> {
        if total.is.is_empty() || total.sums.is_empty() {
            let mend = "Give the words that mark the row under is, and the columns that it adds up under sums.";
            return mistake("a total needs a word and a column".into(), mend);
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
    ) -> Result<(PaymentDetail, Recipe), Remark> {
        let Some(detail) = PaymentDetail::from_word(name) else {
            let mend = format!("Use {}.", alternatives(PaymentDetail::ALL.iter().map(|detail| detail.word())));
            return mistake(format!("[payment] has no key {}", shortened(name)), &mend);
        };
        let recipe = self.recipe(value, line)?;
        if !self.outputs.iter().any(|output| output.is_paid) {
            mistake("[payment] tells of payments, but the map has none".into(), "Name what was paid under [paid].")
        } else if recipe.headings().is_empty() && detail != PaymentDetail::Currency {
            mistake(format!("the {name} of a payment must come from a column"), "Write it as \"{Heading}\".")
        } else {
            Ok((detail, recipe))
        }
    }

    pub fn same(&mut self, name: &str, headings: &[String], line: u32) -> Result<(FieldId, Vec<usize>), Remark> {
        let (mut lists, tables) = (self.columns.lists(), self.columns.tables);
        // The rows of a case may repeat a debt that it can have only one of.
        for id in self.columns.all.iter().flat_map(|column| &column.fields) {
            if self.columns.manifest.has_role(*id, Role::Debt) && !lists.contains(id) {
                lists.push(*id);
            }
        }
        let Some(element) = lists.iter().find(|id| folded(tables.field(**id).name) == folded(name)) else {
            let mend = if lists.is_empty() {
                "Remove [same]: each row is a record.".into()
            } else {
                format!("Use {}.", alternatives(lists.iter().map(|id| tables.field(*id).name)))
            };
            return mistake(format!("{} is nothing that a case can have several of", shortened(name)), &mend);
        };
        Ok((*element, self.headings(headings, line)))
    }

    pub fn empty_if_zero(&mut self, name: &str) -> Result<(), Remark> {
        self.known(name)?.is_empty_if_zero = true;
        Ok(())
    }

    pub fn translate(&mut self, name: &str, values: &Table<Value>) -> Result<(), Remark> {
        self.known(name)?;
        for (from, to) in values {
            let to = self.scalar(to)?;
            if self.known(name)?.translations.insert(compared(from), to).is_some() {
                return mistake(
                    format!("{} is translated twice", shortened(from)),
                    "Keep one: letter case does not count.",
                );
            }
        }
        Ok(())
    }
}
