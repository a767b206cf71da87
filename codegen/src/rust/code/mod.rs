//! The private module of a format: the decoders, encoders and validators of its types, and the tables that they name.

mod conditions;
mod content;
mod emitter;
mod facets;
mod line_records;
mod lines;
mod manifest;
mod records;
mod rows;
mod rules;
mod steps;
mod tokens;
mod typed;

use proc_macro2::TokenStream;
use quote::quote;

pub use typed::DirectTypes;

use self::emitter::Emitter;
use self::line_records::LineRecord;
use super::shape::Plan;
use crate::Spec;

pub fn module(spec: &Spec, plan: &Plan, direct: &DirectTypes) -> TokenStream {
    let emitter = Emitter::new(&spec.interpreter);
    let lines = LineRecord::all(emitter.linked, emitter.tables.is_flat_layout());
    let parts = [
        emitter.types(),
        emitter.facets(),
        emitter.rules(&lines),
        emitter.typed(plan, direct, &lines),
        emitter.manifest(),
        emitter.field_table(),
        emitter.type_table(),
        emitter.rule_table(),
    ];
    let shared = emitter.into_shared_items();
    quote! {
        #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        mod kfm_code {
            use ::core::ops::Range;
            use ::kfm_runtime::generated::*;
            pub struct Code;
            #(#parts)*
            #shared
        }
    }
}
