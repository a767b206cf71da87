//! `xsi:type`, `xsi:nil`, abstract types and wildcard attributes.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::Name;
use kfm_wire::position::Position;
use kfm_wire::wording::{alternatives, quoted, shortened};

use crate::draft::Draft;
use crate::table::{Complex, FieldId, FieldKind, Process, TypeId};
use crate::tree::NodeId;

/// Stands between the name and the value of a wildcard attribute. No XML text holds it.
const SEPARATOR: char = '\0';

impl Draft<'_> {
    /// Gives `node` the type that it names as `written`; `ty` is `None` if there is no such type.
    pub(crate) fn substitute_type(&mut self, node: NodeId, ty: Option<TypeId>, written: &str) {
        let (field, substitutes) = (self.field(node), self.tables.ty(self.field(node).ty).substitutes);
        match ty.filter(|ty| *ty == field.ty || (substitutes.contains(ty) && !field.barred.contains(ty))) {
            Some(ty) => self.tree[node].ty = ty,
            None => self.refuse_type(node, format!("{} cannot have the type {}", field.name, quoted(written))),
        }
    }

    #[inline]
    pub(crate) fn check_concrete(&mut self, node: NodeId, complex: &Complex<'_>) {
        if complex.is_abstract && !self.tree[node].placeholder {
            self.refuse_type(node, format!("{} has an abstract type, and names no other", self.name(node)));
        }
    }

    fn refuse_type(&mut self, node: NodeId, message: String) {
        let concrete = self.tables.derived(self.tree[node].ty).filter(|(_, complex)| !complex.is_abstract);
        let names: Vec<String> = concrete.map(|(ty, _)| self.tables.type_key(ty)).collect();
        let mend = if names.is_empty() {
            "Leave the type out.".into()
        } else {
            format!("Name {} with xsi:type, or $type in JSON.", alternatives(names))
        };
        self.refuse(node, Fault::Unknown, message, mend);
    }

    pub(crate) fn set_nil(&mut self, node: NodeId, nil: bool) {
        let field = self.field(node);
        if field.nillable && !(nil && field.is_fixed) {
            self.tree[node].nil = nil;
        } else {
            let message = format!("{} cannot be nil", field.name);
            self.refuse(node, Fault::Unknown, message, "Give it a value, or leave it out.");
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
        let (tables, node) = (self.tables, self.insert(owner, field, at));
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
            (Process::Strict, None) => self.report_undeclared(node, "attribute", &name.local),
        }
    }

    pub(crate) fn report_undeclared(&mut self, node: NodeId, kind: &str, local: &str) {
        let message = format!("no schema of this format declares the {kind} {}", shortened(local));
        let objection = Objection::new(Fault::Unknown, message, "Remove it, or import its schema.");
        self.report_at(self.tree[node].at, node, objection.with_doubt(false));
    }

    /// The name, as `{namespace}name`, and the value of a wildcard attribute.
    pub(crate) fn foreign_attribute(&self, node: NodeId) -> (&str, &str) {
        self.tree.text_of(node).split_once(SEPARATOR).unwrap_or_default()
    }
}
