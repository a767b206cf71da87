//! Text receipts. Their lines may wrap anywhere, so the text is cut at its labels and not at line ends.

use std::fmt::Write;

use nom::Parser;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, satisfy};
use nom::combinator::{opt, peek, recognize};
use nom::sequence::{delimited, terminated};

use super::{Receipt, ReceiptError, detail};
use crate::facts::{Part, RECEIPTS, Shape};
use crate::small_text::{Parsed, loosely, number, unwrapped};

const BANNER: &str = "Kvittens för fil:";

/// What a section of the text starts with.
#[derive(Debug, Clone, PartialEq)]
enum Label<'a> {
    /// The start of the file, or a banner.
    Start,
    Part(Part, &'static str),
    Unknown(&'a str),
    Handling(u64),
    Error,
}

fn banner(input: &str) -> Parsed<'_, Label<'_>> {
    let dashes = || take_while_m_n(0, 100, |c: char| c == '-' || c == ' ');
    (dashes(), loosely(BANNER), opt(number), dashes()).map(|_| Label::Start).parse(input)
}

fn known_label(input: &str) -> Parsed<'_, Label<'_>> {
    let mut names = RECEIPTS.names(Shape::Text2).chain(RECEIPTS.names(Shape::Text1));
    let found = names
        .find_map(|(part, name)| Some(((loosely(name), loosely(":")).parse(input).ok()?.0, Label::Part(part, name))));
    found.ok_or(nom::Err::Error(()))
}

fn unknown_label(input: &str) -> Parsed<'_, Label<'_>> {
    let name = (satisfy(char::is_uppercase), take_while_m_n(1, 60, |c: char| c.is_alphabetic() || " -".contains(c)));
    terminated(recognize(name), char(':')).map(Label::Unknown).parse(input)
}

/// Among errors, whose texts are free, a label counts only at the start of a line.
fn label(input: &str, starts_line: bool, among_errors: bool) -> Option<(&str, Label<'_>)> {
    let mut handling = delimited(loosely("Handling (nummer="), number, loosely(")")).map(Label::Handling);
    (handling.parse(input).or_else(|_| peek(detail::heading).map(|_| Label::Error).parse(input)).ok())
        .or_else(|| (starts_line || !among_errors).then(|| banner(input).or_else(|_| known_label(input)).ok())?)
        .or_else(|| (starts_line && !among_errors).then(|| unknown_label(input).ok())?)
}

/// Each label with the text that follows it.
fn sections(text: &str) -> Vec<(Label<'_>, &str)> {
    let mut found = Vec::new();
    let mut current = Label::Start;
    let mut start = 0;
    let mut rest = text.trim_start();
    let mut starts_line = true;
    while !rest.is_empty() {
        let among_errors = matches!(current, Label::Handling(_) | Label::Error);
        // A value that an error quotes is the filer's own text, whatever it looks like.
        let after_value = rest.strip_prefix(detail::VALUE_START).filter(|_| among_errors).and_then(|value| {
            value[..value.floor_char_boundary(1_000)].find(detail::VALUE_END).map(|end| &value[end..])
        });
        let after_word = rest.trim_start_matches(|c: char| !c.is_whitespace());
        let after = match after_value.is_none().then(|| label(rest, starts_line, among_errors)).flatten() {
            Some((after, next)) => {
                found.push((std::mem::replace(&mut current, next), &text[start..text.len() - rest.len()]));
                start = text.len() - after.len();
                if current == Label::Error { after_word } else { after }
            }
            None => after_value.unwrap_or(after_word),
        };
        rest = after.trim_start();
        starts_line = after[..after.len() - rest.len()].contains('\n');
    }
    found.push((current, &text[start..]));
    found
}

/// The receipts in `text`; none if it has neither a status nor a transaction id.
pub fn read(text: &str) -> Vec<Receipt> {
    let is_begun = |receipt: &Receipt| receipt.transaction_id.is_some() || !receipt.status_text.is_empty();
    let mut receipts = Vec::new();
    let mut receipt = Receipt::empty(Shape::Text1);
    let mut place = ReceiptError::default();
    for (label, text) in sections(text) {
        let repeats_id = matches!(label, Label::Part(Part::TransactionId, _)) && receipt.transaction_id.is_some();
        if repeats_id || (label == Label::Start && is_begun(&receipt)) {
            receipts.push(std::mem::replace(&mut receipt, Receipt::empty(Shape::Text1)));
            place = ReceiptError::default();
        }
        match label {
            Label::Start if text.trim().is_empty() => {}
            Label::Start => receipt.extras.push(("text".into(), unwrapped(text))),
            Label::Unknown(name) => receipt.extras.push((name.into(), unwrapped(text))),
            Label::Part(part, name) => {
                receipt.set(part, name, text);
                if part == Part::Version {
                    receipt.shape = Shape::Text2;
                }
            }
            Label::Handling(number) => {
                let reference = text.split_once('=').map_or(text, |(_, reference)| reference).trim();
                place.handling = Some(number);
                place.reference = (!reference.is_empty()).then(|| reference.into());
            }
            Label::Error => {
                let reference = place.reference.clone();
                receipt.errors.push(ReceiptError { handling: place.handling, reference, ..detail::error(None, text) });
            }
        }
    }
    receipts.push(receipt);
    if receipts.iter().any(is_begun) { receipts } else { Vec::new() }
}

/// `parts` are the names and texts of the head; `reference_name` is what the sent format calls its reference.
pub fn write(receipt: &Receipt, parts: &[(&str, String)], reference_name: &str) -> String {
    let mut text = if receipt.shape == Shape::Text1 { format!("----- {BANNER} 1 -----\n") } else { String::new() };
    text.extend(parts.iter().map(|(name, value)| format!("{name}: {value}\n")));
    for errors in receipt.errors.chunk_by(|a, b| a.handling == b.handling) {
        text.push('\n');
        if let Some(number) = errors[0].handling {
            let reference = errors[0].reference.as_deref().unwrap_or_default();
            let _ = writeln!(text, "Handling (nummer={number}) {reference_name}={reference}");
        }
        text.extend(errors.iter().flat_map(|error| [error.text.as_str(), "\n"]));
    }
    text
}
