//! Making a valid sample: a random file is repaired wherever the rules find fault with it.

use kfm_codec::log::Purpose;
use kfm_model::Interpreter;
use kfm_model::grammar::DOCUMENT;
use kfm_runtime::backend::Backend;
use kfm_runtime::build::{self, Batch};
use kfm_runtime::check::Checker;
use kfm_runtime::{Error, Options, Report, Value};

use super::sketch::{ChildCounts, Node, Sketcher};

const REPAIRS: usize = 400;
const FRESH_STARTS: usize = 10;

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
        if sketcher.copies_values
            && let Some(ty) = sketcher.grammar.text_type(node.ty)
            && sketcher.rng.u8(0..4) == 0
        {
            let mut texts = self.file.texts();
            texts.retain(|text| sketcher.grammar.simple_types.check(ty, text).is_ok());
            node.text = sketcher.rng.choice(texts).unwrap_or(&node.text).into();
        }
        let decls = sketcher.grammar.complex(node.ty).map_or(0..0, |complex| complex.decls.clone());
        let kept = decls
            .filter(|_| sketcher.rng.u8(0..4) > 0)
            .map(|id| (id, node.children.iter().filter(|child| child.decl == id).count() as u32));
        let (kept, mut old): (ChildCounts, _) = (kept.collect(), std::mem::take(&mut node.children));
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
pub fn sound_file(code: &Interpreter, sketcher: &mut Sketcher<'_>, options: &Options) -> Result<Value, Error> {
    let mut last = Report::default();
    for _ in 0..FRESH_STARTS {
        sketcher.begin();
        let mut best = Trial::of(code, sketcher.node(DOCUMENT), options)?;
        for _ in 0..REPAIRS {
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
