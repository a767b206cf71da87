//! Which keys of an object must be given, and which may be given together.

use std::collections::HashMap;

use kfm_model::Linked;
use kfm_model::definition::{Group, GroupKind, Particle, Term, TypeId};
use kfm_model::grammar::{DeclId, Field, FieldKind};
use serde_json::{Value, json};

/// What the value of a key must be for the key to count as given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    NotNull,
    /// A list with an item.
    Item,
    /// Even `null`, which is nil.
    Anything,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Condition {
    Given(String, Evidence),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    ExactlyOne(Vec<Self>),
}

impl Condition {
    const ALWAYS: Self = Self::All(Vec::new());

    pub fn given(key: &str) -> Self {
        Self::Given(key.into(), Evidence::NotNull)
    }

    fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = parts.into_iter().flat_map(|part| if let Self::All(inner) = part { inner } else { vec![part] });
        let mut flat: Vec<Self> = flat.collect();
        if flat.len() == 1 { flat.remove(0) } else { Self::All(flat) }
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = parts.into_iter().flat_map(|part| if let Self::Any(inner) = part { inner } else { vec![part] });
        let mut flat: Vec<Self> = flat.collect();
        match flat.len() {
            _ if flat.contains(&Self::ALWAYS) => Self::ALWAYS,
            1 => flat.remove(0),
            _ => Self::Any(flat),
        }
    }

    /// Whether an empty object meets it.
    fn holds_of_nothing(&self) -> bool {
        match self {
            Self::Given(..) => false,
            Self::Not(inner) => !inner.holds_of_nothing(),
            Self::All(parts) => parts.iter().all(Self::holds_of_nothing),
            Self::Any(parts) => parts.iter().any(Self::holds_of_nothing),
            Self::ExactlyOne(parts) => parts.iter().filter(|part| part.holds_of_nothing()).count() == 1,
        }
    }

    /// The keys that are always required, and all else that it demands.
    pub fn split(&self) -> (Vec<&str>, Option<Self>) {
        let parts = if let Self::All(parts) = self { parts } else { std::slice::from_ref(self) };
        let mut required = Vec::new();
        let mut rest = Vec::new();
        for part in parts {
            match part {
                Self::Given(key, _) => required.push(key.as_str()),
                other => rest.push(other.clone()),
            }
        }
        (required, (!rest.is_empty()).then(|| Self::all(rest)))
    }

    pub fn schema(&self) -> Value {
        let each = |parts: &[Self]| parts.iter().map(Self::schema).collect::<Value>();
        match self {
            Self::Given(key, Evidence::Anything) => json!({"required": [key]}),
            Self::Given(key, Evidence::NotNull) => {
                json!({"required": [key], "properties": {key: {"not": {"type": "null"}}}})
            }
            Self::Given(key, Evidence::Item) => {
                json!({"required": [key], "properties": {key: {"type": "array", "minItems": 1}}})
            }
            Self::Not(inner) => json!({"not": inner.schema()}),
            Self::All(parts) if parts.is_empty() => json!({}),
            Self::Any(parts) | Self::ExactlyOne(parts) if parts.is_empty() => json!({"not": {}}),
            Self::All(parts) => json!({"allOf": each(parts)}),
            Self::Any(parts) => json!({"anyOf": each(parts)}),
            Self::ExactlyOne(parts) => json!({"oneOf": each(parts)}),
        }
    }
}

/// How often an element occurs, with the groups around it that hold only it.
#[derive(Debug, Clone, Copy)]
pub struct Occurrences {
    pub least: u32,
    pub most: Option<u32>,
}

impl Occurrences {
    const ONCE: Self = Self { least: 1, most: Some(1) };
    const UNKNOWN: Self = Self { least: 0, most: None };

    fn times(self, particle: &Particle) -> Self {
        Self {
            least: self.least.saturating_mul(particle.min),
            most: self.most.zip(particle.max).and_then(|(outer, inner)| outer.checked_mul(inner)),
        }
    }
}

/// What the content model of a type demands of its object.
pub struct Content {
    pub condition: Condition,
    occurrences: HashMap<DeclId, Occurrences>,
}

/// A part of a content model.
struct Part {
    /// Some key of it is given.
    given: Condition,
    /// It is as it should be.
    sound: Condition,
}

impl Part {
    fn sound_if_given(&self) -> Condition {
        if self.sound == self.given {
            return Condition::ALWAYS;
        }
        Condition::any([Condition::Not(self.given.clone().into()), self.sound.clone()])
    }
}

/// Goes through the particles of a type, whose elements are its declarations in order.
struct Walk<'g> {
    grammar: &'g Linked,
    /// The field that begins at each declaration.
    fields: HashMap<DeclId, &'g Field>,
    next: DeclId,
    occurrences: HashMap<DeclId, Occurrences>,
}

impl Content {
    pub fn of(grammar: &Linked, ty: TypeId) -> Self {
        let Some(complex) = grammar.complex(ty) else { return Self::demanding(Condition::ALWAYS) };
        let keyed = Field::keyed(&complex.fields);
        let fields = keyed.iter().filter(|field| !field.decls.is_empty()).map(|field| (field.decls.start, *field));
        let mut walk =
            Walk { grammar, fields: fields.collect(), next: complex.elements.start, occurrences: HashMap::new() };
        let attributes = complex.attributes.clone().filter(|id| grammar.decl(*id).mandatory);
        let mut demands: Vec<Condition> = attributes.map(|id| walk.field_at(id).sound).collect();
        if complex.mixed_text.is_none() {
            demands.extend(grammar.content(ty).iter().map(|particle| walk.particle(particle, Occurrences::ONCE).sound));
        }
        Self { condition: Condition::all(demands), occurrences: walk.occurrences }
    }

    /// For an item of a repeated `group`. A build joins the items before it judges them, unless they are handlingar.
    pub fn of_item(grammar: &Linked, group: &Field) -> Self {
        Self::demanding(match &group.kind {
            FieldKind::Group(item) if group.lists_handlingar(grammar) => {
                Condition::ExactlyOne(Field::keyed(item).iter().map(|kind| Condition::given(&kind.key)).collect())
            }
            _ => Condition::ALWAYS,
        })
    }

    fn demanding(condition: Condition) -> Self {
        Self { condition, occurrences: HashMap::new() }
    }

    pub fn occurrences(&self, field: &Field) -> Occurrences {
        self.occurrences_of(field.decls.start)
    }

    pub fn occurrences_of(&self, element: DeclId) -> Occurrences {
        self.occurrences.get(&element).copied().unwrap_or(Occurrences::UNKNOWN)
    }
}

impl Walk<'_> {
    /// Whether a build can do without `id` in its input, since it is filled in or given by a flag.
    fn is_supplied(&self, id: DeclId) -> bool {
        let header = &self.grammar.manifest;
        let mut of_flags = [&header.filer, &header.number].into_iter().flatten().flat_map(|path| path.targets());
        self.grammar.decl(id).fillable || self.grammar.decl(id).implied || of_flags.any(|target| target == id)
    }

    fn field_at(&self, id: DeclId) -> Part {
        let Some(field) = self.fields.get(&id) else {
            return Part { given: Condition::Any(Vec::new()), sound: Condition::ALWAYS };
        };
        let evidence = match field.kind {
            FieldKind::Wrapper { item } if self.grammar.decl(item).mandatory => Evidence::Item,
            _ if field.count.is_list() => Evidence::Item,
            FieldKind::Single if self.grammar.decl(id).nillable => Evidence::Anything,
            _ => Evidence::NotNull,
        };
        let given = Condition::Given(field.key.clone(), evidence);
        let is_supplied = !matches!(field.kind, FieldKind::Group(_)) && self.is_supplied(id);
        Part { sound: if is_supplied { Condition::ALWAYS } else { given.clone() }, given }
    }

    fn particle(&mut self, particle: &Particle, around: Occurrences) -> Part {
        let mut occurrences = around.times(particle);
        let first = self.next;
        let mut part = match &particle.term {
            Term::Group(Group { items, .. }) if let [only] = items.as_slice() => self.particle(only, occurrences),
            Term::Group(group) if occurrences.most == Some(1) || group.items.is_empty() => self.group(group),
            term => {
                self.next += particle.size();
                let mut part = self.field_at(first);
                if term.may_be_empty() || part.sound == Condition::ALWAYS {
                    part.sound = Condition::ALWAYS;
                    occurrences.least = 0;
                }
                self.occurrences.insert(first, occurrences);
                part
            }
        };
        if particle.min == 0 {
            part.sound = part.sound_if_given();
        }
        part
    }

    fn group(&mut self, group: &Group) -> Part {
        let parts: Vec<Part> = group.items.iter().map(|item| self.particle(item, Occurrences::ONCE)).collect();
        let given = Condition::any(parts.iter().map(|part| part.given.clone()));
        if group.kind != GroupKind::Choice || parts.is_empty() {
            return Part { given, sound: Condition::all(parts.into_iter().map(|part| part.sound)) };
        }
        let mut branches: Vec<Condition> = parts.iter().map(|part| part.given.clone()).collect();
        if parts.iter().any(|part| part.sound.holds_of_nothing()) {
            branches.push(Condition::Not(given.clone().into()));
        }
        let each = parts.iter().map(Part::sound_if_given);
        Part { given, sound: Condition::all([Condition::ExactlyOne(branches)].into_iter().chain(each)) }
    }
}
