//! Each kind of change in both directions, with its witness.

use kfm_tests::edited_specs::copy;

use crate::support::*;

/// Short forms: `<e a/>` is an element named a, and every tag is one of XSD's.
fn schema(short: &str) -> String {
    let named = short.split('<').skip(1).map(|tag| match tag.split_once(' ') {
        Some((kind @ ("e" | "a"), rest)) => {
            let (name, rest) = rest.split_at(rest.find([' ', '/', '>']).unwrap());
            let ty = if rest.contains("type=") || !rest.trim_end().ends_with("/>") { "" } else { " type='xs:string'" };
            format!("<xs:{} name='{name}'{ty}{rest}\n", if kind == "e" { "element" } else { "attribute" })
        }
        _ => format!(
            "<{}\n",
            tag.strip_prefix('/').map_or(format!("xs:{tag}"), |rest| format!(
                "/xs:{}",
                rest.replace("e>", if rest == "e>" { "element>" } else { "e>" })
            ))
        ),
    });
    xsd(&named.collect::<String>().replace(" min=", " minOccurs=").replace(" max=", " maxOccurs="))
}

fn holding(content: &str) -> String {
    schema(&format!("<e r><complexType>{content}</complexType></e>"))
}

fn sequence(items: &str) -> String {
    holding(&format!("<sequence>{items}</sequence>"))
}

/// `base facet=value facet=value`.
fn simple(short: &str) -> String {
    let (base, facets) = short.split_once(' ').unwrap_or((short, ""));
    let facets: String = facets
        .split_whitespace()
        .map(|facet| facet.split_once('=').unwrap())
        .map(|(name, value)| format!("<{name} value='{value}'/>"))
        .collect();
    schema(&format!("<e r><simpleType><restriction base='xs:{base}'>{facets}</restriction></simpleType></e>"))
}

/// The kinds, each with F if it breaks files, ? if that is undecided, and C if it breaks code.
fn summary(old: &Spec, new: &Spec) -> String {
    let kinds = old
        .diff(new)
        .changes()
        .iter()
        .map(|change| {
            let marks = [(change.breaks_files, "F"), (change.undecided, "?"), (change.breaks_code, "C")];
            format!(
                "{} {}",
                change.kind,
                marks.iter().filter(|(is_so, _)| *is_so).map(|(_, mark)| *mark).collect::<String>()
            )
            .trim()
            .to_owned()
        })
        .collect::<Vec<_>>();
    kinds.join(", ")
}

/// Old, new, the changes forward and the changes back.
fn cases() -> Vec<(String, String, &'static str, &'static str)> {
    let values = [
        ("string maxLength=5", "string maxLength=4", "max-length-tightened F", "max-length-loosened"),
        ("string", "string minLength=1", "min-length-tightened F", "min-length-loosened"),
        ("string pattern=[0-9]{2,3}", "string pattern=[0-9]{2}", "pattern-tightened F", "pattern-loosened"),
        ("string pattern=a+", "string pattern=b+", "pattern-changed F", "pattern-changed F"),
        (r"string pattern=\d", "string pattern=[0-9]", "pattern-tightened F", "pattern-loosened"),
        ("string pattern=[0-9]{2}", "string pattern=[0-4][0-9]|[5-9][0-9]", "", ""),
        ("string pattern=[a-z]* maxLength=3", "string pattern=[a-z]{0,3} maxLength=3", "", ""),
        ("string pattern=[a-z]{2} maxLength=9", "string pattern=[a-z]{2} maxLength=2", "", ""),
        ("string enumeration=ab", "string enumeration=ab pattern=a.", "", ""),
        ("int maxInclusive=99", "int maxExclusive=100", "", ""),
        ("decimal maxInclusive=99", "decimal maxExclusive=100", "maximum-loosened", "maximum-tightened F"),
        ("decimal fractionDigits=2 maxInclusive=9.99", "decimal fractionDigits=2 maxExclusive=10", "", ""),
        ("int minInclusive=0", "int minInclusive=1", "minimum-tightened F", "minimum-loosened"),
        ("date minInclusive=2020-01-01", "date minInclusive=2021-01-01", "minimum-tightened F", "minimum-loosened"),
        ("decimal totalDigits=5", "decimal totalDigits=4", "total-digits-tightened F", "total-digits-loosened"),
        ("int minInclusive=0 maxInclusive=999", "int minInclusive=0 maxInclusive=999 totalDigits=3", "", ""),
        (
            "decimal fractionDigits=3",
            "decimal fractionDigits=2",
            "fraction-digits-tightened F",
            "fraction-digits-loosened",
        ),
        ("string enumeration=a enumeration=b", "string enumeration=a", "enum-value-removed FC", "enum-value-added"),
        ("string", "string enumeration=a", "enumeration-tightened FC", "enumeration-loosened C"),
        ("long", "int", "type-tightened FC", "type-loosened C"),
        ("decimal", "integer", "type-tightened FC", "type-loosened C"),
        ("date", "dateTime", "type-changed FC", "type-changed FC"),
        ("int minInclusive=0 maxInclusive=9", "long minInclusive=0 maxInclusive=9", "type-changed C", "type-changed C"),
        ("NCName", "ID", "constraint-added F?", "constraint-removed"),
        ("double minExclusive=0", "float minExclusive=0", "type-tightened F?C", "type-loosened C"),
        (
            "string enumeration=a-b",
            "string enumeration=a.b enumeration=a-b",
            "enum-value-added, type-changed C",
            "enum-value-removed FC",
        ),
        ("token maxLength=2", "string maxLength=2", "white-space-tightened F", "white-space-loosened"),
    ];
    let children = [
        ("<e a/><e b min='0'/>", "<e a/>", "element-removed FC", "element-added"),
        ("<e a/><e b/>", "<e a/>", "element-removed FC", "element-added FC"),
        ("<e Datum/>", "<e Datumet/>", "element-renamed FC", "element-renamed FC"),
        ("<e a/><e b/>", "<e b/><e a/>", "elements-reordered FC", "elements-reordered FC"),
        ("<choice><e a/><e b/></choice>", "<choice><e b/><e a/></choice>", "", ""),
        ("<e a/><e b/>", "<sequence><e a/></sequence><e b/>", "", ""),
        ("<e a min='0'/>", "<e a/>", "multiplicity-tightened FC", "multiplicity-loosened C"),
        ("<e a max='unbounded'/>", "<e a max='3'/>", "multiplicity-tightened F", "multiplicity-loosened"),
        ("<e a min='0'/>", "<e a max='2'/>", "multiplicity-changed FC", "multiplicity-changed FC"),
        (
            "<e a min='0'/><e b min='0'/>",
            "<choice min='0'><e a/><e b/></choice>",
            "content-tightened FC",
            "content-loosened C",
        ),
        (
            "<e a/><e b/>",
            "<e list><complexType><sequence><e a/><e b/></sequence></complexType></e>",
            "element-moved FC, element-moved FC",
            "element-moved FC, element-moved FC",
        ),
        ("<e a nillable='true'/>", "<e a/>", "nillable-removed FC", "nillable-added C"),
        ("<e a type='xs:int' default='1'/>", "<e a type='xs:int'/>", "default-changed F", "default-changed"),
        ("<e a min='0'/>", "<e a min='0' fixed='x'/>", "fixed-value-changed F", "fixed-value-changed"),
        (
            "<any processContents='lax'/>",
            "<any namespace='##local' processContents='lax'/>",
            "wildcard-tightened F",
            "wildcard-loosened",
        ),
    ];
    let whole = [
        (holding("<a x/>"), holding(""), "attribute-removed FC", "attribute-added"),
        (holding("<a code/>"), holding("<a codes/>"), "attribute-renamed FC", "attribute-renamed FC"),
        (holding("<a x/>"), holding("<a x use='required'/>"), "multiplicity-tightened FC", "multiplicity-loosened C"),
        (holding("<anyAttribute processContents='skip'/>"), holding(""), "wildcard-tightened FC", "wildcard-loosened"),
        (holding("<all><e a/><e b/></all>"), sequence("<e a/><e b/>"), "content-tightened F", "content-loosened"),
        (
            sequence("<e a/>").replace("<xs:complexType>", "<xs:complexType mixed='true'>"),
            sequence("<e a/>"),
            "mixed-removed FC",
            "mixed-added C",
        ),
        (
            sequence("<e a/><e b/>")
                .replace("<xs:schema ", "<xs:schema targetNamespace='urn:a' elementFormDefault='qualified' "),
            sequence("<e a/><e b/>"),
            "namespace-changed F",
            "namespace-changed F",
        ),
        (
            schema("<e r type='A'/><complexType name='A'/>"),
            schema("<e r type='B'/><complexType name='B'/>"),
            "type-renamed C",
            "type-renamed C",
        ),
        (
            schema(
                "<e r type='A'/><complexType name='A'/><complexType name='B'><complexContent><extension base='A'/></complexContent></complexType>",
            ),
            schema("<e r type='A'/><complexType name='A'/>"),
            "derived-type-removed FC",
            "derived-type-added C",
        ),
        (
            sequence("<e a max='9'/>"),
            sequence("<e a max='9'/>").replace(
                "</xs:element>",
                "<xs:unique name='u'><xs:selector xpath='a'/><xs:field xpath='.'/></xs:unique></xs:element>",
            ),
            "constraint-added F?",
            "constraint-removed",
        ),
    ];
    let derived = |block: &str| {
        schema(&format!(
            "<e r type='A'{block}/><complexType name='A'/><complexType name='B'><complexContent><extension base='A'/></complexContent></complexType>"
        ))
    };
    let unique = |ty: &str| {
        sequence(&format!("<e a type='xs:{ty}' max='9'/>")).replace(
            "</xs:element>",
            "<xs:unique name='u'><xs:selector xpath='a'/><xs:field xpath='.'/></xs:unique></xs:element>",
        )
    };
    let open = |global: &str| {
        schema(&format!("<e r><complexType><anyAttribute processContents='lax'/></complexType></e>{global}"))
    };
    let list = |more: &str| {
        sequence(&format!("<e l><complexType><sequence><e a max='9'/></sequence>{more}</complexType></e>"))
    };
    let choice = |more: &str| holding(&format!("<choice><e a/><e b/></choice>{more}"));
    let unseen = [
        (derived(""), derived(" block='extension'"), "derived-type-removed F", "derived-type-added"),
        (unique("string"), unique("token"), "constraint-changed F?", "constraint-changed F?"),
        (open(""), open("<a g type='xs:int'/>"), "attribute-added F?", ""),
        (list(""), list("<a x/>"), "attribute-added C", "attribute-removed FC"),
        (choice(""), choice("<a x/>"), "attribute-added C", "attribute-removed FC"),
        (
            holding("<a x use='required'/><a y use='required'/>"),
            holding("<a y use='required'/><a x use='required'/>"),
            "type-changed C",
            "type-changed C",
        ),
    ];
    let values = values.into_iter().map(|(old, new, forward, back)| (simple(old), simple(new), forward, back));
    values
        .chain(children.into_iter().map(|(old, new, forward, back)| (sequence(old), sequence(new), forward, back)))
        .chain(whole)
        .chain(unseen)
        .collect()
}

fn both_ways() -> impl Iterator<Item = (String, String, &'static str)> {
    cases().into_iter().flat_map(|(old, new, forward, back)| [(old.clone(), new.clone(), forward), (new, old, back)])
}

#[test]
fn each_kind_of_schema_change_is_found_in_both_directions() {
    let wrong = both_ways().filter_map(|(old, new, due)| {
        let specs = [&old, &new].map(|text| spec_of(text).unwrap());
        let (diff, found) = (specs[0].diff(&specs[1]), summary(&specs[0], &specs[1]));
        let is_proved = diff
            .changes()
            .iter()
            .all(|change| change.undecided || diff.witness(change).is_some() == change.breaks_files);
        (found != due || !is_proved)
            .then(|| format!("due {due:?}, found {found:?}, proved {is_proved}: {}", old.replace('\n', "")))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [] as [String; 0]);
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_confirms_every_witness() {
    let desk = Desk::new();
    let bundled =
        [["bf-ansokan/1.2", "bf-ansokan/1.3"], ["kvittens/1.0", "kvittens/2.0"], ["kvittens/2.0", "kvittens/1.0"]];
    let bundled = bundled
        .map(|pair| pair.map(|spec| std::fs::read_to_string(root().join(format!("specs/{spec}/schema.xsd"))).unwrap()));
    for [old, new] in both_ways().map(|(old, new, _)| [old, new]).chain(bundled) {
        let (specs, paths) = (
            [&old, &new].map(|text| spec_of(text).unwrap()),
            [desk.write("old.xsd", &old), desk.write("new.xsd", &new)],
        );
        let diff = specs[0].diff(&specs[1]);
        for witness in diff.changes().iter().filter_map(|change| diff.witness(change)) {
            let file = [desk.write("witness.xml", &witness)];
            assert_eq!(
                paths.each_ref().map(|schema| xmllint(schema, &file)[0]),
                [true, false],
                "{}",
                String::from_utf8_lossy(&witness)
            );
        }
    }
}

#[test]
fn changes_to_layouts_rules_and_manifests_are_found_in_both_directions() {
    let amort = "  55-58   AMORT          digits or unchanged     | The cost of an instalment plan that remains, in whole kronor.\n  59-100";
    let cases = [
        ("layout.txt", amort, "  55-59 AMORT digits or unchanged\n  60-100", "field-resized F", "field-resized F"),
        (
            "layout.txt",
            amort,
            "  55 GAP filler\n  56-59 AMORT digits or unchanged\n  60-100",
            "field-shifted F",
            "field-shifted F",
        ),
        ("layout.txt", "  59-100", "  59-60 NY digits or blank\n  61-100", "field-added", "field-removed FC"),
        (
            "layout.txt",
            "AMORT          digits or unchanged",
            "AMORT digits",
            "field-blank-tightened FC",
            "field-blank-loosened C",
        ),
        (
            "layout.txt",
            "SYSTEMKOD      = \"SARA\"",
            "SYSTEMKOD = \"SUPR\"",
            "field-type-changed F",
            "field-type-changed F",
        ),
        ("layout.txt", "PROGRAMKOD     =", "PROGRAM =", "field-renamed C", "field-renamed C"),
        (
            "layout.txt",
            "record Slutpost",
            "record Ny\n1-3 POSTTYP tag \"160\"\n4-6 OMB-KOD text\n7-36 OMB-REFNR text\n37-100 FILLER filler\nrecord Slutpost",
            "record-added",
            "record-removed FC",
        ),
        ("rules.txt", "LOPNR-DELKRAV >= 1", "LOPNR-DELKRAV >= 2", "rule-changed F?", "rule-changed F?"),
        ("rules.txt", "error    delkrav-from-1", "warning delkrav-from-1", "rule-changed", "rule-changed F?"),
        ("rules.txt", "delkrav-from-1", "first-delkrav", "rule-renamed", "rule-renamed"),
        ("rules.txt", "in Slutpost", "in Slutpost\nerror few M303 §1 ANT-NEDS < 9", "rule-added F?", "rule-removed"),
        ("spec.toml", "[\"ISO-8859-1\"]", "[\"ISO-8859-1\", \"UTF-8\"]", "encodings-loosened", "encodings-tightened F"),
        (
            "spec.toml",
            "[header]",
            "[limits]\nfile = { most = 1000 }\n[header]",
            "size-limit-tightened F",
            "size-limit-loosened",
        ),
        ("spec.toml", "NEDS.KVITTENS", "NEDS.SVAR", "file-name-changed", "file-name-changed"),
        ("spec.toml", "reference = \"OMB-REFNR\"", "reference = \"OMB-KOD\"", "manifest-changed", "manifest-changed"),
    ];
    let old = Spec::bundled("nedsattning", "3.4").unwrap();
    for (file, before, after, forward, back) in cases {
        let desk = Desk::new();
        copy("nedsattning/3.4", &desk.path("new"), &[(file, before, after)]);
        let new = Spec::load(desk.path("new")).unwrap();
        assert_eq!([summary(&old, &new), summary(&new, &old)], [forward, back], "{after}");
        for diff in [old.diff(&new), new.diff(&old)].iter().filter(|_| file == "layout.txt") {
            assert_eq!(diff.witness(&diff.changes()[0]).is_some(), diff.is_breaking(), "{after}");
        }
    }
}

#[test]
fn whole_records_lists_and_structures_may_change() {
    let spec = |layout: &str, codes: &str| {
        let files = [
            ("spec.toml", "layout = 'layout.txt'\nrules = 'rules.txt'"),
            ("layout.txt", layout),
            ("rules.txt", "in F\nerror r - §1 it is listed in codes"),
            ("codes.txt", codes),
        ];
        Spec::from_files(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap()
    };
    let layout = "width 2\nrecord A first\n1 T tag \"a\"\n2 F text\nrecord B\n1 T tag \"b\"\n2 F text";
    let cases = [
        (spec(&layout.replace("record B", "record C"), "x y"), "record-renamed C", "record-renamed C"),
        (spec(&layout.replace(" first", ""), "x y"), "record-moved FC", "record-moved FC"),
        (
            spec(&layout.replace("width 2", "width 3").replace("F text", "F text\n3 X filler"), "x y"),
            "record-width-changed F",
            "record-width-changed F",
        ),
        (spec(layout, "x"), "codes-removed F", "codes-added"),
        (spec_of(&holding("")).unwrap(), "structure-replaced FC", "structure-replaced FC"),
    ];
    for (new, forward, back) in cases {
        assert_eq!([summary(&spec(layout, "x y"), &new), summary(&new, &spec(layout, "x y"))], [forward, back]);
    }
}

#[test]
fn a_shared_type_is_one_change_with_its_places_and_lines() {
    let with = |most| {
        spec_of(&schema(&format!("<e r><complexType><sequence><e a type='T'/><e b type='T'/></sequence></complexType></e><simpleType name='T'><restriction base='xs:string'><maxLength value='{most}'/></restriction></simpleType>"))).unwrap()
    };
    let (old, new) = (with(5), with(4));
    let diff = old.diff(&new);
    let [change] = diff.changes() else { panic!("{diff}") };
    assert_eq!(
        (change.places.join(" "), change.old_line.line, change.example.as_ref().map(String::len)),
        ("/r/a /r/b".into(), 10, Some(5))
    );
}

#[test]
fn an_automaton_that_is_too_large_counts_as_breaking() {
    let [old, new] = ["[ab]*a[ab]{30}", "(a|b)*a(a|b){15}(b|a){15}"]
        .map(|pattern| spec_of(&simple(&format!("string pattern={pattern}"))).unwrap());
    assert_eq!(summary(&old, &new), "pattern-changed F?");
}

#[test]
fn the_bundled_utgavor_differ_as_their_documents_say() {
    let desk = Desk::new();
    let changes = |arguments: &str, code| {
        let changes = desk.kfm(&format!("diff {arguments} --output json")).exits(code).json()["changes"].take();
        let short = |change: &Value| {
            format!(
                "{} {} {} {}",
                change["path"].as_str().unwrap().rsplit('/').next().unwrap(),
                change["old"],
                change["new"],
                change["breaks_files"]
            )
            .replace('"', "")
        };
        changes.as_array().unwrap().iter().map(short).collect::<Vec<_>>()
    };
    assert_eq!(
        changes("bf-ansokan@1.2 bf-ansokan@1.3 --witness proofs", 1),
        ["OmbudNamn 100 72 true", "Handlaggare 100 36 true"]
    );
    assert_eq!(desk.names("proofs").len(), 2);
    assert_eq!(changes("bf-ansokan@1.3 bf-ansokan@1.2", 0), ["OmbudNamn 72 100 false", "Handlaggare 36 100 false"]);
    let receipt = changes("kvittens@1.0 kvittens@2.0", 1);
    let listed = [
        "TypAvFil null TypAvFil",
        "Kvittensversion null",
        "Beskrivning null Beskrivning false",
        "Produkttyp Produkttyp null",
        "TidpunktFil TidpunktIFil",
        "TidpunktInkommenKFM TidpunktInkommen ",
        "TidpunktBehandling TidpunktBehandlad",
    ];
    listed.iter().for_each(|change| assert_has(receipt.join("\n"), change));
    kfm_filing::all()
        .iter()
        .for_each(|format| assert_eq!(changes(&format!("{format} {format}"), 0), [] as [String; 0]));
    desk.kfm("diff bf-ansokan@1.2 bf-ansokan --output markdown")
        .exits(1)
        .says("| breaks files | `max-length-tightened` |");
}

/// A random schema. Each choice takes one number from `picks`, so changing one number changes one thing.
fn random_schema(picks: &mut dyn Iterator<Item = usize>) -> String {
    let mut pick = |options: &[&'static str]| options[picks.next().unwrap() % options.len()];
    let occurs = ["", "", " min='0'", " max='2'", " min='0' max='unbounded'", " min='2' max='3'"];
    let mut element = |name: &str| {
        let (base, facet) = match pick(&["string", "token", "int", "decimal"]) {
            base @ ("string" | "token") => (
                base,
                pick(&[
                    "maxLength value='3'",
                    "maxLength value='9'",
                    "minLength value='2'",
                    "pattern value='[a-c]{1,3}'",
                    "pattern value='[a-z]*'",
                    "enumeration value='ab'",
                ]),
            ),
            base => (
                base,
                pick(&[
                    "maxInclusive value='99'",
                    "maxExclusive value='100'",
                    "minInclusive value='1'",
                    "totalDigits value='2'",
                    "fractionDigits value='0'",
                    "minExclusive value='0'",
                ]),
            ),
        };
        format!(
            "<e {name}{}><simpleType><restriction base='xs:{base}'><{facet}/></restriction></simpleType></e>",
            pick(&occurs)
        )
    };
    let [a, b, c] = ["a", "b", "c"].map(&mut element);
    let (kind, count, attribute) =
        (pick(&["sequence", "choice"]), pick(&occurs), pick(&["", "<a x/>", "<a x use='required'/>"]));
    holding(&format!(
        "<sequence>{a}<{kind}{count}>{}</{kind}></sequence>{attribute}",
        if pick(&["", "swap"]).is_empty() { b + &c } else { c + &b }
    ))
}

#[test]
fn when_nothing_breaks_old_samples_are_valid_under_the_new_schema() {
    let mut compatible = 0;
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut picks: Vec<usize> = (0..13).map(|_| rng.usize(..12)).collect();
        let before = random_schema(&mut picks.iter().copied());
        (0..rng.u8(1..3)).for_each(|_| picks[rng.usize(..13)] = rng.usize(..12));
        let after = random_schema(&mut picks.iter().copied());
        let (old, new) = (spec_of(&before).unwrap(), spec_of(&after).unwrap());
        if before != after && !old.diff(&new).is_breaking() {
            compatible += 1;
            for sample in (0..30).map(|seed| old.sample(1, seed, &options()).unwrap().to_bytes().unwrap()) {
                assert!(
                    check(new.format(), &sample).is_valid(),
                    "{before}\n{after}\n{}",
                    String::from_utf8_lossy(&sample)
                );
            }
        }
    }
    assert!(compatible > 50, "{compatible}");
}

#[test]
fn derived_types_with_one_name_are_told_apart_by_their_namespaces() {
    let file = |namespace: &str, child: &str, more: &str| {
        let derived = format!(
            "{more}<complexType name='D'><complexContent><extension base='a:B'><sequence><e {child}/></sequence></extension></complexContent></complexType>"
        );
        schema(&derived).replace("<xs:schema ", &format!("<xs:schema targetNamespace='{namespace}' xmlns:a='urn:a' "))
    };
    let main = file(
        "urn:a",
        "x",
        "<import namespace='urn:b' schemaLocation='b.xsd'/><e r type='a:B'/><complexType name='B'/>",
    );
    let other = file("urn:b", "y", "<import namespace='urn:a' schemaLocation='a.xsd'/>");
    let spec = Spec::from_files(&[("a.xsd", main.as_bytes()), ("b.xsd", other.as_bytes())]).unwrap();
    assert_eq!(summary(&spec, &spec), "");
}
