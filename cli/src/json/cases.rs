//! The results of `kfm ledger` about cases.

use kfm_diagnostics::Style;
use kfm_filing::summary::in_ore;
use kfm_filing::{CaseHistory, CaseId};
use schemars::JsonSchema;
use serde::Serialize;

use super::ledger::LedgerFile;
use super::masked;

/// Which case is meant.
#[derive(Serialize, JsonSchema)]
pub struct CaseName {
    /// The id of the format that it was filed in.
    format: String,
    /// Its Ombudskod.
    ombud: String,
    /// Its Referensnummer or SkuldId.
    reference: String,
}

impl CaseName {
    pub fn new(case: &CaseId, style: Style) -> Self {
        Self {
            format: case.format.clone(),
            ombud: masked::value(&case.ombud, style),
            reference: masked::value(&case.reference, style),
        }
    }
}

/// What was erased from the ledger, or would be.
#[derive(Serialize, JsonSchema)]
pub struct Erased {
    /// How many cases.
    pub removed: u64,
    /// Whether they were only listed.
    pub dry_run: bool,
    /// Which they are. A real `prune` leaves this out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cases: Option<Vec<CaseName>>,
}

/// What the ledger has under one reference.
#[derive(Serialize, JsonSchema)]
pub struct CaseList<'a> {
    /// One for each format and Ombudskod.
    pub cases: Vec<LedgerCase<'a>>,
}

/// All that has happened to a case.
#[derive(Serialize, JsonSchema)]
pub struct LedgerCase<'a> {
    #[serde(flatten)]
    name: CaseName,
    /// The files that it was filed in.
    files: Vec<LedgerFile<'a>>,
    /// Each of those with what it claimed.
    filings: Vec<Filing<'a>>,
    /// What was applied for.
    applied: Vec<Balance<'a>>,
    /// The payments that exports have told of.
    payments: Vec<Payment<'a>>,
    /// The reductions that were sent.
    reductions: Vec<Reduction<'a>>,
    /// The builds that held it back.
    left_out: Vec<LeftOut<'a>>,
    /// What Kronofogden has.
    current: Vec<Balance<'a>>,
    /// What is owed after all payments.
    owed: Vec<Balance<'a>>,
}

/// A case as one file claimed it.
#[derive(Serialize, JsonSchema)]
struct Filing<'a> {
    /// The file.
    file: LedgerFile<'a>,
    /// What it claimed.
    amounts: Vec<Balance<'a>>,
}

/// A build that held a case back.
#[derive(Serialize, JsonSchema)]
struct LeftOut<'a> {
    /// The id of its format.
    format: &'a str,
    /// Its date.
    date: String,
}

/// One amount of a case.
#[derive(Serialize, JsonSchema)]
struct Balance<'a> {
    /// What kind of amount it is.
    kind: &'a str,
    /// The number of its delkrav.
    delkrav: Option<u32>,
    /// The amount.
    amount: Option<String>,
    /// Its currency, if that is known.
    currency: Option<String>,
    /// The interest that has accrued.
    accrued: Option<String>,
    /// The last day of that interest.
    accrued_to: Option<String>,
    /// The day from which further interest runs.
    runs_from: Option<String>,
}

/// A payment on a case.
#[derive(Serialize, JsonSchema)]
struct Payment<'a> {
    /// The id that the export gave it.
    id: Option<String>,
    /// When it was made.
    date: Option<String>,
    /// What kind of amount it is towards.
    kind: Option<&'a str>,
    /// The number of that delkrav.
    delkrav: Option<u32>,
    /// Whether it is towards the interest on that.
    interest: bool,
    /// The amount.
    amount: Option<String>,
    /// Its currency, if that is known.
    currency: Option<String>,
    /// `applied`, `not-applied`, `held-back`, `withdrawn`, `superseded` or `void`.
    status: String,
    /// The files whose reductions include it.
    files: Vec<LedgerFile<'a>>,
}

/// A reduction that was sent.
#[derive(Serialize, JsonSchema)]
struct Reduction<'a> {
    /// The file that it was in.
    file: LedgerFile<'a>,
    /// What it left.
    to: Balance<'a>,
    /// Whether it was refused.
    refused: bool,
    /// Whether SARA's report says that it was made.
    confirmed: bool,
    /// The id under which `kfm explain` has the refusal.
    rule: Option<&'a str>,
    /// Why it was refused, in Kronofogden's words.
    reason: Option<&'a str>,
}

impl<'a> LedgerCase<'a> {
    pub fn new(case: &'a CaseHistory, style: Style) -> Self {
        let balances = |all: &'a [kfm_filing::Balance]| all.iter().map(|one| Balance::new(one, style)).collect();
        let filings = case.filings.iter();
        Self {
            name: CaseName::new(&case.id(), style),
            files: LedgerFile::each(&case.files, style),
            filings: filings
                .map(|one| Filing { file: LedgerFile::new(&one.file, style), amounts: balances(&one.amounts) })
                .collect(),
            applied: balances(&case.applied),
            payments: case.payments.iter().map(|payment| Payment::new(payment, style)).collect(),
            reductions: case.reductions.iter().map(|reduction| Reduction::new(reduction, style)).collect(),
            left_out: case.left_out.iter().map(|(format, date)| LeftOut { format, date: date.to_string() }).collect(),
            current: balances(&case.current),
            owed: balances(&case.owed),
        }
    }
}

impl<'a> Balance<'a> {
    fn new(balance: &'a kfm_filing::Balance, style: Style) -> Self {
        Self {
            kind: balance.kind,
            delkrav: balance.delkrav,
            amount: masked::optional(balance.amount.map(in_ore), style),
            currency: masked::optional(balance.currency.as_ref(), style),
            accrued: masked::optional(balance.accrued.map(in_ore), style),
            accrued_to: masked::optional(balance.accrued_to, style),
            runs_from: masked::optional(balance.runs_from, style),
        }
    }
}

impl<'a> Payment<'a> {
    fn new(payment: &'a kfm_filing::Payment, style: Style) -> Self {
        Self {
            id: masked::optional(payment.id.as_ref(), style),
            date: masked::optional(payment.date, style),
            kind: payment.kind,
            delkrav: payment.delkrav,
            interest: payment.is_interest,
            amount: masked::optional(payment.amount.map(in_ore), style),
            currency: masked::optional(payment.currency.as_ref(), style),
            status: payment.status.to_string(),
            files: LedgerFile::each(&payment.files, style),
        }
    }
}

impl<'a> Reduction<'a> {
    fn new(reduction: &'a kfm_filing::Reduction, style: Style) -> Self {
        Self {
            file: LedgerFile::new(&reduction.file, style),
            to: Balance::new(&reduction.to, style),
            refused: reduction.is_refused,
            confirmed: reduction.is_confirmed,
            rule: reduction.rule.as_deref(),
            reason: reduction.reason.as_ref().map(|reason| masked::unless_fixed(reason, style)),
        }
    }
}
