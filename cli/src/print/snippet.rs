//! The piece of a line around each finding, in one pass and however long the line is.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::io::Read;

use kfm_diagnostics::position::position_after;
use kfm_diagnostics::wording::printable;
use kfm_filing::Finding;
use kfm_runtime::Position;
use kfm_wire::xml::declaration;

/// Characters shown before and after the place. A fixed-width record is shown whole.
const BEFORE: u32 = 101;
const AFTER: u32 = 101;
const WIDEST: usize = 120;

pub struct Snippet {
    pub text: String,
    /// How many characters of `text` stand before the place.
    pub caret: usize,
}

pub type Snippets = HashMap<(u32, u32), Snippet>;

/// `kept` are the characters of a line from `first` on; with `goes_on` the line has more.
fn snippet(kept: &[char], first: u32, column: u32, goes_on: bool) -> Snippet {
    let at = (column.saturating_sub(first) as usize).min(kept.len());
    let start = if kept.len() > WIDEST { at.saturating_sub(WIDEST / 3) } else { 0 };
    let end = kept.len().min(start + WIDEST);
    let shown = |part: &[char]| printable(&part.iter().collect::<String>().replace('\t', " "));
    let before = format!("{}{}", if first as usize + start > 1 { "…" } else { "" }, shown(&kept[start..at]));
    let text = format!("{before}{}{}", shown(&kept[at..end]), if goes_on || end < kept.len() { "…" } else { "" });
    Snippet { text: text.trim_end().into(), caret: before.chars().count() }
}

pub fn gather(input: impl Read, findings: &[Finding]) -> Snippets {
    let mut wanted: BTreeSet<(u32, u32)> =
        findings.iter().filter_map(|finding| finding.line.zip(finding.column)).collect();
    let Ok(mut source) = declaration::open(input, true) else { return Snippets::new() };
    let mut found = Snippets::new();
    let mut kept = VecDeque::new();
    let mut at = Position::START;
    let mut after_cr = false;
    while let Some(&(line, column)) = wanted.first() {
        let mut text = String::new();
        let has_more = source.fill(&mut text).unwrap_or(false);
        let starts_late = std::mem::replace(&mut after_cr, text.ends_with('\r')) && text.starts_with('\n');
        let text = if has_more {
            text[usize::from(starts_late)..].replace("\r\n", "\n").replace('\r', "\n")
        } else {
            "\n".into()
        };
        let end = position_after(at, &text);
        if has_more && end < (Position { line, column: column.saturating_sub(BEFORE) }) {
            kept.clear();
            at = end;
            continue;
        }
        for c in text.chars() {
            while let Some(&place) = wanted
                .first()
                .filter(|place| place.0 == at.line && (c == '\n' || at.column > place.1.saturating_add(AFTER)))
            {
                let first = at.column - kept.len() as u32;
                found.insert(place, snippet(kept.make_contiguous(), first, place.1, c != '\n'));
                wanted.remove(&place);
            }
            if c == '\n' {
                kept.clear();
                at = Position { line: at.line.saturating_add(1), column: 1 };
            } else {
                kept.drain(..kept.len().saturating_sub((BEFORE + AFTER) as usize));
                kept.push_back(c);
                at.column = at.column.saturating_add(1);
            }
        }
        if !has_more {
            break;
        }
    }
    found
}
