//! Which changes a finding under the new spec comes from.

use kfm_model::definition::{Fault, TypeId};
use kfm_model::grammar::{DOCUMENT, DeclId};
use kfm_wire::lexical::number;

use super::carry::Loss;
use super::counterparts::Location;
use super::{Change, Diff};

/// Whether conversion takes care of changes of this kind.
fn is_carried(change: &Change) -> bool {
    ["-renamed", "-moved", "-shifted", "-reordered", "namespace-changed", "record-width-changed"]
        .iter()
        .any(|end| change.kind.ends_with(end))
}

/// Of several changes to one field, whether `change` is the one that `value` fails.
fn explains(change: &Change, fault: Option<Fault>, value: Option<&str>) -> bool {
    let number = value.and_then(|value| number::parse(value).ok());
    let order = number.zip(change.limit).map(|(number, limit)| number.cmp(&limit));
    let is = |faults: &[Fault]| fault.is_none_or(|fault| faults.contains(&fault));
    match change.kind.rsplit_once('-').map_or("", |(stem, _)| stem) {
        "enum-value" => change.old.as_deref() == value,
        "max-length" => is(&[Fault::TooLong]),
        "min-length" => is(&[Fault::TooShort]),
        "pattern" => is(&[Fault::Pattern]),
        "enumeration" => is(&[Fault::Enumeration]),
        "maximum" => is(&[Fault::Range, Fault::TooLarge]) && order.is_none_or(|order| order.is_ge()),
        "minimum" => is(&[Fault::Range, Fault::TooLarge]) && order.is_none_or(|order| order.is_le()),
        "total-digits" => is(&[Fault::TooLarge]),
        "fraction-digits" => is(&[Fault::Decimals]),
        "multiplicity" | "element" | "attribute" | "content" => is(&[Fault::Missing, Fault::Surplus, Fault::Misplaced]),
        _ => true,
    }
}

impl Diff<'_> {
    fn indexes(&self, fits: &dyn Fn(&Change) -> bool) -> Vec<usize> {
        (0..self.changes.len()).filter(|index| fits(&self.changes[*index])).collect()
    }

    /// The type around the last step of a finding's `path`, and that step.
    fn field_at(&self, path: &str) -> Option<(TypeId, DeclId)> {
        let grammar = self.new.grammar();
        path.split('/').skip(1).try_fold((grammar.document_type(), DOCUMENT), |(_, parent), step| {
            let ty = grammar.decl(parent).ty;
            let name = step.split('[').next()?;
            Some((
                ty,
                grammar
                    .members(ty)
                    .find(|id| grammar.decl(*id).public == name || grammar.decl(*id).name.local == name)?,
            ))
        })
    }

    /// The indexes of the changes that give a finding of `rule` at `path`.
    #[doc(hidden)]
    pub fn causes(&self, rule: &str, path: &str, value: Option<&str>) -> Vec<usize> {
        let stated = self.new.definition().rules.iter().find(|own| own.id == rule);
        let lists = stated.map(|rule| rule.lists()).unwrap_or_default();
        let old_id = |change: &Change| change.new_line.line == stated.map_or(0, |rule| rule.notes.origin.line);
        let of_rule = self.indexes(&|change| match change.kind {
            "rule-added" | "rule-changed" => change.path == rule || old_id(change),
            "codes-removed" | "codes-added" => change.breaks_files && lists.contains(&change.path),
            "figures-changed" => stated.is_some_and(|rule| rule.tables().contains(&change.path)),
            kind => kind == "size-limit-tightened" && rule.ends_with("-size"),
        });
        let fault = self
            .target()
            .manifest()
            .tables
            .rules
            .iter()
            .find(|own| own.id == rule)
            .map_or(Fault::from_word(rule), |own| own.check);
        let names_a_fault = fault.is_some()
            || stated.is_none_or(|rule| matches!(rule.statement, kfm_model::definition::Statement::FitsType(_)));
        let Some((around, field)) = self.field_at(path).filter(|_| names_a_fault || of_rule.is_empty()) else {
            return of_rule;
        };
        let own_type = self.new.grammar().decl(field).ty;
        let is_of_field = |location: &Location| {
            location.new == Some(field) || (location.old.or(location.new).is_none() && location.types[1] == own_type)
        };
        let is_near = |location: &Location| {
            names_a_fault && location.types[1] == around && location.old.or(location.new).is_none()
        };
        let breaks = |change: &Change, fits: &dyn Fn(&Location) -> bool| {
            change.breaks_files && !is_carried(change) && change.locations.iter().any(fits)
        };
        // A move can create a new parent element, which then lacks its other mandatory children.
        let has_moved_in = |location: &Location| {
            location.new.is_some_and(|new| self.new.grammar().members(around).any(|id| id == new))
        };
        let tiers: [&dyn Fn(&Change) -> bool; 4] = [
            &|change| breaks(change, &is_of_field) && explains(change, fault, value),
            &|change| breaks(change, &is_of_field),
            &|change| breaks(change, &is_near),
            &|change| names_a_fault && change.kind.ends_with("-moved") && change.locations.iter().any(has_moved_in),
        ];
        tiers.iter().map(|fits| self.indexes(fits)).find(|found| !found.is_empty()).unwrap_or(of_rule)
    }

    /// The indexes of the changes that leave a value without a place.
    #[doc(hidden)]
    pub fn causes_of_loss(&self, loss: &Loss) -> Vec<usize> {
        let own_type = self.old.grammar().decl(loss.field).ty;
        let is_it = |location: &Location| {
            location.old == Some(loss.field)
                || (location.old.or(location.new).is_none() && location.types[0] == own_type)
        };
        let own = self.indexes(&|change| {
            change.breaks_files && !change.kind.ends_with("-renamed") && change.locations.iter().any(is_it)
        });
        if own.is_empty() {
            self.indexes(&|change| {
                change.breaks_files
                    && change
                        .locations
                        .iter()
                        .any(|location| location.types == loss.around && location.old.or(location.new).is_none())
            })
        } else {
            own
        }
    }
}
