//! One of the inputs to a job: JSON or a table.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kfm_runtime::build::Batch;
use kfm_runtime::detect::START_BYTES;
use kfm_runtime::{Error, Finding, Message, Position, Report, Value};

use super::Job;
use crate::history::Earlier;
use crate::messages::job as messages;
use crate::small_text::is_json;
use crate::table::{Causes, Choices, Sharing, Table, is_zip, not_a_workbook};

/// An input as it is handed to a job.
pub struct JobInput<'r> {
    /// What findings call it, if there are several.
    pub name: PathBuf,
    /// The folder that its attachments are in, unless the options name one.
    pub attachments: Option<PathBuf>,
    /// Its bytes.
    pub reader: &'r mut dyn Read,
}

impl<'r> JobInput<'r> {
    /// The file at `path`, whose attachments are in the same folder.
    pub fn of_file(path: &Path, reader: &'r mut dyn Read) -> Self {
        Self { name: path.into(), attachments: Some(Path::new(".").join(path).with_file_name("")), reader }
    }
}

pub struct InputFile<'g> {
    /// `None` if it is the only one.
    pub name: Option<PathBuf>,
    pub attachments: Option<PathBuf>,
    pub table: Option<Table<'g>>,
    /// What it says outside its handlingar, if it is one of several.
    pub outline: Value,
    /// The JSON as it was read, if defaults or other inputs have made another batch of it.
    pub json: Option<Batch>,
    /// What has been found in its handlingar, if the job has a table.
    pub faults: Causes,
}

/// Reads each of `inputs`. The batch of a table is empty until it is assembled.
pub fn read_all<'g>(job: &Job<'g>, inputs: &mut [JobInput<'_>]) -> Result<Vec<(InputFile<'g>, Batch)>, Error> {
    let invalid = |why: Message| Err(why.into_io_error(io::ErrorKind::InvalidInput).into());
    if let Some(map) = job.columns.as_ref().filter(|map| map.format != job.format.to_string()) {
        return invalid(messages::map_of_other_format(job.format, &map.format));
    }
    let mut starts = vec![Vec::new(); inputs.len()];
    for (input, start) in inputs.iter_mut().zip(&mut starts) {
        input.reader.take(START_BYTES as u64).read_to_end(start)?;
    }
    let manifest = job.format.manifest();
    let is_table = |start: &[u8]| !is_json(start) && manifest.tables.fields.iter().any(|field| field.is_handling);
    if inputs.is_empty() {
        return invalid(messages::no_input());
    }
    if !starts.iter().any(|start| is_table(start)) {
        if job.choices.sheet.is_some() {
            return Err(not_a_workbook());
        }
        if job.columns.is_some() {
            return invalid(messages::map_without_table(true));
        }
    }
    let is_alone = inputs.len() == 1;
    let has_workbook = starts.iter().any(|start| is_zip(start));
    let mut files = Vec::new();
    for (input, start) in inputs.iter_mut().zip(&starts) {
        let mut file = InputFile {
            name: (!is_alone).then(|| input.name.clone()),
            attachments: job.options.attachments.clone().or(input.attachments.clone()),
            table: None,
            outline: Value::default(),
            json: None,
            faults: Causes::new(job.options.max_findings),
        };
        let mut whole = start.as_slice().chain(&mut *input.reader);
        let batch = if is_table(start) {
            let sheet = job.choices.sheet.clone().filter(|_| is_zip(start) || !has_workbook);
            let choices = Choices { sheet, ..job.choices.clone() };
            let table = Table::read(job.format, start, &mut whole, &choices, job.columns.as_ref(), &job.options);
            file.table = Some(table.map_err(|error| file.named(error))?);
            Batch::default()
        } else {
            let batch = Batch::from_json(manifest, &mut whole);
            batch.map_err(|stop| file.named(Error::from_stop(stop, job.options.style())))?
        };
        files.push((file, batch));
    }
    Ok(files)
}

/// The first of `files` that has something `at` that place outside its handlingar, and if possible that `text`.
pub fn file_with(files: &[InputFile<'_>], at: Position, text: Option<&str>) -> Option<usize> {
    fn has(value: &Value, is_it: &dyn Fn(&Value) -> bool) -> bool {
        let mut inner = value.items().iter().chain(value.members().iter().map(|(_, member)| member));
        is_it(value) || inner.any(|inner| has(inner, is_it))
    }
    let first = |is_it: &dyn Fn(&Value) -> bool| files.iter().position(|file| has(&file.outline, is_it));
    first(&|value| value.at == at && value.as_str() == text).or_else(|| first(&|value| value.at == at))
}

impl InputFile<'_> {
    /// `error`, as one about this input.
    pub fn named(&self, error: Error) -> Error {
        let Error::Invalid(mut report) = error else { return error };
        report.findings.iter_mut().for_each(|finding| finding.input.clone_from(&self.name));
        Error::Invalid(report)
    }

    /// Makes handlingar of the rows of a table, which may take earlier files, and applies the defaults.
    pub fn assemble(&mut self, batch: Batch, job: &Job<'_>, earlier: &Earlier<'_>) -> Result<Batch, Error> {
        let assembled = match (&mut self.table, &job.defaults) {
            (Some(table), defaults) => table.batch(defaults.as_ref(), earlier, &job.options),
            (None, Some(defaults)) => defaults.applied_to(job.format, self.json.insert(batch), None),
            (None, None) => Ok(batch),
        };
        assembled.map_err(|error| self.named(error))
    }

    pub fn keep_json(&mut self, batch: Batch) {
        if self.table.is_none() {
            self.json.get_or_insert(batch);
        }
    }

    /// "row 3 of a.csv".
    pub fn place(&self, at: Position) -> Message {
        messages::place(self.name.as_deref().unwrap_or(Path::new("")).display(), at.line, self.table.is_some())
    }

    /// Makes `finding` speak of this input.
    pub fn reword(&self, finding: &mut Finding) {
        finding.input.clone_from(&self.name);
        self.table.iter().for_each(|table| table.reword(finding));
    }

    pub fn add_fault(&mut self, finding: Finding) {
        match &self.table {
            Some(table) => self.faults.add(finding.clone(), table.field_of(&finding), table.sharing(&finding)),
            None => self.faults.add(finding, String::new(), Sharing::Never),
        }
    }

    /// What has been found in its handlingar, and then in its cells.
    pub fn reports(&self) -> impl Iterator<Item = Report> {
        let of_cells = self.table.as_ref().map(Table::report_on_cells);
        [self.faults.report(|_| None)].into_iter().chain(of_cells).map(|mut report| {
            report.findings.iter_mut().for_each(|finding| self.reword(finding));
            report
        })
    }
}
