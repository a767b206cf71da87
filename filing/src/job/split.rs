//! Sharing handlingar out over files that are each within the size limit.

/// Bytes by which a handling may grow in a later file, whose löpnummer may be longer.
const GROWTH: u64 = 8;

/// The `chosen` handlingar in runs whose `sizes` fit in `room`, in order.
pub fn parts<'a>(chosen: &'a [usize], sizes: &[u64], room: u64) -> Vec<&'a [usize]> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut used = 0;
    for (at, size) in chosen.iter().map(|index| sizes[*index] + GROWTH).enumerate() {
        if at > start && used + size > room {
            parts.push(&chosen[start..at]);
            (start, used) = (at, 0);
        }
        used += size;
    }
    parts.extend((start < chosen.len()).then(|| &chosen[start..]));
    parts
}
