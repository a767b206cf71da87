//! Samples: sketch at random, then mend wherever the real rules object.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use kfm_codec::log::Purpose;
use kfm_interpreter::{Interpreter, Linked};
use kfm_runtime::backend::Backend;
use kfm_runtime::build::{self, Batch};
use kfm_runtime::check::Checker;

use kfm_interpreter::grammar::{DOCUMENT, DeclId, Grammar};
use kfm_interpreter::model::{Context, Statement, Test};
use kfm_runtime::jiff::Timestamp;
use kfm_runtime::{Built, Error, Options, Report, Value};
use kfm_wire::lexical::binary;
use kfm_wire::value::Data;
use kfm_wire::wording::folded;
use serde::Deserialize;

use super::sketch::{Node, Sketcher, Taste, Wishes};

/// Handlingar that are made one by one; any more are copies with references of their own.
const POOL: u64 = 100;
const MENDS: usize = 400;
const FRESH_STARTS: usize = 10;
/// 2026-01-15T09:00:00+01:00.
const TIME: Timestamp = Timestamp::constant(1_768_464_000, 0);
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

struct Plausible<'g> {
    grammar: &'g Grammar,
    texts: HashMap<DeclId, Vec<String>>,
    /// The elements that are a handling or hold one.
    around_handlingar: HashSet<DeclId>,
    of_options: Vec<DeclId>,
    /// The names of the fields that get a value of their own in each handling.
    serials: Vec<&'g str>,
    next_serial: AtomicU64,
}

impl<'g> Plausible<'g> {
    fn new(grammar: &'g Linked) -> Self {
        let (definition, header, reachable) = (&grammar.definition, &grammar.manifest, grammar.reachable());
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
        }
    }

    fn serial(&self) -> String {
        format!("2025-{:04}", self.next_serial.fetch_add(1, Ordering::Relaxed))
    }

    /// A value that did not come from `serial` did not fit it, and is left.
    fn renumber(&self, value: &mut Value) {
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

impl Taste for Plausible<'_> {
    fn text(&self, decl: DeclId, rng: &mut Rng) -> Option<String> {
        let usual = self.texts.get(&decl).and_then(|texts| rng.choice(texts));
        if !self.serials.contains(&self.grammar.decl(decl).public.as_str()) {
            return usual.cloned();
        }
        let sentence = usual.filter(|text| text.ends_with('.'));
        Some(sentence.map_or_else(|| self.serial(), |sentence| format!("{sentence} Nr {}", self.serial())))
    }

    fn count(&self, decl: DeclId) -> Option<u32> {
        self.around_handlingar.contains(&decl).then_some(1)
    }

    fn leaves_out(&self, decl: DeclId) -> bool {
        self.grammar.decl(decl).fillable || self.of_options.contains(&decl)
    }
}

/// A sketch, and what the rules say about it.
struct Trial {
    file: Node,
    value: Value,
    /// The path in `file` of each line that a finding may have.
    order: Vec<Vec<usize>>,
    report: Report,
}

impl Trial {
    fn of(code: &Interpreter, file: Node, options: &Options) -> Result<Self, Error> {
        let mut checker = Checker::new(code, Purpose::Build, options);
        let order = file.place_file(&mut checker.draft);
        let value = checker.json().element(checker.json().root());
        let report = match build::whole(code, &mut Batch::from_value(code.manifest(), value.clone())?, options) {
            Ok(built) => built.report().clone(),
            Err(Error::Invalid(report)) => *report,
            Err(other) => return Err(other),
        };
        Ok(Self { file, value, order, report })
    }

    /// The sketch with something changed at, or just around, one of the findings.
    fn mended(&self, sketcher: &mut Sketcher<'_>) -> Node {
        let line = sketcher.rng.choice(&self.report.findings).and_then(|finding| finding.line);
        let path = line.and_then(|line| self.order.get(line as usize - 1)).map_or(&[][..], Vec::as_slice);
        let mut file = self.file.clone();
        let node = file.at(&path[..path.len().saturating_sub([0, 0, 0, 1, 1, 2][sketcher.rng.usize(..6)])]);
        node.text = sketcher.text(node.decl, node.ty);
        let decls = sketcher.grammar.complex(node.ty).map_or(0..0, |complex| complex.decls.clone());
        let kept = decls
            .filter(|_| sketcher.rng.u8(0..4) > 0)
            .map(|id| (id, node.children.iter().filter(|child| child.decl == id).count() as u32));
        let (kept, mut old): (Wishes, _) = (kept.collect(), std::mem::take(&mut node.children));
        sketcher.begin();
        for decl in sketcher.children(node.ty, &kept) {
            let earlier = old.iter().position(|child| child.decl == decl).map(|index| old.remove(index));
            node.children.push(
                earlier
                    .filter(|child| !child.children.is_empty() || sketcher.rng.u8(0..8) > 0)
                    .unwrap_or_else(|| sketcher.node(decl)),
            );
        }
        file
    }
}

/// A file with no finding, or else the last that was tried.
fn sound_file(code: &Interpreter, sketcher: &mut Sketcher<'_>, options: &Options) -> Result<Value, Error> {
    let mut last = Report::default();
    for _ in 0..FRESH_STARTS {
        sketcher.begin();
        let mut best = Trial::of(code, sketcher.node(DOCUMENT), options)?;
        for _ in 0..MENDS {
            if best.report.findings.is_empty() {
                return Ok(best.value);
            }
            let trial = Trial::of(code, best.mended(sketcher), options)?;
            if trial.report.findings.len() <= best.report.findings.len() {
                best = trial;
            }
        }
        last = best.report;
    }
    last.findings.iter_mut().for_each(|finding| (finding.line, finding.column) = (None, None));
    Err(last.into())
}

pub fn sample(code: &Interpreter, count: u64, seed: u64, options: &Options) -> Result<Built, Error> {
    let grammar = code.linked();
    let (taste, drawn) = (Plausible::new(grammar), AtomicU64::new(0));
    let guid = move || {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ drawn.fetch_add(1, Ordering::Relaxed));
        // The bits that mark a random GUID.
        rng.u128(..) & !(0xf << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62
    };
    let mut options = options.clone().with_guids(guid);
    options.max_findings = options.max_findings.max(100);
    options.time = options.time.or(options.now).or(Some(TIME));
    options.filer.get_or_insert("ABC".into());
    options.number.get_or_insert(1 + seed % 1_000);
    let mut sketcher = Sketcher::new(grammar, &taste, seed);
    (sketcher.is_varied, sketcher.likes_edges) = (true, grammar.definition.rules.is_empty());
    let first = Batch::from_value(code.manifest(), sound_file(code, &mut sketcher, &options)?)?;
    let (mut batch, mut pool) = (Batch::default(), vec![first]);
    batch.outline = pool[0].outline.clone();
    if pool[0].count() > 0 {
        for _ in 1..count.min(POOL) {
            pool.push(Batch::from_value(code.manifest(), sound_file(code, &mut sketcher, &options)?)?);
        }
        taste.next_serial.store(1, Ordering::Relaxed);
        for index in 0..count {
            let mut handling = pool[(index % POOL) as usize].get(0)?;
            taste.renumber(&mut handling);
            batch.push(0, &handling)?;
        }
    }
    build::whole(code, &mut batch, &options)
}
