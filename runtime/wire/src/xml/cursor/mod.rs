//! Walking the tags of an XML file, with namespaces resolved and well-formedness checked.

mod capture;

use std::io::Read;

use kfm_diagnostics::position::{Position, position_after};
use kfm_diagnostics::{Fault, Message, Stop, messages};
use quick_xml::parser::{ElementParser, Parser};

use super::plain::{PlainTags, Prefix, is_named};
use super::scanner::Scanner;
use super::tag::{self, RawAttribute};
use super::{XML_NAMESPACE, XMLNS_NAMESPACE, declaration};
use crate::lexical::is_space;
use crate::lexical::names::{Name, is_ncname, split_qname};
use crate::limits;
use crate::text::source::Source;

pub use capture::Capture;

/// Bytes that are enough to see a tag without attributes whole.
const SHORT_TAG: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    Start,
    End,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    pub value: String,
    pub at: Position,
}

struct Open {
    /// Where its name, and the local part of that, start in `Cursor::names`.
    name: usize,
    local: usize,
    is_ascii: bool,
    /// The binding of its namespace.
    binding: usize,
    /// How many bindings there were before its own.
    outer_bindings: usize,
}

pub struct Cursor<R: ?Sized> {
    /// The names of the open elements, end to end.
    names: String,
    open: Vec<Open>,
    /// Prefix and namespace, innermost last.
    bindings: Vec<(String, String)>,
    /// The latest start tag ended in `/>`.
    closes_itself: bool,
    /// Those of the latest start tag, without namespace declarations.
    pub attributes: Vec<Attribute>,
    pub declared_encoding: Option<String>,
    pub scanner: Scanner<R>,
}

static IS_PLAIN_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The length of the ASCII name without a colon that `bytes` start with.
#[inline]
fn plain_name(bytes: &[u8]) -> Option<usize> {
    let starts_well = bytes.first().is_some_and(|first| first.is_ascii_alphabetic() || *first == b'_');
    starts_well.then(|| bytes.iter().take_while(|byte| IS_PLAIN_NAME_BYTE[usize::from(**byte)]).count())
}

impl<R: Read> Cursor<R> {
    pub fn new(source: Source<R>) -> Self {
        Self {
            scanner: Scanner::new(source),
            names: String::new(),
            open: Vec::with_capacity(limits::NESTING),
            bindings: vec![("xml".into(), XML_NAMESPACE.into()), (String::new(), String::new())],
            closes_itself: false,
            attributes: Vec::new(),
            declared_encoding: None,
        }
    }
}

impl<R: Read + ?Sized> Cursor<R> {
    #[inline]
    pub fn position(&self) -> Position {
        self.scanner.position()
    }

    /// The namespace and local name of the innermost open element.
    #[inline]
    pub fn name(&self) -> (&str, &str) {
        self.open.last().map_or(("", ""), |open| (&self.bindings[open.binding].1, &self.names[open.local..]))
    }

    fn written_name(&self) -> &str {
        self.open.last().map_or("", |open| &self.names[open.name..])
    }

    #[inline]
    fn binding(&self, prefix: &str) -> Option<usize> {
        self.bindings
            .iter()
            .rposition(|(bound, _)| bound.len() == prefix.len() && (prefix.is_empty() || bound == prefix))
    }

    /// The name that a QName in a value stands for.
    pub fn resolve(&self, text: &str) -> Option<Name> {
        let (prefix, local) = split_qname(text)?;
        Some((self.bindings[self.binding(prefix)?].1.as_str(), local).into())
    }

    /// Moves to the root's start tag.
    pub fn prolog(&mut self) -> Result<(), Stop> {
        self.scanner.look_ahead(1_024);
        if declaration::starts(self.scanner.rest()) {
            let content = self.scanner.rest()[2..].split_once("?>").map(|(content, _)| content);
            let Some((length, encoding)) =
                content.and_then(|content| Some((content.len(), declaration::parse(content)?)))
            else {
                return Err(self.scanner.ill_formed(messages::xml::broken_declaration()));
            };
            self.declared_encoding = encoding;
            self.scanner.pass(length + 4)?;
        }
        self.skip_between()?;
        match self.scanner.bytes() {
            [] => Err(self
                .scanner
                .take_stop()
                .unwrap_or_else(|| Stop::new(self.position(), Fault::EmptyFile, messages::xml::no_element()))),
            bytes if bytes.starts_with(b"<!DOCTYPE") => {
                Err(Stop::new(self.position(), Fault::WellFormed, messages::xml::doctype()))
            }
            [b'<', ..] => Ok(()),
            _ => Err(self.scanner.ill_formed(messages::xml::text_before_root())),
        }
    }

    /// Moves from the root's end to the end of the file.
    pub fn epilog(&mut self) -> Result<(), Stop> {
        self.skip_between()?;
        match self.scanner.bytes() {
            [] => self.scanner.take_stop().map_or(Ok(()), Err),
            [b'<', ..] => Err(self.scanner.ill_formed(messages::xml::markup_after_root())),
            _ => Err(self.scanner.ill_formed(messages::xml::text_after_root())),
        }
    }

    fn skip_between(&mut self) -> Result<(), Stop> {
        self.scanner.skip_space();
        while self.skip_comment_or_instruction()? {
            self.scanner.skip_space();
        }
        Ok(())
    }

    fn skip_comment_or_instruction(&mut self) -> Result<bool, Stop> {
        let scanner = &mut self.scanner;
        scanner.look_ahead(SHORT_TAG);
        if scanner.rest().starts_with("<!--") {
            scanner.skip(4);
            scanner.until("--", "comment", None)?;
            scanner.look_ahead(1);
            if !scanner.rest().starts_with('>') {
                return Err(scanner.ill_formed(messages::xml::hyphens_in_comment()));
            }
            scanner.skip(1);
        } else if let Some(rest) = scanner.rest().strip_prefix("<?") {
            let target = rest.split(is_space).next().and_then(|word| word.split("?>").next()).unwrap_or_default();
            if target.eq_ignore_ascii_case("xml") {
                return Err(scanner.ill_formed(messages::xml::late_declaration()));
            }
            if !is_ncname(target) {
                return Err(scanner.ill_formed(messages::xml::nameless_instruction()));
            }
            scanner.skip(2);
            scanner.until("?>", "instruction", None)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Moves past white space, where that is not text.
    #[inline(always)]
    pub fn skip_space(&mut self) {
        if !self.closes_itself {
            self.scanner.skip_space();
        }
    }

    /// Appends to `out` all text up to the next tag, and says what kind that is.
    pub fn next_tag(&mut self, out: &mut String) -> Result<Tag, Stop> {
        let first = out.len();
        if self.closes_itself {
            return Ok(Tag::End);
        }
        loop {
            if !self.scanner.bytes().starts_with(b"<") {
                self.scanner.text(out, first)?;
            }
            self.scanner.look_ahead(2);
            match self.scanner.bytes() {
                [_, b'/', ..] => return Ok(Tag::End),
                [_, b'!' | b'?', ..] => self.other_markup(out, first)?,
                [_, _, ..] => return Ok(Tag::Start),
                _ => return Err(self.ends_early()),
            }
        }
    }

    #[cold]
    fn ends_early(&mut self) -> Stop {
        let why = messages::xml::ends_in_element(self.written_name());
        self.scanner.cut_short(why)
    }

    fn other_markup(&mut self, out: &mut String, first: usize) -> Result<(), Stop> {
        if self.skip_comment_or_instruction()? {
            return Ok(());
        }
        if !self.scanner.rest().starts_with("<![CDATA[") {
            return Err(self.scanner.ill_formed(messages::xml::unknown_markup()));
        }
        self.scanner.skip(9);
        self.scanner.until("]]>", "cdata", Some((out, first)))
    }

    /// Takes the start tag that comes next.
    #[inline]
    pub fn enter(&mut self) -> Result<(), Stop> {
        self.attributes.clear();
        self.scanner.look_ahead(SHORT_TAG);
        let bytes = &self.scanner.bytes()[1..];
        let plain = plain_name(bytes).and_then(|first| match bytes.get(first)? {
            b'>' => Some((0, first)),
            b':' => plain_name(&bytes[first + 1..])
                .map(|second| (first + 1, first + 1 + second))
                .filter(|(_, end)| bytes.get(*end) == Some(&b'>')),
            _ => None,
        });
        let Some((local, length)) = plain.filter(|_| self.open.len() < limits::NESTING) else {
            return self.enter_slowly();
        };
        let written = &self.scanner.rest()[1..=length];
        let Some(binding) = self.binding(&written[..local.saturating_sub(1)]) else { return self.enter_slowly() };
        let name = self.names.len();
        self.names.push_str(written);
        self.open.push(Open {
            name,
            local: name + local,
            is_ascii: true,
            binding,
            outer_bindings: self.bindings.len(),
        });
        self.scanner.skip(length + 2);
        Ok(())
    }

    /// How many more elements can be open; none if the latest has no content.
    pub fn room(&self) -> usize {
        if self.closes_itself { 0 } else { limits::NESTING - self.open.len() }
    }

    /// The text from the next tag on, with the prefix and the namespace of that tag.
    pub fn plain_tags(&self) -> Option<(PlainTags<'_>, Prefix<'_>, &str)> {
        let name = self.scanner.bytes().strip_prefix(b"<")?;
        let colon = plain_name(name).filter(|length| name.get(*length) == Some(&b':'));
        let prefix = Prefix(colon.map_or("", |at| &self.scanner.rest()[1..=at + 1]));
        let binding = self.binding(prefix.0.trim_end_matches(':'))?;
        Some((self.scanner.plain_tags()?, prefix, &self.bindings[binding].1))
    }

    /// Notes that a plain start tag has been passed. `prefix` has its colon.
    pub fn opened(&mut self, prefix: &str, local: &str) {
        let name = self.names.len();
        let binding = self.binding(prefix.trim_end_matches(':')).unwrap_or_default();
        self.names.extend([prefix, local]);
        let local = name + prefix.len();
        let outer_bindings = self.bindings.len();
        self.open.push(Open { name, local, is_ascii: true, binding, outer_bindings });
    }

    fn past_limit(&self, message: Message) -> Stop {
        Stop::new(self.position(), Fault::Limit, message)
    }

    /// The length of the tag that comes next, up to its `>`.
    fn tag_length(&mut self) -> Result<usize, Stop> {
        let mut parser = ElementParser::default();
        let mut seen = 0;
        loop {
            let found = parser.feed(&self.scanner.bytes()[seen..]).map(|end| seen + end);
            seen = self.scanner.bytes().len();
            match found {
                _ if found.unwrap_or(seen) > limits::TAG_BYTES => {
                    return Err(self.past_limit(messages::xml::tag_too_long(limits::TAG_BYTES >> 20)));
                }
                Some(length) => return Ok(length),
                None if self.scanner.more() => {}
                None => return Err(self.scanner.cut_short(messages::xml::ends_in_markup("tag"))),
            }
        }
    }

    #[inline(never)]
    fn enter_slowly(&mut self) -> Result<(), Stop> {
        if self.open.len() >= limits::NESTING {
            return Err(self.past_limit(messages::xml::too_deep(limits::NESTING)));
        }
        let length = self.tag_length()?;
        let content = &self.scanner.rest()[1..length];
        self.closes_itself = content.ends_with('/');
        let content = content.strip_suffix('/').unwrap_or(content).to_owned();
        let ill_formed =
            |cursor: &Self, why: Message| cursor.scanner.ill_formed(why.with_help(messages::xml::help_correct_tag()));
        let (written, attributes) = tag::split(&content).map_err(|why| ill_formed(self, why))?;
        if attributes.len() + self.bindings.len() > limits::ATTRIBUTES {
            return Err(self.past_limit(messages::xml::too_many_attributes(limits::ATTRIBUTES)));
        }
        self.push(written, attributes, &content).map_err(|why| ill_formed(self, why))?;
        self.scanner.pass(length + 1)
    }

    fn push(&mut self, written: &str, attributes: Vec<RawAttribute>, content: &str) -> Result<(), Message> {
        let outer_bindings = self.bindings.len();
        let (declarations, attributes): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|one| one.name == "xmlns" || one.name.starts_with("xmlns:"));
        for RawAttribute { name, value, .. } in declarations {
            let prefix = name.strip_prefix("xmlns:").unwrap_or_default();
            let is_reserved =
                prefix == "xmlns" || value == XMLNS_NAMESPACE || (prefix == "xml") != (value == XML_NAMESPACE);
            if is_reserved || (value.is_empty() && !prefix.is_empty()) {
                return Err(messages::xml::reserved_binding(name, value));
            }
            self.bindings.push((prefix.into(), value));
        }
        let undeclared = |name: &str| messages::xml::undeclared_prefix(name);
        let mut at = position_after(self.position(), "<");
        let mut counted = 0;
        for RawAttribute { name: written, value, offset } in attributes {
            let name = if written.contains(':') {
                self.resolve(&written).ok_or_else(|| undeclared(&written))?
            } else {
                written.as_str().into()
            };
            if self.attributes.iter().any(|earlier| earlier.name == name) {
                return Err(messages::xml::attribute_repeated(written));
            }
            (at, counted) = (position_after(at, &content[counted..offset]), offset);
            self.attributes.push(Attribute { name, value, at });
        }
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let binding = self.binding(prefix).ok_or_else(|| undeclared(written))?;
        let name = self.names.len();
        self.names.push_str(written);
        self.open.push(Open {
            name,
            local: self.names.len() - local.len(),
            is_ascii: written.is_ascii(),
            binding,
            outer_bindings,
        });
        Ok(())
    }

    /// Takes the end tag that comes next.
    pub fn leave(&mut self) -> Result<(), Stop> {
        if !std::mem::take(&mut self.closes_itself) {
            let name = self.written_name();
            if self.open.last().is_some_and(|open| open.is_ascii) && is_named(&self.scanner.bytes()[2..], name) {
                self.scanner.skip(name.len() + 3);
            } else {
                self.leave_slowly()?;
            }
        }
        if let Some(open) = self.open.pop() {
            self.names.truncate(open.name);
            self.bindings.truncate(open.outer_bindings);
        }
        Ok(())
    }

    #[inline(never)]
    fn leave_slowly(&mut self) -> Result<(), Stop> {
        let length = self.tag_length()?;
        let found = self.scanner.rest()[2..length].trim_end_matches(is_space);
        let due = self.written_name();
        if found != due {
            return Err(self.scanner.ill_formed(messages::xml::wrong_end_tag(found, due)));
        }
        self.scanner.pass(length + 1)
    }

    /// Moves past the rest of the innermost open element, adding its texts to `kept`. Says whether it held elements.
    pub fn skip_element(&mut self, mut kept: Option<&mut String>) -> Result<bool, Stop> {
        let depth = self.open.len();
        let mut had_children = false;
        let mut text = String::new();
        while self.open.len() >= depth {
            text.clear();
            let tag = self.next_tag(&mut text)?;
            kept.iter_mut().for_each(|kept| kept.extend([&text, " "]));
            if tag == Tag::Start {
                had_children = true;
                self.enter()?;
            } else {
                self.leave()?;
            }
        }
        Ok(had_children)
    }
}
