//! `kfm adopt`.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use kfm_codegen::{Adoption, Change, Spec, registry};
use kfm_diagnostics::wording::counted;

use super::export::write_all;
use crate::exit::{CommandResult, Exit, Failure};
use crate::flags::Common;
use crate::json::specs::{self as json, SpecFault};
use crate::lookup::Lookup;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The format whose rules and manifest are carried over; or a spec folder
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// The XSD, with what it imports beside it
    xsd: PathBuf,
    /// The utgåva that the XSD is of; by default that of the format
    #[arg(long, value_name = "UTGÅVA", value_parser = edition)]
    edition: Option<String>,
    /// The folder of specs to make ID/UTGÅVA in; by default that of --specs
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

fn edition(text: &str) -> Result<String, String> {
    let is_name = text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '-' | '_'));
    if is_name { Ok(text.into()) } else { Err("write it as 1.4".into()) }
}

/// Takes the specs that load. One that does not may be an earlier try, and is warned of.
fn with_sound_specs(root: &Path, out: &mut Printer) -> Result<Lookup, Failure> {
    let mut sound: Vec<Spec> = Vec::new();
    for loaded in registry::load_each(root)? {
        match loaded {
            Ok(spec) => sound.push(spec),
            Err(error) => out.remark(format!("warning: a spec is passed over: {}", error.diagnostics[0]))?,
        }
    }
    Ok(Lookup::with_own(sound))
}

fn breaks(adoption: &Adoption) -> impl Iterator<Item = &Change> {
    adoption.changes.iter().filter(|change| change.breaks_files || change.breaks_code)
}

fn tell(adoption: &Adoption, folder: &Path, root: &Path, out: &mut Printer) -> io::Result<()> {
    for change in breaks(adoption) {
        let what = match (change.breaks_files, change.breaks_code) {
            (true, true) => "files and code",
            (true, false) => "files",
            (false, _) => "code",
        };
        out.line(format!(
            "breaks {what}: {}: {} at {}: {}",
            change.new_line, change.kind, change.path, change.message
        ))?;
    }
    adoption.faults.iter().try_for_each(|fault| out.line(format!("note: {fault}")))?;
    adoption.to_decide.iter().try_for_each(|point| out.line(format!("to decide: {point}")))?;
    let count = |breaks: fn(&Change) -> bool| adoption.changes.iter().filter(|change| breaks(change)).count();
    let files = counted(count(|change| change.breaks_files), "change breaks", "changes break");
    let broken = format!("{files} files, and {} code or JSON", count(|change| change.breaks_code));
    let folder = folder.display();
    out.line(match adoption.to_decide.len() {
        0 => format!("{folder}: ready; {broken}. Use it with --specs {}", root.display()),
        count => format!("{folder}: not ready, with {count} to decide; {broken}. Edit it, and try it with kfm lint"),
    })
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let folder = common.specs_folder().filter(|root| root.exists());
    let lookup = folder.map(|root| with_sound_specs(root, out)).transpose()?.unwrap_or_default();
    let old = lookup.spec(&args.format)?;
    let root =
        args.out.as_ref().or(common.specs_folder()).ok_or(Failure::new("name the folder of specs with --out DIR"))?;
    let edition = args.edition.as_deref().or(Some(old.format().edition()).filter(|edition| !edition.is_empty()));
    let edition = edition.ok_or(Failure::new("name the utgåva with --edition"))?;
    let folder = root.join(old.format().id()).join(edition);
    let adoption = kfm_codegen::adopt(old, &args.xsd, edition, &folder)?;
    let files = adoption.files.iter().map(|(path, bytes)| (path.clone(), bytes.as_slice()));
    let paths = write_all(files.collect(), args.force)?;
    if out.is_json {
        out.json(&json::Adoption {
            folder: folder.display().to_string(),
            files: paths,
            ready: adoption.to_decide.is_empty(),
            changes: adoption.changes.iter().map(json::Change::new).collect(),
            to_decide: SpecFault::each(&adoption.to_decide),
            faults: SpecFault::each(&adoption.faults),
        })?;
    } else {
        paths.iter().try_for_each(|path| out.line(path))?;
        tell(&adoption, &folder, root, out)?;
    }
    Ok(Exit::fine_if(adoption.to_decide.is_empty()))
}
