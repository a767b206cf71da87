//! Generates code from each test schema and layout, from edited copies of bundled specs, and from the corpus if there is one.

#[allow(dead_code)]
#[path = "src/agency_specs.rs"]
mod agency_specs;
#[path = "src/edited_specs.rs"]
mod edited_specs;
#[allow(dead_code)]
#[path = "src/w3c_suite.rs"]
mod w3c_suite;

use std::collections::HashMap;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use kfm_codegen::Spec;

/// Adds the module of a spec to `modules`, and gives its `Compiled`.
fn compile(name: &str, spec: &Path, modules: &mut String) -> Result<String, Box<dyn Error>> {
    let (code, module) = (Spec::load(spec)?.rust(), name.replace('-', "_"));
    let document = code.split("impl rt::Document for ").nth(1).and_then(|rest| rest.split(' ').next());
    let document = format!("{module}::{}", document.ok_or("no document")?);
    writeln!(modules, "/// Generated from {name}.\npub mod {module} {{\n{code}}}")?;
    let functions = format!("round_trip: round_trip::<{document}>, build_typed: build_typed::<{document}>");
    Ok(format!(
        "Compiled {{ name: {name:?}, spec: {:?}, format: &{module}::FORMAT, {functions} }}",
        spec.canonicalize()?
    ))
}

/// Three seeded picks from each folder of the suite, so that each of its subjects has some.
fn share(mut groups: Vec<w3c_suite::Group>) -> Vec<w3c_suite::Group> {
    fastrand::Rng::with_seed(1).shuffle(&mut groups);
    let mut picked: HashMap<PathBuf, usize> = HashMap::new();
    groups.retain(|group| {
        let subject: PathBuf = group.schema.iter().skip_while(|part| *part != "w3c").take(3).collect();
        let count = picked.entry(subject).or_default();
        *count += usize::from(!group.instances.is_empty());
        *count <= 3 && !group.instances.is_empty()
    });
    groups
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=schemas\ncargo::rerun-if-env-changed=KFM_CORPUS");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut folders: Vec<PathBuf> =
        fs::read_dir("schemas")?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?;
    folders.sort();
    let layouts =
        ["layouts/batches", "layouts/kinds", "layouts/lines", "../examples/specs/bgmax", "../examples/specs/total-in"];
    layouts.iter().for_each(|folder| println!("cargo::rerun-if-changed={folder}"));
    folders.extend(layouts.map(PathBuf::from));
    edited_specs::changed_layout(&out.join("changed-layout"));
    edited_specs::official(&out.join("official"));
    edited_specs::more_rules(&out.join("more-rules"));
    let (mut code, mut own, mut others) = (String::new(), String::new(), String::new());
    for folder in folders.into_iter().chain(["changed-layout", "official", "more-rules"].map(|name| out.join(name))) {
        let spec = if folder.join("spec.toml").exists() { folder.clone() } else { folder.join("schema.xsd") };
        writeln!(own, "{},", compile(&folder.file_name().unwrap_or_default().to_string_lossy(), &spec, &mut code)?)?;
    }
    let corpus = env::var_os("KFM_CORPUS").map(PathBuf::from).filter(|corpus| corpus.join("corpus").is_dir());
    let specs = corpus.as_ref().map(|corpus| agency_specs::write(corpus, &out.join("corpus"))).transpose()?;
    for (index, spec) in specs.iter().flatten().enumerate() {
        let instances: Vec<&PathBuf> = spec.instances.iter().map(|(_, path)| path).collect();
        writeln!(others, "({}, &{instances:?}),", compile(&format!("corpus-{index}"), &spec.manifest, &mut code)?)?;
    }
    let groups = corpus.map(|corpus| w3c_suite::unpack(&corpus, &out.join("w3c"))).transpose()?.unwrap_or_default();
    for (index, group) in share(groups).iter().enumerate() {
        let instances: Vec<&PathBuf> = group.instances.iter().map(|(_, path)| path).collect();
        writeln!(others, "({}, &{instances:?}),", compile(&format!("w3c-{index}"), &group.schema, &mut code)?)?;
    }
    writeln!(code, "/// Every compiled test spec.\npub static COMPILED: &[Compiled] = &[\n{own}];")?;
    writeln!(
        code,
        "/// The schemas of the corpus, with their files.\npub static CORPUS: &[(Compiled, &[&str])] = &[\n{others}];"
    )?;
    Ok(fs::write(out.join("compiled.rs"), code)?)
}
