//! Rules restated as Rust.

use kfm_runtime::model::{Condition, Context, Fields, Operand, Rule, Statement};
use proc_macro2::TokenStream;
use quote::quote;

use super::ident;
use super::table::{Changes, list, option, text, variant};

pub fn rule(rule: &Rule) -> TokenStream {
    let (level, id, code, section) =
        (variant("Level", rule.level), &rule.id, option(rule.code.as_ref(), |code| quote!(#code)), &rule.section);
    let contexts = rule.contexts.iter().map(|context| match context {
        Context::File => quote!(Context::File),
        Context::Named(path) => text(path),
        Context::Every(class) => call("Context", "Every", [variant("Class", class)]),
    });
    let statement = statement(&rule.statement);
    Changes::default()
        .flag("assumed", rule.assumed)
        .some("when", rule.when.as_ref(), condition)
        .when(!rule.mend.is_empty(), "mend", || text(&rule.mend))
        .on("Rule", quote!(rule(#level, #id, #code, #section, [#(#contexts),*], #statement)))
}

fn call<const N: usize>(of: &str, name: &str, arguments: [TokenStream; N]) -> TokenStream {
    let (of, name) = (ident(of), ident(name));
    quote!(#of::#name(#(#arguments),*))
}

fn fields(Fields(paths): &Fields) -> TokenStream {
    quote!(fields([#(#paths),*]))
}

fn statement(statement: &Statement) -> TokenStream {
    let named = |name: &str, parts: Vec<(&str, TokenStream)>| {
        let (name, keys, values) =
            (ident(name), parts.iter().map(|(key, _)| ident(key)), parts.iter().map(|(_, value)| value));
        quote!(Statement::#name { #(#keys: #values),* })
    };
    match statement {
        Statement::Holds(stated) => call("Statement", "Holds", [condition(stated)]),
        Statement::Sequence(of) => call("Statement", "Sequence", [fields(of)]),
        Statement::FitsType(of) => call("Statement", "FitsType", [fields(of)]),
        Statement::Check(fault) => call("Statement", "Check", [variant("Fault", fault)]),
        Statement::Unique { key, per, within, ignore_case } => named(
            "Unique",
            vec![
                ("key", fields(key)),
                ("per", list(per, fields)),
                ("within", option(within.as_deref(), text)),
                ("ignore_case", quote!(#ignore_case)),
            ],
        ),
        Statement::Rises { key, per } => named("Rises", vec![("key", fields(key)), ("per", list(per, fields))]),
        Statement::Refers { from, to, ignore_case } => {
            named("Refers", vec![("from", fields(from)), ("to", fields(to)), ("ignore_case", quote!(#ignore_case))])
        }
        Statement::Covers { from, to, ignore_case } => {
            named("Covers", vec![("from", fields(from)), ("to", fields(to)), ("ignore_case", quote!(#ignore_case))])
        }
        Statement::FreshGuid { target, mentions } => {
            named("FreshGuid", vec![("target", fields(target)), ("mentions", fields(mentions))])
        }
        Statement::Each { target, source } => {
            named("Each", vec![("target", fields(target)), ("source", fields(source))])
        }
    }
}

fn condition(stated: &Condition) -> TokenStream {
    match stated {
        Condition::Present(of) => call("Condition", "Present", [fields(of)]),
        Condition::Absent(of) => call("Condition", "Absent", [fields(of)]),
        Condition::Compare(left, comparison, right) => {
            call("Condition", "Compare", [operand(left), variant("Comparison", comparison), operand(right)])
        }
        Condition::OneOf(left, options) => call("Condition", "OneOf", [operand(left), list(options, operand)]),
        Condition::InList(of, name) => call("Condition", "InList", [fields(of), text(name)]),
        Condition::Matches(of, pattern) => call("Condition", "Matches", [fields(of), text(pattern)]),
        Condition::Uses(of, class) => call("Condition", "Uses", [fields(of), text(class)]),
        Condition::Passes(of, test) => call("Condition", "Passes", [fields(of), variant("Test", test)]),
        Condition::All(parts) => call("Condition", "All", [list(parts, condition)]),
        Condition::Any(parts) => call("Condition", "Any", [list(parts, condition)]),
    }
}

fn operand(stated: &Operand) -> TokenStream {
    match stated {
        Operand::Field(of) => call("Operand", "Field", [fields(of)]),
        Operand::Number(number) => call("Operand", "Number", [text(number)]),
        Operand::Text(value) => call("Operand", "Text", [text(value)]),
        Operand::Today => quote!(Operand::Today),
        Operand::Count(of) => call("Operand", "Count", [fields(of)]),
        Operand::Sum(of) => call("Operand", "Sum", [fields(of)]),
        Operand::Length(of) => call("Operand", "Length", [fields(of)]),
        Operand::Year(of) => call("Operand", "Year", [fields(of)]),
        Operand::DateOf(of) => call("Operand", "DateOf", [fields(of)]),
        Operand::Spelt(of, spelling) => call("Operand", "Spelt", [fields(of), text(spelling)]),
        Operand::Product(factors) => call("Operand", "Product", [list(factors, operand)]),
        Operand::Join(parts) => call("Operand", "Join", [list(parts, operand)]),
    }
}
