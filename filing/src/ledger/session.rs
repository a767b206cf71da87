//! A locked connection to the ledger. What is not committed is undone when it is dropped.

use std::fs::OpenOptions;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use kfm_wire::staged::at_path;
use rusqlite::{Connection, OpenFlags, Params, Row};

/// "kfm1", so that another program's database is not taken for a ledger.
const APPLICATION_ID: i64 = 0x6b66_6d31;
/// The step from each schema version to the next. A released step is never changed.
const MIGRATIONS: [&str; 1] = [include_str!("schema.sql")];
/// How long to wait for another kfm, which may be building a large batch.
const PATIENCE: Duration = Duration::from_secs(30 * 60);

pub struct Session {
    connection: Connection,
    path: PathBuf,
}

fn create_private(path: &Path) -> io::Result<()> {
    if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        std::fs::create_dir_all(folder)?;
    }
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // Opening a file that exists, and closing it, would drop this process's locks on it.
    match options.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ => Ok(()),
    }
}

impl Session {
    pub fn open(path: &Path) -> io::Result<Self> {
        create_private(path).map_err(|error| at_path(path, &error))?;
        // An absolute path is never taken for ":memory:" or a URI.
        let connection = Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_WRITE);
        let session = Self { connection: connection.map_err(|error| failure(path, &error))?, path: path.into() };
        session.checked(session.connection.busy_timeout(PATIENCE))?;
        // The mode is set once the lock is held, or two who wait could each hold on to a part of it.
        session.batch(
            "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE",
        )?;
        session.migrate()?;
        session.settle_staged()?;
        Ok(session)
    }

    fn migrate(&self) -> io::Result<()> {
        let number = |sql: &str| self.one(sql, [], |row| row.get::<_, i64>(0)).map(Option::unwrap_or_default);
        let (version, is_empty) = (number("PRAGMA user_version")?, number("SELECT count(*) FROM sqlite_schema")? == 0);
        let refuse = |why: String| Err(at_path(&self.path, &io::Error::new(io::ErrorKind::InvalidData, why)));
        if number("PRAGMA application_id")? != APPLICATION_ID && !is_empty {
            return refuse("this database is not a kfm ledger".into());
        }
        let Some(steps) = usize::try_from(version).ok().and_then(|version| MIGRATIONS.get(version..)) else {
            return refuse(format!("the ledger has schema version {version}, which is from a later kfm; upgrade kfm"));
        };
        let latest = MIGRATIONS.len();
        steps.iter().try_for_each(|step| {
            self.batch(&format!("{step} PRAGMA user_version = {latest}; PRAGMA application_id = {APPLICATION_ID}"))
        })
    }

    /// Withdraws each file that was recorded but never got its name, and confirms the others.
    pub fn settle_staged(&self) -> io::Result<()> {
        let staged: Vec<(i64, String)> =
            self.all("SELECT id, staged FROM files WHERE staged NOT NULL", [], |row| row.try_into())?;
        let (stranded, published): (Vec<_>, Vec<_>) = staged.iter().partition(|(_, path)| Path::new(path).exists());
        stranded.iter().try_for_each(|(id, _)| self.run("DELETE FROM files WHERE id = ?", [id]).map(drop))?;
        published
            .iter()
            .try_for_each(|(id, _)| self.run("UPDATE files SET staged = NULL WHERE id = ?", [id]).map(drop))?;
        self.commit()?;
        // Only now may the evidence go. A ledger can be edited, so only kfm's own temporary files do.
        let own = stranded
            .iter()
            .map(|(_, path)| Path::new(path))
            .filter(|path| path.extension().is_some_and(|end| end == "part"));
        own.for_each(|path| drop(std::fs::remove_file(path)));
        Ok(())
    }

    /// Makes the changes so far lasting, and keeps the lock.
    pub fn commit(&self) -> io::Result<()> {
        self.batch("COMMIT; BEGIN EXCLUSIVE")
    }

    fn checked<T>(&self, result: rusqlite::Result<T>) -> io::Result<T> {
        result.map_err(|error| failure(&self.path, &error))
    }

    fn batch(&self, sql: &str) -> io::Result<()> {
        self.checked(self.connection.execute_batch(sql))
    }

    /// Gives the number of rows changed.
    pub(super) fn run(&self, sql: &str, values: impl Params) -> io::Result<u64> {
        self.checked(self.connection.prepare_cached(sql).and_then(|mut statement| statement.execute(values)))
            .map(|count| count as u64)
    }

    /// Gives the id of the new row.
    pub(super) fn insert(&self, sql: &str, values: impl Params) -> io::Result<i64> {
        self.run(sql, values).map(|_| self.connection.last_insert_rowid())
    }

    pub(super) fn all<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> io::Result<Vec<T>> {
        self.checked(
            self.connection.prepare_cached(sql).and_then(|mut statement| statement.query_map(values, read)?.collect()),
        )
    }

    pub(super) fn one<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> io::Result<Option<T>> {
        self.all(sql, values, read).map(|rows| rows.into_iter().next())
    }
}

fn failure(path: &Path, error: &rusqlite::Error) -> io::Error {
    at_path(path, &io::Error::other(format!("the ledger cannot be used: {error}")))
}

/// A column that holds an amount or a date as text.
pub fn parsed<T: std::str::FromStr>(row: &Row<'_>, column: &str) -> rusqlite::Result<Option<T>> {
    let damaged = || rusqlite::Error::InvalidColumnType(0, column.into(), rusqlite::types::Type::Text);
    row.get::<_, Option<String>>(column)?.map(|text| text.parse().map_err(|_| damaged())).transpose()
}
