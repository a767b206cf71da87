//! A module for each complex type, with its decoders and encoders.

use kfm_codec::table::{Complex, Field, FieldId, TypeId};
use kfm_model::steps::{RecordSteps, XmlStep};

use super::facets::lengths;
use super::printer::Printer;
use super::text::{block, matching, module};

/// A method of a back end that picks a type's own function by the same name.
struct Method {
    of_trait: &'static str,
    name: &'static str,
    parameters: &'static str,
}

const DECODE_XML: Method =
    Method { of_trait: "DecodeXml", name: "decode_xml", parameters: "xml: &mut XmlDecoder<'_, '_>" };
const ENCODE_XML: Method =
    Method { of_trait: "EncodeXml", name: "encode_xml", parameters: "field: FieldId, xml: &mut XmlEncoder<'_>" };
const DECODE_RECORD: Method =
    Method { of_trait: "DecodeRecords", name: "decode_record", parameters: "record: &mut RecordDecoder<'_, '_>" };
const ENCODE_RECORD: Method =
    Method { of_trait: "EncodeRecords", name: "encode_record", parameters: "record: &mut RecordEncoder<'_>" };
const METHODS: [Method; 4] = [DECODE_XML, ENCODE_XML, DECODE_RECORD, ENCODE_RECORD];

impl Method {
    fn head(&self) -> String {
        format!("pub fn {}({})", self.name, self.parameters)
    }

    fn call(&self, module: &str) -> String {
        let arguments = self.parameters.split(", ").filter_map(|parameter| Some(parameter.split_once(": ")?.0));
        format!("{module}::{}({})", self.name, Vec::from_iter(arguments).join(", "))
    }

    fn of_lines(&self, lines: &[String]) -> Option<String> {
        (!lines.is_empty()).then(|| block(&self.head(), lines))
    }

    fn of_arms(&self, arms: Vec<(String, String)>) -> Option<String> {
        (!arms.is_empty()).then(|| matching(&self.head(), "field", arms, "()"))
    }
}

impl Printer<'_> {
    pub fn module_of(&self, ty: TypeId) -> String {
        format!("in_{}", self.type_names[self.owners[ty.index()].index()])
    }

    /// The modules, and the traits that choose among them.
    pub fn types(&self) -> Vec<String> {
        let (records, mut parts, mut arms) = (RecordSteps::all(self.linked), Vec::new(), METHODS.map(|_| Vec::new()));
        for (ty, complex) in
            (0..).map(TypeId).zip(self.tables.types).filter_map(|(id, ty)| Some((id, ty.complex.as_ref()?)))
        {
            let functions = self.functions(complex, records.iter().find(|record| record.ty == ty));
            for ((method, arms), _) in
                METHODS.iter().zip(&mut arms).zip(&functions).filter(|(_, function)| function.is_some())
            {
                arms.push((self.ty(ty), method.call(&self.module_of(ty))));
            }
            if self.owners[ty.index()] != ty {
                continue;
            }
            let items: Vec<String> = functions.into_iter().flatten().chain([self.content(complex)]).collect();
            parts.push(module(&format!("mod {}", self.module_of(ty)), &items));
        }
        for (method, arms) in METHODS.iter().zip(arms) {
            let head = format!("fn {}(&self, ty: TypeId, {})", method.name, method.parameters);
            let identify =
                (method.name == DECODE_RECORD.name && !records.is_empty()).then(|| self.identify_record(&records));
            let own = (!arms.is_empty()).then(|| matching(&head, "ty", arms, "()"));
            parts.push(block(
                &format!("impl {} for Code", method.of_trait),
                &Vec::from_iter(identify.into_iter().chain(own)),
            ));
        }
        parts
    }

    /// One for each of [`METHODS`], where the type has use for it.
    fn functions(&self, complex: &Complex<'_>, record: Option<&RecordSteps<'_>>) -> [Option<String>; 4] {
        let is_xml = |_: &FieldId| self.tables.layout.is_none();
        let children = complex
            .attributes
            .clone()
            .chain(complex.any_attribute)
            .chain(complex.elements.clone())
            .chain(complex.mixed_text);
        [
            (self.tables.layout.is_none() && complex.holds_children() && complex.is_plain()).then(|| {
                block(
                    &DECODE_XML.head(),
                    &Vec::from_iter(complex.elements.clone().filter_map(|id| self.decode_xml(id))),
                )
            }),
            ENCODE_XML.of_arms(children.filter(is_xml).map(|id| (self.field(id), self.encode_xml(id))).collect()),
            record.and_then(|record| DECODE_RECORD.of_lines(&self.decode_record(record))),
            record.and_then(|record| ENCODE_RECORD.of_lines(&self.encode_record(record))),
        ]
    }

    fn decode_xml(&self, id: FieldId) -> Option<String> {
        let (Field { local, ty, .. }, field) = (self.tables.field(id), self.field(id));
        match self.interpreter.xml_step(id) {
            XmlStep::Text(least, most) => Some(format!("xml.text({local:?}, {field}, {});", lengths(least, most))),
            XmlStep::Value => Some(format!("xml.value({local:?}, {field}, {});", self.validator(*ty))),
            XmlStep::AnyValue => Some(format!("xml.any_value({local:?}, {field});")),
            XmlStep::Element => Some(format!("xml.element({local:?}, {field}, &{}::decode_xml);", self.module_of(*ty))),
            _ => None,
        }
    }

    fn encode_xml(&self, field: FieldId) -> String {
        let local = self.tables.field(field).local;
        match self.interpreter.xml_step(field) {
            XmlStep::Text(..) | XmlStep::Value | XmlStep::AnyValue => format!("xml.value({local:?})"),
            XmlStep::Element => format!("xml.children({local:?})"),
            XmlStep::OtherElement => format!("xml.element({local:?})"),
            XmlStep::Attribute => format!("xml.attribute({local:?})"),
            XmlStep::Foreign => "xml.foreign()".into(),
            XmlStep::ForeignAttribute => "xml.foreign_attribute()".into(),
            XmlStep::MixedText => "xml.text()".into(),
        }
    }
}
