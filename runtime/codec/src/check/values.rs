//! Judging the value of one element, attribute or field.

use std::borrow::Cow;

use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::{Builtin, WhiteSpace, binary, has_space, normalized};
use rust_decimal::Decimal;

use crate::draft::Draft;
use crate::facets::{Checked, ValueCheck};
use crate::table::{Field, FieldKind, Form, Simple, TypeId};
use crate::tree::NodeId;

impl Draft<'_> {
    /// Normalizes the text of `node` and checks it against its type.
    pub fn check_value(&mut self, node: NodeId) {
        self.check_value_of(node, self.field(node));
    }

    #[inline(always)]
    pub(crate) fn check_value_of(&mut self, node: NodeId, field: &Field<'_>) {
        let own = &self.tree[node];
        if own.nil || own.placeholder || self.tables.ty(own.ty).text.is_none() {
            return;
        }
        let text = self.tree.text_of(node);
        if self.needs_only_facets(field, own.ty, text) {
            let outcome =
                ValueCheck::new(&self.types, own.ty, text).by(|value| self.types.1.check_facets(own.ty, value));
            self.note_outcome(node, outcome);
        } else {
            self.prepare_and_check(node);
        }
    }

    /// Whether `text` is normalized already, and has no default, constant or identity to be compared with.
    #[inline(always)]
    fn needs_only_facets(&self, field: &Field<'_>, ty: TypeId, text: &str) -> bool {
        let is_ready = |simple: &Simple<'_>| {
            simple.is_ordinary() && (simple.white_space == WhiteSpace::Preserve || !has_space(text))
        };
        self.tables.ty(ty).simple.as_ref().is_some_and(is_ready)
            && field.default.is_none_or(|default| default == text && !text.is_empty())
    }

    #[inline(always)]
    pub(crate) fn note_outcome(&mut self, node: NodeId, outcome: Result<Option<Decimal>, Box<Diagnostic>>) {
        match outcome {
            Ok(Some(number)) => self.tree.note_number(node, number),
            Ok(None) => {}
            Err(diagnostic) => self.reject_value(node, *diagnostic),
        }
    }

    fn prepare_and_check(&mut self, node: NodeId) {
        let own = &self.tree[node];
        let field = self.field(node);
        let Some(ty) = self.tables.ty(own.ty).text else { return };
        let Some(simple) = &self.tables.ty(ty).simple else { return };
        // An empty element takes its default. A blank constant in a record is just wrong.
        if let Some(default) = field.default
            && self.tree.bytes_of(node).is_empty()
            && self.tables.layout.is_none()
            && !field.is_attribute()
        {
            self.tree.set_text(node, default);
            self.tree[node].defaulted = true;
        }
        if matches!(simple.form, Form::Atomic(Builtin::Base64Binary))
            && let Some(start) = self.tree.text_at_end(node)
        {
            binary::remove_space(&mut self.tree.text, start);
            self.tree.claim_text(node, start);
        } else if let Cow::Owned(text) = normalized(self.tree.text_of(node), simple.white_space) {
            self.tree.set_text(node, &text);
        }
        let text = self.tree.text_of(node);
        let checked = self.types.1.check_facets(ty, &mut ValueCheck::new(&self.types, ty, text));
        match checked.and_then(|()| field.fixed().map_or(Ok(()), |fixed| self.check_fixed(ty, text, fixed))) {
            Err(diagnostic) => self.reject_value(node, *diagnostic),
            Ok(()) if self.tables.holds_ids(ty) => self.note_ids(node, ty),
            Ok(()) => {}
        }
    }

    /// Mixed content with a fixed value is that text or nothing.
    pub(crate) fn check_fixed_content(&mut self, node: NodeId) {
        let Some(fixed) = self.field(node).fixed() else { return };
        let content = || self.tree.children(node).filter(|child| !self.field(*child).is_attribute());
        let text: String = content().map(|child| self.tree.text_of(child)).collect();
        if content().any(|child| self.field(child).kind != FieldKind::Text) || !(text.is_empty() || text == fixed) {
            self.report(node, Fault::Fixed, messages::structure::fixed_content(self.name(node), fixed));
        }
    }

    fn check_fixed(&self, ty: TypeId, text: &str, fixed: &str) -> Checked {
        if text == fixed || self.value_types().identity(ty, text) == self.value_types().identity(ty, fixed) {
            return Ok(());
        }
        Err(Diagnostic::new(Fault::Fixed, messages::value::not_fixed(text, fixed)).into())
    }

    /// Reports a fault in the value of `node`, whose name the message is given.
    #[cold]
    pub fn reject_value(&mut self, node: NodeId, diagnostic: Diagnostic) {
        self.tree[node].faulty = true;
        let is_of_facet =
            matches!(diagnostic.fault, Fault::Pattern | Fault::Range | Fault::Enumeration | Fault::TooShort);
        let rule = self.field(node).type_rule.filter(|_| is_of_facet).or(self.tables.rule_for(diagnostic.fault));
        let diagnostic = Diagnostic { message: diagnostic.message.about(self.name(node)), ..diagnostic };
        self.log.add_diagnostic(&self.tree, node, self.tree[node].at, rule, diagnostic);
    }
}
