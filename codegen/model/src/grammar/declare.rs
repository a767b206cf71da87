//! Numbering the declarations of a definition.

use hashbrown::HashMap;

use super::automaton::Automata;
use super::{Complex, Decl, DeclId, DeclKind, Grammar, Unordered, derives};
use crate::definition::{
    Attribute, Blank, Blocked, Builtin, CellKind, ComplexType, Constraint, Definition, Element, Group, GroupKind, Name,
    Namespaces, Notes, Particle, Process, SpecError, Term, TypeId, TypeKind, occurs, wildcard,
};

use crate::simple::SimpleTypes;

/// `xs:anyType`.
pub fn any_type() -> ComplexType {
    let anything = wildcard(Namespaces::Except(Vec::new()), Process::Lax);
    ComplexType {
        content: vec![occurs(0, None, anything.clone())],
        mixed: true,
        any_attribute: Some(anything),
        ..ComplexType::default()
    }
}

pub fn declare(mut definition: Definition) -> Result<Grammar, SpecError> {
    let document_type = TypeId::defined(definition.types.len() as u32);
    let mut table = Table::default();
    table.decls.push(plain(DeclKind::Unknown, "", Builtin::AnySimple.into()));
    table.decls.push(plain(DeclKind::Element, "the file", document_type));

    let mut simple_models: Vec<_> =
        Builtin::ALL.iter().map(|builtin| Some(crate::definition::SimpleType::of(*builtin))).collect();
    let mut complex_types: Vec<Option<Complex>> = Builtin::ALL.iter().map(|_| None).collect();
    let any = TypeKind::Complex(any_type());
    let document =
        TypeKind::Complex(ComplexType { content: std::mem::take(&mut definition.document), ..ComplexType::default() });
    let mut shared: HashMap<Vec<&str>, Vec<(&ComplexType, usize)>> = HashMap::new();
    for kind in [&any].into_iter().chain(definition.types.iter().map(|ty| &ty.kind)).chain([&document]) {
        let (simple, complex) = match kind {
            TypeKind::Simple(simple) => (Some(simple.clone()), None),
            // A substitution group may have hundreds of members, and many types that hold just that.
            TypeKind::Complex(complex)
                if definition.shares_content
                    && let Some(names) = names_around_substitution(complex) =>
            {
                let alike = shared.entry(names).or_default();
                let twin = alike
                    .iter()
                    .find(|(other, _)| *other == complex)
                    .and_then(|(_, index)| complex_types[*index].clone());
                alike.extend(twin.is_none().then_some((complex, complex_types.len())));
                (None, Some(twin.unwrap_or_else(|| table.complex(complex))))
            }
            TypeKind::Complex(complex) => (None, Some(table.complex(complex))),
        };
        simple_models.push(simple);
        complex_types.push(complex);
    }
    drop(shared);
    if let TypeKind::Complex(document) = document {
        definition.document = document.content;
    }
    note_derived_types(&definition, &mut complex_types);

    let first_global = table.next();
    definition.global_elements.iter().for_each(|element| table.element(element, 1, Some(1), Setting::TOP));
    let global_elements = first_global..table.next();
    definition.global_attributes.iter().for_each(|attribute| table.attribute(attribute));
    let global_attributes = global_elements.end..table.next();

    table.add(Decl { nillable: true, ..plain(DeclKind::Element, "an undeclared element", TypeId::ANY) });

    let any_root = DeclKind::Any(wildcard(Namespaces::Except(Vec::new()), Process::Strict).into());
    let typed_root =
        definition.takes_typed_root.then(|| table.add(plain(any_root, "the root", Builtin::AnySimple.into())));
    let simple_types = SimpleTypes::new(simple_models).map_err(|(ty, why)| {
        let notes = definition.get(ty).map_or(&definition.notes, |ty| &ty.notes);
        SpecError::new(&notes.origin, why, "Correct the facet.")
    })?;
    let mut grammar = Grammar {
        decls: table.decls,
        simple_types,
        complex_types,
        global_elements,
        global_attributes,
        constraints: table.constraints,
        typed_root,
        definition,
    };
    note_blanks(&mut grammar);
    Ok(grammar)
}

/// The names of the outermost particles, if a substitution group is among them.
fn names_around_substitution(complex: &ComplexType) -> Option<Vec<&str>> {
    fn has_substitution(particle: &Particle) -> bool {
        matches!(&particle.term, Term::Group(group) if group.is_substitution || group.items.iter().any(has_substitution))
    }
    let names = complex.content.iter().filter_map(|particle| match &particle.term {
        Term::Element(element) => Some(element.name.local.as_str()),
        Term::Group(group) => group.name.as_deref(),
        Term::Any(_) => None,
    });
    complex.content.iter().any(has_substitution).then(|| names.collect())
}

fn note_derived_types(definition: &Definition, complex_types: &mut [Option<Complex>]) {
    for (id, ty) in (0..).map(TypeId::defined).zip(&definition.types).filter(|(_, ty)| ty.name.is_some()) {
        let ancestors = std::iter::successors(ty.base, |base| definition.get(*base)?.base);
        for ancestor in ancestors.filter(|ancestor| *ancestor != TypeId::ANY) {
            if let Some(complex) = &mut complex_types[ancestor.index()]
                && derives(definition, id, ancestor, complex.blocked)
            {
                complex.derived.push(id);
            }
        }
    }
}

fn note_blanks(grammar: &mut Grammar) {
    let mut blanks: Vec<(DeclId, Blank)> = Vec::new();
    for (id, record) in grammar.records() {
        let cell_of = |field: DeclId| {
            record
                .cells
                .iter()
                .find(|cell| cell.name == grammar.decl(field).name.local && cell.kind != CellKind::Filler)
        };
        blanks.extend(grammar.members(grammar.decl(id).ty).filter_map(|field| Some((field, cell_of(field)?.blank))));
    }
    blanks.into_iter().for_each(|(field, blank)| grammar.decls[field as usize].blank = blank);
}

fn plain(kind: DeclKind, public: &str, ty: TypeId) -> Decl {
    Decl {
        kind,
        name: Name::default(),
        public: public.into(),
        ty,
        min: 0,
        max: Some(1),
        repeats: false,
        mandatory: false,
        nillable: false,
        preset: None,
        blocked: Blocked::default(),
        blank: Blank::Never,
        constraints: Vec::new(),
        handling: false,
        is_substitute: false,
        fillable: false,
        implied: false,
        notes: Notes::default(),
    }
}

/// What the groups around a particle make of it.
#[derive(Clone, Copy)]
struct Setting {
    repeats: bool,
    mandatory: bool,
    is_substitute: bool,
}

impl Setting {
    const TOP: Self = Self { repeats: false, mandatory: true, is_substitute: false };
}

#[derive(Default)]
struct Table {
    automata: Automata,
    decls: Vec<Decl>,
    constraints: Vec<Constraint>,
    constraint_numbers: HashMap<Name, usize>,
}

impl Table {
    fn next(&self) -> DeclId {
        self.decls.len() as DeclId
    }

    fn add(&mut self, decl: Decl) -> DeclId {
        self.decls.push(decl);
        self.next() - 1
    }

    fn complex(&mut self, model: &ComplexType) -> Complex {
        let first = self.next();
        model.attributes.iter().for_each(|attribute| self.attribute(attribute));
        let attributes = first..self.next();
        let any_attribute = model.any_attribute.clone().map(|wildcard| {
            self.add(Decl {
                repeats: true,
                ..plain(DeclKind::AnyAttribute(wildcard.into()), "an attribute", Builtin::AnySimple.into())
            })
        });
        let first_element = self.next();
        model.content.iter().for_each(|particle| self.particle(particle, Setting::TOP));
        let elements = first_element..self.next();
        let mixed_text = model.mixed.then(|| self.add(plain(DeclKind::Text, "text", Builtin::String.into())));
        let unordered = match model.content.as_slice() {
            [Particle { term: Term::Group(Group { kind: GroupKind::All, items, .. }), min, .. }] => {
                let members = items.iter().scan(first_element, |next, item| {
                    let first = *next;
                    *next +=
                        if let Term::Group(substitutes) = &item.term { substitutes.items.len() as DeclId } else { 1 };
                    Some((first..*next, item.min > 0))
                });
                Some(Unordered { may_be_empty: *min == 0, members: members.collect() })
            }
            _ => None,
        };
        Complex {
            decls: first..self.next(),
            attributes,
            any_attribute,
            automaton: self.automata.of(&model.content, &self.decls[elements.start as usize..elements.end as usize]),
            elements,
            mixed_text,
            text: model.text,
            unordered,
            is_abstract: model.is_abstract,
            blocked: model.blocked,
            derived: Vec::new(),
            fields: Vec::new(),
        }
    }

    fn particle(&mut self, particle: &Particle, outer: Setting) {
        let setting = Setting {
            repeats: outer.repeats || particle.repeats(),
            mandatory: outer.mandatory && particle.min > 0,
            ..outer
        };
        match &particle.term {
            Term::Element(element) => self.element(element, particle.min, particle.max, setting),
            Term::Any(wildcard) => {
                let any = plain(
                    DeclKind::Any(wildcard.clone().into()),
                    "an element of another schema",
                    Builtin::AnySimple.into(),
                );
                self.add(Decl {
                    min: particle.min,
                    max: particle.max,
                    repeats: setting.repeats,
                    notes: wildcard.notes.clone(),
                    ..any
                });
            }
            Term::Group(group) => {
                let mandatory = setting.mandatory && (group.kind != GroupKind::Choice || group.items.len() == 1);
                group.items.iter().for_each(|item| {
                    self.particle(item, Setting { mandatory, is_substitute: group.is_substitution, ..setting })
                });
            }
        }
    }

    fn element(&mut self, element: &Element, min: u32, max: Option<u32>, setting: Setting) {
        let constraints = element.constraints.iter().map(|constraint| self.constraint(constraint)).collect();
        self.add(Decl {
            name: element.name.clone(),
            min,
            max,
            repeats: setting.repeats,
            mandatory: setting.mandatory,
            nillable: element.nillable,
            is_substitute: setting.is_substitute,
            preset: element.preset.clone(),
            blocked: element.blocked,
            constraints,
            notes: element.notes.clone(),
            ..plain(DeclKind::Element, element.public_name(), element.ty)
        });
    }

    fn attribute(&mut self, attribute: &Attribute) {
        self.add(Decl {
            name: attribute.name.clone(),
            min: attribute.required.into(),
            mandatory: attribute.required,
            preset: attribute.preset.clone(),
            notes: attribute.notes.clone(),
            ..plain(
                DeclKind::Attribute,
                &format!("@{}", attribute.alias.as_ref().unwrap_or(&attribute.name.local)),
                attribute.ty,
            )
        });
    }

    /// Each reference to a global element brings its constraints along; they are kept once.
    fn constraint(&mut self, constraint: &Constraint) -> usize {
        *self.constraint_numbers.entry(constraint.name.clone()).or_insert_with(|| {
            self.constraints.push(constraint.clone());
            self.constraints.len() - 1
        })
    }
}
