//! What the ledger made of a receipt, in words.

use std::io;

use kfm_filing::{Entry, EntryState, Ledger, NextStep, Receipt, Recorded, Series};
use kfm_wire::wording::counted;

/// The note, and what is left to do: nothing, for a rejection that has been made good.
pub fn of(ledger: &Ledger, recorded: &Recorded, receipt: &Receipt) -> io::Result<(String, NextStep)> {
    let (all, step) = (ledger.status()?, receipt.next_step());
    let series_of =
        |entry: &Entry| all.iter().find(|series| (&series.format, &series.filer) == (&entry.format, &entry.filer));
    Ok(match recorded {
        Recorded::Changed(entry) => {
            let mut note = format!("the ledger now has {} file {} as {}", entry.format, entry.number, entry.state);
            if let Some(date) = receipt.file_time.map(|time| time.civil.date()).filter(|date| *date != entry.date) {
                note += &format!(", though that is dated {} and the receipt's file {date}", entry.date);
            }
            note.extend(
                series_of(entry)
                    .and_then(|series| series.next)
                    .map(|next| format!("; the next build gets {}", next.number)),
            );
            (note, step)
        }
        Recorded::Repeated(entry)
            if entry.state == EntryState::Rejected
                && !series_of(entry).is_some_and(|series| series.open.contains(entry)) =>
        {
            (
                "the ledger has this receipt already, and another file has since taken the place of the rejected one"
                    .into(),
                NextStep::Done,
            )
        }
        Recorded::Repeated(_) => ("the ledger has this receipt already, and is unchanged".into(), step),
        _ if step == NextStep::Ask => ("the ledger is unchanged: the verdict is unknown".into(), step),
        _ => {
            let is_own = |series: &&Series| {
                receipt.format().is_some_and(|format| format.id() == series.format)
                    && receipt.filer.as_ref().is_some_and(|filer| filer.trim().to_uppercase() == series.filer)
            };
            let (why, step) = unmatched(all.iter().find(is_own), receipt);
            (format!("the ledger is unchanged: {why}"), step)
        }
    })
}

fn unmatched(series: Option<&Series>, receipt: &Receipt) -> (String, NextStep) {
    let (step, number) = (receipt.next_step(), receipt.number.as_ref().and_then(|number| number.parse::<u64>().ok()));
    let waiting = series.and_then(|series| {
        series.open.iter().find(|entry| Some(entry.number) == number && entry.state != EntryState::Rejected)
    });
    let is_accepted = series.is_some_and(|series| number.is_some() && series.last_accepted >= number);
    match (waiting, step) {
        (Some(Entry { number, date, handlingar, .. }), _) => {
            let count = counted(handlingar, "handling", "handlingar");
            (
                format!(
                    "its file {number} is dated {date} and has {count}, so the receipt is for another; if it is for \
                     that one, name it with --file"
                ),
                NextStep::Ask,
            )
        }
        (None, NextStep::Resend(resend)) if resend.is_same_number && is_accepted => {
            ("that löpnummer has since been accepted".into(), NextStep::Done)
        }
        _ => ("no file in it waits for this receipt".into(), step),
    }
}
