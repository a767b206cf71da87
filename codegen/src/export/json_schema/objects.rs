//! The schemas of elements, and of the objects that hold them.

use kfm_codec::table::ROOT_KEY;
use kfm_model::definition::{Preset, TypeId};
use kfm_model::grammar::{Decl, DeclKind, Field, FieldKind, NIL_KEY, TYPE_KEY};
use serde_json::{Map, Value, json};

use super::presence::{Condition, Content, Occurrences};
use super::{ABSENT, HANDLING, Spellings, Writer, any_of, description, merged, pointer_to};
use crate::describe;

fn or_null(schema: Value) -> Value {
    let mut options = match schema.get("anyOf") {
        Some(Value::Array(options)) => options.clone(),
        _ => vec![schema],
    };
    let null = json!({"type": "null"});
    if !options.contains(&null) {
        options.push(null);
    }
    any_of(options)
}

fn array(items: Value, least: u32, most: Option<u32>) -> Value {
    merged([json!({"type": "array", "items": items, "minItems": (least > 0).then_some(least), "maxItems": most})])
}

impl Writer<'_> {
    /// The type of the outermost object.
    pub(super) fn top_type(&self) -> TypeId {
        self.grammar.only_root().map_or(self.grammar.document_type(), |root| self.grammar.decl(root).ty)
    }

    pub(super) fn file(&mut self) -> Value {
        let top = self.top_type();
        let is_one_object = self.grammar.complex(top).is_some_and(|top| top.derived.is_empty() && top.text.is_none());
        match self.grammar.only_root().map(|root| self.grammar.decl(root)) {
            Some(root) if !is_one_object || root.nillable || top == TypeId::ANY => self.element(root),
            _ => self.object_of(top),
        }
    }

    pub(super) fn object_of(&mut self, ty: TypeId) -> Value {
        let grammar = self.grammar;
        let fields = grammar.complex(ty).map_or(&[][..], |complex| &complex.fields);
        let mut content = Content::of(self.spec.grammar(), ty);
        let mut properties = Map::new();
        let top = self.top_type();
        if ty == top || grammar.complex(top).is_some_and(|top| top.derived.contains(&ty)) {
            properties.insert("$schema".into(), json!({"type": ["string", "null"]}));
            if grammar.typed_root.is_some() {
                let meaning = "A root that the schema does not declare, as XML, in place of all other keys.";
                properties.insert(ROOT_KEY.into(), json!({"description": meaning, "type": ["string", "null"]}));
                content.condition = Condition::any([Condition::given(ROOT_KEY), content.condition]);
            }
        }
        let type_names = json!({"enum": self.type_names(ty).map(Value::from).chain([Value::Null]).collect::<Value>()});
        let mut hidden = Value::Null;
        if self.has_relatives(ty) {
            properties.insert(TYPE_KEY.into(), merged([description("Which type it is."), type_names]));
        } else if self.spellings == Spellings::All && grammar.type_name(ty).is_some() {
            // As a property it would be in every class, where it says nothing.
            hidden = json!({"patternProperties": {r"^\$type$": type_names}});
        }
        merged([self.object(fields, &content, properties), hidden])
    }

    fn type_names(&self, ty: TypeId) -> impl Iterator<Item = String> + use<> {
        let mut names = Vec::new();
        if let Some(name) = self.grammar.type_name(ty) {
            names = vec![self.grammar.type_key(ty), name.to_string()];
            names.dedup();
        }
        names.into_iter()
    }

    /// Whether `ty` may stand for another type, or another for it.
    fn has_relatives(&self, ty: TypeId) -> bool {
        let base = self.grammar.definition.get(ty).and_then(|ty| ty.base).filter(|base| *base != TypeId::ANY);
        let has_derived = |ty: TypeId| self.grammar.complex(ty).is_some_and(|complex| !complex.derived.is_empty());
        has_derived(ty) || base.is_some_and(has_derived)
    }

    fn object(&mut self, fields: &[Field], content: &Content, mut properties: Map<String, Value>) -> Value {
        let (required, rest) = content.condition.split();
        for field in Field::keyed(fields) {
            let is_required = required.contains(&field.key.as_str());
            properties.insert(field.key.clone(), self.property(field, content.occurrences(field), is_required));
        }
        merged([
            json!({
                "type": "object",
                "properties": properties,
                "required": (!required.is_empty()).then_some(required),
                "additionalProperties": pointer_to(ABSENT),
            }),
            rest.map_or(Value::Null, |rest| json!({"if": {"type": "object"}, "then": rest.schema()})),
        ])
    }

    fn property(&mut self, field: &Field, occurrences: Occurrences, is_required: bool) -> Value {
        let grammar = self.grammar;
        let decl = field.decls.clone().next().map(|id| grammar.decl(id));
        let own = match (&field.kind, decl) {
            (FieldKind::Value(ty), _) => self.value(*ty),
            (FieldKind::Group(inner), _) => {
                let content = Content::of_item(self.spec.grammar(), field);
                let item = self.object(inner, &content, Map::new());
                array(self.item_of(field, item), is_required.into(), None)
            }
            (FieldKind::Wrapper { item }, Some(wrapper)) => {
                let of_items = Content::of(self.spec.grammar(), wrapper.ty).occurrences_of(*item);
                let item = self.element(grammar.decl(*item));
                // An empty list means none, where the wrapper may be left out and is not filled in.
                let least = if field.count.is_mandatory() { of_items.least } else { 0 };
                array(self.item_of(field, item), least.max(wrapper.fillable.into()), of_items.most)
            }
            (_, Some(decl)) if field.count.is_list() => {
                let item = self.element(decl);
                let least = if is_required { occurrences.least } else { decl.fillable.into() };
                array(self.item_of(field, item), least, occurrences.most)
            }
            (_, Some(decl)) => self.element(decl),
            (_, None) => json!({}),
        };
        let decl = decl.filter(|_| !matches!(field.kind, FieldKind::Group(_)));
        let meaning = decl.map_or("", |decl| describe::meaning(grammar, decl));
        merged([description(meaning), if is_required { own } else { or_null(own) }])
    }

    /// `item`, or a reference to it if it is the definition of a handling.
    fn item_of(&mut self, list: &Field, item: Value) -> Value {
        if !list.lists_handlingar(self.grammar) || self.handling.is_some() {
            return item;
        }
        let meaning = description("One handling, as kfm check takes it.");
        let title = json!({"title": item.get("$ref").is_none().then_some("Handling")});
        self.handling = Some(merged([title, meaning, item]));
        pointer_to(HANDLING)
    }

    fn element(&mut self, decl: &Decl) -> Value {
        let mut options = match self.grammar.complex(decl.ty) {
            _ if matches!(decl.kind, DeclKind::AnyAttribute(_)) => {
                vec![json!({"type": "object", "additionalProperties": self.attribute_value()})]
            }
            _ if decl.ty == TypeId::ANY => return json!({}),
            Some(_) => self.objects_for(decl),
            None => Vec::new(),
        };
        let is_bare = match self.grammar.complex(decl.ty) {
            Some(complex) => {
                let needs_attribute = complex.attributes.clone().any(|id| self.must_be_given(self.grammar.decl(id)));
                complex.text.is_some() && !needs_attribute && self.spellings == Spellings::All
            }
            None => options.is_empty(),
        };
        if is_bare {
            options.extend(self.bare_values(decl));
        }
        if decl.nillable {
            options.push(json!({"type": "null"}));
            if self.spellings == Spellings::All {
                options.push(json!({"type": "object", "required": [NIL_KEY]}));
            }
        }
        any_of(options)
    }

    fn must_be_given(&self, attribute: &Decl) -> bool {
        attribute.mandatory && !attribute.fillable
    }

    fn attribute_value(&self) -> Value {
        match self.spellings {
            Spellings::All => json!({"type": ["string", "number", "boolean", "null"]}),
            Spellings::Usual => json!({"type": "string"}),
        }
    }

    /// The objects that `decl` may be: one of its own type, or one that names a derived type.
    fn objects_for(&mut self, decl: &Decl) -> Vec<Value> {
        let grammar = self.grammar;
        let derived = grammar.complex(decl.ty).map_or(&[][..], |complex| &complex.derived);
        let is_concrete = |ty: TypeId| grammar.complex(ty).is_some_and(|complex| !complex.is_abstract);
        let mut options = Vec::from_iter(is_concrete(decl.ty).then(|| self.reference(decl.ty)));
        for ty in derived.iter().copied().filter(|ty| is_concrete(*ty) && grammar.may_substitute(decl, *ty)) {
            let names_its_type = json!({"if": {"type": "object"}, "then": Condition::given(TYPE_KEY).schema()});
            options.push(merged([self.reference(ty), names_its_type]));
        }
        options
    }

    fn bare_values(&mut self, decl: &Decl) -> Vec<Value> {
        let ty = self.grammar.text_type(decl.ty).unwrap_or(decl.ty);
        let own = match &decl.preset {
            Some(Preset::Fixed(fixed)) => self.value_schema(ty, Some(fixed)),
            _ => self.value(ty),
        };
        let empty_is_preset = decl.preset.is_some()
            && !decl.is_attribute()
            && self.grammar.definition.layout.is_none()
            && self.spellings == Spellings::All;
        [own].into_iter().chain(empty_is_preset.then(|| json!({"type": "string", "maxLength": 0}))).collect()
    }
}
