//! How messages are put into words.

/// The language of messages. Ids, keys and codes are the same in every language.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// The default, whatever the locale.
    #[default]
    English,
    /// Kronofogden's own language.
    Swedish,
}

impl Language {
    /// Every language.
    pub const ALL: &'static [Self] = &[Self::English, Self::Swedish];

    /// Its ISO 639-1 code: `en` or `sv`.
    pub fn code(self) -> &'static str {
        self.pick(["en", "sv"])
    }

    /// The language that has the ISO 639-1 `code`.
    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.code() == code)
    }

    #[doc(hidden)]
    pub fn pick<T>(self, [english, swedish]: [T; 2]) -> T {
        match self {
            Self::English => english,
            Self::Swedish => swedish,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Style {
    pub language: Language,
    /// Hides every argument that can hold a user's data.
    pub mask: bool,
    /// A front end's own spelling of each setting that advice can name, such as `("filer", "--filer")`.
    pub settings: &'static [(&'static str, &'static str)],
}

impl From<Language> for Style {
    fn from(language: Language) -> Self {
        Self { language, ..Self::default() }
    }
}
