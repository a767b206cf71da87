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

use quote::quote;

pub use typed::DirectTypes;

use self::emitter::Emitter;
use self::line_records::LineRecord;
use super::print::Source;
use super::shape::Plan;
use crate::Spec;

pub fn add_module(source: &mut Source, spec: &Spec, plan: &Plan, direct: &DirectTypes) {
    let emitter = Emitter::new(&spec.interpreter);
    let lines = LineRecord::all(emitter.linked, emitter.tables.is_flat_layout());
    let head = quote! {
        #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        mod kfm_code
    };
    source.add_module(head, |source| {
        source.add(quote! {
            use ::core::ops::Range;
            use ::kfm_runtime::generated::*;
            pub struct Code;
        });
        emitter.add_types(source);
        emitter.add_facets(source);
        source.add(emitter.rules(&lines));
        emitter.add_typed(source, plan, direct, &lines);
        source.add(emitter.manifest());
        emitter.add_field_table(source);
        emitter.add_type_table(source);
        emitter.add_rule_table(source);
        source.add(emitter.into_shared_items());
    });
}
