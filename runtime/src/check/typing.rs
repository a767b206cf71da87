//! `xsi:type`, `xsi:nil`, abstract types and wildcard attributes.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::position::Position;
use kfm_wire::wording::{alternatives, quoted, shortened};

use super::Checker;
use crate::grammar::{Complex, DeclId, DeclKind};
use crate::model::{Name, Preset, Process, TypeId};
use crate::tree::NodeId;

/// Stands between the name and the value of a wildcard attribute. No XML text holds it.
const SEPARATOR: char = '\0';

impl Checker<'_> {
    /// Gives `node` the type that it names as `written`; `ty` is `None` if there is no such type.
    pub fn substitute_type(&mut self, node: NodeId, ty: Option<TypeId>, written: &str) {
        match ty.filter(|ty| self.grammar.may_substitute(self.grammar.decl(self.tree[node].decl), *ty)) {
            Some(ty) => self.tree[node].ty = ty,
            None => self.refuse_type(node, format!("{} cannot have the type {}", self.name(node), quoted(written))),
        }
    }

    #[inline]
    pub fn check_concrete(&mut self, node: NodeId, complex: &Complex) {
        if complex.is_abstract && !self.tree[node].placeholder {
            self.refuse_type(node, format!("{} has an abstract type, and names no other", self.name(node)));
        }
    }

    fn refuse_type(&mut self, node: NodeId, message: String) {
        let grammar = self.grammar;
        let derived = grammar.complex(self.tree[node].ty).map_or(&[][..], |complex| &complex.derived);
        let names: Vec<String> = derived
            .iter()
            .filter(|ty| grammar.complex(**ty).is_some_and(|complex| !complex.is_abstract))
            .map(|ty| grammar.type_key(*ty))
            .collect();
        let mend = if names.is_empty() {
            "Leave the type out.".into()
        } else {
            format!("Name {} with xsi:type, or $type in JSON.", alternatives(names))
        };
        self.object(node, Objection::new(Fault::Unknown, message, mend));
        self.give_up_on(node);
    }

    pub fn set_nil(&mut self, node: NodeId, nil: bool) {
        let decl = self.grammar.decl(self.tree[node].decl);
        if decl.nillable && !(nil && matches!(decl.preset, Some(Preset::Fixed(_)))) {
            self.tree[node].nil = nil;
        } else {
            self.object(
                node,
                Objection::new(
                    Fault::Unknown,
                    format!("{} cannot be nil", decl.public),
                    "Give it a value, or leave it out.",
                ),
            );
            self.give_up_on(node);
        }
    }

    /// Adds an attribute that the wildcard `decl` takes, and checks it if a schema declares it.
    pub fn add_foreign_attribute(&mut self, owner: NodeId, decl: DeclId, name: &Name, value: &str, at: Position) {
        let grammar = self.grammar;
        let node = self.tree.insert(owner, decl, grammar.decl(decl).ty, at);
        self.tree.set_text(node, &format!("{name}{SEPARATOR}{value}"));
        let DeclKind::AnyAttribute(wildcard) = &grammar.decl(decl).kind else { return };
        match (wildcard.process, grammar.global_attributes.clone().find(|global| grammar.decl(*global).name == *name)) {
            (Process::Skip, _) | (Process::Lax, None) => {}
            (_, Some(global)) => {
                let declared = self.tree.detached(global, grammar.decl(global).ty, owner, at);
                self.tree.set_text(declared, value);
                self.check_value(declared);
            }
            (Process::Strict, None) => {
                let message = format!("no schema of this format declares the attribute {}", shortened(&name.local));
                self.object(
                    node,
                    Objection::new(Fault::Unknown, message, "Remove it, or import its schema.").with_doubt(false),
                );
            }
        }
    }

    /// The name, as `{namespace}name`, and the value of a wildcard attribute.
    pub fn foreign_attribute(&self, node: NodeId) -> (&str, &str) {
        self.tree.text_of(node).split_once(SEPARATOR).unwrap_or_default()
    }
}
