//! Reading JSON with the place of each value, handing over the handlingar as they come.

use std::io::{self, Read};

use kfm_diagnostics::{Fault, MessagePacker, Position, Stop, messages};

use super::Value;
use super::packed::{put_head, put_number, put_text, tag, unpack};
use super::tokens::{Tokens, broken, too_much};
use crate::limits;
use crate::text::encoding::Charset;
use crate::text::source::Source;

/// JSON has an object and a list for each level of repeated elements.
const DEPTH: usize = 2 * limits::NESTING + 2;

/// Gives all but the items of the lists under `keys`. Those go to `each` packed, with the number of their list.
pub fn parse(
    input: &mut dyn Read,
    keys: &[&str],
    each: &mut dyn FnMut(u32, &str) -> io::Result<()>,
) -> Result<Value, Stop> {
    let tokens = Tokens::new(Source::open(input, false, |_| Charset::Utf8)?);
    let mut parser = Parser { tokens, depth: 0, held_values: 0, lists: 0, packed: String::new(), each };
    parser.item(keys)?;
    if parser.tokens.peek()?.is_some() {
        return Err(parser.tokens.broken(messages::json::goes_on()));
    }
    let mut value = Value::default();
    unpack(&parser.packed, &MessagePacker::default(), &mut value);
    Ok(value)
}

struct Parser<'a, 'e> {
    tokens: Tokens<'a>,
    depth: usize,
    held_values: usize,
    lists: u32,
    /// All that is held so far.
    packed: String,
    each: &'e mut dyn FnMut(u32, &str) -> io::Result<()>,
}

impl Parser<'_, '_> {
    #[inline(always)]
    fn peek(&mut self) -> Result<u8, Stop> {
        self.tokens.peek()?.ok_or_else(|| self.tokens.broken(messages::json::ends_early()))
    }

    /// A value that has no key.
    fn item(&mut self, keys: &[&str]) -> Result<(), Stop> {
        self.peek()?;
        put_head(self.tokens.position(), "", &mut self.packed);
        self.value(keys)
    }

    fn value(&mut self, keys: &[&str]) -> Result<(), Stop> {
        let first = self.peek()?;
        self.held_values += 1;
        if self.held_values > limits::HELD_ELEMENTS {
            return Err(too_much(self.tokens.position()));
        }
        let (tag, text) = match first {
            b'"' => (tag::TEXT, self.tokens.string()?),
            b'-' | b'0'..=b'9' => (tag::NUMBER, self.tokens.number()?),
            b'{' => return self.object(keys),
            b'[' => return self.list(keys),
            b'n' => return self.word("null", tag::NULL),
            b't' => return self.word("true", tag::TRUE),
            b'f' => return self.word("false", tag::FALSE),
            b',' => return Err(self.tokens.broken(messages::json::extra_comma())),
            _ => return Err(self.tokens.broken(messages::json::no_value())),
        };
        self.packed.push(tag.into());
        put_text(text, &mut self.packed);
        Ok(())
    }

    fn word(&mut self, word: &str, tag: u8) -> Result<(), Stop> {
        self.packed.push(tag.into());
        self.tokens.word(word)
    }

    /// Takes an opening bracket, and says whether anything comes before the one that is `closing`.
    fn open(&mut self, tag: u8, closing: u8) -> Result<bool, Stop> {
        if self.depth == DEPTH {
            return Err(Stop::new(self.tokens.position(), Fault::Limit, messages::json::too_deep(DEPTH)));
        }
        self.depth += 1;
        self.packed.push(tag.into());
        self.tokens.skip_mark();
        match self.peek()? {
            b',' => Err(self.tokens.broken(messages::json::extra_comma())),
            next => Ok(next != closing),
        }
    }

    /// Takes the comma after an item or a member, if more comes.
    #[inline(always)]
    fn goes_on(&mut self, closing: u8) -> Result<bool, Stop> {
        match self.peek()? {
            b',' => {}
            next if next == closing => return Ok(false),
            next => return Err(self.lacks_comma(next, closing == b'}')),
        }
        let comma = self.tokens.position();
        self.tokens.skip_mark();
        if self.peek()? == closing { Err(broken(comma, messages::json::extra_comma())) } else { Ok(true) }
    }

    #[cold]
    fn lacks_comma(&mut self, next: u8, is_in_object: bool) -> Stop {
        let at = self.tokens.position();
        let why = match next {
            _ if is_in_object && next != b'"' => messages::json::no_key(),
            b'"' | b'[' | b'{' | b'-' | b'0'..=b'9' => messages::json::no_comma(),
            _ if ["null", "true", "false"].iter().any(|word| self.tokens.word(word).is_ok()) => {
                messages::json::no_comma()
            }
            _ => messages::json::no_value(),
        };
        broken(at, why)
    }

    fn close(&mut self) -> Result<(), Stop> {
        self.depth -= 1;
        self.packed.push(tag::END.into());
        self.tokens.skip_mark();
        Ok(())
    }

    fn list(&mut self, keys: &[&str]) -> Result<(), Stop> {
        let mut has_more = self.open(tag::LIST, b']')?;
        while has_more {
            self.item(keys)?;
            has_more = self.goes_on(b']')?;
        }
        self.close()
    }

    /// A member's place is that of its key.
    fn object(&mut self, keys: &[&str]) -> Result<(), Stop> {
        let mut has_more = self.open(tag::OBJECT, b'}')?;
        while has_more {
            if self.peek()? != b'"' {
                return Err(self.tokens.broken(messages::json::no_key()));
            }
            let at = self.tokens.position();
            let key = self.tokens.string()?;
            let lists_handlingar = keys.contains(&key);
            put_head(at, key, &mut self.packed);
            if self.tokens.peek()? != Some(b':') {
                return Err(self.tokens.broken(messages::json::no_colon()));
            }
            self.tokens.skip_mark();
            if lists_handlingar && self.peek()? == b'[' {
                self.handlingar(at)?
            } else {
                self.value(keys)?
            }
            has_more = self.goes_on(b'}')?;
        }
        self.close()
    }

    fn handlingar(&mut self, at: Position) -> Result<(), Stop> {
        let list = self.lists;
        let values = self.held_values + 1;
        self.lists += 1;
        let mut has_more = self.open(tag::LIST, b']')?;
        if has_more {
            put_head(at, "", &mut self.packed);
            self.packed.push(tag::HANDLINGAR.into());
            put_number(list as usize, &mut self.packed);
        }
        while has_more {
            let start = self.packed.len();
            let offset = self.tokens.offset();
            self.held_values = values;
            self.item(&[])?;
            (self.each)(list, &self.packed[start..])?;
            self.packed.truncate(start);
            has_more = self.goes_on(b']')?;
            self.tokens.released += self.tokens.offset() - offset;
        }
        self.held_values = values;
        self.close()
    }
}
