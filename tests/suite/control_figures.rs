//! `--expect-total` and `--expect-count`.

use crate::support::*;

const REDUCTIONS: &str = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;INK-KRAV\nABC;1;1;1 000,10;\nABC;2;1;200,20;50\n";

/// In `flags`, `_` stands for a space within an argument.
fn build(format: &str, table: &str, flags: &str) -> (Desk, Run) {
    let desk = Desk::new();
    desk.write("in", table);
    desk.write("ombud.json", example("ombud.json"));
    let mut command = desk.command(&format!("build {format} in --filer ABC --number 1 --now 2026-12-14 --out out"));
    let run = run(command.args(flags.split_whitespace().map(|flag| flag.replace('_', " "))), b"");
    (desk, run)
}

#[test]
fn a_build_that_is_one_ore_or_one_handling_off_writes_nothing() {
    for total in ["1250.30", "1_250,3", "1250,30_kr", "SEK_1250.30"] {
        build("nedsattning", REDUCTIONS, &format!("--expect-total {total} --expect-count 3")).1.exits(0);
    }
    for (flags, told) in [
        ("--expect-total 1250.31", "adds up to 1250.30 SEK, which is 0.01 less than the expected 1250.31"),
        ("--expect-total 0", "which is 1250.30 more than the expected 0.00"),
        ("--expect-count 2", "the input makes 3 handlingar, and not the expected 2"),
    ] {
        let (desk, run) = build("nedsattning", REDUCTIONS, &format!("{flags} --ledger ledger --hold-back held"));
        run.exits(1).says(told);
        assert!(!desk.path("out").exists() && !desk.path("held").exists());
        desk.kfm("ledger status --ledger ledger --output json").exits(0).says("[]");
    }
    build("nedsattning", REDUCTIONS, "--expect-count 2 --allow control-figure").1.exits(2);
}

#[test]
fn a_total_that_cannot_be_read_is_refused_in_the_chosen_language_and_masked() {
    let refused = |flags: &str| build("nedsattning", REDUCTIONS, &format!("--expect-total 1,250 {flags}")).1;
    refused("").exits(2).says("the total is \"1,250\", which is ambiguous").says("Write thousands without a separator");
    refused("--lang sv").exits(2).says("summan är ”1,250”").says("Skriv tusental");
    let masked = refused("--mask").exits(2).says("ambiguous");
    assert!(!masked.err.contains("250"), "{masked:?}");
}

#[test]
fn the_figures_cover_what_is_held_back() {
    let faulty = swap(REDUCTIONS, "ABC;1;1;", "ABC;1;x;");
    for flags in ["", "--mask"] {
        let (desk, run) =
            build("nedsattning", &faulty, &format!("--hold-back held --expect-total 1250.30 --expect-count 3 {flags}"));
        run.exits(1).says("1 handling is held back");
        assert_eq!(desk.names("out"), ["ABC.NEDS"]);
    }
    let (desk, run) = build("nedsattning", &faulty, "--hold-back held --expect-total 250.20");
    run.exits(1).says("control-figure");
    assert!(!desk.path("out").exists());
}

#[test]
fn an_amount_that_cannot_be_read_leaves_the_total_unknown() {
    let (desk, run) =
        build("nedsattning", &swap(REDUCTIONS, "1 000,10", "1,000"), "--hold-back held --expect-total 250.20");
    run.exits(1).says("the total in SEK cannot be told");
    assert!(!desk.path("out").exists());
}

#[test]
fn each_currency_has_a_total_of_its_own() {
    let mut application = applications(2);
    let text = application["ListaAnsokan"][1].to_string();
    application["ListaAnsokan"][1] = serde_json::from_str(&swap(&text, "\"SEK\"", "\"EUR\"")).unwrap();
    let (_, run) = build("bf-ansokan", &application.to_string(), "--dry-run --output json");
    let totals = run.exits(0).json()["totals"].take();
    let [kronor, euros] = [0, 1].map(|index| {
        format!(
            "--expect-total {}_{}",
            totals[index]["sum"].as_str().unwrap(),
            totals[index]["currency"].as_str().unwrap()
        )
    });
    let with = |flags: &str| build("bf-ansokan", &application.to_string(), flags).1;
    with(&format!("{kronor} {euros}")).exits(0);
    with(&kronor).exits(1).says("and no total is expected in EUR");
    with(&kronor.replace("_SEK", "")).exits(1).says("the expected total names no currency");
    with(&format!("{kronor} {euros} --expect-total 5_USD")).exits(1).says("adds up to 0.00 USD");
}

#[test]
fn the_other_formats_add_up_their_amounts() {
    // 1 200,00 + 14,50 + 600,00.
    build("amal-andring", &example("amal-andring.csv"), "--expect-total 1814.50 --expect-count 2").1.exits(0);
    build("amal-andring", &example("amal-andring.csv"), "--expect-total 1800").1.exits(1);
}

#[test]
fn a_table_of_payments_adds_up_to_what_was_paid() {
    let desk = Desk::new();
    for name in [
        "exports/ansokan.csv",
        "exports/ansokan.toml",
        "exports/nedsattning.csv",
        "exports/nedsattning.toml",
        "ombud.json",
    ] {
        desk.write(name, std::fs::read(kfm_tests::root().join("examples").join(name)).unwrap());
    }
    desk.kfm("build bf-ansokan exports/ansokan.csv --columns exports/ansokan.toml --defaults ombud.json --filer ABC --number 1 --ledger ledger --now 2026-09-15").exits(0);
    let pay = |total: &str| {
        desk.kfm(&format!("build nedsattning exports/nedsattning.csv --columns exports/nedsattning.toml --filer ABC --number 1 --ledger ledger --now 2026-10-01 --expect-total {total}"))
    };
    // 4 500,10 + 180 + 650,00.
    pay("5330").exits(1).says("adds up to 5330.10 SEK");
    pay("5330.10").exits(0);
}
