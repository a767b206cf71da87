//! From a linked model to the constant tables that the runtime takes. The generator prints these same tables.

mod conditions;
mod fields;
mod layout;
mod types;

use bumpalo::Bump;
use hashbrown::HashMap;
use kfm_codec::path::{self, Path, Routes};
use kfm_codec::table::{self, FieldId, Tables, TypeId};
use kfm_runtime::manifest::{FileNames, HeaderField, Manifest, Total};

pub use self::conditions::Parts;
use self::conditions::{Conditions, Filter};
use crate::definition::{ConstraintKind, Name, XPath};
use crate::linked::Linked;
use crate::rules;
use crate::steps::{RecordSteps, XmlStep};

pub struct Lowered<'a> {
    pub manifest: Manifest<'a>,
    /// The paths of the rules, by their numbers.
    pub paths: Vec<Path<'a>>,
    pub records: Vec<RecordSteps<'a>>,
    /// By field.
    pub xml_steps: Vec<XmlStep>,
    /// By the numbers of the instances, and of the filters.
    pub parts: Vec<Parts<'a>>,
    pub filters: Vec<Filter<'a>>,
}

#[derive(Clone, Copy)]
struct Lowering<'a> {
    linked: &'a Linked,
    arena: &'a Bump,
}

pub fn lower<'a>(linked: &'a Linked, arena: &'a Bump) -> Lowered<'a> {
    let lowering = Lowering { linked, arena };
    let paths: Vec<Path<'a>> = linked.rules.paths.iter().map(|path| lowering.path(path)).collect();
    let conditions = Conditions { lowering, paths: &paths };
    let parts = linked.rules.instances.iter().map(|instance| conditions.parts(instance)).collect();
    let filters = linked.rules.filters.iter().map(|subjects| conditions.filter(subjects)).collect();
    let manifest = lowering.manifest(&paths);
    let fields = 0..manifest.tables.fields.len() as FieldId;
    let xml_steps = fields.map(|field| XmlStep::of(linked, &manifest.tables, field)).collect();
    Lowered { manifest, xml_steps, paths, parts, filters, records: RecordSteps::all(linked) }
}

impl<'a> Lowering<'a> {
    fn slice<T>(self, items: impl IntoIterator<Item = T>) -> &'a [T] {
        let mut items = items.into_iter();
        match items.size_hint() {
            (count, Some(most)) if count == most => {
                self.arena.alloc_slice_fill_with(count, |_| items.next().expect("the iterator is as long as it says"))
            }
            _ => self.arena.alloc_slice_fill_iter(Vec::from_iter(items)),
        }
    }

    fn texts(self, texts: &'a [String]) -> &'a [&'a str] {
        self.slice(texts.iter().map(String::as_str))
    }

    fn manifest(self, rule_paths: &[Path<'a>]) -> Manifest<'a> {
        let definition = &self.linked.definition;
        let paths = &self.linked.manifest;
        let rules = &self.linked.rules;
        let header = |path: &'a Option<rules::Path>| {
            path.as_ref()
                .map(|path| HeaderField { path: self.path(path), derived: self.slice(rules.derived_from(path)) })
        };
        let by_kind =
            |paths: &'a [(FieldId, rules::Path)]| self.slice(paths.iter().map(|(kind, path)| (*kind, self.path(path))));
        let total = |&rules::Total { path, is_sum, filter }: &rules::Total| match rule_paths[path] {
            Path::Routes(routes) => Some(Total { routes, is_sum, filter }),
            Path::It | Path::Child(_) => None,
        };
        let names = &definition.file_names;
        Manifest {
            id: &definition.id,
            edition: &definition.edition,
            title: &definition.title,
            receipt_label: definition.receipt_label.as_deref(),
            file_names: FileNames {
                file: self.texts(&names.file),
                receipt: self.texts(&names.receipt),
                report: self.texts(&names.report),
            },
            filer: header(&paths.filer),
            number: header(&paths.number),
            time: header(&paths.time),
            reference: definition.reference.as_deref(),
            reference_paths: by_kind(&paths.references),
            key: self.texts(&definition.key),
            key_paths: by_kind(&paths.keys),
            totals: self.slice(rules.totals.iter().filter_map(total)),
            total_fields: self.slice(rules.filled_with_totals(self.linked.has_groups())),
            roles: self.slice(definition.roles.iter().map(|(role, name)| (*role, name.as_str()))),
            hints: self
                .slice(definition.hints.iter().map(|(hint, key, words)| (*hint, key.as_str(), self.texts(words)))),
            ledger: self.slice(definition.ledger.iter().map(|(fact, place)| (fact.as_str(), place.as_str()))),
            tables: self.tables(),
        }
    }

    fn tables(self) -> Tables<'a> {
        let definition = &self.linked.definition;
        let types = self.types();
        Tables {
            fields: self.fields(types),
            types,
            rules: self.rules(),
            constraints: self.constraints(),
            global_elements: self.linked.global_elements.clone(),
            global_attributes: self.linked.global_attributes.clone(),
            typed_root: self.linked.typed_root,
            layout: definition.layout.as_ref().map(|layout| self.layout(layout)),
            any_namespace: definition.any_namespace,
            names_assumed: definition.names_assumed,
            allows_default_namespace: self.allows_default_namespace(),
            encodings: self.texts(&definition.encodings),
            file_size: definition.file_size,
            handling_size: definition.handling_size,
        }
    }

    fn path(self, path: &'a rules::Path) -> Path<'a> {
        match path.routes().collect::<Vec<_>>()[..] {
            [[]] if !path.outward => Path::It,
            [[child]] if !path.outward && !self.linked.decl(*child).repeats => Path::Child(*child),
            _ => Path::Routes(self.arena.alloc(Routes {
                label: &path.label,
                swedish_label: if path.swedish_label == path.label { "" } else { &path.swedish_label },
                outward: path.outward,
                anchors: self.steps(&path.anchors),
            })),
        }
    }

    fn steps(self, steps: &[rules::Step]) -> &'a [path::Step<'a>] {
        self.slice(steps.iter().map(|step| path::Step {
            repeats: self.linked.decl(step.decl).repeats,
            is_end: step.is_end,
            ..path::one(step.decl, self.steps(&step.next))
        }))
    }

    fn rules(self) -> &'a [table::Rule<'a>] {
        self.slice(self.linked.definition.rules.iter().enumerate().map(|(index, rule)| table::Rule {
            level: rule.level,
            id: &rule.id,
            code: rule.code.as_deref(),
            section: &rule.section,
            assumed: rule.assumed,
            check: self.linked.rules.checks.iter().find(|(_, rule)| *rule == index).map(|(fault, _)| *fault),
            scope: self.arena.alloc_str(&rule.scope()),
            demand: self.arena.alloc_str(&rule.demand()),
            mend: &rule.mend,
            law: &rule.law,
            exceptions: &rule.exceptions,
            swedish_mend: &rule.swedish.mend,
            swedish_law: &rule.swedish.law,
            swedish_says: &rule.swedish.says,
        }))
    }

    fn constraints(self) -> &'a [table::Constraint<'a>] {
        let all = &self.linked.constraints;
        let numbers: HashMap<&Name, usize> =
            all.iter().enumerate().map(|(number, constraint)| (&constraint.name, number)).collect();
        self.slice(all.iter().map(|constraint| {
            let key = if let ConstraintKind::KeyRef(key) = &constraint.kind { Some(key) } else { None };
            table::Constraint {
                name: &constraint.name.local,
                is_key: constraint.kind == ConstraintKind::Key,
                is_reference: key.is_some(),
                refers_to: key.and_then(|key| numbers.get(key).copied()),
                selector: self.xpaths(&constraint.selector),
                fields: self.slice(constraint.fields.iter().map(|field| self.xpaths(field))),
            }
        }))
    }

    fn xpaths(self, paths: &'a [XPath]) -> &'a [table::XPath<'a>] {
        self.slice(paths.iter().map(|path| {
            let steps = path.steps.iter().map(|test| table::NameTest {
                attribute: test.attribute,
                namespace: test.namespace.as_deref(),
                local: test.local.as_deref(),
            });
            table::XPath { any_depth: path.any_depth, steps: self.slice(steps) }
        }))
    }

    fn allows_default_namespace(self) -> bool {
        let grammar = self.linked;
        let is_safe = |id: FieldId| {
            let decl = grammar.decl(id);
            (decl.is_attribute() || !decl.name.namespace.is_empty())
                && decl.ty != TypeId::ANY
                && !grammar.holds_qnames(decl.ty)
        };
        let mut type_names = grammar.definition.types.iter().filter_map(|ty| ty.name.as_ref());
        type_names.all(|name| !name.namespace.is_empty()) && grammar.reachable().into_iter().skip(1).all(is_safe)
    }
}
