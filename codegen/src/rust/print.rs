//! Laying out tokens as source text, with prettyplease.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, ImplItem, Item, Token, Visibility, braced, parse_quote};

/// A `//` comment on the item or expression that follows. Tokens have no comments, but prettyplease prints this as one.
pub fn comment(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[comment = #text])
}

/// `items` as source text, with a blank line between them.
pub fn source(items: TokenStream) -> String {
    let mut text = String::new();
    let print = |input: ParseStream<'_>| print_items(input, 0, &mut text);
    print.parse2(items).expect("generated code parses");
    text
}

/// Runs of these stay together, with no blank line between their items.
#[derive(Clone, Copy, PartialEq)]
enum Run {
    Imports,
    Constants,
}

/// Parses and prints one item at a time, since the syntax tree of a large schema's code would take gigabytes.
fn print_items(input: ParseStream<'_>, depth: usize, text: &mut String) -> syn::Result<()> {
    let mut previous = None;
    while !input.is_empty() {
        let ahead = input.fork();
        let attributes = ahead.call(Attribute::parse_outer)?;
        ahead.parse::<Visibility>()?;
        let is_constant = ahead.peek(Token![const]) && !ahead.peek2(Token![fn]);
        let run = ahead.peek(Token![use]).then_some(Run::Imports).or(is_constant.then_some(Run::Constants));
        // An item with a doc comment is set off even within a run.
        if previous.is_some_and(|previous| previous != run || run.is_none() || !attributes.is_empty()) {
            text.push('\n');
        }
        previous = Some(run);
        if ahead.peek(Token![mod]) {
            print_module(input, depth, text)?;
        } else {
            text.push_str(&laid_out(input.parse()?, depth));
        }
    }
    Ok(())
}

fn print_module(input: ParseStream<'_>, depth: usize, text: &mut String) -> syn::Result<()> {
    let mut attributes = input.call(Attribute::parse_outer)?;
    let visibility: Visibility = input.parse()?;
    input.parse::<Token![mod]>()?;
    let name: Ident = input.parse()?;
    let content;
    braced!(content in input);
    attributes.extend(content.call(Attribute::parse_inner)?);
    let (inner, outer): (Vec<_>, Vec<_>) =
        attributes.iter().partition(|one| matches!(one.style, syn::AttrStyle::Inner(_)));
    let empty = laid_out(parse_quote!(#(#outer)* #visibility mod #name { #(#inner)* }), depth);
    text.extend([empty.trim_end_matches(['}', '\n', ' ']), "\n"]);
    print_items(&content, depth + 1, text)?;
    text.extend([&"    ".repeat(depth), "}\n"]);
    Ok(())
}

/// `item` as prettyplease lays it out inside `depth` modules.
fn laid_out(mut item: Item, depth: usize) -> String {
    if let Item::Impl(block) = &mut item {
        for item in block.items.iter_mut().skip(1) {
            if let ImplItem::Fn(method) = item {
                // An empty comment stands for a blank line.
                method.attrs.insert(0, parse_quote!(#[comment = ""]));
            }
        }
    }
    for _ in 0..depth {
        let mut module: syn::ItemMod = parse_quote!(
            mod m {}
        );
        module.content.get_or_insert_default().1.push(item);
        item = Item::Mod(module);
    }
    let mut file: syn::File = parse_quote!();
    file.items.push(item);
    let printed = prettyplease::unparse(&file);
    let lines: Vec<&str> = printed.lines().map(|line| if line.trim_start() == "//" { "" } else { line }).collect();
    lines[depth..lines.len() - depth].iter().flat_map(|line| [line, "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_set_apart_but_for_runs_of_imports_and_constants() {
        let note = comment("Why.");
        let text = source(
            quote!(mod m { use a; use b; const A: u8 = 1; const B: u8 = 2; #note impl S { fn f() {} fn g() {} } }),
        );
        let expected = "\
mod m {
    use a;
    use b;

    const A: u8 = 1;
    const B: u8 = 2;

    // Why.
    impl S {
        fn f() {}

        fn g() {}
    }
}
";
        assert_eq!(text, expected);
    }
}
