//! What tells each Kapital of an application from the others in its table, so that a payment can name it.

use std::io;

use kfm_runtime::Value;

use super::columns::Columns;
use super::header::Header;
use super::reductions::comparable;
use super::source::Source;
use super::spelling::as_text;
use crate::cases::{CaseFields, Kind};
use crate::digest;

pub struct Invoices<'g> {
    fields: CaseFields<'g>,
    /// The table's own cells that the map names for a Kapital under `[same]`.
    cells: Vec<usize>,
}

impl<'g> Invoices<'g> {
    /// `None` if the table does not say.
    pub fn of(source: &Source, header: &Header, columns: &Columns<'g>) -> Option<Self> {
        let fields = Some(CaseFields::of(columns.manifest)).filter(CaseFields::is_application)?;
        let is_capital = |id: u32| columns.tables.field(id).name == fields.element_name(Kind::Kapital);
        // A column that makes a field elsewhere, such as a personnummer, is no invoice, and must stay out of the ledger.
        let is_elsewhere =
            |index: &usize| !columns.all[header.columns[*index][0]].fields.iter().any(|id| is_capital(*id));
        let elsewhere: Vec<usize> =
            (0..header.columns.len()).filter(is_elsewhere).flat_map(|index| header.sources(index)).collect();
        let mut cells = source.same_cells(&is_capital);
        cells.retain(|cell| !elsewhere.contains(cell));
        (!cells.is_empty()).then_some(Self { fields, cells })
    }

    /// For each Kapital of `handling`: the digest of each of those cells in its row, and of all of them together.
    pub fn in_handling(&self, handling: &Value, source: &mut Source) -> io::Result<Vec<Vec<i64>>> {
        let mut found = Vec::new();
        for capital in self.fields.each(handling, self.fields.element_name(Kind::Kapital)) {
            let row = source
                .own
                .index_of(capital.at.line)
                .map(|index| source.own.get(index))
                .transpose()?
                .unwrap_or_default();
            let cells = self.cells.iter().map(|index| row.cell(*index)).filter(|cell| !cell.is_empty());
            let mut texts: Vec<String> = cells.filter_map(as_text).collect();
            texts.extend((texts.len() > 1).then(|| texts.join(" ")));
            found.push(texts.iter().map(|text| digest::short([comparable(text)])).collect());
        }
        Ok(found)
    }
}
