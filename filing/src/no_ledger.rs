//! What jobs and histories ask of a ledger, in a build that has none.
//!
//! The types have no values, so the compiler knows that no such question is ever asked.

use std::io;

use kfm_runtime::{Error, FileHeader, Format, Options};

use crate::book::{Book, Entry, Identity, Next, PaymentFact, PaymentId, Stored};
use crate::cases::CaseId;
use crate::watch::Judged;

#[derive(Debug, Clone)]
pub(crate) enum Ledger {}

pub enum Session {}

pub enum Access {
    Create,
    Read,
    Trial,
}

impl Ledger {
    pub(crate) fn session(&self, _: Access) -> io::Result<Session> {
        match *self {}
    }
}

macro_rules! never_called {
    ($(fn $name:ident($($argument:ty),*) -> $result:ty;)*) => {
        $(pub fn $name(&self, $(_: $argument),*) -> $result {
            match *self {}
        })*
    };
}

impl Session {
    never_called! {
        fn book(&CaseId) -> io::Result<Book>;
        fn confirm(i64) -> io::Result<()>;
        fn file_with_application(&CaseId, Option<&Identity>) -> io::Result<Option<Stored>>;
        fn file_with_debt(&Judged<'_, '_>, Option<&Identity>) -> io::Result<Option<Stored>>;
        fn files_in_doubt(&str, &str) -> io::Result<Vec<Stored>>;
        fn files_with_old_row(&[u8]) -> io::Result<Vec<Stored>>;
        fn is_dismissed(&[u8]) -> io::Result<bool>;
        fn is_live(&[u8]) -> io::Result<bool>;
        fn next(&str, &str) -> io::Result<Option<Next>>;
        fn payment_with_id(&str, &PaymentId) -> io::Result<Option<(PaymentFact, String)>>;
        fn settle_header(&Format, &FileHeader, &mut Options) -> Result<(), Error>;
        fn settle_staged() -> io::Result<()>;
        fn user_of_guid(&str, Option<&Identity>) -> io::Result<Option<i64>>;
        fn waiting(&[u8]) -> io::Result<Option<Entry>>;
    }
}
