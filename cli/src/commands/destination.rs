//! The flags for where and how files are written, which several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use kfm_filing::{Encoding, Format, Job, Options};

use crate::exit::Failure;
use crate::flags::{self, Common};
use crate::messages;

/// Where the files go.
#[derive(Args)]
pub struct Destination {
    /// The folder to write in; made if need be [default: .]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The filer's intressentkod, in place of the input's
    #[arg(long, value_name = "CODE")]
    filer: Option<String>,
    /// The löpnummer, in place of the input's; with a ledger, a build needs it only the first time
    #[arg(long, value_name = "N")]
    number: Option<u64>,
    /// Build from the sound handlingar, and write the others here
    #[arg(long, value_name = "FILE")]
    hold_back: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
}

impl Destination {
    pub fn folder<'a>(&'a self, common: &'a Common) -> &'a Path {
        self.out.as_deref().or(common.settings.out.as_deref()).unwrap_or(Path::new("."))
    }

    pub fn job<'a>(&self, format: &'a Format, options: &Options, common: &Common) -> Job<'a> {
        let mut options = options.clone();
        (options.filer, options.number) = (self.filer.clone().or(options.filer), self.number);
        let job = Job::new(format, self.folder(common), options)
            .with_replace(self.force)
            .with_strict(common.strict)
            .with_formats(common.lookup.formats.clone());
        self.hold_back.iter().fold(job, Job::with_hold_back)
    }

    pub fn check_hold_back<'p>(&self, inputs: impl Iterator<Item = &'p PathBuf>) -> Result<(), Failure> {
        let Some(held) = &self.hold_back else { return Ok(()) };
        if held.as_os_str() == "-" {
            return Err(messages::usage::hold_back_needs_file().into());
        }
        let mut inputs = inputs.map(|path| if path.as_os_str() == "-" { Path::new("/dev/stdin") } else { path });
        if inputs.any(|path| path.canonicalize().is_ok_and(|path| held.canonicalize().is_ok_and(|held| held == path))) {
            return Err(kfm_filing::messages::job::held_back_in_input(held.display()).into());
        }
        Ok(())
    }
}

/// How a file is written.
#[derive(Args)]
pub struct Writing {
    /// UTF-8, windows-1252 or ISO-8859-1, where the format allows a choice
    #[arg(long, value_parser = flags::encoding, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The namespace to write, for a format whose own is not known
    #[arg(long, value_name = "URI")]
    namespace: Option<String>,
    /// End lines with CRLF instead of LF
    #[arg(long)]
    crlf: bool,
}

impl Writing {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = common.options();
        (options.encoding, options.namespace, options.crlf, options.time) =
            (self.encoding, self.namespace.clone(), self.crlf, common.now);
        options
    }
}
