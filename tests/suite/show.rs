//! `kfm show`, the dry run, and the page.

use crate::support::*;

fn shown(format: &Format, flags: &str) -> Run {
    let desk = Desk::new();
    desk.write("in", fixture(format));
    desk.kfm(&format!("show in --now {NOW} {flags}")).exits(0)
}

#[test]
fn the_totals_are_those_that_each_file_states() {
    for (format, stated) in [(BF, "24917.15"), (FORDRAN, "59960.55"), (AMAL, "9237.30")] {
        let totals = shown(format, "--output json").json()["totals"].take();
        let sums = totals
            .as_array()
            .unwrap()
            .iter()
            .map(|total| total["sum"].as_str().unwrap().parse::<kfm_filing::Decimal>().unwrap());
        assert_eq!(sums.sum::<kfm_filing::Decimal>().to_string(), stated);
    }
}

#[test]
fn each_currency_has_its_own_total() {
    let (desk, mut input) = (Desk::new(), applications(2));
    input["ListaAnsokan"][1]["Delkrav"]["ListaKapital"][0]["ValutaKod"] = "EUR".into();
    desk.write("in", build(BF, &input).unwrap());
    desk.kfm("show in")
        .exits(0)
        .says("Total 13860.10 SEK")
        .says("Total 12500.10 EUR")
        .says("liable for 12500.10 EUR and 680.00 SEK");
}

#[test]
fn a_claim_has_its_ground_its_debtors_and_its_creditor() {
    shown(BF, "").says("Kapital 1: Obetald faktura 4711").says("Interest: FromDatum 2026-09-14");
    shown(FORDRAN, "")
        .says("Owed by Märta Testsson to Exempel Kredit AB")
        .says("SkuldBorgensman/PersOrgNummer 199103062387");
}

#[test]
fn a_mask_hides_people_in_every_form() {
    for (format, form) in FILER_FORMATS.iter().flat_map(|format| ["text", "json", "html"].map(|form| (format, form))) {
        let out = shown(format, &format!("--mask --output {form}")).out;
        for private in
            ["Testsson", "Provsson", "198204142387", "199109012386", "2026-1001", "Västerås", "K-1001", "faktura 4711"]
        {
            assert!(!out.contains(private), "{format} {form} {private}");
        }
    }
}

#[test]
fn a_spec_that_declares_nothing_gets_a_plain_view() {
    let desk = Desk::new();
    desk.write("in", fixture(NEDS));
    let spec = root().join("tests/released/1498514/specs/nedsattning/3.4");
    desk.kfm(&format!("show in --format {}", spec.display()))
        .exits(0)
        .says("Handling 1, reference 2026-1001")
        .says("KAPITAL 8000.00");
    desk.write("a.xsd", xsd(r#"<xs:element name="a" type="xs:string"/>"#));
    desk.write("a.xml", "<a>hej</a>");
    desk.kfm("show a.xml --format a.xsd").exits(0).says("a hej");
}

#[test]
fn a_dry_run_writes_nothing_and_leaves_even_an_old_ledger_as_it_was() {
    let (desk, old) = (Desk::new(), std::fs::read(root().join("tests/released/1498514/ledger.db")).unwrap());
    desk.write("in", swap(&example("nedsattning.csv"), ";1;0;", ";1;fel;"));
    desk.write("old", &old);
    let build = "build nedsattning in --filer ABC --out out --hold-back held --dry-run --output json --ledger";
    let plan = desk.kfm(&format!("{build} old")).exits(1).json();
    assert_eq!(
        [&plan["files"][0]["number"], &plan["totals"][0]["sum"], &plan["cases"][2]["held_back"]],
        [&json!("31"), &json!("8589.50"), &json!(true)]
    );
    desk.kfm(&format!("{build} new --number 1")).exits(1);
    assert_eq!((desk.names("."), desk.read("old")), (vec!["in".into(), "old".into()], old));
    desk.write("out/ABC.NEDS", "");
    desk.kfm(&format!("{build} old")).exits(2).says("--force");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_can_be_searched_and_a_finding_followed_and_text_stays_text() {
    const NAME: &str = "<img src=x onerror=\"alert(1)\"> &amp;";
    let (desk, mut input) = (Desk::new(), applications(120));
    input["ListaAnsokan"][6]["ListaSvarande"][0]["Namn1"] = NAME.into();
    input["ListaAnsokan"][110]["Delkrav"]["ListaKapital"][0]["Forfallodag"] = "2062-01-01".into();
    input["ListaAnsokan"][110]["Delkrav"]["ListaKapital"][0]["Ranta"] = Value::Null;
    desk.write("in", build(BF, &input).unwrap());
    let page = desk.kfm("show in --output html").exits(0).out;
    let seen = in_browser(
        &page,
        r##"
    const visible = () => [...document.querySelectorAll("article")].filter((one) => !one.hidden);
    const type = (text) => { search.value = text; search.dispatchEvent(new Event("input")); return visible().map((one) => one.id); };
    const found = [type("r77"), type("ONERROR")];
    const name = visible()[0].querySelector("tr:nth-child(3) b").textContent;
    document.querySelector("#findings a").click();
    const target = document.querySelector(":target");
    return [found, name, document.images.length, target.id, target.hidden, target.querySelectorAll(".warning").length, performance.getEntriesByType("resource").length];
"##,
    );
    assert_eq!(seen, json!([[["h77"], ["h7"]], format!("{NAME} (198204142387)"), 0, "h111", false, 1, 0]));
}
