//! Laying out tokens as source text, with prettyplease.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ImplItem, Item, ItemMod, parse_quote};

/// A `//` comment on the item or expression that follows. Tokens have no comments, but prettyplease prints this as one.
pub fn comment(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[comment = #text])
}

/// Source text that grows by a few items at a time, since the tokens of a large schema's code would take gigabytes.
#[derive(Default)]
pub struct Source {
    text: String,
    /// The number of modules that are open.
    depth: usize,
    /// The last item of the innermost of them.
    previous: Option<ItemKind>,
}

#[derive(Clone, Copy, PartialEq)]
enum ItemKind {
    Import,
    Constant,
    Other,
}

impl Source {
    pub fn add(&mut self, items: TokenStream) {
        let file: syn::File = syn::parse2(items).expect("generated code parses");
        self.add_items(file.items);
    }

    /// Adds the module that begins with `head`, such as `pub mod m`, and lets `fill` add its items.
    pub fn add_module(&mut self, head: TokenStream, fill: impl FnOnce(&mut Self)) {
        self.fill_module(parse_quote!(#head {}), fill);
    }

    pub fn into_text(self) -> String {
        self.text
    }

    fn add_items(&mut self, items: Vec<Item>) {
        for item in items {
            if let Item::Mod(mut module) = item {
                let items = std::mem::take(&mut module.content.get_or_insert_default().1);
                self.fill_module(module, |source| source.add_items(items));
            } else {
                self.set_apart(&item);
                self.text.push_str(&laid_out(item, self.depth));
            }
        }
    }

    fn fill_module(&mut self, empty: ItemMod, fill: impl FnOnce(&mut Self)) {
        let empty = Item::Mod(empty);
        self.set_apart(&empty);
        self.text.extend([laid_out(empty, self.depth).trim_end_matches(['}', '\n']), "\n"]);
        let outer = self.previous.take();
        self.depth += 1;
        fill(self);
        self.depth -= 1;
        self.previous = outer;
        self.text.extend([&"    ".repeat(self.depth), "}\n"]);
    }

    /// Puts a blank line before `item`, unless it goes on with a run of imports or constants and has no comment.
    fn set_apart(&mut self, item: &Item) {
        let (kind, may_join) = match item {
            Item::Use(import) => (ItemKind::Import, import.attrs.is_empty()),
            Item::Const(constant) => (ItemKind::Constant, constant.attrs.is_empty()),
            _ => (ItemKind::Other, false),
        };
        if self.previous.replace(kind).is_some_and(|previous| previous != kind || !may_join) {
            self.text.push('\n');
        }
    }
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
        let mut module: ItemMod = parse_quote!(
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
        let mut source = Source::default();
        source.add_module(quote!(mod m), |source| {
            source.add(quote!(
                use a;
                use b;
                const A: u8 = 1;
            ));
            source.add(quote!(const B: u8 = 2; #note impl S { fn f() {} fn g() {} } mod n { fn f() {} fn g() {} }));
        });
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

    mod n {
        fn f() {}

        fn g() {}
    }
}
";
        assert_eq!(source.into_text(), expected);
    }
}
