//! What `kfm columns` proposes of sets, conditions, differences and totals.

use crate::exports::desk_with;
use crate::support::*;

fn proposal(table: &str) -> String {
    desk_with(table, "").kfm("columns bf-ansokan in --defaults ombud.json").exits(0).out
}

#[test]
fn the_proposal_for_the_wide_export_builds_it_once_its_guesses_are_settled() {
    let table: String = std::fs::read(kfm_tests::root().join("examples/exports/wide.csv"))
        .unwrap()
        .into_iter()
        .map(char::from)
        .collect();
    let proposed = proposal(&table);
    assert_has(&proposed, "# [[when.\"Räntekod\"]]\n# is = [\"A12\"]\n# \"Kapital/RanteTyp\" = \"\"\n");
    let is_taken =
        |line: &&str| !line.contains("\"{Fakturabelopp}\"") && !line.starts_with("  #") && !line.ends_with('.');
    let paragraphs = proposed.split("\n\n").filter(|paragraph| !paragraph.contains("when.\"Räntekod\""));
    let lines = paragraphs.flat_map(str::lines).filter(is_taken).map(|line| line.trim_start_matches("# "));
    let map = lines.collect::<Vec<_>>().join("\n").replace("ignore = [", "ignore = ['Räntekod'");
    let map = swap(&map, "[fields]", "[fields]\n\"Forseningsersattning/GrundText\" = \"Förseningsersättning\"");
    let total = |map: &str| {
        let run = desk_with(&table, map).kfm("build bf-ansokan in --columns map --defaults ombud.json --filer ABC --number 1 --now 2026-12-14 --dry-run --output json");
        run.exits(0).json()["totals"].take()
    };
    assert_eq!(total(&map), total(&example("exports/wide.toml")));
}

#[test]
fn numbered_headings_are_sets() {
    let map = proposal("Ärende;Namn 1;Pnr 1;Namn 2;Pnr 2;Fakturanr 1;Kapital 1;Fakturanr 2;Kapital 2\n");
    assert_has(&map, "\n\"Svarande#2/Namn1\" = \"{Namn 2}\"\n\"Svarande#2/PersonOrganisationsNummer\" = \"{Pnr 2}\"");
    assert_has(&map, "\n\"Kapital#2/GrundText\" = \"Faktura {Fakturanr 2}\"");
    assert_has(proposal("Ärende;Gäldenär;Medgäldenär;Kapital\n"), "\n\"Svarande#2/Namn1\" = \"{Medgäldenär}\"");
}

#[test]
fn a_second_line_or_telephone_is_no_second_debtor() {
    let map = proposal("Ärende;Namn 1;Namn 2;Adress 1;Adress 2;Telefon 2;Medgäldenär;Kapital 1;Kapital 2\n");
    assert_has(&map, "\nNamn2 = \"{Namn 2}\"");
    assert_has(&map, "\n\"Svarande/SvenskAdress/Utdelningsadress2\" = \"{Adress 2}\"");
    assert_has(&map, "  # \"Telefon 2\",");
}
