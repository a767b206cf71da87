//! Linking the words that reach across handlingar: `count`, `sum` and `refers to`.

use super::linker::{Linked, Linker, fail};
use super::path::Path;
use super::set::{Instance, Kind, Operand, Statement, Total};
use crate::definition::{self, Fields, where_clause};
use crate::grammar::DeclId;

impl Linker<'_> {
    pub fn total(
        &mut self,
        fields: &Fields,
        filter: &Option<Box<definition::Condition>>,
        is_sum: bool,
    ) -> Linked<Operand> {
        let mut path = self.resolve(fields)?;
        let enters = path.enters_handlingar(self.grammar);
        if enters && self.is_in_handling() {
            return fail(
                format!("{fields} is in the other handlingar, which have not all been counted yet"),
                "State the rule outside the handlingar, as in the header or a closing record.",
            );
        }
        if is_sum {
            // The last step alone would often be the name of the total itself.
            let first = fields.0[0].trim_start_matches('/');
            (path.label, path.swedish_label) = match fields.0.len() - 1 {
                0 => (first.into(), first.into()),
                more => (format!("{first} and {more} more"), format!("{first} och {more} till")),
            };
            path = self.demand(path, Kind::Number)?;
        }
        path.label += &where_clause(filter);
        path.swedish_label.extend(filter.as_ref().map(|condition| format!(" där {condition}")));
        let path = self.adopt(path, fields)?;
        let filter = filter.as_ref().map(|condition| self.filter(&path, condition)).transpose()?;
        if enters || path.enters_passing_groups(self.grammar) {
            self.late = true;
            self.set.totals.push(Total { path: path.number, is_sum, filter });
        }
        Ok(if is_sum { Operand::Sum(path, filter) } else { Operand::Count(path, filter) })
    }

    /// `total` is a count or a sum, of which only what has a value of `key` in common with the context is taken.
    pub fn sharing(&mut self, total: &definition::Operand, key: &Fields) -> Linked<Operand> {
        let (definition::Operand::Count(fields, filter) | definition::Operand::Sum(fields, filter)) = total else {
            return fail("`sharing` belongs in a count or a sum", "Write count(A sharing B).");
        };
        self.path(fields)?;
        let is_sum = matches!(total, definition::Operand::Sum(..));
        let grammar = self.grammar;
        let (Operand::Count(path, filter) | Operand::Sum(path, filter)) = self.total(fields, filter, is_sum)? else {
            return fail("`sharing` belongs in a count or a sum", "Write count(A sharing B).");
        };
        // The key is that of the innermost element on the way that has one.
        let mut routes = Vec::new();
        for route in path.routes() {
            let mut keys = route.iter().rev().filter_map(|id| Path::resolve(grammar, *id, &key.0).ok());
            let Some(found) = keys.find(|found| !found.outward) else {
                return fail(format!("{} has no {key} to share", path.label), "Name a field that both have.");
            };
            routes.extend_from_slice(found.anchored_routes());
        }
        let theirs = self.numbered(Path::along(routes, true, key.to_string()));
        Ok(Operand::Sharing { path, is_sum, filter, keys: Box::new([self.values(key)?, theirs]) })
    }

    /// Links `condition` in each element that `path` finds or, for a field, in the element that has it.
    fn filter(&mut self, path: &Path, condition: &definition::Condition) -> Linked<u32> {
        let grammar = self.grammar;
        let is_element = |id: &&DeclId| grammar.text_type(grammar.decl(**id).ty).is_none();
        let mut subjects = Vec::new();
        for route in path.anchored_routes() {
            let last = route.last().filter(is_element);
            let parent = route.iter().rev().nth(1);
            let Some(&context) = last.or(parent) else {
                return fail("`where` has no element to be put to", "Name the field from the element around it.");
            };
            if subjects.iter().all(|(known, _)| *known != context) {
                let mut inner = Linker { context, set: self.set, late: false, ..*self };
                subjects.push((context, inner.condition(condition)?));
                self.late |= inner.late;
            }
        }
        self.set.filters.push(subjects);
        Ok(self.set.filters.len() as u32 - 1)
    }

    pub fn reference(&mut self, from: &Fields, to: &Fields, ignore_case: bool) -> Linked<Statement> {
        let from = self.values(from)?;
        let targets = self.resolve(to)?;
        if !targets.enters_handlingar(self.grammar) {
            return Ok(Statement::Refers { from, to: self.values(to)?, ignore_case });
        }
        self.kind_of(&targets)?;
        let anchors = targets.anchors.iter().map(|anchor| vec![anchor.decl]).collect();
        let within = self.numbered(Path::along(anchors, true, String::new()));
        // Each handling offers its own values as it passes.
        for route in targets.anchored_routes() {
            let start = route.iter().position(|id| self.grammar.decl(*id).handling).unwrap_or(1).min(route.len() - 1);
            let values = self.numbered(Path::along(vec![route[start..].to_vec()], false, targets.label.clone()));
            let statement = Statement::Offers { values, within: within.clone(), ignore_case };
            self.set.by_decl[route[start] as usize].judged.push(self.set.instances.len());
            self.set.instances.push(Instance { rule: self.rule, statement, when: None, says: Vec::new(), late: false });
        }
        let wanted = to.0.iter().map(|path| path.trim_start_matches('/'));
        let around = &self.grammar.decl(targets.anchors[0].decl).public;
        Ok(Statement::Seeks {
            from,
            within,
            wanted: format!("{} in {around}", kfm_diagnostics::wording::alternatives(wanted)),
            ignore_case,
        })
    }
}
