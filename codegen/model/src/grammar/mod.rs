//! A [`Definition`] linked for use: numbered declarations, automata and JSON shapes.

mod automaton;
mod declare;

mod shape;
mod values;

use std::borrow::Cow;
use std::ops::Range;

use kfm_wire::xml::XS_NAMESPACE;

use crate::definition::{
    Blank, Blocked, Builtin, Constraint, Definition, Name, Notes, Particle, Preset, Record, Type, TypeId, TypeKind,
    Variety, Wildcard,
};

use crate::simple::{Simple, SimpleTypes};

pub use automaton::{Automaton, Edge, Position};
pub use declare::any_type;
pub(crate) use declare::declare;
pub use kfm_codec::table::{DOCUMENT, NIL_KEY, TYPE_KEY, UNKNOWN, VALUE_KEY};
pub(crate) use shape::derive_shapes;
pub use shape::{ANY_ATTRIBUTES_KEY, ANY_KEY, Count, Field, FieldKind, TEXT_KEY};

pub type DeclId = u32;

#[derive(Debug, Clone, PartialEq)]
pub enum DeclKind {
    Element,
    Attribute,
    Any(Box<Wildcard>),
    AnyAttribute(Box<Wildcard>),
    /// Text between the elements of mixed content.
    Text,
    Unknown,
}

/// One thing that a type may hold.
#[derive(Debug, Clone)]
pub struct Decl {
    pub kind: DeclKind,
    pub name: Name,
    /// The name that rules, JSON and messages use.
    pub public: String,
    pub ty: TypeId,
    pub min: u32,
    pub max: Option<u32>,
    /// It can occur more than once in its parent, alone or with a group.
    pub repeats: bool,
    /// Every valid parent has it.
    pub mandatory: bool,
    pub nillable: bool,
    pub preset: Option<Preset>,
    pub blocked: Blocked,
    pub blank: Blank,
    pub constraints: Vec<usize>,
    pub handling: bool,
    /// It is one of a substitution group.
    pub is_substitute: bool,
    /// Building fills it in when it is left out.
    pub fillable: bool,
    /// Building adds it, empty, when it is left out, since what it holds is filled in.
    pub implied: bool,
    pub notes: Notes,
}

impl Decl {
    pub fn is_attribute(&self) -> bool {
        matches!(self.kind, DeclKind::Attribute | DeclKind::AnyAttribute(_))
    }

    pub fn is_named(&self) -> bool {
        matches!(self.kind, DeclKind::Element | DeclKind::Attribute)
    }

    pub fn wildcard(&self) -> Option<&Wildcard> {
        if let DeclKind::Any(wildcard) | DeclKind::AnyAttribute(wildcard) = &self.kind { Some(wildcard) } else { None }
    }
}

#[derive(Debug, Clone)]
pub struct Complex {
    /// Its attributes, then its elements.
    pub decls: Range<DeclId>,
    pub attributes: Range<DeclId>,
    pub any_attribute: Option<DeclId>,
    pub elements: Range<DeclId>,
    pub mixed_text: Option<DeclId>,
    /// The type of simple content.
    pub text: Option<TypeId>,
    pub automaton: Automaton,
    pub unordered: Option<Unordered>,
    pub is_abstract: bool,
    pub blocked: Blocked,
    /// The named types that `xsi:type` may put in its place.
    pub derived: Vec<TypeId>,
    pub fields: Vec<Field>,
}

/// An `xs:all` group.
#[derive(Debug, Clone)]
pub struct Unordered {
    pub may_be_empty: bool,
    /// Each member with those that may stand in for it, and whether one of them must be there.
    pub members: Vec<(Range<DeclId>, bool)>,
}

impl Complex {
    /// Whether its content is elements, or text among elements, and not one value or nothing.
    #[inline]
    pub fn holds_children(&self) -> bool {
        !self.elements.is_empty() || self.mixed_text.is_some()
    }
}

#[derive(Debug)]
pub struct Grammar {
    pub definition: Definition,
    pub decls: Vec<Decl>,
    pub simple_types: SimpleTypes,
    complex_types: Vec<Option<Complex>>,
    pub global_elements: Range<DeclId>,
    pub global_attributes: Range<DeclId>,
    pub constraints: Vec<Constraint>,
    /// The wildcard for a root that is not declared but names its type.
    pub typed_root: Option<DeclId>,
}

impl Grammar {
    #[inline]
    pub fn decl(&self, id: DeclId) -> &Decl {
        &self.decls[id as usize]
    }

    #[inline]
    pub fn complex(&self, ty: TypeId) -> Option<&Complex> {
        self.complex_types[ty.index()].as_ref()
    }

    pub fn complex_types(&self) -> impl Iterator<Item = &Complex> {
        self.complex_types.iter().flatten()
    }

    pub fn document_type(&self) -> TypeId {
        self.decl(DOCUMENT).ty
    }

    /// The type of the text that an element of type `ty` holds, if it holds one value.
    #[inline]
    pub fn text_type(&self, ty: TypeId) -> Option<TypeId> {
        self.complex(ty).map_or(Some(ty), |complex| complex.text)
    }

    #[inline]
    pub fn simple(&self, ty: TypeId) -> Option<&Simple> {
        self.simple_types.get(self.text_type(ty)?)
    }

    pub fn builtin(&self, ty: TypeId) -> Option<Builtin> {
        self.simple(ty)?.model.builtin()
    }

    /// The content model of `ty`, whose elements are the declarations of its `elements`, in order.
    pub fn content(&self, ty: TypeId) -> Cow<'_, [Particle]> {
        match self.definition.get(ty).map(|ty| &ty.kind) {
            Some(TypeKind::Complex(model)) => model.content.as_slice().into(),
            _ if ty == TypeId::ANY => any_type().content.into(),
            _ if ty == self.document_type() => self.definition.document.as_slice().into(),
            _ => Cow::Borrowed(&[]),
        }
    }

    /// The root elements, or the records.
    pub fn roots(&self) -> Range<DeclId> {
        self.complex(self.document_type()).map_or(0..0, |document| document.elements.clone())
    }

    /// Whether `id` is a record of a layout.
    pub fn is_record(&self, id: DeclId) -> bool {
        self.record_of(self.decl(id).ty).is_some()
    }

    /// Whether it is a layout that states the order of its records.
    pub fn has_groups(&self) -> bool {
        self.definition.layout.as_ref().is_some_and(|layout| !layout.is_flat)
    }

    pub fn record_of(&self, ty: TypeId) -> Option<&Record> {
        self.definition.layout.as_ref()?.record(&self.definition.get(ty)?.name.as_ref()?.local)
    }

    /// Each record of a layout, with a declaration of it.
    pub fn records(&self) -> impl Iterator<Item = (DeclId, &Record)> {
        self.definition.layout.iter().flat_map(|layout| &layout.records).filter_map(|record| {
            let ty = self.type_named(&record.name.as_str().into())?;
            Some((self.decls.iter().position(|decl| decl.ty == ty)? as DeclId, record))
        })
    }

    /// Whether `id` is an outermost group of records that repeats around handlingar, and so may be let go once judged.
    pub fn is_passing_group(&self, id: DeclId) -> bool {
        let decl = self.decl(id);
        self.definition.layout.is_some()
            && self.roots().contains(&id)
            && decl.repeats
            && !decl.handling
            && !self.is_record(id)
    }

    /// The root of an XML format that has only one. JSON and Rust start inside it.
    pub fn only_root(&self) -> Option<DeclId> {
        let roots = self.roots();
        (self.definition.layout.is_none() && roots.len() == 1).then_some(roots.start)
    }

    /// The named things that an element of type `ty` may hold, under any `xsi:type`.
    pub fn members(&self, ty: TypeId) -> impl Iterator<Item = DeclId> {
        let derived = self.complex(ty).filter(|_| ty != TypeId::ANY).map_or(&[][..], |complex| &complex.derived);
        let types = std::iter::once(ty).chain(derived.iter().copied());
        types
            .filter_map(|ty| self.complex(ty))
            .flat_map(|complex| complex.decls.clone())
            .filter(|id| self.decl(*id).is_named())
    }

    /// Every declaration that a file can hold without a wildcard, parents first.
    pub fn reachable(&self) -> Vec<DeclId> {
        let mut seen = vec![false; self.decls.len()];
        let mut found = vec![DOCUMENT];
        let mut next = 0;
        while let Some(parent) = found.get(next).copied() {
            found.extend(
                self.members(self.decl(parent).ty).filter(|id| !std::mem::replace(&mut seen[*id as usize], true)),
            );
            next += 1;
        }
        found
    }

    /// Whether an element with this name is one of `decl`.
    #[inline]
    pub fn admits(&self, decl: DeclId, namespace: &str, local: &str) -> bool {
        let decl = self.decl(decl);
        match &decl.kind {
            DeclKind::Any(wildcard) | DeclKind::AnyAttribute(wildcard) => wildcard.namespaces.allows(namespace),
            DeclKind::Element => {
                decl.name.local == local && (self.definition.any_namespace || decl.name.namespace == namespace)
            }
            _ => decl.name.local == local && decl.name.namespace == namespace,
        }
    }

    pub fn type_name(&self, ty: TypeId) -> Option<Name> {
        match ty.builtin() {
            Some(builtin) => Some((XS_NAMESPACE, builtin.name()).into()),
            None if ty == TypeId::ANY => Some((XS_NAMESPACE, "anyType").into()),
            None => self.definition.get(ty)?.name.clone(),
        }
    }

    /// Whether the values of `ty` are QNames, which mean nothing without their prefixes.
    #[inline]
    pub fn holds_qnames(&self, ty: TypeId) -> bool {
        self.simple(ty).is_some_and(|simple| match simple.model.variety {
            Variety::Atomic(builtin) => builtin == Builtin::QName,
            Variety::List(item) => self.holds_qnames(item),
            Variety::Union(ref members) => members.iter().any(|member| self.holds_qnames(*member)),
        })
    }

    /// What JSON calls `ty`: its name, with the namespace if another type has that name too.
    pub fn type_key(&self, ty: TypeId) -> String {
        let name = self.type_name(ty).unwrap_or_default();
        if self.type_with_key(&name.local) == Some(ty) { name.local } else { name.to_string() }
    }

    pub fn type_with_key(&self, key: &str) -> Option<TypeId> {
        let name = Name::from_clark(key);
        let mut namesakes = (0..)
            .map(TypeId::defined)
            .zip(&self.definition.types)
            .filter(|(_, ty)| ty.name.as_ref().is_some_and(|own| own.local == key));
        self.type_named(&name).or_else(|| match (namesakes.next(), namesakes.next()) {
            (Some((only, _)), None) => Some(only),
            (None, _) => self.type_named(&(XS_NAMESPACE, key).into()),
            _ => None,
        })
    }

    pub fn type_named(&self, name: &Name) -> Option<TypeId> {
        if name.namespace == XS_NAMESPACE {
            return Builtin::from_name(&name.local)
                .map(TypeId::from)
                .or((name.local == "anyType").then_some(TypeId::ANY));
        }
        let index = self.definition.types.iter().position(|ty| ty.name.as_ref() == Some(name))?;
        Some(TypeId::defined(index as u32))
    }

    /// Whether `xsi:type` may name `ty` on an element declared as `decl`.
    pub fn may_substitute(&self, decl: &Decl, ty: TypeId) -> bool {
        let of_type = self.complex(decl.ty).map(|complex| complex.blocked).unwrap_or_default();
        let blocked = Blocked {
            extension: decl.blocked.extension || of_type.extension,
            restriction: decl.blocked.restriction || of_type.restriction,
            ..decl.blocked
        };
        derives(&self.definition, ty, decl.ty, blocked)
    }
}

/// Whether `ty` is `ancestor`, or derives from it by steps that are not blocked.
pub fn derives(definition: &Definition, ty: TypeId, ancestor: TypeId, blocked: Blocked) -> bool {
    if ty == ancestor {
        return true;
    }
    if let Some(Type { kind: TypeKind::Simple(simple), .. }) = definition.get(ancestor)
        && let Variety::Union(members) = &simple.variety
        && members.iter().any(|member| derives(definition, ty, *member, blocked))
    {
        return true;
    }
    let Some((base, by_extension)) = base_of(definition, ty) else { return false };
    let is_blocked = if by_extension { blocked.extension } else { blocked.restriction };
    !is_blocked && derives(definition, base, ancestor, blocked)
}

/// What `ty` derives from, and whether by extension.
pub fn base_of(definition: &Definition, ty: TypeId) -> Option<(TypeId, bool)> {
    match ty.builtin() {
        Some(Builtin::AnySimple) => Some((TypeId::ANY, false)),
        Some(builtin) => Some((builtin.base().into(), false)),
        None => definition.get(ty).map(|defined| (defined.base.unwrap_or(TypeId::ANY), defined.by_extension)),
    }
}
