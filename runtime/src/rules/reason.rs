//! Why a condition comes to what it does. Nothing here runs until a rule is broken.

use kfm_codec::path::Path;
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_diagnostics::kinds::{Quoted, argument};
use kfm_diagnostics::template::{Piece, pieces};
use kfm_diagnostics::{Argument, Message, messages};
use kfm_wire::lexical::number::MOST_DIGITS;
use rust_decimal::Decimal;

use super::operand::{Aspect, Found, Operand, Operands, Scalar, Source};
use super::scope::{Scope, Truth};

/// What is wrong if a condition is false, or else what makes it true.
pub struct Reason {
    pub(super) message: Message,
    /// The field that it is about, if that is there.
    pub(super) subject: Option<NodeId>,
    /// The child that it finds missing.
    pub(super) missing: Option<FieldId>,
    /// The field that it finds missing, at whatever depth.
    pub(super) sought: Option<FieldId>,
}

impl Reason {
    pub(super) fn about(it: Scope<'_>, path: Option<Path<'_>>, message: Message) -> Self {
        let missing = if let Some(Path::Child(field)) = path { Some(field) } else { None };
        let subject = path.and_then(|path| it.find(path).ok());
        Self {
            message,
            subject,
            missing,
            sought: path.filter(|_| subject.is_none()).and_then(|path| path.route().last()),
        }
    }

    /// `breach` is given the name and the value of `operand`, unless the condition holds.
    pub(super) fn of_value(
        it: Scope<'_>,
        operand: &dyn Operand,
        truth: Truth,
        breach: impl FnOnce(Argument, Argument) -> Message,
    ) -> Self {
        let source = operand.source();
        let field = label(it, source).unwrap_or_else(|| term("value"));
        let value = as_argument(operand.value(it));
        let path = if let Source::Field(_, path) | Source::Respelt(path) = source { Some(path) } else { None };
        Self::about(
            it,
            path,
            if truth == Ok(true) { messages::rule::has_value(field, value) } else { breach(field, value) },
        )
    }

    /// With the rule's own message. Where the condition points at no field, the first in the message is taken.
    pub(super) fn in_own_words(self, it: Scope<'_>, parts: Operands<'_>, swedish: &str) -> Self {
        let value = |part: &&dyn Operand| match (part.source(), part.value(it)) {
            (Source::Constant, Ok(constant)) => Argument::Name(constant.to_string()),
            (Source::Field(..), value) => as_argument(value),
            (_, Ok(Scalar::Number(number))) => Argument::Amount(without_idle_zeros(number)),
            (_, value) => as_argument(value),
        };
        let field =
            |part: &&dyn Operand| if let Source::Field(_, path) = part.source() { it.find(path).ok() } else { None };
        let subject = self.subject.or_else(|| parts.iter().filter(|_| self.sought.is_none()).find_map(field));
        let message = messages::rule::own_words(in_both_languages(parts.iter().map(value).collect(), swedish));
        Self { message, subject, ..self }
    }

    /// For two conditions that agree, or of which one cannot be told.
    pub(super) fn join(self, other: Self, join: fn(Message, Message) -> Message) -> Self {
        let message = if self.message == other.message { self.message } else { join(self.message, other.message) };
        Self { message, subject: None, missing: None, sought: None }
    }
}

/// `swedish` has `{N}` where part N of `english` goes, or is empty.
fn in_both_languages(english: Vec<Argument>, swedish: &str) -> Argument {
    if swedish.is_empty() {
        return Argument::concatenated(english);
    }
    let part = |piece| match piece {
        Piece::Value(number) => number.parse().ok().and_then(|number: usize| english.get(number)).cloned(),
        Piece::Literal(words) => Some(Argument::Name(words.into())),
        _ => None,
    };
    let swedish = pieces(swedish).filter_map(part).collect();
    Argument::Translated(Box::new([english, swedish].map(Argument::concatenated)))
}

/// Where the value of `operand` comes from, if that has a name, and the value.
pub(super) fn as_limit(it: Scope<'_>, operand: &dyn Operand) -> (Option<Argument>, Argument) {
    match (operand.source(), operand.value(it)) {
        (Source::Constant, Ok(Scalar::Text(text))) => (None, Argument::Message(messages::rule::quoted_constant(text))),
        (Source::Constant, Ok(constant)) => (None, Argument::Name(constant.to_string())),
        (source, value) => (label(it, source), as_argument(value)),
    }
}

fn term(key: &str) -> Argument {
    Argument::Message(messages::rule::term(key))
}

fn label(it: Scope<'_>, source: Source<'_>) -> Option<Argument> {
    match source {
        Source::Field(Aspect::Value, path) => Some(it.label(path)),
        Source::Field(aspect, path) | Source::Total(aspect, path) => {
            Some(Argument::Message(messages::rule::aspect_of(aspect.word(), it.label(path))))
        }
        Source::Named(name) => Some(Argument::Name(name.into())),
        Source::Term(key) => Some(term(key)),
        Source::Respelt(_) | Source::Constant | Source::Computed => None,
    }
}

/// An amount keeps its two decimals.
fn without_idle_zeros(number: Decimal) -> Decimal {
    let mut short = number.normalize();
    if number.scale() >= 2 && short.scale() < 2 {
        short.rescale(2);
    }
    short
}

fn as_argument(value: Found<'_>) -> Argument {
    match value {
        Ok(Scalar::Text(text)) => argument::<Quoted>(text),
        Ok(Scalar::Number(number)) => Argument::Amount(number),
        Ok(Scalar::Date(date)) => Argument::Day(date),
        Ok(Scalar::TooLarge) => Argument::Message(messages::rule::more_digits_than(MOST_DIGITS)),
        Err(_) => term("absent"),
    }
}
