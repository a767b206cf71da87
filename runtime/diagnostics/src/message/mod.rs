//! A message as a value: which one it is, and its arguments.

mod argument;
mod packing;
pub mod template;

use std::fmt;

use serde::ser::SerializeStruct;

pub use self::argument::{Argument, Joining};
pub use self::packing::MessagePacker;
use crate::declaration::Declaration;
use crate::style::{Language, Style};

/// Something that kfm has to say, before it is put into words. `Display` gives the English.
///
/// It serialises as `{"message_id": …, "arguments": {…}}`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Message(Box<Parts>);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Parts {
    declaration: &'static Declaration,
    /// In the order of the declaration.
    arguments: Vec<Argument>,
    /// What `{field}` stands for, if it is not declared.
    field: Argument,
    /// Advice in place of the declaration's.
    help: Option<Message>,
    /// Innermost first.
    contexts: Vec<Message>,
}

impl Message {
    /// Which message it is, such as `value.too_long`. An id and the names of its arguments never change.
    pub fn id(&self) -> &'static str {
        self.0.declaration.id
    }

    /// The message in `language`, without its advice.
    pub fn in_language(&self, language: Language) -> String {
        self.text(language.into())
    }
}

#[doc(hidden)]
impl Message {
    pub fn new(declaration: &'static Declaration, arguments: Vec<Argument>) -> Self {
        Self(Box::new(Parts { declaration, arguments, field: Argument::Absent, help: None, contexts: Vec::new() }))
    }

    /// Names the field, for a check that sees only a value.
    #[must_use]
    pub fn about(self, field: impl Into<String>) -> Self {
        self.about_argument(Argument::Name(field.into()))
    }

    /// As [`Self::about`], where the field is named by a user's heading or by another message.
    #[must_use]
    pub fn about_argument(mut self, field: Argument) -> Self {
        self.0.field = field;
        self
    }

    /// Replaces the advice with `help`.
    #[must_use]
    pub fn with_help(mut self, help: Self) -> Self {
        self.0.help = Some(help);
        self
    }

    /// Adds where or why, with a template such as `row {row}: {message}`. The id stays.
    #[must_use]
    pub fn in_context(mut self, context: Self) -> Self {
        self.0.contexts.push(context);
        self
    }

    /// Its own arguments, then those of its contexts and its advice. A name may come more than once.
    fn all_arguments(&self) -> Vec<(&'static str, &Argument)> {
        let Parts { declaration, arguments, field, help, contexts } = &*self.0;
        let field = (*field != Argument::Absent).then_some(("field", field));
        let own = declaration.arguments.iter().map(|(name, _)| *name).zip(arguments);
        field.into_iter().chain(own).chain(contexts.iter().chain(help).flat_map(Self::all_arguments)).collect()
    }

    pub fn argument(&self, name: &str) -> Option<&Argument> {
        self.all_arguments().into_iter().find(|(own, _)| *own == name).map(|(_, argument)| argument)
    }

    /// Its arguments as an object.
    pub fn arguments(&self) -> impl serde::Serialize {
        Arguments(self)
    }

    /// Replaces every argument that can hold a user's data.
    pub fn mask(&mut self) {
        let Parts { arguments, field, help, contexts, .. } = &mut *self.0;
        arguments.iter_mut().chain([field]).for_each(Argument::mask);
        contexts.iter_mut().chain(help).for_each(Self::mask);
    }

    pub fn text(&self, style: Style) -> String {
        self.styled(style, |message, style| {
            let own = message.render(message.0.declaration.text, &Argument::Absent, style);
            let wrap =
                |inner, context: &Self| context.render(context.0.declaration.text, &Argument::Name(inner), style);
            message.0.contexts.iter().fold(own, wrap)
        })
    }

    /// Its advice, which is empty if it has none.
    pub fn help(&self, style: Style) -> String {
        self.styled(style, |message, style| match &message.0.help {
            Some(help) => help.text(style),
            None => message.render(message.0.declaration.help, &Argument::Absent, style),
        })
    }

    /// Its advice in both languages, to stand inside another message. Absent if it has none.
    #[doc(hidden)]
    pub fn help_argument(&self, style: Style) -> Argument {
        let [english, swedish] =
            [Language::English, Language::Swedish].map(|language| self.help(Style { language, ..style }));
        match &self.0.help {
            _ if english.is_empty() => Argument::Absent,
            Some(given) => Argument::Message(given.clone()),
            None => Argument::translated(&english, &swedish),
        }
    }

    /// Puts it into `words`, masked first if the style says so.
    fn styled(&self, style: Style, words: impl Fn(&Self, Style) -> String) -> String {
        if !style.mask {
            return words(self, style);
        }
        let mut masked = self.clone();
        masked.mask();
        words(&masked, Style { mask: false, ..style })
    }

    fn render(&self, templates: [&str; 2], inner: &Argument, style: Style) -> String {
        let Parts { declaration, arguments, field, .. } = &*self.0;
        let lookup = |name: &str| match declaration.arguments.iter().position(|(own, _)| *own == name) {
            Some(index) => &arguments[index],
            None if name == "field" => field,
            None => inner,
        };
        let mut out = String::new();
        template::render(style.language.pick(templates), &lookup, style, &mut out);
        out
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Style::default()))
    }
}

pub(crate) struct Arguments<'m>(pub &'m Message);

impl serde::Serialize for Arguments<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let all = self.0.all_arguments();
        let is_first = |index: usize| all[..index].iter().all(|(name, _)| *name != all[index].0);
        serializer.collect_map((0..all.len()).filter(|index| is_first(*index)).map(|index| all[index]))
    }
}

impl serde::Serialize for Message {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Message", 2)?;
        object.serialize_field("message_id", self.id())?;
        object.serialize_field("arguments", &self.arguments())?;
        object.end()
    }
}
