//! Reading SARA's report, which the description only sketches.

use std::sync::LazyLock;

use kfm_diagnostics::wording::folded;
use kfm_runtime::jiff::civil::Date;
use nom::Parser;
use nom::combinator::{all_consuming, opt};
use nom::sequence::preceded;

use super::{SaraFile, SaraRefusal, SaraReport};
use crate::facts::SARA;
use crate::small_text::{loosely, number, unwrapped};

/// Each message's id and its folded text up to any value.
static MESSAGES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let fixed_part = |text: &str| folded(text.split('<').next().unwrap_or_default());
    SARA.messages.iter().map(|(id, message)| (id.as_str(), fixed_part(&message.text))).collect()
});

fn recognised(text: &str) -> Option<String> {
    let text = folded(text);
    let fitting = MESSAGES.iter().filter(|(_, start)| text.starts_with(start));
    fitting.max_by_key(|(_, start)| start.len()).map(|(id, _)| (*id).into())
}

fn count(label: &str, line: &str) -> Option<u64> {
    all_consuming(preceded((loosely(label), opt(loosely(":"))), number)).parse(line).ok().map(|(_, count)| count)
}

/// `ABC 2026-10-02`, under its labels or after them.
fn sender(line: &str) -> Option<(Option<String>, Option<Date>)> {
    let labels = [&SARA.labels.filer, &SARA.labels.date].map(|label| folded(label));
    let words: Vec<&str> = line.split_whitespace().take(5).collect();
    let values: Vec<&str> = words.iter().copied().filter(|word| !labels.contains(&folded(word))).collect();
    let is_labelled = values.len() < words.len();
    match values[..] {
        [] => Some((None, None)),
        [filer, date] => Some((Some(filer.into()), Some(date.parse().ok()?))),
        [only] if is_labelled => Some(only.parse().map_or((Some(only.into()), None), |date| (None, Some(date)))),
        _ => None,
    }
}

/// The columns of a line. Where single spaces are all there is, a known message shows where the last one starts.
fn columns(line: &str) -> Vec<&str> {
    let parted: Vec<&str> = line
        .split(if line.contains('\t') { "\t" } else { "  " })
        .map(str::trim)
        .filter(|cell| !cell.is_empty())
        .collect();
    let start = line
        .match_indices(' ')
        .take(20)
        .map(|(at, _)| at + 1)
        .find(|at| parted.len() < 4 && recognised(&line[*at..]).is_some());
    start.map_or(parted, |start| line[..start].split_whitespace().chain([line[start..].trim()]).collect())
}

fn refusal(line: &str) -> Option<SaraRefusal> {
    let columns = columns(line);
    let [kind, ombud, rest @ ..] = columns.as_slice() else { return None };
    let text_at = (1..rest.len().min(20)).find(|at| recognised(&rest[*at..].join(" ")).is_some());
    let is_known_kind = SARA.labels.kinds.iter().any(|known| folded(known) == folded(kind));
    let (subject, text) =
        rest.split_at(text_at.or(rest.len().checked_sub(1).filter(|last| is_known_kind && *last > 0))?);
    let delkrav = subject.last().filter(|last| subject.len() > 1 && last.len() <= 2).and_then(|last| last.parse().ok());
    let is_placeholder = subject.len() > 1 && subject.last() == Some(&"-");
    let reference = subject[..subject.len() - usize::from(delkrav.is_some() || is_placeholder)].join(" ");
    let text = unwrapped(&text.join(" "));
    Some(SaraRefusal {
        kind: (*kind).into(),
        ombud: (*ombud).into(),
        reference,
        delkrav,
        rule: recognised(&text),
        text,
    })
}

/// Takes a count, a refusal, or the rest of a message that has wrapped.
fn add_line(file: &mut SaraFile, line: &str) -> bool {
    let labels = &SARA.labels;
    let counts = [
        (&labels.total, &mut file.total),
        (&labels.accepted, &mut file.accepted),
        (&labels.refused, &mut file.refused),
        (&labels.pending, &mut file.pending),
    ];
    if let Some((count, slot)) = counts.into_iter().find_map(|(label, slot)| Some((count(label, line)?, slot))) {
        return *slot.get_or_insert(count) == count;
    }
    if let Some(refusal) = refusal(line) {
        file.refusals.push(refusal);
        return true;
    }
    let Some(last) = file.refusals.last_mut().filter(|last| last.rule.is_none() && last.text.len() < 500) else {
        return false;
    };
    let joined = format!("{} {}", last.text, unwrapped(line));
    let start = folded(&joined);
    let continues = MESSAGES.iter().any(|(_, known)| known.starts_with(&start) || start.starts_with(known));
    if continues {
        last.rule = recognised(&joined);
        last.text = joined;
    }
    continues
}

pub fn report(text: &str) -> SaraReport {
    let mut report = SaraReport::default();
    let mut latest = SaraFile::default();
    let headings: Vec<String> = SARA.labels.headings.iter().map(|heading| folded(heading)).collect();
    for (line_number, line) in (1..).zip(text.lines().map(str::trim)) {
        if !line.contains(char::is_alphanumeric) || headings.contains(&folded(line)) {
            continue;
        }
        if let Some(number) = count(&SARA.labels.number, line) {
            report.files.push(SaraFile { number, ..latest.clone() });
        } else if let Some((filer, date)) = sender(line) {
            latest.filer = filer.or(latest.filer);
            latest.date = date.or(latest.date);
        } else if !report.files.last_mut().is_some_and(|file| add_line(file, line)) {
            report.unread.push((line_number, line.into()));
        }
    }
    report
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_message_ends_the_columns_when_single_spaces_part_them() {
        let line = "Kapital AB1 2026-1001 2 Målet är inte av typen BF";
        assert_eq!(columns(line), ["Kapital", "AB1", "2026-1001", "2", "Målet är inte av typen BF"]);
    }
}
