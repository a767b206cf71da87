//! The checks that a rule calls by name, with `passes`.

use kfm_wire::lexical::binary;
use memchr::memmem;

kfm_wire::words! {
    /// A check that has a name of its own.
    Test {
        Modulus10 "modulus-10",
        NotBlank "not-blank",
        Guid "guid",
        Pdf "pdf",
        PdfA1a "pdf-a-1a",
    }
}

/// Base64 characters decoded at a time; a multiple of four.
const CHUNK: usize = 1 << 16;
/// How far each chunk reaches into the next, so that a claim on the border is seen whole.
const OVERLAP: usize = 256;

impl Test {
    #[inline]
    pub(super) fn passes(self, text: &str) -> bool {
        match self {
            Self::Modulus10 => modulus_10(text.as_bytes()),
            Self::NotBlank => {
                text.as_bytes().first().is_some_and(u8::is_ascii_graphic) || !text.chars().all(char::is_whitespace)
            }
            Self::Guid => is_guid(text.as_bytes()),
            Self::Pdf => binary::decode_base64(&text.as_bytes()[..text.len().min(8)])
                .is_some_and(|start| start.starts_with(b"%PDF-")),
            Self::PdfA1a => claims_pdf_a_1a(text.as_bytes()),
        }
    }

    /// What is wrong with a value that fails it.
    pub(super) fn failing(self) -> &'static str {
        match self {
            Self::Modulus10 => "has the wrong check digit",
            Self::NotBlank => "is empty or only blanks",
            Self::Guid => "is not 8-4-4-4-12 hexadecimal digits",
            Self::Pdf => "is not a PDF: its bytes do not begin with %PDF-",
            Self::PdfA1a => "does not claim PDF/A-1a in its metadata",
        }
    }
}

/// Luhn's check over the last ten digits.
fn modulus_10(text: &[u8]) -> bool {
    let Some(digits) = text.last_chunk::<10>().filter(|digits| digits.iter().all(u8::is_ascii_digit)) else {
        return false;
    };
    let weighted =
        digits.iter().enumerate().map(|(index, digit)| u32::from(digit - b'0') * if index % 2 == 0 { 2 } else { 1 });
    weighted.map(|product| product / 10 + product % 10).sum::<u32>() % 10 == 0
}

fn is_guid(text: &[u8]) -> bool {
    text.len() == 36 && uuid::Uuid::try_parse_ascii(text).is_ok()
}

/// PDF/A-1 forbids compressing the metadata, so the claim stands in the bytes as plain XMP.
fn claims_pdf_a_1a(base64: &[u8]) -> bool {
    let finder = memmem::Finder::new("pdfaid:");
    let (mut part, mut conformance) = (false, false);
    for start in (0..base64.len()).step_by(CHUNK) {
        let Some(bytes) = binary::decode_base64(&base64[start..base64.len().min(start + CHUNK + OVERLAP)]) else {
            return false;
        };
        for property in finder.find_iter(&bytes).map(|at| &bytes[at + finder.needle().len()..]) {
            part |= has_value(property, b"part", b'1');
            conformance |= has_value(property, b"conformance", b'A');
        }
        if part && conformance {
            return true;
        }
    }
    false
}

/// Whether `xmp` starts with `name` and the one-letter `value`, as an attribute or an element.
fn has_value(xmp: &[u8], name: &[u8], value: u8) -> bool {
    let Some(rest) = xmp.strip_prefix(name) else { return false };
    let mut marks = rest.iter().take(64).skip_while(|byte| byte.is_ascii_whitespace() || b"=\"'>".contains(byte));
    marks.next() == Some(&value) && marks.next().is_some_and(|next| !next.is_ascii_alphanumeric())
}
