//! A column map as its TOML has it.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

pub type Table<T> = BTreeMap<String, Spanned<T>>;

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub struct WrittenMap {
    pub version: Option<Spanned<u32>>,
    pub ignore: Vec<Spanned<String>>,
    pub empty_if_zero: Vec<Spanned<String>>,
    pub fields: Table<Value>,
    pub paid: Table<Value>,
    pub payment: Table<Value>,
    pub same: Table<Vec<String>>,
    pub run_on: Table<String>,
    pub values: Table<Table<Value>>,
    pub when: BTreeMap<String, Vec<Spanned<Table<Value>>>>,
    pub totals: BTreeMap<String, Vec<Spanned<WrittenTotal>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenTotal {
    pub is: Vec<String>,
    #[serde(default)]
    pub per: Vec<String>,
    pub sums: Vec<String>,
}

pub fn in_order<T>(table: &Table<T>) -> Vec<(&String, &Spanned<T>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(_, value)| value.span().start);
    entries
}

/// Each of the `[[…]]` tables, with the heading that it is for.
pub fn blocks<T>(tables: &BTreeMap<String, Vec<Spanned<T>>>) -> Vec<(&String, &Spanned<T>)> {
    let each = tables.iter().flat_map(|(heading, blocks)| blocks.iter().map(move |block| (heading, block)));
    let mut blocks: Vec<_> = each.collect();
    blocks.sort_by_key(|(_, block)| block.span().start);
    blocks
}
