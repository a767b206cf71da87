//! What the user has filled in on the page.

use kfm_diagnostics::Style;
use kfm_filing::jiff::Timestamp;
use kfm_filing::{Format, Formats, History, Identified, Language, Options, Purpose};
use serde::Deserialize;

use crate::Refusal;
use crate::host::File;

/// Each setting that advice can name, with its label on the page in English and in Swedish.
macro_rules! setting_names {
    ($($key:literal: $english:literal, $swedish:literal;)*) => {
        [&[$(($key, $english)),*], &[$(($key, $swedish)),*]]
    };
}

const SETTING_NAMES: [&[(&str, &str)]; 2] = setting_names! {
    "defaults": "“Defaults”", "”Standardvärden”";
    "filer": "“Intressentkod”", "”Intressentkod”";
    "format": "“Kind of file”", "”Filtyp”";
    "include_hidden": "“Hidden rows: Include”", "”Dolda rader: Ta med”";
    "max_findings": "“Most findings to show”", "”Högsta antal anmärkningar”";
    "number": "“Löpnummer”", "”Löpnummer”";
    "sheet": "“Sheet”", "”Blad”";
    "skip_hidden": "“Hidden rows: Skip”", "”Dolda rader: Hoppa över”";
    "validate": "“Check a finished file”", "”Granska en färdig fil”";
    // Only the command can do these.
    "convert": "kfm convert --to", "kfm convert --to";
    "template_end": " --as csv", " --as csv";
    "template_start": "kfm export ", "kfm export ";
};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    Check,
    Reply,
    Build,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Hidden {
    Include,
    Skip,
}

/// Each field has the name of its control on the page.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub task: Task,
    language: String,
    /// In milliseconds since 1970.
    now: i64,
    /// The finished file, the receipt or the export.
    pub input: File,
    pub sent: Option<File>,
    pub map: Option<File>,
    pub defaults: Option<File>,
    #[serde(default)]
    pub attachments: Vec<File>,
    #[serde(default)]
    applications: Vec<File>,
    format: Option<String>,
    pub filer: Option<String>,
    pub number: Option<u64>,
    pub sheet: Option<String>,
    pub hidden_rows: Option<Hidden>,
    max_findings: Option<usize>,
}

impl Request {
    pub fn style(&self) -> Style {
        let language = Language::from_code(&self.language).unwrap_or_default();
        Style { language, mask: false, settings: language.pick(SETTING_NAMES) }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new().with_one_thread();
        options.now = Timestamp::from_millisecond(self.now).ok();
        options.max_findings = self.max_findings.unwrap_or(options.max_findings);
        options.set_style(self.style());
        options
    }

    /// The format that the user has chosen, if any.
    pub fn format(&self) -> Option<&'static Format> {
        Formats::built_in().find(self.format.as_ref()?)
    }

    pub fn identify(
        &self,
        file: &File,
        named: Option<&'static Format>,
        purpose: Purpose,
    ) -> Result<Identified, Refusal> {
        let mut source = file.source().map_err(Refusal::of(&file.name))?;
        Formats::built_in().identify(&mut source, named, purpose, &self.options()).map_err(Refusal::of(&file.name))
    }

    /// The applications that reductions are checked against.
    pub fn history(&self) -> Result<History, Refusal> {
        // An application has already been sent, so its date must not be checked against the clock.
        let options = self.options().with_now("9999-01-01T00:00:00Z".parse().unwrap_or_default());
        let mut history = History::new();
        for file in &self.applications {
            let format = self.identify(file, None, Purpose::Sent)?.format;
            history.add_applications(format, file.open(), &options).map_err(Refusal::of(&file.name))?;
        }
        Ok(history)
    }
}
