//! `kfm read`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kfm_wire::value::Indenter;

use crate::exit::{Exit, Ran, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::lookup;
use crate::print::{Channel, Printer};

#[derive(Args)]
pub struct Arguments {
    /// The file; - is standard input
    file: PathBuf,
    /// The format, if it is not to be told from the content; or a spec folder or XSD
    #[arg(long, value_name = "ID[@UTGÅVA]")]
    format: Option<String>,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (named, mut input) = (args.format.as_deref().map(lookup::format).transpose()?, Input::open(&args.file)?);
    common.check_rule_names(named.as_slice())?;
    let options = common.options();
    let format = lookup::format_to_read(&mut input, named, &options);
    let mut read = match &format {
        Ok(format) if out.is_json => judged(format.read_json(&mut input, &mut out.raw, &options))?,
        Ok(format) => judged(format.read_json(&mut input, Indenter::new(&mut out.raw), &options))?,
        Err(report) => Err(report.clone()),
    };
    if let (Ok(format), Ok(report)) = (&format, &mut read) {
        lookup::doubt_superseded(format, named.is_some(), &mut input, &options, report);
    }
    match &read {
        Ok(report) => {
            out.raw.write_all(b"\n")?;
            out.report(Channel::Remarks, &input.label(), report, Some(&mut input))?;
        }
        Err(report) => {
            out.refusal(&mut input, format.clone().ok(), report)?;
            let other = format
                .ok()
                .filter(|_| named.is_none())
                .and_then(|format| lookup::other_edition(format, &mut input, &options));
            other.iter().try_for_each(|(_, note)| out.remark(note))?;
        }
    }
    Ok(read.map_or(Exit::Wanting, |report| Exit::of(&report, common.strict)))
}
