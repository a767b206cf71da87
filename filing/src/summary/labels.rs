//! What a spec says about showing its fields: their labels, and the kind of value that each holds.

use std::collections::HashMap;

use kfm_runtime::Language;
use kfm_runtime::manifest::{Hint, Manifest, Role};
use kfm_wire::lexical::Builtin;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Text,
    Decimal,
    Percent,
    Moment,
    Boolean,
}

#[derive(Default)]
pub struct Labels<'a> {
    /// By `Field`, `Element/Field` or `Field = Value`.
    labels: HashMap<&'a str, &'a str>,
    kinds: HashMap<&'a str, ValueKind>,
}

impl<'a> Labels<'a> {
    /// A label that lacks `language` is given in the one that it has.
    pub fn of(manifest: &Manifest<'a>, language: Language) -> Self {
        let mut labels = HashMap::new();
        for (hint, key, words) in manifest.hints {
            let (Hint::Label, [english, swedish]) = (hint, words) else { continue };
            let by_preference = language.pick([[*english, *swedish], [*swedish, *english]]);
            labels.extend(by_preference.into_iter().find(|label| !label.is_empty()).map(|label| (*key, label)));
        }
        let mut kinds = HashMap::new();
        for field in manifest.tables.fields {
            let kind = match manifest.tables.builtin(field.ty) {
                Some(Builtin::Decimal) if manifest.roles.contains(&(Role::Rate, field.name)) => ValueKind::Percent,
                Some(Builtin::Decimal) => ValueKind::Decimal,
                Some(Builtin::Date | Builtin::DateTime) => ValueKind::Moment,
                Some(Builtin::Boolean) => ValueKind::Boolean,
                _ => ValueKind::Text,
            };
            // A summary has only the name, so fields that share one but differ in kind are shown as they are written.
            if *kinds.entry(field.name).or_insert(kind) != kind {
                kinds.insert(field.name, ValueKind::Text);
            }
        }
        Self { labels, kinds }
    }

    /// The label of `path`, or else those of its steps. What has none keeps its name.
    pub fn label(&self, path: &str) -> String {
        match (self.labels.get(path), path.split_once('/')) {
            (Some(label), _) => (*label).into(),
            (None, Some((outer, inner))) => format!("{}: {}", self.label(outer), self.label(inner)),
            (None, None) => path.into(),
        }
    }

    /// The label of a field where the element around it goes without saying.
    pub fn label_within(&self, element: &str, path: &str) -> String {
        self.labels.get(format!("{element}/{path}").as_str()).map_or_else(|| self.label(path), |label| (*label).into())
    }

    pub fn of_value(&self, path: &str, value: &str) -> Option<&'a str> {
        self.labels.get(format!("{} = {value}", last_step(path)).as_str()).copied()
    }

    pub fn kind(&self, path: &str) -> ValueKind {
        self.kinds.get(last_step(path)).copied().unwrap_or(ValueKind::Text)
    }
}

fn last_step(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
