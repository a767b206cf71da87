//! The names that generated code has for each field, type and rule, and the items that its parts share.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use kfm_codec::path::{Path, Routes, Step};
use kfm_codec::table::{DOCUMENT, FieldId, RuleId, Tables, TypeId, UNKNOWN};
use kfm_model::{Interpreter, Linked};
use kfm_wire::lexical::pattern::Pattern;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::tokens::{StructUpdate, option, range, slice};
use crate::rust::ident;
use crate::rust::names::{distinct, field_name};

/// The most steps of a route that are written one inside the other, which keeps the lines short.
const DEEPEST_STEP: usize = 3;

pub struct Emitter<'a> {
    pub interpreter: &'a Interpreter,
    pub linked: &'a Linked,
    pub tables: &'a Tables<'a>,
    pub type_names: Vec<RowName>,
    pub field_names: Vec<RowName>,
    pub rule_names: Vec<RowName>,
    /// For each type, the first type with the same fields. The two share their code.
    pub owners: Vec<TypeId>,
    shared: RefCell<SharedItems>,
}

/// The name of a field, type or rule.
pub struct RowName {
    /// For functions and variables.
    pub snake: Ident,
    /// For the constant that holds its index in the table.
    pub constant: Ident,
}

/// Statics and constants that are declared once, however often they are used.
#[derive(Default)]
struct SharedItems {
    /// The name of each item, by its type and value.
    names: HashMap<String, Ident>,
    /// The declarations, by the stem of their names.
    declarations: BTreeMap<String, Vec<TokenStream>>,
}

fn row_names(sources: &[String]) -> Vec<RowName> {
    let sources: Vec<&str> = sources.iter().map(String::as_str).collect();
    let names = distinct(&sources, |name| match field_name(name) {
        // The table itself has this name.
        name if name == "table" => "table_row".into(),
        name => name,
    });
    names.iter().map(|name| RowName { snake: ident(name), constant: ident(&name.to_uppercase()) }).collect()
}

/// What to call each type. An anonymous one is named after the first field that has it.
fn type_labels(tables: &Tables<'_>) -> Vec<String> {
    let mut labels: Vec<String> = tables.types.iter().map(|ty| ty.local.into()).collect();
    for builtin in &mut labels[..=TypeId::ANY.index()] {
        builtin.insert_str(0, "xs ");
    }
    labels[tables.field(DOCUMENT).ty.index()] = "file".into();
    for field in tables.fields {
        if labels[field.ty.index()].is_empty() {
            labels[field.ty.index()] = field.name.into();
        }
    }
    labels
}

impl<'a> Emitter<'a> {
    pub fn new(interpreter: &'a Interpreter) -> Self {
        let tables = interpreter.tables();
        let types = type_labels(tables);
        let mut fields: Vec<String> = tables.fields.iter().map(|field| field.name.into()).collect();
        fields[UNKNOWN as usize] = "unknown".into();
        fields[DOCUMENT as usize] = "file".into();
        let mut owner_by_first_field = HashMap::new();
        let mut owners = Vec::new();
        for (ty, name) in (0..).map(TypeId).zip(&types) {
            let own = interpreter.linked().complex(ty).map_or(0..0, |complex| complex.decls.clone());
            let owner = if own.is_empty() { ty } else { *owner_by_first_field.entry(own.start).or_insert(ty) };
            owners.push(owner);
            if owner == ty {
                own.for_each(|field| fields[field as usize].insert_str(0, &format!("{name} ")));
            }
        }
        let rules: Vec<String> = tables.rules.iter().map(|rule| rule.id.into()).collect();
        Self {
            interpreter,
            linked: interpreter.linked(),
            tables,
            type_names: row_names(&types),
            field_names: row_names(&fields),
            rule_names: row_names(&rules),
            owners,
            shared: RefCell::default(),
        }
    }

    pub fn field(&self, id: FieldId) -> TokenStream {
        let name = &self.field_names[id as usize].constant;
        quote!(f::#name)
    }

    /// The name of a function or variable for the field `id`.
    pub fn snake_name(&self, id: FieldId) -> &Ident {
        &self.field_names[id as usize].snake
    }

    pub fn ty(&self, id: TypeId) -> TokenStream {
        let name = &self.type_names[id.index()].constant;
        quote!(t::#name)
    }

    pub fn rule(&self, id: RuleId) -> TokenStream {
        let name = &self.rule_names[id as usize].constant;
        quote!(r::#name)
    }

    /// Written as a struct, since prettyplease breaks no line at `..` and two names can be too long for one.
    pub fn fields(&self, ids: &Range<FieldId>) -> TokenStream {
        let first = self.field(ids.start);
        match ids.clone().next_back().map(|last| self.field(last)) {
            Some(last) => quote!(Range { start: #first, end: #last + 1 }),
            None => quote!(Range { start: #first, end: #first }),
        }
    }

    /// The name of the item that has this type and value. `keyword` is `static` or `const`.
    pub fn shared(&self, keyword: TokenStream, stem: &str, ty: TokenStream, value: TokenStream) -> Ident {
        let SharedItems { names, declarations } = &mut *self.shared.borrow_mut();
        let definition = quote!(#ty = #value);
        let name = names.entry(definition.to_string()).or_insert_with(|| {
            let stem = field_name(stem).trim_end_matches('_').to_uppercase();
            let namesakes = declarations.entry(stem.clone()).or_default();
            let name = format_ident!("{stem}_{}", namesakes.len() + 1);
            namesakes.push(quote!(#keyword #name: #definition;));
            name
        });
        name.clone()
    }

    pub fn into_shared_items(self) -> TokenStream {
        self.shared.into_inner().declarations.into_values().flatten().collect()
    }

    pub fn namespace(&self, namespace: &str) -> Ident {
        self.shared(quote!(const), "namespace", quote!(&str), quote!(#namespace))
    }

    pub fn pattern(&self, Pattern { source, regex, count, .. }: &Pattern) -> TokenStream {
        let count = option(count.as_ref(), range);
        let name =
            self.shared(quote!(static), "pattern", quote!(Pattern), quote!(Pattern::new(#source, #regex, #count)));
        quote!(&#name)
    }

    /// An expression of type `Path`.
    pub fn path(&self, path: Path<'_>) -> TokenStream {
        let inner = self.subject(path);
        match path {
            Path::It => quote!(Path::It),
            Path::Child(_) => quote!(Child(#inner)),
            Path::Routes(_) => quote!(Path::Routes(#inner)),
        }
    }

    /// `path` as the subject of a condition, whose type tells the compiler which kind of path it is.
    pub fn subject(&self, path: Path<'_>) -> TokenStream {
        match path {
            Path::It => quote!(It),
            Path::Child(field) => self.field(field),
            Path::Routes(routes) => self.routes(routes),
        }
    }

    pub fn routes(&self, Routes { label, swedish_label, outward, anchors }: &Routes<'_>) -> TokenStream {
        let anchors = self.steps(anchors, 0);
        let value =
            quote!(Routes { label: #label, swedish_label: #swedish_label, outward: #outward, anchors: #anchors });
        let first_word = label.split([' ', ',']).next().unwrap_or_default();
        let name = self.shared(quote!(static), &format!("to {first_word}"), quote!(Routes), value);
        quote!(&#name)
    }

    /// `depth` is the number of steps that the slice is written inside. A deep one gets a constant of its own.
    fn steps(&self, steps: &[Step<'_>], depth: usize) -> TokenStream {
        if depth == DEEPEST_STEP && !steps.is_empty() {
            return self.shared(quote!(const), "steps", quote!(&[Step]), self.steps(steps, 0)).into_token_stream();
        }
        slice(steps, |step| {
            let field = self.field(step.field);
            let next = self.steps(step.next, depth + 1);
            let base = if step.repeats { quote!(each(#field, #next)) } else { quote!(one(#field, #next)) };
            StructUpdate::default().flag("is_end", step.is_end && !step.next.is_empty()).on(quote!(Step), base)
        })
    }
}
