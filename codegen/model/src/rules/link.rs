//! Attaching each rule to the elements that it is stated in.

use std::collections::HashSet;

use kfm_diagnostics::wording::nearest_few;

use super::linker::{Linked, Linker, fail, kind};
use super::path;
use super::set::{Attached, Instance, Kind, RuleSet, Statement};
use crate::definition::{self, Builtin, Class, Context, Level, Rule, SpecError};
use crate::grammar::{DOCUMENT, DeclId, Grammar};

impl RuleSet {
    pub fn link(grammar: &Grammar) -> Result<Self, Vec<SpecError>> {
        let empty = || Self { by_decl: vec![Attached::default(); grammar.decls.len()], ..Self::default() };
        let mut set = empty();
        let reachable = grammar.reachable();
        let handlingar = reachable.iter().copied().filter(|id| grammar.decl(*id).handling);
        let in_handling: HashSet<DeclId> =
            handlingar.flat_map(|id| path::below(grammar, id).into_iter().chain([id])).collect();
        let mut errors = Vec::new();
        for (index, rule) in grammar.definition.rules.iter().enumerate() {
            // A check of our own must not keep an official schema from being used. It is tried apart, so as to leave nothing.
            let is_ours = rule.level == Level::Optional || (rule.level == Level::Warning && !rule.law.is_empty());
            if is_ours && let Err((message, mend)) = empty().add(grammar, index, rule, &reachable, &in_handling) {
                let message = format!("rule {} is not checked: {message}", rule.id);
                set.skipped.push(SpecError::new(&rule.notes.origin, message, mend));
            } else if let Err((message, mend)) = set.add(grammar, index, rule, &reachable, &in_handling) {
                errors.push(SpecError::new(&rule.notes.origin, format!("rule {}: {message}", rule.id), mend));
            }
        }
        set.defer_dependent_fills();
        if errors.is_empty() { Ok(set) } else { Err(errors) }
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        index: usize,
        rule: &Rule,
        reachable: &[DeclId],
        in_handling: &HashSet<DeclId>,
    ) -> Linked<()> {
        let judged = rule.level != Level::Default;
        let fills = matches!(rule.level, Level::Default | Level::Computed);
        if let definition::Statement::Check(fault) = rule.statement {
            if fills || rule.when.is_some() || self.checks.iter().any(|(known, _)| *known == fault) {
                return fail(
                    format!("`check {}` is computed, conditional or repeated", fault.word()),
                    "State it once, as a plain error or warning.",
                );
            }
            self.checks.push((fault, index));
            return Ok(());
        }
        let mut contexts = rule
            .contexts
            .iter()
            .map(|context| contexts(grammar, context, reachable))
            .collect::<Linked<Vec<_>>>()?
            .concat();
        contexts.sort_unstable();
        contexts.dedup();
        for context in contexts {
            let mut linker =
                Linker { grammar, context, in_handlingar: in_handling, rule: index as u32, set: self, late: false };
            let statement = linker.statement(&rule.statement)?;
            let when = rule.when.as_ref().map(|when| linker.condition(when)).transpose()?;
            let says = rule.says.iter().map(|part| Ok(linker.operand(part)?.0)).collect::<Linked<Vec<_>>>()?;
            if !says.is_empty() && !matches!(statement, Statement::Holds(_)) {
                return fail("only a condition can have a message of its own", "Remove `says:`.");
            }
            let late = linker.late;
            if fills && statement.target().is_none_or(|target| target.outward || target.route().is_empty()) {
                return fail(
                    "this cannot be filled in",
                    "Write `Field = value` for a field inside the context, or make it an error or warning.",
                );
            }
            if judged && matches!(statement, Statement::FreshGuid { .. } | Statement::Each { .. }) {
                return fail("this can only be filled in, not checked", "Start the rule with `default`.");
            }
            if let Statement::FitsType(path) = &statement {
                path.targets().iter().for_each(|target| self.by_decl[*target as usize].type_rule = Some(index as u32));
                continue;
            }
            let attached = &mut self.by_decl[context as usize];

            attached.judged.extend(judged.then_some(self.instances.len()));
            attached.filled.extend(fills.then_some(self.instances.len()));
            self.instances.push(Instance { rule: index as u32, statement, when, says, late });
        }
        Ok(())
    }
}

fn contexts(grammar: &Grammar, context: &Context, reachable: &[DeclId]) -> Linked<Vec<DeclId>> {
    let all = || reachable.iter().copied().skip(1);
    let is_text = |id: &DeclId| {
        grammar.builtin(grammar.decl(*id).ty).is_some_and(|builtin| builtin.primitive() == Builtin::String)
            && grammar.decl(*id).preset.is_none()
    };
    Ok(match context {
        Context::File => vec![DOCUMENT],
        Context::Every(Class::Text) => all().filter(is_text).collect(),
        Context::Every(Class::MandatoryText) => all().filter(is_text).filter(|id| grammar.decl(*id).min > 0).collect(),
        Context::Every(Class::Date) => all().filter(|id| kind(grammar, *id) == Some(Kind::Date)).collect(),
        Context::Named(path) => {
            let (first, rest) = path.split_once('/').map_or((path.as_str(), None), |(first, rest)| (first, Some(rest)));
            let starts: Vec<Vec<DeclId>> =
                all().filter(|id| grammar.decl(*id).public == first).map(|id| vec![id]).collect();
            if starts.is_empty() {
                let nearest = nearest_few(first, all().map(|id| grammar.decl(id).public.as_str()));
                return fail(
                    format!("there is no {first}"),
                    format!("The nearest are {nearest}. Use one, or map the schema's name to {first} under [names]."),
                );
            }
            let routes = match rest {
                Some(rest) => path::descend(grammar, starts, rest)?,
                None => starts,
            };
            routes.iter().filter_map(|route| route.last().copied()).collect()
        }
    })
}

impl Linker<'_> {
    fn within(&mut self, name: &Option<String>) -> Linked<Option<path::Path>> {
        let path = name.as_ref().map(|name| path::enclosing(self.grammar, self.context, name)).transpose()?;
        Ok(path.map(|path| self.numbered(path)))
    }

    fn statement(&mut self, statement: &definition::Statement) -> Linked<Statement> {
        use definition::Statement as Stated;
        Ok(match statement {
            Stated::Holds(condition) => Statement::Holds(self.condition(condition)?),
            Stated::Sequence(fields) => Statement::Sequence(self.values(fields)?),
            Stated::Unique { key, per, each, within, ignore_case } => Statement::Unique {
                key: self.one_value(key)?,
                per: self.groups(per)?,
                each: self.groups(each.as_slice())?.pop(),
                within: self.within(within)?,
                ignore_case: *ignore_case,
            },
            Stated::Serial { key, within } => {
                Statement::Serial { key: self.one_value(key)?, within: self.within(within)? }
            }
            Stated::Rises { key, per, within } => Statement::Rises {
                key: self.one_of_kind(key, Kind::Number)?,
                per: self.groups(per)?,
                within: self.within(within)?,
            },
            Stated::Refers { from, to, ignore_case } => self.reference(from, to, *ignore_case)?,
            Stated::Covers { from, to, ignore_case } => {
                Statement::Covers { from: self.values(from)?, to: self.values(to)?, ignore_case: *ignore_case }
            }
            Stated::FitsType(fields) => Statement::FitsType(self.values(fields)?),
            Stated::FreshGuid { target, mentions } => {
                Statement::FreshGuid { target: self.values(target)?, mentions: self.values(mentions)? }
            }
            Stated::Each { target, source } => {
                Statement::Each { target: self.values(target)?, source: self.values(source)? }
            }
            Stated::Check(_) => return fail("`check` has no context", "State it under `in file`."),
        })
    }
}
