//! Findings about a table speak of the table, and tell a shared cause once.

use serde_json::Value;

use crate::exports::{desk_with, wide};
use crate::support::*;

fn findings(format: &str, table: &str, map: &str, flags: &str) -> Vec<Value> {
    let columns = if map.is_empty() { "" } else { "--columns map" };
    let command = format!("build {format} in {columns} --filer ABC --number 1 --now 2026-12-14 --output json {flags}");
    let mut told = desk_with(table, map).kfm(&command).json();
    assert_eq!(told["omitted"], 0);
    told["findings"].take().as_array().unwrap().clone()
}

fn told(findings: &[Value]) -> Vec<String> {
    findings
        .iter()
        .map(|one| format!("{}. {}", one["message"].as_str().unwrap(), one["mend"].as_str().unwrap()))
        .collect()
}

fn rows(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", String::from_iter((0..count).map(|index| row(index) + "\n")))
}

#[test]
fn a_column_that_is_missing_is_named_once() {
    let table = rows("OMB-REFNR;LOPNR-DELKRAV;KAPITAL;INK-KRAV", 2_000, |index| format!("{index};1;100;50"));
    assert_eq!(
        told(&findings("nedsattning", &table, "", "")),
        ["row 2: Kapitalpost lacks OMB-KOD; likewise in 1999 more rows. Add the column OMB-KOD or, if it is the same \
          in every case, \"OMB-KOD\": \"…\" to the defaults."]
    );
}

#[test]
fn an_empty_cell_is_named_by_its_column() {
    let table = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;1;1;100\n;2;1;100\n;3;1;100\n";
    let due = [3, 4].map(|row| format!("row {row}, column A (OMB-KOD): Kapitalpost lacks OMB-KOD. Fill in the cell."));
    assert_eq!(told(&findings("nedsattning", table, "", "")), due);
    let table = wide().replace("19870527-2394;Testgatan 55;903 25;Umeå", "19870527-2394;Testgatan 55;903 25;");
    let found = told(&findings("bf-ansokan", &table, &example("exports/wide.toml"), "--defaults ombud.json"));
    assert_has(&found[0], "row 5, column O (Gäld2 ort): SvenskAdress lacks Postort. Fill in the cell");
}

#[test]
fn what_a_map_lacks_is_told_as_a_line_for_it() {
    let without = |line: &str, column: &str| {
        let map = format!("ignore = [{column}]\n{}", swap(&example("exports/wide.toml"), line, ""));
        told(&findings("bf-ansokan", &wide(), &map, "--defaults ombud.json")).join("\n")
    };
    assert_eq!(
        without("\"Kapital/GrundText\" = \"Faktura {Fakturanr}\"", ""),
        "row 4: Kapital lacks GrundText; likewise in 14 more rows. Add \"Kapital/GrundText\" = \"{Heading}\" under \
         [fields] in the map or, if it is the same in every case, \"Kapital/GrundText\": \"…\" to the defaults."
    );
    assert_has(without("\"Svarande#2/Postort\" = \"{Gäld2 ort}\"", ""), "Add \"Svarande#2/Postort\" = \"{Heading}\"");
    assert_has(
        without("InkassokravDatum = \"{Inkassodatum}\"", "'Inkassodatum'"),
        "; likewise in row 8. Give the date of each demand. Add \"InkassokravDatum\" = \"{Heading}\"",
    );
    assert_has(
        without("\"Kapital/RanteTyp\" = \"Referensranta8Procent\"", ""),
        "give \"Kapital/RanteTyp\" in the [[when]]",
    );
}

#[test]
fn a_whole_party_that_is_missing_is_told_with_all_that_it_needs() {
    let found = told(&findings("bf-ansokan", &example("ansokan.csv"), "", "")).join("\n");
    assert_has(&found, "Add the columns OmbudNamn, Ombud/Postnummer and Ombud/Postort or");
    assert_has(&found, "PartsdelgivningBegard is true or false.");
    assert!(!found.contains("Add it"), "{found}");
}

#[test]
fn a_shared_cause_does_not_hide_a_rare_one() {
    let table = rows("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL", 500, |index| {
        format!("ABC;{index};{};{index} tkr", if index == 499 { "x" } else { "1" })
    });
    let found = findings("nedsattning", &table, "", "--max-findings 2");
    assert_has(&told(&found)[0], "; likewise in 499 more rows");
    assert_eq!(
        (&found[0]["handling"], &found[1]["line"], &found[1]["reference"]),
        (&Value::Null, &501.into(), &"499".into())
    );
}

#[test]
fn a_warning_for_every_row_is_told_once_and_a_fault_in_some_for_each() {
    let table = example("amal-andring.csv");
    let (header, row) = (table.lines().next().unwrap(), table.lines().nth(1).unwrap());
    let short = |is_short: fn(usize) -> bool| {
        rows(header, 6, |index| {
            row.replace("A-2026-17", &index.to_string()).replace(";1982", if is_short(index) { ";82" } else { ";1982" })
        })
    };
    let found = told(&findings("amal-andring", &short(|_| true), "", ""));
    assert!(matches!(&found[..], [only] if only.contains("; likewise in rows 3, 4, 5, 6, 7")), "{found:?}");
    assert_eq!(findings("amal-andring", &short(|index| index > 0), "", "").len(), 5);
}

#[test]
fn rows_that_are_told_of_together_are_all_held_back() {
    let table = rows("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA", 4, |index| {
        format!("ABC;{index};1;100;{}", if index > 0 { "5" } else { "" })
    });
    let told = desk_with(&table, "")
        .kfm("build nedsattning in --filer ABC --number 1 --hold-back held --output json")
        .exits(1)
        .json();
    assert_eq!((&told["held_back"], told["findings"].as_array().unwrap().len()), (&3.into(), 1), "{told}");
}
