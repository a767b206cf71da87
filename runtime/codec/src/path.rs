//! From an element to the fields that a rule or the manifest names.

use kfm_diagnostics::Argument;

use crate::draft::Draft;
use crate::table::FieldId;
use crate::tree::{NodeId, TOP, Tree, bit};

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
    /// Empty if it is the same.
    pub swedish_label: &'s str,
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
    let mut mask = 0;
    let mut index = 0;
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
pub enum NoValue {
    Absent,
    /// A fault that has been reported stands in the way.
    Unknown,
}

impl<'s> Path<'s> {
    /// What messages call it.
    pub fn label(self, draft: &Draft<'s>, from: NodeId) -> Argument {
        match self {
            Self::It => draft.label(from),
            Self::Child(field) => Argument::Name(draft.tables.field(field).name.into()),
            Self::Routes(routes) => Argument::translated(routes.label, routes.swedish_label),
        }
    }

    /// The fields along its first route.
    pub fn route(self) -> impl Iterator<Item = FieldId> {
        let (child, anchor) = match self {
            Self::It => (None, None),
            Self::Child(field) => (Some(field), None),
            Self::Routes(routes) => (None, routes.anchors.first()),
        };
        let steps = std::iter::successors(anchor, |step| step.next.first().filter(|_| !step.is_end));
        child.into_iter().chain(steps.skip(1).map(|step| step.field))
    }

    /// The fields that it ends at, other than the element itself.
    pub fn targets(self) -> Vec<FieldId> {
        fn ends(step: &Step<'_>) -> Vec<FieldId> {
            step.is_end.then_some(step.field).into_iter().chain(step.next.iter().flat_map(ends)).collect()
        }
        if let Self::Routes(routes) = self {
            routes.anchors.iter().flat_map(ends).collect()
        } else {
            self.route().collect()
        }
    }

    /// The node that it starts at.
    pub fn anchor(self, tree: &Tree, from: NodeId) -> Option<NodeId> {
        if let Self::Routes(routes) = self { routes.start(tree, from).map(|(node, _)| node) } else { Some(from) }
    }

    /// The one sound field.
    #[inline(always)]
    pub fn find(self, tree: &Tree, from: NodeId) -> Result<NodeId, NoValue> {
        let node = match self {
            Self::Routes(routes) => return routes.find(tree, from),
            Self::It => from,
            Self::Child(_) if tree[from].faulty => return Err(NoValue::Unknown),
            Self::Child(field) => child(tree, from, field)?,
        };
        match &tree[node] {
            found if found.faulty => Err(NoValue::Unknown),
            found if found.nil => Err(NoValue::Absent),
            _ => Ok(node),
        }
    }

    /// Visits the sound fields in document order. False if a fault may have hidden one.
    #[inline]
    pub fn walk(self, tree: &Tree, from: NodeId, visit: &mut impl FnMut(NodeId)) -> bool {
        match self {
            Self::Routes(routes) => routes.start(tree, from).is_none_or(|(node, step)| step.walk(tree, node, visit)),
            _ => self.find(tree, from).map(visit) != Err(NoValue::Unknown),
        }
    }

    /// Whether some sound field passes `test`.
    #[inline(always)]
    pub fn any(self, tree: &Tree, from: NodeId, mut test: impl Fn(NodeId) -> bool) -> Result<bool, NoValue> {
        match self {
            Self::Routes(routes) => {
                routes.start(tree, from).map_or(Ok(false), |(node, step)| step.any(tree, node, &mut test))
            }
            _ => match self.find(tree, from) {
                Ok(node) => Ok(test(node)),
                Err(NoValue::Absent) => Ok(false),
                Err(NoValue::Unknown) => Err(NoValue::Unknown),
            },
        }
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
    #[inline(always)]
    pub fn start(&self, tree: &Tree, from: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        if !self.outward {
            return Some((from, self.anchors.first()?));
        }
        let mut node = from;
        loop {
            match self.starting_at(tree, node) {
                None if node != TOP => node = tree[node].parent,
                found => return found,
            }
        }
    }

    #[inline(always)]
    fn starting_at(&self, tree: &Tree, node: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        Some((node, self.anchors.iter().find(|step| step.field == tree[node].field)?))
    }

    /// The anchor above `node` that they lead down from, and the step that they are at in `node`.
    pub fn through(&self, tree: &Tree, node: NodeId) -> Option<(NodeId, &'s Step<'s>)> {
        let from_above = (node != TOP).then(|| self.through(tree, tree[node].parent)).flatten();
        let onward = from_above.and_then(|(anchor, step)| Some((anchor, step.to(tree[node].field)?)));
        onward.or_else(|| self.starting_at(tree, node))
    }

    fn find(&self, tree: &Tree, from: NodeId) -> Result<NodeId, NoValue> {
        let (node, step) = self.start(tree, from).ok_or(NoValue::Absent)?;
        let (node, step) = step.descend(tree, node)?;
        if step.next.is_empty() {
            return if tree[node].nil { Err(NoValue::Absent) } else { Ok(node) };
        }
        let mut found = None;
        let is_certain = step.walk(tree, node, &mut |node| found = Some(node));
        found.ok_or(if is_certain { NoValue::Absent } else { NoValue::Unknown })
    }
}

impl<'s> Step<'s> {
    #[inline]
    pub fn to(&self, field: FieldId) -> Option<&'s Self> {
        self.next.iter().find(|step| step.field == field)
    }

    /// Goes down for as long as there is one way on, to a sound node where a route ends or the ways part.
    #[inline(always)]
    fn descend(&self, tree: &Tree, mut node: NodeId) -> Result<(NodeId, &Self), NoValue> {
        let mut step = self;
        loop {
            match step.next {
                _ if tree[node].faulty => return Err(NoValue::Unknown),
                [only] if !only.repeats && !step.is_end => (node, step) = (child(tree, node, only.field)?, only),
                _ => return Ok((node, step)),
            }
        }
    }

    /// Visits the sound fields in document order. False if a fault may have hidden one.
    #[inline(always)]
    pub fn walk(&self, tree: &Tree, node: NodeId, visit: &mut impl FnMut(NodeId)) -> bool {
        let mut goes_on = |node: NodeId| {
            visit(node);
            false
        };
        self.any(tree, node, &mut goes_on).is_ok()
    }

    /// Whether some sound field passes `test`. It stops at the first that does.
    #[inline(always)]
    fn any(&self, tree: &Tree, node: NodeId, test: &mut impl FnMut(NodeId) -> bool) -> Result<bool, NoValue> {
        match self.descend(tree, node) {
            Ok((node, step)) if step.is_end && !tree[node].nil && test(node) => Ok(true),
            Ok((node, step)) if !step.next.is_empty() => step.any_below(tree, node, test),
            Ok(_) | Err(NoValue::Absent) => Ok(false),
            Err(NoValue::Unknown) => Err(NoValue::Unknown),
        }
    }

    fn any_below(&self, tree: &Tree, node: NodeId, test: &mut impl FnMut(NodeId) -> bool) -> Result<bool, NoValue> {
        let mut is_certain = !tree[node].doubtful;
        if tree[node].may_have(self.mask) {
            for (id, child) in tree.child_nodes(node).filter(|(_, child)| self.mask & bit(child.field) != 0) {
                let Some(step) = self.to(child.field).filter(|_| child.stub().is_none()) else { continue };
                match step.any(tree, id, test) {
                    Ok(true) => return Ok(true),
                    other => is_certain &= other.is_ok(),
                }
            }
        }
        if is_certain { Ok(false) } else { Err(NoValue::Unknown) }
    }
}

#[inline(always)]
fn child(tree: &Tree, parent: NodeId, field: FieldId) -> Result<NodeId, NoValue> {
    match tree.child(parent, field) {
        Some(child) => Ok(child),
        None if tree[parent].doubtful => Err(NoValue::Unknown),
        None => Err(NoValue::Absent),
    }
}
