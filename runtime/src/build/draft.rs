//! Putting the values of an input in a checker's tree, not yet judged.

use std::collections::HashMap;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::{is_ncname, is_xml_char};
use kfm_wire::limits;
use kfm_wire::value::{Data, Value};
use kfm_wire::wording::{alternatives, nearest, quoted, shown};
use kfm_wire::xml::{XMLNS_NAMESPACE, XSI_NAMESPACE};

use super::scalar::text_of;
use crate::check::Checker;
use crate::grammar::{Complex, DeclId, DeclKind, Field, FieldKind, NIL_KEY, TYPE_KEY, VALUE_KEY};
use crate::model::{Name, Preset, TypeId};
use crate::options::Options;
use crate::tree::{NodeId, TOP};

/// The key under which a table reports a fault in a row as a whole. No JSON input can hold such a value.
pub const UNREADABLE_KEY: &str = "$unreadable";

/// Where the handlingar of each list go: their stub, and the field that lists them.
pub type Slots<'g> = HashMap<u32, (NodeId, &'g Field)>;

pub struct Drafter<'a, 'g> {
    pub checker: &'a mut Checker<'g>,
    pub options: &'a Options,
    pub slots: &'a mut Slots<'g>,
}

impl<'g> Drafter<'_, 'g> {
    pub fn document(&mut self, value: &Value) {
        self.checker.tree[TOP].at = value.at;
        let root = self.checker.grammar.only_root().map_or(TOP, |root| self.checker.append(TOP, root, value.at));
        self.element(root, value);
    }

    /// Begins the handling that `value` holds, an item of `list`.
    pub fn handling(&mut self, list: u32, value: &Value) -> Option<NodeId> {
        let (stub, field) = *self.slots.get(&list)?;
        let FieldKind::Group(item) = &field.kind else {
            let node = self.checker.begin_handling(stub, self.checker.tree[stub].decl, value.at);
            self.element(node, value);
            return Some(node);
        };
        let kinds = Field::keyed(item);
        let found = match value.members() {
            [(key, inner)] => kinds.iter().find(|kind| kind.key == *key).map(|kind| (kind.decls.start, inner)),
            _ => None,
        };
        let node = self.checker.begin_handling(stub, found.map_or(field.decls.start, |(decl, _)| decl), value.at);
        match (found, &value.data) {
            (Some((_, inner)), _) => self.element(node, inner),
            (None, Data::Unreadable(why)) => self.refuse(node, why.0.clone(), why.1.clone()),
            (None, _) => {
                let keys = alternatives(kinds.iter().map(|kind| &kind.key));
                self.refuse(
                    node,
                    format!("an item of {} is not an object with one of the keys {keys}", field.key),
                    "Give it exactly one of them.".into(),
                );
            }
        }
        Some(node)
    }

    fn refuse(&mut self, node: NodeId, message: String, mend: String) {
        self.checker.object(node, Objection::new(Fault::Input, message, mend));
        self.checker.give_up_on(node);
    }

    fn refuse_kind(&mut self, node: NodeId, name: &str, value: &Value, (due, example): (&str, &str)) {
        self.refuse(node, format!("{name} is {}, but must be {due}", value.kind()), format!("Write it as {example}."));
    }

    fn element(&mut self, node: NodeId, value: &Value) {
        let grammar = self.checker.grammar;
        let decl = grammar.decl(self.checker.tree[node].decl);
        if value.data == Data::Null && decl.nillable {
            return self.checker.set_nil(node, true);
        }
        if let Some(key) = value.get(TYPE_KEY) {
            let key = key.as_str().unwrap_or_default();
            self.checker.substitute_type(node, grammar.type_with_key(key), key);
        }
        if let Some(nil) = value.get(NIL_KEY) {
            self.checker.set_nil(node, nil.data == Data::Bool(true));
        }
        let ty = self.checker.tree[node].ty;
        let complex = grammar.complex(ty);
        complex.inspect(|complex| self.checker.check_concrete(node, complex));
        let is_wrapped = [TYPE_KEY, NIL_KEY, VALUE_KEY].iter().any(|key| value.get(key).is_some());
        match (complex, grammar.text_type(ty), &value.data) {
            _ if self.checker.tree[node].placeholder => {}
            (Some(_), ..) if self.checker.tree.lineage(node).count() > limits::NESTING + 1 => {
                self.refuse(
                    node,
                    format!("elements are nested more than {} deep", limits::NESTING),
                    "Flatten the input.".into(),
                );
            }
            (Some(complex), _, Data::Object(_)) => {
                self.object(node, &complex.fields, value, &[TYPE_KEY, NIL_KEY]);
                self.add_implied(node, complex, value);
            }
            (None, _, _) if is_wrapped => {
                self.check_keys(node, &[], value, &[TYPE_KEY, NIL_KEY, VALUE_KEY]);
                value.get(VALUE_KEY).inspect(|inner| self.text(node, ty, inner));
            }
            (_, Some(text_type), _) => self.text(node, text_type, value),
            _ => self.refuse_kind(node, &decl.public, value, ("an object", "{\"Name\": value, …}")),
        }
        let has_content = |checker: &Checker<'_>| {
            checker.tree.children(node).any(|child| !grammar.decl(checker.tree[child].decl).is_attribute())
        };
        if self.checker.tree[node].nil && (has_content(self.checker) || value.get(VALUE_KEY).is_some()) {
            self.refuse(node, format!("{} is nil, but has content", decl.public), "Remove one or the other.".into());
        }
    }

    fn text(&mut self, node: NodeId, ty: TypeId, value: &Value) {
        match text_of(self.checker.grammar, ty, value, self.options) {
            Ok(text) => self.checker.tree.set_text(node, &text),
            Err(objection) => {
                self.checker.reject_value(node, objection);
                self.checker.give_up_on(node);
            }
        }
    }

    /// Adds the constants, and the elements that hold only what is filled in, that the input leaves out.
    fn add_implied(&mut self, node: NodeId, complex: &Complex, value: &Value) {
        let grammar = self.checker.grammar;
        let decls = if self.checker.tree[node].nil { complex.attributes.clone() } else { complex.decls.clone() };
        for (id, decl) in decls.map(|id| (id, grammar.decl(id))).filter(|(_, decl)| decl.mandatory && !decl.repeats) {
            let constant = decl.preset.as_ref().filter(|preset| matches!(preset, Preset::Fixed(_)));
            if (decl.implied || constant.is_some())
                && !self.checker.tree.children(node).any(|child| self.checker.tree[child].decl == id)
            {
                let child = self.checker.tree.insert(node, id, decl.ty, value.at);
                constant.inspect(|constant| self.checker.tree.set_text(child, constant.value()));
                grammar.complex(decl.ty).inspect(|inner| self.add_implied(child, inner, value));
            }
        }
    }

    /// Reports the keys that are unknown or repeated. Gives the fields that those were meant as.
    fn check_keys(&mut self, node: NodeId, fields: &[&'g Field], value: &Value, also: &[&str]) -> Vec<&'g Field> {
        let (members, mut meant) = (value.members(), Vec::new());
        for (index, (key, member)) in members.iter().enumerate() {
            let is_known = also.contains(&key.as_str()) || fields.iter().any(|field| field.key == *key);
            let (message, mend) = if let (UNREADABLE_KEY, Data::Unreadable(why)) = (key.as_str(), &member.data) {
                self.checker.tree[node].doubtful = true;
                *why.clone()
            } else if !is_known {
                let open = || fields.iter().map(|field| field.key.as_str()).filter(|key| value.get(key).is_none());
                // Comparing names is slow, and an object may have a million keys.
                let near = (index < 100).then(|| nearest(key, open())).flatten();
                meant.extend(fields.iter().filter(|field| Some(field.key.as_str()) == near));
                self.checker.tree[node].doubtful |= near.is_none() && member.as_str().is_none();
                let mend = near.map_or_else(
                    || format!("Remove it, or use {}.", alternatives(fields.iter().map(|field| &field.key))),
                    |near| format!("Did you mean {near}?"),
                );
                (format!("{} has no key {}", self.checker.name(node), shown(key)), mend)
            } else if members[..index].iter().any(|(earlier, _)| earlier == key) {
                (format!("{} has the key {key} more than once", self.checker.name(node)), "Keep one of them.".into())
            } else {
                continue;
            };
            self.checker.object_at(member.at, node, Objection::new(Fault::Input, message, mend));
        }
        meant
    }

    fn object(&mut self, node: NodeId, fields: &'g [Field], value: &Value, also: &[&str]) {
        let fields = Field::keyed(fields);
        let meant = self.check_keys(node, &fields, value, also);
        for field in fields {
            match value.get(&field.key) {
                Some(member) => self.field(node, field, member),
                None if !field.decls.is_empty() && meant.iter().any(|one| std::ptr::eq(*one, field)) => {
                    self.checker.add_placeholder(node, field.decls.start);
                }
                None => {}
            }
        }
    }

    fn field(&mut self, node: NodeId, field: &'g Field, value: &Value) {
        let (grammar, first) = (self.checker.grammar, field.decls.start);
        let is_list = field.count.is_list() || matches!(field.kind, FieldKind::Wrapper { .. });
        match (&field.kind, &value.data) {
            (FieldKind::Value(ty), _) => self.text(node, *ty, value),
            (_, Data::Null) if is_list || !grammar.decl(first).nillable => {}
            (FieldKind::Single, _) if matches!(grammar.decl(first).kind, DeclKind::AnyAttribute(_)) => {
                self.foreign_attributes(node, first, value)
            }
            (_, Data::List(items)) if is_list => self.list(node, field, value, items),
            _ => {
                let child = self.checker.append(node, first, value.at);
                if is_list {
                    self.refuse_kind(child, &field.key, value, ("a list", "[item, item, …]"))
                } else {
                    self.element(child, value)
                }
            }
        }
    }

    fn list(&mut self, node: NodeId, field: &'g Field, value: &Value, items: &[Value]) {
        let (grammar, first) = (self.checker.grammar, field.decls.start);
        if items.is_empty() && grammar.decl(first).fillable {
            // An empty list that was filled in could make everyone liable where nobody was meant to be.
            let child = self.checker.append(node, first, value.at);
            return self.refuse(
                child,
                format!("{} is an empty list", field.key),
                "Give its items, or leave it out to have it filled in.".into(),
            );
        }
        let (parent, decl) = match field.kind {
            FieldKind::Wrapper { item }
                if items.is_empty() && grammar.decl(item).mandatory && !field.count.is_mandatory() =>
            {
                return;
            }
            FieldKind::Wrapper { item } => (self.checker.append(node, first, value.at), item),
            _ => (node, first),
        };
        for item in items {
            match (&field.kind, &item.data) {
                (_, Data::Handlingar(list)) if field.lists_handlingar(grammar) => {
                    let stub = self.checker.stub_in(parent, decl, item.at);
                    self.slots.insert(*list, (stub, field));
                }
                (FieldKind::Group(fields), Data::Object(_)) => self.object(parent, fields, item, &[]),
                (kind, _) => {
                    let child = self.checker.append(parent, decl, item.at);
                    if matches!(kind, FieldKind::Group(_)) {
                        self.refuse_kind(
                            child,
                            &format!("an item of {}", field.key),
                            item,
                            ("an object", "{\"Name\": value, …}"),
                        );
                    } else {
                        self.element(child, item);
                    }
                }
            }
        }
    }

    fn foreign_attributes(&mut self, node: NodeId, decl: DeclId, value: &Value) {
        let grammar = self.checker.grammar;
        let declared = |name: &Name| {
            grammar
                .members(self.checker.tree[node].ty)
                .any(|id| grammar.decl(id).is_attribute() && grammar.decl(id).name == *name)
        };
        let mut seen = std::collections::HashSet::new();
        let mut sound = |key: &str, member: &Value| {
            let name = Name::from_clark(key);
            let is_reserved = key == "xmlns"
                || name.namespace == XMLNS_NAMESPACE
                || (name.namespace == XSI_NAMESPACE && ["type", "nil"].contains(&name.local.as_str()));
            let text = member.as_str().filter(|text| text.chars().chain(key.chars()).all(is_xml_char))?.to_owned();
            let fits = is_ncname(&name.local)
                && !is_reserved
                && !declared(&name)
                && grammar.admits(decl, &name.namespace, &name.local);
            (fits && seen.insert(name.clone())).then_some((name, text))
        };
        let attributes: Vec<_> =
            value.members().iter().map(|(key, member)| (key, sound(key, member), member.at)).collect();
        let mend = "Write {\"{namespace}name\": \"value\"}, in a namespace that the schema allows here.";
        if !matches!(value.data, Data::Object(_)) {
            self.checker.object_at(
                value.at,
                node,
                Objection::new(Fault::Input, format!("the other attributes are {}, not an object", value.kind()), mend),
            );
        }
        for (key, attribute, at) in attributes {
            match attribute {
                Some((name, text)) => self.checker.add_foreign_attribute(node, decl, &name, &text, at),
                None => self.checker.object_at(
                    at,
                    node,
                    Objection::new(
                        Fault::Input,
                        format!("{} cannot have this attribute {}", self.checker.name(node), quoted(key)),
                        mend,
                    ),
                ),
            }
        }
    }
}
