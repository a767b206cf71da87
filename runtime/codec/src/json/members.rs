//! The members of a JSON object that no field takes: unknown keys, and the attributes of a wildcard.

use std::collections::HashSet;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::{Name, is_ncname, is_xml_char};
use kfm_wire::runs::same;
use kfm_wire::value::{Data, Value};
use kfm_wire::wording::{alternatives, nearest, quoted, shown};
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
    let (members, names, mut meant) = (value.members(), || keys.iter().map(|key| key.name), Vec::new());
    // Known keys that come in their order are no fault, and none of them is repeated.
    let mut later = names();
    if members.iter().all(|(key, _)| later.any(|name| same(name.as_bytes(), key.as_bytes()))) {
        return meant;
    }
    for (index, (key, member)) in members.iter().enumerate() {
        let (message, mend) = if let (UNREADABLE_KEY, Data::Unreadable(why)) = (key.as_str(), &member.data) {
            draft.tree[node].doubtful = true;
            *why.clone()
        } else if !names().any(|name| name == key) && !also.contains(&key.as_str()) {
            // Comparing names is slow, and an object may have a million keys.
            let near = nearest(key, names().filter(|name| index < 100 && value.get(name).is_none()));
            meant.extend(near);
            draft.tree[node].doubtful |= near.is_none() && member.as_str().is_none();
            let mend = match near {
                Some(near) => format!("Did you mean {near}?"),
                None => format!("Remove it, or use {}.", alternatives(names())),
            };
            (format!("{} has no key {}", draft.name(node), shown(key)), mend)
        } else if members[..index].iter().any(|(earlier, _)| earlier == key) {
            (format!("{} has the key {key} more than once", draft.name(node)), "Keep one of them.".into())
        } else {
            continue;
        };
        draft.report_at(member.at, node, Objection::new(Fault::Input, message, mend));
    }
    meant
}

pub fn foreign_attributes(draft: &mut Draft<'_>, node: NodeId, field: FieldId, value: &Value) {
    let (tables, ty, mut taken) = (draft.tables, draft.tree[node].ty, HashSet::new());
    let mend = "Write {\"{namespace}name\": \"value\"}, in a namespace that the schema allows here.";
    if !matches!(value.data, Data::Object(_)) {
        let message = format!("the other attributes are {}, not an object", value.kind());
        draft.report_at(value.at, node, Objection::new(Fault::Input, message, mend));
    }
    for (key, member) in value.members() {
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
                let message = format!("{} cannot have this attribute {}", draft.name(node), quoted(key));
                draft.report_at(member.at, node, Objection::new(Fault::Input, message, mend));
            }
        }
    }
}
