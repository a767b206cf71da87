//! Whether some value of a simple type breaks one facet of another.

use fastrand::Rng;
use kfm_model::definition::{Bound, Builtin, Comparison, SimpleType, TypeId, WhiteSpace};
use kfm_model::simple::{Simple, SimpleTypes};
use kfm_runtime::Decimal;
use kfm_wire::lexical::{Atom, number};

use super::language::{self, Language, Verdict};
use crate::instance::values;

/// A simple type of one spec, with the table of the types that it may refer to.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub types: &'a SimpleTypes,
    pub ty: TypeId,
    pub simple: &'a Simple,
}

impl<'a> Side<'a> {
    pub fn new(types: &'a SimpleTypes, ty: TypeId) -> Option<Self> {
        Some(Self { types, ty, simple: types.get(ty)? })
    }

    pub fn accepts(&self, text: &str) -> bool {
        self.types.check(self.ty, text).is_ok()
    }

    fn builtin(&self) -> Builtin {
        self.simple.model.builtin().unwrap_or(Builtin::AnySimple)
    }
}

fn is_text(builtin: Builtin) -> bool {
    matches!(builtin.primitive(), Builtin::String | Builtin::AnyUri) || builtin == Builtin::AnySimple
}

/// A pattern that every value of `builtin` matches, and whether nothing else does.
fn form(builtin: Builtin) -> (Option<&'static str>, bool) {
    match builtin {
        Builtin::AnySimple | Builtin::String | Builtin::NormalizedString | Builtin::Token => (None, true),
        Builtin::Language => (Some("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"), true),
        Builtin::NmToken => (Some(r"\c+"), true),
        Builtin::Name => (Some(r"\i\c*"), true),
        Builtin::NcName | Builtin::Id | Builtin::IdRef => (Some(r"[\i-[:]][\c-[:]]*"), true),
        Builtin::Boolean => (Some("true|false|1|0"), true),
        Builtin::Decimal => (Some(r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)"), true),
        Builtin::HexBinary => (Some("([0-9a-fA-F]{2})*"), true),
        Builtin::Date => {
            (Some(r"-?[0-9]{4,}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])(Z|[+\-][01][0-9]:[0-5][0-9])?"), false)
        }
        _ if builtin.is_integer() => (Some(r"[+\-]?[0-9]+"), builtin == Builtin::Integer),
        _ => (None, false),
    }
}

/// A pattern for the texts that normalising with `white_space` leaves unchanged.
fn normal_form(white_space: WhiteSpace) -> Option<&'static str> {
    [None, Some(r"[^\t\n\r]*"), Some(r"(\S+( \S+)*)?")][white_space as usize]
}

fn literal(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.into() }).collect()
}

/// A language that holds every normalized value of `side`, and may hold more.
fn language_of(side: Side<'_>) -> Language {
    let model = &side.simple.model;
    let counts_characters = side.simple.model.builtin().is_some_and(is_text);
    let listed = (counts_characters && !model.enumeration.is_empty()).then(|| {
        let values = model
            .enumeration
            .iter()
            .map(|value| literal(&kfm_wire::lexical::normalized(&value.value, side.simple.white_space)));
        values.collect::<Vec<_>>().join("|")
    });
    let implied = form(side.builtin()).0.into_iter().chain(normal_form(side.simple.white_space)).map(String::from);
    let lengths = if counts_characters {
        model.min_length.unwrap_or(0)..=model.max_length.unwrap_or(u64::MAX)
    } else {
        0..=u64::MAX
    };
    Language { patterns: model.patterns.iter().cloned().chain(listed).chain(implied).collect(), lengths }
}

/// Numbers on both sides of every limit, with every count of decimals, and with just too many digits.
fn numbers(source: Side<'_>, target: Side<'_>) -> Vec<String> {
    let limits = source
        .simple
        .bounds
        .iter()
        .chain(&target.simple.bounds)
        .filter_map(|(bound, _)| number::parse(&bound.limit).ok());
    let mut found: Vec<Decimal> = Vec::new();
    for scale in 0..=source.simple.model.fraction_digits.unwrap_or(27).min(27) {
        let digits = [source, target]
            .into_iter()
            .filter_map(|side| side.simple.model.total_digits)
            .filter(|digits| *digits < 28);
        let powers = digits
            .filter_map(|digits| Decimal::try_from_i128_with_scale(10_i128.pow(digits), scale).ok())
            .flat_map(|power| [power, -power]);
        found
            .extend(limits.clone().chain([Decimal::ZERO]).chain(powers).flat_map(|limit| values::beside(limit, scale)));
    }
    found.iter().map(|number| number.normalize().to_string()).collect()
}

/// Values worth trying, the plainest first.
fn candidates(source: Side<'_>, target: Side<'_>) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let model = &source.simple.model;
    let mut found: Vec<String> = model.enumeration.iter().map(|value| value.value.clone()).collect();
    let [least, most] = [
        target.simple.model.min_length.and_then(|least| least.checked_sub(1)),
        target.simple.model.max_length.and_then(|most| most.checked_add(1)),
    ];
    let lengths =
        least.into_iter().chain(most).chain(model.min_length).chain(model.max_length.filter(|_| least.is_some()));
    found.extend(
        lengths
            .filter(|length| *length <= values::LONGEST)
            .map(|length| values::of_length(source.types, source.simple, length as usize, &mut rng)),
    );
    if matches!(source.builtin().primitive(), Builtin::Decimal | Builtin::Float | Builtin::Double)
        || target.builtin().primitive() == Builtin::Decimal
    {
        found.extend(numbers(source, target));
    }
    for (bound, _) in target
        .simple
        .bounds
        .iter()
        .chain(&source.simple.bounds)
        .filter(|_| source.builtin().primitive() != Builtin::Decimal)
    {
        found.extend([bound.limit.clone()].into_iter().chain((0..100).map(|_| values::nudged(&bound.limit, &mut rng))));
    }
    found.extend((0..12).filter_map(|attempt| values::random(source.types, source.ty, attempt > 3, &mut rng)));
    found.extend(["", "1", "1.5", "INF", "a b", "%", "a:b"].map(String::from));
    // Other spellings of values that are valid as they stand.
    let zeros = "0".repeat(most.unwrap_or(0).clamp(1, 300) as usize);
    let valid: Vec<String> = found.iter().filter(|text| source.accepts(text)).take(3).cloned().collect();
    for text in valid {
        found.extend([
            format!("{zeros}{text}"),
            format!("+{text}"),
            format!("{text}.0"),
            format!("{text}Z"),
            format!(" {text}{}", " ".repeat(most.unwrap_or(0).min(values::LONGEST) as usize)),
        ]);
    }
    found
}

fn implies(own: &(Bound, Atom), due: &(Bound, Atom)) -> bool {
    let is_upper = |bound: &Bound| matches!(bound.comparison, Comparison::AtMost | Comparison::Less);
    let is_strict = matches!(own.0.comparison, Comparison::Less | Comparison::Greater);
    is_upper(&own.0) == is_upper(&due.0)
        && own
            .1
            .compare(&due.1)
            .is_some_and(|ordering| due.0.comparison.holds(ordering) || (is_strict && ordering.is_eq()))
}

/// Whether the facets of `source` say outright that it is within `target`, which has the same kind of value.
fn is_plainly_within(source: Side<'_>, target: Side<'_>) -> bool {
    let own = &source.simple.model;
    let due = &target.simple.model;
    let builtin = source.builtin();
    let at_most = |own: Option<u64>, due: Option<u64>| own.unwrap_or(u64::MAX) <= due.unwrap_or(u64::MAX);
    let decimals = own.fraction_digits.or(builtin.is_integer().then_some(0)).into_iter().chain(own.total_digits).min();
    let sees_the_same = source.simple.white_space == target.simple.white_space;
    let same_primitive = builtin.primitive() == target.builtin().primitive();
    let is_derived = std::iter::successors(Some(builtin), |one| (*one != Builtin::AnySimple).then(|| one.base()))
        .any(|one| one == target.builtin());
    let takes_form = is_derived
        || form(target.builtin()) == (None, true)
        || (builtin.is_integer() && target.builtin().is_integer())
        || (matches!(builtin.primitive(), Builtin::Decimal | Builtin::Float | Builtin::Double)
            && matches!(target.builtin(), Builtin::Float | Builtin::Double));
    let same_unit = own.builtin().is_none() == due.builtin().is_none()
        && (same_primitive || (is_text(builtin) && is_text(target.builtin())));
    takes_form
        && due.enumeration.is_empty()
        && due.patterns.iter().all(|pattern| sees_the_same && own.patterns.contains(pattern))
        && (due.max_length.is_none()
            || (same_unit
                && source.simple.white_space <= target.simple.white_space
                && at_most(own.max_length, due.max_length)))
        && (due.min_length.unwrap_or(0) == 0
            || (same_unit
                && source.simple.white_space >= target.simple.white_space
                && own.min_length >= due.min_length))
        && at_most(decimals.map(Into::into), due.fraction_digits.map(Into::into))
        && at_most(own.total_digits.map(Into::into), due.total_digits.map(Into::into))
        // A float rounds what a double keeps apart from a limit.
        && (target.builtin() != Builtin::Float || same_primitive || due.bounds.is_empty())
        && target.simple.bounds.iter().all(|due| source.simple.bounds.iter().any(|own| implies(own, due)))
}

/// Whether finding nothing among the candidates proves that there is nothing.
fn candidates_suffice(source: Side<'_>, target: Side<'_>) -> bool {
    let own = &source.simple.model;
    let due = &target.simple.model;
    let compares_values = source.builtin().primitive() == target.builtin().primitive() && due.patterns.is_empty();
    let is_about_numbers = compares_values
        && source.builtin().primitive() == Builtin::Decimal
        && (source.builtin().is_integer() || !target.builtin().is_integer());
    let is_closed = !own.enumeration.is_empty() && own.builtin().is_some();
    (is_closed
        && ((compares_values && !is_text(source.builtin()))
            || (is_text(source.builtin()) && source.simple.white_space <= target.simple.white_space)))
        || (is_about_numbers && own.patterns.is_empty() && due.enumeration.is_empty())
}

/// Whether patterns and lengths alone decide which texts of `source` are valid in `target`.
fn is_language(source: Side<'_>, target: Side<'_>) -> bool {
    let due = &target.simple.model;
    let has_value_facets = !target.simple.bounds.is_empty() || due.total_digits.or(due.fraction_digits).is_some();
    let has_lengths_or_values = due.min_length.or(due.max_length).is_some() || !due.enumeration.is_empty();
    let is_unspaced = || {
        let normal = Language {
            patterns: normal_form(target.simple.white_space).into_iter().map(Into::into).collect(),
            lengths: 0..=u64::MAX,
        };
        language::search(&language_of(source), &normal, &|_| true) == Verdict::Within
    };
    let sees_the_same = match source.simple.white_space.cmp(&target.simple.white_space) {
        std::cmp::Ordering::Equal => true,
        std::cmp::Ordering::Less => is_unspaced(),
        std::cmp::Ordering::Greater => false,
    };
    let is_exact = form(target.builtin()).1 || source.builtin() == target.builtin();
    is_exact && !has_value_facets && (is_text(target.builtin()) || !has_lengths_or_values) && sees_the_same
}

/// Whether `source` has a value that `target` rejects.
pub fn outside(source: Side<'_>, target: Side<'_>) -> Verdict {
    if is_plainly_within(source, target) {
        return Verdict::Within;
    }
    let is_real = |text: &str| source.accepts(text) && !target.accepts(text);
    let searched =
        is_language(source, target).then(|| language::search(&language_of(source), &language_of(target), &is_real));
    match searched {
        Some(verdict @ (Verdict::Within | Verdict::Outside(_))) => verdict,
        _ => match candidates(source, target).into_iter().find(|text| is_real(text)) {
            Some(text) => Verdict::Outside(text),
            None if candidates_suffice(source, target) => Verdict::Within,
            None => Verdict::Undecided,
        },
    }
}

/// As [`outside`], for an atomic type that is in no spec: one facet on its own.
pub fn outside_model(source: Side<'_>, target: SimpleType) -> Verdict {
    let types = SimpleTypes::new(vec![Some(target)]).ok();
    types
        .as_ref()
        .and_then(|types| Side::new(types, TypeId(0)))
        .map_or(Verdict::Undecided, |target| outside(source, target))
}

/// Only by trying values, for lists and unions that do not line up.
pub fn outside_by_trial(source: Side<'_>, target: Side<'_>) -> Verdict {
    let found = candidates(source, target).into_iter().find(|text| source.accepts(text) && !target.accepts(text));
    found.map_or(Verdict::Undecided, Verdict::Outside)
}
