//! The code that takes the public types straight to and from a draft, and that lets each be validated.

use std::collections::{HashMap, HashSet};

use kfm_codec::table::{DOCUMENT, FieldId, TypeId};
use kfm_model::grammar::Grammar;

use super::line_records::LineRecord;
use super::printer::Printer;
use super::text::{block, enclosed, matching, module, slice};
use crate::rust::shape::{Item, Kind, Link, Member, Plan, Slot, Ty};

/// What can do without its JSON form. The rest, such as mixed content and wildcards, goes by way of that.
pub struct Direct {
    pub items: Vec<bool>,
    /// The document, and all that lies between it and its handlingar.
    pub document: bool,
    /// The members that lead from the document to its handlingar, if it always has just one list of them.
    pub only_list: Option<Vec<String>>,
    /// The fields that have a handling somewhere inside.
    around_handlingar: HashSet<FieldId>,
}

/// The item that `ty` holds, unless something in between needs the JSON form.
fn item_in(ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Item(index) => Some(*index),
        Ty::Vec(inner) | Ty::Option(inner) | Ty::Boxed(inner) => item_in(inner),
        Ty::Plain(_) | Ty::Amend(_) | Ty::Nillable(_) => None,
    }
}

fn has_fields(plan: &Plan, item: &Item) -> bool {
    let is_direct = |member: &Member| match member.slot {
        Slot::One | Slot::List | Slot::Handlingar => true,
        Slot::Inline => item_in(&member.ty).is_some_and(|inner| has_fields(plan, plan.declared(inner))),
        Slot::None => false,
    };
    matches!(item.kind, Kind::Struct(_) | Kind::Choice)
        && !item.has_many_places
        && !item.members.is_empty()
        && item.members.iter().all(is_direct)
}

impl Direct {
    pub fn of(plan: &Plan, grammar: &Grammar) -> Self {
        let (items, reachable) =
            ((0..plan.items.len()).map(|index| has_fields(plan, plan.declared(index))).collect(), grammar.reachable());
        let mut direct = Self { items, document: true, only_list: None, around_handlingar: HashSet::new() };
        loop {
            let leads_on = |id: FieldId| grammar.decl(id).handling || direct.around_handlingar.contains(&id);
            let around: HashSet<FieldId> =
                reachable.iter().copied().filter(|id| grammar.members(grammar.decl(*id).ty).any(leads_on)).collect();
            if std::mem::replace(&mut direct.around_handlingar, around).len() == direct.around_handlingar.len() {
                break;
            }
        }
        direct.document = direct.reaches_handlingar(plan, plan.document, &mut HashSet::new());
        direct.only_list = plan.handling.as_ref().and_then(|_| direct.members_to_list(plan, plan.document));
        direct
    }

    fn members_to_list(&self, plan: &Plan, index: usize) -> Option<Vec<String>> {
        let item = Some(&plan.items[index]).filter(|item| self.document && matches!(item.kind, Kind::Struct(_)))?;
        let leads_on = |member: &&Member| {
            matches!(member.slot, Slot::Handlingar | Slot::Inline)
                || member.fields.clone().any(|field| self.around_handlingar.contains(&field))
        };
        let [member] = Vec::from_iter(item.members.iter().filter(leads_on))[..] else { return None };
        let rest = match (member.slot, &member.ty) {
            (Slot::Handlingar, Ty::Vec(item)) if Some(&**item) == plan.handling.as_ref() => Vec::new(),
            (Slot::One, Ty::Item(inner)) => self.members_to_list(plan, *inner)?,
            _ => return None,
        };
        Some([vec![member.name.clone()], rest].concat())
    }

    fn reaches_handlingar(&self, plan: &Plan, index: usize, passed: &mut HashSet<usize>) -> bool {
        let is_on_the_way = |member: &&Member| match member.slot {
            Slot::One | Slot::List => self.around_handlingar.contains(&member.fields.start),
            Slot::Handlingar => false,
            Slot::Inline | Slot::None => true,
        };
        !passed.insert(index)
            || self.items[index]
                && plan.items[index]
                    .members
                    .iter()
                    .filter(is_on_the_way)
                    .all(|member| item_in(&member.ty).is_some_and(|inner| self.reaches_handlingar(plan, inner, passed)))
    }
}

impl Printer<'_> {
    pub fn typed(&self, plan: &Plan, direct: &Direct, lines: &[LineRecord<'_>]) -> String {
        let mut parts =
            vec!["use ::kfm_runtime::bind::{Bind, Decoder, Encoder, Fields};\nuse super::super as public;".to_owned()];
        parts.extend(
            plan.items
                .iter()
                .zip(&direct.items)
                .filter(|(item, is_direct)| **is_direct && item.same_as.is_none())
                .map(|(item, _)| self.fields_of(item, lines)),
        );
        let routes = self.first_routes();
        for (item, ty) in plan
            .by_type
            .iter()
            .map(|(index, ty)| (&plan.items[*index], ty))
            .filter(|(item, _)| item.kind != Kind::Values && item.same_as.is_none())
        {
            let Some(route) = routes
                .get(ty)
                .filter(|route| route.last().is_some_and(|last| !direct.around_handlingar.contains(last)))
            else {
                continue;
            };
            let place = format!("const PLACE: Place = (&public::FORMAT, {});", slice(route, |id| self.field(*id)));
            parts.push(block(&format!("impl ::kfm_runtime::Validate for public::{}", item.name), &[place]));
        }
        parts.insert(1, "type Place = (&'static ::kfm_runtime::Format, &'static [FieldId]);".into());
        module("mod typed", &parts)
    }

    /// The shortest way from the file to an element of each type.
    fn first_routes(&self) -> HashMap<TypeId, Vec<FieldId>> {
        let mut routes = HashMap::from([(self.tables.field(DOCUMENT).ty, Vec::new())]);
        for ty in self.linked.reachable().into_iter().map(|id| self.tables.field(id).ty) {
            for member in self.linked.members(ty) {
                let route = [routes[&ty].as_slice(), &[member]].concat();
                routes.entry(self.tables.field(member).ty).or_insert(route);
            }
        }
        routes
    }

    fn fields_of(&self, item: &Item, lines: &[LineRecord<'_>]) -> String {
        let members = || item.members.iter().map(|member| (member, &member.name));
        let (encode, decode) =
            ("fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>)", "fn decode(from: &Decoder<'_>) -> Option<Self>");
        let methods = if item.kind == Kind::Choice {
            let encoded =
                members().map(|(member, name)| format!("Self::{name}(value) => {},", self.encode(member, "value")));
            let decoded = members().map(|(member, name)| {
                (
                    format!("_ if from.has({})", self.fields(&member.fields)),
                    format!("{}.map(Self::{name})", self.decode(member)),
                )
            });
            [block(encode, &[block("match self", &Vec::from_iter(encoded))]), matching(decode, "from", decoded, "None")]
        } else {
            let encoded = members().map(|(member, name)| self.encode(member, &format!("&self.{name}")) + ";");
            let decoded = members().map(|(member, name)| format!("{name}: {}?,", self.decode(member)));
            [
                block(encode, &Vec::from_iter(encoded)),
                block(decode, &[enclosed("Some(Self", (" {", "})"), &Vec::from_iter(decoded))]),
            ]
        };
        let methods = Vec::from_iter(methods.into_iter().chain(self.encode_line(item, lines)));
        block(&format!("impl Fields for public::{}", item.name), &[methods.join("\n\n")])
    }

    /// `value` is a reference to the member.
    fn encode(&self, member: &Member, value: &str) -> String {
        let field = self.field(member.fields.start);
        match (member.slot, &member.ty) {
            (Slot::List | Slot::Handlingar, Ty::Option(_)) => format!("to.list({field}, Option::as_ref({value}))"),
            (Slot::List | Slot::Handlingar, _) if matches!(member.link, Link::Items(_)) => {
                format!("to.items({field}, {value})")
            }
            (Slot::List | Slot::Handlingar, _) => format!("to.list({field}, Some({value}))"),
            (Slot::Inline, Ty::Option(_)) => format!("to.choice({value})"),
            (Slot::Inline, _) => format!("Fields::encode({value}, to)"),
            (Slot::One | Slot::None, _) => format!("to.one({field}, {value})"),
        }
    }

    fn decode(&self, member: &Member) -> String {
        let field = self.field(member.fields.start);
        match (member.slot, &member.ty) {
            (Slot::List | Slot::Handlingar, Ty::Option(_)) => format!("from.list({field})"),
            (Slot::List | Slot::Handlingar, _) => format!("from.items({field})"),
            (Slot::Inline, Ty::Option(_)) => format!("from.choice({})", self.fields(&member.fields)),
            (Slot::Inline, _) => "Fields::decode(from)".into(),
            (Slot::One | Slot::None, _) => format!("from.one({field})"),
        }
    }
}
