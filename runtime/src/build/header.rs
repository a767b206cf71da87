//! What the options decide in a build: the header, the encoding and the name.

use jiff::Timestamp;
use kfm_codec::table::{FieldId, Tables};
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::{Argument, Fault, Message, messages};
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::moment::SWEDEN;
use kfm_wire::lexical::names::{is_uri, is_xml_char};
use kfm_wire::records::framing::LineEnd;
use kfm_wire::text::encoding::Encoding;
use kfm_wire::xml::{XML_NAMESPACE, XMLNS_NAMESPACE};

use crate::check::Checker;
use crate::file_name::{self, FileKind, FileName};
use crate::known_rules;
use crate::manifest::Manifest;
use crate::options::Options;
use crate::rules::reach;

/// The encoding of the options if the format allows it, and else the format's first.
pub fn encoding(tables: &Tables<'_>, options: &Options) -> Encoding {
    let allowed: Vec<Encoding> = tables.encodings.iter().filter_map(|name| Encoding::from_name(name)).collect();
    let chosen = options.encoding.filter(|chosen| allowed.is_empty() || allowed.contains(chosen));
    chosen.or(allowed.first().copied()).unwrap_or(Encoding::Utf8)
}

/// Fails if the options do not suit the format.
pub fn check_options(Manifest { id, tables, .. }: &Manifest<'_>, options: &Options) -> std::io::Result<()> {
    known_rules::check(tables, options)?;
    let is_namespace =
        |text: &str| is_uri(text) && text.chars().all(is_xml_char) && ![XML_NAMESPACE, XMLNS_NAMESPACE].contains(&text);
    let only_line_end = tables.layout.as_ref().map(|layout| layout.framing).filter(|framing| framing.is_only_line_end);
    let why = match (&options.namespace, options.encoding) {
        _ if options.crlf && only_line_end.is_some_and(|framing| framing.line_end != LineEnd::CrLf) => {
            messages::input::line_end_settled(id)
        }
        (Some(_), _) if !tables.any_namespace => messages::input::namespace_settled(id),
        (Some(text), _) if !is_namespace(text) => messages::input::bad_namespace(text),
        (_, Some(chosen)) if chosen != encoding(tables, options) => {
            messages::input::encoding_not_allowed(id, chosen, tables.encodings)
        }
        _ => return Ok(()),
    };
    Err(why.into_io_error(std::io::ErrorKind::InvalidInput))
}

/// `time` in Sweden, as an `xs:dateTime` to the second.
pub fn stamp(time: Timestamp) -> String {
    time.to_zoned_datetime(SWEDEN.clone()).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

/// Puts in the header what the options give. Gives the fields that were made from what this replaces.
pub fn settle(checker: &mut Checker<'_>, options: &Options) -> Vec<FieldId> {
    let (Manifest { filer, number, time, tables, .. }, mut stale) = (checker.manifest, Vec::new());
    let stamped = time.and_then(|field| {
        let text = stamp(options.time.or_else(|| checker.header_node(*time).is_none().then(|| options.clock()))?);
        let ty = tables.field(*field.path.targets().first()?).ty;
        let is_date = field.path.targets().iter().all(|id| tables.builtin(tables.field(*id).ty) == Some(Builtin::Date));
        Some(match tables.simple(ty) {
            _ if is_date => text.split('T').take(1).collect(),
            // A record has no room for an offset, and may have none for seconds.
            Some(simple) if tables.layout.is_some() && simple.builtin() == Some(Builtin::DateTime) => {
                let local = text.get(..19)?;
                if simple.patterns.iter().all(|pattern| pattern.matches(local)) {
                    local.into()
                } else {
                    format!("{}00", &local[..17])
                }
            }
            _ => text,
        })
    });
    let draft = &mut checker.draft;
    let given = [
        filer.zip(options.filer.as_ref().map(|code| code.to_uppercase())),
        number.zip(options.number.map(|one| one.to_string())),
        time.zip(stamped),
    ];
    for (field, text) in given.into_iter().flatten() {
        let Some((node, is_new)) = reach(draft, TOP, field.path.route()) else { continue };
        if !is_new && draft.tree.text_of(node) != text {
            stale.extend(field.derived.iter().chain([&draft.tree[node].field]));
        }
        draft.tree.set_text(node, &text);
        // The value no longer comes from the input.
        draft.tree[node].at = Default::default();
    }
    stale
}

/// Adds a node for the filer and for the löpnummer if the header lacks them. Gives each, with what to say of it.
pub fn add_missing(checker: &mut Checker<'_>) -> Vec<(NodeId, Message)> {
    let Manifest { filer, number, .. } = checker.manifest;
    let draft = &mut checker.draft;
    let mut missing = Vec::new();
    let lacks_filer: fn(Argument) -> Message = messages::input::no_filer;
    for (field, lacks) in [(filer, lacks_filer), (number, messages::input::no_number)] {
        if let Some(path) = field.map(|field| field.path).filter(|path| path.first_written(&draft.tree, TOP).is_none())
            && let Some((node, _)) = reach(draft, TOP, path.route())
        {
            missing.push((node, lacks(path.label(draft, TOP))));
        }
    }
    missing
}

pub fn file_name(checker: &mut Checker<'_>) -> Option<String> {
    let Manifest { id, file_names, filer, tables, .. } = checker.manifest;
    if file_names.file.is_empty() {
        return Some(format!("{id}.{}", if tables.layout.is_some() { "txt" } else { "xml" }));
    }
    let parts = FileName::of(FileKind::Transaction, &checker.header());
    let name = file_name::render(file_names, &parts);
    if name.is_none() {
        let node = checker.header_node(*filer).unwrap_or(TOP);
        checker.draft.report(node, Fault::Input, messages::input::no_file_name(&parts.filer));
    }
    name
}
