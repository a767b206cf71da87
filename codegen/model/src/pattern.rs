//! XSD's regular expressions, translated for regex-automata.

use std::fmt::Write;
use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::Chars;
use std::sync::OnceLock;

use kfm_wire::lexical::names;
use kfm_wire::lexical::pattern::Pattern as Matcher;
use kfm_wire::limits;

use crate::unicode_blocks;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";
const LARGE_COUNT: usize = 50;
const NOTHING: &str = r"[^\x{0}-\x{10FFFF}]";

/// A pattern that must match a whole value.
#[derive(Debug)]
pub struct Pattern {
    matcher: Matcher,
    translated: String,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, String> {
        let translated = translate(source).map_err(|why| format!("the pattern \"{source}\" {why}"))?;
        let (regex, count) = match counted_class(source) {
            Some((class, count)) => (format!("{class}*"), Some(count)),
            None => (translated.clone(), None),
        };
        let matcher =
            Matcher { source: source.to_owned().into(), regex: regex.into(), count, compiled: OnceLock::new() };
        Ok(Self { matcher, translated })
    }

    pub fn source(&self) -> &str {
        &self.matcher.source
    }

    /// The same pattern in the syntax of the regex crates, without anchors.
    pub fn translated(&self) -> &str {
        &self.translated
    }

    pub fn matcher(&self) -> &Matcher {
        &self.matcher
    }

    /// Whether it compiles within the size limit. The generator refuses one that does not.
    pub fn compiles(&self) -> bool {
        self.matcher.compile().is_some()
    }

    pub fn matches(&self, text: &str) -> bool {
        self.matcher.matches(text)
    }
}

/// The class and the count, if `source` is one class with a count so large that it would compile to too much.
fn counted_class(source: &str) -> Option<(String, RangeInclusive<usize>)> {
    let (class, counts) = source.strip_suffix('}')?.rsplit_once('{')?;
    let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
    let count = Some(least.parse().ok()?..=most.parse().ok()?).filter(|count| *count.end() > LARGE_COUNT)?;
    let mut translator = Translator::new(class);
    let translated = match translator.rest.next()? {
        '[' => translator.class().ok()?,
        '\\' if let Ok(Escape::Class(class)) = translator.escape() => class,
        '.' => translate(".").ok()?,
        _ => return None,
    };
    translator.rest.next().is_none().then_some((translated, count))
}

/// Rewrites an XSD pattern in the syntax of the regex crates. An error continues "the pattern".
fn translate(source: &str) -> Result<String, String> {
    let mut translator = Translator::new(source);
    let translated = translator.branches()?;
    match translator.rest.next() {
        Some(_) => Err("has a ) without a (".into()),
        None => Ok(translated),
    }
}

/// What XSD forbids in a pattern, though its meaning is plain. It continues "the pattern".
pub fn slip(source: &str) -> Option<String> {
    let mut translator = Translator::new(source);
    translator.branches().err().or(translator.slip)
}

struct Translator<'a> {
    rest: Peekable<Chars<'a>>,
    depth: usize,
    slip: Option<String>,
}

enum Escape {
    Char(char),
    Class(String),
}

fn literal(c: char) -> String {
    if c.is_ascii_alphanumeric() { c.into() } else { format!(r"\x{{{:X}}}", c as u32) }
}

fn ranges(ranges: &[(char, char)]) -> String {
    ranges.iter().map(|(first, last)| format!("{}-{}", literal(*first), literal(*last))).collect()
}

impl<'a> Translator<'a> {
    fn new(source: &'a str) -> Self {
        Self { rest: source.chars().peekable(), depth: 0, slip: None }
    }

    fn note(&mut self, slip: impl Into<String>) {
        self.slip.get_or_insert(slip.into());
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.next_if_eq(&c).is_some()
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<String, String>) -> Result<String, String> {
        self.depth += 1;
        if self.depth > limits::PATTERN_NESTING {
            return Err(format!("is nested more than {} deep", limits::PATTERN_NESTING));
        }
        let inner = parse(self);
        self.depth -= 1;
        inner
    }

    fn branches(&mut self) -> Result<String, String> {
        let mut out = String::new();
        while let Some(c) = self.rest.next_if(|c| *c != ')') {
            out += &match c {
                '|' => {
                    out.push('|');
                    continue;
                }
                '(' => {
                    let inner = self.nested(Self::branches)?;
                    self.eat(')').then(|| format!("(?:{inner})")).ok_or("has a ( without a )")?
                }
                '[' => self.class()?,
                '.' => r"[^\n\r]".into(),
                '\\' => match self.escape()? {
                    Escape::Char(c) => literal(c),
                    Escape::Class(class) => class,
                },
                '?' | '*' | '+' => return Err(format!("has a {c} with nothing to repeat")),
                ']' => return Err("has a ] without a [".into()),
                '{' | '}' => {
                    self.note(format!("has a {c} that is part of no count, and is not escaped"));
                    literal(c)
                }
                _ => literal(c),
            };
            self.quantifier(&mut out)?;
        }
        Ok(out)
    }

    fn quantifier(&mut self, out: &mut String) -> Result<(), String> {
        if let Some(c) = self.rest.next_if(|c| matches!(c, '?' | '*' | '+')) {
            out.push(c);
        } else if self.eat('{') {
            let counts = self.until_brace()?;
            let count = |text: &str| text.parse::<u32>().ok().filter(|_| !text.starts_with('+'));
            let sound = match counts.split_once(',') {
                Some((least, "")) => count(least).is_some(),
                Some((least, most)) => count(least).zip(count(most)).is_some_and(|(least, most)| least <= most),
                None => count(&counts).is_some(),
            };
            if !sound {
                return Err(format!("has the count {{{counts}}}, which is not {{n}}, {{n,}} or {{n,m}}"));
            }
            let _ = write!(out, "{{{counts}}}");
        }
        Ok(())
    }

    fn until_brace(&mut self) -> Result<String, String> {
        let inside = std::iter::from_fn(|| self.rest.next_if(|c| *c != '}')).collect();
        if self.eat('}') { Ok(inside) } else { Err("has a { without a }".into()) }
    }

    /// A character class, after its `[`.
    fn class(&mut self) -> Result<String, String> {
        let negation = if self.eat('^') { "^" } else { "" };
        let mut items = String::new();
        loop {
            let first = match self.rest.next().ok_or("has a [ without a ]")? {
                ']' if items.is_empty() => return Err("has an empty character class".into()),
                ']' => return Ok(format!("[{negation}{items}]")),
                '-' if !items.is_empty() && self.eat('[') => {
                    let removed = self.nested(Self::class)?;
                    let class = format!("[[{negation}{items}]--{removed}]");
                    return self.eat(']').then_some(class).ok_or("has text after a subtraction".into());
                }
                '\\' => match self.escape()? {
                    Escape::Char(c) => c,
                    Escape::Class(class) => {
                        items += &class;
                        continue;
                    }
                },
                '-' if !items.is_empty() && !matches!(self.rest.peek(), Some(']' | '-')) => {
                    self.note("has a - inside a class that is part of no range, and is not escaped");
                    '-'
                }
                '[' => {
                    self.note("has a [ in a class that is not escaped");
                    '['
                }
                c => c,
            };
            items += &literal(first);
            let mut ahead = self.rest.clone();
            if ahead.next() == Some('-') && ahead.next().is_some_and(|c| c != ']' && c != '[') {
                self.rest.next();
                items += &format!("-{}", literal(self.range_end(first)?));
            }
        }
    }

    fn range_end(&mut self, first: char) -> Result<char, String> {
        let last = match self.rest.next() {
            Some('\\') => match self.escape()? {
                Escape::Char(c) => Some(c),
                Escape::Class(_) => None,
            },
            other => other,
        };
        last.filter(|last| *last >= first)
            .ok_or(format!("has a range from {first} that does not end at a later character"))
    }

    /// An escape, after its backslash.
    fn escape(&mut self) -> Result<Escape, String> {
        let c = self.rest.next().ok_or("ends with a backslash")?;
        let name_start = || format!("A-Za-z_:{}", ranges(names::NAME_START));
        let class = match c {
            'n' => return Ok(Escape::Char('\n')),
            'r' => return Ok(Escape::Char('\r')),
            't' => return Ok(Escape::Char('\t')),
            's' | 'S' => r"[ \t\n\r]".into(),
            'd' | 'D' => r"\p{Nd}".into(),
            'w' | 'W' => r"[^\p{P}\p{Z}\p{C}]".into(),
            'i' | 'I' => format!("[{}]", name_start()),
            'c' | 'C' => format!(r"[{}0-9.\-{}]", name_start(), ranges(names::NAME_REST)),
            'p' | 'P' if self.eat('{') => property(&self.until_brace()?)?,
            // XSD lists which marks may be escaped, but real schemas escape others too.
            _ if c.is_ascii_punctuation() => {
                if !r"\|.?*+(){}-[]^".contains(c) {
                    self.note(format!("escapes {c}, which XSD does not allow"));
                }
                return Ok(Escape::Char(c));
            }
            _ => return Err(format!("has the escape \\{c}, which XSD does not know")),
        };
        Ok(Escape::Class(if c.is_ascii_uppercase() { format!("[^{class}]") } else { class }))
    }
}

fn property(name: &str) -> Result<String, String> {
    if CATEGORIES.split(' ').any(|category| category == name) {
        return Ok(format!(r"\p{{{name}}}"));
    }
    let blocks = name.strip_prefix("Is").map(unicode_blocks::find).unwrap_or_default();
    if blocks.is_empty() {
        return Err(format!("names {name}, which is no Unicode category or block"));
    }
    // The surrogate blocks hold no characters.
    let characters: Vec<(char, char)> =
        blocks.iter().filter_map(|(first, last)| char::from_u32(*first).zip(char::from_u32(*last))).collect();
    Ok(if characters.is_empty() { NOTHING.into() } else { format!("[{}]", ranges(&characters)) })
}
