//! A summary as a page, for a colleague to check and approve.

use std::io::{self, Write};

use kfm_filing::Finding;
use kfm_filing::summary::{Case, Detail};
use kfm_wire::wording::counted;

use super::sheet::{Sheet, amount, details, liability, message, money, numbered, owes, party_name};
use kfm_codegen::html::{self, Text};

/// How many cases the browser lays out at a time.
const GROUP: u64 = 50;

fn findings(all: &[&Finding], with_links: bool, out: &mut dyn Write) -> io::Result<()> {
    if all.is_empty() {
        return Ok(());
    }
    write!(out, "<ul class=\"findings\">")?;
    for finding @ Finding { severity, rule, mend, handling, reference, .. } in all {
        write!(out, "<li>")?;
        if let Some(number) = handling.filter(|_| with_links) {
            write!(
                out,
                "<a href=\"#h{number}\">{}</a> ",
                Text(&reference.clone().unwrap_or(format!("Handling {number}")))
            )?;
        }
        writeln!(
            out,
            "<b class=\"{severity}\">{severity}</b> {}. <span class=\"faint\">{} [{}]</span></li>",
            Text(&message(finding)),
            Text(mend),
            Text(rule)
        )?;
    }
    write!(out, "</ul>")
}

fn small(lead: &str, all: &[Detail]) -> String {
    if all.is_empty() { String::new() } else { format!("<small>{lead}{}</small>", Text(&details(all))) }
}

fn body(case: &Case, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<table>")?;
    for party in &case.parties {
        write!(
            out,
            "<tr><th>{}<td><b>{}</b>{}<td class=\"sum\">",
            Text(&party.kind),
            Text(&party_name(party)),
            small("", &party.details)
        )?;
        if !party.owes.is_empty() {
            write!(out, "<small>liable for</small> <b>{}</b>", Text(&owes(party)))?;
        }
    }
    for claim in &case.claims {
        write!(
            out,
            "<tr><th>{}<td>{}",
            Text(&numbered(&claim.kind, claim.id.as_deref())),
            Text(claim.ground.as_deref().unwrap_or_default())
        )?;
        if let Some(words) = liability(claim, case) {
            write!(out, "<small>{}</small>", Text(&words))?;
        }
        write!(out, "{}{}<td class=\"sum\">", small("Interest: ", &claim.interest), small("", &claim.details))?;
        for one in &claim.amounts {
            writeln!(out, "<small>{}</small> {}", Text(&one.name), Text(&amount(one, claim)))?;
        }
    }
    for one in &case.attachments {
        let size = one.bytes.map(|bytes| counted(bytes, "byte", "bytes")).unwrap_or_default();
        write!(
            out,
            "<tr><th>{}<td>{}<td class=\"sum\"><small>{size}</small>",
            Text(&numbered("Attachment", one.id.as_deref())),
            Text(&one.name)
        )?;
    }
    write!(out, "</table>{}", small("", &case.details))
}

fn overview(sheet: &Sheet<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<header><h1>{}</h1><p>{}</p>", Text(sheet.format.title()), Text(&sheet.label))?;
    let grade = match sheet.report {
        report if report.errors > 0 => "error",
        report if report.warnings > 0 => "warning",
        _ => "fine",
    };
    for (index, remark) in sheet.remarks().iter().enumerate() {
        if index == 0 {
            writeln!(out, "<p><b class=\"{grade}\">{}</b></p>", Text(remark))?
        } else {
            writeln!(out, "<p>{}</p>", Text(remark))?
        }
    }
    sheet.cases.header().iter().try_for_each(|header| body(header, out))?;
    writeln!(out, "</header>")?;
    let totals = sheet.totals()?;
    writeln!(out, "<section{}><h2>Totals</h2><div class=\"totals\">", if totals.is_empty() { " hidden" } else { "" })?;
    for total in totals {
        write!(
            out,
            "<table><tr><th>In all<th class=\"sum\">{}",
            Text(&money(total.sum.as_deref(), total.currency.as_deref()))
        )?;
        total
            .parts
            .iter()
            .try_for_each(|part| write!(out, "<tr><td>{}<td class=\"sum\">{}", Text(&part.name), Text(&part.value)))?;
        total.lowered_by.iter().try_for_each(|sum| write!(out, "<tr><th>Lowered by<th class=\"sum\">{}", Text(sum)))?;
        writeln!(out, "</table>")?;
    }
    writeln!(out, "</div></section>\n<section id=\"findings\"><h2>Findings</h2>")?;
    if sheet.report.errors + sheet.report.warnings == 0 {
        writeln!(out, "<p>None.</p>")?;
    }
    findings(&sheet.report.findings.iter().collect::<Vec<_>>(), true, out)?;
    writeln!(out, "</section>\n<p class=\"approval faint\">Approved by, and date</p>")
}

pub fn write(sheet: &Sheet<'_>, out: &mut dyn Write) -> io::Result<()> {
    html::begin(out, &sheet.label, include_str!("page.css"))?;
    overview(sheet, out)?;
    writeln!(out, "<main><h2>Handlingar</h2><form hidden role=\"search\">")?;
    writeln!(
        out,
        "<input id=\"search\" type=\"search\" aria-label=\"Search\" placeholder=\"Search by reference, name or \
         number\"><output id=\"count\"></output></form>"
    )?;
    write!(out, "<div class=\"group\">")?;
    let by_handling = sheet.findings_by_handling();
    sheet.cases.each(&mut |case| {
        let (number, reference) = (case.handling, case.reference.as_deref().unwrap_or_default());
        if number > 1 && number % GROUP == 1 {
            write!(out, "</div><div class=\"group\">")?;
        }
        let names = case
            .parties
            .iter()
            .map(party_name)
            .chain(case.claims.iter().filter_map(|claim| claim.id.clone().filter(|id| id.len() > 2)));
        let words = names.fold(reference.to_owned(), |words, name| words + " " + &name);
        let (class, held) = if sheet.is_held(&case) { (" class=\"held\"", ", held back") } else { ("", "") };
        write!(
            out,
            "<article id=\"h{number}\"{class} data-search=\"{}\"><h3>{} <span class=\"faint\">handling \
             {number}{held}</span></h3>",
            Text(&words),
            Text(reference)
        )?;
        findings(by_handling.get(&number).map_or(&[], Vec::as_slice), false, out)?;
        body(&case, out)?;
        writeln!(out, "</article>")
    })?;
    writeln!(out, "</div></main>\n<script>\n{}</script>", include_str!("page.js"))?;
    html::end(out)
}
