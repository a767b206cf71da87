//! What the sheets of a workbook share: its settings, styles and texts.

use kfm_runtime::Error;

use super::colour::Palette;
use super::element::Element;
use super::package::Package;
use super::styles::{self, Font, Styles};
use crate::messages;
use crate::small_text::input_error;
use crate::table::foreign;

pub struct Book {
    pub sheets: Vec<Sheet>,
    pub styles: Styles,
    pub texts: Vec<Text>,
    /// It counts days from 1904.
    pub is_1904: bool,
    /// Its formulas were left for a spreadsheet to work out, or are worked out only on demand.
    pub is_uncalculated: bool,
}

pub struct Sheet {
    pub name: String,
    pub path: String,
    pub is_visible: bool,
}

#[derive(Clone, Default)]
pub struct Text {
    pub text: String,
    /// The font of each run of it that is not blank; `None` for that of the cell.
    pub fonts: Vec<Option<Font>>,
}

impl Text {
    /// `element` is an `si` or an `is`.
    pub fn of(element: &Element, palette: &Palette) -> Self {
        let mut whole = Self::default();
        for part in &element.children {
            let (text, font) = match part.name.as_str() {
                "t" => (&part.text, None),
                "r" if let Some(text) = part.child("t") => (&text.text, part.child("rPr")),
                _ => continue,
            };
            whole.text += &unescaped(text);
            if part.name == "r" && !text.trim().is_empty() {
                whole.fonts.push(font.map(|font| styles::font(font, palette)));
            }
        }
        whole
    }
}

/// A workbook writes a character that XML lacks as `_x000D_`.
pub fn unescaped(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once("_x") {
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_')).filter(|digits| !digits.starts_with('+'));
        let character = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        text += before;
        text += &character.map_or("_x".into(), String::from);
        rest = if character.is_some() { &after[5..] } else { after };
    }
    text + rest
}

impl Book {
    pub fn read(package: &mut Package) -> Result<Self, Error> {
        let main = package.relationships("")?.into_iter().find(|part| part.kind == "officeDocument");
        let path = main.map_or("xl/workbook.xml".into(), |part| part.path);
        if !package.has(&path) || path.ends_with(".bin") {
            return Err(foreign::of_zip(&|path| package.has(path)));
        }
        let workbook = package.whole(&path)?;
        if workbook.name != "workbook" {
            return Err(input_error("input", messages::workbook::other_document()));
        }
        let parts = package.relationships(&path)?;
        let part = |kind: &str| parts.iter().find(|part| part.kind == kind).map_or("", |part| &part.path);
        let styles = Styles::new(&package.whole(part("styles"))?, &package.whole(part("theme"))?);
        let mut texts = Vec::new();
        if package.has(part("sharedStrings")) {
            package.each(part("sharedStrings"), &|name| name == "si", &mut |text| {
                texts.push(Text::of(&text, &styles.palette));
                Ok(true)
            })?;
        }
        let sheet = |sheet: &Element| {
            let part = parts.iter().find(|part| Some(part.id.as_str()) == sheet.get("id"));
            Ok(Sheet {
                name: sheet.get("name").unwrap_or_default().into(),
                path: part.ok_or_else(|| input_error("input", messages::workbook::missing_sheet_part()))?.path.clone(),
                is_visible: sheet.get("state").is_none_or(|state| state == "visible"),
            })
        };
        let is_uncalculated = |calculation: &Element| {
            let is_on_demand = calculation.get("calcMode") == Some("manual");
            calculation.is_set("fullCalcOnLoad") || (is_on_demand && calculation.flag("calcOnSave") == Some(false))
        };
        Ok(Self {
            sheets: workbook.list("sheets").iter().map(sheet).collect::<Result<_, Error>>()?,
            styles,
            texts,
            is_1904: workbook.child("workbookPr").is_some_and(|settings| settings.is_set("date1904")),
            is_uncalculated: workbook.child("calcPr").is_some_and(is_uncalculated),
        })
    }
}
