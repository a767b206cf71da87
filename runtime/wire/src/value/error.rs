//! A value that does not fit its Rust type.

use std::fmt;

use crate::position::Position;
use crate::wording;

/// A text or JSON value that is not one of the type it was read as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueError {
    message: String,
    /// The keys that lead to it, outermost first.
    #[doc(hidden)]
    pub path: String,
    #[doc(hidden)]
    pub at: Position,
}

#[doc(hidden)]
impl ValueError {
    pub fn at(at: Position, message: impl AsRef<str>) -> Self {
        Self { message: wording::finished(message.as_ref(), false), path: String::new(), at }
    }

    pub fn inside(mut self, key: &str) -> Self {
        self.path.insert_str(0, &format!("/{key}"));
        self
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() { f.write_str(&self.message) } else { write!(f, "{}: {}", self.path, self.message) }
    }
}

impl std::error::Error for ValueError {}
