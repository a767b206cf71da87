//! What the parts of the module call each field, type and rule, and the statics that they share.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use kfm_codec::path::{Path, Routes, Step};
use kfm_codec::table::{DOCUMENT, FieldId, RuleId, Tables, TypeId, UNKNOWN};
use kfm_model::{Interpreter, Linked};
use kfm_wire::lexical::pattern::Pattern;

use super::text::{Changes, option, slice};
use crate::rust::names::{distinct, field_name};

pub struct Printer<'a> {
    pub interpreter: &'a Interpreter,
    pub linked: &'a Linked,
    pub tables: &'a Tables<'a>,
    /// In snake case.
    pub type_names: Vec<String>,
    pub field_names: Vec<String>,
    pub rule_names: Vec<String>,
    /// For each type, the first one that has the same fields, and so has the code for both.
    pub owners: Vec<TypeId>,
    statics: RefCell<Statics>,
}

#[derive(Default)]
struct Statics {
    names: HashMap<String, String>,
    counts: HashMap<String, usize>,
    lines: Vec<String>,
}

fn snake_names(sources: &[String]) -> Vec<String> {
    distinct(&sources.iter().map(String::as_str).collect::<Vec<_>>(), |name| match field_name(name) {
        // The table itself has this name.
        name if name == "table" => "table_row".into(),
        name => name,
    })
}

impl<'a> Printer<'a> {
    pub fn new(interpreter: &'a Interpreter) -> Self {
        let tables = interpreter.tables();
        let mut types: Vec<String> = tables.types.iter().map(|ty| ty.local.into()).collect();
        types[..=TypeId::ANY.index()].iter_mut().for_each(|name| name.insert_str(0, "xs "));
        types[tables.field(DOCUMENT).ty.index()] = "file".into();
        for field in tables.fields {
            Some(&mut types[field.ty.index()])
                .filter(|name| name.is_empty())
                .into_iter()
                .for_each(|name| name.push_str(field.name));
        }
        let mut fields: Vec<String> = tables.fields.iter().map(|field| field.name.into()).collect();
        (fields[UNKNOWN as usize], fields[DOCUMENT as usize]) = ("unknown".into(), "file".into());
        let (mut firsts, mut owners) = (HashMap::new(), Vec::new());
        for (ty, name) in (0..).map(TypeId).zip(&types) {
            let own = interpreter.linked().complex(ty).map_or(0..0, |complex| complex.decls.clone());
            let owner = if own.is_empty() { ty } else { *firsts.entry(own.start).or_insert(ty) };
            owners.push(owner);
            own.filter(|_| owner == ty).for_each(|field| fields[field as usize].insert_str(0, &format!("{name} ")));
        }
        let rules: Vec<String> = tables.rules.iter().map(|rule| rule.id.into()).collect();
        let [type_names, field_names, rule_names] = [types, fields, rules].map(|sources| snake_names(&sources));
        Self {
            interpreter,
            linked: interpreter.linked(),
            tables,
            type_names,
            field_names,
            rule_names,
            owners,
            statics: RefCell::default(),
        }
    }

    pub fn field(&self, id: FieldId) -> String {
        format!("f::{}", self.field_names[id as usize].to_uppercase())
    }

    pub fn ty(&self, id: TypeId) -> String {
        format!("t::{}", self.type_names[id.index()].to_uppercase())
    }

    pub fn rule(&self, id: RuleId) -> String {
        format!("r::{}", self.rule_names[id as usize].to_uppercase())
    }

    pub fn fields(&self, ids: &Range<FieldId>) -> String {
        let last = ids.clone().next_back().map_or(self.field(ids.end), |last| format!("{} + 1", self.field(last)));
        format!("{}..{last}", self.field(ids.start))
    }

    /// The name of the item that has this type and value. It is declared once, as a `static` or a `const`.
    pub fn shared(&self, keyword: &str, stem: &str, ty: &str, value: &str) -> String {
        let Statics { names, counts, lines } = &mut *self.statics.borrow_mut();
        let name = names.entry(format!("{ty} = {value}")).or_insert_with(|| {
            let stem = field_name(stem).trim_end_matches('_').to_uppercase();
            let count = counts.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
            lines.push(format!("{keyword} {stem}_{count}: {ty} = {value};"));
            format!("{stem}_{count}")
        });
        name.clone()
    }

    pub fn statics(&self) -> String {
        let mut lines = self.statics.take().lines;
        lines.sort();
        lines.join("\n")
    }

    pub fn namespace(&self, namespace: &str) -> String {
        self.shared("const", "namespace", "&str", &format!("{namespace:?}"))
    }

    fn new_pattern(Pattern { source, regex, count, .. }: &Pattern) -> String {
        format!("Pattern::new({source:?}, {regex:?}, {})", option(count.as_ref(), |count| format!("{count:?}")))
    }

    pub fn pattern(&self, pattern: &Pattern) -> String {
        format!("&{}", self.shared("static", "pattern", "Pattern", &Self::new_pattern(pattern)))
    }

    pub fn path(&self, path: Path<'_>) -> String {
        match path {
            Path::It => "Path::It".into(),
            Path::Child(field) => format!("Child({})", self.field(field)),
            Path::Routes(routes) => format!("Path::Routes({})", self.routes(routes)),
        }
    }

    /// Something that converts into `path`.
    pub fn path_like(&self, path: Path<'_>) -> String {
        match path {
            Path::It => "It".into(),
            Path::Child(field) => self.field(field),
            Path::Routes(routes) => self.routes(routes),
        }
    }

    pub fn routes(&self, Routes { label, outward, anchors }: &Routes<'_>) -> String {
        let value = format!("Routes {{ label: {label:?}, outward: {outward}, anchors: {} }}", self.steps(anchors));
        let first = label.split([' ', ',']).next().unwrap_or_default();
        format!("&{}", self.shared("static", &format!("to {first}"), "Routes", &value))
    }

    fn steps(&self, steps: &[Step<'_>]) -> String {
        slice(steps, |step| {
            let call = format!(
                "{}({}, {})",
                if step.repeats { "each" } else { "one" },
                self.field(step.field),
                self.steps(step.next)
            );
            Changes::default().flag("is_end", step.is_end && !step.next.is_empty()).on("Step", &call)
        })
    }
}
