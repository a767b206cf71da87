//! Carrying the values of a file over from the old spec to the new.

use std::collections::HashMap;
use std::sync::Arc;

use kfm_codec::draft::Draft;
use kfm_codec::log::Purpose;
use kfm_codec::tree::{NodeId, TOP};
use kfm_model::Interpreter;
use kfm_model::definition::{Builtin, Definition, TypeId};
use kfm_model::grammar::DeclId;
use kfm_runtime::check::Checker;
use kfm_runtime::{Format, Options, Position, Value};
use kfm_wire::lexical::number;
use kfm_wire::value::Data;

use super::Diff;
use super::counterparts::Counterpart;

/// A value that has no place in the new spec.
#[derive(Debug, Clone, Copy)]
pub struct Loss {
    /// Where it is in the old file.
    pub at: Position,
    /// Its declaration in the old spec.
    pub field: DeclId,
    /// The old and the new type of its parent.
    pub(super) around: [TypeId; 2],
}

/// Gives each handling of an old file, and then the rest of the file, its new form.
pub struct Carrier<'a> {
    diff: &'a Diff<'a>,
    /// Holds one handling, or the rest of the file, in its new form.
    new: Checker<'a>,
    /// For each old kind of handling: its parent's type and its declaration in the new spec.
    handlingar: HashMap<DeclId, (TypeId, DeclId)>,
    losses: Vec<Loss>,
    /// Values that wait for their new parent to exist: the old node, its old parent's new node, and the destination.
    moving: Vec<(NodeId, NodeId, &'a Counterpart)>,
    /// For each stub of a list of handlingar in the new draft, the stub in the old.
    lists: HashMap<NodeId, NodeId>,
    top: NodeId,
}

impl<'a> Diff<'a> {
    #[doc(hidden)]
    pub fn source(&self) -> &'a Format {
        self.old.format()
    }

    #[doc(hidden)]
    pub fn target(&self) -> &Format {
        let adjusted_target = self.adjusted_target.get_or_init(|| {
            let names = self.handlingar().into_values().map(|(_, id)| self.new.grammar().decl(id).public.clone());
            let mut handling: Vec<String> = names.filter(|_| self.new.definition().handling.is_empty()).collect();
            handling.sort();
            let definition =
                (!handling.is_empty()).then(|| Definition { handling, ..self.new.definition().clone() })?;
            Some(Format::loaded(Arc::new(Interpreter::link(definition).ok()?)))
        });
        adjusted_target.as_ref().unwrap_or(self.new.format())
    }

    fn handlingar(&self) -> HashMap<DeclId, (TypeId, DeclId)> {
        let found = self.counterparts.all().filter_map(|Counterpart { old, home, new }| {
            let (old, (last, above)) =
                (*old.last().filter(|id| self.old.grammar().decl(**id).handling)?, new.split_last()?);
            Some((old, (above.last().map_or(*home, |id| self.new.grammar().decl(*id).ty), *last)))
        });
        found.collect()
    }

    /// Fails unless the two specs have the same thing as a handling.
    #[doc(hidden)]
    pub fn carrier(&'a self) -> Result<Carrier<'a>, String> {
        let new = Checker::new(self.target().backend(), Purpose::Read, &Options::new());
        let handlingar = self.handlingar();
        let [had_any, has_any] = [self.source(), self.target()]
            .map(|format| format.manifest().tables.fields.iter().any(|field| field.is_handling));
        let agree = had_any == has_any
            && (!had_any || !handlingar.is_empty())
            && handlingar.values().all(|(_, id)| new.draft.tables.field(*id).is_handling);
        if !agree || self.counterparts.all().next().is_none() {
            return Err(format!(
                "nothing can be carried from {} to {}, since they do not have the same root and handling",
                self.source(),
                self.target()
            ));
        }
        let (losses, moving, lists) = Default::default();
        Ok(Carrier { diff: self, new, handlingar, losses, moving, lists, top: TOP })
    }
}

impl<'a> Carrier<'a> {
    /// The handling `node` as the new spec's JSON has it, unless it has no place there.
    pub fn handling(&mut self, old: &Draft<'_>, node: NodeId) -> (Option<Value>, Vec<Loss>) {
        let own = &old.tree[node];
        let mark = self.new.draft.tree.mark();
        let Some(&(holder, field)) = self.handlingar.get(&own.field) else {
            let around = [old.tree[own.parent].ty, self.new.draft.tree[TOP].ty];
            return (None, vec![Loss { at: own.at, field: own.field, around }]);
        };
        let parent = self.new.draft.tree.detached(old.tree[TOP].field, holder, TOP, own.at);
        self.top = self.new.draft.detached(parent, field, own.at);
        self.carry_all(old, node);
        let value = self.new.json().handling(self.top);
        self.new.draft.tree.cut_back(mark);
        (Some(value), std::mem::take(&mut self.losses))
    }

    /// All but the handlingar. Each list of them keeps its number.
    pub fn outline(&mut self, old: &Draft<'_>) -> (Value, Vec<Loss>) {
        self.top = TOP;
        self.carry_all(old, TOP);
        let mut value = self.new.json().element(self.new.json().root());
        value.each_list(&mut |items| {
            for item in items {
                if let Data::Handlingar(list) = &mut item.data {
                    *list = self.lists[list];
                }
            }
        });
        (value, std::mem::take(&mut self.losses))
    }

    fn carry_all(&mut self, old: &Draft<'_>, node: NodeId) {
        self.carry(old, node, self.top);
        while !self.moving.is_empty() {
            for (node, from, counterpart) in std::mem::take(&mut self.moving) {
                self.carry_away(old, node, from, counterpart);
            }
        }
    }

    fn lose(&mut self, old: &Draft<'_>, node: NodeId, new_parent: NodeId) {
        let own = &old.tree[node];
        let field = old.field(node);
        let is_empty =
            old.holds_value(node) && old.tree.text_of(node).is_empty() && old.tree.first_child(node).is_none();
        // A stub is no loss, since each handling in it reports its own.
        if !(is_empty
            || field.is_fixed
            || own.defaulted
            || own.stub().is_some()
            || self.diff.source().manifest().total_fields.contains(&own.field))
        {
            self.losses.push(Loss {
                at: own.at,
                field: own.field,
                around: [old.tree[own.parent].ty, self.new.draft.tree[new_parent].ty],
            });
        }
    }

    /// Copies the content of the old `node` to the new node `to`.
    fn carry(&mut self, old: &Draft<'_>, node: NodeId, to: NodeId) {
        let own = &old.tree[node];
        let tables = self.new.draft.tables;
        if let Some(count) = own.stub() {
            self.new.draft.tree[to].set_stub(count);
            self.lists.insert(to, node);
            return;
        }
        if own.ty != old.field(node).ty {
            let name = old.tables.type_name(own.ty);
            match tables.type_named(&name).or_else(|| tables.type_with_key(&name.local)) {
                Some(ty) => self.new.draft.tree[to].ty = ty,
                None => self.lose(old, node, self.new.draft.tree[to].parent),
            }
        }
        self.new.draft.tree[to].nil = own.nil;
        self.carry_text(old, node, to);
        for child in old.tree.children(node).filter(|_| old.field(node).is_named() || node == TOP) {
            self.carry_child(old, child, &[old.tree[child].field], [own.ty, self.new.draft.tree[to].ty], to);
        }
    }

    fn carry_text(&mut self, old: &Draft<'_>, node: NodeId, to: NodeId) {
        let text = old.tree.text_of(node);
        let draft = &mut self.new.draft;
        if text.is_empty() {
            return;
        }
        let (simple, text) = (
            draft.tables.simple(draft.tree[to].ty),
            old.tables.simple(old.tree[node].ty).map_or(text, |simple| simple.public_value(text)),
        );
        let is_listed = |value: &str| simple.is_some_and(|simple| simple.listed.contains(&value));
        // Only a change of spelling is safe. A merely similar value may mean something else, and needs `[values]`.
        let mut certain = self.diff.values.iter().filter(|value| value.is_certain);
        let respelt = certain.find(|value| value.public == text && !is_listed(text) && is_listed(&value.wire));
        let is_boolean = simple.is_some_and(|simple| simple.builtin() == Some(Builtin::Boolean));
        let mixed = draft.tables.complex(draft.tree[to].ty).and_then(|complex| complex.mixed_text);
        let [before, after] = [old.tables.builtin(old.tree[node].ty), simple.and_then(|simple| simple.builtin())];
        let is_number =
            |builtin: Option<Builtin>| builtin.is_some_and(|builtin| builtin.primitive() == Builtin::Decimal);
        let number = number::parse(text).ok().filter(|_| is_number(after));
        // A number has no leading zeros, though a record pads it with some.
        let is_padded = draft.tables.layout.is_some() && text.bytes().all(|byte| byte.is_ascii_digit());
        let loses_zeros = !is_number(before) && !is_padded && number.is_some_and(|number| number.to_string() != text);
        let whole =
            number.filter(|number| after.is_some_and(Builtin::is_integer) && number.scale() > 0 && number.is_integer());
        match simple {
            Some(_) if loses_zeros => self.lose(old, node, self.new.draft.tree[to].parent),
            Some(_) if let Some(whole) = whole => draft.tree.set_text(to, &whole.normalize().to_string()),
            Some(_) if !is_boolean || matches!(text, "true" | "false" | "1" | "0") => {
                draft.tree.set_text(to, respelt.map_or(text, |value| &value.wire))
            }
            None if let Some(field) = mixed => {
                let child = draft.append(to, field, old.tree[node].at);
                draft.tree.set_text(child, text);
            }
            _ => self.lose(old, node, self.new.draft.tree[to].parent),
        }
    }

    /// Carries `node` into `to`. `way` is the old route down to `node`, and `types` are the old and new type of `to`.
    fn carry_child(&mut self, old: &Draft<'_>, node: NodeId, way: &[DeclId], types: [TypeId; 2], to: NodeId) {
        let diff = self.diff;
        let field = old.tree[node].field;
        let at = old.tree[node].at;
        let known = diff.counterparts.starting_at(types, way[0]);
        if let Some(counterpart) = known.iter().find(|one| one.old == way) {
            return if counterpart.home == types[1] {
                self.put(old, node, to, &counterpart.new)
            } else {
                self.moving.push((node, to, counterpart))
            };
        }
        if known.iter().any(|one| one.old.starts_with(way)) {
            return old
                .tree
                .children(node)
                .for_each(|child| self.carry_child(old, child, &[way, &[old.tree[child].field]].concat(), types, to));
        }
        let unnamed =
            old.tables.complex(types[0]).zip(self.new.draft.tables.complex(types[1])).and_then(|(before, after)| {
                match Some(field) {
                    same if same == before.mixed_text => after.mixed_text,
                    same if same == before.any_attribute => after.any_attribute,
                    same => same.filter(|_| types == [TypeId::ANY; 2]),
                }
            });
        match unnamed {
            Some(field) => {
                let child = self.new.draft.append(to, field, at);
                self.carry(old, node, child);
            }
            None => self.lose(old, node, to),
        }
    }

    /// Puts `node` at the end of `way` down from `under`.
    fn put(&mut self, old: &Draft<'_>, node: NodeId, under: NodeId, way: &[DeclId]) {
        let (Some((&field, wrappers)), at, draft) = (way.split_last(), old.tree[node].at, &mut self.new.draft) else {
            return;
        };
        let before = old.field(node);
        let after = draft.tables.field(field);
        let is_total = self.diff.source().manifest().total_fields.contains(&old.tree[node].field);
        // Constants and totals are not carried, since the build fills them in.
        if after.fillable && (is_total || (before.is_fixed && after.is_fixed)) {
            return;
        }
        let parent = wrappers.iter().fold(under, |parent, wrapper| {
            draft.tree.child(parent, *wrapper).unwrap_or_else(|| draft.append(parent, *wrapper, at))
        });
        match draft.tree.child(parent, field).filter(|_| !after.repeats) {
            Some(twin)
                if draft.holds_value(twin) && !before.repeats && draft.tree.text_of(twin) == old.tree.text_of(node) => {
            }
            Some(_) => self.lose(old, node, under),
            None => {
                let child = draft.append(parent, field, at);
                self.carry(old, node, child);
            }
        }
    }

    /// Carries `node`, which was in `from`, to the parent, the children or the siblings that it has moved to.
    fn carry_away(&mut self, old: &Draft<'_>, node: NodeId, from: NodeId, counterpart: &Counterpart) {
        let draft = &mut self.new.draft;
        let parent = (from != self.top).then(|| draft.tree[from].parent);
        let mut homes: Vec<NodeId> =
            parent.filter(|parent| draft.tree[*parent].ty == counterpart.home).into_iter().collect();
        for base in [Some(from), parent].into_iter().flatten() {
            let fields = draft.tables.complex(draft.tree[base].ty).map_or(0..0, |complex| complex.elements.clone());
            let Some(field) = fields.into_iter().find(|id| {
                homes.is_empty()
                    && draft.tables.field(*id).ty == counterpart.home
                    && !draft.tables.field(*id).is_handling
            }) else {
                continue;
            };
            homes.extend(draft.tree.children(base).filter(|child| draft.tree[*child].field == field));
            if homes.is_empty() {
                homes.push(draft.append(base, field, old.tree[node].at));
            }
        }
        if homes.is_empty() {
            self.lose(old, node, from);
        }
        homes.into_iter().for_each(|home| self.put(old, node, home, &counterpart.new));
    }
}
