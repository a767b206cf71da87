//! The flags that the commands share.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Once};

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, ValueEnum};
use kfm_codegen::registry::FigureTable;
use kfm_diagnostics::{Message, Style};
use kfm_filing::jiff::{Timestamp, civil};
use kfm_filing::{Decimal, Encoding, Format, Identified, Language, Ledger, Options, Purpose, Report};
use kfm_wire::lexical::moment::SWEDEN;
use kfm_wire::limits;

use crate::exit::{Failure, FailureKind, judged};
use crate::input::Input;
use crate::lookup::Lookup;
use crate::messages;
use crate::settings::{Level, RuleLevel, Settings, check_one_level, language};

/// How the command spells each setting that the library's advice can name.
const SETTING_NAMES: &[(&str, &str)] = &[
    ("filer", "--filer"),
    ("max_findings", "--max-findings"),
    ("number", "--number"),
    ("allow", "--allow"),
    ("convert", "kfm convert --to"),
    ("force", "--force"),
    ("format", "--format"),
    ("dismiss_file", "kfm ledger dismiss --number"),
    ("sent_file", "--file"),
    ("allow_filed_before", "--allow filed-before"),
    ("defaults", "--defaults"),
    ("include_hidden", "--hidden-rows include"),
    ("sheet", "--sheet"),
    ("skip_hidden", "--hidden-rows skip"),
    ("template_end", " --as csv"),
    ("template_start", "kfm export "),
    ("validate", "kfm validate"),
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
    pub lookup: Lookup,
    #[arg(skip)]
    said_once: SaidOnce,
    #[arg(skip)]
    pub settings: Settings,
    /// The user's own lines for the tables of figures.
    #[arg(skip)]
    pub figures: Vec<FigureTable>,
}

/// The remarks that a run makes only once, however often it opens the ledger.
struct SaidOnce {
    no_ledger: Once,
    waiting: Arc<Once>,
}

impl Default for SaidOnce {
    fn default() -> Self {
        Self { no_ledger: Once::new(), waiting: Arc::new(Once::new()) }
    }
}

fn remark(message: &Message, style: Style) {
    let _ = writeln!(io::stderr(), "{}", message.text(style));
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
        options.now = self.now;
        options.max_findings = self.max_findings;
        options.set_style(self.style());
        options.rules_are_checked = true;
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
        self.check_rule_names(&[format])?;
        let why_not = |set: &RuleLevel| {
            Some(set.placed(self.lookup.formats.why_not_allowed(&set.rule, format, set.place.is_some())?))
        };
        let allowed = self.rules.iter().filter(|set| set.level == Level::Allow);
        Failure::unless_empty(FailureKind::Usage, allowed.filter_map(why_not).collect())
    }

    /// Fails if `--allow`, `--warn` or `--deny` names no rule at all, for a command whose errors may be warnings or that has
    /// no one format. The rules of `own` are known too.
    pub fn check_rule_names(&self, own: &[&Format]) -> Result<(), Failure> {
        let fault = |set: &RuleLevel| Some(set.placed(self.lookup.formats.why_unknown(&set.rule, own)?));
        Failure::unless_empty(FailureKind::UnknownRule, self.rules.iter().filter_map(fault).collect())
    }

    /// The format of `input`, or the report that says why there is none to go on with.
    pub fn identify(
        &self,
        input: &mut Input,
        named: Option<&'static Format>,
        purpose: Purpose,
    ) -> Result<Result<Identified, Box<Report>>, Failure> {
        judged(self.lookup.formats.identify(input, named, purpose, &self.options()))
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
        let said = Arc::clone(&self.said_once.waiting);
        let style = self.style();
        let ledger = Ledger::at(self.ledger_path()?, |_| {});
        Some(ledger.with_notice(move |path| {
            said.call_once(|| remark(&messages::report::waiting_for_ledger(path.display()), style))
        }))
    }

    /// For any other. One that is missing may be mistyped, but a script's first run has none yet.
    pub fn ledger(&self) -> Option<Ledger> {
        if let Some(path) = self.ledger_path().filter(|path| !path.exists()) {
            self.said_once.no_ledger.call_once(|| remark(&messages::report::no_ledger(path.display()), self.style()));
        }
        self.ledger_to_make()
    }
}

fn timestamp(text: &str) -> Result<Timestamp, String> {
    let swedish = || SWEDEN.to_timestamp(text.parse::<civil::DateTime>().ok()?).ok();
    text.parse().ok().or_else(swedish).ok_or("write it as 2026-12-20T10:00:00+01:00, or as 2026-12-20".into())
}

pub fn encoding(name: &str) -> Result<Encoding, String> {
    Encoding::from_name(name).ok_or("use UTF-8, windows-1252 or ISO-8859-1".into())
}
