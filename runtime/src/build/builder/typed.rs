//! Adding typed handlingar: a record as its line where that is plainly sound, and a long XML list on two threads.

use std::io;
use std::sync::OnceLock;

use kfm_codec::draft::Draft;
use kfm_codec::json::JsonDecoder;
use kfm_codec::pipeline;
use kfm_codec::records::RecordJudge;
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_codec::typed::Handling;
use kfm_wire::records::record::Record;

use super::{Builder, Inspect};
use crate::check::Checker;
use crate::rules::RuleEngine;

impl<'s> Builder<'s> {
    pub(crate) fn add_typed(
        &mut self,
        list: NodeId,
        handlingar: impl Iterator<Item = impl Handling>,
    ) -> io::Result<()> {
        let mut handlingar = handlingar.fuse();
        while let Some(handling) = handlingar.next() {
            self.add_one(list, &handling)?;
            if self.checker.may_use_threads && pipeline::is_due(&self.checker.draft, list) {
                self.add_on_two_threads(list, &mut |json| {
                    if let Some(next) = handlingar.next() {
                        next.draft(json, list);
                    }
                })?;
            }
        }
        Ok(())
    }

    /// As [`Self::add`], for a typed handling of the list that has this number in the outline.
    pub fn add_inspected(&mut self, list: u32, handling: &dyn Handling, inspect: Inspect<'_>) -> io::Result<u64> {
        if let Some(stub) = self.stub_of(list) {
            handling.draft(self.json(), stub);
        }
        self.add_drafted(inspect)
    }

    fn add_one(&mut self, list: NodeId, handling: &dyn Handling) -> io::Result<()> {
        let Checker { draft, engine, .. } = &mut self.checker;
        let take =
            |draft: &mut Draft<'s>, field: FieldId, line: &Record| engine.take_line(draft, list, field, (line, 0));
        match self.output.encode_line(draft, handling, take) {
            Some(line) if draft.log.errors() == 0 => self.lists.add(list, b"", line),
            Some(_) => Ok(()),
            None => {
                handling.draft(self.json(), list);
                self.add_drafted(&mut |_, _| Ok(())).map(drop)
            }
        }
    }

    /// This thread drafts and checks values. The second does all that depends on earlier handlingar.
    fn add_on_two_threads(&mut self, list: NodeId, draft_next: &mut dyn FnMut(JsonDecoder<'_, 's>)) -> io::Result<()> {
        let options = self.options;
        let Self { checker, preparer, output, lists, attachments, slots, .. } = self;
        let Checker { draft, engine, code, manifest, .. } = checker;
        let mut own_preparer = preparer.clone();
        let mut own_engine = RuleEngine::new(*code, manifest, options);
        let failure = OnceLock::<io::Error>::new();
        let mut begin = |draft: &mut Draft<'s>| {
            // Drafting nothing ends the run.
            if failure.get().is_some() {
                return io::Result::Ok(());
            }
            draft_next(JsonDecoder { draft, attachments: *attachments, slots });
            if let Some(open) = draft.handling() {
                own_preparer.take(draft, open.node);
                own_preparer.check_values(draft, &mut own_engine);
            }
            Ok(())
        };
        let mut finish = |draft: &mut Draft<'s>, node: NodeId| {
            preparer.take(draft, node);
            preparer.finish_handling(draft, engine, node);
            let bytes = output.encode(draft, node);
            if draft.log.errors() == 0
                && failure.get().is_none()
                && let Err(error) = lists.add(list, b"", bytes)
            {
                let _ = failure.set(error);
            }
            manifest.end_handling(draft);
        };
        pipeline::run(draft, list, &mut begin, &mut finish)?;
        if let Some(open) = draft.handling() {
            finish(draft, open.node);
        }
        failure.into_inner().map_or(Ok(()), Err)
    }
}
