//! A filer's own export, through a column map.

use crate::support::*;

const BUILD: &str = "build bf-ansokan in --columns map --defaults ombud --filer ABC --number 175 --out out --now 2026-09-15 --allow guessed-century";
const FILE: &str = "out/ABC.BF.ANSOKAN.V2.260915.xml";

fn desk(table: &str, map: &str) -> Desk {
    let desk = Desk::new();
    for (name, text) in [("in", table), ("map", map), ("ombud", &example("ombud.json"))] {
        desk.write(name, text);
    }
    desk
}

fn export() -> [String; 2] {
    ["csv", "toml"].map(|end| example(&format!("exports/ansokan.{end}")))
}

/// Each claim of each case, as its kind, its first amount and the first names of its debtors.
fn claims(desk: &Desk) -> Vec<String> {
    let shown = desk.kfm(&format!("show {FILE} --output json")).exits(0).json();
    let mut lines = Vec::new();
    for case in shown["cases"].as_array().unwrap() {
        for claim in case["claims"].as_array().unwrap().iter().filter(|claim| claim["kind"] != "Processkostnad") {
            let name = |index: &Value| {
                case["parties"][index.as_u64().unwrap() as usize]["name"].as_str().unwrap().split(' ').next().unwrap()
            };
            let names: Vec<&str> = claim["debtors"].as_array().unwrap().iter().map(name).collect();
            lines.push(format!(
                "{} {} {}",
                claim["kind"].as_str().unwrap(),
                claim["amounts"][0]["value"].as_str().unwrap(),
                names.join("+")
            ));
        }
    }
    lines
}

const CLAIMS: [&str; 6] = [
    "Kapital 12500.10 Åsa",
    "Kapital 830.00 Åsa",
    "Inkasso 180.00 Åsa",
    "Kapital 10400.00 Örjan+Märta",
    "Kapital 650.00 Örjan",
    "Inkasso 180.00 Örjan+Märta",
];

#[test]
fn each_debt_goes_against_the_debtors_of_its_rows() {
    let [table, map] = export();
    let desk = desk(&table, &map);
    desk.kfm(&format!("{BUILD} --strict")).exits(0);
    assert_eq!(claims(&desk), CLAIMS);
    let list = read(BF, desk.read(FILE))["ListaAnsokan"].take();
    let [with_rate, without] = [0, 1].map(|case| &list[case]["Delkrav"]["ListaKapital"][0]);
    assert_eq!([&with_rate["GrundText"], &with_rate["Ranta"]["Rantesats"]], ["Faktura 4711 av 2026-05-01", "12.00"]);
    assert_eq!(without["Ranta"], Value::Null);
}

#[test]
fn same_tells_equal_debts_apart_and_refuses_one_debt_with_two_amounts() {
    let [table, map] = export();
    let equal = desk(&swap(&table, "830,00 kr", "12 500,10 kr"), &map);
    equal.kfm(&format!("{BUILD} --strict")).exits(0);
    assert_eq!(claims(&equal)[..2], ["Kapital 12500.10 Åsa", "Kapital 12500.10 Åsa"]);
    desk(&swap(&table, "4712;2026-06-01", "4711;2026-05-01"), &map)
        .kfm(BUILD)
        .exits(1)
        .says("row 3, column M (Kapitalbelopp): Belopp is \"830.00\", but row 2 has");
    let bystander = swap(
        &table,
        "2384;Testgränd 5;903 25;Umeå;H-9;2026-02-15;2026-02-28;10 400,00 kr;;;;180:-;2026-04-20",
        "2384;Testgränd 5;903 25;Umeå;;;;;;;;;",
    );
    desk(&bystander, &map).kfm(BUILD).exits(0).says("row 5: the Svarande is on no row with a debt");
}

#[test]
fn the_proposed_map_needs_three_lines_uncommented() {
    let [table, _] = export();
    let desk = desk(&table, "");
    let proposed = desk.kfm("columns bf-ansokan in --defaults ombud").exits(0).out;
    let doubts: Vec<&str> = proposed
        .lines()
        .filter_map(|line| line.trim().strip_prefix("# ").filter(|rest| rest.starts_with('"') || rest.contains(" = ")))
        .collect();
    assert_eq!(doubts.len(), 3, "{proposed}");
    desk.write("map", doubts.iter().fold(proposed.clone(), |map, line| swap(&map, &format!("# {line}"), line)));
    // Only the filer knows that the rate is agreed, so that is never proposed.
    desk.kfm(&format!("{BUILD} --strict")).exits(1).says("rate-not-agreed");
    desk.kfm(&format!("{BUILD} --strict --allow rate-not-agreed")).exits(0);
    assert_eq!(claims(&desk), CLAIMS);
}

#[test]
fn a_heading_is_taken_only_where_it_can_mean_one_thing() {
    let cases = [
        ("bf-ansokan", "Ref;Namn;Pnr;Postnr;Uppdragsgivare", "\n\"Svarande/PersonOrganisationsNummer\" = \"{Pnr}\""),
        ("bf-ansokan", "Ref;Borgenär;Postnr;Kund;Postnr", "\n\"Sokande/Postnummer\" = \"{Postnr}\""),
        ("bf-ansokan", "Ref;Borgenär;Postnr;Kund;Postnr", "\n\"Svarande/Postnummer\" = \"{Postnr#2}\""),
        ("bf-ansokan", "Ref;Borgenär;Personnr;Kund", "\n# \"Svarande/PersonOrganisationsNummer\" = \"{Personnr}\""),
        ("bf-ansokan", "Ref;Orgnr sökande;Gäldenärens ort", "\n\"Svarande/Postort\" = \"{Gäldenärens ort}\""),
        ("fordringsanmalan", "Aktnr;Gäldenär;Postnr;Borgenär", "\n# Postnummer = \"{Postnr}\""),
        ("fordringsanmalan", "Aktnr;Gäldenär;Borgenär;Postnr", "\nPostnummer = \"{Postnr}\""),
        ("fordringsanmalan", "Namn;Personnr;Klient", "\nNamnGaldenar = \"{Namn}\""),
        ("fordringsanmalan", "Aktnr;Fakturanr;Kapital", "\n# Skuld = [\"Aktnr\"]"),
        ("bf-ansokan", "Ref;Saldo", "\n# \"Kapital/Belopp\" = \"{Saldo}\""),
        ("nedsattning", "Ärende;Betalt kapital;Transaktions-ID", "[payment]\nid = \"{Transaktions-ID}\""),
        ("nedsattning", "Ärende;Kapital;Betaldag", "[payment]\n# date = \"{Betaldag}\""),
        ("nedsattning", "Ärende;Kapital", "[paid]\n# KAPITAL = \"{Kapital}\""),
        ("nedsattning", "Ärende;Kvarvarande kapital (kr)", "\nKAPITAL = \"{Kvarvarande kapital (kr)}\""),
    ];
    for (format, header, line) in cases {
        desk(&format!("{header}\n"), "").kfm(&format!("columns {format} in")).exits(0).says(line);
    }
    let hints = desk("Referensnummer;Personnr;Förfallodatum\n1;2;3\n", "")
        .kfm("build bf-ansokan in --output json")
        .exits(1)
        .json();
    assert_has(&hints["findings"][0]["mend"], "Remove it, or map");
    assert_has(&hints["findings"][1]["mend"], "Did you mean Forfallodag?");
}

#[test]
fn what_is_proposed_for_each_example_is_in_its_map() {
    for (format, name) in [
        ("nedsattning", "nedsattning"),
        ("fordringsanmalan", "fordringsanmalan"),
        ("amal-andring", "amal-andring"),
        ("bf-ansokan", "ansokan"),
    ] {
        let map = example(&format!("exports/{name}.toml"));
        let proposed =
            desk(&example(&format!("exports/{name}.csv")), "").kfm(&format!("columns {format} in")).exits(0).out;
        let sure: Vec<&str> = proposed.lines().filter(|line| !line.starts_with('#') && line.contains("= \"")).collect();
        let made = map.lines().filter(|line| line.contains('{')).count();
        assert!(sure.iter().all(|line| map.contains(line)) && sure.len() + 1 >= made, "{proposed}");
    }
}

#[test]
fn a_mistake_has_its_line_and_nothing_is_written() {
    let [table, map] = export();
    let cases = [
        ("Namn1 = \"{", "Nanm1 = \"{", "map:8:", "Did you mean Namn1?"),
        ("\"{Ort}\"", "\"{Ort\"", "map:12:", "brace"),
        ("\"{Ort}\"", "{Ort}", "map:12:", "TOML"),
        ("FastArligRanta", "Fast", "map:16:", "must be Referensranta8Procent"),
        ("Kapital = [", "Faktura = [", "map:29:", "Use Sokande, Svarande"),
        ("[same]", "[samma]", "map:28:", "unknown field"),
        ("ignore", "version = 2\nignore", "map:1:", "Upgrade kfm"),
        ("Forfallodag", "\"Svarande/Namn1\"", "map:13:", "given on line 8 too"),
        ("{Postnr}", "{Postnummer}", "in:1:", "line 11 of the map"),
        ("\"Intern notering\"", "", "in:1:19", "neither uses nor ignores Intern notering"),
    ];
    for (old, new, place, words) in cases {
        let desk = desk(&table, &swap(&map, old, new));
        desk.kfm(BUILD).exits(1).says(place).says(words);
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn a_workbook_gives_the_same_claims_and_a_wrong_sheet_is_refused() {
    let [table, map] = export();
    let (desk, mut book) = (desk("", &map), crate::tables::workbook(&table));
    book.add_worksheet().set_name("Summa").unwrap().write(0, 0, "Totalt").unwrap();
    desk.write("in", book.save_to_buffer().unwrap());
    desk.kfm(&format!("{BUILD} --sheet Summa")).exits(1).says("the sheet Summa has no row");
    assert!(!desk.path("out").exists());
    desk.kfm(&format!("{BUILD} --strict")).exits(0);
    assert_eq!(claims(&desk), CLAIMS);
    assert_has(String::from_utf8(desk.read(FILE)).unwrap(), "Faktura 4711 av 2026-05-01<");
}

#[test]
fn held_rows_keep_their_own_form() {
    let [table, map] = export();
    let faulty = swap(&table, "650,00 kr", "sexhundra");
    let desk = desk(&faulty, &map);
    desk.kfm(&format!("{BUILD} --hold-back held")).exits(1).says("row 6, column M (Kapitalbelopp)");
    let held = faulty.lines().filter(|line| !line.starts_with("2026-1001")).map(|line| format!("{line}\r\n"));
    assert_eq!(String::from_utf8(desk.read("held")).unwrap(), held.collect::<String>());
}

#[test]
fn a_long_name_runs_on_and_an_empty_part_is_told_of() {
    let [table, map] = export();
    let desk = desk(
        &swap(&table, "4712;2026-06-01", "4712;")
            .replace("Åsa Testsson", "Åsa Margareta Kristina Testsson Exempelgren"),
        &map,
    );
    desk.kfm(BUILD).exits(0).says("warning[empty-part]: row 3, column K (Fakturadatum)");
    let svarande = &read(BF, desk.read(FILE))["ListaAnsokan"][0]["ListaSvarande"][0];
    assert_eq!([&svarande["Namn1"], &svarande["Namn2"]], ["Åsa Margareta Kristina Testsson", "Exempelgren"]);
}

#[test]
fn a_value_that_is_not_translated_is_refused() {
    let (table, map) = (example("exports/amal-andring.csv"), example("exports/amal-andring.toml"));
    let build = "build amal-andring in --columns map --filer ABC --number 1 --now 2026-09-15 --strict";
    let sound = desk(&table, &map);
    assert_has(String::from_utf8(sound.read(sound.kfm(build).exits(0).out.trim())).unwrap(), ">EXEMPEL-MAKULERING<");
    desk(&swap(&table, ";M", ";X"), &map).kfm(build).exits(1).says("row 3, column G (Orsak)").says("no translation");
}

#[test]
fn a_warning_can_be_allowed_or_denied_and_an_error_cannot_be_allowed() {
    let [table, map] = export();
    let (desk, plain) = (desk(&table, &map), swap(BUILD, " --allow guessed-century", ""));
    desk.kfm(&format!("{plain} --strict")).exits(1).says("warning[guessed-century]");
    desk.kfm(&format!("{plain} --deny guessed-century")).exits(1).says("error[guessed-century]");
    desk.kfm(&format!("{plain} --deny guessed-century --hold-back held")).exits(1).says("1 handling is held back");
    assert_eq!(claims(&desk), CLAIMS[3..]);
    desk.kfm(&format!("{plain} --allow summa-belopp")).exits(2).says("cannot be allowed");
    desk.kfm(&format!("{plain} --allow guessed-centry")).exits(2).says("nearest are guessed-century");

    let dear = swap(&fixture_text(BF), "991-2346", "991-2347");
    let report = |options: Options| {
        BF.validate(dear.as_bytes(), &options).map(|report| (report.errors, report.warnings > 0)).unwrap()
    };
    assert_eq!(report(options()), (0, true));
    assert_eq!(report(options().with_allowed("giro-check-digit")), (0, false));
    assert_eq!(report(options().with_denied("giro-check-digit")), (1, false));
    assert!(
        !BF.validate(swap(&dear, "24917.15", "1").as_bytes(), &options().with_allowed("summa-belopp"))
            .unwrap()
            .is_valid()
    );
}

/// A ledger with the example export in it, and a way to reduce it.
fn reduce(desk: &Desk, rows: &str, out: &str) -> Run {
    desk.write("paid", format!("Ärendenr;Betaldag;Delkrav;Betalt kapital;Betald inkassoavgift\n{rows}\n"));
    desk.write("paid.toml", std::fs::read(root().join("tests/released/0.1.1/paid.toml")).unwrap());
    let number = if out == "1" { "--number 1" } else { "" };
    desk.kfm(&format!(
        "build nedsattning paid --columns paid.toml --filer ABC {number} --ledger ledger --out {out} --now 2026-10-01 \
         --allow interest-left-behind"
    ))
}

fn desk_with_ledger() -> Desk {
    let [table, map] = export();
    let desk = desk(
        &table
            .lines()
            .filter(|line| !line.contains("Märta") && !line.contains("G-2"))
            .map(|line| format!("{line}\n"))
            .collect::<String>(),
        &map,
    );
    desk.kfm(&format!("{BUILD} --ledger ledger")).exits(0);
    desk
}

#[test]
fn what_remains_comes_from_the_ledger_and_counts_files_that_wait() {
    let desk = desk_with_ledger();
    assert_eq!(reduce(&desk, "2026-1001;09-28;1;4 500,10;180\n2026-1002;09-28;;400;0", "1").exits(0).err, "");
    let records = read(NEDS, desk.read("1/ABC.NEDS"))["Poster"].take();
    assert_eq!(
        [&records[0]["Kapitalpost"]["KAPITAL"], &records[1]["Kostnadspost"]["INK-KRAV"]],
        [&json!("8000.00"), &json!(0)]
    );
    assert_eq!(
        [&records[2]["Kapitalpost"]["LOPNR-DELKRAV"], &records[2]["Kapitalpost"]["KAPITAL"], &records[3]],
        [&json!(1), &json!("10000.00"), &Value::Null]
    );
    reduce(&desk, "2026-1001;09-30;1;1000;", "2").exits(0);
    desk.kfm("show 2/ABC.NEDS --ledger ledger").exits(0).says("KAPITAL 8000.00 → 7000.00").says("lowered by 1000.00");
    let case = desk.kfm("ledger show 2026-1001 --ledger ledger --output json").exits(0).json()["cases"][0].take();
    assert_eq!(
        [&case["applied"][0]["amount"], &case["current"][0]["amount"], &case["files"][0]["number"]],
        ["12500.10", "7000.00", "175"]
    );
    assert_eq!(case["reductions"].as_array().unwrap().len(), 3);
    reduce(&desk, "2026-1001;09-30;1;1 000,00 kr;0", "3").exits(0).says("is now subtracted again");
    desk.kfm("ledger show nothing --ledger ledger").exits(1);
    desk.kfm("ledger show nothing --ledger typo").exits(2).says("no such ledger");
    assert!(!desk.path("typo").exists());
}

#[test]
fn a_payment_is_never_guessed_at_or_divided() {
    let desk = desk_with_ledger();
    let cases = [
        ("2026-9999;;1;100;", "no ledger or application"),
        ("2026-1001;;;1000;", "it may be 1 or 2"),
        ("2026-1001;;2;831;", "more than the 830.00"),
        ("2026-1001;;7;1;", "claims no such amount"),
        ("2026-1001;;1;-5;", "above zero"),
    ];
    for (row, words) in cases {
        reduce(&desk, row, "1").exits(1).says(words);
    }
    assert!(!desk.path("1").exists());
}

#[test]
fn a_remainder_that_only_one_delkrav_can_have_names_it_with_a_warning() {
    let desk = desk_with_ledger();
    desk.write("n", "OMB-KOD;OMB-REFNR;KAPITAL\nABC;2026-1001;8000\n");
    desk.kfm("build nedsattning n --filer ABC --number 1 --ledger ledger --dry-run")
        .exits(0)
        .says("guessed-delkrav")
        .says("12500.10 → 8000.00");
}

#[test]
fn the_payments_of_a_case_are_added_up_and_put_in_order() {
    let desk = desk_with_ledger();
    let rows = "2026-1001;09-20;2;30;80\n2026-1002;09-20;1;400;\n2026-1001;09-21;1;100;\n2026-1001;09-22;1;400,10;100";
    reduce(&desk, &format!("{rows}\n2026-1001;09-21;1;100,00;"), "1").exits(1).says("the row is the same as row 4");
    reduce(&desk, &format!("{rows}\n2026-1001;09-23;1;-50;"), "1").exits(1);
    assert_eq!(reduce(&desk, rows, "1").exits(0).err, "");
    let records = read(NEDS, desk.read("1/ABC.NEDS"))["Poster"].take();
    let capitals = [0, 1, 3].map(|at| &records[at]["Kapitalpost"]["KAPITAL"]);
    assert_eq!(capitals, ["12000.00", "800.00", "10000.00"]);
    assert_eq!(records[2]["Kostnadspost"]["INK-KRAV"], 0);
}

#[test]
fn a_fee_on_only_one_debtors_rows_is_not_shared_in_silence() {
    let [table, map] = export();
    let without = |line: &str| if line.contains("Märta") { swap(line, "180:-", "") } else { line.into() } + "\n";
    desk(&table.lines().map(without).collect::<String>(), &map)
        .kfm(BUILD)
        .exits(0)
        .says("different parts of the Inkasso");
}

#[test]
fn no_map_is_proposed_from_a_row_of_data() {
    let [table, _] = export();
    let run =
        desk(table.split_once('\n').unwrap().1, "").kfm("columns bf-ansokan in --mask").exits(1).says("no headings");
    assert!(!(run.out + &run.err).contains("Testsson"));
}

#[test]
fn the_page_of_a_dry_run_has_its_errors() {
    let [table, map] = export();
    let run = desk(&swap(&table, "820414-2387", "820414-2388"), &map).kfm(&format!("{BUILD} --dry-run --output html"));
    assert_has(run.exits(1).out, "has the wrong check digit");
}

#[test]
fn one_debt_of_an_earlier_claim_is_known_again() {
    let (desk, table) = (Desk::new(), example("fordringsanmalan.csv"));
    desk.write("all", &table);
    desk.write("one", table.split_inclusive('\n').take(2).collect::<String>());
    desk.kfm("build fordringsanmalan all --filer ABC --number 1 --ledger ledger --out 1").exits(0);
    desk.kfm("build fordringsanmalan one --filer ABC --ledger ledger --out 2").exits(0).says("is already in the file");
}
