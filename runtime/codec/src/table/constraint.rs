//! An XSD `unique`, `key` or `keyref`.

use super::field::Field;

#[derive(Debug, Clone, Copy)]
pub struct Constraint<'s> {
    pub name: &'s str,
    /// Each selected element must have every field.
    pub is_key: bool,
    pub is_reference: bool,
    /// The index of the constraint that a `keyref` refers to.
    pub refers_to: Option<usize>,
    pub selector: &'s [XPath<'s>],
    pub fields: &'s [&'s [XPath<'s>]],
}

/// One branch of a selector or field.
#[derive(Debug, Clone, Copy)]
pub struct XPath<'s> {
    /// It starts with `.//`.
    pub any_depth: bool,
    pub steps: &'s [NameTest<'s>],
}

/// A step of an [`XPath`]; `None` matches anything.
#[derive(Debug, Clone, Copy)]
pub struct NameTest<'s> {
    pub attribute: bool,
    pub namespace: Option<&'s str>,
    pub local: Option<&'s str>,
}

impl NameTest<'_> {
    pub fn matches(&self, field: &Field<'_>) -> bool {
        field.is_named()
            && self.attribute == field.is_attribute()
            && self.namespace.is_none_or(|namespace| namespace == field.namespace)
            && self.local.is_none_or(|local| local == field.local)
    }
}
