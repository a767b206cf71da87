//! `kfm formats`.

use kfm_filing::Format;

use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::specs::{Edition, FormatList};
use crate::print::Printer;

/// The folder of a format from `--specs`.
fn folder(format: &Format, common: &Common) -> Option<String> {
    Some(common.lookup.own_spec(format)?.paths().next()?.parent()?.display().to_string())
}

pub fn run(common: &Common, out: &mut Printer) -> CommandResult {
    let formats = common.lookup.formats.all().iter().map(|format| {
        (format, common.lookup.formats.find(format.id()).is_some_and(|latest| latest.edition() == format.edition()))
    });
    if out.is_json {
        let listed = formats.map(|(format, is_default)| Edition {
            format: format.id(),
            edition: format.edition(),
            title: format.title(),
            default: is_default,
            names_assumed: format.names_are_assumed(),
            source: folder(format, common).unwrap_or("built-in".into()),
        });
        out.json(&FormatList { formats: listed.collect() })?;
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
            folder(format, common).map_or("built in".into(), |folder| format!("from {folder}"))
        ))?;
    }
    Ok(Exit::Fine)
}
