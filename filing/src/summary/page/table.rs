//! The cases as a table, with the controls that the script brings to life.

use std::io;

use kfm_diagnostics::Message;
use kfm_runtime::Severity;
use kfm_runtime::manifest::{Manifest, Role};
use kfm_wire::html::Text;

use super::Page;
use crate::messages::review as words;
use crate::summary::model::{CaseSummary, CurrencyTotal, PartySummary};
use crate::summary::totals::Totals;

/// How many parties or claims a cell names.
const NAMED: usize = 2;

/// A column between the reference and the findings.
#[derive(Clone, Copy)]
enum Column<'a> {
    /// The parties of this kind.
    Party(&'a str),
    /// What the claims are, in a format without parties.
    Claims,
    Amount,
}

fn columns<'a>(manifest: &Manifest<'a>) -> Vec<Column<'a>> {
    let with_role = |role: Role| manifest.roles.iter().filter(move |(own, _)| *own == role).map(|(_, name)| *name);
    let is_party = |name: &&str| manifest.roles.contains(&(Role::Party, name));
    let debtor = with_role(Role::Payer).chain(with_role(Role::Debtor)).find(is_party);
    let creditor = with_role(Role::Creditor).find(is_party);
    let mut columns: Vec<Column<'a>> = debtor.into_iter().chain(creditor).map(Column::Party).collect();
    if with_role(Role::Claim).next().is_some() {
        if columns.len() < 2 {
            columns.push(Column::Claims);
        }
        columns.push(Column::Amount);
    }
    columns
}

impl Page<'_> {
    pub(super) fn table(&mut self, totals: &[CurrencyTotal]) -> io::Result<()> {
        let review = self.review;
        if review.summary.last_handling() == 0 {
            return Ok(());
        }
        let columns = columns(review.format.manifest());
        writeln!(self.out, r#"<section id="cases"><h2 id="cases-heading">{}</h2>"#, self.say(words::cases()))?;
        self.controls(totals)?;
        self.column_headings(&columns)?;
        review.summary.for_each_case(|case| self.case(&case, &columns))?;
        let more = self.say(words::show_more());
        writeln!(self.out, r#"</table><p class="more"><button type="button" id="more" hidden>{more}</button></p>"#)?;
        writeln!(self.out, "</section>")
    }

    fn controls(&mut self, totals: &[CurrencyTotal]) -> io::Result<()> {
        let [search, hint, show] = [words::search(), words::search_hint(), words::show()].map(|word| self.say(word));
        writeln!(self.out, r#"<div class="controls" role="search">"#)?;
        writeln!(self.out, r#"<label>{search} <input id="search" type="search" placeholder="{hint}"></label>"#)?;
        write!(self.out, r#"<label>{show} <select id="only">"#)?;
        for (tag, word) in self.filters(totals) {
            writeln!(self.out, r#"<option value="{}">{}</option>"#, Text(&tag), self.say(word))?;
        }
        writeln!(self.out, "</select></label>")?;
        for (id, word) in
            [("open-all", words::open_all()), ("close-all", words::close_all()), ("print", words::print_button())]
        {
            writeln!(self.out, r#"<button type="button" id="{id}">{}</button>"#, self.say(word))?;
        }
        // The script puts its figures in place of these.
        let blank = |name: &str| format!("{{{name}}}");
        let showing = self.say(words::showing(blank("shown"), blank("found")));
        let matching = self.say(words::matching(blank("found"), blank("all")));
        let print = self.say(words::filtered_print(blank("found"), blank("all"), blank("filter")));
        writeln!(
            self.out,
            r#"<output id="count" data-showing="{showing}" data-matching="{matching}" data-print="{print}"></output></div>"#
        )
    }

    /// The choices under "Show" that make a difference here, each with the tag of the cases that it keeps.
    fn filters(&self, totals: &[CurrencyTotal]) -> Vec<(String, Message)> {
        let report = self.review.report;
        let mut filters = vec![(String::new(), words::all())];
        filters.extend((report.errors > 0).then(|| ("errors".into(), words::with_errors())));
        filters.extend((report.warnings > 0).then(|| ("findings".into(), words::with_findings())));
        filters.extend((self.review.held_back() > 0).then(|| ("held".into(), words::held_back())));
        if totals.len() > 1 {
            let currencies = totals.iter().filter_map(|total| total.currency.clone());
            filters.extend(currencies.map(|currency| (currency_tag(&currency), words::in_currency(currency))));
        }
        filters
    }

    fn column_headings(&mut self, columns: &[Column<'_>]) -> io::Result<()> {
        let mut headings = vec![("number", self.say(words::number())), ("reference", self.say(words::reference()))];
        headings.extend(columns.iter().map(|column| match column {
            Column::Party(kind) => ("names", Text(&self.style.label(kind)).to_string()),
            Column::Claims => ("names", self.say(words::concerns())),
            Column::Amount => ("amount", self.say(words::amount())),
        }));
        headings.push(("status", self.say(words::findings())));
        write!(self.out, r#"<table aria-labelledby="cases-heading"><thead><tr>"#)?;
        for (class, heading) in &headings {
            writeln!(self.out, r#"<th scope="col" class="{class}">{heading}</th>"#)?;
        }
        writeln!(self.out, r#"<tr class="filtered" hidden><td colspan="{}"></thead>"#, headings.len())
    }

    /// Each case is a body of two rows: one for the columns, and one for all that it holds.
    fn case(&mut self, case: &CaseSummary, columns: &[Column<'_>]) -> io::Result<()> {
        let number = case.handling;
        let totals = Totals::of(case).finish();
        let findings = self.review.findings_of(case);
        let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count() as u64;
        let warnings = findings.len() as u64 - errors;
        let is_held_back = self.review.is_held_back(case);

        let states = [("errors", errors > 0), ("findings", !findings.is_empty()), ("held", is_held_back)];
        let mut tags: Vec<String> =
            states.iter().filter(|(_, applies)| *applies).map(|(tag, _)| (*tag).into()).collect();
        tags.extend(totals.iter().filter_map(|total| total.currency.as_deref()).map(currency_tag));
        write!(self.out, r#"<tbody id="h{number}" data-tags="{}"><tr>"#, Text(&tags.join(" ")))?;
        write!(self.out, r#"<td class="number">{number} "#)?;
        let name = self.case_name(number, case.reference.as_deref());
        writeln!(self.out, r#"<th scope="row" class="reference">{name}</th>"#)?;
        for column in columns {
            match column {
                Column::Party(kind) => {
                    let parties = case.parties.iter().filter(|party| party.kind == *kind);
                    self.names(parties.map(party_name).collect())?;
                }
                Column::Claims => {
                    self.names(case.claims.iter().map(|claim| self.style.claim_title(claim)).collect())?
                }
                Column::Amount => self.amounts(case, &totals)?,
            }
        }
        self.status(errors, warnings, is_held_back)?;
        write!(self.out, r#"<tr class="contents"><td colspan="{}">"#, columns.len() + 3)?;
        self.findings_in_case(findings)?;
        self.contents(case)?;
        writeln!(self.out, "</tbody>")
    }

    fn names(&mut self, mut names: Vec<String>) -> io::Result<()> {
        if names.len() > NAMED + 1 {
            let more = self.style.say(words::and_more(self.style.number(names.len() - NAMED)));
            names.splice(NAMED.., [more]);
        }
        let lines: Vec<String> = names.iter().map(|name| Text(name).to_string()).collect();
        writeln!(self.out, r#"<td class="names">{}"#, lines.join(" <br>"))
    }

    /// Currencies are never added, so a case is sorted by its largest sum. One that is not known may be the largest.
    fn amounts(&mut self, case: &CaseSummary, totals: &[CurrencyTotal]) -> io::Result<()> {
        let is_known = !case.incomplete && totals.iter().all(|total| total.sum.is_some());
        let largest = totals.iter().filter_map(|total| total.sum).max().unwrap_or_default();
        let key = if is_known { largest.to_string() } else { "Infinity".into() };
        let mut lines: Vec<String> =
            totals.iter().filter(|total| total.sum.is_some()).map(|total| self.style.total(total)).collect();
        lines.extend((!is_known).then(|| self.style.say(words::not_known())));
        let lines: Vec<String> = lines.iter().map(|line| Text(line).to_string()).collect();
        writeln!(self.out, r#"<td class="amount" data-key="{key}">{}"#, lines.join(" <br>"))
    }

    /// Sorted by the errors, and then by the warnings.
    fn status(&mut self, errors: u64, warnings: u64, is_held_back: bool) -> io::Result<()> {
        write!(self.out, r#"<td class="status" data-key="{errors}.{warnings:06}">"#)?;
        let badges = [
            (errors > 0).then_some(("badge error", self.style.counted(words::errors, errors))),
            (warnings > 0).then_some(("badge warning", self.style.counted(words::warnings, warnings))),
            is_held_back.then_some(("badge", words::held_back())),
        ];
        for (class, word) in badges.into_iter().flatten() {
            write!(self.out, r#"<span class="{class}">{}</span> "#, self.say(word))?;
        }
        Ok(())
    }
}

fn party_name(party: &PartySummary) -> String {
    if party.name.is_empty() { party.id.clone().unwrap_or_default() } else { party.name.clone() }
}

/// Tags are set apart by spaces, which a faulty currency code may have.
fn currency_tag(currency: &str) -> String {
    format!("in-{}", currency.replace(' ', "_"))
}
