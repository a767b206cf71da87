//! Finding the format or spec that an argument names.

use std::path::Path;

use kfm_codegen::Spec;
use kfm_filing::{Finding, Format, Report, Severity};
use kfm_runtime::Position;
use kfm_wire::limits;
use kfm_wire::wording::{alternatives, nearest};

use crate::exit::Failure;
use crate::input::Input;

fn is_spec_path(name: &str) -> bool {
    let path = Path::new(name);
    path.join("spec.toml").is_file() || (path.is_file() && kfm_filing::find(name).is_none())
}

fn compiled(name: &str) -> Result<&'static Format, Failure> {
    kfm_filing::find(name).ok_or_else(|| {
        let known: Vec<String> = kfm_filing::all().iter().map(ToString::to_string).collect();
        let ids = kfm_filing::all().iter().map(|format| format.id());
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

/// `ID`, `ID@UTGÅVA`, a spec folder or an XSD.
pub fn spec(name: &str) -> Result<Spec, Failure> {
    Ok(if is_spec_path(name) { Spec::load(name) } else { Spec::from_files(kfm_formats::sources(compiled(name)?)) }?)
}

/// As [`spec`], without reading the spec files of a format that is compiled in.
pub fn format(name: &str) -> Result<&'static Format, Failure> {
    if is_spec_path(name) { Ok(Box::leak(Box::new(Spec::load(name)?)).format()) } else { compiled(name) }
}

/// The format that is `named`, or else that of the content. The report says why there is none to go on with.
pub fn format_of(input: &Input, named: Option<&'static Format>) -> Result<&'static Format, Box<Report>> {
    let (rule, message, mend) = match named.or_else(|| kfm_filing::detect(&input.start, input.file_name.as_deref())) {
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
    let mut report = Report::default();
    report.add(Finding::new(Severity::Error, rule, message, mend.into(), Position::default()));
    Err(report.into())
}
