//! What the options decide in a build: the header, the encoding and the name.

use jiff::Timestamp;
use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::moment::SWEDEN;
use kfm_wire::lexical::names::{is_uri, is_xml_char};
use kfm_wire::text::encoding::Encoding;
use kfm_wire::value::{Data, Value};
use kfm_wire::wording::{alternatives, printable, quoted};
use kfm_wire::xml::{XML_NAMESPACE, XMLNS_NAMESPACE};

use crate::check::Checker;
use crate::file_name::{self, FileKind, FileName};
use crate::grammar::{DeclId, Field, FieldKind, Grammar};
use crate::model::{Builtin, TypeId};
use crate::options::Options;
use crate::rules::{self, Path};
use crate::tree::TOP;

/// The encoding to write, or why the options do not suit the format.
pub fn check_options(grammar: &Grammar, options: &Options) -> Result<Encoding, String> {
    let definition = &grammar.definition;
    if let Some(namespace) = &options.namespace {
        if !definition.any_namespace {
            return Err(format!("{} takes no namespace: its spec settles that", definition.id));
        }
        if !is_uri(namespace)
            || !namespace.chars().all(is_xml_char)
            || [XML_NAMESPACE, XMLNS_NAMESPACE].contains(&namespace.as_str())
        {
            return Err(format!("\"{}\" cannot be a namespace: give a URI", printable(namespace)));
        }
    }
    let allowed: Vec<Encoding> = definition.encodings.iter().filter_map(|name| Encoding::from_name(name)).collect();
    match options.encoding {
        Some(encoding) if !allowed.is_empty() && !allowed.contains(&encoding) => Err(format!(
            "{} cannot be written in {encoding}: use {}",
            definition.id,
            alternatives(&definition.encodings)
        )),
        chosen => Ok(chosen.or(allowed.first().copied()).unwrap_or(Encoding::Utf8)),
    }
}

/// `time` in Sweden, as an `xs:dateTime` to the second.
pub fn stamp(time: Timestamp) -> String {
    time.to_zoned_datetime(SWEDEN.clone()).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

/// Puts in the header what the options give. Gives the fields that were made from what this replaces.
pub fn settle(checker: &mut Checker<'_>, options: &Options) -> Vec<DeclId> {
    let (grammar, paths) = (checker.grammar, &checker.grammar.header);
    let is_stated = |checker: &Checker<'_>, path: &Path| path.first_written(&checker.tree, TOP).is_some();
    let time = paths.time.as_ref().and_then(|path| {
        let text = stamp(options.time.or_else(|| (!is_stated(checker, path)).then(|| options.clock()))?);
        let is_date = path.targets().iter().all(|decl| grammar.builtin(grammar.decl(*decl).ty) == Some(Builtin::Date));
        Some(if is_date { text.split('T').take(1).collect() } else { text })
    });
    let given = [
        (&paths.filer, options.filer.clone()),
        (&paths.number, options.number.map(|number| number.to_string())),
        (&paths.time, time),
    ];
    let values: Vec<(&Path, String)> = given.into_iter().filter_map(|(path, text)| path.as_ref().zip(text)).collect();
    let stale = rules::override_header(checker, &values);
    for (path, what) in
        [(&paths.filer, "the filer's intressentkod (--filer)"), (&paths.number, "the löpnummer (--number)")]
    {
        // Saying this once, here, keeps every handling from lacking what is made from it.
        if let Some(path) = path.as_ref().filter(|path| !is_stated(checker, path))
            && let Some((node, _)) = rules::reach(checker, TOP, &path.route())
        {
            checker.give_up_on(node);
            checker.object(
                node,
                Objection::new(
                    Fault::Missing,
                    format!("the header lacks {}", path.label),
                    format!("Give {what}, or put it in the input."),
                ),
            );
        }
    }
    stale
}

pub fn file_name(checker: &mut Checker<'_>) -> Option<String> {
    let definition = &checker.grammar.definition;
    if definition.file_names.file.is_empty() {
        return Some(format!("{}.{}", definition.id, if definition.layout.is_some() { "txt" } else { "xml" }));
    }
    let parts = FileName::of(FileKind::Transaction, &checker.header());
    let name = file_name::render(&definition.file_names, &parts);
    if name.is_none() {
        let node = checker
            .grammar
            .header
            .filer
            .as_ref()
            .and_then(|path| path.first_written(&checker.tree, TOP))
            .unwrap_or(TOP);
        let message =
            format!("no file name can be made from the filer {} and the rest of the header", quoted(&parts.filer));
        checker.object(node, Objection::new(Fault::Input, message, "Give an intressentkod of letters and digits."));
    }
    name
}

/// Takes from an outline the counts and sums, which are wrong for a part of its handlingar.
pub fn without_totals(grammar: &Grammar, outline: &mut Value) {
    let decls: Vec<DeclId> = grammar.rules.filled_from_handlingar().collect();
    remove(grammar, grammar.only_root().map_or(grammar.document_type(), |root| grammar.decl(root).ty), outline, &decls);
}

fn remove(grammar: &Grammar, ty: TypeId, value: &mut Value, decls: &[DeclId]) {
    match (&mut value.data, grammar.complex(ty)) {
        (Data::List(items), _) => items.iter_mut().for_each(|item| remove(grammar, ty, item, decls)),
        (Data::Object(members), Some(complex)) => {
            let fields = Field::keyed(&complex.fields);
            members.retain_mut(|(key, member)| {
                let Some(field) = fields.iter().find(|field| field.key == *key && !field.decls.is_empty()) else {
                    return true;
                };
                let decl = if let FieldKind::Wrapper { item } = field.kind { item } else { field.decls.start };
                remove(grammar, grammar.decl(decl).ty, member, decls);
                !decls.contains(&decl)
            });
        }
        _ => {}
    }
}
