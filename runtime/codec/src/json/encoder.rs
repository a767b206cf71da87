//! From a draft to JSON values. The tables say which field is which key.

use kfm_wire::lexical::{Builtin, items, number};
use kfm_wire::value::{Data, Value};

use crate::draft::Draft;
use crate::log::Purpose;
use crate::table::{FieldId, FieldKind, Form, Key, NIL_KEY, ROOT_KEY, TYPE_KEY, TypeId, VALUE_KEY};
use crate::tree::{NodeId, TOP};

#[derive(Clone, Copy)]
pub struct JsonEncoder<'a> {
    pub draft: &'a Draft<'a>,
    /// An empty element stays empty, instead of showing the default that it took.
    pub keep_empty: bool,
}

impl JsonEncoder<'_> {
    /// The node of the outermost object.
    pub fn root(&self) -> NodeId {
        self.draft.tables.only_root().and(self.draft.tree.first_child(TOP)).unwrap_or(TOP)
    }

    /// All that the draft holds.
    pub fn file(&self) -> Value {
        match self
            .draft
            .tree
            .first_child(TOP)
            .filter(|root| Some(self.draft.tree[*root].field) == self.draft.tables.typed_root)
        {
            Some(root) => {
                Value { data: Data::Object(vec![(ROOT_KEY.into(), self.element(root))]), at: self.draft.tree[root].at }
            }
            None => self.element(self.root()),
        }
    }

    /// The key that the handling `node` has in its item, if its list has several kinds.
    pub fn kind_of_handling(&self, node: NodeId) -> Option<&str> {
        let own = &self.draft.tree[node];
        let mut kinds = self.draft.tables.keys(self.draft.tree[own.parent].ty).iter().flat_map(|key| key.group);
        kinds.find(|kind| kind.fields.start == own.field).map(|kind| kind.name)
    }

    /// A handling as the item of its list.
    pub fn handling(&self, node: NodeId) -> Value {
        let Some(kind) = self.kind_of_handling(node) else { return self.element(node) };
        Value { data: Data::Object(vec![(kind.into(), self.element(node))]), at: self.draft.tree[node].at }
    }

    pub fn element(&self, node: NodeId) -> Value {
        let tables = self.draft.tables;
        let own = &self.draft.tree[node];
        let mut out = Vec::new();
        let value = |data: Data| Value { data, at: own.at };
        if own.stub().is_some() {
            return value(Data::Handlingar(node));
        }
        if own.ty != self.draft.field(node).ty {
            out.push((TYPE_KEY.into(), Value::text(tables.type_key(own.ty))));
        }
        if own.nil && out.is_empty() && self.draft.tree.first_child(node).is_none() {
            return value(Data::Null);
        }
        out.extend(own.nil.then(|| (NIL_KEY.into(), Data::Bool(true).into())));
        if let Some(complex) = tables.complex(own.ty) {
            let nodes: Vec<NodeId> = self.children(node).collect();
            out.reserve(nodes.len().min(complex.keys.len()));
            JsonMembers { encoder: *self, owner: node, nodes: &nodes, out: &mut out }.encode(complex.keys);
        } else if out.is_empty() {
            return self.text(node);
        } else if !own.nil {
            out.push((VALUE_KEY.into(), self.text(node)));
        }
        value(Data::Object(out))
    }

    fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        // Reading keeps a value that is too long; other passes show only what can be relied on.
        let tree = &self.draft.tree;
        let shows_faulty = self.draft.log.purpose == Purpose::Read;
        tree.children(node).filter(move |child| !tree[*child].placeholder && (shows_faulty || !tree[*child].faulty))
    }

    fn text(&self, node: NodeId) -> Value {
        let own = &self.draft.tree[node];
        let text = self.draft.tree.text_of(node);
        let data = if self.keep_empty && own.defaulted { Data::Text(String::new()) } else { self.scalar(text, own.ty) };
        Value { data, at: own.at }
    }

    fn scalar(&self, text: &str, ty: TypeId) -> Data {
        let Some(simple) = self.draft.tables.simple(ty) else { return Data::Text(text.into()) };
        let text = simple.public_value(text);
        let plain = || number::parse(text).map_or_else(|_| text.into(), |number| number.to_string());
        match simple.form {
            // A pattern may demand the very spelling.
            _ if !simple.patterns.is_empty() => Data::Text(text.into()),
            Form::List(item) => Data::List(items(text).map(|one| self.scalar(one, item).into()).collect()),
            Form::Atomic(Builtin::Boolean) => Data::Bool(matches!(text, "true" | "1")),
            Form::Atomic(Builtin::Decimal) => Data::Text(plain()),
            Form::Atomic(builtin) if builtin.is_integer() && number::parse_integer(text).is_ok() => {
                Data::Number(plain())
            }
            _ => Data::Text(text.into()),
        }
    }
}

/// One object on its way out, and the nodes that its members come from.
struct JsonMembers<'a> {
    encoder: JsonEncoder<'a>,
    owner: NodeId,
    nodes: &'a [NodeId],
    out: &'a mut Vec<(String, Value)>,
}

impl<'a> JsonMembers<'a> {
    fn encode(&mut self, keys: &[Key<'_>]) {
        for key in keys {
            let field = key.fields.start;
            match self.encoder.draft.tables.field(field).kind {
                _ if key.fields.is_empty() => self.own_value(key.name),
                _ if !key.group.is_empty() => self.group(key),
                _ if key.is_list => self.list(key),
                FieldKind::AnyAttribute(_) => self.foreign_attributes(key.name, field),
                _ => self.one(key.name, field),
            }
        }
    }

    fn one(&mut self, key: &str, field: FieldId) {
        if let Some(node) = self.nodes_of(field, field + 1).next() {
            self.out.push((key.into(), self.encoder.element(node)));
        }
    }

    /// The items of a list, from inside the elements that wrap them if there are any.
    fn list(&mut self, key: &Key<'_>) {
        let encoder = self.encoder;
        let nodes = self.nodes_of(key.fields.start, key.fields.start + 1);
        let Some(first) = nodes.clone().next() else { return };
        let items = if key.item.is_some() {
            nodes.flat_map(|wrapper| encoder.children(wrapper)).map(|item| encoder.element(item)).collect()
        } else {
            nodes.map(|item| encoder.element(item)).collect()
        };
        self.put(key.name, Data::List(items), first);
    }

    /// The items of a repeated group, each as an object.
    fn group(&mut self, key: &Key<'_>) {
        let encoder = self.encoder;
        let tree = &self.encoder.draft.tree;
        let nodes: Vec<NodeId> = self.nodes_of(key.fields.start, key.fields.end).collect();
        let items = nodes.chunk_by(|a, b| continues(key.group, tree[*a].field, tree[*b].field)).map(|nodes| {
            if tree[nodes[0]].stub().is_some() {
                return encoder.element(nodes[0]);
            }
            let mut out = Vec::new();
            JsonMembers { encoder, owner: nodes[0], nodes, out: &mut out }.encode(key.group);
            Value { data: Data::Object(out), at: tree[nodes[0]].at }
        });
        if let Some(first) = nodes.first() {
            self.put(key.name, Data::List(items.collect()), *first);
        }
    }

    /// The element's own value, beside its attributes.
    fn own_value(&mut self, key: &str) {
        if !self.encoder.draft.tree[self.owner].nil {
            self.out.push((key.into(), self.encoder.text(self.owner)));
        }
    }

    fn foreign_attributes(&mut self, key: &str, field: FieldId) {
        let draft = self.encoder.draft;
        let nodes = self.nodes_of(field, field + 1);
        let Some(first) = nodes.clone().next() else { return };
        let attributes = nodes.map(|node| draft.foreign_attribute(node));
        self.put(key, Data::Object(attributes.map(|(name, text)| (name.into(), Value::text(text))).collect()), first);
    }

    fn nodes_of(&self, start: FieldId, end: FieldId) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
        let tree = &self.encoder.draft.tree;
        self.nodes.iter().copied().filter(move |node| (start..end).contains(&tree[*node].field))
    }

    fn put(&mut self, key: &str, data: Data, first: NodeId) {
        self.out.push((key.into(), Value { data, at: self.encoder.draft.tree[first].at }));
    }
}

/// Whether `next` can follow `previous` within one item of a repeated group.
fn continues(keys: &[Key<'_>], previous: FieldId, next: FieldId) -> bool {
    match keys.iter().find(|key| key.fields.contains(&previous)) {
        Some(key) if key.fields.contains(&next) => key.is_list && key.item.is_none(),
        Some(key) => previous < next && !key.excludes(next),
        None => false,
    }
}
