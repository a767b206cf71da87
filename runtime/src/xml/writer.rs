//! Writing a checked tree as XML.

use kfm_wire::lexical::items;
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;
use kfm_wire::xml::escape::{attribute, write_markup, write_text};
use kfm_wire::xml::{XML_NAMESPACE, XS_NAMESPACE, XSI_NAMESPACE};

use crate::check::Checker;
use crate::grammar::{DeclKind, Grammar};
use crate::model::{Name, TypeId};
use crate::options::Options;
use crate::tree::{NodeId, TOP};

pub struct XmlWriter {
    encoding: Encoding,
    line_end: &'static str,
    /// The namespace whose elements have no prefix.
    default_namespace: String,
    /// The other namespaces met so far, which the root declares.
    prefixes: Vec<(String, String)>,
}

/// Whether nothing that the format can hold would be misread under a default namespace.
fn allows_default_namespace(grammar: &Grammar) -> bool {
    let is_safe = |id| {
        let decl = grammar.decl(id);
        let has_wildcard = grammar.complex(decl.ty).is_some_and(|complex| {
            let types = complex.derived.iter().filter_map(|ty| grammar.complex(*ty)).chain([complex]);
            types.flat_map(|complex| complex.elements.clone()).any(|id| !grammar.decl(id).is_named())
        });
        (decl.is_attribute() || !decl.name.namespace.is_empty()) && !has_wildcard && !grammar.holds_qnames(decl.ty)
    };
    let mut type_names = grammar.definition.types.iter().filter_map(|ty| ty.name.as_ref());
    grammar.reachable().into_iter().skip(1).all(is_safe) && type_names.all(|name| !name.namespace.is_empty())
}

impl XmlWriter {
    pub fn new(checker: &Checker<'_>, encoding: Encoding, options: &Options) -> Self {
        let grammar = checker.grammar;
        let root = checker.tree.first_child(TOP).map(|root| grammar.decl(checker.tree[root].decl));
        let own = root.filter(|_| allows_default_namespace(grammar)).map(|root| root.name.namespace.clone());
        let default_namespace = options.namespace.clone().or(own).unwrap_or_default();
        Self { encoding, line_end: if options.crlf { "\r\n" } else { "\n" }, default_namespace, prefixes: Vec::new() }
    }

    pub fn handling(&mut self, checker: &Checker<'_>, node: NodeId, out: &mut Outline) {
        self.element(checker, node, Some(checker.tree.lineage(node).count() - 2), out);
    }

    /// The whole file but for its handlingar, which must have been written first.
    pub fn outline(&mut self, checker: &Checker<'_>) -> Outline {
        let mut out = Outline::default();
        let Some(root) = checker.tree.first_child(TOP) else { return out };
        // A first go finds the namespaces that the root must declare.
        self.element(checker, root, Some(0), &mut Outline::default());
        self.markup(&format!("<?xml version=\"1.0\" encoding=\"{}\"?>{}", self.encoding, self.line_end), &mut out);
        self.element(checker, root, Some(0), &mut out);
        out
    }

    fn markup(&self, text: &str, out: &mut Outline) {
        write_markup(&mut out.bytes, text, self.encoding);
    }

    fn prefixed(&mut self, name: &Name, is_attribute: bool) -> String {
        let namespace = name.namespace.as_str();
        if namespace.is_empty() || (namespace == self.default_namespace && !is_attribute) {
            return name.local.clone();
        }
        if namespace == XML_NAMESPACE {
            return format!("xml:{}", name.local);
        }
        let index = self.prefixes.iter().position(|(_, known)| known == namespace).unwrap_or_else(|| {
            let prefix = match namespace {
                XSI_NAMESPACE => "xsi".into(),
                XS_NAMESPACE => "xs".into(),
                _ => format!("ns{}", self.prefixes.len() + 1),
            };
            self.prefixes.push((prefix, namespace.into()));
            self.prefixes.len() - 1
        });
        format!("{}:{}", self.prefixes[index].0, name.local)
    }

    fn attribute(&mut self, name: &Name, value: &str, out: &mut Outline) {
        let name = self.prefixed(name, true);
        self.markup(&attribute(&name, value), out);
    }

    fn qnames(&mut self, grammar: &Grammar, ty: TypeId, text: &str) -> Option<String> {
        grammar.holds_qnames(ty).then(|| {
            items(text).map(|name| self.prefixed(&Name::from_clark(name), false)).collect::<Vec<_>>().join(" ")
        })
    }

    fn start_tag(&mut self, checker: &Checker<'_>, node: NodeId, out: &mut Outline) {
        let (grammar, tree) = (checker.grammar, &checker.tree);
        if tree[node].parent == TOP {
            let default = (!self.default_namespace.is_empty()).then(|| attribute("xmlns", &self.default_namespace));
            let others =
                self.prefixes.iter().map(|(prefix, namespace)| attribute(&format!("xmlns:{prefix}"), namespace));
            self.markup(&default.into_iter().chain(others).collect::<String>(), out);
        }
        if let Some(name) = grammar.type_name_if_other(tree[node].decl, tree[node].ty) {
            let name = self.prefixed(&name, false);
            self.attribute(&(XSI_NAMESPACE, "type").into(), &name, out);
        }
        if tree[node].nil {
            self.attribute(&(XSI_NAMESPACE, "nil").into(), "true", out);
        }
        for child in tree.children(node).take_while(|child| grammar.decl(tree[*child].decl).is_attribute()) {
            let (decl, text) = (grammar.decl(tree[child].decl), tree.text_of(child));
            if decl.is_named() {
                let names = self.qnames(grammar, decl.ty, text);
                self.attribute(&decl.name, names.as_deref().unwrap_or(text), out);
            } else {
                let (name, value) = checker.foreign_attribute(child);
                self.attribute(&Name::from_clark(name), value, out);
            }
        }
    }

    /// `depth` is `None` inside mixed content, where white space would be text.
    fn element(&mut self, checker: &Checker<'_>, node: NodeId, depth: Option<usize>, out: &mut Outline) {
        let (grammar, tree) = (checker.grammar, &checker.tree);
        let (decl, text) = (grammar.decl(tree[node].decl), tree.text_of(node));
        if tree[node].stub.is_some() {
            return out.leave_hole(node);
        }
        let indent = |out: &mut Outline| out.bytes.resize(out.bytes.len() + 2 * depth.unwrap_or(0), b' ');
        indent(out);
        match decl.kind {
            DeclKind::Text => write_text(&mut out.bytes, text, self.encoding, false),
            DeclKind::Any(_) => self.markup(text, out),
            _ => {
                let prefixed = (!decl.name.namespace.is_empty()).then(|| self.prefixed(&decl.name, false));
                let name = prefixed.as_deref().unwrap_or(&decl.name.local);
                out.bytes.push(b'<');
                self.markup(name, out);
                self.start_tag(checker, node, out);
                out.bytes.push(b'>');
                let mut children =
                    tree.children(node).filter(|child| !grammar.decl(tree[*child].decl).is_attribute()).peekable();
                if children.peek().is_some() {
                    let is_mixed = grammar.complex(tree[node].ty).is_some_and(|complex| complex.mixed_text.is_some());
                    let inner = depth.filter(|_| !is_mixed).map(|depth| depth + 1);
                    self.markup(inner.map_or("", |_| self.line_end), out);
                    children.for_each(|child| self.element(checker, child, inner, out));
                    inner.inspect(|_| indent(out));
                } else if !tree[node].defaulted {
                    let names = self.qnames(grammar, tree[node].ty, text);
                    write_text(&mut out.bytes, names.as_deref().unwrap_or(text), self.encoding, false);
                }
                out.bytes.extend_from_slice(b"</");
                self.markup(name, out);
                out.bytes.push(b'>');
            }
        }
        self.markup(depth.map_or("", |_| self.line_end), out);
    }
}
