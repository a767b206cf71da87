//! Which of the user's files a path in an export means. A browser tells no file's place, only its name.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};

use kfm_diagnostics::Style;
use kfm_wire::text::composed;

use crate::host::File;
use crate::messages;

pub struct Attachments {
    /// The files, by the last part of their names.
    by_name: HashMap<String, Vec<File>>,
    /// The path that each file has been taken for.
    taken: Mutex<HashMap<String, Vec<String>>>,
    style: Style,
}

/// The folders and the name in `path`. A Mac spells å with two characters.
fn parts(path: &str) -> Vec<String> {
    path.split('/').filter(|part| !["", "."].contains(part)).map(|part| composed(part).into()).collect()
}

impl Attachments {
    pub fn new(files: Vec<File>, style: Style) -> Self {
        let mut by_name: HashMap<String, Vec<File>> = HashMap::new();
        for file in files {
            by_name.entry(parts(&file.name).pop().unwrap_or_default()).or_default().push(file);
        }
        Self { by_name, taken: Mutex::default(), style }
    }

    /// The one file whose name and folders agree with `path`, as far as both go.
    pub fn open(&self, path: &str) -> io::Result<Box<dyn Read>> {
        let wanted = parts(path);
        let named = wanted.last().and_then(|name| self.by_name.get(name)).ok_or(io::ErrorKind::NotFound)?;
        let agrees = |file: &&File| {
            let given = parts(&file.name);
            given.ends_with(&wanted) || wanted.ends_with(&given)
        };
        let mut candidates = named.iter().filter(agrees);
        let file = candidates.next().ok_or(io::ErrorKind::NotFound)?;
        if candidates.next().is_some() {
            return Err(io::Error::other(messages::several_attachments().text(self.style)));
        }
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let first = taken.entry(file.name.clone()).or_insert_with(|| wanted.clone());
        if *first != wanted {
            return Err(io::Error::other(messages::attachment_taken(first.join("/")).text(self.style)));
        }
        Ok(Box::new(file.open()))
    }
}
