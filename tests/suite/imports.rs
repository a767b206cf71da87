//! Imports run one way among the modules of a folder. A module and its own children count as one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use syn::{Item, UseTree, Visibility};

use crate::support::root;

type Path = Vec<String>;

#[derive(Default)]
struct Module {
    /// The paths that it names, as written.
    imports: Vec<Path>,
    /// Those that it only offers to others.
    exports: Vec<Path>,
}

fn paths_of(tree: &UseTree) -> Vec<Path> {
    match tree {
        UseTree::Path(path) => {
            paths_of(&path.tree).into_iter().map(|rest| [vec![path.ident.to_string()], rest].concat()).collect()
        }
        UseTree::Group(group) => group.items.iter().flat_map(paths_of).collect(),
        UseTree::Name(name) => vec![vec![name.ident.to_string()]],
        UseTree::Rename(rename) => vec![vec![rename.ident.to_string()]],
        UseTree::Glob(_) => vec![Vec::new()],
    }
}

/// The paths in `item` that start with `crate` or `super`, but for links in documentation and those in macros that
/// other crates expand.
fn inline_paths(item: &Item) -> Vec<Path> {
    // Tokens are printed with spaces between them, and a path in a string has none.
    let code = quote::quote!(#item).to_string().replace("crate::", "").replace(" :: ", "::").replace("$ crate", "");
    let words = code.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
    let paths = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
    paths.map(|path| path.split("::").map(Into::into).collect()).collect()
}

fn read_modules(folder: &std::path::Path, own: &Path, modules: &mut BTreeMap<Path, Module>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let name =
            if ["mod", "lib", "main"].contains(&stem) { own.clone() } else { [&own[..], &[stem.into()]].concat() };
        if path.is_dir() {
            read_modules(&path, &name, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let module = modules.entry(name).or_default();
            for item in syn::parse_file(&fs::read_to_string(path).unwrap()).unwrap().items {
                match item {
                    Item::Use(item) if matches!(item.vis, Visibility::Inherited) => {
                        module.imports.extend(paths_of(&item.tree))
                    }
                    Item::Use(item) => module.exports.extend(paths_of(&item.tree)),
                    other => module.imports.extend(inline_paths(&other)),
                }
            }
        }
    }
}

/// The module that defines what `path` names in the module `from`.
fn definer(modules: &BTreeMap<Path, Module>, from: &Path, path: &Path) -> Path {
    let mut module = from.clone();
    for part in path {
        match part.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&[&module[..], std::slice::from_ref(part)].concat()) => module.push(part.clone()),
            _ => {
                let export =
                    modules[&module].exports.iter().find(|export| export.len() > 1 && export.last() == Some(part));
                return export
                    .filter(|export| *export != path || module != *from)
                    .map_or(module.clone(), |export| definer(modules, &module, export));
            }
        }
    }
    module
}

/// The imports between siblings that are left when all that lead to an end are taken away.
fn circles(modules: &BTreeMap<Path, Module>) -> BTreeSet<(String, String)> {
    let mut edges = BTreeSet::new();
    for (from, module) in modules {
        for to in module.imports.iter().map(|path| definer(modules, from, path)) {
            if let Some(depth) = from.iter().zip(&to).position(|(own, other)| own != other) {
                edges.insert((from[..=depth].join("::"), to[..=depth].join("::")));
            }
        }
    }
    loop {
        let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| targets.contains(from) && sources.contains(to));
        if edges.len() == before {
            return edges;
        }
    }
}

#[test]
fn no_imports_run_in_a_circle() {
    let found = [
        "runtime/diagnostics",
        "runtime/wire",
        "runtime/codec",
        "runtime",
        "codegen/model",
        "codegen",
        "filing",
        "cli",
    ]
    .map(|name| {
        let mut modules = BTreeMap::new();
        read_modules(&root().join(name).join("src"), &Vec::new(), &mut modules);
        (name, circles(&modules))
    });
    assert!(found.iter().all(|(_, circles)| circles.is_empty()), "{found:?}");
}
