//! Generates code from each folder in `schemas`, and from two edited copies of bundled specs.

#[path = "src/edited_specs.rs"]
mod edited_specs;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use kfm_codegen::Spec;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=schemas\ncargo::rerun-if-changed=src/edited_specs.rs");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut folders: Vec<PathBuf> =
        fs::read_dir("schemas")?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?;
    folders.sort();
    edited_specs::changed_layout(&out.join("changed-layout"));
    edited_specs::official(&out.join("official"));
    let (mut modules, mut list) = (String::new(), String::new());
    for folder in folders.into_iter().chain([out.join("changed-layout"), out.join("official")]) {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let code =
            Spec::load(if folder.join("spec.toml").exists() { folder.clone() } else { folder.join("schema.xsd") })?
                .rust();
        let (module, document) = (
            name.replace('-', "_"),
            code.split("impl rt::Document for ").nth(1).and_then(|rest| rest.split(' ').next()),
        );
        writeln!(modules, "/// Generated from {name}.\npub mod {module} {{\n{code}}}")?;
        writeln!(
            list,
            "Compiled {{ name: {name:?}, format: &{module}::FORMAT, round_trip: round_trip::<{module}::{}> }},",
            document.ok_or("no document")?
        )?;
    }
    Ok(fs::write(
        out.join("compiled.rs"),
        format!("{modules}/// Every compiled test spec.\npub static COMPILED: &[Compiled] = &[\n{list}];\n"),
    )?)
}
