//! The encodings that files are read and written in.

use std::fmt;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// An encoding that kfm writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, without a byte-order mark.
    Utf8,
    /// windows-1252, which Windows calls ANSI.
    Windows1252,
    /// ISO-8859-1.
    Latin1,
}

impl Encoding {
    /// The encoding with this name or one of its usual aliases, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        match Charset::from_label(if name.eq_ignore_ascii_case("ansi") { "windows-1252" } else { name })? {
            Charset::Utf8 => Some(Self::Utf8),
            Charset::Latin1 => Some(Self::Latin1),
            Charset::WINDOWS_1252 => Some(Self::Windows1252),
            _ => None,
        }
    }

    /// The name that an XML declaration gives it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Windows1252 => "windows-1252",
            Self::Latin1 => "ISO-8859-1",
        }
    }

    /// The one byte for `c`, unless it has none or is a C1 control, which readers take for windows-1252.
    #[doc(hidden)]
    pub fn byte(self, c: char) -> Option<u8> {
        match (self, u32::from(c)) {
            (_, code @ 0..0x80) => Some(code as u8),
            (Self::Utf8, _) | (_, 0x80..0xa0) => None,
            (_, code @ 0xa0..0x100) => Some(code as u8),
            (Self::Latin1, _) => None,
            (Self::Windows1252, _) => match WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])) {
                (bytes, _, false) => bytes.first().copied(),
                _ => None,
            },
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// An encoding that kfm reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Utf8,
    Latin1,
    Ascii,
    /// By its name in encoding_rs.
    Other(&'static str),
}

impl Charset {
    pub const WINDOWS_1252: Self = Self::Other("windows-1252");
    pub const UTF_16LE: Self = Self::Other("UTF-16LE");
    pub const UTF_16BE: Self = Self::Other("UTF-16BE");

    pub fn from_label(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.replace("latin-1", "latin1").as_bytes())?;
        // Browsers, and so encoding_rs, take ASCII and ISO-8859-1 for windows-1252. XML does not.
        Some(match encoding {
            _ if encoding == UTF_8 => Self::Utf8,
            _ if encoding != WINDOWS_1252 || label.contains("1252") => Self::Other(encoding.name()),
            _ if label.contains("ascii") || label.contains("ansi") => Self::Ascii,
            _ => Self::Latin1,
        })
    }

    /// The charset that the first bytes give away, and the length of any byte-order mark.
    pub fn sniff(start: &[u8]) -> Option<(Self, usize)> {
        match (encoding_rs::Encoding::for_bom(start), start) {
            (_, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => Some((Self::Other("UTF-32"), 4)),
            (Some((encoding, length)), _) if encoding == UTF_8 => Some((Self::Utf8, length)),
            (Some((encoding, length)), _) => Some((Self::Other(encoding.name()), length)),
            (None, [1..0x80, 0, 1..=0xff, 0, ..]) => Some((Self::Other(UTF_16LE.name()), 0)),
            (None, [0, 1..0x80, 0, 1..=0xff, ..]) => Some((Self::Other(UTF_16BE.name()), 0)),
            _ => None,
        }
    }

    pub fn is_utf_16(self) -> bool {
        self == Self::UTF_16LE || self == Self::UTF_16BE
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Latin1 => "ISO-8859-1",
            Self::Ascii => "US-ASCII",
            _ if self.is_utf_16() => "UTF-16",
            Self::Other(name) => name,
        }
    }
}
