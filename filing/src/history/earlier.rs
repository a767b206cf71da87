//! The cases of earlier files, as they stand now.

use std::collections::HashMap;
use std::io;

use crate::cases::{Case, CaseKey};
use crate::ledger::{Identity, Session};

#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    /// Those given outright, which go before the ledger's.
    pub applications: &'a HashMap<CaseKey, Vec<Case>>,
    pub session: Option<&'a Session>,
}

impl Earlier<'_> {
    pub fn has_any(&self) -> bool {
        self.session.is_some() || !self.applications.is_empty()
    }

    /// The cases with `key`, after the accepted reductions before the file `own`, and perhaps those that wait for a receipt.
    pub fn cases(&self, key: &CaseKey, own: Option<&Identity>, with_waiting: bool) -> io::Result<Vec<Case>> {
        let mut cases = self.applications.get(key).cloned().unwrap_or_default();
        let Some(session) = self.session else { return Ok(cases) };
        if cases.is_empty() {
            cases = session.cases(key)?;
        }
        for change in session.reductions(key, own, with_waiting)? {
            let claims = cases.iter_mut().flat_map(|case| &mut case.claims);
            claims.filter(|claim| claim.is_for(&change)).for_each(|claim| claim.apply(&change));
        }
        Ok(cases)
    }

    /// The löpnummer and state of a file that stands and has this fingerprint.
    pub fn file_with(&self, fingerprint: &[u8]) -> io::Result<Option<(i64, String)>> {
        self.session.map_or(Ok(None), |session| session.file_with(fingerprint, None))
    }
}
