//! Telling the format and the utgåva of a file from what is in it.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read, Write};

use kfm_diagnostics::{Fault, messages as runtime_messages};
use kfm_runtime::{Error, Finding, Format, Message, Options, Position, Report, Severity};
use kfm_wire::limits;

use super::Formats;
use crate::messages;

/// A file whose format is to be found. It may have to be read more than once.
pub trait Source {
    /// Its first 64 KiB, or all of it if it is shorter.
    fn start(&self) -> &[u8];

    /// Its name, if it has one.
    fn name(&self) -> Option<&str> {
        None
    }

    /// Its length, if all of it can be read again. `None` for a stream.
    fn length(&self) -> Option<u64>;

    /// A new reader from its start. For a stream, that has only what has been read so far.
    fn reopen(&mut self) -> Option<Box<dyn Read + '_>>;
}

impl Source for &[u8] {
    fn start(&self) -> &[u8] {
        &self[..self.len().min(kfm_runtime::detect::START_BYTES)]
    }

    fn length(&self) -> Option<u64> {
        Some(self.len() as u64)
    }

    fn reopen(&mut self) -> Option<Box<dyn Read + '_>> {
        Some(Box::new(*self))
    }
}

/// What a file's format is wanted for, which decides how its utgåva is chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// To check it before it is sent: the latest utgåva.
    Check,
    /// To use its values: the latest, unless another utgåva would find other values in it.
    Read,
    /// It has been sent: the latest utgåva that accepts it, on the same condition.
    Sent,
}

/// The format of one file.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Identified {
    /// The format and utgåva to use.
    pub format: &'static Format,
    /// The caller chose it. Otherwise it was told from the content.
    pub is_named: bool,
}

fn refusal(fault: Fault, message: Message, options: &Options) -> Error {
    Finding::in_style(Severity::Error, fault.word(), message, Position::default(), options.style()).into()
}

fn accepts(format: &Format, file: &mut dyn Source, options: &Options) -> bool {
    file.reopen().is_some_and(|reader| format.validate(reader, options).is_ok_and(|report| report.is_valid()))
}

struct Digest(DefaultHasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A hash of the values that `format` finds in `file`.
fn digest_of_values(format: &Format, file: &mut dyn Source, options: &Options) -> Option<u64> {
    let mut digest = Digest(DefaultHasher::new());
    format.read_json(file.reopen()?, &mut digest, options).ok().map(|_| digest.0.finish())
}

impl Formats {
    /// The format that is `named`, or else that of the content of `file`.
    ///
    /// ```
    /// use kfm_filing::{Formats, Options, Purpose};
    ///
    /// let refused = Formats::built_in().identify(&mut b"Hej".as_slice(), None, Purpose::Check, &Options::new());
    /// assert_eq!(refused.unwrap_err().findings()[0].typed_message().id(), "format.unrecognised");
    /// ```
    ///
    /// # Errors
    /// If the file is too large, is of no known format, or could be read in two ways.
    pub fn identify(
        &self,
        file: &mut dyn Source,
        named: Option<&'static Format>,
        purpose: Purpose,
        options: &Options,
    ) -> Result<Identified, Error> {
        if file.length().is_some_and(|length| length > limits::INPUT_BYTES) {
            return Err(refusal(Fault::Limit, runtime_messages::input::too_large(limits::INPUT_BYTES >> 30), options));
        }
        if let Some(format) = named {
            return Ok(Identified { format, is_named: true });
        }
        let latest = match self.detect(file.start(), file.name()) {
            Some(format) => format,
            None if file.start().is_empty() => {
                return Err(refusal(Fault::EmptyFile, runtime_messages::records::empty_file(), options));
            }
            None => return Err(refusal(Fault::Input, messages::format::unrecognised(), options)),
        };
        let has_choice = file.length().is_some() && self.editions(latest).nth(1).is_some();
        let format = match purpose {
            Purpose::Read if has_choice => self.unambiguous(latest, file, options)?,
            Purpose::Sent if has_choice => {
                let accepting = self.editions(latest).find(|format| accepts(format, file, options));
                self.unambiguous(accepting.unwrap_or(latest), file, options)?
            }
            _ => latest,
        };
        Ok(Identified { format, is_named: false })
    }

    /// The utgåva of a file that is to be converted to `target`: the latest other one that accepts it.
    ///
    /// # Errors
    /// As [`Self::identify`].
    pub fn identify_to_convert(
        &self,
        file: &mut dyn Source,
        target: &Format,
        options: &Options,
    ) -> Result<&'static Format, Error> {
        let latest = self.identify(file, None, Purpose::Check, options)?.format;
        let mut candidates: Vec<_> = self.editions(latest).collect();
        candidates.sort_by_key(|format| std::ptr::eq(*format, target));
        // The levels of the rules are meant for the new file.
        let mut plain = Options::new().with_now(options.clock());
        plain.set_style(options.style());
        let accepting = candidates.iter().find(|format| candidates.len() > 1 && accepts(format, file, &plain));
        self.unambiguous(accepting.or(candidates.first()).copied().unwrap_or(latest), file, &plain)
    }

    /// `format`, unless another utgåva accepts the file and finds other values in it. A record does not name its fields.
    fn unambiguous(
        &self,
        format: &'static Format,
        file: &mut dyn Source,
        options: &Options,
    ) -> Result<&'static Format, Error> {
        let is_layout = format.manifest().tables.layout.is_some();
        for other in self.editions(format).filter(|other| is_layout && other.edition() != format.edition()) {
            if accepts(other, file, options)
                && let Some(own) = digest_of_values(format, file, options)
                && digest_of_values(other, file, options) != Some(own)
            {
                return Err(refusal(Fault::Input, messages::format::ambiguous(format, other), options));
            }
        }
        Ok(format)
    }

    /// Adds a warning to a valid `report` that rests on a spec which an official XSD has replaced, unless that XSD
    /// accepts the file too. A named utgåva is doubted only if its schema is a guess.
    pub fn warn_if_superseded(
        &self,
        file: &mut dyn Source,
        identified: Identified,
        options: &Options,
        report: &mut Report,
    ) {
        let Some((official, warning)) = self.superseding(identified.format, identified.is_named, options) else {
            return;
        };
        if report.is_valid() && !accepts(official, file, options) {
            report.add(warning);
        }
    }

    /// Another utgåva that accepts a file which the one that was told from its content refuses.
    pub fn valid_as(
        &self,
        file: &mut dyn Source,
        identified: Identified,
        options: &Options,
    ) -> Option<&'static Format> {
        let Identified { format, is_named } = identified;
        let mut others = self.editions(format).filter(|other| !is_named && other.edition() != format.edition());
        // The caller's errors may be the ledger's, which are no matter of utgåva.
        others.find(|other| accepts(other, file, options)).filter(|_| !accepts(format, file, options))
    }
}
