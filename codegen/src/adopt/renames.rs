//! The names and values that give a new schema those of the old spec.

use kfm_diagnostics::wording::folded;
use kfm_model::grammar::{Decl, Field, FieldKind, Grammar};

use crate::diff::Rename;
use crate::{Diff, Spec};

#[derive(Clone, Default)]
pub struct Renames {
    pub names: Vec<Rename>,
    pub values: Vec<Rename>,
}

fn named(grammar: &Grammar) -> impl Iterator<Item = &Decl> + Clone {
    grammar.reachable().into_iter().skip(1).map(|id| grammar.decl(id))
}

/// Adds those of `found` that are new, and says whether there were any.
fn add(known: &mut Vec<Rename>, found: &[Rename], only_certain: bool) -> bool {
    let count = known.len();
    for rename in found.iter().filter(|rename| rename.is_certain || !only_certain) {
        if known.iter().all(|own| own.wire != rename.wire) {
            known.push(rename.clone());
        }
    }
    known.len() > count
}

impl Renames {
    /// The names of `new` that are those of `old` but for letter case, accents and punctuation, wherever they stand.
    pub fn respelt(old: &Grammar, new: &Grammar) -> Self {
        let spellings: Vec<(String, &Decl)> =
            named(old).flat_map(|decl| [&decl.public, &decl.name.local].map(|name| (folded(name), decl))).collect();
        let rename = |decl: &Decl| {
            let spelling = folded(&decl.name.local);
            let mut alike = spellings.iter().filter(|(own, other)| *own == spelling && other.kind == decl.kind);
            let public = &alike.next()?.1.public;
            // Two spellings side by side are two things.
            let is_alone = || {
                let is_twin =
                    |other: &Decl| other.name.local != decl.name.local && folded(&other.name.local) == spelling;
                new.complex_types().all(|around| {
                    let inside = || around.decls.clone().map(|id| new.decl(id));
                    !inside().any(|own| own.name.local == decl.name.local) || !inside().any(is_twin)
                })
            };
            (*public != decl.public && alike.all(|(_, other)| other.public == *public) && is_alone()).then(|| Rename {
                wire: format!("{}{}", if decl.is_attribute() { "@" } else { "" }, decl.name.local),
                public: public.clone(),
                is_certain: true,
                origin: decl.notes.origin.clone(),
            })
        };
        let mut renames = Self::default();
        add(&mut renames.names, &Vec::from_iter(named(new).filter_map(rename)), true);
        renames
    }

    /// Takes what `diff` has found, and says whether any was new. Guesses wait until nothing certain is left.
    pub fn take(&mut self, diff: &Diff<'_>) -> bool {
        [true, false].into_iter().any(|only_certain| {
            add(&mut self.names, &diff.names, only_certain) | add(&mut self.values, &diff.values, only_certain)
        })
    }

    /// Each with its table.
    pub fn guesses(&self) -> impl Iterator<Item = (&str, &Rename)> {
        let all =
            self.names.iter().map(|name| ("names", name)).chain(self.values.iter().map(|value| ("values", value)));
        all.filter(|(_, rename)| !rename.is_certain)
    }
}

/// The item and the key of each list.
fn lists(grammar: &Grammar) -> Vec<(&str, &str)> {
    let fields = grammar.complex_types().flat_map(|complex| Field::keyed(&complex.fields));
    let each = fields.filter_map(|field| match field.kind {
        FieldKind::Wrapper { item } => Some((item, field)),
        FieldKind::Single if field.count.is_list() => Some((field.decls.start, field)),
        _ => None,
    });
    each.map(|(item, field)| (grammar.decl(item).public.as_str(), field.key.as_str())).collect()
}

/// The entries for `[lists]` that keep the old key of each list that has got or lost a wrapper.
pub fn kept_keys<'o>(old: &'o Spec, new: &Spec) -> Vec<(&'o str, &'o str)> {
    let before = lists(old.grammar());
    let after = lists(new.grammar());
    let has_one_key = |(item, key): &(&str, &str)| before.iter().all(|(other, own)| other != item || own == key);
    let has_changed = |(item, key): &(&str, &str)| after.iter().any(|(other, own)| other == item && own != key);
    before.iter().copied().filter(has_one_key).filter(has_changed).collect()
}
