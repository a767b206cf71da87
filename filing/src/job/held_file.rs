//! The file, in the input's own form, with the handlingar that are held back.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kfm_runtime::build::{self, Batch};

use super::input::Input;
use super::input_file::InputFile;
use super::{Job, part};
use crate::table;

pub struct HeldFile {
    pub path: PathBuf,
    /// The indexes of the inputs whose handlingar it takes.
    inputs: Vec<usize>,
    /// Whether any of those is held back.
    pub has_any: bool,
}

/// Paths of attachments are written as they were, so they must lead to the same folder.
fn can_share(a: &InputFile<'_>, b: &InputFile<'_>) -> bool {
    let folder = |file: &InputFile<'_>| file.attachments.as_ref().and_then(|folder| folder.canonicalize().ok());
    let is_alike = a.table.as_ref().zip(b.table.as_ref()).map(|(a, b)| a.is_like(b));
    is_alike.unwrap_or(a.table.is_none() && b.table.is_none()) && folder(a) == folder(b)
}

/// `held-2.xlsx` beside `held.csv`, for an `input` that is a workbook.
fn numbered(path: &Path, number: usize, input: &InputFile<'_>) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = input.name.as_ref().and_then(|name| name.extension()).or(path.extension()) {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// One file for each form that the inputs have. The first that has anything is at `path`, with the extension of its form.
pub fn plan(path: &Path, input: &Input<'_>, held: &[bool]) -> Vec<HeldFile> {
    let all = &input.files.all;
    let mut files: Vec<HeldFile> = Vec::new();
    for index in 0..all.len().max(1) {
        let has_any = !input.losses.left_out.is_empty()
            || (0..held.len()).any(|handling| held[handling] && input.files.origins.of(handling) == index);
        match files.iter_mut().find(|file| can_share(&all[file.inputs[0]], &all[index])) {
            Some(file) => {
                file.inputs.push(index);
                file.has_any |= has_any;
            }
            None => files.push(HeldFile { path: path.into(), inputs: vec![index], has_any }),
        }
    }
    files.sort_by_key(|file| !file.has_any);
    // A name that suits another of the inputs would pass a workbook off as a CSV file.
    let extension_of = |index: usize| all.get(index)?.name.as_ref()?.extension();
    if (0..all.len()).any(|index| extension_of(index) == path.extension())
        && let Some(own) = extension_of(files[0].inputs[0])
    {
        files[0].path.set_extension(own);
    }
    for (file, number) in files.iter_mut().zip(1..).skip(1) {
        file.path = numbered(path, number, &all[file.inputs[0]]);
    }
    files
}

impl HeldFile {
    pub fn write(&self, job: &Job<'_>, input: &mut Input<'_>, held: &[bool], out: &mut dyn Write) -> io::Result<()> {
        let own = input.files.all.iter_mut().enumerate().filter(|(index, _)| self.inputs.contains(index));
        let tables: Vec<_> = own.filter_map(|(_, file)| file.table.as_mut()).collect();
        if !tables.is_empty() {
            return table::write_held(tables, held, out);
        }
        if let Some((format, batch, options)) = &mut input.original {
            let chosen = input.losses.originals(held);
            let mut part = Batch::default();
            part.outline = part::outline_of(format.manifest(), batch, &chosen);
            chosen.iter().try_for_each(|index| part.push(batch.list_of(*index), &batch.get(*index)?))?;
            return if chosen.is_empty() {
                Ok(())
            } else {
                build::whole(format.backend(), &mut part, options).map_err(io::Error::other)?.write_to(out)
            };
        }
        if let Some(typed) = &input.typed {
            input.batch = typed.batch(|index| held[index])?;
        }
        let is_chosen = |index: &usize| held[*index] && self.inputs.contains(&input.files.origins.of(*index));
        let chosen: Vec<usize> = (0..held.len()).filter(is_chosen).collect();
        let outline = part::outline_of(job.format.manifest(), &input.batch, &chosen);
        part::write_json(&mut input.batch, &outline, &chosen, out)
    }
}
