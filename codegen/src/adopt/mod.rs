//! Making a spec folder of another XSD, with the rules and the manifest of an older spec.

mod manifest;
mod open_points;
mod renames;
mod schema_files;

use std::path::{Path, PathBuf};

use kfm_model::definition::{Definition, SpecError};

use self::manifest::Manifest;
use self::renames::Renames;
use self::schema_files::SchemaFiles;
use crate::load::{self, Files, MANIFEST, beside, origin, tidy};
use crate::{Change, Diagnostic, Error, Spec};

/// Each round of renames may show what the children of a renamed element are.
const MOST_ROUNDS: usize = 8;

/// A spec folder that is not yet written.
#[derive(Debug)]
pub struct Adoption {
    /// Its files, by their whole paths.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// From the old spec, as if every guess were right.
    pub changes: Vec<Change>,
    /// The folder is ready for use if there is nothing here.
    pub to_decide: Vec<Diagnostic>,
    /// What XSD 1.0 forbids in the schema, which is no hindrance.
    pub faults: Vec<Diagnostic>,
}

struct Folder<'a> {
    old: &'a Spec,
    edition: &'a str,
    manifest_path: PathBuf,
    /// All but the manifest.
    files: Vec<(PathBuf, Vec<u8>)>,
}

impl Folder<'_> {
    fn with_manifest(&self, text: String) -> Vec<(PathBuf, Vec<u8>)> {
        [(self.manifest_path.clone(), text.into_bytes())].into_iter().chain(self.files.iter().cloned()).collect()
    }

    /// As if every guess were right, so that what follows from one is not told beside it.
    fn load(&self, manifest: &Manifest, renames: &Renames) -> Result<Spec, Error> {
        let files = self.with_manifest(manifest.text(renames, true));
        load::load_as(&self.manifest_path, Files::read_before(&files), self.old.format.id(), self.edition)
    }

    fn load_structure(&self, manifest: &Manifest, renames: &Renames) -> Result<Spec, Error> {
        self.load(&manifest.of_structure(true), renames).or_else(|_| self.load(&manifest.of_structure(false), renames))
    }

    /// Takes over the rules, and the lists of codes and tables of figures that stand beside the old manifest.
    fn carry_rules(&mut self, manifest: &mut Manifest) {
        let Some((old_manifest, _)) = self.old.files.first() else { return };
        let rules = manifest.rules().map(|name| beside(old_manifest, name));
        let Definition { code_lists, figure_tables, .. } = self.old.definition();
        let names = code_lists.iter().map(|(name, _)| name).chain(figure_tables.iter().map(|table| &table.name));
        let lists = names.map(|name| beside(old_manifest, &format!("{name}.txt")));
        let wanted: Vec<PathBuf> = rules.iter().cloned().chain(lists).collect();
        for (path, bytes) in self.old.files.iter().filter(|(path, _)| wanted.contains(path)) {
            self.files.push((self.manifest_path.with_file_name(path.file_name().unwrap_or_default()), bytes.clone()));
        }
        rules.iter().flat_map(|path| path.file_name()).for_each(|name| manifest.set_rules(name.as_ref()));
    }

    /// The renames, and the schema's structure with them.
    fn find_renames(&self, manifest: &Manifest) -> Result<(Renames, Spec), Error> {
        let as_it_is = self.load_structure(manifest, &Renames::default())?;
        let mut renames = Renames::respelt(self.old.grammar(), as_it_is.grammar());
        let mut structure = self.load_structure(manifest, &renames)?;
        for _ in 0..MOST_ROUNDS {
            let before = renames.clone();
            if !renames.take(&self.old.diff(&structure)) {
                break;
            }
            match self.load_structure(manifest, &renames) {
                Ok(renamed) => structure = renamed,
                // They cannot be stated so, and what is lost without them is told instead.
                Err(_) => return Ok((before, structure)),
            }
        }
        Ok((renames, structure))
    }

    fn guesses(&self, renames: &Renames, text: &str) -> Vec<Diagnostic> {
        let each = renames.guesses().map(|(table, guess)| {
            let start = text.rfind(&format!("[{table}]")).unwrap_or(0);
            let offset = text[start..].find(&format!("# {}", guess.line())).map_or(start, |offset| start + offset);
            let at = origin(&self.manifest_path, 1 + text[..offset].matches('\n').count() as u32);
            let place = format!("{}:{}", guess.origin.file, guess.origin.line);
            let message = format!("{}, at {place}, may be what was {}", guess.wire, guess.public);
            SpecError::new(
                &at,
                message,
                "If so, take the # off this line. If not, remove it, and kfm lint tells the rest.",
            )
        });
        each.map(Into::into).collect()
    }
}

/// The spec of `edition` in `folder`, with `xsd` as its schema and all else from `old`.
pub fn adopt(old: &Spec, xsd: &Path, edition: &str, folder: &Path) -> Result<Adoption, Error> {
    if old.definition().layout.is_some() {
        let mend = "Copy its spec with kfm export, and edit the layout.";
        return Err(Error::in_file(xsd, format!("{} is a fixed-width format, and has no XSD", old.format), mend));
    }
    let schema = SchemaFiles::read(xsd)?;
    let folder = tidy(folder);
    let stated = old.files.first().filter(|_| !old.is_bare()).map(|(_, bytes)| String::from_utf8_lossy(bytes));
    let mut manifest = Manifest::new(stated.as_deref().unwrap_or_default().trim_start_matches('\u{feff}'), &schema)
        .map_err(|error| Error::in_file(old.paths().next().unwrap_or(xsd), error.message(), "Correct the manifest."))?;
    let files = schema.files.into_iter().map(|(path, bytes)| (folder.join(path), bytes)).collect();
    let mut folder = Folder { old, edition, manifest_path: folder.join(MANIFEST), files };
    folder.carry_rules(&mut manifest);
    // A fault is best told at the user's own file, since the copy is then never made.
    let (renames, structure) =
        folder.find_renames(&manifest).map_err(|error| Spec::load(xsd).err().unwrap_or(error))?;
    renames::kept_keys(old, &structure).into_iter().for_each(|(item, key)| manifest.add_list(item, key));
    let text = manifest.text(&renames, false);
    let mut to_decide = folder.guesses(&renames, &text);
    let changes = match folder.load(&manifest, &renames) {
        Ok(new) => {
            let diff = old.diff(&new);
            to_decide.extend(open_points::find(old, &new, &diff));
            diff.changes().to_vec()
        }
        Err(error) => {
            to_decide.extend(error.diagnostics);
            let diff = old.diff(&structure);
            to_decide.extend(open_points::replacements(&structure, &diff).map(Into::into));
            diff.changes().iter().filter(|change| change.path.starts_with('/')).cloned().collect()
        }
    };
    Ok(Adoption { files: folder.with_manifest(text), changes, to_decide, faults: structure.faults() })
}
