//! `kfm show`.

use std::path::PathBuf;

use clap::Args;
use kfm_filing::{Purpose, Review};

use super::history::Against;
use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::input::Input;
use crate::messages;
use crate::print::{self, Printer};

#[derive(Args)]
pub struct Arguments {
    /// The file; - is standard input
    file: PathBuf,
    /// The format, if it is not to be told from the content; or a spec folder or XSD
    #[arg(long, value_name = "ID[@UTGÅVA]")]
    format: Option<String>,
    #[command(flatten)]
    against: Against,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let named = common.lookup.named(args.format.as_deref())?;
    let mut input = Input::open(&args.file)?;
    let identified = match common.identify(&mut input, named, Purpose::Read)? {
        Ok(identified) => identified,
        Err(report) => return Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Rejected)?),
    };
    let format = identified.format;
    common.check_rules(format)?;
    let Some(history) = args.against.history(common.ledger(), common, out)? else { return Ok(Exit::Rejected) };
    let summary = print::summary::on_disk()?;
    let mut checked = history.summarise(format, &mut input, &common.options(), &summary)?;
    common.lookup.formats.warn_if_superseded(&mut input, identified, &common.options(), &mut checked.report);
    let review =
        Review::of_file(&input.label(), format, &summary, &checked.report).with_unknown_cases(checked.unknown_cases);
    print::summary::write(review, None, common, out)?;
    if !checked.report.is_valid()
        && let Some(other) = common.lookup.formats.valid_as(&mut input, identified, &common.options())
    {
        out.remark_on(&messages::report::valid_as_other(input.label(), other, format))?;
    }
    Ok(Exit::of(&checked.report, common.strict))
}
