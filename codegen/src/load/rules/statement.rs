//! The grammar of what a rule states.

use kfm_model::definition::{
    Arithmetic, Comparison, Condition, EVERY_DATE, EVERY_HANDLING, EVERY_RECORD, Fault, Fields, Operand, Statement,
    Test, Unit,
};
use kfm_wire::lexical::number;
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value, verify};
use nom::multi::{fold_many_m_n, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use crate::load::syntax::{Parsed, SyntaxError, known, literal, phrase, word};

/// These keep the recursion bounded.
const DEEPEST: u8 = 4;
const MOST_TERMS: usize = 50;

pub fn with_condition(input: &str) -> Parsed<'_, (Statement, Option<Condition>)> {
    let requires = (fields, phrase("requires"), cut(fields))
        .map(|(given, (), needed)| (Statement::Holds(Condition::Present(needed)), Some(Condition::Present(given))));
    let (rest, (statement, implied)) = alt((requires, statement.map(|statement| (statement, None)))).parse(input)?;
    let (rest, stated) = opt(preceded(phrase("when"), cut(|input| condition(input, 0)))).parse(rest)?;
    let when = match (implied, stated) {
        (Some(implied), Some(stated)) => Some(Condition::All(vec![implied, stated])),
        (implied, stated) => implied.or(stated),
    };
    Ok((rest, (statement, when)))
}

fn statement(input: &str) -> Parsed<'_, Statement> {
    let per = || opt(preceded(phrase("per"), cut(separated_list1(phrase(","), fields)))).map(Option::unwrap_or_default);
    let case = || opt(phrase("ignoring case")).map(|ignore| ignore.is_some());
    let within = || opt(preceded(phrase("within"), cut(word.map(String::from))));
    alt((
        preceded(phrase("check"), cut(known(Fault::from_word))).map(Statement::Check),
        terminated(fields, phrase("fits its type")).map(Statement::FitsType),
        (fields, phrase("= sequence"), within()).map(|(key, (), within)| match within {
            Some(name) => Statement::Serial { key, within: Some(name).filter(|name| name != "file") },
            None => Statement::Sequence(key),
        }),
        (fields, phrase("= fresh guid , also in"), fields)
            .map(|(target, (), mentions)| Statement::FreshGuid { target, mentions }),
        (fields, phrase("= each"), fields).map(|(target, (), source)| Statement::Each { target, source }),
        (fields, phrase("is unique"), per(), opt(preceded(phrase("for each"), cut(fields))), within(), case())
            .map(|(key, (), per, each, within, ignore_case)| Statement::Unique { key, per, each, within, ignore_case }),
        (fields, phrase("rises"), per(), within()).map(|(key, (), per, within)| Statement::Rises { key, per, within }),
        (fields, phrase("refers to"), fields, case()).map(|(from, (), to, ignore_case)| Statement::Refers {
            from,
            to,
            ignore_case,
        }),
        (fields, phrase("covers"), fields, case()).map(|(from, (), to, ignore_case)| Statement::Covers {
            from,
            to,
            ignore_case,
        }),
        (|input| condition(input, 0)).map(Statement::Holds),
    ))
    .parse(input)
}

/// `and` binds tighter than `or`.
pub fn condition(input: &str, depth: u8) -> Parsed<'_, Condition> {
    let merged = |many: fn(Vec<Condition>) -> Condition| {
        move |mut parts: Vec<Condition>| if parts.len() == 1 { parts.remove(0) } else { many(parts) }
    };
    separated_list1(
        phrase("or"),
        separated_list1(phrase("and"), |input| test(input, depth)).map(merged(Condition::All)),
    )
    .map(merged(Condition::Any))
    .parse(input)
}

fn test(input: &str, depth: u8) -> Parsed<'_, Condition> {
    let operand = |input| expression(input, depth);
    alt((
        terminated(fields, phrase("is present")).map(Condition::Present),
        terminated(fields, phrase("is absent")).map(Condition::Absent),
        (fields, phrase("is listed in"), word).map(|(fields, (), list)| Condition::InList(fields, list.into())),
        (fields, phrase("matches"), literal).map(|(fields, (), pattern)| Condition::Matches(fields, pattern)),
        (fields, phrase("uses only"), literal).map(|(fields, (), class)| Condition::Uses(fields, class)),
        (fields, phrase("passes"), known(Test::from_word)).map(|(fields, (), test)| Condition::Passes(fields, test)),
        (operand, phrase("is one of ("), separated_list1(phrase(","), operand), phrase(")"))
            .map(|(left, (), options, ())| Condition::OneOf(left, options)),
        (operand, comparison, operand).map(|(left, comparison, right)| Condition::Compare(left, comparison, right)),
        // What it stands for is filled in later.
        terminated(word, ends_condition).map(|name| Condition::Named(name.into(), Condition::All(Vec::new()).into())),
    ))
    .parse(input)
}

fn ends_condition(input: &str) -> Parsed<'_, ()> {
    let is_end =
        input.trim().is_empty() || ["and", "or", "when", ",", ")"].iter().any(|next| phrase(next)(input).is_ok());
    if is_end { Ok((input, ())) } else { Err(nom::Err::Error(SyntaxError(input.len()))) }
}

fn comparison(input: &str) -> Parsed<'_, Comparison> {
    let found =
        Comparison::ALL.iter().find_map(|comparison| Some((phrase(comparison.word())(input).ok()?.0, *comparison)));
    found.ok_or(nom::Err::Error(SyntaxError(input.len())))
}

fn paths(input: &str) -> Parsed<'_, Fields> {
    separated_list1(phrase(","), word.map(String::from)).map(Fields).parse(input)
}

fn fields(input: &str) -> Parsed<'_, Fields> {
    alt((delimited(phrase("("), paths, phrase(")")), word.map(|path| Fields(vec![path.into()])))).parse(input)
}

/// Operands joined by `+` and `-`.
pub fn expression(input: &str, depth: u8) -> Parsed<'_, Operand> {
    let (rest, first) = operand(input, depth)?;
    let sign = alt((value(Arithmetic::Plus, phrase("+")), value(Arithmetic::Minus, phrase("-"))));
    let term = (sign, cut(|input| operand(input, depth)));
    fold_many_m_n(
        0,
        MOST_TERMS,
        term,
        || first.clone(),
        |left, (sign, right)| Operand::Arithmetic(sign, vec![left, right]),
    )
    .parse(rest)
}

fn operand(input: &str, depth: u8) -> Parsed<'_, Operand> {
    let call = |start: &'static str| delimited(phrase(start), cut(paths), cut(phrase(")")));
    let dates = |start: &'static str| {
        let all = value(Fields(vec![EVERY_DATE.into()]), phrase(EVERY_DATE));
        delimited(phrase(start), cut(alt((all, paths))), cut(phrase(")")))
    };
    alt((
        literal.map(Operand::Text),
        known(|text| number::parse(text).is_ok().then(|| Operand::Number(text.into()))),
        value(Operand::Today, phrase("today")),
        |input| nesting(input, depth + 1),
        call("length (").map(Operand::Length),
        call("year (").map(Operand::Year),
        call("birthday (").map(Operand::Birthday),
        dates("earliest (").map(Operand::Earliest),
        dates("latest (").map(Operand::Latest),
        (phrase("date ("), fields, phrase(","), literal, phrase(")"))
            .map(|((), fields, (), spelling, ())| Operand::Spelt(fields, spelling)),
        call("date (").map(Operand::DateOf),
        fields.map(Operand::Field),
    ))
    .parse(input)
}

/// An operand that holds other operands or a condition.
fn nesting(input: &str, depth: u8) -> Parsed<'_, Operand> {
    if depth > DEEPEST {
        return Err(nom::Err::Error(SyntaxError(input.len())));
    }
    let inner = move |input| expression(input, depth);
    let pair = |start: &'static str| {
        preceded(phrase(start), cut((inner, phrase(","), inner, phrase(")")))).map(|(a, (), b, ())| vec![a, b])
    };
    let exactly =
        |count: usize| verify(separated_list1(phrase(","), inner), move |all: &Vec<Operand>| all.len() == count);
    let call =
        |start: &'static str| delimited(phrase(start), cut(separated_list1(phrase(","), inner)), cut(phrase(")")));
    let table = |start: &'static str, days: usize| {
        delimited(phrase(start), cut((word, phrase(","), exactly(days))), cut(phrase(")")))
            .map(|(table, (), days)| Operand::Figure(table.into(), days))
    };
    let option = (inner, opt(preceded(phrase("when"), cut(move |input| condition(input, depth)))))
        .map(|(value, when)| when.into_iter().fold(value, |value, when| Operand::When(value.into(), when.into())));
    alt((
        call("join (").map(Operand::Join),
        cut_unless(call("product ("), |factors| (factors.len() > 1).then_some(Operand::Product(factors))),
        pair("remainder (").map(|terms| Operand::Arithmetic(Arithmetic::Remainder, terms)),
        pair("check-digit (").map(|terms| Operand::Arithmetic(Arithmetic::CheckDigit, terms)),
        pair("blocks (").map(|terms| Operand::Arithmetic(Arithmetic::Blocks, terms)),
        pair("days (").map(|dates| Operand::Between(Unit::Days, dates)),
        pair("months (").map(|dates| Operand::Between(Unit::Months, dates)),
        pair("years (").map(|dates| Operand::Between(Unit::Years, dates)),
        delimited(phrase("first ("), cut(separated_list1(phrase(","), option)), cut(phrase(")"))).map(Operand::First),
        table("figure (", 1),
        table("highest (", 2),
        cut_unless(call("interest ("), interest),
        preceded(phrase("count ("), cut(|input| total(input, depth, Operand::Count))),
        preceded(phrase("sum ("), cut(|input| total(input, depth, Operand::Sum))),
    ))
    .parse(input)
}

/// What `make` makes of a call. If that is nothing, the line is stuck at the call.
fn cut_unless<'a>(
    mut call: impl Parser<&'a str, Output = Vec<Operand>, Error = SyntaxError>,
    make: fn(Vec<Operand>) -> Option<Operand>,
) -> impl FnMut(&'a str) -> Parsed<'a, Operand> {
    move |input| {
        let (rest, parts) = call.parse(input)?;
        Ok((rest, make(parts).ok_or(nom::Err::Failure(SyntaxError(input.len())))?))
    }
}

fn interest(mut parts: Vec<Operand>) -> Option<Operand> {
    let table = match parts.get(5..)? {
        [] => None,
        [Operand::Field(Fields(names))] if names.len() == 1 => Some(names[0].clone()),
        _ => return None,
    };
    parts.truncate(5);
    Some(Operand::Interest(parts, table))
}

/// The rest of a count or a sum.
fn total(input: &str, depth: u8, make: fn(Fields, Option<Box<Condition>>) -> Operand) -> Parsed<'_, Operand> {
    let key = opt(preceded(phrase("sharing"), cut(fields)));
    let filter = opt(preceded(phrase("where"), cut(|input| condition(input, depth))).map(Box::new));
    let (rest, (of, key, filter, ())) = (alt((every, paths)), key, filter, phrase(")")).parse(input)?;
    Ok((rest, key.into_iter().fold(make(of, filter), |total, key| Operand::Sharing(total.into(), key))))
}

fn every(input: &str) -> Parsed<'_, Fields> {
    let what = alt((value(EVERY_RECORD, phrase(EVERY_RECORD)), value(EVERY_HANDLING, phrase(EVERY_HANDLING))));
    (what, opt(preceded(phrase("in"), word)))
        .map(|(every, group)| Fields(vec![group.map_or(every.into(), |group| format!("{every} in {group}"))]))
        .parse(input)
}
