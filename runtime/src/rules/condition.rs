//! Conditions: what each comes to in one element and, when asked, why.
//!
//! Each is a type, so that one in generated code compiles to its bare test.

use kfm_codec::facets::Comparison;
use kfm_codec::path::Path;
use kfm_codec::subject::Subject;
use kfm_diagnostics::kinds::{Quoted, argument};
use kfm_diagnostics::wording::character;
use kfm_diagnostics::{Argument, Message, Severity, messages};
use kfm_wire::lexical::characters::Characters;
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::runs::is_among;

use super::named_checks::Test;
use super::operand::{Operand, Operands, Scalar};
use super::reason::{Reason, as_limit};
use super::scope::{Scope, Truth};

pub trait Condition: Sync {
    fn truth(&self, it: Scope<'_>) -> Truth;
    /// `severity` chooses between "must" and "should".
    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason;
}

impl Condition for &dyn Condition {
    fn truth(&self, it: Scope<'_>) -> Truth {
        (**self).truth(it)
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason {
        (**self).reason(it, truth, severity)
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

    fn reason(&self, it: Scope<'_>, _: Truth, severity: Severity) -> Reason {
        reason_of_pair(it, [&self.0, &self.1], Ok(false), severity)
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

    fn reason(&self, it: Scope<'_>, _: Truth, severity: Severity) -> Reason {
        reason_of_pair(it, [&self.0, &self.1], Ok(true), severity)
    }
}

/// `decisive` is what settles the pair if one of them comes to it.
fn reason_of_pair(it: Scope<'_>, pair: [&dyn Condition; 2], decisive: Truth, severity: Severity) -> Reason {
    let truths = pair.map(|one| one.truth(it));
    let reason = |index: usize| pair[index].reason(it, truths[index], severity);
    match truths.iter().position(|truth| *truth == decisive) {
        Some(index) if truths != [Ok(true); 2] => reason(index),
        None if decisive == Ok(true) => reason(0).join(reason(1), messages::rule::either),
        _ => reason(0).join(reason(1), messages::rule::both),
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

    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason {
        let path = self.0.path();
        let is_error = severity == Severity::Error;
        let message = match it.find(path) {
            _ if truth == Ok(true) => messages::rule::given(it.label(path)),
            Ok(node) => messages::rule::empty(it.draft.name(node), is_error),
            Err(_) => messages::rule::missing(it.draft.label(it.node), it.label(path), is_error),
        };
        Reason::about(it, Some(path), message)
    }
}

pub struct Absent<P>(pub P);

impl<P: Subject> Condition for Absent<P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        self.0.has_any(it.draft, it.node, |_| true).map(|is_there| !is_there)
    }

    fn reason(&self, it: Scope<'_>, _: Truth, severity: Severity) -> Reason {
        let path = self.0.path();
        let message = match it.find(path) {
            Ok(node) => {
                messages::rule::forbidden(it.draft.label(it.node), it.draft.name(node), severity == Severity::Error)
            }
            Err(_) => messages::rule::not_given(it.label(path)),
        };
        Reason::about(it, Some(path), message)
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

    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason {
        reason_of_comparison(it, Compare(&self.0, self.1, &self.2), truth, severity)
    }
}

fn reason_of_comparison(
    it: Scope<'_>,
    of: Compare<&dyn Operand, &dyn Operand>,
    truth: Truth,
    severity: Severity,
) -> Reason {
    let Compare(left, comparison, right) = of;
    let comparison = comparison.key(matches!(left.value(it), Ok(Scalar::Date(_))));
    Reason::of_value(it, left, truth, |field, value| {
        let (source, due) = as_limit(it, right);
        messages::rule::comparison(field, value, severity == Severity::Error, comparison, source, due)
    })
}

pub struct OneOf<'a>(pub &'a dyn Operand, pub Operands<'a>);

impl Condition for OneOf<'_> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        let value = self.0.value(it)?;
        let mut truths = self.1.iter().map(|option| Ok(value == option.value(it)?));
        truths.find(|truth| *truth != Ok(false)).unwrap_or(Ok(false))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason {
        let allowed = self.1.iter().map(|option| match as_limit(it, *option) {
            (Some(source), value) => Argument::Message(messages::rule::sourced_value(source, value)),
            (None, value) => value,
        });
        Reason::of_value(it, self.0, truth, |field, value| {
            messages::rule::not_one_of(field, value, severity == Severity::Error, allowed)
        })
    }
}

/// `breach` is given the field and its text.
fn reason_of_text(it: Scope<'_>, path: Path<'_>, truth: Truth, breach: &dyn Fn(Argument, &str) -> Message) -> Reason {
    let text = &it.text_at(&path).unwrap_or_default();
    let message = match truth {
        Ok(true) => messages::rule::has_value(it.label(path), argument::<Quoted>(text)),
        _ => breach(it.label(path), text),
    };
    Reason::about(it, Some(path), message)
}

/// With the name of a list, and its codes in order.
pub struct Listed<'a, P>(pub P, pub &'a str, pub &'a [&'a str]);

impl<P: Subject> Condition for Listed<'_, P> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        Ok(is_among(self.2, &it.text_at(&self.0)?))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: Severity) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|field, text| messages::rule::not_in_list(field, text, self.1))
    }
}

pub struct Matches<'a, P>(pub P, pub &'a Pattern);

impl<P: Subject> Condition for Matches<'_, P> {
    fn truth(&self, it: Scope<'_>) -> Truth {
        Ok(self.1.matches(&it.text_at(&self.0)?))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: Severity) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|field, text| messages::rule::no_match(field, text, &self.1.source))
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

    fn reason(&self, it: Scope<'_>, truth: Truth, severity: Severity) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|field, text| {
            let found = self.1.first_outside(text).map(character).unwrap_or_default();
            messages::rule::forbidden_character(field, text, severity == Severity::Error, found)
        })
    }
}

pub struct Passes<P>(pub P, pub Test);

impl<P: Subject> Condition for Passes<P> {
    #[inline(always)]
    fn truth(&self, it: Scope<'_>) -> Truth {
        let value = it.value(&self.0)?;
        let today = it.context.today;
        Ok(self.1.plainly_passes(value, today) || self.1.passes(&value.text(), today))
    }

    fn reason(&self, it: Scope<'_>, truth: Truth, _: Severity) -> Reason {
        reason_of_text(it, self.0.path(), truth, &|field, text| self.1.failure(field, text))
    }
}
