//! Laying out Rust. A formatter would spread each row of a table over many lines.

use std::fmt::Display;

/// `head`, and `lines` indented between `open` and `close`.
pub fn enclosed(head: &str, (open, close): (&str, &str), lines: &[String]) -> String {
    let indented = |line: &str| if line.is_empty() { "\n".into() } else { format!("    {line}\n") };
    let body: String = lines.iter().flat_map(|part| part.lines()).map(indented).collect();
    format!("{head}{open}{}{body}{close}", if body.is_empty() { "" } else { "\n" })
}

pub fn block(head: &str, lines: &[String]) -> String {
    enclosed(head, (" {", "}"), lines)
}

/// A module that sees all that its parent does.
pub fn module(head: &str, items: &[String]) -> String {
    block(head, &[[&["use super::*;".to_owned()], items].concat().join("\n\n")])
}

/// A function that is one `match`, with `rest` for all that the `arms` leave.
pub fn matching(head: &str, subject: &str, arms: impl IntoIterator<Item = (String, String)>, rest: &str) -> String {
    let arms =
        arms.into_iter().chain([("_".into(), rest.into())]).map(|(pattern, value)| format!("{pattern} => {value},"));
    block(head, &[block(&format!("match {subject}"), &Vec::from_iter(arms))])
}

pub fn slice<T>(items: impl IntoIterator<Item = T>, each: impl FnMut(T) -> String) -> String {
    format!("&[{}]", Vec::from_iter(items.into_iter().map(each)).join(", "))
}

/// A slice with an item on each line.
pub fn column(items: impl IntoIterator<Item = String>) -> String {
    enclosed("&", ("[", "]"), &Vec::from_iter(items.into_iter().map(|item| item + ",")))
}

pub fn texts(items: &[impl AsRef<str>]) -> String {
    slice(items, |text| format!("{:?}", text.as_ref()))
}

pub fn option<T>(value: Option<T>, each: impl FnOnce(T) -> String) -> String {
    value.map_or("None".into(), |value| format!("Some({})", each(value)))
}

/// A struct as a base and the fields that differ from it.
#[derive(Default)]
pub struct Changes(Vec<String>);

impl Changes {
    pub fn when<T: Display>(mut self, differs: bool, field: &str, value: impl FnOnce() -> T) -> Self {
        self.0.extend(differs.then(|| format!("{field}: {},", value())));
        self
    }

    pub fn flag(self, field: &str, value: bool) -> Self {
        self.when(value, field, || true)
    }

    pub fn some<T>(self, field: &str, value: Option<T>, each: impl FnOnce(T) -> String) -> Self {
        self.when(value.is_some(), field, || option(value, each))
    }

    pub fn list<T>(self, field: &str, items: &[T], each: impl FnMut(&T) -> String) -> Self {
        self.when(!items.is_empty(), field, || slice(items, each))
    }

    pub fn on(self, name: &str, base: &str) -> String {
        match self.0.join(" ") {
            fields if fields.is_empty() => base.into(),
            fields if fields.contains('\n') => block(name, &[self.0, vec![format!("..{base}")]].concat()),
            fields => format!("{name} {{ {fields} ..{base} }}"),
        }
    }
}
