//! The definition restated as Rust: the table that the runtime validates, reads and writes by.

use std::collections::BTreeMap;
use std::fmt::Debug;

use kfm_runtime::model::{
    Attribute, Blocked, CellKind, ComplexType, Constraint, ConstraintKind, Definition, Element, Layout, Name,
    Namespaces, Particle, Preset, SimpleType, SizeLimit, Term, Type, TypeId, TypeKind, Variety, Wildcard, XPath,
};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::names::{distinct, field_name};
use super::{ident, rule_table};

/// Items in one function. One long function is slow to compile.
const CHUNK: usize = 32;

pub fn text(text: &str) -> TokenStream {
    quote!(#text.into())
}

pub fn list<T>(items: impl IntoIterator<Item = T>, each: impl FnMut(T) -> TokenStream) -> TokenStream {
    let items: Vec<TokenStream> = items.into_iter().map(each).collect();
    if items.is_empty() { quote!(Vec::new()) } else { quote!([#(#items),*].into()) }
}

pub fn texts(items: &[String]) -> TokenStream {
    list(items, |item| text(item))
}

pub fn option<T>(value: Option<T>, each: impl FnOnce(T) -> TokenStream) -> TokenStream {
    value.map(each).map_or(quote!(None), |value| quote!(Some(#value)))
}

/// A variant without fields, by its name.
pub fn variant(of: &str, value: impl Debug) -> TokenStream {
    let (of, value) = (ident(of), ident(&format!("{value:?}")));
    quote!(#of::#value)
}

fn number(number: impl Into<u64>) -> TokenStream {
    let literal = Literal::u64_unsuffixed(number.into());
    quote!(#literal)
}

/// A struct as `base` and the fields that differ from it.
#[derive(Default)]
pub struct Changes(Vec<TokenStream>);

impl Changes {
    pub fn when(mut self, differs: bool, field: &str, value: impl FnOnce() -> TokenStream) -> Self {
        let field = ident(field);
        self.0.extend(differs.then(value).map(|value| quote!(#field: #value)));
        self
    }

    pub fn flag(self, field: &str, value: bool) -> Self {
        self.when(value, field, || quote!(true))
    }

    pub fn some<T>(self, field: &str, value: Option<T>, each: impl FnOnce(T) -> TokenStream) -> Self {
        self.when(value.is_some(), field, || option(value, each))
    }

    pub fn list<T>(self, field: &str, items: &[T], each: impl FnMut(&T) -> TokenStream) -> Self {
        self.when(!items.is_empty(), field, || list(items, each))
    }

    fn blocked(self, blocked: Blocked) -> Self {
        let Blocked { extension, restriction } = blocked;
        self.when(
            extension || restriction,
            "blocked",
            || quote!(Blocked { extension: #extension, restriction: #restriction }),
        )
    }

    pub fn on(self, of: &str, base: TokenStream) -> TokenStream {
        let (of, fields) = (ident(of), self.0);
        if fields.is_empty() { base } else { quote!(#of { #(#fields,)* ..#base }) }
    }
}

struct Table {
    type_names: Vec<String>,
    /// The constants that have been referred to, and their values.
    constants: BTreeMap<(bool, usize), TokenStream>,
    namespaces: Vec<String>,
}

pub fn module(definition: &Definition) -> TokenStream {
    let sources: Vec<String> = definition
        .types
        .iter()
        .enumerate()
        .map(|(index, ty)| ty.name.as_ref().map_or(format!("anonymous {index}"), |name| name.local.clone()))
        .collect();
    let names = distinct(&sources.iter().map(String::as_str).collect::<Vec<_>>(), |name| {
        field_name(name).trim_end_matches('_').into()
    });
    let mut table = Table {
        type_names: names.iter().map(|name| format!("T_{}", name.to_uppercase())).collect(),
        constants: BTreeMap::new(),
        namespaces: Vec::new(),
    };
    let mut statements: Vec<TokenStream> = Vec::new();
    let mut push = |field: &str, items: Vec<TokenStream>| {
        statements.extend(
            items
                .into_iter()
                .map(|item| (ident(field), item))
                .map(|(field, item)| quote!(definition.#field.push(#item);)),
        )
    };
    push("types", definition.types.iter().map(|ty| table.ty(ty)).collect());
    push("document", definition.document.iter().map(|particle| table.particle(particle)).collect());
    push("global_elements", definition.global_elements.iter().map(|element| table.element(element)).collect());
    push(
        "global_attributes",
        definition.global_attributes.iter().map(|attribute| table.attribute(attribute)).collect(),
    );
    push("rules", definition.rules.iter().map(rule_table::rule).collect());
    let (parts, manifest, constants) = (statements.chunks(CHUNK), manifest(definition), table.constants.values());
    let functions: Vec<_> = (1..=parts.len()).map(|number| format_ident!("add_part_{number}")).collect();
    let parts = parts.map(|statements| quote!(#(#statements)*));
    quote! {
        mod table {
            use ::kfm_runtime::model::*;
            #(#constants)*
            pub fn definition() -> Definition {
                let mut definition = #manifest;
                #(#functions(&mut definition);)*
                definition
            }
            #(fn #functions(definition: &mut Definition) { #parts })*
        }
    }
}

fn manifest(definition: &Definition) -> TokenStream {
    let pair = |(a, b): &(String, String)| quote!((#a.into(), #b.into()));
    let size = |SizeLimit { build, safe, most }: SizeLimit| {
        let [build, safe, most] = [build, safe, most].map(number);
        quote!(SizeLimit { build: #build, safe: #safe, most: #most })
    };
    let (header, names) = (&definition.header, &definition.file_names);
    let [filer, serial, time] =
        [&header.filer, &header.number, &header.time].map(|field| option(field.as_deref(), text));
    let [file, receipt, report] = [&names.file, &names.receipt, &names.report].map(|patterns| texts(patterns));
    Changes::default()
        .when(true, "id", || text(&definition.id))
        .when(true, "edition", || text(&definition.edition))
        .when(true, "title", || text(&definition.title))
        .some("layout", definition.layout.as_ref(), layout)
        .flag("any_namespace", definition.any_namespace)
        .flag("names_assumed", definition.names_assumed)
        .list("encodings", &definition.encodings, |name| text(name))
        .list("handling", &definition.handling, |name| text(name))
        .some("reference", definition.reference.as_deref(), text)
        .list("key", &definition.key, |name| text(name))
        .when(
            *header != Default::default(),
            "header",
            || quote!(Header { filer: #filer, number: #serial, time: #time }),
        )
        .when(
            *names != Default::default(),
            "file_names",
            || quote!(FileNames { file: #file, receipt: #receipt, report: #report }),
        )
        .some("file_size", definition.file_size, size)
        .some("handling_size", definition.handling_size, size)
        .list("lists", &definition.lists, pair)
        .list("values", &definition.values, pair)
        .list("code_lists", &definition.code_lists, pair)
        .some("receipt_label", definition.receipt_label.as_deref(), text)
        .on("Definition", quote!(Definition::default()))
}

fn layout(layout: &Layout) -> TokenStream {
    let records = list(&layout.records, |record| {
        let cells = record.cells.iter().map(|cell| {
            let kind = match &cell.kind {
                CellKind::Tag(tag) => quote!(CellKind::Tag(#tag.into())),
                CellKind::Constant(constant) => quote!(CellKind::Constant(#constant.into())),
                CellKind::Amount(decimals) => quote!(CellKind::Amount(#decimals)),
                plain => variant("CellKind", plain),
            };
            let (first, last, name, blank) =
                (number(cell.first as u64), number(cell.last as u64), &cell.name, variant("Blank", cell.blank));
            quote!(cell(#first, #last, #name, #kind, #blank))
        });
        let (name, place) = (&record.name, variant("Place", record.place));
        quote!(record(#name, #place, [#(#cells),*]))
    });
    let width = number(layout.width as u64);
    quote!(Layout { width: #width, records: #records })
}

fn preset(preset: &Preset) -> TokenStream {
    match preset {
        Preset::Default(value) => quote!(Preset::Default(#value.into())),
        Preset::Fixed(value) => quote!(Preset::Fixed(#value.into())),
    }
}

fn wildcard(wildcard: &Wildcard) -> TokenStream {
    let (kind, listed) = match &wildcard.namespaces {
        Namespaces::Only(listed) => (quote!(Only), texts(listed)),
        Namespaces::Except(listed) => (quote!(Except), texts(listed)),
    };
    let process = variant("Process", wildcard.process);
    quote!(wildcard(Namespaces::#kind(#listed), #process))
}

fn xpaths(paths: &[XPath]) -> TokenStream {
    list(paths, |XPath { any_depth, steps }| {
        let steps = list(steps, |test| {
            let (attribute, namespace, local) =
                (test.attribute, option(test.namespace.as_deref(), text), option(test.local.as_deref(), text));
            quote!(NameTest { attribute: #attribute, namespace: #namespace, local: #local })
        });
        quote!(XPath { any_depth: #any_depth, steps: #steps })
    })
}

impl Table {
    /// Something that converts into the name.
    fn name(&mut self, Name { namespace, local }: &Name) -> TokenStream {
        if namespace.is_empty() {
            return quote!(#local);
        }
        let index = self.namespaces.iter().position(|known| known == namespace).unwrap_or_else(|| {
            self.namespaces.push(namespace.clone());
            self.namespaces.len() - 1
        });
        let constant = format_ident!("NS_{}", index + 1);
        self.constants.insert((false, index), quote!(const #constant: &str = #namespace;));
        quote!((#constant, #local))
    }

    /// Something that converts into the id.
    fn type_like(&mut self, id: TypeId) -> TokenStream {
        let Some(index) = id.defined_index() else {
            return id.builtin().map_or(quote!(TypeId::ANY), |builtin| variant("Builtin", builtin));
        };
        let (constant, value) = (ident(&self.type_names[index]), number(index as u64));
        self.constants.insert((true, index), quote!(const #constant: TypeId = TypeId::defined(#value);));
        quote!(#constant)
    }

    fn type_id(&mut self, id: TypeId) -> TokenStream {
        let like = self.type_like(id);
        if id.builtin().is_some() { quote!(#like.into()) } else { like }
    }

    fn ty(&mut self, ty: &Type) -> TokenStream {
        let kind = match &ty.kind {
            TypeKind::Simple(simple) => self.simple(simple),
            TypeKind::Complex(complex) => self.complex(complex),
        };
        let base = ty
            .name
            .as_ref()
            .map(|name| self.name(name))
            .map_or_else(|| quote!(anonymous(#kind)), |name| quote!(named(#name, #kind)));
        Changes::default()
            .some("base", ty.base, |base| self.type_id(base))
            .flag("by_extension", ty.by_extension)
            .on("Type", base)
    }

    fn simple(&mut self, simple: &SimpleType) -> TokenStream {
        let variety = match &simple.variety {
            Variety::Atomic(builtin) => variant("Builtin", builtin),
            Variety::List(item) => {
                let item = self.type_id(*item);
                quote!(Variety::List(#item))
            }
            Variety::Union(members) => {
                let members = list(members, |member| self.type_id(*member));
                quote!(Variety::Union(#members))
            }
        };
        let values = simple.enumeration.iter().map(|value| &value.value);
        Changes::default()
            .some("min_length", simple.min_length, number)
            .some("max_length", simple.max_length, number)
            .list("patterns", &simple.patterns, |pattern| text(pattern))
            .when(!simple.enumeration.is_empty(), "enumeration", || quote!(enumeration(&[#(#values),*])))
            .list("bounds", &simple.bounds, |bound| {
                let (comparison, limit) = (variant("Comparison", bound.comparison), &bound.limit);
                quote!(bound(#comparison, #limit))
            })
            .some("total_digits", simple.total_digits, number)
            .some("fraction_digits", simple.fraction_digits, number)
            .some("white_space", simple.white_space, |white_space| variant("WhiteSpace", white_space))
            .on("SimpleType", quote!(simple(#variety)))
    }

    fn complex(&mut self, complex: &ComplexType) -> TokenStream {
        let content: Vec<TokenStream> = complex.content.iter().map(|particle| self.particle(particle)).collect();
        Changes::default()
            .some("text", complex.text, |ty| self.type_id(ty))
            .flag("mixed", complex.mixed)
            .list("attributes", &complex.attributes, |attribute| self.attribute(attribute))
            .some("any_attribute", complex.any_attribute.as_ref(), wildcard)
            .flag("is_abstract", complex.is_abstract)
            .blocked(complex.blocked)
            .on("ComplexType", quote!(complex([#(#content),*])))
    }

    fn particle(&mut self, particle: &Particle) -> TokenStream {
        let term = match &particle.term {
            Term::Element(element) => self.element(element),
            Term::Any(any) => wildcard(any),
            Term::Group(group) => {
                let (kind, items) =
                    (variant("GroupKind", group.kind), group.items.iter().map(|item| self.particle(item)));
                Changes::default()
                    .some("name", group.name.as_deref(), text)
                    .on("Group", quote!(group(#kind, [#(#items),*])))
            }
        };
        let (min, max) = (number(particle.min), option(particle.max, number));
        match (particle.min, particle.max) {
            (1, Some(1)) => quote!(one(#term)),
            (0, Some(1)) => quote!(optional(#term)),
            _ => quote!(occurs(#min, #max, #term)),
        }
    }

    fn element(&mut self, element: &Element) -> TokenStream {
        let (name, ty) = (self.name(&element.name), self.type_like(element.ty));
        Changes::default()
            .some("alias", element.alias.as_deref(), text)
            .flag("nillable", element.nillable)
            .some("preset", element.preset.as_ref(), preset)
            .blocked(element.blocked)
            .list("constraints", &element.constraints, |constraint| self.constraint(constraint))
            .on("Element", quote!(element(#name, #ty)))
    }

    fn attribute(&mut self, attribute: &Attribute) -> TokenStream {
        let (name, ty) = (self.name(&attribute.name), self.type_like(attribute.ty));
        Changes::default()
            .some("alias", attribute.alias.as_deref(), text)
            .flag("required", attribute.required)
            .some("preset", attribute.preset.as_ref(), preset)
            .on("Attribute", quote!(attribute(#name, #ty)))
    }

    fn constraint(&mut self, constraint: &Constraint) -> TokenStream {
        let kind = match &constraint.kind {
            ConstraintKind::KeyRef(key) => {
                let key = self.name(key);
                quote!(ConstraintKind::KeyRef(#key.into()))
            }
            plain => variant("ConstraintKind", plain),
        };
        let (name, selector, fields) = (
            self.name(&constraint.name),
            xpaths(&constraint.selector),
            list(&constraint.fields, |field| xpaths(field)),
        );
        quote!(Constraint { name: #name.into(), kind: #kind, selector: #selector, fields: #fields, notes: Notes::default() })
    }
}
