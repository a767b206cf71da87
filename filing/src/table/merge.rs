//! Putting cells in their place in a value, and joining the rows of one handling.

use kfm_runtime::{Position, Value};
use kfm_wire::value::Data;
use kfm_wire::wording::quoted;

use super::columns::Step;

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
        Value { data: Data::List(items), .. } => {
            items.iter_mut().take(1).for_each(|item| put(item, rest, leaf.clone()))
        }
        inner => put(inner, rest, leaf),
    }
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

/// Adds what a later row says. An item with the same values as an earlier one is that one.
pub struct Merger {
    /// A row that adds to an item's own lists need not repeat all its values.
    may_abridge: bool,
    /// The values that such a row did repeat.
    pub repeated: Vec<Value>,
}

impl Merger {
    pub fn whole_items() -> Self {
        Self { may_abridge: false, repeated: Vec::new() }
    }

    pub fn abridging() -> Self {
        Self { may_abridge: true, repeated: Vec::new() }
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
                let message =
                    format!("is {}, but row {} has {} for the same field", quoted(&new), into.at.line, quoted(own));
                let mend = "Give it the same value in both rows, or leave it empty in one.";
                *into = Value { data: Data::Unreadable(Box::new((message, mend.into()))), at: row.at };
            }
            (Data::Text(_), data @ Data::Unreadable(_)) => *into = Value { data, at: row.at },
            _ => return false,
        }
        true
    }

    fn add_member(&mut self, members: &mut Vec<(String, Value)>, key: String, value: Value) -> bool {
        if let Some((_, own)) = members.iter_mut().find(|(own, _)| *own == key) {
            return self.merge(own, value);
        }
        let is_news = !key.starts_with(DEBTOR_MARK);
        members.push((key, value));
        is_news
    }

    fn add_item(&mut self, items: &mut Vec<Value>, item: Value) -> bool {
        let mark = same_mark(&item);
        let is_abridged = self.may_abridge && mark.is_none() && holds_list(&item);
        let is_it = |own: &&mut Value| match mark {
            Some(_) => same_mark(own) == mark,
            None => covers(Some(own), &item) && (is_abridged || covers(Some(&item), own)),
        };
        let Some(own) = items.iter_mut().rfind(is_it) else {
            items.push(item);
            return true;
        };
        let values = if is_abridged { own_values(&item) } else { Vec::new() };
        let has_grown = self.merge(own, item);
        self.repeated.extend(values.into_iter().filter(|_| has_grown));
        has_grown
    }
}
