//! Reading JSON with the place of each value, handing over the handlingar as they come.

use std::cell::Cell;
use std::io::{self, Read};

use struson::reader::{
    JsonReader, JsonReaderPosition, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind, ValueType,
};

use super::{Data, Value};
use crate::fault::{Fault, Objection, Stop};
use crate::limits;
use crate::position::Position;
use crate::text::encoding::Charset;
use crate::text::source::{Source, Undecodable, Utf8Reader};

/// JSON has an object and a list for each level of repeated elements.
const DEPTH: u32 = 2 * limits::NESTING as u32 + 2;

/// Gives all but the items of the lists under `keys`. Those go to `each`, with the number of their list.
pub fn parse(
    input: &mut dyn Read,
    keys: &[&str],
    each: &mut dyn FnMut(u32, Value) -> io::Result<()>,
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
        each,
    };
    let value = parser.value(keys)?;
    parser.json.consume_trailing_whitespace()?;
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
    each: &'a mut dyn FnMut(u32, Value) -> io::Result<()>,
}

fn position(location: &JsonReaderPosition) -> Position {
    location.line_pos.map_or(Position::START, |at| Position::new(at.line + 1, at.column + 1))
}

impl<R: Read> Parser<'_, R> {
    fn here(&self) -> Position {
        position(&self.json.current_position(false))
    }

    fn value(&mut self, keys: &[&str]) -> Result<Value, Stop> {
        let kind = self.json.peek()?;
        let at = self.here();
        self.held_values += 1;
        if self.held_values > limits::HELD_ELEMENTS {
            return Err(Stop::at(at, too_much()));
        }
        let data = match kind {
            ValueType::Null => self.json.next_null().map(|()| Data::Null)?,
            ValueType::Boolean => Data::Bool(self.json.next_bool()?),
            ValueType::Number => Data::Number(self.json.next_number_as_string()?),
            ValueType::String => Data::Text(self.json.next_string()?),
            ValueType::Object => self.object(keys)?,
            ValueType::Array => {
                let mut items = Vec::new();
                self.json.begin_array()?;
                while self.json.has_next()? {
                    items.push(self.value(keys)?);
                }
                self.json.end_array().map(|()| Data::List(items))?
            }
        };
        Ok(Value { data, at })
    }

    fn object(&mut self, keys: &[&str]) -> Result<Data, Stop> {
        let mut members = Vec::new();
        self.json.begin_object()?;
        while self.json.has_next()? {
            let at = self.here();
            let key = self.json.next_name_owned()?;
            let lists_handlingar = keys.contains(&key.as_str()) && self.json.peek()? == ValueType::Array;
            let data = if lists_handlingar { self.handlingar(at)? } else { self.value(keys)?.data };
            members.push((key, Value { data, at }));
        }
        self.json.end_object()?;
        Ok(Data::Object(members))
    }

    fn handlingar(&mut self, at: Position) -> Result<Data, Stop> {
        let (list, mut run) = (self.lists, Vec::new());
        self.lists += 1;
        self.json.begin_array()?;
        let held = (self.held_bytes.get(), self.held_values);
        while self.json.has_next()? {
            let handling = self.value(&[])?;
            (self.each)(list, handling)?;
            self.held_bytes.set(held.0);
            self.held_values = held.1;
            run.resize(1, Value { data: Data::Handlingar(list), at });
        }
        self.json.end_array()?;
        Ok(Data::List(run))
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
