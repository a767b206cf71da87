//! The global declarations of a schema by name, with `xs:redefine` applied.

use hashbrown::{Equivalent, HashMap, HashSet};
use kfm_diagnostics::wording::nearest_few;
use kfm_model::definition::Name;

use super::node::{Node, Parsed, SpecResult};

type NodeKey = (usize, usize);

#[derive(Default)]
pub struct Globals<'a> {
    /// With their symbol spaces, in the order of the files.
    names: Vec<(&'a str, Name)>,
    by_name: HashMap<(&'a str, Name), Node<'a>>,
    /// The elements that name each head as their substitution group.
    substitutes: HashMap<Name, Vec<Node<'a>>>,
    /// What each redefinition took the place of.
    originals: HashMap<NodeKey, Node<'a>>,
    replaced: HashSet<NodeKey>,
}

/// A key of `by_name` that borrows its name.
#[derive(Hash)]
struct KeyRef<'s>(&'s str, &'s Name);

impl Equivalent<(&str, Name)> for KeyRef<'_> {
    fn equivalent(&self, (kind, name): &(&str, Name)) -> bool {
        self.0 == *kind && self.1 == name
    }
}

impl<'a> Globals<'a> {
    pub fn of(parsed: &'a [Parsed<'a>]) -> SpecResult<Self> {
        let mut globals = Self::default();
        let top = || parsed.iter().flat_map(|parsed| Node::root_of(parsed).children());
        top()
            .filter(|node| !matches!(node.kind(), "import" | "include" | "redefine"))
            .try_for_each(|node| globals.declare(node))?;
        // A file that is redefined was found later than the one that redefines it.
        let redefines: Vec<Node<'a>> = top().filter(|node| node.kind() == "redefine").collect();
        redefines.into_iter().rev().flat_map(Node::children).try_for_each(|node| globals.redefine(node))?;
        Ok(globals)
    }

    fn declare(&mut self, node: Node<'a>) -> SpecResult<()> {
        let kind = node.symbol_space();
        let name = node.declared_name()?;
        if let Some(first) = self.get(kind, &name) {
            // Agencies ship copies of one file in several folders.
            let is_copy = first.parsed.path.file_name() == node.parsed.path.file_name()
                && !std::ptr::eq(first.parsed, node.parsed)
                && same_text(first, node);
            let message = format!("the {kind} {} is already declared at {}", name.local, first.origin());
            return if is_copy { Ok(()) } else { Err(node.error(message, "Keep one of them.")) };
        }
        if let Some(head) = node.get("substitutionGroup") {
            self.substitutes.entry(node.resolve(head)?).or_default().push(node);
        }
        self.by_name.insert((kind, name.clone()), node);
        self.names.push((kind, name));
        Ok(())
    }

    fn redefine(&mut self, node: Node<'a>) -> SpecResult<()> {
        let kind = node.symbol_space();
        let name = node.declared_name()?;
        let message = format!("there is no {kind} {} to redefine", name.local);
        let Some(original) = self.by_name.insert((kind, name), node) else {
            return Err(node.error(message, "Declare it outside xs:redefine, or point to the file that has it."));
        };
        self.originals.insert(node.key(), original);
        self.replaced.insert(original.key());
        Ok(())
    }

    pub fn get(&self, kind: &'a str, name: &Name) -> Option<Node<'a>> {
        self.by_name.get(&KeyRef(kind, name)).copied()
    }

    pub fn all(&self, kind: &str) -> Vec<Node<'a>> {
        self.names.iter().filter(|(own, _)| *own == kind).map(|key| self.by_name[key]).collect()
    }

    pub fn substitutes(&self, head: &Name) -> &[Node<'a>] {
        self.substitutes.get(head).map_or(&[], Vec::as_slice)
    }

    pub fn original(&self, redefinition: Node<'a>) -> Option<Node<'a>> {
        self.originals.get(&redefinition.key()).copied()
    }

    pub fn is_replaced(&self, node: Node<'a>) -> bool {
        self.replaced.contains(&node.key())
    }

    /// The original that `name` means on `from`, if that is where a redefinition builds on it.
    fn self_reference(&self, from: Node<'a>, kind: &str, name: &Name) -> Option<Node<'a>> {
        let top = from
            .lineage()
            .take_while(|node| !matches!(node.kind(), "element" | "attribute"))
            .find(|node| node.is_global())?;
        self.original(top).filter(|_| top.symbol_space() == kind && top.declared_name().is_ok_and(|own| own == *name))
    }

    /// The declaration of `kind` that `qname`, written on `from`, refers to.
    pub fn find(&self, from: Node<'a>, kind: &'a str, qname: &str) -> SpecResult<Node<'a>> {
        let name = from.resolve(qname)?;
        self.self_reference(from, kind, &name).or_else(|| self.get(kind, &name)).ok_or_else(|| {
            let known = || self.names.iter().filter(|(own, _)| *own == kind).map(|(_, name)| name);
            let mend = match known().find(|known| known.local == name.local) {
                Some(other) => format!("There is one in the namespace \"{}\"; check the prefix.", other.namespace),
                None if self.names.iter().all(|(_, known)| known.namespace != name.namespace) => format!(
                    "Import its schema, or map it in spec.toml: [imports] \"{}\" = \"file.xsd\".",
                    name.namespace
                ),
                None => {
                    format!("The nearest are {}.", nearest_few(&name.local, known().map(|known| known.local.as_str())))
                }
            };
            from.error(format!("there is no {kind} {qname}"), mend)
        })
    }
}

fn same_text(a: Node<'_>, b: Node<'_>) -> bool {
    let words = |node: Node<'_>| node.parsed.text()[node.xml.range()].split_whitespace().collect::<String>();
    words(a) == words(b)
}
