//! Changes that the diff could take for others: namespaces beside wildcards, choices, shared types and values.

use crate::support::*;

/// The id and the places of each change, and whether it is sure to break files.
fn changes(old: &str, new: &str) -> Vec<(String, String, bool)> {
    let (old, new) = (spec_of(old).unwrap(), spec_of(new).unwrap());
    let diff = old.diff(&new);
    let each = diff.changes().iter();
    each.map(|change| (change.kind.into(), change.places.join(" "), change.breaks_files && !change.undecided)).collect()
}

fn due(all: &[(&str, &str, bool)]) -> Vec<(String, String, bool)> {
    all.iter().map(|(kind, places, breaks)| (kind.to_string(), places.to_string(), *breaks)).collect()
}

fn root_with(content: &str) -> String {
    format!(
        "<xs:element name=\"R\"><xs:complexType><xs:sequence>\n{content}\n</xs:sequence></xs:complexType></xs:element>"
    )
}

fn element(name: &str) -> String {
    format!("<xs:element name=\"{name}\" type=\"xs:string\"/>\n")
}

#[test]
fn a_wildcard_follows_the_namespace_of_its_schema() {
    let schema = |namespace: &str, more: &str| {
        let any = "<xs:any namespace=\"##other\" processContents=\"lax\" minOccurs=\"0\"/>";
        xsd(&root_with(&format!("{more}{any}")))
            .replace("<xs:schema ", &format!("<xs:schema {namespace} elementFormDefault=\"qualified\" "))
    };
    let optional = "<xs:element name=\"B\" type=\"xs:string\" minOccurs=\"0\"/>";
    let moved = ("namespace-changed", "/R", true);
    for old in ["targetNamespace=\"urn:1\"", ""] {
        let new = "targetNamespace=\"urn:2\"";
        assert_eq!(changes(&schema(old, ""), &schema(new, "")), due(&[moved]));
        assert_eq!(changes(&schema(old, optional), &schema(new, "")), due(&[moved, ("element-removed", "/R/B", true)]));
        let (before, after) = (spec_of(&schema(old, "")).unwrap(), spec_of(&schema(new, optional)).unwrap());
        assert_eq!(before.diff(&after).changes().iter().filter(|change| change.breaks_files).count(), 1);
    }
}

#[test]
fn each_type_whose_children_change_their_namespace_is_named() {
    let schema = |form: &str| {
        let inner = |name: &str| {
            format!(
                "<xs:element name=\"{name}\"><xs:complexType><xs:sequence>\n<xs:element name=\"X\" type=\"xs:string\" {form}/>\n<xs:element name=\"Y\" type=\"xs:string\" {form}/></xs:sequence></xs:complexType></xs:element>\n"
            )
        };
        xsd(&root_with(&(inner("A") + &inner("B")))).replace("<xs:schema ", "<xs:schema targetNamespace=\"urn:1\" ")
    };
    let both = [("namespace-changed", "/R/A/X /R/A/Y", true), ("namespace-changed", "/R/B/X /R/B/Y", true)];
    assert_eq!(changes(&schema(""), &schema("form=\"qualified\"")), due(&both));
}

#[test]
fn each_new_mandatory_choice_breaks_files_and_an_optional_one_does_not() {
    let choice = |least: u8, [a, b]: [&str; 2]| {
        format!("<xs:choice minOccurs=\"{least}\">{}{}</xs:choice>", element(a), element(b))
    };
    let new = [element("A"), choice(1, ["B", "C"]), choice(0, ["D", "E"]), choice(1, ["F", "G"])].concat();
    let (old, new) = (spec_of(&xsd(&root_with(&element("A")))).unwrap(), spec_of(&xsd(&root_with(&new))).unwrap());
    let diff = old.diff(&new);
    let breaking = diff.changes().iter().filter(|change| change.breaks_files);
    let told: Vec<&str> = breaking.map(|change| change.message.rsplit(": ").next().unwrap()).collect();
    assert_eq!(told, ["B or C", "B or C", "F or G", "F or G"]);
    assert!(diff.witness(&diff.changes()[0]).is_some());
}

#[test]
fn a_field_leaves_a_shared_type_only_for_the_elements_that_take_it() {
    let schema = |shared: &str, [first, second]: [&str; 2]| {
        let holder = |name: &str, own: &str| {
            format!(
                "<xs:element name=\"{name}\"><xs:complexType><xs:sequence><xs:element name=\"S\" type=\"T\"/>\n{own}</xs:sequence></xs:complexType></xs:element>\n"
            )
        };
        let shared = format!(
            "\n<xs:complexType name=\"T\"><xs:sequence>{}{shared}</xs:sequence></xs:complexType>",
            element("Kvar")
        );
        xsd(&(root_with(&(holder("A", first) + &holder("B", second))) + &shared))
    };
    let field = element("F");
    let (inside, in_one, in_both) = (schema(&field, ["", ""]), schema("", ["", &field]), schema("", [&field, &field]));
    assert_eq!(
        changes(&inside, &in_one),
        due(&[("element-moved", "/R/B/S/F", true), ("element-removed", "/R/A/S/F", true)])
    );
    assert_eq!(
        changes(&inside, &in_both),
        due(&[("element-moved", "/R/A/S/F", true), ("element-moved", "/R/B/S/F", true)])
    );
    assert_eq!(
        changes(&in_one, &inside),
        due(&[("element-moved", "/R/B/F", true), ("element-added", "/R/A/S/F", true)])
    );
}

#[test]
fn a_value_with_a_like_name_is_offered_and_never_converted_to() {
    let desk = Desk::new();
    desk.write("ansokan.json", example("ansokan.json"));
    desk.kfm("build bf-ansokan ansokan.json --now 2026-09-15 --out sent").exits(0);
    desk.kfm("export bf-ansokan --as spec --out new").exits(0);
    desk.replace("new/schema.xsd", r#"value="VerkstallighetBegard""#, r#"value="VerkstallighetBegardSnart""#);
    desk.kfm("diff bf-ansokan new").says("[values]\n\"VerkstallighetBegardSnart\" = \"VerkstallighetBegard\"\n");
    desk.kfm("convert sent/ABC.BF.ANSOKAN.V2.260915.xml --to new --from bf-ansokan --now 2026-09-15").exits(1);
}
