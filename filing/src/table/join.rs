//! The one handling that the rows of one case make.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use kfm_runtime::manifest::Role;
use kfm_runtime::{Position, Value};

use super::cell_reader::CellReader;
use super::doubts;
use super::mapper::Variant;
use super::merge::Merger;
use super::record_kind::RecordKinds;
use super::records::{self, RowFault};
use super::relations::Relations;
use super::row::Row;
use super::same::{Marked, Sameness};
use crate::messages;

pub struct Joiner<'a, 'g> {
    kinds: &'a RecordKinds<'a, 'g>,
    sameness: Option<&'a Sameness>,
    handling: Option<Value>,
    relations: Relations,
    marked: Marked,
    merger: Merger,
    hasher: RandomState,
    /// The number of each row so far, by the hash of its cells.
    seen: HashMap<u64, u32>,
}

impl<'a, 'g> Joiner<'a, 'g> {
    pub fn new(kinds: &'a RecordKinds<'a, 'g>, sameness: Option<&'a Sameness>) -> Self {
        Self {
            kinds,
            sameness,
            handling: None,
            relations: Relations::default(),
            marked: Marked::default(),
            merger: Merger::abridging(),
            hasher: RandomState::new(),
            seen: HashMap::new(),
        }
    }

    /// Adds the table's row `own`, as the `variants` that it stands for.
    pub fn add(
        &mut self,
        own: &Row,
        variants: &[Variant],
        mut fault: Option<RowFault>,
        reader: &mut CellReader<'_, '_>,
    ) {
        let at = Position::new(own.number.into(), 0);
        // Merging would hide a second, equal claim.
        let duplicate = self.seen.insert(self.hasher.hash_one(own), own.number);
        fault = fault.or(duplicate.map(|duplicate| (at, messages::table_rows::duplicate_row(duplicate))));
        let mut is_redundant = true;
        for (index, Variant { row, sets }) in variants.iter().enumerate() {
            let (records, own_fault) = records::cells_of(row, self.kinds);
            let cells = records.concat();
            let mut value = records::value_of(row, &cells, None, reader);
            let keys =
                self.sameness.map(|sameness| sameness.mark(&mut value, [row, own], sets, &mut self.marked, reader));
            let finding_count = reader.finding_count;
            let why = duplicate.is_none().then(|| self.relations.add(row, &cells, keys.as_deref(), reader)).flatten();
            let fault = own_fault.filter(|_| index == 0).or(fault.take()).or(why.map(|why| (at, why)));
            let is_explained = fault.is_some()
                || reader.finding_count > finding_count
                || self.relations.adds_party
                || keys.is_some_and(|keys| !keys.is_empty());
            fault.into_iter().for_each(|fault| records::attach(&mut value, &cells, fault, reader));
            is_redundant &= !self.merge(value) && !is_explained;
            let repeated = std::mem::take(&mut self.merger.repeated);
            if index == 0 {
                doubts::repeated_amounts(&repeated, row, self.kinds.header, reader);
            }
        }
        if is_redundant {
            doubts::redundant_row(own, reader);
        }
    }

    /// Says whether `value` changed anything.
    fn merge(&mut self, value: Value) -> bool {
        let Some(handling) = &mut self.handling else {
            self.handling = Some(value);
            return true;
        };
        self.merger.merge(handling, value)
    }

    pub fn finish(self, reader: &mut CellReader<'_, '_>) -> Value {
        let mut handling = self.handling.unwrap_or_default();
        self.relations.finish(reader);
        self.sameness.into_iter().for_each(|sameness| sameness.settle(&mut handling));
        if !reader.columns.manifest.roles.iter().any(|(role, _)| matches!(role, Role::Debtor | Role::Creditor)) {
            doubts::repeated_people(&handling, self.kinds.header, reader);
        }
        handling
    }
}
