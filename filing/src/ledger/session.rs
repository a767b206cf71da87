//! A locked connection to the ledger. What is not committed is undone when it is dropped.

use std::fs::OpenOptions;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use kfm_runtime::{ErrorKind, Message};
use kfm_wire::staged::at_path;
use rusqlite::backup::Backup;
use rusqlite::{Connection, ErrorCode, OpenFlags, Params, Row};

use crate::messages::ledger as messages;

/// "kfm1", so that another program's database is not taken for a ledger.
const APPLICATION_ID: i64 = 0x6b66_6d31;
/// The step from each schema version to the next. A released step is never changed.
const MIGRATIONS: [&str; 3] = [include_str!("schema.sql"), include_str!("schema-2.sql"), include_str!("schema-3.sql")];
/// How long to wait for another kfm, which may be building a large batch.
const LOCK_TIMEOUT: Duration = Duration::from_secs(30 * 60);
/// The user is told of a wait that lasts longer.
const NOTICE_AFTER: Duration = Duration::from_secs(1);
/// How long one try for a lock lasts, and the longest pause before the next.
const ONE_TRY_MS: u64 = 100;

/// Exclusive locking mode keeps the lock across commits. It is set only once the lock is held, since two waiting
/// programs could otherwise each keep a shared lock. In WAL mode it takes effect with the next transaction.
const WRITE_LOCK: &str = "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; BEGIN EXCLUSIVE; \
                          PRAGMA locking_mode = EXCLUSIVE; COMMIT; BEGIN EXCLUSIVE";
const READ_LOCK: &str = "BEGIN; SELECT 1 FROM sqlite_schema WHERE 0";

/// What a session may do to the ledger's file. Except for `Create`, a missing file reads as empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Create,
    Change,
    /// Neither creates nor migrates it, but settles the files of a killed build while they are still there.
    Read,
    /// Never writes to it.
    Trial,
}

pub struct Session {
    connection: Connection,
    path: PathBuf,
    /// It works on a copy, so nothing that it does lasts.
    pub(super) is_copy: bool,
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

fn try_lock(path: &Path, lock: &str) -> rusqlite::Result<Connection> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.busy_timeout(Duration::from_millis(ONE_TRY_MS))?;
    connection.execute_batch(lock)?;
    connection.set_prepared_statement_cache_capacity(64);
    connection.busy_timeout(LOCK_TIMEOUT).map(|()| connection)
}

impl Session {
    pub fn open(path: &Path, access: Access, on_wait: &dyn Fn(&Path)) -> io::Result<Self> {
        if access == Access::Create {
            create_private(path).map_err(|error| at_path(path, &error))?;
        } else if !path.try_exists().map_err(|error| at_path(path, &error))? {
            return Self::empty(path)?.migrated();
        }
        if matches!(access, Access::Create | Access::Change) {
            return Self::locked(path, WRITE_LOCK, on_wait)?.migrated();
        }
        let shared = Self::locked(path, READ_LOCK, on_wait)?;
        let is_current = shared.missing_migrations()?.is_empty();
        if is_current && !shared.can_settle_staged()? {
            Ok(shared)
        } else if is_current && access == Access::Read {
            drop(shared);
            Self::open(path, Access::Change, on_wait)
        } else {
            shared.copy()?.migrated()
        }
    }

    /// Each try has a connection of its own: in WAL mode, two that merely stay open shut each other out.
    fn locked(path: &Path, lock: &str, on_wait: &dyn Fn(&Path)) -> io::Result<Self> {
        // An absolute path is never taken for ":memory:" or a URI.
        let absolute = std::path::absolute(path)?;
        let start = Instant::now();
        let mut notice = Some(on_wait);
        loop {
            match try_lock(&absolute, lock) {
                Ok(connection) => return Ok(Self { connection, path: path.into(), is_copy: false }),
                Err(error)
                    if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && start.elapsed() < LOCK_TIMEOUT => {
                }
                Err(error) => return Err(failure(path, &error)),
            }
            if let Some(on_wait) = notice.take_if(|_| start.elapsed() >= NOTICE_AFTER) {
                on_wait(path);
            }
            std::thread::sleep(Duration::from_millis(RandomState::new().hash_one(()) % ONE_TRY_MS));
        }
    }

    /// A database without a name, which SQLite keeps in memory while it is small.
    fn empty(path: &Path) -> io::Result<Self> {
        let connection = Connection::open("").map_err(|error| failure(path, &error))?;
        Ok(Self { connection, path: path.into(), is_copy: true })
    }

    fn copy(self) -> io::Result<Self> {
        let mut copy = Self::empty(&self.path)?;
        let backup = Backup::new(&self.connection, &mut copy.connection);
        self.checked(backup.and_then(|backup| backup.run_to_completion(i32::MAX, Duration::ZERO, None)))?;
        Ok(copy)
    }

    fn migrated(self) -> io::Result<Self> {
        if self.is_copy {
            self.batch("PRAGMA foreign_keys = ON; BEGIN")?;
        }
        let latest = MIGRATIONS.len();
        for step in self.missing_migrations()? {
            self.batch(&format!("{step} PRAGMA user_version = {latest}; PRAGMA application_id = {APPLICATION_ID}"))?;
        }
        self.settle_staged()?;
        Ok(self)
    }

    fn missing_migrations(&self) -> io::Result<&'static [&'static str]> {
        let refusal = |message: Message| {
            at_path(&self.path, &message.into_error_of(ErrorKind::Ledger, io::ErrorKind::InvalidData))
        };
        let is_empty = self.number("SELECT count(*) FROM sqlite_schema", [])? == 0;
        if self.number("PRAGMA application_id", [])? != APPLICATION_ID && !is_empty {
            return Err(refusal(messages::not_a_ledger()));
        }
        let version = self.number("PRAGMA user_version", [])?;
        let steps = usize::try_from(version).ok().and_then(|version| MIGRATIONS.get(version..));
        steps.ok_or_else(|| refusal(messages::later_schema(version)))
    }

    /// Makes the changes so far lasting, and keeps the lock.
    pub fn commit(&self) -> io::Result<()> {
        self.batch("COMMIT; BEGIN EXCLUSIVE")
    }

    /// Commits, and writes the file anew. Pages that have been rearranged can hold bytes of rows that are deleted.
    pub(super) fn commit_and_scrub(&self) -> io::Result<()> {
        self.batch("COMMIT; VACUUM; PRAGMA wal_checkpoint(TRUNCATE); BEGIN EXCLUSIVE")
    }

    /// The next number in the sequence that orders all facts.
    pub fn next_step(&self) -> io::Result<i64> {
        self.number("UPDATE steps SET last = last + 1 RETURNING last", [])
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

    /// The first column of the first row, or 0 if there is none.
    pub(super) fn number(&self, sql: &str, values: impl Params) -> io::Result<i64> {
        self.one(sql, values, |row| row.get(0)).map(Option::unwrap_or_default)
    }
}

fn failure(path: &Path, error: &rusqlite::Error) -> io::Error {
    let is_busy = error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy);
    let kind = if is_busy { ErrorKind::Busy } else { ErrorKind::Ledger };
    at_path(path, &messages::unusable(error).into_error_of(kind, io::ErrorKind::Other))
}

/// Parses a text column with `read`. If that fails, the ledger is damaged.
pub fn read_text<T>(row: &Row<'_>, column: &str, read: impl Fn(&str) -> Option<T>) -> rusqlite::Result<Option<T>> {
    let damaged = || rusqlite::Error::InvalidColumnType(0, column.into(), rusqlite::types::Type::Text);
    row.get::<_, Option<String>>(column)?.map(|text| read(&text).ok_or_else(damaged)).transpose()
}

/// A column that holds an amount or a date as text.
pub fn parsed<T: std::str::FromStr>(row: &Row<'_>, column: &str) -> rusqlite::Result<Option<T>> {
    read_text(row, column, |text| text.parse().ok())
}

/// An amount or a date as the ledger stores it.
pub fn as_text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}
