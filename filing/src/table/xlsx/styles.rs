//! The styles of a workbook, as far as they bear on what a cell shows.

use std::collections::HashMap;
use std::rc::Rc;

use super::colour::{Colour, Palette};
use super::element::Element;
use super::number_format::{self, NumberFormat};

/// Text of fewer points than this cannot be read.
const SMALLEST_FONT: f64 = 4.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Font {
    pub is_struck: bool,
    pub is_tiny: bool,
    pub colour: Option<Colour>,
}

/// That of a cell, or what a conditional format changes in it.
#[derive(Debug, Clone, Default)]
pub struct Style {
    pub format: Option<Rc<NumberFormat>>,
    pub font: Font,
    pub fill: Option<Colour>,
    /// A border runs from corner to corner.
    pub is_crossed: bool,
}

impl Style {
    pub fn with(&self, change: &Self) -> Self {
        Self {
            format: change.format.clone().or(self.format.clone()),
            font: Font {
                is_struck: self.font.is_struck || change.font.is_struck,
                colour: change.font.colour.or(self.font.colour),
                ..self.font
            },
            fill: change.fill.or(self.fill),
            ..*self
        }
    }
}

pub struct Styles {
    pub palette: Palette,
    of_cells: Vec<Style>,
    /// For a number that no style has.
    unknown: Style,
    changes: Vec<Style>,
}

/// `element` is a `font`, or the `rPr` of a run of text.
pub fn font(element: &Element, palette: &Palette) -> Font {
    let size = element.child("sz").and_then(|size| size.number::<f64>("val"));
    Font {
        is_struck: element.child("strike").is_some_and(|strike| strike.flag("val").unwrap_or(true)),
        is_tiny: size.is_some_and(|size| size < SMALLEST_FONT),
        colour: element.child("color").and_then(|colour| palette.colour(colour)),
    }
}

fn fill(element: &Element, palette: &Palette) -> Option<Colour> {
    let Some(pattern) = element.child("patternFill") else { return palette.colour(element.all("color").first()?) };
    let colour = |name: &str| palette.colour(pattern.child(name)?);
    match pattern.get("patternType")? {
        "none" => None,
        "solid" => colour("fgColor").or(Some(Colour::BLACK)),
        _ => colour("bgColor"),
    }
}

fn is_crossed(border: &Element) -> bool {
    let line = border.child("diagonal").and_then(|line| line.get("style"));
    (border.is_set("diagonalUp") || border.is_set("diagonalDown")) && line.is_some_and(|line| line != "none")
}

/// What a `dxf` changes.
pub fn change(element: &Element, palette: &Palette) -> Style {
    let format = |format: &Element| {
        let code = format.get("formatCode").or_else(|| number_format::built_in(format.number("numFmtId")?));
        Rc::new(code.map_or(NumberFormat::UNKNOWN, NumberFormat::new))
    };
    Style {
        format: element.child("numFmt").map(format),
        font: element.child("font").map(|element| font(element, palette)).unwrap_or_default(),
        fill: element.all("bgColor").first().and_then(|colour| palette.colour(colour)),
        is_crossed: false,
    }
}

impl Styles {
    pub fn new(styles: &Element, theme: &Element) -> Self {
        let palette = Palette::new(styles, theme);
        let own = styles.list("numFmts").iter().filter_map(|own| own.number("numFmtId").zip(own.get("formatCode")));
        let usual = (0..50).filter_map(|id| Some((id, number_format::built_in(id)?)));
        let formats: HashMap<u32, Rc<NumberFormat>> =
            usual.chain(own).map(|(id, code)| (id, Rc::new(NumberFormat::new(code)))).collect();
        let unknown = Style { format: Some(Rc::new(NumberFormat::UNKNOWN)), ..Style::default() };
        let style = |style: &Element| {
            let part = |list: &str, id: &str| styles.list(list).get(style.number::<usize>(id).unwrap_or(0));
            Style {
                format: formats.get(&style.number("numFmtId").unwrap_or(0)).cloned().or(unknown.format.clone()),
                font: part("fonts", "fontId").map(|element| font(element, &palette)).unwrap_or_default(),
                fill: part("fills", "fillId").and_then(|element| fill(element, &palette)),
                is_crossed: part("borders", "borderId").is_some_and(is_crossed),
            }
        };
        let mut of_cells: Vec<Style> = styles.list("cellXfs").iter().map(style).collect();
        if of_cells.is_empty() {
            of_cells.push(Style::default());
        }
        let changes = styles.list("dxfs").iter().map(|element| change(element, &palette)).collect();
        Self { palette, of_cells, unknown, changes }
    }

    pub fn of_cell(&self, index: usize) -> &Style {
        self.of_cells.get(index).unwrap_or(&self.unknown)
    }

    pub fn change(&self, index: usize) -> &Style {
        self.changes.get(index).unwrap_or(&self.unknown)
    }
}
