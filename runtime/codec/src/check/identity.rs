//! XSD's `unique`, `key` and `keyref`, and `ID` and `IDREF`.
//!
//! An element is matched against the selectors when it is complete, so a constraint on the root
//! holds across handlingar that are no longer in memory.

use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::names::Name;
use kfm_wire::lexical::{Builtin, items};

use crate::draft::Draft;
use crate::keys::{Reference, Scope};
use crate::log::Purpose;
use crate::table::{Field, Form, NameTest, TypeId, XPath};
use crate::tree::{NodeId, TOP};

impl Draft<'_> {
    /// Says that `node` is whole, so that the constraints and rules about it can be judged.
    #[inline(always)]
    pub fn complete(&mut self, node: NodeId) {
        if self.log.purpose != Purpose::Read {
            self.complete_as(node, self.field(node));
        }
    }

    #[inline(always)]
    pub(crate) fn complete_as(&mut self, node: NodeId, field: &Field<'_>) {
        self.queue_rules(node, field);
        if !self.tables.constraints.is_empty()
            && self.log.purpose != Purpose::Read
            && node != TOP
            && !field.is_attribute()
        {
            self.check_identity(node);
        }
    }

    #[inline(always)]
    pub(crate) fn queue_rules(&mut self, node: NodeId, field: &Field<'_>) {
        if field.has_rules && self.log.purpose != Purpose::Read {
            self.pending.push(node);
        }
    }

    /// Lets selectors and fields find what the wildcard of `node` took, which is judged as `inner`.
    pub(crate) fn note_taken(&mut self, node: NodeId, inner: NodeId, name: impl FnOnce() -> Name) {
        if !self.tables.constraints.is_empty() {
            self.identities.taken.insert(node, inner);
            if self.is_undeclared(inner) {
                self.identities.undeclared.insert(inner, name());
            }
        }
    }

    /// The numbers of nodes are used again in each handling.
    pub(crate) fn forget_taken(&mut self, node: NodeId) {
        self.identities.taken.remove(&node);
    }

    pub(crate) fn is_undeclared(&self, node: NodeId) -> bool {
        self.tree[node].field == self.tables.global_attributes.end
    }

    fn as_judged(&self, node: NodeId) -> NodeId {
        self.identities.taken.get(&node).copied().filter(|_| self.field(node).is_wildcard()).unwrap_or(node)
    }

    fn passes(&self, test: &NameTest<'_>, node: NodeId) -> bool {
        match self.is_undeclared(node).then(|| self.identities.undeclared.get(&node)).flatten() {
            Some(name) => test.matches(&Field { namespace: &name.namespace, local: &name.local, ..*self.field(node) }),
            None => test.matches(self.field(node)),
        }
    }

    fn check_identity(&mut self, node: NodeId) {
        let mut scope = node;
        while scope != TOP {
            for &index in self.field(scope).constraints {
                if self.tables.constraints[index].selector.iter().any(|path| self.selects(path, scope, node)) {
                    self.note_key(index, scope, node);
                }
            }
            scope = self.tree[scope].parent;
        }
        self.close_scope(node);
    }

    fn selects(&self, path: &XPath<'_>, scope: NodeId, node: NodeId) -> bool {
        let mut below = self.tree.lineage(node).take_while(|id| *id != scope);
        path.steps.iter().rev().all(|test| below.next().is_some_and(|id| self.passes(test, id)))
            && (path.any_depth || below.next().is_none())
    }

    /// The identity and text of each value that `paths` find from `node`; `None` if one is faulty.
    /// What they find that holds no value goes in `valueless`.
    fn key_values(
        &self,
        paths: &[XPath<'_>],
        node: NodeId,
        valueless: &mut Option<NodeId>,
    ) -> Option<Vec<(String, String)>> {
        let value = |ty: TypeId, text: &str| {
            Some((self.value_types().identity(self.tables.ty(ty).text?, text)?, text.to_owned()))
        };
        let mut values = Vec::new();
        let mut found = Vec::new();
        for path in paths {
            let mut level = if path.any_depth { self.tree.bottom_up(node) } else { vec![node] };
            for test in path.steps {
                for parent in std::mem::take(&mut level) {
                    let before = level.len();
                    level.extend(
                        self.tree
                            .children(parent)
                            .map(|child| self.as_judged(child))
                            .filter(|child| self.passes(test, *child)),
                    );
                    let mut attributes = self.tables.attributes(self.tree[parent].ty).map(|id| self.tables.field(id));
                    if level.len() == before
                        && let Some(absent) = attributes.find(|one| test.matches(one))
                        && let Some(default) = absent.default
                    {
                        values.push(value(absent.ty, default)?);
                    }
                }
            }
            found.extend(level);
        }
        found.sort_unstable();
        found.dedup();
        *valueless = valueless.or(found.iter().copied().find(|id| !self.holds_value(*id) && !self.tree[*id].faulty));
        for id in found.into_iter().filter(|id| !self.tree[*id].nil) {
            values.push(value(self.tree[id].ty, self.tree.text_of(id)).filter(|_| !self.tree[id].faulty)?);
        }
        Some(values)
    }

    fn note_key(&mut self, index: usize, scope: NodeId, node: NodeId) {
        let constraint = &self.tables.constraints[index];
        let name = self.name(node);
        let label = constraint.name;
        let mut valueless = None;
        let fields: Option<Vec<_>> =
            constraint.fields.iter().map(|paths| self.key_values(paths, node, &mut valueless)).collect();
        if let Some(found) = valueless {
            self.report(node, Fault::Identity, messages::structure::key_field_untyped(self.name(found), label));
        }
        let Some(fields) = fields.filter(|_| valueless.is_none()) else {
            // A faulty key has been reported; references to it should not be as well.
            self.identities.scopes.entry((index, scope)).or_default().keys.doubtful = true;
            return;
        };
        if fields.iter().any(|values| values.len() != 1) {
            if constraint.is_key || fields.iter().any(|values| values.len() > 1) {
                self.report(node, Fault::Identity, messages::structure::key_incomplete(name, label));
            }
            return;
        }
        let (key, texts): (Vec<String>, Vec<String>) = fields.into_iter().flatten().unzip();
        let key = key.join("\0");
        let at = self.tree[node].at;
        let table = self.identities.scopes.entry((index, scope)).or_default();
        if constraint.is_reference {
            table.references.push(Reference { key, texts, at });
        } else if let Some(first) = table.keys.insert(key.as_bytes(), at) {
            let message = messages::structure::key_repeated(name, texts, first.line, label);
            self.report(node, Fault::Identity, message);
        }
    }

    /// Settles the references within `node`, and hands its keys to a keyref further out.
    fn close_scope(&mut self, node: NodeId) {
        let constraints = self.tables.constraints;
        let own = self.field(node).constraints;
        let referred = |index: &usize| constraints[*index].refers_to;
        for (index, key) in own.iter().filter_map(|index| Some((*index, referred(index)?))) {
            let references = self.identities.scopes.remove(&(index, node)).unwrap_or_default().references;
            for Reference { key: value, texts, at } in references {
                if !self.identities.scopes.get(&(key, node)).is_some_and(|table| table.keys.admits(value.as_bytes())) {
                    let message = messages::structure::key_unknown(texts, constraints[key].name);
                    self.report_at(at, node, Diagnostic::new(Fault::Identity, message));
                }
            }
        }
        for key in own.iter().copied().chain(own.iter().filter_map(referred)) {
            let Some(table) = self.identities.scopes.remove(&(key, node)) else { continue };
            let needs_it = |outer: &NodeId| self.field(*outer).constraints.iter().any(|one| referred(one) == Some(key));
            if let Some(outer) = self.tree.lineage(node).skip(1).find(needs_it) {
                self.identities.scopes.entry((key, outer)).or_default().keys.absorb(&table.keys);
            }
        }
    }

    /// Notes each ID and each reference to one in the value of `node`, which is a `ty`.
    pub(super) fn note_ids(&mut self, node: NodeId, ty: TypeId) {
        let text = self.tree.text_of(node).to_owned();
        let at = self.tree[node].at;
        let is_list = self.tables.simple(ty).is_some_and(|simple| matches!(simple.form, Form::List(_)));
        for id in items(&text) {
            match self.value_types().taker(ty, if is_list { id } else { &text }) {
                Some(Builtin::IdRef) => {
                    self.identities.ids.references.push(Reference { key: id.into(), texts: vec![id.into()], at })
                }
                Some(Builtin::Id) if let Some(first) = self.identities.ids.keys.insert(id.as_bytes(), at).copied() => {
                    self.report(
                        node,
                        Fault::Identity,
                        messages::structure::id_repeated(self.name(node), id, first.line),
                    );
                }
                _ => {}
            }
        }
    }

    pub fn check_id_references(&mut self) {
        let Scope { keys, references } = std::mem::take(&mut self.identities.ids);
        for Reference { texts, at, .. } in references.into_iter().filter(|one| !keys.admits(one.key.as_bytes())) {
            self.report_at(at, TOP, Diagnostic::new(Fault::Identity, messages::structure::id_unknown(texts)));
        }
    }
}
