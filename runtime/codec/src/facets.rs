//! Each facet of a simple type, as a check of one value. The caller names the field in the message.

use std::cmp::Ordering;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::panic::RefUnwindSafe;

use kfm_diagnostics::wording::nearest;
use kfm_diagnostics::{Diagnostic, Fault, Message, messages};
use kfm_wire::lexical::moment::{self, plain_date};
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::lexical::{Atom, Builtin, WhiteSpace, items, malformed, normalized, number};
use kfm_wire::runs::is_among;
use rust_decimal::Decimal;

use crate::table::{Form, Tables, TypeId};

pub type Checked = Result<(), Box<Diagnostic>>;

kfm_diagnostics::words! {
    Comparison {
        AtMost "<=",
        AtLeast ">=",
        NotEqual "!=",
        Equal "=",
        Less "<",
        Greater ">",
    }
}

impl Comparison {
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }

    /// Its name in the templates of messages.
    pub fn key(self, of_time: bool) -> &'static str {
        match (self, of_time) {
            (Self::Equal, _) => "equal",
            (Self::NotEqual, _) => "not-equal",
            (Self::Less, false) => "less",
            (Self::AtMost, false) => "at-most",
            (Self::Greater, false) => "greater",
            (Self::AtLeast, false) => "at-least",
            (Self::Less, true) => "before",
            (Self::AtMost, true) => "not-after",
            (Self::Greater, true) => "after",
            (Self::AtLeast, true) => "not-before",
        }
    }
}

/// The checks of one simple type.
pub type Validator = fn(&mut ValueCheck<'_>) -> Checked;

/// A back end's validators of simple types.
pub trait Facets {
    fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked;
}

/// Simple types that can refer to each other, as lists and unions do.
pub trait ValueTypes: Facets {
    fn form(&self, ty: TypeId) -> Option<(Form<'_>, WhiteSpace)>;

    /// The values that `ty` lists, in the order of the schema.
    fn listed(&self, ty: TypeId) -> Vec<&str>;
}

impl dyn ValueTypes + '_ {
    /// Checks `text` as it stands in a file.
    pub fn check(&self, ty: TypeId, text: &str) -> Checked {
        let Some((_, white_space)) = self.form(ty) else { return Ok(()) };
        self.check_facets(ty, &mut ValueCheck::new(self, ty, &normalized(text, white_space)))
    }

    fn member(&self, members: &[TypeId], text: &str) -> Option<TypeId> {
        members.iter().copied().find(|member| self.check(*member, text).is_ok())
    }

    /// The built-in type that takes `text`, through any unions.
    pub fn taker(&self, ty: TypeId, text: &str) -> Option<Builtin> {
        match self.form(ty)?.0 {
            Form::Atomic(builtin) => Some(builtin),
            Form::Union(members) => self.taker(self.member(members, text)?, text),
            Form::List(item) => self.taker(item, text),
        }
    }

    /// A text that is the same for equal values of the type; `None` if `text` is not one.
    pub fn identity(&self, ty: TypeId, text: &str) -> Option<String> {
        let (form, white_space) = self.form(ty)?;
        let text = normalized(text, white_space);
        match form {
            Form::Atomic(builtin) => Some(Atom::parse(&text, builtin)?.identity(&text, builtin)),
            Form::List(item) => {
                Some(items(&text).map(|one| self.identity(item, one)).collect::<Option<Vec<_>>>()?.join(" "))
            }
            Form::Union(members) => self.identity(self.member(members, &text)?, &text),
        }
    }
}

/// The simple types of a format.
#[derive(Clone, Copy)]
pub struct FormatTypes<'s>(pub &'s Tables<'s>, pub &'s (dyn Facets + Sync + RefUnwindSafe));

impl FormatTypes<'_> {
    /// Checks `text` as it stands in a file.
    pub fn check(&self, ty: TypeId, text: &str) -> Checked {
        <dyn ValueTypes>::check(self, ty, text)
    }
}

impl Facets for FormatTypes<'_> {
    #[inline]
    fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked {
        self.1.check_facets(ty, value)
    }
}

impl ValueTypes for FormatTypes<'_> {
    fn form(&self, ty: TypeId) -> Option<(Form<'_>, WhiteSpace)> {
        self.0.ty(ty).simple.map(|simple| (simple.form, simple.white_space))
    }

    fn listed(&self, ty: TypeId) -> Vec<&str> {
        self.0.simple(ty).map_or(Vec::new(), |simple| simple.listed.to_vec())
    }
}

/// What a value turned out to be.
#[derive(Clone, Copy)]
enum Parsed {
    Text,
    Bytes(usize),
    Items(usize),
    Number(Decimal),
    /// An integer of so many digits that it is no number.
    Wide(usize),
    Member(WhiteSpace),
    Other,
}

/// One value, with its white space normalized, on its way through the facets of its type.
pub struct ValueCheck<'a> {
    types: &'a dyn ValueTypes,
    ty: TypeId,
    text: &'a str,
    builtin: Builtin,
    parsed: Parsed,
}

/// A character has one to four bytes, so most texts need no counting.
#[inline(always)]
pub(crate) fn plainly_has_length(text: &str, allowed: &RangeInclusive<u64>) -> bool {
    text.len() as u64 <= *allowed.end() && (text.len() as u64).div_ceil(4) >= *allowed.start()
}

#[cold]
fn refuse(fault: Fault, message: Message) -> Checked {
    Err(Diagnostic::new(fault, message).into())
}

impl<'a> ValueCheck<'a> {
    #[inline]
    pub fn new(types: &'a dyn ValueTypes, ty: TypeId, text: &'a str) -> Self {
        Self { types, ty, text, builtin: Builtin::AnySimple, parsed: Parsed::Other }
    }

    /// Has `validator` check it, and gives the value if that is a number.
    #[inline(always)]
    pub fn by(mut self, validator: impl Fn(&mut Self) -> Checked) -> Result<Option<Decimal>, Box<Diagnostic>> {
        validator(&mut self)?;
        Ok(if let Parsed::Number(number) = self.parsed { Some(number) } else { None })
    }

    /// The validator that suits any type.
    pub fn of_its_type(value: &mut ValueCheck<'_>) -> Checked {
        value.types.check_facets(value.ty, value)
    }

    #[inline(always)]
    pub fn is(&mut self, builtin: Builtin) -> Checked {
        self.builtin = builtin;
        match builtin {
            Builtin::String | Builtin::NormalizedString | Builtin::Token => self.parsed = Parsed::Text,
            Builtin::Decimal if let Ok(number) = number::parse(self.text) => self.parsed = Parsed::Number(number),
            _ if builtin.is_integer()
                && let Ok(number) = number::parse_integer(self.text) =>
            {
                self.parsed = Parsed::Number(number)
            }
            Builtin::Date if plain_date(self.text.as_bytes()).is_some() => {}
            _ => return self.parse(),
        }
        Ok(())
    }

    fn parse(&mut self) -> Checked {
        self.parsed = match Atom::parse(self.text, self.builtin).ok_or_else(|| malformed(self.text, self.builtin))? {
            Atom::Text if self.builtin != Builtin::QName => Parsed::Text,
            Atom::Binary(bytes) => Parsed::Bytes(bytes),
            Atom::Number(number) => Parsed::Number(number),
            Atom::Wide(_, digits) => Parsed::Wide(digits.len()),
            _ => Parsed::Other,
        };
        Ok(())
    }

    pub fn is_list_of(&mut self, item: TypeId) -> Checked {
        self.parsed = Parsed::Items(items(self.text).count());
        items(self.text).try_for_each(|one| self.types.check(item, one))
    }

    pub fn is_any_of(&mut self, members: &[TypeId]) -> Checked {
        let Some((_, white_space)) = self.types.member(members, self.text).and_then(|member| self.types.form(member))
        else {
            let example = |member: &TypeId| match self.types.form(*member)?.0 {
                Form::Atomic(builtin) if builtin.is_moment() => Some(moment::example(builtin)),
                _ => self.types.listed(*member).first().copied(),
            };
            let examples: Option<Vec<&str>> = members.iter().map(example).collect();
            return refuse(Fault::Pattern, messages::value::in_no_member_type(self.text, examples));
        };
        self.parsed = Parsed::Member(white_space);
        Ok(())
    }

    #[inline(always)]
    pub fn length(&self, allowed: RangeInclusive<u64>) -> Checked {
        if matches!(self.parsed, Parsed::Text) && plainly_has_length(self.text, &allowed) {
            Ok(())
        } else {
            self.count(*allowed.start(), *allowed.end())
        }
    }

    fn count(&self, least: u64, most: u64) -> Checked {
        let (length, unit) = match self.parsed {
            Parsed::Text => (self.text.chars().count() as u64, "characters"),
            Parsed::Bytes(count) => (count as u64, "bytes"),
            Parsed::Items(count) => (count as u64, "items"),
            _ => return Ok(()),
        };
        if length > most {
            return refuse(Fault::TooLong, messages::value::too_long(length, unit, self.text, most));
        }
        if length < least {
            return refuse(Fault::TooShort, messages::value::too_short(length, unit, self.text, least));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn decimals(&self, most: u32) -> Checked {
        match self.parsed {
            Parsed::Number(number) if number.scale() > most && number.normalize().scale() > most => {
                refuse(Fault::Decimals, messages::value::too_many_decimals(number, most))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    pub fn digits(&self, most: u32) -> Checked {
        match self.parsed {
            Parsed::Number(number) if self.text.len() > most as usize && number::total_digits(number) > most => {
                refuse(Fault::TooLarge, messages::value::too_many_digits(number.to_string(), most))
            }
            Parsed::Wide(digits) if digits > most as usize => {
                refuse(Fault::TooLarge, messages::value::too_many_digits(self.text, most))
            }
            _ => Ok(()),
        }
    }

    /// A limit that is a whole number, as most are.
    #[inline(always)]
    pub fn compares(&self, comparison: Comparison, limit: i64) -> Checked {
        match self.parsed {
            Parsed::Number(number) if comparison.holds(number::compare(number, limit.into())) => Ok(()),
            _ => self.compares_as_written(comparison, &limit),
        }
    }

    pub fn compares_as_written(&self, comparison: Comparison, written: &dyn Display) -> Checked {
        let own = Atom::parse(self.text, self.builtin);
        let limit = Atom::parse(&written.to_string(), self.builtin);
        let ordering = own.as_ref().zip(limit.as_ref()).and_then(|(own, limit)| own.compare(limit));
        if ordering.is_some_and(|ordering| comparison.holds(ordering)) {
            return Ok(());
        }
        // A limit such as "less than 10000" is how a schema says "four digits before the point".
        let limits_digits = matches!((self.builtin, limit), (Builtin::Decimal, Some(Atom::Number(limit))) if !limit.is_zero())
            && matches!(comparison, Comparison::Less | Comparison::Greater);
        let message = messages::value::out_of_range(self.text, comparison.key(self.builtin.is_moment()), written);
        refuse(if limits_digits { Fault::TooLarge } else { Fault::Range }, message)
    }

    pub fn matches(&self, pattern: &Pattern) -> Checked {
        let white_space = if let Parsed::Member(own) = self.parsed { own } else { WhiteSpace::Preserve };
        if pattern.matches(&normalized(self.text, white_space)) {
            return Ok(());
        }
        refuse(Fault::Pattern, messages::value::no_match(self.text, &pattern.source))
    }

    /// `identities` are those of the listed values, sorted.
    pub fn is_one_of(&self, identities: &[impl AsRef<str>]) -> Checked {
        let has = |identity: &str| is_among(identities, identity);
        match self.parsed {
            Parsed::Text if has(self.text) => Ok(()),
            _ if self.types.identity(self.ty, self.text).is_some_and(|identity| has(&identity)) => Ok(()),
            _ => self.not_listed(),
        }
    }

    fn not_listed(&self) -> Checked {
        let listed = self.types.listed(self.ty);
        let message = messages::value::not_listed(self.text, &listed);
        refuse(
            Fault::Enumeration,
            match nearest(self.text, listed) {
                Some(meant) => message.with_help(messages::structure::help_did_you_mean(meant)),
                None => message,
            },
        )
    }
}
