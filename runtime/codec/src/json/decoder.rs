//! Putting the values of an input in a draft, not yet judged. The tables say which key is which field.

use std::collections::BTreeMap;

use kfm_diagnostics::{Diagnostic, Fault, Position, messages};
use kfm_wire::lexical::Builtin;
use kfm_wire::limits;
use kfm_wire::runs::same;
use kfm_wire::value::{Data, Value};

use super::{Attachments, members, scalar};
use crate::draft::Draft;
use crate::table::{Complex, FieldId, FieldKind, Key, NIL_KEY, ROOT_KEY, TYPE_KEY, VALUE_KEY};
use crate::tree::{NodeId, TOP};

/// Where the handlingar of each list go: their stub, and the key that lists them.
pub type Slots<'s> = BTreeMap<u32, (NodeId, &'s Key<'s>)>;

pub struct JsonDecoder<'a, 's> {
    pub draft: &'a mut Draft<'s>,
    /// Where attachments that are given as paths are.
    pub attachments: Option<Attachments<'a>>,
    pub slots: &'a mut Slots<'s>,
}

impl<'a, 's> JsonDecoder<'a, 's> {
    /// Adds the node that the outermost object goes in.
    pub fn root(&mut self, at: Position) -> NodeId {
        self.draft.tree[TOP].at = at;
        self.draft.tables.only_root().map_or(TOP, |root| self.draft.append(TOP, root, at))
    }

    /// Puts the outermost object in `root`, unless it gives a root of its own as XML.
    pub fn file(&mut self, root: NodeId, value: &Value) {
        let (Some(field), Some((ROOT_KEY, xml))) = (self.draft.tables.typed_root, value.only_member()) else {
            return self.element(root, value);
        };
        if root != TOP {
            self.draft.tree.unlink(root);
        }
        let node = self.draft.append(TOP, field, xml.at);
        self.element(node, xml);
    }

    /// Begins the handling that `value` holds, an item of the list `key` whose stub is `list`.
    pub fn handling(&mut self, list: NodeId, key: &Key<'_>, value: &Value) {
        let (field, inner) = match value.only_member() {
            _ if key.group.is_empty() => (self.draft.tree[list].field, Some(value)),
            Some((name, inner)) if let Some(kind) = key.group.iter().find(|kind| kind.name == name) => {
                (kind.fields.start, Some(inner))
            }
            _ => (key.fields.start, None),
        };
        let node = self.draft.begin_handling(list, field, value.at);
        match (inner, &value.data) {
            (Some(inner), _) => self.element(node, inner),
            (None, Data::Unreadable(why)) => self.draft.refuse(node, Fault::Input, why.clone()),
            (None, _) => {
                let message = messages::json::item_of_no_kind(key.name, key.group.iter().map(|kind| kind.name));
                self.draft.refuse(node, Fault::Input, message);
            }
        }
    }

    pub fn element(&mut self, node: NodeId, value: &Value) {
        let tables = self.draft.tables;
        let field = self.draft.field(node);
        if value.as_str().is_some() && self.draft.tables.complex(field.ty).is_none() {
            return self.value(node, value);
        }
        if matches!(value.data, Data::Null) && field.nillable {
            return self.draft.set_nil(node, true);
        }
        let has_own_keys = value.members().iter().any(|(key, _)| key.starts_with('$'));
        let [named_type, nil, inner] =
            if has_own_keys { [TYPE_KEY, NIL_KEY, VALUE_KEY].map(|key| value.given(key)) } else { [None; 3] };
        if let Some(key) = named_type.map(|key| key.as_str().unwrap_or_default()) {
            self.draft.substitute_type(node, tables.type_with_key(key), key);
        }
        if let Some(nil) = nil {
            self.draft.set_nil(node, nil.data == Data::Bool(true));
        }
        let ty = self.draft.tree[node].ty;
        match (tables.complex(ty), &value.data) {
            _ if !self.may_enter(node) => {}
            (Some(complex), Data::Object(_)) => {
                self.object(node, complex.keys, value, &[TYPE_KEY, NIL_KEY]);
                self.add_implied(node, value.at);
            }
            (None, _) if named_type.or(nil).or(inner).is_some() => {
                members::check_keys(self.draft, node, &[], value, &[TYPE_KEY, NIL_KEY, VALUE_KEY]);
                inner.into_iter().for_each(|inner| self.value(node, inner));
            }
            _ if self.draft.holds_value(node) => self.value(node, value),
            _ => {
                self.draft.refuse(node, Fault::Input, messages::json::not_object(self.draft.label(node), value.kind()))
            }
        }
        let has_content = || self.draft.tree.children(node).any(|child| !self.draft.field(child).is_attribute());
        if self.draft.tree[node].nil && (has_content() || inner.is_some()) {
            self.draft.refuse(node, Fault::Input, messages::json::nil_with_content(field.name));
        }
    }

    /// Whether `node` can be given content. If not, that has been reported.
    pub fn may_enter(&mut self, node: NodeId) -> bool {
        if let Some(complex) = self.draft.tables.complex(self.draft.tree[node].ty) {
            self.draft.check_concrete(node, complex);
            if !self.draft.tree[node].placeholder
                && node as usize > limits::NESTING
                && self.draft.tree.lineage(node).count() > limits::NESTING + 1
            {
                self.draft.refuse(node, Fault::Input, messages::json::elements_too_deep(limits::NESTING));
            }
        }
        !self.draft.tree[node].placeholder
    }

    /// Gives `node` the value that JSON has as the string that `write` appends.
    #[inline(always)]
    pub fn text(&mut self, node: NodeId, write: impl FnOnce(&mut String)) {
        let start = self.draft.tree.text.len();
        let tree = &mut self.draft.tree;
        write(&mut tree.text);
        tree.claim_text(node, start);
        if !scalar::is_as_in_file(self.draft.tables, tree[node].ty, &tree.text.as_bytes()[start..]) {
            self.respell(node, start);
        }
    }

    fn respell(&mut self, node: NodeId, start: usize) {
        let given = self.draft.tree.text.split_off(start);
        self.draft.tree.claim_text(node, start);
        let text = scalar::of_text(&self.draft.types, self.draft.tree[node].ty, &given, self.attachments);
        self.give(node, text.as_deref());
    }

    fn value(&mut self, node: NodeId, value: &Value) {
        if let Data::Number(given) = &value.data
            && given.bytes().all(|byte| byte.is_ascii_digit())
            && self.draft.tables.builtin(self.draft.tree[node].ty).is_some_and(Builtin::is_integer)
        {
            return self.text(node, |text| text.push_str(given));
        }
        if let Data::Text(given) = &value.data
            && given.len() < 1_000
        {
            return self.text(node, |text| text.push_str(given));
        }
        let text = scalar::of_value(&self.draft.types, self.draft.tree[node].ty, value, self.attachments);
        self.give(node, text.as_deref());
    }

    fn give(&mut self, node: NodeId, text: Result<&str, &Diagnostic>) {
        match text {
            Ok(text) => self.draft.tree.set_text(node, text),
            Err(diagnostic) => {
                self.draft.reject_value(node, diagnostic.clone());
                self.draft.give_up_on(node);
            }
        }
    }

    /// Adds the constants, and the elements that hold only what is filled in, that the input leaves out.
    #[inline(always)]
    pub fn add_implied(&mut self, node: NodeId, at: Position) {
        if let Some(Complex { implied: fields @ [_, ..], .. }) = self.draft.tables.complex(self.draft.tree[node].ty) {
            self.add_absent(node, fields, at);
        }
    }

    fn add_absent(&mut self, node: NodeId, fields: &[FieldId], at: Position) {
        for &id in fields {
            let field = self.draft.tables.field(id);
            if self.draft.tree.child(node, id).is_none() && (field.is_attribute() || !self.draft.tree[node].nil) {
                let child = self.draft.insert(node, id, at);
                self.draft.tree.set_text(child, field.fixed().unwrap_or_default());
                self.add_implied(child, at);
            }
        }
    }

    /// The node that the items of the list `key` in `node` go under; `None` if there is to be none.
    pub fn open_list(&mut self, node: NodeId, key: &Key<'_>, is_empty: bool, at: Position) -> Option<NodeId> {
        let tables = self.draft.tables;
        let first = key.fields.start;
        if is_empty && tables.field(first).fillable {
            // An empty list that was filled in could make everyone liable where nobody was meant to be.
            let child = self.draft.append(node, first, at);
            self.draft.refuse(child, Fault::Input, messages::json::empty_list(key.name));
            return None;
        }
        match key.item {
            Some(item) if is_empty && tables.field(item).mandatory && !key.is_mandatory => None,
            Some(_) => Some(self.draft.append(node, first, at)),
            None => Some(node),
        }
    }

    /// Puts the members of the object `value` under `node`. Beside `keys`, it may have those in `also`.
    fn object(&mut self, node: NodeId, keys: &'s [Key<'s>], value: &Value, also: &[&str]) {
        let misspelt = members::check_keys(self.draft, node, keys, value, also);
        let mut object = JsonObject { decoder: self, node, value, misspelt };
        for key in keys {
            object.decode(key);
        }
    }
}

/// One object of the input, whose members go under `node`.
struct JsonObject<'o, 'a, 's> {
    decoder: &'o mut JsonDecoder<'a, 's>,
    node: NodeId,
    value: &'o Value,
    /// The keys that unknown ones were meant as.
    misspelt: Vec<&'s str>,
}

impl<'o, 's> JsonObject<'o, '_, 's> {
    fn decode(&mut self, key: &'s Key<'s>) {
        if key.fields.is_empty() {
            return self.own_value(key.name);
        }
        let field = key.fields.start;
        match self.decoder.draft.tables.field(field).kind {
            _ if key.is_list || !key.group.is_empty() => self.list(key),
            FieldKind::AnyAttribute(_) => self.foreign_attributes(key.name, field),
            _ => self.one(key.name, field),
        }
    }

    fn one(&mut self, key: &str, field: FieldId) {
        if let Some(member) = self.member(key, field, self.decoder.draft.tables.field(field).nillable) {
            let child = self.decoder.draft.append(self.node, field, member.at);
            self.decoder.element(child, member);
        }
    }

    /// The items of a list or a repeated group. They go inside the element that wraps them, if there is one.
    fn list(&mut self, key: &'s Key<'s>) {
        let name = key.name;
        let first = key.fields.start;
        let Some(member) = self.member(name, first, false) else { return };
        let decoder = &mut *self.decoder;
        let field = key.item.unwrap_or(first);
        let Data::List(items) = &member.data else {
            let child = decoder.draft.append(self.node, first, member.at);
            return decoder.draft.refuse(child, Fault::Input, messages::json::not_list(name, member.kind()));
        };
        let Some(parent) = decoder.open_list(self.node, key, items.is_empty(), member.at) else { return };
        for value in items {
            match &value.data {
                Data::Handlingar(list) if key.lists_handlingar => {
                    decoder.slots.insert(*list, (decoder.draft.stub_in(parent, field, value.at), key));
                }
                Data::Object(_) if !key.group.is_empty() => decoder.object(parent, key.group, value, &[]),
                _ => {
                    let child = decoder.draft.append(parent, field, value.at);
                    if key.group.is_empty() {
                        decoder.element(child, value);
                    } else {
                        decoder.draft.refuse(child, Fault::Input, messages::json::item_not_object(name, value.kind()));
                    }
                }
            }
        }
    }

    /// The element's own value, beside its attributes.
    fn own_value(&mut self, key: &str) {
        if let Some(member) = self.value.given(key) {
            self.decoder.value(self.node, member);
        }
    }

    fn foreign_attributes(&mut self, key: &str, field: FieldId) {
        if let Some(member) = self.member(key, field, false) {
            members::foreign_attributes(self.decoder.draft, self.node, field, member);
        }
    }

    /// The member `key`, if it is given. A misspelt one has been reported, and leaves a stand-in.
    fn member(&mut self, key: &str, field: FieldId, takes_null: bool) -> Option<&'o Value> {
        if self.misspelt.contains(&key) {
            self.decoder.draft.add_placeholder(self.node, field);
        }
        let mut members = self.value.members().iter();
        let member = members.find(|(own, _)| same(own.as_bytes(), key.as_bytes())).map(|(_, member)| member);
        member.filter(|member| takes_null || !matches!(member.data, Data::Null))
    }
}
