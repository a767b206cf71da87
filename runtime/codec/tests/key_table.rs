//! The key table against a plain map.

use std::collections::HashMap;

use kfm_codec::keys::KeyTable;

#[test]
fn it_agrees_with_a_map_whether_or_not_the_keys_come_in_order() {
    for in_order in [0, 1, 14, 16, 18, 50, 300] {
        let mut table = KeyTable::default();
        let mut map = HashMap::new();
        for step in 0..300_u32 {
            let key = if step < in_order { step / 2 * 3 } else { step * 7_919 % 400 }.to_string();
            assert_eq!(table.insert(key.as_bytes(), step).copied(), map.get(&key).copied());
            map.entry(key).or_insert(step);
            for probe in (0..450).step_by(7).map(|number: u32| number.to_string()) {
                assert_eq!(table.admits(probe.as_bytes()), map.contains_key(&probe));
            }
        }
    }
}
