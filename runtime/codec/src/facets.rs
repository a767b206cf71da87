//! Each facet of a simple type, as a check of one value. Every message continues the field's name.

use std::cmp::Ordering;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::panic::RefUnwindSafe;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::moment::{self, plain_date};
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::lexical::{Atom, Builtin, WhiteSpace, items, malformed, normalized, number};
use kfm_wire::runs::is_among;
use kfm_wire::wording::{alternatives, counted, nearest, quoted, shown};
use rust_decimal::Decimal;

use crate::table::{Form, Tables, TypeId};

pub type Checked = Result<(), Box<Objection>>;

kfm_wire::words! {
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

    /// The words between "must" and the limit.
    pub fn phrase(self, of_time: bool) -> &'static str {
        match (self, of_time) {
            (Self::Equal, _) => "be",
            (Self::NotEqual, _) => "not be",
            (Self::Less, false) => "be less than",
            (Self::AtMost, false) => "be at most",
            (Self::Greater, false) => "be more than",
            (Self::AtLeast, false) => "be at least",
            (Self::Less, true) => "be before",
            (Self::AtMost, true) => "not be after",
            (Self::Greater, true) => "be after",
            (Self::AtLeast, true) => "not be before",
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
fn refuse(fault: Fault, message: String, mend: impl Into<String>) -> Checked {
    Err(Objection::new(fault, message, mend).into())
}

#[cold]
fn too_many(number: impl Display, most: u32, (one, many): (&str, &str), fault: Fault, mend: &str) -> Checked {
    refuse(fault, format!("is {}, but may have at most {}", shown(number), counted(most, one, many)), mend)
}

impl<'a> ValueCheck<'a> {
    #[inline]
    pub fn new(types: &'a dyn ValueTypes, ty: TypeId, text: &'a str) -> Self {
        Self { types, ty, text, builtin: Builtin::AnySimple, parsed: Parsed::Other }
    }

    /// Has `validator` check it, and gives the value if that is a number.
    #[inline(always)]
    pub fn by(mut self, validator: impl Fn(&mut Self) -> Checked) -> Result<Option<Decimal>, Box<Objection>> {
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
            let message = format!("is {}, which fits none of the types allowed", quoted(self.text));
            let example = |member: &TypeId| match self.types.form(*member)?.0 {
                Form::Atomic(builtin) if builtin.is_moment() => Some(moment::example(builtin)),
                _ => self.types.listed(*member).first().copied(),
            };
            let examples: Option<Vec<&str>> = members.iter().map(example).collect();
            let mend = examples.map_or("Give a value of one of the union's member types.".into(), |examples| {
                format!("Give a value such as {}.", alternatives(examples))
            });
            return refuse(Fault::Pattern, message, mend);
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
        let (length, one, many) = match self.parsed {
            Parsed::Text => (self.text.chars().count() as u64, "character", "characters"),
            Parsed::Bytes(count) => (count as u64, "byte", "bytes"),
            Parsed::Items(count) => (count as u64, "item", "items"),
            _ => return Ok(()),
        };
        let has = || format!("has {} ({})", counted(length, one, many), quoted(self.text));
        if length > most {
            let mend = format!("Shorten it to {}.", counted(most, one, many));
            return refuse(Fault::TooLong, format!("{}, but may have at most {most}", has()), mend);
        }
        if length < least {
            return refuse(
                Fault::TooShort,
                format!("{}, but must have at least {least}", has()),
                "Give the whole value.",
            );
        }
        Ok(())
    }

    #[inline(always)]
    pub fn decimals(&self, most: u32) -> Checked {
        match self.parsed {
            Parsed::Number(number) if number.scale() > most && number.normalize().scale() > most => too_many(
                number,
                most,
                ("decimal", "decimals"),
                Fault::Decimals,
                "Decide the exact amount: kfm never rounds.",
            ),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    pub fn digits(&self, most: u32) -> Checked {
        match self.parsed {
            Parsed::Number(number) if self.text.len() > most as usize && number::total_digits(number) > most => {
                too_many(number, most, ("digit", "digits"), Fault::TooLarge, "Check the number.")
            }
            Parsed::Wide(digits) if digits > most as usize => {
                too_many(self.text, most, ("digit", "digits"), Fault::TooLarge, "Check the number.")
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
        let (own, limit) = (Atom::parse(self.text, self.builtin), Atom::parse(&written.to_string(), self.builtin));
        let ordering = own.as_ref().zip(limit.as_ref()).and_then(|(own, limit)| own.compare(limit));
        if ordering.is_some_and(|ordering| comparison.holds(ordering)) {
            return Ok(());
        }
        // A limit such as "less than 10000" is how a schema says "four digits before the point".
        let limits_digits = matches!((self.builtin, limit), (Builtin::Decimal, Some(Atom::Number(limit))) if !limit.is_zero())
            && matches!(comparison, Comparison::Less | Comparison::Greater);
        let phrase = comparison.phrase(self.builtin.is_moment());
        let message = format!("is {}, but must {phrase} {written}", shown(self.text));
        refuse(if limits_digits { Fault::TooLarge } else { Fault::Range }, message, "Give a value within the limit.")
    }

    pub fn matches(&self, pattern: &Pattern) -> Checked {
        let white_space = if let Parsed::Member(own) = self.parsed { own } else { WhiteSpace::Preserve };
        if pattern.matches(&normalized(self.text, white_space)) {
            return Ok(());
        }
        let message = format!("is {}, which does not match the pattern {}", quoted(self.text), pattern.source);
        refuse(Fault::Pattern, message, "Write it in the form of the pattern.")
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
        let mend = nearest(self.text, listed.iter().copied())
            .map_or("Use one of these, spelt exactly so.".into(), |value| format!("Did you mean {value}?"));
        refuse(Fault::Enumeration, format!("is {}, but must be {}", quoted(self.text), alternatives(listed)), mend)
    }
}
