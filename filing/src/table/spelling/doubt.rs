//! A finding that a table may mean something else than it is read as.

use crate::table::row::Remark;

pub struct Doubt {
    pub rule: &'static str,
    pub remark: Remark,
    /// It is an error unless its rule is allowed.
    pub is_objection: bool,
}

impl Doubt {
    pub fn warning(rule: &'static str, message: String, mend: &str) -> Self {
        Self { rule, remark: (message, mend.into()), is_objection: false }
    }

    pub fn objection(rule: &'static str, message: String, mend: &str) -> Self {
        Self { is_objection: true, ..Self::warning(rule, message, mend) }
    }

    /// With `subject` before a message that continues a name.
    pub fn about(mut self, subject: &str) -> Self {
        self.remark.0 = format!("{subject} {}", self.remark.0);
        self
    }
}
