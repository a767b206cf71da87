//! The grammar of what a rule states.

use kfm_interpreter::model::{
    Comparison, Condition, EVERY_HANDLING, EVERY_RECORD, Fault, Fields, Operand, Statement, Test,
};
use kfm_wire::lexical::number;
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use crate::load::syntax::{Parsed, Stuck, known, literal, phrase, word};

pub fn with_condition(input: &str) -> Parsed<'_, (Statement, Option<Condition>)> {
    let requires = (fields, phrase("requires"), cut(fields))
        .map(|(given, (), needed)| (Statement::Holds(Condition::Present(needed)), Some(Condition::Present(given))));
    let (rest, (statement, implied)) = alt((requires, statement.map(|statement| (statement, None)))).parse(input)?;
    let (rest, stated) = opt(preceded(phrase("when"), cut(condition))).parse(rest)?;
    let when = match (implied, stated) {
        (Some(implied), Some(stated)) => Some(Condition::All(vec![implied, stated])),
        (implied, stated) => implied.or(stated),
    };
    Ok((rest, (statement, when)))
}

fn statement(input: &str) -> Parsed<'_, Statement> {
    let per = || opt(preceded(phrase("per"), cut(separated_list1(phrase(","), fields)))).map(Option::unwrap_or_default);
    let case = || opt(phrase("ignoring case")).map(|ignore| ignore.is_some());
    let within = opt(preceded(phrase("within"), cut(word.map(String::from))));
    alt((
        preceded(phrase("check"), cut(known(Fault::from_word))).map(Statement::Check),
        terminated(fields, phrase("fits its type")).map(Statement::FitsType),
        terminated(fields, phrase("= sequence")).map(Statement::Sequence),
        (fields, phrase("= fresh guid , also in"), fields)
            .map(|(target, (), mentions)| Statement::FreshGuid { target, mentions }),
        (fields, phrase("= each"), fields).map(|(target, (), source)| Statement::Each { target, source }),
        (fields, phrase("is unique"), per(), within, case())
            .map(|(key, (), per, within, ignore_case)| Statement::Unique { key, per, within, ignore_case }),
        (fields, phrase("rises"), per()).map(|(key, (), per)| Statement::Rises { key, per }),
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
        condition.map(Statement::Holds),
    ))
    .parse(input)
}

/// `and` binds tighter than `or`.
fn condition(input: &str) -> Parsed<'_, Condition> {
    let merged = |many: fn(Vec<Condition>) -> Condition| {
        move |mut parts: Vec<Condition>| if parts.len() == 1 { parts.remove(0) } else { many(parts) }
    };
    separated_list1(phrase("or"), separated_list1(phrase("and"), test).map(merged(Condition::All)))
        .map(merged(Condition::Any))
        .parse(input)
}

fn test(input: &str) -> Parsed<'_, Condition> {
    let operand = |input| operand(input, true);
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
    ))
    .parse(input)
}

fn comparison(input: &str) -> Parsed<'_, Comparison> {
    let found =
        Comparison::ALL.iter().find_map(|comparison| Some((phrase(comparison.word())(input).ok()?.0, *comparison)));
    found.ok_or(nom::Err::Error(Stuck(input.len())))
}

fn paths(input: &str) -> Parsed<'_, Fields> {
    separated_list1(phrase(","), word.map(String::from)).map(Fields).parse(input)
}

fn fields(input: &str) -> Parsed<'_, Fields> {
    alt((delimited(phrase("("), paths, phrase(")")), word.map(|path| Fields(vec![path.into()])))).parse(input)
}

/// A join or a product holds no other, which keeps the recursion bounded.
fn operand(input: &str, may_nest: bool) -> Parsed<'_, Operand> {
    let call = |start: &'static str| delimited(phrase(start), cut(paths), cut(phrase(")")));
    if let (Ok((rest, ())), true) = (phrase("join (")(input), may_nest) {
        return cut(terminated(separated_list1(phrase(","), |input| operand(input, false)), phrase(")")))
            .map(Operand::Join)
            .parse(rest);
    }
    if let (Ok((rest, ())), true) = (phrase("product (")(input), may_nest) {
        let factor = |input| operand(input, false);
        return cut((factor, phrase(","), factor, phrase(")")))
            .map(|(a, (), b, ())| Operand::Product(vec![a, b]))
            .parse(rest);
    }
    alt((
        literal.map(Operand::Text),
        known(|text| number::parse(text).is_ok().then(|| Operand::Number(text.into()))),
        value(Operand::Today, phrase("today")),
        preceded(
            phrase("count ( every"),
            terminated(
                (
                    alt((value(EVERY_RECORD, phrase("record")), value(EVERY_HANDLING, phrase("handling")))),
                    opt(preceded(phrase("in"), word)),
                ),
                phrase(")"),
            ),
        )
        .map(|(every, group)| {
            Operand::Count(Fields(vec![group.map_or(every.into(), |group| format!("{every} in {group}"))]))
        }),
        call("count (").map(Operand::Count),
        call("sum (").map(Operand::Sum),
        call("length (").map(Operand::Length),
        call("year (").map(Operand::Year),
        (phrase("date ("), fields, phrase(","), literal, phrase(")"))
            .map(|((), fields, (), spelling, ())| Operand::Spelt(fields, spelling)),
        call("date (").map(Operand::DateOf),
        fields.map(Operand::Field),
    ))
    .parse(input)
}
