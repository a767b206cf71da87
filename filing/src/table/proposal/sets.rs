//! Headings with numbers, as Gäld1 and Gäld2: several sets of columns for one kind of party or debt.

use std::collections::BTreeSet;

use kfm_runtime::manifest::Role;

use super::choose::{Reading, Sample, readings};
use crate::table::headings::{Headings, Target};

/// What the headings of one set mean. Those of other sets mean nothing in it.
pub struct Set<'g> {
    pub number: u32,
    pub readings: Vec<Reading<'g>>,
}

/// `heading` without its number, and that. A "Med" before a party, as in Medgäldenär, is the number 2.
fn numbered(heading: &str) -> Option<(String, u32)> {
    let mut digits = heading.char_indices().filter_map(|(at, c)| Some((at, c.to_digit(10)?)));
    match (digits.next(), digits.next()) {
        (Some((at, number @ 1..)), None) if !heading[..at].ends_with('#') => {
            Some((format!("{}{}", &heading[..at], &heading[at + 1..]), number))
        }
        (None, _) => Some((heading.to_lowercase().strip_prefix("med")?.into(), 2)),
        _ => None,
    }
}

/// Leaves out what is not of a party with a name or a debt with an amount: "Telefon 2" is no second debtor.
/// "Namn 2" is a field of its own, and so is of a second party only beside a "Personnr 2".
fn keep_whole_items(table: &Sample<'_, '_>, headings: &Headings<'_, '_>, readings: &mut [Reading<'_>]) {
    let columns = table.columns;
    let fields_of = |reading: &Reading<'_>| -> Vec<usize> {
        let field = |target: &Target<'_>| if let Target::Field(column) = target { Some(*column) } else { None };
        reading.targets().iter().filter_map(field).collect()
    };
    let is_identifying = |column: &usize| {
        let field = columns.all[*column].field();
        [Role::Name, Role::Id, Role::Amount].iter().any(|role| columns.manifest.has_role(field, *role))
    };
    // The headings of one item are numbered in one way.
    let item = |column: usize, name: &str| Some((columns.item_around(column)?, name.ends_with(char::is_numeric)));
    let mut items = BTreeSet::new();
    for (reading, name) in readings.iter().zip(&table.names).filter(|(_, name)| headings.meanings(name).is_empty()) {
        items.extend(fields_of(reading).into_iter().filter(is_identifying).filter_map(|column| item(column, name)));
    }
    for (reading, name) in readings.iter_mut().zip(&table.names) {
        if fields_of(reading).iter().any(|column| item(*column, name).is_none_or(|item| !items.contains(&item))) {
            *reading = Reading::Unsure(Vec::new());
        }
    }
}

/// The first set has all the headings without a number too.
pub fn sets<'g>(table: &Sample<'_, 'g>, headings: &Headings<'_, 'g>) -> Vec<Set<'g>> {
    let is_known = |name: &str| !headings.meanings(name).is_empty();
    let split = |name: &String| {
        let is_of_set = |(plain, number): &(String, u32)| is_known(plain) && (*number > 1 || !is_known(name));
        numbered(name).filter(|_| !table.columns.tables.is_flat_layout()).filter(is_of_set)
    };
    let mut all: Vec<(String, u32)> = table.names.iter().map(|name| split(name).unwrap_or((name.clone(), 1))).collect();
    let readings_of = |all: &[(String, u32)], number: u32| {
        let names = all.iter().map(|(name, own)| if *own == number { name.as_str() } else { "" });
        let mut readings = readings(table, &Vec::from_iter(names), headings);
        if number > 1 {
            keep_whole_items(table, headings, &mut readings);
        }
        readings
    };
    let numbers: BTreeSet<u32> = all.iter().map(|(_, number)| *number).filter(|number| *number > 1).collect();
    let mut sets: Vec<Set<'g>> =
        numbers.into_iter().map(|number| Set { number, readings: readings_of(&all, number) }).collect();
    // What turned out to be of no later set is read as it is written.
    for (index, one) in all.iter_mut().enumerate().filter(|(_, (_, number))| *number > 1) {
        if sets.iter().all(|set| set.readings[index].targets().is_empty()) {
            *one = (table.names[index].clone(), 1);
        }
    }
    sets.insert(0, Set { number: 1, readings: readings_of(&all, 1) });
    sets
}
