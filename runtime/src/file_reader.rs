//! Reading a file of either kind, one handling at a time.

use std::io::{self, Read};

use kfm_codec::draft::{Draft, OpenHandling};
use kfm_codec::input::Input;
use kfm_codec::json::JsonEncoder;
use kfm_codec::log::Purpose;
use kfm_codec::pipeline;
use kfm_codec::records::RecordInput;
use kfm_codec::tree::{NodeId, TOP};
use kfm_codec::xml::{XmlInput, XmlReader};
use kfm_diagnostics::{Report, Stop};
use kfm_wire::value::Value;

use crate::backend::Backend;
use crate::check::Checker;
use crate::options::Options;
use crate::{file_name, known_rules};

pub struct FileReader<'s, R> {
    pub checker: Checker<'s>,
    pub input: Input<'s, R>,
    file_name: Option<String>,
    /// Once reading has ended: whether it got through the whole file.
    is_whole: Option<bool>,
}

impl<'s, R: Read> FileReader<'s, R> {
    pub fn open(code: &'s dyn Backend, reader: R, purpose: Purpose, options: &Options) -> io::Result<Self> {
        known_rules::check(&code.manifest().tables, options)?;
        let input = Input::open(reader, &code.manifest().tables)?;
        let checker = Checker::new(code, purpose, options);
        Ok(Self { checker, input, file_name: options.file_name.clone(), is_whole: None })
    }

    /// Lets go of the handling in hand, and reads and judges the next.
    pub fn next_handling(&mut self) -> io::Result<Option<NodeId>> {
        let list = self.checker.draft.handling().map(|open| open.list);
        self.checker.end_handling();
        let read = match &mut self.input {
            _ if self.is_whole.is_some() => return Ok(None),
            Input::Xml(input) => read_xml(&mut **input, &mut self.checker, list),
            Input::Records(input) => read_records(&mut **input, &mut self.checker),
        };
        let Checker { draft, engine, .. } = &mut self.checker;
        let node = draft.handling().map(|open| open.node).filter(|_| read.is_ok());
        self.is_whole = node.is_none().then_some(read.is_ok());
        match (read, node) {
            (Ok(()), Some(node)) if draft.log.purpose != Purpose::Read => engine.judge_handling(draft, node),
            (Ok(()), _) => {}
            (Err(Stop::Io(error)), _) => return Err(error),
            (Err(Stop::Fault(at, diagnostic)), _) => {
                draft.log.reporter.make_room();
                draft.report_at(at, TOP, *diagnostic);
            }
        }
        Ok(node)
    }

    /// As [`Self::next_handling`], with whether that is without warnings. `None` too once a value is in doubt.
    #[inline]
    pub(crate) fn next_readable(&mut self) -> io::Result<Option<(OpenHandling, bool)>> {
        let warnings = self.checker.draft.log.warnings();
        self.next_handling()?;
        let draft = &self.checker.draft;
        Ok(draft.handling().filter(|_| draft.log.errors() == 0).map(|open| (open, draft.log.warnings() == warnings)))
    }

    /// Reads what is left, and judges the file as a whole. Says whether all of it could be read.
    pub fn finish(&mut self) -> io::Result<bool> {
        self.checker.engine.is_unwatched = self.checker.draft.log.purpose == Purpose::Validate;
        while self.next_handling()?.is_some() {}
        let checker = &mut self.checker;
        checker.end_handling();
        checker.draft.log.reporter.make_room();
        if self.is_whole != Some(true) {
            return Ok(false);
        }
        let bytes = self.input.finish(&mut checker.draft);
        if checker.draft.log.purpose == Purpose::Validate {
            checker.draft.complete(TOP);
            checker.judge_file();
            checker.draft.check_file_size(bytes);
            let names = &checker.manifest.file_names;
            let header = checker.header();
            if let Some(diagnostic) = self.file_name.as_ref().and_then(|name| file_name::check(names, name, &header)) {
                checker.draft.report_at(checker.draft.tree[TOP].at, TOP, diagnostic);
            }
        }
        Ok(true)
    }

    /// Reads the whole file, showing `each` the handling in hand and whether that is without warnings.
    /// Gives the rest of the file, unless a value was in doubt.
    pub(crate) fn values(
        mut self,
        keep_empty: bool,
        mut each: impl FnMut(JsonEncoder<'_>, OpenHandling, bool) -> io::Result<()>,
    ) -> io::Result<(Option<Value>, Report)> {
        while let Some((open, is_sound)) = self.next_readable()? {
            each(JsonEncoder { keep_empty, ..self.checker.json() }, open, is_sound)?;
        }
        self.finish()?;
        let json = JsonEncoder { keep_empty, ..self.checker.json() };
        let outline = (self.checker.draft.log.errors() == 0).then(|| json.file());
        Ok((outline, self.checker.report()))
    }
}

/// Reads to the end of a handling that is left to the caller. The one before was in `list`.
fn read_xml<'s>(
    input: &mut XmlInput<'s, dyn Read + '_>,
    checker: &mut Checker<'s>,
    list: Option<NodeId>,
) -> Result<(), Stop> {
    let Checker { draft, engine, code, manifest, may_use_threads } = checker;
    if let Some(list) = list.filter(|list| *may_use_threads && engine.is_unwatched && pipeline::is_due(draft, *list)) {
        let begin = &mut |draft: &mut Draft<'s>| XmlReader::new(input, draft, *code, &mut |_| {}).take_tag();
        pipeline::run(draft, list, begin, &mut |draft, node| {
            engine.judge_handling(draft, node);
            manifest.end_handling(draft);
        })?;
    }
    if draft.handling().is_some() {
        return Ok(());
    }
    XmlReader::new(input, draft, *code, &mut |draft| engine.judge_pending(draft)).next_handling()
}

/// Likewise, and judges the groups that end on the way.
#[inline]
fn read_records<'s>(input: &mut RecordInput<'s, dyn Read + '_>, checker: &mut Checker<'s>) -> Result<(), Stop> {
    let Checker { draft, engine, code, .. } = checker;
    loop {
        input.next_handling(draft, *code, engine)?;
        let Some(group) = draft.ended_group() else { return Ok(()) };
        engine.judge_group(draft, group);
        draft.let_go_of_group();
    }
}
