//! A column map: how a filer's own export becomes the fields of a format.

mod parse;
mod template;

use std::collections::HashMap;
use std::io::Read;

use kfm_codec::table::FieldId;
use kfm_runtime::{Error, Finding, Format, Options};
use kfm_wire::text::composed;

pub use self::template::Piece;
use super::columns::Columns;
use super::defaults::Defaults;
use crate::small_text::{bytes_of, decode};

/// Says which columns of a table make which fields. It is written in TOML, as the filing guide describes.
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
    pub(super) constants: Defaults,
    /// An element, and the columns that tell one of them from another.
    pub(super) same: Vec<(FieldId, Vec<usize>)>,
    pub(super) payment: Vec<(PaymentDetail, Vec<Piece>)>,
}

kfm_wire::words! {
    /// What `[payment]` can name.
    PaymentDetail {
        Id "id",
        Date "date",
        Currency "currency",
        Invoice "invoice",
    }
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub name: String,
    /// The first line of the map that names it.
    pub line: u32,
    /// Its values, as `compared` gives them, and what they become.
    pub translations: HashMap<String, String>,
}

/// One field that is made from columns.
#[derive(Debug, Clone)]
pub(super) struct Output {
    pub name: String,
    pub columns: Vec<usize>,
    pub pieces: Vec<Piece>,
    /// It says what was paid, and not what remains.
    pub is_paid: bool,
    /// It takes what goes beyond so many characters in an earlier output, given by index.
    pub overflow_of: Option<(usize, usize)>,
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
        parse::map(&decode(&bytes_of(&mut input)?)?, format, &Columns::of(format)?, options)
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
