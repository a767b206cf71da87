//! Attachments that an input gives as paths.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kfm_diagnostics::{Diagnostic, Fault, Message, messages};
use kfm_wire::lexical::binary;
use kfm_wire::limits;

/// Opens the attachment at a relative path, which has `/` between its parts.
pub type OpenAttachment = dyn Fn(&str) -> io::Result<Box<dyn Read>> + Send + Sync;

/// Where attachments are taken from.
#[derive(Clone, Copy)]
pub enum Attachments<'a> {
    Folder(&'a Path),
    Caller(&'a OpenAttachment),
}

fn refusal(message: Message) -> Diagnostic {
    Diagnostic::new(Fault::Value, message)
}

fn unusable(message: Message) -> Diagnostic {
    refusal(message.with_help(messages::value::help_attachment()))
}

/// `path` with `/` for each `\`, unless it starts from a root or a drive.
fn relative(path: &str) -> Result<String, Diagnostic> {
    let as_on_windows = path.replace('\\', "/");
    if Path::new(&as_on_windows).has_root() || as_on_windows.get(1..3) == Some(":/") {
        return Err(refusal(messages::value::attachment_outside(path)));
    }
    Ok(as_on_windows)
}

/// The plain file in `folder` that `path` leads to.
fn resolve(path: &str, folder: &Path) -> Result<PathBuf, Diagnostic> {
    let folder = folder.canonicalize().map_err(|_| refusal(messages::value::attachment_not_base64(path)))?;
    let as_on_windows = relative(path)?;
    // Resolving links first keeps one from leading out of the folder.
    let resolved = folder.join(path).canonicalize().or_else(|_| folder.join(&as_on_windows).canonicalize());
    let resolved = resolved.map_err(|_| unusable(messages::value::attachment_missing(path)))?;
    if !resolved.starts_with(&folder) {
        return Err(refusal(messages::value::attachment_outside(path)));
    }
    if !resolved.is_file() {
        return Err(unusable(messages::value::attachment_not_file(path)));
    }
    Ok(resolved)
}

fn open(path: &str, attachments: Attachments<'_>) -> Result<Box<dyn Read>, Diagnostic> {
    let unreadable = |error: io::Error| unusable(messages::value::attachment_unreadable(path, &error));
    match attachments {
        Attachments::Folder(folder) => Ok(Box::new(File::open(resolve(path, folder)?).map_err(unreadable)?)),
        Attachments::Caller(open) => {
            let relative = relative(path)?;
            if relative.split('/').any(|part| part == "..") {
                return Err(refusal(messages::value::attachment_outside(path)));
            }
            open(&relative).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => unusable(messages::value::attachment_missing(path)),
                _ => unreadable(error),
            })
        }
    }
}

/// The file at `path` as base64.
pub fn load(path: &str, attachments: Option<Attachments<'_>>) -> Result<String, Diagnostic> {
    let attachments = attachments.ok_or_else(|| refusal(messages::value::attachment_not_base64(path)))?;
    let most = limits::VALUE_BYTES / 4 * 3;
    let mut bytes = Vec::new();
    let read = open(path, attachments)?.take(most as u64 + 1).read_to_end(&mut bytes);
    match read.map_err(|error| unusable(messages::value::attachment_unreadable(path, &error)))? {
        length if length > most => Err(refusal(messages::value::attachment_too_large(path, most >> 20))),
        _ => Ok(binary::encode_base64(&bytes)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only_one(path: &str) -> io::Result<Box<dyn Read>> {
        if path == "bilagor/a.pdf" { Ok(Box::new(&b"foo"[..])) } else { Err(io::ErrorKind::NotFound.into()) }
    }

    fn from_caller(path: &str) -> Result<String, String> {
        load(path, Some(Attachments::Caller(&only_one))).map_err(|refusal| refusal.message.id().into())
    }

    #[test]
    fn the_caller_is_asked_with_slashes() {
        assert_eq!(from_caller("bilagor\\a.pdf"), Ok("Zm9v".into()));
        assert_eq!(from_caller("b.pdf"), Err("value.attachment_missing".into()));
    }

    #[test]
    fn the_caller_is_never_asked_for_a_path_that_leads_out() {
        for path in ["../a.pdf", "bilagor\\..\\..\\a.pdf", "/a.pdf", "C:\\a.pdf"] {
            assert_eq!(from_caller(path), Err("value.attachment_outside".into()), "{path}");
        }
    }
}
