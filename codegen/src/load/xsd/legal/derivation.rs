//! Whether a type may be derived as it is, and whether a redefinition keeps to its original.

use std::collections::HashSet;

use kfm_model::definition::{Builtin, ComplexType, Namespaces, Particle, Preset, TypeId, Variety, Wildcard};
use kfm_wire::lexical::items;

use super::particles::{is_empty, is_within};
use super::{Checker, demand, gather};
use crate::load::xsd::node::{Node, SpecResult};

const NOT_FINAL: &str = "Change `final` there, or build on another type.";

impl<'a> Checker<'a> {
    /// `body` is the restriction, list or union.
    pub(super) fn simple_type(&mut self, body: Node<'a>) -> SpecResult<()> {
        let named =
            ["base", "itemType", "memberTypes"].iter().filter_map(|attribute| body.get(attribute)).flat_map(items);
        let mut parts = named.map(|qname| self.reader.type_named(body, qname)).collect::<SpecResult<Vec<_>>>()?;
        parts.extend(
            body.children().filter(|inner| inner.kind() == "simpleType").map(|inner| self.reader.type_id(inner)),
        );
        for part in parts {
            demand(
                !self.forbids(part, body.kind()),
                body,
                format!("the type that it builds on is final for {}", body.kind()),
                NOT_FINAL,
            )?;
            demand(
                part != Builtin::AnySimple.into(),
                body,
                "no type can be built on xs:anySimpleType",
                "Use xs:string.",
            )?;
            demand(
                body.kind() != "list" || !self.has_list(part),
                body,
                "the items of a list cannot be lists",
                "Use the type of their items.",
            )?;
        }
        Ok(())
    }

    fn has_list(&self, ty: TypeId) -> bool {
        self.simple(ty).is_some_and(|model| match &model.variety {
            Variety::Atomic(_) => false,
            Variety::List(_) => true,
            Variety::Union(members) => members.iter().any(|member| self.has_list(*member)),
        })
    }

    /// Combined wildcards must give a wildcard that XSD 1.0 can express.
    pub(super) fn joined_wildcards(&mut self, node: Node<'a>) -> SpecResult<()> {
        let ty = self.reader.type_id(node);
        let Some(Wildcard { namespaces: Namespaces::Except(barred), .. }) =
            self.complex(ty).and_then(|own| own.any_attribute)
        else {
            return Ok(());
        };
        let named: HashSet<&String> = barred.iter().filter(|namespace| !namespace.is_empty()).collect();
        let can_be_stated = named.is_empty() || (named.len() == 1 && barred.contains(&String::new()));
        demand(
            can_be_stated,
            node,
            "its attribute wildcards do not add up to one that XSD 1.0 can state",
            "List the namespaces instead of ##other.",
        )
    }

    pub(super) fn complex_type(&mut self, node: Node<'a>) -> Vec<SpecResult<()>> {
        let ty = self.reader.type_id(node);
        let wrapper = node.child(&["simpleContent", "complexContent"]);
        let derivation = wrapper
            .zip(wrapper.and_then(|wrapper| wrapper.children().next()))
            .zip(self.definition.get(ty).and_then(|ty| ty.base));
        let (Some(((wrapper, body), base_id)), Some(own)) = (derivation, self.complex(ty)) else {
            return vec![self.attribute_uses(node, &[])];
        };
        let base = self.complex(base_id).unwrap_or(ComplexType { text: Some(base_id), ..ComplexType::default() });
        let mut checks = vec![demand(
            !self.forbids(base_id, body.kind()),
            body,
            format!("the base is final for {}", body.kind()),
            NOT_FINAL,
        )];
        if body.kind() == "extension" {
            checks.extend([self.attribute_uses(body, &base.attributes), self.extension(wrapper, body, &base)]);
        } else {
            checks.extend([self.attribute_uses(body, &[]), self.restricted_content(body, (&own, &base), base_id)]);
            checks.extend((base_id != TypeId::ANY).then(|| self.restricted_attributes(body, &own, &base)));
        }
        checks
    }

    fn extension(&mut self, wrapper: Node<'a>, body: Node<'a>, base: &ComplexType) -> SpecResult<()> {
        if wrapper.kind() == "simpleContent" {
            return demand(base.text.is_some(), body, "the base has no simple content", "Use xs:complexContent.");
        }
        let is_mixed = Some(wrapper)
            .filter(|wrapper| wrapper.get("mixed").is_some())
            .or(wrapper.parent())
            .is_some_and(|node| node.flag("mixed"));
        let adds_nothing = is_empty(&self.reader.content(body)?) && !is_mixed;
        let base_is_empty = is_empty(&base.content) && !base.mixed && base.text.is_none();
        demand(
            adds_nothing || base_is_empty || is_mixed == base.mixed,
            body,
            "an extension and its base must both be mixed, or neither",
            "Give them the same `mixed`.",
        )
    }

    fn restricted_content(
        &mut self,
        body: Node<'a>,
        (own, base): (&ComplexType, &ComplexType),
        base_id: TypeId,
    ) -> SpecResult<()> {
        let may_be_empty = base.content.iter().all(Particle::may_be_empty);
        match (own.text, base.text) {
            (Some(own), Some(base)) => demand(
                self.restricts(own, base),
                body,
                "its simple type is not derived from that of the base",
                "Restrict that type.",
            ),
            (Some(_), None) => demand(
                may_be_empty && body.child(&["simpleType"]).is_some(),
                body,
                "simple content restricts mixed content only if that may be empty, and with a simple type of its own",
                "Add an xs:simpleType, or use xs:complexContent.",
            ),
            (None, Some(_)) => Err(body.error("the base has simple content", "Use xs:simpleContent.")),
            (None, None) if base_id == TypeId::ANY => Ok(()),
            (None, None) => {
                demand(base.mixed || !own.mixed, body, "it is mixed, but its base is not", "Remove `mixed`.")?;
                self.restricted_particles(body, &own.content, &base.content)
            }
        }
    }

    fn restricted_attributes(&self, body: Node<'a>, own: &ComplexType, base: &ComplexType) -> SpecResult<()> {
        let narrow = |is_legal: bool, why: String| {
            demand(is_legal, body, why, "A restriction may only narrow what its base allows.")
        };
        for attribute in &own.attributes {
            let name = &attribute.name.local;
            let Some(old) = base.attributes.iter().find(|old| old.name == attribute.name) else {
                narrow(
                    base.any_attribute
                        .as_ref()
                        .is_some_and(|wildcard| wildcard.namespaces.allows(&attribute.name.namespace)),
                    format!("the base has no attribute {name}"),
                )?;
                continue;
            };
            narrow(attribute.required || !old.required, format!("the attribute {name} is required in the base"))?;
            narrow(
                self.restricts(attribute.ty, old.ty),
                format!("the type of the attribute {name} is not derived from that in the base"),
            )?;
            narrow(
                self.keeps_fixed(old.ty, &attribute.preset, &old.preset),
                format!("the attribute {name} lacks the fixed value that it has in the base"),
            )?;
        }
        for old in base.attributes.iter().filter(|old| old.required) {
            narrow(
                own.attributes.iter().any(|attribute| attribute.name == old.name),
                format!("the attribute {} is required in the base", old.name.local),
            )?;
        }
        let is_narrower = own
            .any_attribute
            .as_ref()
            .is_none_or(|own| base.any_attribute.as_ref().is_some_and(|base| is_within(own, base)));
        narrow(is_narrower, "its xs:anyAttribute allows more than the base does".into())
    }

    pub(super) fn keeps_fixed(&self, ty: TypeId, own: &Option<Preset>, base: &Option<Preset>) -> bool {
        match (own, base) {
            (Some(Preset::Fixed(own)), Some(Preset::Fixed(base))) => self.is_same_value(ty, own, base),
            (_, base) => !matches!(base, Some(Preset::Fixed(_))),
        }
    }

    pub(super) fn redefinition(&mut self, node: Node<'a>, original: Node<'a>) -> SpecResult<()> {
        demand(
            node.parent().map(Node::key) != original.parent().map(Node::key),
            node,
            "it is redefined twice",
            "Keep one of them.",
        )?;
        if node.symbol_space() == "type" {
            let ty = self.reader.type_id(node);
            let due = self.reader.type_id(original);
            let is_on_original =
                self.definition.get(ty).is_some_and(|ty| ty.base == Some(due)) && node.kind() == original.kind();
            return demand(is_on_original, node, "a redefined type must have itself as its base", "Name it in `base`.");
        }
        let mut inside = Vec::new();
        gather(node, &mut inside);
        inside.retain(|inner| {
            inner.kind() == node.kind()
                && inner.get("ref").is_some_and(|qname| {
                    self.reader.global(*inner, node.kind(), qname).is_ok_and(|found| found.key() == original.key())
                })
        });
        match inside[..] {
            [only] => demand(
                only.occurs()? == (1, Some(1)),
                only,
                "a redefined group must hold its original exactly once",
                "Remove minOccurs and maxOccurs.",
            ),
            [_, second, ..] => {
                Err(second.error("a redefined group refers to its original twice", "Keep one reference."))
            }
            [] if node.kind() == "group" => {
                let own = self.reader.content(node)?;
                let base = self.reader.content(original)?;
                self.restricted_particles(node, &own, &base)
            }
            [] => {
                let mut own = ComplexType::default();
                let mut base = ComplexType::default();
                self.reader.add_attributes(node, ComplexType::default(), &mut own)?;
                self.reader.add_attributes(original, ComplexType::default(), &mut base)?;
                self.restricted_attributes(node, &own, &base)
            }
        }
    }
}
