//! What SARA would say about a reduction, from the application alone.

use kfm_filing::{History, Job};

use crate::support::*;

#[test]
fn each_refusal_that_the_application_can_show_is_predicted() {
    let mut input = applications(5);
    let accrued = json!({"UpplupenRanta": "100", "TomDatum": "2026-09-14", "FromDatum": "2026-09-14", "RanteTyp": "Referensranta8Procent", "RantaAvtalad": false});
    let claims = &mut input["ListaAnsokan"][0]["Delkrav"];
    (claims["ListaKapital"][0]["Ranta"], claims["Forseningsersattning"]) = (accrued, json!({"Belopp": "450"}));
    claims["ListaInkasso"] = json!([{"Amorteringskostnad": 170, "Betalningspaminnelseavgift": 60}]);
    input["ListaAnsokan"][1]["Delkrav"]["ListaProcesskostnad"].take();
    let svarande = input["ListaAnsokan"][2]["ListaSvarande"][0].take();
    (input["ListaAnsokan"][2]["ListaSvarande"], input["ListaAnsokan"][4]["Referensnummer"]) =
        (json!([svarande, svarande]), "R4".into());
    let mut history = History::new();
    history.add_applications(BF, build(BF, &input).unwrap().as_slice(), &options()).unwrap();
    let cases = [
        ("R1;1;12500,09", ""),
        ("R1;1;1;101;2026-09-15;2026-09-15", ""),
        ("R1;1;0;100;2026-09-14", ""),
        ("R1;98;449", ""),
        ("R1;;;;;;299;379,99;;59;0", ""),
        ("unknown;1;1", ""),
        ("R3;1;1", "several-svarande"),
        ("R4;1;1", "not-unique"),
        ("R1;2;1", "no-such-kapital"),
        ("R2;98;1", "no-such-forseningsersattning"),
        ("R2;;;;;;1", "no-processkostnad"),
        ("R1;;;;;;;;1", "no-inkassokostnad"),
        ("R1;1;12500,11", "kapital-not-lower"),
        ("R1;1;12500,10", "kapital-unchanged"),
        ("R1;98;451", "forseningsersattning-not-lower"),
        ("R1;98;450", "forseningsersattning-unchanged"),
        ("R1;;;;;;301", "ansokningsavgift-not-lower"),
        ("R1;;;;;;0;380", "ombudsarvode-not-lower"),
        ("R1;;;;;;300;380", "processkostnad-unchanged"),
        ("R1;;;;;;;;;61", "paminnelse-not-lower"),
        ("R1;;;;;;;;;;171", "amortering-not-lower"),
        ("R1;;;;;;;;;60;170", "inkassokostnad-unchanged"),
        ("R1;98;1;1;2026-09-15", "no-interest"),
        ("R1;1;0;1;2026-09-13", "kapital-zero-tom-earlier"),
        ("R1;1;1;1;2026-09-13;2026-09-13", "tom-earlier"),
        ("R1;1;1;101;2026-09-14;2026-09-14", "tom-not-later"),
        ("R1;1;1;1;2026-09-15;2026-09-16", "from-differs"),
        ("R1;1;1;1;2026-09-15", "from-must-follow"),
    ];
    for (row, due) in cases {
        let table = format!(
            "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA;UPPL-DAT;RENTE-DAT;ANS-AVG;OMBUD;INK-KRAV;PAMINN;AMORT\nABC;{row}"
        );
        let desk = Desk::new();
        let outcome = Job::new(NEDS, desk.path("out"), options().with_filer("ABC").with_number(1))
            .with_history(history.clone())
            .build(table.as_bytes())
            .unwrap();
        let predicted: Vec<&str> =
            rules_of(&outcome.report).into_iter().filter_map(|rule| rule.strip_prefix("sara-")).collect();
        assert_eq!(
            (predicted.join(" ").as_str(), outcome.unknown_cases),
            (due, Some(row.starts_with("unknown").into())),
            "{row}"
        );
        predicted.iter().for_each(|rule| drop(kfm_filing::explain(&format!("sara-{rule}")).unwrap()));
    }
}

#[test]
fn predictions_are_warnings_and_unknown_cases_are_only_counted() {
    let desk = Desk::new();
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.write("a.xml", fixture(BF));
    desk.kfm("validate ABC.NEDS --against a.xml")
        .exits(0)
        .says("Målet innehåller fler svarande")
        .says("0 errors, 3 warnings; 1 case is not in");
    desk.kfm("validate ABC.NEDS --against a.xml --strict").exits(1);
    desk.kfm("validate ABC.NEDS --against ABC.NEDS").exits(1).says("not bf-ansokan");
}
