//! `kfm receipt`, for a SARA report.

use kfm_filing::{SaraFile, SaraRefusal, SaraReport};
use kfm_wire::wording::{MASK, counted, shortened};
use serde_json::{Value, json};

use crate::exit::{Exit, Ran, judged};
use crate::flags::Common;
use crate::print::Printer;

fn hidden(text: &str, mask: bool) -> &str {
    if mask { MASK } else { text }
}

fn refusal_json(file: &SaraFile, refusal: &SaraRefusal, mask: bool) -> Value {
    json!({
        "code": null,
        "text": hidden(&refusal.text, mask && refusal.rule.is_none()),
        "handling": null,
        "reference": hidden(&refusal.reference, mask),
        "number": file.number.to_string(),
        "kind": refusal.kind,
        "ombud": refusal.ombud,
        "delkrav": refusal.delkrav,
        "rule": refusal.rule,
        "meaning": refusal.meaning(),
    })
}

fn as_json(report: &SaraReport, label: &str, mask: bool) -> Value {
    let files = report.files.iter().map(|file| {
        let (number, date) = (file.number.to_string(), file.date.map(|date| date.to_string()));
        json!({"filer": file.filer, "date": date, "number": number, "total": file.total, "accepted": file.accepted, "refused": file.refused, "pending": file.pending})
    });
    json!({
        "file": label,
        "kind": "sara-report",
        "accepted": report.is_clean(),
        "filer": report.files.first().and_then(|file| file.filer.as_ref()),
        "number": report.files.first().filter(|_| report.files.len() == 1).map(|file| file.number.to_string()),
        "errors": report.files.iter().flat_map(|file| file.refusals.iter().map(|refusal| refusal_json(file, refusal, mask))).collect::<Vec<_>>(),
        "files": files.collect::<Vec<_>>(),
        "unread": report.unread.iter().map(|(line, text)| json!({"line": line, "text": hidden(text, mask)})).collect::<Vec<_>>(),
    })
}

pub fn show(report: &SaraReport, label: &str, common: &Common, out: &mut Printer) -> Ran {
    let known = common.ledger().map(|ledger| judged(ledger.record_report(report))).transpose()?.and_then(Result::ok);
    let exit = Exit::fine_if(report.is_clean() && (report.unread.is_empty() || !common.strict));
    if out.is_json {
        return Ok(out.json(&as_json(report, label, common.mask)).map(|()| exit)?);
    }
    let text = |text: &str, mask: bool| hidden(text, mask).chars().take(300).collect::<String>();
    for file in &report.files {
        let [total, accepted, refused, pending] = [file.total, file.accepted, file.refused, file.pending]
            .map(|count| count.map_or("?".into(), |count| count.to_string()));
        let filer = file.filer.as_deref().map_or("not given".into(), shortened);
        out.line(format!(
            "{label}: filer {filer}, löpnummer {}: {total} reductions, {accepted} accepted, {refused} refused, \
             {pending} pending",
            file.number
        ))?;
        for refusal in &file.refusals {
            let delkrav = refusal.delkrav.map(|number| format!(" {number}")).unwrap_or_default();
            let case = format!("{} {}", shortened(&refusal.ombud), shortened(hidden(&refusal.reference, common.mask)));
            out.line(format!(
                "  {case}, {}{delkrav}: {}",
                shortened(&refusal.kind),
                text(&refusal.text, common.mask && refusal.rule.is_none())
            ))?;
            out.line(format!(
                "    {}",
                refusal.meaning().unwrap_or("This message is not in the technical description.")
            ))?;
        }
    }
    report.unread.iter().try_for_each(|(line, unread)| {
        out.line(format!("Line {line} is not understood: {}", text(unread, common.mask)))
    })?;
    if let Some(known) = known {
        let refusals: u64 = report.files.iter().map(|file| file.refusals.len() as u64).sum();
        if known > 0 {
            let count = counted(known, "refused reduction", "refused reductions");
            out.line(format!("Note: the ledger has {count}; kfm ledger todo tells what to do"))?;
        }
        if refusals > known {
            out.line(format!(
                "Note: the ledger has no reduction for {}",
                counted(refusals - known, "refusal", "refusals")
            ))?;
        }
    }
    Ok(exit)
}
