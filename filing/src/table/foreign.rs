//! Files that a spreadsheet opens, but that kfm does not read, since it could not tell what their cells show.

use kfm_runtime::Error;

use crate::messages;
use crate::small_text::input_error;

/// Fails if `start` begins such a file. Zip files are left to [`of_zip`].
pub fn check(start: &[u8]) -> Result<(), Error> {
    // Leaving out all but ASCII lets this see through UTF-16 and a byte-order mark.
    let letters = start.iter().filter(|byte| byte.is_ascii_graphic()).map(|byte| byte.to_ascii_lowercase() as char);
    let text: String = letters.collect();
    let has = |part: &str| text.contains(part);
    let is_markup = text.starts_with('<') || text.starts_with("mime-version:");
    let message = match start {
        [0xd0, 0xcf, 0x11, 0xe0, ..] if has("encryptedpackage") => messages::workbook::is_protected(),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => messages::workbook::is_xls(),
        [b'%', b'P', b'D', b'F', ..] => messages::workbook::is_pdf(),
        _ if is_markup && has("<office:document") => messages::workbook::is_open_document("fods"),
        _ if is_markup && has("<workbook") => messages::workbook::is_excel_xml(),
        _ if is_markup && (has("<html") || has("<table")) => messages::workbook::is_html(),
        _ => return Ok(()),
    };
    Err(input_error("input", message))
}

/// The error for a zip file that has no workbook. `has` tells whether it has a part.
pub fn of_zip(has: &dyn Fn(&str) -> bool) -> Error {
    let message = if has("mimetype") && has("content.xml") {
        messages::workbook::is_open_document("ods")
    } else if has("xl/workbook.bin") {
        messages::workbook::is_xlsb()
    } else if has("index/document.iwa") {
        messages::workbook::is_numbers()
    } else {
        messages::workbook::is_zip()
    };
    input_error("input", message)
}
