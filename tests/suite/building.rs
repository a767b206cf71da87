//! Reading and building through JSON.

use kfm_filing::{Encoding, FileKind, FileName};

use crate::support::*;

#[test]
fn the_examples_are_valid_and_survive_a_round_trip() {
    for format in FILER_FORMATS {
        let mut options = options();
        options.file_name = fixture_path(format).file_name().map(|name| name.to_str().unwrap().into());
        assert_clean(&format.validate(fixture(format).as_slice(), &options).unwrap());
        let values = read(format, fixture(format));
        let built = format.build_json(values.to_string().as_bytes(), &options).unwrap();
        assert_eq!(Some(built.name()), options.file_name.as_deref());
        assert_eq!(read(format, built.to_bytes().unwrap()), values);
    }
    assert_eq!(build(NEDS, &read(NEDS, fixture(NEDS))).unwrap(), fixture(NEDS));
}

#[test]
fn what_is_left_out_is_filled_in() {
    let file = read(BF, build(BF, &application()).unwrap());
    let header = json!({"Fillopnummer": "175", "TidpunktIFil": NOW, "AntalHandlingarTotalt": 1, "SummaBelopp": "13180.10", "Intressentkod": "ABC"});
    assert_eq!(file["Filinformation"], header);
    let one = &file["ListaAnsokan"][0];
    assert_eq!(
        ["AvsandareTyp", "Ingivarkod", "Fildatum", "Filnummer"].map(|key| one[key].as_str().unwrap()),
        ["Ingivare", "ABC", "2026-10-01", "ABC20261001175"]
    );
    let costs = &one["Delkrav"]["ListaProcesskostnad"][0];
    assert_eq!(
        (&costs["Delkravsnummer"], &costs["ListaAnsvariga"][0]["SvarandeGuid"]),
        (&json!(2), &one["ListaSvarande"][0]["SvarandeGuid"])
    );
}

#[test]
fn a_label_is_one_guid_within_its_application_only() {
    let mut input = applications(2);
    for one in input["ListaAnsokan"].as_array_mut().unwrap() {
        let mut labelled = one["ListaSvarande"][0].clone();
        labelled["SvarandeGuid"] = "a".into();
        one["ListaSvarande"].as_array_mut().unwrap().push(labelled);
        one["Delkrav"]["ListaKapital"][0]["ListaAnsvariga"] = json!([{"SvarandeGuid": "a"}]);
    }
    let file = read(BF, build(BF, &input).unwrap());
    let guid = |index: usize| &file["ListaAnsokan"][index]["ListaSvarande"][1]["SvarandeGuid"];
    assert_eq!(
        file["ListaAnsokan"][0]["Delkrav"]["ListaKapital"][0]["ListaAnsvariga"],
        json!([{"SvarandeGuid": guid(0)}])
    );
    assert_ne!(guid(0), guid(1));
}

#[test]
fn errors_point_into_the_json() {
    let input = swap(&swap(&example("ansokan.json"), "\"Namn1\"", "\"Namn\""), "\"SEK\"", "\"KR\"");
    let report = refused(BF.build_json(input.as_bytes(), &options()));
    let line_of = |part: &str| input.lines().position(|line| line.contains(part)).map(|index| index as u32 + 1);
    assert_eq!(
        report.findings.iter().map(|finding| finding.line).collect::<Vec<_>>(),
        [line_of("\"Namn\""), line_of("\"KR\"")]
    );
    assert_eq!(report.findings[0].mend, "Did you mean Namn1?");
}

#[test]
fn fordringsanmalan_loses_no_character_in_any_encoding() {
    let mut input = read(FORDRAN, fixture(FORDRAN));
    input["FordringsanmalanLista"][0]["Fordringsanmalan"][0]["Galdenar"]["NamnGaldenar"] = "Åsa € Łukasz Ã¥".into();
    for (encoding, bytes) in [
        (Encoding::Utf8, "Åsa € Ł".as_bytes()),
        (Encoding::Windows1252, b"\xc5sa \x80 &#321;"),
        (Encoding::Latin1, b"\xc5sa &#8364; &#321;"),
    ] {
        let file = FORDRAN
            .build_json(input.to_string().as_bytes(), &options().with_encoding(encoding))
            .unwrap()
            .to_bytes()
            .unwrap();
        assert!(file.windows(bytes.len()).any(|window| window == bytes), "{encoding}");
        assert_eq!(rules_of(&check(FORDRAN, &file)), ["garbled-text"]);
        assert_eq!(read(FORDRAN, file), input);
    }
}

#[test]
fn an_attachment_may_be_a_path_inside_the_folder_of_the_input() {
    let (desk, mut input) = (Desk::new(), application());
    ["in/files/a.pdf", "outside.pdf"].iter().for_each(|name| drop(desk.write(name, "%PDF-1")));
    let outside = desk.path("outside.pdf").display().to_string();
    for (path, code) in [("files/a.pdf", 0), ("../outside.pdf", 1), (&outside, 1), ("missing.pdf", 1)] {
        input["ListaAnsokan"][0]["ListaBilaga"] = json!([{"BilagaNamn": "a", "Dokument": path}]);
        desk.write("in/a.json", input.to_string());
        desk.kfm(&format!("build bf-ansokan in/a.json --out out --now {NOW}")).exits(code);
    }
    assert_has(String::from_utf8(desk.read("out/ABC.BF.ANSOKAN.V2.261001.xml")).unwrap(), "<Dokument>JVBERi0x<");
}

#[test]
fn file_names_are_built_and_parsed() {
    let dated = |kind| FileName::new(kind, "ABC").with_date("2026-09-15".parse().unwrap());
    let names = [
        (BF, dated(FileKind::Transaction), "ABC.BF.ANSOKAN.V2.260915.xml"),
        (BF, dated(FileKind::Receipt), "KFM.ABC.BF.ANSOKAN.V2.260915.KVITTENS.xml"),
        (AMAL, dated(FileKind::Receipt), "ABC.AMAL.ANDRING.V2.D260915.KVITTENS"),
        (FORDRAN, FileName::new(FileKind::Receipt, "ABC"), "ABC.FORDRINGSANMALAN.KVITTENS"),
        (NEDS, FileName::new(FileKind::Receipt, "ABC"), "ABC.NEDS.KVITTENS"),
        (NEDS, FileName::new(FileKind::Report, "ABC").with_number(7), "sxrs001x2 7 ABC.nedsattningrapport"),
    ];
    for (format, parts, name) in names {
        assert_eq!((format.file_name(&parts).as_deref(), format.parse_file_name(name)), (Some(name), Some(parts)));
    }
    assert_eq!(NEDS.file_name(&FileName::new(FileKind::Transaction, "../A")), None);
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_accepts_what_is_built() {
    let desk = Desk::new();
    for format in kfm_filing::all().iter().filter(|format| format.id() != "nedsattning") {
        let spec = Spec::bundled(format.id(), format.edition()).unwrap();
        let mut files: Vec<Vec<u8>> =
            (0..5).map(|seed| spec.sample(10, seed, &options()).unwrap().to_bytes().unwrap()).collect();
        files.extend((format.id() != "kvittens").then(|| build(format, &read(format, fixture(format))).unwrap()));
        files.extend((format.id() == "bf-ansokan").then(|| build(format, &application()).unwrap()));
        let paths: Vec<_> =
            files.iter().enumerate().map(|(index, file)| desk.write(&format!("{index}.xml"), file)).collect();
        assert!(
            !xmllint(&root().join(format!("specs/{}/{}/schema.xsd", format.id(), format.edition())), &paths)
                .contains(&false),
            "{format}"
        );
    }
}
