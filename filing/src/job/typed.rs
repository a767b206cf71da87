//! A typed document as the input to a job. Its handlingar are built from where they are, with no JSON form of them.

use std::collections::HashMap;
use std::io;

use kfm_codec::json::{JsonDecoder, JsonEncoder, Slots};
use kfm_codec::log::Purpose;
use kfm_codec::tree::TOP;
use kfm_runtime::bind::{Encoder, Handling};
use kfm_runtime::build::Batch;
use kfm_runtime::check::Checker;
use kfm_runtime::{Document, Encoding, Options, Position, Value};
use kfm_wire::value::Data;

pub struct TypedInput<'d> {
    /// Everything but the handlingar.
    outline: Value,
    /// Each with the number of its list.
    handlingar: Vec<(u32, &'d dyn Handling)>,
}

impl<'d> TypedInput<'d> {
    /// `None` if it has no handlingar, or if only its JSON form can hold what is around them or tell what is wrong there.
    pub fn of<D: Document>(document: &'d D) -> Option<Self> {
        if !D::IS_DIRECT || D::format().manifest().tables.handling_keys().is_empty() {
            return None;
        }
        let code = D::format().backend();
        let slots = &mut Slots::default();
        let mut checker = Checker::new(code, Purpose::Build, &Options::new());
        let mut json = JsonDecoder { draft: &mut checker.draft, attachments: None, slots };
        let root = json.root(Position::default());
        let mut encoder = Encoder::new(json, root).with_only_what_is_given();
        document.encode(&mut encoder);
        // A batch numbers each list by its first handling.
        let mut numbers = HashMap::new();
        let mut handlingar = Vec::new();
        for (stub, list) in encoder.lists {
            let number = *numbers.entry(stub).or_insert(handlingar.len() as u32);
            handlingar.extend(list.items().map(|handling| (number, handling)));
        }
        let nodes = checker.draft.tree.bottom_up(TOP);
        checker.draft.check_given_values(&nodes, Encoding::Utf8, &|_, _| {});
        if handlingar.is_empty() || !checker.draft.log.findings().is_empty() {
            return None;
        }
        let mut outline = JsonEncoder { keep_empty: true, ..checker.json() }.file();
        outline.each_list(&mut |items| {
            for item in items {
                if let Data::Handlingar(stub) = item.data {
                    item.data = Data::Handlingar(numbers[&stub]);
                }
            }
        });
        Some(Self { outline, handlingar })
    }

    pub fn handling(&self, index: usize) -> &'d dyn Handling {
        self.handlingar[index].1
    }

    /// A batch with a place for each handling, and the JSON form of those that are `wanted`.
    pub fn batch(&self, wanted: impl Fn(usize) -> bool) -> io::Result<Batch> {
        let mut batch = Batch::default();
        batch.outline = self.outline.clone();
        for (index, (list, handling)) in self.handlingar.iter().enumerate() {
            batch.push(*list, &if wanted(index) { handling.value() } else { Value::default() })?;
        }
        Ok(batch)
    }
}

/// The JSON form of `document`, made one handling at a time if it could be taken as `typed`.
pub fn batch_of<D: Document>(document: &D, typed: Option<TypedInput<'_>>) -> io::Result<Batch> {
    match typed {
        Some(typed) => typed.batch(|_| true),
        None => Batch::from_value(D::format().manifest(), document.to_value()),
    }
}
