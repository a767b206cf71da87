//! Finding the format or spec that an argument names.

use std::hash::{DefaultHasher, Hasher};
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use kfm_codegen::registry::{self, FigureTable};
use kfm_codegen::{Diagnostic, Spec};
use kfm_diagnostics::untyped;
use kfm_filing::{Format, Options, Report, Severity, formats};
use kfm_runtime::Position;
use kfm_wire::limits;
use kfm_wire::wording::{alternatives, nearest, nearest_few};

use crate::exit::Failure;
use crate::git;
use crate::input::Input;
use crate::print::Printer;

/// Those from `--specs`.
static OWN_SPECS: OnceLock<Vec<Spec>> = OnceLock::new();

/// Adds the specs that are `loaded`, each in place of a compiled one of its name.
pub fn install(loaded: Vec<Spec>) {
    loaded.iter().for_each(warn_of_layout);
    let own: Vec<&Format> = OWN_SPECS.get_or_init(|| loaded).iter().map(Spec::format).collect();
    let compiled = kfm_filing::all()
        .iter()
        .copied()
        .filter(|format| own.iter().all(|other| other.to_string() != format.to_string()));
    let mut all: Vec<&Format> = compiled.chain(own.iter().copied()).collect();
    all.sort_by_key(|format| registry::rank(format));
    formats::install(all);
}

/// The lines that the folder of specs at `root` adds to the tables of figures. Its specs must be installed first.
pub fn own_figures(root: &Path, out: &mut Printer) -> Result<Vec<FigureTable>, Failure> {
    let loaded = registry::load_figures(root)?;
    if loaded.is_empty() {
        return Ok(Vec::new());
    }
    let known = registry::table_names(OWN_SPECS.get().map_or(&[], Vec::as_slice));
    for (path, table) in loaded.iter().filter(|(_, table)| !known.contains(&table.name.as_str())) {
        let near = nearest_few(&table.name, known.iter().copied());
        out.remark(format!("warning: {}: no rule uses a table of this name; the nearest are {near}", path.display()))?;
    }
    Ok(loaded.into_iter().map(|(_, table)| table).collect())
}

/// The spec of a format from `--specs`.
pub fn own_spec(format: &Format) -> Option<&'static Spec> {
    OWN_SPECS.get()?.iter().find(|spec| std::ptr::eq(spec.format(), format))
}

pub fn is_spec_path(name: &str) -> bool {
    let path = Path::new(name);
    name.starts_with(git::PREFIX)
        || path.join("spec.toml").is_file()
        || (path.is_file() && formats::find(name).is_none())
}

fn known(name: &str) -> Result<&'static Format, Failure> {
    formats::find(name).ok_or_else(|| {
        let known: Vec<String> = formats::all().iter().map(ToString::to_string).collect();
        let ids = formats::all().iter().map(|format| format.id());
        let hint = nearest(name, ids)
            .filter(|_| !name.contains('@'))
            .map(|near| format!("Did you mean {near}? "))
            .unwrap_or_default();
        Failure::new(format!(
            "{name} is neither a format nor a spec folder or XSD that exists. {hint}Use {}.",
            alternatives(known)
        ))
    })
}

/// The spec at a path, or at a revision in git. The inner error is that it does not load.
pub fn load(name: &str) -> Result<Result<Spec, kfm_codegen::Error>, Failure> {
    if name.starts_with(git::PREFIX) { git::load(name) } else { Ok(Spec::load(name)) }
}

/// `ID`, `ID@UTGÅVA`, a spec folder or an XSD.
pub fn spec(name: &str) -> Result<&'static Spec, Failure> {
    if !is_spec_path(name) {
        return spec_of(known(name)?);
    }
    let spec = Box::leak(Box::new(load(name)??));
    warn_of_layout(spec);
    Ok(spec)
}

/// Says each doubt about `spec`, once.
pub fn warn(spec: &Spec) {
    static SAID: Mutex<Vec<Diagnostic>> = Mutex::new(Vec::new());
    let Ok(mut said) = SAID.lock() else { return };
    for warning in spec.warnings() {
        if !said.contains(warning) {
            let _ = writeln!(std::io::stderr(), "warning: {warning}");
            said.push(warning.clone());
        }
    }
}

/// A slip in a layout would otherwise be blamed on the file. An XSD is often not the user's to mend.
fn warn_of_layout(spec: &Spec) {
    if spec.format().manifest().tables.layout.is_some() {
        warn(spec);
    }
}

/// The spec of a format that is compiled in or comes from `--specs`.
pub fn spec_of(format: &Format) -> Result<&'static Spec, Failure> {
    if let Some(own) = own_spec(format) {
        return Ok(own);
    }
    Ok(Box::leak(Box::new(Spec::from_files(kfm_formats::sources(format))?)))
}

/// As [`spec`], without reading the spec files of a format that is compiled in.
pub fn format(name: &str) -> Result<&'static Format, Failure> {
    if is_spec_path(name) { Ok(spec(name)?.format()) } else { known(name) }
}

/// The format that is `named`, or else that of the content. The report says why there is none to go on with.
pub fn format_of(input: &Input, named: Option<&'static Format>) -> Result<&'static Format, Box<Report>> {
    let (rule, message, mend) = match named.or_else(|| formats::detect(&input.start, input.file_name.as_deref())) {
        _ if input.length > limits::INPUT_BYTES => {
            ("limit", format!("the input is larger than {} GiB", limits::INPUT_BYTES >> 30), "Split it.")
        }
        Some(format) => return Ok(format),
        None if input.start.is_empty() => {
            ("empty-file", "the file is empty".into(), "Check that it is the right file.")
        }
        None => (
            "input",
            "the format of the file is not recognised".into(),
            "Name it with --format; kfm formats lists them. JSON and tables go to kfm build, receipts to kfm receipt.",
        ),
    };
    Err(refusal(rule, message, mend))
}

fn refusal(rule: &str, message: String, mend: &str) -> Box<Report> {
    let mut report = Report::default();
    report.add(untyped::finding(Severity::Error, rule, message, mend.into(), Position::default()));
    report.into()
}

/// The utgåvor of `format`, the latest first.
pub fn editions(format: &Format) -> impl Iterator<Item = &'static Format> + Clone {
    formats::all().iter().copied().filter(|other| other.id() == format.id())
}

/// The first of `formats` that accepts what has been read of `input`, or all of it if it is a file.
pub fn accepting(
    mut formats: impl Iterator<Item = &'static Format>,
    input: &mut Input,
    options: &Options,
) -> Option<&'static Format> {
    formats.find(|format| {
        input.again().is_some_and(|file| format.validate(file, options).is_ok_and(|report| report.is_valid()))
    })
}

/// As [`format_of`], for a file that has been sent, and so may be of an earlier utgåva.
pub fn format_of_sent(
    input: &mut Input,
    named: Option<&'static Format>,
    options: &Options,
) -> Result<&'static Format, Box<Report>> {
    let latest = format_of(input, named)?;
    if named.is_some() || input.file_name.is_none() || editions(latest).nth(1).is_none() {
        return Ok(latest);
    }
    unambiguous(accepting(editions(latest), input, options).unwrap_or(latest), input, options)
}

/// As [`format_of`], for a file whose values are to be used.
pub fn format_to_read(
    input: &mut Input,
    named: Option<&'static Format>,
    options: &Options,
) -> Result<&'static Format, Box<Report>> {
    let format = format_of(input, named)?;
    if named.is_none() && input.file_name.is_some() { unambiguous(format, input, options) } else { Ok(format) }
}

/// `format`, unless another utgåva accepts the file and finds other values in it. A record does not name its fields.
pub fn unambiguous(
    format: &'static Format,
    input: &mut Input,
    options: &Options,
) -> Result<&'static Format, Box<Report>> {
    let reading = |format: &Format, input: &mut Input| {
        let mut digest = Digest(DefaultHasher::new());
        format.read_json(input.again()?, &mut digest, options).ok().map(|_| digest.0.finish())
    };
    let is_layout = format.manifest().tables.layout.is_some();
    for other in editions(format).filter(|other| is_layout && other.edition() != format.edition()) {
        let Some(own) = accepting([other].into_iter(), input, options).and_then(|_| reading(format, input)) else {
            continue;
        };
        if reading(other, input) != Some(own) {
            let message = format!("the file can be read as {format} and as {other}, which find different values in it");
            return Err(refusal("input", message, "Name its utgåva with --format."));
        }
    }
    Ok(format)
}

struct Digest(DefaultHasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Adds a warning if `report` rests on a spec that an official one has taken the place of, unless that accepts
/// `input` too. One that is `named` is doubted only if it is a guess.
pub fn doubt_superseded(format: &Format, is_named: bool, input: &mut Input, options: &Options, report: &mut Report) {
    let Some((official, warning)) = kfm_filing::superseding(format, is_named, options) else { return };
    if report.is_valid() && accepting([official].into_iter(), input, options).is_none() {
        report.add(warning);
    }
}

/// Another utgåva that accepts a file that `format`, told from the content, has refused; and the words for that.
pub fn other_edition(
    format: &'static Format,
    input: &mut Input,
    options: &Options,
) -> Option<(&'static Format, String)> {
    let others = editions(format).filter(|other| other.edition() != format.edition());
    let other = accepting(others, input, options)?;
    Some((
        other,
        format!(
            "note: {} is valid as {other}. Name that with --format, or rewrite it with kfm convert --to {format}.",
            input.label()
        ),
    ))
}
