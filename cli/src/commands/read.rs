//! `kfm read`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kfm_filing::Purpose;
use kfm_wire::value::Indenter;

use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::messages;
use crate::print::{Channel, Printer};

#[derive(Args)]
pub struct Arguments {
    /// The file; - is standard input
    file: PathBuf,
    /// The format, if it is not to be told from the content; or a spec folder or XSD
    #[arg(long, value_name = "ID[@UTGÅVA]")]
    format: Option<String>,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let named = common.lookup.named(args.format.as_deref())?;
    let mut input = Input::open(&args.file)?;
    common.check_rule_names(named.as_slice())?;
    let options = common.options();
    let identified = match common.identify(&mut input, named, Purpose::Read)? {
        Ok(identified) => identified,
        Err(report) => return Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Rejected)?),
    };
    let format = identified.format;
    let mut read = judged(if out.is_json {
        format.read_json(&mut input, &mut out.raw, &options)
    } else {
        format.read_json(&mut input, Indenter::new(&mut out.raw), &options)
    })?;
    match &mut read {
        Ok(report) => {
            common.lookup.formats.warn_if_superseded(&mut input, identified, &options, report);
            out.raw.write_all(b"\n")?;
            out.report(Channel::Remarks, &input.label(), report, Some(&mut input))?;
        }
        Err(report) => {
            out.refusal(&mut input, Some(format), report)?;
            if let Some(other) = common.lookup.formats.valid_as(&mut input, identified, &options) {
                out.remark_on(&messages::report::valid_as_other(input.label(), other, format))?;
            }
        }
    }
    Ok(read.map_or(Exit::Rejected, |report| Exit::of(&report, common.strict)))
}
