//! What the worker does for the library: it reads the user's files, and passes on progress and finished files.

use std::io::{self, BufReader, Read};

use kfm_filing::Source;
use kfm_runtime::detect::START_BYTES;
use serde::Deserialize;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

/// Each read is a round trip to the browser, so they are few and long.
const BLOCK_BYTES: usize = 4 << 20;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// At most `length` bytes from `offset` in the file with that index. It throws a text.
    #[wasm_bindgen(catch)]
    fn read(index: u32, offset: f64, length: usize) -> Result<Vec<u8>, JsValue>;
    pub fn progress(done: f64, due: f64);
    pub fn receive(path: &str, bytes: &[u8]);
    pub fn panicked(message: &str);
}

/// A file that the user has given.
#[derive(Clone, Deserialize)]
pub struct File {
    index: u32,
    /// Its name, after those of its folders if a whole folder was given.
    pub name: String,
    size: u64,
}

impl File {
    pub fn open(&self) -> impl Read + use<> {
        let capacity = self.size.clamp(1, BLOCK_BYTES as u64) as usize;
        BufReader::with_capacity(capacity, Reader { file: self.clone(), offset: 0 })
    }

    /// As many of its first bytes as it takes to tell its format.
    pub fn start(&self) -> io::Result<Vec<u8>> {
        let mut start = vec![0; self.size.min(START_BYTES as u64) as usize];
        Reader { file: self.clone(), offset: 0 }.read_exact(&mut start)?;
        Ok(start)
    }

    pub fn source(&self) -> io::Result<impl Source> {
        Ok(Started { file: self, start: self.start()? })
    }
}

struct Reader {
    file: File,
    offset: u64,
}

impl Read for Reader {
    fn read(&mut self, mut out: &mut [u8]) -> io::Result<usize> {
        if self.offset >= self.file.size {
            return Ok(0);
        }
        let bytes = read(self.file.index, self.offset as f64, out.len().min(BLOCK_BYTES))
            .map_err(|cause| io::Error::other(cause.as_string().unwrap_or_default()))?;
        if self.file.size > BLOCK_BYTES as u64 {
            progress(self.offset as f64, self.file.size as f64);
        }
        self.offset += bytes.len() as u64;
        io::Write::write(&mut out, &bytes)
    }
}

struct Started<'f> {
    file: &'f File,
    start: Vec<u8>,
}

impl Source for Started<'_> {
    fn start(&self) -> &[u8] {
        &self.start
    }

    fn name(&self) -> Option<&str> {
        Some(&self.file.name)
    }

    fn length(&self) -> Option<u64> {
        Some(self.file.size)
    }

    fn reopen(&mut self) -> Option<Box<dyn Read + '_>> {
        Some(Box::new(self.file.open()))
    }
}
