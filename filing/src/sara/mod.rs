//! The daily report on what became of each reduction (Nedsättning §4.4).

mod parse;

use std::io::Read;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Error, Language};

use crate::facts::SARA;
use crate::messages::receipt as messages;
use crate::small_text::{bytes_of, decode_lines, input_error};

/// SARA's daily report.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaraReport {
    /// What became of each file.
    pub files: Vec<SaraFile>,
    /// The number and text of each line that was not understood.
    pub unread: Vec<(u64, String)>,
}

/// What became of the reductions in one file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaraFile {
    /// The filer's intressentkod.
    pub filer: Option<String>,
    /// The day of the report.
    pub date: Option<Date>,
    /// The file's löpnummer.
    pub number: u64,
    /// How many reductions it had.
    pub total: Option<u64>,
    /// How many were made.
    pub accepted: Option<u64>,
    /// How many were refused.
    pub refused: Option<u64>,
    /// How many have not been dealt with yet.
    pub pending: Option<u64>,
    /// Those that were refused.
    pub refusals: Vec<SaraRefusal>,
}

/// One reduction that SARA refused.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaraRefusal {
    /// The kind of delkrav, such as `Kapital`.
    pub kind: String,
    /// The Ombudskod of the case.
    pub ombud: String,
    /// The Referensnummer of the case.
    pub reference: String,
    /// The number of the delkrav.
    pub delkrav: Option<u64>,
    /// SARA's message.
    pub text: String,
    /// The id that [`crate::explain`] knows the message by; `None` if it is not one of those listed.
    pub rule: Option<String>,
}

impl SaraRefusal {
    /// What the message means, in English.
    pub fn meaning(&self) -> Option<&'static str> {
        self.meaning_in(Language::English)
    }

    /// As [`Self::meaning`], in `language`. It is kfm's explanation, and not Kronofogden's text.
    pub fn meaning_in(&self, language: Language) -> Option<&'static str> {
        SARA.messages.get(self.rule.as_ref()?).map(|entry| entry.meaning_in(language))
    }
}

impl SaraReport {
    /// Reads a report, with tabs or runs of spaces between its columns.
    ///
    /// # Errors
    /// If it has no löpnummer with a count or a refusal, or cannot be read.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let report = parse::report(&decode_lines(&bytes_of(&mut input)?)?);
        let has_news =
            |file: &SaraFile| file.total.or(file.accepted).or(file.refused).is_some() || !file.refusals.is_empty();
        if report.files.iter().any(has_news) { Ok(report) } else { Err(input_error("input", messages::not_a_report())) }
    }

    /// Whether it is sure that no reduction was refused, which it is not while some are pending.
    pub fn is_clean(&self) -> bool {
        let is_clean = |file: &SaraFile| match (file.refused, file.total) {
            (Some(refused), _) => refused == 0 && file.pending.unwrap_or(0) == 0,
            (None, total) => total.is_some() && total == file.accepted,
        };
        self.files.iter().all(|file| file.refusals.is_empty() && is_clean(file))
    }
}
