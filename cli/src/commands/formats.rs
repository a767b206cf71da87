//! `kfm formats`.

use kfm_filing::{Format, formats};
use serde_json::json;

use crate::exit::{Exit, Ran};
use crate::lookup;
use crate::print::Printer;

/// The folder of a format from `--specs`.
fn folder(format: &Format) -> Option<String> {
    Some(lookup::own_spec(format)?.paths().next()?.parent()?.display().to_string())
}

pub fn run(out: &mut Printer) -> Ran {
    let formats = formats::all()
        .iter()
        .map(|format| (format, formats::find(format.id()).is_some_and(|latest| latest.edition() == format.edition())));
    if out.is_json {
        let listed = formats.map(|(format, is_default)| {
            json!({"format": format.id(), "edition": format.edition(), "title": format.title(), "default": is_default, "names_assumed": format.names_are_assumed(), "source": folder(format).unwrap_or("built-in".into())})
        });
        out.json(&json!({"formats": listed.collect::<Vec<_>>()}))?;
        return Ok(Exit::Fine);
    }
    for (format, is_default) in formats {
        let notes = [
            (!is_default).then_some(" (an earlier utgåva)"),
            format.names_are_assumed().then_some(" (some names assumed)"),
        ];
        out.line(format!(
            "{:24}{}{}; {}",
            format.to_string(),
            format.title(),
            notes.into_iter().flatten().collect::<String>(),
            folder(format).map_or("built in".into(), |folder| format!("from {folder}"))
        ))?;
    }
    Ok(Exit::Fine)
}
