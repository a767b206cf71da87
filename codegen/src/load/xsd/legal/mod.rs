//! What XSD 1.0 forbids in a schema that can be used all the same. Loading needs none of this.

mod ambiguity;
mod children;
mod declarations;
mod derivation;
mod facets;
mod identity;
mod links;
mod particles;
mod properties;

use kfm_model::definition::{Blocked, Builtin, ComplexType, Definition, SimpleType, SpecError, TypeId, TypeKind};
use kfm_model::grammar::{Grammar, any_type, derives};
use kfm_model::simple::SimpleTypes;
use kfm_wire::lexical::items;
use kfm_wire::xml::XS_NAMESPACE;

use super::documents::BUILT_IN_FILE;
use super::node::{Node, Parsed, SpecResult};
use super::{Reader, TypeState};

/// A schema of which every part has been read, whether it is used or not.
struct Checker<'a> {
    reader: Reader<'a>,
    definition: Definition,
    simple_types: SimpleTypes,
}

pub(super) fn faults<'a>(parsed: &'a [Parsed<'a>], mut reader: Reader<'a>, grammar: &Grammar) -> Vec<SpecError> {
    let mut nodes = Vec::new();
    let mut faults = ambiguity::faults(grammar);
    for file in parsed.iter().filter(|parsed| parsed.path.as_os_str() != BUILT_IN_FILE) {
        let first = nodes.len();
        gather(Node::root_of(file), &mut nodes);
        faults.extend(properties::repeated_ids(&nodes[first..]));
        faults.extend(links::faults(&nodes[first..]));
    }
    faults.extend(
        nodes.iter().flat_map(|node| children::check(*node).err().into_iter().chain(properties::faults(*node))),
    );
    faults.extend(identity::faults(&nodes));
    let mut unread: Vec<SpecError> = nodes.iter().filter_map(|node| read_part(&mut reader, *node).err()).collect();
    unread.extend(unread.is_empty().then(|| reader.finish_types().err()).flatten());
    match if unread.is_empty() { Checker::new(reader).map_err(|error| vec![error]) } else { Err(unread) } {
        Ok(mut checker) => faults.extend(nodes.iter().flat_map(|node| checker.faults(*node))),
        Err(errors) => faults.extend(errors),
    }
    faults.sort();
    faults.dedup();
    faults
}

/// `node` and all that is in it, but for the free content of annotations.
fn gather<'a>(node: Node<'a>, nodes: &mut Vec<Node<'a>>) {
    nodes.push(node);
    if !matches!(node.kind(), "appinfo" | "documentation") {
        node.xml
            .children()
            .filter(|xml| xml.tag_name().namespace() == Some(XS_NAMESPACE))
            .for_each(|xml| gather(Node { xml, ..node }, nodes));
    }
}

fn read_part<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> SpecResult<()> {
    reader.declarations = 0;
    match (node.kind(), node.get("ref")) {
        _ if node.lineage().any(|outer| outer.kind() == "annotation") => Ok(()),
        ("group", Some(reference)) => {
            let is_all = reader.global(node, "group", reference)?.child(&["all"]).is_some();
            let is_nested = node.parent().is_some_and(|parent| matches!(parent.kind(), "sequence" | "choice"));
            demand(
                !(is_all && is_nested),
                node,
                "a group that is an xs:all cannot stand in another group",
                "Make it all the content of the type.",
            )
        }
        (kind, Some(reference)) => reader.global(node, kind, reference).map(drop),
        ("simpleType" | "complexType", _) => {
            reader.type_id(node);
            Ok(())
        }
        ("element", _) => reader.element(node).map(drop),
        ("attribute", _) => reader.declared_attribute(node).map(drop),
        ("group", _) => reader.content(node).map(drop),
        ("attributeGroup", _) => reader.add_attributes(node, ComplexType::default(), &mut ComplexType::default()),
        _ => Ok(()),
    }
}

/// A fault at `node` unless `is_legal`.
fn demand(is_legal: bool, node: Node<'_>, message: impl Into<String>, mend: impl Into<String>) -> SpecResult<()> {
    if is_legal { Ok(()) } else { Err(node.error(message, mend)) }
}

/// Whether the `final` of a type or an element forbids `what`.
fn is_final(node: Node<'_>, what: &str) -> bool {
    let stated = node.get("final").or(Node::root_of(node.parsed).get("finalDefault"));
    items(stated.unwrap_or_default()).any(|word| word == what || word == "#all")
}

impl<'a> Checker<'a> {
    fn new(reader: Reader<'a>) -> SpecResult<Self> {
        let types = reader
            .types
            .iter()
            .filter_map(|slot| if let TypeState::Done(ty) = slot { Some((**ty).clone()) } else { None });
        let definition = Definition { types: types.collect(), ..Definition::default() };
        let built_in = Builtin::ALL.iter().map(|builtin| Some(SimpleType::of(*builtin))).chain([None]);
        let defined = definition
            .types
            .iter()
            .map(|ty| if let TypeKind::Simple(model) = &ty.kind { Some(model.clone()) } else { None });
        let simple_types = SimpleTypes::new(built_in.chain(defined).collect()).map_err(|(ty, why)| {
            SpecError::new(
                &definition.get(ty).map_or(&definition.notes, |ty| &ty.notes).origin,
                why,
                "Correct the facet.",
            )
        })?;
        Ok(Self { reader, definition, simple_types })
    }

    fn faults(&mut self, node: Node<'a>) -> Vec<SpecError> {
        let mut checks = match (node.kind(), node.parent().map_or("", Node::kind)) {
            _ if node.lineage().any(|outer| outer.kind() == "annotation") => Vec::new(),
            ("element", _) => vec![self.preset(node), self.substitution(node), self.bare_notation(node)],
            ("attribute", _) => vec![self.preset(node), self.bare_notation(node)],
            ("attributeGroup", _) if node.is_global() => vec![self.attribute_uses(node, &[])],
            ("complexType", _) => [vec![self.joined_wildcards(node)], self.complex_type(node)].concat(),
            ("restriction" | "list" | "union", "simpleType") => vec![self.simple_type(node)],
            _ => Vec::new(),
        };
        if node.kind() == "restriction" && node.parent().is_some_and(|parent| parent.kind() != "complexContent") {
            checks.extend(self.facets(node).unwrap_or_else(|error| vec![Err(error)]));
        }
        checks.extend(self.reader.globals.original(node).map(|original| self.redefinition(node, original)));
        checks.into_iter().filter_map(Result::err).collect()
    }

    fn complex(&self, ty: TypeId) -> Option<ComplexType> {
        match self.definition.get(ty).map(|ty| &ty.kind) {
            Some(TypeKind::Complex(complex)) => Some(complex.clone()),
            _ => (ty == TypeId::ANY).then(any_type),
        }
    }

    fn simple(&self, ty: TypeId) -> Option<&SimpleType> {
        self.simple_types.get(ty).map(|simple| &simple.model)
    }

    /// Whether `ty` is `base`, or comes from it by restriction alone.
    fn restricts(&self, ty: TypeId, base: TypeId) -> bool {
        derives(&self.definition, ty, base, Blocked { extension: true, ..Blocked::default() })
    }

    fn forbids(&self, ty: TypeId, what: &str) -> bool {
        self.reader.type_node(ty).is_some_and(|node| is_final(node, what))
    }

    /// Whether two texts are the same value of `ty`.
    fn is_same_value(&self, ty: TypeId, a: &str, b: &str) -> bool {
        let ty = self.complex(ty).and_then(|complex| complex.text).unwrap_or(ty);
        a == b || self.simple_types.identity(ty, a).is_some_and(|own| Some(own) == self.simple_types.identity(ty, b))
    }
}
