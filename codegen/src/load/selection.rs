//! The declarations that the XPaths of an identity constraint can lead to.

use hashbrown::{HashMap, HashSet};
use kfm_model::definition::{NameTest, SpecError, TypeId, XPath};
use kfm_model::grammar::{DeclId, Grammar};

fn has_wildcard(grammar: &Grammar, ty: TypeId) -> bool {
    grammar.complex(ty).is_some_and(|complex| complex.decls.clone().any(|id| !grammar.decl(id).is_named()))
}

fn passes(grammar: &Grammar, test: &NameTest, id: DeclId) -> bool {
    test.matches(&grammar.decl(id).name, grammar.decl(id).is_attribute())
}

fn types_of(grammar: &Grammar, level: &[DeclId]) -> HashSet<TypeId> {
    level.iter().map(|id| grammar.decl(*id).ty).collect()
}

/// `None` if a wildcard may supply more.
fn follow(grammar: &Grammar, mut level: Vec<DeclId>, steps: &[NameTest]) -> Option<Vec<DeclId>> {
    for test in steps {
        let types = types_of(grammar, &level);
        level = types.iter().flat_map(|ty| grammar.members(*ty)).filter(|id| passes(grammar, test, *id)).collect();
        if level.is_empty()
            && test.namespace.as_deref() != Some("")
            && types.iter().any(|ty| has_wildcard(grammar, *ty))
        {
            return None;
        }
    }
    Some(level)
}

fn with_descendants(grammar: &Grammar, from: &[DeclId]) -> Vec<DeclId> {
    let mut found = from.to_vec();
    let mut seen = HashSet::new();
    let mut next = 0;
    while let Some(ty) = found.get(next).map(|id| grammar.decl(*id).ty) {
        if seen.insert(ty) {
            found.extend(grammar.members(ty));
        }
        next += 1;
    }
    found
}

/// The declarations that `paths` can lead to; `None` if a wildcard may supply more.
pub fn selected(grammar: &Grammar, from: &[DeclId], paths: &[XPath]) -> Option<Vec<DeclId>> {
    let each = paths.iter().map(|path| {
        follow(grammar, if path.any_depth { with_descendants(grammar, from) } else { from.to_vec() }, &path.steps)
    });
    let mut found = each.collect::<Option<Vec<_>>>()?.concat();
    found.sort_unstable();
    found.dedup();
    Some(found)
}

/// Every declaration by its local name.
struct Index<'g> {
    grammar: &'g Grammar,
    by_name: HashMap<&'g str, Vec<DeclId>>,
    has_wildcard: bool,
}

impl Index<'_> {
    /// As [`selected`], but `.//name` is looked up in the whole schema, since a search for each constraint is too slow.
    fn perhaps_selected(&self, from: &[DeclId], paths: &[XPath]) -> Option<Vec<DeclId>> {
        let each = paths.iter().map(|path| {
            if !path.any_depth {
                return follow(self.grammar, from.to_vec(), &path.steps);
            }
            let (first, rest) = path.steps.split_first()?;
            let named = self.by_name.get(first.local.as_deref()?).into_iter().flatten().copied();
            let level: Vec<DeclId> = named.filter(|id| passes(self.grammar, first, *id)).collect();
            if level.is_empty() && first.namespace.as_deref() != Some("") && self.has_wildcard {
                return None;
            }
            follow(self.grammar, level, rest)
        });
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }
}

pub fn idle_constraints(grammar: &Grammar) -> Vec<SpecError> {
    let mut by_name: HashMap<&str, Vec<DeclId>> = HashMap::new();
    (0..).zip(&grammar.decls).for_each(|(id, decl)| by_name.entry(&decl.name.local).or_default().push(id));
    let index = Index {
        grammar,
        by_name,
        has_wildcard: grammar
            .decls
            .iter()
            .any(|decl| decl.is_named() && !decl.notes.origin.file.is_empty() && has_wildcard(grammar, decl.ty)),
    };
    let mut seen = HashSet::new();
    let owners =
        (0..).zip(&grammar.decls).flat_map(|(id, decl)| decl.constraints.iter().map(move |number| (id, *number)));
    let idle = owners.filter(|(_, number)| seen.insert(*number)).filter_map(|(owner, number)| {
        let constraint = &grammar.constraints[number];
        let targets = index.perhaps_selected(&[owner], &constraint.selector)?;
        let is_idle = targets.is_empty()
            || constraint
                .fields
                .iter()
                .any(|field| index.perhaps_selected(&targets, field).is_some_and(|found| found.is_empty()));
        let message = format!("the constraint {} can select nothing, so it checks nothing", constraint.name.local);
        is_idle.then(|| {
            SpecError::new(
                &constraint.notes.origin,
                message,
                "A name without a prefix has no namespace there; add the prefix if one is meant.",
            )
        })
    });
    idle.collect()
}
