//! Judging rules on a second thread while the next handlingar are read.
//!
//! The helper is lent a copy of the header and all that the rules remember. It gives them back
//! before anything but an ordinary handling is judged, so the findings are those of one thread.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{self, Scope};

use super::{Checker, OpenHandling};
use crate::rules::RuleState;
use crate::tree::{Mark, NodeId, Subtrees};

/// Handlingar in a row with the same header and no fault, before lending pays.
const STREAK: u32 = 64;
/// A larger header is not copied, and a larger handling is judged where it is.
const MOST_BYTES: usize = 256 << 10;
const BATCH_BYTES: usize = 256 << 10;
/// Enough for one thread to go on while a busy machine keeps the other waiting for some milliseconds.
const BATCHES_AHEAD: usize = 32;

#[derive(Default)]
struct Batch {
    subtrees: Subtrees,
    /// For each handling, the nodes whose values and then whose rules wait, and how many those are.
    waiting: Vec<NodeId>,
    counts: Vec<(usize, usize)>,
}

enum Job<'g> {
    Begin(Box<Checker<'g>>, NodeId),
    Judge(Batch),
    End,
}

pub struct Helper<'g> {
    jobs: SyncSender<Job<'g>>,
    /// The locks are never contended; they keep a checker `Sync`.
    returned: Mutex<Receiver<Box<Checker<'g>>>>,
    emptied: Mutex<Receiver<Batch>>,
    batch: Batch,
    /// The size of the header and the number of findings, and for how many handlingar those have stood.
    setting: Option<(Mark, u64)>,
    streak: u32,
    is_lent: bool,
}

fn work<'g>(jobs: Receiver<Job<'g>>, returned: Sender<Box<Checker<'g>>>, emptied: Sender<Batch>) {
    while let Ok(Job::Begin(lent, stub)) = jobs.recv() {
        // What this thread writes all the time should not lie among what the other does.
        let mut checker = Checker { tree: lent.tree.clone(), unchecked: Vec::new(), ..*lent };
        while let Ok(Job::Judge(mut batch)) = jobs.recv() {
            let mut waiting = batch.waiting.as_slice();
            for (subtree, (values, rules)) in batch.subtrees.iter().zip(&batch.counts) {
                let node = checker.begin_handling(stub, subtree.0[0].decl, subtree.0[0].at);
                checker.tree.graft(node, subtree);
                checker.unchecked.extend(waiting.split_off(..*values).unwrap_or_default());
                checker.rule_state.pending.extend(waiting.split_off(..*rules).unwrap_or_default());
                checker.judge_handling();
                checker.end_handling();
            }
            batch.subtrees.clear();
            batch.waiting.clear();
            batch.counts.clear();
            let _ = emptied.send(batch);
        }
        let _ = returned.send(Box::new(checker));
    }
}

impl<'g> Helper<'g> {
    /// `None` on one core, or if no thread can be had.
    pub fn spawn<'s>(scope: &'s Scope<'s, '_>) -> Option<Box<Self>>
    where
        'g: 's,
    {
        thread::available_parallelism().ok().filter(|cores| cores.get() > 1)?;
        let ((jobs, own_jobs), (own_returned, returned), (own_emptied, emptied)) =
            (sync_channel(BATCHES_AHEAD), channel(), channel());
        thread::Builder::new().spawn_scoped(scope, move || work(own_jobs, own_returned, own_emptied)).ok()?;
        Some(Box::new(Self {
            jobs,
            returned: returned.into(),
            emptied: emptied.into(),
            batch: Batch::default(),
            setting: None,
            streak: 0,
            is_lent: false,
        }))
    }

    /// Sending fails only if the helper has panicked, which its scope passes on.
    fn send_batch(&mut self) {
        let empty = self.emptied.get_mut().ok().and_then(|emptied| emptied.try_recv().ok()).unwrap_or_default();
        let _ = self.jobs.send(Job::Judge(std::mem::replace(&mut self.batch, empty)));
    }
}

impl Checker<'_> {
    /// Judges the handling in hand, or has the helper do so.
    #[inline]
    pub fn judge_or_hand_over(&mut self) {
        let (Some(helper), Some(open)) = (&mut self.helper, self.open) else {
            self.recall();
            return self.judge_handling();
        };
        let setting = Some((open.mark, self.findings.total()));
        let is_ordinary = std::mem::replace(&mut helper.setting, setting) == setting
            && open.mark.bytes() + MOST_BYTES > self.tree.mark().bytes();
        helper.streak = if is_ordinary && open.mark.bytes() < MOST_BYTES { helper.streak.saturating_add(1) } else { 0 };
        if helper.streak < STREAK {
            self.recall();
            return self.judge_handling();
        }
        if !helper.is_lent {
            self.lend(open);
        }
        let Some(helper) = &mut self.helper else { return };
        helper.batch.subtrees.add(&self.tree, open.mark);
        helper.batch.counts.push((self.unchecked.len(), self.rule_state.pending.len()));
        helper.batch.waiting.append(&mut self.unchecked);
        helper.batch.waiting.append(&mut self.rule_state.pending);
        if helper.batch.subtrees.bytes() > BATCH_BYTES {
            helper.send_batch();
        }
    }

    #[cold]
    fn lend(&mut self, open: OpenHandling) {
        let mut tree = self.tree.clone();
        tree.unlink(open.node);
        tree.cut_back(open.mark);
        let stand_in = RuleState::new(self.grammar, self.rule_state.today);
        let mut rule_state = std::mem::replace(&mut self.rule_state, stand_in);
        std::mem::swap(&mut self.rule_state.pending, &mut rule_state.pending);
        let (findings, identity) = (self.findings.fork(), Default::default());
        let copy = Checker {
            tree,
            findings,
            rule_state,
            identity,
            handlingar: self.handlingar - 1,
            open: None,
            extras: None,
            unchecked: Vec::new(),
            helper: None,
            ..*self
        };
        if let Some(helper) = &mut self.helper {
            helper.is_lent = true;
            let _ = helper.jobs.send(Job::Begin(Box::new(copy), open.stub));
        }
    }

    /// Waits for the helper, and takes back what it was lent along with what it has found.
    pub fn recall(&mut self) {
        let Some(helper) = self.helper.as_mut().filter(|helper| helper.is_lent) else { return };
        (helper.is_lent, helper.streak) = (false, 0);
        helper.send_batch();
        let _ = helper.jobs.send(Job::End);
        let Some(copy) = helper.returned.get_mut().ok().and_then(|returned| returned.recv().ok()) else { return };
        let Checker { tree, findings, rule_state, .. } = *copy;
        self.rule_state.pending = std::mem::replace(&mut self.rule_state, rule_state).pending;
        self.tree.copy_faults(&tree);
        self.findings.join(findings);
    }
}
