//! A finding as data: its id, arguments and pointer. Also the kinds of error, and the options that steer a check.

use kfm_filing::{ErrorKind, Formats, Job, Language, Purpose};

use crate::support::*;

fn pointers(report: &Report) -> Vec<Option<&str>> {
    report.findings.iter().map(|finding| finding.pointer.as_deref()).collect()
}

fn faulty_applications() -> Value {
    let mut input = applications(3);
    input["ListaAnsokan"][0]["Delkrav"]["ListaKapital"][0]["Belopp"] = "12,50".into();
    input["ListaAnsokan"][1].as_object_mut().unwrap().remove("PartsdelgivningBegard").unwrap();
    input["ListaAnsokan"][2]["a/b"] = 1.into();
    input
}

const POINTERS: [Option<&str>; 3] =
    [Some("/ListaAnsokan/0/Delkrav/ListaKapital/0/Belopp"), Some("/ListaAnsokan/1"), Some("/ListaAnsokan/2/a~1b")];

#[test]
fn a_pointer_leads_to_the_value_or_to_the_object_that_lacks_it() {
    let input = faulty_applications();
    for text in [input.to_string(), format!("{input:#}")] {
        let report = refused(BF.build_json(text.as_bytes(), &options()));
        assert_eq!(pointers(&report), POINTERS);
    }
    assert_eq!(input.pointer(POINTERS[0].unwrap()).unwrap(), "12,50");
    assert_eq!(input.pointer(POINTERS[2].unwrap()).unwrap(), 1);
}

#[test]
fn a_masked_pointer_has_no_unknown_key() {
    let mut options = options();
    options.mask = true;
    let report = refused(BF.build_json(faulty_applications().to_string().as_bytes(), &options));
    assert_eq!(pointers(&report), [POINTERS[0], POINTERS[1], Some("/ListaAnsokan/2/***")]);
}

#[test]
fn with_several_inputs_a_pointer_is_into_its_own() {
    let desk = Desk::new();
    let mut first = application();
    first["ListaAnsokan"][0]["Referensnummer"] = "FIRST".into();
    let paths = [desk.write("a.json", first.to_string()), desk.write("b.json", faulty_applications().to_string())];
    let mut report = refused(Job::new(BF, desk.path("out"), options()).build_files(&paths));
    report.findings.retain(|finding| finding.severity == Severity::Error);
    assert_eq!(pointers(&report), POINTERS);
    assert!(report.findings.iter().all(|finding| finding.input.as_ref() == Some(&paths[1])));
}

#[test]
fn a_report_serialises_to_the_json_of_the_command() {
    let file = swap(&fixture_text(BF), "<AntalHandlingarTotalt>2<", "<AntalHandlingarTotalt>7<");
    let own = json!(check(BF, &file));
    let finding = &own["findings"][0];
    assert_eq!(finding["message_id"], "rule.comparison");
    assert_eq!((&finding["arguments"]["value"], &finding["arguments"]["due"]), (&json!("7"), &json!("2")));
    assert_eq!(finding["pointer"], Value::Null);

    let desk = Desk::new();
    desk.write("ABC.BF.ANSOKAN.V2.260915.xml", &file);
    let printed = desk.kfm(&format!("validate ABC.BF.ANSOKAN.V2.260915.xml --output json --now {NOW}")).exits(1).json();
    own.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&printed[key], value, "{key}"));
}

#[test]
fn the_language_comes_from_the_flag_the_environment_the_settings_or_the_options() {
    let desk = Desk::new();
    desk.write("empty", "");
    desk.kfm("validate empty --lang sv").exits(1).says("fel[empty-file]: filen är tom");
    run(desk.command("validate empty").env("KFM_LANG", "sv"), b"").says("filen är tom");
    run(desk.command("validate empty").env("LANG", "sv_SE.UTF-8").env("LC_ALL", "sv_SE.UTF-8"), b"")
        .says("the file is empty");
    desk.write("kfm.toml", "lang = \"sv\"");
    desk.kfm("validate empty").says("åtgärd: Kontrollera att det är rätt fil.");
    desk.kfm("validate empty --lang en").says("the file is empty");
    desk.kfm("validate empty --lang de").exits(2).says("Use en or sv");

    let mut report = NEDS.validate(b"".as_slice(), &options().with_language(Language::Swedish)).unwrap();
    assert_eq!(only(&report).message, "filen är tom");
    report.translate(Language::English);
    assert_eq!(only(&report).message, "the file is empty");
}

#[test]
fn a_spec_gives_its_own_swedish_or_falls_back_on_its_english() {
    let rules = "in Summa\n  error high - §1 it <= 10\n    says: {it} is above {5 + 5}\n    says sv: högst {5 + 5}, inte {it}\n    mend: Lower it.";
    let load = |rules: &str| {
        let schema = xsd(r#"<xs:element name="Summa" type="xs:int"/>"#);
        let manifest = "title = \"Own\"\nschema = \"schema.xsd\"\nrules = \"rules.txt\"";
        Spec::from_files(&[
            ("spec.toml", manifest.as_bytes()),
            ("schema.xsd", schema.as_bytes()),
            ("rules.txt", rules.as_bytes()),
        ])
    };
    let swedish = options().with_language(Language::Swedish);
    let report = load(rules).unwrap().format().validate(b"<Summa>11</Summa>".as_slice(), &swedish).unwrap();
    assert_eq!((only(&report).message.as_str(), only(&report).mend.as_str()), ("högst 10, inte 11", "Lower it."));
    assert_has(load(&swap(rules, "högst {5 + 5}", "högst {5 + 6}")).unwrap_err(), "same values in both languages");
}

#[test]
fn advice_names_a_setting_as_the_front_end_spells_it() {
    let desk = Desk::new();
    let table = example("nedsattning.csv");
    let report = refused(Job::new(NEDS, desk.path("out"), options().with_number(1)).build(table.as_bytes()));
    assert_has(&report.findings[0].mend, "(Options::with_filer)");
    desk.write("table.csv", table);
    desk.kfm("build nedsattning table.csv --number 1").exits(1).says("(--filer)");
}

#[test]
fn an_unknown_rule_in_the_options_is_an_error_but_one_of_another_format_is_not() {
    let file = fixture(NEDS);
    let misspelt = options().with_denied("time-bared");
    let error = NEDS.validate(file.as_slice(), &misspelt).unwrap_err();
    assert_eq!(ErrorKind::of(&error), ErrorKind::UnknownRule);
    assert_has(error, "time-barred");
    let input = application().to_string();
    assert_eq!(BF.build_json(input.as_bytes(), &misspelt).unwrap_err().kind(), ErrorKind::UnknownRule);

    let shared = options().with_denied("time-barred").with_allowed("guessed-century").with_allowed("sara-closed");
    assert_clean(&NEDS.validate(file.as_slice(), &shared).unwrap());
}

#[test]
fn errors_have_kinds() {
    let desk = Desk::new();
    let job = Job::new(NEDS, desk.path("out"), options().with_filer("ABC").with_number(1));
    let table = example("nedsattning.csv");
    job.build(table.as_bytes()).unwrap();
    assert_eq!(job.build(table.as_bytes()).unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(job.build(b"{".as_slice()).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(job.build_file(desk.path("none")).unwrap_err().kind(), ErrorKind::NotFound);
    let utf_8 = options().with_encoding(kfm_filing::Encoding::Utf8);
    assert_eq!(NEDS.build_json(b"{}".as_slice(), &utf_8).unwrap_err().kind(), ErrorKind::Usage);
}

/// The most threads that were at work while `file` was read. On Linux a thread has the name of the one that started it.
#[cfg(target_os = "linux")]
fn threads_of_check(file: &[u8], options: &Options) -> usize {
    struct Counting<'f>(&'f [u8], usize);
    impl std::io::Read for Counting<'_> {
        fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
            let names = std::fs::read_dir("/proc/self/task")?
                .flatten()
                .flat_map(|task| std::fs::read(task.path().join("comm")));
            self.1 = self.1.max(names.filter(|name| name == b"counted\n").count());
            self.0.read(out)
        }
    }
    let mut reader = Counting(file, 0);
    let check = || assert_clean(&BF.validate(&mut reader, options).unwrap());
    std::thread::scope(|scope| {
        std::thread::Builder::new().name("counted".into()).spawn_scoped(scope, check).unwrap().join().unwrap()
    });
    reader.1
}

#[test]
#[cfg(target_os = "linux")]
fn the_options_can_keep_a_check_on_one_thread() {
    let file = build(BF, &applications(400)).unwrap();
    assert_eq!(threads_of_check(&file, &options().with_one_thread()), 1);
    if std::thread::available_parallelism().unwrap().get() > 1 {
        assert!(threads_of_check(&file, &options()) > 1);
    }
}

#[test]
fn two_sets_of_formats_do_not_affect_each_other() {
    let own: &'static Spec = Box::leak(Box::new(Spec::load(root().join("examples/specs/bgmax")).unwrap()));
    let with_own = Formats::built_in().with(own.format());
    assert!(with_own.find("bgmax").is_some() && Formats::built_in().find("bgmax").is_none());
    let file = fixture(NEDS);
    let identified = with_own.identify(&mut file.as_slice(), None, Purpose::Sent, &options()).unwrap();
    assert_eq!((identified.format.id(), identified.is_named), ("nedsattning", false));
}
