//! The cases that a build was given, and put in no file.

use std::io;

use kfm_runtime::jiff::civil::Date;
use rusqlite::{Row, params};

use super::Session;
use super::session::{parsed, read_text};
use crate::cases::{CaseId, Money, in_ore};

kfm_diagnostics::words! {
    Cause {
        HeldBack "held-back",
        /// Its file never came to be, though the rest of its batch or a later file did.
        CutOff "cut-off",
        /// Its file was dropped, though it had to be sent.
        Dropped "dropped",
    }
}

pub struct Omission {
    pub format: String,
    pub filer: String,
    /// This and the reference may be the very fault that it was held back for.
    pub ombud: Option<String>,
    pub reference: Option<String>,
    /// What tells it from other handlingar with its reference.
    pub mark: Option<String>,
    pub day: Date,
    pub cause: Cause,
    /// The löpnummer of the file that it was in.
    pub number: Option<u64>,
    pub money: Option<Money>,
}

/// SQL for whether the row `later` is the row `own` again, both of `cases` or `omissions`. Where one reference has
/// several handlingar, one that is mended keeps its dates or else its amount.
pub fn is_same_case(own: &str) -> String {
    format!(
        "later.reference = {own}.reference AND later.ombud = coalesce({own}.ombud, later.ombud)
         AND ({own}.mark IS NULL OR later.mark = {own}.mark OR later.amount = {own}.amount)"
    )
}

impl Omission {
    pub fn case(&self) -> Option<CaseId> {
        Some(CaseId::in_file_of(&self.format, self.ombud.as_deref(), self.reference.as_ref()?))
    }

    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let currency = row.get("currency")?;
        Ok(Self {
            format: row.get("format")?,
            filer: row.get("filer")?,
            ombud: row.get("ombud")?,
            reference: row.get("reference")?,
            mark: row.get("mark")?,
            cause: read_text(row, "cause", Cause::from_word)?.unwrap_or(Cause::HeldBack),
            day: parsed(row, "day")?.unwrap_or_default(),
            number: row.get::<_, Option<i64>>("number")?.map(i64::unsigned_abs),
            money: parsed(row, "amount")?.map(|amount| Money { amount, currency }),
        })
    }
}

impl Session {
    /// Notes `omission`, in place of an earlier one of its case. Those without a reference can be told apart only by day.
    pub fn record_omission(&self, omission: &Omission, step: i64) -> io::Result<()> {
        let Omission { format, filer, ombud, reference, mark, day, cause, number, money } = omission;
        let sql = "DELETE FROM omissions WHERE reference IS ? AND ombud IS ? AND mark IS ? AND format = ? AND filer = ?
                   AND step < ? AND (reference NOT NULL OR day = ?)";
        self.run(sql, params![reference, ombud, mark, format, filer, step, day.to_string()])?;
        let values = params![
            step,
            format,
            filer,
            ombud,
            reference,
            mark,
            day.to_string(),
            cause.word(),
            number.map(|number| number as i64),
            money.as_ref().map(|money| in_ore(money.amount)),
            money.as_ref().and_then(|money| money.currency.as_ref()),
        ];
        self.run("INSERT INTO omissions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    /// Those whose case no later file has, each with its step.
    pub(super) fn open_omissions(&self) -> io::Result<Vec<(Omission, i64)>> {
        let in_later_file = |table: &str| {
            format!(
                "EXISTS (SELECT 1 FROM {table} AS later JOIN files ON files.id = later.file
                         WHERE {} AND files.format = omissions.format AND files.id > omissions.step)",
                is_same_case("omissions")
            )
        };
        let reductions =
            "(SELECT file, ombud, reference, iif(kind = 'kapital', '1', '0') AS mark, NULL AS amount FROM reductions)";
        let [filed, reduced] = ["cases", reductions].map(in_later_file);
        let sql = format!("SELECT * FROM omissions WHERE NOT {filed} AND NOT {reduced} ORDER BY step, rowid");
        self.all(&sql, [], |row| Ok((Omission::read(row)?, row.get("step")?)))
    }

    pub(super) fn omissions_of(&self, reference: &str) -> io::Result<Vec<Omission>> {
        self.all("SELECT * FROM omissions WHERE reference = ? ORDER BY rowid", [reference], Omission::read)
    }
}
