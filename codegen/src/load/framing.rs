//! `[framing]` in a manifest: what stands between and after the records.

use std::collections::BTreeMap;

use kfm_model::definition::{Framing, LineEnd};
use serde::Deserialize;

use super::syntax::Names;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stated {
    line_end: Option<Names>,
    last_line_end: Option<bool>,
    tolerate: Vec<Tolerance>,
    filler_record: Option<char>,
    block: Option<u64>,
    pub widths: BTreeMap<String, usize>,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Tolerance {
    EmptyLines,
    TrimmedPadding,
}

const MOST_BLOCK: u64 = 10_000;

impl Stated {
    /// Fails with the key that is at fault, what is wrong, and the mend.
    pub fn framing(&self) -> Result<Framing, [&'static str; 3]> {
        let names = self.line_end.as_ref().map(Names::to_vec).unwrap_or_default();
        let ends: Option<Vec<LineEnd>> =
            names.iter().map(|name| LineEnd::ALL.into_iter().find(|end| end.name() == name)).collect();
        let Some(ends) = ends.filter(|ends| ends.len() < 2 || !ends.contains(&LineEnd::Unbroken)) else {
            return Err([
                "line_end",
                "this is no line end",
                "Write \"LF\", \"CRLF\" or \"none\", or [\"CRLF\", \"LF\"] to read both and write the first.",
            ]);
        };
        let framing = Framing {
            line_end: ends.first().copied().unwrap_or_default(),
            is_only_line_end: ends.len() == 1,
            last_line_end: self.last_line_end,
            tolerates_empty_lines: self.tolerate.contains(&Tolerance::EmptyLines),
            tolerates_trimming: self.tolerate.contains(&Tolerance::TrimmedPadding),
            filler: self.filler_record,
            block: self.block,
        };
        if framing.line_end == LineEnd::Unbroken
            && (!self.widths.is_empty() || !self.tolerate.is_empty() || self.last_line_end.is_some())
        {
            return Err([
                "line_end",
                "records with no line end must all have the full width",
                "Remove `widths`, `tolerate` and `last_line_end`.",
            ]);
        }
        if self.filler_record.is_some_and(|filler| filler.is_control() || !filler.is_ascii()) {
            return Err([
                "filler_record",
                "a filler record is made of one printable ASCII character",
                "Write, for example, \"9\".",
            ]);
        }
        if self.block.is_some_and(|block| self.filler_record.is_none() || !(1..=MOST_BLOCK).contains(&block)) {
            return Err([
                "block",
                "a block is 1 to 10000 records, and needs filler records",
                "Write, for example, block = 10 and filler_record = \"9\".",
            ]);
        }
        Ok(framing)
    }
}
