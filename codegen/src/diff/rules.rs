//! Changes to rules and code lists. Whether a new rule rejects some file is not searched for.

use std::collections::BTreeSet;

use kfm_diagnostics::wording::alternatives;
use kfm_model::definition::{Definition, FigureTable, Level, Rule, Statement};
use kfm_runtime::Decimal;

use super::{Change, or_none};

/// `check` and `fits its type` only name what the structure rejects anyway.
fn rejects(rule: &Rule) -> bool {
    matches!(rule.level, Level::Error | Level::Computed)
        && !matches!(rule.statement, Statement::Check(_) | Statement::FitsType(_))
}

/// A field that is filled in is optional in Rust.
fn fills(rule: &Rule) -> bool {
    matches!(rule.level, Level::Computed | Level::Default)
}

fn states_the_same(a: &Rule, b: &Rule) -> bool {
    a.statement == b.statement && a.when == b.when
}

fn applies_within(a: &Rule, b: &Rule) -> bool {
    a.contexts.iter().all(|context| b.contexts.contains(context))
}

fn described(rule: &Rule) -> String {
    format!("{} {} in {}: {}", rule.level.word(), rule.code.as_deref().unwrap_or("-"), rule.scope(), rule.demand())
}

fn changed(old: &Rule, new: &Rule) -> Option<Change> {
    let is_no_stricter = states_the_same(old, new) && applies_within(new, old);
    let is_same = is_no_stricter && applies_within(old, new) && (old.level, &old.code) == (new.level, &new.code);
    let origins = [&old.notes.origin, &new.notes.origin];
    if is_same {
        let renamed = Change::new("rule-renamed", format!("the rule is now called {}", new.id), origins);
        return (old.id != new.id).then(|| renamed.values(Some(&old.id), Some(&new.id)));
    }
    // A size check may be an error or a warning, and has no other effect.
    let hardens_check =
        matches!(new.statement, Statement::Check(_)) && old.level != Level::Error && new.level == Level::Error;
    let change = Change::new("rule-changed", format!("was {}; is {}", described(old), described(new)), origins);
    let change = change.values(Some(described(old)), Some(described(new))).code(fills(old) != fills(new));
    Some(change.unsure(hardens_check || (rejects(new) && !(rejects(old) && is_no_stricter))))
}

pub fn compare(old: &Definition, new: &Definition) -> Vec<Change> {
    let (mut changes, mut added): (Vec<Change>, Vec<&Rule>) = (Vec::new(), new.rules.iter().collect());
    let last_line =
        |definition: &Definition| definition.rules.last().map_or(&definition.notes, |rule| &rule.notes).origin.clone();
    for rule in &old.rules {
        let is_renamed = |other: &&Rule| {
            states_the_same(rule, other)
                && rule.contexts == other.contexts
                && old.rules.iter().all(|known| known.id != other.id)
        };
        let change =
            match added.iter().position(|other| other.id == rule.id).or_else(|| added.iter().position(is_renamed)) {
                Some(index) => changed(rule, added.remove(index)),
                None => {
                    let removed = Change::new(
                        "rule-removed",
                        format!("removed: {}", described(rule)),
                        [&rule.notes.origin, &last_line(new)],
                    );
                    Some(removed.values(Some(described(rule)), None::<&str>).code(fills(rule)))
                }
            };
        changes.extend(change.map(|change| change.at(&rule.id)));
    }
    for rule in added {
        let change =
            Change::new("rule-added", format!("added: {}", described(rule)), [&last_line(old), &rule.notes.origin]);
        changes.push(
            change.values(None::<&str>, Some(described(rule))).code(fills(rule)).unsure(rejects(rule)).at(&rule.id),
        );
    }
    changes.extend(code_lists(old, new));
    changes.extend(old.figure_tables.iter().filter_map(|table| figures(table, [old, new])));
    changes
}

fn figures(before: &FigureTable, definitions @ [_, new]: [&Definition; 2]) -> Option<Change> {
    let after = new.figure_tables.iter().find(|table| table.name == before.name && *table != before)?;
    let [old_users, new_users] =
        definitions.map(|own| Vec::from_iter(own.rules.iter().filter(|rule| rule.tables().contains(&before.name))));
    let only_in = |own: &FigureTable, other: &FigureTable| {
        let lines = own.lines.iter().filter(|line| !other.lines.contains(line));
        let each = lines.map(|(day, digits, decimals)| format!("{day} {}", Decimal::new(*digits, *decimals)));
        let lapse = own.months.filter(|_| own.months != other.months).map(|months| format!("lasts {months} months"));
        each.chain(lapse).reduce(|all, line| format!("{all}, {line}"))
    };
    let was = only_in(before, after);
    let is = only_in(after, before);
    let message = format!("the table loses {}, and gains {}", or_none(&was), or_none(&is));
    let change =
        Change::new("figures-changed", message, [&old_users.first()?.notes.origin, &new_users.first()?.notes.origin]);
    Some(change.values(was, is).unsure(new_users.into_iter().any(rejects)).at(&before.name))
}

fn code_lists(old: &Definition, new: &Definition) -> Vec<Change> {
    let mut changes = Vec::new();
    for (name, before) in &old.code_lists {
        let Some((_, after)) = new.code_lists.iter().find(|(other, _)| other == name) else { continue };
        let users = |definition: &Definition| -> Vec<Rule> {
            definition.rules.iter().filter(|rule| rule.lists().contains(name)).cloned().collect()
        };
        let old_users = users(old);
        let new_users = users(new);
        let Some((first, second)) = old_users.first().zip(new_users.first()) else { continue };
        // Where a list decides when a rule applies, a longer one can reject more.
        let is_condition = new_users.iter().any(|rule| rejects(rule) && rule.when.is_some());
        let [before, after] = [before, after].map(|codes| codes.split_whitespace().collect::<BTreeSet<&str>>());
        for (kind, verb, codes) in
            [("codes-removed", "loses", &before - &after), ("codes-added", "gains", &after - &before)]
        {
            let is_loss = kind == "codes-removed";
            let listed = Some(Vec::from_iter(codes.iter().copied()).join(" "));
            let change = Change::new(
                kind,
                format!("the list {verb} {}", alternatives(&codes).replace(" or ", " and ")),
                [&first.notes.origin, &second.notes.origin],
            );
            let change = change
                .values(listed.clone().filter(|_| is_loss), listed.filter(|_| !is_loss))
                .files(is_loss && new_users.iter().any(rejects));
            changes.extend((!codes.is_empty()).then(|| change.unsure(is_condition && !is_loss).at(name)));
        }
    }
    changes
}
