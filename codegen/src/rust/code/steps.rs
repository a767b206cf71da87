//! A module for each complex type, with its decoder and encoder.

use kfm_codec::table::{Complex, Field, FieldId, TypeId};
use kfm_model::steps::{RecordSteps, XmlStep};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::facets::lengths;
use super::tokens::module;
use crate::rust::print::Source;

/// A method of the back end that passes each call on to the function of the same name in a type's module.
struct Dispatcher {
    name: TokenStream,
    parameters: TokenStream,
    arguments: TokenStream,
    arms: Vec<TokenStream>,
}

impl Dispatcher {
    fn new(name: TokenStream, parameters: TokenStream, arguments: TokenStream) -> Self {
        Self { name, parameters, arguments, arms: Vec::new() }
    }

    /// Adds an arm for the type `ty`, and gives the function with `body` that it calls in `module`.
    fn add(&mut self, ty: &TokenStream, module: &Ident, body: TokenStream) -> TokenStream {
        let Self { name, parameters, arguments, arms } = self;
        arms.push(quote!(#ty => #module::#name(#arguments),));
        quote!(pub fn #name(#parameters) { #body })
    }

    /// `None` if no type has the function, so that the trait's default will do.
    fn method(self) -> Option<TokenStream> {
        let Self { name, parameters, arms, .. } = self;
        (!arms.is_empty()).then(|| quote!(fn #name(&self, ty: TypeId, #parameters) { match ty { #(#arms)* _ => (), } }))
    }
}

impl Emitter<'_> {
    pub fn module_of(&self, ty: TypeId) -> Ident {
        format_ident!("in_{}", self.type_names[self.owners[ty.index()].index()].snake)
    }

    /// The modules, and the trait methods that choose among them.
    pub fn add_types(&self, source: &mut Source) {
        let mut decode_xml = Dispatcher::new(quote!(decode_xml), quote!(xml: &mut XmlDecoder<'_, '_>), quote!(xml));
        let mut encode_xml =
            Dispatcher::new(quote!(encode_xml), quote!(field: FieldId, xml: &mut XmlEncoder<'_>), quote!(field, xml));
        let mut decode_record =
            Dispatcher::new(quote!(decode_record), quote!(record: &mut RecordDecoder<'_, '_>), quote!(record));
        let mut encode_record =
            Dispatcher::new(quote!(encode_record), quote!(record: &mut RecordEncoder<'_>), quote!(record));
        let records = RecordSteps::all(self.linked);
        for (id, row) in (0..).map(TypeId).zip(self.tables.types) {
            let Some(complex) = &row.complex else { continue };
            let ty = self.ty(id);
            let name = self.module_of(id);
            let mut items = Vec::new();
            if self.tables.layout.is_none() {
                items.extend(self.xml_decoder(complex).map(|body| decode_xml.add(&ty, &name, body)));
                items.extend(self.xml_encoder(complex).map(|body| encode_xml.add(&ty, &name, body)));
            }
            if let Some(record) = records.iter().find(|record| record.ty == id && !record.cells.is_empty()) {
                items.push(decode_record.add(&ty, &name, self.record_decoder(record)));
                items.push(encode_record.add(&ty, &name, self.record_encoder(record)));
            }
            if self.owners[id.index()] == id {
                items.push(self.content(complex));
                source.add(module(&name, items));
            }
        }
        let identify_record = (!records.is_empty()).then(|| self.identify_record(&records));
        let [decode_xml, encode_xml, decode_record, encode_record] =
            [decode_xml, encode_xml, decode_record, encode_record].map(Dispatcher::method);
        source.add(quote! {
            impl DecodeXml for Code { #decode_xml }
            impl EncodeXml for Code { #encode_xml }
            impl DecodeRecords for Code { #identify_record #decode_record }
            impl EncodeRecords for Code { #encode_record }
        });
    }

    fn xml_decoder(&self, complex: &Complex<'_>) -> Option<TokenStream> {
        let steps = complex.elements.clone().filter_map(|id| self.decode_xml(id));
        (complex.holds_children() && complex.is_plain()).then(|| steps.collect())
    }

    fn decode_xml(&self, id: FieldId) -> Option<TokenStream> {
        let Field { local, ty, .. } = self.tables.field(id);
        let field = self.field(id);
        match self.interpreter.xml_step(id) {
            XmlStep::Text(least, most) => {
                let lengths = lengths(least, most);
                Some(quote!(xml.text(#local, #field, #lengths);))
            }
            XmlStep::Value => {
                let validator = self.validator(*ty);
                Some(quote!(xml.value(#local, #field, #validator);))
            }
            XmlStep::AnyValue => Some(quote!(xml.any_value(#local, #field);)),
            XmlStep::Element => {
                let module = self.module_of(*ty);
                Some(quote!(xml.element(#local, #field, &#module::decode_xml);))
            }
            _ => None,
        }
    }

    fn xml_encoder(&self, complex: &Complex<'_>) -> Option<TokenStream> {
        let attributes = complex.attributes.clone().chain(complex.any_attribute);
        let children: Vec<FieldId> = attributes.chain(complex.elements.clone()).chain(complex.mixed_text).collect();
        let fields = children.iter().map(|id| self.field(*id));
        let steps = children.iter().map(|id| self.encode_xml(*id));
        (!children.is_empty()).then(|| quote!(match field { #(#fields => #steps,)* _ => (), }))
    }

    fn encode_xml(&self, field: FieldId) -> TokenStream {
        let local = self.tables.field(field).local;
        match self.interpreter.xml_step(field) {
            XmlStep::Text(..) | XmlStep::Value | XmlStep::AnyValue => quote!(xml.value(#local)),
            XmlStep::Element => quote!(xml.children(#local)),
            XmlStep::OtherElement => quote!(xml.element(#local)),
            XmlStep::Attribute => quote!(xml.attribute(#local)),
            XmlStep::Foreign => quote!(xml.foreign()),
            XmlStep::ForeignAttribute => quote!(xml.foreign_attribute()),
            XmlStep::MixedText => quote!(xml.text()),
        }
    }
}
