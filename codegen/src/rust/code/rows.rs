//! The tables of fields, types and rules, each with a constant for the index of every row.

use kfm_codec::table::{Blank, Field, FieldKind, Form, MANY, Rule, Simple, Type, TypeId, Wildcard};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::emitter::{Emitter, RowName};
use super::tokens::{StructUpdate, call, number, option, slice, texts, variant};
use crate::rust::print::{Source, comment};

pub fn count(count: u32) -> TokenStream {
    if count == MANY { quote!(MANY) } else { number(count) }
}

/// A slice of `rows`, each under a comment with its name.
fn labelled(names: &[RowName], rows: impl Iterator<Item = TokenStream>) -> TokenStream {
    slice(names.iter().zip(rows), |(name, row)| {
        let label = comment(&name.constant.to_string());
        quote!(#label #row)
    })
}

/// Adds the module `head`: a constant for each of `names`, which `declare` makes of it and its index, and `table`.
fn add_table(
    source: &mut Source,
    head: TokenStream,
    names: &[RowName],
    declare: impl Fn(&Ident, TokenStream) -> TokenStream,
    table: TokenStream,
) {
    source.add_module(head, |source| {
        source.add(quote!(
            use super::*;
        ));
        for (index, name) in names.iter().enumerate() {
            source.add(declare(&name.constant, number(index)));
        }
        source.add(table);
    });
}

impl Emitter<'_> {
    pub fn add_field_table(&self, source: &mut Source) {
        let head = quote! {
            /// The fields: each element, attribute and field of a record.
            mod f
        };
        let declare = |name: &Ident, index| quote!(pub const #name: FieldId = #index;);
        let rows = labelled(&self.field_names, self.tables.fields.iter().map(|field| self.field_row(field)));
        add_table(source, head, &self.field_names, declare, quote!(pub static TABLE: &[Field] = #rows;));
    }

    pub fn add_type_table(&self, source: &mut Source) {
        let head = quote! {
            /// The types, the built-in ones first.
            mod t
        };
        let declare = |name: &Ident, index| quote!(pub const #name: TypeId = TypeId(#index););
        let types = (0..).map(TypeId).zip(self.tables.types);
        let rows = labelled(&self.type_names, types.map(|(id, ty)| self.type_row(id, ty)));
        add_table(source, head, &self.type_names, declare, quote!(pub static TABLE: &[Type] = #rows;));
    }

    pub fn add_rule_table(&self, source: &mut Source) {
        let head = quote! {
            /// The rules, in the order of the rule file.
            mod r
        };
        let declare = |name: &Ident, index| quote!(pub const #name: RuleId = #index;);
        let rows = slice(self.tables.rules, rule_row);
        add_table(source, head, &self.rule_names, declare, quote!(pub static TABLE: &[Rule] = #rows;));
    }

    fn field_row(&self, field: &Field<'_>) -> TokenStream {
        let name = field.name;
        let ty = self.ty(field.ty);
        let min = number(field.min);
        let max = count(field.max);
        StructUpdate::default()
            .when(field.kind != FieldKind::Element, "kind", || kind(&field.kind))
            .when(!field.namespace.is_empty(), "namespace", || self.namespace(field.namespace))
            .when(field.local != field.name, "local", || field.local)
            .when(field.repeats != (field.max != 1), "repeats", || field.repeats)
            .when(field.mandatory != (field.min > 0), "mandatory", || field.mandatory)
            .flag("may_be_first", field.may_be_first)
            .when(field.may_follow != 0, "may_follow", || bits(field.may_follow))
            .flag("may_be_last", field.may_be_last)
            .flag("nillable", field.nillable)
            .some("default", field.default, |text| text)
            .flag("is_fixed", field.is_fixed)
            .list("barred", field.barred, |ty| self.ty(*ty))
            .when(field.blank != Blank::Never, "blank", || blank(field.blank))
            .list("constraints", field.constraints, |index| number(*index))
            .flag("is_handling", field.is_handling)
            .flag("fillable", field.fillable)
            .flag("has_rules", field.has_rules)
            .flag("has_fills", field.has_fills)
            .some("type_rule", field.type_rule, |rule| self.rule(rule))
            .flag("is_person_id", field.is_person_id)
            .flag("is_code", field.is_code)
            .flag("is_forbidden", field.is_forbidden)
            .some("cell", field.cell, number)
            .on(quote!(Field), quote!(element(#name, #ty, #min..=#max)))
    }

    fn type_row(&self, id: TypeId, ty: &Type<'_>) -> TokenStream {
        StructUpdate::default()
            .when(!ty.namespace.is_empty(), "namespace", || self.namespace(ty.namespace))
            .text("local", ty.local)
            .some("text", ty.text, |text| self.ty(text))
            .some("simple", ty.simple.as_ref(), |simple| self.simple(simple))
            .some("complex", ty.complex.as_ref(), |_| {
                let module = self.module_of(id);
                quote!(#module::CONTENT)
            })
            .list("substitutes", ty.substitutes, |ty| self.ty(*ty))
            .on(quote!(Type), quote!(NAMELESS))
    }

    fn simple(&self, simple: &Simple<'_>) -> TokenStream {
        let form = match simple.form {
            Form::Atomic(builtin) => {
                let builtin = variant(builtin);
                quote!(Form::Atomic(Builtin::#builtin))
            }
            Form::List(item) => {
                call!(Form::List, self.ty(item))
            }
            Form::Union(members) => {
                call!(Form::Union, slice(members, |ty| self.ty(*ty)))
            }
        };
        let white_space = variant(simple.white_space);
        StructUpdate::default()
            .list("patterns", simple.patterns, |pattern| self.pattern(pattern))
            .some("decimals", simple.decimals, number)
            .flag("is_right_aligned", simple.is_right_aligned)
            .list("listed", simple.listed, |text| text)
            .list("respellings", simple.respellings, |(wire, public)| quote!((#wire, #public)))
            .on(quote!(Simple), quote!(simple(#form, WhiteSpace::#white_space)))
    }
}

pub fn blank(blank: Blank) -> TokenStream {
    let blank = variant(blank);
    quote!(Blank::#blank)
}

fn bits(mask: u16) -> TokenStream {
    syn::LitInt::new(&format!("{mask:#b}"), proc_macro2::Span::call_site()).into_token_stream()
}

fn kind(kind: &FieldKind<'_>) -> TokenStream {
    let (name, wildcard) = match kind {
        FieldKind::Any(wildcard) => (quote!(Any), wildcard),
        FieldKind::AnyAttribute(wildcard) => (quote!(AnyAttribute), wildcard),
        plain => {
            let name = variant(plain);
            return quote!(FieldKind::#name);
        }
    };
    let Wildcard { namespaces, excludes, process } = wildcard;
    let namespaces = texts(namespaces);
    let process = variant(process);
    quote!(FieldKind::#name(Wildcard { namespaces: #namespaces, excludes: #excludes, process: Process::#process }))
}

fn rule_row(rule: &Rule<'_>) -> TokenStream {
    let Rule { level, id, code, section, assumed, check, scope, demand, mend, law, exceptions, .. } = *rule;
    let level = variant(level);
    let code = option(code, |code| code);
    StructUpdate::default()
        .flag("assumed", assumed)
        .some("check", check.map(variant), |fault| quote!(Fault::#fault))
        .text("mend", mend)
        .text("law", law)
        .text("exceptions", exceptions)
        .text("swedish_mend", rule.swedish_mend)
        .text("swedish_law", rule.swedish_law)
        .text("swedish_says", rule.swedish_says)
        .on(quote!(Rule), quote!(rule(Level::#level, #id, #code, #section, #scope, #demand)))
}
