//! Making one batch of several inputs.

use std::collections::{BTreeMap, HashMap};

use kfm_diagnostics::kinds::{Argument, Message, Name, Quoted, Text, argument};
use kfm_runtime::build::{Batch, Builder};
use kfm_runtime::manifest::HeaderField;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity, Value};
use kfm_wire::value::Data;

use super::input_file::{InputFile, file_with};
use super::{Job, part};
use crate::messages::job as messages;

/// Calls `visit` on each text in `value`, with the key that it stands under.
fn each_text<'v>(key: &'v str, value: &'v Value, visit: &mut dyn FnMut(&'v str, &'v Value)) {
    match &value.data {
        Data::Object(members) => members.iter().for_each(|(key, inner)| each_text(key, inner, visit)),
        Data::List(items) => items.iter().for_each(|item| each_text(key, item, visit)),
        _ if value.as_str().is_some() => visit(key, value),
        _ => {}
    }
}

fn list_number(value: &Value) -> Option<u32> {
    if let Data::Handlingar(list) = value.data { Some(list) } else { None }
}

/// Whether two items of a list say the same, but for their handlingar.
fn is_same_item(a: &Value, b: &Value) -> bool {
    let texts = |value| {
        let mut found = Vec::new();
        each_text("", value, &mut |key, text| found.push((key, text.as_str())));
        found.sort_unstable();
        found
    };
    list_number(a).is_some() == list_number(b).is_some() && texts(a) == texts(b)
}

struct Combiner<'a, 'g> {
    job: &'a Job<'a>,
    files: &'a [InputFile<'g>],
    /// The index of the input in hand.
    file: usize,
    /// For each input and list in it: the number of the list that it is part of in the whole.
    lists: HashMap<(usize, u32), u32>,
    report: Report,
}

impl Combiner<'_, '_> {
    fn add(&mut self, mut finding: Finding) {
        self.report.count(finding.severity);
        if self.report.findings.len() < self.job.options.max_findings {
            self.files[self.file].reword(&mut finding);
            self.report.findings.push(finding);
        }
    }

    fn refuse(&mut self, at: Position, message: Message) {
        self.add(Finding::in_style(Severity::Error, "input", message, at, self.job.options.style()));
    }

    /// Checks the counts and sums that an input states, since the whole gets new ones.
    fn check_totals(&mut self, batch: &mut Batch, without_totals: &Value) -> Result<(), Error> {
        if batch.outline == *without_totals {
            return Ok(());
        }
        let mut options = Options::new().with_now(self.job.options.clock());
        options.set_style(self.job.options.style());
        let mut builder = Builder::new(self.job.format.backend(), &batch.outline, &options)?;
        builder.attachments = self.job.options.attachments_or(self.files[self.file].attachments.as_deref());
        for index in 0..batch.count() {
            builder.add(batch, index, &mut |checker, _| {
                checker.take_findings();
                Ok(())
            })?;
        }
        let manifest = self.job.format.manifest();
        let is_total = |path: &str| {
            manifest.total_fields.iter().any(|id| path.rsplit('/').next() == Some(manifest.tables.field(*id).name))
        };
        match builder.finish(false, &mut |_, _| Ok(())) {
            Err(Error::Invalid(report)) => {
                let errors = report.findings.into_iter().filter(|finding| finding.severity == Severity::Error);
                errors.filter(|finding| is_total(&finding.path)).for_each(|finding| self.add(finding));
                Ok(())
            }
            other => other.map(drop),
        }
    }

    /// Whether the options give the header field `key`, in place of what the inputs have.
    fn is_replaced(&self, key: &str) -> bool {
        let manifest = self.job.format.manifest();
        let options = &self.job.options;
        let is_it = |field: Option<HeaderField<'_>>| {
            field.is_some_and(|field| field.path.targets().iter().any(|id| manifest.tables.field(*id).name == key))
        };
        (is_it(manifest.filer) && options.filer.is_some())
            || (is_it(manifest.number) && options.number.is_some())
            || (is_it(manifest.time) && options.time.is_some())
    }

    /// `value`, with numbers of their own for its lists of handlingar.
    fn renumbered(&mut self, mut value: Value) -> Value {
        let mut renumber = |item: &mut Value| {
            if let Data::Handlingar(list) = &mut item.data {
                let next = self.lists.len() as u32;
                *list = *self.lists.entry((self.file, *list)).or_insert(next);
            }
        };
        renumber(&mut value);
        value.each_list(&mut |items| items.iter_mut().for_each(&mut renumber));
        value
    }

    fn merge(&mut self, key: &str, into: &mut Value, new: Value) {
        match (&mut into.data, new.data) {
            (_, Data::Null) => {}
            (Data::Null, data) => *into = self.renumbered(Value { data, ..new }),
            (Data::Handlingar(list), Data::Handlingar(own)) => drop(self.lists.insert((self.file, own), *list)),
            (Data::Object(_), Data::Object(members)) => {
                members.into_iter().for_each(|(key, inner)| self.merge(&key, into.member_mut(&key), inner));
            }
            (Data::List(items), Data::List(more)) => {
                // Only those of earlier inputs: two equal items of one input stay two.
                let mut earlier: Vec<usize> = (0..items.len()).collect();
                for item in more {
                    match earlier.iter().position(|index| is_same_item(&items[*index], &item)) {
                        Some(at) => self.merge(key, &mut items[earlier.remove(at)], item),
                        None => items.push(self.renumbered(item)),
                    }
                }
            }
            (_, data) => self.merge_text(key, into, Value { data, ..new }),
        }
    }

    fn merge_text(&mut self, key: &str, into: &mut Value, new: Value) {
        if into.as_str().is_some() && into.as_str() == new.as_str() {
            return;
        }
        // What cannot be read is reported when the file is built.
        match (&into.data, &new.data) {
            (Data::Unreadable(_), _) => return,
            (_, Data::Unreadable(_)) => return *into = new,
            _ => {}
        }
        if self.is_replaced(key) {
            // It differs from the option, so what either input has made from its own is made anew.
            return into.data = Data::Text(String::new());
        }
        let stated = |value: &Value| value.as_str().map_or_else(|| Argument::Message(value.kind()), argument::<Quoted>);
        let is_field = self.job.format.manifest().tables.fields.iter().any(|field| field.name == key);
        let key = match key {
            "" => Argument::translated("the input", "underlaget"),
            _ if is_field => argument::<Name>(key),
            _ => argument::<Text>(key),
        };
        let earlier = &self.files[file_with(self.files, into.at, into.as_str()).unwrap_or(0)];
        self.refuse(new.at, messages::headers_differ(key, stated(&new), earlier.place(into.at), stated(into)));
    }

    /// Refuses each reference of `handling` that an earlier input has, in any letter case. `seen` tells where each was first met.
    fn check_references(&mut self, handling: &Value, seen: &mut HashMap<String, (usize, Position)>) {
        let mut references = Vec::new();
        let name = self.job.format.manifest().reference;
        each_text("", handling, &mut |key, value| references.extend((Some(key) == name).then_some(value)));
        for value in references {
            let Some(text) = value.as_str().map(str::trim).filter(|text| !text.is_empty()) else { continue };
            let first = seen.entry(text.to_lowercase()).or_insert((self.file, value.at));
            let (file, at) = *first;
            if file != self.file {
                // A case may have several records, and is reported once.
                *first = (self.file, value.at);
                let own = self.files[self.file].place(Position::default());
                let other = self.files[file].place(at);
                self.refuse(value.at, messages::reference_in_two_inputs(text, own, other));
            }
        }
    }
}

/// The handlingar of all `batches` in one, and the index of the input that each comes from.
pub fn combine(job: &Job<'_>, files: &mut [InputFile<'_>], batches: &mut [Batch]) -> Result<(Batch, Vec<u32>), Error> {
    files.iter_mut().zip(&*batches).for_each(|(file, batch)| file.outline = batch.outline.clone());
    let mut combiner = Combiner { job, files, file: 0, lists: HashMap::new(), report: Report::default() };
    let mut whole = Batch::default();
    let mut references = HashMap::new();
    // The handlingar of one list must come in one run.
    let mut by_list: BTreeMap<u32, Vec<(usize, usize)>> = BTreeMap::new();
    for (file, batch) in batches.iter_mut().enumerate() {
        combiner.file = file;
        let mut outline = batch.outline.clone();
        part::remove_totals(job.format.manifest(), &mut outline);
        combiner.check_totals(batch, &outline)?;
        combiner.merge("", &mut whole.outline, outline);
        for index in 0..batch.count() {
            combiner.check_references(&batch.get(index)?, &mut references);
            let list = combiner.lists.get(&(file, batch.list_of(index))).copied().unwrap_or(u32::MAX);
            by_list.entry(list).or_default().push((file, index));
        }
    }
    if !combiner.report.is_valid() {
        return Err(combiner.report.into());
    }
    let mut places: Vec<Vec<usize>> = batches.iter().map(|batch| vec![0; batch.count()]).collect();
    let mut origins = Vec::new();
    for (list, handlingar) in by_list {
        for (file, index) in handlingar {
            places[file][index] = whole.count();
            origins.push(file as u32);
            whole.push(list, &batches[file].get(index)?)?;
        }
    }
    for (file, places) in files.iter_mut().zip(&places) {
        file.table.iter_mut().for_each(|table| table.renumber(places));
    }
    Ok((whole, origins))
}
