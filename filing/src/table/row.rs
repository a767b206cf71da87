//! Rows and cells as a table has them.

use std::hash::{Hash, Hasher};

use kfm_diagnostics::Message;

/// What a spreadsheet holds a cell as. In CSV everything is text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Kind {
    #[default]
    Text,
    Number,
    Boolean,
    /// `2026-09-30T00:00:00`.
    Date,
    /// An error value, or a formula that has not been worked out.
    Broken,
}

const KINDS: [Kind; 5] = [Kind::Text, Kind::Number, Kind::Boolean, Kind::Date, Kind::Broken];

/// Why a person who looks at a workbook may not see what a cell holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DisplayIssue {
    Struck,
    /// It has the colour of its background, or is too small to read.
    Invisible,
    /// It lies under a picture or a shape.
    Covered,
    /// It is a number that is merged across several columns.
    Spanning,
    /// A conditional format that cannot be worked out would change what it shows.
    UnknownRule,
    UnknownFormat,
}

const DISPLAY_ISSUES: [DisplayIssue; 6] = [
    DisplayIssue::Struck,
    DisplayIssue::Invisible,
    DisplayIssue::Covered,
    DisplayIssue::Spanning,
    DisplayIssue::UnknownRule,
    DisplayIssue::UnknownFormat,
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cell<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The code of its number format; empty for General.
    pub format: &'a str,
    /// What a spreadsheet shows, if that is not `text`. For a date that is shown whole but without its time, `2026-09-30`.
    pub shown: Option<&'a str>,
    pub issue: Option<DisplayIssue>,
    /// It is the continuation of a merged cell in a row above.
    pub is_merged: bool,
}

impl<'a> Cell<'a> {
    pub fn text(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim_start().is_empty()
    }
}

/// A cell in a row. Its text, format and shown text lie between `bounds` in the row's `texts`.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    bounds: [u32; 4],
    kind: Kind,
    issue: Option<DisplayIssue>,
    has_shown: bool,
    is_merged: bool,
    is_filled: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Row {
    /// From 1; in CSV, the line that it starts on.
    pub number: u32,
    texts: String,
    slots: Vec<Slot>,
    /// The cells that a column map could not make, and why.
    refusals: Vec<(usize, Message)>,
}

impl Row {
    pub fn new(number: u32) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn of<'a>(number: u32, cells: impl IntoIterator<Item = Cell<'a>>) -> Self {
        let mut row = Self::new(number);
        cells.into_iter().for_each(|cell| row.push(cell));
        row
    }

    /// Empties it for the row `number`, and keeps its allocations.
    pub fn restart(&mut self, number: u32) {
        self.number = number;
        self.texts.clear();
        self.slots.clear();
        self.refusals.clear();
    }

    /// How many cells it has, empty ones included.
    pub fn width(&self) -> usize {
        self.slots.len()
    }

    pub fn push(&mut self, cell: Cell<'_>) {
        let slot = self.store(cell);
        self.slots.push(slot);
    }

    pub fn push_refused(&mut self, why: Message) {
        self.refusals.push((self.width(), why));
        self.push(Cell { kind: Kind::Broken, ..Cell::text("?") });
    }

    pub fn refusal(&self, index: usize) -> Option<&Message> {
        self.refusals.iter().find(|(own, _)| *own == index).map(|(_, why)| why)
    }

    pub fn set(&mut self, index: usize, cell: Cell<'_>) {
        self.slots.resize(self.width().max(index + 1), Slot::default());
        self.slots[index] = self.store(cell);
    }

    fn store(&mut self, cell: Cell<'_>) -> Slot {
        let mut bounds = [self.texts.len() as u32; 4];
        for (bound, text) in bounds[1..].iter_mut().zip([cell.text, cell.format, cell.shown.unwrap_or_default()]) {
            if !text.is_empty() {
                self.texts.push_str(text);
            }
            *bound = self.texts.len() as u32;
        }
        let Cell { kind, issue, is_merged, .. } = cell;
        Slot { bounds, kind, issue, has_shown: cell.shown.is_some(), is_merged, is_filled: !cell.is_empty() }
    }

    /// Past the end of the row, cells are empty.
    pub fn cell(&self, index: usize) -> Cell<'_> {
        let Some(slot) = self.slots.get(index) else { return Cell::default() };
        let part = |at: usize| &self.texts[slot.bounds[at] as usize..slot.bounds[at + 1] as usize];
        let Slot { kind, issue, is_merged, .. } = *slot;
        Cell { kind, text: part(0), format: part(1), shown: slot.has_shown.then(|| part(2)), issue, is_merged }
    }

    /// The text of a cell, without the rest of it.
    pub fn text(&self, index: usize) -> &str {
        self.slots.get(index).map_or("", |slot| &self.texts[slot.bounds[0] as usize..slot.bounds[1] as usize])
    }

    pub fn issue(&self, index: usize) -> Option<DisplayIssue> {
        self.slots.get(index)?.issue
    }

    /// The texts of all its cells in one piece, to tell at once that none has some character.
    pub fn all_text(&self) -> &str {
        &self.texts
    }

    /// Becomes a copy of `other`, and reuses its own allocations.
    pub fn copy_from(&mut self, other: &Self) {
        self.number = other.number;
        self.texts.clone_from(&other.texts);
        self.slots.clone_from(&other.slots);
        self.refusals.clone_from(&other.refusals);
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        (0..self.width()).map(|index| self.cell(index))
    }

    pub fn is_filled(&self, index: usize) -> bool {
        self.slots.get(index).is_some_and(|slot| slot.is_filled)
    }

    /// The indexes of the cells that are not empty.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.width()).filter(|index| self.slots[*index].is_filled)
    }

    pub fn filled_cells(&self) -> impl Iterator<Item = (usize, Cell<'_>)> {
        self.filled().map(|index| (index, self.cell(index)))
    }

    /// A copy in which all other cells are empty.
    pub fn only(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let mut row = self.clone();
        (0..self.width()).filter(|index| !keeps(*index)).for_each(|index| row.slots[index] = Slot::default());
        row
    }

    /// Appends its first `width` cells to `out`: the texts in one piece, and then each slot.
    pub fn pack(&self, width: usize, out: &mut Vec<u8>) {
        out.extend((self.texts.len() as u32).to_le_bytes());
        out.extend_from_slice(self.texts.as_bytes());
        for slot in &self.slots[..width] {
            // Most cells have only a text, which two bounds tell.
            let has_more = slot.bounds[1] != slot.bounds[3];
            let flags = [slot.has_shown, slot.is_merged, slot.is_filled, has_more];
            let flags = flags.into_iter().rev().fold(0, |bits, flag| bits << 1 | u8::from(flag));
            out.extend([slot.kind as u8, slot.issue.map_or(u8::MAX, |issue| issue as u8), flags]);
            slot.bounds[..if has_more { 4 } else { 2 }].iter().for_each(|bound| out.extend(bound.to_le_bytes()));
        }
    }

    /// Takes the cells that [`Self::pack`] has written.
    pub fn unpack(&mut self, mut bytes: &[u8]) -> Option<()> {
        let length = take_number(&mut bytes)?;
        self.texts.push_str(str::from_utf8(bytes.split_off(..length as usize)?).ok()?);
        while let Some(&[kind, issue, flags]) = bytes.split_off(..3) {
            let [has_shown, is_merged, is_filled, has_more] = [1, 2, 4, 8].map(|bit| flags & bit != 0);
            let mut bound = || take_number(&mut bytes);
            let start = bound()?;
            let end = bound()?;
            let bounds = if has_more { [start, end, bound()?, bound()?] } else { [start, end, end, end] };
            let kind = *KINDS.get(usize::from(kind))?;
            let issue = DISPLAY_ISSUES.get(usize::from(issue)).copied();
            self.slots.push(Slot { bounds, kind, issue, has_shown, is_merged, is_filled });
        }
        Some(())
    }
}

fn take_number(bytes: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?))
}

/// Hashes the cells, and not the row number.
impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.filled_cells().for_each(|(index, cell)| (index, cell.kind, cell.text, cell.is_merged).hash(state));
    }
}
