//! Some of the handlingar of a batch, as an input of their own.

use std::collections::HashSet;
use std::io::{self, Write};

use kfm_codec::table::TypeId;
use kfm_runtime::build::Batch;
use kfm_runtime::manifest::Manifest;
use kfm_wire::spool::{Lists, Outline};
use kfm_wire::value::{self, Data, Indenter, Value};

/// The outline without its totals, and without the items, such as an ingivare's list, that hold none of `chosen`.
pub fn outline_of(manifest: &Manifest<'_>, batch: &Batch, chosen: &[usize]) -> Value {
    fn lists_in(value: &Value, found: &mut Vec<u32>) {
        found.extend(if let Data::Handlingar(list) = value.data { Some(list) } else { None });
        value
            .items()
            .iter()
            .chain(value.members().iter().map(|(_, member)| member))
            .for_each(|inner| lists_in(inner, found));
    }
    let used: HashSet<u32> = chosen.iter().map(|index| batch.list_of(*index)).collect();
    let mut outline = batch.outline.clone();
    outline.each_list(&mut |items| {
        items.retain(|item| {
            let mut lists = Vec::new();
            lists_in(item, &mut lists);
            lists.is_empty() || lists.iter().any(|list| used.contains(list))
        });
    });
    remove_totals(manifest, &mut outline);
    outline
}

/// Writes `outline` with the `chosen` handlingar as JSON that can be built from again.
pub fn write_json(batch: &mut Batch, outline: &Value, chosen: &[usize], out: &mut dyn Write) -> io::Result<()> {
    let mut lists = Lists::default();
    let mut text = Outline::default();
    for index in chosen {
        value::write_json(&batch.get(*index)?, &mut text);
        lists.add(batch.list_of(*index), b",", &text.bytes)?;
        text.bytes.clear();
    }
    value::write_json(outline, &mut text);
    lists.write(&text, &mut Indenter::new(&mut *out))?;
    out.write_all(b"\n")
}

/// Takes the counts and sums out, which are wrong for fewer or more handlingar.
pub fn remove_totals(manifest: &Manifest<'_>, outline: &mut Value) {
    remove_totals_in(manifest, manifest.tables.top_type(), outline);
}

fn remove_totals_in(manifest: &Manifest<'_>, ty: TypeId, value: &mut Value) {
    match &mut value.data {
        Data::List(items) => items.iter_mut().for_each(|item| remove_totals_in(manifest, ty, item)),
        Data::Object(members) => members.retain_mut(|(name, member)| {
            let key = manifest.tables.keys(ty).iter().find(|key| key.name == name && !key.fields.is_empty());
            let Some(field) = key.map(|key| key.item.unwrap_or(key.fields.start)) else { return true };
            remove_totals_in(manifest, manifest.tables.field(field).ty, member);
            !manifest.total_fields.contains(&field)
        }),
        _ => {}
    }
}
