//! Copies of bundled specs, edited as a user would edit them. The build script shares this file.

use std::fs;
use std::path::Path;

/// The namespaces of [`official`].
pub const NAMESPACES: [&str; 2] = ["urn:example:bf", "urn:example:parties"];

/// The names that differ in [`official`], and the bundled spec's for them.
pub const RENAMES: [(&str, &str); 5] = [
    ("SummaAvBelopp", "SummaBelopp"),
    ("Ansokning", "Ansokan"),
    ("Referensnr", "Referensnummer"),
    ("KapitalKrav", "Kapital"),
    ("Postnr", "Postnummer"),
];

/// Copies `specs/<spec>` to `to`, with each edit made once: file, old text and new text.
pub fn copy(spec: &str, to: &Path, edits: &[(&str, &str, &str)]) {
    fs::create_dir_all(to).expect("the folder can be made");
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../specs").join(spec))
        .expect("the spec exists")
        .flatten()
    {
        let mut text = fs::read_to_string(entry.path()).expect("a spec file is text");
        for (file, old, new) in edits.iter().filter(|(file, ..)| entry.file_name() == *file) {
            assert!(text.contains(old), "{file} has no {old}");
            text = text.replacen(old, new, 1);
        }
        fs::write(to.join(entry.file_name()), text).expect("the copy can be written");
    }
}

/// Nedsättning with a longer OMB-REFNR, which shifts the costs, and with a stricter rule.
pub fn changed_layout(to: &Path) {
    let costs = "   7-36   OMB-REFNR      text                    | The Referensnummer of the application.\n  37-40   ANS-AVG        digits";
    let edits = [
        ("layout.txt", costs, "   7-37   OMB-REFNR text\n  38-40   ANS-AVG digits"),
        ("rules.txt", "LOPNR-DELKRAV >= 1", "LOPNR-DELKRAV >= 2"),
    ];
    copy("nedsattning/3.4", to, &edits);
}

/// Cuts the text from `start` up to and with the next `end` out of `text`.
fn cut(text: &mut String, start: &str, end: &str) -> String {
    let from = text.find(start).expect("the start is there");
    let length = text[from..].find(end).expect("the end is there") + end.len();
    text.drain(from..from + length).collect()
}

/// bf-ansokan as an official XSD might have it: two namespaces, five other names, no ListaAnsokan, and a shorter Namn1.
pub fn official(to: &Path) {
    copy(
        "bf-ansokan/1.3",
        to,
        &[("schema.xsd", r#"name="Namn1" type="Text36TYPE""#, r#"name="Namn1" type="Text25TYPE""#)],
    );
    let mut main = fs::read_to_string(to.join("schema.xsd")).expect("it was just written");
    main.insert_str(
        main.find(r#"<xs:element name="ListaAnsokan">"#).expect("the wrapper is there"),
        r#"<xs:element name="Ansokan" type="AnsokanTYPE" maxOccurs="unbounded"/>"#,
    );
    cut(&mut main, r#"<xs:element name="ListaAnsokan">"#, "</xs:complexType>\n      </xs:element>");
    for (wire, public) in RENAMES {
        main = main.replace(&format!(r#"<xs:element name="{public}""#), &format!(r#"<xs:element name="{wire}""#));
    }
    let ([own, parties], address) =
        (NAMESPACES, cut(&mut main, r#"<xs:complexType name="SvenskAdressTYPE">"#, "</xs:complexType>"));
    let head = |namespace: &str, other: &str, file: &str| {
        format!(
            r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{own}" xmlns:p="{parties}" targetNamespace="{namespace}" elementFormDefault="qualified">
  <xs:import namespace="{other}" schemaLocation="{file}"/>"#
        )
    };
    let main =
        main.replace(r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">"#, &head(own, parties, "parties.xsd"));
    let names: String = RENAMES.iter().map(|(wire, public)| format!("{wire} = \"{public}\"\n")).collect();
    let files = [
        ("schema.xsd", main.replace(r#"type="SvenskAdressTYPE""#, r#"type="p:SvenskAdressTYPE""#)),
        ("parties.xsd", format!("{}\n  {address}\n</xs:schema>\n", head(parties, own, "schema.xsd"))),
        ("spec.toml", fs::read_to_string(to.join("spec.toml")).expect("it was just written") + "\n[names]\n" + &names),
    ];
    files.iter().for_each(|(name, text)| fs::write(to.join(name), text).expect("the copy can be written"));
}

/// Nedsättning with the rule words that no bundled spec uses.
pub fn more_rules(to: &Path) {
    let rules = "in Kapitalpost
        warning a - §1 KAPITAL > UPPL-RENTA or UPPL-DAT < RENTE-DAT and LOPNR-DELKRAV != 1 when OMB-KOD = \"XYZ\"
        warning b - §1 OMB-REFNR matches \".*[^x]\" when KAPITAL <= 5000.50 or RENTE-DAT is absent
        warning c - §1 UPPL-DAT > \"1990-01-01\" and length(OMB-REFNR) < 30
        in Slutpost
        warning d - §1 sum(/KAPITAL) < 9000000000000000
        in Slutpost";
    // So many parts must not nest deeper than the compiler allows.
    let parts: Vec<String> = (1..=200).map(|number| format!("ANT-NEDS = {number}")).collect();
    let rules = format!("{rules}\nwarning e - §1 {}\nin Slutpost", parts.join(" or "));
    copy("nedsattning/3.4", to, &[("rules.txt", "in Slutpost", &rules)]);
}
