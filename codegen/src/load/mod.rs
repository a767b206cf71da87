//! The front ends: spec files in, one checked model out.

pub(crate) mod figures;
mod files;
mod framing;
pub mod layout;
mod lint;
mod manifest;
pub mod rules;
mod selection;
mod syntax;
mod xsd;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use kfm_diagnostics::wording::nearest_few;
use kfm_model::Interpreter;
use kfm_model::definition::{Definition, Hint, Notes, Place, Role, SpecError, TypeKind};
use kfm_runtime::Format;
use kfm_runtime::backend::Backend;
use toml::Spanned;

use self::manifest::{Located, Manifest, TypeNames};
use crate::spec::is_manifest;
use crate::{Error, Spec};

pub use files::Files;
pub(crate) use files::{beside, origin, tidy};
pub use lint::warnings as lint_warnings;
#[cfg(feature = "diff")]
pub(crate) use xsd::parse as parse_xsd;

pub use self::lint::sums_in;
pub use self::selection::selected;

pub const MANIFEST: &str = "spec.toml";

/// Loads a manifest or a bare XSD, named after its folders or itself.
pub fn load(path: &Path, files: Files<'_>) -> Result<Spec, Error> {
    let whole =
        tidy(&if files.has_real_paths() { std::path::absolute(path).unwrap_or(path.into()) } else { path.into() });
    let folder = |level: usize| {
        whole.ancestors().nth(level).and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned())
    };
    let (id, edition) = match folder(1) {
        _ if !is_manifest(path) => (path.file_stem().map(|stem| stem.to_string_lossy().into_owned()), None),
        Some(name) if name.starts_with(|c: char| c.is_ascii_digit()) => (folder(2), Some(name)),
        name => (name, None),
    };
    load_as(path, files, &id.unwrap_or("format".into()), &edition.unwrap_or_default())
}

pub fn load_as(path: &Path, mut files: Files<'_>, id: &str, edition: &str) -> Result<Spec, Error> {
    let path = &tidy(path);
    let text = if is_manifest(path) { files.text(path, &origin(path, 1), false)? } else { String::new() };
    let at = Located { path, text: &text };
    let manifest = manifest_at(&at)?;
    let mut definition = Definition {
        id: id.into(),
        edition: edition.into(),
        title: manifest.title.clone().unwrap_or(id.into()),
        notes: Notes { origin: origin(path, 1), doc: manifest.description.clone() },
        ..manifest.definition(id, &at)?
    };
    let mut warnings = structure(&manifest, &at, &mut files, &mut definition)?;
    check_values(&manifest, &at, &definition)?;
    if let Some(name) = &manifest.rules {
        let path = beside(path, name.get_ref());
        definition.rules = rules::parse(&files.text(&path, &at.of(name), false)?, &path)?;
        definition.code_lists = code_lists(&definition, at.path, &mut files)?;
        definition.figure_tables = figures::named_in(&definition, at.path, &mut files)?;
    }
    let interpreter = Interpreter::link(definition)
        .map(Arc::new)
        .map_err(|errors| errors.into_iter().map(|error| at_its_key(error, &at)).collect::<Vec<_>>())?;
    lint::check(interpreter.linked())?;
    let definition = &interpreter.linked().definition;
    let of_roles = definition
        .roles
        .iter()
        .filter(|(role, _)| *role != Role::UsualCurrency)
        .map(|(role, name)| (role.table(), role.word(), name.as_str()));
    let of_hints = definition
        .hints
        .iter()
        .filter(|(hint, key, _)| *hint != Hint::Label && !key.starts_with('{'))
        .map(|(_, key, _)| ("columns", key.as_str(), key.rsplit(['/', ' ']).next().unwrap_or(key)));
    let of_lists = definition.lists.iter().map(|(item, _)| ("lists", item.as_str(), item.as_str()));
    // A type that is no longer used may still have the field.
    let grammar = interpreter.linked();
    let names: HashSet<&str> = grammar.reachable().into_iter().map(|id| grammar.decl(id).public.as_str()).collect();
    for (table, key, name) in of_roles.chain(of_hints).chain(of_lists) {
        if !names.contains(name) {
            warnings.push(SpecError::new(
                &at.of_key(key),
                format!("[{table}] names {name}, which the format does not have"),
                format!("Correct or remove it, or map the schema's name to {name} under [names]."),
            ));
        }
    }
    warnings.extend(interpreter.manifest().lost_ledger_fields().map(|(fact, place)| {
        SpecError::new(
            &at.of_key(fact),
            format!("the ledger takes `{fact}` from {place}, which the format does not have"),
            "Name the field that holds it under [ledger], or give that its old name under [names].",
        )
    }));
    Ok(Spec {
        format: Format::loaded(interpreter.clone()),
        interpreter,
        files: files.read,
        load_warnings: warnings.into_iter().map(Into::into).collect(),
        warnings: Default::default(),
        types_by_element: manifest.type_names == TypeNames::Elements,
        names: manifest.names.into_iter().map(|(wire, public)| (wire, public.into_inner())).collect(),
    })
}

/// A bare XSD stands for a manifest that names only that.
fn manifest_at(at: &Located<'_>) -> Result<Manifest, SpecError> {
    let mut manifest = at.parse()?;
    if !is_manifest(at.path) {
        manifest.schema = Some(Spanned::new(0..0, at.path.file_name().unwrap_or_default().to_string_lossy().into()));
    }
    Ok(manifest)
}

/// Reads the files of `spec` again, for what XSD 1.0 forbids in them.
pub fn faults(spec: &Spec) -> Result<Vec<SpecError>, SpecError> {
    let Some(path) = spec.paths().next() else { return Ok(Vec::new()) };
    let mut files = Files::read_before(&spec.files);
    let text = if is_manifest(path) { files.text(path, &origin(path, 1), false)? } else { String::new() };
    let at = Located { path, text: &text };
    let manifest = manifest_at(&at)?;
    manifest
        .schema
        .as_ref()
        .map_or(Ok(Vec::new()), |schema| xsd::faults(schema, &manifest, &at, &mut files, spec.grammar()))
}

/// Adds the types and the document, and gives the warnings.
fn structure(
    manifest: &Manifest,
    at: &Located<'_>,
    files: &mut Files<'_>,
    definition: &mut Definition,
) -> Result<Vec<SpecError>, Error> {
    match (&manifest.schema, &manifest.layout) {
        (Some(_), None) if let Some(framing) = &manifest.framing => {
            Err(SpecError::new(&at.of(framing), "only a layout has framing", "Remove [framing].").into())
        }
        (Some(schema), None) => Ok(xsd::read(schema, manifest, at, files, definition)?),
        (None, Some(name)) => {
            let path = beside(at.path, name.get_ref());
            define_layout(layout::parse(&files.text(&path, &at.of(name), false)?, &path)?, manifest, at, definition)
        }
        _ => Err(Error::in_file(
            at.path,
            "the manifest must name one structure file",
            "Write schema = \"schema.xsd\" or layout = \"layout.txt\".",
        )),
    }
}

fn define_layout(
    read: layout::ParsedLayout,
    manifest: &Manifest,
    at: &Located<'_>,
    definition: &mut Definition,
) -> Result<Vec<SpecError>, Error> {
    let unstated = framing::Stated::default();
    let stated = manifest.framing.as_ref().map_or(&unstated, Spanned::get_ref);
    let framing = stated.framing().map_err(|[key, message, mend]| SpecError::new(&at.of_key(key), message, mend))?;
    let widths = Vec::from_iter(stated.widths.clone());
    let handling = definition.handling.clone();
    let mut warnings = layout::define(read, framing, &widths, definition)?;
    let records = || definition.layout.iter().flat_map(|layout| &layout.records);
    if let Some((name, _)) = widths.iter().find(|(name, _)| records().all(|record| record.name != *name)) {
        return Err(SpecError::new(
            &at.of_key(name),
            format!("there is no record {name}"),
            "Correct or remove its width.",
        )
        .into());
    }
    if framing.filler.is_some() && records().all(|record| record.place != Place::Last) {
        return Err(SpecError::new(
            &at.of_key("filler_record"),
            "filler records follow the last record, but there is none",
            "Mark the end record with `last`.",
        )
        .into());
    }
    for name in handling.iter().filter(|name| !definition.handling.contains(name)) {
        let mend = "With no groups, each record between the first and the last is a handling. Remove the key, or add \
                    the group.";
        warnings.push(SpecError::new(
            &at.of_key("handling"),
            format!("`handling`: {name} is no such record, and the key is not used"),
            mend,
        ));
    }
    Ok(warnings)
}

fn check_values(manifest: &Manifest, at: &Located<'_>, definition: &Definition) -> Result<(), SpecError> {
    let simple_types = definition
        .types
        .iter()
        .filter_map(|ty| if let TypeKind::Simple(model) = &ty.kind { Some(model) } else { None });
    let listed: Vec<&str> =
        simple_types.flat_map(|model| &model.enumeration).map(|listed| listed.value.as_str()).collect();
    manifest.values.iter().find(|(wire, _)| !listed.contains(&wire.as_str())).map_or(Ok(()), |(wire, public)| {
        let mend = format!(
            "The nearest are {}. The schema's value goes on the left.",
            nearest_few(wire, listed.iter().copied())
        );
        Err(SpecError::new(&at.of(public), format!("[values] has {wire}, which the schema does not list"), mend))
    })
}

/// The linker knows which key of the manifest is at fault, but not its line.
fn at_its_key(error: SpecError, at: &Located<'_>) -> SpecError {
    match error.key {
        Some(key) => SpecError { origin: at.of_key(key), ..error },
        None => error,
    }
}

/// The lists that the rules name: from beside the manifest, or else those that come with kfm.
fn code_lists(
    definition: &Definition,
    manifest: &Path,
    files: &mut Files<'_>,
) -> Result<Vec<(String, String)>, SpecError> {
    let mut lists: Vec<(String, String)> = Vec::new();
    for (rule, name) in definition.rules.iter().flat_map(|rule| rule.lists().into_iter().map(move |name| (rule, name)))
    {
        let own = beside(manifest, &format!("{name}.txt"));
        let text = if files.exists(&own) {
            Some(files.text(&own, &rule.notes.origin, false)?)
        } else {
            kfm_specs::text(&format!("lists/{name}.txt")).map(Into::into)
        };
        if let Some(text) = text.filter(|_| lists.iter().all(|(known, _)| *known != name)) {
            let codes = text.lines().flat_map(|line| line.split('#').take(1).flat_map(str::split_whitespace));
            lists.push((name, codes.collect::<Vec<_>>().join(" ")));
        }
    }
    Ok(lists)
}
