//! From a checker's tree to values.

use kfm_wire::lexical::{items, number};
use kfm_wire::value::{Data, Value};

use crate::check::{Checker, Purpose};
use crate::grammar::{DeclId, DeclKind, Field, FieldKind, NIL_KEY, TYPE_KEY, VALUE_KEY};
use crate::model::{Builtin, TypeId, Variety};
use crate::tree::{NodeId, TOP};

pub struct Exporter<'a, 'g> {
    pub checker: &'a Checker<'g>,
    /// An empty element stays empty, instead of showing the default that it took.
    pub keep_empty: bool,
}

type Members = Vec<(String, Value)>;

impl Exporter<'_, '_> {
    /// The file, with its handlingar left out.
    pub fn document(&self) -> Value {
        let root = self.checker.tree.first_child(TOP).filter(|_| self.checker.grammar.only_root().is_some());
        self.element(root.unwrap_or(TOP))
    }

    /// A handling as the item of its list.
    pub fn handling(&self, node: NodeId) -> Value {
        let (grammar, tree) = (self.checker.grammar, &self.checker.tree);
        let fields =
            grammar.complex(tree[tree[node].parent].ty).map(|parent| Field::keyed(&parent.fields)).unwrap_or_default();
        match fields.iter().find(|field| field.decls.contains(&tree[node].decl)).map(|field| &field.kind) {
            Some(FieldKind::Group(item)) => self.object(item, node, &[node], Vec::new()),
            _ => self.element(node),
        }
    }

    fn children(&self, node: NodeId) -> Vec<NodeId> {
        let tree = &self.checker.tree;
        // Reading keeps a value that is too long; other passes show only what can be relied on.
        let is_shown =
            |child: &NodeId| !tree[*child].placeholder && (!tree[*child].bad || self.checker.purpose == Purpose::Read);
        tree.children(node).filter(is_shown).collect()
    }

    fn element(&self, node: NodeId) -> Value {
        let (grammar, tree) = (self.checker.grammar, &self.checker.tree);
        let (own, mut members) = (&tree[node], Members::new());
        let value = |data: Data| Value { data, at: own.at };
        if own.stub.is_some() {
            return value(Data::Handlingar(node));
        }
        if own.ty != grammar.decl(own.decl).ty {
            members.push((TYPE_KEY.into(), Value::text(grammar.type_key(own.ty))));
        }
        if own.nil && members.is_empty() && tree.first_child(node).is_none() {
            return value(Data::Null);
        }
        members.extend(own.nil.then(|| (NIL_KEY.into(), Data::Bool(true).into())));
        match grammar.complex(own.ty) {
            Some(complex) => self.object(&complex.fields, node, &self.children(node), members),
            None if members.is_empty() => self.text(node, own.ty),
            None => {
                members.extend((!own.nil).then(|| (VALUE_KEY.into(), self.text(node, own.ty))));
                value(Data::Object(members))
            }
        }
    }

    fn object(&self, fields: &[Field], owner: NodeId, nodes: &[NodeId], mut members: Members) -> Value {
        members.reserve(nodes.len().min(fields.len()));
        self.members(fields, owner, nodes, &mut members);
        Value { data: Data::Object(members), at: self.checker.tree[owner].at }
    }

    fn members(&self, fields: &[Field], owner: NodeId, nodes: &[NodeId], out: &mut Members) {
        let (grammar, tree) = (self.checker.grammar, &self.checker.tree);
        for field in fields {
            let own = || nodes.iter().copied().filter(|node| field.decls.contains(&tree[*node].decl));
            let data = match (&field.kind, own().next()) {
                (FieldKind::Value(ty), _) if !tree[owner].nil => self.text(owner, *ty).data,
                (FieldKind::Value(_), _) | (_, None) => continue,
                (FieldKind::Choice(branches), _) => {
                    branches.iter().for_each(|branch| self.members(branch, owner, nodes, out));
                    continue;
                }
                (FieldKind::Single, _) if matches!(grammar.decl(field.decls.start).kind, DeclKind::AnyAttribute(_)) => {
                    Data::Object(
                        own()
                            .map(|node| self.checker.foreign_attribute(node))
                            .map(|(name, value)| (name.into(), Value::text(value)))
                            .collect(),
                    )
                }
                (FieldKind::Single, Some(only)) if !field.count.is_list() => self.element(only).data,
                (FieldKind::Wrapper { .. }, _) => Data::List(
                    own().flat_map(|wrapper| self.children(wrapper)).map(|item| self.element(item)).collect(),
                ),
                (FieldKind::Group(item), _) if !field.lists_handlingar(grammar) => {
                    let own: Vec<NodeId> = own().collect();
                    let runs = own.chunk_by(|a, b| continues(item, tree[*a].decl, tree[*b].decl));
                    Data::List(runs.map(|run| self.object(item, run[0], run, Vec::new())).collect())
                }
                (FieldKind::Group(_), Some(first)) if tree[first].stub.is_none() => {
                    Data::List(own().map(|node| self.handling(node)).collect())
                }
                _ => Data::List(own().map(|node| self.element(node)).collect()),
            };
            out.push((field.key.clone(), Value { data, at: tree[own().next().unwrap_or(owner)].at }));
        }
    }

    fn text(&self, node: NodeId, ty: TypeId) -> Value {
        let tree = &self.checker.tree;
        let data = if self.keep_empty && tree[node].defaulted {
            Data::Text(String::new())
        } else {
            self.scalar(tree.text_of(node), ty)
        };
        Value { data, at: tree[node].at }
    }

    fn scalar(&self, text: &str, ty: TypeId) -> Data {
        let Some(simple) = self.checker.grammar.simple(ty) else { return Data::Text(text.into()) };
        let text = self.checker.grammar.public_value(ty, text);
        let plain = || number::parse(text).map_or_else(|_| text.into(), |number| number.to_string());
        match simple.model.variety {
            // A pattern may demand the very spelling.
            _ if !simple.patterns.is_empty() => Data::Text(text.into()),
            Variety::List(item) => Data::List(items(text).map(|one| self.scalar(one, item).into()).collect()),
            Variety::Atomic(Builtin::Boolean) => Data::Bool(matches!(text, "true" | "1")),
            Variety::Atomic(Builtin::Decimal) => Data::Text(plain()),
            Variety::Atomic(builtin) if builtin.is_integer() && number::parse_integer(text).is_ok() => {
                Data::Number(plain())
            }
            _ => Data::Text(text.into()),
        }
    }
}

/// Whether `next` can follow `previous` within one item of a repeated group.
fn continues(fields: &[Field], previous: DeclId, next: DeclId) -> bool {
    let index = |decl: DeclId| fields.iter().position(|field| field.decls.contains(&decl));
    match index(previous).zip(index(next)) {
        Some((a, b)) if a == b => match &fields[a].kind {
            FieldKind::Choice(branches) => branches.iter().any(|branch| continues(branch, previous, next)),
            _ => fields[a].count.is_list(),
        },
        Some((a, b)) => a < b,
        None => false,
    }
}
