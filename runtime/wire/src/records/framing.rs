//! What stands between and after the records of a file.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    /// Nothing stands between the records.
    Unbroken,
}

impl LineEnd {
    pub const ALL: [Self; 3] = [Self::Lf, Self::CrLf, Self::Unbroken];

    pub fn text(self) -> &'static str {
        ["\n", "\r\n", ""][self as usize]
    }

    /// As a manifest writes it.
    pub fn name(self) -> &'static str {
        ["LF", "CRLF", "none"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Framing {
    /// The one that is written.
    pub line_end: LineEnd,
    /// No other is read.
    pub is_only_line_end: bool,
    /// Whether the last record must, or must not, have a line end. If neither, it gets one.
    pub last_line_end: Option<bool>,
    pub tolerates_empty_lines: bool,
    pub tolerates_trimming: bool,
    /// The character of the records that follow the last one.
    pub filler: Option<char>,
    /// They make the number of records a multiple of this.
    pub block: Option<u64>,
}
