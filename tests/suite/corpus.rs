//! Other people's material: the documents, their receipts, other agencies' XSDs, NIST's tests and test personnummer.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use kfm_filing::{Receipt, SaraReport};
use kfm_tests::agency_specs::AgencySpec;

use crate::support::*;

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn every_printed_receipt_gives_its_verdict_and_codes() {
    let paths = entries(&corpus().join("examples/receipts"));
    assert_eq!(paths.len(), 23);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let codes: Vec<&str> = text.split("(kod=").skip(1).map(|rest| rest.split(')').next().unwrap()).collect();
        let saved = name(&path).ends_with(".txt").then(|| latin_1(&text.replace('\n', "\r\n")));
        for bytes in saved.into_iter().chain([text.clone().into_bytes()]) {
            let receipt = Receipt::read(bytes.as_slice()).unwrap();
            assert_eq!(
                (receipt.is_accepted(), receipt.status == kfm_filing::Status::Unknown),
                (name(&path).contains("accepted"), false),
                "{path:?}"
            );
            assert_eq!(receipt.errors.iter().map(|error| error.code.as_str()).collect::<Vec<_>>(), codes, "{path:?}");
            assert!(
                receipt.extras.is_empty()
                    && receipt.filer.is_some()
                    && receipt.number.is_some()
                    && receipt.file_time.is_some()
                    && receipt.processed.is_some(),
                "{receipt:#?}"
            );
            assert!(receipt.errors.iter().all(|error| error.field.is_some() || error.code == "M40910"), "{receipt:#?}");
        }
    }
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn every_code_and_every_sara_message_in_the_documents_is_known() {
    let texts: Vec<String> =
        entries(&corpus().join("sources")).iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let is_code = |word: &&str| {
        (word.starts_with("M3") || word.starts_with("M4"))
            && word.len() > 3
            && word[1..].bytes().all(|byte| byte.is_ascii_digit())
    };
    let codes: BTreeSet<&str> =
        texts.iter().flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric())).filter(is_code).collect();
    assert!(codes.len() > 100);
    assert_eq!(codes.iter().filter(|code| kfm_filing::explain(code).is_err()).collect::<Vec<_>>(), [] as [&&str; 0]);
    let listed = texts
        .iter()
        .find_map(|text| {
            text.split_once("Följande lista visar felmeddelanden som kan uppstå vid kontroll av en inkommen")
        })
        .unwrap()
        .1;
    let lines: String = listed
        .lines()
        .filter_map(|line| line.strip_prefix("- "))
        .map(|message| format!("Kapital\tABC\t1\t1\t{message}\n"))
        .collect();
    let report = SaraReport::read(format!("Löpnummer: 1\n{lines}").as_bytes()).unwrap();
    assert_eq!(
        report.files[0].refusals.iter().map(|refusal| refusal.rule.clone().unwrap()).collect::<BTreeSet<_>>().len(),
        lines.lines().count()
    );
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn every_test_personnummer_passes_and_fails_with_another_last_digit() {
    for list in ["allPins.json", "allCoords.json"] {
        // Two numbers are listed twice, which would be the same change twice.
        let numbers: BTreeSet<String> =
            serde_json::from_slice(&fs::read(corpus().join("corpus/personnummer").join(list)).unwrap()).unwrap();
        let findings = |step: u8| {
            let mut input = read(AMAL, fixture(AMAL));
            let one = input["ListaAndring"][1].to_string();
            let changed = numbers.iter().map(|number| {
                one.replace("199111152394", &format!("{}{}", &number[..11], (number.as_bytes()[11] - b'0' + step) % 10))
            });
            (input["ListaAndring"], input["Filinformation"]) = (
                changed.map(|one| serde_json::from_str::<Value>(&one).unwrap()).collect(),
                json!({"Lopnummer": "1", "Filombud": "ABC"}),
            );
            build(AMAL, &input).map_or_else(|error| refused::<()>(Err(error)).errors, |file| check(AMAL, file).warnings)
        };
        assert_eq!([findings(0), findings(1)], [0, numbers.len() as u64]);
    }
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn only_pdf_a_1a_passes_without_a_warning() {
    for path in entries(&corpus().join("corpus/pdfa")).iter().filter(|path| name(path).ends_with(".pdf")) {
        let (mut input, mut options) = (application(), options());
        input["ListaAnsokan"][0]["ListaBilaga"] = json!([{"BilagaNamn": "a", "Dokument": name(path)}]);
        options.attachments = path.parent().map(Into::into);
        assert_eq!(
            BF.build_json(input.to_string().as_bytes(), &options).unwrap().report().warnings,
            u64::from(name(path).contains("1b"))
        );
    }
}

fn agency_specs(desk: &Desk) -> Vec<AgencySpec> {
    kfm_tests::agency_specs::write(&corpus(), &desk.path("specs")).unwrap()
}

#[test]
#[ignore = "needs KFM_CORPUS and xmllint"]
fn other_agencies_instances_get_their_verdicts_and_survive_a_round_trip() {
    let desk = Desk::new();
    for AgencySpec { manifest, schema, instances } in agency_specs(&desk) {
        let spec = Spec::load(manifest).unwrap();
        for (is_valid, instance) in instances {
            let file = fs::read(&instance).unwrap();
            assert_eq!(check(spec.format(), &file).is_valid(), is_valid, "{instance:?}");
            if is_valid {
                let again = build(spec.format(), &read(spec.format(), &file)).unwrap();
                assert_eq!(read(spec.format(), &again), read(spec.format(), &file), "{instance:?}");
                assert_eq!(xmllint(&schema, &[desk.write("again.xml", again)]), [true], "{instance:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs KFM_CORPUS, and compiles all of its schemas"]
fn the_code_for_other_agencies_schemas_passes_clippy() {
    let desk = Desk::new();
    assert!(agency_specs(&desk).len() > 30);
    let arguments = ["clippy", "--quiet", "--package", "kfm-formats", "--", "-D", "warnings"];
    run(crate::own_specs::cargo(&desk).env("KFM_SPECS", desk.path("specs")).args(arguments), b"").exits(0);
}

#[test]
#[ignore = "needs KFM_CORPUS and xmllint"]
fn xmllint_confirms_the_witnesses_between_other_agencies_editions() {
    let (desk, folder) = (Desk::new(), corpus().join("corpus/xsd"));
    let navet = ["2015-10-19", "2016-09-27", "2016-11-21", "2023-09-11", "2026-03-30"]
        .map(|edition| folder.join(format!("skv-navet/{edition}/Epersondata.xsd")));
    let pain = ["03", "09"].map(|edition| folder.join(format!("iso20022-pain001/pain.001.001.{edition}.xsd")));
    let mut confirmed = 0;
    for [old, new] in navet.windows(2).chain([&pain[..]]).flat_map(|pair| [[&pair[0], &pair[1]], [&pair[1], &pair[0]]])
    {
        let specs = [old, new].map(|path| Spec::load(path).unwrap());
        let diff = specs[0].diff(&specs[1]);
        for change in diff.changes().iter().filter(|change| change.breaks_files && !change.undecided) {
            let witness = [desk.write("witness.xml", diff.witness(change).unwrap_or_else(|| panic!("{change:#?}")))];
            assert_eq!([xmllint(old, &witness), xmllint(new, &witness)], [[true], [false]], "{change:#?}");
            confirmed += 1;
        }
    }
    assert!(confirmed > 50);
}

#[test]
#[ignore = "needs KFM_CORPUS and xmllint"]
fn every_break_between_two_editions_of_ubl_has_a_witness_or_a_reason() {
    let desk = Desk::new();
    run(desk.program("tar").arg("-xzf").arg(corpus().join("corpus/ubl/ubl.tar.gz")), b"").exits(0);
    let main = |edition| format!("xsd/maindoc/UBL-Invoice-{edition}.xsd");
    for root in ["", "root = \"Invoice\""] {
        let specs = ["2.1", "2.2"].map(|edition| {
            Spec::load(desk.write(&format!("{edition}/spec.toml"), format!("schema = {:?}\n{root}", main(edition))))
                .unwrap()
        });
        let [old, new] = ["2.1", "2.2"].map(|edition| desk.path(edition).join(main(edition)));
        let (diff, mut witnesses, mut reasons) = (specs[0].diff(&specs[1]), Vec::new(), Vec::new());
        for (number, change) in diff.changes().iter().enumerate().filter(|(_, change)| change.breaks_files) {
            match diff.witness_or_reason(change) {
                Ok(file) => witnesses.push(desk.write(&format!("witness-{number}.xml"), file)),
                Err(reason) => reasons.push((change, reason)),
            }
        }
        assert!(reasons.len() <= 2 && !witnesses.is_empty(), "{reasons:#?}");
        assert!(!xmllint(&old, &witnesses).contains(&false) && !xmllint(&new, &witnesses).contains(&true));
    }
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn nist_verdicts_are_met_but_for_those_listed_in_the_manual() {
    let (desk, manual) = (Desk::new(), fs::read_to_string(root().join("docs/limits.md")).unwrap());
    run(desk.program("tar").arg("xzf").arg(corpus().join("corpus/nist/nist-datatypes.tar.gz")), b"").exits(0);
    let files: Vec<PathBuf> =
        entries(&desk.path("nist")).iter().filter(|path| path.is_dir()).flat_map(|folder| entries(folder)).collect();
    let (mut judged, mut disagreeing) = (0, 0);
    for schema in files.iter().filter(|path| name(path).ends_with(".xsd")) {
        let (spec, stem) =
            (Spec::load(schema).unwrap(), name(schema).replace("NISTSchema", "NISTXML").replace(".xsd", "-"));
        for instance in files.iter().filter(|path| name(path).starts_with(&stem)) {
            judged += 1;
            if check(spec.format(), fs::read(instance).unwrap()).is_valid() != stem.contains("-IV-") {
                assert!(
                    manual.contains(name(instance).trim_start_matches("NISTXML-SV-").trim_end_matches(".xml")),
                    "{instance:?}"
                );
                disagreeing += 1;
            }
        }
    }
    assert_eq!((judged, disagreeing), (4_569, 6));
}
