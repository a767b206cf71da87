//! The reference page of a format.

use std::collections::HashSet;
use std::fmt::Write;

use kfm_diagnostics::wording::printable;
use kfm_model::definition::{CellKind, Definition, Layout, Rule, Statement, TypeId};
use kfm_model::grammar::{DOCUMENT, Decl, DeclId, Field, Grammar};

use crate::Spec;
use crate::describe::{self, markdown_code, markdown_text, multiplicity};

/// Code in a table cell.
fn code(text: &str) -> String {
    markdown_code(text).replace('|', "\\|")
}

fn codes<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| code(text)).collect::<Vec<_>>().join(", ")
}

fn table(page: &mut String, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    let _ = writeln!(page, "\n| {} |\n|{}", header.join(" | "), "---|".repeat(header.len()));
    page.extend(rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))));
}

pub fn page(spec: &Spec) -> String {
    let grammar = spec.grammar();
    let definition = spec.definition();
    let mut page = format!("# {}\n\n", markdown_text(format!("{} {}", definition.title, definition.edition).trim()));
    let _ = writeln!(
        page,
        "{}",
        format!(
            "{} This page is generated from the spec {}.",
            markdown_text(&definition.notes.doc),
            code(&spec.format.to_string())
        )
        .trim()
    );
    facts(&mut page, definition);
    page += "\n## Structure\n\n```text\n";
    tree(&mut page, grammar, DOCUMENT, "", &mut HashSet::new());
    page += "```\n";
    match &definition.layout {
        Some(layout) => {
            groups(&mut page, layout);
            records(&mut page, layout);
        }
        None => elements(&mut page, grammar),
    }
    rules(&mut page, &definition.rules);
    if !definition.assumptions.is_empty() {
        page += "\n## Assumptions\n\nThese are this project's readings, not Kronofogden's word.\n\n";
        page.extend(definition.assumptions.iter().map(|note| format!("- {}\n", markdown_text(note))));
    }
    page
}

fn facts(page: &mut String, definition: &Definition) {
    let names = &definition.file_names;
    let size =
        |limit: kfm_model::definition::SizeLimit| format!("{} bytes; a warning above {}", limit.most, limit.safe);
    let facts = [
        ("Encodings", codes(&definition.encodings)),
        ("File name", codes(&names.file)),
        ("Receipt name", codes(&names.receipt)),
        ("Report name", codes(&names.report)),
        ("Largest file", definition.file_size.map(size).unwrap_or_default()),
        ("Largest handling", definition.handling_size.map(size).unwrap_or_default()),
        ("Handling", codes(&definition.handling)),
        ("Its reference", codes(&definition.reference)),
        ("Key of a case", codes(&definition.key)),
    ];
    let rows: Vec<Vec<String>> = facts
        .into_iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| vec![name.into(), value])
        .collect();
    if !rows.is_empty() {
        table(page, &["Fact", "Value"], rows);
    }
}

fn children(grammar: &Grammar, ty: TypeId) -> Vec<DeclId> {
    grammar.complex(ty).filter(|_| ty != TypeId::ANY).map(|complex| complex.decls.clone().collect()).unwrap_or_default()
}

/// `0..1`, with what a choice or a repeated group around it adds.
fn occurs(grammar: &Grammar, parent: TypeId, id: DeclId) -> String {
    let decl = grammar.decl(id);
    let fields = grammar.complex(parent).map_or(&[][..], |complex| &complex.fields);
    let has_rival = children(grammar, parent).into_iter().any(|other| Field::exclude(fields, id, other));
    match multiplicity(decl.min, decl.max) {
        _ if decl.repeats && decl.max == Some(1) => multiplicity(decl.mandatory.into(), None),
        own if has_rival => format!("{own}, as a choice"),
        _ if !decl.mandatory => multiplicity(0, decl.max),
        own => own,
    }
}

/// Only what holds elements is drawn, and each type once.
fn tree(page: &mut String, grammar: &Grammar, parent: DeclId, indent: &str, drawn: &mut HashSet<TypeId>) {
    let ty = grammar.decl(parent).ty;
    let mut inner = children(grammar, ty);
    inner.retain(|id| parent == DOCUMENT || !children(grammar, grammar.decl(*id).ty).is_empty());
    for (index, id) in inner.iter().enumerate() {
        let decl = grammar.decl(*id);
        let is_last = index + 1 == inner.len();
        let (branch, below) = if parent == DOCUMENT {
            ("", "")
        } else if is_last {
            ("└─ ", "   ")
        } else {
            ("├─ ", "│  ")
        };
        let is_new = drawn.insert(decl.ty) && indent.len() < 200;
        let _ = writeln!(
            page,
            "{indent}{branch}{} ({}){}",
            printable(&decl.public),
            occurs(grammar, ty, *id),
            if is_new { "" } else { ", as above" }
        );
        if is_new {
            tree(page, grammar, *id, &format!("{indent}{below}"), drawn);
        }
    }
}

fn type_and_limits(grammar: &Grammar, decl: &Decl) -> String {
    let Some(simple) = grammar.simple(decl.ty).filter(|_| decl.is_named()) else {
        return describe::kind(grammar, decl.ty);
    };
    let values =
        Some(codes(simple.model.enumeration.iter().map(|value| &value.value))).filter(|values| !values.is_empty());
    let preset = decl.preset.as_ref().map(|preset| format!("preset {}", code(preset.value())));
    let parts = [describe::kind(grammar, decl.ty)]
        .into_iter()
        .chain(describe::limits(&simple.model, code))
        .chain(values)
        .chain(preset);
    parts.collect::<Vec<_>>().join("; ")
}

fn elements(page: &mut String, grammar: &Grammar) {
    *page += "\n## Elements\n";
    let reachable = grammar.reachable();
    let mut done = HashSet::new();
    for owner in reachable.iter().skip(1).map(|id| grammar.decl(*id)) {
        let derived = grammar.complex(owner.ty).map_or(&[][..], |complex| &complex.derived);
        for ty in [owner.ty]
            .into_iter()
            .chain(derived.iter().copied())
            .filter(|ty| !children(grammar, *ty).is_empty() && done.insert(*ty))
        {
            let mut users: Vec<&str> = reachable
                .iter()
                .map(|id| grammar.decl(*id))
                .filter(|decl| decl.ty == ty)
                .map(|decl| decl.public.as_str())
                .collect();
            users.dedup();
            let heading = if users.is_empty() {
                format!("{} as {}", owner.public, grammar.type_key(ty))
            } else {
                users.join(", ")
            };
            let _ = writeln!(page, "\n### {}", markdown_text(&heading));
            let rows = children(grammar, ty).into_iter().map(|id| {
                let decl = grammar.decl(id);
                let wire = (decl.is_named() && !decl.public.ends_with(&decl.name.local))
                    .then(|| format!(" In the file it is {}.", code(&decl.name.local)));
                let meaning = markdown_text(describe::meaning(grammar, decl))
                    + &wire.unwrap_or_default()
                    + if decl.fillable { " Filled in if left out." } else { "" };
                vec![code(&decl.public), occurs(grammar, ty, id), type_and_limits(grammar, decl), meaning.trim().into()]
            });
            table(page, &["Name", "Occurs", "Type", "Meaning"], rows);
        }
    }
}

fn groups(page: &mut String, layout: &Layout) {
    let framing =
        describe::framing(&layout.framing).into_iter().filter_map(|(key, value)| Some(vec![code(key), code(&value?)]));
    let framing: Vec<Vec<String>> = framing.collect();
    if !framing.is_empty() {
        *page += "\n## Framing\n";
        table(page, &["Key", "Value"], framing);
    }
    if layout.is_flat {
        return;
    }
    *page += "\n## Groups\n\nThe members of each come in this order.\n";
    let groups = layout.groups.iter().map(|group| (group.name.as_str(), group.notes.doc.as_str(), &group.members));
    for (name, doc, members) in
        [("The body", "What stands between the first record and the last.", &layout.body)].into_iter().chain(groups)
    {
        let _ = writeln!(page, "\n### {}\n\n{}", markdown_text(name), markdown_text(doc));
        let rows = members.iter().map(|member| {
            vec![
                Vec::from_iter(member.names.iter().map(|name| code(name))).join(" or "),
                multiplicity(member.min, member.max),
                markdown_text(&member.notes.doc),
            ]
        });
        table(page, &["Member", "Occurs", "Meaning"], rows);
    }
}

fn records(page: &mut String, layout: &Layout) {
    let _ = writeln!(
        page,
        "\n## Records\n\nEach has {} characters{}. In the pictures, a bar is the first position of a field.",
        layout.width,
        if layout.records.iter().all(|record| record.width() == layout.width) {
            ""
        } else {
            ", unless its fields end elsewhere"
        }
    );
    for record in &layout.records {
        let _ = writeln!(page, "\n### {}\n\n{}", markdown_text(&record.name), markdown_text(&record.notes.doc));
        let _ = writeln!(page, "\n```text\n{}```", super::ruler::text(record));
        let rows = record.cells.iter().map(|cell| {
            let blank = if matches!(cell.kind, CellKind::Filler | CellKind::Padding) {
                "blanks or zeros"
            } else {
                describe::blank(cell.blank)
            };
            vec![
                format!("{}-{}", cell.first, cell.last),
                code(&cell.name),
                markdown_text(&describe::cell_kind(&cell.kind)),
                blank.into(),
                markdown_text(&cell.notes.doc),
            ]
        });
        table(page, &["Positions", "Name", "Kind", "Presence", "Meaning"], rows);
    }
}

fn rules(page: &mut String, rules: &[Rule]) {
    if rules.is_empty() {
        return;
    }
    *page += "\n## Rules\n\nThe codes are predictions. A `computed` rule is an error when a file is checked, and \
              fills its field in when one is built; a `default` only fills in.\n";
    let rows = rules.iter().map(|rule| {
        let demand = if matches!(rule.statement, Statement::Check(_)) {
            markdown_text(&rule.demand())
        } else {
            code(&rule.demand())
        };
        let section = match rule.law.as_str() {
            "" => format!("§{}{}", markdown_text(&rule.section), if rule.assumed { ", assumed" } else { "" }),
            law => format!("our reading of {}", markdown_text(law)),
        };
        vec![
            code(&rule.id),
            rule.level.word().into(),
            markdown_text(rule.code.as_deref().unwrap_or_default()),
            section,
            markdown_text(&rule.scope()),
            demand,
        ]
    });
    table(page, &["Rule", "Level", "Code", "Section", "In", "Demand"], rows);
}
