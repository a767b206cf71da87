//! The text of a proposed map.

use super::choose::Sample;
use super::lines::Lines;
use super::sets::Set;
use super::toml_text::{list, string};
use crate::messages;
use crate::table::defaults::Defaults;

/// `sets` has at least the first. When masking, the table's own codes are left out.
pub fn map<'g>(table: &Sample<'_, 'g>, sets: &[Set<'g>], defaults: Option<&Defaults>) -> String {
    let mut all: Vec<Lines<'_, 'g>> = sets.iter().map(|set| Lines::of(table, set)).collect();
    all.iter_mut().filter(|_| !table.style.mask).for_each(Lines::add_codes);
    let mut with_zeros: Vec<usize> = all.iter().flat_map(Lines::cells_with_zeros).collect();
    with_zeros.sort_unstable();
    let mut lines = all.remove(0);
    for later in all {
        lines.fields.extend(later.fields);
        lines.used.extend(later.used);
        lines.blocks += &later.blocks;
    }
    let same = lines.same();
    let run_on = lines.run_on();
    let payment = lines.payment();
    lines.add_needed(defaults);
    let mut text = format!("{}\n\n", table.comment(&messages::proposal::title(table.columns.manifest.id)));
    let unused = table.names.iter().enumerate().filter(|(index, name)| !name.is_empty() && !lines.used.contains(index));
    let unused: String = unused.map(|(_, name)| format!("  # {},\n", string(name))).collect();
    text += &if unused.is_empty() {
        "ignore = []\n".into()
    } else {
        format!("{}\nignore = [\n{unused}]\n", table.comment(&messages::proposal::unused_columns()))
    };
    if !with_zeros.is_empty() {
        let names = list(with_zeros.iter().map(|index| table.names[*index].as_str()));
        text += &format!("# empty_if_zero = {names}  {}\n", table.comment(&messages::proposal::zero_is_empty()));
    }
    let tables =
        [("fields", &lines.fields), ("paid", &lines.paid), ("payment", &payment), ("run_on", &run_on), ("same", &same)];
    for (name, lines) in tables {
        if !lines.is_empty() || name == "fields" {
            text += &format!("\n[{name}]\n{}\n", lines.join("\n"));
        }
    }
    text + &lines.blocks
}
