//! Finding the fields that a rule names.
//!
//! A step is a child of that name or, if there is none, the nearest descendants. Wrappers
//! therefore need no mention, and a schema may have one more or fewer.

use std::collections::HashSet;

use kfm_diagnostics::kinds::{AnyOf, argument};
use kfm_diagnostics::wording::nearest_few;
use kfm_diagnostics::{Argument, Language, messages};

use crate::definition::{Builtin, EVERY_DATE, EVERY_HANDLING, EVERY_RECORD, TypeId};
use crate::grammar::{DOCUMENT, DeclId, Grammar};

/// The path of the context itself.
const IT: &str = "it";
const MOST_ROUTES: usize = 1_000;

/// What is wrong with a path, and the mend.
pub type Unresolved = (String, String);

#[derive(Debug, Clone)]
pub struct Step {
    pub decl: DeclId,
    /// A route ends here.
    pub is_end: bool,
    pub next: Vec<Step>,
}

/// The routes from a context, or from one of its ancestors, to some fields.
#[derive(Debug, Clone)]
pub struct Path {
    /// The routes from each element that it may start at.
    pub anchors: Vec<Step>,
    /// It starts at an ancestor of the context.
    pub outward: bool,
    /// The declarations along each route, the anchor first.
    routes: Vec<Vec<DeclId>>,
    /// Its number among the paths of the rules.
    pub number: usize,
    /// As the rule writes it.
    pub label: String,
    pub swedish_label: String,
}

impl Path {
    pub fn resolve(grammar: &Grammar, context: DeclId, paths: &[String]) -> Result<Self, Unresolved> {
        let mut routes = Vec::new();
        for path in paths {
            routes.extend(routes_of(grammar, context, path)?);
        }
        let outward = routes.iter().any(|route| route[0] != context);
        let name = |path: &String| {
            if path.starts_with(EVERY_RECORD) {
                Argument::translated("records", "poster")
            } else if path.starts_with(EVERY_HANDLING) {
                Argument::Name("handlingar".into())
            } else if path == EVERY_DATE {
                Argument::translated("date", "datum")
            } else if path == IT && context == DOCUMENT {
                messages::the_file()
            } else if path == IT {
                Argument::Name(grammar.decl(context).public.clone())
            } else {
                Argument::Name(path.rsplit('/').next().unwrap_or(path).into())
            }
        };
        let names = argument::<AnyOf<Argument>>(paths.iter().map(name));
        let [label, swedish_label] = [Language::English, Language::Swedish].map(|language| names.text(language.into()));
        if routes.iter().any(|route| grammar.decl(route[0]).public != grammar.decl(routes[0][0]).public) {
            return Err((
                format!("the paths to {label} start at different elements"),
                "Start them all at the same element.".into(),
            ));
        }
        Ok(Self { swedish_label, ..Self::along(routes, outward, label) })
    }

    /// Each of `routes` starts with its anchor.
    pub fn along(routes: Vec<Vec<DeclId>>, outward: bool, label: String) -> Self {
        let mut anchors = Vec::new();
        routes.iter().for_each(|route| add_route(&mut anchors, route));
        Self { anchors, outward, number: 0, routes, swedish_label: label.clone(), label }
    }

    pub fn anchored_routes(&self) -> &[Vec<DeclId>] {
        &self.routes
    }

    /// The declarations that it ends at.
    pub fn targets(&self) -> Vec<DeclId> {
        self.routes.iter().filter_map(|route| route.last().copied()).collect()
    }

    /// Each route below its anchor.
    pub fn routes(&self) -> impl Iterator<Item = &[DeclId]> {
        self.routes.iter().map(|route| &route[1..])
    }

    /// The first route below its anchor.
    pub fn route(&self) -> Vec<DeclId> {
        self.routes().next().unwrap_or_default().to_vec()
    }

    /// Whether a file can have at most one value here.
    pub fn is_single(&self, grammar: &Grammar) -> bool {
        let names = |route: &[DeclId]| route.iter().map(|id| &grammar.decl(*id).public).collect::<Vec<_>>();
        let first = names(&self.route());
        self.routes().all(|route| names(route) == first && route.iter().all(|id| !grammar.decl(*id).repeats))
    }

    /// Whether it leads from outside into groups of records that may have been let go.
    pub fn enters_passing_groups(&self, grammar: &Grammar) -> bool {
        self.routes().flatten().any(|id| grammar.is_passing_group(*id))
    }

    /// Whether it leads from outside the handlingar into them.
    pub fn enters_handlingar(&self, grammar: &Grammar) -> bool {
        self.routes().flatten().any(|id| grammar.decl(*id).handling)
    }
}

fn add_route(steps: &mut Vec<Step>, route: &[DeclId]) {
    let [decl, rest @ ..] = route else { return };
    let index = steps.iter().position(|step| step.decl == *decl).unwrap_or_else(|| {
        steps.push(Step { decl: *decl, is_end: false, next: Vec::new() });
        steps.len() - 1
    });
    let step = &mut steps[index];
    step.is_end |= rest.is_empty();
    add_route(&mut step.next, rest);
}

fn routes_of(grammar: &Grammar, context: DeclId, path: &str) -> Result<Vec<Vec<DeclId>>, Unresolved> {
    if path == IT {
        return Ok(vec![vec![context]]);
    }
    if path.starts_with("every ") {
        return every(grammar, context, path);
    }
    if let Some(rest) = path.strip_prefix('/') {
        return descend(grammar, vec![vec![DOCUMENT]], rest);
    }
    descend(grammar, vec![vec![context]], path).or_else(|unresolved| {
        let (first, rest) = path.split_once('/').ok_or(unresolved.clone())?;
        let anchors: Vec<Vec<DeclId>> =
            ancestors_named(grammar, context, first).into_iter().map(|id| vec![id]).collect();
        if anchors.is_empty() { Err(unresolved) } else { descend(grammar, anchors, rest) }
    })
}

/// The routes to every record or handling of the file, or of the enclosing element that `path` names; or to
/// every date in the context.
fn every(grammar: &Grammar, context: DeclId, path: &str) -> Result<Vec<Vec<DeclId>>, Unresolved> {
    let (what, mut waiting) = match path.split_once(" in ") {
        Some((what, name)) => (what, enclosing(grammar, context, name)?.routes),
        None if path == EVERY_DATE => (path, vec![vec![context]]),
        None => (path, vec![vec![DOCUMENT]]),
    };
    let is_counted = |id: DeclId| match what {
        EVERY_RECORD => grammar.is_record(id),
        EVERY_DATE => matches!(grammar.builtin(grammar.decl(id).ty), Some(Builtin::Date | Builtin::DateTime)),
        _ => grammar.decl(id).handling,
    };
    let mut routes = Vec::new();
    while let Some(route) = waiting.pop() {
        for member in grammar.members(grammar.decl(route[route.len() - 1]).ty).filter(|member| !route.contains(member))
        {
            let longer = [route.as_slice(), &[member]].concat();
            if is_counted(member) {
                routes.push(longer)
            } else if below(grammar, member).into_iter().any(is_counted) {
                waiting.push(longer)
            }
        }
    }
    if routes.is_empty() && what == EVERY_DATE {
        return Err((format!("{} has no date", grammar.decl(context).public), "State the rule elsewhere.".into()));
    }
    if routes.is_empty() {
        return Err((
            format!("`{path}` finds nothing"),
            "Only a layout has records, and an XSD has handlingar only if the manifest names them.".into(),
        ));
    }
    Ok(routes)
}

/// The elements called `name` that `context` is, or can be inside.
fn ancestors_named(grammar: &Grammar, context: DeclId, name: &str) -> Vec<DeclId> {
    let named = grammar.reachable().into_iter().filter(|id| grammar.decl(*id).public == name);
    named.filter(|id| *id == context || below(grammar, *id).contains(&context)).collect()
}

/// A path to the enclosing element called `name`.
pub fn enclosing(grammar: &Grammar, context: DeclId, name: &str) -> Result<Path, Unresolved> {
    let routes: Vec<Vec<DeclId>> = ancestors_named(grammar, context, name).into_iter().map(|id| vec![id]).collect();
    if routes.is_empty() {
        return Err((
            format!("{} is never inside {name}", grammar.decl(context).public),
            "Name an element around it.".into(),
        ));
    }
    Ok(Path::along(routes, true, name.into()))
}

/// Every declaration that can be inside `id`.
pub fn below(grammar: &Grammar, id: DeclId) -> HashSet<DeclId> {
    let mut found = HashSet::new();
    let mut waiting = vec![id];
    while let Some(next) = waiting.pop() {
        waiting.extend(grammar.members(grammar.decl(next).ty).filter(|member| found.insert(*member)));
    }
    found
}

/// Lengthens each of `routes` by the steps of `path`.
pub fn descend(grammar: &Grammar, mut routes: Vec<Vec<DeclId>>, path: &str) -> Result<Vec<Vec<DeclId>>, Unresolved> {
    for name in path.split('/') {
        let mut search = Search { grammar, name, found: Vec::new(), barred: HashSet::new() };
        for route in &routes {
            let end = route[route.len() - 1];
            let children: Vec<DeclId> =
                grammar.members(grammar.decl(end).ty).filter(|id| grammar.decl(*id).public == name).collect();
            search.found.extend(children.iter().map(|child| [route.as_slice(), &[*child]].concat()));
            if children.is_empty() {
                search.under(&mut route.clone(), end);
            }
        }
        let end = routes[0][routes[0].len() - 1];
        if search.found.is_empty() {
            let names = below(grammar, end).into_iter().map(|id| grammar.decl(id).public.as_str());
            let mend = format!(
                "The nearest are {}. Use one, or map the schema's name to {name} under [names].",
                nearest_few(name, names)
            );
            return Err((format!("there is no {name} in {}", grammar.decl(end).public), mend));
        }
        if search.found.len() > MOST_ROUTES {
            return Err((
                format!("{name} is in more than {MOST_ROUTES} places"),
                "Name an element nearer to it.".into(),
            ));
        }
        routes = search.found;
    }
    Ok(routes)
}

struct Search<'a> {
    grammar: &'a Grammar,
    name: &'a str,
    found: Vec<Vec<DeclId>>,
    /// Types that are being searched, or were found to hold nothing.
    barred: HashSet<TypeId>,
}

impl Search<'_> {
    fn under(&mut self, route: &mut Vec<DeclId>, end: DeclId) {
        let ty = self.grammar.decl(end).ty;
        let before = self.found.len();
        if before > MOST_ROUTES || !self.barred.insert(ty) {
            return;
        }
        for member in self.grammar.members(ty) {
            route.push(member);
            if self.grammar.decl(member).public == self.name {
                self.found.push(route.clone());
            } else {
                self.under(route, member);
            }
            route.pop();
        }
        if self.found.len() > before {
            self.barred.remove(&ty);
        }
    }
}
