//! Judging what an input gave, which no decoder of a file has been through.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::is_xml_char;
use kfm_wire::text::encoding::Encoding;
use kfm_wire::wording::character;

use crate::draft::Draft;
use crate::table::FieldKind;
use crate::tree::NodeId;

impl Draft<'_> {
    /// Checks the value of `node`, and that it can be written. True if it is XML, which is yet to be checked.
    #[inline]
    pub fn check_given_value(&mut self, node: NodeId, encoding: Encoding) -> bool {
        let (own, kind) = (&self.tree[node], &self.field(node).kind);
        if own.placeholder || own.stub.is_some() || matches!(kind, FieldKind::AnyAttribute(_)) {
            return false;
        }
        let (text, is_xml) = (self.tree.text_of(node), matches!(kind, FieldKind::Any(_)));
        let is_encodable = |c: char| encoding == Encoding::Utf8 || encoding.byte(c).is_some();
        let is_writable = |c: char| match self.tables.layout {
            Some(_) => is_encodable(c) && !c.is_control(),
            // A reference means nothing in a name, a comment or a CDATA section.
            None if is_xml => is_encodable(c),
            None => is_xml_char(c),
        };
        let is_plain = text.bytes().fold(true, |plain, byte| plain & (0x20..0x7f).contains(&byte));
        if !is_plain && let Some(c) = text.chars().find(|c| !is_writable(*c)) {
            let message = format!("has the character {}, which cannot be written in this file", character(c));
            self.reject_value(node, Objection::new(Fault::Unwritable, message, "Remove or replace the character."));
            return false;
        }
        if !is_xml {
            self.check_value(node);
        }
        is_xml
    }

    #[inline]
    pub fn check_given_structure(&mut self, node: NodeId) {
        if self.tree[node].placeholder || self.tree[node].stub.is_some() {
            return;
        }
        if let Some(complex) = self.tables.complex(self.tree[node].ty) {
            self.check_required_attributes(node, complex);
            if !self.tree[node].nil {
                self.check_children(node, complex);
            }
        }
        self.complete(node);
    }
}
