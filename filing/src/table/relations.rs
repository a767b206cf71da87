//! How the rows of one handling relate: who each names, and for which debts. The filing guide has the table of results.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use kfm_codec::table::FieldId;
use kfm_diagnostics::Message;
use kfm_diagnostics::wording::folded;
use kfm_runtime::Position;
use kfm_runtime::manifest::Role;

use super::cell_reader::CellReader;
use super::columns::Column;
use super::postings::{Postings, hash_of};
use super::row::Row;
use crate::messages;
use crate::rule_ids::{SHARED_LIABILITY, TABLE_DOUBT};

/// A new party or debt is compared with at most this many earlier ones, so that a huge handling stays quick.
const MOST_COMPARED: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Party {
    Debtor,
    Creditor,
}

/// A party or a debt, as one row gives it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Item {
    element: FieldId,
    /// The party that it is listed under, as a Skuld is under its Borgenar.
    under: Option<usize>,
    /// Its own columns and their values.
    values: Vec<(usize, String)>,
}

/// What the rows so far have said about one item.
struct Known {
    item: Item,
    likeness: Likeness,
    role: Role,
    /// Its first row.
    row: u32,
    /// For a debt: some row says by label who owes it.
    has_labels: bool,
    /// For a debt: the debtor and the creditor of each of its rows.
    parties: BTreeSet<(Option<usize>, Option<usize>)>,
    /// A debtor's label, or those that rows give as owing a debt.
    labels: BTreeSet<String>,
    /// The latest row with one of those.
    labelled_in: u32,
    /// For a debt that a case has only one of: the columns that the rows of each debtor fill.
    columns_of: BTreeMap<usize, BTreeSet<usize>>,
}

/// The items of one row, by their indexes among the known.
#[derive(Default)]
struct Line {
    number: u32,
    debtor: Option<usize>,
    creditor: Option<usize>,
    debts: Vec<usize>,
    /// Those of them that it gives a label.
    labelled: Vec<usize>,
}

#[derive(Default)]
pub struct Relations {
    known: Vec<Known>,
    indexes: HashMap<Item, usize>,
    postings: Postings,
    lines: Vec<Line>,
    /// The latest row names one more party for a debt.
    pub adds_party: bool,
    /// A debtor owes only the debts on its own rows.
    goes_by_rows: bool,
}

/// An item without case, accents and punctuation, for finding near duplicates.
struct Likeness {
    place: (FieldId, Option<usize>),
    /// The hash of each column with its value.
    values: Vec<u64>,
}

impl Likeness {
    fn of(item: &Item) -> Self {
        let plain = |text: &str| -> Vec<String> {
            text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(folded).collect()
        };
        // Punctuation counts in an amount, but not in a text.
        let hash = |(column, text): &(usize, String)| {
            if text.contains(char::is_alphabetic) { hash_of((column, plain(text))) } else { hash_of((column, text)) }
        };
        Self { place: (item.element, item.under), values: item.values.iter().map(hash).collect() }
    }

    /// Whether it could be `other` with something left out, or spelt a little otherwise.
    fn is_part_of(&self, other: &Self) -> bool {
        self.place == other.place && self.values.iter().all(|value| other.values.contains(value))
    }
}

fn warn(reader: &mut CellReader<'_, '_>, row: u32, message: Message) {
    reader.warn(TABLE_DOUBT, Position::new(row.into(), 0), message);
}

/// One item in the cells of a row, and whether the row adds to its lists, or gives a label.
struct Stated {
    item: Item,
    role: Role,
    has_list: bool,
    label: Option<String>,
}

fn stated_in(row: &Row, cells: &[(usize, usize)], reader: &CellReader<'_, '_>) -> Vec<Stated> {
    let columns = reader.columns;
    let mut stated = Vec::<Stated>::new();
    for &(index, column) in cells {
        let Column { owners, fields, .. } = &columns.all[column];
        for (element, role) in owners {
            if stated.iter().all(|one| one.item.element != *element) {
                stated.push(Stated {
                    item: Item { element: *element, ..Item::default() },
                    role: *role,
                    has_list: false,
                    label: None,
                });
            }
        }
        for one in stated.iter_mut().filter(|one| owners.iter().any(|(element, _)| *element == one.item.element)) {
            let mut below = fields.iter().skip_while(|field| **field != one.item.element).skip(1);
            if columns.manifest.has_role(columns.all[column].field(), Role::Label) {
                one.label = Some(reader.identity(row, (index, column)));
            }
            if below.any(|field| columns.tables.field(*field).repeats) {
                one.has_list = true;
            } else {
                one.item.values.push((column, reader.identity(row, (index, column))));
            }
        }
    }
    stated.sort_by_key(|one| (one.role == Role::Debt, one.item.element));
    stated
}

impl Relations {
    /// Takes the next row, whose filled `cells` are given as index and column. Gives its fault, if it cannot belong here.
    /// A column map's `[same]` gives the `keys` of some items, and makes each debt that of the debtor on its row.
    pub fn add(
        &mut self,
        row: &Row,
        cells: &[(usize, usize)],
        keys: Option<&[(FieldId, String)]>,
        reader: &mut CellReader<'_, '_>,
    ) -> Option<Message> {
        self.adds_party = false;
        let first_new = self.known.len();
        let mut line = Line { number: row.number, ..Line::default() };
        for mut stated in stated_in(row, cells, reader) {
            let mut owners = cells.iter().map(|(_, column)| &reader.columns.all[*column].owners[..]);
            let is_nested = owners.any(|owners| matches!(owners, [_, .., (inner, _)] if *inner == stated.item.element));
            stated.item.under = line.creditor.filter(|_| is_nested);
            let key = keys.into_iter().flatten().find(|(element, _)| *element == stated.item.element);
            let filled: Vec<usize> = stated.item.values.iter().map(|(column, _)| *column).collect();
            if let Some((_, key)) = key {
                stated.item.values = vec![(usize::MAX, key.clone())];
            }
            let is_owed_by_row = keys.is_some() && stated.role == Role::Debt && line.debtor.is_some();
            self.goes_by_rows |= keys.is_some();
            let index = self.find_or_add(&stated, row.number, reader);
            self.known[index].has_labels |= is_owed_by_row || stated.label.is_some();
            if let Some(label) = stated.label.take() {
                self.known[index].labels.insert(label);
                self.known[index].labelled_in = row.number;
                line.labelled.push(index);
            }
            if let Some(debtor) = line.debtor.filter(|_| key.is_some_and(|(_, key)| key.is_empty())) {
                self.known[index].columns_of.entry(debtor).or_default().extend(filled);
            }
            match stated.role {
                Role::Debtor => line.debtor = Some(index),
                Role::Creditor => line.creditor = Some(index),
                _ => {
                    line.debts.push(index);
                    self.note_debt(index, &line, (index < first_new) && !stated.has_list && key.is_none(), reader);
                }
            }
        }
        let is_new = |party: Option<usize>, role: Role| {
            party >= Some(first_new) && self.known[..first_new].iter().any(|known| known.role == role)
        };
        let has_new_parties = is_new(line.debtor, Role::Debtor) && is_new(line.creditor, Role::Creditor);
        let first_row = self.lines.first().map_or(0, |first| first.number);
        if !has_new_parties || line.debts.iter().all(|debt| *debt < first_new) {
            if has_new_parties && !line.debts.is_empty() {
                warn(reader, row.number, messages::table_rows::other_parties_same_debt(first_row));
            }
            self.lines.push(line);
            return None;
        }
        Some(messages::table_rows::other_parties_other_debt(first_row))
    }

    fn find_or_add(&mut self, stated: &Stated, row: u32, reader: &mut CellReader<'_, '_>) -> usize {
        let item = &stated.item;
        if let Some(index) = self.indexes.get(item) {
            return *index;
        }
        let likeness = Likeness::of(item);
        // A row that adds to the lists of an item need not repeat all its values.
        let abridges = |index: usize| {
            let known = &self.known[index];
            known.likeness.place == likeness.place && item.values.iter().all(|value| known.item.values.contains(value))
        };
        let whole = stated.has_list.then(|| self.postings.last(self.known.len(), &likeness.values, abridges));
        if let Some(index) = whole.flatten() {
            return index;
        }
        let mut recent = self.known.iter().rev().take(MOST_COMPARED);
        if let Some(like) =
            recent.find(|known| likeness.is_part_of(&known.likeness) || known.likeness.is_part_of(&likeness))
        {
            let name = reader.columns.tables.field(item.element).name;
            warn(reader, row, messages::table_rows::nearly_same_item(name, like.row));
        }
        self.indexes.insert(item.clone(), self.known.len());
        self.postings.add(self.known.len(), &likeness.values);
        self.known.push(Known {
            item: item.clone(),
            likeness,
            role: stated.role,
            row,
            has_labels: false,
            parties: BTreeSet::new(),
            labels: BTreeSet::new(),
            labelled_in: 0,
            columns_of: BTreeMap::new(),
        });
        self.known.len() - 1
    }

    /// A debt may be repeated to name one more party. Any other repeat may be meant as a second debt.
    fn note_debt(&mut self, debt: usize, line: &Line, is_repeat: bool, reader: &mut CellReader<'_, '_>) {
        let known = &mut self.known[debt];
        // A row that leaves a party out goes with the one above.
        let above = |party_of: fn(&Line) -> Option<usize>| {
            party_of(line).or_else(|| self.lines.iter().rev().take(MOST_COMPARED).find_map(party_of))
        };
        let is_covered = !known.parties.insert((above(|line| line.debtor), above(|line| line.creditor)));
        self.adds_party |= !is_covered;
        // The sets of columns in one row come as several lines.
        let is_in_row =
            self.lines.iter().rev().take_while(|own| own.number == line.number).any(|own| own.debts.contains(&debt));
        if is_repeat && is_covered && !is_in_row {
            let name = reader.columns.tables.field(known.item.element).name;
            warn(reader, line.number, messages::table_rows::repeated_debt(name, known.row));
        }
    }

    /// Warns where the rows give the parties different debts, since the file will give each of them all.
    pub fn finish(&self, reader: &mut CellReader<'_, '_>) {
        if self.lines.is_empty() {
            return;
        }
        if self.goes_by_rows {
            self.debtless(reader);
            self.pooled(reader);
        } else {
            self.unlabelled(reader);
        }
        self.uneven(Party::Debtor, reader);
        self.uneven(Party::Creditor, reader);
    }

    /// Warns where a debtor is on a row with a debt that labels give only to others.
    fn unlabelled(&self, reader: &mut CellReader<'_, '_>) {
        for line in &self.lines {
            let Some(debtor) = line.debtor.map(|debtor| &self.known[debtor]) else { continue };
            let mut debts =
                line.debts.iter().filter(|debt| !line.labelled.contains(debt)).map(|debt| &self.known[*debt]);
            if let Some(debt) = debts.find(|debt| debt.has_labels && debt.labels.is_disjoint(&debtor.labels)) {
                let [who, what] = [debtor, debt].map(|known| reader.columns.tables.field(known.item.element).name);
                let message = messages::table_rows::debt_without_label(who, what, debt.labelled_in);
                return reader.warn(SHARED_LIABILITY, Position::new(line.number.into(), 0), message);
            }
        }
    }

    /// Warns where the debtors' rows give different parts of a debt that each is made to owe all of.
    fn pooled(&self, reader: &mut CellReader<'_, '_>) {
        for debt in self.known.iter().filter(|known| known.role == Role::Debt) {
            let Some((first, columns)) = debt.columns_of.first_key_value() else { continue };
            let Some((other, _)) = debt.columns_of.iter().find(|(_, own)| *own != columns) else { continue };
            let [first, other] = [first, other].map(|debtor| self.known[*debtor].row);
            let name = reader.columns.tables.field(debt.item.element).name;
            let message = messages::table_rows::pooled_debt(first, other, name);
            return reader.warn(SHARED_LIABILITY, Position::new(other.into(), 0), message);
        }
    }

    fn debtless(&self, reader: &mut CellReader<'_, '_>) {
        let debts = || self.known.iter().filter(|known| known.role == Role::Debt);
        if debts().next().is_none() || debts().any(|debt| !debt.has_labels) {
            return;
        }
        let liable: BTreeSet<usize> =
            self.lines.iter().filter(|line| !line.debts.is_empty()).filter_map(|line| line.debtor).collect();
        for (_, known) in
            self.known.iter().enumerate().filter(|(index, known)| known.role == Role::Debtor && !liable.contains(index))
        {
            let message =
                messages::table_rows::debtor_without_debt(reader.columns.tables.field(known.item.element).name);
            reader.warn(SHARED_LIABILITY, Position::new(known.row.into(), 0), message);
        }
    }

    /// Warns if the file will tie a party to a debt that no row has together with it.
    fn uneven(&self, side: Party, reader: &mut CellReader<'_, '_>) {
        let party_of = |line: &Line| if side == Party::Debtor { line.debtor } else { line.creditor };
        // Labels say who owes a debt, and not who claims it.
        let labels_settle = side == Party::Debtor;
        let is_open =
            |debt: &usize| self.known[*debt].item.under.is_none() && !(labels_settle && self.known[*debt].has_labels);
        // A debt on a row without a party goes with the party above it.
        let mut debts_of = BTreeMap::<usize, BTreeSet<usize>>::new();
        let mut current = None;
        for line in &self.lines {
            current = party_of(line).or(current);
            if let Some(party) = current.filter(|_| !line.debts.is_empty()) {
                debts_of.entry(party).or_default().extend(&line.debts);
            }
        }
        let all: BTreeSet<usize> = debts_of.values().flatten().copied().filter(is_open).collect();
        for (party, own) in &debts_of {
            let Some(debt) = all.iter().find(|debt| !own.contains(debt)).map(|debt| &self.known[*debt]) else {
                continue;
            };
            let party = &self.known[*party];
            let [who, what] = [party, debt].map(|known| reader.columns.tables.field(known.item.element).name);
            let roles = reader.columns.manifest.roles;
            let label = roles.iter().find(|(role, _)| *role == Role::Label).map(|(_, name)| *name);
            let message = match side {
                Party::Debtor => messages::table_rows::liable_without_row(who, party.row, what, debt.row, label),
                Party::Creditor => messages::table_rows::claims_without_row(who, party.row, what, debt.row),
            };
            return reader.warn(SHARED_LIABILITY, Position::new(party.row.max(debt.row).into(), 0), message);
        }
    }
}
