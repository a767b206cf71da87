//! The manifest, as a static.

use kfm_codec::path::Path;
use kfm_codec::table::{Constraint, FieldId, Layout, Member, NameTest, SizeLimit, TypeId, XPath};
use kfm_runtime::backend::Backend;
use kfm_runtime::manifest::{FileNames, HeaderField, Total};
use kfm_wire::records::framing::Framing;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::rows::count;
use super::tokens::{number, option, range, slice, structure, texts, tuple, variant};

impl Emitter<'_> {
    pub fn manifest(&self) -> TokenStream {
        let manifest = self.interpreter.manifest();
        let value = structure!(Manifest {
            id: manifest.id,
            edition: manifest.edition,
            title: manifest.title,
            receipt_label: option(manifest.receipt_label, |label| label),
            file_names: file_names(&manifest.file_names),
            filer: option(manifest.filer, |field| self.header_field(field)),
            number: option(manifest.number, |field| self.header_field(field)),
            time: option(manifest.time, |field| self.header_field(field)),
            reference: option(manifest.reference, |name| name),
            reference_paths: self.paths_by_handling(manifest.reference_paths),
            key: texts(manifest.key),
            key_paths: self.paths_by_handling(manifest.key_paths),
            totals: slice(manifest.totals, |total| self.total(total)),
            total_fields: slice(manifest.total_fields, |id| self.field(*id)),
            roles: slice(manifest.roles, |(role, name)| {
                let role = variant(role);
                quote!((Role::#role, #name))
            }),
            hints: slice(manifest.hints, |(hint, key, words)| {
                let hint = variant(hint);
                quote!((Hint::#hint, #key, &[#(#words),*]))
            }),
            ledger: slice(manifest.ledger, |(fact, field)| quote!((#fact, #field))),
            tables: self.all_tables(),
        });
        quote! {
            impl Backend for Code { fn manifest(&self) -> &Manifest<'_> { &MANIFEST } }
            static MANIFEST: Manifest = #value;
        }
    }

    fn header_field(&self, field: HeaderField<'_>) -> TokenStream {
        structure!(HeaderField { path: self.path(field.path), derived: slice(field.derived, |id| self.field(*id)) })
    }

    fn paths_by_handling(&self, paths: &[(FieldId, Path<'_>)]) -> TokenStream {
        slice(paths, |(handling, path)| tuple!(self.field(*handling), self.path(*path)))
    }

    fn total(&self, total: &Total<'_>) -> TokenStream {
        structure!(Total {
            routes: self.routes(total.routes),
            is_sum: total.is_sum,
            filter: option(total.filter, number)
        })
    }

    fn all_tables(&self) -> TokenStream {
        let tables = self.tables;
        structure!(Tables {
            fields: quote!(f::TABLE),
            types: quote!(t::TABLE),
            rules: quote!(r::TABLE),
            constraints: slice(tables.constraints, constraint),
            global_elements: self.fields(&tables.global_elements),
            global_attributes: self.fields(&tables.global_attributes),
            typed_root: option(tables.typed_root, |id| self.field(id)),
            layout: option(tables.layout.as_ref(), |layout| self.layout(layout)),
            any_namespace: tables.any_namespace,
            names_assumed: tables.names_assumed,
            allows_default_namespace: tables.allows_default_namespace,
            encodings: texts(tables.encodings),
            file_size: option(tables.file_size, size_limit),
            handling_size: option(tables.handling_size, size_limit),
        })
    }

    fn layout(&self, layout: &Layout<'_>) -> TokenStream {
        let members = |members: &[Member<'_>]| slice(members, |member| self.group_member(member));
        structure!(Layout {
            width: number(layout.width),
            widths: slice(layout.widths, |(ty, width)| tuple!(self.ty(*ty), number(*width))),
            first: option(layout.first, |id| self.field(id)),
            last: option(layout.last, |id| self.field(id)),
            tag_at: option(layout.tag_at.as_ref(), range),
            tags: texts(layout.tags),
            groups: slice(layout.groups, |(ty, group)| tuple!(self.ty(*ty), members(group))),
            keeps_groups: layout.keeps_groups,
            framing: framing(&layout.framing),
        })
    }

    fn group_member(&self, member: &Member<'_>) -> TokenStream {
        let record = |(ty, field): &(TypeId, FieldId)| tuple!(self.ty(*ty), self.field(*field));
        structure!(Member {
            min: number(member.min),
            max: count(member.max),
            starts: slice(member.starts, record),
            holds: slice(member.holds, record),
        })
    }
}

fn file_names(names: &FileNames<'_>) -> TokenStream {
    structure!(FileNames { file: texts(names.file), receipt: texts(names.receipt), report: texts(names.report) })
}

fn size_limit(limit: SizeLimit) -> TokenStream {
    structure!(SizeLimit { build: number(limit.build), safe: number(limit.safe), most: number(limit.most) })
}

fn framing(framing: &Framing) -> TokenStream {
    structure!(Framing {
        line_end: variant(framing.line_end),
        is_only_line_end: framing.is_only_line_end,
        last_line_end: option(framing.last_line_end, |has_one| has_one),
        tolerates_empty_lines: framing.tolerates_empty_lines,
        tolerates_trimming: framing.tolerates_trimming,
        filler: option(framing.filler, |filler| filler),
        block: option(framing.block, number),
    })
}

fn constraint(constraint: &Constraint<'_>) -> TokenStream {
    structure!(Constraint {
        name: constraint.name,
        is_key: constraint.is_key,
        is_reference: constraint.is_reference,
        refers_to: option(constraint.refers_to, number),
        selector: slice(constraint.selector, xpath),
        fields: slice(constraint.fields, |paths| slice(*paths, xpath)),
    })
}

fn xpath(path: &XPath<'_>) -> TokenStream {
    structure!(XPath { any_depth: path.any_depth, steps: slice(path.steps, name_test) })
}

fn name_test(test: &NameTest<'_>) -> TokenStream {
    structure!(NameTest {
        attribute: test.attribute,
        namespace: option(test.namespace, |namespace| namespace),
        local: option(test.local, |local| local),
    })
}
