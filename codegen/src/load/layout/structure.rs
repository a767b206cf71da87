//! A layout restated as types and elements, so that one validator serves both kinds of format.

use kfm_interpreter::model::{
    Blank, Builtin, Cell, CellKind, Comparison, ComplexType, Definition, Element, Group, GroupKind, Notes, Particle,
    Place, Preset, SimpleType, Type, TypeId, TypeKind, anonymous, bound, element, group, named, occurs, one, simple,
};

use super::Read;

/// The JSON key of the records between the first and the last.
const BODY_KEY: &str = "Poster";

pub fn define(Read { layout, numeric_tags }: Read, definition: &mut Definition) {
    let mut add = |ty: Type, notes: &Notes| {
        definition.types.push(Type { notes: notes.clone(), ..ty });
        TypeId::defined(definition.types.len() as u32 - 1)
    };
    let mut records: Vec<(Place, Particle)> = Vec::new();
    for (index, record) in layout.records.iter().enumerate() {
        let fields = record.cells.iter().filter(|cell| cell.kind != CellKind::Filler).map(|cell| {
            let is_numeric_tag = numeric_tags.contains(&(index, cell.name.clone()));
            let ty =
                add(anonymous(if is_numeric_tag { simple(Builtin::UnsignedInt) } else { type_of(cell) }), &cell.notes);
            let preset = cell.kind.constant().map(|constant| Preset::Fixed(constant.into()));
            occurs(
                (cell.blank == Blank::Never).into(),
                Some(1),
                Element { preset, notes: cell.notes.clone(), ..element(cell.name.as_str(), ty) },
            )
        });
        let kind = TypeKind::from(ComplexType { content: fields.collect(), ..ComplexType::default() });
        let ty = add(named(record.name.as_str(), kind), &record.notes);
        records.push((record.place, one(Element { notes: record.notes.clone(), ..element(record.name.as_str(), ty) })));
    }
    let at =
        |wanted: Place| records.iter().filter(move |(place, _)| *place == wanted).map(|(_, particle)| particle.clone());
    let body = Group { name: Some(BODY_KEY.into()), ..group(GroupKind::Choice, at(Place::Body).collect::<Vec<_>>()) };
    definition.document = at(Place::First).chain([occurs(1, None, body)]).chain(at(Place::Last)).collect();
    definition.handling =
        layout.records.iter().filter(|record| record.place == Place::Body).map(|record| record.name.clone()).collect();
    definition.layout = Some(layout);
}

fn type_of(cell: &Cell) -> SimpleType {
    let width = cell.width();
    match cell.kind {
        CellKind::Digits | CellKind::Amount(0) => {
            let builtin = if width <= 9 { Builtin::UnsignedInt } else { Builtin::NonNegativeInteger };
            SimpleType { bounds: vec![bound(Comparison::AtMost, &"9".repeat(width))], ..simple(builtin) }
        }
        CellKind::Amount(decimals) => {
            let too_large = format!("1{}", "0".repeat(width - decimals as usize));
            let bounds = vec![bound(Comparison::AtLeast, "0"), bound(Comparison::Less, &too_large)];
            SimpleType { bounds, fraction_digits: Some(decimals), ..simple(Builtin::Decimal) }
        }
        // A record has no room for an offset.
        CellKind::Date => SimpleType { patterns: vec!["[0-9]{4}-[0-9]{2}-[0-9]{2}".into()], ..simple(Builtin::Date) },
        CellKind::Text => SimpleType { max_length: Some(width as u64), ..simple(Builtin::String) },
        _ => simple(Builtin::String),
    }
}
