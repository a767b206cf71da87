//! The JSON Pointer (RFC 6901) of each finding, worked out from its line and column.

use std::io;

use kfm_diagnostics::wording::MASK;
use kfm_diagnostics::{Finding, Position};
use kfm_wire::value::{Data, Value};

use super::Batch;
use crate::table::{Key, NIL_KEY, ROOT_KEY, TYPE_KEY, Tables, VALUE_KEY};

#[derive(Clone, Copy)]
enum Token<'v> {
    Key(&'v str),
    Index(usize),
}

/// The way from `value` to the outermost value in it that `is_it`, last token first.
fn way_to<'v>(value: &'v Value, is_it: &dyn Fn(&Value) -> bool) -> Option<Vec<Token<'v>>> {
    if is_it(value) {
        return Some(Vec::new());
    }
    let items = value.items().iter().enumerate().map(|(index, item)| (Token::Index(index), item));
    let members = value.members().iter().map(|(key, member)| (Token::Key(key), member));
    items.chain(members).find_map(|(token, inner)| {
        let mut way = way_to(inner, is_it)?;
        way.push(token);
        Some(way)
    })
}

fn escaped(key: &str) -> String {
    key.replace('~', "~0").replace('/', "~1")
}

/// Whether the format has `name` as a key anywhere. Any other key is the user's own text.
fn is_known(tables: &Tables<'_>, name: &str) -> bool {
    fn has(keys: &[Key<'_>], name: &str) -> bool {
        keys.iter().any(|key| key.name == name || has(key.group, name))
    }
    [TYPE_KEY, NIL_KEY, VALUE_KEY, ROOT_KEY].contains(&name)
        || tables.fields.iter().any(|field| has(tables.keys(field.ty), name))
}

fn spelt(way: &[Token<'_>], tables: &Tables<'_>, mask: bool) -> String {
    let tokens = way.iter().rev().map(|token| match *token {
        Token::Key(key) if mask && !is_known(tables, key) => format!("/{MASK}"),
        Token::Key(key) => format!("/{}", escaped(key)),
        Token::Index(index) => format!("/{index}"),
    });
    tokens.collect()
}

/// Gives each of `findings` that stands at a value in `input` its pointer from there.
pub fn add_pointers(input: &Value, tables: &Tables<'_>, findings: &mut [Finding]) {
    for finding in findings {
        let Some((line, column)) = finding.line.zip(finding.column) else { continue };
        let way = way_to(input, &|value| value.at == Position { line, column });
        finding.pointer = way.map(|way| spelt(&way, tables, finding.style.mask));
    }
}

impl Batch {
    /// Gives each of `findings` that stands at a value of this batch its pointer. The batch must be read from JSON.
    pub fn add_pointers<'f>(
        &mut self,
        tables: &Tables<'_>,
        findings: impl IntoIterator<Item = &'f mut Finding>,
    ) -> io::Result<()> {
        let mut latest: Option<(usize, Value)> = None;
        for finding in findings {
            let Some((line, column)) = finding.line.zip(finding.column) else { continue };
            let at = Position { line, column };
            let index = self.last_starting_by(at)?;
            if latest.as_ref().map(|(index, _)| *index) != index {
                latest = index.map(|index| self.get(index).map(|handling| (index, handling))).transpose()?;
            }
            let is_there = |value: &Value| value.at == at;
            let in_handling = latest.as_ref().and_then(|(index, handling)| {
                Some([way_to(handling, &is_there)?, self.way_to_handling(*index)?].concat())
            });
            let way = in_handling.or_else(|| way_to(&self.outline, &is_there));
            finding.pointer = way.map(|way| spelt(&way, tables, finding.style.mask));
        }
        Ok(())
    }

    /// The last handling that starts at or before `at`.
    fn last_starting_by(&mut self, at: Position) -> io::Result<Option<usize>> {
        let mut range = 0..self.count();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if self.start_of(middle)? <= at { middle + 1..range.end } else { range.start..middle };
        }
        Ok(range.start.checked_sub(1))
    }

    fn way_to_handling(&self, index: usize) -> Option<Vec<Token<'_>>> {
        let run = Data::Handlingar(self.list_of(index));
        let mut way = way_to(&self.outline, &|value| value.data == run)?;
        // The outline has one item for the whole run of handlingar.
        *way.first_mut()? = Token::Index(self.index_in_list(index));
        Some(way)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_escaped_as_in_the_rfc() {
        assert_eq!(["a/b", "m~n", "~1"].map(escaped), ["a~1b", "m~0n", "~01"]);
    }
}
