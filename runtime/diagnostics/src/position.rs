//! Places in a text.

/// A place in a text, counted from 1, in characters. Line 0 is no place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn new(line: u64, column: u64) -> Self {
        Self { line: line.try_into().unwrap_or(u32::MAX), column: column.try_into().unwrap_or(u32::MAX) }
    }
}

/// The place that follows `text`, which starts at `from`.
pub fn position_after(from: Position, text: &str) -> Position {
    let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64;
    let (column, last) = text.rsplit_once('\n').map_or((from.column.into(), text), |(_, last)| (1, last));
    Position::new(u64::from(from.line) + lines, column + last.chars().count() as u64)
}
