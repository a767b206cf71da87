//! Files that a spreadsheet opens, but that kfm does not read, since it could not tell what their cells show.

use kfm_runtime::Error;

use crate::small_text::refusal;

const SAVE: &str = "Open it in a spreadsheet, and save it as xlsx or as CSV.";

fn refuse(what: &str, mend: &str) -> Error {
    refusal("input", &format!("the input is {what}, which kfm does not read"), mend)
}

/// A refusal that names the kind of file which begins with `start`, if it is no table and no zip file.
pub fn check(start: &[u8]) -> Result<(), Error> {
    // Leaving out all but ASCII lets this see through UTF-16 and a byte-order mark.
    let letters = start.iter().filter(|byte| byte.is_ascii_graphic()).map(|byte| byte.to_ascii_lowercase() as char);
    let text: String = letters.collect();
    let has = |part: &str| text.contains(part);
    let is_markup = text.starts_with('<') || text.starts_with("mime-version:");
    let what = match start {
        [0xd0, 0xcf, 0x11, 0xe0, ..] if has("encryptedpackage") => {
            return Err(refuse("a workbook with a password", "Save a copy without the password."));
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            let mend = "Open it in a spreadsheet, and save it as xlsx without a password, or as CSV.";
            return Err(refuse("an old xls workbook (Excel 97-2003) or one with a password", mend));
        }
        [b'%', b'P', b'D', b'F', ..] => return Err(refuse("a PDF document", "Export the table as xlsx or as CSV.")),
        _ if is_markup && has("<office:document") => "an OpenDocument spreadsheet (fods)",
        _ if is_markup && has("<workbook") => "an XML spreadsheet of Excel 2003",
        _ if is_markup && (has("<html") || has("<table")) => "a web page in HTML, whatever its name says",
        _ => return Ok(()),
    };
    Err(refuse(what, SAVE))
}

/// As [`check`], for a zip file that has no workbook. `has` tells whether it has a part.
pub fn of_zip(has: &dyn Fn(&str) -> bool) -> Error {
    if has("mimetype") && has("content.xml") {
        refuse("an OpenDocument spreadsheet (ods)", SAVE)
    } else if has("xl/workbook.bin") {
        refuse("a binary workbook (xlsb)", SAVE)
    } else if has("index/document.iwa") {
        refuse("a Numbers document", "Export it from Numbers as Excel or as CSV.")
    } else {
        refuse("a zip archive without a workbook", "Unpack it, and give the table that is in it.")
    }
}
