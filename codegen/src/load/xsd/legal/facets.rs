//! Facets that contradict each other or those of the base, and values in them that are not of the type.

use kfm_diagnostics::Fault;
use kfm_model::definition::{Builtin, Comparison, SimpleType, TypeId, Variety, WhiteSpace};
use kfm_model::pattern;
use kfm_wire::lexical::Atom;

use super::{Checker, demand};
use crate::load::xsd::node::{Node, SpecResult};
use crate::load::xsd::vocabulary::FACETS;

/// The order that the values of two facets must have within one type.
const ORDER: [(&str, Comparison, &str); 8] = [
    ("minLength", Comparison::AtMost, "maxLength"),
    ("minLength", Comparison::AtMost, "length"),
    ("length", Comparison::AtMost, "maxLength"),
    ("fractionDigits", Comparison::AtMost, "totalDigits"),
    ("minInclusive", Comparison::AtMost, "maxInclusive"),
    ("minInclusive", Comparison::Less, "maxExclusive"),
    ("minExclusive", Comparison::Less, "maxInclusive"),
    ("minExclusive", Comparison::AtMost, "maxExclusive"),
];
/// Facets that one restriction cannot have together.
const RIVALS: [(&str, &str); 4] = [
    ("length", "minLength"),
    ("length", "maxLength"),
    ("minInclusive", "minExclusive"),
    ("maxInclusive", "maxExclusive"),
];

fn facets_of(restriction: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    restriction.children().filter(|child| FACETS.split(' ').any(|kind| kind == child.kind()))
}

fn value(facet: Node<'_>) -> &str {
    facet.get("value").unwrap_or_default()
}

fn first<'a>(facets: &[Node<'a>], kind: &str) -> Option<Node<'a>> {
    facets.iter().copied().find(|facet| facet.kind() == kind)
}

/// Whether the values of two facets are in the given order. Values that cannot be compared pass.
fn stand(a: Node<'_>, comparison: Comparison, b: Node<'_>, model: &SimpleType) -> bool {
    let builtin = model.builtin().filter(|_| a.kind().ends_with("clusive")).unwrap_or(Builtin::Integer);
    let ordering = Atom::parse(value(a), builtin).zip(Atom::parse(value(b), builtin)).and_then(|(a, b)| a.compare(&b));
    ordering.is_none_or(|ordering| comparison.holds(ordering))
}

impl<'a> Checker<'a> {
    /// The restrictions that made `ty`, the latest first.
    fn restrictions(&self, ty: TypeId) -> impl Iterator<Item = Node<'a>> {
        let nodes = std::iter::successors(Some(ty), |ty| self.definition.get(*ty)?.base)
            .filter_map(|ty| self.reader.type_node(ty));
        nodes.filter_map(|node| node.child(&["simpleContent"]).unwrap_or(node).child(&["restriction"]))
    }

    pub(super) fn facets(&mut self, restriction: Node<'a>) -> SpecResult<Vec<SpecResult<()>>> {
        let base = match restriction.child(&["simpleType"]) {
            Some(inner) => self.reader.type_id(inner),
            None => self.reader.type_named(restriction, restriction.need("base")?)?,
        };
        let steps: Vec<Node<'a>> = self.restrictions(base).collect();
        let text = self.complex(base).map_or(Some(base), |complex| complex.text);
        let Some((text, model)) = text.and_then(|text| Some((text, self.simple(text)?.clone()))) else {
            return Ok(Vec::new());
        };
        let (own, inherited): (Vec<Node<'a>>, Vec<Node<'a>>) =
            (facets_of(restriction).collect(), steps.iter().copied().flat_map(facets_of).collect());
        let is_notation = Self::names_notation(*steps.last().unwrap_or(&restriction), "base");
        let lists_values = first(&own, "enumeration").or(first(&inherited, "enumeration")).is_some();
        let mut checks = vec![demand(
            !is_notation || lists_values,
            restriction,
            "a restriction of xs:NOTATION must list its notations",
            "Add xs:enumeration.",
        )];
        checks.push(demand(
            text != Builtin::AnySimple.into() || own.is_empty(),
            restriction,
            "no facet applies to xs:anySimpleType",
            "Use xs:string.",
        ));
        for &facet in &own {
            checks.push(match facet.kind() {
                "pattern" => pattern::slip(facet.raw("value").unwrap_or_default())
                    .map_or(Ok(()), |why| Err(facet.error(format!("the pattern {why}"), "Write it in XSD's dialect."))),
                "enumeration" if is_notation => self.reader.global(facet, "notation", value(facet)).map(drop),
                "enumeration" => demand(
                    model.builtin() != Some(Builtin::Boolean),
                    facet,
                    "xs:enumeration does not apply to xs:boolean",
                    "Use xs:pattern.",
                )
                .and_then(|()| self.is_of_base(facet, text, &inherited)),
                _ => among_others(facet, &own, &inherited, &model)
                    .and_then(|()| self.narrows(facet, text, &model, &inherited)),
            });
        }
        Ok(checks)
    }

    fn is_of_base(&mut self, facet: Node<'a>, base: TypeId, inherited: &[Node<'a>]) -> SpecResult<()> {
        let Some(objection) = self.objection(facet, base, facet.raw("value").unwrap_or_default())? else {
            return Ok(());
        };
        let is_same =
            |old: Node<'a>| facet.kind().ends_with("Exclusive") && self.is_same_value(base, value(old), value(facet));
        // A limit is a value, and a pattern says only how values are spelt.
        let is_excused = first(inherited, facet.kind()).is_some_and(is_same)
            || (facet.kind() != "enumeration" && objection.fault == Fault::Pattern);
        demand(
            is_excused,
            facet,
            objection.message.about(format!("for the base type, xs:{}", facet.kind())).to_string(),
            "Give a value that the base allows.",
        )
    }

    fn narrows(&mut self, facet: Node<'a>, base: TypeId, model: &SimpleType, inherited: &[Node<'a>]) -> SpecResult<()> {
        let kind = facet.kind();
        let count = value(facet).parse::<u64>().unwrap_or(0);
        let is_narrower = match kind {
            "length" => {
                model.min_length.is_none_or(|least| count >= least) && model.max_length.is_none_or(|most| count <= most)
            }
            "minLength" => {
                model.min_length.is_none_or(|least| count >= least)
                    || first(inherited, "length").is_some() && first(inherited, kind).is_some()
            }
            "maxLength" => {
                model.max_length.is_none_or(|most| count <= most) && model.min_length.is_none_or(|least| count >= least)
            }
            "totalDigits" if count == 0 => return Err(facet.error("xs:totalDigits cannot be 0", "Give at least 1.")),
            "totalDigits" => model.total_digits.is_none_or(|most| count <= most.into()),
            "fractionDigits" => model
                .fraction_digits
                .or(model.builtin().filter(|builtin| builtin.is_integer()).map(|_| 0))
                .is_none_or(|most| count <= most.into()),
            "whiteSpace" if matches!(model.variety, Variety::Union(_)) => {
                return Err(facet.error("xs:whiteSpace does not apply to a union", "Remove it."));
            }
            "whiteSpace" => !matches!(
                (value(facet), model.effective_white_space()),
                ("preserve", WhiteSpace::Replace) | ("preserve" | "replace", WhiteSpace::Collapse)
            ),
            "minExclusive" | "maxExclusive" if excludes_all(facet, model) => false,
            _ => return self.is_of_base(facet, base, inherited),
        };
        demand(
            is_narrower,
            facet,
            format!("xs:{kind} is {}, which the base does not allow", value(facet)),
            "A restriction may only narrow what its base allows.",
        )
    }
}

/// Whether an exclusive limit stands at the far end of the range of its built-in type.
fn excludes_all(facet: Node<'_>, model: &SimpleType) -> bool {
    let (least, most) = model.builtin().map(Builtin::range).unwrap_or_default();
    value(facet)
        .parse::<i128>()
        .is_ok_and(|limit| Some(limit) == if facet.kind() == "maxExclusive" { least } else { most })
}

fn among_others(facet: Node<'_>, own: &[Node<'_>], inherited: &[Node<'_>], model: &SimpleType) -> SpecResult<()> {
    let kind = facet.kind();
    demand(
        first(own, kind).is_some_and(|earliest| earliest.key() == facet.key()),
        facet,
        format!("xs:{kind} is given twice"),
        "Keep one of them.",
    )?;
    let is_new = |rival: Node<'_>| match rival.kind() {
        "minLength" => value(rival).parse().ok() != model.min_length,
        "maxLength" => value(rival).parse().ok() != model.max_length,
        _ => true,
    };
    if let Some((_, rival)) = RIVALS.iter().find(|(one, rival)| *one == kind && first(own, rival).is_some_and(is_new)) {
        return Err(facet.error(format!("xs:{kind} and xs:{rival} cannot be given together"), "Keep one of them."));
    }
    if let Some(fixed) = first(inherited, kind).filter(|old| old.flag("fixed")) {
        let is_same = if kind == "whiteSpace" {
            value(fixed) == value(facet)
        } else {
            stand(facet, Comparison::Equal, fixed, model)
        };
        demand(
            is_same,
            facet,
            format!("xs:{kind} is fixed at {} in the base", value(fixed)),
            "Remove it here, or `fixed` there.",
        )?;
    }
    for (low, comparison, high) in
        ORDER.into_iter().filter(|(low, _, high)| *low == kind || (*high == kind && first(own, low).is_none()))
    {
        if let [Some(a), Some(b)] = [low, high].map(|kind| first(own, kind).or(first(inherited, kind))) {
            let relation = if comparison == Comparison::Less { "less than" } else { "at most" };
            let message = format!("xs:{low} ({}) must be {relation} xs:{high} ({})", value(a), value(b));
            demand(stand(a, comparison, b, model), facet, message, "Correct one of them.")?;
        }
    }
    Ok(())
}
