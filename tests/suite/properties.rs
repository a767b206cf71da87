//! Seeded properties of every format.

use fastrand::Rng;
use kfm_filing::{Document, Job, Receipt, SaraReport};

use crate::support::*;

fn samples(format: &Format, seeds: u64) -> Vec<Vec<u8>> {
    let spec = Spec::bundled(format.id(), format.edition()).unwrap();
    (0..seeds).map(|seed| spec.sample(1 + seed % 3, seed, &options()).unwrap().to_bytes().unwrap()).collect()
}

fn through_types<T: Document + PartialEq + std::fmt::Debug>() {
    for file in samples(T::format(), 25) {
        assert_clean(&check(T::format(), &file));
        let document = T::read(file.as_slice()).unwrap();
        assert_eq!(T::read(document.build(&options()).unwrap().to_bytes().unwrap().as_slice()).unwrap(), document);
        assert_eq!(build(T::format(), &read(T::format(), &file)).unwrap(), file);
    }
}

#[test]
fn writing_then_reading_is_the_identity() {
    through_types::<kfm_filing::bf_ansokan::v1_2::IngivarfilAnsokanOmBetalningsforelaggande>();
    through_types::<kfm_filing::bf_ansokan::v1_3::IngivarfilAnsokanOmBetalningsforelaggande>();
    through_types::<kfm_filing::fordringsanmalan::v1_10::UppgifterOmFordringsanmalan>();
    through_types::<kfm_filing::amal_andring::v1_1::IngivarfilAndringAvVerkstallighetAmal>();
    through_types::<kfm_filing::nedsattning::v3_4::Nedsattning>();
    through_types::<kfm_filing::kvittens::v1_0::Kvittens>();
    through_types::<kfm_filing::kvittens::v2_0::Kvittens>();
}

#[test]
fn a_seed_decides_the_sample() {
    for format in FILER_FORMATS {
        let files = samples(format, 4);
        assert!(files == samples(format, 4) && files[0] != files[3]);
    }
}

fn scramble(value: &mut Value, rng: &mut Rng) {
    let odd = [
        json!(""),
        json!(" a "),
        json!("<&]]>\r\n"),
        json!("å€\u{85}"),
        json!("\u{0}"),
        json!(0),
        json!(-1),
        json!("1.005"),
        json!(98),
        json!(null),
        json!([]),
        json!({}),
        json!(true),
        json!("2026-01-01Z"),
    ];
    match value {
        Value::Object(members) if !members.is_empty() && rng.u8(..) > 10 => {
            scramble(rng.choice(members.values_mut()).unwrap(), rng)
        }
        Value::Array(items) if !items.is_empty() && rng.u8(..) > 10 => {
            scramble(rng.choice(items.iter_mut()).unwrap(), rng)
        }
        _ => *value = rng.choice(odd).unwrap(),
    }
}

#[test]
fn whatever_is_written_is_valid() {
    for format in FILER_FORMATS {
        let (base, mut rng, mut written) = (read(format, fixture(format)), Rng::with_seed(1), 0);
        for _ in 0..1_000 {
            let mut input = base.clone();
            (0..rng.u8(1..3)).for_each(|_| scramble(&mut input, &mut rng));
            match build(format, &input) {
                Ok(file) => written += u32::from(check(format, &file).is_valid() || panic!("{input}")),
                refusal => assert!(!refused(refusal).findings.is_empty()),
            }
        }
        assert!(written > 50, "{format}: {written}");
    }
}

/// Every cut of `file` at a multiple of `step`, and as many copies with one byte changed.
fn damaged(file: &[u8], step: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(2);
    (0..file.len()).step_by(step).flat_map(move |at| {
        let mut changed = file.to_vec();
        changed[at] = if rng.bool() { rng.u8(..) } else { *rng.choice(b"<>&;\"/ \n0-.,").unwrap() };
        [file[..at].to_vec(), changed]
    })
}

#[test]
fn a_cut_or_changed_byte_gives_findings_or_a_valid_file() {
    for format in FILER_FORMATS {
        let whole = fixture(format);
        for file in damaged(&whole, 1 + whole.len() / 2_000) {
            let (report, values) =
                (check(format, &file), format.read_json(file.as_slice(), std::io::sink(), &options()));
            assert!(if report.is_valid() {
                values.is_ok() && file.len() + 1 >= whole.len()
            } else {
                !report.findings.is_empty()
            });
        }
    }
}

#[test]
fn damaged_receipts_tables_and_specs_give_a_result_or_a_reason() {
    let rejection = "Handling (nummer=1) OMB-REFNR=1\nValideringsfel (kod=M303) Rad=3 A/B Värde=\"å\": fel";
    for file in [text_receipt("1", 1, rejection), xml_receipt("1", 1, REJECTED, "")]
        .iter()
        .flat_map(|text| damaged(text.as_bytes(), 1))
    {
        assert!(
            Receipt::read(file.as_slice())
                .map_or_else(|error| !error.findings().is_empty(), |receipt| !receipt.is_accepted())
        );
        assert!(SaraReport::read(file.as_slice()).is_err());
    }
    let desk = Desk::new();
    let job = Job::new(NEDS, desk.path("out"), options().with_filer("ABC").with_number(1)).with_replace(true);
    let book = crate::tables::workbook(&example("nedsattning.csv")).save_to_buffer().unwrap();
    for file in damaged(example("nedsattning.csv").as_bytes(), 1).chain(damaged(&book, 40)) {
        assert!(job.build(file.as_slice()).map_or_else(
            |error| !error.findings().is_empty(),
            |outcome| check(NEDS, std::fs::read(&outcome.files[0].path).unwrap()).is_valid()
        ));
    }
    for spec in [Spec::bundled("nedsattning", "3.4").unwrap(), Spec::bundled("amal-andring", "1.1").unwrap()] {
        let files: Vec<(&str, &[u8])> =
            spec.files().into_iter().map(|(path, bytes)| (path.to_str().unwrap(), bytes)).collect();
        for index in 0..files.len() {
            for bytes in damaged(files[index].1, 97) {
                let mut own = files.clone();
                own[index].1 = &bytes;
                assert!(Spec::from_files(&own).err().is_none_or(|error| !error.diagnostics.is_empty()));
            }
        }
    }
}
