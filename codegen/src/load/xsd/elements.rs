//! Element declarations, references and substitution groups.

use kfm_model::definition::{Builtin, Element, Group, GroupKind, Preset, Term, TypeId, element, one};

use super::Reader;
use super::constraints::constraint;
use super::node::{Node, SpecResult};

impl<'a> Reader<'a> {
    pub(super) fn element(&mut self, node: Node<'a>) -> SpecResult<Element> {
        let name = node.declared_name()?;
        let mut ty = self.element_type(node)?;
        if ty == TypeId::ANY && node.preset().is_some() {
            ty = Builtin::AnySimple.into();
        }
        self.checks_foreign |= ty == TypeId::ANY;
        let constraints =
            node.children().filter(|child| matches!(child.kind(), "unique" | "key" | "keyref")).map(constraint);
        Ok(Element {
            alias: self.alias(node, &name.local),
            nillable: node.flag("nillable"),
            preset: self.preset(node, ty)?,
            blocked: node.blocked(),
            constraints: constraints.collect::<SpecResult<_>>()?,
            notes: node.notes(),
            ..element(name, ty)
        })
    }

    pub(super) fn element_type(&mut self, node: Node<'a>) -> SpecResult<TypeId> {
        match (self.own_type(node, "type")?, node.get("substitutionGroup")) {
            (Some(ty), _) => Ok(ty),
            (None, Some(head)) => {
                self.deeper(node, |reader| reader.element_type(reader.global(node, "element", head)?))
            }
            (None, None) => Ok(TypeId::ANY),
        }
    }

    /// A local element, or a reference. One to the head of a substitution group is a choice.
    pub(super) fn element_term(&mut self, node: Node<'a>) -> SpecResult<Term> {
        let Some(reference) = node.get("ref") else { return Ok(self.element(node)?.into()) };
        let head = self.global(node, "element", reference)?;
        let mut members = vec![head];
        let mut next = 0;
        while let Some(member) = members.get(next).filter(|_| !head.blocks("substitution")) {
            let direct = self.globals.substitutes(&member.declared_name()?).to_vec();
            members.extend(direct.into_iter().filter(|member| member.key() != head.key()));
            next += 1;
        }
        self.count(node, members.len())?;
        let mut elements = Vec::new();
        for member in members.into_iter().filter(|member| !member.flag("abstract")) {
            if member.key() == head.key() || !self.is_blocked(member, head)? {
                elements.push(self.element(member)?);
            }
        }
        if elements.len() == 1 && !head.flag("abstract") {
            let only = elements.remove(0);
            let notes = node.notes();
            let alias = self.alias(node, &only.name.local);
            return Ok(
                Element { alias, notes: if notes.doc.is_empty() { only.notes.clone() } else { notes }, ..only }.into()
            );
        }
        let items = elements.into_iter().map(one).collect();
        Ok(Group {
            kind: GroupKind::Choice,
            items,
            name: Some(head.need("name")?.into()),
            is_substitution: true,
            notes: head.notes(),
        }
        .into())
    }

    /// Whether `head`, or a type on the way, blocks a step by which the type of `member` is derived from its own.
    fn is_blocked(&mut self, member: Node<'a>, head: Node<'a>) -> SpecResult<bool> {
        // The types may be in the middle of being read, so their XML is followed instead.
        let due = self.element_type(head)?;
        let mut ty = self.element_type(member)?;
        let mut steps = Vec::new();
        let mut blockers = vec![head];
        for _ in 0..kfm_wire::limits::SCHEMA_NESTING {
            let Some(node) = self.type_node(ty).filter(|_| ty != due) else { break };
            let step =
                node.child(&["simpleContent", "complexContent"]).unwrap_or(node).child(&["extension", "restriction"]);
            let Some((step, base)) = step.and_then(|step| Some((step, step.get("base")?))) else { break };
            steps.push(step.kind());
            ty = self.type_named(step, base)?;
            blockers.extend(self.type_node(ty).filter(|node| node.kind() == "complexType"));
        }
        Ok(steps.iter().any(|step| blockers.iter().any(|blocker| blocker.blocks(step))))
    }

    /// The default or fixed value of `node`.
    pub(super) fn preset(&mut self, node: Node<'a>, ty: TypeId) -> SpecResult<Option<Preset>> {
        Ok(match node.preset() {
            Some(Preset::Fixed(value)) => Some(Preset::Fixed(self.with_names_resolved(node, ty, &value)?)),
            Some(Preset::Default(value)) => Some(Preset::Default(self.with_names_resolved(node, ty, &value)?)),
            None => None,
        })
    }
}
