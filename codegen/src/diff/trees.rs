//! The two structures side by side, as HTML.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt::Write;

use kfm_model::definition::TypeId;
use kfm_model::grammar::{DeclId, Grammar};
use kfm_wire::html::Text;

use super::Diff;
use super::matching::children;
use crate::describe;

type Types = [TypeId; 2];
/// The same child on both sides, or one that only one side has.
type Row = [Option<DeclId>; 2];

struct Trees<'a> {
    diff: &'a Diff<'a>,
    grammars: [&'a Grammar; 2],
    /// Where each pair of types is shown in full: at its use nearest to the root.
    homes: HashMap<Types, (Types, Row)>,
    /// The pairs that have a change in them, at any depth.
    changed: HashSet<Types>,
    /// The changes to each child, or to a pair itself.
    marks: HashMap<(Types, usize, Option<DeclId>), Vec<usize>>,
}

pub fn html(diff: &Diff<'_>) -> String {
    let grammars: [&Grammar; 2] = [diff.old.grammar(), diff.new.grammar()];
    let (homes, changed, marks) = Default::default();
    let mut trees = Trees { diff, grammars, homes, changed, marks };
    for (index, location) in diff
        .changes
        .iter()
        .enumerate()
        .flat_map(|(index, change)| change.locations.iter().map(move |location| (index, location)))
    {
        let (side, child) =
            if location.old.is_none() && location.new.is_some() { (1, location.new) } else { (0, location.old) };
        trees.marks.entry((location.types, side, child)).or_default().push(index);
    }
    let top = grammars.map(Grammar::document_type);
    trees.find_homes(top);
    let mut out = String::new();
    trees.write(top, &mut out);
    out
}

impl Trees<'_> {
    fn rows(&self, types: Types) -> Vec<Row> {
        let new_of = |old: DeclId| {
            self.diff
                .counterparts
                .starting_at(types, old)
                .iter()
                .find(|one| one.old.len() == 1 && one.home == types[1])
                .and_then(|one| one.new.last().copied())
        };
        let mut rows: Vec<Row> =
            children(self.grammars[0], types[0]).into_iter().map(|old| [Some(old), new_of(old)]).collect();
        let mut place = 0;
        for new in children(self.grammars[1], types[1]) {
            place = 1 + rows.iter().position(|row| row[1] == Some(new)).unwrap_or_else(|| {
                rows.insert(place, [None, Some(new)]);
                place
            });
        }
        rows
    }

    /// The types of a row, if both sides have it and it holds something.
    fn inner(&self, row: Row) -> Option<Types> {
        let types = [self.grammars[0].decl(row[0]?).ty, self.grammars[1].decl(row[1]?).ty];
        [0, 1]
            .iter()
            .any(|side| self.grammars[*side].complex(types[*side]).is_some() && types[*side] != TypeId::ANY)
            .then_some(types)
    }

    fn find_homes(&mut self, top: Types) {
        let mut waiting = VecDeque::from([top]);
        while let Some(types) = waiting.pop_front() {
            for row in self.rows(types) {
                let Some(inner) = self.inner(row).filter(|inner| !self.homes.contains_key(inner)) else { continue };
                self.homes.insert(inner, (types, row));
                waiting.push_back(inner);
            }
        }
        for (types, ..) in self.marks.keys() {
            self.changed
                .extend(std::iter::successors(Some(*types), |types| self.homes.get(types).map(|(around, _)| *around)));
        }
    }

    fn cell(&self, side: usize, id: Option<DeclId>) -> String {
        let (grammar, Some(id)) = (self.grammars[side], id) else { return "<span></span>".into() };
        let decl = grammar.decl(id);
        let limits = grammar.simple(decl.ty).map(|simple| {
            [vec![describe::kind(grammar, decl.ty)], describe::limits(&simple.model, str::to_owned)].concat()
        });
        let facts =
            [vec![describe::multiplicity(decl.min, decl.max)], limits.filter(|_| decl.is_named()).unwrap_or_default()]
                .concat()
                .join(", ");
        let name = if decl.is_named() && !decl.is_attribute() { &decl.name.local } else { &decl.public };
        format!("<span><b>{}</b> <small>{}</small></span>", Text(name), Text(&facts))
    }

    fn write(&self, types: Types, out: &mut String) {
        let depth =
            std::iter::successors(Some(types), |types| self.homes.get(types).map(|(around, _)| *around)).count() - 1;
        for row in self.rows(types) {
            let inner = self.inner(row);
            let side = usize::from(row[0].is_none());
            let keys = [Some((types, side, row[side])), inner.map(|inner| (inner, 0, None))];
            let marks: Vec<usize> =
                keys.iter().flatten().filter_map(|key| self.marks.get(key)).flatten().copied().collect();
            let class = match row {
                [None, _] => "added",
                [_, None] => "removed",
                _ if marks.is_empty() => "same",
                _ => "changed",
            };
            let unfolds = inner.filter(|inner| self.homes.get(inner) == Some(&(types, row)));
            let links: String = marks.iter().map(|index| format!(" <a href=\"#c{0}\">{0}</a>", index + 1)).collect();
            // Colour alone would not tell everyone, nor a print in black and white.
            let state = match class {
                "same" if unfolds.is_none() && inner.is_some_and(|inner| self.changed.contains(&inner)) => {
                    "changed inside"
                }
                "same" => "",
                class => class,
            };
            let state = format!("<span class=\"state\">{state}{links}</span>");
            let old = self.cell(0, row[0]);
            let new = self.cell(1, row[1]);
            let cells = format!("class=\"row {class}\" style=\"--depth:{depth}\">{old} {new}");
            let Some(inner) = unfolds else {
                let _ = writeln!(out, "<div {cells} {state}</div>");
                continue;
            };
            // The links stand outside the summary, since a control within a control is lost to screen readers.
            let _ = writeln!(
                out,
                "<div class=\"branch\">{state}<details{}><summary {cells}</summary>",
                if self.changed.contains(&inner) || depth == 0 && self.grammars[0].roots().len() == 1 {
                    " open"
                } else {
                    ""
                }
            );
            self.write(inner, out);
            out.push_str("</details></div>\n");
        }
    }
}
