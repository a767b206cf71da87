//! Reading spec files from disk or memory, and remembering which were read.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use kfm_diagnostics::{Stop, Style};
use kfm_model::definition::{Origin, SpecError};
use kfm_wire::limits;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::xml::declaration;

/// Gives the bytes of the file at a path.
pub type Fetch<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

enum Store<'a> {
    Disk,
    Memory(Vec<(&'a Path, &'a [u8])>),
    /// Paths are as on disk, but the bytes come from elsewhere, such as a revision in git.
    Fetched(Fetch<'a>),
}

pub struct Files<'a> {
    store: Store<'a>,
    pub read: Vec<(PathBuf, Vec<u8>)>,
}

/// `path` without `.` and, where it can be done, `..`, so that a file has one name.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components().filter(|component| *component != Component::CurDir) {
        if component == Component::ParentDir && tidy.file_name().is_some() && !tidy.is_symlink() {
            tidy.pop();
        } else {
            tidy.push(component);
        }
    }
    tidy
}

/// The file that `reference`, written in `from`, means.
pub fn beside(from: &Path, reference: &str) -> PathBuf {
    tidy(&from.with_file_name("").join(reference.replace('\\', "/")))
}

pub fn origin(path: &Path, line: u32) -> Origin {
    Origin { file: path.display().to_string().into(), line }
}

/// The line of the byte at `offset`.
pub fn line_at(text: &str, offset: usize) -> u32 {
    1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count() as u32
}

impl<'a> Files<'a> {
    fn new(store: Store<'a>) -> Self {
        Self { store, read: Vec::new() }
    }

    pub fn on_disk() -> Self {
        Self::new(Store::Disk)
    }

    pub fn in_memory(files: &'a [(&'a str, &'a [u8])]) -> Self {
        Self::new(Store::Memory(files.iter().map(|(path, bytes)| (Path::new(path), *bytes)).collect()))
    }

    pub fn read_before(files: &'a [(PathBuf, Vec<u8>)]) -> Self {
        Self::new(Store::Memory(files.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice())).collect()))
    }

    pub fn fetched(fetch: Fetch<'a>) -> Self {
        Self::new(Store::Fetched(fetch))
    }

    /// Whether its paths are relative to the working folder.
    pub fn has_real_paths(&self) -> bool {
        !matches!(self.store, Store::Memory(_))
    }

    fn fetch(&self, path: &Path) -> io::Result<Vec<u8>> {
        match &self.store {
            Store::Disk => {
                let mut bytes = Vec::new();
                std::fs::File::open(path)?.take(limits::SMALL_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
                Ok(bytes)
            }
            Store::Memory(files) => {
                let found = files.iter().find(|(own, _)| *own == path);
                found.map(|(_, bytes)| bytes.to_vec()).ok_or(io::ErrorKind::NotFound.into())
            }
            Store::Fetched(fetch) => fetch(path),
        }
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.fetch(path).is_ok()
    }

    /// The text of `path`, which the spec names at `named_at`. An XSD may be in any encoding.
    pub fn text(&mut self, path: &Path, named_at: &Origin, is_xml: bool) -> Result<String, SpecError> {
        let unreadable = |error: io::Error| {
            SpecError::new(
                named_at,
                format!("{} cannot be read: {error}", path.display()),
                "Correct the path, or add the file.",
            )
        };
        let bytes = self.fetch(path).map_err(unreadable)?;
        let source = if is_xml {
            declaration::open(bytes.as_slice(), false)
        } else {
            Source::open(bytes.as_slice(), false, |_| Charset::Utf8)
        };
        let text = source.map_err(unreadable)?.into_text(limits::SMALL_FILE_BYTES).map_err(|stop| match stop {
            Stop::Io(error) => unreadable(error),
            Stop::Fault(at, objection) => SpecError::new(
                &origin(path, at.line),
                objection.message.to_string(),
                objection.message.help(Style::default()),
            ),
        })?;
        if self.read.iter().all(|(known, _)| known != path) {
            self.read.push((path.into(), bytes));
        }
        Ok(text)
    }
}
