//! Findings and reports as JSON. The keys are a contract: add to them, and change none.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

use crate::finding::Finding;
use crate::message::Arguments;
use crate::report::Report;
use crate::style::Language;

/// One objection to an input. A program should match on `rule` and `message_id`, and not on the words.
#[derive(Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
struct FindingJson<'a> {
    /// `error` or `warning`.
    severity: &'static str,
    /// The code that Kronofogden would probably give, such as `M30921`.
    code: Option<&'a str>,
    /// The id of the rule, such as `summa-belopp`.
    rule: &'a str,
    /// What is wrong.
    message: &'a str,
    /// The element or field, from the root down. Empty for the file as a whole.
    path: &'a str,
    /// The input that it is in, where a build has several.
    input: Option<Cow<'a, str>>,
    /// The line, or the row in a table, from 1.
    line: Option<u32>,
    /// The character in the line, or the cell in the row, from 1.
    column: Option<u32>,
    /// Which handling it is in, from 1.
    handling: Option<u64>,
    /// The reference of that handling.
    reference: Option<&'a str>,
    /// What to do about it.
    mend: &'a str,
    /// The section of the technical description that the rule comes from.
    section: Option<&'a str>,
    /// Which message it is, such as `value.too_long`.
    message_id: &'a str,
    /// The values in the message, by name. Amounts and dates are strings.
    #[cfg_attr(feature = "schemars", schemars(schema_with = "schemas::any_object"))]
    arguments: Arguments<'a>,
    /// For JSON input, the JSON Pointer to the value, or to the object that lacks it.
    pointer: Option<&'a str>,
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = FindingJson {
            severity: self.severity.in_language(Language::English),
            code: self.code.as_deref(),
            rule: &self.rule,
            message: &self.message,
            path: &self.path,
            input: self.input.as_ref().map(|input| input.to_string_lossy()),
            line: self.line,
            column: self.column,
            handling: self.handling,
            reference: self.reference.as_deref(),
            mend: &self.mend,
            section: self.section.as_deref(),
            message_id: self.typed.id(),
            arguments: Arguments(&self.typed),
            pointer: self.pointer.as_deref(),
        };
        json.serialize(serializer)
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
struct ReportJson<'a> {
    /// Whether there is no error.
    valid: bool,
    /// The errors and warnings, in the order of the input.
    findings: &'a [Finding],
    /// How many findings were left out, since there are too many.
    omitted: u64,
    /// What is worth knowing, though it is no fault in the input.
    notes: &'a [String],
    /// How many handlingar the input has.
    handlingar: u64,
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = ReportJson {
            valid: self.is_valid(),
            findings: &self.findings,
            omitted: self.omitted(),
            notes: &self.notes,
            handlingar: self.handlingar,
        };
        json.serialize(serializer)
    }
}

#[cfg(feature = "schemars")]
mod schemas {
    use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

    use super::{Cow, Finding, FindingJson, Report, ReportJson};

    pub fn any_object(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "object"})
    }

    impl JsonSchema for Finding {
        fn schema_name() -> Cow<'static, str> {
            "Finding".into()
        }

        fn json_schema(generator: &mut SchemaGenerator) -> Schema {
            FindingJson::json_schema(generator)
        }
    }

    impl JsonSchema for Report {
        fn schema_name() -> Cow<'static, str> {
            "Report".into()
        }

        fn json_schema(generator: &mut SchemaGenerator) -> Schema {
            ReportJson::json_schema(generator)
        }
    }
}
