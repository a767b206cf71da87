//! With two cores, a long list is judged on a second thread. The findings are those of one thread.

use fastrand::Rng;
use kfm_codec::log::Purpose;
use kfm_runtime::pass::Pass;

use crate::mutations;
use crate::support::*;

/// A caller that looks at each handling gets no second thread.
fn on_one_thread(format: &Format, file: &[u8], options: &Options) -> Report {
    let mut pass = Pass::open(format.backend(), file, Purpose::Validate, options).unwrap();
    while pass.next_handling().unwrap().is_some() {}
    pass.finish().unwrap();
    pass.checker.report()
}

fn on_both(format: &Format, file: &[u8], options: &Options) -> Report {
    let report = format.validate(file, options).unwrap();
    assert_eq!(report, on_one_thread(format, file, options));
    report
}

fn keeping(most: usize) -> Options {
    let mut options = options();
    options.max_findings = most;
    options
}

#[test]
fn faults_in_a_long_file_give_the_same_findings() {
    let (sound, mut rng) = (build(BF, &applications(300)).unwrap(), Rng::with_seed(4));
    assert_clean(&on_both(BF, &sound, &options()));
    let mut late = 0;
    for (faults, most) in [1, 3, 12].into_iter().cycle().zip([1_000, 2, 1_000, 0].into_iter().cycle()).take(24) {
        let report = on_both(BF, &mutations::xml(&sound, faults, &mut rng), &keeping(most));
        late += report.findings.iter().filter(|finding| finding.handling > Some(128)).count();
    }
    assert!(late > 10, "{late}");
}

#[test]
fn whatever_comes_between_handlingar_gives_the_same_findings() {
    let schema = xsd(r#"<xs:element name="r"><xs:complexType><xs:sequence>
        <xs:element name="code" type="xs:string"/>
        <xs:element name="note" type="xs:string" minOccurs="0"/>
        <xs:element name="h" maxOccurs="700"><xs:complexType><xs:sequence>
            <xs:element name="n" type="xs:int"/>
            <xs:element name="own" type="xs:string" minOccurs="0"/>
        </xs:sequence><xs:attribute name="id" type="xs:ID"/></xs:complexType></xs:element>
        <xs:element name="total" type="xs:int"/>
    </xs:sequence></xs:complexType></xs:element>"#);
    let rules = "in h\n error once - §1 n is unique\n error same - §1 /code = own\n\
        warning noted - §1 /note is present when n > 590\nin r\n error total - §1 total = count(h)\n\
        warning long - §1 length(code) > 1";
    let manifest = "schema = 'schema.xsd'\nrules = 'rules.txt'\nhandling = 'h'\nreference = 'n'";
    let files = [("spec.toml", manifest), ("schema.xsd", &schema), ("rules.txt", rules)];
    let spec = Spec::from_files(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap();

    let large = format!("<h><n>x</n><own>{}</own></h>", "A".repeat(300_000));
    let between = [
        ("<!-- a comment -->", "long"),
        ("stray text", "unknown-element"),
        ("<other/>", "unknown-element"),
        ("<note>late</note>", "misplaced-element"),
        ("<h><n>7</n></h>", "once"),
        ("<h><n>x</n><n>y</n></h>", "integer"),
        ("<h><n>-1</n><own>B</own></h>", "same"),
        ("<h id='a1'><n>-1</n></h>", "identity"),
        (&"<h/>".repeat(200), "surplus-element"),
        (&large, "integer"),
        ("<h><n>1</h>", "well-formed"),
        ("</r>", "well-formed"),
    ];
    for (extra, rule) in between {
        for place in [128, 129, 200, 256, 599] {
            let one = |n: usize| format!("{}<h id='a{n}'><n>{n}</n></h>\n", if n == place { extra } else { "" });
            let file = format!("<r><code>A</code>\n{}<total>600</total></r>", String::from_iter((0..600).map(one)));
            on_both(spec.format(), file.as_bytes(), &keeping(1));
            let report = on_both(spec.format(), file.as_bytes(), &options());
            assert!(rules_of(&report).contains(&rule), "{rule}: {:?}", rules_of(&report));
        }
    }
}
