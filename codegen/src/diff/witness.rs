//! Small files that prove a change: the old structure accepts them and the new one does not.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, OnceLock};

use kfm_codec::log::Purpose;
use kfm_codec::output::Output;
use kfm_model::Interpreter;
use kfm_model::definition::{Definition, GroupKind, Name, Process, TypeId, group, one};
use kfm_model::grammar::{DOCUMENT, DeclId, Grammar};
use kfm_runtime::check::Checker;
use kfm_runtime::{Format, Options};
use kfm_wire::xml::escape::attribute;

use crate::Spec;
use crate::instance::sketch::{ChildCounts, Heights, Node, Sketcher};
use crate::instance::values;

const ATTEMPTS: u64 = 40;

/// How to make a witness: the route to an element of the old spec, and the edit to apply there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recipe {
    pub route: Vec<(DeclId, TypeId)>,
    pub edit: Edit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edit {
    /// Any valid content: the smallest first, then random ones.
    Anything,
    Text(String),
    /// Each of these children, this many times.
    Counts(Vec<(DeclId, u32)>),
    /// Just these elements, in this order.
    Children(Vec<DeclId>),
    /// Text among its children.
    Mixed,
    Nil,
    /// Of this derived type.
    Type(TypeId),
    /// An attribute in this namespace that only a wildcard takes.
    ForeignAttribute(String),
    /// An element in this namespace that only this wildcard takes.
    ForeignElement(DeclId, String),
    /// This XML, where that wildcard is.
    Embedded(DeclId, String),
    /// An element, or else an attribute, of this name and with odd content, where a wildcard takes it.
    Undeclared(Name, bool),
    /// An attribute that only a wildcard takes, and its value.
    Attribute(Name, String),
}

pub const NOT_OF_STRUCTURE: &str = "it is a change to the rules or the manifest, which play no part in a witness";
const NONE_IS_VALID: &str = "no file could be made that reaches it and that the old structure accepts";
const NONE_IS_REFUSED: &str = "the new structure accepts every file that was tried";

/// One structure, and what sketching needs to know about it.
#[derive(Debug)]
struct Structure {
    code: Arc<Interpreter>,
    heights: OnceLock<Heights>,
}

impl Structure {
    fn of(own: Definition) -> Option<Self> {
        let encodings = if own.layout.is_some() { own.encodings.clone() } else { Vec::new() };
        let bare = Definition {
            rules: Vec::new(),
            any_namespace: false,
            encodings,
            file_size: None,
            handling_size: None,
            ..own
        };
        Some(Self { code: Arc::new(Interpreter::link(bare).ok()?), heights: OnceLock::new() })
    }

    fn accepts(&self, file: &[u8]) -> bool {
        Format::loaded(self.code.clone()).validate(file, &Options::new()).is_ok_and(|report| report.is_valid())
    }

    fn file(&self, route: &[(DeclId, TypeId)], edit: &Edit, attempt: u64) -> Option<Vec<u8>> {
        let grammar = self.code.linked();
        let heights = self.heights.get_or_init(|| Sketcher::new(grammar, &(), 0).heights).clone();
        let mut sketcher = Sketcher::with_heights(grammar, &(), attempt + 1, heights);
        let mut file = follow(&mut sketcher, route, edit, attempt > 0)?;
        sketcher.settle_references(&mut file);
        Some(written(&self.code, &file, &Options::new()))
    }
}

/// Both specs without rules and manifest.
#[derive(Debug)]
pub struct Structures {
    old: Structure,
    new: Structure,
    /// The old one with every global element as a root.
    opened: OnceLock<Option<Structure>>,
}

impl Structures {
    pub fn of(old: &Spec, new: &Spec) -> Option<Self> {
        let [old, new] = [old, new].map(|spec| Structure::of(spec.definition().clone()));
        Some(Self { old: old?, new: new?, opened: OnceLock::new() })
    }

    /// A witness, or else why there is none.
    pub fn witness(&self, recipe: &Recipe) -> Result<Vec<u8>, &'static str> {
        let mut reason = NONE_IS_VALID;
        for file in
            (0..ATTEMPTS).filter_map(|attempt| self.candidate(recipe, attempt)).filter(|file| self.old.accepts(file))
        {
            if !self.new.accepts(&file) {
                return Ok(file);
            }
            reason = NONE_IS_REFUSED;
        }
        Err(reason)
    }

    fn candidate(&self, Recipe { route, edit }: &Recipe, attempt: u64) -> Option<Vec<u8>> {
        let grammar = self.old.code.linked();
        let global = route
            .get(1)
            .map(|(id, _)| *id)
            .filter(|id| grammar.global_elements.contains(id) || grammar.global_attributes.contains(id));
        let (name, is_attribute, text) = match (edit, global.map(|id| (id, grammar.decl(id)))) {
            (Edit::Undeclared(name, true), _) => (name, true, ["", "%"][attempt as usize % 2].to_owned()),
            (Edit::Undeclared(name, false), _) => (
                name,
                false,
                format!("<{}{} other=\"\">text<other/></{0}>", name.local, attribute("xmlns", &name.namespace)),
            ),
            (Edit::Text(text), Some((_, decl))) if decl.is_attribute() => (&decl.name, true, text.clone()),
            (_, Some((_, decl))) if decl.is_attribute() => (
                &decl.name,
                true,
                values::random(&grammar.simple_types, decl.ty, true, &mut fastrand::Rng::with_seed(attempt))?,
            ),
            (_, Some((id, decl))) => (&decl.name, false, self.global_element(id, route, edit, attempt)?),
            _ => return self.old.file(route, edit, attempt),
        };
        let mut places = checking_wildcards(grammar, &name.namespace, is_attribute);
        let (route, wildcard) = places.swap_remove((attempt as usize / 2).checked_rem(places.len())?);
        self.old.file(
            &route,
            &if is_attribute { Edit::Attribute(name.clone(), text) } else { Edit::Embedded(wildcard, text) },
            0,
        )
    }

    /// The XML of the global element `id`, which only a wildcard leads to.
    fn global_element(&self, id: DeclId, route: &[(DeclId, TypeId)], edit: &Edit, attempt: u64) -> Option<String> {
        let grammar = self.old.code.linked();
        let opened = self
            .opened
            .get_or_init(|| {
                let own = grammar.definition.clone();
                let header = Default::default();
                let roots = group(GroupKind::Choice, own.global_elements.iter().cloned().map(one).collect::<Vec<_>>());
                Structure::of(Definition { document: vec![one(roots)], handling: Vec::new(), header, ..own })
            })
            .as_ref()?;
        let mut route = route.to_vec();
        route[1].0 = opened.code.linked().roots().start + (id - grammar.global_elements.start);
        let file = String::from_utf8(opened.file(&route, edit, attempt)?).ok()?;
        file.split_once("?>").map(|(_, element)| element.trim().into())
    }
}

/// The shortest routes to some wildcards that validate elements from `namespace`.
fn checking_wildcards(grammar: &Grammar, namespace: &str, is_attribute: bool) -> Vec<(Vec<(DeclId, TypeId)>, DeclId)> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut waiting = VecDeque::from([vec![(DOCUMENT, grammar.document_type())]]);
    while found.len() < 10
        && let Some(route) = waiting.pop_front()
    {
        for id in grammar.complex(route[route.len() - 1].1).map_or(0..0, |complex| complex.decls.clone()) {
            let decl = grammar.decl(id);
            match decl.wildcard() {
                Some(own)
                    if own.process != Process::Skip
                        && own.namespaces.allows(namespace)
                        && decl.is_attribute() == is_attribute =>
                {
                    found.push((route.clone(), id))
                }
                None if seen.insert(decl.ty) => waiting.push_back([route.as_slice(), &[(id, decl.ty)]].concat()),
                _ => {}
            }
        }
    }
    found
}

/// The smallest document that contains `route`. Only the element at its end is varied.
fn follow(sketcher: &mut Sketcher<'_>, route: &[(DeclId, TypeId)], edit: &Edit, may_vary: bool) -> Option<Node> {
    let (&(decl, ty), rest) = route.split_first()?;
    let Some(&(next, _)) = rest.first() else { return Some(edited(sketcher, decl, ty, edit, may_vary)) };
    let mut node = sketcher.node_as(decl, ty, &ChildCounts::from([(next, 1)]));
    *node.children.iter_mut().find(|child| child.decl == next)? = follow(sketcher, rest, edit, may_vary)?;
    Some(node)
}

fn edited(sketcher: &mut Sketcher<'_>, decl: DeclId, ty: TypeId, edit: &Edit, may_vary: bool) -> Node {
    let grammar = sketcher.grammar;
    let varies = may_vary && *edit == Edit::Anything;
    let ty = if let Edit::Type(derived) = edit { *derived } else { ty };
    let wishes: ChildCounts = match edit {
        Edit::Counts(counts) => counts.iter().copied().collect(),
        Edit::ForeignElement(wildcard, _) | Edit::Embedded(wildcard, _) => ChildCounts::from([(*wildcard, 1)]),
        _ => ChildCounts::new(),
    };
    (sketcher.is_varied, sketcher.likes_edges) = (varies, varies);
    let is_abstract = grammar.complex(ty).is_some_and(|complex| complex.is_abstract);
    let mut node = if is_abstract { sketcher.node(decl) } else { sketcher.node_as(decl, ty, &wishes) };
    (sketcher.is_varied, sketcher.likes_edges) = (false, false);
    let leaf =
        |decl: DeclId, text: String| Node { decl, ty: grammar.decl(decl).ty, text, nil: false, children: Vec::new() };
    if matches!(edit, Edit::Nil | Edit::Children(_)) {
        node.children.retain(|child| grammar.decl(child.decl).is_attribute());
    }
    match (edit, grammar.complex(node.ty)) {
        (Edit::Text(text), _) => node.text.clone_from(text),
        (Edit::Nil, _) => (node.nil, node.text) = (true, String::new()),
        (Edit::Children(decls), _) => node.children.extend(decls.iter().map(|child| sketcher.node(*child))),
        (Edit::Mixed, Some(complex)) => node.children.extend(complex.mixed_text.map(|decl| leaf(decl, "text".into()))),
        (Edit::ForeignAttribute(namespace), Some(complex)) => {
            node.children
                .splice(..0, complex.any_attribute.map(|decl| leaf(decl, format!("{{{namespace}}}other\0text"))));
        }
        (Edit::Attribute(name, text), Some(complex)) => {
            node.children.splice(..0, complex.any_attribute.map(|decl| leaf(decl, format!("{name}\0{text}"))));
        }
        (Edit::ForeignElement(wildcard, namespace), _) => {
            let xml = sketcher.foreign_element(*wildcard, Some(namespace));
            node.children
                .iter_mut()
                .filter(|child| child.decl == *wildcard)
                .for_each(|child| child.text.clone_from(&xml));
        }
        (Edit::Embedded(wildcard, xml), _) => node
            .children
            .iter_mut()
            .filter(|child| child.decl == *wildcard)
            .for_each(|child| child.text.clone_from(xml)),
        _ => {}
    }
    node
}

fn written(code: &Interpreter, file: &Node, options: &Options) -> Vec<u8> {
    let mut draft = Checker::new(code, Purpose::Build, options).draft;
    file.place_file(&mut draft);
    let encoding = kfm_runtime::build::encoding(draft.tables, &Options::new());
    Output::new(&draft, code, encoding, false, None).outline(&mut draft).bytes
}
