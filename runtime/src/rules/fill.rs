//! Filling in what the input to a build leaves out. A stated value is never replaced by a computed one.

use std::collections::HashMap;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::number;

use super::operand::{Lack, Operand, Scalar};
use super::path::Step;
use super::{Instance, Path, Statement};
use crate::check::Checker;
use crate::grammar::DeclId;
use crate::options::Guids;
use crate::tree::{NodeId, TOP};

/// The most characters in a label that stands for a GUID. A GUID with a slip in it is longer.
const LABEL_CHARACTERS: usize = 20;

/// Which rules to fill in from.
pub enum Stage<'a> {
    /// GUIDs, before the values are checked, since a label is not yet one.
    Labels(&'a Guids),
    /// The rest of what does not need the whole file. Values of these declarations are made anew.
    Early(&'a [DeclId]),
    Late,
}

/// Fills in from the rules of `nodes`, which are in the order that rules are judged.
pub fn fill(checker: &mut Checker<'_>, nodes: &[NodeId], stage: &Stage<'_>) {
    let rules = &checker.grammar.rules;
    for &context in nodes {
        for instance in
            rules.by_decl[checker.tree[context].decl as usize].filled.iter().map(|index| &rules.instances[*index])
        {
            let node = &checker.tree[context];
            if node.bad
                || node.nil
                || node.stub.is_some()
                || instance.when.as_ref().is_some_and(|when| when.truth(checker, context) != Ok(true))
            {
                continue;
            }
            let is_late = instance.late && !checker.is_inside_handling(context);
            match (&instance.statement, stage) {
                (Statement::FreshGuid { target, mentions }, Stage::Labels(guids)) => {
                    fresh_guids(checker, context, target, mentions, guids)
                }
                (_, Stage::Early(stale)) if !is_late => fill_one(checker, context, instance, stale),
                (_, Stage::Late) if is_late => fill_one(checker, context, instance, &[]),
                _ => {}
            }
        }
    }
}

fn fill_one(checker: &mut Checker<'_>, context: NodeId, instance: &Instance, stale: &[DeclId]) {
    match &instance.statement {
        Statement::Holds(condition) => {
            if let Some((target, value)) = condition.assignment() {
                assign(checker, context, target, value, stale);
            }
        }
        Statement::Sequence(path) => {
            for (number, (node, is_new)) in (1_u64..).zip(slots(checker, context, path)) {
                if is_new {
                    give(checker, node, &number.to_string());
                }
            }
        }
        Statement::Each { target, source } => each(checker, context, target, source),
        _ => {}
    }
}

fn give(checker: &mut Checker<'_>, node: NodeId, text: &str) {
    checker.tree.set_text(node, text);
    checker.check_value(node);
}

fn add(checker: &mut Checker<'_>, parent: NodeId, decl: DeclId) -> NodeId {
    checker.tree.insert(parent, decl, checker.grammar.decl(decl).ty, checker.tree[parent].at)
}

/// The field at the end of `route`, made along with what leads to it if need be, and whether it is new.
pub fn reach(checker: &mut Checker<'_>, from: NodeId, route: &[DeclId]) -> Option<(NodeId, bool)> {
    route.iter().try_fold((from, false), |(parent, _), decl| {
        let existing = checker.tree.children(parent).find(|child| checker.tree[*child].decl == *decl);
        (!checker.tree[parent].bad)
            .then(|| existing.map_or_else(|| (add(checker, parent, *decl), true), |child| (child, false)))
    })
}

fn assign(checker: &mut Checker<'_>, context: NodeId, target: &Path, value: &Operand, stale: &[DeclId]) {
    let route = target.route();
    let is_stale = route.last().is_some_and(|decl| stale.contains(decl));
    if !is_stale && target.first_written(&checker.tree, context).is_some() {
        return;
    }
    let text = match value.value(checker, context) {
        Ok(Scalar::TooLarge) => Ok(None),
        Ok(value) => Ok(Some(value.to_string())),
        Err(lack) => Err(lack),
    };
    let Some((node, _)) = reach(checker, context, &route) else { return };
    match text {
        Ok(Some(text)) => give(checker, node, &text),
        Ok(None) => {
            let message = format!("would have more than {} digits", number::MOST_DIGITS);
            checker.reject_value(node, Objection::new(Fault::TooLarge, message, "Check the amounts."));
        }
        // What it is made from is faulty or missing, which is reported there.
        Err(Lack::Unknown) => checker.give_up_on(node),
        Err(Lack::Absent) if checker.findings.errors() > 0 => checker.give_up_on(node),
        Err(Lack::Absent) => checker.tree.unlink(node),
    }
}

/// The field at `path` in each element that can have it, made if need be, and whether it is new.
fn slots(checker: &mut Checker<'_>, context: NodeId, path: &Path) -> Vec<(NodeId, bool)> {
    fn gather(checker: &mut Checker<'_>, node: NodeId, step: &Step, found: &mut Vec<(NodeId, bool)>) {
        for leaf in step.next.iter().filter(|next| next.next.is_empty()) {
            found.extend(reach(checker, node, &[leaf.decl]));
        }
        for child in checker.tree.children(node).collect::<Vec<_>>() {
            if let Some(next) = step.to(checker.tree[child].decl) {
                gather(checker, child, next, found);
            }
        }
    }
    let mut found = Vec::new();
    if let Some((anchor, step)) = path.anchor(&checker.tree, context) {
        gather(checker, anchor, step, &mut found);
    }
    found
}

fn fresh_guids(checker: &mut Checker<'_>, context: NodeId, target: &Path, mentions: &Path, guids: &Guids) {
    let mut labelled: HashMap<String, String> = HashMap::new();
    for (node, is_new) in slots(checker, context, target) {
        let text = checker.tree.text_of(node);
        if is_new {
            checker.tree.set_text(node, &guids.next());
        } else if (1..=LABEL_CHARACTERS).contains(&text.chars().count()) {
            let guid = labelled.entry(text.into()).or_insert_with(|| guids.next());
            checker.tree.set_text(node, guid);
        }
    }
    for node in mentions.collect(&checker.tree, context).0 {
        if let Some(guid) = labelled.get(checker.tree.text_of(node)) {
            checker.tree.set_text(node, guid);
        }
    }
}

fn each(checker: &mut Checker<'_>, context: NodeId, target: &Path, source: &Path) {
    let route = target.route();
    let Some(&top) = route.first() else { return };
    if checker.tree.children(context).any(|child| checker.tree[child].decl == top) {
        return;
    }
    let (values, certain) = source.collect(&checker.tree, context);
    if values.is_empty() || !certain {
        checker.add_placeholder(context, top);
        return;
    }
    let item = route.iter().rposition(|decl| checker.grammar.decl(*decl).repeats).unwrap_or(0);
    let Some((list, _)) = reach(checker, context, &route[..item]) else { return };
    for value in values {
        let node = route[item..].iter().fold(list, |parent, decl| add(checker, parent, *decl));
        let text = checker.tree.text_of(value).to_owned();
        give(checker, node, &text);
    }
}

/// Sets header fields. Gives the declarations whose values were made from a header that is now replaced.
pub fn override_header(checker: &mut Checker<'_>, values: &[(&Path, String)]) -> Vec<DeclId> {
    let mut stale = Vec::new();
    for (path, text) in values {
        let Some((node, is_new)) = reach(checker, TOP, &path.route()) else { continue };
        if !is_new && checker.tree.text_of(node) != text {
            stale.push(checker.tree[node].decl);
        }
        checker.tree.set_text(node, text);
        // The value no longer comes from the input.
        checker.tree[node].at = Default::default();
    }
    let rules = &checker.grammar.rules;
    let mut filling: Vec<usize> = rules.by_decl.iter().flat_map(|attached| attached.filled.iter().copied()).collect();
    filling.sort_unstable();
    for instance in filling.into_iter().map(|index| &rules.instances[index]) {
        if let Statement::Holds(condition) = &instance.statement
            && let Some((target, value)) = condition.assignment()
            && draws_on(value, &stale)
        {
            stale.extend(target.targets());
        }
    }
    stale
}

fn draws_on(operand: &Operand, decls: &[DeclId]) -> bool {
    match operand {
        Operand::Join(parts) | Operand::Product(parts) => parts.iter().any(|part| draws_on(part, decls)),
        _ => operand.path().is_some_and(|path| path.targets().iter().any(|target| decls.contains(target))),
    }
}
