//! Which handlingar are held back: the faulty ones, and the other records of their cases.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;

use crate::watch::{Judged, Watcher};

/// Notes the verdict on each handling, after `inner` has had its say.
pub struct Sorter<'a> {
    inner: &'a mut dyn Watcher,
    /// Several records make one case.
    has_cases: bool,
    hasher: RandomState,
    /// For each handling: whether it has an error, and the hashes of its key and of its reference.
    verdicts: Vec<(bool, u64, u64)>,
    /// The references of faulty records whose key is not whole, and that may be of any case with that reference.
    unsure: HashSet<u64>,
    pub errors: u64,
}

impl<'a> Sorter<'a> {
    pub fn new(inner: &'a mut dyn Watcher, has_cases: bool) -> Self {
        Self { inner, has_cases, hasher: RandomState::new(), verdicts: Vec::new(), unsure: HashSet::new(), errors: 0 }
    }

    pub fn mark_faulty(&mut self, handling: usize) {
        if let Some((is_faulty, ..)) = self.verdicts.get_mut(handling) {
            *is_faulty = true;
        }
    }

    /// For each handling, whether it is held back.
    pub fn held(&self) -> Vec<bool> {
        let cases: HashSet<u64> = self
            .verdicts
            .iter()
            .filter(|(is_faulty, ..)| *is_faulty && self.has_cases)
            .map(|(_, key, _)| *key)
            .collect();
        self.verdicts
            .iter()
            .map(|(is_faulty, key, reference)| *is_faulty || cases.contains(key) || self.unsure.contains(reference))
            .collect()
    }
}

impl Watcher for Sorter<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.handling(judged)?;
        let is_faulty = judged.errors() > 0;
        self.errors += judged.errors();
        if !self.has_cases {
            self.verdicts.push((is_faulty, 0, 0));
            return Ok(());
        }
        let (key, reference) = (judged.key(), self.hasher.hash_one(judged.reference()));
        if is_faulty && key.contains(&"") {
            self.unsure.insert(reference);
        }
        self.verdicts.push((is_faulty, self.hasher.hash_one(key), reference));
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.file(judged)
    }
}
