//! Workbooks of reductions, in which one cell of each row has a random value, format and way of hiding.

use fastrand::Rng;
use rust_xlsxwriter::{
    Color, ConditionalFormatCell, ConditionalFormatCellRule as Comparison, ConditionalFormatFormula, Format as Style,
    Workbook, Worksheet,
};

use crate::cells::with_text_replaced;

pub const HEADER: [&str; 7] = ["OMB-KOD", "OMB-REFNR", "LOPNR-DELKRAV", "ANS-AVG", "KAPITAL", "UPPL-RENTA", "UPPL-DAT"];
pub const REFERENCE: u16 = 1;
pub const AMOUNT: u16 = 4;
pub const DATE: u16 = 6;
const ROWS: u32 = 120;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hiding {
    None,
    WhiteText,
    ThemeWhite,
    OwnGround,
    DarkGround,
    Tiny,
    Struck,
    StruckWords,
    RuleBlanks,
    RuleWhitens,
    RuleReddens,
    FormulaStrikes,
    Merged,
    HiddenRow,
}

const HIDINGS: [Hiding; 13] = {
    use Hiding::*;
    [
        WhiteText,
        ThemeWhite,
        OwnGround,
        DarkGround,
        Tiny,
        Struck,
        StruckWords,
        RuleBlanks,
        RuleWhitens,
        RuleReddens,
        FormulaStrikes,
        Merged,
        HiddenRow,
    ]
};

#[derive(Debug)]
pub struct Trial {
    pub column: u16,
    pub value: f64,
    pub is_text: bool,
    /// A code, or the number of a built-in format.
    pub format: String,
    pub hiding: Hiding,
}

fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    rng.choice(choices).unwrap().to_string()
}

fn section(rng: &mut Rng) -> String {
    let digits = ["0", "0.00", "#,##0", "#,##0.00", "#", "#.##", "0.0", "#\\ ###\\ ##0.00", "0000000", "General"];
    let odd = ["0,", "0.0,,", "0\",\"00", "0\\.00", "0%", "0.00E+00", "# ?/?", "\"\"", "\"-\"??", "\"0\"", "000\\-000"];
    let mut part = |usual: &[&str], rare: &[&str]| if rng.u8(..4) == 0 { pick(rng, rare) } else { pick(rng, usual) };
    [
        part(&[""], &["[Red]", "[White]", "[Color2]", "[$kr-41D]\\ ", "\\-", "\"1\"", "_(", "* ", "[$€-2]"]),
        part(&digits, &odd),
        part(&[""], &["\" kr\"", "\"0\"", "_)", "\" tkr\"", "\" EUR\"", "\\-"]),
    ]
    .concat()
}

fn number_format(rng: &mut Rng) -> String {
    let condition = pick(rng, &["[=0]", "[<100]", "[>=1000]", "[<>0]"]);
    match rng.u8(..10) {
        0 | 1 => pick(rng, &["#0", "#1", "#2", "#3", "#4", "#9", "#11", "#37", "#39", "#41", "#43", "#49"])
            .replace('#', "id "),
        2 => format!("{};{};{}", section(rng), section(rng), section(rng)),
        3 => format!("{};{};;{}", section(rng), section(rng), pick(rng, &["@", "", "\"Nr \"@"])),
        4 => format!("{condition}{};{}", if rng.bool() { String::new() } else { section(rng) }, section(rng)),
        _ => section(rng),
    }
}

fn trial(rng: &mut Rng, row: u32) -> Trial {
    let dates =
        ["id 14", "id 22", "id 17", "yyyy-mm-dd", "yyyy-dd-mm", "d mmmm yyyy", "yyyy-mm", "\"2025\"-mm-dd", ";;;", "0"];
    let column = rng.choice([REFERENCE, AMOUNT, AMOUNT, AMOUNT, DATE]).unwrap();
    let ore = f64::from(rng.u32(1..10_000_000));
    let value = match column {
        REFERENCE => f64::from(row * 1_000 + rng.u32(..1_000)),
        DATE => f64::from(rng.u32(46_023..46_250)) + rng.choice([0.0, 0.0, 0.4, 0.96]).unwrap(),
        _ => rng.choice([0.0, 0.0, ore / 100.0, (ore / 100.0).floor(), (ore % 10_000.0) / 100.0]).unwrap(),
    };
    Trial {
        column,
        value,
        is_text: column != DATE && rng.u8(..8) == 0,
        format: if column == DATE { pick(rng, &dates) } else { number_format(rng) },
        hiding: if rng.bool() { Hiding::None } else { rng.choice(HIDINGS).unwrap() },
    }
}

fn write(trial: &Trial, row: u32, sheet: &mut Worksheet) {
    let (column, plain) = (trial.column, Style::new());
    let style = match trial.format.strip_prefix("id ") {
        Some(id) => Style::new().set_num_format_index(id.parse().unwrap()),
        None => Style::new().set_num_format(&trial.format),
    };
    let style = match trial.hiding {
        Hiding::WhiteText => style.set_font_color(Color::White),
        Hiding::ThemeWhite => style.set_font_color(Color::Theme(0, 0)),
        Hiding::OwnGround => style.set_font_color(0xffff00).set_background_color(0xffff00),
        Hiding::DarkGround => style.set_font_color(Color::White).set_background_color(Color::Navy),
        Hiding::Tiny => style.set_font_size(1),
        Hiding::Struck => style.set_font_strikethrough(),
        _ => style,
    };
    let below = |limit: i32, change: Style| {
        ConditionalFormatCell::new().set_rule(Comparison::LessThan(limit)).set_format(change)
    };
    let mut add_rule =
        |rule: ConditionalFormatCell| sheet.add_conditional_format(row, column, row, column, &rule).map(drop).unwrap();
    match trial.hiding {
        Hiding::RuleBlanks => add_rule(below(100, Style::new().set_num_format(";;;"))),
        Hiding::RuleWhitens => add_rule(below(50_000, Style::new().set_font_color(Color::White))),
        Hiding::RuleReddens => add_rule(below(50_000, Style::new().set_font_color(Color::Red))),
        Hiding::FormulaStrikes => {
            let rule = ConditionalFormatFormula::new()
                .set_rule("=MOD(ROW(),2)=0")
                .set_format(Style::new().set_font_strikethrough());
            sheet.add_conditional_format(row, column, row, column, &rule).unwrap();
        }
        Hiding::Merged if column == AMOUNT => {
            sheet.merge_range(row, column - 1, row, column, "", &plain).map(drop).unwrap()
        }
        Hiding::HiddenRow => drop(sheet.set_row_hidden(row).unwrap()),
        _ => {}
    }
    let text = trial.value.to_string();
    match trial.hiding {
        Hiding::StruckWords => {
            sheet.write_rich_string(row, column, &[(&Style::new().set_font_strikethrough(), "9"), (&plain, &text)])
        }
        _ if trial.is_text => sheet.write_string_with_format(row, column, &text, &style),
        _ => sheet.write_number_with_format(row, column, trial.value, &style),
    }
    .unwrap();
}

/// A workbook, and the trial in each row below its header.
pub fn workbook(seed: u64) -> (Vec<u8>, Vec<Trial>) {
    let (mut rng, mut book) = (Rng::with_seed(seed), Workbook::new());
    let sheet = book.add_worksheet().write_row(0, 0, HEADER).unwrap().set_column_range_width(0, 6, 30).unwrap();
    let trials: Vec<Trial> = (1..=ROWS).map(|row| trial(&mut rng, row)).collect();
    for (row, trial) in (1..).zip(&trials) {
        sheet.write_row(row, 0, ["ABC", &format!("R{row}"), "1", "", "500", &row.to_string(), "2026-09-30"]).unwrap();
        write(trial, row, sheet);
    }
    // The writer has no setting for hiding zeros, so another stands in for it.
    sheet.set_screen_gridlines(!seed.is_multiple_of(4));
    (with_text_replaced(&book.save_to_buffer().unwrap(), "showGridLines", "showZeros"), trials)
}
