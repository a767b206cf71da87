//! The build script of `kfm-formats`: every bundled spec, and those in `KFM_SPECS`.

use std::collections::BTreeMap;
use std::env;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::build_script::write_output;
use crate::load::MANIFEST;
use crate::rust::{edition_module, format_module};
use crate::{Error, Spec};

/// Sorts utgåvor by number, so that 1.10 is later than 1.9.
fn edition_order(edition: &str) -> Vec<u64> {
    edition.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse().ok()).collect()
}

/// The id and utgåva of each bundled spec.
pub fn bundled() -> impl Iterator<Item = (&'static str, &'static str)> {
    kfm_specs::FILES.iter().filter_map(|(path, _)| match path.split('/').collect::<Vec<_>>()[..] {
        [_, id, edition, MANIFEST] => Some((id, edition)),
        _ => None,
    })
}

fn subfolders(folder: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let unreadable = |error: std::io::Error| {
        Error::in_file(folder, format!("KFM_SPECS cannot be read: {error}"), "Give the absolute path of a folder.")
    };
    let paths = std::fs::read_dir(folder)
        .map_err(unreadable)?
        .map(|entry| entry.map(|entry| entry.path()))
        .collect::<Result<Vec<_>, _>>()
        .map_err(unreadable)?;
    Ok(paths
        .into_iter()
        .filter(|path| path.is_dir())
        .filter_map(|path| Some((path.file_name()?.to_str()?.to_owned(), path)))
        .collect())
}

/// The spec folders in `KFM_SPECS`, by id and utgåva.
fn own_folders() -> Result<BTreeMap<(String, String), PathBuf>, Error> {
    println!("cargo::rerun-if-env-changed=KFM_SPECS");
    let Some(root) = env::var_os("KFM_SPECS").filter(|root| !root.is_empty()) else { return Ok(BTreeMap::new()) };
    // A build script runs in its crate's folder, but a relative path is meant from the shell's.
    let root = env::var_os("PWD").map(PathBuf::from).unwrap_or_default().join(root);
    println!("cargo::rerun-if-changed={}", root.display());
    let mut folders = BTreeMap::new();
    for (id, folder) in subfolders(&root)? {
        let editions = subfolders(&folder)?.into_iter().filter(|(_, path)| path.join(MANIFEST).is_file());
        folders.extend(editions.map(|(edition, path)| ((id.clone(), edition), path)));
    }
    if folders.is_empty() {
        return Err(Error::in_file(&root, "KFM_SPECS holds no spec", "Put each in <id>/<utgåva>/spec.toml under it."));
    }
    Ok(folders)
}

fn load_all() -> Result<Vec<Spec>, Error> {
    let own = own_folders()?;
    let is_wanted = |id: &str| {
        bundled().all(|(known, _)| known != id)
            || env::var_os(format!("CARGO_FEATURE_{}", id.to_uppercase().replace('-', "_"))).is_some()
    };
    let mut specs = Vec::new();
    for (id, edition) in
        bundled().filter(|(id, edition)| is_wanted(id) && !own.contains_key(&((*id).into(), (*edition).into())))
    {
        specs.push(Spec::bundled(id, edition)?);
    }
    for ((id, edition), folder) in own.iter().filter(|((id, _), _)| is_wanted(id)) {
        let spec = crate::load::load_as(&folder.join(MANIFEST), crate::load::Files::on_disk(), id, edition)?;
        spec.paths().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        specs.push(spec);
    }
    specs.sort_by_key(|spec| (spec.format.id().to_owned(), std::cmp::Reverse(edition_order(spec.format.edition()))));
    Ok(specs)
}

/// Writes a module for each spec, `registry.rs` that lists them, and `sources.rs` with their files.
pub fn compile_all() -> Result<(), Error> {
    let specs = load_all()?;
    let (mut modules, mut formats, mut sources) = (String::new(), String::new(), String::new());
    let included = |file: &str| format!("concat!(env!(\"OUT_DIR\"), \"/{file}\")");
    for editions in specs.chunk_by(|a, b| a.format.id() == b.format.id()) {
        let (id, title) =
            (format_module(editions[0].format.id()), crate::describe::markdown_text(editions[0].format.title()));
        let _ = writeln!(modules, "/// {title}, with one module for each utgåva.\npub mod {id} {{");
        for spec in editions {
            spec.warnings.iter().for_each(|warning| println!("cargo::warning={warning}"));
            let (name, edition) = (spec.module_name(), edition_module(spec.format.edition()));
            write_output(&format!("{name}.rs"), spec.rust().as_bytes())?;
            let code = included(&format!("{name}.rs"));
            let _ = writeln!(
                modules,
                "    /// {title}, utgåva {}.\n    pub mod {edition} {{ include!({code}); }}",
                spec.format.edition()
            );
            let _ = write!(formats, "&{id}::{edition}::FORMAT, ");
            let _ = write!(sources, "({:?}, &[", spec.format.to_string());
            for (index, (path, bytes)) in spec.files.iter().enumerate() {
                write_output(&format!("{name}.{index}"), bytes)?;
                let _ = write!(
                    sources,
                    "({:?}, include_bytes!({})), ",
                    path.to_string_lossy(),
                    included(&format!("{name}.{index}"))
                );
            }
            sources += "]),\n";
        }
        modules += "}\n";
    }
    write_output("registry.rs", format!("{modules}static FORMATS: &[&Format] = &[{formats}];\n").as_bytes())?;
    write_output("sources.rs", format!("&[{sources}]").as_bytes())
}
