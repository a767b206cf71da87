//! The words that choose: among values by conditions, and among elements by a value that they share.

use std::collections::HashSet;

use kfm_codec::path::{NoValue, Path};
use kfm_codec::tree::NodeId;

use super::condition::Condition;
use super::operand::{Aspect, Found, Operand, Operands, Source, tallied};
use super::scope::Scope;
use super::totals::Tally;

/// More own values than these are looked up by their hashes.
const FEW: usize = 8;

/// A value that is there only where its condition holds.
pub struct When<A, C>(pub A, pub C);

impl<A: Operand, C: Condition> Operand for When<A, C> {
    #[inline]
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        if self.1.truth(it)? { self.0.value(it) } else { Err(NoValue::Absent) }
    }

    fn source(&self) -> Source<'_> {
        self.0.source()
    }
}

/// The first of the values that is there.
pub struct First<'a>(pub Operands<'a>);

impl Operand for First<'_> {
    #[inline]
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let mut values = self.0.iter().map(|option| option.value(it));
        values.find(|value| !matches!(value, Err(NoValue::Absent))).unwrap_or(Err(NoValue::Absent))
    }

    fn source(&self) -> Source<'_> {
        Source::Computed
    }
}

/// A count or a sum over what has some value of a field in common with the element, in any letter case.
pub struct Sharing<'a> {
    pub path: Path<'a>,
    pub is_sum: bool,
    pub filter: Option<u32>,
    /// To that field from the element, and from each thing that `path` finds.
    pub keys: [Path<'a>; 2],
}

impl Operand for Sharing<'_> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let tree = &it.draft.tree;
        let mut few = [""; FEW];
        let mut count = 0;
        let mut rest = HashSet::new();
        let mut is_certain = self.keys[0].walk(tree, it.node, &mut |node| {
            match few.get_mut(count) {
                Some(place) => *place = tree.text_of(node),
                None => drop(rest.insert(tree.text_of(node).to_ascii_lowercase())),
            }
            count += 1;
        });
        let is_own = |node: NodeId| {
            let text = tree.text_of(node);
            few.iter().take(count).any(|own| own.eq_ignore_ascii_case(text))
                || (count > FEW && rest.contains(&text.to_ascii_lowercase()))
        };
        let mut tally = Tally::default();
        is_certain &= count == 0
            || self.path.walk(tree, it.node, &mut |node| match self.keys[1].any(tree, node, is_own) {
                Ok(true) => Scope { node, ..it }.add_to(&mut tally, self.is_sum, self.filter),
                Ok(false) => {}
                Err(_) => tally.is_uncertain = true,
            });
        tally.is_uncertain |= !is_certain;
        tallied(tally, self.is_sum)
    }

    fn source(&self) -> Source<'_> {
        Source::Total(if self.is_sum { Aspect::Sum } else { Aspect::Count }, self.path)
    }
}
