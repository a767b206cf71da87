//! The input to a build: the header in memory, the handlingar in a spool.

use std::collections::HashSet;
use std::io::{self, Read, Write};

use kfm_wire::spool::{Lists, Outline, Spool};
use kfm_wire::value::{self, Data, Indenter, Value};

use crate::finding::Error;
use crate::grammar::Grammar;
use crate::options::Options;

#[derive(Debug, Default)]
pub struct Batch {
    /// Everything but the handlingar.
    pub outline: Value,
    spool: Spool,
    /// Where each handling ends in the spool, and the list that it is in.
    entries: Vec<(u64, u32)>,
}

impl Batch {
    pub fn from_json(grammar: &Grammar, input: &mut dyn Read, options: &Options) -> Result<Self, Error> {
        let mut batch = Self::default();
        let outline =
            value::json::parse(input, &grammar.handling_keys(), &mut |list, handling| batch.push(list, &handling));
        batch.outline = outline.map_err(|stop| Error::from_stop(stop, options.mask))?;
        // Editors find the JSON Schema by this key.
        if let Data::Object(members) = &mut batch.outline.data {
            members.retain(|(key, _)| key != "$schema");
        }
        Ok(batch)
    }

    pub fn from_value(grammar: &Grammar, mut whole: Value) -> io::Result<Self> {
        let mut batch = Self::default();
        batch.take_handlingar(&mut whole, &grammar.handling_keys())?;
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
        let mut bytes = Vec::new();
        value::pack(handling, &mut bytes);
        self.entries.push((self.spool.append(&bytes)?.end, list));
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn list_of(&self, index: usize) -> u32 {
        self.entries[index].1
    }

    pub fn get(&mut self, index: usize) -> io::Result<Value> {
        let start = index.checked_sub(1).map_or(0, |previous| self.entries[previous].0);
        let mut bytes = vec![0; (self.entries[index].0 - start) as usize];
        self.spool.read(start, &mut bytes)?;
        value::unpack(&mut bytes.as_slice()).ok_or_else(|| io::Error::other("a temporary file was changed"))
    }

    /// The outline without the items, such as an ingivare's list, that hold none of the `chosen` handlingar.
    pub fn outline_of(&self, chosen: &[usize]) -> Value {
        fn lists_in(value: &Value, found: &mut Vec<u32>) {
            found.extend(if let Data::Handlingar(list) = value.data { Some(list) } else { None });
            value
                .items()
                .iter()
                .chain(value.members().iter().map(|(_, member)| member))
                .for_each(|inner| lists_in(inner, found));
        }
        let used: HashSet<u32> = chosen.iter().map(|index| self.list_of(*index)).collect();
        let mut outline = self.outline.clone();
        outline.each_list(&mut |items| {
            items.retain(|item| {
                let mut lists = Vec::new();
                lists_in(item, &mut lists);
                lists.is_empty() || lists.iter().any(|list| used.contains(list))
            });
        });
        outline
    }

    /// Writes `outline` with the `chosen` handlingar as JSON that can be built from again.
    pub fn write_json(&mut self, outline: &Value, chosen: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let (mut lists, mut text) = (Lists::default(), Outline::default());
        for index in chosen {
            value::write_json(&self.get(*index)?, &mut text);
            lists.add(self.list_of(*index), b",", &text.bytes)?;
            text.bytes.clear();
        }
        value::write_json(outline, &mut text);
        lists.write(&text, &mut Indenter::new(&mut *out))?;
        out.write_all(b"\n")
    }
}
