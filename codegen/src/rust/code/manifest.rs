//! The manifest, as a static.

use kfm_codec::path::Path;
use kfm_codec::table::{Constraint, FieldId, Layout, Member, TypeId, XPath};
use kfm_runtime::backend::Backend;
use kfm_runtime::manifest::HeaderField;

use super::printer::Printer;
use super::rows::count;
use super::text::{block, column, option, slice, texts};

fn structure<const N: usize>(name: &str, fields: [(&str, String); N]) -> String {
    block(name, &fields.map(|(field, value)| format!("{field}: {value},")))
}

impl Printer<'_> {
    pub fn manifest(&self) -> [String; 2] {
        let manifest = self.interpreter.manifest();
        let fields = |ids: &[FieldId]| slice(ids, |id| self.field(*id));
        let header = |field: Option<HeaderField<'_>>| {
            option(field, |field| {
                format!("HeaderField {{ path: {}, derived: {} }}", self.path(field.path), fields(field.derived))
            })
        };
        let by_kind = |paths: &[(FieldId, Path<'_>)]| {
            column(paths.iter().map(|(kind, path)| format!("({}, {})", self.field(*kind), self.path(*path))))
        };
        let names = &manifest.file_names;
        let totals = manifest.totals.iter().map(|total| {
            format!(
                "Total {{ routes: {}, is_sum: {}, filter: {:?} }}",
                self.routes(total.routes),
                total.is_sum,
                total.filter
            )
        });
        let value = structure(
            "Manifest",
            [
                ("id", format!("{:?}", manifest.id)),
                ("edition", format!("{:?}", manifest.edition)),
                ("title", format!("{:?}", manifest.title)),
                ("receipt_label", format!("{:?}", manifest.receipt_label)),
                (
                    "file_names",
                    structure(
                        "FileNames",
                        [
                            ("file", texts(names.file)),
                            ("receipt", texts(names.receipt)),
                            ("report", texts(names.report)),
                        ],
                    ),
                ),
                ("filer", header(manifest.filer)),
                ("number", header(manifest.number)),
                ("time", header(manifest.time)),
                ("reference", format!("{:?}", manifest.reference)),
                ("reference_paths", by_kind(manifest.reference_paths)),
                ("key", texts(manifest.key)),
                ("key_paths", by_kind(manifest.key_paths)),
                ("totals", column(totals)),
                ("total_fields", fields(manifest.total_fields)),
                ("roles", column(manifest.roles.iter().map(|(role, name)| format!("(Role::{role:?}, {name:?})")))),
                (
                    "hints",
                    column(
                        manifest
                            .hints
                            .iter()
                            .map(|(hint, key, words)| format!("(Hint::{hint:?}, {key:?}, &{words:?})")),
                    ),
                ),
                ("ledger", column(manifest.ledger.iter().map(|entry| format!("{entry:?}")))),
                ("tables", self.all_tables()),
            ],
        );
        let method = block("fn manifest(&self) -> &Manifest<'_>", &["&MANIFEST".into()]);
        [block("impl Backend for Code", &[method]), format!("static MANIFEST: Manifest = {value};")]
    }

    fn all_tables(&self) -> String {
        let tables = self.tables;
        structure(
            "Tables",
            [
                ("fields", "f::TABLE".into()),
                ("types", "t::TABLE".into()),
                ("rules", "r::TABLE".into()),
                ("constraints", column(tables.constraints.iter().map(constraint))),
                ("global_elements", self.fields(&tables.global_elements)),
                ("global_attributes", self.fields(&tables.global_attributes)),
                ("typed_root", option(tables.typed_root, |id| self.field(id))),
                ("layout", option(tables.layout.as_ref(), |layout| self.layout(layout))),
                ("any_namespace", tables.any_namespace.to_string()),
                ("names_assumed", tables.names_assumed.to_string()),
                ("allows_default_namespace", tables.allows_default_namespace.to_string()),
                ("encodings", texts(tables.encodings)),
                ("file_size", format!("{:?}", tables.file_size)),
                ("handling_size", format!("{:?}", tables.handling_size)),
            ],
        )
    }

    fn layout(&self, layout: &Layout<'_>) -> String {
        let records = |records: &[(TypeId, FieldId)]| {
            slice(records, |(ty, field)| format!("({}, {})", self.ty(*ty), self.field(*field)))
        };
        let member = |Member { min, max, starts, holds }: &Member<'_>| {
            format!(
                "Member {{ min: {min}, max: {}, starts: {}, holds: {} }}",
                count(*max),
                records(starts),
                records(holds)
            )
        };
        let groups = layout
            .groups
            .iter()
            .map(|(ty, members)| format!("({}, {})", self.ty(*ty), column(members.iter().map(member))));
        structure(
            "Layout",
            [
                ("width", layout.width.to_string()),
                ("widths", slice(layout.widths, |(ty, width)| format!("({}, {width})", self.ty(*ty)))),
                ("first", option(layout.first, |id| self.field(id))),
                ("last", option(layout.last, |id| self.field(id))),
                ("tag_at", format!("{:?}", layout.tag_at)),
                ("tags", texts(layout.tags)),
                ("groups", column(groups)),
                ("keeps_groups", layout.keeps_groups.to_string()),
                ("framing", format!("{:?}", layout.framing)),
            ],
        )
    }
}

fn constraint(constraint: &Constraint<'_>) -> String {
    let xpaths = |paths: &[XPath<'_>]| {
        slice(paths, |path| format!("XPath {{ any_depth: {}, steps: &{:?} }}", path.any_depth, path.steps))
    };
    structure(
        "Constraint",
        [
            ("name", format!("{:?}", constraint.name)),
            ("is_key", constraint.is_key.to_string()),
            ("is_reference", constraint.is_reference.to_string()),
            ("refers_to", format!("{:?}", constraint.refers_to)),
            ("selector", xpaths(constraint.selector)),
            ("fields", slice(constraint.fields, |paths| xpaths(paths))),
        ],
    )
}
