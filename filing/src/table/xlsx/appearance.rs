//! What a workbook says about how its cells are shown, which calamine passes over.

use std::collections::HashMap;
use std::fs::File;
use std::ops::RangeInclusive;

use kfm_runtime::Error;

use super::package::{Tag, each_tag, unreadable};

/// The formats that a workbook names only by number, as far as they change what a number looks like.
const BUILT_IN: [(u32, &str); 14] = [
    (1, "0"),
    (2, "0.00"),
    (3, "#,##0"),
    (4, "#,##0.00"),
    (5, "#,##0"),
    (6, "#,##0"),
    (7, "#,##0.00"),
    (8, "#,##0.00"),
    (9, "0%"),
    (10, "0.00%"),
    (37, "#,##0"),
    (38, "#,##0"),
    (39, "#,##0.00"),
    (40, "#,##0.00"),
];

#[derive(Default)]
pub struct BookView {
    /// The program that saved it left the formulas for a spreadsheet to work out.
    pub awaits_calculation: bool,
    /// Its formulas are worked out only on demand, and not before it is saved.
    pub may_be_stale: bool,
    /// The number format of each style.
    pub formats: Vec<String>,
    /// The part that holds each sheet.
    parts: HashMap<String, String>,
}

/// Rows count from 1, and columns from 0.
#[derive(Default)]
pub struct SheetView {
    pub hides_zeros: bool,
    pub hidden_rows: Vec<u32>,
    pub hidden_columns: Vec<RangeInclusive<usize>>,
    /// The rows and the first column of each range that is merged over several rows, from the top down.
    pub merged: Vec<(RangeInclusive<u32>, usize)>,
    /// The row, column and style of each cell that has a number format.
    styles: Vec<(u32, u32, u32)>,
}

/// The row and column of a cell such as `B7`.
fn place(reference: &str) -> Option<(u32, u32)> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);
    let digit = |letter: u8| letter.to_ascii_uppercase().checked_sub(b'@').map(u32::from);
    let column = letters.bytes().try_fold(0_u32, |sum, letter| sum.checked_mul(26)?.checked_add(digit(letter)?))?;
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

fn is_hidden(tag: &Tag<'_>, size: &str) -> bool {
    tag.is_set("hidden") || tag.get(size).is_some_and(|size| size.parse() == Ok(0.0))
}

impl BookView {
    pub fn read(file: &File) -> Result<Self, Error> {
        let (mut view, mut workbook, mut targets) = (Self::default(), "xl/workbook.xml".to_owned(), HashMap::new());
        each_tag(file, "_rels/.rels", &mut |tag| {
            if tag.get("Type").is_some_and(|kind| kind.ends_with("/officeDocument")) {
                workbook = tag.get("Target").unwrap_or_default().trim_start_matches('/').into();
            }
        })?;
        let (folder, name) = workbook.split_at(workbook.rfind('/').map_or(0, |slash| slash + 1));
        each_tag(file, &format!("{folder}_rels/{name}.rels"), &mut |tag| {
            let path = tag
                .get("Target")
                .map(|target| target.strip_prefix('/').map_or(format!("{folder}{target}"), Into::into));
            targets.extend(tag.get("Id").zip(path));
        })?;
        each_tag(file, &workbook, &mut |tag| match tag.name {
            "sheet" => view.parts.extend(tag.get("name").zip(tag.get("id").and_then(|id| targets.get(&id).cloned()))),
            "calcPr" => {
                view.awaits_calculation = tag.is_set("fullCalcOnLoad");
                view.may_be_stale = tag.get("calcMode").is_some_and(|mode| mode == "manual")
                    && tag.get("calcOnSave").is_some()
                    && !tag.is_set("calcOnSave");
            }
            _ => {}
        })?;
        let mut codes: HashMap<u32, String> = BUILT_IN.map(|(id, code)| (id, code.into())).into();
        each_tag(file, &format!("{folder}styles.xml"), &mut |tag| match (tag.parent, tag.name) {
            ("numFmts", "numFmt") => {
                codes.extend(tag.number("numFmtId").zip(tag.get("formatCode").filter(|code| code.len() < 1_000)))
            }
            ("cellXfs", "xf") => {
                view.formats.push(tag.number("numFmtId").and_then(|id| codes.get(&id).cloned()).unwrap_or_default())
            }
            _ => {}
        })?;
        Ok(view)
    }

    pub fn sheet(&self, file: &File, name: &str) -> Result<SheetView, Error> {
        let (mut view, mut row, mut column) = (SheetView::default(), 0_u32, 0);
        let has_format = |style: &u32| self.formats.get(*style as usize).is_some_and(|format| !format.is_empty());
        let is_found = each_tag(file, self.parts.get(name).map_or("", String::as_str), &mut |tag| match tag.name {
            "row" => {
                (row, column) = (tag.number("r").unwrap_or(row.saturating_add(1)), 0);
                view.hidden_rows.extend(is_hidden(tag, "ht").then_some(row));
            }
            "c" => {
                let (row, own) = tag.get("r").and_then(|reference| place(&reference)).unwrap_or((row, column));
                view.styles
                    .extend(Some(tag.number("s").unwrap_or(0)).filter(has_format).map(|style| (row, own, style)));
                column = own.saturating_add(1);
            }
            "sheetView" => view.hides_zeros |= tag.get("showZeros").is_some() && !tag.is_set("showZeros"),
            "col" if is_hidden(tag, "width") => {
                let [first, last] = ["min", "max"].map(|end| tag.number(end).unwrap_or(0).saturating_sub(1) as usize);
                view.hidden_columns.push(first..=last);
            }
            "mergeCell" => {
                let corners =
                    tag.get("ref").and_then(|range| range.split_once(':').and_then(|(a, b)| place(a).zip(place(b))));
                view.merged.extend(corners.filter(|(a, b)| a.0 < b.0).map(|(a, b)| (a.0..=b.0, a.1 as usize)));
            }
            _ => {}
        })?;
        view.hidden_rows.sort_unstable();
        view.styles.sort_unstable();
        view.merged.sort_by_key(|(rows, _)| *rows.start());
        if is_found { Ok(view) } else { Err(unreadable("the part of a sheet is missing")) }
    }
}

impl SheetView {
    pub fn style(&self, row: u32, column: usize) -> Option<usize> {
        let found = self.styles.binary_search_by_key(&(row, column as u32), |(row, column, _)| (*row, *column));
        found.ok().map(|index| self.styles[index].2 as usize)
    }
}
