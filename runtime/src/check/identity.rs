//! XSD's `unique`, `key` and `keyref`, and `ID` and `IDREF`.
//!
//! An element is matched against the selectors when it is complete, so a constraint on the root
//! holds across handlingar that are no longer in memory. The tables are those of the rule words.

use std::collections::HashMap;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::items;
use kfm_wire::position::Position;
use kfm_wire::wording::quoted;

use super::Checker;
use crate::model::{ConstraintKind, NameTest, XPath};
use crate::rules::KeyTable;
use crate::tree::{NodeId, TOP};

#[derive(Default)]
struct Scope {
    keys: KeyTable<Position>,
    references: Vec<Reference>,
}

struct Reference {
    key: String,
    shown: String,
    at: Position,
}

#[derive(Default)]
pub struct Tables {
    /// By constraint and the element that it holds within.
    scopes: HashMap<(usize, NodeId), Scope>,
    ids: Scope,
}

impl Checker<'_> {
    pub(super) fn check_identity(&mut self, node: NodeId) {
        let grammar = self.grammar;
        if node == TOP || grammar.decl(self.tree[node].decl).is_attribute() {
            return;
        }
        let mut scope = node;
        while scope != TOP {
            for &index in &grammar.decl(self.tree[scope].decl).constraints {
                if grammar.constraints[index].selector.iter().any(|path| self.selects(path, scope, node)) {
                    self.note_key(index, scope, node);
                }
            }
            scope = self.tree[scope].parent;
        }
        self.close_scope(node);
    }

    fn passes(&self, test: &NameTest, node: NodeId) -> bool {
        let decl = self.grammar.decl(self.tree[node].decl);
        decl.is_named() && test.matches(&decl.name, decl.is_attribute())
    }

    fn selects(&self, path: &XPath, scope: NodeId, node: NodeId) -> bool {
        let mut below = self.tree.lineage(node).take_while(|id| *id != scope);
        path.steps.iter().rev().all(|test| below.next().is_some_and(|id| self.passes(test, id)))
            && (path.any_depth || below.next().is_none())
    }

    /// The identity and text of each value that `field` finds from `node`; `None` if one is faulty.
    fn field_values(&self, field: &[XPath], node: NodeId) -> Option<Vec<(String, String)>> {
        let grammar = self.grammar;
        let mut values = Vec::new();
        let mut note = |ty, text: &str| {
            values.push((grammar.simple_types.identity(grammar.text_type(ty)?, text)?, quoted(text)));
            Some(())
        };
        let mut found = Vec::new();
        for path in field {
            let mut level = if path.any_depth { self.tree.bottom_up(node) } else { vec![node] };
            for test in &path.steps {
                let mut next = Vec::new();
                for parent in level {
                    let before = next.len();
                    next.extend(self.tree.children(parent).filter(|child| self.passes(test, *child)));
                    let absent = grammar
                        .members(self.tree[parent].ty)
                        .map(|id| grammar.decl(id))
                        .filter(|_| test.attribute && next.len() == before);
                    if let Some(decl) =
                        absent.into_iter().find(|decl| decl.is_attribute() && test.matches(&decl.name, true))
                        && let Some(preset) = &decl.preset
                    {
                        note(decl.ty, preset.value())?;
                    }
                }
                level = next;
            }
            found.extend(level);
        }
        found.sort_unstable();
        found.dedup();
        for id in found.into_iter().filter(|id| !self.tree[*id].nil) {
            (!self.tree[id].bad).then(|| note(self.tree[id].ty, self.tree.text_of(id)))??;
        }
        Some(values)
    }

    fn note_key(&mut self, index: usize, scope: NodeId, node: NodeId) {
        let constraint = &self.grammar.constraints[index];
        let label = &constraint.name.local;
        let Some(fields) =
            constraint.fields.iter().map(|field| self.field_values(field, node)).collect::<Option<Vec<_>>>()
        else {
            // A faulty key has been reported; references to it should not be as well.
            self.identity.scopes.entry((index, scope)).or_default().keys.doubtful = true;
            return;
        };
        if fields.iter().any(|values| values.len() != 1) {
            if constraint.kind == ConstraintKind::Key || fields.iter().any(|values| values.len() > 1) {
                let message =
                    format!("{} does not have exactly one value for each field of the key {label}", self.name(node));
                self.object(node, Objection::new(Fault::Identity, message, "Give each field of the key once."));
            }
            return;
        }
        let (key, shown): (Vec<String>, Vec<String>) = fields.into_iter().flatten().unzip();
        let (key, shown, at) = (key.join("\0"), shown.join(", "), self.tree[node].at);
        let table = self.identity.scopes.entry((index, scope)).or_default();
        if let ConstraintKind::KeyRef(_) = constraint.kind {
            table.references.push(Reference { key, shown, at });
        } else if let Some(first) = table.keys.insert(key.as_bytes(), at).copied() {
            let message =
                format!("{} repeats {shown} from line {}, but {label} must be unique", self.name(node), first.line);
            self.object(node, Objection::new(Fault::Identity, message, "Give each its own value."));
        }
    }

    /// Settles the references within `node`, and hands its keys to a keyref further out.
    fn close_scope(&mut self, node: NodeId) {
        let grammar = self.grammar;
        let referred = |index: &usize| match &grammar.constraints[*index].kind {
            ConstraintKind::KeyRef(name) => grammar.constraints.iter().position(|key| key.name == *name),
            _ => None,
        };
        let own = &grammar.decl(self.tree[node].decl).constraints;
        for (index, key) in own.iter().filter_map(|index| Some((*index, referred(index)?))) {
            let references = self.identity.scopes.remove(&(index, node)).unwrap_or_default().references;
            for reference in references {
                if !self
                    .identity
                    .scopes
                    .get(&(key, node))
                    .is_some_and(|table| table.keys.admits(reference.key.as_bytes()))
                {
                    let message = format!("{} refers to no {}", reference.shown, grammar.constraints[key].name.local);
                    self.object_at(
                        reference.at,
                        node,
                        Objection::new(Fault::Identity, message, "Use a value that the file defines."),
                    );
                }
            }
        }
        for key in own.iter().copied().chain(own.iter().filter_map(referred)) {
            let Some(table) = self.identity.scopes.remove(&(key, node)) else { continue };
            let needs_it = |outer: &NodeId| {
                grammar.decl(self.tree[*outer].decl).constraints.iter().any(|index| referred(index) == Some(key))
            };
            if let Some(outer) = self.tree.lineage(node).skip(1).find(needs_it) {
                self.identity.scopes.entry((key, outer)).or_default().keys.absorb(&table.keys);
            }
        }
    }

    pub(super) fn note_id(&mut self, node: NodeId, defines: bool) {
        let (text, at) = (self.tree.text_of(node), self.tree[node].at);
        if !defines {
            self.identity.ids.references.extend(items(text).map(|id| Reference {
                key: id.into(),
                shown: quoted(id),
                at,
            }));
        } else if let Some(first) = self.identity.ids.keys.insert(text.as_bytes(), at).copied() {
            let message = format!("{} repeats the ID {} from line {}", self.name(node), quoted(text), first.line);
            self.object(node, Objection::new(Fault::Identity, message, "Give each its own ID."));
        }
    }

    pub(super) fn check_id_references(&mut self) {
        let ids = std::mem::take(&mut self.identity.ids);
        for reference in ids.references.iter().filter(|reference| !ids.keys.admits(reference.key.as_bytes())) {
            let message = format!("{} refers to no ID", reference.shown);
            self.object_at(
                reference.at,
                TOP,
                Objection::new(Fault::Identity, message, "Use an ID that the file defines."),
            );
        }
    }
}
