//! The columns that a format's table may have, and what each is called.

use kfm_runtime::Error;
use kfm_runtime::grammar::{Decl, DeclId, Field, FieldKind, Grammar, VALUE_KEY};
use kfm_runtime::model::{Condition, Preset, Statement, TypeId};
use kfm_wire::wording::folded;

use crate::small_text::refusal;

const MOST_COLUMNS: usize = 5_000;

/// One key on the way from an object to a value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    pub key: String,
    pub is_list: bool,
    pub need: Need,
}

/// Whether an input must give something, where it gives what is around it.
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
    pub decls: Vec<DeclId>,
}

pub struct Columns<'g> {
    pub grammar: &'g Grammar,
    pub all: Vec<Column>,
    /// From the document to the list of handlingar.
    pub to_handlingar: Vec<Step>,
    /// How many kinds of handling there are.
    pub kinds: usize,
}

impl Column {
    pub fn decl(&self) -> DeclId {
        self.decls[self.decls.len() - 1]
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
    pub fn of(grammar: &'g Grammar) -> Result<Self, Error> {
        let mut columns = Self { grammar, all: Vec::new(), to_handlingar: Vec::new(), kinds: 0 };
        let top = grammar.only_root().map_or(grammar.document_type(), |root| grammar.decl(root).ty);
        columns.add_type(top, &Column::default());
        if columns.kinds == 0 {
            let message = format!("{} has no handlingar, so it cannot be built from a table", grammar.definition.id);
            return Err(refusal("input", &message, "Give JSON."));
        }
        Ok(columns)
    }

    pub fn decl(&self, column: usize) -> &'g Decl {
        self.grammar.decl(self.all[column].decl())
    }

    fn add_type(&mut self, ty: TypeId, around: &Column) {
        let grammar = self.grammar;
        for field in grammar.complex(ty).map(|complex| Field::keyed(&complex.fields)).unwrap_or_default() {
            let (mut column, is_list) =
                (around.clone(), field.count.is_list() || matches!(field.kind, FieldKind::Wrapper { .. }));
            let need = match field.decls.clone().next().map(|id| grammar.decl(id)) {
                Some(decl) if !field.count.is_mandatory() || decl.fillable => Need::Optional,
                Some(decl) if !decl.mandatory => Need::Branch,
                _ => Need::Mandatory,
            };
            column.steps.push(Step { key: field.key.clone(), is_list, need });
            let lists_handlingar = field.lists_handlingar(grammar);
            if lists_handlingar && self.kinds > 0 {
                continue;
            } else if lists_handlingar {
                (self.to_handlingar, self.kinds, column.kind) = (std::mem::take(&mut column.steps), 1, Some(0));
            }
            match &field.kind {
                FieldKind::Value(_) if !column.decls.is_empty() => self.all.push(column),
                FieldKind::Single => self.add_element(field.decls.start, column),
                FieldKind::Wrapper { item } => {
                    column.decls.push(field.decls.start);
                    column.names.push((field.key.clone(), folded(&field.key), true));
                    self.add_element(*item, column);
                }
                FieldKind::Group(item) if lists_handlingar => {
                    for (kind, branch) in Field::keyed(item).into_iter().enumerate() {
                        let steps = vec![Step { key: branch.key.clone(), is_list: false, need: Need::Branch }];
                        self.kinds = kind + 1;
                        self.add_element(branch.decls.start, Column { steps, kind: Some(kind), ..column.clone() });
                    }
                }
                _ => {}
            }
        }
    }

    fn add_element(&mut self, id: DeclId, mut column: Column) {
        let decl = self.grammar.decl(id);
        let is_header_constant = column.kind.is_none() && matches!(decl.preset, Some(Preset::Fixed(_)));
        if !decl.is_named() || is_header_constant || column.decls.contains(&id) || self.all.len() > MOST_COLUMNS {
            return;
        }
        column.decls.push(id);
        column.names.push((decl.public.clone(), folded(&decl.public), false));
        if self.grammar.complex(decl.ty).is_some() { self.add_type(decl.ty, &column) } else { self.all.push(column) }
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

    /// The headers of all that is not forbidden, filled in or given by the options.
    pub fn template(&self) -> Vec<String> {
        let paths = &self.grammar.header;
        let of_options: Vec<DeclId> =
            [&paths.filer, &paths.number].into_iter().flatten().flat_map(|path| path.targets()).collect();
        let forbidden = self.grammar.definition.rules.iter().filter_map(|rule| match &rule.statement {
            Statement::Holds(Condition::Absent(fields)) if rule.when.is_none() => Some(&fields.0),
            _ => None,
        });
        let forbidden: Vec<&String> = forbidden.flatten().collect();
        let is_asked = |column: &Column| {
            let is_filled = column
                .decls
                .iter()
                .map(|id| self.grammar.decl(*id))
                .any(|decl| decl.fillable || forbidden.contains(&&decl.public));
            !is_filled
                && !of_options.contains(&column.decl())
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
