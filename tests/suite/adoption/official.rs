//! Plausible official XSDs, made from a transcribed one.

use fastrand::Rng;

use super::xsd::Node;

const TYPES: [&str; 2] = ["complexType", "simpleType"];
const OWN: &str = "urn:example:fil:2";
const COMMON: &str = "urn:example:gemensam:1";

pub struct Official {
    /// By their paths, the main one first.
    pub files: Vec<(String, String)>,
    /// The new name and the old one of each element that has got another word.
    pub renamed: Vec<(String, String)>,
}

fn respelt(name: &str, style: usize) -> String {
    let with_underscores = || name.chars().flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain([c]));
    match style {
        0 => name[..1].to_lowercase() + &name[1..],
        1 => name.to_uppercase(),
        2 => String::from_iter(with_underscores().skip(1)).to_lowercase(),
        3 => name.replace("nummer", "Nummer").replace("datum", "Datum").replace("ort", "Ort"),
        _ => name
            .replace("Ranta", "Ränta")
            .replace("Ansok", "Ansök")
            .replace("Galdenar", "Gäldenär")
            .replace("For", "För"),
    }
}

fn only_child<'n>(node: &'n Node, tag: &str) -> Option<&'n Node> {
    node.children.first().filter(|child| child.tag == tag && node.children.len() == 1)
}

/// The item, if `element` only holds a list.
fn item_of(element: &Node, types: &[Node]) -> Option<Node> {
    let named = types.iter().find(|ty| ty.get("name").is_some() && ty.get("name") == element.get("type"));
    let item = only_child(only_child(only_child(element, "complexType").or(named)?, "sequence")?, "element")?;
    item.get("maxOccurs").is_some().then(|| item.clone())
}

/// Takes away, renames or adds the wrappers of some lists.
fn rewrap(schema: &mut Node, rng: &mut Rng) {
    let types = schema.children.clone();
    schema.each(&mut |around| {
        let has_siblings = around.tag == "sequence" && around.children.len() > 1;
        for element in around.children.iter_mut().filter(|child| has_siblings && child.tag == "element") {
            let name = element.get("name").unwrap().to_owned();
            match (item_of(element, &types), rng.u8(..6)) {
                (Some(mut item), 0) => {
                    element.get("minOccurs").iter().for_each(|least| item.set("minOccurs", least));
                    *element = item;
                }
                (Some(item), 1) => element.set("name", &format!("Samtliga{}", item.get("name").unwrap())),
                (None, 0..3) if element.get("maxOccurs").is_some() => {
                    let least = element.take("minOccurs").unwrap_or("1".into());
                    let list = Node::new("complexType", &[], vec![Node::new("sequence", &[], vec![element.clone()])]);
                    *element =
                        Node::new("element", &[("name", &format!("Alla{name}")), ("minOccurs", &least)], vec![list]);
                }
                _ => {}
            }
        }
    });
}

fn rename_types(schema: &mut Node, rng: &mut Rng) {
    let style = rng.u8(..3);
    for (number, name) in TYPES.iter().flat_map(|tag| schema.all(tag, "name")).collect::<Vec<_>>().iter().enumerate() {
        let new = match style {
            0 => name.replace("TYPE", "Type"),
            1 => format!("T{}", name.replace("TYPE", "")),
            _ => format!("Typ{number}"),
        };
        schema.replace(&TYPES, "name", (name, &new));
        schema.replace(&["element", "attribute"], "type", (name, &new));
        schema.replace(&["restriction", "extension"], "base", (name, &new));
    }
}

fn types_used_by(node: &Node) -> Vec<String> {
    let all = [node.all("element", "type"), node.all("restriction", "base"), node.all("extension", "base")].concat();
    all.into_iter().filter(|name| !name.starts_with("xs:")).collect()
}

/// The files of `schema` with a namespace. Its simple types and some others may be imported or included.
fn with_namespaces(mut schema: Node, rng: &mut Rng) -> Vec<(String, String)> {
    let split = rng.choice([None, Some("import"), Some("import"), Some("include")]).unwrap();
    let mut moved: Vec<String> = split.map(|_| schema.all("simpleType", "name")).unwrap_or_default();
    for ty in schema.children.iter().rev().filter(|child| split.is_some() && child.tag == "complexType") {
        if rng.bool() && types_used_by(ty).iter().all(|used| moved.contains(used)) {
            moved.push(ty.get("name").unwrap().into());
        }
    }
    schema.each(&mut |node| {
        for attribute in ["type", "base"] {
            if let Some(name) = node.get(attribute).filter(|name| !name.starts_with("xs:")).map(String::from) {
                let prefix = if split == Some("import") && moved.contains(&name) { "g" } else { "f" };
                node.set(attribute, &format!("{prefix}:{name}"));
            }
        }
    });
    let is_moved = |node: &Node| node.tag != "element" && moved.iter().any(|name| node.get("name") == Some(name));
    let (common, mut own): (Vec<Node>, Vec<Node>) = schema.children.into_iter().partition(is_moved);
    let path = rng.choice(["xsd/Gemensam.xsd", "xsd/typer/Gemensam.xsd", "gemensam/Typer.xsd"]).unwrap();
    let location = path.strip_prefix("xsd/").map_or(format!("../{path}"), String::from);
    let mut link = Node::new(split.unwrap_or_default(), &[("schemaLocation", &location)], Vec::new());
    if split == Some("import") {
        link.set("namespace", COMMON);
    }
    own.splice(..0, split.map(|_| link));
    let mut file = |namespace: &str, children: Vec<Node>| {
        let form = if rng.bool() { "qualified" } else { "unqualified" };
        let xs = ("xmlns:xs", "http://www.w3.org/2001/XMLSchema");
        let attributes =
            [xs, ("xmlns:f", OWN), ("xmlns:g", COMMON), ("targetNamespace", namespace), ("elementFormDefault", form)];
        Node::new("schema", &attributes, children).text()
    };
    let main = ("xsd/Fil.xsd".to_owned(), file(OWN, own));
    let other = split.map(|kind| (path.to_owned(), file(if kind == "import" { COMMON } else { OWN }, common)));
    [main].into_iter().chain(other).collect()
}

pub fn make(transcribed: &str, seed: u64) -> Official {
    let (mut schema, mut rng) = (Node::parse(transcribed), Rng::with_seed(seed));
    let mut names = schema.all("element", "name");
    if rng.u8(..4) > 0 {
        rewrap(&mut schema, &mut rng);
    }
    names.retain(|name| schema.all("element", "name").contains(name));
    rng.shuffle(&mut names);
    let mut renamed = Vec::new();
    // One in five has real renames.
    for name in names.drain(..if seed.is_multiple_of(5) { rng.usize(1..3) } else { 0 }) {
        let new = if rng.bool() { format!("{name}Uppgift") } else { format!("Falt{}", renamed.len()) };
        schema.replace(&["element"], "name", (&name, &new));
        renamed.push((new, name));
    }
    let style = rng.usize(..5);
    for name in &names[..rng.choice([0, 3, 10, names.len()]).unwrap()] {
        schema.replace(&["element"], "name", (name, &respelt(name, style)));
    }
    let is_word = |value: &String| value.len() > 3 && value.starts_with(char::is_uppercase) && rng.u8(..4) == 0;
    for value in schema.all("enumeration", "value").into_iter().filter(is_word) {
        schema.replace(&["enumeration"], "value", (&value, &respelt(&value, style)));
    }
    if rng.bool() {
        rename_types(&mut schema, &mut rng);
    }
    Official { files: with_namespaces(schema, &mut rng), renamed }
}
