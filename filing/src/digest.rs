//! SHA-256 digests, by which the ledger recognises a file or a row that it has seen.

use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

use sha2::{Digest as _, Sha256};

/// The digest of what has been read so far.
#[derive(Clone, Default)]
pub struct Digest(Rc<RefCell<Sha256>>);

impl Digest {
    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().clone().finalize().to_vec()
    }
}

pub fn of_text(text: &str) -> Vec<u8> {
    Sha256::digest(text).to_vec()
}

pub fn of_parts(parts: impl IntoIterator<Item = String>) -> Vec<u8> {
    of_text(&Vec::from_iter(parts).join("\0"))
}

/// The start of a digest, which is enough where only the rows of one case are compared.
pub fn short(parts: impl IntoIterator<Item = String>) -> i64 {
    of_parts(parts).first_chunk().map_or(0, |start| i64::from_le_bytes(*start))
}

pub fn of_value(key: &str, value: &kfm_runtime::Value) -> Vec<u8> {
    let mut json = kfm_wire::spool::Outline::default();
    kfm_wire::value::write_json(value, &mut json);
    Sha256::new().chain_update(key).chain_update(json.bytes).finalize().to_vec()
}

pub fn of_file(file: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut digesting = Digesting::new(file, true);
    io::copy(&mut digesting, &mut io::sink()).map(|_| digesting.digest.bytes())
}

/// A reader that hashes what passes through it, if the digest is wanted.
pub struct Digesting<'a> {
    inner: &'a mut dyn Read,
    digest: Digest,
    is_wanted: bool,
}

impl<'a> Digesting<'a> {
    pub fn new(inner: &'a mut dyn Read, is_wanted: bool) -> Self {
        Self { inner, digest: Digest::default(), is_wanted }
    }

    pub fn digest(&self) -> Digest {
        self.digest.clone()
    }
}

impl Read for Digesting<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(out)?;
        if self.is_wanted {
            self.digest.0.borrow_mut().update(&out[..count]);
        }
        Ok(count)
    }
}
