//! Where the facts about a case come from.

use std::collections::HashMap;
use std::io;

use crate::book::{Book, Filed, Identity};
use crate::cases::{Case, CaseId};
use crate::ledger::Session;

#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    /// The applications that were given as files. They override the ledger's.
    pub applications: &'a HashMap<CaseId, Vec<Case>>,
    pub session: Option<&'a Session>,
}

impl Earlier<'_> {
    pub fn has_any(&self) -> bool {
        self.session.is_some() || !self.applications.is_empty()
    }

    /// All that is known of `case`, or all that came before the file `own`.
    pub fn book(&self, case: &CaseId, own: Option<&Identity>) -> io::Result<Book> {
        let mut book = self.session.map(|session| session.book(case)).transpose()?.unwrap_or_default();
        // Only the ledger knows the invoices, so its copy is used if it equals the one given.
        let is_recorded =
            |given: &&Vec<Case>| book.standing().map(|filed| filed.case.without_invoices()).eq(given.iter().cloned());
        if let Some(given) = self.applications.get(case).filter(|given| !is_recorded(given)) {
            book.filings = given.iter().map(|case| Filed { file: None, case: case.clone() }).collect();
        }
        Ok(match own {
            Some(own) => book.before(own),
            None => book,
        })
    }
}
