//! Reading XML into a checker's tree, one handling at a time.

use std::io::{self, Read};

use kfm_wire::fault::{Fault, Objection, Stop};
use kfm_wire::lexical::is_space;
use kfm_wire::limits;
use kfm_wire::position::Position;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::wording::{alternatives, quoted, shortened};
use kfm_wire::xml::cursor::{Capture, Cursor, Tag};
use kfm_wire::xml::declaration;

use super::attributes;
use crate::check::Checker;
use crate::grammar::{Complex, DeclId, DeclKind, State, UNKNOWN};
use crate::model::{Name, Process, Wildcard};
use crate::tree::{NodeId, TOP};

/// An open element that holds elements.
struct Frame<'g> {
    node: NodeId,
    complex: &'g Complex,
    state: State,
    /// A child could not stand where it did, so the children are judged together at the end.
    derailed: bool,
    /// Text that may not be there has been reported.
    had_text: bool,
}

/// The outermost element that a wildcard took.
struct Foreign {
    node: NodeId,
    depth: usize,
    capture: Capture,
}

pub struct XmlReader<'g, R> {
    cursor: Cursor<R>,
    frames: Vec<Frame<'g>>,
    started: bool,
    foreign: Option<Foreign>,
    handling_start: u64,
    /// The one place of all that is read, when the XML is a value of another input.
    pinned_at: Option<Position>,
}

impl<'g, R: Read> XmlReader<'g, R> {
    pub fn open(reader: R, checker: &Checker<'g>) -> io::Result<Self> {
        let source = declaration::open(reader, !checker.grammar.definition.encodings.is_empty())?;
        Ok(Self::on(source))
    }

    fn on(source: Source<R>) -> Self {
        Self {
            cursor: Cursor::new(source),
            frames: Vec::with_capacity(limits::NESTING),
            started: false,
            foreign: None,
            handling_start: 0,
            pinned_at: None,
        }
    }

    /// Reads to the end of the next handling, which is then in hand. `None` at the end of the file.
    pub fn next_handling(&mut self, checker: &mut Checker<'g>) -> Result<Option<NodeId>, Stop> {
        if !std::mem::replace(&mut self.started, true) {
            self.cursor.prolog()?;
            self.enter_root(checker)?;
        }
        while !self.frames.is_empty() {
            if let Some(node) = self.step(checker)?.filter(|node| checker.is_handling(*node)) {
                checker.check_handling_size(self.cursor.scanner.offset() - self.handling_start);
                return Ok(Some(node));
            }
        }
        self.cursor.epilog().map(|()| None)
    }

    /// Judges the encoding of what was read, and gives the number of bytes.
    pub fn finish(&self, checker: &mut Checker<'g>, is_whole: bool) -> u64 {
        let source = &self.cursor.scanner.source;
        let declared = self.cursor.declared_encoding.as_deref();
        if let Some((at, objection)) = declaration::check(
            source,
            declared,
            &Vec::from_iter(checker.grammar.definition.encodings.iter().map(String::as_str)),
        )
        .filter(|_| is_whole)
        {
            checker.object_at(at, TOP, objection);
        }
        source.bytes_read
    }

    fn enter_root(&mut self, checker: &mut Checker<'g>) -> Result<(), Stop> {
        let (grammar, at) = (checker.grammar, self.cursor.position());
        self.cursor.enter()?;
        let (namespace, local) = self.cursor.name();
        let Some(decl) = grammar.roots().find(|root| grammar.admits(*root, namespace, local)) else {
            let names = || grammar.roots().map(|root| &grammar.decl(root).name);
            let mend = match names().find(|name| name.local == local) {
                Some(name) if name.namespace.is_empty() => "It belongs in no namespace.".into(),
                Some(name) => format!("It belongs in the namespace {}.", name.namespace),
                None => format!("Check the format: its root is {}.", alternatives(names().map(|name| &name.local))),
            };
            let message = format!(
                "the root element {} is not one of this format",
                shortened(&Name::from((namespace, local)).to_string())
            );
            return Err(Stop::at(at, Objection::new(Fault::Unknown, message, mend)));
        };
        let node = checker.append(TOP, decl, at);
        self.begin(checker, node).map(drop)
    }

    /// Reads up to and with the next tag. Gives the element that this completed, if any.
    #[inline]
    fn step(&mut self, checker: &mut Checker<'g>) -> Result<Option<NodeId>, Stop> {
        let Some(frame) = self.frames.last_mut() else { return Ok(None) };
        let (start, complex, parent) = (checker.tree.text.len(), frame.complex, frame.node);
        let (tag, text_at) = if complex.mixed_text.is_some() {
            let at = self.cursor.position();
            (self.cursor.next_tag(&mut checker.tree.text)?, at)
        } else {
            self.cursor.next_tag_after_space(&mut checker.tree.text)?
        };
        if checker.tree.text.len() > start {
            frame.take_text(checker, start, self.pinned_at.unwrap_or(text_at));
        }
        let at = self.pinned_at.unwrap_or(self.cursor.position());
        checker.check_room().map_err(|objection| Stop::at(at, objection))?;
        if tag == Tag::End {
            return self.end(checker);
        }
        let offset = self.cursor.scanner.offset();
        self.cursor.enter()?;
        let (namespace, local) = self.cursor.name();
        let Some(decl) = frame.place(checker, namespace, local) else {
            return self.take_unknown(checker, parent, at).map(|()| None);
        };
        let declared = checker.grammar.decl(decl);
        let node = if declared.handling && !checker.in_handling() && self.foreign.is_none() {
            self.handling_start = offset;
            let stub = checker.stub_in(parent, decl, at);
            checker.begin_handling(stub, decl, at)
        } else {
            checker.append(parent, decl, at)
        };
        match &declared.kind {
            DeclKind::Any(wildcard) => self.begin_foreign(checker, node, wildcard).map(|()| None),
            _ => self.begin(checker, node),
        }
    }

    #[cold]
    fn take_unknown(&mut self, checker: &mut Checker<'g>, parent: NodeId, at: Position) -> Result<(), Stop> {
        let name = Name::from(self.cursor.name());
        if let Some(extras) = &mut checker.extras {
            let mut text = String::new();
            self.cursor.skip_element(Some(&mut text))?;
            extras.push((name.local, text));
            return Ok(());
        }
        let node = checker.append(parent, UNKNOWN, at);
        checker.tree.set_text(node, &name.to_string());
        checker.tree[node].doubtful = self.cursor.skip_element(None)?;
        Ok(())
    }

    /// Goes on from the start tag of `node`. Gives `node` if it is thereby complete.
    #[inline]
    fn begin(&mut self, checker: &mut Checker<'g>, node: NodeId) -> Result<Option<NodeId>, Stop> {
        if !self.cursor.attributes.is_empty() {
            attributes::read(&self.cursor, checker, node, self.pinned_at);
        }
        let complex = checker.grammar.complex(checker.tree[node].ty);
        if let Some(complex) = complex {
            checker.check_concrete(node, complex);
            checker.check_required_attributes(node, complex);
        }
        match complex {
            _ if checker.tree[node].placeholder => drop(self.cursor.skip_element(None)?),
            Some(complex) if complex.holds_children() && !checker.tree[node].nil => {
                self.frames.push(Frame::new(node, complex));
                return Ok(None);
            }
            _ => self.read_leaf(checker, node)?,
        }
        checker.complete(node);
        Ok(Some(node))
    }

    fn read_leaf(&mut self, checker: &mut Checker<'g>, node: NodeId) -> Result<(), Stop> {
        let start = checker.tree.text.len();
        let tag = self.cursor.next_tag(&mut checker.tree.text)?;
        checker.tree.claim_text(node, start);
        let must_be_empty = checker.tree[node].nil || checker.grammar.text_type(checker.tree[node].ty).is_none();
        if tag == Tag::Start || (must_be_empty && checker.tree.text.len() > start) {
            return self.refuse_content(checker, node, must_be_empty);
        }
        attributes::resolve_names(&self.cursor, checker, node);
        checker.check_value(node);
        self.cursor.leave()
    }

    #[cold]
    fn refuse_content(&mut self, checker: &mut Checker<'g>, node: NodeId, must_be_empty: bool) -> Result<(), Stop> {
        let (why, mend) = if must_be_empty {
            ("must be empty, but has content", "Remove the content.")
        } else {
            ("holds an element, but may hold only a value", "Remove the element, or write its < as &lt;.")
        };
        checker.object(node, Objection::new(Fault::Unknown, format!("{} {why}", checker.name(node)), mend));
        checker.give_up_on(node);
        self.cursor.skip_element(None).map(drop)
    }

    #[inline]
    fn end(&mut self, checker: &mut Checker<'g>) -> Result<Option<NodeId>, Stop> {
        self.cursor.leave()?;
        let node = self.close(checker);
        self.end_foreign(checker);
        Ok(node)
    }

    /// Judges the children of the element whose end tag has just been taken.
    #[inline]
    fn close(&mut self, checker: &mut Checker<'g>) -> Option<NodeId> {
        let Frame { node, complex, state, derailed, .. } = self.frames.pop()?;
        if derailed || complex.unordered.is_some() || !complex.automaton.accepts(&state) {
            checker.check_children(node, complex);
        }
        checker.complete(node);
        Some(node)
    }

    /// Keeps the element as XML in `node`, and checks it against a declaration of its name if there is one.
    fn begin_foreign(&mut self, checker: &mut Checker<'g>, node: NodeId, wildcard: &Wildcard) -> Result<(), Stop> {
        if self.foreign.is_none() {
            self.foreign = Some(Foreign { node, depth: self.frames.len(), capture: self.cursor.begin_capture() });
        }
        let (grammar, (namespace, local)) = (checker.grammar, self.cursor.name());
        let global = grammar.global_elements.clone().find(|decl| grammar.admits(*decl, namespace, local));
        let has_type = self
            .cursor
            .attributes
            .iter()
            .any(|one| one.name.local == "type" && one.name.namespace == kfm_wire::xml::XSI_NAMESPACE);
        let is_refused = wildcard.process == Process::Strict && global.is_none() && !has_type;
        if is_refused {
            let message = format!("no schema of this format declares the element {}", shortened(local));
            checker.object(
                node,
                Objection::new(Fault::Unknown, message, "Remove it, or import its schema.").with_doubt(false),
            );
        }
        if is_refused || wildcard.process == Process::Skip {
            self.cursor.skip_element(None)?;
        } else {
            let decl = global.unwrap_or(grammar.undeclared());
            let inner =
                checker.tree.detached(decl, grammar.decl(decl).ty, checker.tree[node].parent, checker.tree[node].at);
            self.begin(checker, inner)?;
        }
        self.end_foreign(checker);
        Ok(())
    }

    #[inline]
    fn end_foreign(&mut self, checker: &mut Checker<'g>) {
        if let Some(Foreign { node, capture, .. }) = self.foreign.take_if(|foreign| foreign.depth == self.frames.len())
        {
            checker.tree.set_text(node, &self.cursor.end_capture(capture));
        }
    }
}

/// Checks the XML that an input gives for the wildcard `node`, and makes it stand on its own.
pub fn check_foreign(checker: &mut Checker<'_>, node: NodeId, wildcard: &Wildcard) {
    let (xml, at) = (checker.tree.text_of(node).to_owned(), checker.tree[node].at);
    let mut read = || -> Result<(), Stop> {
        let mut reader =
            XmlReader { pinned_at: Some(at), ..XmlReader::on(Source::open(xml.as_bytes(), false, |_| Charset::Utf8)?) };
        reader.cursor.prolog()?;
        reader.cursor.enter()?;
        let (namespace, local) = reader.cursor.name();
        if !wildcard.namespaces.allows(namespace) {
            let message = format!("the element {} is in a namespace that is not allowed here", shortened(local));
            return Err(Stop::at(at, Objection::new(Fault::Unknown, message, "Check its namespace.")));
        }
        reader.begin_foreign(checker, node, wildcard)?;
        while !reader.frames.is_empty() {
            reader.step(checker)?;
        }
        reader.cursor.epilog()
    };
    if let Err(Stop::Fault(_, objection)) = read() {
        checker.object(node, *objection);
    }
}

impl<'g> Frame<'g> {
    #[inline]
    fn new(node: NodeId, complex: &'g Complex) -> Self {
        Self { node, complex, state: State::default(), derailed: false, had_text: false }
    }

    /// The declaration of the next child.
    #[inline]
    fn place(&mut self, checker: &Checker<'_>, namespace: &str, local: &str) -> Option<DeclId> {
        let admits = |decl: DeclId| checker.grammar.admits(decl, namespace, local);
        if let Some(decl) = self.complex.automaton.step(&mut self.state, admits) {
            return Some(decl);
        }
        self.derailed = true;
        self.complex
            .elements
            .clone()
            .filter(|decl| admits(*decl))
            .min_by_key(|decl| !checker.grammar.decl(*decl).is_named())
    }

    /// Deals with the text from `start` on, which stands between children.
    fn take_text(&mut self, checker: &mut Checker<'_>, start: usize, at: Position) {
        if let Some(decl) = self.complex.mixed_text {
            let node = checker.append(self.node, decl, at);
            return checker.tree.claim_text(node, start);
        }
        let text = checker.tree.text.split_off(start);
        let text = text.trim_matches(is_space);
        if !text.is_empty() && !std::mem::replace(&mut self.had_text, true) {
            let message =
                format!("{} has the text {}, but may hold only elements", checker.name(self.node), quoted(text));
            checker.object_at(
                at,
                self.node,
                Objection::new(Fault::Unknown, message, "Remove the text, or put it in its element."),
            );
            checker.tree[self.node].doubtful = true;
        }
    }
}
