//! The formats to choose among: those compiled in, and any that have been loaded from spec folders.

mod identify;
mod superseded;

use std::sync::Arc;

use kfm_codec::table::Level;
use kfm_diagnostics::Fault;
use kfm_runtime::{Format, Message, Severity, known_rules};

pub use self::identify::{Identified, Purpose, Source};
use crate::messages;
use crate::rule_ids::{CONTROL_FIGURE, RECEIPT};

/// A set of formats, by id and with the latest utgåva first.
///
/// ```
/// let formats = kfm_filing::Formats::built_in();
/// assert_eq!(formats.find("bf-ansokan@1.2").map(|format| format.edition()), Some("1.2"));
/// ```
#[derive(Debug, Clone)]
pub struct Formats {
    all: Arc<[&'static Format]>,
}

impl PartialEq for Formats {
    fn eq(&self, other: &Self) -> bool {
        let address = |format: &&'static Format| std::ptr::from_ref(*format);
        self.all.iter().map(address).eq(other.all.iter().map(address))
    }
}

impl Eq for Formats {}

impl Default for Formats {
    fn default() -> Self {
        Self::built_in()
    }
}

impl Formats {
    /// Those that are compiled in.
    pub fn built_in() -> Self {
        Self { all: kfm_formats::all().into() }
    }

    /// With `format` too, in place of one of the same id and utgåva. Leak a loaded spec to give its format.
    #[must_use]
    pub fn with(self, format: &'static Format) -> Self {
        let is_other = |other: &&Format| (other.id(), other.edition()) != (format.id(), format.edition());
        let mut all: Vec<_> = self.all.iter().copied().filter(is_other).chain([format]).collect();
        all.sort_by_key(|format| format.rank());
        Self { all: all.into() }
    }

    /// All of them.
    pub fn all(&self) -> &[&'static Format] {
        &self.all
    }

    /// The one named `ID@UTGÅVA`, or the latest utgåva of `ID`.
    pub fn find(&self, name: &str) -> Option<&'static Format> {
        self.all.iter().copied().find(|format| format.id() == name || format.to_string() == name)
    }

    /// The utgåvor of `format`, the latest first.
    pub fn editions(&self, format: &Format) -> impl Iterator<Item = &'static Format> + Clone {
        self.all.iter().copied().filter(|other| other.id() == format.id())
    }

    /// The one that fits the `start` of a file best or, failing that, the file's `name`.
    pub fn detect(&self, start: &[u8], name: Option<&str>) -> Option<&'static Format> {
        kfm_runtime::detect::detect(&self.all, start, name)
    }

    /// The latest utgåva of each.
    pub(crate) fn latest(&self) -> impl Iterator<Item = &'static Format> {
        self.all.chunk_by(|a, b| a.id() == b.id()).map(|editions| editions[0])
    }
}

#[doc(hidden)]
impl Formats {
    /// Why `rule` is no rule of these formats, of `others` or of kfm's.
    pub fn why_unknown(&self, rule: &str, others: &[&Format]) -> Option<Message> {
        let tables: Vec<_> = others.iter().chain(self.all()).map(|format| &format.manifest().tables).collect();
        known_rules::why_unknown(rule, &tables).filter(|_| rule != RECEIPT)
    }

    /// Why `rule` cannot be allowed in a file of `format`. A setting for `every_format` need only suit one.
    pub fn why_not_allowed(&self, rule: &str, format: &Format, every_format: bool) -> Option<Message> {
        let is_warning_in = |format: &Format| {
            let own = format.manifest().tables.rules.iter().find(|known| known.id == rule)?;
            Some(matches!(own.level, Level::Warning | Level::Optional))
        };
        let is_error = is_warning_in(format).map_or_else(
            || {
                [RECEIPT, CONTROL_FIGURE].contains(&rule)
                    || Fault::from_word(rule).map(Fault::severity) == Some(Severity::Error)
            },
            |is_warning| !is_warning,
        );
        let suits_other = every_format && self.all.iter().any(|other| is_warning_in(other) == Some(true));
        (is_error && !suits_other).then(|| messages::format::error_allowed(rule, format.id()))
    }
}
