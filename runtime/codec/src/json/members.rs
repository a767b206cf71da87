//! The members of a JSON object that no field takes: unknown keys, and the attributes of a wildcard.

use std::collections::HashSet;

use kfm_diagnostics::wording::nearest;
use kfm_diagnostics::{Diagnostic, Fault, Message, messages};
use kfm_wire::lexical::names::{Name, is_ncname, is_xml_char};
use kfm_wire::runs::same;
use kfm_wire::value::{Data, Value};
use kfm_wire::xml::{XMLNS_NAMESPACE, XSI_NAMESPACE};

use crate::draft::Draft;
use crate::table::{FieldId, Key};
use crate::tree::NodeId;

/// The key under which a table reports a fault in a row as a whole. No JSON input can hold such a value.
pub const UNREADABLE_KEY: &str = "$unreadable";

/// Reports the keys that are unknown or repeated. Gives the keys that those were meant as.
pub fn check_keys<'s>(
    draft: &mut Draft<'s>,
    node: NodeId,
    keys: &[Key<'s>],
    value: &Value,
    also: &[&str],
) -> Vec<&'s str> {
    let members = value.members();
    let names = || keys.iter().map(|key| key.name);
    let mut meant = Vec::new();
    // Known keys that come in their order are no fault, and none of them is repeated.
    let mut later = names();
    if members.iter().all(|(key, _)| later.any(|name| same(name.as_bytes(), key.as_bytes()))) {
        return meant;
    }
    for (index, (key, member)) in members.iter().enumerate() {
        let message = if let (UNREADABLE_KEY, Data::Unreadable(why)) = (key.as_str(), &member.data) {
            draft.tree[node].doubtful = true;
            why.clone()
        } else if !names().any(|name| name == key) && !also.contains(&key.as_str()) {
            if member.is_null() {
                continue;
            }
            // Comparing names is slow, and an object may have a million keys.
            let near = nearest(key, names().filter(|name| index < 100 && value.given(name).is_none()));
            meant.extend(near);
            draft.tree[node].doubtful |= near.is_none() && member.as_str().is_none();
            let help = match near {
                Some(near) => messages::structure::help_did_you_mean(near),
                None => messages::structure::help_remove_or_use(names()),
            };
            messages::json::unknown_key(draft.label(node), key).with_help(help)
        } else if members[..index].iter().any(|(earlier, _)| earlier == key) {
            messages::json::repeated_key(draft.label(node), key)
        } else {
            continue;
        };
        draft.report_at(member.at, node, Diagnostic::new(Fault::Input, message));
    }
    meant
}

pub fn foreign_attributes(draft: &mut Draft<'_>, node: NodeId, field: FieldId, value: &Value) {
    let tables = draft.tables;
    let ty = draft.tree[node].ty;
    let mut taken = HashSet::new();
    let refusal =
        |message: Message| Diagnostic::new(Fault::Input, message.with_help(messages::json::help_other_attributes()));
    if !matches!(value.data, Data::Object(_)) {
        draft.report_at(value.at, node, refusal(messages::json::attributes_not_object(value.kind())));
    }
    for (key, member) in value.given_members() {
        let name = Name::from_clark(key);
        let admits = |field: FieldId| tables.admits(field, &name.namespace, &name.local);
        let is_reserved = key == "xmlns"
            || name.namespace == XMLNS_NAMESPACE
            || (name.namespace == XSI_NAMESPACE && ["type", "nil"].contains(&name.local.as_str()));
        let fits = is_ncname(&name.local) && !is_reserved && !tables.attributes(ty).any(admits) && admits(field);
        match member.as_str().filter(|text| fits && text.chars().chain(key.chars()).all(is_xml_char)) {
            Some(text) if taken.insert(name.clone()) => {
                draft.add_foreign_attribute(node, field, &name, text, member.at)
            }
            _ => {
                draft.report_at(
                    member.at,
                    node,
                    refusal(messages::json::attribute_not_allowed(draft.label(node), key)),
                );
            }
        }
    }
}
