//! Recording a file, with its cases, GUIDs and reductions.

use std::io::{self, Read};
use std::path::Path;

use kfm_codec::tree::NodeId;
use kfm_runtime::manifest::Role;
use kfm_runtime::{Error, ErrorKind, Format, Options};
use rusqlite::params;

use super::session::as_text;
use super::{Recorded, Session};
use crate::book::{Identity, Stored};
use crate::cases::{Case, CaseFields, CaseId, Money, in_ore};
use crate::digest::{self, Digesting};
use crate::messages::ledger as messages;
use crate::small_text::input_error;
use crate::watch::{Judged, Watcher};

/// SQL for a file that is waiting or accepted, other than the one with the given filer and löpnummer.
const STANDS: &str = "state IN ('waiting', 'accepted') AND NOT (filer IS ? AND number IS ?)";

/// The digest of each debt with the key of its handling or, if the spec names no debts, of the handling.
fn fingerprints(judged: &Judged<'_, '_>) -> Vec<Vec<u8>> {
    let checker = &judged.checker;
    let key = judged.key().join("\0");
    let is_debt = |node: &NodeId| checker.manifest.has_role(checker.draft.tree[*node].field, Role::Debt);
    let debts = checker.draft.tree.bottom_up(judged.node).into_iter().filter(is_debt);
    let each: Vec<Vec<u8>> = debts.map(|node| digest::of_value(&key, &checker.json().element(node))).collect();
    if each.is_empty() { vec![digest::of_value(&key, &judged.value())] } else { each }
}

struct Recorder<'a> {
    session: &'a Session,
    fields: CaseFields<'a>,
    file: i64,
    has_unnamed: bool,
    is_whole: bool,
}

impl Recorder<'_> {
    fn case(&self, id: &CaseId, case: &Case, handling: u64, mark: Option<&str>) -> io::Result<i64> {
        let amount = Money::claimed(&case.claims).map(|money| in_ore(money.amount));
        let values = params![self.file, id.ombud, id.reference, case.svarande, handling as i64, mark, amount];
        let case_id = self.session.insert("INSERT INTO cases VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", values)?;
        for claim in &case.claims {
            let values = params![
                case_id,
                claim.id.kind.word(),
                claim.id.delkrav,
                as_text(claim.amount),
                claim.has_interest,
                as_text(claim.accrued),
                as_text(claim.accrued_to),
                as_text(claim.runs_from),
                claim.currency,
            ];
            self.session.run("INSERT INTO claims VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)", values)?;
        }
        Ok(case_id)
    }

    fn reduction(&mut self, judged: &Judged<'_, '_>) -> io::Result<()> {
        let handling = judged.value();
        let Some(case) = self.fields.case_id(&handling) else {
            self.has_unnamed = true;
            return Ok(());
        };
        for change in self.fields.changes(&handling) {
            let values = params![
                self.file,
                case.ombud,
                case.reference,
                change.id.kind.word(),
                change.id.delkrav,
                as_text(change.amount),
                as_text(change.accrued),
                as_text(change.accrued_to),
                as_text(change.runs_from),
            ];
            self.session.run("INSERT INTO reductions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 0, NULL, NULL, 0)", values)?;
        }
        Ok(())
    }
}

impl Watcher for Recorder<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        if self.fields.is_reduction() {
            return self.reduction(judged);
        }
        let handling = judged.value();
        let filer = Identity::filer(judged.header().filer.as_deref().unwrap_or_default());
        let cases = self.fields.cases(&handling, &filer);
        let mark = self.fields.mark(&handling);
        let ids = cases
            .iter()
            .map(|(id, case)| self.case(id, case, judged.number(), mark.as_deref()))
            .collect::<io::Result<Vec<_>>>()?;
        self.has_unnamed |= ids.is_empty();
        for (guid, _) in self.fields.guids(&handling) {
            self.session.run("INSERT INTO used_guids VALUES (?, ?)", params![guid, self.file])?;
        }
        if !self.fields.is_application() {
            // Each debt is a case, or all are of one.
            for (index, fingerprint) in fingerprints(judged).into_iter().enumerate() {
                let case_id = ids.get(index).or(ids.last());
                self.session
                    .run("INSERT INTO fingerprints VALUES (?, ?, ?)", params![self.file, fingerprint, case_id])?;
            }
        }
        Ok(())
    }

    fn file(&mut self, _: &mut Judged<'_, '_>) -> io::Result<()> {
        self.is_whole = true;
        Ok(())
    }
}

fn path_text(path: &Path) -> io::Result<&str> {
    path.to_str().ok_or_else(|| messages::path_not_unicode().into_error_of(ErrorKind::Usage, io::ErrorKind::Other))
}

impl Session {
    /// Records a file that a build has made, and gives its id. It waits at `staged` for the name `destination`.
    /// `batch` is the id of that build's first file, unless this is it.
    pub fn record_built(
        &self,
        format: &Format,
        [staged, destination]: [&Path; 2],
        batch: Option<i64>,
        options: &Options,
    ) -> Result<i64, Error> {
        let file = self.insert_file(format, &mut std::fs::File::open(staged)?, options)?;
        if let Some(holder) = self.holder_of_number(&file)? {
            return Err(number_is_taken(&holder).restyled(options.style()));
        }
        let staged = path_text(staged)?;
        let destination = path_text(destination)?;
        self.run(
            "UPDATE files SET staged = ?, destination = ?, batch = ?, recorded = ? WHERE id = ?",
            params![staged, destination, batch.unwrap_or(file.id), options.today().to_string(), file.id],
        )?;
        Ok(file.id)
    }

    /// Records a file that was made by other means, or that is sent again as it was.
    pub(super) fn record_sent(
        &self,
        format: &Format,
        input: &mut dyn Read,
        options: &Options,
    ) -> Result<Recorded, Error> {
        let file = self.insert_file(format, input, options)?;
        match self.holder_of_number(&file)? {
            Some(holder) if holder.digest == file.digest => {
                self.renew_cases(holder.id, file.id)?;
                self.run("DELETE FROM files WHERE id = ?", [file.id])?;
                self.confirm(holder.id)?;
                return Ok(Recorded::Repeated(self.file(holder.id)?.entry));
            }
            Some(holder) => return Err(number_is_taken(&holder)),
            None => {}
        }
        let sql = "SELECT max(id) FROM files WHERE digest = ? AND id != ?";
        if let Some(Some(earlier)) = self.one(sql, params![file.digest, file.id], |row| row.get(0))? {
            self.inherit(file.id, earlier)?;
            self.run("UPDATE files SET recorded = ? WHERE id = ?", params![options.today().to_string(), file.id])?;
        }
        self.restore_payments(&file)?;
        Ok(Recorded::Changed(file.entry))
    }

    /// A file with errors is recorded too, since it may have been sent all the same.
    fn insert_file(&self, format: &Format, input: &mut dyn Read, options: &Options) -> Result<Stored, Error> {
        // The header is sure only at the end, but the cases need a row to belong to.
        let id = self.next_step()?;
        let blank = "INSERT INTO files (id, format, filer, number, time, date, handlingar, digest, state)
                     VALUES (?, '', '', 0, '', '', 0, '', 'waiting')";
        self.run(blank, [id])?;
        let fields = CaseFields::of(format.manifest());
        let mut recorder = Recorder { session: self, fields, file: id, has_unnamed: false, is_whole: false };
        let mut digesting = Digesting::new(input, true);
        let report = crate::watch::validate(format, &mut digesting, options, &mut recorder)?;
        if !recorder.is_whole {
            return Err(report.into());
        }
        let (Some(own), Some(time), Some(date)) =
            (Identity::of(format, &report.header), &report.header.time, report.header.date)
        else {
            return Err(input_error("input", messages::incomplete_header()).restyled(options.style()));
        };
        self.run(
            "UPDATE files SET format = ?, filer = ?, number = ?, time = ?, date = ?, handlingar = ?, digest = ?,
             has_unnamed = ? WHERE id = ?",
            params![
                own.format,
                own.filer,
                own.number,
                time,
                date.to_string(),
                report.handlingar as i64,
                digesting.digest().bytes(),
                recorder.has_unnamed,
                id
            ],
        )?;
        Ok(self.file(id)?)
    }

    /// Another file that stands and has the löpnummer of `file`.
    fn holder_of_number(&self, file: &Stored) -> io::Result<Option<Stored>> {
        let sql = "SELECT * FROM files
                   WHERE format = ? AND filer = ? AND number = ? AND id != ? AND state IN ('waiting', 'accepted')";
        self.one(sql, params![file.entry.format, file.entry.filer, file.entry.number as i64, file.id], Stored::read)
    }

    /// Copies the payments and invoices of `earlier` to `file`, which has the same bytes.
    fn inherit(&self, file: i64, earlier: i64) -> io::Result<()> {
        self.run("INSERT INTO payment_files SELECT payment, ? FROM payment_files WHERE file = ?", [file, earlier])?;
        let sql = "UPDATE claims SET invoices = (
                       SELECT theirs.invoices FROM cases AS own
                       JOIN cases AS other ON other.file = ?2 AND other.handling = own.handling
                       JOIN claims AS theirs ON theirs.case_id = other.id
                       WHERE own.id = claims.case_id AND theirs.kind = claims.kind AND theirs.delkrav = claims.delkrav)
                   WHERE case_id IN (SELECT id FROM cases WHERE file = ?1)";
        self.run(sql, [file, earlier]).map(drop)
    }

    /// Counts the payments again that were set aside when `file` was dropped, unless they have been fed since.
    fn restore_payments(&self, file: &Stored) -> io::Result<()> {
        let sql = "SELECT id, ombud, reference FROM payments WHERE withdrawn = ?";
        for (id, ombud, reference) in self.all(sql, [&file.digest], |row| row.try_into())? {
            let book = self.book(&CaseId::reducible(ombud, reference))?;
            if book.set_aside().iter().any(|payment| payment.row_id == Some(id)) {
                self.run("INSERT INTO payment_files VALUES (?, ?)", [id, file.id])?;
                self.run(
                    "UPDATE payments SET state = 'counted', step = ?, withdrawn = NULL WHERE id = ?",
                    [file.id, id],
                )?;
            }
        }
        Ok(())
    }

    /// Earlier versions of the ledger kept less of a case, such as no currency. `again` has the same bytes as `file`.
    fn renew_cases(&self, file: i64, again: i64) -> io::Result<()> {
        let sql = "UPDATE cases SET file = ?1 WHERE file = ?2 AND EXISTS (
                       SELECT 1 FROM cases AS old
                       WHERE old.reference = cases.reference AND old.ombud = cases.ombud AND old.file = ?1
                       AND old.handling IS NULL)";
        self.run(sql, [file, again])?;
        let sql = "DELETE FROM cases WHERE file = ?1 AND handling IS NULL AND (reference, ombud) IN (
                       SELECT reference, ombud FROM cases WHERE file = ?1 AND handling NOT NULL)";
        self.run(sql, [file]).map(drop)
    }

    /// Records the invoice digests of each Kapital in one handling of `file`, in their order.
    pub fn record_invoices(&self, file: i64, handling: u64, invoices: &[Vec<i64>]) -> io::Result<()> {
        let sql = "UPDATE claims SET invoices = ? WHERE rowid = (
                       SELECT claims.rowid FROM cases JOIN claims ON case_id = cases.id
                       WHERE file = ? AND handling = ? AND kind = 'kapital' ORDER BY claims.rowid LIMIT 1 OFFSET ?)";
        for (index, digests) in (0_i64..).zip(invoices).filter(|(_, digests)| !digests.is_empty()) {
            let words: Vec<String> = digests.iter().map(i64::to_string).collect();
            self.run(sql, params![words.join(" "), file, handling as i64, index])?;
        }
        Ok(())
    }

    /// A file other than `own` that stands and has an application for this case.
    pub fn file_with_application(&self, case: &CaseId, own: Option<&Identity>) -> io::Result<Option<Stored>> {
        let sql = format!(
            "SELECT files.* FROM cases JOIN files ON files.id = file
             WHERE reference = ? AND ombud = ? AND format = ? AND {STANDS}"
        );
        let (filer, number) = own.map(|own| (&own.filer, own.number)).unzip();
        self.one(&sql, params![case.reference, case.ombud, case.format, filer, number], Stored::read)
    }

    /// A file other than `own` that stands and has one of the debts of `judged`, word for word.
    pub fn file_with_debt(&self, judged: &Judged<'_, '_>, own: Option<&Identity>) -> io::Result<Option<Stored>> {
        let sql = format!(
            "SELECT files.* FROM fingerprints JOIN files ON id = file WHERE fingerprints.digest = ? AND {STANDS}"
        );
        let (filer, number) = own.map(|own| (&own.filer, own.number)).unzip();
        let found = |digest: &Vec<u8>| self.one(&sql, params![digest, filer, number], Stored::read).transpose();
        fingerprints(judged).iter().find_map(found).transpose()
    }

    /// The löpnummer of a file other than `own` that stands and has `guid`.
    pub fn user_of_guid(&self, guid: &str, own: Option<&Identity>) -> io::Result<Option<i64>> {
        let sql = format!("SELECT number FROM used_guids JOIN files ON id = file WHERE guid = ? AND {STANDS}");
        let (filer, number) = own.map(|own| (&own.filer, own.number)).unzip();
        self.one(&sql, params![guid, filer, number], |row| row.get(0))
    }
}

fn number_is_taken(holder: &Stored) -> Error {
    input_error("number-order", messages::number_taken(holder.entry.number, holder.entry.state))
}
