//! What `kfm lint` tells of a spec whose schema has moved on.

use kfm_codegen::Spec;

use crate::support::*;

/// The spec of `id` with one edit to its schema, and more rules.
fn edited(id: &str, (old, new): (&str, &str), rules: &str) -> Spec {
    let desk = Desk::new();
    desk.kfm(&format!("export {id} --as spec --out spec")).exits(0);
    let text = |name: &str| String::from_utf8(desk.read(name)).unwrap();
    desk.write("spec/schema.xsd", swap(&text("spec/schema.xsd"), old, new));
    desk.write("spec/rules.txt", text("spec/rules.txt") + rules);
    Spec::load(desk.path("spec")).unwrap()
}

fn warnings(spec: &Spec) -> Vec<&str> {
    spec.warnings().iter().map(|warning| warning.message.as_str()).collect()
}

fn with_rule(context: &str, statement: &str) -> Spec {
    edited(
        "bf-ansokan",
        ("<xs:schema", "<xs:schema"),
        &format!("\nin {context}\n  error own - §1 {statement}\n    mend: Mend it.\n"),
    )
}

#[test]
fn an_amount_that_no_total_or_summary_has_is_a_warning() {
    let before =
        |name: &str, new: &str| (format!("<xs:element name=\"{name}\""), format!("{new}<xs:element name=\"{name}\""));
    let (old, new) =
        before("ListaInkasso", "<xs:element name=\"Skadestand\" type=\"ForseningsersattningTYPE\" minOccurs=\"0\"/>");
    let told = warnings(&edited("bf-ansokan", (&old, &new), "")).join("\n");
    assert_has(&told, "the amount Skadestand/Belopp is in no total, so SummaBelopp leaves it out");
    assert_has(&told, "leave the amount Skadestand/Belopp out of what is claimed");
    assert_has(&told, "UpplupenRanta is in no total");
    for (id, place) in [("fordringsanmalan", "Skuld"), ("amal-andring", "AterkallatFordringsyrkande")] {
        let (old, new) = before("Kapitalbelopp", "<xs:element name=\"Vite\" type=\"xs:decimal\" minOccurs=\"0\"/>");
        let spec = edited(id, (&old, &new), "");
        assert!(
            matches!(warnings(&spec)[..], [a, b] if [a, b].iter().all(|one| one.contains(&format!("{place}/Vite"))))
        );
    }
}

#[test]
fn a_field_that_is_left_only_in_an_unused_type_is_not_found() {
    let spec = edited("fordringsanmalan", ("name=\"Ingivare\" type", "name=\"Avsandare\" type"), "");
    assert_has(warnings(&spec).join("\n"), "[show] names Ingivare, which the format does not have");
}

#[test]
fn a_rule_whose_condition_cannot_be_met_is_a_warning() {
    for (context, condition, can_apply) in [
        ("Ansokan", "PartsdelgivningBegard is absent", false),
        ("Ansokan", "AnsokanGrundText is absent", true),
        ("Ranta", "RanteTyp = \"Annan\" and RanteTyp = \"Referensranta\"", false),
        ("Ranta", "RanteTyp = \"Annan\" or RanteTyp = \"Referensranta\"", true),
        ("Ranta", "RanteTyp matches \"Rorlig.*\"", false),
        ("Ranta", "Rantesats > 5 and Rantesats < 5.5", true),
        ("Ranta", "Rantesats > 5 and Rantesats < 4", false),
        ("Ranta", "Rantesats is present and Rantesats is absent", false),
        ("Kapital", "Belopp = 0.001", false),
        ("Adress", "SvenskAdress is present and UtlandskAdress is present", false),
        ("Ansokan", "PartsdelgivningBegard != true and PartsdelgivningBegard != false", false),
    ] {
        let spec = with_rule(context, &format!("it is present when {condition}"));
        assert_eq!(warnings(&spec).is_empty(), can_apply, "{condition}: {:?}", warnings(&spec));
    }
}

#[test]
fn a_boolean_is_the_same_in_each_spelling() {
    let file = build(&kfm_filing::bf_ansokan::v1_3::FORMAT, &application()).unwrap();
    for (spellings, is_met) in
        [(["false", "\"false\"", "0", "\"0\""], true), (["true", "\"true\"", "1", "\"1\""], false)]
    {
        for value in spellings {
            let spec = with_rule("Ansokan", &format!("PartsdelgivningBegard = {value}"));
            assert_eq!(check(spec.format(), &file).is_valid(), is_met, "{value}");
        }
    }
}

#[test]
fn an_anchor_in_a_pattern_is_a_warning() {
    let spec = edited("bf-ansokan", ("\"[1-9][0-9]{4}\"", "\"^[1-9][0-9]{4}$\""), "");
    assert_eq!(warnings(&spec), ["the pattern \"^[1-9][0-9]{4}$\" takes ^ as a character that the value must have"]);
    assert_eq!(warnings(&with_rule("Postort", "it matches \"[A-Z]+$\"")).len(), 1);
}

#[test]
fn a_rule_that_does_not_exist_stops_every_command_that_grades() {
    let desk = Desk::new();
    for command in [
        "read x",
        "sample nedsattning",
        "diff nedsattning nedsattning",
        "columns nedsattning x",
        "receipt x",
        "ledger add x",
    ] {
        desk.write("x", "");
        desk.kfm(&format!("{command} --deny record-lenght")).exits(2).says("there is no rule record-lenght");
    }
}

#[test]
fn a_fee_in_whole_kronor_is_an_amount_and_a_claim_may_have_none() {
    for (before, name, ty, told) in [
        ("Amorteringskostnad", "Delgivningsavgift", "AvgiftTYPE", "Inkasso/Delgivningsavgift is in no total"),
        ("Amorteringskostnad", "Porto", "xs:int", "Inkasso/Porto is in no total"),
        ("ListaInkasso", "SarskildHandrackning", "VHRTYPE", "has the type of the claim VHR"),
    ] {
        let old = format!("<xs:element name=\"{before}\"");
        let new = format!("<xs:element name=\"{name}\" type=\"{ty}\" minOccurs=\"0\"/>{old}");
        assert_has(warnings(&edited("bf-ansokan", (&old, &new), "")).join("\n"), told);
    }
}

#[test]
fn a_check_against_the_law_that_has_lost_its_field_is_left_out_with_a_warning() {
    let spec = edited("bf-ansokan", ("name=\"RantaAvtalad\"", "name=\"Avtalad\""), "");
    assert_has(warnings(&spec).join("\n"), "rule rate-not-agreed is not checked: there is no RantaAvtalad");
    assert_clean(&check(spec.format(), fixture_text(BF).replace("RantaAvtalad", "Avtalad")));
}
