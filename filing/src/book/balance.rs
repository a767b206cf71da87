//! What Kronofogden has of each claim, and what is owed. Building, predicting and showing all take it from here.

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;

use super::payment::{PaymentFact, PaymentState};
use super::{Book, Change};
use crate::cases::{Case, CaseId, Claim, ClaimId, Money, Part, Slot};
use crate::digest;

/// An amount and, for interest, the last day that it covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    pub amount: Decimal,
    pub to: Option<Date>,
}

impl Level {
    fn of(claim: &Claim, part: Part) -> Option<Self> {
        Some(Self { amount: claim.amount_of(part)?, to: claim.accrued_to.filter(|_| part == Part::Interest) })
    }

    fn less(self, paid: Decimal) -> Self {
        Self { amount: self.amount.saturating_sub(paid), ..self }
    }

    /// Whether it can replace `old`. An amount never rises, except interest that runs to a later day.
    fn can_follow(self, old: Option<Self>) -> bool {
        old.is_none_or(|old| {
            self.to > old.to || (self.to.is_none_or(|to| Some(to) == old.to) && self.amount <= old.amount)
        })
    }

    /// The level in force once it has been filed: itself if it can follow `old`, and else `old`.
    fn after(self, old: Option<Self>) -> Option<Self> {
        if self.can_follow(old) { Some(Self { to: self.to.or(old.and_then(|old| old.to)), ..self }) } else { old }
    }
}

/// A remainder that the filer has stated, and that did not get through.
#[derive(Clone, Copy)]
pub struct FailedStatement<'b> {
    pub change: &'b Change,
    /// What is owed if it was wrong.
    owed_without: Option<Level>,
    paid_since: Decimal,
}

/// One amount of a case, after all that has happened to it. What is not known is `None`.
#[derive(Clone, Default)]
pub struct Account<'b> {
    /// What Kronofogden has, once the files that wait for a receipt are in.
    pub registered: Option<Level>,
    /// What is owed after all payments.
    pub owed: Option<Level>,
    /// The payments that `registered` does not reflect, oldest first.
    pub unapplied: Vec<&'b PaymentFact>,
    pub failed: Option<FailedStatement<'b>>,
    /// The last reduction that the filer stated outright, and that was not worked out from payments.
    pub last_stated: Option<&'b Change>,
    pub last: Option<&'b Change>,
}

fn sum(payments: &[&PaymentFact]) -> Decimal {
    payments.iter().filter_map(|payment| payment.amount).fold(Decimal::ZERO, Decimal::saturating_add)
}

impl<'b> Account<'b> {
    fn pay(&mut self, payment: &'b PaymentFact) {
        self.subtract(payment.amount.unwrap_or_default());
        self.unapplied.push(payment);
    }

    fn subtract(&mut self, paid: Decimal) {
        self.owed = self.owed.map(|owed| owed.less(paid));
        if let Some(failed) = &mut self.failed {
            failed.owed_without = failed.owed_without.map(|owed| owed.less(paid));
            failed.paid_since = failed.paid_since.saturating_add(paid);
        }
    }

    /// Whether `change` is in a resent file that precedes the failed statement's file, which is yet to be resent.
    fn precedes_failed(&self, change: &Change) -> bool {
        self.failed.is_some_and(|failed| failed.change.file.is_due_after(change.file.entry.number))
    }

    /// Whether the failed statement came from payments in a ledger of schema 2. No later remainder undoes those.
    pub fn has_old_payments(&self) -> bool {
        self.failed.is_some_and(|failed| failed.change.has_old_rows) && self.owed.is_some_and(|owed| owed.to.is_none())
    }

    /// The filer says that `level` remains. A higher one corrects a statement that failed, but undoes no payment.
    fn state(&mut self, level: Level, change: &'b Change) {
        let is_higher = !level.can_follow(self.owed);
        if is_higher && self.has_old_payments() && change.has_old_rows {
            // Earlier releases forgot a payment that failed, and took the next from what Kronofogden had.
            return self
                .subtract(self.registered.map_or(Decimal::ZERO, |registered| registered.less(level.amount).amount));
        }
        if is_higher && self.precedes_failed(change) {
            return;
        }
        let owed_without = self.failed.map_or(self.owed, |failed| failed.owed_without);
        let corrected = self.failed.filter(|_| is_higher);
        let paid_since = corrected.map_or(Decimal::ZERO, |failed| failed.paid_since);
        self.owed = level.less(paid_since).after(owed_without);
        self.last_stated = Some(change);
        self.failed = (!change.stands()).then_some(FailedStatement { change, owed_without, paid_since });
    }

    /// Kronofogden gets `level`.
    fn register(&mut self, level: Level, change: &Change) {
        self.registered = level.after(self.registered);
        self.owed = level.after(self.owed);
        if !(self.precedes_failed(change) || self.has_old_payments()) || self.registered == self.owed {
            self.failed = None;
        }
        let difference = self.difference().unwrap_or_default();
        while self.unapplied.split_first().is_some_and(|(_, later)| sum(later) >= difference) {
            self.unapplied.remove(0);
        }
    }

    /// `is_worked_out` says that kfm made `level` from payments, which have been counted already.
    fn reduce(&mut self, level: Level, change: &'b Change, is_worked_out: bool) {
        self.last = Some(change);
        if is_worked_out {
            self.owed = self.owed.or(Some(level));
        } else if change.stands() || (!change.is_void && level.after(self.registered) != self.registered) {
            self.state(level, change);
        }
        if change.stands() {
            self.register(level, change);
        }
    }

    /// A reduction that would raise the amount changes nothing. Once it has failed, what was meant is still not filed.
    fn attempt_raise(&mut self, change: &'b Change) {
        self.last = Some(change);
        if !change.stands() && !change.is_void && self.failed.is_none() {
            self.failed = Some(FailedStatement { change, owed_without: self.owed, paid_since: Decimal::ZERO });
        }
    }

    /// How much more Kronofogden has than is owed.
    pub fn difference(&self) -> Option<Decimal> {
        Some(self.registered?.amount.saturating_sub(self.owed?.amount))
    }

    /// Whether a person has something to do about it.
    pub fn is_open(&self) -> bool {
        !self.unapplied.is_empty() || self.failed.is_some()
    }

    /// The statement that did not get through, if what is owed rests on it alone.
    pub fn relied_on(&self) -> Option<&'b Change> {
        self.failed.filter(|failed| failed.owed_without != self.owed).map(|failed| failed.change)
    }
}

#[derive(Clone)]
pub struct ClaimBalance<'b> {
    pub id: ClaimId,
    /// `None` for a claim that only reductions tell of.
    pub applied: Option<&'b Claim>,
    pub principal: Account<'b>,
    pub interest: Account<'b>,
    runs_from: Option<Date>,
}

impl<'b> ClaimBalance<'b> {
    fn new(id: ClaimId, applied: Option<&'b Claim>) -> Self {
        let account = |part: Part| {
            let level = applied.and_then(|claim| Level::of(claim, part));
            Account { registered: level, owed: level, ..Account::default() }
        };
        let runs_from = applied.and_then(|claim| claim.runs_from);
        Self { id, applied, principal: account(Part::Principal), interest: account(Part::Interest), runs_from }
    }

    pub fn account(&self, part: Part) -> &Account<'b> {
        match part {
            Part::Principal => &self.principal,
            Part::Interest => &self.interest,
        }
    }

    fn account_mut(&mut self, part: Part) -> &mut Account<'b> {
        match part {
            Part::Principal => &mut self.principal,
            Part::Interest => &mut self.interest,
        }
    }

    fn reduce(&mut self, change: &'b Change, book: &Book) {
        let levels = [Part::Principal, Part::Interest].map(|part| Some((part, Level::of(&change.to, part)?)));
        // SARA takes a record whole or not at all.
        let raises = levels.iter().flatten().any(|(part, level)| !level.can_follow(self.account(*part).registered));
        for (part, level) in levels.into_iter().flatten() {
            let is_worked_out = book.is_worked_out(change, part);
            let account = self.account_mut(part);
            match (raises, is_worked_out) {
                (false, _) => account.reduce(level, change, is_worked_out),
                (true, false) => account.attempt_raise(change),
                (true, true) => account.last = Some(change),
            }
        }
        if change.stands() && !raises {
            self.runs_from = change.to.runs_from.or(self.runs_from);
        }
    }

    fn claim(&self, principal: Option<Level>, interest: Option<Level>) -> Claim {
        Claim {
            amount: principal.map(|level| level.amount),
            accrued: interest.map(|level| level.amount),
            accrued_to: interest.and_then(|level| level.to),
            runs_from: self.runs_from,
            ..self.applied.cloned().unwrap_or(Claim::empty(self.id))
        }
    }

    /// The claim as Kronofogden has it.
    pub fn registered(&self) -> Claim {
        self.claim(self.principal.registered, self.interest.registered)
    }

    /// The claim after all payments.
    pub fn owed(&self) -> Claim {
        self.claim(self.principal.owed, self.interest.owed)
    }

    pub fn currency(&self) -> Option<String> {
        self.applied.and_then(|claim| claim.currency.clone())
    }

    pub fn open_accounts(&self) -> impl Iterator<Item = &Account<'b>> {
        [&self.principal, &self.interest].into_iter().filter(|account| account.is_open())
    }

    /// How much more Kronofogden has than is owed, if that is known.
    pub fn excess(&self) -> Option<Money> {
        let each = self.open_accounts().map(|account| account.difference().unwrap_or(sum(&account.unapplied)));
        let amount = each.filter(|amount| *amount > Decimal::ZERO).reduce(Decimal::saturating_add)?;
        Some(Money { amount, currency: self.currency() })
    }

    /// Changes when the facts behind what is open do, so that a dismissal holds for these facts only.
    pub fn signature(&self, case: &CaseId) -> Vec<u8> {
        let open = self.open_accounts().map(|account| {
            let payments: Vec<i64> = account.unapplied.iter().map(|payment| payment.step).collect();
            format!("{:?} {payments:?}", account.last.map(|change| change.file.id))
        });
        digest::of_parts([case.ombud.clone(), case.reference.clone(), self.id.to_string()].into_iter().chain(open))
    }
}

/// The balance of `id`, which is added if the application has no such claim.
fn entry<'a, 'b>(balances: &'a mut Vec<ClaimBalance<'b>>, id: ClaimId) -> &'a mut ClaimBalance<'b> {
    let index = balances.iter().position(|balance| balance.id == id).unwrap_or_else(|| {
        balances.push(ClaimBalance::new(id, None));
        balances.len() - 1
    });
    &mut balances[index]
}

impl Book {
    /// Each claim of `application`, and each other that has been reduced, after all payments and reductions.
    pub fn balance<'b>(&'b self, application: Option<&'b Case>) -> Vec<ClaimBalance<'b>> {
        let claims = application.iter().flat_map(|case| &case.claims);
        let mut balances: Vec<ClaimBalance<'b>> =
            claims.map(|claim| ClaimBalance::new(claim.id, Some(claim))).collect();
        let mut payments: Vec<&PaymentFact> =
            self.payments.iter().filter(|payment| payment.state == PaymentState::Counted).collect();
        payments.sort_by_key(|payment| payment.step);
        let mut payments = payments.into_iter().peekable();
        for change in self.changes.iter().filter(|change| !change.is_superseded).map(Some).chain([None]) {
            // A payment comes before the reductions of the first file that had it.
            while let Some(payment) =
                payments.next_if(|payment| change.is_none_or(|change| payment.step <= change.file.id))
            {
                if let Some(Slot { claim, part }) = payment.slot {
                    entry(&mut balances, claim).account_mut(part).pay(payment);
                }
            }
            if let Some(change) = change {
                entry(&mut balances, change.to.id).reduce(change, self);
            }
        }
        balances
    }

    /// The balance of the last application that stands, or of what reductions tell if there is none.
    pub fn last_balance(&self) -> Vec<ClaimBalance<'_>> {
        self.balance(self.standing().last().map(|filed| &filed.case))
    }

    /// Each application that stands, with its claims as `view` has them.
    pub fn cases(&self, view: fn(&ClaimBalance<'_>) -> Claim) -> Vec<Case> {
        let case = |case: &Case| {
            let balances = self.balance(Some(case));
            let claims = balances.iter().filter(|balance| balance.applied.is_some()).map(view).collect();
            Case { svarande: case.svarande, claims }
        };
        self.standing().map(|filed| case(&filed.case)).collect()
    }
}
