//! Checking a value against a simple type.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::{Atom, items, malformed, normalized, number};
use kfm_wire::wording::{alternatives, counted, nearest, quoted, shown};
use rust_decimal::Decimal;

use crate::model::{Bound, Builtin, Comparison, SimpleType, TypeId, Variety, WhiteSpace, bound};
use crate::pattern::Pattern;

/// A simple type with its facets ready to use.
#[derive(Debug)]
pub struct Simple {
    pub model: SimpleType,
    pub white_space: WhiteSpace,
    pub patterns: Vec<Pattern>,
    /// The built-in type's own range too.
    pub bounds: Vec<(Bound, Atom)>,
    /// The identities of the enumerated values, sorted.
    enumeration: Vec<String>,
}

/// The simple types of a format, by [`TypeId`].
#[derive(Debug, Default)]
pub struct SimpleTypes(Vec<Option<Simple>>);

impl SimpleTypes {
    /// Links `models`, or says which of them has a facet that makes no sense.
    pub fn new(models: Vec<Option<SimpleType>>) -> Result<Self, (TypeId, String)> {
        let ids = (0..).map(TypeId);
        let linked =
            ids.clone().zip(models).map(|(id, model)| model.map(Simple::new).transpose().map_err(|why| (id, why)));
        let mut types = Self(linked.collect::<Result<_, _>>()?);
        for id in ids.take(types.0.len()) {
            let values = types.get(id).map_or(&[][..], |simple| &simple.model.enumeration);
            // A value that is not of the type can never match, so it is left out.
            let mut identities: Vec<String> =
                values.iter().filter_map(|value| types.identity(id, &value.value)).collect();
            identities.sort();
            if let Some(simple) = &mut types.0[id.index()] {
                simple.enumeration = identities;
            }
        }
        Ok(types)
    }

    #[inline]
    pub fn get(&self, id: TypeId) -> Option<&Simple> {
        self.0.get(id.index())?.as_ref()
    }

    /// Checks `text` as it stands in a file.
    pub fn check(&self, id: TypeId, text: &str) -> Result<(), Objection> {
        match self.get(id) {
            Some(simple) => self.check_normalized(id, &normalized(text, simple.white_space)),
            None => Ok(()),
        }
    }

    /// Checks `text`, whose white space is already normalized. A message continues the field's name.
    pub fn check_normalized(&self, id: TypeId, text: &str) -> Result<(), Objection> {
        let Some(simple) = self.get(id) else { return Ok(()) };
        let mut is_text = false;
        let mut lexical = std::borrow::Cow::Borrowed(text);
        match &simple.model.variety {
            Variety::Atomic(builtin) => {
                let atom = Atom::parse(text, *builtin).ok_or_else(|| malformed(text, *builtin))?;
                is_text = matches!(atom, Atom::Text);
                simple.check_atom(text, *builtin, &atom)?;
            }
            Variety::List(item) => {
                items(text).try_for_each(|one| self.check_normalized(*item, one))?;
                simple.check_length(items(text).count(), ("item", "items"), text)?;
            }
            Variety::Union(members) => {
                let member = self.member(members, text).and_then(|member| self.get(member)).ok_or_else(|| {
                    let message = format!("is {}, which fits none of the types allowed", quoted(text));
                    Objection::new(Fault::Pattern, message, "Give a value of one of the union's member types.")
                })?;
                lexical = normalized(text, member.white_space);
            }
        }
        if let Some(pattern) = simple.patterns.iter().find(|pattern| !pattern.matches(&lexical)) {
            let message = format!("is {}, which does not match the pattern {}", quoted(text), pattern.source());
            return Err(Objection::new(Fault::Pattern, message, "Write it in the form of the pattern."));
        }
        if simple.model.enumeration.is_empty() {
            return Ok(());
        }
        let listed = |identity: &str| simple.enumeration.binary_search_by(|value| value.as_str().cmp(identity)).is_ok();
        let found =
            if is_text { listed(text) } else { self.identity(id, text).is_some_and(|identity| listed(&identity)) };
        if found { Ok(()) } else { Err(simple.not_listed(text)) }
    }

    fn member(&self, members: &[TypeId], text: &str) -> Option<TypeId> {
        members.iter().copied().find(|member| self.check(*member, text).is_ok())
    }

    /// A text that is the same for equal values of the type; `None` if `text` is not one.
    pub fn identity(&self, id: TypeId, text: &str) -> Option<String> {
        let simple = self.get(id)?;
        let text = normalized(text, simple.white_space);
        match &simple.model.variety {
            Variety::Atomic(builtin) => Some(Atom::parse(&text, *builtin)?.identity(&text, *builtin)),
            Variety::List(item) => {
                Some(items(&text).map(|one| self.identity(*item, one)).collect::<Option<Vec<_>>>()?.join(" "))
            }
            Variety::Union(members) => self.identity(self.member(members, &text)?, &text),
        }
    }
}

impl Simple {
    fn new(model: SimpleType) -> Result<Self, String> {
        let builtin = model.builtin().unwrap_or(Builtin::AnySimple);
        let (least, most) = builtin.range();
        let own = [(Comparison::AtLeast, least), (Comparison::AtMost, most)];
        let own = own.into_iter().filter_map(|(comparison, limit)| Some(bound(comparison, &limit?.to_string())));
        let bounds = model.bounds.iter().cloned().chain(own).map(|bound| {
            let atom = Atom::parse(&bound.limit, builtin).filter(|_| builtin.is_ordered());
            let atom = atom.ok_or_else(|| format!("\"{}\" cannot be a limit of xs:{}", bound.limit, builtin.name()))?;
            Ok((bound, atom))
        });
        Ok(Self {
            white_space: model.effective_white_space(),
            patterns: model.patterns.iter().map(|source| Pattern::new(source)).collect::<Result<_, _>>()?,
            bounds: bounds.collect::<Result<_, String>>()?,
            enumeration: Vec::new(),
            model,
        })
    }

    fn check_atom(&self, text: &str, builtin: Builtin, atom: &Atom) -> Result<(), Objection> {
        match atom {
            Atom::Text if builtin == Builtin::QName => {}
            // No text has more characters than bytes, so most need no counting.
            Atom::Text
                if self.model.min_length.is_none()
                    && self.model.max_length.is_none_or(|most| text.len() as u64 <= most) => {}
            Atom::Text => self.check_length(text.chars().count(), ("character", "characters"), text)?,
            Atom::Binary(bytes) => self.check_length(*bytes, ("byte", "bytes"), text)?,
            Atom::Number(number) => self.check_digits(*number)?,
            _ => {}
        }
        let broken = |(bound, limit): &&(Bound, Atom)| {
            !atom.compare(limit).is_some_and(|ordering| bound.comparison.holds(ordering))
        };
        let Some((bound, limit)) = self.bounds.iter().find(broken) else { return Ok(()) };
        // A limit such as "less than 10000" is how a schema says "four digits before the point".
        let limits_digits = matches!((builtin, limit), (Builtin::Decimal, Atom::Number(limit)) if !limit.is_zero())
            && matches!(bound.comparison, Comparison::Less | Comparison::Greater);
        let message =
            format!("is {}, but must {} {}", shown(text), bound.comparison.phrase(builtin.is_moment()), bound.limit);
        Err(Objection::new(
            if limits_digits { Fault::TooLarge } else { Fault::Range },
            message,
            "Give a value within the limit.",
        ))
    }

    fn check_length(&self, length: usize, (one, many): (&str, &str), text: &str) -> Result<(), Objection> {
        let has = || format!("has {} ({})", counted(length, one, many), quoted(text));
        match (self.model.min_length, self.model.max_length) {
            (_, Some(most)) if length as u64 > most => Err(Objection::new(
                Fault::TooLong,
                format!("{}, but may have at most {most}", has()),
                format!("Shorten it to {}.", counted(most, one, many)),
            )),
            (Some(least), _) if (length as u64) < least => Err(Objection::new(
                Fault::TooShort,
                format!("{}, but must have at least {least}", has()),
                "Give the whole value.",
            )),
            _ => Ok(()),
        }
    }

    fn check_digits(&self, number: Decimal) -> Result<(), Objection> {
        if let Some(most) =
            self.model.fraction_digits.filter(|most| number.scale() > *most && number.normalize().scale() > *most)
        {
            let message =
                format!("is {}, but may have at most {}", shown(number), counted(most, "decimal", "decimals"));
            return Err(Objection::new(Fault::Decimals, message, "Decide the exact amount: kfm never rounds."));
        }
        match self.model.total_digits.filter(|most| number::total_digits(number) > *most) {
            Some(most) => {
                let message =
                    format!("is {}, but may have at most {}", shown(number), counted(most, "digit", "digits"));
                Err(Objection::new(Fault::TooLarge, message, "Check the number."))
            }
            None => Ok(()),
        }
    }

    fn not_listed(&self, text: &str) -> Objection {
        let values = || self.model.enumeration.iter().map(|value| value.value.as_str());
        let mend = nearest(text, values())
            .map_or("Use one of these, spelt exactly so.".into(), |value| format!("Did you mean {value}?"));
        Objection::new(Fault::Enumeration, format!("is {}, but must be {}", quoted(text), alternatives(values())), mend)
    }
}
