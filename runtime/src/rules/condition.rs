//! Conditions: what each comes to in one element and, when asked, why.
//!
//! Each is a type, so that one in generated code compiles to its bare test.

use kfm_codec::facets::Comparison;
use kfm_codec::path::Path;
use kfm_codec::subject::Subject;
use kfm_wire::lexical::characters::Characters;
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::runs::is_among;
use kfm_wire::wording::{alternatives, character, quoted};

use super::named_checks::Test;
use super::operand::{Operand, Operands, Scalar};
use super::reason::{Reason, as_limit};
use super::scope::{Scope, Truth};

pub trait Condition: Sync {
    fn truth(&self, it: Scope<'_>) -> Truth;
    /// `modal` is "must" or "should".
    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason;
}

impl Condition for &dyn Condition {
    fn truth(&self, it: Scope<'_>) -> Truth {
        (**self).truth(it)
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason {
        (**self).reason(it, truth, modal)
    }
}

pub struct And<A, B>(pub A, pub B);

impl<A: Condition, B: Condition> Condition for And<A, B> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        match self.0.truth(it) {
            Ok(false) => Ok(false),
            first => match self.1.truth(it) {
                Ok(false) => Ok(false),
                second => first.and(second),
            },
        }
    }

    fn reason(&self, it: Scope<'_>, _: Truth, modal: &str) -> Reason {
        reason_of_pair(it, [&self.0, &self.1], Ok(false), modal)
    }
}

pub struct Or<A, B>(pub A, pub B);

impl<A: Condition, B: Condition> Condition for Or<A, B> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        match self.0.truth(it) {
            Ok(true) => Ok(true),
            first => match self.1.truth(it) {
                Ok(true) => Ok(true),
                second => first.and(second),
            },
        }
    }

    fn reason(&self, it: Scope<'_>, _: Truth, modal: &str) -> Reason {
        reason_of_pair(it, [&self.0, &self.1], Ok(true), modal)
    }
}

/// `decisive` is what settles the pair if one of them comes to it.
fn reason_of_pair(it: Scope<'_>, pair: [&dyn Condition; 2], decisive: Truth, modal: &str) -> Reason {
    let truths = pair.map(|one| one.truth(it));
    let reason = |index: usize| pair[index].reason(it, truths[index], modal);
    match truths.iter().position(|truth| *truth == decisive) {
        Some(index) if truths != [Ok(true); 2] => reason(index),
        None if decisive == Ok(true) => reason(0).join("; or else ", reason(1)),
        _ => reason(0).join(" and ", reason(1)),
    }
}

pub struct Present<P>(pub P);

impl<P: Subject> Condition for Present<P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        self.0.has_any(
            it.draft,
            it.node,
            #[inline(always)]
            |value| !value.is_empty(),
        )
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason {
        let path = self.0.path();
        let text = match it.find(path) {
            _ if truth == Ok(true) => format!("{} is given", it.label(path)),
            Ok(node) => format!("{} is empty, but {modal} have a value", it.draft.name(node)),
            Err(_) => format!("{} {modal} have {}", it.draft.name(it.node), it.label(path)),
        };
        Reason::about(it, Some(path), text)
    }
}

pub struct Absent<P>(pub P);

impl<P: Subject> Condition for Absent<P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        self.0.has_any(it.draft, it.node, |_| true).map(|is_there| !is_there)
    }

    fn reason(&self, it: Scope<'_>, _: Truth, modal: &str) -> Reason {
        let path = self.0.path();
        let text = match it.find(path) {
            Ok(node) => format!("{} {modal} not have {}", it.draft.name(it.node), it.draft.name(node)),
            Err(_) => format!("there is no {}", it.label(path)),
        };
        Reason::about(it, Some(path), text)
    }
}

pub struct Compare<L, R>(pub L, pub Comparison, pub R);

impl<L: Operand, R: Operand> Condition for Compare<L, R> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        Ok(match self.0.value(it)?.compare(self.2.value(it)?) {
            Some(ordering) => self.1.holds(ordering),
            None => self.1 == Comparison::NotEqual,
        })
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason {
        reason_of_comparison(it, Compare(&self.0, self.1, &self.2), truth, modal)
    }
}

fn reason_of_comparison(it: Scope<'_>, of: Compare<&dyn Operand, &dyn Operand>, truth: Truth, modal: &str) -> Reason {
    let (Compare(left, comparison, right), is_breach) = (of, truth != Ok(true));
    let phrase = comparison.phrase(matches!(left.value(it), Ok(Scalar::Date(_))));
    Reason::of_value(it, left, is_breach.then(|| format!(", but {modal} {phrase} {}", as_limit(it, right))))
}

pub struct OneOf<'a>(pub &'a dyn Operand, pub Operands<'a>);

impl Condition for OneOf<'_> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        let value = self.0.value(it)?;
        let mut truths = self.1.iter().map(|option| Ok(value == option.value(it)?));
        truths.find(|truth| *truth != Ok(false)).unwrap_or(Ok(false))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason {
        let options = alternatives(self.1.iter().map(|option| as_limit(it, *option)));
        Reason::of_value(it, self.0, (truth != Ok(true)).then(|| format!(", but {modal} be {options}")))
    }
}

/// `breach` continues "Field is value", and is given that value.
fn reason_of_text(it: Scope<'_>, path: Path<'_>, truth: Truth, breach: &dyn Fn(&str) -> String) -> Reason {
    let text = &it.text_at(&path).unwrap_or_default();
    let breach = if truth == Ok(true) { String::new() } else { breach(text) };
    Reason::about(it, Some(path), format!("{} is {}{breach}", it.label(path), quoted(text)))
}

/// With the name of a list, and its codes in order.
pub struct Listed<'a, P>(pub P, pub &'a str, pub &'a [&'a str]);

impl<P: Subject> Condition for Listed<'_, P> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        Ok(is_among(self.2, &it.text_at(&self.0)?))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: &str) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|_| format!(", which is not in the list {}", self.1))
    }
}

pub struct Matches<'a, P>(pub P, pub &'a Pattern);

impl<P: Subject> Condition for Matches<'_, P> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        Ok(self.1.matches(&it.text_at(&self.0)?))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: &str) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|_| format!(", which does not match the pattern {}", self.1.source))
    }
}

pub struct UsesOnly<'a, P>(pub P, pub Characters<'a>);

impl<P: Subject> Condition for UsesOnly<'_, P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        let value = it.value(&self.0)?;
        Ok(matches!(value.bytes(), Some(bytes) if self.1.plainly_has(bytes))
            || self.1.first_outside(&value.text()).is_none())
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, modal: &str) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|text| {
            format!(", but {modal} not contain {}", self.1.first_outside(text).map(character).unwrap_or_default())
        })
    }
}

pub struct Passes<P>(pub P, pub Test);

impl<P: Subject> Condition for Passes<P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        let (value, today) = (it.value(&self.0)?, it.context.today);
        Ok(self.1.plainly_passes(value, today) || self.1.passes(&value.text(), today))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: &str) -> Reason {
        let (path, failing) = (self.0.path(), self.1.failing());
        if truth != Ok(true) && matches!(self.1, Test::Pdf | Test::PdfA1a | Test::NotBlank) {
            return Reason::about(it, Some(path), format!("{} {failing}", it.label(path)));
        }
        reason_of_text(it, path, truth, &|_| format!(", which {failing}"))
    }
}
