//! The refusals in Nedsättning §4.4 that a filer's own files can show.

use kfm_runtime::Decimal;
use kfm_wire::wording::shown;

use crate::cases::{ACCRUED, ACCRUED_TO, Case, Claim, DELKRAV, INKASSO, KAPITAL, PROCESS, REFERENCE, RUNS_FROM};

/// A refusal to expect: the id of SARA's message without `sara-`, the field at fault, and why.
pub struct Prediction {
    pub id: String,
    pub field: &'static str,
    pub reason: String,
}

fn prediction(id: impl Into<String>, field: &'static str, reason: impl Into<String>) -> Prediction {
    Prediction { id: id.into(), field, reason: reason.into() }
}

/// `cases` are those with the record's key, with earlier reductions made; `changes` are the record's.
pub fn refusals(cases: &[Case], changes: &[Claim]) -> Vec<Prediction> {
    let case = match cases {
        [case] if case.svarande > 1 => {
            return vec![prediction(
                "several-svarande",
                REFERENCE,
                format!("the application has {} svarande", case.svarande),
            )];
        }
        [case] => case,
        _ => {
            return vec![prediction(
                "not-unique",
                REFERENCE,
                format!("{} applications have this reference", cases.len()),
            )];
        }
    };
    let current = |change: &Claim| case.claims.iter().find(|claim| claim.is_for(change));
    let is_same = |change: &Claim| {
        current(change).is_some_and(|claim| claim.amount.unwrap_or_default() == change.amount.unwrap_or_default())
    };
    let mut found = Vec::new();
    for change in changes {
        let Some(claim) = current(change) else {
            found.push(missing(change));
            continue;
        };
        let mut group = changes.iter().filter(|other| other.kind.group == change.kind.group);
        let (is_first, nothing_changes) = (group.clone().next() == Some(change), group.all(is_same));
        found.extend(amount(claim, change, nothing_changes).filter(|_| is_first || !nothing_changes));
        found.extend(interest(claim, change));
    }
    found
}

fn missing(change: &Claim) -> Prediction {
    let (name, column) = (change.kind.name, change.kind.column);
    match change.kind.group {
        KAPITAL => prediction(
            "no-such-kapital",
            DELKRAV,
            format!("the application has no Kapital with the number {}", change.delkrav),
        ),
        INKASSO => prediction("no-inkassokostnad", column, format!("the application claims nothing for {column}")),
        PROCESS => prediction("no-processkostnad", column, format!("the application claims nothing for {column}")),
        _ => prediction(format!("no-such-{name}"), DELKRAV, "the application has no förseningsersättning"),
    }
}

fn amount(claim: &Claim, change: &Claim, nothing_changes: bool) -> Option<Prediction> {
    let (kind, new, old) = (change.kind, change.amount?, claim.amount.unwrap_or_default());
    let id = match kind.group {
        _ if new < old => return None,
        _ if !nothing_changes => format!("{}-not-lower", kind.name),
        INKASSO => "inkassokostnad-unchanged".into(),
        PROCESS => "processkostnad-unchanged".into(),
        _ => format!("{}-unchanged", kind.name),
    };
    Some(prediction(
        id,
        kind.column,
        format!("{} is {}, which is not lower than the current {}", kind.column, shown(new), shown(old)),
    ))
}

/// A date with no accrued interest at all is a rule of the format, and is not repeated here.
fn interest(claim: &Claim, change: &Claim) -> Option<Prediction> {
    if !claim.has_interest && (change.accrued.is_some() || change.runs_from.is_some()) {
        let field = if change.accrued.is_some() { ACCRUED } else { RUNS_FROM };
        return Some(prediction("no-interest", field, "the application claims no interest on this delkrav"));
    }
    let (accrued, to) = change.accrued.zip(change.accrued_to)?;
    let is_paid = change.amount.or(claim.amount) == Some(Decimal::ZERO);
    let ended = |id: String, how: &str| {
        Some(prediction(
            id,
            ACCRUED_TO,
            format!("{ACCRUED_TO} is {}, {how} the current {}", shown(to), shown(claim.accrued_to?)),
        ))
    };
    match (claim.accrued_to.map(|old| to.cmp(&old)), change.runs_from) {
        (_, Some(_)) if is_paid => Some(prediction(
            format!("{}-zero-with-from", change.kind.name),
            RUNS_FROM,
            format!("nothing remains, but {RUNS_FROM} is given"),
        )),
        (Some(std::cmp::Ordering::Less), _) if is_paid => {
            ended(format!("{}-zero-tom-earlier", change.kind.name), "before")
        }
        (Some(std::cmp::Ordering::Less), _) => ended("tom-earlier".into(), "before"),
        (Some(std::cmp::Ordering::Equal), _) if !is_paid && claim.accrued.is_some_and(|old| accrued > old) => {
            ended("tom-not-later".into(), "and more interest has accrued though it is")
        }
        (_, Some(from)) if from != to => Some(prediction(
            "from-differs",
            RUNS_FROM,
            format!("{RUNS_FROM} is {}, and {ACCRUED_TO} is {}", shown(from), shown(to)),
        )),
        (_, None) if !is_paid => claim.runs_from.filter(|from| *from < to).map(|from| {
            prediction(
                "from-must-follow",
                ACCRUED_TO,
                format!("interest would still run from {}, though it has accrued up to {}", shown(from), shown(to)),
            )
        }),
        _ => None,
    }
}
