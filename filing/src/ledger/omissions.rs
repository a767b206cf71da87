//! The cases that a build was given, and put in no file.

use std::io;

use kfm_runtime::jiff::civil::Date;
use rusqlite::{Row, params};

use super::Session;
use super::session::{as_text, parsed};
use crate::cases::{CaseId, Money};

pub struct Omission {
    pub format: String,
    pub filer: String,
    /// This and the reference may be the very fault that it was held back for.
    pub ombud: Option<String>,
    pub reference: Option<String>,
    pub day: Date,
    /// The löpnummer that its file was to have, if the build was cut off. `None` if it was held back.
    pub number: Option<u64>,
    pub money: Option<Money>,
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
            day: parsed(row, "day")?.unwrap_or_default(),
            number: row.get::<_, Option<i64>>("number")?.map(i64::unsigned_abs),
            money: parsed(row, "amount")?.map(|amount| Money { amount, currency }),
        })
    }
}

impl Session {
    /// Notes `omission`, in place of any earlier one of its case.
    pub fn record_omission(&self, omission: &Omission, step: i64) -> io::Result<()> {
        let Omission { format, filer, ombud, reference, day, number, money } = omission;
        let sql = "DELETE FROM omissions WHERE reference IS ? AND ombud IS ? AND format = ? AND filer = ?";
        self.run(sql, params![reference, ombud, format, filer])?;
        let values = params![
            step,
            format,
            filer,
            ombud,
            reference,
            day.to_string(),
            number.map(|number| number as i64),
            as_text(money.as_ref().map(|money| money.amount)),
            money.as_ref().and_then(|money| money.currency.as_ref()),
        ];
        self.run("INSERT INTO omissions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    /// Those whose case no later file has, each with its step.
    pub(super) fn open_omissions(&self) -> io::Result<Vec<(Omission, i64)>> {
        let in_later_file = |table: &str| {
            format!(
                "EXISTS (SELECT 1 FROM {table} AS later JOIN files ON files.id = later.file
                         WHERE later.reference = omissions.reference AND later.ombud = coalesce(omissions.ombud, later.ombud)
                         AND files.format = omissions.format AND files.id > omissions.step)"
            )
        };
        let [filed, reduced] = ["cases", "reductions"].map(in_later_file);
        let sql = format!("SELECT * FROM omissions WHERE NOT {filed} AND NOT {reduced} ORDER BY rowid");
        self.all(&sql, [], |row| Ok((Omission::read(row)?, row.get("step")?)))
    }

    pub(super) fn omissions_of(&self, reference: &str) -> io::Result<Vec<Omission>> {
        self.all("SELECT * FROM omissions WHERE reference = ? ORDER BY rowid", [reference], Omission::read)
    }
}
