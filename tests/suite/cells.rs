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

#[test]
fn a_zero_that_looks_like_an_empty_cell_is_refused() {
    let zero = |code: &str, shows_zeros: bool| {
        let mut book = edited(REDUCTIONS, |sheet| {
            drop(sheet.write_number_with_format(1, 3, 0, &Style::new().set_num_format(code)))
        });
        if !shows_zeros {
            book.worksheet_from_index(0).unwrap().set_screen_gridlines(false);
        }
        let (desk, bytes) = (Desk::new(), book.save_to_buffer().unwrap());
        desk.write("in", with_text_replaced(&bytes, "showGridLines", "showZeros"));
        desk.kfm("build nedsattning in --filer ABC --number 1 --dry-run")
    };
    for (code, shows_zeros) in [("0.00;-0.00;;@", true), ("#,###", true), ("0.00", false)] {
        zero(code, shows_zeros).exits(1).says("shows no digit");
    }
    zero("0.00", true).exits(0).says("0 warnings");
    zero("0.00;-0.00;0.00", false).exits(0).says("0 warnings");
}

/// For a setting that the writer of these workbooks lacks.
pub fn with_text_replaced(book: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut parts = zip::ZipArchive::new(std::io::Cursor::new(book)).unwrap();
    let mut out = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for index in 0..parts.len() {
        let mut part = parts.by_index(index).unwrap();
        out.start_file(part.name().unwrap().replace(old, new), zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut out, std::io::read_to_string(&mut part).unwrap().replace(old, new).as_bytes())
            .unwrap();
    }
    out.finish().unwrap().into_inner()
}

#[test]
fn a_formula_that_waits_to_be_worked_out_by_hand_has_no_value() {
    let (desk, mut book) = (Desk::new(), edited(REDUCTIONS, |sheet| drop(sheet.write_formula(1, 3, "=150-50"))));
    let manual = r#"calcMode="manual" calcOnSave="0""#;
    desk.write("in", with_text_replaced(&book.save_to_buffer().unwrap(), r#"fullCalcOnLoad="1""#, manual));
    desk.kfm("build nedsattning in --filer ABC --number 1").exits(1).says("formula that has no value");
}

#[test]
fn an_error_value_in_a_csv_is_no_text() {
    for value in ["#N/A", "#SAKNAS!", "#REFERENS!"] {
        let report = refused(job(NEDS, swap(REDUCTIONS, ";A;", &format!(";{value};")), None));
        assert_has(&only(&report).message, "which is an error or a formula");
    }
}

const CASE: &str = "Referensnummer;AnsokanNamn;Sokande/Postnummer;Sokande/Postort;Namn1;Svarande/Postnummer;Svarande/Postort;Kapital/GrundText;Kapital/Belopp;ValutaKod
R1;Exempel AB;72211;Västerås;Åsa;41101;Göteborg;F1;500;";

fn findings(table: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    let desk = Desk::new();
    desk.write("in", table);
    desk.write("ombud", example("ombud.json"));
    let built = desk
        .kfm(&format!("build bf-ansokan in --defaults ombud --filer ABC --number 1 --output json {flags}"))
        .exits(0)
        .json();
    built["findings"].as_array().unwrap().iter().map(|finding| finding["message"].as_str().unwrap().into()).collect()
}

#[test]
fn a_cell_that_shows_another_currency_is_told_of() {
    let shown = |format: &str, code: &str| {
        let style = Style::new().set_num_format(format);
        let mut book =
            edited(&format!("{CASE}{code}"), |sheet| drop(sheet.write_number_with_format(1, 8, 500, &style)));
        findings(book.save_to_buffer().unwrap(), "").concat()
    };
    assert_has(shown("#,##0.00 [$€-407]", "SEK"), "shows €, but the amount is filed in SEK");
    assert_eq!(shown("#,##0.00 [$€-407]", "EUR") + &shown("#,##0.00 [$kr-41D]", "SEK") + &shown("[$-41D]0", "SEK"), "");
    assert_has(findings(swap(CASE, "500;", "500 kr;EUR"), "").concat(), "shows kr, but the amount is filed in EUR");
}

#[test]
fn a_row_that_continues_a_skipped_party_is_told_of() {
    let skipping = |hidden: &str| {
        let table = format!("{CASE}\nR1;;;;{hidden};F2;600;\nR1;;;;;;;F3;700;");
        let mut book = edited(&table, |sheet| drop(sheet.set_row_hidden(2)));
        findings(book.save_to_buffer().unwrap(), "--hidden-rows skip").concat()
    };
    assert_has(skipping("Örjan;90325;Umeå"), "row 4: the row names no Svarande, and the hidden row 3");
    assert_eq!(skipping(";;"), "");
}

fn told(edit: impl FnOnce(&mut Worksheet)) -> Run {
    build_book(edited(REDUCTIONS, edit), "").0
}

#[test]
fn a_cell_that_shows_another_number_is_refused() {
    let in_ore = Style::new().set_num_format("0\",\"00");
    told(|sheet| drop(sheet.write_number_with_format(1, 3, 1_250_010, &in_ore))).exits(1).says("shows 12500,10");
}

#[test]
fn a_struck_row_is_one_error_and_stays_struck_when_it_is_held_back() {
    let struck = Style::new().set_font_strikethrough();
    let mut book = edited(REDUCTIONS, |sheet| drop(sheet.write_row_with_format(1, 0, ["ABC", "A", "1", "9"], &struck)));
    let desk = Desk::new();
    desk.write("in", book.save_to_buffer().unwrap());
    let build =
        |input: &str, flags: &str| desk.kfm(&format!("build nedsattning {input} --filer ABC --number 1 {flags}"));
    build("in", "--dry-run").exits(1).says("struck through").says("1 error");
    build("in", "--hold-back held").exits(1).says("1 handling is held back");
    build("held", "--dry-run").exits(1).says("struck through");
    build("in", "--force --strict --allow struck-through").exits(0);
}

#[test]
fn a_cell_under_a_shape_or_in_an_unknown_format_is_told_of() {
    let shape = rust_xlsxwriter::Shape::textbox().set_width(64).set_height(20);
    told(|sheet| drop(sheet.insert_shape(2, 3, &shape))).exits(0).says("row 3, column D").says("under a picture");
    assert_eq!(told(|sheet| drop(sheet.insert_shape(2, 4, &shape))).err, "");
    let unknown = Style::new().set_num_format("[DBNum1]0");
    told(|sheet| drop(sheet.write_number_with_format(1, 3, 5, &unknown))).exits(0).says("cannot tell");
    told(|sheet| drop(sheet.write_number_with_format(1, 3, 0, &unknown))).exits(1).says("shows no digit");
}

#[test]
fn the_parts_of_a_workbook_are_where_its_relationships_say() {
    let hidden = Style::new().set_num_format("0;-0;");
    let mut book = edited(REDUCTIONS, |sheet| drop(sheet.write_number_with_format(1, 3, 0, &hidden)));
    let moved = with_text_replaced(&book.save_to_buffer().unwrap(), "styles.xml", "looks.xml");
    let moved = with_text_replaced(&moved, "sharedStrings.xml", "texts.xml");
    assert_has(only(&refused(job(NEDS, moved, None))), "shows no digit");
}

#[test]
fn a_file_of_another_kind_is_named() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for name in ["mimetype", "content.xml"] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    }
    for (bytes, name) in [
        (archive.finish().unwrap().into_inner(), "OpenDocument"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), "old xls"),
        (utf_16("\n<HTML><table><tr><td>OMB-KOD"), "HTML"),
        (b"<?xml version='1.0'?><Workbook><Table>".to_vec(), "Excel 2003"),
    ] {
        let report = refused(job(NEDS, bytes, None));
        assert_has(only(&report), name);
        assert_has(&only(&report).mend, "save it as xlsx");
    }
}
