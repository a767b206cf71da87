//! The macro that declares messages.

/// Declares the messages of one subject: a function for each, which makes a [`Message`](crate::Message), and `ALL`.
///
/// Each argument has one of the [`kinds`](crate::kinds), which says how it is shown and whether it is masked.
/// The texts are [templates](crate::template), and advice follows `=>`. The id is the subject, a point and the name.
///
/// ```
/// kfm_diagnostics::messages! {
///     "example";
///
///     too_long(field: Name, value: Quoted, most: Count)
///         en "{field} is {value}" => "Shorten it to {most} {most:character|characters}."
///         sv "{field} är {value}" => "Korta till {most} tecken.";
/// }
///
/// fn main() {
///     let message = too_long("Namn", "Andersson", 5_u32);
///     assert_eq!(message.id(), "example.too_long");
///     assert_eq!(message.to_string(), "Namn is \"Andersson\"");
/// }
/// ```
#[macro_export]
macro_rules! messages {
    (
        $subject:literal;
        $(
            $(#[$doc:meta])*
            $name:ident($($argument:ident: $kind:ty),* $(,)?)
                en $english:literal $(=> $english_help:literal)?
                sv $swedish:literal $(=> $swedish_help:literal)?;
        )*
    ) => {
        #[allow(unused_imports)]
        use $crate::kinds::*;

        #[allow(non_upper_case_globals)]
        mod declared {
            $(
                pub static $name: $crate::Declaration = $crate::Declaration {
                    id: concat!($subject, ".", stringify!($name)),
                    arguments: &[$((stringify!($argument), stringify!($kind))),*],
                    text: [$english, $swedish],
                    help: $crate::messages!(@help $($english_help)? $($swedish_help)?),
                };
            )*
        }

        /// The messages of this subject.
        pub static ALL: &[&$crate::Declaration] = &[$(&declared::$name),*];

        $(
            $(#[$doc])*
            #[cold]
            #[allow(clippy::too_many_arguments)]
            pub fn $name($($argument: impl Given<$kind>),*) -> $crate::Message {
                $crate::Message::new(&declared::$name, vec![$($argument.into_argument()),*])
            }
        )*
    };
    (@help) => { ["", ""] };
    (@help $english:literal $swedish:literal) => { [$english, $swedish] };
}
