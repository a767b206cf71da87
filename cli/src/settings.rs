//! `kfm.toml`: what is the same in a filer's commands from day to day.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use kfm_filing::{Format, Language, formats};
use kfm_runtime::Position;
use kfm_wire::position::position_after;
use kfm_wire::staged::at_path;
use kfm_wire::wording::{alternatives, nearest};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::exit::Failure;

const USUAL_NAME: &str = "kfm.toml";
const KEYS: [&str; 8] = ["filer", "lang", "ledger", "out", "specs", "allow", "warn", "deny"];
const FORMAT_KEYS: [&str; 2] = ["columns", "defaults"];

/// A name, and the `file:line:column` that it stands at.
pub struct Placed {
    pub name: String,
    pub place: String,
}

#[derive(Default, Clone)]
pub struct OfFormat {
    pub columns: Option<PathBuf>,
    pub defaults: Option<PathBuf>,
}

#[derive(Default)]
pub struct Settings {
    pub filer: Option<String>,
    pub language: Option<Language>,
    pub ledger: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub specs: Option<PathBuf>,
    pub allow: Vec<Placed>,
    pub warn: Vec<Placed>,
    pub deny: Vec<Placed>,
    /// By the id of the format, with the place of that.
    formats: HashMap<String, (OfFormat, String)>,
}

pub fn language(code: &str) -> Result<Language, Failure> {
    Language::from_code(code).ok_or_else(|| Failure::new(format!("{code} is no language of kfm's. Use en or sv.")))
}

type Key<'t> = Spanned<DeString<'t>>;
type Value<'t> = Spanned<DeValue<'t>>;

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Reader<'_> {
    fn place(&self, offset: usize) -> String {
        let Position { line, column } = position_after(Position::START, self.text.get(..offset).unwrap_or_default());
        format!("{}:{line}:{column}", self.path.display())
    }

    fn mistake(&self, key: &Key<'_>, what: &str) -> Failure {
        Failure::new(format!("{}: {} {what}", self.place(key.span().start), key.get_ref()))
    }

    fn unknown(&self, key: &Key<'_>, known: &[&str], elsewhere: (&[&str], &str)) -> Failure {
        let name: &str = key.get_ref();
        let advice = match nearest(name, known.iter().copied()) {
            _ if elsewhere.0.contains(&name) => format!("It must stand {}.", elsewhere.1),
            Some(near) => format!("Did you mean {near}?"),
            None => format!("Use {}.", alternatives(known)),
        };
        self.mistake(key, &format!("is no setting here. {advice}"))
    }

    fn text(&self, key: &Key<'_>, value: &Value<'_>) -> Result<String, Failure> {
        match value.get_ref().as_str() {
            None => Err(self.mistake(key, "must be a text in quotes")),
            Some("") => Err(self.mistake(key, "is empty; give it a value or take the line out")),
            // In "C:\new" the \n is a line break.
            Some(text) if text.contains(char::is_control) => {
                Err(self.mistake(key, "has a control character; put a path with backslashes in single quotes"))
            }
            Some(text) => Ok(text.into()),
        }
    }

    fn path(&self, key: &Key<'_>, value: &Value<'_>) -> Result<Option<PathBuf>, Failure> {
        let text = self.text(key, value)?;
        if Path::new(&text).starts_with("~") {
            return Err(
                self.mistake(key, "starts with ~, which only a shell takes for the home folder; write the path out")
            );
        }
        Ok(Some(self.path.with_file_name("").join(text)))
    }

    fn rules(&self, key: &Key<'_>, value: &Value<'_>) -> Result<Vec<Placed>, Failure> {
        let wrong = || self.mistake(key, "must be a list of rules, such as [\"guessed-century\"]");
        let rule = |item: &Value<'_>| {
            Ok(Placed { name: item.get_ref().as_str().ok_or_else(wrong)?.into(), place: self.place(item.span().start) })
        };
        value.get_ref().as_array().ok_or_else(wrong)?.iter().map(rule).collect()
    }

    fn of_format(&self, table: &DeTable<'_>) -> Result<OfFormat, Failure> {
        let mut settings = OfFormat::default();
        for (key, value) in table {
            match &**key.get_ref() {
                "columns" => settings.columns = self.path(key, value)?,
                "defaults" => settings.defaults = self.path(key, value)?,
                _ => return Err(self.unknown(key, &FORMAT_KEYS, (&KEYS, "above the first [format]"))),
            }
        }
        Ok(settings)
    }

    fn settings(&self) -> Result<Settings, Failure> {
        let table = DeTable::parse(self.text).map_err(|error| {
            Failure::new(format!("{}: {}", self.place(error.span().map_or(0, |span| span.start)), error.message()))
        })?;
        let mut settings = Settings::default();
        for (key, value) in table.get_ref() {
            match (&**key.get_ref(), value.get_ref().as_table()) {
                ("filer", _) => settings.filer = Some(self.text(key, value)?),
                ("lang", _) => {
                    let language = Language::from_code(&self.text(key, value)?);
                    settings.language = Some(language.ok_or_else(|| self.mistake(key, "must be \"en\" or \"sv\""))?);
                }
                ("ledger", _) => settings.ledger = self.path(key, value)?,
                ("out", _) => settings.out = self.path(key, value)?,
                ("specs", _) => settings.specs = self.path(key, value)?,
                ("allow", _) => settings.allow = self.rules(key, value)?,
                ("warn", _) => settings.warn = self.rules(key, value)?,
                ("deny", _) => settings.deny = self.rules(key, value)?,
                (id, Some(table)) => {
                    settings.formats.insert(id.into(), (self.of_format(table)?, self.place(key.span().start)));
                }
                _ => return Err(self.unknown(key, &KEYS, (&FORMAT_KEYS, "under a format, such as [bf-ansokan]"))),
            }
        }
        let graded = [(&settings.allow, "allowed"), (&settings.warn, "warned of"), (&settings.deny, "denied")];
        for (index, (rules, grade)) in graded.iter().enumerate() {
            for (earlier, other) in &graded[..index] {
                if let Some(Placed { name, place }) =
                    rules.iter().find(|rule| earlier.iter().any(|own| own.name == rule.name))
                {
                    return Err(Failure::new(format!("{place}: {name} is both {other} and {grade}")));
                }
            }
        }
        Ok(settings)
    }
}

impl Settings {
    /// Those in the file that is `named`, or else in `kfm.toml` if there is one. An empty name means none.
    pub fn load(named: Option<&Path>) -> Result<Self, Failure> {
        let path = named.unwrap_or(Path::new(USUAL_NAME));
        if path.as_os_str().is_empty() || (named.is_none() && path.symlink_metadata().is_err()) {
            return Ok(Self::default());
        }
        let bytes = fs::read(path).map_err(|error| at_path(path, &error))?;
        let text = str::from_utf8(&bytes)
            .map_err(|_| Failure::new(format!("{}: the file is not in UTF-8; save it as that", path.display())))?;
        Reader { path, text: text.trim_start_matches('\u{feff}') }.settings()
    }

    /// Fails if a table is for no format. Those of `specs` must be installed first.
    pub fn check_formats(&self) -> Result<(), Failure> {
        let mut ids: Vec<&str> = formats::all().iter().map(|format| format.id()).collect();
        ids.dedup();
        let unknown = self.formats.iter().filter(|(id, _)| !ids.contains(&id.as_str()));
        let mut faults: Vec<String> = unknown
            .map(|(id, (_, place))| format!("{place}: {id} is no format. Use {}.", alternatives(&ids)))
            .collect();
        faults.sort();
        if faults.is_empty() { Ok(()) } else { Err(Failure(faults)) }
    }

    pub fn of(&self, format: &Format) -> OfFormat {
        self.formats.get(format.id()).map(|(settings, _)| settings.clone()).unwrap_or_default()
    }
}
