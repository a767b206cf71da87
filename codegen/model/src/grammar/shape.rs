//! The fields that a type has in JSON and in Rust. Both follow this one shape.

use hashbrown::HashSet;

use std::ops::Range;

use super::{Complex, DeclId, DeclKind, Grammar, VALUE_KEY};
use crate::definition::{Group, GroupKind, Particle, SpecError, Term, TypeId};

pub const TEXT_KEY: &str = "$text";
pub const ANY_KEY: &str = "$any";
pub const ANY_ATTRIBUTES_KEY: &str = "$attributes";
const CONTENT_KEY: &str = "$content";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    /// A list that needs an item.
    AtLeastOne,
    Any,
}

impl Count {
    fn of(mandatory: bool, repeats: bool) -> Self {
        match (mandatory, repeats) {
            (true, false) => Self::One,
            (false, false) => Self::Optional,
            (true, true) => Self::AtLeastOne,
            (false, true) => Self::Any,
        }
    }

    pub fn is_list(self) -> bool {
        matches!(self, Self::AtLeastOne | Self::Any)
    }

    pub fn is_mandatory(self) -> bool {
        matches!(self, Self::One | Self::AtLeastOne)
    }
}

#[derive(Debug, Clone)]
pub struct Field {
    /// The JSON key. A choice has none there, only a name for Rust.
    pub key: String,
    pub kind: FieldKind,
    pub count: Count,
    /// The declarations that it stands for.
    pub decls: Range<DeclId>,
}

#[derive(Debug, Clone)]
pub enum FieldKind {
    /// The first of `decls`: an element, an attribute, a wildcard or text.
    Single,
    /// The element's own text.
    Value(TypeId),
    /// An element that only holds a list of `item`, shown as that list. `count` is the wrapper's.
    Wrapper { item: DeclId },
    /// The fields of the branch taken stand among those of the parent.
    Choice(Vec<Vec<Field>>),
    /// A list of objects with these fields.
    Group(Vec<Field>),
}

impl Field {
    /// The fields that have a key in the same object as `fields`, in order.
    pub fn keyed(fields: &[Self]) -> Vec<&Self> {
        let mut keyed = Vec::with_capacity(fields.len());
        for field in fields {
            match &field.kind {
                FieldKind::Choice(branches) => keyed.extend(branches.iter().flat_map(|branch| Self::keyed(branch))),
                _ => keyed.push(field),
            }
        }
        keyed
    }

    /// Whether `a` and `b` are in different branches of a choice that is made only once.
    pub fn exclude(fields: &[Self], a: DeclId, b: DeclId) -> bool {
        let both = fields.iter().find(|field| field.decls.contains(&a) && field.decls.contains(&b));
        let Some(Self { kind: FieldKind::Choice(branches), .. }) = both else { return false };
        let holds = |branch: &[Self], id: DeclId| branch.iter().any(|field| field.decls.contains(&id));
        branches
            .iter()
            .find(|branch| holds(branch, a))
            .is_some_and(|branch| !holds(branch, b) || Self::exclude(branch, a, b))
    }

    /// Whether it is a list whose items are handlingar.
    pub fn lists_handlingar(&self, grammar: &Grammar) -> bool {
        match &self.kind {
            FieldKind::Wrapper { item } => grammar.decl(*item).handling,
            FieldKind::Single => self.count.is_list() && grammar.decl(self.decls.start).handling,
            FieldKind::Group(fields) => {
                let one_each = matches!(fields.as_slice(), [Self { kind: FieldKind::Choice(branches), .. }] if branches.len() == self.decls.len());
                one_each && self.decls.clone().all(|id| grammar.decl(id).handling && grammar.decl(id).max == Some(1))
            }
            _ => false,
        }
    }
}

pub fn derive_shapes(grammar: &mut Grammar) -> Result<(), SpecError> {
    for ty in (0..grammar.complex_types.len() as u32).map(TypeId) {
        let Some(complex) = grammar.complex(ty) else { continue };
        let fields = Shaper { grammar, next: complex.elements.start }.fields(complex, &grammar.content(ty));
        if let Some(complex) = &mut grammar.complex_types[ty.index()] {
            complex.fields = fields;
        }
    }
    check_handlingar_are_listed(grammar)
}

/// Handlingar are streamed as the items of a list, so each must be one.
fn check_handlingar_are_listed(grammar: &Grammar) -> Result<(), SpecError> {
    if grammar.decls.iter().all(|decl| !decl.handling) {
        return Ok(());
    }
    for complex in grammar.complex_types.iter().flatten() {
        for field in Field::keyed(&complex.fields).into_iter().filter(|field| !field.lists_handlingar(grammar)) {
            if let Some(decl) = field.decls.clone().map(|id| grammar.decl(id)).find(|decl| decl.handling) {
                let message = format!("{} is named as the handling, but is not the item of a list", decl.public);
                return Err(SpecError::new(
                    &decl.notes.origin,
                    message,
                    "Name an element that repeats, alone or in a choice of handlingar only.",
                ));
            }
        }
    }
    Ok(())
}

struct Shaper<'g> {
    grammar: &'g Grammar,
    next: DeclId,
}

impl Shaper<'_> {
    fn fields(&mut self, complex: &Complex, content: &[Particle]) -> Vec<Field> {
        let attributes = complex.attributes.clone().chain(complex.any_attribute);
        let mut fields: Vec<Field> =
            attributes.map(|id| self.single(id, Count::of(self.grammar.decl(id).mandatory, false))).collect();
        if let Some(ty) = complex.text {
            fields.push(Field { key: VALUE_KEY.into(), kind: FieldKind::Value(ty), count: Count::One, decls: 0..0 });
        } else if let Some(text) = complex.mixed_text {
            // Order matters in mixed content, so it is one list of texts and elements.
            let decls = complex.elements.start..text + 1;
            let branches = decls.clone().map(|id| vec![self.single(id, Count::One)]).collect();
            let item = Field {
                key: "Content".into(),
                kind: FieldKind::Choice(branches),
                count: Count::One,
                decls: decls.clone(),
            };
            fields.push(Field {
                key: CONTENT_KEY.into(),
                kind: FieldKind::Group(vec![item]),
                count: Count::Any,
                decls,
            });
        } else {
            content.iter().for_each(|particle| self.particle(particle, true, &mut fields));
        }
        if may_share_keys(&fields) {
            make_keys_distinct(&mut fields, &mut HashSet::new());
        }
        fields
    }

    fn single(&self, id: DeclId, count: Count) -> Field {
        let decl = self.grammar.decl(id);
        let key = match decl.kind {
            DeclKind::Any(_) => ANY_KEY,
            DeclKind::AnyAttribute(_) => ANY_ATTRIBUTES_KEY,
            DeclKind::Text => TEXT_KEY,
            _ => self.list_key(id).filter(|_| count.is_list()).unwrap_or(&decl.public),
        };
        Field { key: key.into(), kind: FieldKind::Single, count, decls: id..id + 1 }
    }

    fn list_key(&self, item: DeclId) -> Option<&str> {
        let lists = &self.grammar.definition.lists;
        lists.iter().find(|(name, _)| *name == self.grammar.decl(item).public).map(|(_, key)| key.as_str())
    }

    /// The item, if `id` is an element that holds a list and nothing else.
    fn wrapped_item(&self, id: DeclId) -> Option<DeclId> {
        let decl = self.grammar.decl(id);
        let complex =
            self.grammar.complex(decl.ty).filter(|complex| complex.decls.len() == 1 && complex.elements.len() == 1)?;
        let item = complex.elements.start;
        let is_plain =
            !decl.nillable && !decl.handling && complex.derived.is_empty() && !self.grammar.roots().contains(&id);
        let holds_list = self.grammar.definition.layout.is_none()
            && self.grammar.decl(item).is_named()
            && self.grammar.decl(item).repeats;
        // Repeated wrappers are merged into one only where the manifest vouches for the list.
        (is_plain && holds_list && (decl.max == Some(1) || self.list_key(item).is_some())).then_some(item)
    }

    fn particle(&mut self, particle: &Particle, mandatory: bool, fields: &mut Vec<Field>) {
        self.term(&particle.term, mandatory && !particle.may_be_empty(), particle.repeats(), fields);
    }

    fn term(&mut self, term: &Term, mandatory: bool, repeats: bool, fields: &mut Vec<Field>) {
        let first = self.next;
        let count = Count::of(mandatory, repeats);
        let Term::Group(group) = term else {
            self.next += 1;
            fields.push(match self.wrapped_item(first).filter(|item| !repeats || self.list_key(*item).is_some()) {
                Some(item) => {
                    let key = self.list_key(item).unwrap_or(&self.grammar.decl(first).public).into();
                    Field {
                        key,
                        kind: FieldKind::Wrapper { item },
                        count: Count::of(mandatory, false),
                        decls: first..self.next,
                    }
                }
                None => self.single(first, count),
            });
            return;
        };
        let is_choice = group.kind == GroupKind::Choice;
        match group.items.as_slice() {
            [] => {}
            [only] => self.term(&only.term, mandatory && !only.may_be_empty(), repeats || only.repeats(), fields),
            _ if repeats => {
                let mut item = Vec::new();
                self.term(term, true, false, &mut item);
                let key = group.name.clone().unwrap_or(if is_choice { "$choice" } else { "$sequence" }.into());
                fields.push(Field { key, kind: FieldKind::Group(item), count, decls: first..self.next });
            }
            _ if is_choice => {
                let kind = FieldKind::Choice(self.branches(group));
                fields.push(Field {
                    key: group.name.clone().unwrap_or("Choice".into()),
                    kind,
                    count,
                    decls: first..self.next,
                });
            }
            items => items.iter().for_each(|item| self.particle(item, mandatory, fields)),
        }
    }

    fn branches(&mut self, choice: &Group) -> Vec<Vec<Field>> {
        let mut branches = Vec::new();
        for item in &choice.items {
            let mut branch = Vec::new();
            // A branch that is taken is there, even if it might have been empty.
            self.term(&item.term, true, item.repeats(), &mut branch);
            match branch.as_mut_slice() {
                [] => {}
                [Field { kind: FieldKind::Choice(inner), .. }] => branches.append(inner),
                _ => branches.push(branch),
            }
        }
        branches
    }
}

fn make_keys_distinct(fields: &mut [Field], taken: &mut HashSet<String>) {
    for field in fields {
        match &mut field.kind {
            FieldKind::Choice(branches) => {
                branches.iter_mut().for_each(|branch| make_keys_distinct(branch, taken));
                continue;
            }
            FieldKind::Group(item) => make_keys_distinct(item, &mut HashSet::new()),
            _ => {}
        }
        let stem = field.key.clone();
        for number in 2.. {
            if taken.insert(field.key.clone()) {
                break;
            }
            // No XML name holds a #, so this cannot take a later element's key.
            field.key = format!("{stem}#{number}");
        }
    }
}

/// False for most types, which are thus spared a copy of each key.
fn may_share_keys(fields: &[Field]) -> bool {
    let mut keys = HashSet::with_capacity(fields.len());
    fields
        .iter()
        .any(|field| matches!(field.kind, FieldKind::Choice(_) | FieldKind::Group(_)) || !keys.insert(&field.key))
}
