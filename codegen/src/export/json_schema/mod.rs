//! A JSON Schema for the input to a build.
//!
//! What narrows a type stands under `if` and `then`, which generators of classes pass over, so that each type
//! becomes one class.

mod lexical;
mod numbers;
mod objects;
mod portable;
mod presence;
mod values;

use std::collections::{HashMap, HashSet, VecDeque};

use kfm_model::definition::TypeId;
use kfm_model::grammar::Grammar;
use serde_json::{Map, Value, json};

use crate::{Spec, rust};

/// The definition of one item in a list of handlingar.
const HANDLING: &str = "handling";
/// The definition of the value of an unknown key.
const ABSENT: &str = "absent";

/// How many of the ways to write a value the schema has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spellings {
    /// All that a build takes, such as a number for a text.
    All,
    /// The one that `kfm read` prints, so that each value has one type.
    Usual,
}

struct Writer<'g> {
    spec: &'g Spec,
    grammar: &'g Grammar,
    spellings: Spellings,
    /// The names of the Rust types, which generated classes get too.
    titles: HashMap<TypeId, String>,
    names: HashMap<TypeId, String>,
    taken_names: HashSet<String>,
    /// Types that are referred to and not yet defined. A queue keeps deep schemas off the stack.
    waiting: VecDeque<TypeId>,
    handling: Option<Value>,
}

pub fn schema(spec: &Spec, spellings: Spellings) -> String {
    let mut writer = Writer {
        spec,
        grammar: spec.grammar(),
        spellings,
        titles: rust::type_names(spec),
        names: HashMap::new(),
        taken_names: [HANDLING, ABSENT].map(String::from).into(),
        waiting: VecDeque::new(),
        handling: None,
    };
    let definition = spec.definition();
    let long_title = format!("{} {}", definition.title, definition.edition).trim().to_owned();
    let (title, scope) = match spellings {
        Spellings::All => (long_title, "The rules between fields are not stated here."),
        Spellings::Usual => (
            writer.titles.get(&writer.top_type()).cloned().unwrap_or(long_title),
            "Each value has one type here, though a build takes more.",
        ),
    };
    let head = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": title,
        "description": format!("The input to kfm build {}. {scope}", spec.format),
    });
    let body = writer.file();
    let whole = merged([head, body, json!({"$defs": writer.definitions()})]);
    format!("{whole:#}\n")
}

/// One schema with the keywords of all `parts`. A keyword that is `null` is left out.
fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let keywords = parts.into_iter().flat_map(|part| if let Value::Object(part) = part { part } else { Map::new() });
    keywords.filter(|(_, value)| !value.is_null()).collect()
}

fn any_of(mut options: Vec<Value>) -> Value {
    match options.len() {
        0 => json!({"not": {}}),
        1 => options.remove(0),
        _ => json!({"anyOf": options}),
    }
}

fn all_of(mut demands: Vec<Value>) -> Value {
    if demands.len() == 1 { demands.remove(0) } else { json!({"allOf": demands}) }
}

fn pointer_to(name: &str) -> Value {
    json!({"$ref": format!("#/$defs/{name}")})
}

fn description(text: &str) -> Value {
    json!({"description": Some(text).filter(|text| !text.is_empty())})
}

impl Writer<'_> {
    fn definitions(&mut self) -> Map<String, Value> {
        let mut of_types = Vec::new();
        while let Some(ty) = self.waiting.pop_front() {
            let body = match self.grammar.complex(ty) {
                Some(_) => self.object_of(ty),
                None => self.value_schema(ty, None),
            };
            let name = self.names[&ty].clone();
            // A class named Decimal or Boolean would hide the language's own.
            let plain = if ty.builtin().is_some() { format!("{name} value") } else { name.clone() };
            let title = json!({"title": self.titles.get(&ty).unwrap_or(&plain)});
            let doc = self.grammar.definition.get(ty).map_or("", |ty| &ty.notes.doc);
            of_types.push((name, merged([title, description(doc), body])));
        }
        let absent = json!({
            "description": "An unknown key is refused, unless it is null.",
            "not": {"type": ["array", "boolean", "number", "object", "string"]},
        });
        let handling = self.handling.take().map(|schema| (HANDLING.into(), schema));
        handling.into_iter().chain(of_types).chain([(ABSENT.into(), absent)]).collect()
    }

    /// The name that the spec gives `ty`, or else that of its Rust type. It needs no escapes in a reference.
    fn wished_name(&self, ty: TypeId) -> String {
        let own = self.grammar.type_name(ty).map(|name| name.local).filter(|name| name.is_ascii());
        own.or_else(|| self.titles.get(&ty).cloned()).unwrap_or_else(|| "Value".into())
    }

    fn reference(&mut self, ty: TypeId) -> Value {
        if !self.names.contains_key(&ty) {
            let wish = self.wished_name(ty);
            let mut name = wish.clone();
            for number in 2_usize.. {
                if self.taken_names.insert(name.clone()) {
                    break;
                }
                name = format!("{wish}{number}");
            }
            self.names.insert(ty, name);
            self.waiting.push_back(ty);
        }
        pointer_to(&self.names[&ty])
    }
}
