//! The validator of each simple type: a line for each facet.

use kfm_codec::table::TypeId;
use kfm_model::simple::{Facet, Simple};

use super::printer::Printer;
use super::text::{block, matching, module, slice, texts};

pub fn lengths(least: u64, most: u64) -> String {
    if most == u64::MAX { format!("{least}..=u64::MAX") } else { format!("{least}..={most}") }
}

impl Printer<'_> {
    pub fn validator(&self, ty: TypeId) -> String {
        format!("valid::{}", self.type_names[ty.index()])
    }

    pub fn facets(&self) -> [String; 2] {
        let ids = (0..self.tables.types.len() as u32).map(TypeId);
        let types: Vec<(TypeId, &Simple)> =
            ids.filter_map(|ty| Some((ty, self.linked.simple_types.get(ty)?))).collect();
        let functions = types.iter().map(|(ty, simple)| {
            let calls: Vec<String> =
                simple.facets.iter().map(|facet| format!("value.{}", self.facet(simple, facet))).collect();
            block(
                &format!("pub fn {}(value: &mut ValueCheck<'_>) -> Checked", self.type_names[ty.index()]),
                &[calls.join("?;\n")],
            )
        });
        let arms = types.iter().map(|(ty, _)| (self.ty(*ty), format!("{}(value)", self.validator(*ty))));
        let head = "fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked";
        [
            module("mod valid", &Vec::from_iter(functions)),
            block("impl Facets for Code", &[matching(head, "ty", arms, "Ok(())")]),
        ]
    }

    fn facet(&self, simple: &Simple, facet: &Facet) -> String {
        match facet {
            Facet::Is(builtin) => format!("is(Builtin::{builtin:?})"),
            Facet::ListOf(item) => format!("is_list_of({})", self.ty(*item)),
            Facet::AnyOf(members) => format!("is_any_of({})", slice(members, |ty| self.ty(*ty))),
            Facet::Length(least, most) => format!("length({})", lengths(*least, *most)),
            Facet::Decimals(most) => format!("decimals({most})"),
            Facet::Digits(most) => format!("digits({most})"),
            Facet::Compares(comparison, limit) => format!("compares({comparison:?}, {limit})"),
            Facet::ComparesAsWritten(comparison, limit) => format!("compares_as_written({comparison:?}, &{limit:?})"),
            Facet::Matches(index) => format!("matches({})", self.pattern(simple.patterns[*index].matcher())),
            Facet::OneOf(identities) if identities.is_empty() => "is_one_of(&[\"\"; 0])".into(),
            Facet::OneOf(identities) => format!("is_one_of({})", texts(identities)),
        }
    }
}
