//! The schemas of simple types.

use kfm_codec::json::PATH_KEY;
use kfm_model::definition::{Builtin, Comparison, TypeId, Variety, WhiteSpace};
use kfm_model::simple::Simple;
use kfm_runtime::Decimal;
use kfm_wire::lexical::{Atom, moment, normalized, number};
use serde_json::{Map, Number, Value, json};

use super::{ABSENT, Spellings, Writer, all_of, any_of, lexical, merged, numbers, pointer_to, portable};

const IN_JSON_NUMBERS: &str = "0123456789+-.eE";
/// The digits that every reader of JSON numbers keeps.
const SAFE_DIGITS: u32 = 15;

fn types(names: &[&str]) -> Value {
    if let [only] = names { json!({"type": only}) } else { json!({"type": names}) }
}

/// `schema` with `demands` on strings. The first pattern stands in the open, where most tools show it.
fn with_demands(schema: Value, mut demands: Vec<Value>) -> Value {
    let first = demands.iter().position(|demand| demand.get("pattern").is_some()).map(|at| demands.remove(at));
    let rest = (!demands.is_empty()).then(|| json!({"if": {"type": "string"}, "then": all_of(demands)}));
    merged([schema].into_iter().chain(first).chain(rest))
}

/// `schema` with its facets where a generator passes over them. A class that checked them would throw a bare
/// exception, where `kfm check` tells the field and what to do.
fn with_facets_apart(schema: Value) -> Value {
    let Value::Object(keywords) = schema else { return schema };
    let (open, mut facets): (Map<_, _>, Map<_, _>) = keywords
        .into_iter()
        .partition(|(keyword, _)| ["type", "enum", "items", "examples"].contains(&keyword.as_str()));
    facets.shift_remove("if");
    let rest = facets.shift_remove("then");
    let demands: Vec<Value> = (!facets.is_empty()).then(|| facets.into()).into_iter().chain(rest).collect();
    let apart = (!demands.is_empty()).then(|| json!({"if": {"type": open["type"]}, "then": all_of(demands)}));
    merged([open.into()].into_iter().chain(apart))
}

/// `number` in JSON, if it stays the same there.
fn exact(number: Decimal) -> Option<Number> {
    let text = number.normalize().to_string();
    text.parse::<Number>().ok().filter(|parsed| parsed.to_string() == text)
}

/// The tightest lower bound and upper bound of a number, those of its built-in type included.
fn tightest_bounds(simple: &Simple) -> Vec<(Comparison, Decimal)> {
    let numeric = simple.bounds.iter().filter_map(|(bound, limit)| match limit {
        Atom::Number(limit) => Some((bound.comparison, *limit)),
        _ => None,
    });
    let (upper, lower): (Vec<_>, Vec<_>) =
        numeric.partition(|(comparison, _)| matches!(comparison, Comparison::Less | Comparison::AtMost));
    let lower = lower.into_iter().max_by_key(|(comparison, limit)| (*limit, *comparison == Comparison::Greater));
    let upper = upper.into_iter().min_by_key(|(comparison, limit)| (*limit, *comparison == Comparison::AtMost));
    lower.into_iter().chain(upper).collect()
}

/// The bounds on a JSON number.
fn range(simple: &Simple, is_integer: bool) -> Value {
    let mut bounds = tightest_bounds(simple);
    let too_large = simple.model.total_digits.and_then(|total| 10_i64.checked_pow(total)).map(Decimal::from);
    if let Some(limit) = too_large.filter(|_| bounds.is_empty()) {
        bounds = vec![(Comparison::Greater, -limit), (Comparison::Less, limit)];
    }
    merged(bounds.into_iter().map(|(comparison, limit)| {
        // A reader may round a value just inside the limit to the limit itself.
        let decimals = if is_integer { Some(0) } else { simple.model.fraction_digits };
        let is_sharp =
            limit.is_zero() || decimals.is_some_and(|most| number::total_digits(limit) + most <= SAFE_DIGITS + 1);
        let keyword = match comparison {
            Comparison::Less if is_sharp => "exclusiveMaximum",
            Comparison::Greater if is_sharp => "exclusiveMinimum",
            Comparison::Less | Comparison::AtMost => "maximum",
            _ => "minimum",
        };
        json!({keyword: exact(limit)})
    }))
}

impl Writer<'_> {
    /// The schema of `ty`, or a reference to it if it has a name and there is much to say of it.
    pub(super) fn value(&mut self, ty: TypeId) -> Value {
        let is_named = match ty.builtin() {
            Some(builtin) => builtin.primitive() == Builtin::Decimal || lexical::form(builtin).is_some(),
            None => self.grammar.type_name(ty).is_some(),
        };
        if is_named { self.reference(ty) } else { self.value_schema(ty, None) }
    }

    /// The schema of `ty`, for a field whose value may be `fixed`.
    pub(super) fn value_schema(&mut self, ty: TypeId, fixed: Option<&str>) -> Value {
        let schema = self.with_facets(ty, fixed);
        if self.spellings == Spellings::Usual { with_facets_apart(schema) } else { schema }
    }

    fn with_facets(&mut self, ty: TypeId, fixed: Option<&str>) -> Value {
        let grammar = self.grammar;
        let Some(simple) = grammar.simple(ty) else { return json!({}) };
        let own = simple.model.enumeration.iter().map(|listed| listed.value.as_str());
        let listed: Vec<&str> = fixed.map_or_else(|| own.collect(), |fixed| vec![fixed]);
        let is_usual = self.spellings == Spellings::Usual;
        match &simple.model.variety {
            Variety::List(item) => self.list(simple, *item),
            Variety::Union(_) if is_usual => types(&["string"]),
            Variety::Union(members) => any_of(members.iter().map(|member| self.value(*member)).collect()),
            Variety::Atomic(Builtin::Base64Binary) => self.attachment(),
            Variety::Atomic(Builtin::Boolean) if is_usual && simple.patterns.is_empty() => types(&["boolean"]),
            Variety::Atomic(builtin) if builtin.primitive() == Builtin::Decimal => {
                self.number(simple, *builtin, &listed)
            }
            Variety::Atomic(builtin) => match lexical::form(*builtin) {
                Some(form) if *builtin != Builtin::Language => self.in_form(simple, *builtin, &form),
                _ => self.text(ty, simple, &listed),
            },
        }
    }

    /// That a string matches `pattern`, which has no room for white space, but may have some around it.
    fn matching(&self, pattern: &str) -> Value {
        let around = if self.spellings == Spellings::All { r"[ \t\n\r]*" } else { "" };
        json!({"pattern": format!("^{around}{pattern}{around}$")})
    }

    /// The patterns of a type that is no text.
    fn own_patterns(&self, simple: &Simple, builtin: Builtin) -> Vec<Value> {
        // In XML, a build looks for a spelling of these that fits.
        let is_respelt =
            matches!(builtin, Builtin::Decimal | Builtin::Date) && self.grammar.definition.layout.is_none();
        let patterns = simple.patterns.iter().filter(|_| !is_respelt).filter_map(portable::portable);
        patterns.map(|pattern| self.matching(&pattern)).collect()
    }

    fn list(&mut self, simple: &Simple, item: TypeId) -> Value {
        let kinds: &[&str] = match self.spellings {
            Spellings::All => &["array", "string", "number", "boolean"],
            Spellings::Usual if simple.patterns.is_empty() => &["array"],
            Spellings::Usual => return types(&["string"]),
        };
        let model = &simple.model;
        let items = json!({"items": self.value(item), "minItems": model.min_length, "maxItems": model.max_length});
        merged([types(kinds), items])
    }

    fn attachment(&self) -> Value {
        match self.spellings {
            Spellings::Usual => types(&["string"]),
            Spellings::All => json!({
                "type": ["string", "object", "number", "boolean"],
                "properties": {PATH_KEY: {"type": "string"}},
                "required": [PATH_KEY],
                "additionalProperties": pointer_to(ABSENT),
            }),
        }
    }

    /// A date, a boolean or another value with a fixed form.
    fn in_form(&self, simple: &Simple, builtin: Builtin, form: &str) -> Value {
        let kinds = match builtin {
            _ if self.spellings == Spellings::Usual => types(&["string"]),
            Builtin::Boolean => json!({"type": ["boolean", "string", "integer"], "minimum": 0, "maximum": 1}),
            Builtin::Float | Builtin::Double | Builtin::GYear | Builtin::HexBinary => types(&["string", "number"]),
            _ => types(&["string"]),
        };
        let is_free = builtin.is_moment() && simple.patterns.is_empty();
        let example = json!({"examples": is_free.then(|| [moment::example(builtin)])});
        let demands = [self.matching(form)].into_iter().chain(self.own_patterns(simple, builtin));
        with_demands(merged([kinds, example]), demands.collect())
    }

    fn number(&self, simple: &Simple, builtin: Builtin, listed: &[&str]) -> Value {
        let model = &simple.model;
        let is_integer = builtin.is_integer();
        let listed: Vec<Decimal> = listed.iter().filter_map(|text| number::parse(text.trim()).ok()).collect();
        let listed_numbers: Option<Vec<Number>> = listed.iter().copied().map(exact).collect();
        let listed_numbers = listed_numbers.filter(|numbers| !numbers.is_empty());
        if self.spellings == Spellings::Usual && is_integer && simple.patterns.is_empty() {
            return merged([types(&["integer"]), range(simple, true), json!({"enum": listed_numbers})]);
        }
        let mut demands = vec![self.matching(&numbers::form(is_integer, model.fraction_digits))];
        let decimals = if is_integer { 0 } else { model.fraction_digits.unwrap_or(u32::MAX) };
        let total = model.total_digits.filter(|total| *total as usize <= number::MOST_DIGITS);
        demands.extend(total.map(|total| self.matching(&numbers::total_digits(total, decimals))));
        for (comparison, limit) in tightest_bounds(simple) {
            let demand = numbers::bound(comparison, limit);
            let matches = self.matching(&demand.pattern);
            demands.push(if demand.must_match { matches } else { json!({"not": matches}) });
        }
        demands.extend((!listed.is_empty()).then(|| self.matching(&numbers::one_of(&listed))));
        demands.extend(self.own_patterns(simple, builtin));
        if self.spellings == Spellings::Usual {
            return with_demands(types(&["string"]), demands);
        }
        let kinds = types(&["string", if is_integer { "integer" } else { "number" }]);
        let of_numbers = json!({"else": listed_numbers.map(|numbers| json!({"enum": numbers}))});
        merged([with_demands(merged([kinds, range(simple, is_integer)]), demands), of_numbers])
    }

    /// The texts that a build changes before it judges them, and of which the schema therefore says nothing.
    fn changed_texts(&self, simple: &Simple) -> Option<&'static str> {
        match simple.white_space {
            _ if self.spellings == Spellings::Usual => None,
            // Padding is taken off, and a letter is joined with its accent.
            _ if self.grammar.definition.layout.is_some() => Some(r"^ | $|[^\u0000-\u02FF]"),
            WhiteSpace::Preserve => None,
            WhiteSpace::Replace => Some(r"[\t\n\r]"),
            WhiteSpace::Collapse => Some(r"^ | $|  |[\t\n\r]"),
        }
    }

    /// The values of a list as JSON has them and then, among all spellings, as files do.
    fn listed_texts(&self, ty: TypeId, simple: &Simple, listed: &[&str]) -> Vec<String> {
        let public = listed.iter().map(|text| self.grammar.public_value(ty, text));
        let in_files = listed.iter().copied().filter(|_| self.spellings == Spellings::All);
        let mut texts: Vec<String> = Vec::new();
        for text in public.chain(in_files).map(|text| normalized(text, simple.white_space).into_owned()) {
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
        texts
    }

    fn text(&self, ty: TypeId, simple: &Simple, listed: &[&str]) -> Value {
        let model = &simple.model;
        let takes_all = self.spellings == Spellings::All;
        let is_qualified = model.builtin() == Some(Builtin::QName);
        let (kinds, facets) = if listed.is_empty() || is_qualified {
            let patterns = simple.patterns.iter().filter(|_| !is_qualified);
            let may_be_number = patterns.clone().all(|pattern| portable::can_match_only(pattern, IN_JSON_NUMBERS));
            let may_be_boolean = ["true", "false"].iter().any(|text| self.grammar.simple_types.check(ty, text).is_ok());
            let kinds =
                [("string", true), ("number", takes_all && may_be_number), ("boolean", takes_all && may_be_boolean)];
            let lengths =
                (!is_qualified).then(|| json!({"minLength": model.min_length, "maxLength": model.max_length}));
            let patterns = patterns.filter_map(portable::portable).chain(model.builtin().and_then(lexical::form));
            let demands = patterns.map(|pattern| json!({"pattern": format!("^{pattern}$")}));
            let kinds: Vec<&str> = kinds.into_iter().filter(|(_, is_taken)| *is_taken).map(|(kind, _)| kind).collect();
            (types(&kinds), with_demands(merged(lengths), demands.collect()))
        } else {
            let texts = self.listed_texts(ty, simple, listed);
            let bare = texts.iter().filter(|_| takes_all).filter_map(|text| text.parse::<Value>().ok());
            let bare: Vec<Value> = bare.filter(|value| value.is_number() || value.is_boolean()).collect();
            let kinds = types(if bare.is_empty() { &["string"] } else { &["string", "number", "boolean"] });
            (kinds, json!({"enum": texts.into_iter().map(Value::from).chain(bare).collect::<Value>()}))
        };
        match self.changed_texts(simple).filter(|_| facets != json!({})) {
            Some(changed) => merged([kinds, json!({"if": {"type": "string", "pattern": changed}, "else": facets})]),
            None => merged([kinds, facets]),
        }
    }
}
