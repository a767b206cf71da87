//! A finding that a table may not mean what it is read as.

use kfm_diagnostics::Message;

/// How severe a finding is, before the user's choices about its rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Warn,
    /// An error, unless its rule is allowed.
    Deny,
    /// An error, whatever is allowed.
    Forbid,
}

pub struct Doubt {
    pub rule: &'static str,
    pub message: Message,
    pub level: Level,
}

impl Doubt {
    pub fn warning(rule: &'static str, message: Message) -> Self {
        Self { rule, message, level: Level::Warn }
    }

    /// An error, unless `rule` is allowed.
    pub fn error(rule: &'static str, message: Message) -> Self {
        Self { rule, message, level: Level::Deny }
    }

    /// Names the field in the message.
    pub fn about(self, field: &str) -> Self {
        Self { message: self.message.about(field), ..self }
    }
}
