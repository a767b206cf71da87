//! What a sheet says about its cells outside their rows: what is hidden, merged, covered or formatted by a rule.

use std::ops::RangeInclusive;
use std::rc::Rc;

use kfm_runtime::Error;

use super::area::Area;
use super::conditional::{self, Rule};
use super::element::Element;
use super::package::Package;
use super::styles::Styles;

/// A column of fewer characters than this, or a row of fewer points, shows nothing that can be read.
const NARROWEST: f64 = 1.0;
const LOWEST: f64 = 4.0;
/// The usual size of a cell, in the units of a drawing.
const CELL_HEIGHT: u64 = 190_500;
const CELL_WIDTH: u64 = 609_600;

#[derive(Default)]
pub struct Layout {
    pub hides_zeros: bool,
    /// Each range of columns that has a width of its own, and whether it is hidden.
    columns: Vec<(RangeInclusive<usize>, bool)>,
    hides_other_columns: bool,
    hides_other_rows: bool,
    pub merged: Vec<Area>,
    pub rules: Vec<(Area, Rc<[Rule]>)>,
    /// The cells whose middle lies under a picture, a chart or a shape.
    pub covered: Vec<Area>,
}

fn is_below(element: &Element, size: &str, least: f64) -> Option<bool> {
    element.number::<f64>(size).map(|size| size < least)
}

/// The cells under the `anchor` of something drawn, by the usual size of a cell.
fn area_under(anchor: &Element) -> Option<Area> {
    let offset = |corner: &str, cells: &str, rest: &str, size: u64| {
        let number = |name: &str| anchor.child(corner)?.child(name)?.text.trim().parse::<u32>().ok().map(u64::from);
        Some(number(cells)? * size + number(rest).unwrap_or(0).min(size))
    };
    let span = |cells: &str, rest: &str, axis: &str, size: u64| {
        let fixed = |name: &str, attribute: &str| anchor.child(name)?.number::<u32>(attribute).map(u64::from);
        let start = offset("from", cells, rest, size).or_else(|| fixed("pos", axis))?;
        let end = offset("to", cells, rest, size).or_else(|| Some(start + fixed("ext", &format!("c{axis}"))?))?;
        Some(((start + size / 2) / size, (end + size / 2) / size))
    };
    let (top, bottom) = span("row", "rowOff", "y", CELL_HEIGHT)?;
    let (left, right) = span("col", "colOff", "x", CELL_WIDTH)?;
    Some(Area {
        rows: u32::try_from(top + 1).ok()?..=bottom as u32,
        columns: left as usize..=right.checked_sub(1)? as usize,
    })
}

impl Layout {
    pub fn read(package: &mut Package, path: &str, styles: &Styles) -> Result<Self, Error> {
        let mut layout = Self::default();
        let wanted = ["sheetView", "sheetFormatPr", "col", "mergeCell", "conditionalFormatting", "anchor"];
        package.each(path, &|name| wanted.contains(&name), &mut |element| {
            layout.note(&element, styles);
            Ok(true)
        })?;
        for drawing in package.relationships(path)?.iter().filter(|part| part.kind == "drawing") {
            package.each(&drawing.path, &|name| name.ends_with("Anchor"), &mut |anchor| {
                layout.covered.extend(area_under(&anchor));
                Ok(true)
            })?;
        }
        Ok(layout)
    }

    fn note(&mut self, element: &Element, styles: &Styles) {
        match element.name.as_str() {
            "sheetView" => self.hides_zeros |= element.flag("showZeros") == Some(false),
            "sheetFormatPr" => {
                self.hides_other_columns = is_below(element, "defaultColWidth", NARROWEST) == Some(true);
                self.hides_other_rows =
                    element.is_set("customHeight") && is_below(element, "defaultRowHeight", LOWEST) == Some(true);
            }
            "col" => {
                let [first, last] = ["min", "max"].map(|end| element.number(end).unwrap_or(0_usize).saturating_sub(1));
                let is_hidden = element.is_set("hidden") || is_below(element, "width", NARROWEST) == Some(true);
                self.columns.push((first..=last, is_hidden));
            }
            "mergeCell" => self.merged.extend(element.get("ref").map(Area::parse)),
            "conditionalFormatting" => self.rules.extend(conditional::rules(element, styles)),
            _ => self.covered.extend(area_under(element)),
        }
    }

    pub fn hides_column(&self, column: usize) -> bool {
        let own = self.columns.iter().find(|(columns, _)| columns.contains(&column));
        own.map_or(self.hides_other_columns, |(_, is_hidden)| *is_hidden)
    }

    pub fn hides_row(&self, row: &Element) -> bool {
        row.is_set("hidden") || is_below(row, "ht", LOWEST).unwrap_or(self.hides_other_rows)
    }
}
