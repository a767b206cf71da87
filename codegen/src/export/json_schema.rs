//! A JSON Schema for the input to a build. It accepts all that a build does, and may accept more.

use std::collections::{BTreeSet, VecDeque};
use std::io::Write;

use kfm_codec::json::PATH_KEY;
use kfm_model::definition::{Builtin, Comparison, TypeId, Variety, WhiteSpace};
use kfm_model::grammar::{Decl, DeclId, DeclKind, Field, FieldKind, Grammar, NIL_KEY, TYPE_KEY};
use kfm_runtime::Value;
use kfm_wire::lexical::number;
use kfm_wire::value::{Data, Indenter};

use crate::{Spec, describe};

type Keywords = Vec<(&'static str, Option<Value>)>;

fn text(text: impl Into<String>) -> Option<Value> {
    Some(Value::text(text))
}

fn list(items: impl IntoIterator<Item = Value>) -> Option<Value> {
    Some(items.into_iter().collect::<Vec<_>>()).filter(|items| !items.is_empty()).map(|items| Data::List(items).into())
}

fn texts<'a>(items: impl IntoIterator<Item = &'a str>) -> Option<Value> {
    list(items.into_iter().map(Value::text))
}

fn count(count: Option<impl ToString>) -> Option<Value> {
    count.map(|count| Data::Number(count.to_string()).into())
}

fn any_of(options: impl IntoIterator<Item = Keywords>) -> Keywords {
    vec![("anyOf", list(options.into_iter().map(Value::object)))]
}

/// An XSD pattern in ECMAScript's dialect, if it uses nothing that differs.
fn ecma(pattern: &str) -> Option<String> {
    let has_own_escape = pattern
        .split('\\')
        .skip(1)
        .any(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic() || !"\\.?*+(){}[]|^$".contains(c)));
    let is_shared = !has_own_escape
        && !pattern.contains("-[")
        && !pattern.contains('$')
        && !pattern.replace("[^", "").contains('^');
    is_shared.then(|| format!("^(?:{pattern})$"))
}

struct Writer<'g> {
    grammar: &'g Grammar,
    of_options: Vec<DeclId>,
    wanted: BTreeSet<TypeId>,
    waiting: VecDeque<TypeId>,
}

pub fn schema(spec: &Spec) -> String {
    let grammar = spec.grammar();
    let definition = spec.definition();
    let header = [&grammar.manifest.filer, &grammar.manifest.number, &grammar.manifest.time];
    let of_options = header.into_iter().flatten().flat_map(|path| path.targets()).collect();
    let mut writer = Writer { grammar, of_options, wanted: BTreeSet::new(), waiting: VecDeque::new() };
    let top = grammar.only_root().map_or(grammar.document_type(), |root| grammar.decl(root).ty);
    let body = match grammar.complex(top).filter(|complex| complex.derived.is_empty() && complex.text.is_none()) {
        Some(complex) => writer.object(&complex.fields, &["$schema"]),
        None => writer.of_type(top),
    };
    let mut definitions = Vec::new();
    while let Some(ty) = writer.waiting.pop_front() {
        let fields = grammar.complex(ty).map_or(&[][..], |complex| &complex.fields);
        definitions.push((writer.name(ty), Value::object(writer.object(fields, &[TYPE_KEY]))));
    }
    let head = [
        ("$schema", text("https://json-schema.org/draft/2020-12/schema")),
        ("title", text(format!("{} {}", definition.title, definition.edition).trim())),
        (
            "description",
            text(format!("The input to kfm build {}. The rules between fields are not stated here.", spec.format)),
        ),
    ];
    let whole = Value::object(head.into_iter().chain(body).chain([("$defs", Some(Data::Object(definitions).into()))]));
    let mut bytes = Vec::new();
    let _ = write!(Indenter::new(&mut bytes), "{whole}");
    String::from_utf8(bytes).unwrap_or_default() + "\n"
}

impl Writer<'_> {
    fn name(&self, ty: TypeId) -> String {
        let own = self
            .grammar
            .type_name(ty)
            .map(|name| name.local)
            .filter(|name| name.is_ascii() && self.grammar.type_with_key(name) == Some(ty));
        own.unwrap_or(format!("{}", ty.0))
    }

    fn reference(&mut self, ty: TypeId) -> Keywords {
        if self.wanted.insert(ty) {
            self.waiting.push_back(ty);
        }
        vec![("$ref", text(format!("#/$defs/{}", self.name(ty))))]
    }

    fn of_type(&mut self, ty: TypeId) -> Keywords {
        match self.grammar.complex(ty) {
            _ if ty == TypeId::ANY => Vec::new(),
            Some(complex) if complex.derived.is_empty() && complex.text.is_none() => self.reference(ty),
            Some(complex) => {
                let bare = complex.text.map(|text| self.value(text));
                any_of(
                    [ty].iter().chain(&complex.derived).map(|ty| self.reference(*ty)).chain(bare).collect::<Vec<_>>(),
                )
            }
            None => self.value(ty),
        }
    }

    fn value(&self, ty: TypeId) -> Keywords {
        let Some(simple) = self.grammar.simple(ty) else { return Vec::new() };
        let model = &simple.model;
        let is_verbatim = simple.white_space == WhiteSpace::Preserve && self.grammar.definition.layout.is_none();
        let limit = |comparison: Comparison| {
            count(
                model
                    .bounds
                    .iter()
                    .find(|bound| bound.comparison == comparison)
                    .and_then(|bound| number::parse(&bound.limit).ok()),
            )
        };
        match model.variety {
            Variety::List(item) if model.patterns.is_empty() => {
                vec![("type", texts(["array", "string"])), ("items", Some(Value::object(self.value(item))))]
            }
            Variety::Atomic(Builtin::Boolean) => vec![(
                "enum",
                list(
                    [true, false]
                        .map(|truth| Data::Bool(truth).into())
                        .into_iter()
                        .chain(["true", "false", "1", "0"].map(Value::text)),
                ),
            )],
            Variety::Atomic(Builtin::Base64Binary) => {
                vec![
                    ("type", texts(["string", "object"])),
                    ("properties", Some(Value::object([(PATH_KEY, Some(Value::object([("type", text("string"))])))]))),
                ]
            }
            Variety::Atomic(builtin) if builtin.primitive() == Builtin::Decimal => vec![
                ("type", texts(["string", if builtin.is_integer() { "integer" } else { "number" }])),
                (
                    "pattern",
                    text(if builtin.is_integer() {
                        r"^\s*[+-]?[0-9]+\s*$"
                    } else {
                        r"^\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)\s*$"
                    }),
                ),
                ("minimum", limit(Comparison::AtLeast)),
                ("exclusiveMinimum", limit(Comparison::Greater)),
                ("maximum", limit(Comparison::AtMost)),
                ("exclusiveMaximum", limit(Comparison::Less)),
            ],
            Variety::Atomic(Builtin::Date) => {
                vec![("type", text("string")), ("pattern", text(r"^\s*-?[0-9]{4,}-[0-9]{2}-[0-9]{2}"))]
            }
            Variety::Atomic(builtin) if builtin.primitive() == Builtin::String => vec![
                ("type", texts(["string", "number"])),
                ("enum", texts(self.grammar.public_values(ty).collect::<Vec<_>>().iter().map(AsRef::as_ref))),
                ("minLength", count(model.min_length)),
                ("maxLength", count(model.max_length.filter(|_| simple.white_space != WhiteSpace::Collapse))),
                (
                    "pattern",
                    model.patterns.last().filter(|_| is_verbatim).and_then(|pattern| ecma(pattern)).and_then(text),
                ),
            ],
            _ => vec![("type", texts(["string", "number", "boolean"]))],
        }
    }

    fn element(&mut self, decl: &Decl) -> Keywords {
        let own = if matches!(decl.kind, DeclKind::AnyAttribute(_)) {
            vec![("type", text("object"))]
        } else {
            self.of_type(decl.ty)
        };
        if decl.nillable {
            any_of([own, vec![("type", text("null"))], vec![("type", text("object")), ("required", texts([NIL_KEY]))]])
        } else {
            own
        }
    }

    fn is_required(&self, field: &Field) -> bool {
        let is_supplied = |id: DeclId| {
            self.grammar.decl(id).fillable || self.grammar.decl(id).implied || self.of_options.contains(&id)
        };
        field.count.is_mandatory()
            && !field.decls.is_empty()
            && (matches!(field.kind, FieldKind::Group(_)) || !is_supplied(field.decls.start))
    }

    fn field(&mut self, field: &Field, is_required: bool) -> Value {
        let grammar = self.grammar;
        let array = |items: Keywords, least: u32, most: Option<u32>| {
            vec![
                ("type", text("array")),
                ("items", Some(Value::object(items))),
                ("minItems", count(Some(least).filter(|least| *least > 0))),
                ("maxItems", count(most)),
            ]
        };
        let own = match &field.kind {
            FieldKind::Value(ty) => self.value(*ty),
            FieldKind::Group(fields) => array(self.object(fields, &[]), is_required.into(), None),
            FieldKind::Wrapper { item } => array(
                self.element(grammar.decl(*item)),
                u32::from(is_required && grammar.decl(*item).mandatory),
                grammar.decl(*item).max.filter(|most| *most > 1),
            ),
            _ if field.count.is_list() => {
                array(self.element(grammar.decl(field.decls.start)), is_required.into(), None)
            }
            _ => self.element(grammar.decl(field.decls.start)),
        };
        let decl = field
            .decls
            .clone()
            .next()
            .filter(|_| !matches!(field.kind, FieldKind::Group(_)))
            .map(|id| grammar.decl(id));
        let meaning = decl.map(|decl| describe::meaning(grammar, decl)).filter(|meaning| !meaning.is_empty());
        let own = if is_required { own } else { any_of([own, vec![("type", text("null"))]]) };
        Value::object([("description", meaning.and_then(text))].into_iter().chain(own))
    }

    /// A choice that must be made needs some key of one of its branches.
    fn object(&mut self, fields: &[Field], also: &[&str]) -> Keywords {
        let required: Vec<&Field> = fields
            .iter()
            .filter(|field| {
                self.is_required(field) || (field.count.is_mandatory() && matches!(field.kind, FieldKind::Choice(_)))
            })
            .collect();
        let (choices, plain): (Vec<&Field>, Vec<&Field>) =
            required.into_iter().partition(|field| matches!(field.kind, FieldKind::Choice(_)));
        let mut properties: Vec<(String, Value)> =
            also.iter().map(|key| ((*key).into(), Value::object([("type", text("string"))]))).collect();
        for field in Field::keyed(fields) {
            properties.push((field.key.clone(), self.field(field, plain.iter().any(|one| one.key == field.key))));
        }
        let some_key = |choice: &Field| {
            Value::object(any_of(
                Field::keyed(std::slice::from_ref(choice))
                    .into_iter()
                    .map(|field| vec![("required", texts([field.key.as_str()]))]),
            ))
        };
        vec![
            ("type", text("object")),
            ("properties", Some(Data::Object(properties).into())),
            ("required", texts(plain.iter().map(|field| field.key.as_str()))),
            ("allOf", list(choices.into_iter().map(some_key))),
            ("additionalProperties", Some(Data::Bool(false).into())),
        ]
    }
}
