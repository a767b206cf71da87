//! The flags that the commands share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, ValueEnum};
use kfm_codegen::registry::FigureTable;
use kfm_diagnostics::Style;
use kfm_filing::jiff::{Timestamp, civil};
use kfm_filing::{Decimal, Encoding, ErrorKind, Format, Language, Ledger, Options, formats, why_not_graded};
use kfm_wire::lexical::moment::SWEDEN;
use kfm_wire::limits;
use kfm_wire::wording::printable;

use crate::exit::Failure;
use crate::messages;
use crate::settings::{Level, RuleLevel, Settings, check_one_level, language};

/// How the command spells each setting that the library's advice can name.
const SETTING_NAMES: &[(&str, &str)] = &[
    ("filer", "--filer"),
    ("max_findings", "--max-findings"),
    ("number", "--number"),
    ("dismiss_file", "kfm ledger dismiss --number"),
    ("sent_file", "--file"),
    ("allow_filed_before", "--allow filed-before"),
    ("defaults", "--defaults"),
    ("include_hidden", "--hidden-rows include"),
    ("sheet", "--sheet"),
    ("skip_hidden", "--hidden-rows skip"),
    ("template_end", " --as csv"),
    ("template_start", "kfm export "),
    ("void", "kfm ledger dismiss --void"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    Text,
    /// One object for each input, on one line
    Json,
    /// For kfm diff only
    Markdown,
    /// One self-contained page, for kfm show, kfm diff and kfm build --dry-run
    Html,
    /// For kfm diff and kfm lint, so that a review shows each result at its line
    Sarif,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The form of the results
    #[arg(long, global = true, value_enum, default_value = "text", value_name = "FORM")]
    pub output: Output,
    /// Set the clock, as 2026-12-20T10:00:00+01:00; without an offset it is Swedish time
    #[arg(long, global = true, value_parser = timestamp, value_name = "TIME")]
    pub now: Option<Timestamp>,
    /// Let warnings count as errors
    #[arg(long, global = true)]
    pub strict: bool,
    /// Leave out the warnings of this rule; may be repeated
    #[arg(long, global = true, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Turn on the warnings of this optional rule; may be repeated
    #[arg(long, global = true, value_name = "RULE", value_delimiter = ',')]
    warn: Vec<String>,
    /// Make errors of the warnings of this rule; may be repeated
    #[arg(long, global = true, value_name = "RULE", value_delimiter = ',')]
    deny: Vec<String>,
    /// Hide personnummer, names and other values in findings, for logs
    #[arg(long, global = true)]
    pub mask: bool,
    /// The language of what a filer reads: en or sv [default: en]
    #[arg(long, global = true, env = "KFM_LANG", value_name = "CODE")]
    lang: Option<String>,
    /// The most findings to print; the rest are counted
    #[arg(long, global = true, default_value_t = limits::FINDINGS, value_name = "N")]
    pub max_findings: usize,
    /// The SQLite file that records sent files; a build or kfm ledger add makes it
    #[arg(long, global = true, env = "KFM_LEDGER", value_name = "FILE", value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub ledger: Option<PathBuf>,
    /// A folder with more specs, each in ID/UTGÅVA; one of the same name replaces a built-in one
    #[arg(long, global = true, env = "KFM_SPECS", value_name = "DIR", value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub specs: Option<PathBuf>,
    /// The settings, in place of kfm.toml in the working folder; a flag goes before them
    #[arg(long, global = true, env = "KFM_CONFIG", value_name = "FILE", value_parser = OsStringValueParser::new().map(PathBuf::from))]
    config: Option<PathBuf>,
    /// Those of the flags, and those of the settings that no flag names.
    #[arg(skip)]
    rules: Vec<RuleLevel>,
    #[arg(skip)]
    pub language: Language,
    #[arg(skip)]
    pub settings: Settings,
    /// The user's own lines for the tables of figures.
    #[arg(skip)]
    pub figures: Vec<FigureTable>,
}

impl Common {
    /// Reads the settings, and takes from them what no flag gives.
    pub fn settle(&mut self) -> Result<(), Failure> {
        // An empty `KFM_LANG` means none. The flag is settled first, since it also words a fault in the settings.
        let flagged = self.lang.as_deref().filter(|code| !code.is_empty()).map(language).transpose()?;
        self.language = flagged.unwrap_or_default();
        self.settings = Settings::load(self.config.as_deref())?;
        self.language = flagged.or(self.settings.language).unwrap_or_default();
        self.ledger = self.ledger.take().or(self.settings.ledger.take());
        self.specs = self.specs.take().or(self.settings.specs.take());
        for (flag, level) in [(&self.allow, Level::Allow), (&self.warn, Level::Warn), (&self.deny, Level::Deny)] {
            self.rules.extend(flag.iter().map(|rule| RuleLevel { rule: rule.clone(), level, place: None }));
        }
        self.settings.rules.retain(|set| self.rules.iter().all(|flagged| flagged.rule != set.rule));
        self.rules.append(&mut self.settings.rules);
        Ok(())
    }

    pub fn style(&self) -> Style {
        Style { language: self.language, mask: self.mask, settings: SETTING_NAMES }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new();
        (options.now, options.mask, options.max_findings) = (self.now, self.mask, self.max_findings);
        options.language = self.language;
        options.setting_names = SETTING_NAMES;
        let named =
            |level: Level| self.rules.iter().filter(|set| set.level == level).map(|set| set.rule.clone()).collect();
        options.allowed = named(Level::Allow);
        options.warned = named(Level::Warn);
        options.denied = named(Level::Deny);
        for table in &self.figures {
            for (from, digits, decimals) in &table.lines {
                options = options.with_figure(&table.name, *from, Decimal::new(*digits, *decimals));
            }
        }
        options
    }

    /// Fails if `--allow`, `--warn` or `--deny` names a rule that it cannot apply to.
    pub fn check_rules(&self, format: &Format) -> Result<(), Failure> {
        // As flags, `--deny` goes before `--warn`.
        check_one_level(&self.rules, |first, second| first == Level::Allow && second != Level::Allow)?;
        let fault = |set: &RuleLevel| {
            let is_allowed = set.level == Level::Allow;
            let why = why_not_graded(&set.rule, is_allowed, format)?;
            // The settings are for every format, so it is enough that a rule suits one.
            let has_rule = |other: &&Format| other.manifest().tables.rules.iter().any(|rule| rule.id == set.rule);
            let suits = |other: &Format| why_not_graded(&set.rule, is_allowed, other).is_none();
            let suits_other = set.place.is_some() && formats::all().iter().copied().filter(has_rule).any(suits);
            (!suits_other).then(|| set.placed(messages::usage::untranslated(why)))
        };
        Failure::unless_empty(ErrorKind::UnknownRule, self.rules.iter().filter_map(fault).collect())
    }

    /// Fails if `--allow`, `--warn` or `--deny` names no rule at all, for a command whose errors may be warnings or that has
    /// no one format. The rules of `own` are known too.
    pub fn check_rule_names(&self, own: &[&Format]) -> Result<(), Failure> {
        let why_unknown = |rule: &str| {
            let mut each = own.iter().chain(formats::all()).map(|format| why_not_graded(rule, false, format));
            each.next().flatten().filter(|_| each.all(|why| why.is_some()))
        };
        let fault = |set: &RuleLevel| Some(set.placed(messages::usage::untranslated(why_unknown(&set.rule)?)));
        Failure::unless_empty(ErrorKind::UnknownRule, self.rules.iter().filter_map(fault).collect())
    }

    /// An empty `KFM_SPECS` means none.
    pub fn specs_folder(&self) -> Option<&PathBuf> {
        self.specs.as_ref().filter(|path| !path.as_os_str().is_empty())
    }

    /// An empty `KFM_LEDGER` means none.
    pub fn ledger_path(&self) -> Option<&PathBuf> {
        self.ledger.as_ref().filter(|path| !path.as_os_str().is_empty())
    }

    /// For a command that makes the ledger if there is none.
    pub fn ledger_to_make(&self) -> Option<Ledger> {
        self.ledger_path().map(|path| Ledger::at(path, tell_of_wait))
    }

    /// For any other. One that is missing may be mistyped, but a script's first run has none yet.
    pub fn ledger(&self) -> Option<Ledger> {
        static TOLD: Once = Once::new();
        if let Some(path) = self.ledger_path().filter(|path| !path.exists()) {
            TOLD.call_once(|| {
                let path = printable(&path.to_string_lossy());
                let _ = writeln!(
                    io::stderr(),
                    "warning: {path}: there is no such ledger, so nothing is checked against it or recorded in it"
                );
            });
        }
        self.ledger_to_make()
    }
}

fn tell_of_wait(ledger: &Path) {
    static TOLD: Once = Once::new();
    TOLD.call_once(|| {
        let _ = writeln!(
            io::stderr(),
            "kfm: waiting for {}, which another program is using",
            printable(&ledger.to_string_lossy())
        );
    });
}

fn timestamp(text: &str) -> Result<Timestamp, String> {
    let swedish = || SWEDEN.to_timestamp(text.parse::<civil::DateTime>().ok()?).ok();
    text.parse().ok().or_else(swedish).ok_or("write it as 2026-12-20T10:00:00+01:00, or as 2026-12-20".into())
}

pub fn encoding(name: &str) -> Result<Encoding, String> {
    Encoding::from_name(name).ok_or("use UTF-8, windows-1252 or ISO-8859-1".into())
}
