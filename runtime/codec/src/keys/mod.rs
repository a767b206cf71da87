//! The table behind uniqueness and references.

mod index;

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use kfm_diagnostics::Position;
use kfm_wire::lexical::names::Name;
use kfm_wire::runs::same;

use self::index::Index;
use crate::tree::NodeId;

/// This many keys are quicker to go through than to hash.
const FEW: usize = 8;

/// Keys with a value each. The keys share one buffer, since a file may have millions.
#[derive(Default)]
pub struct KeyTable<V> {
    bytes: Vec<u8>,
    /// Where each key ends, and its value.
    entries: Vec<(usize, V)>,
    /// It is empty for as long as the keys are few, or have come in order as those of an export mostly do.
    index: Index,
    is_unordered: bool,
    hasher: RandomState,
    /// A key that belongs here could not be read.
    pub doubtful: bool,
}

#[inline]
fn key_at<'a, V>(bytes: &'a [u8], entries: &[(usize, V)], entry: usize) -> &'a [u8] {
    let start = entry.checked_sub(1).map_or(0, |previous| entries[previous].0);
    &bytes[start..entries[entry].0]
}

/// Shorter keys come first, so that numbers without leading zeros are in order too.
#[inline]
fn order(a: &[u8], b: &[u8]) -> Ordering {
    match (a.first_chunk(), b.first_chunk()) {
        _ if a.len() != b.len() => a.len().cmp(&b.len()),
        // Most keys differ this soon, and a call of `memcmp` would take longer.
        (Some(own), Some(other)) if own != other => u128::from_be_bytes(*own).cmp(&u128::from_be_bytes(*other)),
        _ => a.cmp(b),
    }
}

impl<V: Copy> KeyTable<V> {
    /// Adds `key`, or gives the value that it already has.
    #[inline]
    pub fn insert(&mut self, key: &[u8], value: V) -> Option<&mut V> {
        let found = match self.entries.len() {
            ..FEW => self.find_among_few(key),
            _ if self.is_unordered => self.find_or_index(key),
            FEW if !(0..FEW).is_sorted_by(|a, b| order(self.key(*a), self.key(*b)).is_lt()) => self.find_or_index(key),
            count => match order(key, self.key(count - 1)) {
                Ordering::Equal => Some(count - 1),
                Ordering::Greater => None,
                Ordering::Less => self.find_or_index(key),
            },
        };
        if found.is_none() {
            self.bytes.extend_from_slice(key);
            self.entries.push((self.bytes.len(), value));
        }
        found.map(|entry| &mut self.entries[entry].1)
    }

    /// Starts fetching the memory that a search for `key` will wait for.
    #[inline(always)]
    pub fn prefetch(&self, key: &[u8]) {
        if self.is_unordered {
            self.index.prefetch(self.hash(key));
        }
    }

    #[inline]
    fn key(&self, entry: usize) -> &[u8] {
        key_at(&self.bytes, &self.entries, entry)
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
        for entry in self.index.count..self.entries.len() {
            self.index.find_or_add(self.hash(self.key(entry)), |_| false);
        }
        self.index.find_or_add(self.hash(key), |entry| key_at(&self.bytes, &self.entries, entry) == key)
    }

    /// Whether `key` is here, or might have been.
    pub fn admits(&self, key: &[u8]) -> bool {
        if self.doubtful || self.entries.len() <= FEW {
            return self.doubtful || self.find_among_few(key).is_some();
        }
        if self.is_unordered {
            return self.index.find(self.hash(key), |entry| self.key(entry) == key).is_ok();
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
            self.insert(other.key(index), *value);
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.doubtful = false;
        if self.entries.is_empty() {
            return;
        }
        self.index = Index::default();
        self.bytes.clear();
        self.entries.clear();
        self.is_unordered = false;
    }
}

pub(crate) struct Reference {
    pub key: String,
    pub texts: Vec<String>,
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
