//! A spool gives back what was put in it, in memory and across the blocks of its file.

use kfm_wire::spool::Spool;

#[test]
fn pieces_of_any_size_come_back_as_they_were() {
    let sizes = [0, 1, 4_194_303, 1, 262_143, 262_144, 262_145, 7, 0, 5_000_000, 3];
    let pieces = sizes.map(|size: usize| Vec::from_iter((0..size).map(|at| ((at + size) % 251) as u8)));
    let mut spool = Spool::default();
    let ranges = pieces.each_ref().map(|piece| spool.append(piece).unwrap());
    for (range, piece) in ranges.into_iter().zip(&pieces).rev() {
        assert!(spool.view(range, |bytes| bytes == piece).unwrap(), "{}", piece.len());
    }
    let mut all = Vec::new();
    spool.copy(0..spool.end(), &mut all).unwrap();
    assert!(all == pieces.concat());
}
