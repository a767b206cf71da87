//! Deciding which Rust types a grammar becomes. They follow the fields that it has in JSON.

use std::collections::{HashMap, VecDeque};

use kfm_model::definition::{Blank, Builtin, Preset, TypeId, Variety};
use kfm_model::grammar::{Count, DeclId, DeclKind, Field, FieldKind, Grammar};

use super::names::{distinct, field_name, type_name, variant_name};
use super::scalars::{rust_type, rust_type_in_record};
use super::shape::{Item, JsonForm, Kind, Member, Placement, Plan, Ty};
use crate::Spec;
use crate::describe::{self, markdown_code, markdown_text};

struct Planner<'a> {
    spec: &'a Spec,
    grammar: &'a Grammar,
    items: Vec<Item>,
    /// The item of each type. With `true`, the key is for the enum of that type and its derived types.
    known: HashMap<(TypeId, bool), usize>,
    /// Items whose members are not planned yet. A queue keeps deep schemas off the stack.
    waiting: VecDeque<(usize, TypeId)>,
    /// The names of the elements and attributes of each type.
    users: HashMap<TypeId, Vec<&'a str>>,
    handlingar: Vec<Ty>,
}

/// Plans and names every item. Returns the planner and the index of the document's item.
fn planned(spec: &Spec) -> (Planner<'_>, usize) {
    let grammar = spec.grammar();
    let mut users: HashMap<TypeId, Vec<&str>> = HashMap::new();
    grammar
        .reachable()
        .into_iter()
        .map(|id| grammar.decl(id))
        .for_each(|decl| users.entry(decl.ty).or_default().push(&decl.public));
    let mut planner = Planner {
        spec,
        grammar,
        items: Vec::new(),
        known: HashMap::new(),
        waiting: VecDeque::new(),
        users,
        handlingar: Vec::new(),
    };
    let document = planner.document();
    while let Some((index, ty)) = planner.waiting.pop_front() {
        planner.fill(index, grammar.complex(ty).map_or(&[], |complex| &complex.fields));
    }
    let names = distinct(&planner.items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>(), type_name);
    planner.items.iter_mut().zip(names).for_each(|(item, name)| item.name = name);
    (planner, document)
}

pub fn plan(spec: &Spec) -> Plan {
    let (Planner { items, mut handlingar, known, .. }, document) = planned(spec);
    handlingar.dedup();
    let own = known.into_iter().filter(|((_, is_derived), _)| !is_derived);
    let mut by_type: Vec<(usize, TypeId)> = own.map(|((ty, _), index)| (index, ty)).collect();
    by_type.sort_unstable();
    let mut plan = Plan { items, document, by_type, handling: handlingar.pop().filter(|_| handlingar.is_empty()) };
    plan.box_recursion();
    plan.share_substitutions();
    plan
}

fn member(name: &str, ty: Ty, json: JsonForm, docs: Vec<String>) -> Member {
    Member {
        name: name.into(),
        ty,
        json,
        placement: Placement::None,
        fields: 0..0,
        docs,
        is_required: true,
        nil_keys: Vec::new(),
    }
}

fn paragraph(doc: &str, fallback: impl FnOnce() -> String) -> String {
    if doc.is_empty() { fallback() } else { markdown_text(doc) }
}

impl<'a> Planner<'a> {
    fn add(&mut self, name: &str, doc: String) -> usize {
        self.items.push(Item {
            name: name.into(),
            docs: vec![doc],
            kind: Kind::Struct(Vec::new()),
            members: Vec::new(),
            is_substitution: false,
            same_as: None,
            has_many_places: false,
        });
        self.items.len() - 1
    }

    fn set(&mut self, index: usize, kind: Kind, mut members: Vec<Member>) {
        let convert = if matches!(kind, Kind::Struct(_)) { field_name } else { variant_name };
        let names = distinct(&members.iter().map(|member| member.name.as_str()).collect::<Vec<_>>(), convert);
        members.iter_mut().zip(names).for_each(|(member, name)| member.name = name);
        (self.items[index].kind, self.items[index].members) = (kind, members);
    }

    fn document(&mut self) -> usize {
        let definition = &self.grammar.definition;
        let Some(root) = self.grammar.only_root() else {
            let name = if definition.layout.is_some() { &definition.id } else { "Root" };
            let index = self.add(name, paragraph(&definition.notes.doc, || "A whole file.".into()));
            self.waiting.push_back((index, self.grammar.document_type()));
            return index;
        };
        match self.of_decl(root) {
            Ty::Item(index) => index,
            ty => {
                let index = self.add(&self.grammar.decl(root).public, "A whole file.".into());
                self.set(
                    index,
                    Kind::Newtype,
                    vec![member("value", ty, JsonForm::Untagged, vec!["What its root holds.".into()])],
                );
                index
            }
        }
    }

    /// The name for the type `ty` of the element `user`.
    fn name_of(&self, ty: TypeId, user: &str) -> String {
        let only_user =
            self.users.get(&ty).and_then(|users| users.first().filter(|first| users.iter().all(|user| user == *first)));
        let own = self.grammar.type_name(ty).map(|name| name.local);
        let renamed = own
            .as_ref()
            .and_then(|own| self.spec.names.iter().find(|(wire, _)| wire == own))
            .map(|(_, public)| public.as_str());
        let plain = own.as_deref().map(|own| own.strip_suffix("TYPE").filter(|stem| !stem.is_empty()).unwrap_or(own));
        renamed.or(only_user.copied().filter(|_| self.spec.types_by_element)).or(plain).unwrap_or(user).into()
    }

    fn doc_of(&self, ty: TypeId, name: &str) -> String {
        paragraph(self.grammar.definition.get(ty).map_or("", |ty| &ty.notes.doc), || {
            format!("The content of {}.", markdown_code(name))
        })
    }

    fn of_decl(&mut self, id: DeclId) -> Ty {
        let decl = self.grammar.decl(id);
        let ty = match (&decl.kind, self.grammar.complex(decl.ty)) {
            (DeclKind::AnyAttribute(_), _) => Ty::Plain("std::collections::BTreeMap<String, String>"),
            _ if decl.ty == TypeId::ANY => Ty::Plain("rt::Value"),
            (_, Some(complex)) if !complex.derived.is_empty() => self.derived(decl.ty, &decl.public),
            (_, Some(_)) => self.complex(decl.ty, &decl.public),
            (_, None) => self.simple(decl.ty, &decl.public),
        };
        if decl.nillable { Ty::Nillable(ty.into()) } else { ty }
    }

    fn complex(&mut self, ty: TypeId, user: &str) -> Ty {
        Ty::Item(self.known.get(&(ty, false)).copied().unwrap_or_else(|| {
            let name = self.name_of(ty, user);
            let index = self.add(&name, self.doc_of(ty, &name));
            self.known.insert((ty, false), index);
            self.waiting.push_back((index, ty));
            index
        }))
    }

    fn derived(&mut self, ty: TypeId, user: &str) -> Ty {
        if let Some(index) = self.known.get(&(ty, true)) {
            return Ty::Item(*index);
        }
        let grammar = self.grammar;
        let name = self.name_of(ty, user);
        let is_concrete = |ty: &TypeId| grammar.complex(*ty).is_some_and(|complex| !complex.is_abstract);
        let doc = format!("{}, or a type derived from it and named by `xsi:type`.", markdown_code(&name));
        let index = self.add(&if is_concrete(&ty) { format!("Any {name}") } else { name }, doc);
        self.known.insert((ty, true), index);
        let types = [ty]
            .into_iter()
            .chain(grammar.complex(ty).into_iter().flat_map(|complex| complex.derived.iter().copied()))
            .filter(is_concrete);
        let variants = types.map(|one| {
            let name = self.name_of(one, user);
            let json = if one == ty { JsonForm::Untagged } else { JsonForm::Text(grammar.type_key(one)) };
            member(&name, self.complex(one, user), json, vec![self.doc_of(one, &name)])
        });
        let variants = variants.collect();
        self.set(index, Kind::Derived, variants);
        Ty::Item(index)
    }

    fn simple(&mut self, ty: TypeId, user: &str) -> Ty {
        let Some(simple) = self.grammar.simple(ty) else { return Ty::Plain("String") };
        match simple.model.variety {
            Variety::Atomic(builtin)
                if builtin.primitive() == Builtin::String && !simple.model.enumeration.is_empty() => {}
            Variety::Atomic(builtin) if self.grammar.definition.layout.is_some() => {
                return Ty::Plain(rust_type_in_record(&simple.model, builtin));
            }
            Variety::Atomic(builtin) => return Ty::Plain(rust_type(&simple.model, builtin)),
            Variety::List(item) if simple.patterns.is_empty() => return Ty::Vec(self.simple(item, user).into()),
            Variety::List(_) | Variety::Union(_) => return Ty::Plain("String"),
        }
        Ty::Item(self.known.get(&(ty, false)).copied().unwrap_or_else(|| {
            let name = self.name_of(ty, user);
            let index = self.add(&name, self.doc_of(ty, &name));
            self.known.insert((ty, false), index);
            let mut seen = std::collections::HashSet::new();
            let values =
                self.grammar.public_values(ty).zip(simple.model.enumeration.iter().map(|value| &value.notes.doc));
            let variants = values.filter(|(value, _)| seen.insert(value.clone())).map(|(value, doc)| {
                member(
                    &value,
                    Ty::Plain("()"),
                    JsonForm::Text(value.to_string()),
                    vec![paragraph(doc, || markdown_code(&value))],
                )
            });
            self.set(index, Kind::Values, variants.collect());
            index
        }))
    }

    /// Makes the item at `index` a struct of `fields`, or an enum if they are one choice.
    fn fill(&mut self, index: usize, fields: &'a [Field]) {
        if let [Field { kind: FieldKind::Choice(branches), count: Count::One, .. }] = fields {
            return self.fill_choice(index, branches);
        }
        let grammar = self.grammar;
        let constant = |field: &Field| match field.decls.clone().next().and_then(|id| grammar.decl(id).preset.as_ref())
        {
            Some(Preset::Fixed(value)) if grammar.definition.layout.is_some() => {
                Some((field.key.clone(), value.clone()))
            }
            _ => None,
        };
        let members =
            fields.iter().filter(|field| constant(field).is_none()).map(|field| self.field(index, field)).collect();
        self.set(index, Kind::Struct(fields.iter().filter_map(constant).collect()), members);
    }

    fn nil_keys(&self, fields: &[Field]) -> Vec<String> {
        let is_nillable = |field: &&Field| {
            matches!(field.kind, FieldKind::Single)
                && !field.count.is_list()
                && self.grammar.decl(field.decls.start).nillable
        };
        Field::keyed(fields).into_iter().filter(is_nillable).map(|field| field.key.clone()).collect()
    }

    fn fill_choice(&mut self, index: usize, branches: &'a [Vec<Field>]) {
        let variants = branches.iter().map(|branch| match branch.as_slice() {
            [only] => Member { nil_keys: self.nil_keys(branch), ..self.field(index, only) },
            fields => {
                let name = Field::keyed(fields).first().map(|first| first.key.clone()).unwrap_or_default();
                let doc = format!("The elements from {} on.", markdown_code(&name));
                let inner = self.add(&format!("{} {name}", self.items[index].name), doc.clone());
                self.fill(inner, fields);
                let decls =
                    fields.first().zip(fields.last()).map_or(0..0, |(first, last)| first.decls.start..last.decls.end);
                Member {
                    placement: Placement::Inline,
                    fields: decls,
                    nil_keys: self.nil_keys(fields),
                    ..member(&name, Ty::Item(inner), JsonForm::Inline(keys(fields)), vec![doc])
                }
            }
        });
        let variants = variants.collect();
        self.set(index, Kind::Choice, variants);
        self.items[index].is_substitution =
            branches.iter().flatten().all(|field| self.grammar.decl(field.decls.start).is_substitute);
    }

    fn field(&mut self, owner: usize, field: &'a Field) -> Member {
        let grammar = self.grammar;
        let key = field.key.clone();
        let first = field.decls.clone().next().map(|id| grammar.decl(id));
        let mut inner_item = |doc: &str| self.add(&format!("{} {key}", self.items[owner].name), doc.into());
        let (item, docs) = match &field.kind {
            FieldKind::Value(ty) => (
                self.simple(*ty, &format!("{} value", self.items[owner].name)),
                vec![self.with_limits("The element's own value.".into(), *ty)],
            ),
            FieldKind::Single => (self.of_decl(field.decls.start), self.docs(field.decls.start)),
            FieldKind::Wrapper { item } => (self.of_decl(*item), self.docs(field.decls.start)),
            FieldKind::Choice(branches) => {
                let index = inner_item("One of several elements.");
                self.fill_choice(index, branches);
                let ty = if field.count.is_mandatory() { Ty::Item(index) } else { Ty::Option(Ty::Item(index).into()) };
                let json = JsonForm::Inline(keys(std::slice::from_ref(field)));
                return Member {
                    is_required: field.count.is_mandatory(),
                    placement: Placement::Inline,
                    fields: field.decls.clone(),
                    nil_keys: self.nil_keys(std::slice::from_ref(field)),
                    ..member(&key, ty, json, vec!["One of several elements.".into()])
                };
            }
            FieldKind::Group(fields) => {
                let index = inner_item(&format!("One item of {}.", markdown_code(&key)));
                if field.lists_handlingar(grammar) {
                    self.items[index].name = "Handling".into();
                }
                self.fill(index, fields);
                (Ty::Item(index), vec!["The items, in the order of the file.".into()])
            }
        };
        self.handlingar.extend(field.lists_handlingar(grammar).then(|| item.clone()));
        let decl = first.filter(|_| !matches!(field.kind, FieldKind::Group(_)));
        let is_required = field.count.is_mandatory() && !decl.is_some_and(|decl| decl.fillable || decl.implied);
        // An empty wrapper differs from none, unless the manifest says that it is only a list.
        let empty_wrapper_counts = matches!(field.kind, FieldKind::Wrapper { item } if !grammar.decl(item).mandatory
            && grammar.definition.lists.iter().all(|(name, _)| *name != grammar.decl(item).public));
        let is_list = field.count.is_list() || matches!(field.kind, FieldKind::Wrapper { .. });
        let list = |item: Ty| Ty::Vec(item.into());
        let (ty, json) = match decl {
            // An empty list is refused where none means "all", so the two must differ.
            _ if is_list && !is_required && (empty_wrapper_counts || decl.is_some_and(|decl| decl.fillable)) => {
                (Ty::Option(list(item).into()), JsonForm::Key(key))
            }
            _ if is_list && is_required => (list(item), JsonForm::Key(key)),
            _ if is_list => (list(item), JsonForm::Items(key)),
            Some(decl) if decl.blank == Blank::Unchanged => (Ty::Amend(item.into()), JsonForm::Key(key)),
            Some(decl) if !is_required && !matches!(decl.kind, DeclKind::AnyAttribute(_)) => {
                (Ty::Option(item.into()), JsonForm::Key(key))
            }
            _ => (item, JsonForm::Key(key)),
        };
        let placement = match decl {
            _ if field.lists_handlingar(grammar) => Placement::Handlingar,
            Some(decl) if decl.is_named() && decl.ty != TypeId::ANY => {
                if is_list {
                    Placement::List
                } else {
                    Placement::One
                }
            }
            _ => Placement::None,
        };
        Member { is_required, placement, fields: field.decls.clone(), ..member(&field.key, ty, json, docs) }
    }

    fn with_limits(&self, doc: String, ty: TypeId) -> String {
        let limits =
            self.grammar.simple(ty).map(|simple| describe::limits(&simple.model, markdown_code)).unwrap_or_default();
        if limits.is_empty() { doc } else { format!("{doc} Limits: {}.", limits.join("; ")) }
    }

    fn docs(&self, id: DeclId) -> Vec<String> {
        let decl = self.grammar.decl(id);
        let meaning = paragraph(describe::meaning(self.grammar, decl), || match decl.kind {
            DeclKind::Any(_) => "An element of another schema, as XML.".into(),
            DeclKind::AnyAttribute(_) => "Other attributes, by `{namespace}name`.".into(),
            DeclKind::Text => "Text between the elements.".into(),
            _ => format!("{}.", markdown_code(&decl.public)),
        });
        let note = match &decl.preset {
            _ if decl.fillable => " Building fills it in when it is `None`.".into(),
            _ if decl.implied => " When it is `None`, building takes it from the options.".into(),
            Some(preset) => format!(" Its default is {}.", markdown_code(preset.value())),
            None => String::new(),
        };
        vec![self.with_limits(meaning, decl.ty) + &note]
    }
}

fn keys(fields: &[Field]) -> Vec<String> {
    Field::keyed(fields).iter().map(|field| field.key.clone()).collect()
}
