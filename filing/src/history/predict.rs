//! The refusals in Nedsättning §4.4 that a filer's own files can show.

use kfm_runtime::Decimal;
use kfm_wire::wording::shown;

use crate::cases::{Case, CaseFields, Claim, Fact, Group};
use crate::facts::{SARA, Scope};
use crate::ledger::Book;

/// A refusal to expect: the id of SARA's message without `sara-`, the field at fault, and why.
pub struct Prediction<'f> {
    pub id: String,
    pub field: &'f str,
    pub reason: String,
}

fn prediction(id: impl Into<String>, field: &str, reason: impl Into<String>) -> Prediction<'_> {
    Prediction { id: id.into(), field, reason: reason.into() }
}

/// What SARA has said of the case that holds for later reductions too, unless it has since taken one.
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
        ([case], _) if case.svarande > 1 => {
            ("several-svarande", format!("the application has {} svarande", case.svarande))
        }
        ([_, _, ..], _) => ("not-unique", format!("{} applications have this reference", cases.len())),
        (_, Some((id, number))) => (id, format!("it said so of this case in file {number}")),
        ([], None) => {
            ("unknown-case", format!("no application for it stands ({})", book.filings.last()?.file.as_ref()?.fate()))
        }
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
        let (is_first, nothing_changes) = (group.clone().next() == Some(change), group.all(is_same));
        found.extend(amount(fields, claim, change, nothing_changes).filter(|_| is_first || !nothing_changes));
        found.extend(interest(fields, claim, change));
    }
    found
}

fn missing<'f>(fields: &CaseFields<'f>, change: &Claim) -> Prediction<'f> {
    let (kind, delkrav) = (change.id.kind, fields.name(Fact::Delkrav));
    let column = fields.amount_name(kind);
    match kind.group() {
        Some(Group::Kapital) => prediction(
            "no-such-kapital",
            delkrav,
            format!("the application has no Kapital with the number {}", change.id.delkrav),
        ),
        Some(Group::Inkasso) => {
            prediction("no-inkassokostnad", column, format!("the application claims nothing for {column}"))
        }
        Some(Group::Process) => {
            prediction("no-processkostnad", column, format!("the application claims nothing for {column}"))
        }
        _ => prediction(format!("no-such-{}", kind.word()), delkrav, "the application has no förseningsersättning"),
    }
}

fn amount<'f>(fields: &CaseFields<'f>, claim: &Claim, change: &Claim, nothing_changes: bool) -> Option<Prediction<'f>> {
    let (kind, new, old) = (change.id.kind, change.amount?, claim.amount.unwrap_or_default());
    let id = match kind.group() {
        _ if new < old => return None,
        _ if !nothing_changes => format!("{}-not-lower", kind.word()),
        Some(Group::Inkasso) => "inkassokostnad-unchanged".into(),
        Some(Group::Process) => "processkostnad-unchanged".into(),
        _ => format!("{}-unchanged", kind.word()),
    };
    let column = fields.amount_name(kind);
    Some(prediction(
        id,
        column,
        format!("{column} is {}, which is not lower than the current {}", shown(new), shown(old)),
    ))
}

/// A date with no accrued interest at all is a rule of the format, and is not repeated here.
fn interest<'f>(fields: &CaseFields<'f>, claim: &Claim, change: &Claim) -> Option<Prediction<'f>> {
    let [accrued_field, to_field, from_field] =
        [Fact::Accrued, Fact::AccruedTo, Fact::RunsFrom].map(|fact| fields.name(fact));
    if !claim.has_interest && (change.accrued.is_some() || change.runs_from.is_some()) {
        let field = if change.accrued.is_some() { accrued_field } else { from_field };
        return Some(prediction("no-interest", field, "the application claims no interest on this delkrav"));
    }
    let (accrued, to) = change.accrued.zip(change.accrued_to)?;
    let is_paid = change.amount.or(claim.amount) == Some(Decimal::ZERO);
    let ended = |id: String, how: &str| {
        Some(prediction(
            id,
            to_field,
            format!("{to_field} is {}, {how} the current {}", shown(to), shown(claim.accrued_to?)),
        ))
    };
    match (claim.accrued_to.map(|old| to.cmp(&old)), change.runs_from) {
        (_, Some(_)) if is_paid => Some(prediction(
            format!("{}-zero-with-from", change.id.kind.word()),
            from_field,
            format!("nothing remains, but {from_field} is given"),
        )),
        (Some(std::cmp::Ordering::Less), _) if is_paid => {
            ended(format!("{}-zero-tom-earlier", change.id.kind.word()), "before")
        }
        (Some(std::cmp::Ordering::Less), _) => ended("tom-earlier".into(), "before"),
        (Some(std::cmp::Ordering::Equal), _) if !is_paid && claim.accrued.is_some_and(|old| accrued > old) => {
            ended("tom-not-later".into(), "and more interest has accrued though it is")
        }
        (_, Some(from)) if from != to => Some(prediction(
            "from-differs",
            from_field,
            format!("{from_field} is {}, and {to_field} is {}", shown(from), shown(to)),
        )),
        (_, None) if !is_paid => claim.runs_from.filter(|from| *from < to).map(|from| {
            prediction(
                "from-must-follow",
                to_field,
                format!("interest would still run from {}, though it has accrued up to {}", shown(from), shown(to)),
            )
        }),
        _ => None,
    }
}
