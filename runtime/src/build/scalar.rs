//! The text that a file gets for one value of an input.

use std::borrow::Cow;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::{binary, is_space, number};
use kfm_wire::text::composed;
use kfm_wire::value::{Data, Value};

use super::{attachment, respell};
use crate::grammar::Grammar;
use crate::model::{Builtin, TypeId, Variety};
use crate::options::Options;

/// The key of an attachment whose path could be taken for base64.
pub const PATH_KEY: &str = "path";

/// A message continues the field's name.
pub fn text_of<'v>(
    grammar: &Grammar,
    ty: TypeId,
    value: &'v Value,
    options: &Options,
) -> Result<Cow<'v, str>, Objection> {
    let text = as_given(grammar, ty, value, options)?;
    let wire = grammar.wire_value(ty, &text);
    if wire != text {
        return Ok(wire.to_owned().into());
    }
    let fits = |text: &str| {
        grammar.simple(ty).is_none_or(|simple| simple.patterns.iter().all(|pattern| pattern.matches(text)))
    };
    // A number or a date in Rust has no spelling of its own.
    let builtin = grammar.builtin(ty).filter(|builtin| matches!(builtin, Builtin::Decimal | Builtin::Date));
    let misfit = builtin.filter(|_| grammar.definition.layout.is_none() && !fits(&text));
    let respelt = misfit.and_then(|builtin| respell::spellings(&text, builtin).into_iter().find(|other| fits(other)));
    Ok(respelt.map_or(text, Cow::Owned))
}

fn as_given<'v>(grammar: &Grammar, ty: TypeId, value: &'v Value, options: &Options) -> Result<Cow<'v, str>, Objection> {
    let variety = grammar.simple(ty).map(|simple| &simple.model.variety);
    let builtin = grammar.builtin(ty);
    let load = |path: &str| attachment::load(path, options.attachments.as_deref()).map(Cow::Owned);
    match (&value.data, variety) {
        (Data::Unreadable(why), _) => Err(Objection::new(Fault::Input, why.0.clone(), why.1.clone())),
        (Data::List(items), Some(Variety::List(item))) => {
            let texts = items.iter().map(|one| text_of(grammar, *item, one, options)).collect::<Result<Vec<_>, _>>()?;
            if texts.iter().any(|text| text.is_empty() || text.contains(is_space)) {
                return Err(Objection::new(
                    Fault::Input,
                    "has an item that is empty or holds white space",
                    "Spaces separate the items, so remove them.",
                ));
            }
            Ok(texts.join(" ").into())
        }
        (Data::Text(text), Some(Variety::Atomic(Builtin::Base64Binary))) if binary::base64_length(text).is_none() => {
            let mut compact = text.clone();
            binary::remove_space(&mut compact, 0);
            if binary::base64_length(&compact).is_some() { Ok(compact.into()) } else { load(text) }
        }
        (Data::Object(members), Some(Variety::Atomic(Builtin::Base64Binary)))
            if members.len() == 1 && members[0].0 == PATH_KEY =>
        {
            load(members[0].1.as_str().unwrap_or_default())
        }
        // Blanks at the end cannot be told from padding, and å must be one character.
        (Data::Text(text), _) if grammar.definition.layout.is_some() => Ok(composed(text.trim_end_matches(' '))),
        (Data::Number(text), _) if builtin.is_some_and(|builtin| builtin.primitive() == Builtin::Decimal) => {
            let text = number::without_exponent(text).map_or(Cow::Borrowed(text.as_str()), Cow::Owned);
            Ok(match number::parse(&text) {
                Ok(number) if builtin != Some(Builtin::Decimal) && number.scale() > 0 => {
                    number.normalize().to_string().into()
                }
                _ => text,
            })
        }
        _ => value.as_str().map(Cow::Borrowed).ok_or_else(|| {
            Objection::new(Fault::Input, format!("is {}, but must be one value", value.kind()), "Write it as a string.")
        }),
    }
}
