//! Why a command could not do its job.

use kfm_diagnostics::Style;
use schemars::JsonSchema;
use serde::Serialize;

use crate::exit::Failure;

/// What a command prints when it could not do its job.
#[derive(Serialize, JsonSchema)]
pub struct Failed {
    /// The reason.
    pub error: ErrorInfo,
}

/// Why something could not be done.
#[derive(Serialize, JsonSchema)]
pub struct ErrorInfo {
    /// `usage`, `unknown-format`, `unknown-rule`, `spec`, `not-found`, `already-exists`, `busy`, `ledger`, `io` or `invalid`.
    kind: &'static str,
    /// The reason in words, with a line for each if there are several.
    message: String,
}

impl ErrorInfo {
    pub fn of(failure: &Failure, style: Style) -> Self {
        let reasons: Vec<String> = failure.reasons.iter().map(|reason| reason.text(style)).collect();
        Self { kind: failure.kind.word(), message: reasons.join("\n") }
    }
}
