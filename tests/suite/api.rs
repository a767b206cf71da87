//! The listing of the public API in `tests/api`, which makes every change to it show in review.

use std::collections::BTreeSet;
use std::path::Path;

use quote::ToTokens;
use syn::{Attribute, Fields, ImplItem, Item, TraitItem, UseTree, Visibility};

use crate::support::*;

fn is_public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_))
        && attributes.iter().all(|attribute| text(attribute) != "#[doc(hidden)]")
}

fn text(tokens: impl ToTokens) -> String {
    let tight = [
        (" :: ", "::"),
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        (" :", ":"),
        ("& ", "&"),
        (" (", "("),
        ("# [", "#["),
        ("->(", "-> ("),
        (",)", ")"),
        (", }", " }"),
    ];
    tight.iter().fold(tokens.to_token_stream().to_string(), |text, (old, new)| text.replace(old, new))
}

fn marks(attributes: &[Attribute]) -> String {
    attributes
        .iter()
        .filter(|one| one.path().is_ident("derive") || one.path().is_ident("non_exhaustive"))
        .map(|one| format!(" {}", text(one)))
        .collect()
}

fn field_types(fields: &Fields) -> String {
    fields.iter().map(|field| format!("({})", text(&field.ty))).collect()
}

/// One line for each public thing in `items` whose name, or whose type's name, `is_exported`.
pub fn listing(items: &[Item], is_exported: &dyn Fn(&str) -> bool) -> BTreeSet<String> {
    let mut lines = BTreeSet::new();
    let shows =
        |name: &syn::Ident, visibility, attributes| is_exported(&name.to_string()) && is_public(visibility, attributes);
    for item in items {
        match item {
            Item::Struct(one) if shows(&one.ident, &one.vis, &one.attrs) => {
                lines.insert(format!("{}: struct{}{}", one.ident, text(&one.generics), marks(&one.attrs)));
                let fields = one.fields.iter().filter(|field| is_public(&field.vis, &field.attrs));
                lines.extend(fields.map(|field| {
                    format!("{}.{}: {}", one.ident, field.ident.as_ref().map_or("0".into(), text), text(&field.ty))
                }));
            }
            Item::Enum(one) if shows(&one.ident, &one.vis, &one.attrs) => {
                lines.insert(format!("{}: enum{}{}", one.ident, text(&one.generics), marks(&one.attrs)));
                lines.extend(
                    one.variants
                        .iter()
                        .map(|variant| format!("{}::{}{}", one.ident, variant.ident, field_types(&variant.fields))),
                );
            }
            Item::Trait(one) if shows(&one.ident, &one.vis, &one.attrs) => {
                lines.extend(one.items.iter().filter(|member| !text(member).contains("#[doc(hidden)]")).map(|member| {
                    match member {
                        TraitItem::Fn(function) => format!("{}: trait {}", one.ident, text(&function.sig)),
                        TraitItem::Type(ty) => format!("{}: trait type {}", one.ident, ty.ident),
                        other => text(other),
                    }
                }))
            }
            Item::Fn(one) if shows(&one.sig.ident, &one.vis, &one.attrs) => lines.extend([text(&one.sig)]),
            Item::Static(one) if shows(&one.ident, &one.vis, &one.attrs) => {
                lines.extend([format!("{}: static {}", one.ident, text(&one.ty))])
            }
            Item::Impl(one) if is_public(&syn::parse_quote!(pub), &one.attrs) => {
                let ty = text(&one.self_ty);
                let name = ty.rsplit("::").next().unwrap().split('<').next().unwrap();
                let members = one.items.iter().filter_map(|member| match member {
                    ImplItem::Fn(function) if is_public(&function.vis, &function.attrs) => {
                        Some(text(&function.sig).replace("mut self", "self").replace("mut ", "mut\0"))
                    }
                    ImplItem::Const(constant) if is_public(&constant.vis, &constant.attrs) => {
                        Some(format!("const {}", constant.ident))
                    }
                    ImplItem::Type(ty) => Some(format!("type {} = {}", ty.ident, text(&ty.ty))),
                    _ => None,
                });
                let of_trait = one
                    .trait_
                    .as_ref()
                    .map(|of| format!("impl {}", text(&of.0)))
                    .filter(|line| ["Bind", "Members", "Fields"].iter().all(|hidden| !line.contains(hidden)));
                // Whether a parameter is `mut` is no part of the API.
                let members = members.map(|line| line.replace("&mut\0", "&mut ").replace("mut\0", ""));
                lines.extend(
                    members.chain(of_trait).filter(|_| is_exported(name)).map(|line| format!("{name}: {line}")),
                );
            }
            _ => {}
        }
    }
    lines
}

/// The items of every file in `folder`, with those that a local macro declares.
fn items_in(folder: &Path) -> Vec<Item> {
    let mut items = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            items.extend(items_in(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = std::fs::read_to_string(&path).unwrap();
            items.extend(syn::parse_file(&source).unwrap().items);
            if let Some((_, rest)) = source.split_once("($(#[$doc:meta])* $name:ident, $kind:literal") {
                let body =
                    rest.split_once("=> {").unwrap().1.split_once("\n    };").unwrap().0.replace("$(#[$doc])*", "");
                let names = source
                    .lines()
                    .filter_map(|line| line.trim().strip_suffix(','))
                    .filter(|name| name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphanumeric));
                items
                    .extend(names.flat_map(|name| {
                        syn::parse_file(&body.replace("$name", name).replace('$', "")).unwrap().items
                    }));
            }
        }
    }
    items
}

/// The items of generated code, those inside its version check and its private modules too.
fn generated_items(code: &str) -> Vec<Item> {
    fn impls(item: Item) -> Vec<Item> {
        match item {
            Item::Mod(module) => module
                .content
                .unwrap()
                .1
                .into_iter()
                .flat_map(impls)
                .filter(|item| matches!(item, Item::Impl(_)))
                .collect(),
            other => vec![other],
        }
    }
    syn::parse_file(&without_version_check(code)).unwrap().items.into_iter().flat_map(impls).collect()
}

fn exported(tree: &UseTree, names: &mut BTreeSet<String>) {
    match tree {
        UseTree::Path(path) => exported(&path.tree, names),
        UseTree::Name(name) => names.extend([name.ident.to_string()]),
        UseTree::Group(group) => group.items.iter().for_each(|inner| exported(inner, names)),
        other => names.extend([text(other)]),
    }
}

fn as_file(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| line + "\n").collect()
}

#[test]
fn the_listing_of_each_crate_is_current() {
    for (folder, name) in
        [("runtime", "kfm-runtime"), ("codegen", "kfm-codegen"), ("generated", "kfm-formats"), ("filing", "kfm-filing")]
    {
        let (source, mut names) = (root().join(folder).join("src"), BTreeSet::new());
        for item in syn::parse_file(&std::fs::read_to_string(source.join("lib.rs")).unwrap()).unwrap().items {
            match item {
                Item::Use(one) if is_public(&one.vis, &one.attrs) => exported(&one.tree, &mut names),
                Item::Fn(one) if is_public(&one.vis, &one.attrs) => names.extend([one.sig.ident.to_string()]),
                Item::Mod(one) => {
                    assert!(!is_public(&one.vis, &one.attrs), "the listing does not follow public modules")
                }
                _ => {}
            }
        }
        let mut items = items_in(&source);
        if folder == "runtime" {
            // It re-exports some types of these crates.
            items.extend(items_in(&root().join("runtime/wire/src")));
            items.extend(items_in(&root().join("runtime/diagnostics/src")));
        }
        let lines = listing(&items, &|name| names.contains(name));
        assert_current(
            &format!("tests/api/{name}.txt"),
            &as_file(names.iter().map(|name| format!("exports {name}")).chain(lines)),
        );
    }
}

#[test]
fn the_listing_of_each_generated_module_is_current() {
    for format in kfm_filing::all() {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        assert_current(
            &format!("tests/api/{}.txt", spec.module_name()),
            &as_file(listing(&generated_items(&spec.rust()), &|name| name != "Code")),
        );
    }
}

/// This holds if it compiles.
const _: fn() = || {
    use kfm_filing::{
        Built, Defaults, HandlingStream, History, Job, Ledger, Receipt, SaraReport, bf_ansokan::v1_3::Ansokan,
    };
    fn is_shareable<T: Send + Sync>() {}
    fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    is_shareable::<(
        Format,
        Options,
        Report,
        Built,
        Ansokan,
        Receipt,
        SaraReport,
        Job<'_>,
        History,
        Ledger,
        Defaults,
        Spec,
        kfm_codegen::Diff<'_>,
    )>();
    is_shareable::<HandlingStream<Ansokan, std::fs::File>>();
    is_error::<Error>();
    is_error::<kfm_filing::ValueError>();
    is_error::<kfm_codegen::Error>();
};
