//! What has been found wrong so far, up to a limit.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::position::Position;
use kfm_wire::wording::{self, MASK};

use crate::table::{FieldId, Level, RuleId, Tables};
use crate::tree::{NodeId, Tree};

/// Why a file is being gone through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Validate,
    /// Rules are not judged, and only what leaves a value in doubt is an error.
    Read,
    Build,
}

/// Why something that is not there must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    Mandatory,
    /// A rule asks for this field, at the end of the path or somewhere below it.
    ByRule(FieldId),
}

/// What becomes a finding.
#[derive(Debug, Default)]
pub struct Entry {
    pub is_warning: bool,
    pub rule: Option<RuleId>,
    /// What it goes by if it is under no rule of the format.
    pub name: String,
    pub code: Option<String>,
    pub section: Option<String>,
    pub message: String,
    pub mend: String,
    pub at: Position,
    pub path: String,
    pub value: Option<String>,
    pub handling: Option<u64>,
    pub reference: Option<String>,
    /// Set if it is about something that is missing.
    pub absence: Option<Absence>,
}

/// The ids of the rules whose warnings are left out, and of those whose warnings are errors.
#[derive(Debug, Clone, Default)]
pub struct Grades {
    pub allowed: Vec<String>,
    pub denied: Vec<String>,
    /// Those of the optional rules that are turned on.
    pub warned: Vec<String>,
}

impl Grades {
    /// Whether a warning of `rule` stays one; `None` if it is left out.
    pub fn stays_warning(&self, rule: &str) -> Option<bool> {
        let is_denied = self.denied.iter().any(|one| one == rule);
        (is_denied || self.allowed.iter().all(|one| one != rule)).then_some(!is_denied)
    }
}

/// Entries on their way to another log, and how many errors and warnings were only counted.
pub(crate) struct Found {
    pub entries: Vec<Entry>,
    errors: u64,
    warnings: u64,
}

pub struct Log<'s> {
    tables: &'s Tables<'s>,
    pub purpose: Purpose,
    pub entries: Vec<Entry>,
    pub errors: u64,
    pub warnings: u64,
    pub most: usize,
    mask: bool,
    grades: Grades,
    /// The count past which an entry of one severity is only counted.
    ceiling: u64,
    /// The number of the handling in hand, the first of its entries, and the errors before it.
    handling: Option<(u64, usize, u64)>,
}

impl<'s> Log<'s> {
    pub fn new(tables: &'s Tables<'s>, purpose: Purpose, most: usize, mask: bool, grades: Grades) -> Self {
        let ceiling = most as u64;
        Self {
            tables,
            purpose,
            entries: Vec::new(),
            errors: 0,
            warnings: 0,
            most,
            mask,
            grades,
            ceiling,
            handling: None,
        }
    }

    /// An empty one with the same settings.
    pub(crate) fn fork(&self) -> Self {
        Self::new(self.tables, self.purpose, self.most, self.mask, self.grades.clone())
    }

    pub(crate) fn take_found(&mut self) -> Found {
        let entries = std::mem::take(&mut self.entries);
        let kept_warnings = entries.iter().filter(|entry| entry.is_warning).count() as u64;
        let errors = std::mem::take(&mut self.errors) - (entries.len() as u64 - kept_warnings);
        Found { entries, errors, warnings: std::mem::take(&mut self.warnings) - kept_warnings }
    }

    pub(crate) fn add_found(&mut self, Found { entries, errors, warnings }: Found) {
        for entry in entries {
            if self.count(entry.is_warning) {
                // What was found just before the handling in hand is no part of it.
                if let (None, Some((_, first, _))) = (entry.handling, &mut self.handling) {
                    *first += 1;
                }
                self.entries.push(entry);
            }
        }
        (self.errors, self.warnings) = (self.errors + errors, self.warnings + warnings);
    }

    /// Makes room for what is found at the end, such as a wrong total on the first lines.
    pub fn make_room(&mut self) {
        self.ceiling = self.errors.max(self.warnings).saturating_add(self.most as u64);
    }

    pub(crate) fn enter_handling(&mut self, number: u64) {
        self.handling = Some((number, self.entries.len(), self.errors));
    }

    pub fn errors_in_handling(&self) -> u64 {
        self.handling.map_or(0, |(.., before)| self.errors - before)
    }

    pub fn has_entries_in_handling(&self) -> bool {
        self.handling.is_some_and(|(_, first, _)| first < self.entries.len())
    }

    /// Hands over the entries of the handling in hand or, if there is none, all that are left.
    pub fn take_entries(&mut self) -> Vec<Entry> {
        self.entries.split_off(self.handling.map_or(0, |(_, first, _)| first))
    }

    /// The reference may stand after a fault, so entries get it only now.
    pub fn add_reference(&mut self, reference: &str) {
        let Some((_, first, _)) = self.handling else { return };
        let reference = Some(self.kept(reference));
        self.entries[first..].iter_mut().for_each(|entry| entry.reference.clone_from(&reference));
    }

    #[inline]
    pub(crate) fn leave_handling(&mut self) {
        self.handling = None;
    }

    /// A user's value as an entry keeps it.
    fn kept(&self, value: &str) -> String {
        if self.mask { MASK.into() } else { value.chars().take(200).collect() }
    }

    pub fn is_warning(&self, rule: RuleId) -> bool {
        matches!(self.tables.rules[rule as usize].level, Level::Warning | Level::Optional)
    }

    /// Whether the optional `rule` has been asked for.
    #[inline]
    pub fn is_on(&self, rule: RuleId) -> bool {
        let mut named = self.grades.warned.iter().chain(&self.grades.denied);
        named.any(|id| id == self.tables.rules[rule as usize].id)
    }

    pub fn add_objection(
        &mut self,
        tree: &Tree,
        node: NodeId,
        at: Position,
        rule: Option<RuleId>,
        objection: Objection,
    ) {
        let is_warning = match rule {
            _ if self.purpose == Purpose::Read => !objection.leaves_doubt,
            Some(rule) => self.is_warning(rule),
            None => objection.fault.is_warning(),
        };
        let Objection { fault, mut message, mend, .. } = objection;
        // In the input to a build the names are kfm's own, and a rule of its own rests on the description.
        let is_of_name = matches!(fault, Fault::Unknown | Fault::Enumeration) && rule == self.tables.rule_for(fault);
        if is_of_name && self.tables.names_assumed && self.purpose != Purpose::Build {
            message.push_str(" (the spec's spelling is assumed)");
        }
        let name = fault.word().into();
        let absence = (fault == Fault::Missing && tree[node].placeholder).then_some(Absence::Mandatory);
        self.add(tree, node, Entry { is_warning, rule, name, message, mend, at, absence, ..Entry::default() });
    }

    /// Says whether a breach of `rule` is a warning that needs no entry, and counts it if need be.
    pub fn passes_over(&mut self, rule: RuleId) -> bool {
        let grade = self.grades.stays_warning(self.tables.rules[rule as usize].id);
        match grade {
            _ if !self.is_warning(rule) => false,
            Some(is_warning) if self.has_room(is_warning) => false,
            Some(is_warning) => !self.count(is_warning),
            None => true,
        }
    }

    fn has_room(&self, is_warning: bool) -> bool {
        (if is_warning { self.warnings } else { self.errors }) < self.ceiling
    }

    /// Counts an entry, and says whether there is room to keep it.
    fn count(&mut self, is_warning: bool) -> bool {
        let has_room = self.has_room(is_warning);
        *(if is_warning { &mut self.warnings } else { &mut self.errors }) += 1;
        has_room
    }

    /// Adds `entry`, with the path and value of `node`.
    pub fn add(&mut self, tree: &Tree, node: NodeId, mut entry: Entry) {
        if entry.rule.is_some_and(|rule| self.tables.rules[rule as usize].level == Level::Optional && !self.is_on(rule))
        {
            return;
        }
        if entry.is_warning {
            let id = entry.rule.map_or(entry.name.as_str(), |rule| self.tables.rules[rule as usize].id);
            let Some(is_warning) = self.grades.stays_warning(id) else { return };
            entry.is_warning = is_warning;
        }
        if !self.count(entry.is_warning) {
            return;
        }
        if let Some(rule) = entry.rule.map(|rule| &self.tables.rules[rule as usize]) {
            match rule.law {
                "" => entry.message.extend(rule.assumed.then_some(" (an assumed rule)")),
                law => entry.message += &format!(" (our reading of {law})"),
            }
            if !rule.mend.is_empty() {
                entry.mend = rule.mend.into();
            }
        }
        entry.message = wording::finished(&entry.message, self.mask);
        entry.mend = wording::finished(&entry.mend, self.mask);
        entry.path = tree.path(node, self.tables);
        let has_value = self.tables.field(tree[node].field).is_named() && self.tables.ty(tree[node].ty).text.is_some();
        entry.value = has_value.then(|| self.kept(tree.text_of(node)));
        entry.handling = self.handling.map(|(number, ..)| number);
        self.entries.push(entry);
    }
}
