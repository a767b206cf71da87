//! From an element to the fields that a rule or the manifest names.

use kfm_codec::draft::Draft;
use kfm_codec::table::FieldId;
use kfm_codec::tree::{NodeId, TOP, Tree, bit};

#[derive(Debug, Clone, Copy)]
pub enum Path<'s> {
    /// The element itself.
    It,
    /// A child that cannot repeat.
    Child(FieldId),
    Routes(&'s Routes<'s>),
}

#[derive(Debug)]
pub struct Routes<'s> {
    /// As the rule writes it.
    pub label: &'s str,
    /// They start at an ancestor of the element.
    pub outward: bool,
    /// The routes from each element that they may start at.
    pub anchors: &'s [Step<'s>],
}

#[derive(Debug, Clone, Copy)]
pub struct Step<'s> {
    pub field: FieldId,
    pub repeats: bool,
    /// A route ends here.
    pub is_end: bool,
    pub next: &'s [Step<'s>],
    /// The bits of the fields in `next`.
    pub mask: u32,
}

/// A step through a field that cannot repeat.
pub const fn one<'s>(field: FieldId, next: &'s [Step<'s>]) -> Step<'s> {
    let (mut mask, mut index) = (0, 0);
    while index < next.len() {
        mask |= bit(next[index].field);
        index += 1;
    }
    Step { field, repeats: false, is_end: next.is_empty(), next, mask }
}

pub const fn each<'s>(field: FieldId, next: &'s [Step<'s>]) -> Step<'s> {
    Step { repeats: true, ..one(field, next) }
}

/// Why there is no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    Absent,
    /// A fault that has been reported stands in the way.
    Unknown,
}

/// One kind of path, or any. Generated code names the kind, so that only the code for that is compiled.
pub trait ToPath: Sync {
    fn path(&self) -> Path<'_>;
}

/// The element itself.
pub struct It;

impl ToPath for It {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        Path::It
    }
}

impl ToPath for FieldId {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        Path::Child(*self)
    }
}

impl ToPath for &Routes<'_> {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        Path::Routes(self)
    }
}

impl ToPath for Path<'_> {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        *self
    }
}

impl<'s> Path<'s> {
    pub fn label(self, draft: &Draft<'s>, from: NodeId) -> &'s str {
        match self {
            Self::It => draft.name(from),
            Self::Child(field) => draft.tables.field(field).name,
            Self::Routes(routes) => routes.label,
        }
    }

    /// The fields along its first route.
    pub fn route(self) -> Vec<FieldId> {
        match self {
            Self::It => Vec::new(),
            Self::Child(field) => vec![field],
            Self::Routes(routes) => {
                let steps =
                    std::iter::successors(routes.anchors.first(), |step| step.next.first().filter(|_| !step.is_end));
                steps.skip(1).map(|step| step.field).collect()
            }
        }
    }

    /// The fields that it ends at, other than the element itself.
    pub fn targets(self) -> Vec<FieldId> {
        fn ends(step: &Step<'_>) -> Vec<FieldId> {
            step.is_end.then_some(step.field).into_iter().chain(step.next.iter().flat_map(ends)).collect()
        }
        if let Self::Routes(routes) = self { routes.anchors.iter().flat_map(ends).collect() } else { self.route() }
    }

    /// The node that it starts at.
    pub fn anchor(self, tree: &Tree, from: NodeId) -> Option<NodeId> {
        if let Self::Routes(routes) = self { routes.start(tree, from).map(|(node, _)| node) } else { Some(from) }
    }

    /// The one sound field.
    #[inline(always)]
    pub fn find(self, tree: &Tree, from: NodeId) -> Result<NodeId, Lack> {
        let node = match self {
            Self::Routes(routes) => return routes.find(tree, from),
            Self::It => from,
            Self::Child(_) if tree[from].faulty => return Err(Lack::Unknown),
            Self::Child(field) => {
                tree.child(from, field).ok_or(if tree[from].doubtful { Lack::Unknown } else { Lack::Absent })?
            }
        };
        match &tree[node] {
            found if found.faulty => Err(Lack::Unknown),
            found if found.nil => Err(Lack::Absent),
            _ => Ok(node),
        }
    }

    /// Visits the sound fields in document order. False if a fault may have hidden one.
    #[inline]
    pub fn walk(self, tree: &Tree, from: NodeId, visit: &mut dyn FnMut(NodeId)) -> bool {
        match self {
            Self::Routes(routes) => routes.start(tree, from).is_none_or(|(node, step)| step.walk(tree, node, visit)),
            _ => self.find(tree, from).map(visit) != Err(Lack::Unknown),
        }
    }

    /// Whether some sound field passes `test`.
    #[inline(always)]
    pub fn any(self, tree: &Tree, from: NodeId, test: impl Fn(NodeId) -> bool) -> Result<bool, Lack> {
        let mut found = false;
        let is_certain = match self {
            Self::Routes(_) => self.walk(tree, from, &mut |node| found |= test(node)),
            _ => self.find(tree, from).map(|node| found = test(node)) != Err(Lack::Unknown),
        };
        if found || is_certain { Ok(found) } else { Err(Lack::Unknown) }
    }

    /// The sound fields, and whether those are all.
    pub fn collect(self, tree: &Tree, from: NodeId) -> (Vec<NodeId>, bool) {
        let mut found = Vec::new();
        let is_certain = self.walk(tree, from, &mut |node| found.push(node));
        (found, is_certain)
    }

    /// The first field, sound or not.
    pub fn first_written(self, tree: &Tree, from: NodeId) -> Option<NodeId> {
        fn first(tree: &Tree, node: NodeId, step: &Step<'_>) -> Option<NodeId> {
            if step.is_end {
                return Some(node);
            }
            tree.children(node).find_map(|child| first(tree, child, step.to(tree[child].field)?))
        }
        match self {
            Self::It => Some(from),
            Self::Child(field) => tree.child(from, field),
            Self::Routes(routes) => routes.start(tree, from).and_then(|(node, step)| first(tree, node, step)),
        }
    }
}

impl<'s> Routes<'s> {
    /// The node that they start at, and the routes from there.
    #[inline]
    pub(crate) fn start(&self, tree: &Tree, from: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        if !self.outward {
            return Some((from, self.anchors.first()?));
        }
        tree.lineage(from).find_map(|node| self.starting_at(tree, node))
    }

    fn starting_at(&self, tree: &Tree, node: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        Some((node, self.anchors.iter().find(|step| step.field == tree[node].field)?))
    }

    /// The anchor above `node` that they lead down from, and the step that they are at in `node`.
    pub(crate) fn through(&self, tree: &Tree, node: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        let from_above = (node != TOP).then(|| self.through(tree, tree[node].parent)).flatten();
        let onward = from_above.and_then(|(anchor, step)| Some((anchor, step.to(tree[node].field)?)));
        onward.or_else(|| self.starting_at(tree, node))
    }

    fn find(&self, tree: &Tree, from: NodeId) -> Result<NodeId, Lack> {
        let mut found = None;
        let is_certain = Path::Routes(self).walk(tree, from, &mut |node| found = Some(node));
        found.ok_or(if is_certain { Lack::Absent } else { Lack::Unknown })
    }
}

impl<'s> Step<'s> {
    #[inline]
    pub(crate) fn to(&self, field: FieldId) -> Option<&'s Self> {
        self.next.iter().find(|step| step.field == field)
    }

    #[inline(always)]
    pub(crate) fn walk(&self, tree: &Tree, node: NodeId, visit: &mut dyn FnMut(NodeId)) -> bool {
        let own = &tree[node];
        if own.faulty {
            return false;
        }
        if self.is_end && !own.nil {
            visit(node);
        }
        if tree.may_have(node, self.mask) {
            self.walk_children(tree, node, visit)
        } else {
            self.next.is_empty() || !own.doubtful
        }
    }

    fn walk_children(&self, tree: &Tree, node: NodeId, visit: &mut dyn FnMut(NodeId)) -> bool {
        let mut is_certain = !tree[node].doubtful;
        match self.next {
            [only] if !only.repeats => {
                tree.child(node, only.field).map_or(is_certain, |child| only.walk(tree, child, visit))
            }
            _ => {
                for child in tree.children(node).filter(|child| self.mask & bit(tree[*child].field) != 0) {
                    if let Some(step) = self.to(tree[child].field).filter(|_| tree[child].stub.is_none()) {
                        is_certain &= step.walk(tree, child, visit);
                    }
                }
                is_certain
            }
        }
    }
}
