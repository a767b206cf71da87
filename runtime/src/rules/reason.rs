//! Why a condition comes to what it does. Nothing here runs until a rule is broken.

use kfm_codec::path::Path;
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_wire::wording::{quoted, shown};
use rust_decimal::Decimal;

use super::operand::{Found, Operand, Operands, Scalar, Source};
use super::scope::Scope;

/// What is wrong if a condition is false, or else what makes it true.
#[derive(Default)]
pub struct Reason {
    pub(super) text: String,
    /// The field that it is about, if that is there.
    pub(super) subject: Option<NodeId>,
    /// The child that it finds missing.
    pub(super) missing: Option<FieldId>,
    /// The field that it finds missing, at whatever depth.
    pub(super) sought: Option<FieldId>,
}

impl Reason {
    pub(super) fn about(it: Scope<'_>, path: Option<Path<'_>>, text: String) -> Self {
        let missing = if let Some(Path::Child(field)) = path { Some(field) } else { None };
        let subject = path.and_then(|path| it.find(path).ok());
        Self { text, subject, missing, sought: path.filter(|_| subject.is_none()).and_then(|path| path.route().last()) }
    }

    /// "Belopp is 12.50", and then `breach` if there is one.
    pub(super) fn of_value(it: Scope<'_>, operand: &dyn Operand, breach: Option<String>) -> Self {
        let source = operand.source();
        let (name, value) = (label(it, source).unwrap_or("the value".into()), show(operand.value(it)));
        let path = if let Source::Field(_, path) | Source::Respelt(path) = source { Some(path) } else { None };
        Self::about(it, path, format!("{name} is {value}{}", breach.unwrap_or_default()))
    }

    /// With the rule's own message. Where the condition points at no field, the first in the message is taken.
    pub(super) fn in_own_words(self, it: Scope<'_>, parts: Operands<'_>) -> Self {
        let told = |part: &&dyn Operand| match (part.source(), part.value(it)) {
            (Source::Constant, Ok(constant)) => constant.to_string(),
            (Source::Field(..), value) => show(value),
            (_, Ok(Scalar::Number(number))) => shown(without_idle_zeros(number)),
            (_, value) => show(value),
        };
        let field =
            |part: &&dyn Operand| if let Source::Field(_, path) = part.source() { it.find(path).ok() } else { None };
        let subject = self.subject.or_else(|| parts.iter().filter(|_| self.sought.is_none()).find_map(field));
        Self { text: parts.iter().map(told).collect(), subject, ..self }
    }

    /// For two conditions that agree, or of which one cannot be told.
    pub(super) fn join(self, word: &str, other: Self) -> Self {
        let text = if self.text == other.text { self.text } else { self.text + word + &other.text };
        Self { text, ..Self::default() }
    }
}

/// "TomDatum (2026-09-14)", or a bare constant.
pub(super) fn as_limit(it: Scope<'_>, operand: &dyn Operand) -> String {
    match (operand.source(), operand.value(it)) {
        (Source::Constant, Ok(Scalar::Text(text))) => format!("\"{text}\""),
        (Source::Constant, Ok(constant)) => constant.to_string(),
        (source, value) if let Some(label) = label(it, source) => format!("{label} ({})", show(value)),
        (_, value) => show(value),
    }
}

fn label(it: Scope<'_>, source: Source<'_>) -> Option<String> {
    match source {
        Source::Field(words, path) | Source::Total(words, path) => Some(format!("{words}{}", it.label(path))),
        Source::Named(name) => Some(name.into()),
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

fn show(value: Found<'_>) -> String {
    match value {
        Ok(Scalar::Text(text)) => quoted(&text),
        Ok(other) => shown(other),
        Err(_) => "not given".into(),
    }
}
