//! The colours of a workbook, as far as it takes to tell whether text stands out from its ground.

use super::element::Element;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Colour([u8; 3]);

/// The colours that go by number, from 8 on. Those below 8 repeat the first eight.
const INDEXED: [u32; 56] = [
    0x000000, 0xffffff, 0xff0000, 0x00ff00, 0x0000ff, 0xffff00, 0xff00ff, 0x00ffff, 0x800000, 0x008000, 0x000080,
    0x808000, 0x800080, 0x008080, 0xc0c0c0, 0x808080, 0x9999ff, 0x993366, 0xffffcc, 0xccffff, 0x660066, 0xff8080,
    0x0066cc, 0xccccff, 0x000080, 0xff00ff, 0xffff00, 0x00ffff, 0x800080, 0x800000, 0x008080, 0x0000ff, 0x00ccff,
    0xccffff, 0xccffcc, 0xffff99, 0x99ccff, 0xff99cc, 0xcc99ff, 0xffcc99, 0x3366ff, 0x33cccc, 0x99cc00, 0xffcc00,
    0xff9900, 0xff6600, 0x666699, 0x969696, 0x003366, 0x339966, 0x003300, 0x333300, 0x993300, 0x993366, 0x333399,
    0x333333,
];

/// The colours of a theme, in the order that styles number them.
const THEME: [&str; 12] =
    ["lt1", "dk1", "lt2", "dk2", "accent1", "accent2", "accent3", "accent4", "accent5", "accent6", "hlink", "folHlink"];

impl Colour {
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([255; 3]);

    fn of(number: u32) -> Self {
        let [_alpha, red, green, blue] = number.to_be_bytes();
        Self([red, green, blue])
    }

    fn parse(hexadecimal: &str) -> Option<Self> {
        u32::from_str_radix(hexadecimal, 16).ok().map(Self::of)
    }

    /// Towards white if `tint` is above zero, and towards black if it is below.
    fn tinted(self, tint: f64) -> Self {
        let goal = if tint > 0.0 { 255.0 } else { 0.0 };
        Self(self.0.map(f64::from).map(|part| (part + (goal - part) * tint.abs()) as u8))
    }

    /// Whether text in one is too faint to be noticed on the other.
    pub fn is_like(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own.abs_diff(other) <= 32)
    }
}

pub struct Palette {
    indexed: Vec<Colour>,
    theme: [Option<Colour>; 12],
}

impl Palette {
    pub fn new(styles: &Element, theme: &Element) -> Self {
        let mut indexed: Vec<Colour> = INDEXED[..8].iter().chain(&INDEXED).map(|number| Colour::of(*number)).collect();
        let own = styles.child("colors").map_or(&[][..], |colours| colours.list("indexedColors"));
        for (usual, own) in indexed.iter_mut().zip(own) {
            *usual = own.get("rgb").and_then(Colour::parse).unwrap_or(*usual);
        }
        // The system's text and window.
        indexed.extend([Colour::BLACK, Colour::WHITE]);
        let scheme = theme.all("clrScheme").first().copied();
        let mut theme = THEME.map(|name| {
            let colour = scheme?.child(name)?.children.first()?;
            Colour::parse(colour.get("lastClr").or(colour.get("val"))?)
        });
        theme[0].get_or_insert(Colour::WHITE);
        Self { indexed, theme }
    }

    pub fn indexed(&self, index: usize) -> Option<Colour> {
        self.indexed.get(index).copied()
    }

    /// The colour that `element` names; `None` for the automatic one.
    pub fn colour(&self, element: &Element) -> Option<Colour> {
        let of_theme = || *self.theme.get(element.number::<usize>("theme")?)?;
        let colour = of_theme().or_else(|| Colour::parse(element.get("rgb")?));
        let colour = colour.or_else(|| self.indexed(element.number("indexed")?))?;
        Some(colour.tinted(element.number("tint").unwrap_or(0.0)))
    }
}
