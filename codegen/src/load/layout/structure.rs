//! A layout restated as types and elements, so that one validator serves both kinds of format.

use std::collections::HashMap;

use kfm_model::definition::{
    Blank, Builtin, Cell, CellKind, ComplexType, Definition, Element, Framing, Group, GroupKind, Layout, Member, Notes,
    Particle, Place, Preset, SpecError, Type, TypeId, anonymous, element, group, named, occurs, one, simple,
};

use super::{ParsedLayout, check, groups, types};

/// The JSON key of a list of several kinds of record, unless it is given another.
const LIST_KEY: &str = "Poster";

/// Checks the layout and adds it to `definition`. Gives the warnings.
pub fn define(
    read: ParsedLayout,
    framing: Framing,
    widths: &[(String, usize)],
    definition: &mut Definition,
) -> Result<Vec<SpecError>, Vec<SpecError>> {
    let mut layout = Layout { framing, ..read.layout };
    groups::complete(&mut layout);
    let mut errors = check::records(&layout, widths);
    if errors.is_empty() {
        errors = groups::check(&layout);
    }
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut types = Types { all: &mut definition.types, elements: HashMap::new(), code_lists: Vec::new() };
    for (index, record) in layout.records.iter().enumerate() {
        let cells = record.cells.iter().filter(|cell| cell.kind != CellKind::Filler);
        let fields =
            cells.map(|cell| types.field(cell, read.numeric_tags.contains(&(index, cell.name.clone())))).collect();
        types.declare(&record.name, fields, &record.notes);
    }
    let body: Vec<Particle> = layout.body.iter().map(|member| types.member(&layout, member)).collect();
    let elements = &types.elements;
    let at = |place: Place| {
        layout
            .records
            .iter()
            .filter(move |record| record.place == place)
            .map(|record| one(elements[&record.name].clone()))
    };
    definition.document = at(Place::First).chain(body).chain(at(Place::Last)).collect();

    for member in layout.groups.iter().flat_map(|group| &group.members).chain(&layout.body) {
        if let (Some(key), [name]) = (&member.key, member.names.as_slice()) {
            definition.lists.push((name.clone(), key.clone()));
        }
    }
    if layout.is_flat || definition.handling.is_empty() {
        definition.handling = groups::usual_handlingar(&layout, &layout.body, "");
    }
    let warnings = check::short_tags(&layout).collect();
    definition.layout = Some(layout);
    Ok(warnings)
}

struct Types<'a> {
    all: &'a mut Vec<Type>,
    /// The element of each record and group whose type is made.
    elements: HashMap<String, Element>,
    /// Fields with the same name and codes share a type, and so a Rust enum.
    code_lists: Vec<(&'a Cell, TypeId)>,
}

impl<'a> Types<'a> {
    fn add(&mut self, ty: Type, notes: &Notes) -> TypeId {
        self.all.push(Type { notes: notes.clone(), ..ty });
        TypeId::defined(self.all.len() as u32 - 1)
    }

    fn field(&mut self, cell: &'a Cell, is_numeric_tag: bool) -> Particle {
        let shared = self.code_lists.iter().find(|(other, _)| (&other.name, &other.kind) == (&cell.name, &cell.kind));
        let ty = shared.map(|(_, ty)| *ty).unwrap_or_else(|| {
            let own = if is_numeric_tag {
                simple(Builtin::UnsignedInt)
            } else {
                types::of(cell, &mut |member| self.add(anonymous(member), &cell.notes))
            };
            self.add(anonymous(own), &cell.notes)
        });
        self.code_lists.extend(matches!(cell.kind, CellKind::Codes(_)).then_some((cell, ty)));
        let preset = cell.kind.constant().map(|constant| Preset::Fixed(constant.into()));
        let is_mandatory = cell.blank == Blank::Never && cell.kind != CellKind::Padding;
        occurs(
            is_mandatory.into(),
            Some(1),
            Element { preset, notes: cell.notes.clone(), ..element(cell.name.as_str(), ty) },
        )
    }

    fn declare(&mut self, name: &str, content: Vec<Particle>, notes: &Notes) {
        let ty = self.add(named(name, ComplexType { content, ..ComplexType::default() }), notes);
        self.elements.insert(name.into(), Element { notes: notes.clone(), ..element(name, ty) });
    }

    fn element(&mut self, layout: &Layout, name: &str) -> Element {
        if let Some(group) = layout.group(name).filter(|_| !self.elements.contains_key(name)) {
            let content = group.members.iter().map(|member| self.member(layout, member)).collect();
            self.declare(name, content, &group.notes);
        }
        self.elements[name].clone()
    }

    fn member(&mut self, layout: &Layout, member: &Member) -> Particle {
        match member.names.as_slice() {
            [name] if !layout.is_flat => {
                let element = self.element(layout, name);
                let notes = if member.notes.doc.is_empty() { element.notes.clone() } else { member.notes.clone() };
                occurs(member.min, member.max, Element { notes, ..element })
            }
            names => {
                let items: Vec<Particle> = names.iter().map(|name| one(self.element(layout, name))).collect();
                let name = member.key.clone().or(member.repeats().then(|| LIST_KEY.into()));
                occurs(member.min, member.max, Group { name, ..group(GroupKind::Choice, items) })
            }
        }
    }
}
