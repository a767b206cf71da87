//! The rules of each element: a call for each line of the rule file.

use std::collections::HashMap;

use kfm_codec::table::FieldId;
use kfm_model::definition::Level;
use kfm_model::rules::{Attached, Condition, Instance, Path, Statement};
use proc_macro2::TokenStream;
use quote::quote;

use super::conditions::Conditions;
use super::emitter::Emitter;
use super::line_records::LineRecord;
use super::tokens::{call, module, number, option, slice};
use crate::rust::ident;

pub fn case(ignore_case: bool) -> TokenStream {
    if ignore_case { quote!(Case::Ignored) } else { quote!(Case::Exact) }
}

/// Gives the method call that carries out a rule, if the rule has one of this kind.
type Action<'a> = fn(&Emitter<'a>, &Instance, &Conditions<'_>) -> Option<TokenStream>;

impl<'a> Emitter<'a> {
    pub fn rules(&self, lines: &[LineRecord<'_>]) -> TokenStream {
        let (judge_module, judge) = self.by_field("judge", |attached| {
            let shortcut = self.text_shortcut(&attached.judged);
            let calls = self.calls(&attached.judged, Self::check);
            quote!(#shortcut #calls)
        });
        let (fill_module, fill) = self.by_field("fill", |attached| self.calls(&attached.filled, Self::fill));
        let (line_module, judge_line) = self.judge_lines(lines).unzip();
        let admits = self.filters();
        quote! {
            /// The rules that are checked in each element.
            #judge_module
            /// The rules that fill in values in each element.
            #fill_module
            #line_module
            impl Filters for Code { #admits }
            impl Rules for Code { #judge #fill #judge_line }
        }
    }

    fn filters(&self) -> Option<TokenStream> {
        let subject = |path: &Path| self.rule_subject(path);
        let mut arms = Vec::new();
        for (index, subjects) in self.linked.rules.filters.iter().enumerate() {
            let filter = number(index);
            for (field, condition) in subjects {
                let field = self.field(*field);
                let conditions = Conditions::new(self, &subject);
                let condition = conditions.condition(condition);
                let bindings = conditions.take_bindings();
                arms.push(quote!((#filter, #field) => { #bindings #condition.truth(it) }));
            }
        }
        (!arms.is_empty()).then(|| {
            quote! {
                fn admits(&self, filter: u32, field: FieldId, it: Scope<'_>) -> Truth {
                    match (filter, field) { #(#arms)* _ => Ok(true), }
                }
            }
        })
    }

    /// A module with a function for each distinct `body`, and the method that picks one. Both are called `name`.
    fn by_field(&self, name: &str, body: impl Fn(&Attached) -> TokenStream) -> (TokenStream, Option<TokenStream>) {
        let mut groups: Vec<(TokenStream, Vec<FieldId>)> = Vec::new();
        let mut group_by_text = HashMap::new();
        for (field, body) in (0..).zip(self.linked.rules.by_decl.iter().map(body)) {
            if body.is_empty() {
                continue;
            }
            let index = *group_by_text.entry(body.to_string()).or_insert(groups.len());
            match groups.get_mut(index) {
                Some((_, fields)) => fields.push(field),
                None => groups.push((body, vec![field])),
            }
        }
        let name = ident(name);
        let mut functions = Vec::new();
        let mut arms = Vec::new();
        for (body, fields) in groups {
            let function = self.snake_name(fields[0]);
            let fields = fields.iter().map(|id| self.field(*id));
            functions.push(quote!(pub fn #function(it: &mut Judge<'_, '_>) { #body }));
            arms.push(quote!(#(#fields)|* => #name::#function(it),));
        }
        let method = quote! {
            #[inline]
            fn #name(&self, field: FieldId, it: &mut Judge<'_, '_>) { match field { #(#arms)* _ => (), } }
        };
        (module(&name, functions), (!arms.is_empty()).then_some(method))
    }

    fn instances(&self, indexes: &[usize]) -> impl Iterator<Item = &Instance> {
        indexes.iter().map(|index| &self.linked.rules.instances[*index])
    }

    /// An early return for an element whose text passes all its rules, if it has several and all test only the text.
    fn text_shortcut(&self, indexes: &[usize]) -> Option<TokenStream> {
        let conditions = Conditions::new(self, &|_| quote!(text));
        let test = |rule: &Instance| match &rule.statement {
            Statement::Holds(condition @ (Condition::Present(path) | Condition::Text(path, _)))
                if !rule.late && matches!(self.interpreter.paths()[path.number], kfm_codec::path::Path::It) =>
            {
                Some(conditions.condition(condition))
            }
            _ => None,
        };
        let rules = self.instances(indexes).filter(|rule| !matches!(rule.statement, Statement::FitsType(_)));
        let tests: Vec<TokenStream> = rules.map(test).collect::<Option<_>>()?;
        (tests.len() > 1).then(|| quote!(let text = it.text(); if #(it.meets(&#tests))&&* { return; }))
    }

    fn calls(&self, indexes: &[usize], action: Action<'a>) -> TokenStream {
        self.instances(indexes).filter_map(|rule| self.statement(rule, action)).collect()
    }

    fn statement(&self, instance: &Instance, action: Action<'a>) -> Option<TokenStream> {
        let subject = |path: &Path| self.rule_subject(path);
        let conditions = Conditions::new(self, &subject);
        let action = action(self, instance, &conditions)?;
        let start = if instance.late { quote!(late_rule) } else { quote!(rule) };
        let rule = self.rule(instance.rule);
        let is_optional = self.linked.definition.rules[instance.rule as usize].level == Level::Optional;
        let if_on = is_optional.then(|| quote!(.if_on()));
        let when = instance.when.as_ref().map(|when| conditions.condition(when)).map(|when| quote!(.when(&#when)));
        let bindings = conditions.take_bindings();
        Some(quote!(#bindings it.#start(#rule) #if_on #when.#action;))
    }

    fn check(&self, Instance { statement, says, .. }: &Instance, conditions: &Conditions<'_>) -> Option<TokenStream> {
        let path = |path: &Path| self.rule_path(path);
        let optional = |given: &Option<Path>| option(given.as_ref(), path);
        Some(match statement {
            Statement::Holds(condition) if !says.is_empty() => {
                // Each closure has its own bindings, so that nothing is built unless it is needed.
                let parts = conditions.terms(says);
                let bindings = conditions.take_bindings();
                let message = quote!(|say| { #bindings say(#parts) });
                let condition = conditions.condition(condition);
                let bindings = conditions.take_bindings();
                quote!(if_due(|rule| { #bindings rule.holds_or_says(&#condition, #message) }))
            }
            Statement::Holds(condition) => {
                let condition = conditions.condition(condition);
                quote!(holds(&#condition))
            }
            Statement::Sequence(of) => call!(is_sequence, path(of)),
            Statement::Unique { key, per, each, within, ignore_case } => {
                call!(is_unique, path(key), slice(per, path), optional(each), optional(within), case(*ignore_case))
            }
            Statement::Serial { key, within } => call!(is_next, path(key), optional(within)),
            Statement::Rises { key, per, within } => call!(rises, path(key), slice(per, path), optional(within)),
            Statement::Refers { from, to, ignore_case } => call!(refers, path(from), path(to), case(*ignore_case)),
            Statement::Covers { from, to, ignore_case } => call!(covers, path(from), path(to), case(*ignore_case)),
            Statement::Seeks { from, within, wanted, ignore_case } => {
                call!(seeks, path(from), path(within), wanted, case(*ignore_case))
            }
            Statement::Offers { values, within, ignore_case } => {
                call!(offers, path(values), path(within), case(*ignore_case))
            }
            Statement::FitsType(_) | Statement::FreshGuid { .. } | Statement::Each { .. } => return None,
        })
    }

    fn fill(&self, Instance { statement, .. }: &Instance, conditions: &Conditions<'_>) -> Option<TokenStream> {
        let path = |path: &Path| self.rule_path(path);
        Some(match statement {
            Statement::Sequence(target) => call!(number, path(target)),
            Statement::Serial { key, within } => call!(number_next, path(key), option(within.as_ref(), path)),
            Statement::FreshGuid { target, mentions } => call!(fresh_guid, path(target), path(mentions)),
            Statement::Each { target, source } => call!(each, path(target), path(source)),
            other => {
                let (target, value) = other.assignment()?;
                call!(assign, path(target), conditions.borrowed(value))
            }
        })
    }

    pub fn rule_path(&self, path: &Path) -> TokenStream {
        self.path(self.interpreter.paths()[path.number])
    }

    pub fn rule_subject(&self, path: &Path) -> TokenStream {
        self.subject(self.interpreter.paths()[path.number])
    }
}
