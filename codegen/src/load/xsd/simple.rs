//! Simple types: restriction, list and union.

use kfm_model::definition::{
    Builtin, Comparison, Enumerated, SimpleType, Type, TypeId, TypeKind, Variety, WhiteSpace, anonymous, bound, simple,
};
use kfm_model::pattern::Pattern;
use kfm_wire::lexical::number::MOST_DIGITS;
use kfm_wire::lexical::{Atom, items, with_items};

use super::Reader;
use super::node::{Node, SpecResult};

impl<'a> Reader<'a> {
    pub(super) fn simple_type(&mut self, node: Node<'a>) -> SpecResult<Type> {
        let body = node
            .children()
            .next()
            .ok_or_else(|| node.error("the simple type is empty", "Add xs:restriction, xs:list or xs:union."))?;
        let untyped =
            || body.error(format!("xs:{} has no type to build on", body.kind()), "Name one, or define one inside it.");
        let (base, model) = match body.kind() {
            "restriction" => {
                let base = self.own_type(body, "base")?.ok_or_else(untyped)?;
                (base, self.restricted(base, body)?)
            }
            "list" => {
                let item = self.own_type(body, "itemType")?.ok_or_else(untyped)?;
                self.simple_model(body, item)?;
                (Builtin::AnySimple.into(), simple(Variety::List(item)))
            }
            _ => {
                let mut members = items(body.get("memberTypes").unwrap_or_default())
                    .map(|qname| self.type_named(body, qname))
                    .collect::<SpecResult<Vec<_>>>()?;
                members.extend(body.children().map(|inner| self.type_id(inner)));
                members.iter().try_for_each(|member| self.simple_model(body, *member).map(drop))?;
                (
                    Builtin::AnySimple.into(),
                    simple(Variety::Union(Some(members).filter(|members| !members.is_empty()).ok_or_else(untyped)?)),
                )
            }
        };
        Ok(Type { base: Some(base), ..anonymous(model) })
    }

    pub(super) fn simple_model(&mut self, from: Node<'a>, id: TypeId) -> SpecResult<SimpleType> {
        match self.kind_of(id)? {
            TypeKind::Simple(model) => Ok(model),
            TypeKind::Complex(_) => Err(from.error(
                format!("xs:{} needs a simple type, but has a complex one", from.kind()),
                "Name a simple type.",
            )),
        }
    }

    /// The built-in types that a value of `ty`, or an item of it, may be of.
    fn atoms(&mut self, from: Node<'a>, ty: TypeId) -> SpecResult<Vec<Builtin>> {
        match self.simple_model(from, ty)?.variety {
            Variety::Atomic(builtin) => Ok(vec![builtin]),
            Variety::List(item) => self.atoms(from, item),
            Variety::Union(members) => {
                Ok(members.into_iter().map(|member| self.atoms(from, member)).collect::<SpecResult<Vec<_>>>()?.concat())
            }
        }
    }

    /// `value`, written on `node`, with its QNames as `{namespace}name`.
    pub(super) fn with_names_resolved(&mut self, node: Node<'a>, ty: TypeId, value: &str) -> SpecResult<String> {
        let is_complex = ty == TypeId::ANY || self.type_node(ty).is_some_and(|own| own.kind() == "complexType");
        let atoms = if is_complex { Vec::new() } else { self.atoms(node, ty)? };
        if !is_complex && self.simple_model(node, ty)?.builtin() == Some(Builtin::QName) {
            return Ok(node.resolve(value.trim())?.to_string());
        }
        let is_name = |item: &str| {
            atoms.contains(&Builtin::QName)
                && atoms.iter().all(|other| *other == Builtin::QName || Atom::parse(item, *other).is_none())
        };
        Ok(with_items(value, |item| Some(node.resolve(item).ok().filter(|_| is_name(item))?.to_string()))
            .unwrap_or(value.into()))
    }

    /// The type `base` with the facets in `restriction` added. What it inherits still holds.
    pub(super) fn restricted(&mut self, base: TypeId, restriction: Node<'a>) -> SpecResult<SimpleType> {
        let mut model = self.simple_model(restriction, base)?;
        let mut patterns = Vec::new();
        let mut values = Vec::new();
        for facet in restriction
            .children()
            .filter(|child| !matches!(child.kind(), "simpleType" | "attribute" | "attributeGroup" | "anyAttribute"))
        {
            let (value, raw) = (facet.need("value")?, facet.raw("value").unwrap_or_default());
            match facet.kind() {
                "pattern" => {
                    Pattern::new(raw).map_err(|why| facet.error(why, "Write it in XSD's dialect."))?;
                    patterns.push(raw);
                }
                "enumeration" => {
                    values
                        .push(Enumerated { value: self.with_names_resolved(facet, base, raw)?, notes: facet.notes() });
                }
                "whiteSpace" => {
                    let known = [
                        ("preserve", WhiteSpace::Preserve),
                        ("replace", WhiteSpace::Replace),
                        ("collapse", WhiteSpace::Collapse),
                    ];
                    let found = known.iter().find(|(word, _)| *word == value).ok_or_else(|| {
                        facet.error(format!("whiteSpace cannot be \"{value}\""), "Use preserve, replace or collapse.")
                    })?;
                    model.white_space =
                        Some(found.1).filter(|stated| *stated > model.effective_white_space()).or(model.white_space);
                }
                kind if kind.ends_with("clusive") => add_bound(&mut model, facet, value)?,
                _ => add_count(&mut model, facet, value)?,
            }
        }
        // Any one pattern of a step will do.
        model.patterns.extend((!patterns.is_empty()).then(|| patterns.join("|")));
        if !values.is_empty() {
            model.enumeration = values;
        }
        Ok(model)
    }
}

fn inapplicable(model: &SimpleType, facet: Node<'_>) -> kfm_model::definition::SpecError {
    let kind = model.builtin().map_or("a list or union".into(), |builtin| format!("xs:{}", builtin.name()));
    facet.error(format!("xs:{} does not apply to {kind}", facet.kind()), "Remove the facet, or change the base type.")
}

fn add_count(model: &mut SimpleType, facet: Node<'_>, value: &str) -> SpecResult<()> {
    let count: u64 = value.parse().map_err(|_| {
        facet.error(format!("xs:{} is \"{value}\", which is no whole number", facet.kind()), "Correct it.")
    })?;
    let has_length = matches!(model.variety, Variety::List(_))
        || model.builtin().is_some_and(|builtin| !builtin.is_ordered() && builtin != Builtin::Boolean);
    let has_digits = model.builtin().is_some_and(|builtin| builtin.primitive() == Builtin::Decimal);
    let digits = |old: Option<u32>| Some(count.try_into().unwrap_or(u32::MAX).min(old.unwrap_or(u32::MAX)));
    match facet.kind() {
        "totalDigits" if has_digits => model.total_digits = digits(model.total_digits),
        "fractionDigits" if has_digits => model.fraction_digits = digits(model.fraction_digits),
        kind @ ("length" | "minLength" | "maxLength") if has_length => {
            if kind != "maxLength" {
                model.min_length = model.min_length.max(Some(count));
            }
            if kind != "minLength" {
                model.max_length = Some(model.max_length.map_or(count, |old| old.min(count)));
            }
        }
        _ => return Err(inapplicable(model, facet)),
    }
    Ok(())
}

fn is_upper(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::AtMost | Comparison::Less)
}

/// Replaces a limit that has too many digits with one that allows the same values.
fn narrowed(comparison: Comparison, limit: &str) -> Option<(Comparison, String)> {
    let (sign, digits) =
        if is_upper(comparison) { ("", limit.trim_start_matches('+')) } else { ("-", limit.strip_prefix('-')?) };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let whole = Some(whole.trim_start_matches('0'))
        .filter(|_| whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()))?;
    let kept = match MOST_DIGITS.checked_sub(whole.len()) {
        None => "9".repeat(MOST_DIGITS),
        Some(room) => format!("{whole}.{}", fraction.get(..room).filter(|_| fraction.len() > room)?),
    };
    Some((if is_upper(comparison) { Comparison::AtMost } else { Comparison::AtLeast }, format!("{sign}{kept}")))
}

fn add_bound(model: &mut SimpleType, facet: Node<'_>, value: &str) -> SpecResult<()> {
    let builtin = model.builtin().filter(|builtin| builtin.is_ordered()).ok_or_else(|| inapplicable(model, facet))?;
    let stated = match facet.kind() {
        "minInclusive" => Comparison::AtLeast,
        "minExclusive" => Comparison::Greater,
        "maxInclusive" => Comparison::AtMost,
        _ => Comparison::Less,
    };
    let is_too_wide = builtin.primitive() == Builtin::Decimal && Atom::parse(value, builtin).is_none();
    let narrowed = is_too_wide.then(|| narrowed(stated, value)).flatten();
    let (comparison, value) = narrowed.as_ref().map_or((stated, value), |(comparison, value)| (*comparison, value));
    let limit = Atom::parse(value, builtin).ok_or_else(|| {
        facet.error(format!("\"{value}\" is no xs:{} that kfm can hold", builtin.name()), "Correct the limit.")
    })?;
    // An inherited limit is redundant if the new one is tighter.
    model.bounds.retain(|old| {
        let ordering = Atom::parse(&old.limit, builtin).and_then(|old| limit.compare(&old));
        is_upper(old.comparison) != is_upper(comparison)
            || !ordering.is_some_and(|ordering| old.comparison.holds(ordering))
    });
    model.bounds.push(bound(comparison, value));
    Ok(())
}
