//! The values that a conversion has no place for, as findings.

use std::io;

use kfm_runtime::{Finding, Options, Position, Severity};

use crate::messages;
use crate::rule_ids::LOST_VALUE;
use crate::watch::{Judged, Watcher};

pub struct Lost<'g> {
    /// The number of its handling in the old file, or 0.
    pub handling: u64,
    pub at: Position,
    pub name: &'g str,
}

#[derive(Default)]
pub struct Losses<'g> {
    /// In the order of their handlingar.
    pub values: Vec<Lost<'g>>,
    /// The number in the old file of each handling that is carried over.
    pub numbers: Vec<u64>,
    /// Those of the others, which have no place at all.
    pub left_out: Vec<u64>,
}

impl Losses<'_> {
    pub fn findings(&self, handling: u64) -> impl Iterator<Item = Finding> {
        let own = self.values[self.values.partition_point(|lost| lost.handling < handling)..]
            .iter()
            .take_while(move |lost| lost.handling == handling);
        own.map(|lost| Finding::new(Severity::Warning, LOST_VALUE, messages::job::lost_value(lost.name), lost.at))
    }

    /// The errors for the handlingar that have no place at all; none if they may go.
    pub fn of_left_out(&self, options: &Options) -> impl Iterator<Item = Finding> {
        let is_denied = options.denied.iter().any(|rule| rule == LOST_VALUE);
        self.left_out.iter().filter(move |_| is_denied).flat_map(|number| {
            self.findings(*number).map(|mut finding| {
                (finding.severity, finding.handling) = (Severity::Error, Some(*number));
                finding
            })
        })
    }

    /// The indexes in the old file of those that are `held`, or have no place.
    pub fn originals(&self, held: &[bool]) -> Vec<usize> {
        let numbers = self
            .numbers
            .iter()
            .zip(held)
            .filter(|(_, is_held)| **is_held)
            .map(|(number, _)| number)
            .chain(&self.left_out);
        let mut indexes: Vec<usize> = numbers.map(|number| *number as usize - 1).collect();
        indexes.sort_unstable();
        indexes
    }
}

/// Reports each loss with its handling.
pub struct LossReporter<'a> {
    pub inner: &'a mut dyn Watcher,
    pub losses: &'a Losses<'a>,
}

impl Watcher for LossReporter<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let number = self.losses.numbers.get(judged.number() as usize - 1);
        number
            .into_iter()
            .flat_map(|number| self.losses.findings(*number))
            .for_each(|finding| judged.add_finding(finding));
        self.inner.handling(judged)
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.losses.findings(0).for_each(|finding| judged.add_finding(finding));
        self.inner.file(judged)
    }
}
