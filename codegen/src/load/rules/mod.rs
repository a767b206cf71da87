//! The lines of a rule file: contexts, rules and their mends.

mod statement;

use std::path::Path;

use kfm_interpreter::model::{Class, Condition, Context, Fault, Level, Mistake, Notes, Operand, Rule, Statement, rule};
use kfm_wire::wording::nearest_few;
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::separated_list1;
use nom::sequence::preceded;

use super::files::origin;
use super::syntax::{Parsed, known, lines, phrase, whole, word};

const MEND: &str = "mend:";
const FORM: &str = "Write LEVEL id CODE §section, then a statement of the rule language.";

pub fn parse(text: &str, path: &Path) -> Result<Vec<Rule>, Vec<Mistake>> {
    let (mut rules, mut mistakes, mut contexts) = (Vec::<Rule>::new(), Vec::new(), None);
    for (number, line) in joined_lines(text) {
        let at = origin(path, number);
        let read = if let Some(mend) = line.strip_prefix(MEND) {
            let owner = rules.last_mut().filter(|rule| rule.mend.is_empty()).map(|rule| rule.mend = mend.trim().into());
            owner
                .or((!mistakes.is_empty()).then_some(()))
                .ok_or(("this mend follows no rule".into(), "Put one mend under each rule.".into()))
        } else if line.starts_with("in ") {
            contexts = Some(Vec::new());
            whole(&line, context_line)
                .map(|read| contexts = Some(read))
                .map_err(|why| (why, "Write `in Element, Other/Element` or `in file`.".into()))
        } else {
            one_rule(&line, contexts.as_deref(), &rules)
                .map(|rule| rules.push(Rule { notes: Notes { origin: at.clone(), doc: String::new() }, ..rule }))
        };
        mistakes.extend(read.err().map(|(message, mend): (String, String)| Mistake::new(&at, message, mend)));
    }
    if mistakes.is_empty() { Ok(rules) } else { Err(mistakes) }
}

/// A line that starts with no keyword continues the one before.
fn joined_lines(text: &str) -> Vec<(u32, String)> {
    let mut joined: Vec<(u32, String)> = Vec::new();
    for (number, line) in lines(text) {
        let first = line.split_whitespace().next().unwrap_or_default();
        let starts_anew = first == "in"
            || first.starts_with(MEND)
            || Level::from_word(first).is_some()
            || line.contains(" §") && !line.contains('"');
        match joined.last_mut() {
            Some((_, previous)) if !starts_anew => previous.extend([" ", line]),
            _ => joined.push((number, line.into())),
        }
    }
    joined
}

fn context_line(input: &str) -> Parsed<'_, Vec<Context>> {
    let class = |class: Class| value(Context::Every(class), phrase(class.word()));
    let context = alt((
        value(Context::File, phrase("file")),
        class(Class::MandatoryText),
        class(Class::Text),
        class(Class::Date),
        word.map(Context::from),
    ));
    preceded(phrase("in"), separated_list1(phrase(","), context)).parse(input)
}

fn one_rule(line: &str, contexts: Option<&[Context]>, earlier: &[Rule]) -> Result<Rule, (String, String)> {
    let head = (known(Level::from_word), word, word, preceded(phrase("§"), word), opt(phrase("assumed")));
    let ((level, id, code, section, assumed), (statement, when)) =
        whole(line, (head, statement::with_condition)).map_err(|why| (why, mend_for(line)))?;
    let contexts = contexts
        .ok_or((format!("the rule {id} is in no context"), "Put a line such as `in Ansokan` above it.".into()))?;
    if let Some(twin) = earlier.iter().find(|rule| rule.id == id) {
        return Err((
            format!("the id {id} is already used on line {}", twin.notes.origin.line),
            "Give each rule its own.".into(),
        ));
    }
    Ok(Rule {
        assumed: assumed.is_some(),
        when,
        ..rule(level, id, Some(code).filter(|code| *code != "-"), section, contexts, statement)
    })
}

fn mend_for(line: &str) -> String {
    let after = |keyword: &str| line.split_once(keyword).and_then(|(_, rest)| rest.split_whitespace().next());
    match (after(" check "), after(" passes ")) {
        (Some(name), _) => {
            format!("The nearest checks are {}.", nearest_few(name, Fault::ALL.iter().map(|fault| fault.word())))
        }
        (_, Some(name)) => format!(
            "The nearest tests are {}.",
            nearest_few(name, kfm_interpreter::model::Test::ALL.iter().map(|test| test.word()))
        ),
        _ => FORM.into(),
    }
}

/// The code lists that `rule` names.
pub fn lists_of(rule: &Rule) -> Vec<&str> {
    fn within(condition: &Condition) -> Vec<&str> {
        match condition {
            Condition::InList(_, name) => vec![name],
            Condition::Compare(left, _, right) => [left, right].into_iter().flat_map(in_filters).collect(),
            Condition::OneOf(left, options) => options.iter().chain([left]).flat_map(in_filters).collect(),
            Condition::All(parts) | Condition::Any(parts) => parts.iter().flat_map(within).collect(),
            _ => Vec::new(),
        }
    }
    fn in_filters(operand: &Operand) -> Vec<&str> {
        match operand {
            Operand::Count(_, Some(filter)) | Operand::Sum(_, Some(filter)) => within(filter),
            Operand::Join(parts) | Operand::Product(parts) | Operand::Arithmetic(_, parts) => {
                parts.iter().flat_map(in_filters).collect()
            }
            _ => Vec::new(),
        }
    }
    let stated = if let Statement::Holds(condition) = &rule.statement { Some(condition) } else { None };
    stated.into_iter().chain(&rule.when).flat_map(within).collect()
}
