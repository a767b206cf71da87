//! What a filer is told of a receipt or a SARA report. Each `Argument` is from [`crate::fixed_text`].

kfm_diagnostics::messages! {
    "reply";

    verdict(file: Name, status: Name, filer: Option<Text>, number: Option<Argument>)
        en "{file}: {status:accepted=accepted|format-errors=rejected for format errors|rejected=rejected|\
            unknown=unknown status}; filer {filer?{filer}|not given}, löpnummer {number?{number}|not given}"
        sv "{file}: {status:accepted=godkänd|format-errors=avvisad på grund av formatfel|rejected=avvisad|\
            unknown=okänd status}; ingivare {filer?{filer}|saknas}, löpnummer {number?{number}|saknas}";
    simulated()
        en "This receipt is simulated by kfm. It is not from Kronofogden."
        sv "Kvittensen är simulerad av kfm. Den kommer inte från Kronofogden.";
    status(text: Argument)
        en "Status: {text}"
        sv "Status: {text}";
    description(text: Argument)
        en "Description: {text}"
        sv "Beskrivning: {text}";
    errors_omitted(count: Count)
        en "{count} more errors were left out; {@max_findings:Options::max_findings} shows more."
        sv "Ytterligare {count} fel visas inte. Höj {@max_findings:Options::max_findings} för att se fler.";
    stopped_early()
        en "Checking stopped early, so the file may have more errors; {@validate:Format::validate} looks for all."
        sv "Kontrollen avbröts, så filen kan ha fler fel. {@validate:Format::validate} letar efter alla.";
    extra(name: Argument, text: Prose)
        en "Also in the receipt: {name}: {text}"
        sv "Står också i kvittensen: {name}: {text}";
    next(step: Message)
        en "Next: {step}"
        sv "Nästa steg: {step}";
    note(note: Argument)
        en "Note: {note}"
        sv "Obs: {note}";
    unknown_format(file: Name)
        en "the format of {file} is not recognised, so the errors cannot be shown in it"
        sv "formatet på {file} känns inte igen, så felen kan inte visas i filen";
    for_other_file(file: Name, reason: Message)
        en "the receipt is for another file than {file}: {reason}"
        sv "kvittensen gäller en annan fil än {file}: {reason}";
    file_may_have_changed(file: Name, reason: Message)
        en "{file} may have changed since it was sent: {reason}"
        sv "{file} kan ha ändrats sedan den skickades: {reason}";

    /// A count that the report does not give is `?`.
    reported_file(
        file: Name, filer: Option<Text>, number: Count, total: Name, accepted: Name, refused: Name, pending: Name
    )
        en "{file}: filer {filer?{filer}|not given}, löpnummer {number}: {total} reductions, {accepted} accepted, \
            {refused} refused, {pending} pending"
        sv "{file}: ingivare {filer?{filer}|saknas}, löpnummer {number}. Nedsättningar: {total}, godkända: {accepted}, \
            underkända: {refused}, ännu inte bearbetade: {pending}";
    refusal(ombud: Text, reference: Text, kind: Argument, delkrav: Option<Name>, text: Argument)
        en "{ombud} {reference}, {kind}{delkrav? {delkrav}}: {text}"
        sv "{ombud} {reference}, {kind}{delkrav? {delkrav}}: {text}";
    unknown_refusal()
        en "This message is not in the technical description."
        sv "Meddelandet finns inte i den tekniska beskrivningen.";
    unread_line(line: Count, text: Prose)
        en "Line {line} is not understood: {text}"
        sv "Rad {line} går inte att tolka: {text}";
}
