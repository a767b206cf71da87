//! Trees of elements that follow a grammar's structure.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;
use kfm_codec::draft::Draft;
use kfm_codec::tree::{NodeId, TOP};
#[cfg(feature = "diff")]
use kfm_model::definition::Builtin;
use kfm_model::definition::{GroupKind, Namespaces, Particle, Preset, Process, Term, TypeId};
use kfm_model::grammar::{DeclId, DeclKind, Grammar};
use kfm_runtime::Position;
use kfm_wire::xml::escape::attribute;

use super::values;

/// A type whose values have been searched for in vain this often is given up.
const MOST_MISSES: u32 = 5;
/// Past this many nodes only what is mandatory is added, and far past it nothing is.
const ENOUGH_NODES: usize = 400;
const DEEPEST: usize = 60;
/// The cost of a type that no finite element has.
const ENDLESS: u32 = u32::MAX / 2;

#[derive(Debug, Clone)]
pub struct Node {
    pub decl: DeclId,
    pub ty: TypeId,
    pub text: String,
    pub nil: bool,
    pub children: Vec<Node>,
}

/// How often each child should come, as far as the content model allows.
pub type ChildCounts = HashMap<DeclId, u32>;

/// The height of the smallest element of each type, which is slow to work out.
pub type Heights = Arc<HashMap<TypeId, u32>>;

/// What a sample knows about fields beyond their types.
pub trait FieldHints {
    fn text(&self, _decl: DeclId, _rng: &mut Rng) -> Option<String> {
        None
    }

    /// How often it should come, if that is not left to chance.
    fn count(&self, _decl: DeclId) -> Option<u32> {
        None
    }

    /// Whether building supplies it, even if it is mandatory.
    fn leaves_out(&self, _decl: DeclId) -> bool {
        false
    }
}

impl FieldHints for () {}

pub struct Sketcher<'a> {
    pub grammar: &'a Grammar,
    pub rng: Rng,
    taste: &'a dyn FieldHints,
    /// Optional things are added by chance; otherwise only as wished.
    pub is_varied: bool,
    /// Some values are at the edge of their limits.
    pub likes_edges: bool,
    /// A value is sometimes mended with another of the file, which a rule may want it to equal.
    pub copies_values: bool,
    pub heights: Heights,
    /// How often in a row no value of each type was found.
    misses: HashMap<TypeId, u32>,
    made: usize,
    depth: usize,
}

impl Node {
    /// Puts what it holds under `at` in the tree. Each node's line is its rank in `order`, from 1.
    pub fn place(&self, draft: &mut Draft<'_>, at: NodeId, path: &mut Vec<usize>, order: &mut Vec<Vec<usize>>) {
        order.push(path.clone());
        draft.tree[at].at = Position::new(order.len() as u64, 1);
        (draft.tree[at].ty, draft.tree[at].nil) = (self.ty, self.nil);
        draft.tree.set_text(at, &self.text);
        for (index, child) in self.children.iter().enumerate() {
            let node = draft.append(at, child.decl, Position::default());
            path.push(index);
            child.place(draft, node, path, order);
            path.pop();
        }
    }

    /// Puts a whole file in the tree, and gives the path of each line.
    pub fn place_file(&self, draft: &mut Draft<'_>) -> Vec<Vec<usize>> {
        let mut order = Vec::new();
        self.place(draft, TOP, &mut Vec::new(), &mut order);
        order
    }

    /// The values in it that are not empty.
    pub fn texts(&self) -> Vec<&str> {
        self.children.iter().flat_map(Self::texts).chain([self.text.as_str()]).filter(|text| !text.is_empty()).collect()
    }

    pub fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |node, index| &mut node.children[*index])
    }
}

impl<'a> Sketcher<'a> {
    pub fn with_heights(grammar: &'a Grammar, taste: &'a dyn FieldHints, seed: u64, heights: Heights) -> Self {
        Self {
            grammar,
            rng: Rng::with_seed(seed),
            taste,
            is_varied: false,
            likes_edges: false,
            copies_values: false,
            heights,
            misses: HashMap::new(),
            made: 0,
            depth: 0,
        }
    }

    pub fn new(grammar: &'a Grammar, taste: &'a dyn FieldHints, seed: u64) -> Self {
        let mut sketcher = Self::with_heights(grammar, taste, seed, Heights::default());
        let types: Vec<TypeId> = (0..=grammar.document_type().0).map(TypeId).collect();
        for _ in 0..DEEPEST {
            let heights = Arc::new(types.iter().map(|ty| (*ty, sketcher.height_of_type(*ty))).collect());
            if std::mem::replace(&mut sketcher.heights, heights) == sketcher.heights {
                break;
            }
        }
        sketcher
    }

    fn height_of_type(&self, ty: TypeId) -> u32 {
        match self.grammar.complex(ty) {
            Some(complex) if complex.is_abstract => {
                complex.derived.iter().map(|ty| self.height(*ty)).min().unwrap_or(ENDLESS)
            }
            Some(complex) => {
                let content = self.grammar.content(ty);
                (1 + numbered(&content, complex.elements.start)
                    .map(|(item, first)| self.cost(item, first, &ChildCounts::new()))
                    .max()
                    .unwrap_or(0))
                .min(ENDLESS)
            }
            None => 0,
        }
    }

    fn height(&self, ty: TypeId) -> u32 {
        self.heights.get(&ty).copied().unwrap_or(ENDLESS)
    }

    /// How deep the least that `particle` allows must go. What is wished away, or cannot be made up, costs more.
    fn cost(&self, particle: &Particle, first: DeclId, wishes: &ChildCounts) -> u32 {
        if particle.min == 0 { 0 } else { self.cost_of_one(particle, first, wishes) }
    }

    fn cost_of_one(&self, particle: &Particle, first: DeclId, wishes: &ChildCounts) -> u32 {
        match &particle.term {
            Term::Element(element) => {
                self.height(element.ty).max(if wishes.get(&first) == Some(&0) { 1_000 } else { 0 })
            }
            Term::Any(_) => 100,
            Term::Group(group) => {
                let costs = numbered(&group.items, first).map(|(item, first)| self.cost(item, first, wishes));
                if group.kind == GroupKind::Choice { costs.min().unwrap_or(ENDLESS) } else { costs.max().unwrap_or(0) }
            }
        }
    }

    fn is_generous(&self) -> bool {
        self.is_varied && self.made < ENOUGH_NODES && self.depth < 12
    }

    /// Starts the count of nodes again, for a new tree or a new part of one.
    pub fn begin(&mut self) {
        self.made = 0;
    }

    pub fn node(&mut self, decl: DeclId) -> Node {
        let declared = self.grammar.decl(decl).ty;
        let derived = self.grammar.complex(declared).map_or(&[][..], |complex| &complex.derived);
        let is_usable = |ty: &TypeId| {
            self.grammar.complex(*ty).is_none_or(|complex| !complex.is_abstract)
                && self.grammar.may_substitute(self.grammar.decl(decl), *ty)
        };
        let types: Vec<TypeId> = [declared].into_iter().chain(derived.iter().copied()).filter(is_usable).collect();
        let ty = if self.is_generous() {
            self.rng.choice(types)
        } else {
            types.into_iter().min_by_key(|ty| self.height(*ty))
        };
        self.node_as(decl, ty.unwrap_or(declared), &ChildCounts::new())
    }

    pub fn node_as(&mut self, decl: DeclId, ty: TypeId, wishes: &ChildCounts) -> Node {
        self.made += 1;
        let mut node = Node { decl, ty, text: self.text(decl, ty), nil: false, children: Vec::new() };
        if self.depth < DEEPEST && self.made < 500 * ENOUGH_NODES {
            let children = self.children(ty, wishes);
            self.depth += 1;
            node.children = children.into_iter().map(|child| self.node(child)).collect();
            self.depth -= 1;
        }
        node
    }

    /// An element that the wildcard `id` takes, in `namespace` if one is given. A strict one needs one that is declared.
    pub fn foreign_element(&mut self, id: DeclId, namespace: Option<&str>) -> String {
        let grammar = self.grammar;
        let DeclKind::Any(wildcard) = &grammar.decl(id).kind else { return String::new() };
        let fits = |own: &str| wildcard.namespaces.allows(own) && namespace.is_none_or(|wanted| wanted == own);
        let declared = grammar
            .global_elements
            .clone()
            .filter(|id| wildcard.process == Process::Strict && fits(&grammar.decl(*id).name.namespace));
        let is_bare = |id: &DeclId| {
            self.height(grammar.decl(*id).ty) <= 1
                && grammar.members(grammar.decl(*id).ty).all(|member| !grammar.decl(member).mandatory)
        };
        if let Some(global) = declared.into_iter().find(is_bare) {
            let decl = grammar.decl(global);
            let text = self.text(global, grammar.decl(global).ty).replace('&', "&amp;").replace('<', "&lt;");
            return format!("<{}{}>{text}</{0}>", decl.name.local, attribute("xmlns", &decl.name.namespace));
        }
        let usual = match &wildcard.namespaces {
            Namespaces::Only(listed) => listed.first().map_or("", String::as_str),
            Namespaces::Except(_) => "urn:example:other",
        };
        format!("<other{}/>", attribute("xmlns", namespace.unwrap_or(usual)))
    }

    /// Makes each `IDREF` in `file` name its first `ID`.
    #[cfg(feature = "diff")]
    pub fn settle_references(&self, file: &mut Node) {
        fn each(node: &mut Node, visit: &mut dyn FnMut(&mut Node)) {
            visit(node);
            node.children.iter_mut().for_each(|child| each(child, visit));
        }
        let grammar = self.grammar;
        let mut first = None;
        each(file, &mut |node| {
            if first.is_none() && grammar.builtin(node.ty) == Some(Builtin::Id) {
                first = Some(node.text.clone())
            }
        });
        let is_reference = |ty: TypeId| {
            grammar.builtin(ty) == Some(Builtin::IdRef) || grammar.text_type(ty) == Some(Builtin::IdRefs.into())
        };
        each(file, &mut |node| {
            if let Some(id) = first.as_ref().filter(|_| is_reference(node.ty)) {
                node.text.clone_from(id)
            }
        });
    }

    pub fn text(&mut self, id: DeclId, ty: TypeId) -> String {
        let grammar = self.grammar;
        let decl = self.grammar.decl(id);
        if matches!(decl.kind, DeclKind::Any(_)) {
            return self.foreign_element(id, None);
        }
        let Some(ty) = grammar.text_type(ty) else { return String::new() };
        if let Some(Preset::Fixed(value)) = &decl.preset {
            return value.clone();
        }
        let misses = self.misses.entry(ty).or_default();
        if *misses >= MOST_MISSES {
            return String::new();
        }
        let own = self.taste.text(id, &mut self.rng).filter(|text| grammar.simple_types.check(ty, text).is_ok());
        let at_edge = self.likes_edges && self.rng.u8(0..3) == 0;
        let found = own.or_else(|| values::random(&grammar.simple_types, ty, at_edge, &mut self.rng));
        *misses = if found.is_some() { 0 } else { *misses + 1 };
        found.unwrap_or_default()
    }

    /// The attributes and then the elements for one element of `ty`.
    pub fn children(&mut self, ty: TypeId, wishes: &ChildCounts) -> Vec<DeclId> {
        let grammar = self.grammar;
        let Some(complex) = grammar.complex(ty) else { return Vec::new() };
        let mut wishes = wishes.clone();
        wishes.extend(complex.decls.clone().filter_map(|id| Some((id, self.taste.count(id)?))));
        let mut found: Vec<DeclId> = complex.attributes.clone().collect();
        found.retain(|id| {
            grammar.decl(*id).mandatory
                || wishes.get(id).map_or_else(|| self.is_generous() && self.rng.bool(), |count| *count > 0)
        });
        let content = grammar.content(ty);
        numbered(&content, complex.elements.start)
            .for_each(|(item, first)| self.expand(item, first, &mut wishes, &mut found));
        let is_plain_root =
            |id: DeclId| ty == grammar.document_type() && grammar.text_type(grammar.decl(id).ty).is_some();
        found.retain(|id| is_plain_root(*id) || !self.taste.leaves_out(*id));
        found
    }

    /// Takes from `wishes` what it gives.
    fn expand(&mut self, particle: &Particle, first: DeclId, wishes: &mut ChildCounts, out: &mut Vec<DeclId>) {
        let is_wished = |wishes: &ChildCounts, first: DeclId, size: u32| {
            (first..first + size).any(|id| wishes.get(&id).is_some_and(|count| *count > 0))
        };
        let size = particle.size();
        let most = particle.max.unwrap_or(u32::MAX).min(values::LONGEST as u32);
        let is_free = self.is_generous()
            && (first..first + size).all(|id| !wishes.contains_key(&id))
            && self.cost_of_one(particle, first, wishes) < 100;
        let least = particle.min.max(if is_free { [0, 0, 0, 1, 1, 1, 1, 1, 2, 3][self.rng.usize(..10)] } else { 0 });
        for round in 0..most {
            if round >= least && !is_wished(wishes, first, size) {
                break;
            }
            match &particle.term {
                Term::Element(_) | Term::Any(_) => {
                    wishes.entry(first).and_modify(|count| *count = count.saturating_sub(1));
                    out.push(first);
                }
                Term::Group(group) if group.kind == GroupKind::Choice => {
                    let branches: Vec<(&Particle, DeclId)> = numbered(&group.items, first).collect();
                    let costs: Vec<u32> =
                        branches.iter().map(|(item, first)| self.cost(item, *first, wishes)).collect();
                    let wished: Vec<usize> = (0..branches.len())
                        .filter(|at| is_wished(wishes, branches[*at].1, branches[*at].0.size()))
                        .collect();
                    let open: Vec<usize> =
                        (0..branches.len()).filter(|at| self.is_generous() && costs[*at] < 100).collect();
                    let chosen = self
                        .rng
                        .choice(wished)
                        .or_else(|| self.rng.choice(open))
                        .or((0..branches.len()).min_by_key(|at| costs[*at]));
                    let Some((item, first)) = chosen.map(|at| branches[at]) else { break };
                    self.expand(item, first, wishes, out);
                }
                Term::Group(group) => {
                    numbered(&group.items, first).for_each(|(item, first)| self.expand(item, first, wishes, out))
                }
            }
        }
    }
}

/// Each of `items` with the first declaration in it.
pub fn numbered(items: &[Particle], first: DeclId) -> impl Iterator<Item = (&Particle, DeclId)> {
    items.iter().scan(first, |next, item| Some((item, std::mem::replace(next, *next + item.size()))))
}
