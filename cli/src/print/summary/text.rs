//! A summary for the terminal.

use std::io;

use kfm_filing::Finding;
use kfm_filing::summary::Case;
use kfm_wire::wording::counted;

use super::sheet::{Sheet, amount, details, liability, message, money, numbered, owes, party_name};
use crate::print::Printer;

fn body(case: &Case, findings: &[&Finding], out: &mut Printer) -> io::Result<()> {
    let mut line = |depth: usize, text: String| {
        if text.is_empty() { Ok(()) } else { out.line(format!("{:1$}{text}", "", 2 * depth)) }
    };
    line(1, details(&case.details))?;
    for party in &case.parties {
        let debt = if party.owes.is_empty() { String::new() } else { format!(", liable for {}", owes(party)) };
        line(1, format!("{}: {}{debt}", party.kind, party_name(party)))?;
        line(2, details(&party.details))?;
    }
    for claim in &case.claims {
        let title = numbered(&claim.kind, claim.id.as_deref());
        line(1, claim.ground.as_ref().map_or_else(|| title.clone(), |ground| format!("{title}: {ground}")))?;
        line(
            2,
            claim
                .amounts
                .iter()
                .map(|one| format!("{} {}", one.name, amount(one, claim)))
                .collect::<Vec<_>>()
                .join("; "),
        )?;
        line(2, liability(claim, case).unwrap_or_default())?;
        if !claim.interest.is_empty() {
            line(2, format!("Interest: {}", details(&claim.interest)))?;
        }
        line(2, details(&claim.details))?;
    }
    for one in &case.attachments {
        let size = one.bytes.map(|bytes| format!(", {}", counted(bytes, "byte", "bytes"))).unwrap_or_default();
        line(1, format!("{}: {}{size}", numbered("Attachment", one.id.as_deref()), one.name))?;
    }
    findings.iter().try_for_each(|finding| {
        line(1, format!("{}[{}]: {}. {}", finding.severity, finding.rule, message(finding), finding.mend))
    })
}

pub fn write(sheet: &Sheet<'_>, out: &mut Printer) -> io::Result<()> {
    let (mut findings, totals) = (sheet.findings_by_handling(), sheet.totals()?);
    out.line(format!("{}: {}", sheet.label, sheet.format.title()))?;
    body(&sheet.cases.header().unwrap_or_default(), &findings.remove(&0).unwrap_or_default(), out)?;
    sheet.cases.each(&mut |case| {
        let reference = case.reference.as_ref().map(|reference| format!(", reference {reference}")).unwrap_or_default();
        out.line("")?;
        out.line(format!(
            "Handling {}{reference}{}",
            case.handling,
            if sheet.is_held(&case) { ": held back" } else { "" }
        ))?;
        body(&case, &findings.remove(&case.handling).unwrap_or_default(), out)
    })?;
    // Reading may have stopped inside a handling.
    body(&Case::default(), &findings.into_values().flatten().collect::<Vec<_>>(), out)?;
    out.line("")?;
    for total in totals {
        let lowered = total.lowered_by.map(|sum| format!(", lowered by {sum}")).unwrap_or_default();
        out.line(format!("Total {}{lowered}", money(total.sum.as_deref(), total.currency.as_deref())))?;
        total.parts.iter().try_for_each(|part| out.line(format!("  {:44}{:>16}", part.name, part.value)))?;
    }
    sheet.remarks().into_iter().try_for_each(|remark| out.line(remark))
}
