//! Masking the values in JSON results. A message masks its own arguments.

use kfm_diagnostics::Style;
use kfm_diagnostics::wording::MASK;
use kfm_filing::fixed_text;

/// A user's value, such as a reference or an amount.
pub fn value(value: impl ToString, style: Style) -> String {
    if style.mask { MASK.into() } else { value.to_string() }
}

pub fn optional(given: Option<impl ToString>, style: Style) -> Option<String> {
    given.map(|given| value(given, style))
}

/// A text from a receipt or a report, which is shown if it is one of Kronofogden's fixed ones.
pub fn unless_fixed(text: &str, style: Style) -> &str {
    if style.mask && !fixed_text::is_fixed(text) { MASK } else { text }
}
