//! What every page has. A page is one file, and may fetch nothing.

use std::fmt;
use std::io::{self, Write};

use kfm_diagnostics::wording::is_unprintable;

/// A text, as it is written in an element or in an attribute.
pub struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        while let Some((at, c)) =
            rest.char_indices().find(|(_, c)| "&<>\"'".contains(*c) || (is_unprintable(*c) && *c != '\n'))
        {
            f.write_str(&rest[..at])?;
            match c {
                '&' => f.write_str("&amp;"),
                '<' => f.write_str("&lt;"),
                '>' => f.write_str("&gt;"),
                '"' | '\'' => write!(f, "&#{};", u32::from(c)),
                _ => write!(f, "{}", c.escape_default()),
            }?;
            rest = &rest[at + c.len_utf8()..];
        }
        f.write_str(rest)
    }
}

/// `language` is a tag such as `sv`, and `style` is added to the style that all pages share.
pub fn begin(out: &mut dyn Write, language: &str, title: &str, style: &str) -> io::Result<()> {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"{language}\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(
        out,
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; \
         script-src 'unsafe-inline'\">"
    )?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(
        out,
        "<title>{}</title>\n<style>\n{}{style}</style>\n</head>\n<body>",
        Text(title),
        include_str!("html.css")
    )
}

pub fn end(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "</body>\n</html>")
}
