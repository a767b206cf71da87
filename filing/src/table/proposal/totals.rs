//! Proposing which rows are totals.

use super::toml_text::{in_doubt, key, list};
use crate::table::row::Row;
use crate::table::spelling;
use crate::table::totals::says_total;

/// The rows that have the word for a total in one column.
struct Kind {
    cell: usize,
    labels: Vec<String>,
    per: Vec<usize>,
    sums: Vec<usize>,
}

/// "Summa *" for "Summa 2026-1001".
fn pattern(label: &str) -> String {
    label.split_once(|c: char| c.is_ascii_digit()).map_or(label.into(), |(words, _)| format!("{words}*"))
}

/// Takes the totals out of `rows`, and gives a `[[totals]]` for each kind of them.
pub fn take(rows: &mut Vec<Row>, names: &[String]) -> String {
    let mut kinds: Vec<Kind> = Vec::new();
    let mut above = Row::default();
    rows.retain(|row| {
        let named = || row.filled().filter(|index| names.get(*index).is_some_and(|name| !name.is_empty()));
        let Some(cell) = named().find(|index| says_total(row.cell(*index).text)) else {
            above = row.clone();
            return true;
        };
        let label = pattern(row.cell(cell).text.trim());
        let is_amount = |index: &usize| spelling::amount(row.cell(*index), false).is_ok();
        // A case's number may look like an amount, but stands before the word and repeats that of the row above.
        let is_key =
            |index: &usize| row.cell(*index).text == above.cell(*index).text && (*index < cell || !is_amount(index));
        match kinds.iter_mut().find(|kind| kind.cell == cell) {
            Some(kind) if kind.labels.contains(&label) => {}
            Some(kind) => kind.labels.push(label),
            None => {
                let per = named().filter(is_key).take(1).collect();
                let sums = named().filter(|index| is_amount(index) && !is_key(index)).collect();
                kinds.push(Kind { cell, labels: vec![label], per, sums });
            }
        }
        false
    });
    let named = |cells: &[usize]| list(cells.iter().map(|index| names[*index].as_str()));
    let block = |Kind { cell, labels, per, sums }: &Kind| {
        let mut lines = vec![format!("[[totals.{}]]", key(&names[*cell]))];
        lines.push(format!("is = {}", list(labels.iter().map(String::as_str))));
        lines.extend((!per.is_empty()).then(|| format!("per = {}", named(per))));
        lines.push(format!("sums = {}", named(sums)));
        in_doubt(&lines)
    };
    kinds.iter().filter(|kind| !kind.sums.is_empty()).map(block).collect()
}
