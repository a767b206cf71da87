//! The constant tables of a format: names, content automata and rule ids. They hold no check and no position.

mod automaton;
mod constraint;
mod field;
mod layout;
mod types;

use std::ops::Range;

use kfm_diagnostics::Fault;
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::names::Name;
use kfm_wire::xml::XS_NAMESPACE;

pub use automaton::*;
pub use constraint::*;
pub use field::*;
pub use layout::*;
pub use types::*;

kfm_diagnostics::words! {
    Level {
        Error "error",
        Warning "warning",
        /// A warning that is off until it is asked for.
        Optional "optional",
        /// An error when read, and filled in when built.
        Computed "computed",
        /// Only filled in.
        Default "default",
    }
}

/// What a finding and `kfm explain` say about a rule.
#[derive(Debug, Clone, Copy)]
pub struct Rule<'s> {
    pub level: Level,
    pub id: &'s str,
    pub code: Option<&'s str>,
    pub section: &'s str,
    /// It rests on our reading, not on the document's word.
    pub assumed: bool,
    /// The built-in check that it gives its name and code to.
    pub check: Option<Fault>,
    pub scope: &'s str,
    pub demand: &'s str,
    pub mend: &'s str,
    /// The section of a statute that it rests on, if it is about the law.
    pub law: &'s str,
    /// When what it doubts is lawful all the same.
    pub exceptions: &'s str,
    /// These three are empty if the spec has no Swedish for them.
    pub swedish_mend: &'s str,
    pub swedish_law: &'s str,
    /// Its own message, with `{N}` for the English message's part N.
    pub swedish_says: &'s str,
}

pub const fn rule<'s>(
    level: Level,
    id: &'s str,
    code: Option<&'s str>,
    section: &'s str,
    scope: &'s str,
    demand: &'s str,
) -> Rule<'s> {
    Rule {
        level,
        id,
        code,
        section,
        assumed: false,
        check: None,
        scope,
        demand,
        mend: "",
        law: "",
        exceptions: "",
        swedish_mend: "",
        swedish_law: "",
        swedish_says: "",
    }
}

/// A size in bytes, for documents whose "MB" can be read in two ways.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SizeLimit {
    /// The most that is written.
    pub build: u64,
    /// The most that passes without a warning.
    pub safe: u64,
    /// The most that passes at all.
    pub most: u64,
}

#[derive(Debug, Clone)]
pub struct Tables<'s> {
    pub fields: &'s [Field<'s>],
    pub types: &'s [Type<'s>],
    pub rules: &'s [Rule<'s>],
    pub constraints: &'s [Constraint<'s>],
    /// What wildcards validate against. The field after the last attribute is for undeclared elements.
    pub global_elements: Range<FieldId>,
    pub global_attributes: Range<FieldId>,
    /// The wildcard for a root that is not declared but names its type, if the format takes one.
    pub typed_root: Option<FieldId>,
    /// `None` for XML.
    pub layout: Option<Layout<'s>>,
    /// The real namespace is unknown, so only local names are compared.
    pub any_namespace: bool,
    /// Some names and listed values are guesses.
    pub names_assumed: bool,
    /// Nothing that the format can hold would be misread under a default namespace.
    pub allows_default_namespace: bool,
    /// The encodings allowed, the default first. Empty allows all.
    pub encodings: &'s [&'s str],
    pub file_size: Option<SizeLimit>,
    pub handling_size: Option<SizeLimit>,
}

impl<'s> Tables<'s> {
    #[inline]
    pub fn field(&self, id: FieldId) -> &'s Field<'s> {
        &self.fields[id as usize]
    }

    #[inline]
    pub fn ty(&self, id: TypeId) -> &'s Type<'s> {
        &self.types[id.index()]
    }

    #[inline]
    pub fn complex(&self, ty: TypeId) -> Option<&'s Complex<'s>> {
        self.ty(ty).complex.as_ref()
    }

    /// The type of the value that an element of type `ty` holds, if it holds one.
    #[inline]
    pub fn simple(&self, ty: TypeId) -> Option<&'s Simple<'s>> {
        self.ty(self.ty(ty).text?).simple.as_ref()
    }

    pub fn builtin(&self, ty: TypeId) -> Option<Builtin> {
        self.simple(ty)?.builtin()
    }

    pub fn keys(&self, ty: TypeId) -> &'s [Key<'s>] {
        self.complex(ty).map_or(&[], |complex| complex.keys)
    }

    /// The root elements, or the records.
    pub fn roots(&self) -> Range<FieldId> {
        self.complex(self.field(DOCUMENT).ty).map_or(0..0, |document| document.elements.clone())
    }

    /// Whether it is a layout whose handlingar are records in any order.
    pub fn is_flat_layout(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.groups.is_empty())
    }

    /// The root of an XML format that has only one. JSON and Rust start inside it.
    pub fn only_root(&self) -> Option<FieldId> {
        let roots = self.roots();
        (self.layout.is_none() && roots.len() == 1).then_some(roots.start)
    }

    /// The type of the outermost JSON object.
    pub fn top_type(&self) -> TypeId {
        self.field(self.only_root().unwrap_or(DOCUMENT)).ty
    }

    /// Whether an element or attribute with this name is one of `field`.
    #[inline]
    pub fn admits(&self, field: FieldId, namespace: &str, local: &str) -> bool {
        let field = self.field(field);
        match &field.kind {
            FieldKind::Element => field.local == local && (self.any_namespace || field.namespace == namespace),
            FieldKind::Any(wildcard) | FieldKind::AnyAttribute(wildcard) => wildcard.allows(namespace),
            _ => field.local == local && field.namespace == namespace,
        }
    }

    /// The complex types that `xsi:type` may name in place of `ty`, but for those of `anyType`.
    pub fn derived(&self, ty: TypeId) -> impl Iterator<Item = (TypeId, &'s Complex<'s>)> {
        let substitutes = if ty == TypeId::ANY || self.complex(ty).is_none() { &[] } else { self.ty(ty).substitutes };
        substitutes.iter().filter_map(|ty| Some((*ty, self.complex(*ty)?)))
    }

    /// The attributes that an element of type `ty` may have, under any `xsi:type`.
    pub fn attributes(&self, ty: TypeId) -> impl Iterator<Item = FieldId> {
        let derived = self.derived(ty).map(|(_, complex)| complex);
        self.complex(ty).into_iter().chain(derived).flat_map(|complex| complex.attributes.clone())
    }

    /// Whether the values of `ty` are QNames, which mean nothing without their prefixes.
    pub fn holds_qnames(&self, ty: TypeId) -> bool {
        self.holds(ty, Builtin::QName)
    }

    pub fn holds_ids(&self, ty: TypeId) -> bool {
        self.holds(ty, Builtin::Id) || self.holds(ty, Builtin::IdRef)
    }

    /// Whether a value of `ty`, or an item in one, may be a `builtin`.
    pub fn holds(&self, ty: TypeId, builtin: Builtin) -> bool {
        self.simple(ty).is_some_and(|simple| match simple.form {
            Form::Atomic(own) => own == builtin,
            Form::List(item) => self.holds(item, builtin),
            Form::Union(members) => members.iter().any(|member| self.holds(*member, builtin)),
        })
    }

    /// Whether `ty` is a union, or a list of one.
    pub fn is_of_union(&self, ty: TypeId) -> bool {
        self.simple(ty).is_some_and(|simple| match simple.form {
            Form::Atomic(_) => false,
            Form::List(item) => self.is_of_union(item),
            Form::Union(_) => true,
        })
    }

    pub fn type_name(&self, ty: TypeId) -> Name {
        (self.ty(ty).namespace, self.ty(ty).local).into()
    }

    pub fn type_named(&self, name: &Name) -> Option<TypeId> {
        let is_it = |ty: &Type<'_>| !ty.local.is_empty() && ty.local == name.local && ty.namespace == name.namespace;
        self.types.iter().position(is_it).map(|index| TypeId(index as u32))
    }

    /// What JSON calls `ty`: its name, with the namespace if another type has that name too.
    pub fn type_key(&self, ty: TypeId) -> String {
        let name = self.type_name(ty);
        if self.type_with_key(&name.local) == Some(ty) { name.local } else { name.to_string() }
    }

    pub fn type_with_key(&self, key: &str) -> Option<TypeId> {
        let defined = (TypeId::defined(0).0..self.types.len() as u32).map(TypeId);
        let mut namesakes = defined.filter(|ty| !key.is_empty() && self.ty(*ty).local == key);
        self.type_named(&Name::from_clark(key)).or_else(|| match (namesakes.next(), namesakes.next()) {
            (Some(only), None) => Some(only),
            (None, _) => self.type_named(&(XS_NAMESPACE, key).into()),
            _ => None,
        })
    }

    /// The JSON keys whose values are lists of handlingar.
    pub fn handling_keys(&self) -> Vec<&'s str> {
        let keys = self.types.iter().flat_map(|ty| &ty.complex).flat_map(|complex| complex.keys);
        keys.filter(|key| key.lists_handlingar).map(|key| key.name).collect()
    }

    /// The rule that gives `fault` its code.
    pub fn rule_for(&self, fault: Fault) -> Option<RuleId> {
        self.rules.iter().position(|rule| rule.check == Some(fault)).map(|index| index as RuleId)
    }
}
