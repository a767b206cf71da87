//! `kfm diff`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kfm_codegen::{Change, SpecLine};
use kfm_wire::staged::Staged;
use serde_json::{Value, json};

use crate::exit::{Exit, Ran};
use crate::flags::{Common, Output};
use crate::lookup;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// ID@UTGÅVA, a spec folder or an XSD
    old: String,
    /// ID@UTGÅVA, a spec folder or an XSD
    new: String,
    /// Write a file here for each structural change that breaks files
    #[arg(long, value_name = "DIR")]
    witness: Option<PathBuf>,
}

fn as_json((change, witness): (&Change, &Option<String>)) -> Value {
    let line = |at: &SpecLine| json!({"file": at.file, "line": at.line});
    json!({
        "kind": change.kind,
        "path": change.path,
        "old": change.old,
        "new": change.new,
        "message": change.message,
        "breaks_files": change.breaks_files,
        "breaks_code": change.breaks_code,
        "witness": witness,
        "undecided": change.undecided,
        "example": change.example,
        "places": change.places,
        "old_at": line(&change.old_line),
        "new_at": line(&change.new_line),
    })
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (old, new) = (lookup::spec(&args.old)?, lookup::spec(&args.new)?);
    let (diff, mut witnesses) = (old.diff(&new), Vec::new());
    for (number, change) in (1..).zip(diff.changes()) {
        let found = args.witness.as_ref().and_then(|folder| Some((folder, diff.witness(change)?)));
        let written = found.map(|(folder, bytes)| {
            let path = folder.join(format!(
                "{number:03}-{}.{}",
                change.kind,
                if bytes.starts_with(b"<?xml") { "xml" } else { "txt" }
            ));
            Staged::new(&path, |file| file.write_all(&bytes))?.publish(true).map(|()| path.display().to_string())
        });
        witnesses.push(written.transpose()?);
    }
    match common.output {
        Output::Json => {
            let changes: Vec<Value> = diff.changes().iter().zip(&witnesses).map(as_json).collect();
            out.json(&json!({"breaking": diff.is_breaking(), "changes": changes, "names": diff.names_table()}))?;
        }
        Output::Markdown => out.raw.write_all(diff.markdown().as_bytes())?,
        Output::Text | Output::Html => write!(out.raw, "{diff}")?,
    }
    for (change, witness) in
        diff.changes().iter().zip(&witnesses).filter(|(change, _)| change.breaks_files && args.witness.is_some())
    {
        let words = format!(
            "witness for {} at {}: {}",
            change.kind,
            change.path,
            witness.as_deref().unwrap_or("none was found")
        );
        match common.output {
            Output::Text => out.line(words)?,
            Output::Markdown => out.remark(words)?,
            Output::Json | Output::Html => {}
        }
    }
    Ok(Exit::fine_if(
        !(diff.is_breaking() || (common.strict && diff.changes().iter().any(|change| change.breaks_code))),
    ))
}
