//! What a complex type may hold, as a constant: its content automaton and its JSON keys.

use kfm_codec::table::{Automaton, Complex, Edge, Key, Position};

use super::printer::Printer;
use super::rows::count;
use super::text::{Changes, block, column, slice};

impl Printer<'_> {
    pub fn content(&self, complex: &Complex<'_>) -> String {
        let value = Changes::default()
            .when(!complex.attributes.is_empty(), "attributes", || self.fields(&complex.attributes))
            .some("any_attribute", complex.any_attribute, |id| self.field(id))
            .when(!complex.elements.is_empty(), "elements", || self.fields(&complex.elements))
            .some("mixed_text", complex.mixed_text, |id| self.field(id))
            .when(!complex.elements.is_empty() || !complex.content.positions[0].is_end, "content", || {
                self.automaton(&complex.content)
            })
            .some("unordered", complex.unordered, |group| {
                let members =
                    slice(group.members, |(fields, is_mandatory)| format!("({}, {is_mandatory})", self.fields(fields)));
                format!("Unordered {{ may_be_empty: {}, members: {members} }}", group.may_be_empty)
            })
            .flag("is_abstract", complex.is_abstract)
            .list("implied", complex.implied, |id| self.field(*id))
            .when(!complex.keys.is_empty(), "keys", || self.keys(complex.keys));
        format!("pub const CONTENT: Complex = {};", value.on("Complex", "EMPTY"))
    }

    fn automaton(&self, Automaton { positions, first_field, is_plain }: &Automaton<'_>) -> String {
        let positions = format!("positions: {},", column(positions.iter().map(|position| self.position(position))));
        block(
            "Automaton",
            &[format!("first_field: {},", self.field(*first_field)), format!("is_plain: {is_plain},"), positions],
        )
    }

    fn position(&self, position: &Position<'_>) -> String {
        let edge = |edge: &Edge| {
            let base = format!("to({}, {})", self.field(edge.first), self.field(edge.last));
            Changes::default().when(edge.keep > 0, "keep", || edge.keep).flag("bump", edge.bump).on("Edge", &base)
        };
        let base = format!("{}({})", if position.is_end { "end_or" } else { "then" }, slice(position.next, edge));
        Changes::default()
            .list("counters", position.counters, |(min, max)| format!("({min}, {})", count(*max)))
            .on("Position", &base)
    }

    fn keys(&self, keys: &[Key<'_>]) -> String {
        column(keys.iter().map(|key| {
            Changes::default()
                .when(key.fields.len() != 1, "fields", || self.fields(&key.fields))
                .flag("is_list", key.is_list)
                .flag("is_mandatory", key.is_mandatory)
                .some("item", key.item, |id| self.field(id))
                .when(!key.group.is_empty(), "group", || self.keys(key.group))
                .list("rivals", key.rivals, |fields| self.fields(fields))
                .flag("lists_handlingar", key.lists_handlingar)
                .on("Key", &format!("key({:?}, {})", key.name, self.field(key.fields.start)))
        }))
    }
}
