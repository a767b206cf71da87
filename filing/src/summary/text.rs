//! A review for the terminal.

use std::io::{self, Write};

use kfm_diagnostics::wording::printable;
use kfm_runtime::{Finding, Language};

use super::model::{AttachmentSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary};
use super::review::{Review, Run, Subject, line_of, message};
use super::style::{Style, full_name};
use crate::messages::review as words;

impl Review<'_> {
    /// Writes the review as plain text, with control characters spelt out.
    ///
    /// # Errors
    /// If `out` or the store of the summary fails.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        let style = match self.wording.language {
            // Scripts read this form, and know the names and amounts as the file has them.
            Language::English => Style::as_in_file(self.wording),
            _ => Style::plain_words(self.format, self.wording),
        };
        Lines { review: self, style, out: &mut out }.all()
    }
}

struct Lines<'a> {
    review: &'a Review<'a>,
    style: Style<'a>,
    out: &'a mut dyn Write,
}

impl Lines<'_> {
    fn all(&mut self) -> io::Result<()> {
        let review = self.review;
        self.line(0, format!("{}: {}", review.name, review.format.title()))?;
        self.case(&review.summary.header().unwrap_or_default())?;
        review.summary.for_each_case(|case| {
            writeln!(self.out)?;
            self.line(0, self.heading(&case))?;
            self.case(&case)
        })?;
        review.findings_after_last_case().try_for_each(|finding| self.finding(finding))?;
        writeln!(self.out)?;
        review.totals()?.iter().try_for_each(|total| self.total(total))?;
        self.line(0, self.verdict())?;
        review.remarks(&self.style).into_iter().try_for_each(|remark| self.line(0, self.style.say(remark)))
    }

    /// Writes nothing for an empty text.
    fn line(&mut self, depth: usize, text: String) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        writeln!(self.out, "{}{}", "  ".repeat(depth), printable(&text))
    }

    fn heading(&self, case: &CaseSummary) -> String {
        let number = case.handling;
        let heading = self.style.say(match case.reference.clone() {
            Some(reference) => words::handling_with_reference(number, reference),
            None => words::handling(number),
        });
        if self.review.is_held_back(case) { self.style.say(words::held_back_heading(heading)) } else { heading }
    }

    fn case(&mut self, case: &CaseSummary) -> io::Result<()> {
        self.line(1, self.fields("", &case.details))?;
        for party in &case.parties {
            let name = match self.style.debt(party) {
                Some(sum) => self.style.say(words::party_liable_for(full_name(party), sum)),
                None => full_name(party),
            };
            self.line(1, format!("{}: {name}", self.style.label(&party.kind)))?;
            self.line(2, self.fields(&party.kind, &party.details))?;
        }
        case.claims.iter().try_for_each(|claim| self.claim(claim, case))?;
        case.attachments.iter().try_for_each(|attachment| self.attachment(attachment))?;
        self.review.findings_of(case).iter().try_for_each(|finding| self.finding(finding))
    }

    fn claim(&mut self, claim: &ClaimSummary, case: &CaseSummary) -> io::Result<()> {
        let title = self.style.claim_title(claim);
        self.line(1, claim.ground.iter().fold(title, |title, ground| format!("{title}: {ground}")))?;
        let amounts = claim.amounts.iter().map(|amount| {
            format!("{} {}", self.style.label_within(&claim.kind, &amount.name), self.style.amount(amount, claim))
        });
        self.line(2, amounts.collect::<Vec<_>>().join("; "))?;
        self.line(2, self.style.liability(claim, case).unwrap_or_default())?;
        if !claim.interest.is_empty() {
            let terms = self.fields(&claim.kind, &claim.interest);
            self.line(2, format!("{}: {terms}", self.style.say(words::interest())))?;
        }
        self.line(2, self.fields(&claim.kind, &claim.details))
    }

    fn attachment(&mut self, attachment: &AttachmentSummary) -> io::Result<()> {
        let id = attachment.id.as_ref().map(|id| format!(" {id}")).unwrap_or_default();
        let size = attachment
            .bytes
            .map(|bytes| format!(", {}", self.style.say(self.style.counted(words::bytes, bytes as u64))));
        self.line(
            1,
            format!("{}{id}: {}{}", self.style.say(words::attachment()), attachment.name, size.unwrap_or_default()),
        )
    }

    fn fields(&self, element: &str, fields: &[FieldSummary]) -> String {
        let each = fields
            .iter()
            .map(|field| format!("{} {}", self.style.label_within(element, &field.name), self.style.value(field)));
        each.collect::<Vec<_>>().join("; ")
    }

    fn finding(&mut self, finding: &Finding) -> io::Result<()> {
        let severity = finding.severity.in_language(self.review.wording.language);
        let place = line_of(finding).map(|number| format!(" ({})", self.style.say(words::line(number))));
        let place = place.unwrap_or_default();
        self.line(1, format!("{severity}[{}]: {}. {}{place}", finding.rule, message(finding), finding.mend))
    }

    fn total(&mut self, total: &CurrencyTotal) -> io::Result<()> {
        let sum = self.style.total(total);
        let heading = match total.lowered_by {
            Some(amount) => words::total_lowered_by(sum, self.style.money(amount, None)),
            None => words::total(sum),
        };
        self.line(0, self.style.say(heading))?;
        let parts =
            total.parts.iter().map(|part| (self.style.label(&part.name), self.style.written_amount(&part.value)));
        let rise = total.raised_by.map(|amount| (self.style.say(words::raised_by()), self.style.money(amount, None)));
        let rows: Vec<(String, String)> = parts.chain(rise).collect();
        rows.into_iter().try_for_each(|(label, amount)| self.line(1, format!("{label:44}{amount:>16}")))
    }

    fn verdict(&self) -> String {
        let Review { format, report, subject, .. } = self.review;
        let verdict = match subject {
            Subject::Job(plan) if plan.run == Run::Real => words::is_built(),
            Subject::Job(_) => words::is_dry_run(),
            Subject::FailedJob => words::would_build_nothing(),
            Subject::File if report.is_valid() => words::is_valid(),
            Subject::File => words::is_invalid(),
        };
        let [handlingar, verdict, errors, warnings] = [
            self.style.counted(words::handlingar, report.handlingar),
            verdict,
            self.style.counted(words::errors, report.errors),
            self.style.counted(words::warnings, report.warnings),
        ]
        .map(|word| self.style.say(word));
        format!("{format}, {handlingar}: {verdict}; {errors}, {warnings}")
    }
}
