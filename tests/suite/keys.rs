//! The table behind uniqueness and references, beside the standard library's map.

use std::collections::HashMap;

use fastrand::Rng;
use kfm_codec::keys::KeyTable;

#[test]
fn the_key_table_answers_as_a_hash_map_does() {
    let mut table = KeyTable::default();
    for seed in 0..300 {
        let (mut rng, mut map) = (Rng::with_seed(seed), HashMap::new());
        let (count, stem) = (rng.choice([3, 9, 40, 3_000]).unwrap(), "k".repeat(rng.usize(..20)));
        let in_order = rng.choice([0, 8, 9, count / 2, count]).unwrap();
        table.clear();
        for index in 0..count {
            let key = format!("{stem}{}", if index < in_order { index } else { rng.usize(..2 * count) });
            table.prefetch(key.as_bytes());
            assert_eq!(table.insert(key.as_bytes(), index).copied(), map.get(&key).copied(), "seed {seed}");
            map.entry(key).or_insert(index);
            let other = format!("{stem}{}", rng.usize(..2 * count));
            assert_eq!(table.admits(other.as_bytes()), map.contains_key(&other), "seed {seed}");
        }
    }
}
