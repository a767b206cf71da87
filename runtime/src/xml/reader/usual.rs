//! The usual run of tags: an expected name, with its parent's prefix and no attributes.
//!
//! It takes only what the general path would take in the same way, and leaves the rest to that.

use std::io::Read;

use super::{Frame, XmlReader};
use crate::check::Checker;
use crate::grammar::State;
use crate::text::Stop;
use crate::tree::NodeId;
use crate::xml::expected::Content;

impl<'g, R: Read> XmlReader<'g, R> {
    /// Reads on until something is not usual. It never starts or ends a handling.
    #[inline(never)]
    pub(super) fn read_usual(&mut self, checker: &mut Checker<'g>) -> Result<(), Stop> {
        let grammar = checker.grammar;
        while let Some(frame) = self.frames.last_mut().filter(|frame| frame.is_usual && self.cursor.is_between_tags()) {
            self.cursor.scanner.skip_space();
            let own = &self.expected[checker.tree[frame.node].decl as usize];
            if self.cursor.leave_as_expected(own) {
                self.close(checker);
                continue;
            }
            let Some((name, offset)) = self.cursor.name_ahead(b"<").filter(|_| !checker.tree.is_full()) else { break };
            let fits = |decl| {
                self.expected[decl as usize].starts(name) && self.expected[decl as usize].namespace == own.namespace
            };
            let Some(decl) = frame.complex.automaton.step(&mut frame.state, fits) else { break };
            let (expected, node) =
                (&self.expected[decl as usize], checker.append(frame.node, decl, self.cursor.position()));
            self.cursor.scanner.skip(offset + expected.length);
            match (expected.content, grammar.complex(grammar.decl(decl).ty)) {
                (Content::FreeText(_) | Content::Value | Content::PlainValue, _) => {
                    self.read_usual_leaf(checker, node)?
                }
                (Content::Elements, Some(complex)) => {
                    self.cursor.open_as_expected(&grammar.decl(decl).name.local);
                    self.frames.push(Frame::new(node, complex));
                }
                _ => {
                    self.cursor.open_as_expected(&grammar.decl(decl).name.local);
                    self.begin(checker, node)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn read_usual_leaf(&mut self, checker: &mut Checker<'g>, node: NodeId) -> Result<(), Stop> {
        let (start, decl) = (checker.tree.text.len(), checker.tree[node].decl);
        let expected = &self.expected[decl as usize];
        self.cursor.scanner.text(&mut checker.tree.text, start)?;
        match self.cursor.name_ahead(b"</").filter(|(name, _)| expected.starts(name)) {
            Some((_, offset)) => {
                self.cursor.scanner.skip(offset + expected.length);
                checker.tree.claim_text(node, start);
                match expected.content {
                    Content::FreeText(most) if checker.tree.text.len() - start <= most => {}
                    Content::PlainValue if checker.in_handling() => checker.unchecked.push(node),
                    _ => checker.check_value(node),
                }
            }
            None => {
                self.cursor.open_as_expected(&checker.grammar.decl(decl).name.local);
                self.read_leaf(checker, node, start)?;
            }
        }
        checker.complete(node);
        Ok(())
    }
}

impl<'g> Frame<'g> {
    #[inline]
    pub(super) fn new(node: NodeId, complex: &'g crate::grammar::Complex) -> Self {
        let is_usual = complex.mixed_text.is_none() && complex.automaton.is_plain();
        Self { node, complex, state: State::default(), derailed: false, had_text: false, is_usual }
    }
}
