//! The table behind uniqueness and references.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use kfm_wire::lexical::names::Name;
use kfm_wire::position::Position;
use kfm_wire::runs::same;

use crate::tree::NodeId;

/// This many keys are quicker to go through than to hash.
const FEW: usize = 8;

/// Keys with a value each. The keys share one buffer, since a file may have millions.
#[derive(Default)]
pub struct KeyTable<V> {
    bytes: Vec<u8>,
    /// Where each key ends, and its value.
    entries: Vec<(usize, V)>,
    /// Half of each key's hash, and its entry. With that the table grows without visiting the keys.
    /// It is empty for as long as the keys are few, or have come in order as those of an export mostly do.
    index: HashTable<(u32, u32)>,
    is_unordered: bool,
    hasher: DefaultHashBuilder,
    /// A key that belongs here could not be read.
    pub doubtful: bool,
}

/// The table looks at both the lowest and the highest bits of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn key_at<'a, V>(bytes: &'a [u8], entries: &[(usize, V)], index: u32) -> &'a [u8] {
    let start = index.checked_sub(1).map_or(0, |previous| entries[previous as usize].0);
    &bytes[start..entries[index as usize].0]
}

/// Shorter keys come first, so that numbers without leading zeros are in order too.
#[inline]
fn order(a: &[u8], b: &[u8]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}

impl<V: Copy> KeyTable<V> {
    /// Adds `key`, or gives the value that it already has.
    #[inline]
    pub fn insert(&mut self, key: &[u8], value: V) -> Option<&mut V> {
        let found = match self.entries.len() {
            ..FEW => self.find_among_few(key),
            count => {
                self.is_unordered |=
                    count == FEW && !(0..FEW).is_sorted_by(|a, b| order(self.key(*a), self.key(*b)).is_lt());
                match order(key, self.key(count - 1)) {
                    Ordering::Equal => Some(count - 1),
                    Ordering::Greater if !self.is_unordered => None,
                    _ => self.find_or_index(key),
                }
            }
        };
        if found.is_none() {
            self.bytes.extend_from_slice(key);
            self.entries.push((self.bytes.len(), value));
        }
        found.map(|entry| &mut self.entries[entry].1)
    }

    #[inline]
    fn key(&self, entry: usize) -> &[u8] {
        key_at(&self.bytes, &self.entries, entry as u32)
    }

    fn hash(&self, key: &[u8]) -> u32 {
        self.hasher.hash_one(key) as u32
    }

    #[inline(always)]
    fn find_among_few(&self, key: &[u8]) -> Option<usize> {
        let mut start = 0;
        self.entries.iter().position(|(end, _)| same(&self.bytes[std::mem::replace(&mut start, *end)..*end], key))
    }

    /// The entry of `key`. If it has none, the next one is indexed as that.
    fn find_or_index(&mut self, key: &[u8]) -> Option<usize> {
        self.is_unordered = true;
        for entry in self.index.len()..self.entries.len() {
            let hash = self.hash(self.key(entry));
            self.index.insert_unique(spread(hash), (hash, entry as u32), |(own, _)| spread(*own));
        }
        let hash = self.hash(key);
        let is_it = |(own, index): &(u32, u32)| *own == hash && key_at(&self.bytes, &self.entries, *index) == key;
        match self.index.entry(spread(hash), is_it, |(own, _)| spread(*own)) {
            Entry::Occupied(entry) => Some(entry.get().1 as usize),
            Entry::Vacant(entry) => {
                entry.insert((hash, self.entries.len() as u32));
                None
            }
        }
    }

    /// Whether `key` is here, or might have been.
    pub fn admits(&self, key: &[u8]) -> bool {
        if self.doubtful || self.entries.len() <= FEW {
            return self.doubtful || self.find_among_few(key).is_some();
        }
        if self.is_unordered {
            let hash = self.hash(key);
            let is_it = |(own, index): &(u32, u32)| *own == hash && self.key(*index as usize) == key;
            return self.index.find(spread(hash), is_it).is_some();
        }
        let mut range = 0..self.entries.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match order(key, self.key(middle)) {
                Ordering::Equal => return true,
                Ordering::Less => range.end = middle,
                Ordering::Greater => range.start = middle + 1,
            }
        }
        false
    }

    pub fn absorb(&mut self, other: &Self) {
        self.doubtful |= other.doubtful;
        for (index, (_, value)) in (0..).zip(&other.entries) {
            self.insert(key_at(&other.bytes, &other.entries, index), *value);
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.doubtful = false;
        if self.entries.is_empty() {
            return;
        }
        // Clearing takes time by capacity, which one large handling must not cost all later ones.
        if self.index.capacity() > 1_024 {
            self.index = HashTable::new();
        }
        if !self.index.is_empty() {
            self.index.clear();
        }
        self.bytes.clear();
        self.entries.clear();
        self.is_unordered = false;
    }
}

pub(crate) struct Reference {
    pub key: String,
    pub shown: String,
    pub at: Position,
}

#[derive(Default)]
pub(crate) struct Scope {
    pub keys: KeyTable<Position>,
    pub references: Vec<Reference>,
}

/// What the identity constraints of a schema remember.
#[derive(Default)]
pub(crate) struct Identities {
    /// By constraint and the element that it holds within.
    pub scopes: HashMap<(usize, NodeId), Scope>,
    pub ids: Scope,
    /// For each node of a wildcard, the node that it was judged as.
    pub taken: HashMap<NodeId, NodeId>,
    /// The names of those that nothing declares.
    pub undeclared: HashMap<NodeId, Name>,
}
