//! Other agencies' schemas in the corpus, as spec folders.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// One root schema.
pub struct AgencySpec {
    /// The `spec.toml` that was written for it.
    pub manifest: PathBuf,
    /// The XSD.
    pub schema: PathBuf,
    /// Its sample files, and whether each is valid.
    pub instances: Vec<(bool, PathBuf)>,
}

/// Writes a spec folder in `out` for each root schema of `corpus`.
pub fn write(corpus: &Path, out: &Path) -> io::Result<Vec<AgencySpec>> {
    let mut folders =
        fs::read_dir(corpus.join("corpus/xsd"))?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    folders.sort();
    let mut specs = Vec::new();
    for folder in folders {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let entries: Vec<Value> = serde_json::from_slice(&fs::read(folder.join("manifest.json"))?)?;
        for (index, entry) in entries.iter().enumerate() {
            let path = |value: &Value| folder.join(value.as_str().unwrap_or_default());
            let (schema, signatures) = (path(&entry["schema"]), folder.join("xmldsig-core-schema.xsd"));
            let imports = (name == "sie5")
                .then(|| format!("[imports]\n\"http://www.w3.org/2000/09/xmldsig#\" = {signatures:?}\n"));
            let own = out.join(format!("{name}-{index}/1"));
            fs::create_dir_all(&own)?;
            fs::write(own.join("spec.toml"), format!("schema = {schema:?}\n{}", imports.unwrap_or_default()))?;
            let instances = [(true, "valid"), (false, "invalid")].into_iter().flat_map(|(is_valid, key)| {
                entry[key].as_array().into_iter().flatten().map(move |file| (is_valid, path(file)))
            });
            specs.push(AgencySpec { manifest: own.join("spec.toml"), schema, instances: instances.collect() });
        }
    }
    Ok(specs)
}
