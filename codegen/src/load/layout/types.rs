//! The simple type of each kind of field. It takes only what the field can hold and give back unchanged.

use kfm_model::definition::{
    Blank, Builtin, Cell, CellKind, Comparison, SimpleType, Spelling, TypeId, Variety, bound, enumeration, simple,
};
use kfm_wire::records::spelling::{has_date, has_time};

/// `add` registers a member type of a union, and returns its id.
pub fn of(cell: &Cell, add: &mut dyn FnMut(SimpleType) -> TypeId) -> SimpleType {
    let width = cell.width();
    let text = SimpleType { max_length: Some(width as u64), ..simple(Builtin::String) };
    let listing = |codes: &[&str]| SimpleType { enumeration: enumeration(codes), ..simple(Builtin::String) };
    let zeros_are_a_value = cell.blank != Blank::Zeros;
    match &cell.kind {
        CellKind::Digits | CellKind::Amount(0) => {
            let builtin = if width <= 9 { Builtin::UnsignedInt } else { Builtin::NonNegativeInteger };
            SimpleType { bounds: vec![bound(Comparison::AtMost, &"9".repeat(width))], ..simple(builtin) }
        }
        CellKind::Amount(decimals) => amount(width, *decimals, false),
        CellKind::Spelt(Spelling::Signed { decimals, .. }) => amount(width - 1, *decimals, true),
        CellKind::Spelt(Spelling::Overpunched { decimals, .. }) => amount(width, *decimals, true),
        CellKind::Date => moment("YYYYMMDD", 0),
        CellKind::Spelt(Spelling::Moment { form, first_year, word: None }) => moment(form, *first_year),
        CellKind::Spelt(Spelling::Moment { form, first_year, word: Some(word) }) => {
            simple(Variety::Union(vec![add(moment(form, *first_year)), add(listing(&[word]))]))
        }
        CellKind::Text | CellKind::Spelt(Spelling::RightAligned) => text,
        CellKind::Spelt(Spelling::ZeroPadded) => {
            SimpleType { patterns: vec![if zeros_are_a_value { "0|[^0].*" } else { "[^0].*" }.into()], ..text }
        }
        CellKind::Spelt(Spelling::DigitText) => {
            let pattern = if zeros_are_a_value { "[0-9]+" } else { "0*[1-9][0-9]*" };
            SimpleType { min_length: text.max_length, patterns: vec![pattern.into()], ..text }
        }
        CellKind::Codes(codes) => listing(&Vec::from_iter(codes.iter().map(String::as_str))),
        CellKind::Padding => simple(Builtin::Boolean),
        CellKind::Tag(_) | CellKind::Constant(_) | CellKind::Filler => simple(Builtin::String),
    }
}

fn amount(digits: usize, decimals: u32, is_signed: bool) -> SimpleType {
    let too_large = format!("1{}", "0".repeat(digits - decimals as usize));
    let least =
        if is_signed { bound(Comparison::Greater, &format!("-{too_large}")) } else { bound(Comparison::AtLeast, "0") };
    let bounds = vec![least, bound(Comparison::Less, &too_large)];
    match decimals {
        0 => SimpleType { bounds, ..simple(Builtin::Integer) },
        _ => SimpleType { bounds, fraction_digits: Some(decimals), ..simple(Builtin::Decimal) },
    }
}

/// A record has no room for an offset, nor for the parts that `form` lacks.
fn moment(form: &str, first_year: i16) -> SimpleType {
    let date = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
    let seconds = if form.contains('s') { "[0-9]{2}" } else { "00" };
    let fraction = match form.matches('f').count() {
        0 => String::new(),
        digits => format!(r"(\.[0-9]{{1,{digits}}})?"),
    };
    let time = format!("([01][0-9]|2[0-3]):[0-9]{{2}}:{seconds}{fraction}");
    let (builtin, pattern, midnight) = match (has_date(form), has_time(form)) {
        (true, false) => (Builtin::Date, date.into(), ""),
        (true, true) => (Builtin::DateTime, format!("{date}T{time}"), "T00:00:00"),
        (false, _) => (Builtin::Time, time, ""),
    };
    let century = [(Comparison::AtLeast, first_year), (Comparison::Less, first_year + 100)]
        .map(|(comparison, year)| bound(comparison, &format!("{year}-01-01{midnight}")));
    let bounds = if has_date(form) && !form.contains("YYYY") { century.into() } else { Vec::new() };
    SimpleType { patterns: vec![pattern], bounds, ..simple(builtin) }
}
