//! What is filed is what the user saw.

use rust_xlsxwriter::{Format as Style, Formula, Workbook, Worksheet};

use crate::support::*;
use crate::tables::{job, workbook};

const REDUCTIONS: &str = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;A;1;100\nABC;B;1;200";

fn edited(table: &str, edit: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut book = workbook(table);
    edit(book.worksheet_from_index(0).unwrap());
    book
}

fn build_book(mut book: Workbook, flags: &str) -> (Run, Vec<Value>) {
    let desk = Desk::new();
    desk.write("in", book.save_to_buffer().unwrap());
    let run = desk.kfm(&format!("build nedsattning in --filer ABC --number 1 --out out {flags}"));
    let records = if run.code == 0 { read(NEDS, desk.read("out/ABC.NEDS"))["Poster"].take() } else { json!([]) };
    (run, records.as_array().unwrap().iter().map(|record| record["Kapitalpost"].clone()).collect())
}

#[test]
fn a_formula_counts_only_if_it_was_worked_out() {
    let with = |formula: Formula| edited(REDUCTIONS, |sheet| drop(sheet.write_formula(1, 3, formula)));
    build_book(with(Formula::new("=150-50")), "").0.exits(1).says("formula that has no value");
    let (run, records) = build_book(with(Formula::new("=1").set_result("50.349999999998545")), "");
    assert_eq!(records[0]["KAPITAL"], "50.35");
    run.says("their values may be old");
}

#[test]
fn a_number_is_filed_as_its_format_shows_it() {
    let shown = |column: u16, number: f64, code: &str| {
        build_book(
            edited(REDUCTIONS, |sheet| {
                drop(sheet.write_number_with_format(1, column, number, &Style::new().set_num_format(code)))
            }),
            "",
        )
    };
    let (run, records) = shown(1, 123.0, "0000000");
    assert_eq!(records[0]["OMB-REFNR"], "0000123");
    run.says("holds the number 123");
    shown(3, 100.49, "0").0.exits(0).says("is filed as 100.49, but the cell shows 100");
    shown(3, 0.5, "0%").0.exits(1).says("no rate");
    assert_eq!(shown(3, 1234.5, "#,##0.00 \"kr\"").0.exits(0).err, "");
}

fn capitals(mut book: Workbook) -> Result<Value, Error> {
    let (file, _) = job(BF, book.save_to_buffer().unwrap(), Some(&example("ombud.json")))?;
    Ok(read(BF, file)["ListaAnsokan"][0]["Delkrav"]["ListaKapital"].take())
}

#[test]
fn a_percentage_is_the_rate_that_it_shows() {
    let table = swap(
        &swap(&example("ansokan.csv"), "RanteTyp\n", "RanteTyp;Kapital/Rantesats\n"),
        "Referensranta8Procent",
        "FastArligRanta",
    );
    let book = edited(&table, |sheet| {
        drop(sheet.write_number_with_format(1, 13, 0.125, &Style::new().set_num_format("0.0%")))
    });
    assert_eq!(capitals(book).unwrap()[0]["Ranta"]["Rantesats"], "12.50");
}

#[test]
fn a_merged_cell_holds_for_each_row_unless_it_is_an_amount() {
    let merged = |column: u16, text: &str| {
        edited(&example("ansokan.csv"), |sheet| drop(sheet.merge_range(1, column, 2, column, text, &Style::new())))
    };
    assert_eq!(capitals(merged(12, "Referensranta8Procent")).unwrap()[1]["Ranta"]["RanteTyp"], "Referensranta8Procent");
    assert_has(only(&refused(capitals(merged(9, "500")))), "merged over several rows");
}

#[test]
fn hidden_rows_must_be_settled_and_a_hidden_column_is_told_of() {
    let hidden = || edited(REDUCTIONS, |sheet| drop(sheet.set_row_hidden(1)));
    build_book(hidden(), "").0.exits(1).says("row 2 is hidden");
    assert_eq!(build_book(hidden(), "--hidden-rows include").1.len(), 2);
    let (_, records) = build_book(hidden(), "--hidden-rows skip");
    assert_eq!((records.len(), &records[0]["OMB-REFNR"]), (1, &json!("B")));
    build_book(edited(REDUCTIONS, |sheet| drop(sheet.set_column_hidden(3))), "").0.says("column is hidden");
}

#[test]
fn a_second_or_hidden_sheet_is_read_only_when_it_is_named() {
    let two_sheets = |is_hidden: bool| {
        let mut book = workbook(REDUCTIONS);
        let sheet = book.add_worksheet().set_name("Gamla").unwrap().set_hidden(is_hidden);
        sheet
            .write_row_matrix(0, 0, [["OMB-KOD", "OMB-REFNR", "LOPNR-DELKRAV", "KAPITAL"], ["ABC", "C", "1", "5"]])
            .unwrap();
        book
    };
    build_book(two_sheets(false), "").0.exits(1).says("--sheet");
    assert_eq!(build_book(two_sheets(true), "").1.len(), 2);
    assert_eq!(build_book(two_sheets(true), "--sheet gamla").1[0]["OMB-REFNR"], "C");
    build_book(two_sheets(false), "--sheet Nya").0.exits(1).says("Sheet1 or Gamla");
}

#[test]
fn a_csv_is_held_to_its_quoting() {
    let table = example("ansokan.csv");
    let build = |table: String| job(BF, table, Some(&example("ombud.json")));
    let stray = swap(&swap(&table, "Obetald faktura 4711", "\"Obetald faktura 4711"), "Hyra för", "\"Hyra\" för");
    assert_has(only(&refused(build(stray))), "text after the quote that closes it on line 4");
    let paired = swap(&swap(&table, "Obetald faktura 4711", "\"Obetald faktura 4711"), "Hyra för mars.", "Skärm 27\"");
    assert_has(only(&build(paired).unwrap().1.report), "whole rows");
    assert_clean(&build(swap(&table, "Hyra för mars.", "\"Hyra; mars\noch \"\"april\"\".\"")).unwrap().1.report);
}

#[test]
fn a_file_that_is_cut_short_or_in_a_dos_code_page_is_noticed() {
    let whole = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;A;1;100,00\nABC;B;1;12500,00";
    assert_clean(&job(NEDS, whole, None).unwrap().1.report);
    assert_has(only(&job(NEDS, &whole[..whole.len() - 5], None).unwrap().1.report), "cut short");
    assert_has(only(&refused(job(NEDS, b"OMB-KOD;OMB-REFNR;AMORT\nABC;Malm\x94;1\n", None))), "DOS code page");
}

#[test]
fn spaces_and_letter_case_do_not_split_a_debtor() {
    let table = example("fordringsanmalan.csv");
    let varied = table.replacen("ABC;", "abc;", 1).replacen("Åsa Testsson", "Åsa\u{a0}Testsson", 1);
    assert_eq!(job(FORDRAN, varied, None).unwrap().0, job(FORDRAN, table, None).unwrap().0);
}
