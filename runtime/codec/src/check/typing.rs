//! `xsi:type`, `xsi:nil`, abstract types and wildcard attributes.

use kfm_diagnostics::{Diagnostic, Fault, Message, Position, messages};
use kfm_wire::lexical::names::Name;

use crate::draft::Draft;
use crate::table::{Complex, FieldId, FieldKind, Process, TypeId};
use crate::tree::NodeId;

/// Stands between the name and the value of a wildcard attribute. No XML text holds it.
const SEPARATOR: char = '\0';

impl Draft<'_> {
    /// Gives `node` the type that it names as `written`; `ty` is `None` if there is no such type.
    pub(crate) fn substitute_type(&mut self, node: NodeId, ty: Option<TypeId>, written: &str) {
        let field = self.field(node);
        let substitutes = self.tables.ty(self.field(node).ty).substitutes;
        match ty.filter(|ty| *ty == field.ty || (substitutes.contains(ty) && !field.barred.contains(ty))) {
            Some(ty) => self.tree[node].ty = ty,
            None => self.refuse_type(node, messages::structure::wrong_type(field.name, written)),
        }
    }

    #[inline]
    pub(crate) fn check_concrete(&mut self, node: NodeId, complex: &Complex<'_>) {
        if complex.is_abstract && !self.tree[node].placeholder {
            self.refuse_type(node, messages::structure::abstract_type(self.name(node)));
        }
    }

    fn refuse_type(&mut self, node: NodeId, message: Message) {
        let concrete = self.tables.derived(self.tree[node].ty).filter(|(_, complex)| !complex.is_abstract);
        let help = messages::structure::help_name_type(concrete.map(|(ty, _)| self.tables.type_key(ty)));
        self.refuse(node, Fault::Unknown, message.with_help(help));
    }

    pub(crate) fn set_nil(&mut self, node: NodeId, nil: bool) {
        let field = self.field(node);
        if field.nillable && !(nil && field.is_fixed) {
            self.tree[node].nil = nil;
        } else {
            self.refuse(node, Fault::Unknown, messages::structure::not_nillable(field.name));
        }
    }

    /// Adds an attribute that the wildcard `field` takes, and checks it if a schema declares it.
    pub(crate) fn add_foreign_attribute(
        &mut self,
        owner: NodeId,
        field: FieldId,
        name: &Name,
        value: &str,
        at: Position,
    ) {
        let tables = self.tables;
        let node = self.insert(owner, field, at);
        self.tree.set_text(node, &format!("{name}{SEPARATOR}{value}"));
        self.forget_taken(node);
        let FieldKind::AnyAttribute(wildcard) = tables.field(field).kind else { return };
        let global = tables.global_attributes.clone().find(|one| tables.admits(*one, &name.namespace, &name.local));
        match (wildcard.process, global) {
            (Process::Skip, _) | (Process::Lax, None) => {}
            (_, Some(global)) => {
                let declared = self.detached(owner, global, at);
                self.tree.set_text(declared, value);
                self.note_taken(node, declared, || name.clone());
                self.check_value(declared);
            }
            (Process::Strict, None) => {
                self.report_undeclared(node, messages::structure::undeclared_attribute(&name.local))
            }
        }
    }

    pub(crate) fn report_undeclared(&mut self, node: NodeId, message: Message) {
        let diagnostic = Diagnostic::new(Fault::Unknown, message);
        self.report_at(self.tree[node].at, node, diagnostic.with_doubt(false));
    }

    /// The name, as `{namespace}name`, and the value of a wildcard attribute.
    pub(crate) fn foreign_attribute(&self, node: NodeId) -> (&str, &str) {
        self.tree.text_of(node).split_once(SEPARATOR).unwrap_or_default()
    }
}
