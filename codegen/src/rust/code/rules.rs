//! The rules of each element: a call for each line of the rule file.

use kfm_model::definition::Level;
use kfm_model::rules::{Attached, Condition, Instance, Operand, Path, Statement};

use super::conditions::Conditions;
use super::line_records::LineRecord;
use super::printer::Printer;
use super::text::{block, matching, module, option, slice};

/// The most characters in a rule that is kept on one line.
const WIDTH: usize = 108;

pub fn case(ignore_case: &bool) -> &'static str {
    if *ignore_case { "Case::Ignored" } else { "Case::Exact" }
}

impl Printer<'_> {
    pub fn rules(&self, lines: &[LineRecord<'_>]) -> Vec<String> {
        let [judge, fill] = [
            self.by_field("judge", |attached| {
                let all_at_once = self.all_of_text(self.instances(&attached.judged));
                all_at_once.into_iter().chain(self.calls(&attached.judged, Self::judged)).collect()
            }),
            self.by_field("fill", |attached| self.calls(&attached.filled, Self::filled)),
        ];
        let (line_module, line_method) = self.judge_lines(lines).unzip();
        let methods = Vec::from_iter([judge.1, fill.1, line_method].into_iter().flatten());
        let traits =
            [block("impl Filters for Code", self.filters().as_slice()), block("impl Rules for Code", &methods)];
        [judge.0, fill.0].into_iter().chain(line_module).chain(traits).collect()
    }

    fn filters(&self) -> Option<String> {
        let filters = self.linked.rules.filters.iter().enumerate();
        let arms: Vec<(String, String)> = filters
            .flat_map(|(number, subjects)| {
                subjects.iter().map(move |(field, condition)| {
                    (format!("({number}, {})", self.field(*field)), self.condition(condition) + ".truth(it)")
                })
            })
            .collect();
        let head = "fn admits(&self, filter: u32, field: FieldId, it: Scope<'_>) -> Truth";
        (!arms.is_empty()).then(|| matching(head, "(filter, field)", arms, "Ok(true)"))
    }

    fn instances(&self, indexes: &[usize]) -> impl Iterator<Item = &Instance> {
        indexes.iter().map(|index| &self.linked.rules.instances[*index])
    }

    fn calls(&self, indexes: &[usize], statement: fn(&Self, &Instance) -> Option<String>) -> Vec<String> {
        self.instances(indexes).filter_map(|one| Some(self.call(one, statement(self, one)?))).collect()
    }

    /// A module with a function for each set of rules, and the method that picks one.
    fn by_field(&self, name: &str, body: impl Fn(&Attached) -> Vec<String>) -> (String, Option<String>) {
        let mut sets: Vec<(Vec<String>, Vec<u32>)> = Vec::new();
        for (field, calls) in (0..).zip(self.linked.rules.by_decl.iter().map(body)) {
            match sets.iter_mut().find(|(known, _)| *known == calls) {
                Some((_, fields)) => fields.push(field),
                None => sets.extend((!calls.is_empty()).then(|| (calls, vec![field]))),
            }
        }
        let function = |fields: &[u32]| &self.field_names[fields[0] as usize];
        let functions = sets
            .iter()
            .map(|(calls, fields)| block(&format!("pub fn {}(it: &mut Judge<'_, '_>)", function(fields)), calls));
        let arms = sets.iter().map(|(_, fields)| {
            (
                Vec::from_iter(fields.iter().map(|id| self.field(*id))).join("\n| "),
                format!("{name}::{}(it)", function(fields)),
            )
        });
        let head = format!("#[inline]\nfn {name}(&self, field: FieldId, it: &mut Judge<'_, '_>)");
        (
            module(&format!("mod {name}"), &Vec::from_iter(functions)),
            (!sets.is_empty()).then(|| matching(&head, "field", arms, "()")),
        )
    }

    /// A test of all `rules` at once, if they are several and only about the text. Most elements have such rules.
    fn all_of_text<'r>(&self, rules: impl Iterator<Item = &'r Instance>) -> Option<String> {
        let conditions = Conditions { printer: self, subject: &|_| "text".into() };
        let test = |rule: &Instance| match &rule.statement {
            Statement::Holds(condition @ (Condition::Present(path) | Condition::Text(path, _)))
                if !rule.late && matches!(self.interpreter.paths()[path.number], kfm_codec::path::Path::It) =>
            {
                Some(format!("it.meets(&{})", conditions.condition(condition)))
            }
            _ => None,
        };
        let tests = rules.filter(|rule| !matches!(rule.statement, Statement::FitsType(_))).map(test);
        let tests = tests.collect::<Option<Vec<String>>>().filter(|tests| tests.len() > 1)?;
        Some(format!("let text = it.text();\nif {} {{ return; }}", tests.join("\n    && ")))
    }

    fn call(&self, instance: &Instance, statement: String) -> String {
        let rule = format!("it.{}({})", if instance.late { "late_rule" } else { "rule" }, self.rule(instance.rule));
        let when = instance.when.as_ref().map(|when| format!("when(&{})", self.condition(when)));
        let is_optional = self.linked.definition.rules[instance.rule as usize].level == Level::Optional;
        let if_on = is_optional.then(|| "if_on()".to_owned());
        let parts: Vec<String> = [rule].into_iter().chain(if_on).chain(when).chain([statement + ";"]).collect();
        Some(parts.join(".")).filter(|line| line.len() <= WIDTH).unwrap_or_else(|| parts.join("\n    ."))
    }

    fn judged(&self, Instance { statement, says, .. }: &Instance) -> Option<String> {
        let path = |path: &Path| self.rule_path(path);
        Some(match statement {
            Statement::Holds(condition) if !says.is_empty() => {
                let parts = Conditions { printer: self, subject: &|path| self.of(path) }.terms(says);
                let condition = self.condition(condition);
                format!("if_due(|rule| rule.holds_or_says(\n        &{condition},\n        |say| say({parts}),\n    ))")
            }
            Statement::Holds(condition) => format!("holds(&{})", self.condition(condition)),
            Statement::Sequence(of) => format!("is_sequence({})", path(of)),
            Statement::Unique { key, per, each, within, ignore_case } => {
                format!(
                    "is_unique({}, {}, {}, {}, {})",
                    path(key),
                    slice(per, path),
                    option(each.as_ref(), path),
                    option(within.as_ref(), path),
                    case(ignore_case)
                )
            }
            Statement::Serial { key, within } => format!("is_next({}, {})", path(key), option(within.as_ref(), path)),
            Statement::Rises { key, per, within } => {
                format!("rises({}, {}, {})", path(key), slice(per, path), option(within.as_ref(), path))
            }
            Statement::Refers { from, to, ignore_case } => {
                format!("refers({}, {}, {})", path(from), path(to), case(ignore_case))
            }
            Statement::Covers { from, to, ignore_case } => {
                format!("covers({}, {}, {})", path(from), path(to), case(ignore_case))
            }
            Statement::Seeks { from, within, wanted, ignore_case } => {
                format!("seeks({}, {}, {wanted:?}, {})", path(from), path(within), case(ignore_case))
            }
            Statement::Offers { values, within, ignore_case } => {
                format!("offers({}, {}, {})", path(values), path(within), case(ignore_case))
            }
            Statement::FitsType(_) | Statement::FreshGuid { .. } | Statement::Each { .. } => return None,
        })
    }

    fn filled(&self, Instance { statement, .. }: &Instance) -> Option<String> {
        let path = |path: &Path| self.rule_path(path);
        Some(match statement {
            Statement::Sequence(target) => format!("number({})", path(target)),
            Statement::Serial { key, within } => {
                format!("number_next({}, {})", path(key), option(within.as_ref(), path))
            }
            Statement::FreshGuid { target, mentions } => format!("fresh_guid({}, {})", path(target), path(mentions)),
            Statement::Each { target, source } => format!("each({}, {})", path(target), path(source)),
            other => other
                .assignment()
                .map(|(target, value)| format!("assign({}, &{})", path(target), self.operand(value)))?,
        })
    }

    pub fn rule_path(&self, path: &Path) -> String {
        self.path(self.interpreter.paths()[path.number])
    }

    pub fn of(&self, path: &Path) -> String {
        self.path_like(self.interpreter.paths()[path.number])
    }

    fn condition(&self, condition: &Condition) -> String {
        Conditions { printer: self, subject: &|path| self.of(path) }.condition(condition)
    }

    fn operand(&self, operand: &Operand) -> String {
        Conditions { printer: self, subject: &|path| self.of(path) }.operand(operand)
    }
}
