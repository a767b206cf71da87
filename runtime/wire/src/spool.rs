//! Bytes set aside until they are needed: in memory while few, then in a nameless temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::thread;

use kfm_diagnostics::messages;

const IN_MEMORY: usize = 4 << 20;
const STEP: u64 = 1 << 16;

/// A file without a name. If it cannot be made or written, the error names the folder.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[derive(Debug)]
pub struct TemporaryFile(std::fs::File);

/// A browser has no file system, so there the bytes stay in memory.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[derive(Debug)]
pub struct TemporaryFile(io::Cursor<Vec<u8>>);

fn in_temporary_folder(error: io::Error) -> io::Error {
    messages::input::no_temporary_file(std::env::temp_dir().display(), &error).caused_by(&error)
}

impl TemporaryFile {
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub fn new() -> io::Result<Self> {
        tempfile::tempfile().map(Self).map_err(in_temporary_folder)
    }

    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    pub fn new() -> io::Result<Self> {
        Ok(Self(io::Cursor::default()))
    }
}

impl Read for TemporaryFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for TemporaryFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Write for TemporaryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(in_temporary_folder)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Room for `size` bytes. Mapping fresh memory takes longer than filling it, so two threads share that if it is much.
pub fn mapped_buffer(size: usize) -> Vec<u8> {
    const PAGE: usize = 4 << 10;
    let (mut bytes, touch) =
        (vec![0; size], |part: &mut [u8]| part.iter_mut().step_by(PAGE).for_each(|byte| *byte = 1));
    if size > IN_MEMORY {
        let (early, late) = bytes.split_at_mut(size / 2);
        thread::scope(|scope| {
            let _ = thread::Builder::new().spawn_scoped(scope, || touch(late));
            touch(early);
        });
    }
    bytes
}

#[derive(Debug, Default)]
pub struct Spool {
    file: Option<TemporaryFile>,
    /// How many bytes are in the file; the rest are in `tail`.
    stored: u64,
    tail: Vec<u8>,
    /// The bytes last read, and their offset, since most reads follow the one before.
    ahead: (u64, Vec<u8>),
}

impl Spool {
    pub fn end(&self) -> u64 {
        self.stored + self.tail.len() as u64
    }

    /// Once there is a file, a small tail stays in the processor's cache. Whole blocks are the quickest to write.
    fn longest_tail(&self) -> usize {
        if self.file.is_some() { 4 * STEP as usize } else { IN_MEMORY }
    }

    pub fn append(&mut self, mut bytes: &[u8]) -> io::Result<Range<u64>> {
        let start = self.end();
        while self.tail.len() + bytes.len() > self.longest_tail() {
            let (now, later) = bytes.split_at(self.longest_tail().saturating_sub(self.tail.len()));
            let file = match &mut self.file {
                Some(file) => file,
                None => self.file.insert(TemporaryFile::new()?),
            };
            self.tail.extend_from_slice(now);
            file.0.seek(SeekFrom::End(0))?;
            file.write_all(&self.tail)?;
            (self.stored, bytes) = (self.stored + self.tail.len() as u64, later);
            self.tail.clear();
        }
        self.tail.extend_from_slice(bytes);
        Ok(start..self.end())
    }

    /// Fills `out` from the bytes at `offset` on.
    pub fn read(&mut self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let in_file = self.stored.saturating_sub(offset).min(out.len() as u64) as usize;
        let (early, late) = out.split_at_mut(in_file);
        if let Some(TemporaryFile(file)) = self.file.as_mut().filter(|_| in_file > 0) {
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(early)?;
        }
        let start = offset.saturating_sub(self.stored) as usize;
        late.copy_from_slice(self.tail.get(start..start + late.len()).ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }

    /// Shows `look` the bytes in `range`.
    pub fn view<T>(&mut self, range: Range<u64>, look: impl FnOnce(&[u8]) -> T) -> io::Result<T> {
        if range.start < self.ahead.0 || range.end > self.ahead.0 + self.ahead.1.len() as u64 {
            let mut bytes = std::mem::take(&mut self.ahead.1);
            bytes.resize((range.end.max(self.end().min(range.start + STEP)) - range.start) as usize, 0);
            self.read(range.start, &mut bytes)?;
            self.ahead = (range.start, bytes);
        }
        let seen = look(&self.ahead.1[(range.start - self.ahead.0) as usize..(range.end - self.ahead.0) as usize]);
        if range.end - range.start > STEP {
            self.ahead = Default::default();
        }
        Ok(seen)
    }

    pub fn copy(&mut self, range: Range<u64>, out: &mut dyn Write) -> io::Result<()> {
        let mut starts = range.clone().step_by(STEP as usize);
        starts.try_for_each(|start| self.view(start..range.end.min(start + STEP), |bytes| out.write_all(bytes))?)
    }
}

/// Output with holes for the handlingar, which are written before the totals above them are known.
#[derive(Debug, Default)]
pub struct Outline {
    pub bytes: Vec<u8>,
    /// An offset in `bytes`, and the list that belongs there.
    pub holes: Vec<(usize, u32)>,
}

impl Outline {
    pub fn leave_hole(&mut self, list: u32) {
        self.holes.push((self.bytes.len(), list));
    }
}

/// What goes in the holes of an [`Outline`].
#[derive(Debug, Default)]
pub struct Lists {
    spool: Spool,
    ranges: std::collections::BTreeMap<u32, Range<u64>>,
}

impl Lists {
    /// Adds to `list`, whose items all come in one run.
    pub fn add(&mut self, list: u32, separator: &[u8], item: &[u8]) -> io::Result<()> {
        let start = self.spool.end();
        let range = self.ranges.entry(list).or_insert(start..start);
        if !range.is_empty() {
            self.spool.append(separator)?;
        }
        range.end = self.spool.append(item)?.end;
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.spool.end()
    }

    pub fn write(&mut self, outline: &Outline, out: &mut dyn Write) -> io::Result<()> {
        let mut done = 0;
        for (offset, list) in &outline.holes {
            out.write_all(&outline.bytes[done..*offset])?;
            self.spool.copy(self.ranges.get(list).cloned().unwrap_or_default(), out)?;
            done = *offset;
        }
        out.write_all(&outline.bytes[done..])
    }
}
