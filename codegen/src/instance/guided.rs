//! Values that are drawn from the rules themselves, for what chance would seldom meet.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use kfm_model::Linked;
use kfm_model::definition::{Builtin, Comparison, Test};
use kfm_model::grammar::DeclId;
use kfm_model::rules::{Condition, Operand, Path, Statement, TextTest};
use kfm_runtime::Value;
use kfm_runtime::jiff::ToSpan;
use kfm_runtime::jiff::civil::Date;
use kfm_wire::value::Data;

use super::plausible::Plausible;
use super::sketch::FieldHints;
use super::{pattern, values};

const ATTEMPTS: usize = 300;

/// Something that a condition says of one field.
enum Clue<'g> {
    Value(String),
    Length(usize),
    Test(&'g TextTest),
}

pub struct Guided<'g> {
    grammar: &'g Linked,
    usual: &'g Plausible<'g>,
    today: Date,
    clues: HashMap<DeclId, Vec<Clue<'g>>>,
    /// The tests that a field must pass, whatever else the file holds.
    demands: HashMap<DeclId, Vec<&'g TextTest>>,
    /// The fields that must differ or rise from one handling to the next.
    serials: HashSet<DeclId>,
    next_serial: AtomicU64,
    /// The fields that are filled in only on some condition.
    sometimes_filled: HashSet<DeclId>,
    tosses: AtomicU64,
    /// How often each kind of handling is to come, if not once.
    pub counts: HashMap<DeclId, u32>,
}

impl<'g> Guided<'g> {
    pub fn new(grammar: &'g Linked, usual: &'g Plausible<'g>, today: Date) -> Self {
        let (clues, demands, serials, sometimes_filled, tosses, counts) = Default::default();
        let mut guided = Self {
            grammar,
            usual,
            today,
            clues,
            demands,
            serials,
            next_serial: AtomicU64::new(1),
            sometimes_filled,
            tosses,
            counts,
        };
        for instance in &grammar.rules.instances {
            match &instance.statement {
                Statement::Holds(condition) => guided.learn(condition, instance.when.is_none()),
                Statement::Unique { key, .. } | Statement::Rises { key, .. } => guided.serials.extend(key.targets()),
                _ => {}
            }
            if let Some((target, _)) = instance.statement.assignment().filter(|_| instance.when.is_some()) {
                guided.sometimes_filled.extend(target.targets());
            }
        }
        grammar.rules.filters.iter().flatten().for_each(|(_, condition)| guided.learn(condition, false));
        guided
    }

    fn note(&mut self, path: &Path, clues: impl Fn() -> Vec<Clue<'g>>) {
        path.targets().into_iter().for_each(|target| self.clues.entry(target).or_default().extend(clues()));
    }

    fn learn(&mut self, condition: &'g Condition, is_demand: bool) {
        match condition {
            Condition::Compare(left, comparison, right) => {
                self.compared(left, *comparison, right);
                self.compared(right, *comparison, left);
            }
            Condition::OneOf(left, options) => {
                options.iter().for_each(|option| self.compared(left, Comparison::Equal, option))
            }
            Condition::Text(path, test) => {
                self.note(path, || vec![Clue::Test(test)]);
                path.targets()
                    .into_iter()
                    .filter(|_| is_demand)
                    .for_each(|target| self.demands.entry(target).or_default().push(test));
            }
            Condition::And(parts) => parts.iter().for_each(|part| self.learn(part, is_demand)),
            Condition::Or(parts) => parts.iter().for_each(|part| self.learn(part, false)),
            Condition::Present(_) | Condition::Absent(_) => {}
        }
    }

    fn compared(&mut self, subject: &Operand, comparison: Comparison, limit: &Operand) {
        let tried = if comparison == Comparison::Equal { 1 } else { 3 };
        let days = |date: Date| {
            [0, 1, -1]
                .into_iter()
                .filter_map(|days: i32| Some(date.checked_add(days.days()).ok()?.to_string()))
                .take(tried)
                .collect()
        };
        let near: Vec<String> = match limit {
            Operand::Text(text) => vec![text.clone()],
            Operand::Number(number) => {
                values::beside(*number, number.scale()).take(tried).map(|number| number.to_string()).collect()
            }
            Operand::Date(date) => days(*date),
            Operand::Today => days(self.today),
            _ => return,
        };
        // A field with a time of day needs that too.
        let spellings = |text: String| [format!("{text}T09:00:00"), text].map(Clue::Value);
        match subject {
            Operand::Field(path, _) | Operand::Sum(path, _) => {
                self.note(path, || near.iter().cloned().flat_map(spellings).collect())
            }
            Operand::Year(path) => {
                self.note(path, || near.iter().flat_map(|year| spellings(format!("{year}-01-15"))).collect())
            }
            Operand::Length(path) => self.note(path, || {
                near.iter().filter_map(|length| Some(Clue::Length(length.parse::<u16>().ok()?.into()))).collect()
            }),
            _ => {}
        }
    }

    fn candidate(&self, decl: DeclId, attempt: usize, rng: &mut Rng) -> Option<String> {
        let types = &self.grammar.simple_types;
        let ty = self.grammar.text_type(self.grammar.decl(decl).ty)?;
        let clue = self.clues.get(&decl).and_then(|clues| rng.choice(clues)).filter(|_| rng.u8(0..5) > 0);
        let model = &types.get(ty)?.model;
        let length = rng
            .usize(2..=12)
            .min(model.max_length.unwrap_or(12) as usize)
            .max(model.min_length.unwrap_or(0).min(values::LONGEST) as usize);
        let mut text = String::new();
        match clue {
            _ if self.serials.contains(&decl) && attempt < 60 && (clue.is_none() || attempt < 20) => {
                text = self.serial(model.builtin()?, model.min_length)
            }
            Some(Clue::Value(value)) => text.clone_from(value),
            Some(Clue::Length(length)) => {
                let digits = rng.bool();
                text.extend((0..*length).map(|_| if digits { rng.char('1'..='9') } else { rng.uppercase() }))
            }
            Some(Clue::Test(TextTest::Listed(_, codes))) => text.clone_from(rng.choice(codes)?),
            Some(Clue::Test(TextTest::Matches(own))) => {
                pattern::append_match(&pattern::syntax_of(own)?, rng.u32(0..9), rng, &mut text)
            }
            Some(Clue::Test(TextTest::Uses(class))) => {
                let allowed: Vec<char> =
                    pattern::READABLE.chars().filter(|c| *c != ' ' && class.matches(&c.to_string())).collect();
                text.extend((0..length).filter_map(|_| rng.choice(&allowed)));
            }
            Some(Clue::Test(TextTest::Passes(Test::Modulus10 | Test::Modulus11)))
                if !self.grammar.is_person_id(decl) || attempt > 20 =>
            {
                text.extend((0..length).map(|_| rng.char('1'..='9')))
            }
            _ => {
                return self
                    .usual
                    .text(decl, rng)
                    .filter(|_| attempt % 3 < 2)
                    .or_else(|| values::one_try(types, ty, attempt as u32, rng));
            }
        }
        Some(text)
    }

    fn serial(&self, builtin: Builtin, least: Option<u64>) -> String {
        let width = if builtin.is_ordered() { 0 } else { least.unwrap_or(0).min(100) as usize };
        format!("{:0width$}", self.next_serial.fetch_add(1, Ordering::Relaxed))
    }

    fn suits(&self, decl: DeclId, text: &str) -> bool {
        let passes = |test: &&TextTest| match test {
            TextTest::Listed(_, codes) => codes.iter().any(|code| code == text),
            TextTest::Matches(pattern) => pattern.matcher().matches(text),
            TextTest::Uses(class) => text.chars().all(|c| class.matches(&c.to_string())),
            TextTest::Passes(test) => test.passes(text, self.today),
        };
        let is_of_type = self
            .grammar
            .text_type(self.grammar.decl(decl).ty)
            .is_some_and(|ty| self.grammar.simple_types.check(ty, text).is_ok());
        is_of_type && self.demands.get(&decl).into_iter().flatten().all(passes)
    }

    pub fn restart_serials(&self) {
        self.next_serial.store(1, Ordering::Relaxed);
    }

    /// Gives the copy of a handling serials of its own.
    pub fn renumber(&self, value: &mut Value, rng: &mut Rng) {
        match &mut value.data {
            Data::List(items) => items.iter_mut().for_each(|item| self.renumber(item, rng)),
            Data::Object(members) => {
                for (key, inner) in members {
                    let serial =
                        self.serials.iter().copied().filter(|id| self.grammar.decl(*id).public == key.as_str()).min();
                    match (&mut inner.data, serial) {
                        (Data::Text(text) | Data::Number(text), Some(decl)) => {
                            self.text(decl, rng).into_iter().for_each(|new| *text = new)
                        }
                        _ => self.renumber(inner, rng),
                    }
                }
            }
            _ => {}
        }
    }
}

impl FieldHints for Guided<'_> {
    fn text(&self, decl: DeclId, rng: &mut Rng) -> Option<String> {
        (0..ATTEMPTS).find_map(|attempt| self.candidate(decl, attempt, rng).filter(|text| self.suits(decl, text)))
    }

    fn count(&self, decl: DeclId) -> Option<u32> {
        self.counts.get(&decl).copied().or_else(|| self.usual.count(decl))
    }

    fn leaves_out(&self, decl: DeclId) -> bool {
        let is_tossed_in =
            self.sometimes_filled.contains(&decl) && Rng::with_seed(self.tosses.fetch_add(1, Ordering::Relaxed)).bool();
        self.grammar.decl(decl).fillable && !is_tossed_in
    }
}
