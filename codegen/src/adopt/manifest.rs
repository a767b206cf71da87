//! The manifest of an adopted schema: the old one, with its comments, and new tables of names.

use std::path::Path;

use toml_edit::{DocumentMut, Item, Table, value};

use super::renames::Renames;
use super::schema_files::SchemaFiles;
use crate::diff::Rename;

/// What a manifest must say for a schema's structure to be compared.
const STRUCTURE_KEYS: [&str; 5] = ["schema", "root", "type_names", "imports", "lists"];

fn written(path: &Path) -> Item {
    value(path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"))
}

#[derive(Clone)]
pub struct Manifest(DocumentMut);

impl Manifest {
    /// `old` for `schema`, without all that it says about the schema that it had.
    pub fn new(old: &str, schema: &SchemaFiles) -> Result<Self, toml_edit::TomlError> {
        let mut manifest: DocumentMut = old.parse()?;
        manifest["schema"] = written(&schema.files[0].0);
        manifest.retain(|key, _| !["names", "values", "imports"].contains(&key));
        if let Some(assumed) = manifest.get_mut("assumed").and_then(Item::as_table_like_mut) {
            ["namespace", "names", "in_schema"].iter().for_each(|key| drop(assumed.remove(key)));
        }
        for (location, path) in &schema.imports {
            manifest.entry("imports").or_insert(Table::new().into())[location] = written(path);
        }
        Ok(Self(manifest))
    }

    pub fn rules(&self) -> Option<&str> {
        self.0.get("rules")?.as_str()
    }

    pub fn set_rules(&mut self, path: &Path) {
        self.0["rules"] = written(path);
    }

    pub fn add_list(&mut self, item: &str, key: &str) {
        self.0.entry("lists").or_insert(Table::new().into())[item] = value(key);
    }

    /// One that loads whatever names the schema has, if it is also without the root.
    pub fn of_structure(&self, has_root: bool) -> Self {
        let mut manifest = self.0.clone();
        manifest.retain(|key, _| STRUCTURE_KEYS.contains(&key) && (has_root || key != "root"));
        Self(manifest)
    }

    /// The guesses are commented out, unless it is `as_if_right`. Either way each thing has the same line.
    pub fn text(&self, renames: &Renames, as_if_right: bool) -> String {
        let mut text = self.0.to_string();
        for (table, all) in [("names", &renames.names), ("values", &renames.values)] {
            let (certain, guesses): (Vec<&Rename>, Vec<&Rename>) = all.iter().partition(|rename| rename.is_certain);
            text.extend((!all.is_empty()).then(|| format!("\n[{table}]\n")));
            text.extend(certain.into_iter().map(Rename::line));
            text.extend((!guesses.is_empty()).then_some("# These are guesses. Take the # off each that is right.\n"));
            text.extend(guesses.iter().map(|guess| format!("{}{}", if as_if_right { "" } else { "# " }, guess.line())));
        }
        text
    }
}
