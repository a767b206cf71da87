//! The kinds of argument that [`messages!`](crate::messages!) can declare, and the Rust values that each takes.
//!
//! [`Text`], [`Quoted`], [`Prose`], [`Amount`] and [`Day`] are for a user's data, and are masked. `Option<Kind>` may be
//! absent. A [`Message`] is a message inside another, and an [`Argument`] is one whose kind is known only at run time.

use std::fmt::Display;
use std::io;
use std::marker::PhantomData;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::message::Joining;
pub use crate::message::{Argument, Message};

/// The most characters of a user's value that are kept. A value may be a whole attachment.
const KEPT_CHARACTERS: usize = 200;

/// A Rust value that can be given for an argument of `Kind`.
pub trait Given<Kind> {
    fn into_argument(self) -> Argument;
}

/// A name or a constant of kfm's or a spec's, or the path of a file. Never what an input holds.
pub struct Name;
/// As [`Name`], or an [`Argument`] that says the same in each language.
pub struct Label;
/// How many, or a line or serial number.
pub struct Count;
/// Chooses between two wordings.
pub struct Flag;
/// A user's value, name, tag or heading. A long one is shortened.
pub struct Text;
/// As [`Text`], in quotation marks.
pub struct Quoted;
/// A free text, such as that of a receipt, which is shown whole.
pub struct Prose;
/// A user's amount or other number.
pub struct Amount;
/// A user's date.
pub struct Day;
/// An I/O error, with its typed message if it is one of kfm's own.
pub struct Cause;
/// "a, b or c"
pub struct AnyOf<Kind>(PhantomData<Kind>);
/// "a, b and c"
pub struct AllOf<Kind>(PhantomData<Kind>);
/// "a, b, c"
pub struct ListOf<Kind>(PhantomData<Kind>);
/// Whole sentences, one after the other.
pub struct Sentences;

fn kept(text: &str) -> String {
    match text.char_indices().nth(KEPT_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

impl<T: Display> Given<Name> for T {
    fn into_argument(self) -> Argument {
        Argument::Name(self.to_string())
    }
}

impl<T: AsRef<str>> Given<Text> for T {
    fn into_argument(self) -> Argument {
        Argument::Text(kept(self.as_ref()))
    }
}

impl<T: AsRef<str>> Given<Quoted> for T {
    fn into_argument(self) -> Argument {
        Argument::Quoted(kept(self.as_ref()))
    }
}

impl<T: Display> Given<Prose> for T {
    fn into_argument(self) -> Argument {
        Argument::Prose(self.to_string())
    }
}

macro_rules! given {
    ($($rust:ty as $kind:ty: $make:expr;)*) => {$(
        impl Given<$kind> for $rust {
            fn into_argument(self) -> Argument {
                $make(self)
            }
        }
    )*};
}

given! {
    &str as Label: |name: &str| Argument::Name(name.into());
    Argument as Label: std::convert::identity;
    u32 as Count: |count: u32| Argument::Count(count.into());
    u64 as Count: Argument::Count;
    usize as Count: |count: usize| Argument::Count(count as u64);
    bool as Flag: Argument::Flag;
    Decimal as Amount: Argument::Amount;
    Date as Day: Argument::Day;
    Message as Message: Argument::Message;
    Argument as Argument: std::convert::identity;
    &io::Error as Cause: |error: &io::Error| match Message::inside(error) {
        Some(message) => Argument::Message(message.clone()),
        None => Argument::Name(error.to_string()),
    };
}

impl<Kind, T: Given<Kind>> Given<Option<Kind>> for Option<T> {
    fn into_argument(self) -> Argument {
        self.map_or(Argument::Absent, T::into_argument)
    }
}

fn list<Kind>(joining: Joining, items: impl IntoIterator<Item: Given<Kind>>) -> Argument {
    Argument::List(joining, items.into_iter().map(Given::into_argument).collect())
}

impl<Kind, I: IntoIterator<Item: Given<Kind>>> Given<AnyOf<Kind>> for I {
    fn into_argument(self) -> Argument {
        list(Joining::Or, self)
    }
}

impl<Kind, I: IntoIterator<Item: Given<Kind>>> Given<AllOf<Kind>> for I {
    fn into_argument(self) -> Argument {
        list(Joining::And, self)
    }
}

impl<Kind, I: IntoIterator<Item: Given<Kind>>> Given<ListOf<Kind>> for I {
    fn into_argument(self) -> Argument {
        list(Joining::Commas, self)
    }
}

impl<I: IntoIterator<Item = Message>> Given<Sentences> for I {
    fn into_argument(self) -> Argument {
        list::<Message>(Joining::Spaces, self)
    }
}

/// `value` as an argument of `Kind`, for where the kind is chosen at run time.
pub fn argument<Kind>(value: impl Given<Kind>) -> Argument {
    value.into_argument()
}
