//! One element, attribute or field.

use jiff::civil::Date;
use kfm_diagnostics::Position;
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use crate::table::{DOCUMENT, FieldId, TypeId};

pub type NodeId = u32;

/// The node of the file itself.
pub const TOP: NodeId = 0;
/// Ends a chain of links; nothing links to the top as a child or sibling.
pub(super) const NONE: NodeId = 0;

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub field: FieldId,
    /// The declared type, or the one that `xsi:type` names.
    pub ty: TypeId,
    pub at: Position,
    pub parent: NodeId,
    pub(super) first: NodeId,
    pub(super) last: NodeId,
    pub(super) previous: NodeId,
    pub(super) next: NodeId,
    /// The bit of each field that a child has had, so that most that are absent need no search.
    pub(super) has: u32,
    pub(super) text_start: u32,
    pub(super) text_end: u32,
    pub(super) parsed: Parsed,
    /// A fault was reported here, so rules that need it stay silent.
    pub faulty: bool,
    /// It stands in for something missing or unreadable.
    pub placeholder: bool,
    /// Something unknown inside it may hide what rules look for.
    pub doubtful: bool,
    pub nil: bool,
    /// It was empty and took its declared default.
    pub defaulted: bool,
}

/// The value that the text of a node spells, where that was at hand when the text was made.
#[derive(Debug, Clone, Copy)]
pub enum Parsed {
    No,
    /// One of up to 48 bits, which keeps a node within 64 bytes.
    Number {
        decimals: u8,
        high: u16,
        low: u32,
    },
    Date(Date),
    /// It has no text, but stands for this many handlingar.
    Stub(u32),
}

impl Parsed {
    #[inline(always)]
    pub fn number(digits: u64, decimals: u32) -> Self {
        u16::try_from(digits >> 32).map_or(Self::No, |high| Self::Number {
            decimals: decimals as u8,
            high,
            low: digits as u32,
        })
    }
}

impl Node {
    /// For a stub, the number of handlingar that it stands for.
    #[inline(always)]
    pub fn stub(&self) -> Option<u32> {
        if let Parsed::Stub(count) = self.parsed { Some(count) } else { None }
    }

    #[inline(always)]
    pub fn set_stub(&mut self, count: u32) {
        self.parsed = Parsed::Stub(count);
    }

    #[inline(always)]
    pub fn count_one_more(&mut self) {
        self.set_stub(self.stub().map_or(0, |count| count.saturating_add(1)));
    }

    #[inline(always)]
    pub fn known_number(&self) -> Option<Decimal> {
        let Parsed::Number { decimals, high, low } = self.parsed else { return None };
        Some(number::from_small(u64::from(high) << 32 | u64::from(low), decimals.into()))
    }

    /// False if no child has any of these bits.
    #[inline(always)]
    pub fn may_have(&self, bits: u32) -> bool {
        self.has & bits != 0
    }

    #[inline(always)]
    pub fn has_text(&self) -> bool {
        self.text_start != self.text_end
    }
}

pub(super) const LEAF: Node = Node {
    field: DOCUMENT,
    ty: TypeId::ANY,
    at: Position { line: 0, column: 0 },
    parent: NONE,
    first: NONE,
    last: NONE,
    previous: NONE,
    next: NONE,
    has: 0,
    text_start: 0,
    text_end: 0,
    parsed: Parsed::No,
    faulty: false,
    placeholder: false,
    doubtful: false,
    nil: false,
    defaulted: false,
};

/// One bit for a field. Those of one type are consecutive, so they seldom share one.
#[inline]
pub const fn bit(field: FieldId) -> u32 {
    1 << (field % u32::BITS)
}
