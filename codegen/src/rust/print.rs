//! Laying out tokens as source text, with prettyplease.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, ImplItem, Item, parse_quote};

/// A `//` comment on the item or expression that follows. Tokens have no comments, but prettyplease prints this as one.
pub fn comment(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[comment = #text])
}

/// `items` as source text, with a blank line between them.
pub fn source(items: TokenStream) -> String {
    let mut file: syn::File = syn::parse2(items).expect("generated code parses");
    mark_blank_lines(&mut file.items);
    let mut text = String::new();
    for line in prettyplease::unparse(&file).lines() {
        if line.trim_start() != "//" {
            text.push_str(line);
        }
        text.push('\n');
    }
    text
}

/// Puts an empty comment wherever a blank line is due. Runs of imports and of constants stay together.
fn mark_blank_lines(items: &mut [Item]) {
    for index in 0..items.len() {
        let is_joined =
            matches!(items[..=index], [_] | [.., Item::Use(_), Item::Use(_)] | [.., Item::Const(_), Item::Const(_)]);
        let attributes = match &mut items[index] {
            Item::Mod(module) => {
                if let Some((_, items)) = &mut module.content {
                    mark_blank_lines(items);
                }
                &mut module.attrs
            }
            Item::Impl(block) => {
                for item in block.items.iter_mut().skip(1) {
                    if let ImplItem::Fn(method) = item {
                        mark_blank_line(&mut method.attrs);
                    }
                }
                &mut block.attrs
            }
            Item::Const(item) => &mut item.attrs,
            Item::Enum(item) => &mut item.attrs,
            Item::Fn(item) => &mut item.attrs,
            Item::Macro(item) => &mut item.attrs,
            Item::Static(item) => &mut item.attrs,
            Item::Struct(item) => &mut item.attrs,
            Item::Type(item) => &mut item.attrs,
            Item::Use(item) => &mut item.attrs,
            _ => continue,
        };
        // An item with a doc comment is set off even within a run.
        if !is_joined || (index > 0 && !attributes.is_empty()) {
            mark_blank_line(attributes);
        }
    }
}

fn mark_blank_line(attributes: &mut Vec<Attribute>) {
    attributes.insert(0, parse_quote!(#[comment = ""]));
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
