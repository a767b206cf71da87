//! Reading XML a tag at a time, however it is written and whatever is wrong with it.

use std::io::{self, Read};

use kfm_diagnostics::{Fault, Position, Stop, messages};
use kfm_wire::lexical::names::Name;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::xml::cursor::{Attribute, Capture, Cursor, Tag};
use kfm_wire::xml::{XSI_NAMESPACE, declaration};

use super::attributes;
use super::decoder::{DecodeXml, XmlDecoder};
use super::frame::Frame;
use crate::draft::{BeforeHandling, Draft};
use crate::table::{FieldId, FieldKind, Process, Tables, UNKNOWN};
use crate::tree::{NodeId, TOP};

type Outcome = Result<(), Stop>;

/// How far an XML file has been read.
pub struct XmlInput<'s, R: ?Sized> {
    frames: Vec<Frame<'s>>,
    has_started: bool,
    /// The outermost element that a wildcard took, and how many frames there were then.
    foreign: Option<(NodeId, usize, Capture)>,
    /// The one place of all that is read, when the XML is a value of another input.
    pinned_at: Option<Position>,
    /// If set, the name and text of each unknown element go here, and it is no fault.
    pub extras: Option<Vec<(String, String)>>,
    cursor: Cursor<R>,
}

impl<R: Read> XmlInput<'_, R> {
    pub fn open(reader: R, tables: &Tables<'_>) -> io::Result<Self> {
        declaration::open(reader, !tables.encodings.is_empty()).map(Self::on)
    }

    fn on(source: Source<R>) -> Self {
        let cursor = Cursor::new(source);
        Self { frames: Vec::new(), has_started: false, foreign: None, pinned_at: None, extras: None, cursor }
    }

    /// Judges the encoding of what was read, and gives the number of bytes.
    pub fn finish(&self, draft: &mut Draft<'_>) -> u64 {
        let source = &self.cursor.scanner.source;
        let declared = self.cursor.declared_encoding.as_deref();
        if let Some((at, diagnostic)) = declaration::check(source, declared, draft.tables.encodings) {
            draft.report_at(at, TOP, diagnostic);
        }
        source.bytes_read
    }
}

pub struct XmlReader<'a, 's> {
    input: &'a mut XmlInput<'s, dyn Read + 'a>,
    draft: &'a mut Draft<'s>,
    code: &'a dyn DecodeXml,
    before_handling: BeforeHandling<'a, 's>,
    /// The parent and the place of the latest start tag.
    parent: NodeId,
    at: Position,
    offset: u64,
}

impl<'a, 's> XmlReader<'a, 's> {
    pub fn new(
        input: &'a mut XmlInput<'s, dyn Read + 'a>,
        draft: &'a mut Draft<'s>,
        code: &'a dyn DecodeXml,
        before_handling: BeforeHandling<'a, 's>,
    ) -> Self {
        Self { input, draft, code, before_handling, parent: TOP, at: Position::START, offset: 0 }
    }

    fn element(&mut self, field: FieldId) -> Outcome {
        let node = self.draft.append(self.parent, field, self.at);
        self.begin(node)
    }

    /// An element that is one handling, which is read to its end.
    fn handling(&mut self, field: FieldId) -> Outcome {
        if self.draft.handling().is_some() || self.input.foreign.is_some() {
            return self.element(field);
        }
        let list = self.draft.stub_in(self.parent, field, self.at);
        let start = self.offset;
        let depth = self.input.frames.len();
        (self.before_handling)(self.draft);
        let node = self.draft.begin_handling(list, field, self.at);
        self.begin(node)?;
        while self.input.frames.len() > depth {
            self.step()?;
        }
        self.draft.check_handling_size(self.input.cursor.scanner.offset() - start);
        Ok(())
    }

    /// An element that a wildcard takes.
    fn foreign(&mut self, field: FieldId) -> Outcome {
        let node = self.draft.append(self.parent, field, self.at);
        self.begin_foreign(node)
    }

    /// Reads to the end of the next handling, which is then in hand, or else to the end of the file.
    pub fn next_handling(&mut self) -> Outcome {
        if !std::mem::replace(&mut self.input.has_started, true) {
            self.input.cursor.prolog()?;
            self.enter_root()?;
        }
        while !self.input.frames.is_empty() {
            self.step()?;
            if self.draft.handling().is_some() {
                return Ok(());
            }
        }
        self.input.cursor.epilog()
    }

    fn enter_root(&mut self) -> Outcome {
        let tables = self.draft.tables;
        self.at = self.input.cursor.position();
        self.input.cursor.enter()?;
        let (namespace, local) = self.input.cursor.name();
        if let Some(root) = tables.roots().find(|root| tables.admits(*root, namespace, local)) {
            return self.element(root);
        }
        if let Some(field) = tables.typed_root.filter(|_| self.input.cursor.attributes.iter().any(is_type)) {
            return self.foreign(field);
        }
        let roots = || tables.roots().map(|root| tables.field(root));
        let help = match roots().find(|root| root.local == local) {
            Some(root) => root.help_namespace(),
            None => messages::structure::help_check_format(roots().map(|root| root.local)),
        };
        let message = messages::structure::unknown_root(Name::from((namespace, local)).to_string());
        Err(Stop::new(self.at, Fault::Unknown, message.with_help(help)))
    }

    /// Lets the back end take the tags that are plain, short of the end of the innermost frame.
    fn decode_plain_tags(&mut self) {
        let XmlInput { frames, cursor, foreign, pinned_at, .. } = &mut *self.input;
        let Some(frame) = frames.last_mut().filter(|frame| frame.complex.is_plain()) else { return };
        if foreign.is_some() || pinned_at.is_some() || cursor.room() == 0 {
            return;
        }
        cursor.skip_space();
        let has_room = self.draft.tree.has_room_for(cursor.scanner.bytes().len());
        let Some((tags, prefix, namespace)) = cursor.plain_tags().filter(|_| has_room) else { return };
        let input = (tags, prefix, namespace, cursor.room());
        let ty = frame.ty;
        let xml = XmlDecoder::run(input, self.draft, frame, &|xml| self.code.decode_xml(ty, xml));
        let progress = xml.tags.progress;
        let unfinished = xml.unfinished;
        let prefix = if unfinished.is_empty() { String::new() } else { prefix.0.to_owned() };
        cursor.scanner.move_to(progress);
        for frame in unfinished.into_iter().rev() {
            cursor.opened(&prefix, frame.field.local);
            frames.push(frame);
        }
    }

    /// Reads up to and with the next tag that is not plain.
    fn step(&mut self) -> Outcome {
        self.decode_plain_tags();
        self.take_tag()
    }

    /// Reads up to and with the next tag. If that begins a handling, it reads all of that.
    pub fn take_tag(&mut self) -> Outcome {
        let (XmlInput { frames, cursor, pinned_at, .. }, draft) = (&mut *self.input, &mut *self.draft);
        let Some(frame) = frames.last_mut() else { return Ok(()) };
        let start = draft.tree.text.len();
        if frame.complex.mixed_text.is_none() {
            cursor.skip_space();
        }
        let text_at = cursor.position();
        let tag = cursor.next_tag(&mut draft.tree.text)?;
        if draft.tree.text.len() > start {
            frame.take_text(draft, start, pinned_at.unwrap_or(text_at));
        }
        (self.parent, self.at, self.offset) =
            (frame.node, pinned_at.unwrap_or(cursor.position()), cursor.scanner.offset());
        draft.check_room().map_err(|diagnostic| Stop::at(self.at, diagnostic))?;
        if tag == Tag::End {
            cursor.leave()?;
            frame.close(draft);
            frames.pop();
            self.end_foreign();
            return Ok(());
        }
        cursor.enter()?;
        let (namespace, local) = cursor.name();
        match frame.place(draft.tables, namespace, local).map(|field| (field, draft.tables.field(field))) {
            Some((field, row)) if !row.is_named() => self.foreign(field),
            Some((field, row)) if row.is_handling => self.handling(field),
            Some((field, _)) => self.element(field),
            None => self.take_unknown(),
        }
    }

    #[cold]
    fn take_unknown(&mut self) -> Outcome {
        let name = Name::from(self.input.cursor.name());
        let mut text = String::new();
        if let Some(extras) = &mut self.input.extras {
            self.input.cursor.skip_element(Some(&mut text))?;
            extras.push((name.local, text));
            return Ok(());
        }
        let node = self.draft.append(self.parent, UNKNOWN, self.at);
        self.draft.tree.set_text(node, &name.to_string());
        self.draft.tree[node].doubtful = self.input.cursor.skip_element(None)?;
        Ok(())
    }

    /// Goes on from the start tag of `node`.
    fn begin(&mut self, node: NodeId) -> Outcome {
        if !self.input.cursor.attributes.is_empty() {
            attributes::take(&self.input.cursor, self.draft, node, self.input.pinned_at);
        }
        let ty = self.draft.tree[node].ty;
        let is_nil = self.draft.tree[node].nil;
        let complex = self.draft.tables.complex(ty);
        if let Some(complex) = complex {
            self.draft.check_concrete(node, complex);
            self.draft.check_required_attributes(node, complex);
        }
        if self.draft.tree[node].placeholder {
            self.input.cursor.skip_element(None)?;
        } else if let Some(complex) = complex.filter(|complex| complex.holds_children() && !is_nil) {
            self.input.frames.push(Frame::new(node, self.draft.field(node), ty, complex));
            return Ok(());
        } else if self.read_text(node, is_nil || !self.draft.holds_value(node))? {
            attributes::resolve_names(&self.input.cursor, self.draft, node);
            self.draft.check_value(node);
            self.input.cursor.leave()?;
        }
        self.draft.complete(node);
        Ok(())
    }

    /// Reads up to the end tag of `node`. If it holds what it may not, that is reported and all of it is passed.
    #[inline]
    fn read_text(&mut self, node: NodeId, must_be_empty: bool) -> Result<bool, Stop> {
        let start = self.draft.tree.text.len();
        let tag = self.input.cursor.next_tag(&mut self.draft.tree.text)?;
        self.draft.tree.claim_text(node, start);
        let message = match must_be_empty {
            _ if tag == Tag::End && !(must_be_empty && self.draft.tree.text.len() > start) => return Ok(true),
            true => messages::structure::not_empty(self.draft.name(node)),
            false => messages::structure::element_in_value(self.draft.name(node)),
        };
        self.draft.refuse(node, Fault::Unknown, message);
        self.input.cursor.skip_element(None).map(|_| false)
    }

    /// Keeps the element as XML in `node`, and checks it against a declaration of its name if there is one.
    fn begin_foreign(&mut self, node: NodeId) -> Outcome {
        let tables = self.draft.tables;
        let cursor = &mut self.input.cursor;
        let FieldKind::Any(wildcard) = self.draft.field(node).kind else { return Ok(()) };
        self.input.foreign.get_or_insert_with(|| (node, self.input.frames.len(), cursor.begin_capture()));
        let (namespace, local) = cursor.name();
        let global = tables.global_elements.clone().find(|field| tables.admits(*field, namespace, local));

        let is_second_root = Some(self.draft.tree[node].field) == tables.typed_root
            && tables.roots().any(|root| tables.admits(root, namespace, local));
        if is_second_root {
            return Err(Stop::new(self.at, Fault::Input, messages::json::root_as_xml(local)));
        }
        let is_refused =
            wildcard.process == Process::Strict && global.is_none() && !cursor.attributes.iter().any(is_type);
        self.draft.forget_taken(node);
        if is_refused {
            self.draft.report_undeclared(node, messages::structure::undeclared_element(local));
        }
        if is_refused || wildcard.process == Process::Skip {
            cursor.skip_element(None)?;
        } else {
            let field = global.unwrap_or(tables.global_attributes.end);
            let outer = self.draft.tree[node];
            let inner = self.draft.detached(outer.parent, field, outer.at);
            self.draft.note_taken(node, inner, || (namespace, local).into());
            self.begin(inner)?;
        }
        self.end_foreign();
        Ok(())
    }

    #[inline]
    fn end_foreign(&mut self) {
        if self.input.foreign.is_some()
            && let Some((node, _, capture)) =
                self.input.foreign.take_if(|(_, depth, _)| *depth == self.input.frames.len())
        {
            self.draft.tree.set_text(node, &self.input.cursor.end_capture(capture));
        }
    }
}

fn is_type(attribute: &Attribute) -> bool {
    attribute.name.local == "type" && attribute.name.namespace == XSI_NAMESPACE
}

/// Checks the XML that an input gives for the wildcard `node`, and makes it stand on its own.
pub fn check_foreign(draft: &mut Draft<'_>, code: &dyn DecodeXml, node: NodeId) {
    let text = draft.tree.text_of(node).to_owned();
    let at = draft.tree[node].at;
    let mut read = || -> Outcome {
        let mut input =
            XmlInput { pinned_at: Some(at), ..XmlInput::on(Source::open(text.as_bytes(), false, |_| Charset::Utf8)?) };
        input.cursor.prolog()?;
        input.cursor.enter()?;
        let (namespace, local) = input.cursor.name();
        if !draft.tables.admits(draft.tree[node].field, namespace, local) {
            return Err(Stop::new(at, Fault::Unknown, messages::structure::wrong_namespace(local)));
        }
        let mut no_handling = |_: &mut Draft<'_>| {};
        let mut xml = XmlReader::new(&mut input, draft, code, &mut no_handling);
        xml.begin_foreign(node)?;
        while !xml.input.frames.is_empty() {
            xml.step()?;
        }
        xml.input.cursor.epilog()
    };
    if let Err(Stop::Fault(_, diagnostic)) = read() {
        draft.report_at(at, node, *diagnostic);
    }
}
