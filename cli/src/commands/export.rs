//! `kfm export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use kfm_wire::staged::Staged;

use crate::exit::{CommandResult, Exit, Failure, FailureKind};
use crate::flags::Common;
use crate::json::specs::WrittenFiles;
use crate::print::Printer;

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// The spec folder, to start a new utgåva from
    Spec,
    /// The reference page
    Markdown,
    /// The input of kfm build, for editors and validators
    JsonSchema,
    /// The same with one type for each value, to generate classes from
    ClassSchema,
    /// A header row for a table
    Csv,
}

#[derive(Args)]
pub struct Arguments {
    /// The format; or a spec folder or XSD
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// What to give
    #[arg(long = "as", value_enum, value_name = "FORM")]
    form: Form,
    /// The folder for a spec (by default ID/UTGÅVA), or a file to write instead of standard output
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let spec = common.lookup.spec(&args.format)?;
    let (bytes, extension) = match args.form {
        Form::Spec => {
            let folder = args.out.clone().unwrap_or(Path::new(spec.format().id()).join(spec.format().edition()));
            if spec
                .files()
                .iter()
                .any(|(path, _)| path.components().any(|part| !matches!(part, std::path::Component::Normal(_))))
            {
                return Err(Failure::new("the spec's files are in no one folder; give its absolute path"));
            }
            return write(
                spec.files().into_iter().map(|(path, bytes)| (folder.join(path), bytes)).collect(),
                args.force,
                out,
            );
        }
        Form::Markdown => (spec.markdown().into_bytes(), "md"),
        Form::JsonSchema => (spec.json_schema().into_bytes(), "schema.json"),
        Form::ClassSchema => (spec.class_schema().into_bytes(), "classes.schema.json"),
        Form::Csv => (kfm_filing::csv_template(spec.format()).map_err(|error| Failure::new(error.to_string()))?, "csv"),
    };
    match &args.out {
        Some(folder) if folder.is_dir() => {
            write(vec![(folder.join(format!("{}.{extension}", spec.format().id())), &bytes)], args.force, out)
        }
        Some(path) => write(vec![(path.clone(), &bytes)], args.force, out),
        None => Ok(out.raw.write_all(&bytes).map(|()| Exit::Fine)?),
    }
}

/// Writes all the files or none, and gives their paths.
pub fn write_all(files: Vec<(PathBuf, &[u8])>, replace: bool) -> Result<Vec<String>, Failure> {
    if let Some((path, _)) =
        files.iter().find(|(path, _)| path.metadata().is_ok_and(|metadata| !replace || !metadata.is_file()))
    {
        let reason = format!("{}: it exists; move it, or replace a file with --force", path.display());
        return Err(Failure::new(reason).with_kind(FailureKind::AlreadyExists));
    }
    let staged = files
        .iter()
        .map(|(path, bytes)| Staged::new(path, |file| file.write_all(bytes)))
        .collect::<Result<Vec<_>, _>>()?;
    staged.into_iter().try_for_each(|mut file| file.publish(replace))?;
    Ok(files.iter().map(|(path, _)| path.display().to_string()).collect())
}

/// As [`write_all`], and prints the paths.
pub fn write(files: Vec<(PathBuf, &[u8])>, replace: bool, out: &mut Printer) -> CommandResult {
    let paths = write_all(files, replace)?;
    if out.is_json {
        out.json(&WrittenFiles { files: paths })
    } else {
        paths.iter().try_for_each(|path| out.line(path))
    }?;
    Ok(Exit::Fine)
}
