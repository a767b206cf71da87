//! A plain model of what is owed and what Kronofogden has. It shares no code with the ledger.

use std::collections::{BTreeMap, BTreeSet};

pub const CAPITAL: i64 = 10_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum State {
    Waiting,
    Accepted,
    Rejected,
    /// It was sent after one that was rejected.
    Flagged,
    Gone,
}

#[derive(Debug, Clone)]
pub struct File {
    pub is_application: bool,
    pub number: u64,
    pub state: State,
    pub sent: i64,
    pub bytes: Vec<u8>,
    /// Its cases, and what it leaves of each.
    pub amounts: BTreeMap<usize, i64>,
    pub refused: BTreeSet<usize>,
    /// The payments that it was built from.
    pub payments: Vec<usize>,
    pub is_in_doubt: bool,
    pub is_reported: bool,
    pub is_pending: bool,
}

impl File {
    pub fn stands(&self) -> bool {
        matches!(self.state, State::Waiting | State::Accepted)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Standing {
    /// The ledger has never been told.
    Unseen,
    Counted,
    /// Held back, or in a file that was dropped.
    Aside,
}

#[derive(Debug, Clone)]
pub struct Payment {
    pub case: usize,
    pub amount: i64,
    /// The filer took it off by hand, and stated what remains.
    pub is_by_hand: bool,
    pub standing: Standing,
    /// The first file that has counted it.
    pub since: usize,
}

#[derive(Debug, Default)]
pub struct Model {
    pub today: i64,
    pub cases: usize,
    pub files: Vec<File>,
    pub payments: Vec<Payment>,
    /// Whether from an application, which case, and how many files there were when it was held back.
    held: Vec<(bool, usize, usize)>,
    pub pruned: BTreeSet<usize>,
}

impl Model {
    pub fn files_of(&self, is_application: bool) -> impl DoubleEndedIterator<Item = (usize, &File)> {
        self.files
            .iter()
            .enumerate()
            .filter(move |(_, file)| file.is_application == is_application && file.state != State::Gone)
    }

    pub fn known_cases(&self) -> impl Iterator<Item = usize> {
        (0..self.cases).filter(|case| !self.pruned.contains(case))
    }

    fn last_application(&self, case: usize) -> Option<&File> {
        self.files_of(true).map(|(_, file)| file).rfind(|file| file.amounts.contains_key(&case))
    }

    pub fn is_accepted(&self, case: usize) -> bool {
        self.last_application(case).is_some_and(|file| file.state == State::Accepted)
    }

    pub fn hold(&mut self, is_application: bool, cases: impl IntoIterator<Item = usize>) {
        self.held.extend(cases.into_iter().map(|case| (is_application, case, self.files.len())));
    }

    fn is_held(&self, is_application: bool, case: usize) -> bool {
        let last =
            self.files_of(is_application).rfind(|(_, file)| file.amounts.contains_key(&case)).map(|(index, _)| index);
        self.held.iter().any(|(of, own, files)| (*of, *own) == (is_application, case) && last < Some(*files))
    }

    pub fn has_doubt(&self) -> bool {
        self.files.iter().any(|file| file.stands() && file.is_in_doubt)
    }

    pub fn is_unfiled(&self, case: usize) -> bool {
        self.is_held(true, case) || self.last_application(case).is_some_and(|file| !file.stands())
    }

    pub fn counted(&self, case: usize) -> Vec<(usize, &Payment)> {
        let all = self.payments.iter().enumerate();
        let mut own: Vec<_> =
            all.filter(|(_, payment)| payment.case == case && payment.standing == Standing::Counted).collect();
        own.sort_by_key(|(_, payment)| payment.since);
        own
    }

    pub fn owed(&self, case: usize) -> i64 {
        CAPITAL - self.counted(case).iter().map(|(_, payment)| payment.amount).sum::<i64>()
    }

    pub fn registered(&self, case: usize) -> i64 {
        let taken = self.files_of(false).filter(|(_, file)| file.stands() && !file.refused.contains(&case));
        taken.filter_map(|(_, file)| file.amounts.get(&case).copied()).min().unwrap_or(CAPITAL)
    }

    /// Whether Kronofogden has a remainder that counts the payment.
    pub fn is_applied(&self, row: usize) -> bool {
        let (case, mut left) = (self.payments[row].case, CAPITAL);
        self.counted(case).into_iter().any(|(own, payment)| {
            left -= payment.amount;
            own == row && self.registered(case) <= left
        })
    }

    /// What is owed after `rows` too. A file that is sent again may leave the payments of flagged files to those.
    pub fn right_remainders(&self, case: usize, rows: &[usize]) -> Vec<i64> {
        let new = rows
            .iter()
            .map(|row| &self.payments[*row])
            .filter(|payment| payment.case == case && payment.standing != Standing::Counted);
        let new: i64 = new.map(|payment| payment.amount).sum();
        let mut right = vec![self.owed(case) - new];
        let is_flagged = |row: &usize| {
            let last = self.files_of(false).rfind(|(_, file)| file.payments.contains(row));
            new == 0 && !rows.contains(row) && last.is_some_and(|(_, file)| file.state == State::Flagged)
        };
        for (_, payment) in self.counted(case).iter().rev().take_while(|(row, _)| is_flagged(row)) {
            right.push(right[right.len() - 1] + payment.amount);
        }
        right
    }

    pub fn has_aside(&self, case: usize) -> bool {
        self.payments.iter().any(|payment| payment.case == case && payment.standing == Standing::Aside)
    }

    pub fn next_number(&self, is_application: bool) -> u64 {
        self.files_of(is_application).filter(|(_, file)| file.stands()).map(|(_, file)| file.number).max().unwrap_or(0)
            + 1
    }

    /// The references, or the files, that need a person.
    pub fn open(&self) -> BTreeSet<String> {
        let is_open = |case: &usize| {
            self.is_unfiled(*case)
                || self.is_held(false, *case)
                || self.has_aside(*case)
                || self.registered(*case) > self.owed(*case)
        };
        let is_late = |file: &File| file.state == State::Waiting && !file.is_reported && self.today - file.sent >= 3;
        let files =
            self.files.iter().filter(|file| file.stands() && (file.is_in_doubt || file.is_pending || is_late(file)));
        let files = files
            .map(|file| format!("{} {}", if file.is_application { "bf-ansokan" } else { "nedsattning" }, file.number));
        self.known_cases().filter(is_open).map(|case| format!("R{case}")).chain(files).collect()
    }
}
