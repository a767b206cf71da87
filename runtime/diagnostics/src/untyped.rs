//! Messages that have not been declared yet, as English text.

use crate::kinds::argument;
use crate::{Diagnostic, Fault, Finding, Position, Severity};

crate::messages! {
    "untyped";

    text(text: Argument, advice: Argument)
        en "{text}" => "{advice}"
        sv "{text}" => "{advice}";
}

fn parts(text: &str) -> Argument {
    let part =
        |(index, part): (usize, &str)| if index % 2 == 0 { argument::<Name>(part) } else { argument::<Prose>(part) };
    Argument::concatenated(text.split(['\u{1}', '\u{2}']).enumerate().map(part).collect())
}

pub fn message((message, help): (String, String)) -> Message {
    text(parts(&message), parts(&help))
}

/// For a message that continues the name of a field.
pub fn about_field((message, help): (String, String)) -> Message {
    of_field::text(parts(&message), parts(&help))
}

pub mod of_field {
    crate::messages! {
        "untyped.field";

        text(text: Argument, advice: Argument)
            en "{field?{field} }{text}" => "{advice}"
            sv "{field?{field} }{text}" => "{advice}";
    }
}

pub fn diagnostic(fault: Fault, text: impl Into<String>, help: impl Into<String>) -> Diagnostic {
    Diagnostic::new(fault, message((text.into(), help.into())))
}

pub fn finding(severity: Severity, rule: &str, text: String, help: String, at: Position) -> Finding {
    Finding::new(severity, rule, message((text, help)), at)
}
