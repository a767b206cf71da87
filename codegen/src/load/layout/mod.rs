//! A layout file: the records of a fixed-width format, position by position.

mod structure;

use std::path::Path;

use kfm_interpreter::model::{Blank, Cell, CellKind, Layout, Mistake, Notes, Place, Record, cell, record};
use kfm_wire::lexical::number::MOST_DIGITS;
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, rest, value};
use nom::sequence::{delimited, preceded};

use super::files::origin;
use super::syntax::{Parsed, known, lines, literal, phrase, whole, word};

pub use structure::define;

const MOST_WIDTH: usize = 10_000;
const FORM: &str = "Write `width 100`, `record Name [first|last]` or `7-36 NAME kind [or blank|zeros|unchanged]`, then any `| description`.";

/// A layout, and the tags in it that are numbers and not texts, by record and field.
pub struct Read {
    layout: Layout,
    numeric_tags: Vec<(usize, String)>,
}

enum Line {
    Width(usize),
    Record(Record),
    Cell(Cell, bool),
}

pub fn parse(text: &str, path: &Path) -> Result<Read, Vec<Mistake>> {
    let mut read = Read { layout: Layout { width: 0, records: Vec::new() }, numeric_tags: Vec::new() };
    let mut mistakes = Vec::new();
    for (number, text) in lines(text) {
        let (at, records) = (origin(path, number), &mut read.layout.records);
        let notes = |doc: Option<&str>| Notes { origin: at.clone(), doc: doc.unwrap_or_default().trim().into() };
        match (whole(text, (line, opt(preceded(phrase("|"), rest)))), records.len().checked_sub(1)) {
            (Ok((Line::Width(width), _)), _) => read.layout.width = width,
            (Ok((Line::Record(record), doc)), _) => records.push(Record { notes: notes(doc), ..record }),
            (Ok((Line::Cell(cell, is_numeric_tag), doc)), Some(last)) => {
                read.numeric_tags.extend(is_numeric_tag.then(|| (last, cell.name.clone())));
                records[last].cells.push(Cell { notes: notes(doc), ..cell });
            }
            (Ok(_), None) => {
                mistakes.push(Mistake::new(&at, "this field is in no record", "Put `record Name` above it."))
            }
            (Err(why), _) => mistakes.push(Mistake::new(&at, why, FORM)),
        }
    }
    if mistakes.is_empty() {
        mistakes = check(&read.layout, path);
    }
    if mistakes.is_empty() { Ok(read) } else { Err(mistakes) }
}

fn position(text: &str) -> Option<usize> {
    text.parse().ok().filter(|position| (1..=MOST_WIDTH).contains(position))
}

fn line(input: &str) -> Parsed<'_, Line> {
    let place = alt((value(Place::First, phrase("first")), value(Place::Last, phrase("last"))));
    let span = known(|text| {
        text.split_once('-').or(Some((text, text))).and_then(|(first, last)| position(first).zip(position(last)))
    });
    let blank = alt((
        value(Blank::Absent, phrase("blank")),
        value(Blank::Zeros, phrase("zeros")),
        value(Blank::Unchanged, phrase("unchanged")),
    ));
    alt((
        preceded(phrase("width"), cut(known(position))).map(Line::Width),
        preceded(phrase("record"), cut((word, opt(place))))
            .map(|(name, place)| Line::Record(record(name, place.unwrap_or(Place::Body), []))),
        (span, word, kind, opt(preceded(phrase("or"), cut(blank)))).map(
            |((first, last), name, (kind, is_numeric_tag), blank)| {
                Line::Cell(cell(first, last, name, kind, blank.unwrap_or(Blank::Never)), is_numeric_tag)
            },
        ),
    ))
    .parse(input)
}

fn kind(input: &str) -> Parsed<'_, (CellKind, bool)> {
    let digits = known(|text| text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.to_owned()));
    let plain = alt((
        preceded(phrase("tag"), literal).map(CellKind::Tag),
        preceded(phrase("="), literal).map(CellKind::Constant),
        value(CellKind::Text, phrase("text")),
        value(CellKind::Digits, phrase("digits")),
        delimited(phrase("amount ("), known(|text| text.parse().ok()), phrase(")")).map(CellKind::Amount),
        value(CellKind::Date, phrase("date")),
        value(CellKind::Filler, phrase("filler")),
    ));
    alt((plain.map(|kind| (kind, false)), preceded(phrase("tag"), digits).map(|tag| (CellKind::Tag(tag), true))))
        .parse(input)
}

fn check(layout: &Layout, path: &Path) -> Vec<Mistake> {
    if layout.width == 0 || layout.records.iter().all(|record| record.place != Place::Body) {
        return vec![Mistake::new(
            &origin(path, 1),
            "the layout has no width, or no record between the first and the last",
            FORM,
        )];
    }
    let tags = |record: &Record| -> Vec<(usize, CellKind)> {
        record
            .cells
            .iter()
            .filter(|cell| matches!(cell.kind, CellKind::Tag(_)))
            .map(|cell| (cell.first, cell.kind.clone()))
            .collect()
    };
    let mut mistakes = Vec::new();
    for (index, record) in layout.records.iter().enumerate() {
        let mut note = |message: String, mend: &str| mistakes.push(Mistake::new(&record.notes.origin, message, mend));
        if let Some(twin) =
            layout.records[..index].iter().find(|other| other.name == record.name || tags(other) == tags(record))
        {
            note(
                format!("{} cannot be told from {}", record.name, twin.name),
                "Give each record its own name and its own tag.",
            );
        }
        if (record.place == Place::First && index > 0)
            || (record.place == Place::Last && index + 1 < layout.records.len())
        {
            note(
                format!("{} is not written where it belongs", record.name),
                "Write the first record first and the last one last.",
            );
        }
        if record.cells.last().map(|cell| cell.last) != Some(layout.width) {
            note(
                format!("{} does not end at position {}", record.name, layout.width),
                "Lengthen or shorten its filler.",
            );
        }
        mistakes.extend(
            (0..record.cells.len()).filter_map(|index| check_cell(&record.cells[index], &record.cells[..index])),
        );
    }
    mistakes
}

fn check_cell(cell: &Cell, earlier: &[Cell]) -> Option<Mistake> {
    let (name, due) = (&cell.name, earlier.last().map_or(1, |previous| previous.last + 1));
    let may_be_blank = |allowed: &[Blank]| cell.blank == Blank::Never || allowed.contains(&cell.blank);
    let (message, mend): (String, String) = match &cell.kind {
        _ if cell.last < cell.first => (format!("{name} ends before it starts"), "Write first-last.".into()),
        _ if cell.first < due => (
            format!("{name} overlaps {}, which ends at {}", earlier.last()?.name, due - 1),
            format!("Start it at {due}, or shorten that field."),
        ),
        _ if cell.first > due => (
            format!("positions {due}-{} before {name} belong to no field", cell.first - 1),
            "Add a filler, or correct the positions.".into(),
        ),
        CellKind::Filler if may_be_blank(&[]) => return None,
        _ if earlier.iter().any(|other| other.name == *name) => {
            (format!("the record has two fields named {name}"), "Rename one.".into())
        }
        CellKind::Tag(text) | CellKind::Constant(text)
            if text.chars().count() > cell.width() || text.ends_with(' ') =>
        {
            (format!("\"{text}\" does not fit {name}"), "Widen the field, and leave out the padding.".into())
        }
        CellKind::Date if cell.width() != 8 => {
            (format!("{name} is a date, but not 8 wide"), "Dates are YYYYMMDD.".into())
        }
        CellKind::Digits | CellKind::Amount(_) if cell.width() >= MOST_DIGITS => {
            (format!("{name} has more than {} digits", MOST_DIGITS - 1), "Make it text.".into())
        }
        CellKind::Amount(decimals) if *decimals as usize >= cell.width() => {
            (format!("{name} has no room before its decimals"), "Widen the field.".into())
        }
        CellKind::Digits | CellKind::Amount(_) | CellKind::Text if may_be_blank(&[Blank::Absent, Blank::Unchanged]) => {
            return None;
        }
        CellKind::Date => return None,
        _ if may_be_blank(&[]) => return None,
        _ => (
            format!("{name} cannot be left out in that way"),
            "A constant is never blank, and only a date may be zeros: a zero amount is a value.".into(),
        ),
    };
    Some(Mistake::new(&cell.notes.origin, message, mend))
}
