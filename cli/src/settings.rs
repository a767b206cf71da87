//! `kfm.toml`: what is the same in a filer's commands from day to day.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use kfm_diagnostics::position::position_after;
use kfm_diagnostics::wording::nearest;
use kfm_filing::{Format, Formats, Language, Message};
use kfm_runtime::Position;
use kfm_wire::staged::at_path;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::exit::{Failure, FailureKind};
use crate::messages::usage;

const USUAL_NAME: &str = "kfm.toml";
const KEYS: [&str; 8] = ["filer", "lang", "ledger", "out", "specs", "allow", "warn", "deny"];
const FORMAT_KEYS: [&str; 2] = ["columns", "defaults"];

kfm_diagnostics::words! {
    /// What a flag or a setting of this name does to the warnings of a rule.
    Level { Allow "allow", Warn "warn", Deny "deny", }
}

/// A rule that is given a level.
pub struct RuleLevel {
    pub rule: String,
    pub level: Level,
    /// Its `file:line:column`, unless it is from a flag.
    pub place: Option<String>,
}

impl RuleLevel {
    /// `message`, with the place of this setting.
    pub fn placed(&self, message: Message) -> Message {
        self.place.iter().map(usage::at_place).fold(message, Message::in_context)
    }
}

/// Fails if a rule has two levels that `conflict`.
pub fn check_one_level(rules: &[RuleLevel], conflict: impl Fn(Level, Level) -> bool) -> Result<(), Failure> {
    for second in rules {
        let is_rival = |first: &&RuleLevel| first.rule == second.rule && conflict(first.level, second.level);
        if let Some(first) = rules.iter().find(is_rival) {
            return Err(second.placed(usage::two_levels(&second.rule, first.level.word(), second.level.word())).into());
        }
    }
    Ok(())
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
    pub rules: Vec<RuleLevel>,
    /// By the id of the format, with the place of that.
    formats: HashMap<String, (OfFormat, String)>,
}

pub fn language(code: &str) -> Result<Language, Message> {
    let known = Language::ALL.iter().map(|language| language.code());
    Language::from_code(code).ok_or_else(|| usage::unknown_language(code, known))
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

    fn failure(&self, key: &Key<'_>, message: Message) -> Failure {
        message.in_context(usage::at_place(self.place(key.span().start))).into()
    }

    /// `known` are the keys that may stand where `key` does.
    fn unknown(&self, key: &Key<'_>, known: &[&str]) -> Failure {
        let name: &str = key.get_ref();
        let message = if KEYS.contains(&name) || FORMAT_KEYS.contains(&name) {
            usage::misplaced_setting(name, FORMAT_KEYS.contains(&name))
        } else {
            usage::unknown_setting(name, nearest(name, known.iter().copied()), known)
        };
        self.failure(key, message)
    }

    fn text(&self, key: &Key<'_>, value: &Value<'_>) -> Result<String, Failure> {
        match value.get_ref().as_str() {
            None => Err(self.failure(key, usage::setting_not_text(key.get_ref()))),
            Some("") => Err(self.failure(key, usage::setting_empty(key.get_ref()))),
            // In "C:\new" the \n is a line break.
            Some(text) if text.contains(char::is_control) => {
                Err(self.failure(key, usage::setting_with_control_character(key.get_ref())))
            }
            Some(text) => Ok(text.into()),
        }
    }

    fn path(&self, key: &Key<'_>, value: &Value<'_>) -> Result<Option<PathBuf>, Failure> {
        let text = self.text(key, value)?;
        if Path::new(&text).starts_with("~") {
            return Err(self.failure(key, usage::setting_with_tilde(key.get_ref())));
        }
        Ok(Some(self.path.with_file_name("").join(text)))
    }

    fn rules(&self, key: &Key<'_>, value: &Value<'_>, level: Level) -> Result<Vec<RuleLevel>, Failure> {
        let wrong = || self.failure(key, usage::setting_not_rules(key.get_ref()));
        let rule = |item: &Value<'_>| {
            let rule = item.get_ref().as_str().ok_or_else(wrong)?.into();
            Ok(RuleLevel { rule, level, place: Some(self.place(item.span().start)) })
        };
        value.get_ref().as_array().ok_or_else(wrong)?.iter().map(rule).collect()
    }

    fn of_format(&self, table: &DeTable<'_>) -> Result<OfFormat, Failure> {
        let mut settings = OfFormat::default();
        for (key, value) in table {
            match &**key.get_ref() {
                "columns" => settings.columns = self.path(key, value)?,
                "defaults" => settings.defaults = self.path(key, value)?,
                _ => return Err(self.unknown(key, &FORMAT_KEYS)),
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
                    let language = language(&self.text(key, value)?);
                    settings.language = Some(language.map_err(|message| self.failure(key, message))?);
                }
                ("ledger", _) => settings.ledger = self.path(key, value)?,
                ("out", _) => settings.out = self.path(key, value)?,
                ("specs", _) => settings.specs = self.path(key, value)?,
                (name, _) if let Some(level) = Level::from_word(name) => {
                    settings.rules.extend(self.rules(key, value, level)?)
                }
                (id, Some(table)) => {
                    settings.formats.insert(id.into(), (self.of_format(table)?, self.place(key.span().start)));
                }
                _ => return Err(self.unknown(key, &KEYS)),
            }
        }
        check_one_level(&settings.rules, |first, second| (first as u8) < second as u8)?;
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
            .map_err(|_| usage::settings_not_utf_8().in_context(usage::at_place(path.display())))?;
        Reader { path, text: text.trim_start_matches('\u{feff}') }.settings()
    }

    /// Fails if a table is for no format.
    pub fn check_formats(&self, formats: &Formats) -> Result<(), Failure> {
        let mut ids: Vec<&str> = formats.all().iter().map(|format| format.id()).collect();
        ids.dedup();
        let mut unknown: Vec<_> = self.formats.iter().filter(|(id, _)| !ids.contains(&id.as_str())).collect();
        unknown.sort_by_key(|(_, (_, place))| place);
        let faults = unknown
            .into_iter()
            .map(|(id, (_, place))| usage::settings_of_no_format(id, &ids).in_context(usage::at_place(place)));
        Failure::unless_empty(FailureKind::UnknownFormat, faults.collect())
    }

    pub fn of(&self, format: &Format) -> OfFormat {
        self.formats.get(format.id()).map(|(settings, _)| settings.clone()).unwrap_or_default()
    }
}
