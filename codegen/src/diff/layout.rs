//! Changes to a fixed-width layout.

use kfm_model::definition::{Blank, Builtin, Cell, CellKind, Layout, Place, Record, Spelling};
use kfm_model::grammar::{DeclId, Grammar};

use super::Change;
use super::counterparts::Counterparts;
use super::groups::{self, route_to};
use super::witness::{Edit, Recipe};

fn fields(record: &Record) -> impl Iterator<Item = &Cell> {
    record.cells.iter().filter(|cell| cell.kind != CellKind::Filler)
}

fn tags(record: &Record) -> Vec<(usize, &CellKind)> {
    fields(record).filter(|cell| matches!(cell.kind, CellKind::Tag(_))).map(|cell| (cell.first, &cell.kind)).collect()
}

fn span(cell: &Cell) -> String {
    format!("{}-{}", cell.first, cell.last)
}

/// Whether `record` has only filler from `first` to `last`.
fn is_filler(record: &Record, first: usize, last: usize) -> bool {
    fields(record).all(|cell| cell.last < first || cell.first > last)
        && record.cells.last().is_some_and(|end| end.last >= last)
}

/// The Rust type of the field called `name` in the record `decl`.
fn rust_type(grammar: &Grammar, decl: DeclId, name: &str) -> Option<&'static str> {
    let field = grammar
        .members(grammar.decl(decl).ty)
        .map(|id| grammar.decl(id))
        .find(|field| field.name.local == name && field.preset.is_none())?;
    let model = &grammar.simple(field.ty)?.model;
    Some(crate::rust::rust_type_in_record(model, model.builtin().unwrap_or(Builtin::String)))
}

fn field_changes(record: &Record, old: &Cell, new: &Cell, retypes: bool) -> Vec<Change> {
    let mut changes = Vec::new();
    let origins = [&old.notes.origin, &new.notes.origin];
    let mut note = |differs: bool, kind, what: &str, before: String, after: String, (files, code): (bool, bool)| {
        let change = Change::new(kind, format!("{what} was {before}; is {after}"), origins);
        changes.extend(differs.then(|| change.values(Some(before), Some(after)).files(files).code(code)));
    };
    note(old.name != new.name, "field-renamed", "the name", old.name.clone(), new.name.clone(), (false, true));
    let is_shifted = old.first != new.first;
    let is_resized = old.width() != new.width();
    let grows_into_filler =
        !is_shifted && new.kind == CellKind::Text && new.last > old.last && is_filler(record, old.last + 1, new.last);
    note(is_resized, "field-resized", "the position", span(old), span(new), (!grows_into_filler, retypes));
    note(is_shifted && !is_resized, "field-shifted", "the position", span(old), span(new), (true, false));
    let [before, after] = [old, new].map(|cell| crate::describe::cell_kind(&cell.kind));
    // Other decimals leave a file valid, but give every amount in it another value.
    let is_same_digits = matches!(
        (&old.kind, &new.kind),
        (
            CellKind::Digits | CellKind::Amount(0) | CellKind::Date | CellKind::Spelt(Spelling::DigitText),
            CellKind::Digits | CellKind::Amount(0)
        )
    );
    let (keeps_codes, loses_variant) = match (&old.kind, &new.kind) {
        (CellKind::Codes(was), CellKind::Codes(is)) => {
            let keeps = was.iter().all(|code| is.contains(code));
            (keeps, !keeps)
        }
        (was, is) => (false, matches!(was, CellKind::Codes(_)) || matches!(is, CellKind::Codes(_))),
    };
    let takes_all = match &new.kind {
        CellKind::Text | CellKind::Spelt(Spelling::RightAligned) => true,
        CellKind::Spelt(Spelling::DigitText) => {
            matches!(old.kind, CellKind::Digits | CellKind::Amount(_) | CellKind::Date)
        }
        _ => is_same_digits || keeps_codes,
    };
    note(before != after, "field-type-changed", "the kind", before, after, (!takes_all, retypes || loses_variant));
    let [before, after] = [old, new].map(|cell| crate::describe::blank(cell.blank).to_owned());
    let rejects = (new.blank == Blank::Never && old.blank != Blank::Never) || old.blank == Blank::Zeros;
    let [was, is] = [old, new].map(|cell| if cell.blank == Blank::Zeros { Blank::Absent } else { cell.blank });
    note(
        before != after,
        if rejects { "field-blank-tightened" } else { "field-blank-loosened" },
        "it",
        before,
        after,
        (rejects, was != is),
    );
    for change in changes.iter_mut().filter(|change| change.kind == "field-resized") {
        change.id_values = Some([old, new].map(|cell| cell.width().to_string()));
    }
    changes
}

fn takes_zeros(kind: &CellKind) -> bool {
    match kind {
        CellKind::Date | CellKind::Codes(_) | CellKind::Spelt(Spelling::Signed { .. }) => false,
        CellKind::Spelt(Spelling::Moment { form, .. }) => form.chars().all(|letter| "hmsf".contains(letter)),
        _ => true,
    }
}

fn field_named(grammar: &Grammar, record: DeclId, name: &str) -> Option<DeclId> {
    grammar.members(grammar.decl(record).ty).find(|id| grammar.decl(*id).name.local == name)
}

fn record_changes(
    grammars: [&Grammar; 2],
    [(old_decl, old), (new_decl, new)]: [(DeclId, &Record); 2],
    counterparts: &mut Counterparts,
) -> Vec<Change> {
    let mut changes = Vec::new();
    let origins = [&old.notes.origin, &new.notes.origin];
    let recipe = |edit| Recipe { route: route_to(grammars[0], grammars[0].decl(old_decl).ty), edit };
    let types = [grammars[0].decl(old_decl).ty, grammars[1].decl(new_decl).ty];

    if old.name != new.name {
        let renamed = Change::new("record-renamed", format!("the record is now called {}", new.name), origins);
        changes.push(renamed.values(Some(&old.name), Some(&new.name)).code(true).at(format!("/{}", old.name)));
    }
    let usual = grammars.map(|grammar| grammar.definition.layout.as_ref().map(|layout| layout.width));
    if old.width() != new.width() && usual != [Some(old.width()), Some(new.width())] {
        let resized = Change::new(
            "record-width-changed",
            format!("the record had {} characters, and has {}", old.width(), new.width()),
            origins,
        );
        changes.push(
            resized
                .values(Some(old.width()), Some(new.width()))
                .files(true)
                .at(format!("/{}", old.name))
                .shown_by(recipe(Edit::Anything)),
        );
    }
    if old.place != new.place {
        let [before, after] = [old, new].map(|record| format!("{:?}", record.place).to_lowercase());
        let moved = Change::new("record-moved", format!("its place in the file was {before}; is {after}"), origins)
            .values(Some(before), Some(after));
        changes.push(moved.files(true).code(true).at(format!("/{}", old.name)).shown_by(recipe(Edit::Anything)));
    }
    let mut added: Vec<&Cell> = fields(new).collect();
    for cell in fields(old) {
        let is_renamed = |other: &&Cell| span(other) == span(cell) && fields(old).all(|known| known.name != other.name);
        let other = added
            .iter()
            .position(|other| other.name == cell.name)
            .or_else(|| added.iter().position(is_renamed))
            .map(|index| added.remove(index));
        if let Some((a, b)) = field_named(grammars[0], old_decl, &cell.name)
            .zip(other.and_then(|other| field_named(grammars[1], new_decl, &other.name)))
        {
            counterparts.add(types, &[a], types[1], &[b]);
        }
        let location = counterparts.location(grammars, types, Some(&cell.name));
        let found = match other {
            Some(other) => field_changes(
                old,
                cell,
                other,
                rust_type(grammars[0], old_decl, &cell.name) != rust_type(grammars[1], new_decl, &other.name),
            ),
            None => {
                let removed = Change::new(
                    "field-removed",
                    format!("the field at {} is removed", span(cell)),
                    [&cell.notes.origin, origins[1]],
                );
                vec![removed.values(Some(span(cell)), None::<&str>).files(true).code(cell.kind.constant().is_none())]
            }
        };
        changes.extend(found.into_iter().map(|change| {
            change.located(location.clone()).at(format!("/{}/{}", old.name, cell.name)).shown_by(recipe(Edit::Anything))
        }));
    }
    for cell in added {
        // Filler is blanks or zeros, and both must do for the new field.
        let takes_filler = is_filler(old, cell.first, cell.last)
            && cell.blank != Blank::Never
            && (cell.blank == Blank::Zeros || takes_zeros(&cell.kind));
        let change =
            Change::new("field-added", format!("a field is added at {}", span(cell)), [origins[0], &cell.notes.origin])
                .values(None::<&str>, Some(span(cell)));
        let change = change.files(!takes_filler).code(cell.blank == Blank::Never && cell.kind.constant().is_none());
        changes.push(
            change
                .located(counterparts.location(grammars, types, Some(&cell.name)))
                .at(format!("/{}/{}", new.name, cell.name))
                .shown_by(recipe(Edit::Anything)),
        );
    }
    changes
}

pub fn compare(old: &Grammar, new: &Grammar, counterparts: &mut Counterparts) -> Vec<Change> {
    let Some((a, b)) = old.definition.layout.as_ref().zip(new.definition.layout.as_ref()) else { return Vec::new() };
    let top = |layout: &Layout| layout.records.first().map(|record| record.notes.origin.clone()).unwrap_or_default();
    let any_file = |record: Option<DeclId>| Recipe {
        route: route_to(old, record.map_or(old.document_type(), |decl| old.decl(decl).ty)),
        edit: Edit::Anything,
    };
    let width = Change::new(
        "record-width-changed",
        format!("a record had {} characters, and has {}", a.width, b.width),
        [&top(a), &top(b)],
    );
    let mut changes = Vec::from_iter(
        (a.width != b.width)
            .then(|| width.values(Some(a.width), Some(b.width)).files(true).at("/").shown_by(any_file(None))),
    );
    let mut added: Vec<(DeclId, &Record)> = new.records().collect();
    let mut kept: Vec<[&str; 2]> = Vec::new();
    for (decl, record) in old.records() {
        let is_renamed = |(_, other): &(DeclId, &Record)| {
            tags(other) == tags(record) && a.records.iter().all(|known| known.name != other.name)
        };
        match added
            .iter()
            .position(|(_, other)| other.name == record.name)
            .or_else(|| added.iter().position(is_renamed))
        {
            Some(index) => {
                kept.push([&record.name, &added[index].1.name]);
                changes.extend(record_changes([old, new], [(decl, record), added.remove(index)], counterparts))
            }
            None => {
                let removed = Change::new("record-removed", "the record is removed", [&record.notes.origin, &top(b)])
                    .values(Some(&record.name), None::<&str>);
                let falls_back = b.records.iter().any(|other| tags(other).iter().all(|tag| tags(record).contains(tag)));
                changes.push(
                    removed
                        .located(counterparts.location(
                            [old, new],
                            [old, new].map(Grammar::document_type),
                            Some(&record.name),
                        ))
                        .files(true)
                        .unsure(falls_back)
                        .code(true)
                        .at(format!("/{}", record.name))
                        .shown_by(any_file(Some(decl))),
                );
            }
        }
    }
    changes.extend(groups::compare([old, new], [a, b], kept, counterparts));
    for (_, record) in added {
        // A new record with more tags than an old one is tried first, and so takes some of its lines.
        let takes_over = a.records.iter().any(|other| tags(other).iter().all(|tag| tags(record).contains(tag)));
        let change = Change::new("record-added", "a record is added", [&top(a), &record.notes.origin])
            .values(None::<&str>, Some(&record.name));
        let is_mandatory = record.place != Place::Body;
        changes.push(
            change
                .located(counterparts.location([old, new], [old, new].map(Grammar::document_type), Some(&record.name)))
                .files(is_mandatory)
                .unsure(takes_over)
                .code(is_mandatory)
                .at(format!("/{}", record.name))
                .shown_by(any_file(None)),
        );
    }
    changes
}
