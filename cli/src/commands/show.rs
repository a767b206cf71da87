//! `kfm show`.

use std::path::PathBuf;

use clap::Args;
use kfm_filing::Review;

use super::history::Against;
use crate::exit::{Exit, Ran};
use crate::flags::Common;
use crate::input::Input;
use crate::lookup;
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

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (named, mut input) = (args.format.as_deref().map(lookup::format).transpose()?, Input::open(&args.file)?);
    let format = match lookup::format_to_read(&mut input, named, &common.options()) {
        Ok(format) => format,
        Err(report) => return Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Wanting)?),
    };
    common.check_rules(format)?;
    let Some(history) = args.against.history(common.ledger(), common, out)? else { return Ok(Exit::Wanting) };
    let summary = print::summary::on_disk()?;
    let mut checked = history.summarise(format, &mut input, &common.options(), &summary)?;
    lookup::doubt_superseded(format, named.is_some(), &mut input, &common.options(), &mut checked.report);
    let review =
        Review::of_file(&input.label(), format, &summary, &checked.report).with_unknown_cases(checked.unknown_cases);
    print::summary::write(review, None, common, out)?;
    if named.is_none()
        && !checked.report.is_valid()
        && lookup::accepting([format].into_iter(), &mut input, &common.options()).is_none()
    {
        lookup::other_edition(format, &mut input, &common.options())
            .iter()
            .try_for_each(|(_, note)| out.remark(note))?;
    }
    Ok(Exit::of(&checked.report, common.strict))
}
