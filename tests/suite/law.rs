//! The checks of a claim against the law, as a filer meets them. Their boundaries are in `tests/rules`.

use crate::support::*;

/// A desk with `a.xml`, whose interest of 45% is not agreed and whose debt is from 2020.
fn desk() -> Desk {
    let mut input = application();
    let kapital = &mut input["ListaAnsokan"][0]["Delkrav"]["ListaKapital"][0];
    kapital["Forfallodag"] = "2020-05-31".into();
    kapital["Ranta"] = json!({"RanteTyp": "FastArligRanta", "Rantesats": "45", "RantaAvtalad": false});
    let desk = Desk::new();
    desk.write("a.xml", build(BF, &input).unwrap());
    desk
}

fn findings(desk: &Desk, flags: &str) -> Vec<String> {
    let run = desk.kfm(&format!("validate a.xml --output json --allow file-name,rate-above-cap {flags}"));
    let told =
        |finding: &Value| format!("{} {}", finding["severity"].as_str().unwrap(), finding["rule"].as_str().unwrap());
    let mut all: Vec<_> = run.json()["findings"].as_array().unwrap().iter().map(told).collect();
    all.sort();
    all
}

#[test]
fn a_message_gives_the_figures_and_the_statute_and_no_code() {
    let report = check(BF, desk().read("a.xml"));
    assert_eq!(rules_of(&report), ["rate-not-agreed", "rate-above-cap"]);
    for (finding, parts) in report.findings.iter().zip([["45", "12", "räntelagen 1 and 6 §§"], ["45", "44", "19 a §"]])
    {
        parts.iter().for_each(|part| assert_has(&finding.message, part));
        assert_eq!((finding.severity, &finding.code), (Severity::Warning, &None));
    }
}

#[test]
fn an_optional_rule_is_off_until_it_is_named() {
    let desk = desk();
    assert_eq!(findings(&desk, ""), ["warning rate-not-agreed"]);
    assert_eq!(findings(&desk, "--strict"), ["warning rate-not-agreed"]);
    assert_eq!(findings(&desk, "--warn time-barred"), ["warning rate-not-agreed", "warning time-barred"]);
    assert_eq!(findings(&desk, "--deny time-barred"), ["error time-barred", "warning rate-not-agreed"]);
    desk.kfm("validate a.xml --warn time-bared").exits(2).says("time-barred");
    desk.kfm("validate a.xml --warn time-barred --allow time-barred").exits(2).says("both");
}

#[test]
fn the_settings_turn_a_rule_on_and_a_flag_goes_before_them() {
    let desk = desk();
    desk.write("kfm.toml", "warn = [\"time-barred\"]\ndeny = [\"rate-not-agreed\"]\n");
    assert_eq!(findings(&desk, ""), ["error rate-not-agreed", "warning time-barred"]);
    assert_eq!(findings(&desk, "--allow time-barred --warn rate-not-agreed"), ["warning rate-not-agreed"]);
    desk.write("kfm.toml", "warn = [\"time-barred\"]\ndeny = [\"time-barred\"]\n");
    desk.kfm("validate a.xml").exits(2).says("kfm.toml:2:9: time-barred is both");
}

#[test]
fn a_simulated_receipt_has_none_of_them_even_if_they_are_denied() {
    let desk = desk();
    desk.kfm("validate a.xml --deny rate-not-agreed,time-barred --receipt receipt.xml").exits(1);
    assert_has(String::from_utf8(desk.read("receipt.xml")).unwrap(), ACCEPTED);
}

#[test]
fn every_rule_that_reads_a_statute_tells_its_exceptions() {
    let of_law: Vec<_> =
        [BF, FORDRAN].into_iter().flat_map(kfm_filing::rules).filter(|rule| rule.law.is_some()).collect();
    assert!(of_law.len() > 20);
    for rule in of_law {
        assert!(rule.assumed && rule.code.is_none() && rule.severity == Some(Severity::Warning), "{rule:?}");
        assert!(rule.exceptions.is_some(), "{rule:?}");
    }
    Desk::new().kfm("explain minor-svarande").exits(0).says("föräldrabalken 9 kap. 1 §").says("damages");
}

#[test]
fn the_rules_of_a_format_are_listed_with_level_and_source() {
    let listed = Desk::new().kfm("rules bf-ansokan --output json").exits(0).json();
    let rules = listed["rules"].as_array().unwrap();
    assert_eq!(rules.len(), BF.manifest().tables.rules.len());
    let of =
        |id: &str| rules.iter().find(|rule| rule["rule"] == id).map(|rule| [&rule["level"], &rule["law"]]).unwrap();
    assert_eq!(of("time-barred"), [&json!("optional"), &json!("preskriptionslagen 2 §")]);
    assert_eq!(of("summa-belopp"), [&json!("error"), &Value::Null]);
    Desk::new().kfm("rules fordringsanmalan").exits(0).says("our reading of skuldsaneringslagen 30 §");
}

#[test]
fn costs_are_limited_for_each_debt() {
    let with = |late_fee: &str, reminders: u32| {
        let mut input = application();
        let delkrav = &mut input["ListaAnsokan"][0]["Delkrav"];
        let mut second = delkrav["ListaKapital"][0].clone();
        second["GrundText"] = "Faktura 4712.".into();
        delkrav["ListaKapital"].as_array_mut().unwrap().push(second);
        delkrav["Forseningsersattning"] = json!({"Belopp": late_fee, "GrundText": "Två fakturor."});
        delkrav["ListaInkasso"] =
            if reminders > 0 { json!([{"Betalningspaminnelseavgift": reminders}]) } else { Value::Null };
        check(BF, build(BF, &input).unwrap())
    };
    assert_clean(&with("900", 0));
    assert_clean(&with("780", 120));
    assert_eq!(rules_of(&with("900.01", 0)), ["usual-forseningsersattning"]);
    assert_eq!(rules_of(&with("450", 121)), ["usual-paminnelse"]);
    assert_eq!(rules_of(&with("900", 60)), ["forseningsersattning-not-offset"]);
}

#[test]
fn a_finding_stands_at_what_is_to_be_mended_and_not_at_fildatum() {
    let file = swap(&swap(&fixture_text(BF), "197501079292", "200809162381"), ">2026-06-22<", ">2026-09-14<");
    let report = check(BF, file);
    assert_eq!(rules_of(&report), ["demand-too-recent", "minor-svarande"]);
    assert_has(&report.findings[0].path, "/Inkasso[1]");
    assert_has(&report.findings[1].path, "/Svarande[1]/PersonOrganisationsNummer");
}
