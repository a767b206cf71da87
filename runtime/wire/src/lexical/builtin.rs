//! The built-in simple types of XSD.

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

    #[inline]
    pub fn is_integer(self) -> bool {
        (Self::Integer as u8..=Self::UnsignedByte as u8).contains(&(self as u8))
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
}
