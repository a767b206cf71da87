//! CSV and xlsx as people save them.

use kfm_filing::{Defaults, Job, Outcome};
use rust_xlsxwriter::{ExcelDateTime, Workbook};

use crate::support::*;

const HEADER: &str =
    "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA;UPPL-DAT;RENTE-DAT;ANS-AVG;OMBUD;INK-KRAV;PAMINN;AMORT";

/// The rows of the Nedsättning fixture.
fn table() -> String {
    let reference = read(NEDS, fixture(NEDS))["Poster"][3]["Kapitalpost"]["OMB-REFNR"].take();
    format!(
        "{HEADER}\nABC;2026-1001;1;8\u{a0}000,00;399,50;2026-09-30;2026-09-30;;;;;\nABC;2026-1001;98;0;;;;;;;;\nABC;2026-1001;;;;;;;190,00;0;;\nABC;{};2;1,25;;;;;;;;\n",
        reference.as_str().unwrap()
    )
}

pub fn job(format: &Format, table: impl AsRef<[u8]>, defaults: Option<&str>) -> Result<(Vec<u8>, Outcome), Error> {
    let (desk, options) = (Desk::new(), options().with_filer("ABC").with_number(31));
    let defaults = defaults.map(|text| Defaults::read(format, text.as_bytes(), &options)).transpose()?;
    let outcome = defaults
        .into_iter()
        .fold(Job::new(format, desk.path("out"), options), Job::with_defaults)
        .build(table.as_ref())?;
    Ok((std::fs::read(&outcome.files[0].path).unwrap(), outcome))
}

/// The table as a workbook, with numbers and dates in cells of their own kinds.
pub fn workbook(table: &str) -> Workbook {
    let mut book = Workbook::new();
    let (sheet, date) = (book.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd"));
    for (row, column, text) in (0..)
        .zip(table.lines())
        .flat_map(|(row, line)| (0..).zip(line.split(';')).map(move |(column, text)| (row, column, text)))
    {
        match (text.replace('\u{a0}', "").replace(',', ".").parse::<f64>(), ExcelDateTime::parse_from_str(text)) {
            (Ok(number), _) => sheet.write_number(row, column, number),
            (_, Ok(day)) if text.len() == 10 => sheet.write_datetime_with_format(row, column, day, &date),
            _ => sheet.write_string(row, column, text),
        }
        .unwrap();
    }
    book
}

#[test]
fn however_the_table_is_saved_it_builds_the_same_file() {
    let plain = table();
    let (header, rows) = plain.split_once('\n').unwrap();
    let quoted: String = plain.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\",\""))).collect();
    let variants: Vec<Vec<u8>> = vec![
        latin_1(&plain.replace('\n', "\r\n")),
        utf_16(&plain.replace(';', "\t").replace('\n', "\r\n")),
        workbook(&plain).save_to_buffer().unwrap(),
        workbook(&format!("Nedsättningar\n\n{plain}")).save_to_buffer().unwrap(),
        format!("\u{feff}sep=;\n{plain}").into(),
        format!("Nedsättningar, oktober\n;;;\n{header}\n\n{rows};;;;\n\n").into(),
        format!("{}\n{rows}", header.to_lowercase().replace('-', " ").replace("paminn", "Påminn")).into(),
        plain.replace('\u{a0}', "").replace(',', ".").replace(';', ",").into(),
        plain.replace("2026-09-30", "20260930").replace('\n', "\r").into(),
        plain.trim_end().replace(";", " ; ").into(),
        quoted.into(),
        plain
            .replace("KAPITAL", "BELOPP;KAPITAL")
            .replace(";1;8", ";1;;8")
            .replace(";98;0", ";98;0;")
            .replace(";;190", ";;;190")
            .replace(";2;", ";2;;")
            .into(),
    ];
    for (index, variant) in variants.into_iter().chain([plain.clone().into()]).enumerate() {
        assert_eq!(
            job(NEDS, variant, None).unwrap_or_else(|error| panic!("{index}: {error}")).0,
            fixture(NEDS),
            "{index}"
        );
    }
}

#[test]
fn what_is_in_doubt_is_refused_with_its_row_and_column() {
    let cases = [
        ("8\u{a0}000,00", "1,234", (2, 4), "ambiguous"),
        ("8\u{a0}000,00", "1.234", (2, 4), "ambiguous"),
        ("8\u{a0}000,00", "80 00,00", (2, 4), "not a number"),
        ("2026-09-30;2026-09-30", "03/04/26;", (2, 6), "ambiguous"),
        ("2026-09-30;2026-09-30", ";", (2, 6), "must have UPPL-DAT"),
        ("2026-1001;98", "1,98204E+11;98", (3, 2), "destroyed"),
        ("190,00;0", "190,00;0,50", (4, 10), "whole number"),
        ("190,00;0;", ";;", (4, 1), "no filled cell tells"),
        ("1,25;;;;;;;;", "1,25;;;;;;;;;x", (5, 13), "no header"),
        ("KAPITAL", "KAPTIAL", (1, 4), "Did you mean KAPITAL?"),
        ("AMORT", "OMBUD", (1, 12), "same field"),
    ];
    for (old, new, (row, column), words) in cases {
        let report = refused(job(NEDS, swap(&table(), old, new).replace('\n', "\r\n"), None));
        let finding = report.findings.iter().find(|finding| finding.severity == Severity::Error).unwrap();
        assert_eq!((report.errors, finding.line, finding.column), (1, Some(row), Some(column)), "{finding}");
        assert_has(finding, words);
        assert_has(finding, &format!("row {row}"));
    }
    assert_has(
        only(&refused(job(NEDS, swap(&table(), ";190", ";\"190"), None))),
        "4:1: error[input]: a quote in this row is never closed",
    );
    assert_has(only(&refused(job(NEDS, b"OMB-KOD;OMB-REFNR;AMORT\nABC;K\x8are;1", None))), "Mac Roman");
}

#[test]
fn one_row_may_reduce_both_capital_and_costs() {
    let (header, records) = ("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;BELOPP;AMORT", |rows: &str| {
        job(NEDS, rows, None).map(|(file, _)| file)
    });
    assert_eq!(
        records(&format!("{header}\nABC;A;1;5;;7\nABC;B;1;;;9\n")).unwrap(),
        records(&format!("{header}\nABC;A;1;5\nABC;A;;;;7\nABC;B;;;;9\n")).unwrap()
    );
    assert_has(only(&refused(records(&format!("{header}\nABC;A;1;5;6;\n")))), "do not make one");
}

#[test]
fn a_number_cell_is_what_it_shows_and_a_broken_one_is_not_blank() {
    let mut book = workbook(&format!("{HEADER}\nABC;A;1"));
    book.worksheet_from_index(0).unwrap().write_number(1, 3, 1234.0 + 0.1 + 2e-13).unwrap();
    assert_eq!(
        read(NEDS, job(NEDS, book.save_to_buffer().unwrap(), None).unwrap().0)["Poster"][0]["Kapitalpost"]["KAPITAL"],
        "1234.10"
    );
    book.worksheet_from_index(0)
        .unwrap()
        .write_formula(1, 4, rust_xlsxwriter::Formula::new("=1/0").set_result("#DIV/0!"))
        .unwrap();
    assert_has(only(&refused(job(NEDS, book.save_to_buffer().unwrap(), None))), "#DIV/0!");
}

pub fn applications_from(table: &str) -> Result<(Value, Outcome), Error> {
    job(BF, table, Some(&example("ombud.json"))).map(|(file, outcome)| (read(BF, file)["ListaAnsokan"].take(), outcome))
}

#[test]
fn rows_with_one_key_make_one_handling_with_the_defaults() {
    let table = example("ansokan.csv");
    let lines: Vec<&str> = table.lines().collect();
    for table in [table.clone(), [lines[0], lines[1], lines[3], lines[2]].join("\n")] {
        let (list, _) = applications_from(&table).unwrap();
        let claims = list[0]["Delkrav"]["ListaKapital"].as_array().unwrap();
        assert_eq!(
            claims
                .iter()
                .map(|claim| (claim["Belopp"].as_str().unwrap(), claim["Ranta"].is_object()))
                .collect::<Vec<_>>(),
            [("12500.10", true), ("830.00", false)]
        );
        assert_eq!((list.as_array().unwrap().len(), &list[1]["Ombud"]["OmbudNamn"]), (2, &json!("Exempel Inkasso AB")));
    }
    assert_has(only(&refused(applications_from(&format!("{table}{}", lines[2])))), "the same as row 3");
    assert_has(
        only(&refused(applications_from(&swap(&table, "Kapital/Belopp", "Belopp")))),
        "Kapital/Belopp or Forseningsersattning/Belopp",
    );
    assert_has(
        only(&refused(applications_from(
            &swap(&swap(&table, "Kapital/RanteTyp", "Kapital/RanteTyp;AnsokanGrundText"), "Procent", "Procent;a")
                .replace("4712.;;", "4712.;;;b"),
        ))),
        "row 2 has \"a\"",
    );
}

#[test]
fn a_row_may_choose_another_branch_than_the_defaults() {
    let table = swap(&example("ansokan.csv"), "RanteTyp\n", "RanteTyp;Ombud/Plusgironummer\n")
        .replace("Procent\n", "Procent;999999-6\n");
    let giro =
        |index: usize| applications_from(&table).unwrap().0[index]["Ombud"]["Kontaktuppgifter"]["PlusBankGiro"].take();
    assert_eq!([giro(0), giro(1)], [json!({"Plusgironummer": "999999-6"}), json!({"Bankgironummer": "991-2346"})]);
}

#[test]
fn numbers_of_people_and_places_are_normalised() {
    let cases = [
        ("19820414-2387", "198204142387", 0),
        ("820414-2387", "198204142387", 1),
        ("041208-2380", "200412082380", 1),
        ("559999-0016", "165599990016", 0),
    ];
    for (written, value, guesses) in cases {
        let table = swap(
            &swap(&example("ansokan.csv"), "19820414-2387", written),
            "RanteTyp\n",
            "RanteTyp;Svarande/Telefonnummer1\n",
        )
        .replace("Procent\n", "Procent;070-174 06 05\n");
        let (list, outcome) = applications_from(&table).unwrap();
        let (svarande, contact) =
            (&list[0]["ListaSvarande"][0], &list[0]["ListaSvarande"][0]["SvarandeKontaktuppgifter"]);
        assert_eq!(
            [
                &svarande["PersonOrganisationsNummer"],
                &contact["Adress"]["SvenskAdress"]["Postnummer"],
                &contact["Telefonnummer1"]
            ],
            [value, "41101", "0701740605"]
        );
        assert_eq!(rules_of(&outcome.report), vec!["guessed-century"; guesses]);
    }
}

#[test]
fn a_plus_means_a_hundred_years_older() {
    let (list, outcome) = applications_from(&swap(&example("ansokan.csv"), "19820414-2387", "820414+2387")).unwrap();
    assert_eq!(list[0]["ListaSvarande"][0]["PersonOrganisationsNummer"], "188204142387");
    assert_eq!(rules_of(&outcome.report), ["person-id-possible", "guessed-century"]);
}

#[test]
fn each_format_has_an_example_and_a_template_that_build() {
    for (format, name, handlingar) in [
        (BF, "ansokan.csv", 2),
        (NEDS, "nedsattning.csv", 3),
        (FORDRAN, "fordringsanmalan.csv", 2),
        (AMAL, "amal-andring.csv", 2),
    ] {
        let (table, defaults) = (example(name), (name == "ansokan.csv").then(|| example("ombud.json")));
        let (file, outcome) = job(format, &table, defaults.as_deref()).unwrap();
        assert_clean(&outcome.report);
        assert_eq!(check(format, file).handlingar, handlingar);
        let template = String::from_utf8(kfm_filing::csv_template(format).unwrap()).unwrap();
        let names: Vec<&str> = template.trim_start_matches('\u{feff}').trim_end().split(';').collect();
        let own: Vec<&str> = table.lines().next().unwrap().split(';').collect();
        let refilled = table.lines().skip(1).map(|line| {
            names
                .iter()
                .map(|name| own.iter().position(|own| own == name).map_or("", |at| line.split(';').nth(at).unwrap()))
                .collect::<Vec<_>>()
                .join(";")
        });
        assert_eq!(
            job(format, template.clone() + &refilled.collect::<Vec<_>>().join("\n"), defaults.as_deref())
                .unwrap()
                .1
                .files[0]
                .size,
            outcome.files[0].size
        );
    }
}

#[test]
fn each_ingivare_gets_a_list_of_its_own() {
    let table = example("fordringsanmalan.csv").replacen(
        "ABC;559999-0016;19820414-2387;Åsa Testsson;Exempel Energi AB;F-4712",
        "XYZ;559999-0024;19820414-2387;Åsa Testsson;Exempel Energi AB;F-4712",
        1,
    );
    let lists = read(FORDRAN, job(FORDRAN, table, None).unwrap().0)["FordringsanmalanLista"].take();
    let shape: Vec<_> = lists
        .as_array()
        .unwrap()
        .iter()
        .map(|list| {
            (list["Ingivare"]["IntressentId"].as_str().unwrap(), list["Fordringsanmalan"].as_array().unwrap().len())
        })
        .collect();
    assert_eq!(shape, [("ABC", 2), ("XYZ", 1)]);
}

#[test]
fn a_default_may_be_a_table_but_never_an_amount_that_can_be_left_blank() {
    assert_eq!(job(NEDS, table().replace("\nABC;", "\n;"), Some("OMB-KOD\nABC")).unwrap().0, fixture(NEDS));
    assert_has(only(&refused(job(NEDS, table(), Some(r#"{"AMORT": 0}"#)))), "cannot have a default");
}

#[test]
fn a_letter_and_its_accent_become_one_character() {
    let table = example("fordringsanmalan.csv");
    let decomposed = table.replacen('Å', "A\u{30a}", 1).replace('Ö', "O\u{308}");
    assert_eq!(job(FORDRAN, decomposed, None).unwrap().0, job(FORDRAN, table, None).unwrap().0);
}

#[test]
fn a_decimal_comma_cannot_shift_the_cells() {
    let table = "OMB-KOD,OMB-REFNR,LOPNR-DELKRAV,KAPITAL,UPPL-RENTA\nABC,R,1,8000,00,\n";
    assert_has(only(&refused(job(NEDS, table, None))), "row 2: the row has more cells");
    assert!(job(NEDS, swap(table, "8000,00", "\"8000,00\""), None).is_ok());
}

#[test]
fn what_is_left_out_merged_or_doubled_is_warned_of() {
    let table = example("ansokan.csv");
    let [header, first, ..] = table.lines().collect::<Vec<_>>()[..] else { panic!() };
    let demands =
        format!("{header};InkassokravKostnad;InkassokravDatum\n{first};180;2026-06-10\n2026-1001;;;;;;;;;;;;");
    let fees =
        format!("{header};Ansokningsavgift;OvrigaKostnader;OvrigaKostnaderTyp\n{first};300\n2026-1001;;;;;;;;;;;;");
    let cases = [
        (format!("{first}\n{header}\n{first}"), "row 1: the row stands above the header"),
        (
            format!("{table}2026-1002;;;;;;;;;10 400,00;Hyra för mars."),
            "row 5: the Kapital is the same as in row 4, and counts once",
        ),
        (format!("{demands};180;2026-07-10"), "InkassokravKostnad is 180 as in an earlier row"),
        (format!("{table}{}", swap(first, "Göteborg", "GÖTEBORG")), "the Svarande is that of row 2 but for spelling"),
        (format!("{fees};;125;Bevis"), "Ansokningsavgift"),
    ];
    for (table, words) in cases {
        let report = applications_from(&table).unwrap().1.report;
        assert!(report.findings.iter().any(|finding| finding.message.contains(words)), "{words}: {report:?}");
    }
    assert_clean(&applications_from(&format!("{demands};;2026-07-10")).unwrap().1.report);
}
