//! The text of a proposed map.

use super::choose::Sample;
use super::lines::Lines;
use super::sets::Set;
use super::toml_text::{list, string};
use crate::table::defaults::Defaults;

/// `sets` has at least the first. With `mask`, the table's own codes are left out.
pub fn map<'g>(table: &Sample<'_, 'g>, sets: &[Set<'g>], defaults: Option<&Defaults>, mask: bool) -> String {
    let mut all: Vec<Lines<'_, 'g>> = sets.iter().map(|set| Lines::of(table, set)).collect();
    all.iter_mut().filter(|_| !mask).for_each(Lines::add_codes);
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
    let mut text = format!(
        "# A column map for {}, proposed from the headings. Check every line; those after # are in doubt.\n\n",
        table.columns.manifest.id
    );
    let unused = table.names.iter().enumerate().filter(|(index, name)| !name.is_empty() && !lines.used.contains(index));
    let unused: String = unused.map(|(_, name)| format!("  # {},\n", string(name))).collect();
    text += &if unused.is_empty() {
        "ignore = []\n".into()
    } else {
        format!("# Each of these columns must be used below, or ignored here.\nignore = [\n{unused}]\n")
    };
    if !with_zeros.is_empty() {
        let names = list(with_zeros.iter().map(|index| table.names[*index].as_str()));
        text += &format!("# empty_if_zero = {names}  # where zero means that it is not claimed\n");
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
