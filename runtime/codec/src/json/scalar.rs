//! The text that a file gets for one value of an input.

use std::borrow::Cow;

use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::{Builtin, binary, is_space, number};
use kfm_wire::runs::is_ascii;
use kfm_wire::text::composed;
use kfm_wire::value::{Data, Value};

use super::attachment::{self, Attachments};
use super::respell;
use crate::facets::FormatTypes;
use crate::table::{Form, Simple, Tables, TypeId};

/// The key of an attachment whose path could be taken for base64.
pub const PATH_KEY: &str = "path";

type Text<'v> = Result<Cow<'v, str>, Diagnostic>;

pub fn of_value<'v>(
    types: &FormatTypes<'_>,
    ty: TypeId,
    value: &'v Value,
    attachments: Option<Attachments<'_>>,
) -> Text<'v> {
    let text = match (&value.data, types.0.simple(ty).map(|simple| simple.form)) {
        (Data::Text(text), _) => return of_text(types, ty, text, attachments),
        (Data::Unreadable(why), _) => return Err(Diagnostic::new(Fault::Input, why.clone())),
        (Data::List(items), Some(Form::List(item))) => {
            let texts =
                items.iter().map(|one| of_value(types, item, one, attachments)).collect::<Result<Vec<_>, _>>()?;
            if texts.iter().any(|text| text.is_empty() || text.contains(is_space)) {
                return Err(Diagnostic::new(Fault::Input, messages::json::item_with_space()));
            }
            texts.join(" ").into()
        }
        (Data::Object(_), Some(Form::Atomic(Builtin::Base64Binary)))
            if let Some((PATH_KEY, path)) = value.only_member() =>
        {
            attachment::load(path.as_str().unwrap_or_default(), attachments)?.into()
        }
        (Data::Number(text), Some(Form::Atomic(builtin))) if builtin.primitive() == Builtin::Decimal => {
            let text = number::without_exponent(text).map_or(Cow::Borrowed(text.as_str()), Cow::Owned);
            match number::parse(&text) {
                Ok(number) if builtin != Builtin::Decimal && number.scale() > 0 => {
                    number.normalize().to_string().into()
                }
                _ => text,
            }
        }
        _ => value
            .as_str()
            .map(Cow::Borrowed)
            .ok_or_else(|| Diagnostic::new(Fault::Input, messages::json::not_one_value(value.kind())))?,
    };
    Ok(spelt_for_file(types, ty, text))
}

/// True for most texts that [`of_text`] would leave as they are, and for no other.
#[inline(always)]
pub fn is_as_in_file(tables: &Tables<'_>, ty: TypeId, text: &[u8]) -> bool {
    let keeps = |simple: &Simple<'_>| match simple.form {
        Form::Atomic(Builtin::Base64Binary) => false,
        Form::Atomic(Builtin::Decimal | Builtin::Date) if !simple.patterns.is_empty() => false,
        _ => simple.respellings.is_empty(),
    };
    tables.simple(ty).is_some_and(keeps)
        && (tables.layout.is_none() || (is_ascii(text) && text.last() != Some(&b' ') && text.first() != Some(&b' ')))
}

pub fn of_text<'v>(
    types: &FormatTypes<'_>,
    ty: TypeId,
    text: &'v str,
    attachments: Option<Attachments<'_>>,
) -> Text<'v> {
    let text = if types.0.builtin(ty) == Some(Builtin::Base64Binary) && binary::base64_length(text).is_none() {
        let mut compact = text.to_owned();
        binary::remove_space(&mut compact, 0);
        if binary::base64_length(&compact).is_some() { compact } else { attachment::load(text, attachments)? }.into()
    } else if types.0.layout.is_some() {
        // Blanks on the padded side cannot be told from padding, and å must be one character.
        let is_right_aligned = types.0.simple(ty).is_some_and(|simple| simple.is_right_aligned);
        composed(if is_right_aligned { text.trim_start_matches(' ') } else { text.trim_end_matches(' ') })
    } else {
        text.into()
    };
    Ok(spelt_for_file(types, ty, text))
}

#[inline]
fn spelt_for_file<'v>(types: &FormatTypes<'_>, ty: TypeId, text: Cow<'v, str>) -> Cow<'v, str> {
    let Some(simple) = types.0.simple(ty) else { return text };
    if let Some(wire) = simple.wire_value(&text) {
        return wire.to_owned().into();
    }
    let fits = |text: &str| simple.patterns.iter().all(|pattern| pattern.matches(text));
    match simple.form {
        // A number or a date in Rust has no spelling of its own.
        Form::Atomic(builtin @ (Builtin::Decimal | Builtin::Date)) if types.0.layout.is_none() && !fits(&text) => {
            respell::spellings(&text, builtin).into_iter().find(|other| fits(other)).map_or(text, Cow::Owned)
        }
        _ => text,
    }
}
