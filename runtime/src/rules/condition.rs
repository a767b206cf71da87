//! Conditions, and what they come to in one place of a file.

use super::operand::{Lack, Operand, field};
use super::{Path, named_tests};
use crate::check::Checker;
use crate::model::{Comparison, Test};
use crate::pattern::Pattern;
use crate::tree::{NodeId, bit};

#[derive(Debug)]
pub enum Condition {
    Present(Path),
    Absent(Path),
    Compare(Operand, Comparison, Operand),
    OneOf(Operand, Vec<Operand>),
    Text(Path, TextTest),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Debug)]
pub enum TextTest {
    /// The name of a code list, and its codes sorted.
    Listed(String, Vec<String>),
    Matches(Pattern),
    Uses(Box<Characters>),
    Passes(Test),
}

/// A character class, with the answers for Latin-1 kept.
#[derive(Debug)]
pub struct Characters {
    class: Pattern,
    latin_1: std::sync::OnceLock<[bool; 256]>,
}

impl Characters {
    pub fn new(class: Pattern) -> Self {
        Self { class, latin_1: std::sync::OnceLock::new() }
    }

    fn allows(&self, c: char) -> bool {
        self.class.matches(c.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn latin_1(&self) -> &[bool; 256] {
        self.latin_1.get_or_init(|| std::array::from_fn(|code| self.allows(char::from(code as u8))))
    }

    /// Whether all of `texts` are ASCII and in the class.
    #[inline]
    pub fn allows_ascii<'t>(&self, texts: impl Iterator<Item = &'t [u8]>) -> bool {
        let latin_1 = self.latin_1();
        let (all, bits) =
            texts.flatten().fold((true, 0), |(all, bits), byte| (all & latin_1[usize::from(*byte)], bits | byte));
        all && bits.is_ascii()
    }

    pub fn first_outside(&self, text: &str) -> Option<char> {
        if self.allows_ascii(std::iter::once(text.as_bytes())) {
            return None;
        }
        text.chars().find(|c| !self.latin_1().get(*c as usize).copied().unwrap_or_else(|| self.allows(*c)))
    }
}

impl TextTest {
    #[inline]
    pub fn passes(&self, text: &str) -> bool {
        match self {
            Self::Listed(_, codes) => codes.binary_search_by(|code| code.as_str().cmp(text)).is_ok(),
            Self::Matches(pattern) => pattern.matches(text),
            Self::Uses(characters) => characters.first_outside(text).is_none(),
            Self::Passes(test) => named_tests::passes(*test, text),
        }
    }
}

/// True, false, or neither because a field is absent or faulty.
/// A rule is broken only by `Ok(false)`, and a `when` is met only by `Ok(true)`.
pub type Truth = Result<bool, Lack>;

impl Condition {
    /// The field and its value, if the condition says that the one equals the other.
    pub fn assignment(&self) -> Option<(&Path, &Operand)> {
        match self {
            Self::Compare(Operand::Field(target, _), Comparison::Equal, value) => Some((target, value)),
            _ => None,
        }
    }

    /// The bits of the children that the context must have for the condition to come to `truth`.
    pub fn needs(&self, truth: bool) -> u32 {
        let child = |path: &Path| path.chain.as_ref().and_then(|chain| chain.first()).map_or(0, |decl| bit(*decl));
        let of_parts = |parts: &[Self], needs_all: bool| {
            parts.iter().map(|part| part.needs(truth)).reduce(|a, b| if needs_all { a | b } else { a & b }).unwrap_or(0)
        };
        match self {
            Self::Present(path) if truth => child(path),
            Self::Absent(path) if !truth => child(path),
            Self::Present(_) | Self::Absent(_) => 0,
            Self::Compare(left, _, right) => left.path().map_or(0, child) | right.path().map_or(0, child),
            Self::OneOf(left, _) => left.path().map_or(0, child),
            Self::Text(path, _) => child(path),
            Self::All(parts) => of_parts(parts, truth),
            Self::Any(parts) => of_parts(parts, !truth),
        }
    }

    #[inline(always)]
    pub fn truth(&self, checker: &Checker<'_>, context: NodeId) -> Truth {
        let tree = &checker.tree;
        let has_value =
            |node: NodeId| !tree.bytes_of(node).is_empty() || checker.grammar.text_type(tree[node].ty).is_none();
        let or_absent = |lack: Lack, truth: bool| if lack == Lack::Absent { Ok(truth) } else { Err(lack) };
        match self {
            Self::Present(path) if path.chain.is_some() => {
                field(tree, path, context).map(has_value).or_else(|lack| or_absent(lack, false))
            }
            Self::Present(path) => {
                let mut found = false;
                let certain = path.walk(tree, context, |node| found |= has_value(node));
                if found || certain { Ok(found) } else { Err(Lack::Unknown) }
            }
            Self::Absent(path) => field(tree, path, context).map(|_| false).or_else(|lack| or_absent(lack, true)),
            Self::Compare(left, comparison, right) => {
                if let Some(left) = left.glance(tree, context)?
                    && let Some(right) = right.glance(tree, context)?
                {
                    return Ok(comparison.holds(left.cmp(&right)));
                }
                compare(left, *comparison, right, checker, context)
            }
            Self::OneOf(left, options) => is_one_of(left, options, checker, context),
            Self::Text(path, test) => Ok(test.passes(tree.text_of(field(tree, path, context)?))),
            Self::All(parts) => settle(parts, false, checker, context),
            Self::Any(parts) => settle(parts, true, checker, context),
        }
    }
}

#[inline(never)]
fn compare(left: &Operand, comparison: Comparison, right: &Operand, checker: &Checker<'_>, context: NodeId) -> Truth {
    let ordering = left.value(checker, context)?.compare(&right.value(checker, context)?);
    Ok(ordering.map_or(comparison == Comparison::NotEqual, |ordering| comparison.holds(ordering)))
}

#[inline(never)]
fn is_one_of(left: &Operand, options: &[Operand], checker: &Checker<'_>, context: NodeId) -> Truth {
    let left = left.value(checker, context)?;
    for option in options {
        if left == option.value(checker, context)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `decisive` if any part comes to that; otherwise the opposite, unless a part could not be told.
#[inline(never)]
fn settle(parts: &[Condition], decisive: bool, checker: &Checker<'_>, context: NodeId) -> Truth {
    let mut truth = Ok(!decisive);
    for part in parts {
        match part.truth(checker, context) {
            Ok(value) if value == decisive => return Ok(decisive),
            Err(lack) if truth != Err(Lack::Unknown) => truth = Err(lack),
            _ => {}
        }
    }
    truth
}
