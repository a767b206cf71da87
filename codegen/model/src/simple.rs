//! The simple types of a format, with their facets in the order that they are checked.

use kfm_codec::facets::{Checked, Facets, ValueCheck, ValueTypes};
use kfm_codec::table::Form;
use kfm_diagnostics::Diagnostic;
use kfm_wire::lexical::Atom;

use crate::definition::{Bound, Builtin, Comparison, SimpleType, TypeId, Variety, WhiteSpace, bound};
use crate::pattern::Pattern;

/// A simple type with its facets ready to use.
#[derive(Debug)]
pub struct Simple {
    pub model: SimpleType,
    pub white_space: WhiteSpace,
    pub patterns: Vec<Pattern>,
    /// The built-in type's own range too.
    pub bounds: Vec<(Bound, Atom)>,
    pub facets: Vec<Facet>,
}

/// One call of a [`ValueCheck`].
#[derive(Debug)]
pub enum Facet {
    Is(Builtin),
    ListOf(TypeId),
    AnyOf(Vec<TypeId>),
    Length(u64, u64),
    Decimals(u32),
    Digits(u32),
    Compares(Comparison, i64),
    ComparesAsWritten(Comparison, String),
    /// An index into the type's patterns.
    Matches(usize),
    /// The identities of the listed values, sorted.
    OneOf(Vec<String>),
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
            if !values.is_empty()
                && let Some(simple) = &mut types.0[id.index()]
            {
                simple.facets.push(Facet::OneOf(identities));
            }
        }
        Ok(types)
    }

    #[inline]
    pub fn get(&self, id: TypeId) -> Option<&Simple> {
        self.0.get(id.index())?.as_ref()
    }

    /// Checks `text` as it stands in a file. A message continues the field's name.
    pub fn check(&self, id: TypeId, text: &str) -> Result<(), Diagnostic> {
        <dyn ValueTypes>::check(self, id, text).map_err(|objection| *objection)
    }

    /// A text that is the same for equal values of the type; `None` if `text` is not one.
    pub fn identity(&self, id: TypeId, text: &str) -> Option<String> {
        <dyn ValueTypes>::identity(self, id, text)
    }
}

impl Simple {
    fn new(model: SimpleType) -> Result<Self, String> {
        let builtin = model.builtin().unwrap_or(Builtin::AnySimple);
        let (least, most) = builtin.range();
        let own = [(Comparison::AtLeast, least), (Comparison::AtMost, most)];
        let own = own.into_iter().filter_map(|(comparison, limit)| Some(bound(comparison, &limit?.to_string())));
        let patterns = model.patterns.iter().map(|source| Pattern::new(source)).collect::<Result<_, _>>()?;
        let bounds = model.bounds.iter().cloned().chain(own).map(|bound| {
            let atom = Atom::parse(&bound.limit, builtin).filter(|_| builtin.is_ordered());
            let atom = atom.ok_or_else(|| format!("\"{}\" cannot be a limit of xs:{}", bound.limit, builtin.name()))?;
            Ok((bound, atom))
        });
        let bounds: Vec<(Bound, Atom)> = bounds.collect::<Result<_, String>>()?;
        Ok(Self {
            white_space: model.effective_white_space(),
            patterns,
            facets: facets(&model, &bounds),
            bounds,
            model,
        })
    }

    pub fn form(&self) -> Form<'_> {
        match &self.model.variety {
            Variety::Atomic(builtin) => Form::Atomic(*builtin),
            Variety::List(item) => Form::List(*item),
            Variety::Union(members) => Form::Union(members),
        }
    }
}

/// All but the list of values, which needs the other types.
fn facets(model: &SimpleType, bounds: &[(Bound, Atom)]) -> Vec<Facet> {
    let mut facets = vec![match &model.variety {
        Variety::Atomic(builtin) => Facet::Is(*builtin),
        Variety::List(item) => Facet::ListOf(*item),
        Variety::Union(members) => Facet::AnyOf(members.clone()),
    }];
    let length = Facet::Length(model.min_length.unwrap_or(0), model.max_length.unwrap_or(u64::MAX));
    facets.extend(model.min_length.or(model.max_length).map(|_| length));
    facets.extend(model.fraction_digits.map(Facet::Decimals));
    facets.extend(model.total_digits.map(Facet::Digits));
    facets.extend(bounds.iter().map(|(Bound { comparison, limit }, atom)| match (atom, limit.parse::<i64>()) {
        (Atom::Number(_), Ok(whole)) if whole.to_string() == *limit => Facet::Compares(*comparison, whole),
        _ => Facet::ComparesAsWritten(*comparison, limit.clone()),
    }));
    facets.extend((0..model.patterns.len()).map(Facet::Matches));
    facets
}

impl Facets for SimpleTypes {
    fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked {
        let Some(simple) = self.get(ty) else { return Ok(()) };
        simple.facets.iter().try_for_each(|facet| match facet {
            Facet::Is(builtin) => value.is(*builtin),
            Facet::ListOf(item) => value.is_list_of(*item),
            Facet::AnyOf(members) => value.is_any_of(members),
            Facet::Length(least, most) => value.length(*least..=*most),
            Facet::Decimals(most) => value.decimals(*most),
            Facet::Digits(most) => value.digits(*most),
            Facet::Compares(comparison, limit) => value.compares(*comparison, *limit),
            Facet::ComparesAsWritten(comparison, limit) => value.compares_as_written(*comparison, limit),
            Facet::Matches(index) => value.matches(simple.patterns[*index].matcher()),
            Facet::OneOf(identities) => value.is_one_of(identities),
        })
    }
}

impl ValueTypes for SimpleTypes {
    fn form(&self, ty: TypeId) -> Option<(Form<'_>, WhiteSpace)> {
        self.get(ty).map(|simple| (simple.form(), simple.white_space))
    }

    fn listed(&self, ty: TypeId) -> Vec<&str> {
        self.get(ty).iter().flat_map(|simple| &simple.model.enumeration).map(|listed| listed.value.as_str()).collect()
    }
}
