//! The lines of a rule file: contexts, rules and their mends.

mod names;
mod statement;

use std::path::Path;

use kfm_diagnostics::wording::nearest_few;
use kfm_model::definition::{Class, Context, Fault, Level, Notes, Operand, Rule, SpecError, rule};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::separated_list1;
use nom::sequence::preceded;

use self::names::{LineError, Names, starts_definition};
use super::files::origin;
use super::syntax::{Parsed, known, lines, phrase, whole, word};

/// The lines that may follow a rule.
const DETAILS: [&str; 7] = ["mend", "says", "law", "unless", "mend sv", "says sv", "law sv"];
const FORM: &str = "Write LEVEL id CODE §section, then a statement of the rule language.";

pub fn parse(text: &str, path: &Path) -> Result<Vec<Rule>, Vec<SpecError>> {
    let mut rules = Vec::<Rule>::new();
    let mut errors = Vec::new();
    let mut contexts = None;
    let mut names = Names::default();
    for (number, line) in joined_lines(text) {
        let at = origin(path, number);
        let read = if let Some((key, text)) = detail(&line) {
            // After a rule that could not be read, its lines would be taken for those of the one before.
            add_detail(rules.last_mut(), key, text, &names)
                .or_else(|slip| if errors.is_empty() { Err(slip) } else { Ok(()) })
        } else if starts_definition(&line) {
            names.define(&line)
        } else if line.starts_with("in ") {
            contexts = Some(Vec::new());
            whole(&line, context_line)
                .map(|read| contexts = Some(read))
                .map_err(|why| (why, "Write `in Element, Other/Element` or `in file`.".into()))
        } else {
            one_rule(&line, contexts.as_deref(), &rules, &names)
                .map(|rule| rules.push(Rule { notes: Notes { origin: at.clone(), doc: String::new() }, ..rule }))
        };
        errors.extend(read.err().map(|(message, mend): (String, String)| SpecError::new(&at, message, mend)));
    }
    if errors.is_empty() { Ok(rules) } else { Err(errors) }
}

fn detail(line: &str) -> Option<(&str, &str)> {
    line.split_once(':').filter(|(key, _)| DETAILS.contains(key)).map(|(key, text)| (key, text.trim()))
}

fn add_detail(rule: Option<&mut Rule>, key: &str, text: &str, names: &Names) -> Result<(), LineError> {
    match (key, rule) {
        ("mend", Some(rule)) if rule.mend.is_empty() => rule.mend = text.into(),
        ("law", Some(rule)) if rule.law.is_empty() => rule.law = text.into(),
        ("unless", Some(rule)) if rule.exceptions.is_empty() => rule.exceptions = text.into(),
        ("says", Some(rule)) if rule.says.is_empty() => rule.says = names.message(text)?,
        ("mend sv", Some(rule)) if rule.swedish.mend.is_empty() && !rule.mend.is_empty() => {
            rule.swedish.mend = text.into()
        }
        ("law sv", Some(rule)) if rule.swedish.law.is_empty() && !rule.law.is_empty() => rule.swedish.law = text.into(),
        ("says sv", Some(rule)) if rule.swedish.says.is_empty() && !rule.says.is_empty() => {
            rule.swedish.says = numbered_values(names.message(text)?, &rule.says)?
        }
        _ if let Some(english) = key.strip_suffix(" sv") => {
            return Err((
                format!("this {key} follows no {english}"),
                format!("Put one {key} after the rule's {english}."),
            ));
        }
        _ => return Err((format!("this {key} follows no rule"), format!("Put one {key} under each rule."))),
    }
    Ok(())
}

/// The Swedish message `parts`, with each value as the number of the same part of the `english` message.
fn numbered_values(parts: Vec<Operand>, english: &[Operand]) -> Result<String, LineError> {
    let written = |part: Operand| match (english.iter().position(|own| *own == part), part) {
        (_, Operand::Text(words)) => Ok(words.replace('{', "{{").replace('}', "}}")),
        (Some(number), _) => Ok(format!("{{{number}}}")),
        (None, value) => {
            Err((format!("says does not have the value {value}"), "Use the same values in both languages.".into()))
        }
    };
    parts.into_iter().map(written).collect()
}

/// A line that starts with no keyword continues the one before.
fn joined_lines(text: &str) -> Vec<(u32, String)> {
    let mut joined: Vec<(u32, String)> = Vec::new();
    for (number, line) in lines(text) {
        let first = line.split_whitespace().next().unwrap_or_default();
        let starts_anew = first == "in"
            || detail(line).is_some()
            || starts_definition(line)
            // A mend may run on with this word.
            || Level::from_word(first).is_some_and(|level| level != Level::Optional || line.contains(" §"))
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

fn one_rule(line: &str, contexts: Option<&[Context]>, earlier: &[Rule], names: &Names) -> Result<Rule, LineError> {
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
    let code = Some(code).filter(|code| *code != "-");
    let mut rule = Rule { assumed: assumed.is_some(), when, ..rule(level, id, code, section, contexts, statement) };
    names.resolve(|visit| rule.each_part(visit))?;
    Ok(rule)
}

fn mend_for(line: &str) -> String {
    let after = |keyword: &str| line.split_once(keyword).and_then(|(_, rest)| rest.split_whitespace().next());
    match (after(" check "), after(" passes ")) {
        (Some(name), _) => {
            format!("The nearest checks are {}.", nearest_few(name, Fault::ALL.iter().map(|fault| fault.word())))
        }
        (_, Some(name)) => format!(
            "The nearest tests are {}.",
            nearest_few(name, kfm_model::definition::Test::ALL.iter().map(|test| test.word()))
        ),
        _ => FORM.into(),
    }
}
