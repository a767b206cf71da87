//! The source that gives `kfm-formats` a module for each spec, and lists their formats and files.

use proc_macro2::TokenStream;
use quote::quote;

use super::print::Source;
use super::{docs, edition_module, format_module, ident};
use crate::Spec;
use crate::describe::markdown_text;

/// The name in `OUT_DIR` of the copy of the spec's file with this index.
pub fn file_copy_name(spec: &Spec, index: usize) -> String {
    format!("{}.{index}", spec.module_name())
}

/// `specs` must be sorted by id.
pub fn registry(specs: &[Spec]) -> String {
    let modules = specs.chunk_by(|a, b| a.format.id() == b.format.id()).map(module);
    let ids = specs.iter().map(|spec| ident(&format_module(spec.format.id())));
    let editions = specs.iter().map(|spec| ident(&edition_module(spec.format.edition())));
    let sources = specs.iter().map(sources);
    let mut source = Source::default();
    source.add(quote! {
        #(#modules)*
        static FORMATS: &[&Format] = &[#(&#ids::#editions::FORMAT),*];
        static SOURCES: &[(&str, SpecFiles)] = &[#(#sources),*];
    });
    source.into_text()
}

/// The module of one format, with an inner module for each of its `editions`.
fn module(editions: &[Spec]) -> TokenStream {
    let title = markdown_text(editions[0].format.title());
    let inner = editions.iter().map(|spec| {
        let doc = docs(&[format!("{title}, utgåva {}.", markdown_text(spec.format.edition()))]);
        let name = ident(&edition_module(spec.format.edition()));
        let path = in_out_dir(&format!("{}.rs", spec.module_name()));
        quote!(#doc pub mod #name { include!(#path); })
    });
    let doc = docs(&[format!("{title}, with one module for each utgåva.")]);
    let name = ident(&format_module(editions[0].format.id()));
    quote!(#doc pub mod #name { #(#inner)* })
}

fn sources(spec: &Spec) -> TokenStream {
    let name = spec.format.to_string();
    let paths = spec.files.iter().map(|(path, _)| path.to_string_lossy());
    let copies = (0..spec.files.len()).map(|index| in_out_dir(&file_copy_name(spec, index)));
    quote!((#name, &[#((#paths, include_bytes!(#copies))),*]))
}

fn in_out_dir(file_name: &str) -> TokenStream {
    let path = format!("/{file_name}");
    quote!(concat!(env!("OUT_DIR"), #path))
}
