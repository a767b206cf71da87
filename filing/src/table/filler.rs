//! Applying defaults to what a table leaves empty.

use kfm_codec::table::Blank;
use kfm_runtime::build::Batch;
use kfm_runtime::manifest::{Manifest, Role};
use kfm_runtime::{Error, Format, Value};
use kfm_wire::value::Data;

use super::columns::{Column, Columns, Need, Step};
use super::defaults::Defaults;
use super::header::Header;
use super::merge::empty;
use crate::messages;
use crate::small_text::input_error;

/// One default, and what may be done with it.
struct Part<'a> {
    key: &'a str,
    value: &'a Value,
    need: Need,
    /// Its element may be nil, so `null` is a value and not a lack of one.
    is_nillable: bool,
    /// It is added where a row has nothing of it. If not, it only completes what a row begins:
    /// a default for RantaAvtalad must not make a claim for interest.
    stands_alone: bool,
    /// It is added only to what the defaults have begun themselves.
    could_add_claim: bool,
    /// The other branches of its choice.
    rivals: Vec<String>,
    /// What it, or its first item, holds.
    inner: Vec<Part<'a>>,
}

pub struct Filler<'a> {
    outline: Vec<Part<'a>>,
    handling: Vec<Part<'a>>,
}

fn first_item(value: &Value) -> &Value {
    value.items().first().unwrap_or(value)
}

/// Whether any value in it is other than `false`.
fn asks_for_something(value: &Value) -> bool {
    match value.as_str() {
        Some(text) => text != "false",
        None => value.items().iter().chain(value.members().iter().map(|(_, inner)| inner)).any(asks_for_something),
    }
}

/// `routes` are the steps from `defaults` to each column, and whether the table has that column.
fn parts<'a>(defaults: &'a Value, routes: &[(&[Step], bool)], manifest: &Manifest<'_>) -> Vec<Part<'a>> {
    let is = |role: Role, name: &str| manifest.roles.contains(&(role, name));
    let firsts = || routes.iter().filter_map(|(steps, _)| steps.first());
    let each = defaults.members().iter().filter_map(|(key, value)| {
        let need = firsts().find(|step| step.key == *key)?.need;
        let below = routes.iter().filter(|(steps, _)| steps.first().is_some_and(|step| step.key == *key));
        let below: Vec<(&[Step], bool)> = below.map(|(steps, is_in_table)| (&steps[1..], *is_in_table)).collect();
        let given = |steps: &[Step]| steps.iter().try_fold(value, |value, step| first_item(value).get(&step.key));
        let is_whole = below
            .iter()
            .all(|(steps, _)| steps.iter().any(|step| step.need != Need::Mandatory) || given(steps).is_some());
        let rivals =
            firsts().filter(|step| need == Need::Branch && step.need == Need::Branch).map(|step| step.key.clone());
        // A kind of interest that is the same for all is for the rows that have a rate.
        let awaits_rate = need == Need::Optional
            && below
                .iter()
                .any(|(steps, is_in_table)| *is_in_table && matches!(steps, [last] if is(Role::Rate, &last.key)))
            && below.iter().all(|(steps, is_in_table)| !is_in_table || !given(steps).is_some_and(asks_for_something));
        // Likewise, a ground that is the same for all is for the rows that have an amount.
        let amounts = || below.iter().filter(|(steps, _)| matches!(steps, [last] if is(Role::Amount, &last.key)));
        let awaits_amount = !is(Role::Interest, key)
            && amounts().any(|(_, is_in_table)| *is_in_table)
            && amounts().all(|(steps, _)| given(steps).is_none());
        let stands_alone = (is_whole && !awaits_rate && !awaits_amount)
            || (below.iter().all(|(_, is_in_table)| !is_in_table) && asks_for_something(value));
        Some(Part {
            key,
            value,
            need,
            is_nillable: manifest.tables.fields.iter().any(|field| field.nillable && field.name == key),
            stands_alone,
            could_add_claim: false,
            rivals: rivals.collect(),
            inner: parts(first_item(value), &below, manifest),
        })
    });
    each.collect()
}

fn fill(into: &mut Value, parts: &[Part<'_>], is_fresh: bool) {
    let members = match &mut into.data {
        Data::List(items) => return items.iter_mut().for_each(|item| fill(item, parts, is_fresh)),
        Data::Object(members) => members,
        _ => return,
    };
    for part in parts {
        let is_given = |member: &Value| part.is_nillable || !member.is_null();
        let has_rival = members.iter().any(|(key, member)| part.rivals.contains(key) && !member.is_null());
        let added = match members.iter_mut().find(|(key, member)| key == part.key && is_given(member)) {
            Some((_, own)) => {
                fill(own, &part.inner, is_fresh);
                continue;
            }
            None if has_rival || !(part.stands_alone || part.need == Need::Mandatory) => continue,
            None if part.could_add_claim && !is_fresh => continue,
            None if part.inner.is_empty() || part.value.items().len() > 1 => part.value.clone(),
            None => {
                let mut fresh = empty(into.at);
                fill(&mut fresh, &part.inner, true);
                if fresh.members().is_empty() {
                    continue;
                }
                if part.value.items().is_empty() {
                    fresh
                } else {
                    Value { at: fresh.at, data: Data::List(vec![fresh]) }
                }
            }
        };
        members.retain(|(key, _)| key != part.key);
        members.push((part.key.into(), added));
    }
}

/// Marks the optional amounts and elements that a finished file of the `old` format could have had, but has not.
fn keep_claims(parts: &mut [Part<'_>], old: &Manifest<'_>) -> Result<(), Error> {
    for part in parts {
        let mut fields = old.tables.fields.iter().filter(|field| field.name == part.key).peekable();
        let is_claim = !part.inner.is_empty() || old.roles.contains(&(Role::Amount, part.key));
        part.could_add_claim = fields.peek().is_some() && is_claim && part.need != Need::Mandatory;
        if fields.any(|field| field.blank == Blank::Unchanged) {
            return Err(input_error("input", messages::table::default_for_unchanged(part.key)));
        }
        keep_claims(&mut part.inner, old)?;
    }
    Ok(())
}

impl<'a> Filler<'a> {
    /// An input that has no `header` is taken as a table with every column.
    pub fn new<'c>(defaults: &'a Defaults, header: Option<&Header>, columns: &'c Columns<'_>) -> Self {
        let route = |(index, column): (usize, &'c Column)| {
            (
                column.steps.as_slice(),
                header.is_none_or(|header| header.columns.iter().any(|found| found.contains(&index))),
            )
        };
        let routes = |in_handling: bool| -> Vec<(&[Step], bool)> {
            columns
                .all
                .iter()
                .enumerate()
                .filter(|(_, column)| column.kind.is_some() == in_handling)
                .map(route)
                .collect()
        };
        Self {
            outline: parts(&defaults.outline, &routes(false), columns.manifest),
            handling: parts(&defaults.handling, &routes(true), columns.manifest),
        }
    }

    pub fn fill_outline(&self, outline: &mut Value) {
        fill(outline, &self.outline, false);
    }

    pub fn fill_handling(&self, handling: &mut Value) {
        fill(handling, &self.handling, false);
    }
}

impl Defaults {
    /// What applies them to an input that is no table.
    pub(crate) fn filler(&self, format: &Format) -> Result<Filler<'_>, Error> {
        Ok(Filler::new(self, None, &Columns::of(format)?))
    }

    /// `batch`, which is no table, with what it leaves out filled in.
    /// If it is converted from an `old` format, it gains no claim.
    pub(crate) fn applied_to(&self, format: &Format, batch: &mut Batch, old: Option<&Format>) -> Result<Batch, Error> {
        let mut filled = Batch::default();
        let mut filler = self.filler(format)?;
        old.into_iter().try_for_each(|old| keep_claims(&mut filler.handling, old.manifest()))?;
        for index in 0..batch.count() {
            let mut handling = batch.get(index)?;
            filler.fill_handling(&mut handling);
            filled.push(batch.list_of(index), &handling)?;
        }
        filled.outline = std::mem::take(&mut batch.outline);
        filler.fill_outline(&mut filled.outline);
        Ok(filled)
    }
}
