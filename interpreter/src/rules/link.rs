//! Resolving the names in rules, and checking that what they compare can be compared.

use std::collections::HashSet;

use kfm_runtime::rules::Characters;
use kfm_wire::lexical::number;
use kfm_wire::wording::{finished, nearest_few};

use super::path::{self, Path, Unresolved};
use super::set::{Attached, Condition, Instance, Kind, Operand, RuleSet, Statement, TextTest};
use crate::grammar::{DOCUMENT, DeclId, Grammar};
use crate::model::{self, Builtin, Class, Comparison, Context, Fields, Level, Mistake, Rule, Test};
use crate::pattern::Pattern;

type Linked<T> = Result<T, Unresolved>;

fn fail<T>(message: impl Into<String>, mend: impl Into<String>) -> Linked<T> {
    Err((message.into(), mend.into()))
}

impl RuleSet {
    pub fn link(grammar: &Grammar) -> Result<Self, Vec<Mistake>> {
        let mut set = Self { by_decl: vec![Attached::default(); grammar.decls.len()], ..Self::default() };
        let reachable = grammar.reachable();
        let handlingar = reachable.iter().copied().filter(|id| grammar.decl(*id).handling);
        let in_handling: HashSet<DeclId> =
            handlingar.flat_map(|id| path::below(grammar, id).into_iter().chain([id])).collect();
        let mut mistakes = Vec::new();
        for (index, rule) in grammar.definition.rules.iter().enumerate() {
            if let Err((message, mend)) = set.add(grammar, index, rule, &reachable, &in_handling) {
                mistakes.push(Mistake::new(&rule.notes.origin, format!("rule {}: {message}", rule.id), mend));
            }
        }
        if mistakes.is_empty() { Ok(set) } else { Err(mistakes) }
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        index: usize,
        rule: &Rule,
        reachable: &[DeclId],
        in_handling: &HashSet<DeclId>,
    ) -> Linked<()> {
        let (judged, fills) = (rule.level != Level::Default, matches!(rule.level, Level::Default | Level::Computed));
        if let model::Statement::Check(fault) = rule.statement {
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
                Linker { grammar, context, in_handling: in_handling.contains(&context), set: self, late: false };
            let statement = linker.statement(&rule.statement)?;
            let when = rule.when.as_ref().map(|when| linker.condition(when)).transpose()?;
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
            self.instances.push(Instance { rule: index as u32, statement, when, late });
        }
        Ok(())
    }
}

fn kind(grammar: &Grammar, decl: DeclId) -> Option<Kind> {
    Some(match grammar.simple(grammar.decl(decl).ty)?.model.builtin().map(Builtin::primitive) {
        Some(Builtin::Decimal) => Kind::Number,
        Some(Builtin::Date | Builtin::DateTime) => Kind::Date,
        Some(Builtin::Boolean) => Kind::Boolean,
        _ => Kind::Text,
    })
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

struct Linker<'a> {
    grammar: &'a Grammar,
    context: DeclId,
    in_handling: bool,
    set: &'a mut RuleSet,
    late: bool,
}

impl Linker<'_> {
    fn numbered(&mut self, mut path: Path) -> Path {
        path.number = self.set.paths.len();
        self.set.paths.push(path.clone());
        path
    }

    fn any_path(&mut self, fields: &Fields) -> Linked<Path> {
        let path = Path::resolve(self.grammar, self.context, &fields.0)?;
        let enters = path.enters_handlingar(self.grammar);
        self.late |= path.outward || enters;
        if self.in_handling && enters {
            return fail(
                format!("{fields} is in the other handlingar, which are not in memory"),
                "Move the rule to the header.",
            );
        }
        let after_handlingar = |route: &[DeclId]| route.iter().any(|id| self.follows_handlingar(*id));
        if self.in_handling && path.outward && path.routes().any(after_handlingar) {
            return fail(
                format!("{fields} comes after the handlingar, so it is not known while they are checked"),
                "Move the rule there.",
            );
        }
        Ok(self.numbered(path))
    }

    /// Whether an earlier sibling of `id` is, or holds, a handling.
    fn follows_handlingar(&self, id: DeclId) -> bool {
        let grammar = self.grammar;
        let types = grammar.reachable().into_iter().filter_map(|parent| grammar.complex(grammar.decl(parent).ty));
        let mut earlier = types
            .filter(|complex| complex.elements.contains(&id))
            .take(1)
            .flat_map(|complex| complex.elements.start..id);
        earlier.any(|sibling| {
            path::below(grammar, sibling).into_iter().chain([sibling]).any(|inner| grammar.decl(inner).handling)
        })
    }

    /// A path to fields that are in memory together.
    fn path(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.any_path(fields)?;
        if path.enters_handlingar(self.grammar) {
            return fail(
                format!("{fields} is in the handlingar, which only count and sum can reach from here"),
                "State the rule in the handling.",
            );
        }
        Ok(path)
    }

    fn kind_of(&self, path: &Path) -> Linked<Kind> {
        let kinds: Vec<Option<Kind>> = path.targets().into_iter().map(|target| kind(self.grammar, target)).collect();
        match kinds[0].filter(|_| kinds.iter().all(|kind| *kind == kinds[0])) {
            Some(kind) => Ok(kind),
            None => fail(format!("{} is not a field with one kind of value", path.label), "Name a field inside it."),
        }
    }

    fn values(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.path(fields)?;
        self.kind_of(&path).map(|_| path)
    }

    fn one_value(&mut self, fields: &Fields) -> Linked<Path> {
        let path = self.values(fields)?;
        if !path.is_single(self.grammar) {
            let message = format!("{} can have more than one {fields}", self.grammar.decl(self.context).public);
            return fail(message, "Put the element around it first, as in A/B, or state the rule in that element.");
        }
        Ok(path)
    }

    fn demand(&self, path: Path, wanted: Kind) -> Linked<Path> {
        match self.kind_of(&path)? {
            kind if kind == wanted => Ok(path),
            kind => fail(
                format!("{} is a {}, not a {}", path.label, noun(kind), noun(wanted)),
                "Name another field, or change its type.",
            ),
        }
    }

    fn one_of_kind(&mut self, fields: &Fields, wanted: Kind) -> Linked<Path> {
        let path = self.one_value(fields)?;
        self.demand(path, wanted)
    }

    /// Paths to any number of values, of any kinds.
    fn groups(&mut self, groups: &[Fields]) -> Linked<Vec<Path>> {
        let mut paths = Vec::new();
        for fields in groups {
            let path = self.path(fields)?;
            if path.targets().iter().any(|target| kind(self.grammar, *target).is_none()) {
                return fail(format!("{} is not a field with a value", path.label), "Name a field inside it.");
            }
            paths.push(path);
        }
        Ok(paths)
    }

    fn statement(&mut self, statement: &model::Statement) -> Linked<Statement> {
        use model::Statement as Stated;
        Ok(match statement {
            Stated::Holds(condition) => Statement::Holds(self.condition(condition)?),
            Stated::Sequence(fields) => Statement::Sequence(self.values(fields)?),
            Stated::Unique { key, per, within, ignore_case } => Statement::Unique {
                key: self.one_value(key)?,
                per: self.groups(per)?,
                within: within
                    .as_ref()
                    .map(|name| path::enclosing(self.grammar, self.context, name))
                    .transpose()?
                    .map(|path| self.numbered(path)),
                ignore_case: *ignore_case,
            },
            Stated::Rises { key, per } => {
                Statement::Rises { key: self.one_of_kind(key, Kind::Number)?, per: self.groups(per)? }
            }
            Stated::Refers { from, to, ignore_case } => {
                Statement::Refers { from: self.values(from)?, to: self.values(to)?, ignore_case: *ignore_case }
            }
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

    fn condition(&mut self, condition: &model::Condition) -> Linked<Condition> {
        use model::Condition as Stated;
        let pattern = |source: &str| {
            let pattern = Pattern::new(source).and_then(|pattern| {
                Some(pattern).filter(Pattern::compiles).ok_or(format!("the pattern \"{source}\" is too large"))
            });
            pattern.map_err(|why| (why, "Write it as an XSD pattern.".to_owned()))
        };
        Ok(match condition {
            Stated::Present(fields) => Condition::Present(self.path(fields)?),
            Stated::Absent(fields) => Condition::Absent(self.path(fields)?),
            Stated::Compare(left, comparison, right) => {
                let (left, kind) = self.operand(left)?;
                if matches!(kind, Kind::Text | Kind::Boolean)
                    && !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                {
                    return fail(format!("a {} has no order for `{}`", noun(kind), comparison.word()), "Use = or !=.");
                }
                let right = self.counterpart(right, &left, kind, *comparison == Comparison::Equal)?;
                Condition::Compare(left, *comparison, right)
            }
            Stated::OneOf(left, options) => {
                let (left, kind) = self.operand(left)?;
                let options =
                    options.iter().map(|option| self.counterpart(option, &left, kind, true)).collect::<Linked<_>>()?;
                Condition::OneOf(left, options)
            }
            Stated::InList(fields, list) => Condition::Text(self.one_value(fields)?, self.code_list(list)?),
            Stated::Matches(fields, source) => {
                Condition::Text(self.one_value(fields)?, TextTest::Matches(pattern(source)?))
            }
            Stated::Uses(fields, class) => Condition::Text(
                self.one_value(fields)?,
                TextTest::Uses(Characters::new(pattern(class)?.into_matcher()).into()),
            ),
            Stated::Passes(fields, test) => {
                let path = if *test == Test::PlausibleYear {
                    self.one_of_kind(fields, Kind::Date)?
                } else {
                    self.one_value(fields)?
                };
                let is_base64 = |target: &DeclId| {
                    self.grammar.builtin(self.grammar.decl(*target).ty) == Some(Builtin::Base64Binary)
                };
                if matches!(test, Test::Pdf | Test::PdfA1a) && !path.targets().iter().all(is_base64) {
                    return fail(
                        format!("{fields} is not base64"),
                        format!("Use `{}` on an xs:base64Binary field.", test.word()),
                    );
                }
                Condition::Text(path, TextTest::Passes(*test))
            }
            Stated::All(parts) => Condition::All(parts.iter().map(|part| self.condition(part)).collect::<Linked<_>>()?),
            Stated::Any(parts) => Condition::Any(parts.iter().map(|part| self.condition(part)).collect::<Linked<_>>()?),
        })
    }

    fn code_list(&self, name: &str) -> Linked<TextTest> {
        let Some((_, codes)) = self.grammar.definition.code_lists.iter().find(|(list, _)| list == name) else {
            return fail(
                format!("there is no list {name}"),
                format!("Put its codes in {name}.txt beside the manifest."),
            );
        };
        let mut codes: Vec<String> = codes.split_whitespace().map(Into::into).collect();
        codes.sort();
        Ok(TextTest::Listed(name.into(), codes))
    }

    /// Links what `left` is compared with. A quoted value takes the kind of `left`.
    fn counterpart(&mut self, right: &model::Operand, left: &Operand, kind: Kind, must_fit: bool) -> Linked<Operand> {
        if let (model::Operand::Text(text), Operand::Field(path, _)) = (right, left) {
            if kind == Kind::Date {
                let date =
                    text.parse().or_else(|_| fail(format!("\"{text}\" is not a date"), "Write it as YYYY-MM-DD."))?;
                return Ok(Operand::Date(date));
            }
            let first = path.targets().first().map(|target| self.grammar.decl(*target).ty);
            let text = first.map_or(text.as_str(), |ty| self.grammar.wire_value(ty, text));
            for simple in
                path.targets().into_iter().filter_map(|target| self.grammar.text_type(self.grammar.decl(target).ty))
            {
                let is_closed =
                    self.grammar.simple_types.get(simple).is_some_and(|simple| !simple.model.enumeration.is_empty());
                if let Some(objection) =
                    self.grammar.simple_types.check(simple, text).err().filter(|_| must_fit || is_closed)
                {
                    return fail(
                        finished(&format!("the value for {} {}", path.label, objection.message), false),
                        objection.mend,
                    );
                }
            }
            if matches!(kind, Kind::Boolean | Kind::Text) {
                return Ok(Operand::Text(text.into()));
            }
        }
        match self.operand(right)? {
            (operand, other) if other == kind => Ok(operand),
            (_, other) => fail(
                format!("{right} is a {}, but is compared with a {}", noun(other), noun(kind)),
                "Compare values of one kind.",
            ),
        }
    }

    fn operand(&mut self, operand: &model::Operand) -> Linked<(Operand, Kind)> {
        use model::Operand as Stated;
        Ok(match operand {
            Stated::Field(fields) => {
                let path = self.one_value(fields)?;
                let kind = self.kind_of(&path)?;
                (Operand::Field(path, kind), kind)
            }
            Stated::Number(text) => {
                let number = number::parse(text)
                    .or_else(|_| fail(format!("{text} is not a number"), "Write at most 28 digits."))?;
                (Operand::Number(number), Kind::Number)
            }
            Stated::Text(text) => (Operand::Text(text.clone()), Kind::Text),
            Stated::Today => (Operand::Today, Kind::Date),
            Stated::Count(fields) | Stated::Sum(fields) => {
                let sums = matches!(operand, Stated::Sum(_));
                let path = self.any_path(fields)?;
                let path = if sums { self.demand(path, Kind::Number)? } else { path };
                self.set.totals.extend(path.enters_handlingar(self.grammar).then_some((path.number, sums)));
                (if sums { Operand::Sum(path) } else { Operand::Count(path) }, Kind::Number)
            }
            Stated::Length(fields) => (Operand::Length(self.one_value(fields)?), Kind::Number),
            Stated::Year(fields) => (Operand::Year(self.one_of_kind(fields, Kind::Date)?), Kind::Number),
            Stated::DateOf(fields) => (Operand::Field(self.one_of_kind(fields, Kind::Date)?, Kind::Date), Kind::Date),
            Stated::Spelt(fields, spelling) => {
                (Operand::Spelt(self.one_of_kind(fields, Kind::Date)?, spelling.clone()), Kind::Text)
            }
            Stated::Product(factors) => {
                let factor = |factor| self.counterpart(factor, &Operand::Today, Kind::Number, false);
                (Operand::Product(factors.iter().map(factor).collect::<Linked<_>>()?), Kind::Number)
            }
            Stated::Join(parts) => {
                (Operand::Join(parts.iter().map(|part| Ok(self.operand(part)?.0)).collect::<Linked<_>>()?), Kind::Text)
            }
        })
    }
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Text => "text",
        Kind::Boolean => "boolean",
        Kind::Number => "number",
        Kind::Date => "date",
    }
}
