//! Which handlingar are held back: the faulty ones, and the other records of their cases.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;

use crate::watch::{Judged, Watcher};

/// Notes the verdict on each handling, after `inner` has had its say.
pub struct HoldBackSorter<'a> {
    inner: &'a mut dyn Watcher,
    /// Several records make one case.
    has_cases: bool,
    hasher: RandomState,
    /// For each handling, whether it has an error.
    faulty: Vec<bool>,
    /// For each record of a case, the hashes of its key and of its reference.
    keys: Vec<(u64, u64)>,
    /// The references of faulty records whose key is not whole, and that may be of any case with that reference.
    unsure: HashSet<u64>,
    pub errors: u64,
}

impl<'a> HoldBackSorter<'a> {
    pub fn new(inner: &'a mut dyn Watcher, has_cases: bool) -> Self {
        let (hasher, faulty, keys, unsure) = Default::default();
        Self { inner, has_cases, hasher, faulty, keys, unsure, errors: 0 }
    }

    pub fn mark_faulty(&mut self, handling: usize) {
        if let Some(is_faulty) = self.faulty.get_mut(handling) {
            *is_faulty = true;
        }
    }

    /// For each handling, whether it is held back.
    pub fn held(&self) -> Vec<bool> {
        let records = self.keys.iter().zip(&self.faulty);
        let cases: HashSet<u64> = records.filter(|(_, is_faulty)| **is_faulty).map(|((key, _), _)| *key).collect();
        let mut held = self.faulty.clone();
        for (is_held, (key, reference)) in held.iter_mut().zip(&self.keys) {
            *is_held |= cases.contains(key) || self.unsure.contains(reference);
        }
        held
    }
}

impl Watcher for HoldBackSorter<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.handling(judged)?;
        let is_faulty = judged.errors() > 0;
        self.errors += judged.errors();
        self.faulty.push(is_faulty);
        if !self.has_cases {
            return Ok(());
        }
        let key = judged.key();
        let reference = self.hasher.hash_one(judged.reference());
        if is_faulty && key.contains(&"") {
            self.unsure.insert(reference);
        }
        self.keys.push((self.hasher.hash_one(key), reference));
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.file(judged)
    }
}
