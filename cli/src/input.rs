//! A file or standard input, which can be read once for the work and again for the lines that findings show.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use kfm_filing::Source;
use kfm_runtime::detect::START_BYTES;
use kfm_wire::staged::at_path;

pub struct Input {
    pub path: PathBuf,
    /// The name of a plain file.
    pub file_name: Option<String>,
    /// Its length, if that is known beforehand.
    length: Option<u64>,
    pub start: Vec<u8>,
    /// How much of `start` has been read.
    taken: usize,
    rest: Box<dyn Read>,
    /// What has passed through a pipe, unless there was no room to keep it.
    copy: Option<File>,
}

impl Input {
    pub fn open(path: &Path) -> io::Result<Self> {
        let open = || -> io::Result<Self> {
            let file = (path != Path::new("-")).then(|| File::open(path)).transpose()?;
            let plain = file.as_ref().map(File::metadata).transpose()?.filter(|metadata| metadata.is_file());
            let mut rest: Box<dyn Read> = file.map_or(Box::new(io::stdin()), |file| Box::new(file));
            let mut start = Vec::new();
            rest.by_ref().take(START_BYTES as u64).read_to_end(&mut start)?;
            Ok(Self {
                path: path.into(),
                file_name: plain
                    .as_ref()
                    .and(path.file_name())
                    .map(|name| name.to_string_lossy().into())
                    .filter(|_| !["/dev/stdin", "/dev/fd", "/proc"].iter().any(|handle| path.starts_with(handle))),
                length: plain.as_ref().map(|metadata| metadata.len()),
                start,
                taken: 0,
                rest,
                copy: plain.is_none().then(tempfile::tempfile).and_then(Result::ok),
            })
        };
        open().map_err(|error| at_path(path, &error))
    }

    pub fn is_json(&self) -> bool {
        kfm_filing::is_json(&self.start)
    }

    pub fn label(&self) -> String {
        self.path.display().to_string()
    }

    /// What has been read, from its start.
    pub fn again(&mut self) -> Option<File> {
        let mut file =
            if self.file_name.is_some() { File::open(&self.path).ok() } else { self.copy.as_ref()?.try_clone().ok() }?;
        file.rewind().ok().map(|()| file)
    }
}

impl Source for Input {
    fn start(&self) -> &[u8] {
        &self.start
    }

    fn name(&self) -> Option<&str> {
        self.file_name.as_deref()
    }

    fn length(&self) -> Option<u64> {
        self.length
    }

    fn reopen(&mut self) -> Option<Box<dyn Read + '_>> {
        Some(Box::new(self.again()?))
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = if self.taken < self.start.len() {
            (&self.start[self.taken..]).read(out).inspect(|count| self.taken += count)?
        } else {
            self.rest.read(out).map_err(|error| at_path(&self.path, &error))?
        };
        self.copy.take_if(|copy| copy.write_all(&out[..count]).is_err());
        Ok(count)
    }
}
