//! What a filer's own heading may mean, from the usual words in the spec.

use kfm_codec::table::FieldId;
use kfm_diagnostics::wording::folded;
use kfm_runtime::manifest::Hint;

use super::columns::Columns;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target<'g> {
    Field(usize),
    /// What was paid of a field.
    Paid(usize),
    /// Something that only a template uses, such as an invoice number.
    Part(&'g str),
}

#[derive(Debug, Clone, Copy)]
pub struct Meaning<'g> {
    pub target: Target<'g>,
    /// The word has no other usual sense.
    pub is_sure: bool,
}

pub struct Headings<'a, 'g> {
    columns: &'a Columns<'g>,
    words: Vec<(String, Meaning<'g>)>,
    /// The words for each party, which a heading may have before or after those for a field.
    parties: Vec<(String, FieldId)>,
}

fn plain(heading: &str) -> String {
    let heading =
        heading.rsplit_once('#').filter(|(_, count)| count.parse::<u32>().is_ok()).map_or(heading, |(name, _)| name);
    folded(&heading.replace('%', "procent"))
}

impl<'a, 'g> Headings<'a, 'g> {
    pub fn of(columns: &'a Columns<'g>) -> Self {
        let mut words = Vec::new();
        let mut parties = Vec::new();
        for (key, usual) in columns.hints(Hint::Headings) {
            let targets: Vec<Target<'g>> = match (key.strip_prefix("paid "), key.strip_prefix('{')) {
                (Some(field), _) => Self::fields(columns, field).into_iter().map(Target::Paid).collect(),
                (_, Some(part)) => vec![Target::Part(part.trim_end_matches('}'))],
                _ => Self::fields(columns, key).into_iter().map(Target::Field).collect(),
            };
            let element = columns
                .all
                .iter()
                .flat_map(|column| &column.fields)
                .find(|id| targets.is_empty() && columns.tables.field(**id).name == key);
            for word in usual {
                parties.extend(element.map(|element| (plain(word), *element)));
                words.extend(
                    targets
                        .iter()
                        .map(|target| (plain(word), Meaning { target: *target, is_sure: !word.starts_with('?') })),
                );
            }
        }
        Self { columns, words, parties }
    }

    /// The columns that `name` may mean, with one for a field that several kinds of record have.
    fn fields(columns: &Columns<'_>, name: &str) -> Vec<usize> {
        let mut found = columns.named(name);
        if columns.is_one(&found) {
            found.truncate(1);
        }
        found
    }

    /// The party that a field belongs to.
    pub fn party_of(&self, target: Target<'_>) -> Option<FieldId> {
        let Target::Field(column) = target else { return None };
        let fields = &self.columns.all[column].fields;
        let party = fields.iter().rposition(|field| self.parties.iter().any(|(_, party)| party == field))?;
        fields[party + 1..].iter().all(|id| !self.columns.tables.field(*id).repeats).then_some(fields[party])
    }

    /// Whether `heading` has one of the words for `party` in it.
    pub fn mentions(&self, heading: &str, party: FieldId) -> bool {
        self.parties.iter().any(|(word, own)| *own == party && plain(heading).contains(word.as_str()))
    }

    fn of_word(&self, word: &str) -> Vec<Meaning<'g>> {
        let usual = |word: &str| {
            Vec::from_iter(self.words.iter().filter(|(known, _)| known == word).map(|(_, meaning)| *meaning))
        };
        let without_unit = ["ikr", "isek", "kr", "sek"]
            .iter()
            .filter_map(|unit| word.strip_suffix(unit))
            .map(usual)
            .find(|found| !found.is_empty());
        Some(usual(word)).filter(|found| !found.is_empty()).or(without_unit).unwrap_or_default()
    }

    /// What `heading` may mean.
    pub fn meanings(&self, heading: &str) -> Vec<Meaning<'g>> {
        let word = plain(heading);
        let own = Self::fields(self.columns, heading);
        let of_kfm = |found: Vec<usize>| {
            found.into_iter().map(|column| Meaning { target: Target::Field(column), is_sure: true }).collect::<Vec<_>>()
        };
        // kfm's own spelling means what it does in any table.
        if matches!(own[..], [column] if self.columns.header(column) == heading)
            && self.of_word(&word).iter().all(|usual| {
                (usual.is_sure && usual.target == Target::Field(own[0])) || heading.chars().all(|c| !c.is_lowercase())
            })
        {
            return of_kfm(own);
        }
        let mut found = self.of_word(&word);
        for (name, party) in self.parties.iter().filter(|_| found.is_empty()).collect::<Vec<_>>() {
            let after = word
                .strip_prefix(name.as_str())
                .into_iter()
                .flat_map(|rest| ["", "s", "ens", "ns"].map(|ending| rest.strip_prefix(ending)))
                .flatten();
            let before = word
                .strip_suffix(name.as_str())
                .into_iter()
                .flat_map(|rest| ["", "for", "till"].map(|link| rest.strip_suffix(link)))
                .flatten();
            let meanings = after.chain(before).flat_map(|rest| self.of_word(rest));
            found.extend(meanings.filter(|meaning| self.party_of(meaning.target) == Some(*party)));
        }
        found.dedup_by_key(|meaning| meaning.target);
        if found.is_empty() { of_kfm(own) } else { found }
    }

    /// The column that `heading` surely means.
    pub fn only_meaning(&self, heading: &str) -> Option<usize> {
        match self.meanings(heading)[..] {
            [Meaning { target: Target::Field(column), is_sure: true }] => Some(column),
            _ => None,
        }
    }
}
