//! A layout file: the records of a fixed-width format, position by position, and the groups that they come in.

mod check;
mod groups;
mod kinds;
mod structure;
mod types;

use std::path::Path;

use kfm_model::definition::{Cell, Layout, Member, Notes, Place, Record, RecordGroup, SpecError, record};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, rest, value};
use nom::multi::separated_list1;
use nom::sequence::preceded;

use super::files::origin;
use super::syntax::{Parsed, known, lines, phrase, whole, word};
pub use structure::define;

const MOST_WIDTH: usize = 10_000;
const FORM: &str = "Write `width 100`, `record Name [first|last]`, `7-36 NAME kind`, `group Name`, `body` or, in \
                    those two, `Name [or Other] [0..n] [as Key]`, then any `| description`.";

/// A layout as it is written, and the tags in it that are numbers and not texts, by record and field.
#[derive(Default)]
pub struct ParsedLayout {
    layout: Layout,
    numeric_tags: Vec<(usize, String)>,
}

#[derive(Clone)]
enum Line {
    Width(usize),
    /// A width, or the end of a field, past the limit.
    TooWide(usize),
    Record(Record),
    Group(String),
    Body,
    Cell(Cell, bool),
    Member(Member),
}

/// What the lines that follow belong to.
#[derive(Clone, Copy)]
enum Block {
    None,
    Record(usize),
    Group(usize),
    Body,
}

pub fn parse(text: &str, path: &Path) -> Result<ParsedLayout, Vec<SpecError>> {
    let mut read = ParsedLayout::default();
    let mut block = Block::None;
    let mut errors = Vec::new();
    for (number, text) in lines(text) {
        let at = origin(path, number);
        let outcome = match whole(text, (line, opt(preceded(phrase("|"), rest)))) {
            Ok((line, doc)) => {
                read.add(line, Notes { origin: at.clone(), doc: doc.unwrap_or_default().trim().into() }, &mut block)
            }
            Err(why) if text.starts_with(|c: char| c.is_ascii_digit()) => Err((why, kinds::FORM)),
            Err(why) => Err((why, FORM)),
        };
        errors.extend(outcome.err().map(|(message, mend)| SpecError::new(&at, message, mend)));
    }
    let layout = &read.layout;
    if errors.is_empty() && (layout.width == 0 || layout.records.iter().all(|record| record.place != Place::Body)) {
        errors.push(SpecError::new(
            &origin(path, 1),
            "the layout has no width, or no record between the first and the last",
            FORM,
        ));
    }
    if errors.is_empty() { Ok(read) } else { Err(errors) }
}

impl ParsedLayout {
    fn add(&mut self, line: Line, notes: Notes, block: &mut Block) -> Result<(), (String, &'static str)> {
        let layout = &mut self.layout;
        match (line, *block) {
            (Line::TooWide(last), _) => {
                let message = format!("a record may have at most {MOST_WIDTH} characters, and this has {last}");
                return Err((message, "Make the record shorter."));
            }
            (Line::Width(width), _) => layout.width = width,
            (Line::Record(record), _) => {
                *block = Block::Record(layout.records.len());
                layout.records.push(Record { notes, ..record });
            }
            (Line::Group(name), _) => {
                *block = Block::Group(layout.groups.len());
                layout.groups.push(RecordGroup { name, members: Vec::new(), notes });
            }
            (Line::Body, _) if !layout.body.is_empty() => {
                return Err(("the layout has a body already".into(), "Put all its members under one `body`."));
            }
            (Line::Body, _) => *block = Block::Body,
            (Line::Cell(cell, is_numeric_tag), Block::Record(index)) => {
                self.numeric_tags.extend(is_numeric_tag.then(|| (index, cell.name.clone())));
                layout.records[index].cells.push(Cell { notes, ..cell });
            }
            (Line::Cell(..), _) => return Err(("this field is in no record".into(), "Put `record Name` above it.")),
            (Line::Member(member), Block::Group(index)) => {
                layout.groups[index].members.push(Member { notes, ..member })
            }
            (Line::Member(member), Block::Body) => layout.body.push(Member { notes, ..member }),
            (Line::Member(_), _) => return Err(("this is no field, and is in no group".into(), FORM)),
        }
        Ok(())
    }
}

fn position(text: &str) -> Option<usize> {
    text.parse().ok().filter(|position| *position > 0)
}

fn line(input: &str) -> Parsed<'_, Line> {
    let place = alt((value(Place::First, phrase("first")), value(Place::Last, phrase("last"))));
    let span = known(|text| {
        text.split_once('-').or(Some((text, text))).and_then(|(first, last)| position(first).zip(position(last)))
    });
    if let Ok((rest, (first, last))) = span(input) {
        if last > MOST_WIDTH {
            return Ok(("", Line::TooWide(last)));
        }
        return kinds::cell(rest, first, last)
            .map(|(rest, (cell, is_numeric_tag))| (rest, Line::Cell(cell, is_numeric_tag)));
    }
    alt((
        preceded(phrase("width"), cut(known(position)))
            .map(|width| if width > MOST_WIDTH { Line::TooWide(width) } else { Line::Width(width) }),
        preceded(phrase("record"), cut((word, opt(place))))
            .map(|(name, place)| Line::Record(record(name, place.unwrap_or(Place::Body), []))),
        preceded(phrase("group"), cut(word)).map(|name| Line::Group(name.into())),
        value(Line::Body, phrase("body")),
        member.map(Line::Member),
    ))
    .parse(input)
}

fn multiplicity(text: &str) -> Option<(u32, Option<u32>)> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let min = least.parse().ok()?;
    let max = if most == "n" { None } else { Some(most.parse().ok()?) };
    max.is_none_or(|max| max >= min && max > 0).then_some((min, max))
}

fn member(input: &str) -> Parsed<'_, Member> {
    let names = separated_list1(phrase("or"), word.map(String::from));
    let (rest, (names, occurs, key)) =
        (names, opt(known(multiplicity)), opt(preceded(phrase("as"), cut(word)))).parse(input)?;
    let (min, max) = occurs.unwrap_or((1, Some(1)));
    Ok((rest, Member { names, min, max, key: key.map(Into::into), notes: Notes::default() }))
}
