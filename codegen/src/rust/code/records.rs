//! The decoder and encoder of a record: a line for each row of its layout.

use kfm_codec::table::FieldId;
use kfm_model::definition::{Blank, Cell, CellKind, Spelling};
use kfm_model::steps::RecordSteps;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{call, number, option, range};

pub fn positions(cell: &Cell) -> TokenStream {
    range(&(cell.first..=cell.last))
}

impl Emitter<'_> {
    pub fn record_decoder(&self, record: &RecordSteps<'_>) -> TokenStream {
        let steps = record.cells.iter().map(|(cell, field)| self.cell_step(cell, *field));
        quote!(#(record.#steps;)*)
    }

    pub fn record_encoder(&self, record: &RecordSteps<'_>) -> TokenStream {
        let steps = record.cells.iter().map(|&(cell, field)| match cell.kind.constant() {
            Some(text) => call!(constant, positions(cell), self.field(field), text),
            None if cell.kind == CellKind::Filler && cell.blank == Blank::Zeros => call!(zeros, positions(cell)),
            None => self.cell_step(cell, field),
        });
        quote!(#(record.#steps;)*)
    }

    pub fn identify_record(&self, records: &[RecordSteps<'_>]) -> TokenStream {
        let tests = records.iter().map(|record| {
            let tags = record.tags.iter().map(|(at, tag)| call!(has, range(at), tag));
            if record.tags.is_empty() { quote!(true) } else { quote!(#(line.#tags)&&*) }
        });
        let fields = records.iter().map(|record| self.field(record.field));
        quote! {
            fn identify_record(&self, line: &Record) -> Option<FieldId> {
                match line { #(_ if #tests => Some(#fields),)* _ => None, }
            }
        }
    }

    /// The call for `cell`. Decoders and encoders name most of their methods alike.
    fn cell_step(&self, cell: &Cell, field: FieldId) -> TokenStream {
        let at = positions(cell);
        let field = self.field(field);
        match &cell.kind {
            CellKind::Tag(_) => quote!(tag(#at, #field)),
            CellKind::Constant(_) => quote!(constant(#at, #field)),
            CellKind::Text => quote!(text(#at, #field)),
            CellKind::Digits => quote!(digits(#at, #field)),
            CellKind::Amount(decimals) => call!(amount, at, field, number(*decimals)),
            CellKind::Date => quote!(date(#at, #field)),
            CellKind::Codes(_) => quote!(code(#at, #field)),
            CellKind::Spelt(how) => {
                let spelling = spelling(how);
                quote!(spelt(#at, #field, &Spelling::<&str>::#spelling))
            }
            CellKind::Padding => quote!(padding(#at, #field)),
            CellKind::Filler => quote!(filler(#at)),
        }
    }
}

fn spelling(spelling: &Spelling<String>) -> TokenStream {
    match spelling {
        Spelling::RightAligned => quote!(RightAligned),
        Spelling::ZeroPadded => quote!(ZeroPadded),
        Spelling::DigitText => quote!(DigitText),
        Spelling::Moment { form, first_year, word } => {
            let first_year = number(*first_year);
            let word = option(word.as_ref(), |word| word);
            quote!(Moment { form: #form, first_year: #first_year, word: #word })
        }
        Spelling::Signed { decimals, sign_is_last } => {
            let decimals = number(*decimals);
            quote!(Signed { decimals: #decimals, sign_is_last: #sign_is_last })
        }
        Spelling::Overpunched { decimals, plus, minus } => {
            let decimals = number(*decimals);
            quote!(Overpunched { decimals: #decimals, plus: #plus, minus: #minus })
        }
    }
}
