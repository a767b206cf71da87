//! Whether the records of a layout, and their fields, make sense.

use std::collections::BTreeSet;

use kfm_model::definition::{Blank, Cell, CellKind, Layout, Place, Record, SpecError, Spelling};
use kfm_wire::lexical::number::MOST_DIGITS;
use kfm_wire::records::spelling::{PARTS, has_date};

type LayoutError = (String, String);

/// `widths` are those that the manifest gives to some records.
pub fn records(layout: &Layout, widths: &[(String, usize)]) -> Vec<SpecError> {
    let tags = |record: &Record| -> Vec<(usize, CellKind)> {
        record
            .cells
            .iter()
            .filter(|cell| matches!(cell.kind, CellKind::Tag(_)))
            .map(|cell| (cell.first, cell.kind.clone()))
            .collect()
    };
    let mut errors = Vec::new();
    for (index, record) in layout.records.iter().enumerate() {
        let mut note = |message: String, mend: &str| errors.push(SpecError::new(&record.notes.origin, message, mend));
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
        let width = widths.iter().find(|(name, _)| *name == record.name).map_or(layout.width, |(_, width)| *width);
        if record.width() != width {
            note(
                format!("{} does not end at position {width}", record.name),
                "Lengthen or shorten its filler, or give its own width under [framing.widths].",
            );
        }
        for (index, cell) in record.cells.iter().enumerate() {
            let may_be_cut = cell.last == width && layout.framing.tolerates_trimming;
            let complaint =
                of_place(cell, &record.cells[..index]).or_else(|| of_kind(cell, may_be_cut)).or_else(|| of_blank(cell));
            errors.extend(complaint.map(|(message, mend)| SpecError::new(&cell.notes.origin, message, mend)));
        }
    }
    errors
}

/// Digits in a wider field are followed by blanks, which is seldom what a document means.
pub fn short_tags(layout: &Layout) -> impl Iterator<Item = SpecError> {
    layout.records.iter().flat_map(|record| &record.cells).filter_map(|cell| {
        let (CellKind::Tag(tag), width) = (&cell.kind, cell.width()) else { return None };
        let is_short = (1..width).contains(&tag.len()) && tag.bytes().all(|byte| byte.is_ascii_digit());
        let message = format!("the tag \"{tag}\" is shorter than {}, so it matches only \"{tag:width$}\"", cell.name);
        is_short.then(|| {
            SpecError::new(
                &cell.notes.origin,
                message,
                format!("Write \"{tag:0>width$}\" if that is meant, or narrow the field."),
            )
        })
    })
}

fn of_place(cell: &Cell, earlier: &[Cell]) -> Option<LayoutError> {
    let name = &cell.name;
    let due = earlier.last().map_or(1, |previous| previous.last + 1);
    Some(match cell.first {
        first if cell.last < first => (format!("{name} ends before it starts"), "Write first-last.".into()),
        first if first < due => (
            format!("{name} overlaps {}, which ends at {}", earlier.last()?.name, due - 1),
            format!("Start it at {due}, or shorten that field."),
        ),
        first if first > due => (
            format!("positions {due}-{} before {name} belong to no field", first - 1),
            "Add a filler, or correct the positions.".into(),
        ),
        _ if cell.kind != CellKind::Filler && earlier.iter().any(|other| other.name == *name) => {
            (format!("the record has two fields named {name}"), "Rename one.".into())
        }
        _ => return None,
    })
}

fn of_kind(cell: &Cell, may_be_cut: bool) -> Option<LayoutError> {
    let name = &cell.name;
    let width = cell.width();
    let misfit = |text: &String| {
        (text.chars().count() > width || text.ends_with(' '))
            .then(|| (format!("\"{text}\" does not fit {name}"), "Widen the field, and leave out the padding.".into()))
    };
    let number = |digits: usize, decimals: u32| match digits {
        MOST_DIGITS.. => {
            Some((format!("{name} has more than {} digits", MOST_DIGITS - 1), "Make it `digits as text`.".into()))
        }
        _ => (decimals as usize >= digits)
            .then(|| (format!("{name} has no room before its decimals"), "Widen the field.".into())),
    };
    match &cell.kind {
        CellKind::Tag(text) | CellKind::Constant(text) => misfit(text),
        CellKind::Codes(codes) if codes.iter().any(String::is_empty) => {
            Some((format!("{name} lists an empty code"), "Write `or blank` after the list.".into()))
        }
        CellKind::Codes(codes) => codes.iter().find_map(misfit),
        CellKind::Date => of_form(cell, "YYYYMMDD"),
        CellKind::Spelt(Spelling::Moment { word: Some(word), .. }) if !word.contains(char::is_alphabetic) => Some((
            format!("\"{word}\" is no word"),
            "For a date that is left out, write `or blank` or `or zeros`.".into(),
        )),
        CellKind::Spelt(Spelling::Moment { form, word, .. }) => {
            of_form(cell, form).or_else(|| word.as_ref().and_then(misfit))
        }
        CellKind::Digits => number(width, 0),
        CellKind::Amount(decimals) => number(width, *decimals),
        CellKind::Spelt(Spelling::Signed { decimals, .. }) => number(width - 1, *decimals),
        CellKind::Spelt(Spelling::Overpunched { decimals, plus, minus }) => {
            let signs: BTreeSet<char> = plus.chars().chain(minus.chars()).collect();
            let is_sound = signs.len() == 20 && [plus, minus].iter().all(|own| own.chars().count() == 10);
            let complaint = (
                format!("the signs of {name} are not ten and ten different characters"),
                "Give what stands for a last 0 to 9, first with plus and then with minus.".into(),
            );
            number(width, *decimals).or((!is_sound).then_some(complaint))
        }
        CellKind::Padding if !may_be_cut => Some((
            format!("{name} is padding, but the record cannot stop before it"),
            "Put it last, and write tolerate = [\"trimmed-padding\"] under [framing].".into(),
        )),
        CellKind::Text | CellKind::Filler | CellKind::Padding | CellKind::Spelt(_) => None,
    }
}

fn of_form(cell: &Cell, form: &str) -> Option<LayoutError> {
    let counts: Vec<usize> = PARTS.chars().map(|part| form.matches(part).count()).collect();
    let (date, time) = counts.split_at(3);
    let is_sound = matches!(date, [0, 0, 0] | [2, 2, 2]) || (date == [4, 2, 2] && form.contains("YYYY"));
    let is_sound = is_sound
        && matches!(time, [0, 0, 0, 0] | [2, 2, 0, 0] | [2, 2, 2, 0..=9])
        && counts.iter().any(|count| *count > 0);
    let message = match form.chars().count() {
        _ if !is_sound => format!("{form} is no form of a date or a time"),
        length if length != cell.width() => {
            format!("{} is {} wide, but {form} takes {length}", cell.name, cell.width())
        }
        _ => return None,
    };
    Some((message, "State its form, as in date(YYMMDD), time(hhmm) or timestamp(YYYYMMDDhhmmssfff).".into()))
}

fn of_blank(cell: &Cell) -> Option<LayoutError> {
    let is_allowed = match (&cell.kind, cell.blank) {
        (_, Blank::Never) | (CellKind::Filler | CellKind::Date, Blank::Zeros) => true,
        (CellKind::Tag(_) | CellKind::Constant(_) | CellKind::Filler | CellKind::Padding, _) => false,
        (CellKind::Spelt(Spelling::Moment { form, .. }), Blank::Zeros) => has_date(form),
        (kind, Blank::Zeros) => matches!(kind, CellKind::Spelt(Spelling::DigitText | Spelling::ZeroPadded)),
        (_, Blank::Absent | Blank::Unchanged) => true,
    };
    let mend = "A constant is never blank, and only a date, digits as text and zero-padded text may be zeros: a zero \
                amount is a value.";
    (!is_allowed).then(|| (format!("{} cannot be left out in that way", cell.name), mend.into()))
}
