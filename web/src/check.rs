//! A finished file, as `kfm show` reviews it.

use std::io;

use kfm_filing::{Formats, Purpose, Review, Summary};

use crate::request::Request;
use crate::{Answer, Refusal, messages, page};

pub fn run(request: &Request) -> Result<Answer, Refusal> {
    let file = &request.input;
    let identified = request.identify(file, request.format(), Purpose::Read)?;
    let history = request.history()?;
    let review = || -> io::Result<Answer> {
        let format = identified.format;
        let formats = Formats::built_in();
        let options = request.options();
        let summary = Summary::new();
        let mut source = file.source()?;
        let mut checked = history.summarise(format, file.open(), &options, &summary)?;
        formats.warn_if_superseded(&mut source, identified, &options, &mut checked.report);
        let mut notes = Vec::new();
        if !checked.report.is_valid()
            && let Some(other) = formats.valid_as(&mut source, identified, &options)
        {
            notes.push(messages::valid_as_other(other).text(request.style()));
        }
        let review =
            Review::of_file(&file.name, format, &summary, &checked.report).with_unknown_cases(checked.unknown_cases);
        Ok(Answer { page: page::of_review(review, &options)?, proposal: None, notes })
    };
    review().map_err(Refusal::of(&file.name))
}
