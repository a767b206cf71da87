//! Checking one value by itself.

use kfm_codec::draft::Draft;
use kfm_codec::table::FieldId;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::{Fault, Finding, Position, Report, Severity};

use crate::bind::{Bind, Encoder};
use crate::build::Builder;
use crate::format::Format;
use crate::known_rules;
use crate::options::Options;

/// An element or a record that can be checked without a file around it.
/// The generator implements it; other implementations are not supported.
pub trait Validate: Bind {
    /// Its format, and the fields from the file down to the first place that has it.
    #[doc(hidden)]
    const PLACE: (&'static Format, &'static [FieldId]);

    /// Checks it as a build would, with what a build fills in, so that a case can be checked as it is entered.
    ///
    /// It is judged by its own structure and by the rules stated in it or below it. Left out are the rules stated in
    /// the elements around it, and those that need anything outside it: the header, totals, and uniqueness or
    /// order among other handlingar. A type that several elements share is judged as the first of them.
    /// The paths of the findings start at the value. An unknown rule in `options` gives an error with no path.
    fn validate(&self, options: &Options) -> Report {
        let (format, route) = Self::PLACE;
        if let Some(message) = known_rules::first_unknown(&format.manifest().tables, options) {
            let mut report = Report::default();
            report.add(Finding::in_style(
                Severity::Error,
                Fault::Input.word(),
                message,
                Position::default(),
                options.style(),
            ));
            return report;
        }
        let mut node = TOP;
        let mut builder = Builder::start(format.backend(), options, |json| node = lead_to(json.draft, route));
        self.encode(&mut Encoder::new(builder.json(), node));
        let draft = &builder.checker.draft;
        let around = draft.tree.path(draft.tree[node].parent, draft.tables);
        relative_to(builder.judge_alone(node), &around)
    }
}

/// Adds the fields of `route`, each inside the one before. Nothing else is known about what those hold.
fn lead_to(draft: &mut Draft<'_>, route: &[FieldId]) -> NodeId {
    route.iter().fold(TOP, |parent, &field| {
        draft.tree[parent].doubtful = true;
        if !draft.tables.field(field).is_handling {
            return draft.append(parent, field, Position::default());
        }
        let list = draft.stub_in(parent, field, Position::default());
        draft.begin_handling(list, field, Position::default())
    })
}

fn relative_to(mut report: Report, around: &str) -> Report {
    for finding in &mut report.findings {
        let own = finding.path.strip_prefix(around).unwrap_or(&finding.path);
        let (first, rest) = own.split_at(own.match_indices('/').nth(1).map_or(own.len(), |(at, _)| at));
        (finding.path, finding.handling) = (format!("{}{rest}", first.trim_end_matches("[1]")), None);
    }
    report
}
