//! The settings of one check, read or build.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::Timestamp;
use jiff::civil::Date;
use kfm_codec::json::{Attachments, OpenAttachment};
use kfm_diagnostics::{Language, LintLevels, Reporter, Style};
use kfm_wire::lexical::moment::SWEDEN;
use kfm_wire::limits;
use kfm_wire::text::encoding::Encoding;
use rust_decimal::Decimal;

/// Where fresh GUIDs come from.
#[derive(Clone)]
pub struct Guids(Arc<dyn Fn() -> u128 + Send + Sync>);

impl Guids {
    pub fn next(&self) -> String {
        uuid::Uuid::from_u128(self.0()).to_string()
    }
}

impl fmt::Debug for Guids {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Guids")
    }
}

#[derive(Clone)]
struct AttachmentSource(Arc<OpenAttachment>);

impl fmt::Debug for AttachmentSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AttachmentSource")
    }
}

/// A user's own line for a table of figures.
#[derive(Debug, Clone)]
pub struct Figure {
    pub table: String,
    pub from: Date,
    pub value: Decimal,
}

/// Settings for checking, reading and building. Each job ignores those that it has no use for.
///
/// ```
/// let options = kfm_runtime::Options::new().with_filer("ABC").with_number(175);
/// assert_eq!(options.number, Some(175));
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// What the clock shows; the system's time if `None`.
    pub now: Option<Timestamp>,
    /// The most findings that a report keeps. The rest are counted.
    pub max_findings: usize,
    /// Hides the values that findings would quote.
    pub mask: bool,
    /// The language of findings and notes.
    pub language: Language,
    /// The name of the file being checked, to be compared with the prescribed one.
    pub file_name: Option<String>,
    /// The intressentkod to build with, in place of the input's.
    pub filer: Option<String>,
    /// The löpnummer to build with, in place of the input's.
    pub number: Option<u64>,
    /// The time to put in the header, in place of the input's. With neither, it is the clock's.
    pub time: Option<Timestamp>,
    /// The namespace to write, for a format whose own is not known.
    pub namespace: Option<String>,
    /// The encoding to write; the format's first if `None`.
    pub encoding: Option<Encoding>,
    /// Ends written lines with CRLF instead of LF.
    pub crlf: bool,
    /// The folder that attachments given as paths are in. Without one, no file is opened.
    pub attachments: Option<PathBuf>,
    /// The ids of the rules whose warnings are left out. Errors are reported whatever this says.
    ///
    /// Here and in `denied` and `warned`, an id that neither the format nor kfm has is an error.
    pub allowed: Vec<String>,
    /// The ids of the rules whose warnings are errors.
    pub denied: Vec<String>,
    /// The ids of the optional rules that are to give warnings. One that is denied is on too.
    pub warned: Vec<String>,
    /// Does all the work on the calling thread. Otherwise a long XML list, or a large buffer, may get a second.
    pub one_thread: bool,
    /// A front end has checked the ids of the rules, among formats that the runtime does not know.
    #[doc(hidden)]
    pub rules_are_checked: bool,
    /// How a front end spells the settings that advice names.
    #[doc(hidden)]
    pub setting_names: &'static [(&'static str, &'static str)],
    pub(crate) figures: Vec<Figure>,
    pub(crate) guids: Guids,
    attachment_source: Option<AttachmentSource>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            now: None,
            max_findings: limits::FINDINGS,
            mask: false,
            language: Language::English,
            file_name: None,
            filer: None,
            number: None,
            time: None,
            namespace: None,
            encoding: None,
            crlf: false,
            attachments: None,
            allowed: Vec::new(),
            denied: Vec::new(),
            warned: Vec::new(),
            one_thread: false,
            rules_are_checked: false,
            setting_names: &[],
            figures: Vec::new(),
            guids: Guids(Arc::new(|| uuid::Uuid::new_v4().as_u128())),
            attachment_source: None,
        }
    }
}

impl Options {
    /// The system's clock, random GUIDs, and the header as the input has it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the clock.
    #[must_use]
    pub fn with_now(self, now: Timestamp) -> Self {
        Self { now: Some(now), ..self }
    }

    /// Sets the intressentkod to build with.
    #[must_use]
    pub fn with_filer(self, filer: impl Into<String>) -> Self {
        Self { filer: Some(filer.into()), ..self }
    }

    /// Adds a line to a table of figures, such as `"referensranta"`, or replaces the one from the same day.
    #[must_use]
    pub fn with_figure(mut self, table: impl Into<String>, from: Date, value: Decimal) -> Self {
        self.figures.push(Figure { table: table.into(), from, value });
        self
    }

    /// Sets the löpnummer to build with.
    #[must_use]
    pub fn with_number(self, number: u64) -> Self {
        Self { number: Some(number), ..self }
    }

    /// Sets the encoding to write.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Leaves out the warnings of `rule`.
    #[must_use]
    pub fn with_allowed(mut self, rule: impl Into<String>) -> Self {
        self.allowed.push(rule.into());
        self
    }

    /// Makes errors of the warnings of `rule`.
    #[must_use]
    pub fn with_denied(mut self, rule: impl Into<String>) -> Self {
        self.denied.push(rule.into());
        self
    }

    /// Keeps all the work on the calling thread.
    #[must_use]
    pub fn with_one_thread(self) -> Self {
        Self { one_thread: true, ..self }
    }

    /// Sets the language of findings and notes.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self { language, ..self }
    }

    #[doc(hidden)]
    pub fn style(&self) -> Style {
        Style { language: self.language, mask: self.mask, settings: self.setting_names }
    }

    #[doc(hidden)]
    pub fn set_style(&mut self, style: Style) {
        self.language = style.language;
        self.mask = style.mask;
        self.setting_names = style.settings;
    }

    #[doc(hidden)]
    pub fn reporter(&self) -> Reporter {
        let levels =
            LintLevels { allowed: self.allowed.clone(), denied: self.denied.clone(), warned: self.warned.clone() };
        Reporter::new(levels, self.style(), self.max_findings)
    }

    /// Takes each fresh GUID from `source`, so that a build can be reproduced.
    #[must_use]
    pub fn with_guids(self, source: impl Fn() -> u128 + Send + Sync + 'static) -> Self {
        Self { guids: Guids(Arc::new(source)), ..self }
    }

    /// Takes the attachments that are given as paths from `open`, and from no folder. It is asked only for relative
    /// paths without `..`, with `/` between their parts, and fails with [`io::ErrorKind::NotFound`] if it has none.
    #[must_use]
    pub fn with_attachment_source(
        self,
        open: impl Fn(&str) -> io::Result<Box<dyn Read>> + Send + Sync + 'static,
    ) -> Self {
        Self { attachment_source: Some(AttachmentSource(Arc::new(open))), ..self }
    }

    /// The caller's source of attachments, or else `folder`.
    #[doc(hidden)]
    pub fn attachments_or<'a>(&'a self, folder: Option<&'a Path>) -> Option<Attachments<'a>> {
        let source = self.attachment_source.as_ref().map(|source| Attachments::Caller(&*source.0));
        source.or(folder.map(Attachments::Folder))
    }

    #[doc(hidden)]
    pub fn clock(&self) -> Timestamp {
        self.now.unwrap_or_else(Timestamp::now)
    }

    #[doc(hidden)]
    pub fn today(&self) -> jiff::civil::Date {
        SWEDEN.to_datetime(self.clock()).date()
    }
}
