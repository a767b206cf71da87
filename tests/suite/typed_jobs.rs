//! Typed values in a job are split, held back and recorded as their JSON would be.

use kfm_filing::amal_andring::v1_1::IngivarfilAndringAvVerkstallighetAmal;
use kfm_filing::bf_ansokan::v1_3::{Bilaga, IngivarfilAnsokanOmBetalningsforelaggande as Ansokningar};
use kfm_filing::fordringsanmalan::v1_10::UppgifterOmFordringsanmalan;
use kfm_filing::nedsattning::v3_4::{Handling, Nedsattning};
use kfm_filing::{Document, History, Job, Ledger};

use crate::back_ends::{placeless, repeatable};
use crate::mutations;
use crate::support::*;
use crate::typed::{ansokan, reduction, with_header};

#[test]
fn a_job_holds_back_from_typed_values_and_records_them() {
    let desk = Desk::new();
    let ledger = Ledger::open(desk.path("ledger.db")).unwrap();
    let job = Job::new(NEDS, desk.path("out"), with_header())
        .with_history(History::new().with_ledger(ledger.clone()))
        .with_hold_back(desk.path("held.json"));
    let outcome =
        job.build_from(&Nedsattning::new([]), [reduction("R1", 1), reduction("R2", 0)].map(Handling::from)).unwrap();
    assert_eq!((outcome.files[0].handlingar, outcome.held_back), (1, 1));
    assert_eq!(ledger.status().unwrap()[0].next.map(|next| next.number), Some(32));
    let held: Nedsattning = serde_json::from_slice(&desk.read("held.json")).unwrap();
    assert_eq!(held, Nedsattning::new([reduction("R2", 0).into()]));
}

#[test]
fn a_job_refuses_a_document_of_another_format() {
    let (desk, document) = (Desk::new(), Ansokningar::new([ansokan()]));
    let options = options().with_filer("ABC").with_number(1);
    assert_has(
        Job::new(NEDS, desk.path("out"), options.clone()).build_document(&document).unwrap_err(),
        "the document is bf-ansokan@1.3",
    );
    let outcome = Job::new(BF, desk.path("out"), options).build_document(&document).unwrap();
    assert_clean(&check(BF, std::fs::read(&outcome.files[0].path).unwrap()));
}

/// The findings, the files and what is held back. A job that is refused has only the first.
fn result<T: kfm_tests::Typed>(
    format: &Format,
    document: &T,
    as_json: bool,
) -> (Vec<(String, String)>, Vec<u8>, Option<T>) {
    let desk = Desk::new();
    let job = Job::new(format, desk.path("out"), repeatable()).with_hold_back(desk.path("held.json"));
    let json = serde_json::to_vec(document).unwrap();
    let (findings, files) =
        placeless(match if as_json { job.build(json.as_slice()) } else { job.build_document(document) } {
            Ok(outcome) => {
                (outcome.report, outcome.files.iter().flat_map(|file| std::fs::read(&file.path).unwrap()).collect())
            }
            refusal => (refused(refusal), Vec::new()),
        });
    (findings, files, std::fs::read(desk.path("held.json")).ok().map(|held| serde_json::from_slice(&held).unwrap()))
}

fn assert_built_as_json<T: kfm_tests::Typed>() {
    let (spec, mut rng) =
        (Spec::bundled(T::format().id(), T::format().edition()).unwrap(), fastrand::Rng::with_seed(6));
    let input = read(T::format(), spec.sample(4, 1, &options()).unwrap().to_bytes().unwrap());
    let mutated = (0..3)
        .cycle()
        .filter_map(|faults| serde_json::from_slice::<T>(&mutations::json(&input, faults, &mut rng)).ok());
    let (mut built, mut held_back) = (0, 0);
    for document in mutated.take(90) {
        let typed = result(T::format(), &document, false);
        assert_eq!(typed, result(T::format(), &document, true));
        (built, held_back) = (built + usize::from(!typed.1.is_empty()), held_back + usize::from(typed.2.is_some()));
    }
    assert!(built > 10 && held_back > 0, "{}: {built} {held_back}", T::format());
}

#[test]
fn a_document_gives_what_its_json_gives() {
    assert_built_as_json::<Ansokningar>();
    assert_built_as_json::<Nedsattning>();
    assert_built_as_json::<UppgifterOmFordringsanmalan>();
    assert_built_as_json::<IngivarfilAndringAvVerkstallighetAmal>();
}

#[test]
fn a_loaded_spec_of_the_same_name_takes_the_fields_by_their_names() {
    let (desk, name) = (Desk::new(), r#"<xs:element name="Namn1""#);
    let added = format!(r#"<xs:element name="Titel" type="xs:string" minOccurs="0"/>{name}"#);
    kfm_tests::edited_specs::copy("bf-ansokan/1.3", &desk.path("bf-ansokan/1.3"), &[("schema.xsd", name, &added)]);
    let (spec, document) = (Spec::load(desk.path("bf-ansokan/1.3")).unwrap(), serde_json::from_value(applications(2)));
    let document: Ansokningar = document.unwrap();
    let (findings, file, _) = result(spec.format(), &document, false);
    assert_eq!((findings, file), (Vec::new(), document.build(&repeatable()).unwrap().to_bytes().unwrap()));
}

#[test]
fn a_large_document_is_split() {
    let mut document: Ansokningar = serde_json::from_value(applications(3)).unwrap();
    let pdf = [b"%PDF-1.4 pdfaid:part='1' pdfaid:conformance='A'".as_slice(), &vec![0; 25_000_000]].concat();
    document.lista_ansokan.iter_mut().for_each(|one| one.lista_bilaga = vec![Bilaga::new("large.pdf", pdf.clone())]);
    let desk = Desk::new();
    let outcome = Job::new(BF, desk.path("out"), options().with_number(9)).build_document(&document).unwrap();
    let files = outcome.files.iter().map(|file| (file.header.number.as_deref().unwrap(), file.handlingar));
    assert_eq!(Vec::from_iter(files), [("9", 2), ("10", 1)]);
    let last = Ansokningar::read(std::fs::File::open(&outcome.files[1].path).unwrap()).unwrap();
    assert_eq!(last.lista_ansokan[0].referensnummer.as_deref(), Some("R3"));
}
