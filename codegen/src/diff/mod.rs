//! What has changed between two specs, and what that breaks.

pub mod carry;
mod causes;
mod content;
mod counterparts;
mod declaration;
mod facets;
mod groups;
mod identity;
mod ids;
mod language;
mod layout;
mod manifest;
mod matching;
pub mod page;
mod probe;
mod report;
mod rules;
mod structure;
mod trees;
mod values;
mod witness;

use kfm_model::definition::Origin;
use kfm_model::grammar::DeclId;
use kfm_runtime::Decimal;

use self::counterparts::{Counterparts, Location};
use self::witness::Recipe;
use crate::Spec;

/// A line of a spec file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SpecLine {
    /// The file.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
}

/// One difference in meaning between two specs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Names this very change, such as `max-length-tightened:Ombud/OmbudNamn:100-to-72`. Other edits leave it as it is.
    pub id: String,
    /// It is known, by [`Diff::accept`], and so does not make the diff breaking.
    pub accepted: bool,
    /// What kind of change it is, such as `max-length-tightened`. These names are stable.
    pub kind: &'static str,
    /// The first of `places`, or the name of a rule or a manifest key.
    pub path: String,
    /// The elements that it reaches, up to twenty.
    pub places: Vec<String>,
    /// What it was.
    pub old: Option<String>,
    /// What it is.
    pub new: Option<String>,
    /// The change in words.
    pub message: String,
    /// Some file that was valid no longer is.
    pub breaks_files: bool,
    /// A program written for the old types needs a change.
    pub breaks_code: bool,
    /// `breaks_files` could be neither shown nor ruled out, and so is set.
    pub undecided: bool,
    /// A value that one side accepts and the other does not; the old side, if it breaks files.
    pub example: Option<String>,
    /// Where it stands in the old spec.
    pub old_line: SpecLine,
    /// Where it stands in the new spec.
    pub new_line: SpecLine,
    /// The named type that has changed for all its users. The id has it in place of `path`.
    shared_type: Option<String>,
    /// What the id has in place of `old` and `new`, where those depend on other changes.
    id_values: Option<[String; 2]>,
    /// The new limit, if the change is to the minimum or the maximum of a number.
    limit: Option<Decimal>,
    recipe: Option<Recipe>,
    locations: Vec<Location>,
}

/// A line for `[names]` or `[values]`: what the new schema has, and what the old spec calls it.
#[derive(Debug, Clone)]
pub(crate) struct Rename {
    pub wire: String,
    pub public: String,
    /// Only the spelling differs, or it is only a wrapper.
    pub is_certain: bool,
    /// Where the new schema has it.
    pub origin: Origin,
}

impl Rename {
    pub fn line(&self) -> String {
        format!("{} = {}\n", toml::Value::from(self.wire.as_str()), toml::Value::from(self.public.as_str()))
    }
}

/// The changes from one spec to another, from [`Spec::diff`]. It shows as a report in plain text.
#[derive(Debug)]
pub struct Diff<'a> {
    old: &'a Spec,
    new: &'a Spec,
    changes: Vec<Change>,
    /// How many changes [`Self::keep`] has taken out.
    left_out: usize,
    pub(crate) names: Vec<Rename>,
    pub(crate) values: Vec<Rename>,
    structures: std::sync::OnceLock<Option<witness::Structures>>,
    counterparts: Counterparts,
    /// If the new spec names no handling, as a bare XSD does not: its format with the old spec's handling.
    adjusted_target: std::sync::OnceLock<Option<kfm_runtime::Format>>,
}

impl<'a> Diff<'a> {
    pub(crate) fn between(old: &'a Spec, new: &'a Spec) -> Self {
        let a = old.definition();
        let b = new.definition();
        let (mut changes, names, counterparts) = match (&a.layout, &b.layout) {
            (None, None) => structure::compare(old, new),
            (Some(_), Some(_)) => {
                let mut counterparts = Counterparts::default();
                (layout::compare(old.grammar(), new.grammar(), &mut counterparts), Vec::new(), counterparts)
            }
            _ => {
                let change = Change::new(
                    "structure-replaced",
                    "the one is XML and the other fixed-width",
                    [&a.notes.origin, &b.notes.origin],
                );
                (vec![change.files(true).code(true).at("/")], Vec::new(), Counterparts::default())
            }
        };
        if !old.is_bare() && !new.is_bare() {
            changes.extend(rules::compare(a, b).into_iter().chain(manifest::compare(old, new)));
        }
        let values = values::renamed(&mut changes, a, b);
        ids::give(&mut changes, old.grammar().only_root().is_some());
        Self {
            old,
            new,
            changes,
            left_out: 0,
            names,
            values,
            structures: Default::default(),
            counterparts,
            adjusted_target: Default::default(),
        }
    }

    /// The changes, from the root down, and then those to rules and the manifest.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether any change that is not accepted breaks files.
    pub fn is_breaking(&self) -> bool {
        self.changes.iter().any(|change| change.breaks_files && !change.accepted)
    }

    /// Marks the change with this id as known, and says whether there is one.
    pub fn accept(&mut self, id: &str) -> bool {
        self.changes.iter_mut().find(|change| change.id == id).map(|change| change.accepted = true).is_some()
    }

    /// Leaves the other changes out of the report.
    #[doc(hidden)]
    pub fn keep(&mut self, is_wanted: impl Fn(&Change) -> bool) {
        self.left_out += self.changes.extract_if(.., |change| !is_wanted(change)).count();
    }

    /// Each old declaration, with the new one that stands for it.
    pub(crate) fn counterparts(&self) -> impl Iterator<Item = [DeclId; 2]> {
        self.counterparts.all().filter_map(|one| Some([*one.old.last()?, *one.new.last()?]))
    }

    /// A small file that the old structure accepts and the new one rejects because of `change`.
    /// Both verdicts have been checked; rules play no part. `None` if there is none, or none was found.
    pub fn witness(&self, change: &Change) -> Option<Vec<u8>> {
        self.witness_or_reason(change).ok()
    }

    /// As [`Self::witness`].
    ///
    /// # Errors
    /// Why there is none, in words.
    pub fn witness_or_reason(&self, change: &Change) -> Result<Vec<u8>, &'static str> {
        if !change.breaks_files {
            return Err("it breaks no file");
        }
        let recipe = change.recipe.as_ref().ok_or(witness::NOT_OF_STRUCTURE)?;
        let structures = self.structures.get_or_init(|| witness::Structures::of(self.old, self.new));
        structures.as_ref().ok_or(witness::NOT_OF_STRUCTURE)?.witness(recipe)
    }

    /// The likely renames as `[names]` and `[values]` tables for the new spec, so that rules, Rust and JSON keep the old names.
    pub fn names_table(&self) -> Option<String> {
        let tables =
            [("names", &self.names), ("values", &self.values)].into_iter().filter(|(_, pairs)| !pairs.is_empty());
        let tables =
            tables.map(|(name, pairs)| format!("[{name}]\n{}", pairs.iter().map(Rename::line).collect::<String>()));
        tables.reduce(|first, second| format!("{first}\n{second}"))
    }

    /// The report as Markdown, for a pull request.
    pub fn markdown(&self) -> String {
        report::markdown(self)
    }
}

impl Change {
    fn new(kind: &'static str, message: impl Into<String>, origins: [&Origin; 2]) -> Self {
        let [old_line, new_line] =
            origins.map(|origin| SpecLine { file: origin.file.to_string(), line: origin.line.max(1) });
        Self {
            id: String::new(),
            accepted: false,
            kind,
            path: String::new(),
            places: Vec::new(),
            old: None,
            new: None,
            message: kfm_diagnostics::wording::printable(&message.into()),
            breaks_files: false,
            breaks_code: false,
            undecided: false,
            example: None,
            old_line,
            new_line,
            shared_type: None,
            id_values: None,
            limit: None,
            recipe: None,
            locations: Vec::new(),
        }
    }

    fn at(self, path: impl Into<String>) -> Self {
        let path = path.into();
        Self { places: vec![path.clone()], path, ..self }
    }

    fn values(self, old: Option<impl ToString>, new: Option<impl ToString>) -> Self {
        Self { old: old.map(|old| old.to_string()), new: new.map(|new| new.to_string()), ..self }
    }

    fn files(self, breaks_files: bool) -> Self {
        Self { breaks_files, ..self }
    }

    fn code(self, breaks_code: bool) -> Self {
        Self { breaks_code, ..self }
    }

    /// If `is_so`, marks the change as undecided, which counts as breaking.
    fn unsure(self, is_so: bool) -> Self {
        Self { undecided: is_so, breaks_files: self.breaks_files || is_so, ..self }
    }

    fn located(self, location: Location) -> Self {
        Self { locations: vec![location], ..self }
    }

    fn shown_by(self, recipe: Recipe) -> Self {
        Self { recipe: Some(recipe), ..self }
    }
}

/// "none" for a value that is absent.
fn or_none(value: &Option<impl ToString>) -> String {
    value.as_ref().map_or("none".into(), ToString::to_string)
}
