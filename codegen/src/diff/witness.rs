//! Small files that prove a change: the old structure accepts them and the new one does not.

use std::sync::Arc;

use kfm_codec::log::Purpose;
use kfm_codec::records::RecordOutput;
use kfm_codec::xml::XmlOutput;
use kfm_interpreter::Interpreter;
use kfm_interpreter::grammar::DeclId;
use kfm_interpreter::model::{Definition, TypeId};
use kfm_runtime::check::Checker;
use kfm_runtime::{Encoding, Format, Options};

use crate::Spec;
use crate::instance::sketch::{Node, Sketcher, Wishes};

const ATTEMPTS: u64 = 40;

/// The way from the document to an element of the old spec, and what to make of that element.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recipe {
    pub route: Vec<(DeclId, TypeId)>,
    pub edit: Edit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edit {
    /// The least that will do, or else something at random.
    Anything,
    Text(String),
    /// These children so often.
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
}

/// Both specs without rules and manifest.
#[derive(Debug)]
pub struct Structures([Arc<Interpreter>; 2]);

impl Structures {
    pub fn of(old: &Spec, new: &Spec) -> Option<Self> {
        let bare = |spec: &Spec| {
            let own = spec.definition().clone();
            let encodings = if own.layout.is_some() { own.encodings.clone() } else { Vec::new() };
            Interpreter::link(Definition {
                rules: Vec::new(),
                any_namespace: false,
                encodings,
                file_size: None,
                handling_size: None,
                ..own
            })
            .ok()
            .map(Arc::new)
        };
        Some(Self([bare(old)?, bare(new)?]))
    }

    pub fn witness(&self, recipe: &Recipe) -> Option<Vec<u8>> {
        let (grammar, options) = (self.0[0].linked(), Options::new());
        let mut sketcher = Sketcher::new(grammar, &(), 1);
        (0..ATTEMPTS).find_map(|attempt| {
            sketcher.begin();
            let file = written(&self.0[0], &follow(&mut sketcher, &recipe.route, &recipe.edit, attempt > 0)?, &options);
            let [old, new] = self.0.each_ref().map(|code| {
                Format::loaded(code.clone()).validate(file.as_slice(), &options).ok().map(|report| report.is_valid())
            });
            (old? && !new?).then_some(file)
        })
    }
}

/// The least that leads along `route`. Only the element at its end is varied.
fn follow(sketcher: &mut Sketcher<'_>, route: &[(DeclId, TypeId)], edit: &Edit, may_vary: bool) -> Option<Node> {
    let (&(decl, ty), rest) = route.split_first()?;
    let Some(&(next, _)) = rest.first() else { return Some(edited(sketcher, decl, ty, edit, may_vary)) };
    let mut node = sketcher.node_as(decl, ty, &Wishes::from([(next, 1)]));
    *node.children.iter_mut().find(|child| child.decl == next)? = follow(sketcher, rest, edit, may_vary)?;
    Some(node)
}

fn edited(sketcher: &mut Sketcher<'_>, decl: DeclId, ty: TypeId, edit: &Edit, may_vary: bool) -> Node {
    let (grammar, varies) = (sketcher.grammar, may_vary && *edit == Edit::Anything);
    let ty = if let Edit::Type(derived) = edit { *derived } else { ty };
    let wishes: Wishes = match edit {
        Edit::Counts(counts) => counts.iter().copied().collect(),
        Edit::ForeignElement(wildcard, _) => Wishes::from([(*wildcard, 1)]),
        _ => Wishes::new(),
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
        (Edit::ForeignElement(wildcard, namespace), _) => {
            let xml = format!("<other{}/>", kfm_wire::xml::escape::attribute("xmlns", namespace));
            node.children
                .iter_mut()
                .filter(|child| child.decl == *wildcard)
                .for_each(|child| child.text.clone_from(&xml));
        }
        _ => {}
    }
    node
}

fn written(code: &Interpreter, file: &Node, options: &Options) -> Vec<u8> {
    let mut draft = Checker::new(code, Purpose::Build, options).draft;
    file.place_file(&mut draft);
    let encoding = draft.tables.encodings.first().and_then(|name| Encoding::from_name(name)).unwrap_or(Encoding::Utf8);
    match &draft.tables.layout {
        Some(layout) => RecordOutput::new(layout.width, encoding, "\n").outline(&mut draft, code).bytes,
        None => XmlOutput::new(&draft, encoding, "\n", None).outline(&draft, code).bytes,
    }
}
