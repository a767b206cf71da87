//! From a handling to its summary, by the roles in the spec's `[show]`.

use std::collections::{HashMap, HashSet};

use kfm_codec::draft::Draft;
use kfm_codec::table::TypeId;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::wording::{MASK, counted};
use kfm_runtime::manifest::{Manifest, Role};
use kfm_wire::lexical::{Builtin, binary, number};

use super::model::{
    AmountSummary, AttachmentSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, PartySummary, UNKNOWN,
};
use super::totals::Totals;
use crate::sums::in_ore;
use crate::watch::Judged;

/// What a field belongs to.
#[derive(Clone, Copy)]
enum Owner {
    Case,
    Party(usize),
    Claim(usize),
    Attachment(usize),
}

#[derive(Clone, Copy)]
struct Within {
    owner: Owner,
    node: NodeId,
    is_interest: bool,
    group: Option<NodeId>,
}

/// The roles of one field, as bits. Looking each up by name took a fifth of the time of a summary.
#[derive(Clone, Copy)]
struct Roles(u64);

impl Roles {
    fn has(self, role: Role) -> bool {
        self.0 & 1 << role as u8 != 0
    }
}

struct CaseBuilder<'a, 's> {
    draft: &'a Draft<'s>,
    manifest: &'a Manifest<'s>,
    mask: bool,
    reference: Option<NodeId>,
    case: CaseSummary,
    payers: Vec<usize>,
    /// The party that each label stands for, and the labels in each claim.
    labelled: HashMap<String, usize>,
    liable: Vec<(usize, String)>,
    /// How many of the outermost groups of records have been met.
    groups: u64,
}

pub fn case(judged: &Judged<'_, '_>, handling: u64, mask: bool) -> CaseSummary {
    let checker = &*judged.checker;
    let node = judged.node;
    let reference = judged.reference().map(|reference| if mask { MASK } else { reference }.into());
    let (payers, labelled, liable) = Default::default();
    let case = CaseSummary { handling, reference, ..CaseSummary::default() };
    let mut builder = CaseBuilder {
        draft: &checker.draft,
        manifest: checker.manifest,
        mask,
        reference: checker.reference(),
        case,
        payers,
        labelled,
        liable,
        groups: 0,
    };
    builder.visit(node, Within { owner: Owner::Case, node, is_interest: false, group: None });
    builder.finish()
}

impl CaseBuilder<'_, '_> {
    fn roles(&self, node: NodeId) -> Roles {
        let name = self.draft.name(node);
        let own = self.manifest.roles.iter().filter(|(_, field)| *field == name && node != TOP);
        Roles(own.fold(0, |bits, (role, _)| bits | 1 << *role as u8))
    }

    /// Whether it is an outermost group of records around handlingar, whose fields each such group has.
    fn is_group(&self, node: NodeId) -> bool {
        let own = &self.draft.tree[node];
        let field = self.draft.field(node);
        let has_members = self.manifest.tables.layout.as_ref().is_some_and(|layout| layout.members(own.ty).is_some());
        node != TOP && own.parent == TOP && has_members && !field.is_handling
    }

    /// Whether a fault at `node` leaves it open what is claimed, or in which currency.
    fn hides_amounts(&self, node: NodeId) -> bool {
        let own = &self.draft.tree[node];
        (own.placeholder && self.roles(node).has(Role::Currency))
            || ((own.placeholder || own.doubtful) && self.may_hold_amounts(own.ty, &mut HashSet::new()))
    }

    fn may_hold_amounts(&self, ty: TypeId, seen: &mut HashSet<TypeId>) -> bool {
        let tables = self.draft.tables;
        let Some(complex) = tables.complex(ty).filter(|_| seen.insert(ty)) else { return false };
        complex.elements.clone().any(|field| {
            self.manifest.has_role(field, Role::Amount) || self.may_hold_amounts(tables.field(field).ty, seen)
        })
    }

    fn visit(&mut self, node: NodeId, mut within: Within) {
        let draft = self.draft;
        let own = &self.draft.tree[node];
        let roles = self.roles(node);
        match within.owner {
            Owner::Claim(claim) if own.placeholder && roles.has(Role::Amount) => {
                let amount = AmountSummary { name: draft.name(node).into(), value: UNKNOWN.into(), before: None };
                self.case.claims[claim].amounts.push(amount);
            }
            _ => self.case.incomplete |= self.hides_amounts(node),
        }
        if own.stub().is_some() || own.placeholder || roles.has(Role::Hidden) {
            return;
        }
        if let Some(owner) = self.begin(node, roles, within.owner) {
            within = Within { owner, node, is_interest: false, ..within };
        }
        if self.is_group(node) {
            self.groups += 1;
            within.group = Some(node);
        }
        within.is_interest |= roles.has(Role::Interest);
        if node != TOP
            && !draft.tree.text_of(node).is_empty()
            && draft.tree.first_child(node).is_none_or(|_| draft.holds_value(node))
        {
            self.take(node, roles, within);
        }
        draft.tree.children(node).for_each(|child| self.visit(child, within));
    }

    /// Starts a party, a claim or an attachment, if `node` is one.
    fn begin(&mut self, node: NodeId, roles: Roles, around: Owner) -> Option<Owner> {
        let kind = || self.draft.name(node).to_owned();
        if roles.has(Role::Party) {
            self.payers.extend(roles.has(Role::Payer).then_some(self.case.parties.len()));
            self.case.parties.push(PartySummary { kind: kind(), ..PartySummary::default() });
            Some(Owner::Party(self.case.parties.len() - 1))
        } else if roles.has(Role::Claim) {
            let currency = self
                .manifest
                .roles
                .iter()
                .find(|(role, _)| *role == Role::UsualCurrency)
                .map(|(_, code)| (*code).into());
            let creditor = if let Owner::Party(party) = around { Some(party) } else { None };
            self.case.claims.push(ClaimSummary { kind: kind(), currency, creditor, ..ClaimSummary::default() });
            Some(Owner::Claim(self.case.claims.len() - 1))
        } else if roles.has(Role::Attachment) {
            self.case.attachments.push(AttachmentSummary::default());
            Some(Owner::Attachment(self.case.attachments.len() - 1))
        } else {
            None
        }
    }

    /// The value of `node`, unless it is masked. Amounts, rates and codes from a list tell nothing about a person.
    fn text(&self, node: NodeId, roles: Roles) -> String {
        let text = self.draft.tree.text_of(node);
        let simple = self.draft.tables.simple(self.draft.tree[node].ty);
        let is_code =
            simple.is_some_and(|simple| !simple.listed.is_empty() || simple.builtin() == Some(Builtin::Boolean));
        let is_open = is_code
            || self.draft.field(node).fillable && number::parse(text).is_ok()
            || [Role::Amount, Role::Rate, Role::Currency].iter().any(|role| roles.has(*role));
        if self.mask && (!is_open || self.draft.tree[node].faulty) {
            MASK.into()
        } else {
            simple.map_or(text, |simple| simple.public_value(text)).into()
        }
    }

    fn take(&mut self, node: NodeId, roles: Roles, within: Within) {
        let draft = self.draft;
        let name = self.draft.name(node);
        let is_binary = draft.tables.builtin(draft.tree[node].ty) == Some(Builtin::Base64Binary);
        let bytes = is_binary.then(|| binary::base64_length(draft.tree.text_of(node))).flatten();
        let value = if is_binary {
            bytes.map_or(UNKNOWN.into(), |bytes| counted(bytes, "byte", "bytes"))
        } else {
            self.text(node, roles)
        };
        let of_values = [Role::Label, Role::Name, Role::Id, Role::Ground, Role::Currency, Role::Amount];
        let role = of_values.into_iter().find(|role| roles.has(*role));
        let parent = draft.tree[node].parent;
        let groups = self.groups;
        let is_direct = [node, parent].contains(&within.node)
            || within.is_interest
            || (within.node == TOP && self.manifest.tables.fields.iter().any(|field| field.is_handling))
            || matches!(within.owner, Owner::Party(_))
            || draft.field(node).repeats;
        let detail = |value: String| FieldSummary {
            name: match within.group {
                Some(group) => format!("{} {groups}/{}/{name}", draft.name(group), draft.name(parent)),
                None if is_direct => name.into(),
                None => format!("{}/{name}", draft.name(parent)),
            },
            value,
        };
        let case = &mut self.case;
        match (within.owner, role) {
            (Owner::Party(party), Some(Role::Label)) => {
                self.labelled.insert(draft.tree.text_of(node).to_lowercase(), party);
            }
            (Owner::Claim(claim), Some(Role::Label)) => {
                self.liable.push((claim, draft.tree.text_of(node).to_lowercase()))
            }
            (Owner::Party(party), Some(Role::Name)) => {
                let name = &mut case.parties[party].name;
                *name = if name.is_empty() { value } else { format!("{name} {value}") };
            }
            (Owner::Party(party), Some(Role::Id)) => case.parties[party].id = Some(value),
            (Owner::Party(party), _) => case.parties[party].details.push(detail(value)),
            (Owner::Claim(claim), Some(Role::Id)) => case.claims[claim].id = Some(value),
            (Owner::Claim(claim), Some(Role::Ground)) => case.claims[claim].ground = Some(value),
            (Owner::Claim(claim), Some(Role::Currency)) => case.claims[claim].currency = Some(value),
            (Owner::Claim(claim), Some(Role::Amount)) => {
                let value = number::parse(&value).map_or(value, in_ore);
                case.claims[claim].amounts.push(AmountSummary { name: name.into(), value, before: None });
            }
            _ if self.reference == Some(node) => {}
            (Owner::Claim(claim), _) if within.is_interest => case.claims[claim].interest.push(detail(value)),
            (Owner::Claim(claim), _) => case.claims[claim].details.push(detail(value)),
            (Owner::Attachment(attachment), _) if is_binary => case.attachments[attachment].bytes = bytes,
            (Owner::Attachment(attachment), Some(Role::Name)) => case.attachments[attachment].name = value,
            (Owner::Attachment(attachment), Some(Role::Id)) => case.attachments[attachment].id = Some(value),
            _ => case.details.push(detail(value)),
        }
    }

    /// Says who owes each claim: those whose labels it has or, in a format without labels, every payer.
    fn finish(mut self) -> CaseSummary {
        for (claim, label) in &self.liable {
            self.case.claims[*claim].debtors.extend(self.labelled.get(label));
        }
        let has_labels = self.manifest.roles.iter().any(|(role, _)| *role == Role::Label);
        let mut owed: Vec<Totals> = self.case.parties.iter().map(|_| Totals::default()).collect();
        for claim in &mut self.case.claims {
            if !has_labels {
                claim.debtors.clone_from(&self.payers);
            }
            claim.debtors.sort_unstable();
            claim.debtors.dedup();
            claim.debtors.iter().for_each(|party| owed[*party].add_claim(claim));
        }
        for (party, mut totals) in self.case.parties.iter_mut().zip(owed) {
            totals.is_incomplete = self.case.incomplete;
            party.owes =
                totals.finish().into_iter().map(|total| CurrencyTotal { parts: Vec::new(), ..total }).collect();
        }
        self.case
    }
}
