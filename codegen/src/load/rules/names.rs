//! `let`, which gives a value or a condition a name, and the messages that rules make of values.

use std::collections::HashMap;

use kfm_model::definition::{Condition, Fields, Operand, Part};
use nom::Parser;

use super::statement::{condition, expression};
use crate::load::syntax::{Parsed, SyntaxError, phrase, whole, word};

/// A name that is used in others is written out in each, so this bounds what a rule can grow to.
const MOST_PARTS: usize = 300;

/// What is wrong, and what to do about it.
pub type LineError = (String, String);

#[derive(Default)]
pub struct Names {
    values: HashMap<String, Operand>,
    conditions: HashMap<String, Condition>,
}

fn head<'a>(verb: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = SyntaxError> {
    (phrase("let"), word, phrase(verb)).map(|((), name, ())| name)
}

pub fn starts_definition(line: &str) -> bool {
    ["=", "means"].into_iter().any(|verb| head(verb).parse(line).is_ok())
}

fn value(input: &str) -> Parsed<'_, Operand> {
    expression(input, 0)
}

impl Names {
    /// Puts in what each name stands for, in all the parts that `each_part` visits.
    pub fn resolve(&self, each_part: impl FnOnce(&mut dyn FnMut(Part<'_>))) -> Result<(), LineError> {
        let mut unknown = None;
        each_part(&mut |part| match part {
            Part::Operand(operand) => {
                let Operand::Field(Fields(paths)) = operand else { return };
                if let Some((name, value)) =
                    paths.first().filter(|_| paths.len() == 1).and_then(|name| self.values.get_key_value(name))
                {
                    *operand = Operand::Named(name.clone(), value.clone().into());
                }
            }
            Part::Condition(Condition::Named(name, inner)) => match self.conditions.get(name) {
                Some(condition) => **inner = condition.clone(),
                None => unknown = Some(name.clone()),
            },
            Part::Condition(_) => {}
        });
        unknown.map_or(Ok(()), |name| {
            Err((
                format!("{name} is no condition"),
                format!("Say what must hold of it, or define it above: let {name} means …"),
            ))
        })
    }

    pub fn define(&mut self, line: &str) -> Result<(), LineError> {
        let stuck = |why| (why, "Write `let name = value` or `let name means condition`.".to_owned());
        let mut parts = 0;
        let (name, is_new) = if head("=").parse(line).is_ok() {
            let (name, mut value) = whole(line, (head("="), value)).map_err(stuck)?;
            self.resolve(|visit| value.each_part(visit))?;
            value.each_part(&mut |_| parts += 1);
            (name, parts > MOST_PARTS || self.values.insert(name.into(), value).is_none())
        } else {
            let (name, mut stated) = whole(line, (head("means"), |input| condition(input, 0))).map_err(stuck)?;
            self.resolve(|visit| stated.each_part(visit))?;
            stated.each_part(&mut |_| parts += 1);
            (name, parts > MOST_PARTS || self.conditions.insert(name.into(), stated).is_none())
        };
        match (parts > MOST_PARTS, is_new) {
            (true, _) => {
                Err((format!("written out, {name} has more than {MOST_PARTS} parts"), "Make it simpler.".into()))
            }
            (_, false) => Err((format!("{name} is defined twice"), "Give each its own name.".into())),
            _ => Ok(()),
        }
    }

    /// The parts of `text`, in which each value stands in braces.
    pub fn message(&self, text: &str) -> Result<Vec<Operand>, LineError> {
        let stuck = |why: String| (why, "Write each value of a message as {Field} or {name}.".to_owned());
        let mut pieces = text.split('{');
        let mut parts = Vec::from_iter(pieces.next().map(|words| Operand::Text(words.into())));
        for piece in pieces {
            let (inside, words) = piece.split_once('}').ok_or_else(|| stuck("a brace has no mate".into()))?;
            let mut part = whole(inside, value).map_err(stuck)?;
            self.resolve(|visit| part.each_part(visit))?;
            parts.extend([part, Operand::Text(words.into())]);
        }
        parts.retain(|part| *part != Operand::Text(String::new()));
        Ok(parts)
    }
}
