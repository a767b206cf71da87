//! Judging what an input gave, which no decoder of a file has been through.

use kfm_diagnostics::wording::character;
use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::names::{is_xml_char, plainly_suits_xml};
use kfm_wire::runs::{is_printable, printable_run};
use kfm_wire::text::encoding::Encoding;

use crate::draft::Draft;
use crate::table::{Complex, FieldKind};
use crate::tree::{NodeId, TOP};

impl Draft<'_> {
    /// Checks the values of `nodes`, and that they can be written. `check_xml` is for those that a wildcard takes.
    pub fn check_given_values(&mut self, nodes: &[NodeId], encoding: Encoding, check_xml: &dyn Fn(&mut Self, NodeId)) {
        let text = self.text_in_hand();
        let is_plain = if self.tables.layout.is_some() { is_printable } else { plainly_suits_xml };
        let is_all_writable = is_plain(text.as_bytes()) || self.unwritable(text, encoding, false).is_none();
        for &node in nodes {
            let own = &self.tree[node];
            let field = self.field(node);
            let kind = &field.kind;
            let is_xml = matches!(kind, FieldKind::Any(_));
            if own.placeholder || own.stub().is_some() || matches!(kind, FieldKind::AnyAttribute(_)) {
                continue;
            }
            if (is_xml || !is_all_writable)
                && let Some(c) = self.unwritable(self.tree.text_of(node), encoding, is_xml)
            {
                self.reject_value(node, Diagnostic::new(Fault::Unwritable, messages::value::unwritable(character(c))));
            } else if is_xml {
                check_xml(self, node);
            } else {
                self.check_value_of(node, field);
            }
        }
    }

    fn unwritable(&self, text: &str, encoding: Encoding, is_xml: bool) -> Option<char> {
        let is_encodable = |c: char| encoding == Encoding::Utf8 || encoding.byte(c).is_some();
        let is_writable = |c: char| match self.tables.layout {
            Some(_) => is_encodable(c) && !c.is_control(),
            // A reference means nothing in a name, a comment or a CDATA section.
            None if is_xml => is_encodable(c),
            None => is_xml_char(c),
        };
        let mut rest = text;
        loop {
            let mut others = rest[printable_run(rest.as_bytes())..].chars();
            let c = others.next()?;
            if !is_writable(c) {
                return Some(c);
            }
            rest = others.as_str();
        }
    }

    #[inline(always)]
    pub fn check_given_structure(&mut self, node: NodeId) {
        let own = &self.tree[node];
        if own.placeholder || own.stub().is_some() {
            return;
        }
        let field = self.tables.field(own.field);
        if let Some(complex) = self.tables.complex(own.ty) {
            self.check_given_content(node, complex);
        }
        self.complete_as(node, field);
    }

    fn check_given_content(&mut self, node: NodeId, complex: &Complex<'_>) {
        self.check_required_attributes(node, complex);
        let has_typed_root =
            || self.tree.first_child(node).is_some_and(|root| Some(self.tree[root].field) == self.tables.typed_root);
        if !(self.tree[node].nil || (node == TOP && has_typed_root())) {
            self.check_children(node, complex);
        }
        if complex.mixed_text.is_some() {
            self.check_fixed_content(node);
        }
    }
}
