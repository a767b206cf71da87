//! What [`messages!`](crate::messages!) keeps of each message.

/// What all uses of one message share.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Declaration {
    pub id: &'static str,
    /// The name and the kind of each argument.
    pub arguments: &'static [(&'static str, &'static str)],
    /// The English and the Swedish [template](crate::template).
    pub text: [&'static str; 2],
    /// The templates of its advice, which are empty if it has none.
    pub help: [&'static str; 2],
}
