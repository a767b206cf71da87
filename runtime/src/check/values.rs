//! Judging the value of one element, attribute or field.

use std::borrow::Cow;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::{binary, normalized};
use kfm_wire::wording::quoted;

use super::Checker;
use crate::model::{Builtin, Preset, TypeId};
use crate::tree::NodeId;

impl Checker<'_> {
    /// Normalizes the text of `node` and checks it against its type.
    #[inline]
    pub fn check_value(&mut self, node: NodeId) {
        let grammar = self.grammar;
        let Some(ty) = grammar.text_type(self.tree[node].ty) else { return };
        let Some(simple) = grammar.simple_types.get(ty) else { return };
        if self.tree[node].nil || self.tree[node].placeholder {
            return;
        }
        let decl = grammar.decl(self.tree[node].decl);
        if let Some(preset) = decl.preset.as_ref().filter(|_| self.takes_preset(node)) {
            self.tree.set_text(node, preset.value());
            self.tree[node].defaulted = true;
        }
        let builtin = simple.model.builtin();
        if builtin == Some(Builtin::Base64Binary)
            && let Some(start) = self.tree.text_at_end(node)
        {
            binary::remove_space(&mut self.tree.text, start);
            self.tree.claim_text(node, start);
        } else if let Cow::Owned(text) = normalized(self.tree.text_of(node), simple.white_space) {
            self.tree.set_text(node, &text);
        }
        let checked = grammar.simple_types.check_normalized(ty, self.tree.text_of(node));
        match checked.and_then(|()| self.check_fixed(node, ty, &decl.preset)) {
            Err(objection) => self.reject_value(node, objection),
            Ok(()) if matches!(builtin, Some(Builtin::Id | Builtin::IdRef)) || ty == Builtin::IdRefs.into() => {
                self.note_id(node, builtin == Some(Builtin::Id));
            }
            Ok(()) => {}
        }
    }

    /// An empty element takes its default. A blank constant in a record is just wrong.
    fn takes_preset(&self, node: NodeId) -> bool {
        self.tree.text_of(node).is_empty()
            && self.grammar.definition.layout.is_none()
            && !self.grammar.decl(self.tree[node].decl).is_attribute()
    }

    #[inline]
    fn check_fixed(&self, node: NodeId, ty: TypeId, preset: &Option<Preset>) -> Result<(), Objection> {
        let Some(Preset::Fixed(fixed)) = preset else { return Ok(()) };
        let (types, text) = (&self.grammar.simple_types, self.tree.text_of(node));
        if text == fixed || types.identity(ty, text) == types.identity(ty, fixed) {
            return Ok(());
        }
        Err(Objection::new(
            Fault::Fixed,
            format!("is {}, but must be \"{fixed}\"", quoted(text)),
            format!("Write {fixed}."),
        ))
    }

    /// Reports an objection whose message continues the name of `node`.
    #[cold]
    pub fn reject_value(&mut self, node: NodeId, objection: Objection) {
        self.tree[node].bad = true;
        let is_of_facet =
            matches!(objection.fault, Fault::Pattern | Fault::Range | Fault::Enumeration | Fault::TooShort);
        let rule = self
            .grammar
            .rules
            .type_rule(self.tree[node].decl)
            .filter(|_| is_of_facet)
            .or(self.grammar.rule_for(objection.fault));
        let objection = Objection { message: format!("{} {}", self.name(node), objection.message), ..objection };
        self.findings.add_objection(&self.tree, node, self.tree[node].at, rule, objection);
    }
}
