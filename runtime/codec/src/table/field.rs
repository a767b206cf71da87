//! What messages and recovery need to know about an element, an attribute or a field of a record.

use std::ops::RangeInclusive;

use kfm_diagnostics::{Message, messages};
use kfm_wire::lexical::Builtin;
use kfm_wire::records::record::{is_all, push_blanks, push_zeros};

pub type FieldId = u32;
pub type RuleId = u32;

/// An element that the schema does not have.
pub const UNKNOWN: FieldId = 0;
/// The file itself, the parent of its root.
pub const DOCUMENT: FieldId = 1;
/// `maxOccurs="unbounded"`, or no longest length.
pub const MANY: u32 = u32::MAX;

/// A type: first the built-in simple ones, then `anyType`, then those of the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

impl TypeId {
    pub const ANY: Self = Self(Builtin::ALL.len() as u32);

    pub const fn defined(index: u32) -> Self {
        Self(Self::ANY.0 + 1 + index)
    }

    pub fn defined_index(self) -> Option<usize> {
        self.index().checked_sub(Self::defined(0).index())
    }

    pub fn builtin(self) -> Option<Builtin> {
        Builtin::ALL.get(self.index()).copied()
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Builtin> for TypeId {
    fn from(builtin: Builtin) -> Self {
        Self(builtin as u32)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldKind<'s> {
    Element,
    Attribute,
    Any(Wildcard<'s>),
    AnyAttribute(Wildcard<'s>),
    /// Text between the elements of mixed content.
    Text,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wildcard<'s> {
    pub namespaces: &'s [&'s str],
    /// It takes all namespaces but those.
    pub excludes: bool,
    pub process: Process,
}

impl Wildcard<'_> {
    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.contains(&namespace) != self.excludes
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Process {
    Skip,
    Lax,
    Strict,
}

/// What it means that a field of a record is not filled in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    /// It must be.
    Never,
    /// Not given; written as blanks.
    Absent,
    /// Not given; written as zeros.
    Zeros,
    /// The earlier value stands; written as blanks.
    Unchanged,
}

impl Blank {
    /// Whether a field that holds these bytes is not filled in.
    #[inline(always)]
    pub fn is_left_out(self, cells: &[u8]) -> bool {
        self != Self::Never && (is_all(cells, b' ') || (self == Self::Zeros && is_all(cells, b'0')))
    }

    /// Appends a field of `width` positions that is not filled in.
    #[inline(always)]
    pub fn write(self, line: &mut String, width: usize) {
        if self == Self::Zeros { push_zeros(line, width) } else { push_blanks(line, width) }
    }
}

/// What each element needs comes first, so that it shares a cache line.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Field<'s> {
    pub ty: TypeId,
    pub has_rules: bool,
    /// Its usual places among its siblings, which an XML decoder finds sooner here than in the automaton.
    pub may_be_first: bool,
    pub may_be_last: bool,
    /// With bit `n`, it may follow the field that is `n` before it.
    pub may_follow: u16,
    pub has_fills: bool,
    pub is_handling: bool,
    pub blank: Blank,

    pub kind: FieldKind<'s>,
    pub namespace: &'s str,
    pub local: &'s str,
    /// The name that rules, JSON and messages use.
    pub name: &'s str,
    pub min: u32,
    pub max: u32,
    /// It can occur more than once in its parent, alone or with a group.
    pub repeats: bool,
    /// Every valid parent has it.
    pub mandatory: bool,
    pub nillable: bool,
    /// The value of an empty element or an absent attribute.
    pub default: Option<&'s str>,
    /// No value but the default is allowed.
    pub is_fixed: bool,
    /// The substitutes of its type that `xsi:type` may not name here.
    pub barred: &'s [TypeId],
    /// Indexes of the identity constraints that hold within it.
    pub constraints: &'s [usize],
    /// Building fills it in when it is left out.
    pub fillable: bool,
    /// The rule under which faults against its pattern, range or values are reported.
    pub type_rule: Option<RuleId>,
    /// For reading tables: it must pass the check of a personnummer, or be in a list of codes.
    pub is_person_id: bool,
    pub is_code: bool,
    /// For templates: a rule forbids it outright.
    pub is_forbidden: bool,
    /// Fields of different records share this number if they are of one kind and in one place.
    pub cell: Option<usize>,
}

pub const fn element(name: &str, ty: TypeId, occurs: RangeInclusive<u32>) -> Field<'_> {
    let min = *occurs.start();
    let max = *occurs.end();
    Field {
        kind: FieldKind::Element,
        namespace: "",
        local: name,
        name,
        ty,
        min,
        max,
        repeats: max != 1,
        mandatory: min > 0,
        nillable: false,
        default: None,
        is_fixed: false,
        barred: &[],
        blank: Blank::Never,
        may_be_first: false,
        may_follow: 0,
        may_be_last: false,
        constraints: &[],
        is_handling: false,
        fillable: false,
        has_rules: false,
        has_fills: false,
        type_rule: None,
        is_person_id: false,
        is_code: false,
        is_forbidden: false,
        cell: None,
    }
}

impl<'s> Field<'s> {
    /// The advice for an element that has this name, but in another namespace.
    pub fn help_namespace(&self) -> Message {
        messages::structure::help_namespace(Some(self.namespace).filter(|namespace| !namespace.is_empty()))
    }

    pub fn is_attribute(&self) -> bool {
        matches!(self.kind, FieldKind::Attribute | FieldKind::AnyAttribute(_))
    }

    pub fn is_named(&self) -> bool {
        matches!(self.kind, FieldKind::Element | FieldKind::Attribute)
    }

    pub fn is_wildcard(&self) -> bool {
        matches!(self.kind, FieldKind::Any(_) | FieldKind::AnyAttribute(_))
    }

    pub fn fixed(&self) -> Option<&'s str> {
        self.default.filter(|_| self.is_fixed)
    }
}
