//! One thing that a check has found.

use std::fmt;
use std::path::PathBuf;

use crate::message::Message;
use crate::position::Position;
use crate::style::{Language, Style};
use crate::wording::MASK;

/// How serious a [`Finding`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The file would be rejected, or would be wrong.
    Error,
    /// Advice or a doubt.
    Warning,
}

impl Severity {
    /// The word for it in `language`.
    pub fn in_language(self, language: Language) -> &'static str {
        language.pick(match self {
            Self::Error => ["error", "fel"],
            Self::Warning => ["warning", "varning"],
        })
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.in_language(Language::English))
    }
}

/// Why something that is missing should be there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    Mandatory,
    /// A rule asks for the field with this id, at the end of the path or somewhere below it.
    ByRule(u32),
}

/// One objection to a file, with its place, cause and mend.
///
/// It serialises to the JSON that the command prints.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it makes the file invalid.
    pub severity: Severity,
    /// The code that Kronofogden would probably give, such as `M30921`.
    pub code: Option<String>,
    /// The id of the rule, such as `summa-belopp`.
    pub rule: String,
    /// The section of the technical description that the rule comes from.
    pub section: Option<String>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub mend: String,
    /// The element or field, from the root down. Empty for the file as a whole.
    pub path: String,
    /// The JSON Pointer to the value, or to the object that lacks it. `None` if the input was not JSON.
    pub pointer: Option<String>,
    /// The start of the value objected to.
    pub value: Option<String>,
    /// The line in the input, from 1. `None` if the input was not a text.
    pub line: Option<u32>,
    /// The column in characters, from 1.
    pub column: Option<u32>,
    /// Which handling it is in, from 1.
    pub handling: Option<u64>,
    /// The reference of that handling.
    pub reference: Option<String>,
    /// The input that the line is in, where a build has several.
    pub input: Option<PathBuf>,
    #[doc(hidden)]
    pub absence: Option<Absence>,
    /// What `message` and `mend` are made from.
    #[doc(hidden)]
    pub typed: Message,
    #[doc(hidden)]
    pub style: Style,
}

impl Finding {
    /// The message as a value, with its id and arguments.
    pub fn typed_message(&self) -> &Message {
        &self.typed
    }

    /// Words `message` and `mend` anew in `language`.
    pub fn translate(&mut self, language: Language) {
        self.restyle(Style { language, ..self.style });
    }
}

#[doc(hidden)]
impl Finding {
    /// A finding in English, without code, path or handling.
    pub fn new(severity: Severity, rule: &str, message: Message, at: Position) -> Self {
        Self::in_style(severity, rule, message, at, Style::default())
    }

    pub fn in_style(severity: Severity, rule: &str, message: Message, at: Position, style: Style) -> Self {
        let mut finding = Self {
            severity,
            code: None,
            rule: rule.into(),
            section: None,
            message: String::new(),
            mend: String::new(),
            path: String::new(),
            pointer: None,
            value: None,
            line: (at.line > 0).then_some(at.line),
            column: (at.line > 0).then_some(at.column),
            handling: None,
            reference: None,
            input: None,
            absence: None,
            typed: message,
            style,
        };
        finding.render();
        finding
    }

    /// Changes the message, as by adding a context or other advice.
    pub fn edit_message(&mut self, edit: impl FnOnce(Message) -> Message) {
        self.typed = edit(self.typed.clone());
        self.render();
    }

    /// What has been masked stays masked.
    pub fn restyle(&mut self, style: Style) {
        let style = Style { mask: style.mask || self.style.mask, ..style };
        if style.mask {
            self.value.iter_mut().chain(&mut self.reference).for_each(|text| *text = MASK.into());
        }
        if std::mem::replace(&mut self.style, style) != style {
            self.render();
        }
    }

    fn render(&mut self) {
        if self.style.mask {
            self.typed.mask();
        }
        let style = Style { mask: false, ..self.style };
        self.message = self.typed.text(style);
        self.mend = self.typed.help(style);
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input.iter().try_for_each(|input| write!(f, "{}:", input.display()))?;
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(f, "{line}:{column}: ")?,
            _ if !self.path.is_empty() => write!(f, "{}: ", self.path)?,
            _ => {}
        }
        let code = self.code.as_deref().unwrap_or(&self.rule);
        write!(f, "{}[{code}]: {}. {}", self.severity.in_language(self.style.language), self.message, self.mend)
    }
}
