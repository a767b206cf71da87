//! Elements, attributes and the types that hold them.

pub use kfm_codec::table::{Process, TypeId};
pub use kfm_wire::lexical::names::Name;

use super::{Notes, SimpleType};

#[derive(Debug, Clone, PartialEq)]
pub struct Type {
    pub name: Option<Name>,
    /// What it derives from, which decides where `xsi:type` may name it.
    pub base: Option<TypeId>,
    pub by_extension: bool,
    pub kind: TypeKind,
    pub notes: Notes,
}

#[derive(Debug, Clone, PartialEq)]
pub enum TypeKind {
    Simple(SimpleType),
    Complex(ComplexType),
}

impl From<SimpleType> for TypeKind {
    fn from(simple: SimpleType) -> Self {
        Self::Simple(simple)
    }
}

impl From<ComplexType> for TypeKind {
    fn from(complex: ComplexType) -> Self {
        Self::Complex(complex)
    }
}

pub fn anonymous(kind: impl Into<TypeKind>) -> Type {
    Type { name: None, base: None, by_extension: false, kind: kind.into(), notes: Notes::default() }
}

pub fn named(name: impl Into<Name>, kind: impl Into<TypeKind>) -> Type {
    Type { name: Some(name.into()), ..anonymous(kind) }
}

/// A complex type with everything it inherits written out.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ComplexType {
    /// The children, in sequence.
    pub content: Vec<Particle>,
    /// The type of the text, for simple content.
    pub text: Option<TypeId>,
    pub mixed: bool,
    pub attributes: Vec<Attribute>,
    pub any_attribute: Option<Wildcard>,
    pub is_abstract: bool,
    pub blocked: Blocked,
}

pub fn complex<const N: usize>(content: [Particle; N]) -> ComplexType {
    ComplexType { content: content.into(), ..ComplexType::default() }
}

/// The derivations that `xsi:type` may not use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Blocked {
    pub extension: bool,
    pub restriction: bool,
    /// Of an element: no other may stand in for it.
    pub substitution: bool,
}

/// A term and how often it occurs.
#[derive(Debug, Clone, PartialEq)]
pub struct Particle {
    pub term: Term,
    pub min: u32,
    /// `None` is unbounded.
    pub max: Option<u32>,
}

impl Particle {
    pub fn repeats(&self) -> bool {
        self.max != Some(1)
    }

    /// How many elements and wildcards it has, at any depth.
    pub fn size(&self) -> u32 {
        if let Term::Group(group) = &self.term { group.items.iter().map(Self::size).sum() } else { 1 }
    }

    /// Whether no children at all satisfy it.
    pub fn may_be_empty(&self) -> bool {
        self.min == 0 || self.term.may_be_empty()
    }
}

pub fn occurs(min: u32, max: Option<u32>, term: impl Into<Term>) -> Particle {
    Particle { term: term.into(), min, max }
}

pub fn one(term: impl Into<Term>) -> Particle {
    occurs(1, Some(1), term)
}

pub fn optional(term: impl Into<Term>) -> Particle {
    occurs(0, Some(1), term)
}

#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    Element(Box<Element>),
    Any(Wildcard),
    Group(Group),
}

impl Term {
    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Group(Group { kind: GroupKind::Choice, items, .. }) => items.iter().any(Particle::may_be_empty),
            Self::Group(group) => group.items.iter().all(Particle::may_be_empty),
            Self::Element(_) | Self::Any(_) => false,
        }
    }
}

impl From<Element> for Term {
    fn from(element: Element) -> Self {
        Self::Element(Box::new(element))
    }
}

impl From<Wildcard> for Term {
    fn from(wildcard: Wildcard) -> Self {
        Self::Any(wildcard)
    }
}

impl From<Group> for Term {
    fn from(group: Group) -> Self {
        Self::Group(group)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    pub kind: GroupKind,
    pub items: Vec<Particle>,
    /// Names the field that the group becomes.
    pub name: Option<String>,
    /// It is the choice among a head and the elements that may stand in for that.
    pub is_substitution: bool,
    pub notes: Notes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GroupKind {
    Sequence,
    Choice,
    All,
}

pub fn group(kind: GroupKind, items: impl Into<Vec<Particle>>) -> Group {
    Group { kind, items: items.into(), name: None, is_substitution: false, notes: Notes::default() }
}

/// An XML element, a record, or a field of a record.
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    pub name: Name,
    /// The name that Rust, JSON and the rules use, if not the one in the file.
    pub alias: Option<String>,
    pub ty: TypeId,
    pub nillable: bool,
    pub preset: Option<Preset>,
    pub blocked: Blocked,
    pub constraints: Vec<Constraint>,
    pub notes: Notes,
}

impl Element {
    pub fn public_name(&self) -> &str {
        self.alias.as_deref().unwrap_or(&self.name.local)
    }
}

pub fn element(name: impl Into<Name>, ty: impl Into<TypeId>) -> Element {
    Element {
        name: name.into(),
        alias: None,
        ty: ty.into(),
        nillable: false,
        preset: None,
        blocked: Blocked::default(),
        constraints: Vec::new(),
        notes: Notes::default(),
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    pub name: Name,
    pub alias: Option<String>,
    pub ty: TypeId,
    pub required: bool,
    pub preset: Option<Preset>,
    pub notes: Notes,
}

pub fn attribute(name: impl Into<Name>, ty: impl Into<TypeId>) -> Attribute {
    Attribute { name: name.into(), alias: None, ty: ty.into(), required: false, preset: None, notes: Notes::default() }
}

/// The value of an empty element or an absent attribute.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Preset {
    Default(String),
    /// No other value is allowed.
    Fixed(String),
}

impl Preset {
    pub fn value(&self) -> &str {
        match self {
            Self::Default(value) | Self::Fixed(value) => value,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Wildcard {
    pub namespaces: Namespaces,
    pub process: Process,
    pub notes: Notes,
}

pub fn wildcard(namespaces: Namespaces, process: Process) -> Wildcard {
    Wildcard { namespaces, process, notes: Notes::default() }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Namespaces {
    Only(Vec<String>),
    Except(Vec<String>),
}

impl Namespaces {
    pub fn allows(&self, namespace: &str) -> bool {
        match self {
            Self::Only(listed) => listed.iter().any(|one| one == namespace),
            Self::Except(listed) => listed.iter().all(|one| one != namespace),
        }
    }
}

/// An XSD `unique`, `key` or `keyref`.
#[derive(Debug, Clone, PartialEq)]
pub struct Constraint {
    pub name: Name,
    pub kind: ConstraintKind,
    pub selector: Vec<XPath>,
    pub fields: Vec<Vec<XPath>>,
    pub notes: Notes,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ConstraintKind {
    Unique,
    Key,
    KeyRef(Name),
}

/// One branch of a selector or field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct XPath {
    /// It starts with `.//`.
    pub any_depth: bool,
    pub steps: Vec<NameTest>,
}

/// A step of an [`XPath`]; `None` matches anything.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NameTest {
    pub attribute: bool,
    pub namespace: Option<String>,
    pub local: Option<String>,
}

impl NameTest {
    pub fn matches(&self, name: &Name, attribute: bool) -> bool {
        self.attribute == attribute
            && self.namespace.as_ref().is_none_or(|namespace| *namespace == name.namespace)
            && self.local.as_ref().is_none_or(|local| *local == name.local)
    }
}
