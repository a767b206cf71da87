//! Judging handlingar on a second thread while the next ones are read. The findings are those of one thread.

use std::io::Read;
use std::sync::LazyLock;
use std::sync::mpsc::{channel, sync_channel};
use std::thread;

use kfm_wire::fault::Stop;

use super::decoder::DecodeXml;
use super::parcel::Parcel;
use super::reader::{XmlInput, XmlReader};
use crate::draft::Draft;
use crate::tree::NodeId;

/// A thread is started only once in so many handlingar of a list, so that it pays.
const STRIDE: u32 = 128;

/// Enough for one thread to go on while a busy machine keeps the other waiting for some milliseconds.
const PARCELS_AHEAD: usize = 16;

/// Asking takes as long as reading several handlingar.
static HAS_TWO_CORES: LazyLock<bool> =
    LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

/// Whether reading ahead should start after the handlingar that `list` has had.
pub fn is_due(draft: &Draft<'_>, list: NodeId) -> bool {
    // An identity constraint must see what the rules have found faulty.
    draft.tree[list].stub().is_some_and(|count| count.is_multiple_of(STRIDE))
        && draft.tables.constraints.is_empty()
        && Parcel::suits(draft)
        && *HAS_TWO_CORES
}

/// Reads handlingar of `list`, for `judge` to judge and let go, until something else comes. One may be left in hand.
pub fn run<'s>(
    input: &mut XmlInput<'s, dyn Read + '_>,
    draft: &mut Draft<'s>,
    code: &dyn DecodeXml,
    list: NodeId,
    judge: &mut (dyn FnMut(&mut Draft<'s>, NodeId) + Send),
) -> Result<(), Stop> {
    let (mut parcel, mut fork) = (Parcel::new(draft, list), draft.fork());
    let ((full, to_judge), (emptied, to_fill)) = (sync_channel::<Parcel>(PARCELS_AHEAD), channel());

    let judge_all = || {
        for mut parcel in to_judge {
            parcel.unpack(draft, judge);
            let _ = emptied.send(parcel);
        }
    };
    let read = thread::scope(|scope| {
        if thread::Builder::new().spawn_scoped(scope, judge_all).is_err() {
            return Ok(());
        }
        // Sending fails only if the judge has panicked, which the scope passes on.
        let read = loop {
            let read = XmlReader::new(input, &mut fork, code, &mut |_| {}).take_tag();
            if read.is_err() || !parcel.pack(&mut fork) {
                break read;
            }
            if parcel.is_full() {
                let next = to_fill.try_recv().unwrap_or_else(|_| Parcel::new(&fork, list));
                let _ = full.send(std::mem::replace(&mut parcel, next));
            }
        };
        let _ = full.send(parcel);
        drop(full);
        read
    });
    draft.join(fork);
    read
}
