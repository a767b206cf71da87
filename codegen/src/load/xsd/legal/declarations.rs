//! Elements and attributes: their default and fixed values, substitution groups, and what is declared twice.

use std::collections::HashSet;

use kfm_diagnostics::{Diagnostic, Fault};
use kfm_model::definition::{Attribute, Blocked, Builtin, Particle, Preset, TypeId};
use kfm_model::grammar::derives;
use kfm_wire::limits;
use kfm_wire::xml::XS_NAMESPACE;

use super::{Checker, demand, is_final};
use crate::load::xsd::node::{Node, SpecResult};

impl<'a> Checker<'a> {
    /// Why `value`, written on `node`, is not of `ty`. A number that only kfm finds too long passes.
    pub(super) fn objection(&mut self, node: Node<'a>, ty: TypeId, value: &str) -> SpecResult<Option<Diagnostic>> {
        let value = self.reader.with_names_resolved(node, ty, value)?;
        Ok(self
            .simple_types
            .check(ty, &value)
            .err()
            .filter(|objection| !(objection.fault == Fault::TooLarge && objection.leaves_doubt)))
    }

    fn is_id(&self, ty: TypeId) -> bool {
        self.simple(ty).is_some_and(|model| model.builtin() == Some(Builtin::Id))
    }

    pub(super) fn preset(&mut self, node: Node<'a>) -> SpecResult<()> {
        let Some(preset) = node.preset() else { return Ok(()) };
        let declaration =
            node.get("ref").map_or(Ok(node), |reference| self.reader.global(node, node.kind(), reference))?;
        let ty = if node.kind() == "element" {
            self.reader.element_type(declaration)?
        } else {
            self.reader.declared_attribute(declaration)?.ty
        };
        let ty = match self.complex(ty) {
            Some(complex) if complex.text.is_none() => {
                let may_be_text = complex.mixed && complex.content.iter().all(Particle::may_be_empty);
                return demand(
                    may_be_text,
                    node,
                    "it has a default or fixed value, but must hold elements or nothing",
                    "Remove the value.",
                );
            }
            complex => complex.and_then(|complex| complex.text).unwrap_or(ty),
        };
        demand(!self.is_id(ty), node, "an ID cannot have a default or fixed value", "Remove the value.")?;
        if let Some(objection) = self.objection(node, ty, preset.value())? {
            return Err(node.error(objection.message.about("the default or fixed value").to_string(), "Correct it."));
        }
        let keeps_fixed = match (declaration.preset(), &preset) {
            (Some(Preset::Fixed(due)), Preset::Fixed(own)) => self.is_same_value(ty, &due, own),
            (Some(Preset::Fixed(_)), _) => false,
            _ => true,
        };
        demand(keeps_fixed, node, "the declaration that it refers to has another fixed value", "Remove the value here.")
    }

    pub(super) fn substitution(&mut self, node: Node<'a>) -> SpecResult<()> {
        let Some(qname) = node.get("substitutionGroup") else { return Ok(()) };
        let head = self.reader.global(node, "element", qname)?;
        let heads = std::iter::successors(Some(head), |member| {
            self.reader.global(*member, "element", member.get("substitutionGroup")?).ok()
        });
        let is_circular = heads.take(limits::SCHEMA_NESTING).any(|head| head.key() == node.key());
        demand(!is_circular, node, "the element is in its own substitution group", "Break the circle.")?;
        let ty = self.reader.element_type(node)?;
        let due = self.reader.element_type(head)?;
        let barred = Blocked {
            extension: is_final(head, "extension"),
            restriction: is_final(head, "restriction"),
            substitution: false,
        };
        demand(
            derives(&self.definition, ty, due, Blocked::default()),
            node,
            format!("its type is not derived from that of {qname}"),
            "Derive it, or leave the substitution group.",
        )?;
        demand(
            derives(&self.definition, ty, due, barred),
            node,
            format!("the `final` of {qname} forbids how its type is derived"),
            "Change `final`, or leave the substitution group.",
        )
    }

    /// Whether `attribute` of `node` names `xs:NOTATION`.
    pub(super) fn names_notation(node: Node<'a>, attribute: &str) -> bool {
        node.get(attribute)
            .is_some_and(|qname| node.resolve(qname).is_ok_and(|name| name == (XS_NAMESPACE, "NOTATION").into()))
    }

    pub(super) fn bare_notation(&self, node: Node<'a>) -> SpecResult<()> {
        demand(
            !Self::names_notation(node, "type"),
            node,
            "xs:NOTATION cannot be used as it is",
            "Restrict it to a list of notations.",
        )
    }

    /// No two attributes of `body`, with those that it `inherits`, have the same name or are both IDs.
    pub(super) fn attribute_uses(&mut self, body: Node<'a>, inherited: &[Attribute]) -> SpecResult<()> {
        let mut waiting = vec![body];
        let mut groups = HashSet::new();
        let mut all = inherited.to_vec();
        while let Some(next) = waiting.pop() {
            for node in next.children().filter(|node| node.get("use") != Some("prohibited")) {
                if node.kind() == "attributeGroup" {
                    let group = self.reader.global(node, "attributeGroup", node.need("ref")?)?;
                    waiting.extend(groups.insert(group.key()).then_some(group));
                } else if node.kind() == "attribute" {
                    let own = self.reader.attribute_use(node)?;
                    // A group that the base has too gives the very same attributes.
                    if next.key() != body.key()
                        && inherited.iter().any(|other| *other == own && other.notes.origin == own.notes.origin)
                    {
                        continue;
                    }
                    demand(
                        all.iter().all(|other| other.name != own.name),
                        node,
                        format!("the attribute {} is declared twice for one element", own.name.local),
                        "Keep one of them.",
                    )?;
                    demand(
                        !(self.is_id(own.ty) && all.iter().any(|other| self.is_id(other.ty))),
                        node,
                        "an element cannot have two attributes that are IDs",
                        "Give one another type.",
                    )?;
                    all.push(own);
                }
            }
        }
        Ok(())
    }
}
