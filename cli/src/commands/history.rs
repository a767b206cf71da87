//! `--against` and `--ledger`, which `validate`, `show` and `build` share.

use std::path::PathBuf;

use clap::Args;
use kfm_filing::{History, Identified, Ledger, Purpose};

use crate::exit::{Failure, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::print::Printer;

#[derive(Args)]
pub struct Against {
    /// Check a Nedsättning against this file of applications; may be repeated
    #[arg(long, value_name = "APPLICATION")]
    against: Vec<PathBuf>,
}

impl Against {
    pub fn paths(&self) -> &[PathBuf] {
        &self.against
    }

    /// `None` if an application could not be used, which has then been reported.
    pub fn history(
        &self,
        ledger: Option<Ledger>,
        common: &Common,
        out: &mut Printer,
    ) -> Result<Option<History>, Failure> {
        let mut history = ledger.into_iter().fold(History::new(), History::with_ledger);
        // An application has already been sent, so its date must not be checked against the clock.
        let mut options = common.options().with_now("9999-01-01T00:00:00Z".parse().unwrap_or_default());
        options.denied.clear();
        for path in &self.against {
            let mut input = Input::open(path)?;
            let added = match common.identify(&mut input, None, Purpose::Sent)? {
                Ok(Identified { format, .. }) => judged(history.add_applications(format, &mut input, &options))?,
                Err(report) => Err(report),
            };
            if let Err(report) = added {
                return Ok(out.refusal(&mut input, None, &report).map(|()| None)?);
            }
        }
        Ok(Some(history))
    }
}
