//! From the hash of a key to its entry.
//!
//! A search reads one place in memory, where a `HashMap` reads two. With a million keys, that is most of its time.

const FREE: u32 = u32::MAX;

/// Open addressing, in the order of the hashes. A slot has a hash and its entry.
#[derive(Default)]
pub struct Index {
    slots: Vec<(u32, u32)>,
    pub count: usize,
}

impl Index {
    /// The entry that has `hash` and `is_it`, or else the free slot where that would be.
    #[inline]
    pub fn find(&self, hash: u32, is_it: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut slot = self.first_slot(hash);
        loop {
            match self.slots.get(slot) {
                None | Some((_, FREE)) => return Err(slot),
                Some(&(own, entry)) if own == hash && is_it(entry as usize) => return Ok(entry as usize),
                Some(_) => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
    }

    /// As [`Self::find`]. If there is none, the next entry is given that hash.
    #[inline]
    pub fn find_or_add(&mut self, hash: u32, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        if 4 * self.count >= 3 * self.slots.len() {
            self.grow();
        }
        let found = self.find(hash, is_it);
        if let Err(slot) = found {
            self.slots[slot] = (hash, self.count as u32);
            self.count += 1;
        }
        found.ok()
    }

    #[inline]
    pub fn prefetch(&self, hash: u32) {
        prefetch_index::prefetch_index(&self.slots, self.first_slot(hash));
    }

    #[inline]
    fn first_slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> u32::BITS) as usize
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(0, FREE); (2 * self.slots.len()).max(32)];
        for (hash, entry) in std::mem::replace(&mut self.slots, larger) {
            if entry != FREE
                && let Err(slot) = self.find(hash, |_| false)
            {
                self.slots[slot] = (hash, entry);
            }
        }
    }
}
