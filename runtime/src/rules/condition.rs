//! Conditions: what each comes to in one element and, when asked, why.

use std::sync::OnceLock;

use kfm_codec::facets::Comparison;
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::wording::{alternatives, character, quoted};

use super::named_checks::Test;
use super::scope::Scope;
use super::term::{Scalar, Term};
use crate::path::{Lack, Path};

/// True, false, or neither because a field is absent or faulty.
/// A rule is broken only by `Ok(false)`, and a `when` is met only by `Ok(true)`.
type Truth = Result<bool, Lack>;

pub struct Verdict {
    pub(super) truth: Truth,
    pub(super) reason: Option<Box<Reason>>,
}

/// What is wrong if a condition is false, or else what makes it true.
#[derive(Default)]
pub(super) struct Reason {
    pub text: String,
    /// The field that it is about, if that is there.
    pub subject: Option<NodeId>,
    /// The child that it finds missing.
    pub missing: Option<FieldId>,
}

impl Verdict {
    pub const ALWAYS: Self = Self { truth: Ok(true), reason: None };

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        match (self.truth, other.truth) {
            (Ok(false), _) => self,
            (_, Ok(false)) => other,
            _ => self.join(other, " and "),
        }
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        match (self.truth, other.truth) {
            (Ok(true), Ok(true)) => self.join(other, " and "),
            (Ok(true), _) => self,
            (_, Ok(true)) => other,
            _ => self.join(other, "; or else "),
        }
    }

    /// The two agree, or one of them cannot be told.
    #[inline]
    fn join(self, other: Self, word: &str) -> Self {
        let both = |(a, b): (Box<Reason>, Box<Reason>)| {
            let text = if a.text == b.text { a.text } else { a.text + word + &b.text };
            Reason { text, ..Reason::default() }.into()
        };
        Self { truth: self.truth.and(other.truth), reason: self.reason.zip(other.reason).map(both) }
    }
}

/// A character class, with the answers for Latin-1 kept.
#[derive(Debug)]
pub struct Characters {
    pub class: Pattern,
    /// Whether each character is in it; then the same for those in ASCII alone, by their bytes.
    latin_1: OnceLock<[[bool; 256]; 2]>,
}

impl Characters {
    pub const fn new(class: Pattern) -> Self {
        Self { class, latin_1: OnceLock::new() }
    }

    fn first_outside(&self, text: &str) -> Option<char> {
        let allows = |c: char| self.class.matches(c.encode_utf8(&mut [0; 4]));
        let up_to = |last: u8| std::array::from_fn(|code| code as u8 <= last && allows(char::from(code as u8)));
        let [latin_1, ascii] = self.latin_1.get_or_init(|| [up_to(0xff), up_to(0x7f)]);
        if text.bytes().fold(true, |all, byte| all & ascii[usize::from(byte)]) {
            return None;
        }
        text.chars().find(|c| !latin_1.get(*c as usize).copied().unwrap_or_else(|| allows(*c)))
    }
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub fn is_present(&self, path: impl Into<Path<'a>>) -> Verdict {
        let (path, draft) = (path.into(), self.draft);
        let has_value = |node: NodeId| !draft.tree.bytes_of(node).is_empty() || !draft.holds_value(node);
        let truth = path.any(&draft.tree, self.node, has_value);
        self.verdict(truth, Some(path), move |modal| match self.find(path) {
            _ if truth == Ok(true) => format!("{} is given", self.label(path)),
            Ok(node) => format!("{} is empty, but {modal} have a value", draft.name(node)),
            Err(_) => format!("{} {modal} have {}", draft.name(self.node), self.label(path)),
        })
    }

    #[inline(always)]
    pub fn is_absent(&self, path: impl Into<Path<'a>>) -> Verdict {
        let path = path.into();
        let found = self.find(path);
        let truth = if found == Err(Lack::Unknown) { Err(Lack::Unknown) } else { Ok(found.is_err()) };
        self.verdict(truth, Some(path), move |modal| match found {
            Ok(node) => format!("{} {modal} not have {}", self.draft.name(self.node), self.draft.name(node)),
            Err(_) => format!("there is no {}", self.label(path)),
        })
    }

    #[inline(always)]
    pub fn compare(&self, left: impl Into<Term<'a>>, comparison: Comparison, right: impl Into<Term<'a>>) -> Verdict {
        let (left, right) = (left.into(), right.into());
        let truth = match (left.value(), right.value()) {
            (Err(lack), _) | (_, Err(lack)) => Err(lack),
            (Ok(left), Ok(right)) => Ok(match left.compare(right) {
                Some(ordering) => comparison.holds(ordering),
                None => comparison == Comparison::NotEqual,
            }),
        };
        self.about(truth, &left, || {
            format!("{} {}", comparison.phrase(matches!(left.value, Ok(Scalar::Date(_)))), right.as_limit(self))
        })
    }

    pub fn is_one_of(&self, left: impl Into<Term<'a>>, options: &[Term<'a>]) -> Verdict {
        let left = left.into();
        let mut truths = options.iter().map(|option| Ok(left.value()? == option.value()?));
        let truth = truths.find(|truth| *truth != Ok(false)).unwrap_or(Ok(false));
        self.about(truth, &left, || format!("be {}", alternatives(options.iter().map(|option| option.as_limit(self)))))
    }

    /// `codes` are sorted.
    pub fn is_listed(&self, path: impl Into<Path<'a>>, list: &str, codes: &[impl AsRef<str>]) -> Verdict {
        let is_listed = |text: &str| codes.binary_search_by(|code| code.as_ref().cmp(text)).is_ok();
        self.test(path.into(), is_listed, |is, _, _| format!("{is}, which is not in the list {list}"))
    }

    pub fn matches(&self, path: impl Into<Path<'a>>, pattern: &Pattern) -> Verdict {
        let breach =
            |is: String, _: &str, _: &str| format!("{is}, which does not match the pattern {}", pattern.source);
        self.test(path.into(), |text| pattern.matches(text), breach)
    }

    pub fn uses_only(&self, path: impl Into<Path<'a>>, characters: &Characters) -> Verdict {
        self.test(
            path.into(),
            |text| characters.first_outside(text).is_none(),
            |is, text, modal| {
                format!(
                    "{is}, but {modal} not contain {}",
                    characters.first_outside(text).map(character).unwrap_or_default()
                )
            },
        )
    }

    #[inline]
    pub fn passes(&self, path: impl Into<Path<'a>>, test: Test) -> Verdict {
        let path = path.into();
        self.test(
            path,
            |text| test.passes(text, self.memory.today),
            move |is, _, _| match test {
                Test::Pdf | Test::PdfA1a | Test::NotBlank => format!("{} {}", self.label(path), test.failing()),
                _ => format!("{is}, which {}", test.failing()),
            },
        )
    }

    /// `breach` is given "Field is value", the text and the modal.
    #[inline(always)]
    fn test(
        &self,
        path: Path<'a>,
        passes: impl Fn(&str) -> bool,
        breach: impl Fn(String, &str, &str) -> String,
    ) -> Verdict {
        let text = self.text_at(path);
        let truth = text.map(passes);
        self.verdict(truth, Some(path), move |modal| {
            let text = text.unwrap_or_default();
            let is = format!("{} is {}", self.label(path), quoted(text));
            if truth == Ok(true) { is } else { breach(is, text, modal) }
        })
    }

    /// `demand` continues "but must".
    #[inline(always)]
    fn about(&self, truth: Truth, term: &Term<'a>, demand: impl Fn() -> String) -> Verdict {
        self.verdict(truth, term.path(), move |modal| match truth {
            Ok(true) => term.stated(self),
            _ => format!("{}, but {modal} {}", term.stated(self), demand()),
        })
    }

    #[inline(always)]
    fn verdict(&self, truth: Truth, path: Option<Path<'_>>, text: impl FnOnce(&str) -> String) -> Verdict {
        Verdict { truth, reason: self.modal.map(|modal| self.reason(path, modal, text)) }
    }

    #[cold]
    #[inline(never)]
    fn reason(&self, path: Option<Path<'_>>, modal: &str, text: impl FnOnce(&str) -> String) -> Box<Reason> {
        let missing = if let Some(Path::Child(field)) = path { Some(field) } else { None };
        Box::new(Reason { text: text(modal), subject: path.and_then(|path| self.find(path).ok()), missing })
    }
}
