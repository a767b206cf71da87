//! Attachments that an input gives as paths.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use kfm_diagnostics::{Diagnostic, Fault, Message, messages};
use kfm_wire::lexical::binary;
use kfm_wire::limits;

/// The file at `path` as base64.
pub fn load(path: &str, folder: Option<&Path>) -> Result<String, Diagnostic> {
    let refuse = |message: Message| Diagnostic::new(Fault::Value, message);
    let unusable = |message: Message| refuse(message.with_help(messages::value::help_attachment()));
    let folder = folder
        .and_then(|folder| folder.canonicalize().ok())
        .ok_or_else(|| refuse(messages::value::attachment_not_base64(path)))?;
    let outside = || refuse(messages::value::attachment_outside(path));
    let as_on_windows = path.replace('\\', "/");
    if Path::new(&as_on_windows).has_root() || as_on_windows.get(1..3) == Some(":/") {
        return Err(outside());
    }
    // Resolving links first keeps one from leading out of the folder.
    let resolved = folder.join(path).canonicalize().or_else(|_| folder.join(&as_on_windows).canonicalize());
    let resolved = resolved.map_err(|_| unusable(messages::value::attachment_missing(path)))?;
    if !resolved.starts_with(&folder) {
        return Err(outside());
    }
    if !resolved.is_file() {
        return Err(unusable(messages::value::attachment_not_file(path)));
    }
    let most = limits::VALUE_BYTES / 4 * 3;
    let mut bytes = Vec::new();
    let read = File::open(&resolved).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
    match read.map_err(|error| unusable(messages::value::attachment_unreadable(path, &error)))? {
        length if length > most => Err(refuse(messages::value::attachment_too_large(path, most >> 20))),
        _ => Ok(binary::encode_base64(&bytes)),
    }
}
