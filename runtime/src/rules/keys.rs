//! The table behind uniqueness and references.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Keys with a value each. The keys share one buffer, since a file may have millions.
pub struct KeyTable<V> {
    bytes: Vec<u8>,
    /// Where each key ends, and its value.
    entries: Vec<(usize, V)>,
    /// Half of each key's hash, and its entry. With that the table grows without visiting the keys.
    index: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    /// A key that belongs here could not be read.
    pub doubtful: bool,
}

impl<V> Default for KeyTable<V> {
    fn default() -> Self {
        Self {
            bytes: Vec::new(),
            entries: Vec::new(),
            index: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            doubtful: false,
        }
    }
}

/// The table looks at both the lowest and the highest bits of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn key_at<'a, V>(bytes: &'a [u8], entries: &[(usize, V)], index: u32) -> &'a [u8] {
    let start = index.checked_sub(1).map_or(0, |previous| entries[previous as usize].0);
    &bytes[start..entries[index as usize].0]
}

impl<V: Copy> KeyTable<V> {
    /// Adds `key`, or gives the value that it already has.
    pub fn insert(&mut self, key: &[u8], value: V) -> Option<&mut V> {
        let hash = self.hasher.hash_one(key) as u32;
        let is_it = |(own, index): &(u32, u32)| *own == hash && key_at(&self.bytes, &self.entries, *index) == key;
        match self.index.entry(spread(hash), is_it, |(own, _)| spread(*own)) {
            Entry::Occupied(entry) => Some(&mut self.entries[entry.get().1 as usize].1),
            Entry::Vacant(entry) => {
                entry.insert((hash, self.entries.len() as u32));
                self.bytes.extend_from_slice(key);
                self.entries.push((self.bytes.len(), value));
                None
            }
        }
    }

    /// Whether `key` is here, or might have been.
    pub fn admits(&self, key: &[u8]) -> bool {
        let hash = self.hasher.hash_one(key) as u32;
        self.doubtful
            || self
                .index
                .find(spread(hash), |(own, index)| *own == hash && key_at(&self.bytes, &self.entries, *index) == key)
                .is_some()
    }

    pub fn absorb(&mut self, other: &Self) {
        self.doubtful |= other.doubtful;
        for (index, (_, value)) in (0..).zip(&other.entries) {
            self.insert(key_at(&other.bytes, &other.entries, index), *value);
        }
    }

    pub fn clear(&mut self) {
        // Clearing takes time by capacity, which one large handling must not cost all later ones.
        if self.index.capacity() > 1_024 {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.bytes.clear();
        self.entries.clear();
        self.doubtful = false;
    }
}
