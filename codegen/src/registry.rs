//! Folders of specs, and the build script of `kfm-formats`: every bundled spec, and those in `KFM_SPECS`.

use std::env;
use std::path::{Path, PathBuf};

pub use kfm_model::definition::FigureTable;

use crate::build_script::write_output;
use crate::load::{Files, MANIFEST, figures, load_as, origin};
use crate::rust::{file_copy_name, registry};
use crate::{Error, Spec};

/// The folder for tables of figures, in a folder of specs.
const TABLES: &str = "tables";

/// The id and utgåva of each bundled spec.
pub fn bundled() -> impl Iterator<Item = (&'static str, &'static str)> {
    kfm_specs::FILES.iter().filter_map(|(path, _)| match path.split('/').collect::<Vec<_>>()[..] {
        [_, id, edition, MANIFEST] => Some((id, edition)),
        _ => None,
    })
}

fn subfolders(folder: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let unreadable = |error: std::io::Error| {
        Error::in_file(
            folder,
            format!("the folder of specs cannot be read: {error}"),
            "Give --specs or KFM_SPECS the absolute path of a folder.",
        )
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

/// Loads each `<id>/<utgåva>/spec.toml` under `root`.
pub fn load_each(root: &Path) -> Result<Vec<Result<Spec, Error>>, Error> {
    let mut specs = Vec::new();
    for (id, folder) in subfolders(root)? {
        for (edition, path) in subfolders(&folder)?.into_iter().filter(|(_, path)| path.join(MANIFEST).is_file()) {
            specs.push(load_as(&path.join(MANIFEST), Files::on_disk(), &id, &edition));
        }
    }
    Ok(specs)
}

/// As [`load_each`], where there must be some and all must load.
pub fn load_folders(root: &Path) -> Result<Vec<Spec>, Error> {
    let specs = load_each(root)?.into_iter().collect::<Result<Vec<_>, _>>()?;
    if specs.is_empty() && !root.join(TABLES).is_dir() {
        return Err(Error::in_file(
            root,
            "the folder of specs holds no spec",
            "Put each in <id>/<utgåva>/spec.toml under it.",
        ));
    }
    Ok(specs)
}

/// The names of the tables of figures that come with kfm, and of those that `own` use.
pub fn table_names(own: &[Spec]) -> Vec<&str> {
    let bundled =
        kfm_specs::FILES.iter().filter_map(|(path, _)| path.strip_prefix("specs/tables/")?.strip_suffix(".txt"));
    own.iter()
        .flat_map(|spec| &spec.definition().figure_tables)
        .map(|table| table.name.as_str())
        .chain(bundled)
        .collect()
}

/// A user's own lines for tables of figures, from the files in `tables` under `root`.
pub fn load_figures(root: &Path) -> Result<Vec<(PathBuf, FigureTable)>, Error> {
    let entries = std::fs::read_dir(root.join(TABLES)).into_iter().flatten().flatten();
    let is_visible = |path: &PathBuf| path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.'));
    let mut paths: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|path| path.is_file()).filter(is_visible).collect();
    paths.sort();
    let load = |path: PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let text = Files::on_disk().text(&path, &origin(&path, 1), false)?;
        let table = figures::parse(name.strip_suffix(".txt").unwrap_or(&name), &text, &path)?;
        Ok((path, table))
    };
    paths.into_iter().map(load).collect()
}

/// The specs in `KFM_SPECS`, for a build script.
fn own_specs() -> Result<Vec<Spec>, Error> {
    println!("cargo::rerun-if-env-changed=KFM_SPECS");
    let Some(root) = env::var_os("KFM_SPECS").filter(|root| !root.is_empty()) else { return Ok(Vec::new()) };
    // A build script runs in its crate's folder, but a relative path is meant from the shell's.
    let root = env::var_os("PWD").map(PathBuf::from).unwrap_or_default().join(root);
    println!("cargo::rerun-if-changed={}", root.display());
    let specs = load_folders(&root)?;
    specs.iter().flat_map(Spec::paths).for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
    Ok(specs)
}

fn load_all() -> Result<Vec<Spec>, Error> {
    let is_wanted = |id: &str| {
        bundled().all(|(known, _)| known != id)
            || env::var_os(format!("CARGO_FEATURE_{}", id.to_uppercase().replace('-', "_"))).is_some()
    };
    let mut specs = own_specs()?;
    specs.retain(|spec| is_wanted(spec.format.id()));
    for (id, edition) in bundled().filter(|(id, _)| is_wanted(id)) {
        if specs.iter().all(|own| (own.format.id(), own.format.edition()) != (id, edition)) {
            specs.push(Spec::bundled(id, edition)?);
        }
    }
    specs.sort_by_key(|spec| spec.format.rank());
    Ok(specs)
}

/// Writes the code of each spec, a copy of its files, and `registry.rs`, which includes them all.
pub fn compile_all() -> Result<(), Error> {
    let specs = load_all()?;
    for spec in &specs {
        spec.warnings().iter().chain(&spec.faults()).for_each(|warning| println!("cargo::warning={warning}"));
        write_output(&format!("{}.rs", spec.module_name()), spec.rust().as_bytes())?;
        for (index, (_, bytes)) in spec.files.iter().enumerate() {
            write_output(&file_copy_name(spec, index), bytes)?;
        }
    }
    write_output("registry.rs", registry(&specs).as_bytes())
}
