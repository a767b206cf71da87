//! The XML declaration, and whether the encoding is the one it names and one the format allows.

use std::io::{self, Read};

use kfm_diagnostics::kinds::{Name, Text, argument};
use kfm_diagnostics::{Diagnostic, Fault, Position, messages};

use super::tag;
use crate::lexical::is_space;
use crate::text::encoding::Charset;
use crate::text::source::Source;

pub fn starts(text: &str) -> bool {
    text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(is_space))
}

/// The encoding that a declaration names. `content` stands between `<?` and `?>`. `None` if it is ill-formed.
pub fn parse(content: &str) -> Option<Option<String>> {
    let (_, attributes) = tag::split(content).ok().filter(|_| !content.contains('&'))?;
    let mut attributes = attributes.into_iter().peekable();
    let mut take = |name: &str| attributes.next_if(|attribute| attribute.name == name).map(|attribute| attribute.value);
    let version = take("version")?;
    let encoding = take("encoding");
    let standalone = take("standalone");
    let is_label = |label: &String| {
        label.starts_with(|c: char| c.is_ascii_alphabetic())
            && label.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    let is_sound = version
        .strip_prefix("1.")
        .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit()))
        && encoding.as_ref().is_none_or(is_label)
        && standalone.is_none_or(|value| value == "yes" || value == "no");
    (is_sound && attributes.next().is_none()).then_some(encoding)
}

/// Opens XML in the encoding that its mark or declaration gives.
pub fn open<R: Read>(reader: R, may_guess: bool) -> io::Result<Source<R>> {
    Source::open(reader, may_guess, |start| {
        let text = String::from_utf8_lossy(&start[..start.len().min(1_024)]);
        let label = text
            .split_once("?>")
            .filter(|_| starts(&text))
            .and_then(|(declaration, _)| parse(&declaration[2..]))
            .flatten();
        // Text that could be read this far is not UTF-16, whatever it says.
        label
            .and_then(|label| Charset::from_label(&label))
            .filter(|charset| !charset.is_utf_16())
            .unwrap_or(Charset::Utf8)
    })
}

/// What is wrong with the encoding of a file that has been read, if anything.
pub fn check<R>(source: &Source<R>, declared: Option<&str>, allowed: &[&str]) -> Option<(Position, Diagnostic)> {
    let actual = source.charset.name();
    let is_allowed = |name: &str| allowed.is_empty() || allowed.contains(&name);
    let help = if is_allowed(actual) {
        messages::encoding::help_declare(actual)
    } else {
        messages::encoding::help_save_and_declare(allowed)
    };
    let named = declared.map(|label| Charset::from_label(label).map_or(label, |charset| charset.name()));
    let (at, message) = match named {
        Some(named) if named != actual => {
            let at = if source.is_marked || Charset::from_label(named).is_none_or(Charset::is_utf_16) {
                Position::START
            } else {
                source.decided_at
            };
            // A name that is no encoding's is the user's own text.
            let declared =
                if Charset::from_label(named).is_some() { argument::<Name>(named) } else { argument::<Text>(named) };
            (at, messages::encoding::misdeclared(declared, actual))
        }
        _ if !is_allowed(actual) => (Position::START, messages::encoding::not_allowed(actual, allowed)),
        None if !allowed.is_empty() => (Position::START, messages::encoding::undeclared(actual)),
        _ if source.resembles_utf_8 == Some(true) => {
            return Some((
                Position::START,
                Diagnostic::new(Fault::EncodingDoubt, messages::encoding::resembles_utf_8(actual)),
            ));
        }
        _ => return unregistered_label(declared?, source.charset).map(|diagnostic| (Position::START, diagnostic)),
    };
    let is_unknown = declared.is_some_and(|label| Charset::from_label(label).is_none());
    Some((at, Diagnostic::new(Fault::Encoding, message.with_help(help)).with_doubt(is_unknown)))
}

/// Browsers know more names for an encoding than IANA has registered. XML readers need not.
fn unregistered_label(label: &str, charset: Charset) -> Option<Diagnostic> {
    let aliases: &[&str] = match charset {
        Charset::Latin1 => &["ISO_8859-1", "latin1", "l1", "iso-ir-100", "IBM819", "CP819", "csISOLatin1"],
        Charset::Utf8 | Charset::WINDOWS_1252 => &[],
        _ => return None,
    };
    let name = charset.name();
    if aliases.iter().chain([&name]).any(|known| known.eq_ignore_ascii_case(label)) {
        return None;
    }
    Some(Diagnostic::new(Fault::EncodingLabel, messages::encoding::unregistered_label(label, name)))
}
