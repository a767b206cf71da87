//! A column map: how a filer's own export becomes the fields of a format.

mod outputs;
mod parse;
mod parser;
mod recipe;
mod written;

use std::collections::HashMap;
use std::io::Read;

use kfm_codec::table::FieldId;
use kfm_runtime::{Error, Finding, Format, Options};
use kfm_wire::text::composed;

pub use self::recipe::{Piece, Recipe, Term};
use super::columns::Columns;
use super::defaults::Defaults;
use crate::small_text::{bytes_of, decode};

/// Says which columns of a table make which fields. It is written in TOML, as the manual describes.
///
/// ```
/// use kfm_filing::{ColumnMap, Job, Options, nedsattning::v3_4::FORMAT};
///
/// let options = Options::new().with_filer("ABC").with_number(31);
/// let map = r#"fields = { OMB-KOD = "ABC", OMB-REFNR = "{Ärende}", LOPNR-DELKRAV = "1", KAPITAL = "{Kvar}" }"#;
/// let map = ColumnMap::read(&FORMAT, map.as_bytes(), &options)?;
/// let folder = tempfile::tempdir()?;
/// let job = Job::new(&FORMAT, folder.path(), options).with_columns(map);
/// assert_eq!(job.build("Ärende;Kvar\n2026-1001;8 000 kr\n".as_bytes())?.files[0].handlingar, 1);
/// # Ok::<(), kfm_filing::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ColumnMap {
    pub(crate) format: String,
    /// The columns that it uses. All else refers to them by index.
    pub(super) used: Vec<Heading>,
    pub(super) ignored: Vec<String>,
    pub(super) outputs: Vec<Output>,
    pub(super) conditions: Vec<Condition>,
    pub(super) constants: Defaults,
    /// An element, and the columns that tell one of them from another.
    pub(super) same: Vec<(FieldId, Vec<usize>)>,
    pub(super) payment: Vec<(PaymentDetail, Recipe)>,
    pub(super) totals: Vec<Total>,
}

kfm_diagnostics::words! {
    /// What `[payment]` can name.
    PaymentDetail {
        Id "id",
        Date "date",
        Currency "currency",
        Invoice "invoice",
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Heading {
    pub name: String,
    /// The first line of the map that names it.
    pub line: u32,
    /// Its values, as `compared` gives them, and what they become.
    pub translations: HashMap<String, String>,
    pub is_empty_if_zero: bool,
}

/// Elements that can repeat, each with the number of one set of columns for it.
pub(super) type Sets = Vec<(FieldId, u32)>;

/// One field that is made from columns.
#[derive(Debug, Clone)]
pub(super) struct Output {
    pub name: String,
    pub columns: Vec<usize>,
    /// The sets of columns that it is in. A set with the number 1 is left out.
    pub sets: Sets,
    /// Each with the index of the condition that it is under. At most one holds for a row.
    pub recipes: Vec<(Option<usize>, Recipe)>,
    /// It says what was paid, and not what remains.
    pub is_paid: bool,
    pub is_rate: bool,
    /// It tells one case from another.
    pub is_key: bool,
    /// For `[run_on]`: the index of the output whose overflow it takes, and the most characters of that one.
    pub overflow_of: Option<(usize, usize)>,
}

impl Output {
    /// The headings that it is made from. For a constant, that is the heading of its condition.
    pub fn headings(&self, conditions: &[Condition]) -> Vec<usize> {
        let of_recipe = |(condition, recipe): &(Option<usize>, Recipe)| match recipe {
            Recipe::Constant { .. } => condition.iter().map(|index| conditions[*index].heading).collect(),
            _ => recipe.headings(),
        };
        self.recipes.iter().flat_map(of_recipe).collect()
    }
}

/// The condition of a `[[when]]`.
#[derive(Debug, Clone)]
pub(super) struct Condition {
    pub heading: usize,
    /// As `compared` gives them.
    pub values: Vec<String>,
    pub is_negated: bool,
}

impl Condition {
    pub fn holds(&self, value: &str) -> bool {
        self.values.iter().any(|own| own == value) != self.is_negated
    }

    /// Whether both can hold for one row.
    fn overlaps(&self, other: &Self) -> bool {
        self.heading != other.heading
            || (self.is_negated && other.is_negated)
            || self.values.iter().chain(&other.values).any(|value| self.holds(value) && other.holds(value))
    }
}

/// One `[[totals]]`.
#[derive(Debug, Clone)]
pub(super) struct Total {
    pub heading: usize,
    /// As `compared` gives them. A `*` stands for any text.
    labels: Vec<String>,
    pub per: Vec<usize>,
    pub sums: Vec<usize>,
}

impl Total {
    pub fn is_marked_by(&self, text: &str) -> bool {
        let fits = |label: &String| match label.split_once('*') {
            Some((start, end)) => text.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
            None => label == text,
        };
        self.labels.iter().any(fits)
    }
}

/// A heading or a value as it is compared: without regard to letter case and white space around words.
pub(super) fn compared(text: &str) -> String {
    composed(text).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl ColumnMap {
    /// Reads a map for `format`.
    ///
    /// # Errors
    /// If it has a mistake, or if `input` fails. Findings point into `input`.
    pub fn read(format: &Format, mut input: impl Read, options: &Options) -> Result<Self, Error> {
        let mut read = || parse::map(&decode(&bytes_of(&mut input)?)?, format, &Columns::of(format)?, options);
        read().map_err(|error| error.restyled(options.style()))
    }

    /// What had to be guessed in reading its constants.
    pub fn warnings(&self) -> &[Finding] {
        self.constants.warnings()
    }

    pub(super) fn knows(&self, heading: &str) -> bool {
        let heading = compared(heading);
        self.used.iter().any(|used| compared(&used.name) == heading) || self.ignored.contains(&heading)
    }
}
