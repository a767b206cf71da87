//! Finding the earlier items that have all the values of a new one, without looking at each.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The items that have each value, by its hash.
#[derive(Default)]
pub struct Postings(HashMap<u64, Vec<usize>>);

impl Postings {
    pub fn add(&mut self, item: usize, values: &[u64]) {
        for value in values {
            let items = self.0.entry(*value).or_default();
            if let Err(place) = items.binary_search(&item) {
                items.insert(place, item);
            }
        }
    }

    /// The last of `count` items that `is_it`, which only one with all the `values` can be.
    pub fn last(&self, count: usize, values: &[u64], is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let having = values.iter().map(|value| self.0.get(value).map_or(&[][..], Vec::as_slice));
        match having.min_by_key(|items| items.len()) {
            Some(fewest) => fewest.iter().copied().rfind(|item| is_it(*item)),
            None => (0..count).rfind(|item| is_it(*item)),
        }
    }
}
