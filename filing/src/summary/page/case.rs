//! What a case holds: its parties, claims and attachments.

use std::io;

use kfm_diagnostics::wording::MASK;
use kfm_wire::html::Text;

use super::Page;
use crate::messages::review as words;
use crate::summary::model::{AttachmentSummary, CaseSummary, ClaimSummary, PartySummary, UNKNOWN};
use crate::summary::style::full_name;

impl Page<'_> {
    /// What a case is called, as HTML: its reference if that tells it from the others, and else its number.
    pub(super) fn case_name(&self, number: u64, reference: Option<&str>) -> String {
        match reference.filter(|reference| *reference != MASK && !reference.trim().is_empty()) {
            Some(reference) => Text(reference).to_string(),
            None => self.say(words::handling(number)),
        }
    }

    pub(super) fn contents(&mut self, case: &CaseSummary) -> io::Result<()> {
        self.fields("", &case.details)?;
        case.parties.iter().try_for_each(|party| self.party(party))?;
        case.claims.iter().try_for_each(|claim| self.claim(claim, case))?;
        case.attachments.iter().try_for_each(|attachment| self.attachment(attachment))
    }

    fn party(&mut self, party: &PartySummary) -> io::Result<()> {
        let kind = self.style.label(&party.kind);
        write!(
            self.out,
            r#"<div class="part"><h3>{}</h3> <div><p><b>{}</b></p> "#,
            Text(&kind),
            Text(&full_name(party))
        )?;
        self.fields(&party.kind, &party.details)?;
        write!(self.out, "</div>")?;
        if let Some(sum) = self.style.debt(party) {
            write!(self.out, r#"<p class="owes">{}</p>"#, self.say(words::liable_for(sum)))?;
        }
        writeln!(self.out, "</div>")
    }

    fn claim(&mut self, claim: &ClaimSummary, case: &CaseSummary) -> io::Result<()> {
        write!(self.out, r#"<div class="part"><h3>{}</h3> <div>"#, Text(&self.style.claim_title(claim)))?;
        if let Some(ground) = &claim.ground {
            write!(self.out, "<p>{}</p> ", Text(ground))?;
        }
        if let Some(liability) = self.style.liability(claim, case) {
            write!(self.out, r#"<p class="faint">{}</p> "#, Text(&liability))?;
        }
        self.fields(&claim.kind, &claim.details)?;
        self.fields(&claim.kind, &claim.interest)?;
        write!(self.out, "</div>")?;
        if !claim.amounts.is_empty() {
            write!(self.out, r#"<dl class="sums">"#)?;
            for amount in &claim.amounts {
                let label = self.style.label_within(&claim.kind, &amount.name);
                let value = match amount.value.as_str() {
                    UNKNOWN => self.style.say(words::not_known()),
                    _ => self.style.amount(amount, claim),
                };
                write!(self.out, "<div><dt>{} <dd>{} </div>", Text(&label), Text(&value))?;
            }
            write!(self.out, "</dl>")?;
        }
        writeln!(self.out, "</div>")
    }

    fn attachment(&mut self, attachment: &AttachmentSummary) -> io::Result<()> {
        let kind = self.say(words::attachment());
        let id = Text(attachment.id.as_deref().unwrap_or_default());
        write!(self.out, r#"<div class="part"><h3>{kind} {id}</h3> <p>{}"#, Text(&attachment.name))?;
        if let Some(bytes) = attachment.bytes {
            write!(self.out, " <small>{}</small>", self.say(self.style.counted(words::bytes, bytes as u64)))?;
        }
        writeln!(self.out, "</p></div>")
    }
}
