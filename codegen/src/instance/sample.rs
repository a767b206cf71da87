//! Samples. The quickest way is tried first, and each later one can meet more rules.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use kfm_diagnostics::Fault;
use kfm_model::Interpreter;
use kfm_model::definition::{Definition, Level};
use kfm_model::grammar::DeclId;
use kfm_runtime::backend::Backend;
use kfm_runtime::build::{self, Batch};
use kfm_runtime::jiff::Timestamp;
use kfm_runtime::{Built, Error, Options, Value};

use super::guided::Guided;
use super::plausible::Plausible;
use super::repair::sound_file;
use super::sketch::Sketcher;

/// Handlingar that are made one by one; any more are copies with references of their own.
const POOL: u64 = 100;
const GUIDED_POOL: u64 = 20;
/// 2026-01-15T09:00:00+01:00.
const TIME: Timestamp = Timestamp::constant(1_768_464_000, 0);

#[derive(Clone, Copy)]
struct Request {
    root: Option<DeclId>,
    count: u64,
    seed: u64,
}

pub fn sample(
    code: &Interpreter,
    root: Option<&str>,
    count: u64,
    seed: u64,
    options: &Options,
) -> Result<Built, Error> {
    let wish = Request { root: super::root::choose(code.linked(), root, seed)?, count, seed };
    let drawn = AtomicU64::new(0);
    let guid = move || {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ drawn.fetch_add(1, Ordering::Relaxed));
        // The bits that mark a random GUID.
        rng.u128(..) & !(0xf << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62
    };
    let mut options = options.clone().with_guids(guid);
    options.max_findings = options.max_findings.max(100);
    options.time = options.time.or(options.now).or(Some(TIME));
    let tables = code.tables();
    let size_rule =
        tables.rule_for(Fault::FileSize).map_or(Fault::FileSize.word(), |rule| tables.rules[rule as usize].id);
    let may_improve = |result: &Result<Built, Error>| matches!(result, Err(Error::Invalid(report)) if report.findings.iter().all(|finding| finding.rule != size_rule));

    let mut result = by_chance(code, wish, &options);
    let filling = may_improve(&result).then(|| with_more_filled_in(code)).flatten();
    for code in filling.iter().chain([code]) {
        if may_improve(&result) {
            result = guided_copies(code, wish, &options);
        }
        if may_improve(&result) && count <= POOL {
            result = guided_whole(code, wish, &options);
        }
    }
    result
}

fn by_chance(code: &Interpreter, Request { root, count, seed }: Request, options: &Options) -> Result<Built, Error> {
    let grammar = code.linked();
    let mut options = options.clone();
    options.filer.get_or_insert("ABC".into());
    options.number.get_or_insert(1 + seed % 1_000);
    let taste = Plausible::new(grammar, root);
    let mut sketcher = Sketcher::new(grammar, &taste, seed);
    (sketcher.is_varied, sketcher.likes_edges) = (true, grammar.definition.rules.is_empty());
    let mut pool = pool(code, &mut sketcher, count, &options)?;
    taste.restart_serials();
    let firsts =
        pool.iter_mut().filter(|file| file.count() > 0).map(|file| file.get(0)).collect::<Result<Vec<_>, _>>()?;
    copies(code, &pool[0], &firsts, count, &options, &mut |handling| taste.renumber(handling))
}

fn guided_copies(
    code: &Interpreter,
    Request { root, count, seed }: Request,
    options: &Options,
) -> Result<Built, Error> {
    let grammar = code.linked();
    let mut rng = Rng::with_seed(seed);
    let usual = Plausible::new(grammar, root);
    let taste = Guided::new(grammar, &usual, options.today());
    let mut sketcher = Sketcher::new(grammar, &taste, seed);
    (sketcher.is_varied, sketcher.copies_values) = (true, true);
    let mut pool = pool(code, &mut sketcher, count.min(GUIDED_POOL), options)?;
    let mut handlingar = Vec::new();
    for file in &mut pool {
        let in_first_list = (0..file.count()).take_while(|index| file.list_of(*index) == 0).count();
        handlingar.push((0..in_first_list).map(|index| file.get(index)).collect::<Result<Vec<_>, _>>()?);
    }
    let mut build = |handlingar: &[Value]| {
        taste.restart_serials();
        copies(code, &pool[0], handlingar, count, options, &mut |handling| taste.renumber(handling, &mut rng))
    };
    // Those of one file are known to go together, and with its header.
    build(&handlingar.concat()).or_else(|_| build(&handlingar[0]))
}

/// Mends all the handlingar as one file, which meets the rules between them too.
fn guided_whole(code: &Interpreter, Request { root, count, seed }: Request, options: &Options) -> Result<Built, Error> {
    let grammar = code.linked();
    let usual = Plausible::new(grammar, root);
    let mut taste = Guided::new(grammar, &usual, options.today());
    let kinds = grammar.reachable().into_iter().filter(|id| grammar.decl(*id).handling);
    kinds.cycle().take(count as usize).for_each(|kind| *taste.counts.entry(kind).or_default() += 1);
    let mut sketcher = Sketcher::new(grammar, &taste, seed);
    (sketcher.is_varied, sketcher.copies_values) = (true, true);
    build::whole(code, &mut Batch::from_value(code.manifest(), sound_file(code, &mut sketcher, options)?)?, options)
}

/// Sound files, each made by itself.
fn pool(code: &Interpreter, sketcher: &mut Sketcher<'_>, count: u64, options: &Options) -> Result<Vec<Batch>, Error> {
    let mut pool: Vec<Batch> = Vec::new();
    while pool.first().is_none_or(|first| first.count() > 0 && (pool.len() as u64) < count.min(POOL)) {
        pool.push(Batch::from_value(code.manifest(), sound_file(code, sketcher, options)?)?);
    }
    Ok(pool)
}

/// Builds `count` copies of `handlingar`, in turns, under the header of `file`.
fn copies(
    code: &Interpreter,
    file: &Batch,
    handlingar: &[Value],
    count: u64,
    options: &Options,
    renumber: &mut dyn FnMut(&mut Value),
) -> Result<Built, Error> {
    let mut batch = Batch::default();
    batch.outline = file.outline.clone();
    for mut handling in handlingar.iter().cycle().take(count as usize).cloned() {
        renumber(&mut handling);
        batch.push(0, &handling)?;
    }
    build::whole(code, &mut batch, options)
}

/// The same format, in which each rule that can tell a value also fills it in.
fn with_more_filled_in(code: &Interpreter) -> Option<Interpreter> {
    let linked = code.linked();
    let mut best = None::<Interpreter>;
    let mut rules: Vec<u32> = linked
        .rules
        .instances
        .iter()
        .filter(|instance| instance.when.is_none() && instance.statement.target().is_some())
        .map(|instance| instance.rule)
        .collect();
    rules.dedup();
    for rule in rules
        .into_iter()
        .filter(|rule| matches!(linked.definition.rules[*rule as usize].level, Level::Error | Level::Warning))
    {
        let mut definition: Definition = best.as_ref().unwrap_or(code).linked().definition.clone();
        definition.rules[rule as usize].level = Level::Computed;
        best = Interpreter::link(definition).ok().or(best);
    }
    best
}
