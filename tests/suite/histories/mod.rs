//! Seeded histories of filing, paying and all that can go wrong, against a plain model of what is owed.

mod filer;
mod model;

use std::ops::Range;

use filer::Filer;

/// The first history that goes wrong, step by step. `fault` is SQL that is run on the ledger after each step.
fn first_failure(mut seeds: impl Iterator<Item = u64>, steps: usize, fault: &str) -> Option<String> {
    seeds.find_map(|seed| {
        let mut filer = Filer::new(seed);
        let complaint = (0..steps).find_map(|_| {
            let stepped = filer.step();
            if !fault.is_empty() {
                filer.edit_ledger(fault);
            }
            stepped.and_then(|()| filer.check()).err()
        })?;
        Some(format!("seed {seed}: {complaint}\n{}", filer.log.join("\n")))
    })
}

fn play(seeds: Range<u64>, steps: usize) {
    let middle = seeds.start.midpoint(seeds.end);
    std::thread::scope(|scope| {
        for half in [seeds.start..middle, middle..seeds.end] {
            scope.spawn(move || first_failure(half, steps, "").inspect(|failure| panic!("{failure}")));
        }
    });
}

#[test]
fn nothing_is_lost_or_counted_twice() {
    play(0..40, 40);
}

#[test]
#[ignore = "takes minutes"]
fn nothing_is_lost_or_counted_twice_in_thousands_of_histories() {
    play(100..2_100, 15);
}

#[test]
fn the_faults_of_earlier_releases_are_found() {
    let faults = [
        (
            "a refused payment is forgotten",
            "DELETE FROM payments WHERE EXISTS (SELECT 1 FROM payment_files JOIN reductions USING (file)
             WHERE payment = payments.id AND reductions.reference = payments.reference AND refused)",
        ),
        (
            "a payment is not known again once a later file is built",
            "UPDATE payments SET cells = 0, days = 0, id_key = id WHERE step < (SELECT max(id) FROM files)",
        ),
        (
            "the cases of a rejected file vanish when another takes its number",
            "DELETE FROM cases WHERE file IN (SELECT old.id FROM files AS old JOIN files AS new USING (format, number)
             WHERE old.state = 'rejected' AND new.id > old.id)",
        ),
    ];
    for (fault, sql) in faults {
        assert!(first_failure(0..40, 40, sql).is_some(), "it goes unnoticed that {fault}");
    }
}
