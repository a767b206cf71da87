//! Amounts that a total or a summary leaves out, as when a new utgåva adds a kind of claim.

use kfm_model::Linked;
use kfm_model::definition::{Builtin, Role, SpecError};
use kfm_model::grammar::{DOCUMENT, DeclId};
use kfm_model::rules::{Instance, Operand, Path};

/// The search stops after this many routes.
const MOST_ROUTES: usize = 50_000;

/// Each route from the document to a number in a handling.
fn routes_to_numbers(grammar: &Linked) -> Vec<Vec<DeclId>> {
    let mut found = Vec::new();
    let mut waiting = vec![vec![DOCUMENT]];
    for _ in 0..MOST_ROUTES {
        let Some(route) = waiting.pop() else { break };
        let ty = grammar.decl(route[route.len() - 1]).ty;
        let members = grammar.members(ty).filter(|member| !route.contains(member));
        waiting.extend(members.map(|member| [route.as_slice(), &[member]].concat()));
        if grammar.builtin(ty).map(Builtin::primitive) == Some(Builtin::Decimal)
            && route.iter().any(|id| grammar.decl(*id).handling)
        {
            found.push(route);
        }
    }
    found
}

pub fn sums_in(operand: &Operand) -> Vec<&Path> {
    match operand {
        Operand::Sum(path, _) => vec![path],
        Operand::Arithmetic(_, terms, _) => terms.iter().flat_map(sums_in).collect(),
        _ => Vec::new(),
    }
}

/// A rule that says that a field is the sum of some others.
struct Total<'g> {
    instance: &'g Instance,
    target: &'g Path,
    terms: Vec<&'g Path>,
}

impl Total<'_> {
    fn covers(&self, route: &[DeclId]) -> bool {
        self.terms.iter().flat_map(|path| path.anchored_routes()).any(|own| route.ends_with(own))
    }
}

struct Checker<'g> {
    grammar: &'g Linked,
    totals: Vec<Total<'g>>,
}

impl Checker<'_> {
    fn has_role(&self, id: DeclId, role: Role) -> bool {
        self.grammar.definition.roles.iter().any(|(own, name)| *own == role && *name == self.grammar.decl(id).public)
    }

    /// Whether the spec shows that it knows of `id`, though not as an amount that is claimed.
    fn is_something_else(&self, id: DeclId, is_summed: bool) -> bool {
        let is_total = self.totals.iter().any(|total| total.target.targets().contains(&id));
        let is_in_a_rule = self.grammar.rules.paths.iter().any(|path| path.targets().contains(&id));
        is_total || self.has_role(id, Role::Rate) || self.has_role(id, Role::Hidden) || (is_in_a_rule && !is_summed)
    }

    /// Another element of the same named type as `id`, that has `role`.
    fn twin_with_role(&self, id: DeclId, role: Role) -> Option<DeclId> {
        let ty = self.grammar.decl(id).ty;
        self.grammar.definition.get(ty)?;
        (0..self.grammar.decls.len() as DeclId)
            .find(|other| self.grammar.decl(*other).ty == ty && self.has_role(*other, role))
    }

    /// A whole number may well count something else, so it needs a reason to be taken for an amount.
    fn may_be_amount(&self, route: &[DeclId]) -> bool {
        let id = route[route.len() - 1];
        self.grammar.builtin(self.grammar.decl(id).ty) == Some(Builtin::Decimal)
            || self.has_role(id, Role::Amount)
            || self.twin_with_role(id, Role::Amount).is_some()
            || route.iter().any(|id| self.has_role(*id, Role::Claim))
    }

    /// A new kind of claim without an amount can be recognised only by its type.
    fn unknown_claim(&self, id: DeclId) -> Option<SpecError> {
        let is_known = self.has_role(id, Role::Claim) || self.has_role(id, Role::Hidden);
        let is_candidate = !is_known && self.grammar.complex(self.grammar.decl(id).ty).is_some();
        let twin = is_candidate.then(|| self.twin_with_role(id, Role::Claim)).flatten()?;
        let [decl, twin] = [id, twin].map(|id| self.grammar.decl(id));
        let message = format!("{} has the type of the claim {}, but is not known as a claim", decl.public, twin.public);
        let mend = format!("Add it to `claims` or `hidden` under [show], and to the rules that name {}.", twin.public);
        Some(SpecError::new(&decl.notes.origin, message, mend))
    }

    fn errors(&self, route: &[DeclId]) -> Vec<SpecError> {
        let grammar = self.grammar;
        let id = route[route.len() - 1];
        let claim = route.iter().rposition(|id| self.has_role(*id, Role::Claim));
        let is_shown = self.has_role(id, Role::Amount);
        let is_summed = self.totals.iter().any(|total| total.covers(route));
        if !is_shown
            && (self.is_something_else(id, is_summed) || route.iter().any(|id| self.has_role(*id, Role::Hidden)))
        {
            return Vec::new();
        }
        // Where a ledger keeps the claims, every amount is taken to be one. Other formats have all kinds.
        if grammar.definition.ledger.is_empty() && (!is_shown || claim.is_none()) {
            return Vec::new();
        }
        let start = claim.unwrap_or(route.len() - 2);
        let names: Vec<&str> = route[start..].iter().map(|id| grammar.decl(*id).public.as_str()).collect();
        // The type of a new claim may be an old one, so the line is that of the claim.
        let place = names.join("/");
        let origin = &grammar.decl(if is_shown { route[start] } else { id }).notes.origin;
        let mut errors = Vec::new();
        if let Some(total) = self.totals.first().filter(|_| !is_summed) {
            let rule = &grammar.definition.rules[total.instance.rule as usize];
            let message = format!("the amount {place} is in no total, so {} leaves it out", total.target.label);
            let mend = format!(
                "If it counts, add it to a sum, as that of the rule {} on line {}.",
                rule.id, rule.notes.origin.line
            );
            errors.push(SpecError::new(origin, message, mend));
        }
        if !is_shown || claim.is_none() {
            let key = if is_shown {
                format!("{} to `claims`", names[0])
            } else {
                format!("{} to `amounts`", names[names.len() - 1])
            };
            let message =
                format!("kfm show, a dry run and the control figures leave the amount {place} out of what is claimed");
            let mend =
                format!("Add {key} under [show] or, if it is no amount, to `rates` under [table] or to `hidden`.");
            errors.push(SpecError::new(origin, message, mend));
        }
        errors
    }
}

pub fn left_out(grammar: &Linked) -> Vec<SpecError> {
    if grammar.definition.roles.iter().all(|(role, _)| *role != Role::Claim) {
        return Vec::new();
    }
    let each = grammar.rules.instances.iter().filter_map(|instance| {
        let (target, value) = instance.statement.assignment()?;
        Some(Total { instance, target, terms: sums_in(value) }).filter(|total| !total.terms.is_empty())
    });
    let checker = Checker { grammar, totals: each.collect() };
    let amounts = routes_to_numbers(grammar).into_iter().filter(|route| checker.may_be_amount(route));
    let claims = (0..grammar.decls.len() as DeclId).filter(|_| !grammar.definition.ledger.is_empty());
    amounts.flat_map(|route| checker.errors(&route)).chain(claims.filter_map(|id| checker.unknown_claim(id))).collect()
}
