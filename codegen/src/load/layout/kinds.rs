//! The grammar of a field of a record.

use kfm_model::definition::{self, Blank, Cell, CellKind, Spelling};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use crate::load::syntax::{Parsed, known, literal, phrase, word};

pub const FORM: &str = "Write `7-36 NAME kind [or blank|zeros|unchanged]`. The kinds are tag \"20\", = \"TEXT\", \
                        text, text right, text zero-padded, digits, digits as text, amount(2), amount(2) sign \
                        first|last, amount(2) overpunched, one of (\"A\", \"B\"), date, date(YYMMDD), date or \
                        \"WORD\", time, timestamp, filler, filler zeros and padding.";
/// Where a year of two digits falls, unless the field says.
pub const FIRST_YEAR: i16 = 1970;
/// The last digits of COBOL's signed numbers, from 0 to 9.
const PLUS: &str = "{ABCDEFGHI";
const MINUS: &str = "}JKLMNOPQR";

/// The rest of a field's line, and whether it is a tag that is a number.
pub fn cell(input: &str, first: usize, last: usize) -> Parsed<'_, (Cell, bool)> {
    let width = (last + 1).saturating_sub(first);
    let blank = alt((
        value(Blank::Absent, phrase("blank")),
        value(Blank::Zeros, phrase("zeros")),
        value(Blank::Unchanged, phrase("unchanged")),
    ));
    let (rest, name) = word(input)?;
    let cell = |kind: CellKind, blank: Blank| definition::cell(first, last, name, kind, blank);
    alt((
        phrase("filler zeros").map(|()| (cell(CellKind::Filler, Blank::Zeros), false)),
        (
            alt((
                preceded(phrase("tag"), digits).map(|tag| (CellKind::Tag(tag.into()), true)),
                (|input| kind(input, width)).map(|kind| (kind, false)),
            )),
            opt(preceded(phrase("or"), cut(blank))),
        )
            .map(|((kind, is_numeric_tag), blank)| (cell(kind, blank.unwrap_or(Blank::Never)), is_numeric_tag)),
    ))
    .parse(rest)
}

fn digits(input: &str) -> Parsed<'_, &str> {
    known(|text| text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text))(input)
}

fn kind(input: &str, width: usize) -> Parsed<'_, CellKind> {
    let code = alt((literal, digits.map(|number| format!("{number:0>width$}"))));
    alt((
        preceded(phrase("tag"), literal).map(CellKind::Tag),
        preceded(phrase("="), literal).map(CellKind::Constant),
        value(CellKind::Spelt(Spelling::RightAligned), phrase("text right")),
        value(CellKind::Spelt(Spelling::ZeroPadded), phrase("text zero-padded")),
        value(CellKind::Text, phrase("text")),
        value(CellKind::Spelt(Spelling::DigitText), phrase("digits as text")),
        value(CellKind::Digits, phrase("digits")),
        amount,
        delimited(phrase("one of ("), separated_list1(phrase(","), code), phrase(")")).map(CellKind::Codes),
        |input| moment(input, width),
        value(CellKind::Filler, phrase("filler")),
        value(CellKind::Padding, phrase("padding")),
    ))
    .parse(input)
}

fn amount(input: &str) -> Parsed<'_, CellKind> {
    let (rest, decimals) = delimited(phrase("amount ("), known(|text| text.parse().ok()), phrase(")")).parse(input)?;
    let signs = preceded(phrase("("), cut((terminated(literal, phrase(",")), terminated(literal, phrase(")")))));
    let signed = alt((
        value(Spelling::Signed { decimals, sign_is_last: false }, phrase("sign first")),
        value(Spelling::Signed { decimals, sign_is_last: true }, phrase("sign last")),
        preceded(phrase("overpunched"), opt(signs)).map(|signs| {
            let (plus, minus) = signs.unwrap_or((PLUS.into(), MINUS.into()));
            Spelling::Overpunched { decimals, plus, minus }
        }),
    ));
    opt(signed).map(|spelling| spelling.map_or(CellKind::Amount(decimals), CellKind::Spelt)).parse(rest)
}

fn moment(input: &str, width: usize) -> Parsed<'_, CellKind> {
    // A time takes as many of its parts as there is room for.
    let time = |room: usize| "hhmmss".chars().chain(std::iter::repeat('f')).take(room).collect::<String>();
    let usual = alt((
        value("YYYYMMDD".to_owned(), phrase("date")),
        value(format!("YYYYMMDD{}", time(width.saturating_sub(8).max(6))), phrase("timestamp")),
        value(time(width.max(4)), phrase("time")),
    ));
    let stated = preceded(phrase("("), cut(terminated(alt((literal, word.map(String::from))), phrase(")"))));
    let year =
        preceded(phrase("from"), cut(known(|text| text.parse().ok().filter(|year| (1_000..=9_900).contains(year)))));
    (usual, opt(stated), opt(year), opt(preceded(phrase("or"), literal)))
        .map(|(usual, stated, year, word)| match stated.map_or(usual, |form| normalised(&form)) {
            form if form == "YYYYMMDD" && word.is_none() => CellKind::Date,
            form => CellKind::Spelt(Spelling::Moment { form, first_year: year.unwrap_or(FIRST_YEAR), word }),
        })
        .parse(input)
}

/// Documents write HHMMSS, so an M after the hour is a minute.
fn normalised(form: &str) -> String {
    let (date, time) = form.split_at(form.find(['h', 'H']).unwrap_or(form.len()));
    let lowered = time.chars().map(|c| if "HMSF".contains(c) { c.to_ascii_lowercase() } else { c });
    date.chars().chain(lowered).collect()
}
