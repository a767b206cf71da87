//! A column map's `[same]`: which item each row is about, and who owes it.

use std::collections::{HashMap, HashSet};

use kfm_codec::table::FieldId;
use kfm_runtime::Value;
use kfm_runtime::manifest::Role;
use kfm_wire::spool::Outline;
use kfm_wire::value::{Data, write_json};

use super::cell_reader::CellReader;
use super::columns::{Columns, Step};
use super::map::Sets;
use super::merge::{DEBTOR_MARK, Merger, SAME_MARK, empty, put};
use super::row::Row;
use super::spelling::as_text;

pub enum KeyCell {
    /// The mapped cells of one field, one for each set, and its column. It is compared as the field reads it.
    Mapped(Vec<usize>, usize),
    Own(usize),
}

struct Key {
    element: FieldId,
    steps: Vec<Step>,
    cells: Vec<KeyCell>,
    /// One of them is a field of the element, and so differs between its sets.
    is_inside: bool,
}

/// The steps to a debtor or a debt, and from there to its label.
struct Labelled {
    element: FieldId,
    steps: Vec<Step>,
    label: Vec<Step>,
}

pub struct Sameness {
    keys: Vec<Key>,
    debtor: Option<Labelled>,
    debts: Vec<Labelled>,
}

/// What the rows of one handling have shown so far.
#[derive(Default)]
pub struct Marked {
    debtors: HashMap<Vec<u8>, usize>,
    items: HashSet<(FieldId, String)>,
}

fn each_at(value: &mut Value, steps: &[Step], visit: &mut dyn FnMut(&mut Value)) {
    match (&mut value.data, steps) {
        (Data::List(items), _) => items.iter_mut().for_each(|item| each_at(item, steps, visit)),
        (Data::Object(_), []) => visit(value),
        (Data::Object(members), [step, rest @ ..]) => {
            members.iter_mut().filter(|(key, _)| *key == step.key).for_each(|(_, inner)| each_at(inner, rest, visit))
        }
        _ => {}
    }
}

fn add_mark(item: &mut Value, mark: &str, text: &str) {
    item.member_mut(&format!("{mark}{text}"));
}

fn remove_marks(value: &mut Value) {
    match &mut value.data {
        Data::List(items) => items.iter_mut().for_each(remove_marks),
        Data::Object(members) => {
            members.retain(|(key, _)| !key.starts_with(SAME_MARK) && !key.starts_with(DEBTOR_MARK));
            members.iter_mut().for_each(|(_, inner)| remove_marks(inner));
        }
        _ => {}
    }
}

impl Sameness {
    pub fn new(keys: impl Iterator<Item = (FieldId, Vec<KeyCell>)>, columns: &Columns<'_>) -> Self {
        let key = |(element, cells): (FieldId, Vec<KeyCell>)| {
            let is_inside =
                |cell: &KeyCell| matches!(cell, KeyCell::Mapped(_, own) if columns.all[*own].fields.contains(&element));
            Some(Key {
                is_inside: cells.iter().any(is_inside),
                element,
                steps: columns.all.iter().find_map(|column| column.split_at(element))?.0.into(),
                cells,
            })
        };
        let labelled = |role: Role| {
            columns.all.iter().filter(|column| columns.manifest.has_role(column.field(), Role::Label)).filter_map(
                move |column| {
                    let element = *column.fields.iter().find(|field| columns.manifest.has_role(**field, role))?;
                    column.split_at(element).map(|(steps, label)| Labelled {
                        element,
                        steps: steps.into(),
                        label: label.into(),
                    })
                },
            )
        };
        Self {
            keys: keys.filter_map(key).collect(),
            debtor: labelled(Role::Debtor).next(),
            debts: labelled(Role::Debt).collect(),
        }
    }

    /// Marks the items in `value`, which is one row, and gives the key of each that has one.
    pub fn mark(
        &self,
        value: &mut Value,
        [row, own]: [&Row; 2],
        sets: &Sets,
        marked: &mut Marked,
        reader: &CellReader<'_, '_>,
    ) -> Vec<(FieldId, String)> {
        let mut found = Vec::new();
        for Key { element, steps, cells, is_inside } in &self.keys {
            let part = |cell: &KeyCell| match cell {
                KeyCell::Mapped(cells, column) => cells.iter().map(|at| reader.identity(row, (*at, *column))).collect(),
                KeyCell::Own(index) => as_text(own.cell(*index)).unwrap_or_default(),
            };
            let mut parts: Vec<String> = cells.iter().map(part).collect();
            if !parts.is_empty() && parts.iter().all(String::is_empty) {
                continue;
            }
            let later_set = sets.iter().find(|(own, number)| own == element && *number > 1 && !is_inside);
            parts.extend(later_set.map(|(_, number)| format!("#{number}")));
            let key = (*element, parts.join("\0"));
            let mut is_there = false;
            each_at(value, steps, &mut |_| is_there = true);
            // A row may name an earlier item by a column that is no part of it.
            if !is_there && marked.items.contains(&key) && cells.iter().any(|cell| matches!(cell, KeyCell::Own(_))) {
                put(value, steps, empty(value.at));
            } else if !is_there {
                continue;
            }
            each_at(value, steps, &mut |item| add_mark(item, SAME_MARK, &key.1));
            marked.items.insert(key.clone());
            found.push(key);
        }
        if let Some(label) = self.label_debtor(value, &found, marked) {
            for debt in &self.debts {
                each_at(value, &debt.steps, &mut |item| {
                    if item.get(&debt.label[0].key).is_none() {
                        add_mark(item, DEBTOR_MARK, &label)
                    }
                });
            }
        }
        found
    }

    /// Gives the debtor of a row a label, unless the table has one.
    fn label_debtor(&self, value: &mut Value, keys: &[(FieldId, String)], marked: &mut Marked) -> Option<String> {
        let debtor = self.debtor.as_ref()?;
        let mut label = None;
        each_at(value, &debtor.steps, &mut |item| {
            label = item.get(&debtor.label[0].key).and_then(Value::as_str).map(String::from);
            if label.is_some() {
                return;
            }
            let mut identity = Outline::default();
            match keys.iter().find(|(element, _)| *element == debtor.element) {
                Some((_, key)) => identity.bytes.extend(key.bytes()),
                None => write_json(item, &mut identity),
            }
            let next = marked.debtors.len() + 1;
            let text = format!("#{}", marked.debtors.entry(identity.bytes).or_insert(next));
            put(item, &debtor.label, Value { at: item.at, ..Value::text(&text) });
            label = Some(text);
        });
        label
    }

    /// Makes each debt of a finished handling list its debtors, and takes the marks off.
    pub fn settle(&self, handling: &mut Value) {
        for debt in &self.debts {
            each_at(handling, &debt.steps, &mut |item| {
                let labels: Vec<String> = item
                    .members()
                    .iter()
                    .filter_map(|(key, _)| key.strip_prefix(DEBTOR_MARK))
                    .map(String::from)
                    .collect();
                for label in labels {
                    let mut liable = empty(item.at);
                    put(&mut liable, &debt.label, Value { at: item.at, ..Value::text(label) });
                    Merger::whole_items().merge(item, liable);
                }
            });
        }
        remove_marks(handling);
    }
}
