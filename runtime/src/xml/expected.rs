//! What is known of each element beforehand, so that the usual tag is matched without being parsed.

use wide::u8x32;

use crate::grammar::{Automaton, DeclId, DeclKind, Grammar};
use crate::lexical::normalized;
use crate::model::{Builtin, TypeId, WhiteSpace};

/// Bytes of a name and its `>` that are compared at once. Longer names take the general path.
pub const WIDTH: usize = 32;
/// Comparing with more values than this is no quicker than the full check.
const MOST_LISTED: usize = 12;
/// Further elements that may come next take the general path, which keeps the table as small as the schema.
const MOST_CHOICES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Elements, in an order that one step at a time can follow.
    Elements,
    /// Any text of up to this many bytes is valid as it stands.
    FreeText(usize),
    /// One value, to be checked at once.
    Value,
    /// One value that only rules depend on, so that it may be checked along with them.
    PlainValue,
    Other,
}

/// What may come at one point among the children of an element.
#[derive(Default)]
pub struct Choices {
    pub decls: Box<[DeclId]>,
    pub may_end: bool,
}

impl Choices {
    fn at(automaton: &Automaton, position: u32) -> Self {
        let decls = automaton.successors(position).map(|to| automaton.decl_at(to));
        Self { decls: decls.take(MOST_CHOICES).collect(), may_end: automaton.is_end(position) }
    }
}

pub struct Expected {
    /// The name and `>`, and a bit for each byte after them.
    bytes: u8x32,
    ignored: u32,
    pub length: usize,
    /// The same for the same namespace.
    pub namespace: usize,
    pub content: Content,
    pub ty: TypeId,
    /// A rule or an identity constraint may be about it.
    pub is_judged: bool,
    /// Any text that is not blank meets all of those.
    pub wants_only_text: bool,
    /// Texts that are valid as they stand, for a type with few values.
    listed: Vec<String>,
    /// At the start of its content, and after it in its parent's.
    pub inside: Choices,
    pub after: Choices,
}

fn content(grammar: &Grammar, id: DeclId) -> Content {
    let decl = grammar.decl(id);
    let simple = match (grammar.complex(decl.ty), grammar.simple(decl.ty)) {
        (Some(complex), _)
            if complex.is_abstract || complex.attributes.clone().any(|id| grammar.decl(id).mandatory) =>
        {
            return Content::Other;
        }
        (_, Some(simple)) if !grammar.holds_qnames(decl.ty) => simple,
        (Some(complex), None) if complex.holds_children() && complex.is_plain() && complex.unordered.is_none() => {
            return Content::Elements;
        }
        _ => return Content::Other,
    };
    let model = &simple.model;
    let is_free =
        model.builtin() == Some(Builtin::String) && simple.white_space == WhiteSpace::Preserve && decl.preset.is_none();
    if is_free && model.patterns.is_empty() && model.enumeration.is_empty() && model.min_length.is_none() {
        Content::FreeText(model.max_length.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX))
    } else if grammar.constraints.is_empty()
        && model
            .builtin()
            .is_some_and(|builtin| !matches!(builtin, Builtin::Base64Binary | Builtin::Id | Builtin::IdRef))
    {
        Content::PlainValue
    } else {
        Content::Value
    }
}

fn listed(grammar: &Grammar, id: DeclId) -> Vec<String> {
    let decl = grammar.decl(id);
    let (Some(ty), Some(simple), None) = (grammar.text_type(decl.ty), grammar.simple(decl.ty), &decl.preset) else {
        return Vec::new();
    };
    let values: Vec<&str> = match simple.model.enumeration.as_slice() {
        _ if simple.model.builtin() == Some(Builtin::Boolean) => vec!["false", "true"],
        few if few.len() <= MOST_LISTED => few.iter().map(|value| value.value.as_str()).collect(),
        _ => Vec::new(),
    };
    let is_valid = |text: &&str| {
        normalized(text, simple.white_space) == *text && grammar.simple_types.check_normalized(ty, text).is_ok()
    };
    values.into_iter().filter(is_valid).map(str::to_owned).collect()
}

impl Expected {
    /// One for each declaration. That of a handling, a wildcard or an unusual name matches nothing.
    pub fn table(grammar: &Grammar) -> Vec<Self> {
        let mut namespaces: Vec<&str> = Vec::new();
        let each = (0..).zip(&grammar.decls).map(|(id, decl)| {
            let (name, own) =
                (decl.name.local.as_bytes(), if grammar.definition.any_namespace { "" } else { &decl.name.namespace });
            let namespace = namespaces.iter().position(|known| *known == own).unwrap_or_else(|| {
                namespaces.push(own);
                namespaces.len() - 1
            });
            // No UTF-8 has this byte.
            let (mut bytes, mut ignored) = ([0xff; WIDTH], 0);
            if decl.kind == DeclKind::Element && !decl.handling && name.is_ascii() && (1..WIDTH).contains(&name.len()) {
                bytes =
                    std::array::from_fn(|at| name.get(at).copied().unwrap_or(if at == name.len() { b'>' } else { 0 }));
                ignored = u32::MAX << name.len() << 1;
            }
            Self {
                bytes: u8x32::from_array(bytes),
                ignored,
                length: name.len() + 1,
                namespace,
                content: content(grammar, id),
                ty: decl.ty,
                is_judged: grammar.rules.judges(id) || !grammar.constraints.is_empty(),
                wants_only_text: grammar.rules.asks_only_for_text(id) && grammar.constraints.is_empty(),
                listed: listed(grammar, id),
                inside: grammar.complex(decl.ty).map(|complex| Choices::at(&complex.automaton, 0)).unwrap_or_default(),
                after: Choices::default(),
            }
        });
        let mut table: Vec<Self> = each.collect();
        for automaton in grammar.complex_types().map(|complex| &complex.automaton) {
            for position in 1..automaton.position_count() as u32 {
                table[automaton.decl_at(position) as usize].after = Choices::at(automaton, position);
            }
        }
        table
    }

    /// Whether `text` is known beforehand to be valid.
    #[inline]
    pub fn lists(&self, text: &str) -> bool {
        self.listed.iter().any(|value| value == text)
    }

    /// Whether `bytes` start with the name and `>`.
    #[inline(always)]
    pub fn starts(&self, bytes: &[u8; WIDTH]) -> bool {
        u8x32::from_array(*bytes).simd_eq(self.bytes).to_bitmask() | self.ignored == u32::MAX
    }
}
