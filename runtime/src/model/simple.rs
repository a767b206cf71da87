//! Simple types and their facets.

use super::{Notes, TypeId};

macro_rules! builtins {
    ($($variant:ident $name:literal $base:ident,)*) => {
        /// The built-in simple types of XSD 1.0.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Builtin { $($variant,)* }

        impl Builtin {
            pub const ALL: &'static [Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it is derived from; `anySimpleType` is its own base.
            pub fn base(self) -> Self {
                match self { $(Self::$variant => Self::$base,)* }
            }
        }
    };
}

builtins! {
    AnySimple "anySimpleType" AnySimple,
    String "string" AnySimple,
    NormalizedString "normalizedString" String,
    Token "token" NormalizedString,
    Language "language" Token,
    NmToken "NMTOKEN" Token,
    NmTokens "NMTOKENS" AnySimple,
    Name "Name" Token,
    NcName "NCName" Name,
    Id "ID" NcName,
    IdRef "IDREF" NcName,
    IdRefs "IDREFS" AnySimple,
    AnyUri "anyURI" AnySimple,
    QName "QName" AnySimple,
    Boolean "boolean" AnySimple,
    Decimal "decimal" AnySimple,
    Integer "integer" Decimal,
    NonPositiveInteger "nonPositiveInteger" Integer,
    NegativeInteger "negativeInteger" NonPositiveInteger,
    Long "long" Integer,
    Int "int" Long,
    Short "short" Int,
    Byte "byte" Short,
    NonNegativeInteger "nonNegativeInteger" Integer,
    PositiveInteger "positiveInteger" NonNegativeInteger,
    UnsignedLong "unsignedLong" NonNegativeInteger,
    UnsignedInt "unsignedInt" UnsignedLong,
    UnsignedShort "unsignedShort" UnsignedInt,
    UnsignedByte "unsignedByte" UnsignedShort,
    Float "float" AnySimple,
    Double "double" AnySimple,
    Duration "duration" AnySimple,
    DateTime "dateTime" AnySimple,
    Date "date" AnySimple,
    Time "time" AnySimple,
    GYearMonth "gYearMonth" AnySimple,
    GYear "gYear" AnySimple,
    GMonthDay "gMonthDay" AnySimple,
    GMonth "gMonth" AnySimple,
    GDay "gDay" AnySimple,
    HexBinary "hexBinary" AnySimple,
    Base64Binary "base64Binary" AnySimple,
}

impl Builtin {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }

    /// The ancestor just below `anySimpleType`.
    pub fn primitive(self) -> Self {
        if self.base() == Self::AnySimple { self } else { self.base().primitive() }
    }

    pub fn is_integer(self) -> bool {
        self != Self::Decimal && self.primitive() == Self::Decimal
    }

    pub fn is_moment(self) -> bool {
        (Self::DateTime as u8..=Self::GDay as u8).contains(&(self as u8))
    }

    /// Whether `minInclusive` and its kin apply.
    pub fn is_ordered(self) -> bool {
        self.is_moment() || matches!(self.primitive(), Self::Decimal | Self::Float | Self::Double | Self::Duration)
    }

    /// The least and greatest value of an integer type.
    pub fn range(self) -> (Option<i128>, Option<i128>) {
        let signed = |bits: u32| (Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
        match self {
            Self::NonPositiveInteger => (None, Some(0)),
            Self::NegativeInteger => (None, Some(-1)),
            Self::NonNegativeInteger => (Some(0), None),
            Self::PositiveInteger => (Some(1), None),
            Self::Long => signed(64),
            Self::Int => signed(32),
            Self::Short => signed(16),
            Self::Byte => signed(8),
            Self::UnsignedLong => unsigned(64),
            Self::UnsignedInt => unsigned(32),
            Self::UnsignedShort => unsigned(16),
            Self::UnsignedByte => unsigned(8),
            _ => (None, None),
        }
    }

    pub fn simple_type(self) -> SimpleType {
        let list = |item: Self| SimpleType { min_length: Some(1), ..simple(Variety::List(item.into())) };
        match self {
            Self::NmTokens => list(Self::NmToken),
            Self::IdRefs => list(Self::IdRef),
            _ => simple(self),
        }
    }
}

/// A simple type with the facets of every restriction step merged.
#[derive(Debug, Clone, PartialEq)]
pub struct SimpleType {
    pub variety: Variety,
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    /// One for each restriction step; all must match.
    pub patterns: Vec<String>,
    pub enumeration: Vec<Enumerated>,
    pub bounds: Vec<Bound>,
    pub total_digits: Option<u32>,
    pub fraction_digits: Option<u32>,
    /// `None` is the built-in type's own.
    pub white_space: Option<WhiteSpace>,
}

impl SimpleType {
    pub fn builtin(&self) -> Option<Builtin> {
        match self.variety {
            Variety::Atomic(builtin) => Some(builtin),
            _ => None,
        }
    }

    pub fn effective_white_space(&self) -> WhiteSpace {
        self.white_space.unwrap_or(match self.variety {
            // A union leaves it to each member.
            Variety::Atomic(Builtin::String | Builtin::AnySimple) | Variety::Union(_) => WhiteSpace::Preserve,
            Variety::Atomic(Builtin::NormalizedString) => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        })
    }
}

pub fn simple(variety: impl Into<Variety>) -> SimpleType {
    SimpleType {
        variety: variety.into(),
        min_length: None,
        max_length: None,
        patterns: Vec::new(),
        enumeration: Vec::new(),
        bounds: Vec::new(),
        total_digits: None,
        fraction_digits: None,
        white_space: None,
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Variety {
    Atomic(Builtin),
    List(TypeId),
    Union(Vec<TypeId>),
}

impl From<Builtin> for Variety {
    fn from(builtin: Builtin) -> Self {
        Self::Atomic(builtin)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enumerated {
    pub value: String,
    pub notes: Notes,
}

pub fn enumeration(values: &[&str]) -> Vec<Enumerated> {
    values.iter().map(|value| Enumerated { value: (*value).into(), notes: Notes::default() }).collect()
}

/// A limit on a value: `value comparison limit` must hold.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bound {
    pub comparison: super::Comparison,
    pub limit: String,
}

pub fn bound(comparison: super::Comparison, limit: &str) -> Bound {
    Bound { comparison, limit: limit.into() }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}
