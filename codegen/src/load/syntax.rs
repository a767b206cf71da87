//! The words that the spec languages share.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, multispace0, satisfy};
use nom::combinator::{not, value};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

/// A parse error: how many bytes were left at the furthest point that any alternative reached.
#[derive(Debug)]
pub struct SyntaxError(pub usize);

impl ParseError<&str> for SyntaxError {
    fn from_error_kind(input: &str, _: ErrorKind) -> Self {
        Self(input.len())
    }

    fn append(_: &str, _: ErrorKind, other: Self) -> Self {
        other
    }

    fn or(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

pub type Parsed<'a, T> = IResult<&'a str, T, SyntaxError>;

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || "-_./@".contains(c)
}

/// A name, a path or a number.
pub fn word(input: &str) -> Parsed<'_, &str> {
    preceded(multispace0, take_while1(is_name_character)).parse(input)
}

/// These words or marks, with any space before each.
pub fn phrase<'a>(words: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |input| {
        words.split(' ').try_fold((input, ()), |(rest, ()), word| {
            let is_name = word.ends_with(is_name_character);
            value((), preceded(multispace0, terminated(tag(word), not(satisfy(|c| is_name && is_name_character(c))))))
                .parse(rest)
        })
    }
}

/// A word that `read` converts to a value.
pub fn known<'a, T>(read: impl Fn(&'a str) -> Option<T>) -> impl Fn(&'a str) -> Parsed<'a, T> {
    move |input| {
        let (rest, text) = word(input)?;
        read(text).map(|value| (rest, value)).ok_or(nom::Err::Error(SyntaxError(rest.len() + text.len())))
    }
}

/// Text in double quotes, in which `""` is one.
pub fn literal(input: &str) -> Parsed<'_, String> {
    let parts = many0(alt((is_not("\""), value("\"", tag("\"\"")))));
    preceded(multispace0, delimited(char('"'), parts, char('"'))).map(|parts| parts.concat()).parse(input)
}

/// Reads all of `text`, or says where that fails.
pub fn whole<'a, T>(
    text: &'a str,
    mut parser: impl Parser<&'a str, Output = T, Error = SyntaxError>,
) -> Result<T, String> {
    let left = match parser.parse(text) {
        Ok((rest, value)) if rest.trim().is_empty() => return Ok(value),
        Ok((rest, _)) => rest.len(),
        Err(nom::Err::Error(SyntaxError(left)) | nom::Err::Failure(SyntaxError(left))) => left,
        Err(nom::Err::Incomplete(_)) => 0,
    };
    Err(match text.get(text.len() - left..).unwrap_or_default().trim() {
        "" => "the line ends too early".into(),
        rest => format!("the line cannot be read from \"{}\" on", kfm_diagnostics::wording::shortened(rest)),
    })
}

/// The lines that are neither blank nor comments, trimmed, with their numbers.
pub fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

#[derive(Debug, Clone, serde::Deserialize)]
#[serde(untagged, expecting = "a name or a list of names")]
pub enum Names {
    One(String),
    Several(Vec<String>),
}

impl Names {
    pub fn to_vec(&self) -> Vec<String> {
        match self {
            Self::One(name) => vec![name.clone()],
            Self::Several(names) => names.clone(),
        }
    }
}
