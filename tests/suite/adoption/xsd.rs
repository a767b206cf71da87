//! An XSD as a tree that can be edited and written out.

use quick_xml::events::Event;

#[derive(Clone, Default)]
pub struct Node {
    pub tag: String,
    /// With their values as they are written.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
}

impl Node {
    pub fn new(tag: &str, attributes: &[(&str, &str)], children: Vec<Self>) -> Self {
        let attributes = attributes.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        Self { tag: tag.into(), attributes, children }
    }

    /// Without its annotations.
    pub fn parse(text: &str) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        let mut open = vec![Self::default()];
        loop {
            let event = reader.read_event().unwrap();
            if let Event::Start(start) | Event::Empty(start) = &event {
                let attributes = start.attributes().map(Result::unwrap);
                open.push(Self {
                    tag: start.local_name().as_ref().into(),
                    attributes: attributes.map(|one| (one.key.as_ref().into(), one.value.into())).collect(),
                    children: Vec::new(),
                });
            }
            match event {
                Event::End(_) | Event::Empty(_) => {
                    let node = open.pop().filter(|node| node.tag != "annotation");
                    open.last_mut().unwrap().children.extend(node);
                }
                Event::Eof => return open.remove(0).children.remove(0),
                _ => {}
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        let index = self.attributes.iter().position(|(own, _)| own == name)?;
        Some(self.attributes.remove(index).1)
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.take(name);
        self.attributes.push((name.into(), value.into()));
    }

    /// Visits it and all that is in it, the inner ones first.
    pub fn each(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        self.children.iter_mut().for_each(|child| child.each(visit));
        visit(self);
    }

    /// The values of `attribute` in all nodes with this `tag`, sorted.
    pub fn all(&self, tag: &str, attribute: &str) -> Vec<String> {
        let mut found = Vec::new();
        self.clone().each(&mut |node| found.extend(node.get(attribute).filter(|_| node.tag == tag).map(String::from)));
        found.sort();
        found.dedup();
        found
    }

    /// Gives each `attribute` that is `old` the value `new`, in nodes with one of these `tags`.
    pub fn replace(&mut self, tags: &[&str], attribute: &str, (old, new): (&str, &str)) {
        self.each(&mut |node| {
            if tags.contains(&node.tag.as_str()) && node.get(attribute) == Some(old) {
                node.set(attribute, new);
            }
        });
    }

    pub fn text(&self) -> String {
        let attributes: String = self.attributes.iter().map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
        let inner: String = self.children.iter().map(Self::text).collect();
        format!("<xs:{0}{attributes}>\n{inner}</xs:{0}>\n", self.tag)
    }
}
