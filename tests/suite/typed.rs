//! What the generated types can do beyond their JSON: be checked alone, and be streamed into a file.

use kfm_filing::bf_ansokan::v1_3::{Ansokan, IngivarfilAnsokanOmBetalningsforelaggande as Ansokningar};
use kfm_filing::nedsattning::v3_4::{Handling, Kapitalpost, Nedsattning};
use kfm_filing::{Amend, Document, HasHandlingar, Validate};

use crate::support::*;

pub fn ansokan() -> Ansokan {
    serde_json::from_value(application()["ListaAnsokan"][0].take()).unwrap()
}

pub fn reduction(reference: &str, delkrav: u8) -> Kapitalpost {
    Kapitalpost::new("ABC", reference, delkrav.into()).with_kapital(Amend::To(100.into()))
}

pub fn with_header() -> Options {
    options().with_filer("ABC").with_number(31).with_guids(|| 7)
}

fn places(report: &Report) -> Vec<(&str, &str)> {
    report.findings.iter().map(|finding| (finding.rule.as_str(), finding.path.as_str())).collect()
}

#[test]
fn a_sound_value_has_no_finding_though_it_lacks_what_a_build_fills_in() {
    let ansokan = ansokan();
    assert_clean(&ansokan.validate(&options()));
    assert_clean(&ansokan.lista_svarande[0].validate(&options()));
    assert_clean(&ansokan.delkrav.validate(&options()));
    assert_clean(&ansokan.delkrav.lista_kapital[0].validate(&options()));
    assert_clean(&reduction("2026-1", 1).validate(&options()));
}

#[test]
fn every_handling_of_a_sample_is_sound_alone() {
    let sample = Spec::bundled("bf-ansokan", "1.3").unwrap().sample(30, 1, &options()).unwrap().to_bytes().unwrap();
    for ansokan in Ansokningar::stream(sample.as_slice()).unwrap().map(Result::unwrap) {
        assert_clean(&ansokan.validate(&options()));
        ansokan.delkrav.lista_processkostnad.iter().for_each(|costs| assert_clean(&costs.validate(&options())));
    }
}

#[test]
fn a_value_alone_gets_its_findings_with_paths_that_start_at_it() {
    let mut ansokan = ansokan();
    ansokan.lista_svarande[0].namn1 = "Å".repeat(37);
    assert_eq!(places(&ansokan.lista_svarande[0].validate(&options())), [("too-long", "/Svarande/Namn1")]);
    ansokan.ombud = None;
    assert_eq!(
        places(&ansokan.validate(&options())),
        [("too-long", "/Ansokan/ListaSvarande/Svarande[1]/Namn1"), ("ombud", "/Ansokan/Ombud")]
    );
    assert_eq!(
        places(&reduction("2026-1", 0).validate(&options())),
        [("delkrav-from-1", "/Kapitalpost/LOPNR-DELKRAV")]
    );
    assert_has(only(&reduction("2026-1", 98).validate(&options())), "would be read back as Beloppspost");
}

#[test]
fn a_value_alone_is_judged_under_options_that_its_format_refuses() {
    let mut unsuited = options().with_encoding(kfm_filing::Encoding::Utf8);
    (unsuited.crlf, unsuited.namespace) = (true, Some("no URI %".into()));
    let addendum = |text: &str| kfm_tests::batches::Addendum::new(text).validate(&unsuited);
    assert_clean(&addendum("Faktura 4711"));
    assert_eq!(places(&addendum(&"x".repeat(39))), [("too-long", "/Addendum/TEXT")]);
    assert_eq!(places(&addendum("12 €")), [("unwritable", "/Addendum/TEXT")]);
}

#[test]
fn a_rule_that_needs_the_header_is_left_out_of_a_value_alone() {
    let ansokan = ansokan().with_ingivarkod("XYZ");
    assert_clean(&ansokan.validate(&options()));
    let built = Ansokningar::new([ansokan]).build(&options().with_filer("ABC").with_number(1)).unwrap();
    assert_eq!(rules_of(built.report()), ["ingivarkod-is-filer"]);
}

#[test]
fn handlingar_from_an_iterator_follow_those_of_the_document() {
    let posts =
        |numbers: std::ops::Range<u32>| numbers.map(|number| Handling::from(reduction(&format!("R{number}"), 1)));
    let whole = Nedsattning::new(posts(0..5)).build(&with_header()).unwrap().to_bytes().unwrap();
    assert_eq!(whole.len(), 7 * 101);
    for first in [0, 2, 5] {
        let built = Nedsattning::new(posts(0..first)).build_from(posts(first..5), &with_header()).unwrap();
        assert_eq!(built.to_bytes().unwrap(), whole);
    }
    let [listed, streamed] = [
        Ansokningar::new([ansokan()]).build(&options().with_filer("ABC").with_number(1)),
        Ansokningar::new([]).build_from([ansokan()], &options().with_filer("ABC").with_number(1)),
    ];
    assert_eq!(listed.unwrap().size(), streamed.unwrap().size());
}

#[test]
fn a_fault_in_an_iterator_is_reported_in_its_handling() {
    let posts = [reduction("R1", 2), reduction("R1", 1)].map(Handling::from);
    let report = refused(Nedsattning::new([]).build_from(posts, &with_header()));
    assert_eq!((only(&report).rule.as_str(), only(&report).handling), ("delkrav-rises", Some(2)));
    assert_eq!(rules_of(&refused(Nedsattning::new([]).build_from([], &with_header()))), ["missing-element"]);
}

#[test]
fn a_whole_read_says_which_handling_does_not_fit_its_type() {
    let file = String::from_utf8(build(BF, &applications(3)).unwrap()).unwrap();
    let (start, rest) = file.split_at(file.find("<Referensnummer>R2<").unwrap());
    let file = start.to_owned() + &rest.replacen("<Delkravsnummer>1<", "<Delkravsnummer>99999999999<", 1);
    let report = refused(Ansokningar::read(file.as_bytes()));
    assert_eq!(only(&report).path, "/ListaAnsokan/2/Delkrav/ListaKapital/1/Delkravsnummer");
}
