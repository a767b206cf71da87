//! Encoding XML a child at a time: this goes through the children, and a back end says how to write each.

use std::cell::OnceCell;

use kfm_wire::lexical::names::Name;
use kfm_wire::lexical::{Builtin, with_items};
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;
use kfm_wire::xml::escape::{attribute, is_verbatim, write_markup, write_text};
use kfm_wire::xml::markup::{Markup, write_blanks};
use kfm_wire::xml::{XML_NAMESPACE, XS_NAMESPACE, XSI_NAMESPACE};

use crate::draft::Draft;
use crate::table::{FieldId, TypeId};
use crate::tree::{Node, NodeId, TOP};

pub trait EncodeXml {
    /// Writes the child in hand, which is `field` in an element of type `parent`.
    fn encode_xml(&self, _parent: TypeId, _field: FieldId, _xml: &mut XmlEncoder<'_>) {}
}

/// What is the same throughout one file.
pub struct XmlOutput {
    encoding: Encoding,
    line_end: &'static str,
    /// The namespace whose elements have no prefix.
    default_namespace: String,
    /// The other namespaces met so far, which the root declares.
    prefixes: Vec<(String, String)>,
    /// By field, once it has been met: its start and end tags, if they are just its name.
    tags: Vec<OnceCell<Option<Box<[Markup; 2]>>>>,
}

impl XmlOutput {
    pub fn new(draft: &Draft<'_>, encoding: Encoding, line_end: &'static str, namespace: Option<&str>) -> Self {
        let root = draft.tree.first_child(TOP).filter(|_| draft.tables.allows_default_namespace);
        let default_namespace = namespace.or(root.map(|root| draft.field(root).namespace)).unwrap_or_default().into();
        let tags = draft.tables.fields.iter().map(|_| OnceCell::new()).collect();
        Self { encoding, line_end, default_namespace, prefixes: Vec::new(), tags }
    }

    /// Writes the element `node`, such as a handling, at its depth in the file.
    pub fn element(&mut self, draft: &Draft<'_>, code: &dyn EncodeXml, node: NodeId, out: &mut Outline) {
        let depth = Some(draft.tree.lineage(node).count() - 2);
        let mut xml = XmlEncoder { file: self, draft, code, out, node, depth };
        if draft.field(node).is_named() { xml.element(draft.field(node).local) } else { xml.foreign() }
    }

    /// The whole file but for its handlingar, which must have been written first.
    pub fn outline(&mut self, draft: &Draft<'_>, code: &dyn EncodeXml) -> Outline {
        let mut out = Outline::default();
        let Some(root) = draft.tree.first_child(TOP) else { return out };
        // A first go finds the namespaces that the root must declare.
        self.element(draft, code, root, &mut Outline::default());
        out.bytes = format!("<?xml version=\"1.0\" encoding=\"{}\"?>{}", self.encoding, self.line_end).into();
        self.element(draft, code, root, &mut out);
        out
    }

    /// The tags of `node`, if it is written as its content between tags that are just its name.
    #[inline(always)]
    fn plain_tags(&self, draft: &Draft<'_>, node: &Node, local: &str, holds_children: bool) -> Option<&[Markup; 2]> {
        let field = draft.tables.field(node.field);
        if node.nil || node.defaulted || node.ty != field.ty || node.parent == TOP {
            return None;
        }
        let make = || {
            let start = Markup::new(&["<", local, ">", if holds_children { self.line_end } else { "" }])?;
            let end = Markup::new(&["</", local, ">", self.line_end])?;
            ["", &self.default_namespace].contains(&field.namespace).then(|| Box::new([start, end]))
        };
        self.tags[node.field as usize].get_or_init(make).as_deref()
    }

    /// The prefix of a name, with its colon, if it needs one.
    #[inline]
    fn prefix(&mut self, namespace: &str, is_attribute: bool) -> Option<String> {
        if namespace.is_empty() || (namespace == self.default_namespace && !is_attribute) {
            return None;
        }
        let prefix = match self.prefixes.iter().find(|(_, known)| known == namespace) {
            Some((prefix, _)) => return Some(format!("{prefix}:")),
            None if namespace == XML_NAMESPACE => return Some("xml:".into()),
            None if namespace == XSI_NAMESPACE => "xsi".into(),
            None if namespace == XS_NAMESPACE => "xs".into(),
            None => format!("ns{}", self.prefixes.len() + 1),
        };
        self.prefixes.push((prefix.clone(), namespace.into()));
        Some(prefix + ":")
    }

    fn prefixed(&mut self, name: &Name, is_attribute: bool) -> String {
        self.prefix(&name.namespace, is_attribute).unwrap_or_default() + &name.local
    }
}

pub struct XmlEncoder<'a> {
    file: &'a mut XmlOutput,
    draft: &'a Draft<'a>,
    code: &'a dyn EncodeXml,
    out: &'a mut Outline,
    /// The child in hand.
    node: NodeId,
    /// `None` inside mixed content, where white space would be text.
    depth: Option<usize>,
}

impl XmlEncoder<'_> {
    /// An element of a simple type, whose name is ASCII.
    pub fn value(&mut self, local: &str) {
        let own = &self.draft.tree[self.node];
        let out = &mut self.out.bytes;
        let Some((depth, [start, end])) = self.depth.zip(self.file.plain_tags(self.draft, own, local, false)) else {
            return self.element(local);
        };
        write_blanks(out, 2 * depth);
        start.write(out);
        match self.draft.tree.bytes_in(own) {
            bytes if is_verbatim(bytes) => out.extend_from_slice(bytes),
            _ => write_text(out, self.draft.tree.text_in(own), self.file.encoding, false),
        }
        end.write(out);
    }

    /// An element that holds only elements, whose name is ASCII.
    pub fn children(&mut self, local: &str) {
        let draft = self.draft;
        let node = self.node;
        let own = &draft.tree[node];
        let tags = self.file.plain_tags(draft, own, local, true).filter(|_| draft.tree.first_child(node).is_some());
        let Some((depth, &[start, end])) = self.depth.zip(tags) else { return self.element(local) };
        write_blanks(&mut self.out.bytes, 2 * depth);
        start.write(&mut self.out.bytes);
        self.depth = Some(depth + 1);
        for (id, child) in draft.tree.child_nodes(node) {
            self.node = id;
            self.code.encode_xml(own.ty, child.field, self);
        }
        self.depth = Some(depth);
        write_blanks(&mut self.out.bytes, 2 * depth);
        end.write(&mut self.out.bytes);
    }

    pub fn element(&mut self, local: &str) {
        let draft = self.draft;
        let node = self.node;
        let depth = self.depth;
        if draft.tree[node].stub().is_some() {
            return self.out.leave_hole(node);
        }
        let prefix = self.file.prefix(draft.field(node).namespace, false);
        self.indent();
        self.open_tag(b"<", prefix.as_deref(), local);
        self.write_own_attributes();
        let mut next = draft.tree.first_child(node);
        while let Some(child) = next.filter(|child| draft.field(*child).is_attribute()) {
            self.write_child(node, child);
            next = draft.tree.next_sibling(child);
        }
        self.out.bytes.push(b'>');
        if next.is_some() {
            let is_mixed = draft.tables.complex(draft.tree[node].ty).is_some_and(|one| one.mixed_text.is_some());
            self.depth = depth.filter(|_| !is_mixed).map(|depth| depth + 1);
            self.end_line();
            while let Some(child) = next {
                if !draft.field(child).is_attribute() {
                    self.write_child(node, child);
                }
                next = draft.tree.next_sibling(child);
            }
            self.depth = depth.filter(|_| !is_mixed);
            self.indent();
            self.depth = depth;
        } else if !draft.tree[node].defaulted {
            let names = self.qnames(node);
            write_text(
                &mut self.out.bytes,
                names.as_deref().unwrap_or(draft.tree.text_of(node)),
                self.file.encoding,
                false,
            );
        }
        self.close_tag(prefix.as_deref(), local);
    }

    pub fn attribute(&mut self, local: &str) {
        let draft = self.draft;
        let names = self.qnames(self.node);
        let name = (draft.field(self.node).namespace, local).into();
        self.write_attribute(&name, names.as_deref().unwrap_or(draft.tree.text_of(self.node)));
    }

    /// Text between the elements of mixed content.
    pub fn text(&mut self) {
        write_text(&mut self.out.bytes, self.draft.tree.text_of(self.node), self.file.encoding, false);
    }

    /// An element that a wildcard takes, which is XML already.
    pub fn foreign(&mut self) {
        self.indent();
        let xml = self.draft.tree.text_of(self.node);
        let (name, rest) = xml.split_at(xml.find([' ', '/', '>']).unwrap_or(xml.len()));
        let mut between_values = rest.split('"').step_by(2).take_while(|part| !part.contains('>'));
        let has_own_default = between_values.any(|part| part.ends_with(" xmlns="));
        self.markup(name);
        if !has_own_default && !self.file.default_namespace.is_empty() {
            self.markup(" xmlns=\"\"");
        }
        self.markup(rest);
        self.end_line();
    }

    pub fn foreign_attribute(&mut self) {
        let (name, value) = self.draft.foreign_attribute(self.node);
        self.write_attribute(&Name::from_clark(name), value);
    }

    #[inline(always)]
    fn write_child(&mut self, parent: NodeId, child: NodeId) {
        self.node = child;
        self.code.encode_xml(self.draft.tree[parent].ty, self.draft.tree[child].field, self);
    }

    /// The attributes that XML and XSD define.
    #[inline]
    fn write_own_attributes(&mut self) {
        let own = &self.draft.tree[self.node];
        if own.parent == TOP {
            let XmlOutput { default_namespace, prefixes, .. } = &*self.file;
            let default = (!default_namespace.is_empty()).then(|| attribute("xmlns", default_namespace));
            let others = prefixes.iter().map(|(prefix, namespace)| attribute(&format!("xmlns:{prefix}"), namespace));
            self.markup(&default.into_iter().chain(others).collect::<String>());
        }
        if own.ty != self.draft.field(self.node).ty {
            let name = self.file.prefixed(&self.draft.tables.type_name(own.ty), false);
            self.write_attribute(&(XSI_NAMESPACE, "type").into(), &name);
        }
        if own.nil {
            self.write_attribute(&(XSI_NAMESPACE, "nil").into(), "true");
        }
    }

    fn write_attribute(&mut self, name: &Name, value: &str) {
        let name = self.file.prefixed(name, true);
        self.markup(&attribute(&name, value));
    }

    fn qnames(&mut self, node: NodeId) -> Option<String> {
        let draft = self.draft;
        let ty = draft.tables.ty(draft.tree[node].ty).text.filter(|ty| draft.tables.holds_qnames(*ty))?;
        let is_name = |item: &str| draft.value_types().taker(ty, item) == Some(Builtin::QName);
        with_items(draft.tree.text_of(node), |item| {
            is_name(item).then(|| self.file.prefixed(&Name::from_clark(item), false))
        })
    }

    #[inline(always)]
    fn open_tag(&mut self, opening: &[u8], prefix: Option<&str>, local: &str) {
        self.out.bytes.extend_from_slice(opening);
        if let Some(prefix) = prefix {
            self.markup(prefix);
        }
        self.markup(local);
    }

    #[inline(always)]
    fn close_tag(&mut self, prefix: Option<&str>, local: &str) {
        self.open_tag(b"</", prefix, local);
        self.out.bytes.push(b'>');
        self.end_line();
    }

    #[inline(always)]
    fn markup(&mut self, text: &str) {
        write_markup(&mut self.out.bytes, text, self.file.encoding);
    }

    #[inline(always)]
    fn indent(&mut self) {
        write_blanks(&mut self.out.bytes, 2 * self.depth.unwrap_or(0));
    }

    #[inline(always)]
    fn end_line(&mut self) {
        if self.depth.is_some() {
            self.file.line_end.bytes().for_each(|byte| self.out.bytes.push(byte));
        }
    }
}
