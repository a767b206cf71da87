//! Whether one content model restricts another, by the cases of XSD 1.0 §3.9.6.

use kfm_model::definition::{Element, Group, GroupKind, Namespaces, Particle, Term, Wildcard, group, occurs, one};

use super::Checker;
use crate::describe::multiplicity;
use crate::load::xsd::attributes::{both, complement};
use crate::load::xsd::node::{Node, SpecResult};

/// The least and the most, `None` being unbounded.
type Range = (u32, Option<u32>);
/// `Ok` if a particle is a valid restriction, and otherwise the reason.
type Fits = Result<(), String>;

pub fn is_empty(content: &[Particle]) -> bool {
    content.iter().all(|particle| particle.size() == 0 && particle.may_be_empty())
}

/// Whether `own` takes nothing that `base` refuses, and checks it as strictly.
pub fn is_within(own: &Wildcard, base: &Wildcard) -> bool {
    both(own.namespaces.clone(), complement(base.namespaces.clone())) == Namespaces::Only(Vec::new())
        && own.process >= base.process
}

/// `particle` without the groups that make no difference; `None` if nothing is left.
fn simplified(particle: &Particle) -> Option<Particle> {
    let Term::Group(outer) = &particle.term else { return Some(particle.clone()) };
    let mut flat = Group { is_substitution: outer.is_substitution, ..group(outer.kind, []) };
    for item in outer.items.iter().filter_map(simplified) {
        match item {
            Particle { term: Term::Group(inner), min: 1, max: Some(1) } if inner.kind == outer.kind => {
                flat.is_substitution |= inner.is_substitution;
                flat.items.extend(inner.items);
            }
            item => flat.items.push(item),
        }
    }
    match (flat.items.len(), particle.min, particle.max) {
        (0, ..) if particle.may_be_empty() => None,
        (1, 1, Some(1)) => flat.items.pop(),
        _ => Some(occurs(particle.min, particle.max, flat)),
    }
}

fn name(particle: &Particle) -> String {
    match &particle.term {
        Term::Element(element) => element.name.local.clone(),
        Term::Any(_) => "xs:any".into(),
        Term::Group(group) => format!("xs:{:?}", group.kind).to_lowercase(),
    }
}

fn unless(is_legal: bool, why: impl FnOnce() -> String) -> Fits {
    if is_legal { Ok(()) } else { Err(why()) }
}

fn in_range(own: &Particle, (min, max): Range, base: &Particle) -> Fits {
    let is_within = min >= base.min && base.max.is_none_or(|most| max.is_some_and(|max| max <= most));
    unless(is_within, || {
        format!("{} is {} where the base has {}", name(own), multiplicity(min, max), multiplicity(base.min, base.max))
    })
}

/// How many elements `particle` may have in all.
fn total_range(particle: &Particle) -> Range {
    let Term::Group(group) = &particle.term else { return (particle.min, particle.max) };
    let join = |a: Range, b: Range| match group.kind {
        GroupKind::Choice => (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))),
        _ => (a.0.saturating_add(b.0), a.1.zip(b.1).map(|(a, b)| a.saturating_add(b))),
    };
    let (min, max) = group.items.iter().map(total_range).reduce(join).unwrap_or((0, Some(0)));
    (
        min.saturating_mul(particle.min),
        if max == Some(0) { max } else { max.zip(particle.max).map(|(a, b)| a.saturating_mul(b)) },
    )
}

fn may_be_left_out<'p>(mut rest: impl Iterator<Item = &'p Particle>) -> Fits {
    rest.find(|item| !item.may_be_empty())
        .map_or(Ok(()), |item| Err(format!("{} is mandatory in the base", name(item))))
}

impl<'a> Checker<'a> {
    pub(super) fn restricted_particles(&self, at: Node<'a>, own: &[Particle], base: &[Particle]) -> SpecResult<()> {
        let [own, base] = [own, base].map(|content| simplified(&one(group(GroupKind::Sequence, content))));
        let fits = match (own, base) {
            (None, base) => may_be_left_out(base.iter()),
            (Some(own), None) => Err(format!("the base has no place for {}", name(&own))),
            (Some(own), Some(base)) => self.fits(&own, &base),
        };
        fits.map_err(|why| {
            at.error(
                format!("the content is no restriction of that of the base: {why}"),
                "Repeat the base's groups and elements in their order, and only narrow them.",
            )
        })
    }

    fn fits(&self, own: &Particle, base: &Particle) -> Fits {
        let range = (own.min, own.max);
        let no_place = || format!("the base has {} in place of {}", name(base), name(own));
        match (&own.term, &base.term) {
            (Term::Element(element), Term::Element(old)) => {
                unless(element.name == old.name, no_place)?;
                in_range(own, range, base)?;
                self.element_fits(element, old)
            }
            (Term::Element(element), Term::Any(wildcard)) => {
                unless(wildcard.namespaces.allows(&element.name.namespace), no_place).and(in_range(own, range, base))
            }
            (Term::Element(_), Term::Group(old)) => self.fits(&one(group(old.kind, [own.clone()])), base),
            (Term::Any(wildcard), Term::Any(old)) => {
                unless(is_within(wildcard, old), || "xs:any allows more than in the base".into())
                    .and(in_range(own, range, base))
            }
            (Term::Group(inner), Term::Any(_)) => {
                let any_number = occurs(0, None, base.term.clone());
                inner.items.iter().try_for_each(|item| self.fits(item, &any_number)).and(in_range(
                    own,
                    total_range(own),
                    base,
                ))
            }
            (Term::Group(inner), Term::Group(old)) => match (inner.kind, old.kind) {
                // The members of a substitution group have no order.
                (GroupKind::Choice, GroupKind::Choice) if old.is_substitution => {
                    in_range(own, range, base).and_then(|()| self.each_fits_some(inner, old).map(drop))
                }
                (kind, due) if kind == due => in_range(own, range, base).and_then(|()| self.in_order(inner, old)),
                (GroupKind::Sequence, GroupKind::All) => {
                    in_range(own, range, base)?;
                    let used = self.each_fits_some(inner, old)?;
                    unless((1..used.len()).all(|index| !used[..index].contains(&used[index])), || {
                        "an element comes twice".into()
                    })?;
                    may_be_left_out(
                        old.items.iter().enumerate().filter(|(index, _)| !used.contains(index)).map(|(_, item)| item),
                    )
                }
                (GroupKind::Sequence, GroupKind::Choice) => {
                    let count = inner.items.len() as u32;
                    self.each_fits_some(inner, old)?;
                    in_range(own, (own.min.saturating_mul(count), own.max.map(|max| max.saturating_mul(count))), base)
                }
                _ => Err(no_place()),
            },
            _ => Err(no_place()),
        }
    }

    fn element_fits(&self, own: &Element, base: &Element) -> Fits {
        let (name, [a, b]) = (&own.name.local, [own.blocked, base.blocked]);
        unless(base.nillable || !own.nillable, || format!("{name} is not nillable in the base"))?;
        unless(self.keeps_fixed(base.ty, &own.preset, &base.preset), || {
            format!("{name} lacks the fixed value that it has in the base")
        })?;
        unless(own.constraints.iter().all(|constraint| base.constraints.contains(constraint)), || {
            format!("{name} has a constraint that it lacks in the base")
        })?;
        unless(
            a.extension >= b.extension && a.restriction >= b.restriction && a.substitution >= b.substitution,
            || format!("{name} blocks less than in the base"),
        )?;
        unless(self.restricts(own.ty, base.ty), || format!("the type of {name} is no restriction of that in the base"))
    }

    /// Each item fits one of the base, in the same order.
    fn in_order(&self, own: &Group, base: &Group) -> Fits {
        let mut rest = base.items.iter();
        let may_skip_all = base.kind == GroupKind::Choice;
        'items: for item in &own.items {
            let mut reason = format!("the base has no place for {} there", name(item));
            for old in rest.by_ref() {
                match self.fits(item, old) {
                    Ok(()) => continue 'items,
                    Err(why) if !may_skip_all && !old.may_be_empty() => return Err(why),
                    Err(why) if name(item) == name(old) => reason = why,
                    Err(_) => {}
                }
            }
            return Err(reason);
        }
        may_be_left_out(rest.filter(|_| !may_skip_all))
    }

    /// For each item, the index of one in the base that it fits.
    fn each_fits_some(&self, own: &Group, base: &Group) -> Result<Vec<usize>, String> {
        let place = |item: &Particle| {
            base.items
                .iter()
                .position(|old| self.fits(item, old).is_ok())
                .ok_or_else(|| format!("nothing in the base allows {} as it is here", name(item)))
        };
        own.items.iter().map(place).collect()
    }
}
