//! The refusals in Nedsättning §4.4 that a filer's own files can show.

use std::cmp::Ordering;

use kfm_runtime::{Decimal, Message};

use crate::book::Book;
use crate::cases::{Case, CaseFields, Claim, Fact, Group};
use crate::facts::{SARA, Scope};
use crate::messages::history as messages;

/// A refusal to expect: the id of SARA's message without `sara-`, the field at fault, and why.
pub struct Prediction<'f> {
    pub id: String,
    pub field: &'f str,
    pub reason: Message,
}

fn prediction(id: impl Into<String>, field: &str, reason: Message) -> Prediction<'_> {
    Prediction { id: id.into(), field, reason }
}

/// The id and löpnummer of SARA's last refusal of the case as a whole, unless it has since taken a reduction.
fn lasting_refusal(book: &Book) -> Option<(&str, u64)> {
    let applied = book.standing().filter_map(|filed| filed.file.as_ref()).map(|file| file.id).max();
    let confirmed =
        book.changes.iter().filter(|change| change.is_reported && change.stands()).map(|change| change.file.id).max();
    book.changes.iter().rev().take_while(|change| Some(change.file.id) > applied.max(confirmed)).find_map(|change| {
        let rule = change
            .rule
            .as_ref()
            .filter(|rule| SARA.messages.get(*rule).is_some_and(|message| message.scope == Some(Scope::CaseForGood)))?;
        Some((rule.strip_prefix("sara-")?, change.file.entry.number))
    })
}

/// Why no reduction of the case would be taken. `cases` are its applications that stand.
pub fn of_case<'f>(fields: &CaseFields<'f>, book: &Book, cases: &[Case]) -> Option<Prediction<'f>> {
    let (id, reason) = match (cases, lasting_refusal(book)) {
        ([case], _) if case.svarande > 1 => ("several-svarande", messages::several_svarande(case.svarande)),
        ([_, _, ..], _) => ("not-unique", messages::several_applications(cases.len())),
        (_, Some((id, number))) => (id, messages::refused_before(number)),
        ([], None) => ("unknown-case", messages::no_application(book.filings.last()?.file.as_ref()?.fate())),
        ([_], None) => return None,
    };
    Some(prediction(id, fields.reference_name(), reason))
}

/// `case` is as Kronofogden has it, and `changes` are those of one record.
pub fn of_record<'f>(fields: &CaseFields<'f>, case: &Case, changes: &[Claim]) -> Vec<Prediction<'f>> {
    let is_same = |change: &Claim| {
        case.claim(change.id).is_some_and(|claim| claim.amount.unwrap_or_default() == change.amount.unwrap_or_default())
    };
    let mut found = Vec::new();
    for change in changes {
        let Some(claim) = case.claim(change.id) else {
            found.push(missing(fields, change));
            continue;
        };
        let mut group = changes.iter().filter(|other| other.id.kind.group() == change.id.kind.group());
        let is_first = group.clone().next() == Some(change);
        let nothing_changes = group.all(is_same);
        found.extend(amount(fields, claim, change, nothing_changes).filter(|_| is_first || !nothing_changes));
        found.extend(interest(fields, claim, change));
    }
    found
}

fn missing<'f>(fields: &CaseFields<'f>, change: &Claim) -> Prediction<'f> {
    let kind = change.id.kind;
    let delkrav = fields.name(Fact::Delkrav);
    let column = fields.amount_name(kind);
    match kind.group() {
        Some(Group::Kapital) => prediction("no-such-kapital", delkrav, messages::no_such_kapital(change.id.delkrav)),
        Some(Group::Inkasso) => prediction("no-inkassokostnad", column, messages::no_such_cost(column)),
        Some(Group::Process) => prediction("no-processkostnad", column, messages::no_such_cost(column)),
        _ => prediction(format!("no-such-{}", kind.word()), delkrav, messages::no_forseningsersattning()),
    }
}

fn amount<'f>(fields: &CaseFields<'f>, claim: &Claim, change: &Claim, nothing_changes: bool) -> Option<Prediction<'f>> {
    let kind = change.id.kind;
    let new = change.amount?;
    let old = claim.amount.unwrap_or_default();
    let id = match kind.group() {
        _ if new < old => return None,
        _ if !nothing_changes => format!("{}-not-lower", kind.word()),
        Some(Group::Inkasso) => "inkassokostnad-unchanged".into(),
        Some(Group::Process) => "processkostnad-unchanged".into(),
        _ => format!("{}-unchanged", kind.word()),
    };
    let column = fields.amount_name(kind);
    Some(prediction(id, column, messages::not_lower(column, new, old)))
}

/// A date with no accrued interest at all is a rule of the format, and is not repeated here.
fn interest<'f>(fields: &CaseFields<'f>, claim: &Claim, change: &Claim) -> Option<Prediction<'f>> {
    let accrued_field = fields.name(Fact::Accrued);
    let to_field = fields.name(Fact::AccruedTo);
    let from_field = fields.name(Fact::RunsFrom);
    if !claim.has_interest && (change.accrued.is_some() || change.runs_from.is_some()) {
        let field = if change.accrued.is_some() { accrued_field } else { from_field };
        return Some(prediction("no-interest", field, messages::no_interest()));
    }
    let (accrued, to) = change.accrued.zip(change.accrued_to)?;
    let is_paid = change.amount.or(claim.amount) == Some(Decimal::ZERO);
    let kind = change.id.kind.word();
    let old_end = claim.accrued_to.map(|old| (to.cmp(&old), old));
    match (old_end, change.runs_from) {
        (_, Some(_)) if is_paid => {
            Some(prediction(format!("{kind}-zero-with-from"), from_field, messages::interest_on_nothing(from_field)))
        }
        (Some((Ordering::Less, old)), _) => {
            let id = if is_paid { format!("{kind}-zero-tom-earlier") } else { "tom-earlier".into() };
            Some(prediction(id, to_field, messages::interest_ends_earlier(to_field, to, old)))
        }
        (Some((Ordering::Equal, old)), _) if !is_paid && claim.accrued.is_some_and(|before| accrued > before) => {
            Some(prediction("tom-not-later", to_field, messages::more_interest_to_same_day(to_field, to, old)))
        }
        (_, Some(from)) if from != to => {
            Some(prediction("from-differs", from_field, messages::interest_days_differ(from_field, from, to_field, to)))
        }
        (_, None) if !is_paid => {
            let from = claim.runs_from.filter(|from| *from < to)?;
            Some(prediction("from-must-follow", to_field, messages::interest_overlaps(from, to)))
        }
        _ => None,
    }
}
