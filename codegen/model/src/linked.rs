//! A definition with every name in it resolved.

use std::ops::Deref;

use crate::definition::{Definition, SpecError};
use crate::grammar::{Grammar, declare, derive_shapes};
use crate::rules::{ManifestPaths, RuleSet, link_manifest, mark_fillable};

#[derive(Debug)]
pub struct Linked {
    grammar: Grammar,
    pub manifest: ManifestPaths,
    pub rules: RuleSet,
}

impl Linked {
    pub fn new(definition: Definition) -> Result<Self, Vec<SpecError>> {
        let mut grammar = declare(definition).map_err(|error| vec![error])?;
        let manifest = link_manifest(&mut grammar).map_err(|error| vec![error])?;
        let rules = RuleSet::link(&grammar)?;
        mark_fillable(&mut grammar, &manifest, &rules);
        derive_shapes(&mut grammar).map_err(|error| vec![error])?;
        Ok(Self { grammar, manifest, rules })
    }
}

impl Deref for Linked {
    type Target = Grammar;

    fn deref(&self) -> &Grammar {
        &self.grammar
    }
}

impl Linked {
    /// Whether a field holds personnummer. A giro number has the same check digit, but is shorter.
    pub fn is_person_id(&self, id: crate::grammar::DeclId) -> bool {
        let has_room = |ty| {
            ["198204142387", "8204142387", "19820414-2387", "820414-2387"]
                .iter()
                .any(|number| self.simple_types.check(ty, number).is_ok())
        };
        self.rules.demands(id, crate::definition::Test::Modulus10)
            && self.text_type(self.decl(id).ty).is_some_and(has_room)
    }
}
