//! The code that judges a record in its line, and that writes a typed record as one.

use kfm_codec::table::FieldId;
use kfm_model::definition::{Cell, CellKind};
use kfm_model::rules::{Instance, Path, Statement};
use proc_macro2::TokenStream;
use quote::quote;

use super::conditions::Conditions;
use super::emitter::Emitter;
use super::line_records::LineRecord;
use super::records::positions;
use super::rows::blank;
use super::rules::case;
use super::tokens::{call, number, slice};
use crate::rust::ident;
use crate::rust::shape::{Item, Kind};

/// The call that reads `cell`, or that writes it. Writing a field takes its `value` as a last argument.
fn step(cell: &Cell, value: Option<TokenStream>) -> TokenStream {
    let at = positions(cell);
    let blank = blank(cell.blank);
    let value = value.iter();
    match &cell.kind {
        CellKind::Tag(text) | CellKind::Constant(text) => quote!(line.constant(#at, #text)),
        CellKind::Digits => quote!(line.number(#at, 0, #blank #(, #value)*)),
        CellKind::Amount(decimals) => {
            let decimals = number(*decimals);
            quote!(line.number(#at, #decimals, #blank #(, #value)*))
        }
        CellKind::Date => quote!(line.date(#at, #blank #(, #value)*)),
        CellKind::Filler => quote!(line.filler(#at, #blank)),
        _ => quote!(line.text(#at, #blank #(, #value)*)),
    }
}

impl Emitter<'_> {
    /// A module with a function for each record, and the method that picks one.
    pub fn judge_lines(&self, records: &[LineRecord<'_>]) -> Option<(TokenStream, TokenStream)> {
        if records.is_empty() {
            return None;
        }
        let names: Vec<_> = records.iter().map(|record| self.snake_name(record.steps.field)).collect();
        let bodies = records.iter().map(|record| self.judge_line(record));
        let fields = records.iter().map(|record| self.field(record.steps.field));
        let module = quote! {
            /// The quick checks of whole lines. At `None`, the record is drafted and judged in full.
            mod lines {
                use super::*;
                #(pub fn #names(line: LineDecoder<'_>, it: &mut LineJudge<'_, '_>) -> Option<()> { #bodies })*
            }
        };
        let method = quote! {
            fn judge_line(&self, field: FieldId, line: LineDecoder<'_>, it: &mut LineJudge<'_, '_>) -> Option<()> {
                match field { #(#fields => lines::#names(line, it),)* _ => None, }
            }
        };
        Some((module, method))
    }

    fn judge_line(&self, record: &LineRecord<'_>) -> TokenStream {
        let cells = record.steps.cells.iter().map(|(cell, field)| {
            if cell.kind == CellKind::Filler {
                let at = positions(cell);
                return quote!(line.filler(#at)?;);
            }
            let variable = self.snake_name(*field);
            let read = step(cell, None);
            quote!(let #variable = #read?;)
        });
        let mut cells: Vec<TokenStream> = cells.collect();
        if let Some((cells_needed, key)) = record.rules.last().and_then(|(_, rule)| self.key_in_line(record, rule)) {
            cells.insert(cells_needed, quote!(let key = it.#key;));
        }
        let rules = record.rules.iter().map(|(field, rule)| self.rule_in_line(record, *field, rule));
        let totals = record.counts.iter().copied().map(number);
        quote!(#(#cells)* #(#rules)* #(it.count(#totals);)* Some(()))
    }

    /// How many cells the key of a rule of uniqueness or order needs, and the call that makes it.
    fn key_in_line(&self, record: &LineRecord<'_>, rule: &Instance) -> Option<(usize, TokenStream)> {
        let subject = |path: &Path| self.subject_in_line(record, path);
        let (own, per, call) = match &rule.statement {
            Statement::Unique { key, per, ignore_case, .. } => (
                Some(key),
                per,
                call!(unique_key, self.rule(rule.rule), subject(key), slice(per, subject), case(*ignore_case)),
            ),
            Statement::Rises { per, .. } => (None, per, call!(rising_key, self.rule(rule.rule), slice(per, subject))),
            _ => return None,
        };
        let fields = Vec::from_iter(per.iter().chain(own).flat_map(Path::targets));
        let last = record.steps.cells.iter().rposition(|(_, field)| fields.contains(field));
        Some((last.map_or(0, |index| index + 1), call))
    }

    fn subject_in_line(&self, record: &LineRecord<'_>, path: &Path) -> TokenStream {
        let Some(fields) = record.own_fields(path) else { return self.rule_subject(path) };
        let variables = fields.iter().map(|id| self.snake_name(*id));
        if fields.len() == 1 { quote!(#(#variables)*) } else { quote!([#(#variables),*]) }
    }

    /// `context` is the field that `rule` is stated in.
    fn rule_in_line(&self, record: &LineRecord<'_>, context: FieldId, rule: &Instance) -> TokenStream {
        let subject = |path: &Path| self.subject_in_line(record, path);
        let conditions = Conditions::new(self, &subject);
        let check = match &rule.statement {
            Statement::Holds(condition) => {
                let condition = conditions.condition(condition);
                quote!(holds(&#condition))
            }
            Statement::Unique { .. } => quote!(is_unique(key)),
            Statement::Rises { key, .. } => call!(rises, subject(key), quote!(key)),
            _ => unreachable!("a record with any other statement is not judged in its line"),
        };
        let mut guards = Vec::new();
        if context != record.steps.field {
            let variable = self.snake_name(context);
            guards.push(quote!(#variable.is_some()));
        }
        if let Some(when) = &rule.when {
            let when = conditions.condition(when);
            guards.push(quote!(it.meets(&#when)));
        }
        let bindings = conditions.take_bindings();
        if guards.is_empty() {
            quote!(#bindings it.#check?;)
        } else {
            quote!(#bindings if #(#guards)&&* { it.#check?; })
        }
    }

    /// The method of a struct that is one of `records`, or of a choice among records.
    pub fn encode_line(&self, item: &Item, records: &[LineRecord<'_>]) -> Option<TokenStream> {
        // A limit on the size of a handling is checked only in a draft.
        if records.is_empty() || self.tables.handling_size.is_some() {
            return None;
        }
        let body = if item.kind == Kind::Choice {
            let variants = item.members.iter().map(|member| ident(&member.name));
            quote!(match self { #(Self::#variants(value) => Bind::encode_line(value, line),)* })
        } else {
            self.encode_cells(item, records)?
        };
        Some(quote!(fn encode_line(&self, line: &mut LineEncoder<'_>) -> Option<FieldId> { #body }))
    }

    fn encode_cells(&self, item: &Item, records: &[LineRecord<'_>]) -> Option<TokenStream> {
        let first = item.members.first()?.fields.start;
        let record = records.iter().find(|record| record.cells().any(|(_, field)| field == first))?;
        let mut statements = Vec::new();
        for (cell, field) in &record.steps.cells {
            let value = match cell.kind {
                CellKind::Filler | CellKind::Tag(_) | CellKind::Constant(_) => None,
                _ => Some(ident(&item.members.iter().find(|member| member.fields.start == *field)?.name)),
            };
            let write = step(cell, value.map(|member| quote!(self.#member.cell()?)));
            statements.push(if cell.kind == CellKind::Filler { quote!(#write;) } else { quote!(#write?;) });
        }
        let field = self.field(record.steps.field);
        Some(quote!(#(#statements)* Some(#field)))
    }
}
