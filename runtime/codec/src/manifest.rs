//! What a format's manifest says, with the fields that it names looked up.

use std::collections::BTreeSet;

use crate::draft::Draft;
use crate::path::{Path, Routes};
use crate::table::{DOCUMENT, FieldId, Tables};
use crate::tree::NodeId;

#[derive(Debug)]
pub struct Manifest<'s> {
    pub id: &'s str,
    pub edition: &'s str,
    pub title: &'s str,
    /// What a receipt calls this kind of file.
    pub receipt_label: Option<&'s str>,
    pub file_names: FileNames<'s>,
    pub filer: Option<HeaderField<'s>>,
    pub number: Option<HeaderField<'s>>,
    pub time: Option<HeaderField<'s>>,
    /// The field that identifies a handling to people, and the path to it from each kind of handling.
    pub reference: Option<&'s str>,
    pub reference_paths: &'s [(FieldId, Path<'s>)],
    /// The fields that tell one case from another, likewise.
    pub key: &'s [&'s str],
    pub key_paths: &'s [(FieldId, Path<'s>)],
    /// The counts and sums that reach into the handlingar, so that each adds its part as it passes.
    pub totals: &'s [Total<'s>],
    /// The fields that are filled in with one of those.
    pub total_fields: &'s [FieldId],
    /// What some fields and elements, by their names, are to a table and to a summary.
    pub roles: &'s [(Role, &'s str)],
    pub hints: &'s [(Hint, &'s str, &'s [&'s str])],
    /// Each fact that a ledger keeps, and the field that holds it: `Field`, `Element/Field` or `Field = Value`.
    pub ledger: &'s [(&'s str, &'s str)],
    pub tables: Tables<'s>,
}

kfm_diagnostics::words! {
    Role {
        /// A number of percent.
        Rate "rates",
        /// A code that is written in capitals.
        Capitals "capitals",
        Debtor "debtors",
        Creditor "creditors",
        Debt "debts",
        /// In a debtor it is a name for that debtor, and in a debt it says who owes it.
        Label "labels",
        // The rest say what `kfm show` makes of a field.
        Party "parties",
        /// A party that owes.
        Payer "payers",
        Claim "claims",
        Attachment "attachments",
        Name "names",
        Id "ids",
        Ground "grounds",
        Amount "amounts",
        Currency "currencies",
        /// Not a field, but the currency of a claim that states none.
        UsualCurrency "usual_currency",
        Interest "interest",
        Hidden "hidden",
    }
}

kfm_diagnostics::words! {
    /// What a spec knows about how people name and write its fields. All but `Label` are about exported tables.
    Hint {
        /// The usual headings of a field, or of an element that a heading may name beside it.
        Headings "headings",
        /// Templates that make a field from columns.
        Templates "templates",
        /// The columns that tell one item from another.
        Same "same",
        /// The field that a long text runs on into.
        RunOn "run_on",
        /// The fields that a filer's own code for a field often stands for too.
        Codes "codes",
        /// For a country, the values that mean Sweden. For other fields, the template that makes them abroad.
        Abroad "abroad",
        /// What a page calls a field or a listed value: in English, and then in Swedish. Either may be empty.
        Label "labels",
    }
}

impl Role {
    /// The table of the manifest that states it.
    pub fn table(self) -> &'static str {
        if matches!(self, Self::Rate | Self::Capitals | Self::Debtor | Self::Creditor | Self::Debt | Self::Label) {
            "table"
        } else {
            "show"
        }
    }
}

impl<'s> Manifest<'s> {
    /// The reference of the handling in hand.
    pub fn reference_in(&self, draft: &Draft<'_>) -> Option<NodeId> {
        let tree = &draft.tree;
        let node = draft.handling()?.node;
        let (_, path) = self.reference_paths.iter().find(|(kind, _)| *kind == tree[node].field)?;
        path.first_written(tree, node).filter(|found| !tree.text_of(*found).is_empty())
    }

    /// Lets go of the handling in hand, whose findings get its reference.
    #[inline(always)]
    pub fn end_handling(&self, draft: &mut Draft<'_>) {
        let reference = if draft.log.has_findings_in_handling() { self.reference_in(draft) } else { None };
        draft.end_handling(reference);
    }

    pub fn has_role(&self, field: FieldId, role: Role) -> bool {
        self.roles.contains(&(role, self.tables.field(field).name))
    }

    /// The entries of `ledger` that name a field or a value that the format does not have.
    pub fn lost_ledger_fields(&self) -> impl Iterator<Item = (&'s str, &'s str)> {
        self.ledger.iter().copied().filter(|(_, place)| !self.has_place(place))
    }

    fn has_place(&self, place: &str) -> bool {
        let (path, value) = place.split_once('=').map_or((place, None), |(path, value)| (path, Some(value.trim())));
        let mut found = vec![DOCUMENT];
        for name in path.trim().split('/') {
            found = self.fields_inside(found).into_iter().filter(|id| self.tables.field(*id).name == name).collect();
        }
        let lists = |id: &FieldId, value: &str| {
            let simple = self.tables.simple(self.tables.field(*id).ty);
            simple.is_some_and(|simple| simple.listed.iter().any(|listed| simple.public_value(listed) == value))
        };
        found.iter().any(|id| value.is_none_or(|value| lists(id, value)))
    }

    /// The fields at any depth in those of `outer`.
    fn fields_inside(&self, mut outer: Vec<FieldId>) -> BTreeSet<FieldId> {
        let mut inside = BTreeSet::new();
        while let Some(id) = outer.pop() {
            let complex = self.tables.complex(self.tables.field(id).ty);
            let own =
                complex.into_iter().flat_map(|complex| complex.elements.clone().chain(complex.attributes.clone()));
            outer.extend(own.filter(|id| inside.insert(*id)));
        }
        inside
    }
}

/// Name patterns with `{filer}`, `{date}` and `{number}`. The first of each is the one written.
#[derive(Debug)]
pub struct FileNames<'s> {
    pub file: &'s [&'s str],
    pub receipt: &'s [&'s str],
    pub report: &'s [&'s str],
}

#[derive(Debug, Clone, Copy)]
pub struct HeaderField<'s> {
    /// From the file down.
    pub path: Path<'s>,
    /// The fields that are filled in from it, and so are made anew when an option replaces it.
    pub derived: &'s [FieldId],
}

#[derive(Debug, Clone, Copy)]
pub struct Total<'s> {
    pub routes: &'s Routes<'s>,
    pub is_sum: bool,
    /// The number of the condition that each must meet.
    pub filter: Option<u32>,
}
