//! Which field each heading is, from its words, its neighbours and its values.

use kfm_codec::table::FieldId;
use kfm_diagnostics::{Message, Style};
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::manifest::Role;
use kfm_wire::lexical::Builtin;
use kfm_wire::value::Data;

use crate::table::columns::Columns;
use crate::table::headings::{Headings, Meaning, Target};
use crate::table::row::{Cell, Row};
use crate::table::spelling::Speller;

/// The headings of a table and its first rows.
pub struct Sample<'a, 'g> {
    pub columns: &'a Columns<'g>,
    pub names: Vec<String>,
    pub rows: Vec<Row>,
    pub today: Date,
    /// For the comments, which hold nothing from the table.
    pub style: Style,
}

pub enum Reading<'g> {
    Sure(Target<'g>),
    /// The candidates, of which there may be none.
    Unsure(Vec<Target<'g>>),
}

impl<'g> Reading<'g> {
    pub fn targets(&self) -> &[Target<'g>] {
        match self {
            Self::Sure(target) => std::slice::from_ref(target),
            Self::Unsure(targets) => targets,
        }
    }
}

impl Sample<'_, '_> {
    /// `message` as a comment in TOML.
    pub fn comment(&self, message: &Message) -> String {
        format!("# {}", message.text(self.style))
    }

    pub fn cells(&self, index: usize) -> impl Iterator<Item = Cell<'_>> {
        self.rows.iter().map(move |row| row.cell(index)).filter(|cell| !cell.is_empty())
    }

    pub fn fits(&self, cell: Cell<'_>, column: usize) -> bool {
        let speller = Speller::new(self.columns, self.columns.all[column].field(), self.today);
        match speller.read(cell).0 {
            Some(Data::Text(text)) => speller.fits(&text),
            other => other.is_none(),
        }
    }

    /// False if most values are of another kind than `target` takes. Texts can be cut or translated, and are not judged.
    fn suits(&self, index: usize, target: Target<'_>) -> bool {
        let (Target::Field(column) | Target::Paid(column)) = target else { return true };
        let field = self.columns.field(column);
        let is_judged = field.is_person_id || self.columns.tables.builtin(field.ty).is_some_and(Builtin::is_ordered);
        !is_judged || 2 * self.cells(index).filter(|cell| self.fits(*cell, column)).count() >= self.cells(index).count()
    }
}

/// `names` stand for the headings of `table`.
pub fn readings<'g>(table: &Sample<'_, 'g>, names: &[&str], headings: &Headings<'_, 'g>) -> Vec<Reading<'g>> {
    let meanings_of = |(index, name): (usize, &&str)| {
        let mut all = headings.meanings(name);
        let suited: Vec<Meaning<'g>> =
            all.iter().copied().filter(|meaning| table.suits(index, meaning.target)).collect();
        all.iter_mut().for_each(|meaning| meaning.is_sure = false);
        if suited.is_empty() { all } else { suited }
    };
    let meanings: Vec<Vec<Meaning<'g>>> = names.iter().enumerate().map(meanings_of).collect();
    let only = |meanings: &[Meaning<'g>]| match meanings {
        [Meaning { target, is_sure: true }] => Some(*target),
        _ => None,
    };
    let certain: Vec<Target<'g>> = meanings.iter().filter_map(|meanings| only(meanings)).collect();
    let is_debtor =
        |party: FieldId| [Role::Debtor, Role::Payer].iter().any(|role| table.columns.manifest.has_role(party, *role));
    let mut readings = Vec::new();
    let mut taken = certain.clone();
    let mut latest_party = None;
    for (index, all) in meanings.iter().enumerate() {
        let mut free: Vec<Meaning<'g>> =
            all.iter().copied().filter(|meaning| !taken.contains(&meaning.target)).collect();
        free.sort_by_key(|meaning| !headings.party_of(meaning.target).is_some_and(is_debtor));
        let of_party = |fits: &dyn Fn(FieldId) -> bool| {
            only(&Vec::from_iter(
                free.iter().copied().filter(|meaning| headings.party_of(meaning.target).is_some_and(fits)),
            ))
        };
        let of_latest = of_party(&|party| Some(party) == latest_party);
        let of_debtor = of_party(&is_debtor);
        let comes_again =
            meanings[index + 1..].iter().any(|later| later.iter().any(|meaning| Some(meaning.target) == of_debtor));
        let is_astray = |target: Target<'_>| {
            let is_code = matches!(target, Target::Field(column) if table.columns.manifest.has_role(table.columns.all[column].field(), Role::Capitals));
            let party = headings.party_of(target).filter(|party| !is_debtor(*party) && !is_code);
            party.is_some_and(|party| latest_party.is_some_and(is_debtor) && !headings.mentions(names[index], party))
        };
        // A bare "Postnr" is the debtor's, unless it stands among the columns of a party that has none.
        let chosen = match only(all) {
            // Only another party has the field, but the column stands among the debtor's.
            Some(target) if is_astray(target) => None,
            Some(target) => Some(target).filter(|target| certain.iter().filter(|other| *other == target).count() == 1),
            None if comes_again => of_latest,
            None if of_latest.is_some() && of_latest != of_debtor => None,
            None => of_debtor,
        };
        let Some(target) = chosen else {
            readings.push(Reading::Unsure(
                if all.len() == 1 { all } else { &free }.iter().map(|meaning| meaning.target).collect(),
            ));
            continue;
        };
        taken.push(target);
        latest_party = headings.party_of(target).or(latest_party);
        readings.push(Reading::Sure(target));
    }
    readings
}
