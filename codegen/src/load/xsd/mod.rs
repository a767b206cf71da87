//! From XSD files to the model, with everything inherited or referred to written out.

mod attributes;
mod complex;
mod constraints;
mod documents;
mod elements;
mod globals;
mod legal;
mod node;
mod simple;
mod vocabulary;

use bumpalo::Bump;
use hashbrown::{HashMap, HashSet};
use kfm_diagnostics::wording::{nearest, nearest_few};
use kfm_model::definition::{
    Builtin, ComplexType, Definition, GroupKind, Header, SpecError, Term, Type, TypeId, TypeKind, Variety, anonymous,
    group, one, simple,
};
use kfm_model::grammar::Grammar;
use kfm_wire::limits;
use kfm_wire::xml::XS_NAMESPACE;
use toml::Spanned;

use self::documents::SchemaFiles;
#[cfg(feature = "diff")]
pub use self::documents::parse;
use self::globals::Globals;
use self::node::{Node, Parsed, SpecResult};
use super::files::{Files, beside};
use super::manifest::{Located, Manifest, Table};

/// Adds the types, the roots and the global declarations to `definition`, and gives the warnings.
pub fn read(
    schema: &Spanned<String>,
    manifest: &Manifest,
    at: &Located<'_>,
    files: &mut Files<'_>,
    definition: &mut Definition,
) -> Result<Vec<SpecError>, Vec<SpecError>> {
    let texts = Bump::new();
    let SchemaFiles { files: parsed, missing } =
        documents::gather(&texts, beside(at.path, schema.get_ref()), at.of(schema), &manifest.imports, at, files)
            .map_err(|error| vec![error])?;

    let mut errors = Vec::new();
    parsed.iter().for_each(|parsed| vocabulary::check(Node::root_of(parsed), "", &mut errors));
    if !errors.is_empty() {
        return Err(errors);
    }
    if let Err(error) = Reader::new(&parsed, &manifest.names).and_then(|reader| reader.define(manifest, at, definition))
    {
        // A file that is missing is the likely cause.
        return Err(missing.into_iter().chain([error]).collect());
    }
    let has_namespace = !parsed[0].namespace.is_empty();
    definition.any_namespace = manifest.assumed.namespace && !has_namespace;
    definition.names_assumed = manifest.assumed.names && !has_namespace;
    definition.shares_content =
        manifest.rules.is_none() && definition.handling.is_empty() && definition.header == Header::default();
    definition.takes_typed_root = definition.shares_content && manifest.root.is_none();
    Ok(missing
        .into_iter()
        .map(|error| SpecError { message: format!("{}; what it declares is not checked", error.message), ..error })
        .collect())
}

/// What XSD 1.0 forbids in a schema that has been read as `grammar`.
pub fn faults(
    schema: &Spanned<String>,
    manifest: &Manifest,
    at: &Located<'_>,
    files: &mut Files<'_>,
    grammar: &Grammar,
) -> SpecResult<Vec<SpecError>> {
    let texts = Bump::new();
    let parsed =
        documents::gather(&texts, beside(at.path, schema.get_ref()), at.of(schema), &manifest.imports, at, files)?
            .files;
    Ok(legal::faults(&parsed, Reader::new(&parsed, &manifest.names)?, grammar))
}

enum TypeState<'a> {
    Waiting(Node<'a>),
    Reading(Node<'a>),
    Done(Box<Type>),
}

struct Reader<'a> {
    globals: Globals<'a>,
    types: Vec<TypeState<'a>>,
    type_ids: HashMap<(usize, usize), TypeId>,
    type_nodes: HashMap<TypeId, Node<'a>>,
    /// The type that stands for `xs:ENTITIES`, once that has been used.
    entities: Option<TypeId>,
    names: &'a Table,
    used_names: HashSet<String>,
    wire_names: HashSet<String>,
    depth: usize,
    declarations: usize,
    /// Some wildcard checks what it takes, so the global declarations are needed.
    checks_foreign: bool,
}

impl<'a> Reader<'a> {
    fn new(parsed: &'a [Parsed<'a>], names: &'a Table) -> SpecResult<Self> {
        let (used_names, wire_names) = Default::default();
        Ok(Self {
            globals: Globals::of(parsed)?,
            entities: None,
            types: Vec::new(),
            type_ids: HashMap::new(),
            type_nodes: HashMap::new(),
            names,
            used_names,
            wire_names,
            depth: 0,
            declarations: 0,
            checks_foreign: false,
        })
    }

    fn define(mut self, manifest: &Manifest, at: &Located<'_>, definition: &mut Definition) -> SpecResult<()> {
        for node in self.globals.all("type") {
            self.type_id(node);
        }
        let mut elements = Vec::new();
        for node in self.globals.all("element") {
            elements.extend(Some(self.element(node)?).filter(|_| !node.flag("abstract")));
        }
        self.finish_types()?;
        let mut roots = if self.checks_foreign { elements.clone() } else { std::mem::take(&mut elements) };
        if let Some(root) = &manifest.root {
            let is_named = |element: &kfm_model::definition::Element, name: &String| {
                element.public_name() == name || element.name.to_string() == *name || element.name.local == *name
            };
            let wanted = root.get_ref().to_vec();
            if let Some(name) = wanted.iter().find(|name| !roots.iter().any(|element| is_named(element, name))) {
                let mend = format!(
                    "The nearest are {}. Use one, or map it to {name} under [names].",
                    nearest_few(name, roots.iter().map(|element| element.public_name()))
                );
                return Err(SpecError::new(&at.of(root), format!("the schema has no global element {name}"), mend));
            }
            roots.retain(|element| wanted.iter().any(|name| is_named(element, name)));
        }
        definition.document = vec![one(group(GroupKind::Choice, roots.into_iter().map(one).collect::<Vec<_>>()))];
        if self.checks_foreign {
            definition.global_elements = elements;
            definition.global_attributes = self
                .globals
                .all("attribute")
                .into_iter()
                .map(|node| self.declared_attribute(node))
                .collect::<SpecResult<_>>()?;
            self.finish_types()?;
        }
        let unused = self.names.iter().filter(|(wire, _)| !self.used_names.contains(*wire)).map(|(wire, public)| {
            let mend = nearest(wire, self.wire_names.iter().map(String::as_str))
                .map_or("Remove it.".into(), |near| format!("Did you mean {near}?"));
            SpecError::new(
                &at.of(public),
                format!("[names] has {wire}, which the schema does not"),
                format!("{mend} The schema's name goes on the left."),
            )
        });
        if let Some(error) = unused.into_iter().next() {
            return Err(error);
        }
        definition.types = self
            .types
            .into_iter()
            .filter_map(|slot| if let TypeState::Done(ty) = slot { Some(without_bare_mixing(*ty)) } else { None })
            .collect();
        Ok(())
    }

    fn finish_types(&mut self) -> SpecResult<()> {
        let mut index = 0;
        while index < self.types.len() {
            self.read_type(TypeId::defined(index as u32))?;
            index += 1;
        }
        Ok(())
    }

    fn global(&self, from: Node<'a>, kind: &'a str, qname: &str) -> SpecResult<Node<'a>> {
        self.globals.find(from, kind, qname)
    }

    fn add_type(&mut self, ty: Type) -> TypeId {
        self.types.push(TypeState::Done(ty.into()));
        TypeId::defined(self.types.len() as u32 - 1)
    }

    /// The id of the type that `node` defines. The type itself is read later, so recursion costs nothing.
    fn type_id(&mut self, node: Node<'a>) -> TypeId {
        *self.type_ids.entry(node.key()).or_insert_with(|| {
            let id = TypeId::defined(self.types.len() as u32);
            self.types.push(TypeState::Waiting(node));
            self.type_nodes.insert(id, node);
            id
        })
    }

    fn type_named(&mut self, from: Node<'a>, qname: &str) -> SpecResult<TypeId> {
        let name = from.resolve(qname)?;
        if name.namespace != XS_NAMESPACE || self.globals.get("type", &name).is_some() {
            return self.global(from, "type", qname).map(|node| self.type_id(node));
        }
        self.checks_foreign |= name.local == "anyType" && from.kind() != "restriction";
        // No DTD is read, so the name of an entity is judged by its form alone.
        let builtin = match name.local.as_str() {
            "NOTATION" => Some(Builtin::QName),
            "ENTITY" => Some(Builtin::NcName),
            "ENTITIES" => return Ok(self.entities()),
            local => Builtin::from_name(local),
        };
        builtin.map(TypeId::from).or((name.local == "anyType").then_some(TypeId::ANY)).ok_or_else(|| {
            match name.local.as_str() {
                "dateTimeStamp" | "dayTimeDuration" | "yearMonthDuration" | "anyAtomicType" | "error" => from.error(
                    format!("xs:{} is XSD 1.1, which is not supported", name.local),
                    "Use its base type with a pattern.",
                ),
                local => from.error(
                    format!("there is no type {qname}"),
                    format!(
                        "The nearest are {}.",
                        nearest_few(local, Builtin::ALL.iter().map(|builtin| builtin.name()))
                    ),
                ),
            }
        })
    }

    fn entities(&mut self) -> TypeId {
        let list =
            kfm_model::definition::SimpleType { min_length: Some(1), ..simple(Variety::List(Builtin::NcName.into())) };
        let id = self
            .entities
            .unwrap_or_else(|| self.add_type(Type { base: Some(Builtin::AnySimple.into()), ..anonymous(list) }));
        *self.entities.insert(id)
    }

    /// The type that `node` names in `attribute`, or defines in a child.
    fn own_type(&mut self, node: Node<'a>, attribute: &str) -> SpecResult<Option<TypeId>> {
        match (node.get(attribute), node.child(&["simpleType", "complexType"])) {
            (Some(_), Some(_)) => {
                Err(node.error(format!("xs:{} both names a type and defines one", node.kind()), "Keep one of them."))
            }
            (Some(qname), None) => self.type_named(node, qname).map(Some),
            (None, inner) => Ok(inner.map(|inner| self.type_id(inner))),
        }
    }

    /// Runs `read` one level further in, within the limit.
    fn deeper<T>(&mut self, node: Node<'a>, read: impl FnOnce(&mut Self) -> SpecResult<T>) -> SpecResult<T> {
        if self.depth >= limits::SCHEMA_NESTING {
            let message =
                format!("this refers to itself, or builds on more than {} other declarations", limits::SCHEMA_NESTING);
            return Err(node.error(message, "Break the chain; only an element may lead back to its own type."));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn count(&mut self, node: Node<'a>, declarations: usize) -> SpecResult<()> {
        self.declarations += declarations;
        let is_within = self.declarations <= limits::SCHEMA_ELEMENTS;
        is_within.then_some(()).ok_or_else(|| {
            node.error(
                format!("written out, the schema has more than {} declarations", limits::SCHEMA_ELEMENTS),
                "Split the schema.",
            )
        })
    }

    fn read_type(&mut self, id: TypeId) -> SpecResult<Option<&Type>> {
        let Some(index) = id.defined_index() else { return Ok(None) };
        match self.types[index] {
            TypeState::Reading(node) => return Err(node.error("this type is derived from itself", "Break the circle.")),
            TypeState::Waiting(node) => {
                self.types[index] = TypeState::Reading(node);
                let ty = self.deeper(node, |reader| {
                    if node.kind() == "simpleType" { reader.simple_type(node) } else { reader.complex_type(node) }
                })?;
                let name =
                    (node.is_global() && !self.globals.is_replaced(node)).then(|| node.declared_name()).transpose()?;
                // A type may be renamed too, which changes only its name in Rust.
                self.used_names.extend(name.iter().map(|name| name.local.clone()));
                self.types[index] = TypeState::Done(Box::new(Type { name, notes: node.notes(), ..ty }));
            }
            TypeState::Done(_) => {}
        }
        Ok(if let TypeState::Done(ty) = &self.types[index] { Some(ty) } else { None })
    }

    fn kind_of(&mut self, id: TypeId) -> SpecResult<TypeKind> {
        let built_in = || {
            id.builtin().map_or_else(
                || kfm_model::grammar::any_type().into(),
                |builtin| kfm_model::definition::SimpleType::of(builtin).into(),
            )
        };
        Ok(self.read_type(id)?.map_or_else(built_in, |ty| ty.kind.clone()))
    }

    /// The name under `[names]` for what `node` declares: as `Parent/Name`, or else as `Name`.
    fn alias(&mut self, node: Node<'a>, wire: &str) -> Option<String> {
        if self.names.is_empty() {
            return None;
        }
        self.wire_names.insert(wire.into());
        let parent = node.xml.ancestors().skip(1).find_map(|ancestor| ancestor.attribute("name"));
        let (key, public) = parent
            .and_then(|parent| self.names.get_key_value(&format!("{parent}/{wire}")))
            .or(self.names.get_key_value(wire))?;
        self.used_names.insert(key.clone());
        Some(public.get_ref().trim_start_matches('@').into())
    }

    /// The XML of a type that is not built in.
    fn type_node(&self, id: TypeId) -> Option<Node<'a>> {
        self.type_nodes.get(&id).copied()
    }
}

/// Mixed content without elements is just a string.
fn without_bare_mixing(mut ty: Type) -> Type {
    fn has_elements(term: &Term) -> bool {
        if let Term::Group(group) = term { group.items.iter().any(|item| has_elements(&item.term)) } else { true }
    }
    if let TypeKind::Complex(complex) = &mut ty.kind
        && complex.mixed
        && !complex.content.iter().any(|particle| has_elements(&particle.term))
    {
        *complex = ComplexType {
            mixed: false,
            content: Vec::new(),
            text: complex.text.or(Some(Builtin::String.into())),
            ..std::mem::take(complex)
        };
    }
    ty
}
