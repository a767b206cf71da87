//! The text of a proposed map.

use std::collections::BTreeSet;

use kfm_runtime::Value;
use kfm_runtime::manifest::{Hint, Role};
use kfm_wire::wording::{alternatives, is_unprintable};

use super::choose::{Reading, Sample};
use crate::table::columns::{Column, Need};
use crate::table::defaults::Defaults;
use crate::table::headings::Target;
use crate::table::map::PaymentDetail;

/// More different values than this are no codes to translate.
const MOST_CODES: usize = 20;

fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => format!("\\u{:04X}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn key(name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') { name.into() } else { string(name) }
}

struct Writer<'a, 'g> {
    table: &'a Sample<'a, 'g>,
    readings: &'a [Reading<'g>],
    /// The columns of the format that have a line, commented out or not.
    given: Vec<usize>,
    /// The cells that some line uses.
    used: BTreeSet<usize>,
    fields: Vec<String>,
    paid: Vec<String>,
}

impl Writer<'_, '_> {
    fn line(&self, column: usize, value: &str) -> String {
        format!("{} = {}", key(&self.table.columns.header(column)), string(value))
    }

    /// The cell that is surely the part or the field `name`.
    fn cell_of(&self, name: &str) -> Option<usize> {
        let named = self.table.columns.named(name);
        self.readings.iter().position(|reading| match reading {
            Reading::Sure(Target::Part(part)) => *part == name,
            Reading::Sure(Target::Field(column)) => named == [*column],
            _ => false,
        })
    }

    fn add_headings(&mut self) {
        for (index, reading) in self.readings.iter().enumerate() {
            let (targets, mark) = match reading {
                Reading::Sure(target) => (std::slice::from_ref(target), ""),
                Reading::Unsure(targets) => (&targets[..], "# "),
            };
            for target in targets {
                let (Target::Field(column) | Target::Paid(column)) = *target else { continue };
                let line = format!("{mark}{}", self.line(column, &format!("{{{}}}", self.table.names[index])));
                if *target == Target::Paid(column) {
                    self.paid.push(line)
                } else {
                    self.fields.push(line)
                }
                self.given.push(column);
                self.used.extend(mark.is_empty().then_some(index));
            }
        }
    }

    /// `template` with the table's own headings, and the cells that it uses.
    fn in_own_words(&self, template: &str) -> Option<(String, Vec<usize>)> {
        let (mut parts, mut cells) = (template.split('{'), Vec::new());
        let mut text = parts.next()?.to_owned();
        for part in parts {
            let (name, rest) = part.split_once('}')?;
            cells.push(self.cell_of(name)?);
            text += &format!("{{{}}}{rest}", self.table.names[*cells.last()?]);
        }
        Some((text, cells))
    }

    fn add_templates(&mut self) {
        for (field, templates) in self.table.columns.hints(Hint::Templates) {
            let [column] = self.table.columns.named(field)[..] else { continue };
            let made = templates
                .iter()
                .filter_map(|template| self.in_own_words(template))
                .find(|(_, cells)| !cells.is_empty());
            let Some((text, cells)) = made.filter(|_| self.cell_of(field).is_none()) else { continue };
            let line = match text.strip_prefix('?') {
                Some(text) => format!("# {}", self.line(column, text)),
                None => {
                    self.used.extend(cells);
                    self.line(column, &text)
                }
            };
            self.fields.push(line);
            self.given.push(column);
        }
    }

    /// A line to fill in for each field that must be there, given those that are.
    fn add_needed(&mut self, defaults: Option<&Defaults>) {
        let (columns, template) = (self.table.columns, self.table.columns.template());
        let has_default = |column: &Column, depth: usize| {
            defaults.is_some_and(|defaults| {
                let top = if column.kind.is_some() { &defaults.handling } else { &defaults.outline };
                column.steps[..depth]
                    .iter()
                    .try_fold(top, |value: &Value, step| value.items().first().unwrap_or(value).get(&step.key))
                    .is_some()
            })
        };
        let mut lines = Vec::new();
        for (index, column) in columns.all.iter().enumerate() {
            let depth = column.steps.iter().rposition(|step| step.need != Need::Mandatory).map_or(0, |at| at + 1);
            let mut given = self.given.iter().map(|other| &columns.all[*other]);
            let usual = columns
                .hints(Hint::Templates)
                .find(|(key, _)| columns.named(key) == [index])
                .and_then(|(_, all)| all.iter().find(|one| !one.contains('{')));
            let is_demanded = usual == Some(&"");
            let is_begun = depth == 0
                || given.any(|other| other.kind == column.kind && other.steps.starts_with(&column.steps[..depth]));
            let (name, field) = (columns.header(index), columns.field(index));
            let is_given = columns.named(&name).iter().any(|same| self.given.contains(same));
            if !(is_demanded || (is_begun && depth < column.steps.len()))
                || is_given
                || has_default(column, column.steps.len())
                || !template.contains(&name)
                || field.fillable
            {
                continue;
            }
            let listed = columns.tables.simple(field.ty).map_or(&[][..], |simple| simple.listed);
            let is_boolean = columns.tables.builtin(field.ty) == Some(kfm_wire::lexical::Builtin::Boolean);
            let value = usual.map_or(if is_boolean { "false" } else { "" }, |usual| usual.trim_start_matches('?'));
            let choices = if listed.is_empty() { String::new() } else { format!("  # {}", alternatives(listed)) };
            lines.push(format!("# {}{choices}", self.line(index, value)));
            self.given.push(index);
        }
        if !lines.is_empty() {
            self.fields
                .push("\n# The table lacks these. Give each a column or a constant, here or with --defaults.".into());
            self.fields.extend(lines);
        }
    }

    fn same(&mut self) -> Vec<String> {
        let (columns, mut lines) = (self.table.columns, Vec::new());
        for (element, parts) in columns.hints(Hint::Same) {
            let is_in =
                |column: &usize| columns.all[*column].fields.iter().any(|id| columns.tables.field(*id).name == element);
            let Some(cells) = parts
                .iter()
                .map(|part| self.cell_of(part))
                .collect::<Option<Vec<usize>>>()
                .filter(|_| self.given.iter().any(is_in))
            else {
                continue;
            };
            let names: Vec<String> = cells.iter().map(|index| string(&self.table.names[*index])).collect();
            // With a row for each invoice, an amount may be that of the invoice and not of the whole debt.
            let has_own_list = |column: &usize| {
                let inner = columns.all[*column].fields.iter().map(|id| columns.tables.field(*id));
                inner.skip_while(|field| field.name != element).skip(1).any(|field| field.repeats)
            };
            if !names.is_empty()
                && columns.manifest.roles.contains(&(Role::Debt, element))
                && self.given.iter().any(has_own_list)
            {
                lines.push(format!(
                    "# {} = [{}]  # only if each row has the amounts of the whole {element}",
                    key(element),
                    names.join(", ")
                ));
                continue;
            }
            lines.push(format!(
                "{} = [{}]{}",
                key(element),
                names.join(", "),
                if names.is_empty() { "  # a case has one, though its rows repeat it" } else { "" }
            ));
            self.used.extend(cells);
        }
        lines
    }

    /// `[payment]` needs `[paid]`, so it is in doubt as long as all of that is.
    fn payment(&mut self) -> Vec<String> {
        let is_sure = self.paid.iter().any(|line| !line.starts_with('#'));
        let mut lines = Vec::new();
        for detail in PaymentDetail::ALL.iter().filter(|_| !self.paid.is_empty()) {
            let Some(index) = self.cell_of(&format!("payment {}", detail.word())) else { continue };
            let column = string(&format!("{{{}}}", self.table.names[index]));
            lines.push(format!("{}{} = {column}", if is_sure { "" } else { "# " }, detail.word()));
            self.used.extend(is_sure.then_some(index));
        }
        lines
    }

    fn run_on(&self) -> Vec<String> {
        let columns = self.table.columns;
        let is_given = |name: &str| columns.named(name).iter().any(|column| self.given.contains(column));
        let is_made = |name: &str| self.fields.iter().any(|line| line.starts_with(&format!("{} = ", key(name))));
        let pairs = columns.hints(Hint::RunOn).filter_map(|(from, into)| Some((from, *into.first()?)));
        pairs
            .filter(|(from, into)| is_made(from) && !is_given(into))
            .map(|(from, into)| format!("{} = {}", key(from), string(into)))
            .collect()
    }

    /// A table to fill in for each column whose codes are not the format's.
    fn values(&self) -> String {
        let mut text = String::new();
        for (index, reading) in self.readings.iter().enumerate() {
            let Reading::Sure(Target::Field(column)) = *reading else { continue };
            let listed = self
                .table
                .columns
                .tables
                .simple(self.table.columns.field(column).ty)
                .map_or(&[][..], |simple| simple.listed);
            let codes: BTreeSet<&str> = self.table.cells(index).map(|cell| cell.text.trim()).collect();
            if !listed.is_empty()
                && codes.len() <= MOST_CODES
                && !self.table.cells(index).all(|cell| self.table.fits(cell, column))
            {
                text +=
                    &format!("\n# [values.{}]  # each is {}\n", string(&self.table.names[index]), alternatives(listed));
                text.extend(codes.iter().map(|code| format!("# {} = \"\"\n", string(code))));
            }
        }
        text
    }
}

pub fn map<'g>(table: &Sample<'_, 'g>, readings: &[Reading<'g>], defaults: Option<&Defaults>, mask: bool) -> String {
    let (given, used, fields, paid) = Default::default();
    let mut writer = Writer { table, readings, given, used, fields, paid };
    writer.add_headings();
    writer.add_templates();
    let same = writer.same();
    let run_on = writer.run_on();
    let payment = writer.payment();
    writer.add_needed(defaults);
    let mut text = format!(
        "# A column map for {}, proposed from the headings. Check every line; those after # are in doubt.\n\n",
        table.columns.manifest.id
    );
    let unused =
        table.names.iter().enumerate().filter(|(index, name)| !name.is_empty() && !writer.used.contains(index));
    let unused: String = unused.map(|(_, name)| format!("  # {},\n", string(name))).collect();
    text += &if unused.is_empty() {
        "ignore = []\n".into()
    } else {
        format!("# Each of these columns must be used below, or ignored here.\nignore = [\n{unused}]\n")
    };
    let tables = [
        ("fields", &writer.fields),
        ("paid", &writer.paid),
        ("payment", &payment),
        ("run_on", &run_on),
        ("same", &same),
    ];
    for (name, lines) in tables {
        if !lines.is_empty() || name == "fields" {
            text += &format!("\n[{name}]\n{}\n", lines.join("\n"));
        }
    }
    if mask { text } else { text + &writer.values() }
}
