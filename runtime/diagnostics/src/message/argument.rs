//! The values that a message is made from.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Message;
use crate::style::Style;
use crate::wording::{MASK, printable, shortened};

/// A longer list of alternatives ends with how many were left out.
const MOST_ALTERNATIVES: usize = 12;

/// One argument of a message. [`crate::kinds`] describes each kind.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    Absent,
    Flag(bool),
    Count(u64),
    Name(String),
    Text(String),
    Quoted(String),
    Prose(String),
    Amount(Decimal),
    Day(Date),
    Message(Message),
    List(Joining, Vec<Argument>),
    /// A spec's own words, in English and in Swedish.
    Translated(Box<[Argument; 2]>),
}

crate::words! {
    /// What stands between the items of a list.
    #[derive(Hash)]
    Joining { Or "or", And "and", Commas "commas", Spaces "spaces", Nothing "nothing", }
}

impl Argument {
    /// A spec's text, which falls back on `english` if the spec has no Swedish for it.
    pub fn translated(english: &str, swedish: &str) -> Self {
        if swedish.is_empty() || swedish == english {
            return Self::Name(english.into());
        }
        Self::Translated(Box::new([english, swedish].map(|text| Self::Name(text.into()))))
    }

    /// The items one after the other, with nothing between them.
    pub fn concatenated(items: Vec<Self>) -> Self {
        Self::List(Joining::Nothing, items)
    }

    /// Replaces all that can be a user's data. Every masked message goes through here.
    pub(super) fn mask(&mut self) {
        match self {
            Self::Absent | Self::Flag(_) | Self::Count(_) | Self::Name(_) => {}
            Self::Text(_) | Self::Prose(_) | Self::Amount(_) | Self::Day(_) => *self = Self::Text(MASK.into()),
            Self::Quoted(text) => *text = MASK.into(),
            Self::Message(message) => message.mask(),
            Self::List(_, items) => items.iter_mut().for_each(Self::mask),
            Self::Translated(versions) => versions.iter_mut().for_each(Self::mask),
        }
    }

    pub fn text(&self, style: Style) -> String {
        match self {
            _ if style.mask => {
                let mut masked = self.clone();
                masked.mask();
                masked.text(Style { mask: false, ..style })
            }
            Self::Absent | Self::Flag(_) => String::new(),
            Self::Count(count) => count.to_string(),
            Self::Name(text) | Self::Prose(text) => printable(text),
            Self::Text(text) => shortened(text),
            Self::Quoted(text) => {
                let mark = style.language.pick(['"', '”']);
                format!("{mark}{}{mark}", shortened(text))
            }
            Self::Amount(amount) => amount.to_string(),
            Self::Day(day) => day.to_string(),
            Self::Message(message) => message.text(style),
            Self::List(joining, items) => joining.join(items, style),
            Self::Translated(versions) => style.language.pick(versions.each_ref()).text(style),
        }
    }
}

impl Joining {
    fn join(self, items: &[Argument], style: Style) -> String {
        let joined = |items: &[Argument], separator: &str| {
            let texts = items.iter().map(|item| item.text(style));
            texts.filter(|text| !text.is_empty() || self != Self::Spaces).collect::<Vec<_>>().join(separator)
        };
        let conjunction = style.language.pick(if self == Self::Or { ["or", "eller"] } else { ["and", "och"] });
        match (self, items) {
            (Self::Nothing, _) => joined(items, ""),
            (Self::Spaces, _) => joined(items, " "),
            (Self::Or, []) => style.language.pick(["nothing", "ingenting"]).into(),
            (Self::Or, _) if items.len() > MOST_ALTERNATIVES => {
                let (shown, rest) = items.split_at(MOST_ALTERNATIVES);
                let more = style.language.pick(["more", "till"]);
                format!("{} {conjunction} {} {more}", joined(shown, ", "), rest.len())
            }
            (Self::Or | Self::And, [first @ .., last]) if !first.is_empty() => {
                format!("{} {conjunction} {}", joined(first, ", "), last.text(style))
            }
            _ => joined(items, ", "),
        }
    }
}

impl serde::Serialize for Argument {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Absent => serializer.serialize_none(),
            Self::Flag(flag) => serializer.serialize_bool(*flag),
            Self::Count(count) => serializer.serialize_u64(*count),
            Self::Name(text) | Self::Text(text) | Self::Quoted(text) | Self::Prose(text) => {
                serializer.serialize_str(text)
            }
            Self::Amount(amount) => serializer.collect_str(amount),
            Self::Day(day) => serializer.collect_str(day),
            Self::Message(message) => message.serialize(serializer),
            Self::List(_, items) => serializer.collect_seq(items),
            Self::Translated(versions) => versions[0].serialize(serializer),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    fn numbers(joining: Joining, count: u64, language: Language) -> String {
        Argument::List(joining, (1..=count).map(Argument::Count).collect()).text(language.into())
    }

    #[test]
    fn a_list_is_joined_in_the_language() {
        assert_eq!(numbers(Joining::Or, 1, Language::English), "1");
        assert_eq!(numbers(Joining::Or, 3, Language::English), "1, 2 or 3");
        assert_eq!(numbers(Joining::And, 2, Language::Swedish), "1 och 2");
        assert!(numbers(Joining::Or, 14, Language::Swedish).ends_with("11, 12 eller 2 till"));
    }

    #[test]
    fn masking_reaches_into_lists_and_spares_names() {
        let items = vec![Argument::Name("Namn".into()), Argument::Quoted("Anna".into()), Argument::Amount(7.into())];
        let mut list = Argument::List(Joining::Commas, items);
        list.mask();
        assert_eq!(list.text(Style::default()), "Namn, \"***\", ***");
    }
}
