//! Complex types and their content models.

use kfm_model::definition::{
    Builtin, ComplexType, Group, GroupKind, Particle, Term, Type, TypeId, TypeKind, anonymous, occurs,
};
use kfm_wire::limits;

use super::Reader;
use super::node::{Node, SpecResult};

fn size(particles: &[Particle]) -> usize {
    particles.iter().map(|particle| particle.size() as usize).sum()
}

fn has_all(particles: &[Particle]) -> bool {
    particles.iter().any(|particle| matches!(&particle.term, Term::Group(group) if group.kind == GroupKind::All || has_all(&group.items)))
}

impl<'a> Reader<'a> {
    pub(super) fn complex_type(&mut self, node: Node<'a>) -> SpecResult<Type> {
        let wrapper = node.child(&["simpleContent", "complexContent"]);
        let body = wrapper.map_or(Ok(node), |wrapper| {
            wrapper
                .children()
                .next()
                .ok_or_else(|| wrapper.error("this is empty", "Add xs:extension or xs:restriction."))
        })?;
        let base = wrapper.map(|_| body.need("base").and_then(|qname| self.type_named(body, qname))).transpose()?;
        let by_extension = body.kind() == "extension";
        let is_simple = wrapper.is_some_and(|wrapper| wrapper.kind() == "simpleContent");
        let mut inherited = match base.map(|base| self.kind_of(base)).transpose()? {
            Some(TypeKind::Complex(complex)) => complex,
            Some(TypeKind::Simple(_)) if is_simple && by_extension => {
                ComplexType { text: base, ..ComplexType::default() }
            }
            Some(TypeKind::Simple(_)) => {
                return Err(body.error(
                    "the base is a simple type",
                    "Extend it in xs:simpleContent, or restrict it in xs:simpleType.",
                ));
            }
            None => ComplexType::default(),
        };
        self.count(node, size(&inherited.content) + inherited.attributes.len())?;
        let mut model =
            ComplexType { is_abstract: node.flag("abstract"), blocked: node.blocked(), ..ComplexType::default() };
        if is_simple {
            model.text = Some(self.text_type(body, &inherited)?);
        } else {
            model.mixed = wrapper.filter(|wrapper| wrapper.get("mixed").is_some()).unwrap_or(node).flag("mixed")
                || (by_extension && inherited.mixed);
            let first = std::mem::take(&mut inherited.content);
            let own = self.content(body)?;
            model.content = if by_extension { first.into_iter().chain(own).collect() } else { own };
            model.text = inherited.text.filter(|_| by_extension);
            check_content(node, &model)?;
        }
        self.add_attributes(body, inherited, &mut model)?;
        Ok(Type { base, by_extension, ..anonymous(model) })
    }

    fn text_type(&mut self, body: Node<'a>, inherited: &ComplexType) -> SpecResult<TypeId> {
        let own = body.child(&["simpleType"]).map(|inner| self.type_id(inner));
        let base = own.or(inherited.text).or(inherited.mixed.then_some(Builtin::String.into()));
        let base = base.ok_or_else(|| body.error("the base has no simple content", "Use xs:complexContent."))?;
        let unchanged = self.simple_model(body, base)?;
        let model = self.restricted(base, body)?;
        if model == unchanged {
            return Ok(base);
        }
        Ok(self.add_type(Type { base: Some(base), notes: body.notes(), ..anonymous(model) }))
    }

    /// The particles of `body`, in sequence.
    pub(super) fn content(&mut self, body: Node<'a>) -> SpecResult<Vec<Particle>> {
        let top =
            body.child(&["group", "all", "choice", "sequence"]).map(|top| self.particle(top)).transpose()?.flatten();
        Ok(match top {
            Some(Particle {
                term: Term::Group(Group { kind: GroupKind::Sequence, items, .. }),
                min: 1,
                max: Some(1),
            }) => items,
            Some(Particle { term: Term::Group(group), .. })
                if group.items.is_empty() && group.kind != GroupKind::Choice =>
            {
                Vec::new()
            }
            other => other.into_iter().collect(),
        })
    }

    /// `None` if it may not occur at all.
    fn particle(&mut self, node: Node<'a>) -> SpecResult<Option<Particle>> {
        let (min, max) = node.occurs()?;
        self.count(node, 1)?;
        let term = match node.kind() {
            _ if max == Some(0) => return Ok(None),
            "element" => self.element_term(node)?,
            "any" => self.wildcard(node).into(),
            "group" => {
                let named = self.global(node, "group", node.need("ref")?)?;
                let body = named
                    .children()
                    .next()
                    .ok_or_else(|| named.error("the group is empty", "Add xs:sequence, xs:choice or xs:all."))?;
                Group { name: Some(named.need("name")?.into()), notes: named.notes(), ..self.group(body)? }.into()
            }
            _ => self.group(node)?.into(),
        };
        Ok(Some(occurs(min, max, term)))
    }

    pub(super) fn group(&mut self, node: Node<'a>) -> SpecResult<Group> {
        let kind = match node.kind() {
            "sequence" => GroupKind::Sequence,
            "choice" => GroupKind::Choice,
            _ => GroupKind::All,
        };
        let items = self.deeper(node, |reader| {
            node.children().filter_map(|child| reader.particle(child).transpose()).collect::<SpecResult<Vec<_>>>()
        })?;
        Ok(Group { kind, items, name: None, is_substitution: false, notes: node.notes() })
    }
}

fn check_content(node: Node<'_>, model: &ComplexType) -> SpecResult<()> {
    let is_lone_all = match model.content.as_slice() {
        [Particle { term: Term::Group(group), max: Some(1), .. }] => {
            group.kind == GroupKind::All && group.items.iter().all(|item| !item.repeats())
        }
        _ => false,
    };
    if has_all(&model.content) && !is_lone_all {
        return Err(node.error(
            "xs:all is repeated, extended or nested, or has a repeated member; that is XSD 1.1, which is not supported",
            "Use xs:sequence or xs:choice.",
        ));
    }
    if model.text.is_some() && !model.content.is_empty() {
        return Err(node.error("elements are added to a type with simple content", "Add only attributes."));
    }
    if size(&model.content) > limits::TYPE_ELEMENTS {
        return Err(
            node.error(format!("written out, the type has more than {} elements", limits::TYPE_ELEMENTS), "Split it.")
        );
    }
    Ok(())
}
