//! `spec.toml`: what an XSD or a layout cannot say.

use std::collections::BTreeMap;
use std::path::Path;

use kfm_diagnostics::wording::alternatives;
use kfm_model::definition::{Definition, FileNames, Header, Hint, Origin, Role, SizeLimit, SpecError};
use kfm_runtime::Encoding;
use kfm_runtime::file_name::PLACEHOLDERS;
use serde::Deserialize;
use toml::Spanned;

use super::MANIFEST;
use super::files::{line_at, origin};
use super::framing;
use super::syntax::Names;

pub type Table = BTreeMap<String, Spanned<String>>;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    pub title: Option<String>,
    pub description: String,
    pub schema: Option<Spanned<String>>,
    pub layout: Option<Spanned<String>>,
    pub rules: Option<Spanned<String>>,
    pub root: Option<Spanned<Names>>,
    pub type_names: TypeNames,
    pub names: Table,
    pub values: Table,
    pub imports: Table,
    pub lists: Table,
    pub assumed: Assumed,
    pub framing: Option<Spanned<framing::Stated>>,
    encodings: Vec<Spanned<String>>,
    handling: Option<Names>,
    reference: Option<String>,
    key: Option<Names>,
    receipt_label: Option<String>,
    header: HeaderFields,
    file_names: Patterns,
    limits: Limits,
    table: BTreeMap<String, Spanned<Names>>,
    show: BTreeMap<String, Spanned<Names>>,
    columns: BTreeMap<String, Spanned<BTreeMap<String, Names>>>,
    labels: BTreeMap<String, Label>,
    ledger: BTreeMap<String, String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Label {
    en: String,
    sv: String,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TypeNames {
    #[default]
    Types,
    Elements,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Assumed {
    pub namespace: bool,
    pub names: bool,
    /// The guesses that the schema holds, which go with it when another is adopted.
    in_schema: Vec<String>,
    notes: Vec<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct HeaderFields {
    filer: Option<String>,
    number: Option<String>,
    time: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Patterns {
    file: Vec<Spanned<String>>,
    receipt: Vec<Spanned<String>>,
    report: Vec<Spanned<String>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Limits {
    file: Option<Spanned<Size>>,
    handling: Option<Spanned<Size>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Size {
    build: Option<u64>,
    safe: Option<u64>,
    most: u64,
}

/// A manifest's text, which gives its values their lines.
pub struct Located<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

impl Located<'_> {
    pub fn of<T>(&self, value: &Spanned<T>) -> Origin {
        origin(self.path, line_at(self.text, value.span().start))
    }

    /// The line that sets `key`.
    pub fn of_key(&self, key: &str) -> Origin {
        let sets =
            |line: &str| line.trim_start().strip_prefix(key).is_some_and(|rest| rest.trim_start().starts_with('='));
        origin(self.path, self.text.lines().position(sets).map_or(1, |index| index as u32 + 1))
    }

    pub fn parse(&self) -> Result<Manifest, SpecError> {
        toml::from_str(self.text).map_err(|error| {
            let line = line_at(self.text, error.span().map_or(0, |span| span.start));
            SpecError::new(
                &origin(self.path, line),
                error.message().trim().replace('\n', "; "),
                "Correct the manifest.",
            )
        })
    }
}

impl Manifest {
    fn roles(&self, at: &Located<'_>) -> Result<Vec<(Role, String)>, SpecError> {
        let mut roles = Vec::new();
        for (table, stated) in [("table", &self.table), ("show", &self.show)] {
            let known = || Role::ALL.iter().copied().filter(|role| role.table() == table);
            for (word, names) in stated {
                let Some(role) = known().find(|role| role.word() == word) else {
                    return Err(SpecError::new(
                        &at.of(names),
                        format!("[{table}] has no key {word}"),
                        format!("Use {}.", alternatives(known().map(Role::word))),
                    ));
                };
                roles.extend(names.get_ref().to_vec().into_iter().map(|name| (role, name)));
            }
        }
        Ok(roles)
    }

    fn hints(&self, at: &Located<'_>) -> Result<Vec<(Hint, String, Vec<String>)>, SpecError> {
        let mut hints = Vec::new();
        let of_columns = || Hint::ALL.iter().copied().filter(|hint| *hint != Hint::Label);
        for (word, stated) in &self.columns {
            let Some(hint) = of_columns().find(|hint| hint.word() == word) else {
                return Err(SpecError::new(
                    &at.of(stated),
                    format!("[columns] has no table {word}"),
                    format!("Use {}.", alternatives(of_columns().map(Hint::word))),
                ));
            };
            hints.extend(stated.get_ref().iter().map(|(key, words)| (hint, key.clone(), words.to_vec())));
        }
        for (key, Label { en, sv }) in &self.labels {
            hints.push((Hint::Label, key.clone(), vec![en.clone(), sv.clone()]));
        }
        Ok(hints)
    }

    /// `[ledger]`. What it leaves out is as in the bundled format of that id, since older spec folders have none.
    fn ledger(&self, id: &str) -> Vec<(String, String)> {
        let folder = format!("specs/{id}/");
        let bundled = kfm_specs::FILES.iter().rfind(|(path, _)| path.starts_with(&folder) && path.ends_with(MANIFEST));
        let bundled = bundled.and_then(|(_, bytes)| toml::from_slice::<Self>(bytes).ok());
        let mut ledger = bundled.map(|bundled| bundled.ledger).unwrap_or_default();
        ledger.extend(self.ledger.clone());
        ledger.into_iter().collect()
    }

    /// A definition with all that the manifest itself states.
    pub fn definition(&self, id: &str, at: &Located<'_>) -> Result<Definition, SpecError> {
        let encoding = |name: &Spanned<String>| {
            let known = Encoding::from_name(name.get_ref()).map(|encoding| encoding.name().to_owned());
            known.ok_or_else(|| {
                SpecError::new(
                    &at.of(name),
                    format!("kfm cannot write the encoding {name}"),
                    "Use UTF-8, windows-1252 or ISO-8859-1.",
                )
            })
        };
        let patterns = |patterns: &[Spanned<String>]| {
            patterns.iter().map(|pattern| file_name(pattern, at)).collect::<Result<Vec<_>, _>>()
        };
        let (Patterns { file, receipt, report }, header) = (&self.file_names, &self.header);
        Ok(Definition {
            encodings: self.encodings.iter().map(encoding).collect::<Result<_, _>>()?,
            handling: self.handling.as_ref().map(Names::to_vec).unwrap_or_default(),
            reference: self.reference.clone(),
            key: self.key.as_ref().map(Names::to_vec).unwrap_or_default(),
            header: Header { filer: header.filer.clone(), number: header.number.clone(), time: header.time.clone() },
            file_names: FileNames { file: patterns(file)?, receipt: patterns(receipt)?, report: patterns(report)? },
            file_size: self.limits.file.as_ref().map(|size| size_limit(size, at)).transpose()?,
            handling_size: self.limits.handling.as_ref().map(|size| size_limit(size, at)).transpose()?,
            lists: self.lists.iter().map(|(item, key)| (item.clone(), key.get_ref().clone())).collect(),
            values: self.values.iter().map(|(wire, public)| (wire.clone(), public.get_ref().clone())).collect(),
            roles: self.roles(at)?,
            hints: self.hints(at)?,
            ledger: self.ledger(id),
            receipt_label: self.receipt_label.clone(),
            assumptions: [&self.assumed.in_schema[..], &self.assumed.notes].concat(),
            ..Definition::default()
        })
    }
}

fn file_name(pattern: &Spanned<String>, at: &Located<'_>) -> Result<String, SpecError> {
    let literal =
        PLACEHOLDERS.iter().fold(pattern.get_ref().clone(), |rest, placeholder| rest.replace(placeholder, "x"));
    if literal.contains(['{', '}', '/', '\\']) || literal.trim_matches('.').is_empty() {
        return Err(SpecError::new(
            &at.of(pattern),
            format!("\"{pattern}\" is no file name"),
            "Use {filer}, {date} and {number}, and no folder.",
        ));
    }
    Ok(pattern.get_ref().clone())
}

fn size_limit(size: &Spanned<Size>, at: &Located<'_>) -> Result<SizeLimit, SpecError> {
    let Size { build, safe, most } = *size.get_ref();
    let limit = SizeLimit { build: build.or(safe).unwrap_or(most), safe: safe.unwrap_or(most), most };
    let is_ordered = limit.build <= limit.safe && limit.safe <= limit.most;
    is_ordered
        .then_some(limit)
        .ok_or_else(|| SpecError::new(&at.of(size), "the sizes are out of order", "Keep build <= safe <= most."))
}
