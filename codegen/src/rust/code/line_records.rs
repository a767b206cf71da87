//! Which records can be judged in their lines: those whose rules need only their own fields and the header.

use kfm_codec::table::{DOCUMENT, FieldId};
use kfm_model::Linked;
use kfm_model::definition::{Cell, CellKind};
use kfm_model::rules::{Condition, Instance, Kind, Operand, Path, Statement};
use kfm_model::steps::RecordSteps;

pub struct LineRecord<'a> {
    linked: &'a Linked,
    pub steps: RecordSteps<'a>,
    /// Each rule with the field that it is stated in. A rule of uniqueness or order comes last.
    pub rules: Vec<(FieldId, &'a Instance)>,
    /// The indexes of the totals that count this record.
    pub counts: Vec<usize>,
}

impl<'a> LineRecord<'a> {
    pub fn all(linked: &'a Linked, is_flat: bool) -> Vec<Self> {
        let body = RecordSteps::all(linked).into_iter().filter(|steps| is_flat && linked.decl(steps.field).handling);
        body.filter_map(|steps| Self::of(linked, steps)).collect()
    }

    fn of(linked: &'a Linked, steps: RecordSteps<'a>) -> Option<Self> {
        let mut record = Self { linked, steps, rules: Vec::new(), counts: Vec::new() };
        let fields = Vec::from_iter(record.cells().map(|(_, field)| field).chain([record.steps.field]));
        for field in fields {
            let attached = Some(&linked.rules.by_decl[field as usize]).filter(|attached| attached.filled.is_empty())?;
            let instances = attached.judged.iter().map(|index| &linked.rules.instances[*index]);
            let judged = instances.filter(|one| !matches!(one.statement, Statement::FitsType(_)));
            record.rules.extend(judged.map(|instance| (field, instance)));
        }
        let remembers = |(_, rule): &(FieldId, &Instance)| !matches!(rule.statement, Statement::Holds(_));
        record.rules.sort_by_key(remembers);

        for (number, total) in linked.rules.totals.iter().enumerate() {
            let routes = linked.rules.paths[total.path].anchored_routes().iter();
            match Vec::from_iter(routes.filter(|route| route.contains(&record.steps.field)))[..] {
                [] => {}
                [route] if *route == [DOCUMENT, record.steps.field] && !total.is_sum && total.filter.is_none() => {
                    record.counts.push(number)
                }
                _ => return None,
            }
        }
        let is_plain = !record
            .cells()
            .any(|(cell, _)| matches!(cell.kind, CellKind::Codes(_) | CellKind::Spelt(_) | CellKind::Padding))
            && record.rules.iter().filter(|rule| remembers(rule)).count() <= 1
            && record.rules.iter().all(|(_, rule)| record.can_judge(rule));
        is_plain.then_some(record)
    }

    /// The cells of the record, without the fillers.
    pub fn cells(&self) -> impl Iterator<Item = (&'a Cell, FieldId)> {
        self.steps.cells.iter().copied().filter(|(cell, _)| cell.kind != CellKind::Filler)
    }

    /// The fields of the record that `path` leads to, if it leads nowhere else.
    pub fn own_fields(&self, path: &Path) -> Option<Vec<FieldId>> {
        let is_own = |route: &Vec<FieldId>| match route[..] {
            [field] => self.cell(field).is_some(),
            [record, _] => record == self.steps.field,
            _ => false,
        };
        path.anchored_routes().iter().all(is_own).then(|| path.targets())
    }

    fn cell(&self, field: FieldId) -> Option<&'a Cell> {
        self.cells().find(|(_, own)| *own == field).map(|(cell, _)| cell)
    }

    fn only_cell(&self, path: &Path) -> Option<&'a Cell> {
        if let [field] = self.own_fields(path)?[..] { self.cell(field) } else { None }
    }

    fn leads_to_header(&self, path: &Path) -> bool {
        path.anchored_routes().iter().all(|route| route[0] == DOCUMENT) && !path.enters_handlingar(self.linked)
    }

    fn has_value(&self, path: &Path) -> bool {
        self.only_cell(path).is_some() || self.leads_to_header(path)
    }

    /// The text of an amount in a line may have more decimals than the one that was given.
    fn has_text(&self, path: &Path) -> bool {
        self.has_value(path) && self.only_cell(path).is_none_or(|cell| !matches!(cell.kind, CellKind::Amount(_)))
    }

    fn can_judge(&self, rule: &Instance) -> bool {
        let are_cells = |key: &Path, per: &[Path]| per.iter().chain([key]).all(|path| self.only_cell(path).is_some());
        rule.when.as_ref().is_none_or(|when| self.can_test(when))
            && match &rule.statement {
                Statement::Holds(condition) => self.can_test(condition),
                Statement::Unique { key, per, each: None, within: None, .. }
                | Statement::Rises { key, per, within: None } => are_cells(key, per),
                _ => false,
            }
    }

    fn can_test(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Present(path) | Condition::Absent(path) => {
                self.own_fields(path).is_some() || self.leads_to_header(path)
            }
            Condition::Compare(left, _, right) => self.can_compute(left) && self.can_compute(right),
            Condition::OneOf(left, options) => options.iter().chain([left]).all(|operand| self.can_compute(operand)),
            Condition::Text(path, _) => self.has_text(path),
            Condition::And(pair) | Condition::Or(pair) => pair.iter().all(|part| self.can_test(part)),
        }
    }

    fn can_compute(&self, operand: &Operand) -> bool {
        match operand {
            Operand::Text(_) | Operand::Number(_) | Operand::Date(_) | Operand::Today => true,
            Operand::Field(path, Kind::Number | Kind::Date) | Operand::Year(path) | Operand::Spelt(path, _) => {
                self.has_value(path)
            }
            Operand::Field(path, _) | Operand::Length(path) => self.has_text(path),
            Operand::Product(parts) | Operand::Arithmetic(_, parts, _) => {
                parts.iter().all(|part| self.can_compute(part))
            }
            Operand::Count(..)
            | Operand::Sum(..)
            | Operand::Join(_)
            | Operand::Sharing { .. }
            | Operand::First(_)
            | Operand::When(..)
            | Operand::Between(..)
            | Operand::Shifted(..)
            | Operand::Earliest(_)
            | Operand::Latest(_)
            | Operand::Birthday(_)
            | Operand::Figure(..)
            | Operand::Interest(..) => false,
        }
    }
}
