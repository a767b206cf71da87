//! Judging handlingar on a second thread while the next ones are drafted. The findings are those of one thread.

mod chunk;

use std::sync::LazyLock;
use std::sync::mpsc::{channel, sync_channel};
use std::thread;

use self::chunk::Chunk;
use crate::draft::Draft;
use crate::log::Purpose;
use crate::table::Field;
use crate::tree::NodeId;

/// A thread is started only once in so many handlingar of a list, so that it pays.
const STRIDE: u32 = 128;

/// Enough for one thread to go on while a busy machine keeps the other waiting for some milliseconds.
const CHUNKS_AHEAD: usize = 16;

/// Asking takes as long as reading several handlingar.
static HAS_TWO_CORES: LazyLock<bool> =
    LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

/// Judges the handling in hand, and lets go of it.
type Finish<'a, 's> = &'a mut (dyn FnMut(&mut Draft<'s>, NodeId) + Send);

/// Whether the second thread should start after the handlingar that `list` has had.
pub fn is_due(draft: &Draft<'_>, list: NodeId) -> bool {
    let is_filled_id = |field: &Field<'_>| field.fillable && draft.tables.holds_ids(field.ty);
    draft.tree[list].stub().is_some_and(|count| count.is_multiple_of(STRIDE))
        && draft.tables.layout.is_none()
        && Chunk::suits(draft)
        && *HAS_TWO_CORES
        // An identity constraint must see what the rules have found faulty, and one thread must see all IDs.
        && draft.tables.constraints.is_empty()
        && !(draft.log.purpose == Purpose::Build && draft.tables.fields.iter().any(is_filled_id))
}

/// Has `begin` draft handlingar of `list`, for `finish` to take on the second thread, until it drafts something else
/// or nothing. A handling may be left in hand.
pub fn run<'s, E>(
    draft: &mut Draft<'s>,
    list: NodeId,
    begin: &mut dyn FnMut(&mut Draft<'s>) -> Result<(), E>,
    finish: Finish<'_, 's>,
) -> Result<(), E> {
    let mut chunk = Chunk::new(draft, list);
    let mut fork = draft.fork();
    let ((full, to_finish), (emptied, to_fill)) = (sync_channel::<Chunk>(CHUNKS_AHEAD), channel());
    let finish_all = || {
        for mut chunk in to_finish {
            chunk.unpack(draft, finish);
            let _ = emptied.send(chunk);
        }
    };
    let outcome = thread::scope(|scope| {
        if thread::Builder::new().spawn_scoped(scope, finish_all).is_err() {
            return Ok(());
        }
        // Sending fails only if the second thread has panicked, which the scope passes on.
        let outcome = loop {
            let outcome = begin(&mut fork);
            if outcome.is_err() || !chunk.pack(&mut fork) {
                break outcome;
            }
            if chunk.is_full() {
                let next = to_fill.try_recv().unwrap_or_else(|_| Chunk::new(&fork, list));
                let _ = full.send(std::mem::replace(&mut chunk, next));
            }
        };
        let _ = full.send(chunk);
        drop(full);
        outcome
    });
    draft.join(fork);
    outcome
}
