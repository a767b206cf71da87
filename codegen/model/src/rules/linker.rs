//! The paths of one rule in one context: what they may reach, and what kind of value they find.

use std::collections::HashSet;

use super::path::{self, Path, Unresolved};
use super::set::{Kind, RuleSet};
use crate::definition::{Builtin, Fields, Place, TypeId, Variety};
use crate::grammar::{DOCUMENT, DeclId, Grammar};

pub type Linked<T> = Result<T, Unresolved>;

pub fn fail<T>(message: impl Into<String>, mend: impl Into<String>) -> Linked<T> {
    Err((message.into(), mend.into()))
}

pub struct Linker<'a> {
    pub grammar: &'a Grammar,
    pub context: DeclId,
    /// The handlingar and all that is in them.
    pub in_handlingar: &'a HashSet<DeclId>,
    pub rule: u32,
    pub set: &'a mut RuleSet,
    pub late: bool,
}

impl Linker<'_> {
    pub fn numbered(&mut self, mut path: Path) -> Path {
        path.number = self.set.paths.len();
        self.set.paths.push(path.clone());
        path
    }

    pub fn is_in_handling(&self) -> bool {
        self.in_handlingar.contains(&self.context)
    }

    pub fn resolve(&self, fields: &Fields) -> Linked<Path> {
        Path::resolve(self.grammar, self.context, &fields.0)
    }

    /// Takes `path` into the rule, unless what it finds has not been read by then.
    pub fn adopt(&mut self, path: Path, fields: &Fields) -> Linked<Path> {
        let grammar = self.grammar;
        self.late |= path.outward || path.enters_handlingar(grammar);
        let after_handlingar = |route: &[DeclId]| route.iter().any(|id| self.follows_handlingar(*id));
        if self.is_in_handling() && path.outward && path.routes().any(after_handlingar) {
            return fail(
                format!("{fields} comes after the handlingar, so it is not known while they are checked"),
                "Make the handling an element that holds both, or state the rule there with a count or a sum.",
            );
        }
        let is_header =
            |id: &DeclId| grammar.record_of(grammar.decl(*id).ty).is_some_and(|record| record.place == Place::First);
        let holds_context =
            |group: DeclId| group == self.context || path::below(grammar, group).contains(&self.context);
        let leaves_group =
            path.anchored_routes().iter().any(|route| route[0] == DOCUMENT && !route.get(1).is_some_and(is_header));
        self.set.keeps_groups |=
            leaves_group && grammar.roots().filter(|id| grammar.is_passing_group(*id)).any(holds_context);
        Ok(self.numbered(path))
    }

    /// Whether an earlier sibling of `id` is, or holds, a handling.
    fn follows_handlingar(&self, id: DeclId) -> bool {
        let grammar = self.grammar;
        let types = grammar.reachable().into_iter().filter_map(|parent| grammar.complex(grammar.decl(parent).ty));
        let mut earlier = types
            .filter(|complex| complex.elements.contains(&id))
            .take(1)
            .flat_map(|complex| complex.elements.start..id);
        earlier.any(|sibling| {
            path::below(grammar, sibling).into_iter().chain([sibling]).any(|inner| grammar.decl(inner).handling)
        })
    }

    /// A path to fields that are in memory together.
    pub fn path(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.resolve(fields)?;
        match path.enters_handlingar(self.grammar) {
            true if self.is_in_handling() => fail(
                format!("{fields} is in the other handlingar, which are not in memory"),
                "Use `refers to`, `is unique` or `rises`, or make the handling an element that holds them all.",
            ),
            true => fail(
                format!("{fields} is in the handlingar, which only count, sum and `refers to` can reach from here"),
                "State the rule in the handling, where `= sequence within`, `is unique` and `rises` see the others \
                 too; or make the handling an element that holds them all.",
            ),
            false => {
                self.set.keeps_groups |= path.enters_passing_groups(self.grammar);
                self.adopt(path, fields)
            }
        }
    }

    pub fn kind_of(&self, path: &Path) -> Linked<Kind> {
        let kinds: Vec<Option<Kind>> = path.targets().into_iter().map(|target| kind(self.grammar, target)).collect();
        match kinds[0].filter(|_| kinds.iter().all(|kind| *kind == kinds[0])) {
            Some(kind) => Ok(kind),
            None => fail(format!("{} is not a field with one kind of value", path.label), "Name a field inside it."),
        }
    }

    pub fn values(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.path(fields)?;
        self.kind_of(&path).map(|_| path)
    }

    pub fn one_value(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.values(fields)?;
        if !path.is_single(self.grammar) {
            let message = format!("{} can have more than one {fields}", self.grammar.decl(self.context).public);
            return fail(message, "Put the element around it first, as in A/B, or state the rule in that element.");
        }
        Ok(path)
    }

    pub fn demand(&self, path: Path, wanted: Kind) -> Linked<Path> {
        match self.kind_of(&path)? {
            kind if kind == wanted => Ok(path),
            _ if wanted == Kind::Date && path.targets().iter().all(|target| is_date_or_word(self.grammar, *target)) => {
                Ok(path)
            }
            kind => fail(
                format!("{} is a {}, not a {}", path.label, noun(kind), noun(wanted)),
                "Name another field, or change its type.",
            ),
        }
    }

    pub fn one_of_kind(&mut self, fields: &Fields, wanted: Kind) -> Linked<Path> {
        let path = self.one_value(fields)?;
        self.demand(path, wanted)
    }

    /// Paths to any number of values, of any kinds.
    pub fn groups(&mut self, groups: &[Fields]) -> Linked<Vec<Path>> {
        let mut paths = Vec::new();
        for fields in groups {
            let path = self.path(fields)?;
            if path.targets().iter().any(|target| kind(self.grammar, *target).is_none()) {
                return fail(format!("{} is not a field with a value", path.label), "Name a field inside it.");
            }
            paths.push(path);
        }
        Ok(paths)
    }
}

pub fn kind(grammar: &Grammar, decl: DeclId) -> Option<Kind> {
    Some(match grammar.simple(grammar.decl(decl).ty)?.model.builtin().map(Builtin::primitive) {
        Some(Builtin::Decimal) => Kind::Number,
        Some(Builtin::Date | Builtin::DateTime) => Kind::Date,
        Some(Builtin::Boolean) => Kind::Boolean,
        _ => Kind::Text,
    })
}

/// A layout has no other union.
fn is_date_or_word(grammar: &Grammar, decl: DeclId) -> bool {
    let is_date = |ty: &TypeId| matches!(grammar.builtin(*ty), Some(Builtin::Date | Builtin::DateTime));
    let variety = grammar.simple(grammar.decl(decl).ty).map(|simple| &simple.model.variety);
    grammar.definition.layout.is_some()
        && matches!(variety, Some(Variety::Union(members)) if members.iter().any(is_date))
}

pub fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Text => "text",
        Kind::Boolean => "boolean",
        Kind::Number => "number",
        Kind::Date => "date",
    }
}
