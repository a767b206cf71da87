//! The columns that a format's table may have, and what each is called.

use kfm_codec::facets::FormatTypes;
use kfm_codec::table::{Field, FieldId, Tables, TypeId, VALUE_KEY};
use kfm_diagnostics::wording::folded;
use kfm_runtime::manifest::{Hint, Manifest, Role};
use kfm_runtime::{Error, Format};

use crate::messages;
use crate::small_text::input_error;

const MOST_COLUMNS: usize = 5_000;

/// One key on the way from an object to a value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    pub key: String,
    pub is_list: bool,
    pub need: Need,
}

/// Whether a field must be given, once its parent is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Optional,
    Mandatory,
    /// It is one branch of a choice.
    Branch,
}

#[derive(Debug, Clone, Default)]
pub struct Column {
    /// From the document, or from the handling if it is in one.
    pub steps: Vec<Step>,
    /// Which kind of handling it is in, if any.
    pub kind: Option<usize>,
    /// The elements down to it, as written and folded, and whether each is only the key of a list.
    names: Vec<(String, String, bool)>,
    pub fields: Vec<FieldId>,
    /// For each of `fields`, how many of `steps` lead to it.
    depths: Vec<usize>,
    /// The parties and debts that it is in, outermost first.
    pub owners: Vec<(FieldId, Role)>,
}

pub struct Columns<'g> {
    pub manifest: &'g Manifest<'g>,
    pub tables: &'g Tables<'g>,
    pub types: FormatTypes<'g>,
    pub all: Vec<Column>,
    /// From the document to the list of handlingar.
    pub to_handlingar: Vec<Step>,
    /// How many kinds of handling there are.
    pub kinds: usize,
    /// The kinds that have a constant where another kind has a free value.
    pub marked_kinds: Vec<usize>,
}

impl Column {
    pub fn field(&self) -> FieldId {
        self.fields[self.fields.len() - 1]
    }

    /// The steps to `element`, if the column is in it, and those from there on.
    pub fn split_at(&self, element: FieldId) -> Option<(&[Step], &[Step])> {
        Some(self.steps.split_at(self.depths[self.fields.iter().position(|field| *field == element)?]))
    }

    fn elements(&self) -> impl DoubleEndedIterator<Item = &(String, String, bool)> {
        self.names.iter().filter(|(_, _, is_list_key)| !is_list_key)
    }

    /// Whether `parts` end at it and name, in order, some of the elements around it.
    fn is_named_by(&self, parts: &[String]) -> bool {
        let Some((last, outer)) = parts.split_last() else { return false };
        // A list of plain values goes by its own key too.
        let own = 1 + usize::from(self.names.iter().rev().nth(1).is_some_and(|(_, _, is_list_key)| *is_list_key));
        let end = self.names.iter().rposition(|(_, name, _)| name == last).filter(|end| end + own >= self.names.len());
        let mut around = self.names[..end.unwrap_or(0)].iter();
        end.is_some() && outer.iter().all(|part| around.any(|(_, name, _)| name == part))
    }

    fn ends_with(&self, parts: &[String]) -> bool {
        self.elements().rev().map(|(_, name, _)| name).take(parts.len()).eq(parts.iter().rev())
    }
}

impl<'g> Columns<'g> {
    pub fn of(format: &'g Format) -> Result<Self, Error> {
        let manifest = format.manifest();
        let types = format.value_types();
        let mut columns = Self {
            manifest,
            tables: &manifest.tables,
            types,
            all: Vec::new(),
            to_handlingar: Vec::new(),
            kinds: 0,
            marked_kinds: Vec::new(),
        };
        columns.add_type(manifest.tables.top_type(), &Column::default());
        if columns.kinds == 0 {
            return Err(input_error("input", messages::table::format_without_handlingar(manifest.id)));
        }
        let fields =
            || columns.all.iter().filter_map(|column| Some((column.kind?, columns.tables.field(column.field()))));
        let is_mark =
            |own: &Field<'_>| own.is_fixed && fields().any(|(_, other)| other.name == own.name && !other.is_fixed);
        columns.marked_kinds = fields().filter(|(_, field)| is_mark(field)).map(|(kind, _)| kind).collect();
        Ok(columns)
    }

    pub fn field(&self, column: usize) -> &'g Field<'g> {
        self.tables.field(self.all[column].field())
    }

    fn add_type(&mut self, ty: TypeId, around: &Column) {
        for key in self.tables.keys(ty) {
            let mut column = around.clone();
            let first = key.fields.clone().next();
            let need = match first.map(|id| self.tables.field(id)) {
                Some(field) if !key.is_mandatory || field.fillable => Need::Optional,
                Some(field) if !field.mandatory => Need::Branch,
                _ => Need::Mandatory,
            };
            column.steps.push(Step { key: key.name.into(), is_list: key.is_list, need });
            if key.lists_handlingar && self.kinds > 0 {
                continue;
            } else if key.lists_handlingar {
                (self.to_handlingar, self.kinds, column.kind) = (std::mem::take(&mut column.steps), 1, Some(0));
            }
            match (first, key.item) {
                (None, _) => self.all.extend((!column.fields.is_empty()).then_some(column)),
                (Some(wrapper), Some(item)) => {
                    column.fields.push(wrapper);
                    column.depths.push(column.steps.len());
                    column.names.push((key.name.into(), folded(key.name), true));
                    self.add_element(item, column);
                }
                (Some(field), None) if key.group.is_empty() => self.add_element(field, column),
                _ => {
                    for (kind, branch) in key.group.iter().filter(|_| key.lists_handlingar).enumerate() {
                        let steps = vec![Step { key: branch.name.into(), is_list: false, need: Need::Branch }];
                        self.kinds = kind + 1;
                        self.add_element(branch.fields.start, Column { steps, kind: Some(kind), ..column.clone() });
                    }
                }
            }
        }
    }

    fn add_element(&mut self, id: FieldId, mut column: Column) {
        let field = self.tables.field(id);
        let is_header_constant = column.kind.is_none() && field.is_fixed;
        if !field.is_named() || is_header_constant || column.fields.contains(&id) || self.all.len() > MOST_COLUMNS {
            return;
        }
        let role =
            [Role::Creditor, Role::Debtor, Role::Debt].into_iter().find(|role| self.manifest.has_role(id, *role));
        column.owners.extend(role.map(|role| (id, role)));
        column.fields.push(id);
        column.depths.push(column.steps.len());
        column.names.push((field.name.into(), folded(field.name), false));
        if self.tables.complex(field.ty).is_some() { self.add_type(field.ty, &column) } else { self.all.push(column) }
    }

    /// Whether `found` is one column, or the same field in several kinds of handling.
    pub fn is_one(&self, found: &[usize]) -> bool {
        let kinds = || found.iter().map(|column| self.all[*column].kind);
        found.len() == 1 || (found.len() > 1 && kinds().zip(kinds().skip(1)).all(|(a, b)| a.is_some() && a < b))
    }

    /// The columns that `header` may mean. Of several, those that it names with no element left out win.
    pub fn named(&self, header: &str) -> Vec<usize> {
        let parts: Vec<String> = header.splitn(100, ['/', '.']).map(folded).filter(|part| !part.is_empty()).collect();
        let found: Vec<usize> = (0..self.all.len()).filter(|column| self.all[*column].is_named_by(&parts)).collect();
        let those = |fits: &dyn Fn(&Column) -> bool| -> Vec<usize> {
            found.iter().copied().filter(|column| fits(&self.all[*column])).collect()
        };
        let adjacent = those(&|column| column.ends_with(&parts));
        let whole = those(&|column| column.ends_with(&parts) && column.elements().count() == parts.len());
        [&found, &adjacent, &whole].into_iter().find(|some| self.is_one(some)).unwrap_or(&found).clone()
    }

    /// The shortest path that means only `column`, with the outermost names that will do.
    pub fn header(&self, column: usize) -> String {
        let names: Vec<&str> = self.all[column].elements().map(|(name, ..)| name.as_str()).collect();
        let Some((own, outer)) = names.split_last() else { return String::new() };
        let singles = outer.iter().map(|a| format!("{a}/{own}"));
        let pairs =
            outer.iter().enumerate().flat_map(|(at, a)| outer[at + 1..].iter().map(move |b| format!("{a}/{b}/{own}")));
        let means_it = |header: &String| {
            Some(self.named(header)).is_some_and(|found| self.is_one(&found) && found.contains(&column))
        };
        [(*own).to_owned()].into_iter().chain(singles).chain(pairs).find(means_it).unwrap_or(names.join("/"))
    }

    /// The elements in a handling that can repeat and have columns of their own.
    pub fn lists(&self) -> Vec<FieldId> {
        let mut lists = Vec::new();
        for column in self.all.iter().filter(|column| !self.manifest.has_role(column.field(), Role::Label)) {
            let around = column.fields[..column.fields.len() - 1]
                .iter()
                .skip_while(|id| !self.tables.field(**id).is_handling)
                .skip(1);
            let innermost = around.filter(|id| self.tables.field(**id).repeats).last();
            lists.extend(innermost.filter(|id| !lists.contains(*id)));
        }
        lists
    }

    /// The elements from a handling down to `column` that can repeat, outermost first.
    pub fn repeated_around(&self, column: usize) -> Vec<FieldId> {
        let fields = self.all[column].fields.iter().copied();
        let inside = fields.skip_while(|id| !self.tables.field(*id).is_handling).skip(1);
        inside.filter(|id| self.tables.field(*id).repeats).collect()
    }

    /// The party or debt that a second set of columns for `column` would be another one of.
    pub fn item_around(&self, column: usize) -> Option<FieldId> {
        self.repeated_around(column).into_iter().rfind(|id| *id != self.all[column].field())
    }

    /// The header of `column` in a map, with the number of each of its `sets` but a first one.
    pub fn header_in_sets(&self, column: usize, sets: &[(FieldId, u32)]) -> String {
        let mut name = self.header(column);
        for (element, number) in sets.iter().filter(|(_, number)| *number > 1) {
            let element = self.tables.field(*element).name;
            name = match name.split('/').any(|part| part == element) {
                true => name.replacen(element, &format!("{element}#{number}"), 1),
                false => format!("{element}#{number}/{name}"),
            };
        }
        name
    }

    /// Each key of one kind of hint, and its words.
    pub fn hints(&self, hint: Hint) -> impl Iterator<Item = (&'g str, &'g [&'g str])> {
        self.manifest.hints.iter().filter(move |(own, ..)| *own == hint).map(|(_, key, words)| (*key, *words))
    }

    /// The headers of the fields that a filer gives, and of the labels that say who owes what.
    pub fn template(&self) -> Vec<String> {
        let of_options: Vec<FieldId> = [self.manifest.filer, self.manifest.number]
            .iter()
            .flatten()
            .flat_map(|field| field.path.targets())
            .collect();
        let is_asked = |column: &Column| {
            let is_filled =
                column.fields.iter().map(|id| self.tables.field(*id)).any(|field| field.fillable || field.is_forbidden);
            let has = |role: Role| column.fields.iter().any(|id| self.manifest.has_role(*id, role));
            let says_who_owes = has(Role::Label) && (has(Role::Debtor) || has(Role::Debt));
            (!is_filled || says_who_owes)
                && !of_options.contains(&column.field())
                && column.steps.iter().all(|step| !step.key.starts_with('$') || step.key == VALUE_KEY)
        };
        let mut headers: Vec<String> = Vec::new();
        for header in
            (0..self.all.len()).filter(|column| is_asked(&self.all[*column])).map(|column| self.header(column))
        {
            if !headers.contains(&header) {
                headers.push(header);
            }
        }
        headers
    }
}
