//! What a sample knows about fields beyond their types.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use kfm_diagnostics::wording::folded;
use kfm_model::Linked;
use kfm_model::definition::{Context, Statement, Test};
use kfm_model::grammar::{DeclId, Grammar};
use kfm_runtime::Value;
use kfm_wire::lexical::binary;
use kfm_wire::value::Data;
use serde::Deserialize;

use super::sketch::FieldHints;

/// Not a whole PDF, only what the rules look for in one.
const ATTACHMENT: &str =
    "%PDF-1.4\n% A stand-in for a document.\n% <rdf:Description pdfaid:part=\"1\" pdfaid:conformance=\"A\"/>\n%%EOF\n";

#[derive(Deserialize, Default)]
struct Texts {
    text: Vec<Text>,
}

#[derive(Deserialize)]
struct Text {
    names: Vec<String>,
    values: Vec<String>,
}

pub struct Plausible<'g> {
    grammar: &'g Grammar,
    texts: HashMap<DeclId, Vec<String>>,
    /// The elements that are a handling or hold one.
    around_handlingar: HashSet<DeclId>,
    of_options: Vec<DeclId>,
    root: Option<DeclId>,
    /// The names of the fields that get a value of their own in each handling.
    serials: Vec<&'g str>,
    next_serial: AtomicU64,
}

impl<'g> Plausible<'g> {
    pub fn new(grammar: &'g Linked, root: Option<DeclId>) -> Self {
        let definition = &grammar.definition;
        let header = &grammar.manifest;
        let reachable = grammar.reachable();
        let known: Texts =
            toml::from_str(kfm_specs::text("lists/sample-texts.toml").unwrap_or_default()).unwrap_or_default();
        let numbers = kfm_specs::text("lists/test-personnummer.txt")
            .unwrap_or_default()
            .lines()
            .filter(|line| !line.starts_with('#'));
        let texts = reachable.iter().filter_map(|&id| {
            let name = folded(&grammar.decl(id).public);
            let is_text = grammar.builtin(grammar.decl(id).ty).is_some_and(|builtin| !builtin.is_ordered())
                && !definition.rules.is_empty();
            let named = known.text.iter().find(|text| is_text && text.names.iter().any(|part| name.contains(part)));
            Some(match named {
                _ if grammar.is_person_id(id) => {
                    (id, numbers.clone().flat_map(str::split_whitespace).map(Into::into).collect())
                }
                _ if grammar.rules.demands(id, Test::Pdf) => (id, vec![binary::encode_base64(ATTACHMENT.as_bytes())]),
                _ if grammar.rules.demands(id, Test::Guid) => {
                    (id, (0..16).map(|n| format!("{n:08x}-0000-4000-8000-000000000000")).collect())
                }
                Some(text) => (id, text.values.clone()),
                None => (id, grammar.rules.codes(id)?.to_vec()),
            })
        });
        let mut around_handlingar: HashSet<DeclId> = HashSet::new();
        for &id in reachable.iter().rev() {
            if grammar.decl(id).handling
                || grammar.members(grammar.decl(id).ty).any(|member| around_handlingar.contains(&member))
            {
                around_handlingar.insert(id);
            }
        }
        let unique = definition.rules.iter().filter_map(|rule| match (&rule.statement, rule.contexts.first()) {
            (Statement::Unique { key, within: None, .. }, Some(Context::Named(context))) => {
                Some(key.0.first().filter(|key| *key != "it").unwrap_or(context))
            }
            _ => None,
        });
        Self {
            grammar,
            texts: texts.collect(),
            around_handlingar,
            of_options: [&header.filer, &header.number, &header.time]
                .into_iter()
                .flatten()
                .flat_map(|path| path.targets())
                .collect(),
            serials: unique.chain(&definition.reference).filter_map(|path| path.rsplit('/').next()).collect(),
            next_serial: AtomicU64::new(1),
            root,
        }
    }

    fn serial(&self) -> String {
        format!("2025-{:04}", self.next_serial.fetch_add(1, Ordering::Relaxed))
    }

    pub fn restart_serials(&self) {
        self.next_serial.store(1, Ordering::Relaxed);
    }

    /// A value that did not come from `serial` did not fit it, and is left.
    pub fn renumber(&self, value: &mut Value) {
        match &mut value.data {
            Data::List(items) => items.iter_mut().for_each(|item| self.renumber(item)),
            Data::Object(members) => members.iter_mut().for_each(|(key, inner)| match &mut inner.data {
                Data::Text(text)
                    if self.serials.contains(&key.as_str())
                        && let Some(start) = text.find("2025-") =>
                {
                    text.replace_range(start.., &self.serial())
                }
                _ => self.renumber(inner),
            }),
            _ => {}
        }
    }
}

impl FieldHints for Plausible<'_> {
    fn text(&self, decl: DeclId, rng: &mut Rng) -> Option<String> {
        let usual = self.texts.get(&decl).and_then(|texts| rng.choice(texts));
        if !self.serials.contains(&self.grammar.decl(decl).public.as_str()) {
            return usual.cloned();
        }
        let sentence = usual.filter(|text| text.ends_with('.'));
        Some(sentence.map_or_else(|| self.serial(), |sentence| format!("{sentence} Nr {}", self.serial())))
    }

    fn count(&self, decl: DeclId) -> Option<u32> {
        match self.root {
            Some(root) if self.grammar.roots().contains(&decl) => Some((decl == root).into()),
            _ => self.around_handlingar.contains(&decl).then_some(1),
        }
    }

    fn leaves_out(&self, decl: DeclId) -> bool {
        self.grammar.decl(decl).fillable || self.of_options.contains(&decl)
    }
}
