//! The bytes of a file that is being built: each handling as it passes, and at the end what stands around them.

use kfm_wire::records::record::Record;
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;

use crate::draft::Draft;
use crate::records::{EncodeRecords, RecordOutput};
use crate::table::FieldId;
use crate::tree::NodeId;
use crate::typed::Handling;
use crate::xml::{EncodeXml, XmlOutput};

/// A back end's encoders of files.
pub trait Encode: EncodeXml + EncodeRecords + Sync {}

impl<T: EncodeXml + EncodeRecords + Sync> Encode for T {}

enum Syntax {
    Xml(XmlOutput),
    Records(RecordOutput),
}

pub struct Output<'s> {
    code: &'s dyn Encode,
    syntax: Syntax,
    /// The bytes of the latest handling.
    latest: Outline,
}

impl<'s> Output<'s> {
    pub fn new(
        draft: &Draft<'_>,
        code: &'s dyn Encode,
        encoding: Encoding,
        crlf: bool,
        namespace: Option<&str>,
    ) -> Self {
        let syntax = match &draft.tables.layout {
            Some(_) if crlf => Syntax::Records(RecordOutput::new(encoding, "\r\n")),
            Some(layout) => Syntax::Records(RecordOutput::new(encoding, layout.framing.line_end.text())),
            None => Syntax::Xml(XmlOutput::new(draft, encoding, if crlf { "\r\n" } else { "\n" }, namespace)),
        };
        Self { code, syntax, latest: Outline::default() }
    }

    /// Encodes the handling `node` and checks its size. Gives no bytes if it has an error.
    pub fn encode(&mut self, draft: &mut Draft<'_>, node: NodeId) -> &[u8] {
        self.latest.bytes.clear();
        match &mut self.syntax {
            _ if draft.log.errors_in_handling() > 0 => return &[],
            Syntax::Xml(xml) => xml.element(draft, self.code, node, &mut self.latest),
            Syntax::Records(records) => records.element(draft, self.code, node, &mut self.latest),
        }
        draft.check_handling_size(self.latest.bytes.len() as u64);
        &self.latest.bytes
    }

    /// Encodes a typed record with no draft of it, if `take` finds its line plainly sound.
    #[inline]
    pub fn encode_line<'d>(
        &mut self,
        draft: &mut Draft<'d>,
        handling: &dyn Handling,
        take: impl FnOnce(&mut Draft<'d>, FieldId, &Record) -> bool,
    ) -> Option<&[u8]> {
        let Syntax::Records(records) = &mut self.syntax else { return None };
        self.latest.bytes.clear();
        records.line(draft, self.code, |line| handling.write(line), take, &mut self.latest)?;
        Some(&self.latest.bytes)
    }

    /// The whole file but for its handlingar.
    pub fn outline(&mut self, draft: &mut Draft<'_>) -> Outline {
        match &mut self.syntax {
            Syntax::Xml(xml) => xml.outline(draft, self.code),
            Syntax::Records(records) => records.outline(draft, self.code),
        }
    }
}
