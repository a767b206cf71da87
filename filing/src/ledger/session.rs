//! A locked connection to the ledger. What is not committed is undone when it is dropped.

use std::fs::OpenOptions;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use kfm_wire::staged::at_path;
use rusqlite::{Connection, ErrorCode, OpenFlags, Params, Row};

/// "kfm1", so that another program's database is not taken for a ledger.
const APPLICATION_ID: i64 = 0x6b66_6d31;
/// The step from each schema version to the next. A released step is never changed.
const MIGRATIONS: [&str; 2] = [include_str!("schema.sql"), include_str!("schema-2.sql")];
/// How long to wait for another kfm, which may be building a large batch.
const PATIENCE: Duration = Duration::from_secs(30 * 60);

/// A shorter wait is not worth telling of.
const MOMENT: Duration = Duration::from_secs(1);

pub struct Session {
    connection: Connection,
    path: PathBuf,
    /// Nothing that it does lasts.
    pub(super) is_trial: bool,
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
    fn connect(path: &Path) -> io::Result<Self> {
        create_private(path).map_err(|error| at_path(path, &error))?;
        // An absolute path is never taken for ":memory:" or a URI.
        let connection = Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_WRITE);
        Ok(Self { connection: connection.map_err(|error| failure(path, &error))?, path: path.into(), is_trial: false })
    }

    /// Has the ledger to itself.
    pub fn open(path: &Path, on_wait: fn(&Path)) -> io::Result<Self> {
        Self::connect(path)?.lock(on_wait)
    }

    /// Sees the ledger as a build would, but neither makes nor changes it.
    pub fn open_for_trial(path: &Path, on_wait: fn(&Path)) -> io::Result<Self> {
        let connection = if path.exists() {
            Self::connect(path)?.connection
        } else {
            Connection::open_in_memory().map_err(|error| failure(path, &error))?
        };
        Self { connection, path: path.into(), is_trial: true }.lock(on_wait)
    }

    fn lock(self, on_wait: fn(&Path)) -> io::Result<Self> {
        // The mode is set once the lock is held, or two who wait could each hold on to a part of it.
        self.begin(
            "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE",
            on_wait,
        )?;
        self.migrate()?;
        self.settle_staged()?;
        Ok(self)
    }

    /// Shares the ledger with other readers, unless something in it must first be brought up to date.
    pub fn open_to_read(path: &Path, on_wait: fn(&Path)) -> io::Result<Self> {
        let session = Self::connect(path)?;
        session.begin("SAVEPOINT reading; SELECT 1 FROM sqlite_schema WHERE 0", on_wait)?;
        let is_current = session.number("PRAGMA application_id")? == APPLICATION_ID
            && session.number("PRAGMA user_version")? == MIGRATIONS.len() as i64
            && session.number("SELECT count(*) FROM files WHERE staged NOT NULL")? == 0;
        if is_current {
            return Ok(session);
        }
        drop(session);
        Self::open(path, on_wait)
    }

    /// Runs `sql`, which takes a lock.
    fn begin(&self, sql: &str, on_wait: fn(&Path)) -> io::Result<()> {
        self.checked(self.connection.busy_timeout(MOMENT))?;
        let first_try = self.connection.execute_batch(sql);
        self.checked(self.connection.busy_timeout(PATIENCE))?;
        if first_try.as_ref().is_err_and(|error| error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)) {
            on_wait(&self.path);
            return self.batch(sql);
        }
        self.checked(first_try)
    }

    fn number(&self, sql: &str) -> io::Result<i64> {
        self.one(sql, [], |row| row.get(0)).map(Option::unwrap_or_default)
    }

    fn migrate(&self) -> io::Result<()> {
        let (version, is_empty) =
            (self.number("PRAGMA user_version")?, self.number("SELECT count(*) FROM sqlite_schema")? == 0);
        let refuse = |why: String| Err(at_path(&self.path, &io::Error::new(io::ErrorKind::InvalidData, why)));
        if self.number("PRAGMA application_id")? != APPLICATION_ID && !is_empty {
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

    /// Makes the changes so far lasting, and keeps the lock.
    pub fn commit(&self) -> io::Result<()> {
        if self.is_trial { Ok(()) } else { self.batch("COMMIT; BEGIN EXCLUSIVE") }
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
