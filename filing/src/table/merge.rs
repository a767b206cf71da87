//! Putting cells in their place in a value, and joining the rows of one handling.

use std::collections::HashMap;

use kfm_runtime::{Position, Value};
use kfm_wire::value::Data;

use super::columns::Step;
use super::postings::{Postings, hash_of};
use crate::messages;

/// Starts the key of a member that says which item this is, and is taken off before the handling is built.
pub const SAME_MARK: &str = "\0=";
/// Likewise, for one that says who owes the item.
pub const DEBTOR_MARK: &str = "\0@";

fn same_mark(item: &Value) -> Option<&str> {
    item.members().iter().map(|(key, _)| key.as_str()).find(|key| key.starts_with(SAME_MARK))
}

/// An empty object for the row that `at` is in.
pub fn empty(at: Position) -> Value {
    Value { data: Data::Object(Vec::new()), at: Position { column: 0, ..at } }
}

/// Puts `leaf` at the end of `steps`. One row has at most one item in each list.
pub fn put(into: &mut Value, steps: &[Step], leaf: Value) {
    let ([step, rest @ ..], Data::Object(members)) = (steps, &mut into.data) else { return *into = leaf };
    let index = members.iter().position(|(key, _)| *key == step.key).unwrap_or_else(|| {
        let inner = empty(leaf.at);
        members.push((
            step.key.clone(),
            if step.is_list { Value { at: inner.at, data: Data::List(vec![inner]) } } else { inner },
        ));
        members.len() - 1
    });
    match &mut members[index].1 {
        Value { data: Data::List(items), .. } if !items.is_empty() => put(&mut items[0], rest, leaf),
        inner => put(inner, rest, leaf),
    }
}

/// Whether a fault stands in the place of some part of `value`.
pub fn has_fault(value: &Value) -> bool {
    matches!(value.data, Data::Unreadable(_))
        || value.items().iter().any(has_fault)
        || value.members().iter().any(|(_, member)| has_fault(member))
}

/// Takes out of `value` all that is not from the row `line`, and says whether anything is left.
pub fn keep_row(value: &mut Value, line: u32) -> bool {
    let is_left = match &mut value.data {
        Data::Object(members) => {
            members.retain_mut(|(_, member)| keep_row(member, line));
            !members.is_empty()
        }
        Data::List(items) => {
            items.retain_mut(|item| keep_row(item, line));
            !items.is_empty()
        }
        _ => return value.at.line == line,
    };
    value.at = Position { line, column: 0 };
    is_left
}

/// Whether `a` has all the values of `b`, leaving lists aside.
fn covers(a: Option<&Value>, b: &Value) -> bool {
    match &b.data {
        Data::List(_) => true,
        Data::Object(members) => {
            members.iter().all(|(key, inner)| key.starts_with(DEBTOR_MARK) || covers(a.and_then(|a| a.get(key)), inner))
        }
        _ => a == Some(b),
    }
}

fn holds_list(value: &Value) -> bool {
    value.members().iter().any(|(_, inner)| matches!(inner.data, Data::List(_)) || holds_list(inner))
}

/// The values of an item, leaving its lists aside.
fn own_values(item: &Value) -> Vec<Value> {
    let each = item.members().iter().flat_map(|(_, inner)| match inner.data {
        Data::Text(_) => vec![inner.clone()],
        _ => own_values(inner),
    });
    each.collect()
}

/// The hashes of what an earlier item must have to be this one: its mark, or else its own values.
fn identifying(item: &Value) -> Vec<u64> {
    same_mark(item).map_or_else(|| value_hashes(item), |mark| vec![hash_of(mark)])
}

fn value_hashes(item: &Value) -> Vec<u64> {
    let values = item.as_str().map_or_else(|| own_values(item), |_| vec![item.clone()]);
    values.iter().map(|value| hash_of(value.as_str())).chain(same_mark(item).map(hash_of)).collect()
}

/// A list that is shorter is searched item by item.
const WORTH_AN_INDEX: usize = 16;

/// Adds what later rows say to one value. An item with the same values as an earlier one is that one.
#[derive(Default)]
pub struct Merger {
    /// A row that adds to an item's own lists need not repeat all its values.
    may_abridge: bool,
    /// The values that such a row did repeat.
    pub repeated: Vec<Value>,
    /// The index of each member and item on the way to the current value.
    path: Vec<usize>,
    /// For each long list, by its path: how many of its items are indexed, and their values.
    indexes: HashMap<Vec<usize>, (usize, Postings)>,
}

impl Merger {
    pub fn whole_items() -> Self {
        Self::default()
    }

    pub fn abridging() -> Self {
        Self { may_abridge: true, ..Self::default() }
    }

    /// Says whether `row` changed anything.
    pub fn merge(&mut self, into: &mut Value, row: Value) -> bool {
        match (&mut into.data, row.data) {
            (Data::Object(members), Data::Object(new)) => {
                return new.into_iter().fold(false, |any, (key, value)| self.add_member(members, key, value) | any);
            }
            (Data::List(items), Data::List(new)) => {
                return new.into_iter().fold(false, |any, item| self.add_item(items, item) | any);
            }
            (Data::Text(own), Data::Text(new)) if *own != new => {
                let message = messages::table_rows::conflicting_values(&new, into.at.line, &*own);
                *into = Value { data: Data::Unreadable(message), at: row.at };
            }
            (Data::Text(_), data @ Data::Unreadable(_)) => *into = Value { data, at: row.at },
            _ => return false,
        }
        true
    }

    fn merge_at(&mut self, index: usize, into: &mut Value, row: Value) -> bool {
        self.path.push(index);
        let has_changed = self.merge(into, row);
        self.path.pop();
        has_changed
    }

    fn add_member(&mut self, members: &mut Vec<(String, Value)>, key: String, value: Value) -> bool {
        if let Some(index) = members.iter().position(|(own, _)| *own == key) {
            return self.merge_at(index, &mut members[index].1, value);
        }
        let is_news = !key.starts_with(DEBTOR_MARK);
        members.push((key, value));
        is_news
    }

    /// The last of `items` that `is_it`, and so takes the values of `item`.
    fn find(&mut self, items: &[Value], item: &Value, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        if items.len() < WORTH_AN_INDEX {
            return (0..items.len()).rfind(|index| is_it(*index));
        }
        let (indexed, postings) = self.indexes.entry(self.path.clone()).or_default();
        (*indexed..items.len()).for_each(|index| postings.add(index, &value_hashes(&items[index])));
        *indexed = items.len();
        let found = postings.last(items.len(), &identifying(item), is_it)?;
        postings.add(found, &value_hashes(item));
        Some(found)
    }

    fn add_item(&mut self, items: &mut Vec<Value>, item: Value) -> bool {
        let mark = same_mark(&item);
        let is_abridged = self.may_abridge && mark.is_none() && holds_list(&item);
        let is_it = |index: usize| match (mark, &items[index]) {
            (Some(_), own) => same_mark(own) == mark,
            (None, own) => covers(Some(own), &item) && (is_abridged || covers(Some(&item), own)),
        };
        let Some(index) = self.find(items, &item, is_it) else {
            items.push(item);
            return true;
        };
        let values = if is_abridged { own_values(&item) } else { Vec::new() };
        let has_grown = self.merge_at(index, &mut items[index], item);
        self.repeated.extend(values.into_iter().filter(|_| has_grown));
        has_grown
    }
}
