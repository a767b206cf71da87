//! With two cores, a long list is judged on a second thread. The findings and the file are those of one thread.

use fastrand::Rng;
use kfm_filing::bf_ansokan::v1_3::{Bilaga, IngivarfilAnsokanOmBetalningsforelaggande as Ansokningar};
use kfm_filing::fordringsanmalan::v1_10::UppgifterOmFordringsanmalan;
use kfm_filing::{Document, HasHandlingar};
use kfm_runtime::build::{self, Batch};

use crate::back_ends::{outcome, repeatable};
use crate::mutations;
use crate::support::*;

fn on_one_thread(format: &Format, file: &[u8], options: &Options) -> Report {
    format.validate(file, &options.clone().with_one_thread()).unwrap()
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

/// A batch is built on one thread.
fn built_on_both<D: Document>(document: &D, most: usize) -> (Report, Vec<u8>) {
    let options = || {
        let mut options = repeatable();
        options.max_findings = most;
        options
    };
    let mut batch = Batch::from_value(D::format().manifest(), document.to_value()).unwrap();
    let built = outcome(document.build(&options()));
    assert!(built == outcome(build::whole(D::format().backend(), &mut batch, &options())));
    built
}

fn typed_applications(count: usize) -> Ansokningar {
    serde_json::from_value(applications(count)).unwrap()
}

#[test]
fn a_long_typed_list_is_filled_in_and_written_the_same() {
    let mut document = typed_applications(400);
    let pdf = [b"%PDF-1.4 pdfaid:part='1' pdfaid:conformance='A'".as_slice(), &[0; 300_000]].concat();
    for index in [128, 200, 399] {
        document.lista_ansokan[index].lista_bilaga = vec![Bilaga::new("large.pdf", pdf.clone())];
    }
    let (report, file) = built_on_both(&document, 1_000);
    assert_clean(&report);
    assert_eq!((report.handlingar, check(BF, &file).is_valid()), (400, true));

    let later = document.lista_ansokan.split_off(100);
    assert!(outcome(document.build_from(later, &repeatable())) == (report, file));
}

#[test]
fn faults_in_a_long_typed_list_give_the_same_findings() {
    let (mut input, mut rng, mut late) = (applications(300), Rng::with_seed(5), 0);
    let sound = typed_applications(300);
    for (faults, most) in [1, 4, 30].into_iter().cycle().zip([1_000, 2, 1_000, 0].into_iter().cycle()).take(12) {
        let mut document = sound.clone();
        for index in std::iter::repeat_with(|| rng.usize(100..300)).take(faults).collect::<Vec<_>>() {
            input["ListaAnsokan"][index]["Referensnummer"] = format!("R{}", rng.usize(..600)).into();
            let mut mutations = std::iter::repeat_with(|| mutations::json(&input["ListaAnsokan"][index], 2, &mut rng));
            document.lista_ansokan[index] = mutations.find_map(|json| serde_json::from_slice(&json).ok()).unwrap();
        }
        late += built_on_both(&document, most).0.findings.iter().filter(|one| one.handling > Some(128)).count();
    }
    assert!(late > 20, "{late}");
}

#[test]
fn each_of_several_long_typed_lists_keeps_its_own_handlingar() {
    let sample = |seed| Spec::bundled("fordringsanmalan", "1.10").unwrap().sample(200, seed, &options()).unwrap();
    let [mut input, other] = [1, 2].map(|seed| read(FORDRAN, sample(seed).to_bytes().unwrap()));
    input["FordringsanmalanLista"].as_array_mut().unwrap().push(other["FordringsanmalanLista"][0].clone());
    input["Filinformation"].as_object_mut().unwrap().retain(|key, _| key != "AntalHandlingar" && key != "SummaBelopp");
    let document: UppgifterOmFordringsanmalan = serde_json::from_value(input).unwrap();
    let (report, file) = built_on_both(&document, 9);
    assert_eq!((report.errors, report.handlingar), (0, 400));
    let written = UppgifterOmFordringsanmalan::read(file.as_slice()).unwrap();
    assert!(written.fordringsanmalan_lista == document.fordringsanmalan_lista);
}
