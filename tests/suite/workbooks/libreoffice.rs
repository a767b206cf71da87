//! What LibreOffice shows in a workbook, read from the web page that it saves it as.

use super::random::{HEADER, Trial};
use crate::support::*;

fn between<'t>(text: &'t str, start: &str, end: &str) -> Option<&'t str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// The text of a `td`, with a word before it if it is struck through or cannot be read.
fn seen(cell: &str) -> String {
    let text: String = cell.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    let ink = cell.rsplit_once(" color=\"").map_or("#000000", |(_, rest)| &rest[..7]);
    let ground = between(cell, "bgcolor=\"", "\"").unwrap_or("#FFFFFF");
    let mark = match () {
        () if ink.eq_ignore_ascii_case(ground) || cell.contains(" size=1") => "unseen: ",
        () if cell.contains("<s>") || cell.contains("<strike>") => "struck: ",
        () => "",
    };
    format!("{mark}{}", text.replace("&nbsp;", " ").trim())
}

/// What it shows for each trial, which is nothing in a hidden row or under a merged cell.
pub fn shown(book: &[u8], trials: &[Trial]) -> Vec<String> {
    let desk = Desk::new();
    desk.write("book.xlsx", book);
    desk.shell("soffice -env:UserInstallation=file://$PWD/profile --headless --convert-to html book.xlsx").exits(0);
    let page = String::from_utf8(desk.read("book.html")).unwrap();
    let mut shown = vec![String::new(); trials.len()];
    for row in page.split("<tr").skip(2) {
        let mut cells = Vec::new();
        for cell in row.split("<td").skip(1).map(|cell| cell.split_once("</td>").unwrap().0) {
            cells.push(seen(cell));
            cells.extend(cell.contains("colspan=2").then(String::new));
        }
        // Each row has its number as its interest.
        let index = cells[HEADER.len() - 2].parse::<usize>().unwrap() - 1;
        shown[index] = cells[usize::from(trials[index].column)].clone();
    }
    shown
}
