//! A receipt or a SARA report in words, which are the same in every front end. `name` is what its file is called.

use kfm_diagnostics::Style;
use kfm_runtime::Message;

use crate::messages::reply as messages;
use crate::{Located, Receipt, SaraFile, SaraRefusal, SaraReport, Status, fixed_text};

const MOST_DOUBTS: usize = 20;
const MOST_EXTRAS: usize = 50;
/// How much of a free text is told.
const MOST_CHARACTERS: usize = 300;
const MOST_OF_DESCRIPTION: usize = 500;

fn start_of(text: &str, most: usize) -> String {
    text.chars().take(most).collect()
}

/// The status as an id.
pub fn status_word(receipt: &Receipt) -> &'static str {
    match receipt.status {
        Status::Accepted => "accepted",
        Status::FormatErrors => "format-errors",
        Status::Rejected => "rejected",
        _ => "unknown",
    }
}

/// What became of which file.
pub fn verdict(receipt: &Receipt, name: &str) -> Message {
    let number = receipt.number.as_deref().map(fixed_text::serial_number);
    messages::verdict(name, status_word(receipt), receipt.filer.as_ref(), number)
}

/// What the receipt says beside its verdict and its errors, of which so many are `omitted`.
pub fn details(receipt: &Receipt, omitted: usize, style: Style) -> Vec<Message> {
    let description = |text: &String| messages::description(fixed_text::prose(&start_of(text, MOST_OF_DESCRIPTION)));
    let lines = [
        receipt.is_simulated().then(messages::simulated),
        Some(messages::status(fixed_text::prose(&start_of(&receipt.status_text, MOST_CHARACTERS)))),
        receipt.description.as_ref().map(description),
        (omitted > 0).then(|| messages::errors_omitted(omitted)),
        receipt.stopped_early().then(messages::stopped_early),
    ];
    let extra =
        |(name, text): (String, String)| messages::extra(fixed_text::word(&name), start_of(&text, MOST_CHARACTERS));
    lines.into_iter().flatten().chain(receipt.extras_in(style).into_iter().take(MOST_EXTRAS).map(extra)).collect()
}

/// Why the receipt is not for the sent file.
pub fn mismatches(located: &Located, name: &str) -> Vec<Message> {
    located.typed_mismatches.iter().map(|reason| messages::for_other_file(name, reason.clone())).collect()
}

/// Why the sent file may have changed since.
pub fn doubts(located: &Located, name: &str) -> Vec<Message> {
    let first = located.typed_doubts.iter().take(MOST_DOUBTS);
    first.map(|reason| messages::file_may_have_changed(name, reason.clone())).collect()
}

/// How many reductions of `file` SARA has accepted and refused.
pub fn counts(file: &SaraFile, name: &str) -> Message {
    let [total, accepted, refused, pending] = [file.total, file.accepted, file.refused, file.pending]
        .map(|count| count.map_or("?".into(), |count| count.to_string()));
    messages::reported_file(name, file.filer.as_ref(), file.number, total, accepted, refused, pending)
}

/// Which reduction is refused, with SARA's own words.
pub fn refusal(refusal: &SaraRefusal) -> Message {
    let kind = fixed_text::word(&refusal.kind);
    let text = fixed_text::prose(&start_of(&refusal.text, MOST_CHARACTERS));
    messages::refusal(&refusal.ombud, &refusal.reference, kind, refusal.delkrav, text)
}

/// What those words mean.
pub fn meaning(refusal: &SaraRefusal, style: Style) -> String {
    refusal.meaning_in(style.language).map_or_else(|| messages::unknown_refusal().text(style), Into::into)
}

/// Each line that is not understood.
pub fn unread(report: &SaraReport) -> Vec<Message> {
    report.unread.iter().map(|(line, text)| messages::unread_line(*line, start_of(text, MOST_CHARACTERS))).collect()
}
