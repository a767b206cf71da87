//! The input to a build: the header in memory, the handlingar in a spool.

use std::io::{self, Read};
use std::ops::Range;

use kfm_diagnostics::{MessagePacker, Position, Stop, messages};
use kfm_wire::spool::Spool;
use kfm_wire::value::{self, Data, Value};

use crate::manifest::Manifest;
use crate::table::{Key, Tables, TypeId};

#[derive(Debug, Default)]
pub struct Batch {
    /// Everything but the handlingar.
    pub outline: Value,
    spool: Spool,
    /// Where each handling ends in the spool, and the list that it is in.
    entries: Vec<(u64, u32)>,
    /// The latest handling as it was packed, whose room the next one takes.
    packed: String,
    packer: MessagePacker,
}

impl Batch {
    pub fn from_json(manifest: &Manifest<'_>, input: &mut dyn Read) -> Result<Self, Stop> {
        let mut batch = Self::default();
        let outline = value::json::parse(input, &manifest.tables.handling_keys(), &mut |list, handling| {
            batch.push_packed(list, handling)
        });
        batch.outline = outline?;
        // Editors find the JSON Schema by this key.
        if let Data::Object(members) = &mut batch.outline.data {
            members.retain(|(key, _)| key != "$schema");
        }
        Ok(batch)
    }

    pub fn from_value(manifest: &Manifest<'_>, mut whole: Value) -> io::Result<Self> {
        let mut batch = Self::default();
        batch.take_handlingar(&mut whole, &manifest.tables.handling_keys())?;
        Ok(Self { outline: whole, ..batch })
    }

    fn take_handlingar(&mut self, value: &mut Value, keys: &[&str]) -> io::Result<()> {
        match &mut value.data {
            Data::List(items) => items.iter_mut().try_for_each(|item| self.take_handlingar(item, keys)),
            Data::Object(members) => members.iter_mut().try_for_each(|(key, value)| match &mut value.data {
                Data::List(items) if keys.contains(&key.as_str()) && !items.is_empty() => {
                    let list = self.entries.len() as u32;
                    std::mem::replace(items, vec![Data::Handlingar(list).into()])
                        .iter()
                        .try_for_each(|item| self.push(list, item))
                }
                _ => self.take_handlingar(value, keys),
            }),
            _ => Ok(()),
        }
    }

    /// Adds a handling. Those of one list must come in one run.
    pub fn push(&mut self, list: u32, handling: &Value) -> io::Result<()> {
        let mut packed = std::mem::take(&mut self.packed);
        value::pack(handling, &mut self.packer, &mut packed);
        self.push_packed(list, &packed)?;
        packed.clear();
        packed.shrink_to(1 << 16);
        self.packed = packed;
        Ok(())
    }

    fn push_packed(&mut self, list: u32, handling: &str) -> io::Result<()> {
        self.entries.push((self.spool.append(handling.as_bytes())?.end, list));
        Ok(())
    }

    /// The number of the last list of handlingar in the outline, which is given one if it has none.
    pub fn last_list(&mut self, manifest: &Manifest<'_>) -> io::Result<u32> {
        let tables = &manifest.tables;
        let mut value = &mut self.outline;
        for key in keys_to_handlingar(tables, tables.top_type(), &mut Vec::new()).unwrap_or_default() {
            value = value.member_mut(key.name);
            if key.is_list {
                value = value.last_item_mut();
            }
        }
        if value.data == Data::Null {
            value.data = Data::Handlingar(self.entries.len() as u32);
        }
        match value.data {
            Data::Handlingar(list) => Ok(list),
            _ => Err(messages::input::handlingar_in_group().into_io_error(io::ErrorKind::Unsupported)),
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn list_of(&self, index: usize) -> u32 {
        self.entries[index].1
    }

    /// Which item of its list the handling is. Lists that are read from JSON are numbered in their order.
    pub(super) fn index_in_list(&self, index: usize) -> usize {
        index - self.entries.partition_point(|(_, list)| *list < self.list_of(index))
    }

    /// Where the handling starts in the input.
    pub(super) fn start_of(&mut self, index: usize) -> io::Result<Position> {
        let range = self.range_of(index);
        let head = range.start..range.end.min(range.start + value::HEAD_BYTES);
        self.spool.view(head, value::packed_position)?.ok_or_else(changed_file)
    }

    fn range_of(&self, index: usize) -> Range<u64> {
        index.checked_sub(1).map_or(0, |previous| self.entries[previous].0)..self.entries[index].0
    }

    pub fn get(&mut self, index: usize) -> io::Result<Value> {
        let mut handling = Value::default();
        self.get_into(index, &mut handling).map(|()| handling)
    }

    /// As [`Self::get`], into the room that an earlier handling took.
    pub fn get_into(&mut self, index: usize, handling: &mut Value) -> io::Result<()> {
        let range = self.range_of(index);
        let unpacked =
            self.spool.view(range, |bytes| value::unpack(str::from_utf8(bytes).ok()?, &self.packer, handling))?;
        unpacked.ok_or_else(changed_file)
    }
}

fn changed_file() -> io::Error {
    messages::input::temporary_file_changed().into_io_error(io::ErrorKind::Other)
}

/// The keys from an object of type `ty` to its last list of handlingar. `seen` keeps a recursive type from looping.
fn keys_to_handlingar<'s>(tables: &Tables<'s>, ty: TypeId, seen: &mut Vec<TypeId>) -> Option<Vec<&'s Key<'s>>> {
    seen.push(ty);
    tables.keys(ty).iter().rev().filter(|key| !key.fields.is_empty()).find_map(|key| {
        let inner = tables.field(key.item.unwrap_or(key.fields.start)).ty;
        let rest = match key.lists_handlingar {
            true => Vec::new(),
            false if key.group.is_empty() && !seen.contains(&inner) => keys_to_handlingar(tables, inner, seen)?,
            false => return None,
        };
        Some([vec![key], rest].concat())
    })
}
