//! The top of the page: which file it is, whether it can be sent, and what it adds up to.

use std::io;

use kfm_diagnostics::Message;
use kfm_wire::html::Text;

use super::Page;
use crate::messages::review as words;
use crate::summary::model::{CurrencyTotal, UNKNOWN};
use crate::summary::review::{Plan, Review, Run, Subject};
use crate::summary::style::Style;

/// The verdict, and the class that gives it its colour.
fn verdict(review: &Review<'_>, style: &Style<'_>) -> (&'static str, Message) {
    let report = review.report;
    match &review.subject {
        Subject::FailedJob if report.is_valid() => ("error", words::stopped_by_warnings()),
        Subject::FailedJob => ("error", style.counted(words::stopped_by_errors, report.errors)),
        Subject::Job(plan) if plan.held_back > 0 && plan.files.is_empty() => ("error", words::all_held_back()),
        Subject::Job(plan) if plan.held_back > 0 => ("warning", words::some_held_back()),
        _ if !report.is_valid() => ("error", style.counted(words::do_not_send, report.errors)),
        _ if report.warnings > 0 => ("warning", style.counted(words::only_warnings, report.warnings)),
        _ => ("fine", words::nothing_found()),
    }
}

impl Page<'_> {
    pub(super) fn heading(&mut self) -> io::Result<()> {
        let review = self.review;
        write!(
            self.out,
            r#"<header><h1>{}</h1> <p class="faint">{}"#,
            Text(review.format.title()),
            Text(&review.name)
        )?;
        if review.summary.header().is_some() && review.report.handlingar > 0 {
            let count = self.say(self.style.counted(words::handlingar, review.report.handlingar));
            write!(self.out, " · {count}")?;
        }
        writeln!(self.out, r#"</p><p class="filtered" hidden></p></header>"#)
    }

    pub(super) fn verdict(&mut self) -> io::Result<()> {
        let (class, verdict) = verdict(self.review, &self.style);
        writeln!(self.out, r#"<section id="verdict" class="verdict {class}"><h2>{}</h2>"#, self.say(verdict))?;
        let dry_run =
            matches!(self.review.subject, Subject::Job(Plan { run: Run::Dry, .. })).then_some(words::dry_run());
        for remark in dry_run.into_iter().chain(self.review.remarks(&self.style)) {
            writeln!(self.out, "<p>{}</p>", self.say(remark))?;
        }
        writeln!(self.out, "</section>")
    }

    pub(super) fn totals(&mut self, totals: &[CurrencyTotal]) -> io::Result<()> {
        if totals.is_empty() {
            return Ok(());
        }
        writeln!(self.out, r#"<section id="totals"><h2>{}</h2><div class="cards">"#, self.say(words::totals()))?;
        totals.iter().try_for_each(|total| self.total(total))?;
        writeln!(self.out, "</div></section>")
    }

    fn total(&mut self, total: &CurrencyTotal) -> io::Result<()> {
        let heading = self.say(match total.currency.clone() {
            Some(currency) => words::total_in(currency),
            None => words::total_in_unknown_currency(),
        });
        let (sum, caveat) = match total.sum {
            Some(_) => (self.style.total(total), total.currency.is_none().then_some(words::only_a_control_sum())),
            None => (self.style.say(words::not_known()), Some(words::why_not_known())),
        };
        writeln!(self.out, r#"<div class="total"><h3>{heading}</h3> <p class="figure">{}</p>"#, Text(&sum))?;
        if let Some(caveat) = caveat {
            writeln!(self.out, r#"<p class="faint">{}</p>"#, self.say(caveat))?;
        }
        write!(self.out, r#"<dl class="sums">"#)?;
        // Where nothing is known, a list that says so of each part would only push the findings down.
        let tells_anything = total.parts.iter().any(|part| part.value != UNKNOWN);
        for part in total.parts.iter().filter(|_| tells_anything) {
            let sum = match part.value.as_str() {
                UNKNOWN => self.style.say(words::not_known()),
                sum => self.style.written_amount(sum),
            };
            writeln!(self.out, "<div><dt>{} <dd>{}</div>", Text(&self.style.label(&part.name)), Text(&sum))?;
        }
        for (word, amount) in [(words::lowered_by(), total.lowered_by), (words::raised_by(), total.raised_by)] {
            let Some(amount) = amount else { continue };
            let amount = self.style.money(amount, total.currency.as_deref());
            writeln!(self.out, r#"<div class="change"><dt>{} <dd>{}</div>"#, self.say(word), Text(&amount))?;
        }
        writeln!(self.out, "</dl></div>")
    }

    pub(super) fn about_the_file(&mut self) -> io::Result<()> {
        let Some(header) = self.review.summary.header() else { return Ok(()) };
        let format = self.review.format.to_string();
        let heading = self.say(words::about_the_file());
        writeln!(self.out, r#"<section id="file"><h2>{heading} <small>{}</small></h2>"#, Text(&format))?;
        self.contents(&header)?;
        if self.review.held_back() > 0 {
            writeln!(self.out, r#"<p class="faint">{}</p>"#, self.say(words::header_includes_held_back()))?;
        }
        writeln!(self.out, "</section>")
    }

    /// Lines to sign on, which only a print has.
    pub(super) fn approval(&mut self) -> io::Result<()> {
        let [name, date] = [words::approved_by(), words::date()].map(|word| self.say(word));
        writeln!(self.out, r#"<p class="approval"><span>{name}</span> <span>{date}</span></p>"#)
    }
}
