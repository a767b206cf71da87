//! Attributes, attribute groups and wildcards.

use kfm_model::definition::{Attribute, Builtin, ComplexType, Name, Namespaces, Process, Wildcard, attribute};
use kfm_wire::lexical::items;

use super::Reader;
use super::node::{Node, SpecResult};

#[derive(Default)]
struct DeclaredAttributes {
    attributes: Vec<Attribute>,
    prohibited: Vec<Name>,
    wildcard: Option<Wildcard>,
}

impl<'a> Reader<'a> {
    /// Gives `model` the attributes of `body` and those that it inherits.
    pub(super) fn add_attributes(
        &mut self,
        body: Node<'a>,
        inherited: ComplexType,
        model: &mut ComplexType,
    ) -> SpecResult<()> {
        let mut stated = DeclaredAttributes::default();
        self.state_attributes(body, &mut stated)?;
        let is_extension = body.kind() == "extension";
        model.attributes = inherited.attributes;
        model.attributes.retain(|attribute| is_extension || !stated.prohibited.contains(&attribute.name));
        for attribute in stated.attributes {
            match model.attributes.iter_mut().find(|known| known.name == attribute.name) {
                Some(known) => *known = attribute,
                None => model.attributes.push(attribute),
            }
        }
        model.any_attribute = match (stated.wildcard, inherited.any_attribute.filter(|_| is_extension)) {
            (Some(own), Some(base)) => Some(Wildcard {
                namespaces: complement(both(complement(own.namespaces), complement(base.namespaces))),
                ..own
            }),
            (own, base) => own.or(base),
        };
        Ok(())
    }

    fn state_attributes(&mut self, body: Node<'a>, stated: &mut DeclaredAttributes) -> SpecResult<()> {
        // The type's own wildcard decides how strictly all are checked, so it is taken first.
        if let Some(node) = body.child(&["anyAttribute"]) {
            let own = self.wildcard(node);
            stated.wildcard = Some(match stated.wildcard.take() {
                Some(earlier) => Wildcard { namespaces: both(earlier.namespaces, own.namespaces), ..earlier },
                None => own,
            });
        }
        for node in body.children() {
            self.count(node, 1)?;
            match node.kind() {
                // In an attribute group it means nothing.
                "attribute" if node.get("use") == Some("prohibited") => stated
                    .prohibited
                    .extend(Some(self.attribute_use(node)?.name).filter(|_| body.kind() != "attributeGroup")),
                "attribute" => stated.attributes.push(self.attribute_use(node)?),
                "attributeGroup" => {
                    let group = self.global(node, "attributeGroup", node.need("ref")?)?;
                    self.deeper(node, |reader| reader.state_attributes(group, stated))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn attribute_use(&mut self, node: Node<'a>) -> SpecResult<Attribute> {
        let declaration = node.get("ref").map_or(Ok(node), |reference| self.global(node, "attribute", reference))?;
        let declared = self.declared_attribute(declaration)?;
        Ok(Attribute {
            required: node.get("use") == Some("required"),
            preset: self.preset(node, declared.ty)?.or(declared.preset.clone()),
            ..declared
        })
    }

    pub(super) fn declared_attribute(&mut self, node: Node<'a>) -> SpecResult<Attribute> {
        let name = node.declared_name()?;
        let ty = self.own_type(node, "type")?.unwrap_or(Builtin::AnySimple.into());
        self.simple_model(node, ty)?;
        Ok(Attribute {
            alias: self.alias(node, &format!("@{}", name.local)),
            preset: self.preset(node, ty)?,
            notes: node.notes(),
            ..attribute(name, ty)
        })
    }

    pub(super) fn wildcard(&mut self, node: Node<'a>) -> Wildcard {
        let own = node.target_namespace();
        let namespace = |word: &str| match word {
            "##targetNamespace" => own.to_owned(),
            "##local" => String::new(),
            _ => word.to_owned(),
        };
        let namespaces = match node.get("namespace").unwrap_or("##any") {
            "##any" => Namespaces::Except(Vec::new()),
            "##other" => Namespaces::Except(vec![own.into(), String::new()]),
            listed => Namespaces::Only(items(listed).map(namespace).collect()),
        };
        let process = match node.get("processContents") {
            Some("skip") => Process::Skip,
            Some("lax") => Process::Lax,
            _ => Process::Strict,
        };
        self.checks_foreign |= process != Process::Skip;
        Wildcard { namespaces, process, notes: node.notes() }
    }
}

pub fn complement(namespaces: Namespaces) -> Namespaces {
    match namespaces {
        Namespaces::Only(listed) => Namespaces::Except(listed),
        Namespaces::Except(listed) => Namespaces::Only(listed),
    }
}

/// The namespaces that `a` and `b` both allow.
pub fn both(a: Namespaces, b: Namespaces) -> Namespaces {
    match (a, b) {
        (Namespaces::Only(listed), other) | (other, Namespaces::Only(listed)) => {
            Namespaces::Only(listed.into_iter().filter(|one| other.allows(one)).collect())
        }
        (Namespaces::Except(a), Namespaces::Except(b)) => Namespaces::Except([a, b].concat()),
    }
}
