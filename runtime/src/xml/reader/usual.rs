//! The usual run of tags: an expected name, with its parent's prefix and no attributes.
//!
//! It takes only what the general path would take in the same way, and leaves the rest to that.

use std::io::Read;

use super::{Frame, XmlReader};
use crate::check::Checker;
use crate::grammar::DeclId;
use crate::rules::is_surely_not_blank;
use crate::tree::NodeId;
use crate::xml::cursor::Tag;
use crate::xml::expected::{Choices, Content, Expected, WIDTH};
use crate::xml::stretch::Stretch;

/// A run of usual tags. The tree is its stack, so the elements that it opens need frames only once it stops.
struct Run<'a> {
    stretch: Stretch<'a>,
    table: &'a [Expected],
    prefix: &'a [u8],
    namespace: usize,
    /// The innermost open element, and what may come next in it.
    parent: NodeId,
    choices: &'a Choices,
    /// How many of the open elements it has opened, and how many it may.
    depth: usize,
    room: usize,
}

impl<'g, R: Read> XmlReader<'g, R> {
    /// Reads on until something is not usual, or the window ends. It closes only elements that it has opened,
    /// and never opens a handling.
    #[inline(never)]
    pub(super) fn read_usual(&mut self, checker: &mut Checker<'g>) {
        let (table, room) = (self.expected.as_slice(), self.cursor.room_between_tags());
        let Some(frame) = self.frames.last_mut().filter(|frame| frame.complex.is_plain() && room > 0) else { return };
        let own = &table[checker.tree[frame.node].decl as usize];
        let choices = match frame.complex.automaton.latest(&frame.state) {
            Some(latest) => &table[latest as usize].after,
            None if checker.tree[frame.node].ty == own.ty => &own.inside,
            None => return,
        };
        self.cursor.scanner.skip_space();
        let Some(prefix) = self.cursor.plain_prefix() else { return };
        let (stretch, last_before) = (self.cursor.scanner.stretch(), checker.tree.last_child(frame.node));
        let mut run =
            Run { stretch, table, prefix, namespace: own.namespace, parent: frame.node, choices, depth: 0, room };
        while run.take_tag(checker).is_some() {}
        let (place, depth) = (run.stretch.place, run.depth);
        self.cursor.scanner.catch_up(place);
        let mut last = frame.catch_up(checker, last_before);
        for _ in 0..depth {
            let Some((node, complex)) =
                last.and_then(|node| Some((node, checker.grammar.complex(checker.tree[node].ty)?)))
            else {
                return;
            };
            self.cursor.open_as_expected(&checker.grammar.decl(checker.tree[node].decl).name.local);
            last = self.frames.push_mut(Frame::new(node, complex)).catch_up(checker, None);
        }
    }
}

impl Frame<'_> {
    /// Goes on from the last child and gives it, unless that is still `last_before`.
    fn catch_up(&mut self, checker: &Checker<'_>, last_before: Option<NodeId>) -> Option<NodeId> {
        let last = checker.tree.last_child(self.node).filter(|last| Some(*last) != last_before)?;
        self.complex.automaton.resume_after(&mut self.state, checker.tree[last].decl);
        Some(last)
    }
}

impl<'a> Run<'a> {
    /// Takes an end tag, a start tag, or a whole element that holds one value. `None` if it is not usual.
    #[inline(always)]
    fn take_tag(&mut self, checker: &mut Checker<'_>) -> Option<()> {
        match self.stretch.skip_to_tag()? {
            Tag::Start => self.enter(checker),
            Tag::End => self.leave(checker),
        }
    }

    #[inline(always)]
    fn choose(&self, name: &[u8; WIDTH]) -> Option<(DeclId, &'a Expected)> {
        for decl in &self.choices.decls {
            let expected = &self.table[*decl as usize];
            if expected.starts(name) && expected.namespace == self.namespace {
                return Some((*decl, expected));
            }
        }
        None
    }

    #[inline(always)]
    fn enter(&mut self, checker: &mut Checker<'_>) -> Option<()> {
        let (decl, expected) = self.choose(self.stretch.name(1, self.prefix)?)?;
        let (at, mut ahead) = (self.stretch.position(), self.stretch);
        ahead.skip(1 + self.prefix.len() + expected.length);
        match expected.content {
            Content::Other => return None,
            // Its children must be within the limit too.
            Content::Elements if self.depth + 1 == self.room => return None,
            Content::Elements => {
                self.parent = checker.tree.append(self.parent, decl, expected.ty, at);
                (self.choices, self.depth) = (&expected.inside, self.depth + 1);
            }
            Content::FreeText(_) | Content::Value | Content::PlainValue => {
                let text = ahead.text_before_end_tag()?;
                take_end_tag(&mut ahead, self.prefix, expected)?;
                let node = checker.tree.append(self.parent, decl, expected.ty, at);
                checker.tree.set_text(node, text);
                match expected.content {
                    Content::FreeText(most) if text.len() <= most => {}
                    Content::PlainValue if expected.lists(text) => {}
                    Content::PlainValue if checker.in_handling() => checker.unchecked.push(node),
                    _ => checker.check_value(node),
                }
                if expected.is_judged && !(expected.wants_only_text && is_surely_not_blank(text)) {
                    checker.complete(node);
                }
                self.choices = &expected.after;
            }
        }
        self.stretch = ahead;
        Some(())
    }

    #[inline(always)]
    fn leave(&mut self, checker: &mut Checker<'_>) -> Option<()> {
        if self.depth == 0 || !self.choices.may_end {
            return None;
        }
        let (node, own) = (self.parent, &self.table[checker.tree[self.parent].decl as usize]);
        take_end_tag(&mut self.stretch, self.prefix, own)?;
        (self.parent, self.depth) = (checker.tree[node].parent, self.depth - 1);
        self.choices = &own.after;
        if own.is_judged {
            checker.complete(node);
        }
        Some(())
    }
}

/// Takes the end tag that `stretch` stands at, if it is that of `own`.
#[inline(always)]
fn take_end_tag(stretch: &mut Stretch<'_>, prefix: &[u8], own: &Expected) -> Option<()> {
    own.starts(stretch.name(2, prefix)?).then(|| stretch.skip(2 + prefix.len() + own.length))
}
