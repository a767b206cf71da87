//! A picture of a record along a ruler.

use std::fmt::Write;

use kfm_model::definition::{Cell, CellKind, Record};
#[cfg(feature = "diff")]
use kfm_wire::html::Text;

/// Positions in one row of a picture.
const ROW: usize = 100;

/// The rows that `record` takes, each as its first and last position.
fn rows(record: &Record) -> impl Iterator<Item = (usize, usize)> {
    let width = record.cells.last().map_or(0, |cell| cell.last);
    (1..=width).step_by(ROW).map(move |first| (first, width.min(first + ROW - 1)))
}

/// With one character for each position. A bar is the first position of a field.
pub fn text(record: &Record) -> String {
    let label = |cell: &Cell| {
        let name = if cell.kind == CellKind::Filler { "" } else { &cell.name };
        format!("|{name}")
            .chars()
            .chain(std::iter::repeat(if name.is_empty() { '.' } else { '_' }))
            .take(cell.width())
            .collect::<Vec<char>>()
    };
    let (fields, mut picture): (Vec<char>, _) = (record.cells.iter().flat_map(label).collect(), String::new());
    for (first, last) in rows(record) {
        let tens: String = (first + 9..=last).step_by(10).map(|position| format!("{position:>10}")).collect();
        let ticks: String = (first..=last)
            .map(|position| match position % 10 {
                0 => '+',
                5 => ':',
                _ => '-',
            })
            .collect();
        let _ = writeln!(picture, "{tens}\n{ticks}\n{}", String::from_iter(&fields[first - 1..last]));
    }
    picture
}

/// As SVG, with a class for each field that `is_marked`.
#[cfg(feature = "diff")]
pub fn svg(record: &Record, is_marked: &dyn Fn(&Cell) -> bool) -> String {
    const UNIT: usize = 10;
    let mut picture = String::new();
    for (first, last) in rows(record) {
        let _ = write!(
            picture,
            "<svg viewBox=\"-1 0 {} 50\" role=\"img\" aria-label=\"{}, positions {first} to {last}\">",
            ROW * UNIT + 2,
            Text(&record.name)
        );
        for position in (first..=last).filter(|position| position % 10 == 0 || *position == 1) {
            let _ = write!(
                picture,
                "<text class=\"tick\" x=\"{}\" y=\"11\">{position}</text>",
                (position + 1 - first) * UNIT - 1
            );
        }
        for cell in record.cells.iter().filter(|cell| cell.first <= last && cell.last >= first) {
            let x = (cell.first.max(first) - first) * UNIT;
            let width = (cell.last.min(last) + 1 - cell.first.max(first)) * UNIT;
            let class = if cell.kind == CellKind::Filler {
                "filler"
            } else if is_marked(cell) {
                "marked"
            } else {
                "field"
            };
            let span = format!("{}-{}", cell.first, cell.last);
            let [name, span_shown] =
                [&cell.name, &span].map(|text| text.chars().take(width.saturating_sub(3) / 6).collect::<String>());
            let _ = write!(
                picture,
                "<g class=\"{class}\"><title>{} {span}</title><rect x=\"{x}\" y=\"15\" width=\"{width}\" \
                 height=\"32\"/>",
                Text(&cell.name)
            );
            let _ = write!(
                picture,
                "<text x=\"{0}\" y=\"28\">{1}</text><text x=\"{0}\" y=\"42\">{2}</text></g>",
                x + 2,
                Text(&name),
                if span_shown == span { &span } else { "" }
            );
        }
        picture += "</svg>";
    }
    picture
}
