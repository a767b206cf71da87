//! Which rule ids the options may name.

use std::io;

use kfm_codec::table::Tables;
use kfm_diagnostics::wording::{nearest_three, shortened};
use kfm_diagnostics::{ErrorKind, Fault, Message, messages};

use crate::options::Options;

/// Why `rule` is unknown, if it is in none of `formats` and is none of kfm's.
///
/// Any of kfm's will do, since a program may use the same options for every format and job.
pub fn why_unknown(rule: &str, formats: &[&Tables<'_>]) -> Option<Message> {
    let known = || {
        let of_formats = formats.iter().flat_map(|tables| tables.rules).map(|rule| rule.id);
        of_formats.chain(Fault::ALL.iter().map(|fault| fault.word())).chain(kfm_specs::RULE_IDS.iter().copied())
    };
    known().all(|id| id != rule).then(|| messages::input::unknown_rule(shortened(rule), nearest_three(rule, known())))
}

/// Why one of the rules that `options` name is unknown.
pub fn first_unknown(tables: &Tables<'_>, options: &Options) -> Option<Message> {
    let named = options.allowed.iter().chain(&options.warned).chain(&options.denied);
    named.filter(|_| !options.rules_are_checked).find_map(|rule| why_unknown(rule, &[tables]))
}

/// Fails if `options` name a rule that does not exist. A misspelt one would otherwise do nothing, in silence.
pub fn check(tables: &Tables<'_>, options: &Options) -> io::Result<()> {
    match first_unknown(tables, options) {
        Some(message) => Err(message.into_error_of(ErrorKind::UnknownRule, io::ErrorKind::InvalidInput)),
        None => Ok(()),
    }
}
