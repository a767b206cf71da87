//! Reading JSON with the place of each value, handing over the handlingar as they come.

use std::cell::Cell;
use std::io::{self, Read};

use struson::reader::{
    JsonReader, JsonReaderPosition, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind, ValueType,
};

use super::Value;
use super::packed::{put_head, put_number, put_text, tag, unpack};
use crate::fault::{Fault, Objection, Stop};
use crate::limits;
use crate::position::Position;
use crate::text::encoding::Charset;
use crate::text::source::{Source, Undecodable, Utf8Reader};

/// JSON has an object and a list for each level of repeated elements.
const DEPTH: u32 = 2 * limits::NESTING as u32 + 2;

/// Gives all but the items of the lists under `keys`. Those go to `each` packed, with the number of their list.
pub fn parse(
    input: &mut dyn Read,
    keys: &[&str],
    each: &mut dyn FnMut(u32, &str) -> io::Result<()>,
) -> Result<Value, Stop> {
    let held_bytes = Cell::new(0);
    let reader =
        Metered { inner: Utf8Reader::new(Source::open(input, false, |_| Charset::Utf8)?), held_bytes: &held_bytes };
    let settings = ReaderSettings {
        track_path: false,
        max_nesting_depth: Some(DEPTH),
        restrict_number_values: false,
        ..ReaderSettings::default()
    };
    let mut parser = Parser {
        json: JsonStreamReader::new_custom(reader, settings),
        held_bytes: &held_bytes,
        held_values: 0,
        lists: 0,
        packed: String::new(),
        key: String::new(),
        each,
    };
    parser.value(keys, None)?;
    parser.json.consume_trailing_whitespace()?;
    let mut value = Value::default();
    unpack(&parser.packed, &mut value);
    Ok(value)
}

fn too_much() -> Objection {
    let message = format!(
        "more than {} values or {} MiB of JSON would be held at once",
        limits::HELD_ELEMENTS,
        limits::HELD_BYTES >> 20
    );
    Objection::new(Fault::Limit, message, "Split the input.")
}

/// Stops a string without end before it has filled the memory.
struct Metered<'a, R> {
    inner: R,
    held_bytes: &'a Cell<usize>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(out)?;
        self.held_bytes.set(self.held_bytes.get() + count);
        if self.held_bytes.get() > limits::HELD_BYTES {
            Err(io::Error::other(Undecodable(too_much())))
        } else {
            Ok(count)
        }
    }
}

struct Parser<'a, R: Read> {
    json: JsonStreamReader<R>,
    held_bytes: &'a Cell<usize>,
    held_values: usize,
    lists: u32,
    /// All that is held so far.
    packed: String,
    /// That of the member being read.
    key: String,
    each: &'a mut dyn FnMut(u32, &str) -> io::Result<()>,
}

fn position(location: &JsonReaderPosition) -> Position {
    location.line_pos.map_or(Position::START, |at| Position::new(at.line + 1, at.column + 1))
}

impl<R: Read> Parser<'_, R> {
    fn here(&self) -> Position {
        position(&self.json.current_position(false))
    }

    /// A member's place is that of its key.
    fn value(&mut self, keys: &[&str], key_at: Option<Position>) -> Result<(), Stop> {
        let kind = self.json.peek()?;
        self.held_values += 1;
        if self.held_values > limits::HELD_ELEMENTS {
            return Err(Stop::at(self.here(), too_much()));
        }
        let at = key_at.unwrap_or_else(|| self.here());
        let tag = match kind {
            ValueType::Null => self.json.next_null().map(|()| tag::NULL)?,
            ValueType::Boolean if self.json.next_bool()? => tag::TRUE,
            ValueType::Boolean => tag::FALSE,
            ValueType::Number => tag::NUMBER,
            ValueType::String => tag::TEXT,
            ValueType::Object => tag::OBJECT,
            ValueType::Array => tag::LIST,
        };
        put_head(tag, at, if key_at.is_some() { &self.key } else { "" }, &mut self.packed);
        match kind {
            ValueType::Null | ValueType::Boolean => {}
            ValueType::Number => put_text(self.json.next_number_as_str()?, &mut self.packed),
            ValueType::String => put_text(self.json.next_str()?, &mut self.packed),
            ValueType::Object => self.object(keys)?,
            ValueType::Array if key_at.is_some() && keys.contains(&self.key.as_str()) => self.handlingar(at)?,
            ValueType::Array => self.list(keys)?,
        }
        Ok(())
    }

    fn list(&mut self, keys: &[&str]) -> Result<(), Stop> {
        self.json.begin_array()?;
        while self.json.has_next()? {
            self.value(keys, None)?;
        }
        self.packed.push(tag::END.into());
        Ok(self.json.end_array()?)
    }

    fn object(&mut self, keys: &[&str]) -> Result<(), Stop> {
        self.json.begin_object()?;
        while self.json.has_next()? {
            let at = self.here();
            self.key.clear();
            self.key.push_str(self.json.next_name()?);
            self.value(keys, Some(at))?;
        }
        self.packed.push(tag::END.into());
        Ok(self.json.end_object()?)
    }

    fn handlingar(&mut self, at: Position) -> Result<(), Stop> {
        let list = self.lists;
        self.lists += 1;
        self.json.begin_array()?;
        let (bytes, values) = (self.held_bytes.get(), self.held_values);
        if self.json.has_next()? {
            put_head(tag::HANDLINGAR, at, "", &mut self.packed);
            put_number(list as usize, &mut self.packed);
        }
        while self.json.has_next()? {
            let start = self.packed.len();
            self.value(&[], None)?;
            (self.each)(list, &self.packed[start..])?;
            self.packed.truncate(start);
            self.held_bytes.set(bytes);
            self.held_values = values;
        }
        self.packed.push(tag::END.into());
        Ok(self.json.end_array()?)
    }
}

impl From<ReaderError> for Stop {
    fn from(error: ReaderError) -> Self {
        let broken = |at: Position, why: &str| {
            Self::at(
                at,
                Objection::new(
                    Fault::Input,
                    format!("the JSON is not well-formed: {why}"),
                    "Correct it here, or just before.",
                ),
            )
        };
        match error {
            ReaderError::IoError { error, location } => Self::from_io(error, position(&location)),
            ReaderError::MaxNestingDepthExceeded { location, .. } => Self::at(
                position(&location),
                Objection::new(
                    Fault::Limit,
                    format!("the JSON is nested more than {DEPTH} deep"),
                    "Check that it is the right file.",
                ),
            ),
            ReaderError::SyntaxError(error) => broken(position(&error.location), syntax_fault(&error.kind)),
            _ => broken(Position::START, "it cannot be read"),
        }
    }
}

fn syntax_fault(kind: &SyntaxErrorKind) -> &'static str {
    use SyntaxErrorKind as Kind;
    match kind {
        Kind::CommentsNotEnabled => "JSON has no comments",
        Kind::MissingComma => "a comma is missing",
        Kind::UnexpectedComma | Kind::TrailingCommaNotEnabled => "there is a comma too many",
        Kind::MissingColon => "a colon is missing",
        Kind::ExpectingMemberNameOrObjectEnd => "a key in double quotes, or }, should come next",
        Kind::MalformedNumber | Kind::TrailingDataAfterNumber => "a number is malformed, or has a leading zero",
        Kind::NotEscapedControlCharacter => "a string has a raw line end or control character",
        Kind::UnknownEscapeSequence | Kind::MalformedEscapeSequence | Kind::UnpairedSurrogatePairEscapeSequence => {
            "an escape is malformed; a backslash is written \\\\"
        }
        Kind::IncompleteDocument => "it ends too early",
        Kind::TrailingData => "there is more after its end",
        _ => "no value can start like this",
    }
}
