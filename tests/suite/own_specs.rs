//! Edited specs and official XSDs change what is compiled, with no Rust edited.

use std::process::Command;

use kfm_filing::Document;
use kfm_tests::edited_specs::{self, NAMESPACES, RENAMES};
use kfm_tests::{changed_layout, official};

use crate::support::*;

#[test]
fn a_changed_length_position_and_rule_change_the_compiled_behaviour() {
    let input = |record: Value| json!({"Startpost": {"OMBUDSKOD": "ABC", "BAND-LOPNR": 1}, "Poster": [record]});
    let costs = input(json!({"Kostnadspost": {"OMB-KOD": "ABC", "OMB-REFNR": "x".repeat(31), "ANS-AVG": 300}}));
    assert_eq!(only(&refused(build(NEDS, &costs))).rule, "too-long");
    assert_eq!(&build(&changed_layout::FORMAT, &costs).unwrap()[101 + 35..101 + 41], b"xx300 ");
    assert_eq!(only(&check(&changed_layout::FORMAT, fixture(NEDS))).rule, "delkrav-from-1");
    let long_name = swap(&example("ansokan.json"), "Testsson, Åsa", &"a".repeat(26));
    assert!(BF.build_json(long_name.as_bytes(), &options()).is_ok());
    assert_eq!(only(&refused(official::FORMAT.build_json(long_name.as_bytes(), &options()))).rule, "too-long");
}

#[test]
fn an_official_xsd_keeps_the_rules_the_json_and_the_rust_api() {
    let values = read(BF, fixture(BF));
    let file = String::from_utf8(build(&official::FORMAT, &values).unwrap()).unwrap();
    NAMESPACES.iter().for_each(|namespace| assert_has(&file, namespace));
    RENAMES.iter().for_each(|(wire, _)| assert_has(&file, &format!("{wire}>")));
    assert!(!file.contains("ListaAnsokan") && !official::FORMAT.names_are_assumed());
    assert_eq!(read(&official::FORMAT, &file), values);
    assert_eq!(only(&check(&official::FORMAT, swap(&file, "24917.15", "24917.16"))).code.as_deref(), Some("M30921"));
    let typed = official::IngivarfilAnsokanOmBetalningsforelaggande::read(file.as_bytes()).unwrap();
    assert_eq!(typed.lista_ansokan[1].referensnummer.as_deref(), Some("2026-1002"));
    let desk = Desk::new();
    edited_specs::official(&desk.path("spec"));
    let api = |spec: Spec| crate::api::listing(&syn::parse_file(&spec.rust()).unwrap().items, &|_| true);
    assert_eq!(api(Spec::load(desk.path("spec")).unwrap()), api(Spec::bundled("bf-ansokan", "1.3").unwrap()));
}

#[test]
fn the_diff_offers_the_names_for_an_official_xsd() {
    let desk = Desk::new();
    edited_specs::official(&desk.path("spec"));
    let run = desk.kfm("diff bf-ansokan@1.3 spec/schema.xsd").exits(1);
    RENAMES.iter().for_each(|(wire, public)| assert_has(&run.out, &format!("\"{wire}\" = \"{public}\"")));
}

#[test]
fn a_rule_that_has_lost_its_field_names_the_nearest() {
    let desk = Desk::new();
    edited_specs::official(&desk.path("spec"));
    desk.write(
        "spec/spec.toml",
        swap(&String::from_utf8(desk.read("spec/spec.toml")).unwrap(), "SummaAvBelopp = \"SummaBelopp\"\n", ""),
    );
    assert_has(
        Spec::load(desk.path("spec")).unwrap_err(),
        "there is no SummaBelopp in Filinformation. The nearest are SummaAvBelopp",
    );
}

#[test]
fn values_that_an_official_xsd_spells_otherwise_keep_their_names() {
    let desk = Desk::new();
    let edits = [
        ("schema.xsd", "value=\"Ingivare\"", "value=\"INGIVARE\""),
        ("schema.xsd", "\"Referensranta8Procent\"", "\"Referensränta8Procent\""),
    ];
    edited_specs::copy("bf-ansokan/1.3", &desk.path("spec"), &edits);
    let table = desk.kfm("diff bf-ansokan@1.3 spec/schema.xsd --output json").json()["names"].take();
    assert_eq!(table, "[values]\n\"INGIVARE\" = \"Ingivare\"\n\"Referensränta8Procent\" = \"Referensranta8Procent\"\n");
    let manifest = String::from_utf8(desk.read("spec/spec.toml")).unwrap() + table.as_str().unwrap();
    desk.write("spec/spec.toml", &manifest);
    let (bundled, spec) = (Spec::bundled("bf-ansokan", "1.3").unwrap(), Spec::load(desk.path("spec")).unwrap());
    let file = spec.format().build_json(example("ansokan.json").as_bytes(), &options()).unwrap();
    assert_clean(file.report());
    let text = String::from_utf8(file.to_bytes().unwrap()).unwrap();
    assert!(text.contains(">INGIVARE<") && text.contains(">Referensränta8Procent<"));
    assert_has(read(spec.format(), &text), "\"RanteTyp\":\"Referensranta8Procent\"");
    assert_clean(&check(spec.format(), spec.sample(20, 1, &options()).unwrap().to_bytes().unwrap()));
    assert!(
        spec.rust().contains("    Referensranta8Procent,")
            && bundled.diff(&spec).changes().iter().all(|change| !change.breaks_code)
    );
    desk.write("spec/spec.toml", swap(&manifest, "INGIVARE", "INGIVAR"));
    assert_has(Spec::load(desk.path("spec")).unwrap_err(), "The nearest are INGIVARE");
}

/// Cargo, with a folder of its own so that it does not disturb the binary under test.
pub fn cargo(desk: &Desk) -> Command {
    let mut command = desk.program(env!("CARGO"));
    command.current_dir(root()).env("CARGO_TARGET_DIR", KFM.parent().unwrap().with_file_name("outside"));
    command
}

#[test]
#[ignore = "installs kfm again, and needs xmllint"]
fn kfm_specs_installs_a_kfm_with_the_official_xsd() {
    let desk = Desk::new();
    edited_specs::official(&desk.path("specs/bf-ansokan/1.3"));
    let mut install = cargo(&desk);
    install
        .env("KFM_SPECS", desk.path("specs"))
        .args(["install", "--config=profile.dev.package.kfm-formats.opt-level=0"])
        .args(["--locked", "--debug", "--path", "cli", "--root"])
        .arg(desk.path("."));
    run(&mut install, b"").exits(0);
    let kfm = |arguments: &str| run(desk.program(desk.path("bin/kfm")).args(arguments.split(' ')), b"");
    desk.write("a.json", example("ansokan.json"));
    let path = kfm("build bf-ansokan a.json --out out").exits(0).out;
    assert_eq!(xmllint(&desk.path("specs/bf-ansokan/1.3/schema.xsd"), &[desk.path(path.trim())]), [true]);
    desk.write("wrong.xml", swap(&String::from_utf8(desk.read(path.trim())).unwrap(), "13180.10", "13180.11"));
    kfm("validate wrong.xml").exits(1).says("M30921");
}

#[test]
#[ignore = "builds a crate outside the workspace"]
fn the_rust_examples_work_in_a_crate_of_their_own() {
    let desk = Desk::new();
    std::fs::copy(root().join("Cargo.lock"), root().join("examples/rust/Cargo.lock")).unwrap();
    let example = |name: &str, argument: &str| {
        run(
            cargo(&desk)
                .args(["run", "--quiet", "--manifest-path", "examples/rust/Cargo.toml", "--bin", name, "--"])
                .arg(desk.path(argument)),
            b"",
        )
        .exits(0)
        .out
    };
    let file = read(BF, std::fs::read(example("application", "two").trim()).unwrap());
    assert_eq!(file["ListaAnsokan"][0]["ListaSvarande"].as_array().unwrap().len(), 2);
    assert!(
        BF.validate(std::fs::File::open(example("minimal", "one").trim()).unwrap(), &Options::new())
            .unwrap()
            .is_valid()
    );
    desk.write("wrong.xml", swap(&fixture_text(BF), "24917.15", "1"));
    assert_has(example("findings", "wrong.xml"), "error[M30921]");
    assert_has(example("reduction", "three"), "resend it with the same löpnummer, 31");
    assert_has(example("own_schema", ""), "<price currency=\"SEK\">12.50</price>");
    run(
        cargo(&desk).args(["clippy", "--quiet", "--manifest-path", "examples/rust/Cargo.toml", "--", "-D", "warnings"]),
        b"",
    )
    .exits(0);
}

#[test]
#[cfg_attr(windows, ignore = "needs Cargo, which Wine cannot run")]
fn a_consumer_of_one_format_needs_no_heavy_crate() {
    for package in ["kfm-formats", "kfm-filing"] {
        let arguments = [
            "tree",
            "--offline",
            "--edges=normal,build",
            "--no-default-features",
            "--features=nedsattning",
            "--format={p} {f}",
            "--package",
            package,
        ];
        let tree = run(cargo(&Desk::new()).args(arguments), b"").exits(0).out;
        assert!(
            tree.contains("nedsattning")
                && ["sqlite", "zip", "clap", "bf-ansokan"].iter().all(|name| !tree.contains(name)),
            "{tree}"
        );
        let linked = run(cargo(&Desk::new()).args(["tree", "--offline", "--edges=normal", "--package", package]), b"")
            .exits(0)
            .out;
        assert!(linked.contains("kfm-runtime") && !linked.contains("kfm-model"), "{linked}");
    }
}

#[test]
#[ignore = "builds a crate outside the workspace"]
fn code_from_another_version_fails_with_one_message() {
    let (desk, code) = (Desk::new(), Spec::bundled("nedsattning", "3.4").unwrap().rust());
    let package = "[package]\nname = 'old'\nedition = '2024'\n[workspace]\n[dependencies]";
    desk.write("Cargo.toml", format!("{package}\nkfm-runtime.path = {:?}", root().join("runtime")));
    desk.write("Cargo.lock", std::fs::read(root().join("Cargo.lock")).unwrap());
    desk.write("src/lib.rs", "pub mod neds; pub use neds::FORMAT; pub fn id() -> &'static str { <neds::Nedsattning as kfm_runtime::Document>::format().id() }");
    let other = swap(&code, concat!("\"", env!("CARGO_PKG_VERSION"), "\""), "\"0.0.9\"");
    let released = std::fs::read_to_string(root().join("tests/released/1498514/generated.rs.txt")).unwrap();
    for (version, code) in [("0.0.9", swap(&other, "rt::bind::Members", "rt::gone::Members")), ("0.1.0", released)] {
        desk.write("src/neds.rs", code);
        let checked = run(cargo(&desk).args(["check", "--quiet", "--manifest-path"]).arg(desk.path("Cargo.toml")), b"");
        checked.says(&format!("generated by kfm {version}")).says("generate it anew").says("due to 1 previous error");
    }
}
