//! Attachments that an input gives as paths.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::binary;
use kfm_wire::limits;
use kfm_wire::wording::quoted;

/// The file at `path` as base64. A message continues the field's name.
pub fn load(path: &str, folder: Option<&Path>) -> Result<String, Objection> {
    let refuse =
        |why: &str, mend: &str| Objection::new(Fault::Value, format!("is {}, which {why}", quoted(path)), mend);
    let give = "Give base64, or the path of a file relative to the input and inside its folder.";
    let folder = folder
        .and_then(|folder| folder.canonicalize().ok())
        .ok_or_else(|| refuse("is not base64", "Encode the bytes as standard base64."))?;
    let outside = || refuse("is outside the folder of the input", "Move the file there, and give its relative path.");
    let as_on_windows = path.replace('\\', "/");
    if Path::new(&as_on_windows).has_root() || as_on_windows.get(1..3) == Some(":/") {
        return Err(outside());
    }
    // Resolving links first keeps one from leading out of the folder.
    let resolved = folder.join(path).canonicalize().or_else(|_| folder.join(&as_on_windows).canonicalize());
    let resolved = resolved.map_err(|_| refuse("is neither base64 nor a file that exists", give))?;
    if !resolved.starts_with(&folder) {
        return Err(outside());
    }
    if !resolved.is_file() {
        return Err(refuse("is not a plain file", give));
    }
    let (most, mut bytes) = (limits::VALUE_BYTES / 4 * 3, Vec::new());
    let read = File::open(&resolved).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
    match read.map_err(|error| refuse(&format!("cannot be read: {error}"), give))? {
        length if length > most => {
            Err(refuse(&format!("is larger than {} MiB", most >> 20), "Make the attachment smaller."))
        }
        _ => Ok(binary::encode_base64(&bytes)),
    }
}
