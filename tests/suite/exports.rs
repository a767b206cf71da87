//! A report from a case system: sets of columns, conditions, sums and totals.

use crate::support::*;

const FLAGS: &str = "--defaults ombud.json --filer ABC --number 1 --now 2026-12-14";

pub fn wide() -> String {
    std::fs::read(kfm_tests::root().join("examples/exports/wide.csv")).unwrap().into_iter().map(char::from).collect()
}

pub fn desk_with(table: &str, map: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in", table);
    desk.write("map", map);
    desk.write("ombud.json", example("ombud.json"));
    for name in ["bilagor/faktura-10010.pdf", "bilagor/faktura-10060.pdf", "wide.json"] {
        desk.write(name, std::fs::read(kfm_tests::root().join("examples/exports").join(name)).unwrap());
    }
    desk
}

fn dry_run(table: &str, map: &str) -> Run {
    desk_with(table, map).kfm(&format!("build bf-ansokan in --columns map {FLAGS} --dry-run --output json"))
}

fn with_wide_map(table: &str) -> Run {
    dry_run(table, &example("exports/wide.toml"))
}

fn messages(run: Run) -> Vec<String> {
    run.json()["findings"].as_array().unwrap().iter().map(|one| one["message"].as_str().unwrap().into()).collect()
}

#[test]
fn the_wide_export_makes_the_claims_of_its_json() {
    let desk = desk_with(&wide(), &example("exports/wide.toml"));
    let [table, json] = ["in --columns map", "wide.json"].map(|input| {
        desk.kfm(&format!("build bf-ansokan {input} {FLAGS} --strict --dry-run --output json")).exits(0).json()["cases"].take()
    });
    assert_eq!(table.as_array().unwrap().len(), 8);
    // A table gives every number two decimals.
    assert_eq!(table.to_string().replace(".00\"", "\""), json.to_string().replace(".00\"", "\""));
}

#[test]
fn without_any_one_invoice_the_totals_stop_the_build() {
    let table = wide();
    for invoice in table.lines().filter(|line| line.contains("Exempel Energi")) {
        let desk = desk_with(&swap(&table, &format!("{invoice}\r\n"), ""), &example("exports/wide.toml"));
        desk.kfm(&format!("build bf-ansokan in --columns map {FLAGS} --out out --hold-back held"))
            .exits(1)
            .says("control-figure");
        assert!(!desk.path("out").exists() && !desk.path("held").exists());
    }
}

#[test]
fn a_code_that_the_map_does_not_list_is_an_error() {
    for code in ["A24", ""] {
        let told = messages(with_wide_map(&swap(&wide(), ";17,67;L;", &format!(";17,67;{code};"))).exits(1));
        assert_eq!(
            told,
            [format!("row 4, column U (Räntekod): the cell is \"{code}\", which no [[when]] of the map lists")]
        );
    }
}

const CASE: &str = r#"[fields]
Referensnummer = "{Nr}"
AnsokanNamn = "Exempel AB"
"Sokande/Postnummer" = "72211"
"Sokande/Postort" = "Västerås"
"Svarande/Postnummer" = "41101"
"Svarande/Postort" = "Göteborg"
"#;

/// A map in which the amount is made by `template` from the columns A and B.
fn amount(template: &str, a: &str, b: &str) -> Run {
    let map = format!("{CASE}Namn1 = 'Åsa'\n'Kapital/GrundText' = 'Hyra'\n'Kapital/Belopp' = '{template}'");
    dry_run(&format!("Nr;A;B\nR1;{a};{b}\n"), &map)
}

#[test]
fn columns_make_an_amount_exactly() {
    for (template, a, b, filed) in [
        ("{A} + {B}", "0,10", "1 000,20 kr", "1000.30"),
        ("{A}-{B}", "9999999,99", "0,01", "9999999.98"),
        ("{A} - {B}", "500", "", "500.00"),
        ("{A}{B}", "", "380", "380.00"),
        ("{A},{B} kr", "1200", "05", "1200.05"),
        ("{A}.{B}", "1 200", "", "1200.00"),
    ] {
        let built = amount(template, a, b).exits(0).json();
        assert_eq!(
            (&built["cases"][0]["claims"][0]["amounts"][0]["value"], &built["findings"]),
            (&json!(filed), &json!([]))
        );
    }
    let ore = amount("{A},{B}", "", "50").exits(0).says("empty-part").json();
    assert_eq!(ore["cases"][0]["claims"][0]["amounts"][0]["value"], "0.50");
}

#[test]
fn an_amount_that_could_be_two_is_refused() {
    for (template, a, b, cause) in [
        ("{A} {B}", "300", "380", "written after each other"),
        ("{A}{B}", "300", "50", "written after each other"),
        ("{A},{B}", "1200", "5", "must have two digits"),
        ("{A} + {B}", "1,234", "5", "ambiguous"),
        ("{A} + {B}", "5 EUR", "5 kr", "would add amounts in EUR and kr"),
        ("{A} + {B}", "5 EUR", "5", "shows EUR, but the amount is filed in SEK"),
        ("{A} - {B}", "", "5", "is a difference, and A is empty"),
    ] {
        amount(template, a, b).exits(1).says(cause);
    }
}

#[test]
fn a_text_with_a_part_missing_is_warned_of_unless_it_is_a_list_of_words() {
    let told = |line: &str| {
        let map =
            format!("{CASE}'Kapital/GrundText' = 'Hyra'\n'Kapital/Belopp' = '500'\n{line}").replace("{Nr}", "{Nr}{B}");
        messages(dry_run("Nr;A;B;C\nR;Åsa;1;\n", &map).exits(0)).concat()
    };
    assert_eq!(told("Namn1 = '{C}, {A}'"), "");
    assert_has(told("Namn1 = '{A}-{C}'"), "column D (C): Namn1 is \"Åsa-\", since a cell");
}

const SETS: &str = r#"Namn1 = "{Kund}"
"Svarande#2/Namn1" = "{Medkund}"
"Svarande#2/Postort" = "Umeå"
"Kapital/Belopp" = "{Hyra}"
"Kapital/GrundText" = "Hyra {Månad}"
"Kapital#2/Belopp" = "{El}"
"Kapital#2/GrundText" = "El"
"#;

/// Each capital with the names of those who owe it, and the findings.
fn owed(rows: &str, more: &str) -> (Vec<String>, Vec<String>) {
    let run = dry_run(&format!("Nr;Kund;Medkund;Månad;Hyra;El\n{rows}\n"), &format!("{CASE}{SETS}{more}")).exits(0);
    let case = run.json()["cases"][0].take();
    let capitals = case["claims"].as_array().unwrap().iter().filter(|claim| claim["kind"] == "Kapital");
    let words = |claim: &Value| {
        let debtors = claim["debtors"].as_array().unwrap().iter();
        let names = debtors.map(|index| case["parties"][index.as_u64().unwrap() as usize]["name"].as_str().unwrap());
        format!("{} {}", claim["amounts"][0]["value"].as_str().unwrap(), names.collect::<Vec<_>>().join("+"))
    };
    (capitals.map(words).collect(), messages(run))
}

#[test]
fn each_debtor_of_a_row_owes_each_of_its_debts() {
    let none = Vec::<String>::new();
    let (debts, findings) = owed("R1;Åsa;Örjan;maj;500;70", "");
    assert_eq!((debts.join(", ").as_str(), &findings), ("500.00 Åsa+Örjan, 70.00 Åsa+Örjan", &none));
    let (debts, findings) = owed("R1;Åsa;;maj;500;", "");
    assert_eq!((debts.join(", ").as_str(), &findings), ("500.00 Åsa", &none));
    let (debts, findings) = owed("R1;Åsa;Örjan;maj;500;70\nR1;Åsa;;juni;500;80", "[same]\nKapital = ['Månad']");
    assert_eq!(
        (debts.join(", ").as_str(), &findings),
        ("500.00 Åsa+Örjan, 70.00 Åsa+Örjan, 500.00 Åsa, 80.00 Åsa", &none)
    );
    assert_has(owed("R1;Åsa;Örjan;maj;500;70\nR1;Åsa;Örjan;juni;500;70", "").1.concat(), "counts once");
}

#[test]
fn a_mistake_in_these_parts_of_a_map_is_told_with_its_line() {
    for (lines, message) in [
        ("'Ombud#2/OmbudNamn' = '{A}'", "Ombud is nothing that a case can have several of"),
        ("[[when.A]]\nNamn1 = 'x'", "either is or is_not"),
        ("[[when.A]]\nis = [1]", "texts in quotes"),
        ("[[when.A]]\nis = ['a']\nNamn1 = 'x'\n[[when.A]]\nis_not = ['b']\nNamn1 = 'y'", "given on line 10 too"),
        ("[[when.A]]\nis = ['a']\nReferensnummer = 'x'", "given on line 2 too"),
        ("[[totals.A]]\nis = ['Summa']", "missing field `sums`"),
    ] {
        assert_has(messages(dry_run("Nr;A\n1;a\n", &format!("{CASE}{lines}")).exits(1)).concat(), message);
    }
}

/// A dry run of two reductions, and then `rows`.
fn costs(rows: &str) -> Run {
    let desk = Desk::new();
    desk.write("in", format!("OMB-KOD;OMB-REFNR;OMBUD\nABC;A;190\nABC;B;100\n{rows}\n"));
    desk.kfm("build nedsattning in --filer ABC --number 1 --dry-run")
}

#[test]
fn a_total_that_no_map_names_is_not_filed_in_silence() {
    costs("ABC;Summa;290\nABC;C;5\nABC;Delsumma;5\nABC;TOTALT:;295")
        .exits(0)
        .says("says \"TOTALT:\" and has the sum of rows 2 to 5");
    costs("ABC;Summa;290").exits(0).says("left out as a total").says("Total 290.00");
    costs("ABC;Totalt;300").exits(1).says("is no sum of the rows above it");
    costs("ABC;Totalt oktober;290").exits(1).says("has the sum of rows 2 to 3");
    costs("ABC;C;290\nABC;Totalen;580").exits(0).says("0 warnings");
}

#[test]
fn a_header_that_comes_again_is_passed_over_unless_it_differs() {
    costs("\u{feff}omb-kod;OMB-REFNR;OMBUD\nABC;C;5").exits(0).says("0 warnings").says("Total 295.00");
    costs("OMB-KOD;OMBUD;OMB-REFNR\nABC;5;6").exits(1).says("row 4: the row is a header too");
}

#[test]
fn a_payment_with_a_minus_does_not_raise_the_claim_in_silence() {
    amount("{A} - {B}", "1000,00", "-100,00").exits(0).says("subtracting it raises the amount");
    assert_eq!(messages(amount("{A} + {B}", "1000,00", "-100,00")), [""; 0]);
}

#[test]
fn a_line_that_a_condition_lacks_is_asked_for_there() {
    let map = swap(&example("exports/wide.toml"), "\"Svarande/Postnummer\" = \"{Gäld1 postnr}\"\n", "");
    dry_run(&wide(), &map).exits(1).says("to each [[when]] of the map that has");
}

#[test]
fn a_reference_is_never_asked_for_in_the_defaults() {
    let map = format!("{CASE}Namn1 = 'Åsa'\n'Kapital/GrundText' = 'Hyra'\n'Kapital/Belopp' = '{{A}}'");
    let run =
        dry_run("A\n100\n", &swap(&map, "Referensnummer = \"{Nr}\"\n", "")).exits(1).says("under [fields] in the map.");
    assert!(!run.json()["findings"][0]["mend"].as_str().unwrap().contains("defaults"));
}
