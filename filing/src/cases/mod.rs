//! What a file claims or reduces, in the ledger's terms. It holds nothing about people.

mod fields;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Decimal, Message};

pub use self::fields::{CaseFields, Fact};
use crate::messages;
pub use crate::sums::in_ore;

pub const APPLICATION_FORMAT: &str = "bf-ansokan";
pub const REDUCTION_FORMAT: &str = "nedsattning";

/// What tells one case from another in a ledger.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct CaseId {
    /// The id of the format that it is filed in. A Nedsättning reduces a case of `bf-ansokan`.
    pub format: String,
    /// Its Ombudskod or, in a format that has none, the filer's intressentkod.
    pub ombud: String,
    /// Its Referensnummer or SkuldId.
    pub reference: String,
}

impl CaseId {
    /// A case of an application, which a Nedsättning can reduce.
    pub(crate) fn reducible(ombud: String, reference: String) -> Self {
        Self { format: APPLICATION_FORMAT.into(), ombud, reference }
    }

    /// The case that a handling of `format` is about. One that was held back may lack its Ombudskod.
    pub(crate) fn in_file_of(format: &str, ombud: Option<&str>, reference: &str) -> Self {
        let format = if format == REDUCTION_FORMAT { APPLICATION_FORMAT } else { format };
        Self { format: format.into(), ombud: ombud.unwrap_or_default().into(), reference: reference.into() }
    }
}

kfm_diagnostics::words! {
    /// A kind of amount, by its name in the ledger, under a spec's `[ledger]`, and in the ids of SARA's messages.
    Kind {
        Kapital "kapital",
        Forseningsersattning "forseningsersattning",
        Ansokningsavgift "ansokningsavgift",
        Ombudsarvode "ombudsarvode",
        Inkassokrav "inkassokrav",
        Paminnelse "paminnelse",
        Amortering "amortering",
        OvrigaKostnader "ovriga-kostnader",
        Avgifter "avgifter",
        /// What an Aterkallelse takes off a debt that the ledger does not know.
        Aterkallat "aterkallat",
    }
}

/// The kinds of delkrav that SARA's report tells apart, in the order of its labels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Kapital,
    Forseningsersattning,
    Inkasso,
    Process,
}

impl Group {
    pub const ALL: [Self; 4] = [Self::Kapital, Self::Forseningsersattning, Self::Inkasso, Self::Process];
}

impl Kind {
    /// `None` if no Nedsättning can lower it.
    pub fn group(self) -> Option<Group> {
        match self {
            Self::Kapital => Some(Group::Kapital),
            Self::Forseningsersattning => Some(Group::Forseningsersattning),
            Self::Inkassokrav | Self::Paminnelse | Self::Amortering => Some(Group::Inkasso),
            Self::Ansokningsavgift | Self::Ombudsarvode => Some(Group::Process),
            Self::OvrigaKostnader | Self::Avgifter | Self::Aterkallat => None,
        }
    }

    /// Whether it is one of the amounts that share a record in a Nedsättning, which has no interest for them.
    pub fn is_cost(self) -> bool {
        matches!(self.group(), Some(Group::Inkasso | Group::Process))
    }
}

/// One claim of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClaimId {
    pub kind: Kind,
    /// The number of the delkrav for capital; 0 for the rest, which a Nedsättning does not tell apart.
    pub delkrav: u32,
}

impl ClaimId {
    /// Its name, for a message.
    pub fn label(self) -> Message {
        messages::ledger::claim(self.kind.word(), (self.delkrav > 0).then_some(self.delkrav))
    }
}

impl std::fmt::Display for ClaimId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.kind.word())?;
        if self.delkrav > 0 { write!(f, " {}", self.delkrav) } else { Ok(()) }
    }
}

/// The two amounts of a claim, which are paid and reduced each by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Principal,
    Interest,
}

/// One amount of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub claim: ClaimId,
    pub part: Part,
}

/// A claim as it stands, or a change to one. In a change, `None` leaves a value as it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Claim {
    pub id: ClaimId,
    pub amount: Option<Decimal>,
    /// `None` if it is not known.
    pub currency: Option<String>,
    pub has_interest: bool,
    pub accrued: Option<Decimal>,
    pub accrued_to: Option<Date>,
    pub runs_from: Option<Date>,
    /// Digests of the cells, such as an invoice number, that identified it in the table that it was built from.
    pub invoices: Vec<i64>,
}

impl Claim {
    pub fn empty(id: ClaimId) -> Self {
        Self {
            id,
            amount: None,
            currency: None,
            has_interest: false,
            accrued: None,
            accrued_to: None,
            runs_from: None,
            invoices: Vec::new(),
        }
    }

    pub fn amount_of(&self, part: Part) -> Option<Decimal> {
        match part {
            Part::Principal => self.amount,
            Part::Interest => self.accrued,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Case {
    pub svarande: u32,
    pub claims: Vec<Claim>,
}

impl Case {
    pub fn claim(&self, id: ClaimId) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.id == id)
    }

    /// The case as its file alone has it.
    pub fn without_invoices(&self) -> Self {
        let claims = self.claims.iter().map(|claim| Claim { invoices: Vec::new(), ..claim.clone() });
        Self { svarande: self.svarande, claims: claims.collect() }
    }
}

/// An amount of money, whose currency is `None` if that is not known.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Money {
    pub amount: Decimal,
    pub currency: Option<String>,
}

impl Money {
    /// `None` if there is nothing to add up, or more than one currency.
    pub fn sum<'c>(amounts: impl IntoIterator<Item = (Decimal, &'c Option<String>)>) -> Option<Self> {
        let mut amounts = amounts.into_iter();
        let (first, currency) = amounts.next()?;
        let amount =
            amounts.try_fold(first, |sum, (amount, own)| sum.checked_add(amount).filter(|_| own == currency))?;
        Some(Self { amount, currency: currency.clone() })
    }

    /// All that `claims` add up to, with their accrued interest.
    pub fn claimed(claims: &[Claim]) -> Option<Self> {
        Self::sum(claims.iter().flat_map(|claim| {
            [claim.amount, claim.accrued].into_iter().flatten().map(|amount| (amount, &claim.currency))
        }))
    }
}

impl std::fmt::Display for Money {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&in_ore(self.amount))?;
        self.currency.iter().try_for_each(|currency| write!(f, " {currency}"))
    }
}
