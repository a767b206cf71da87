//! What only kfm.html says in an answer. The labels of its controls are in `page/words.js`.
#![allow(dead_code, reason = "the macro's list of all is not needed here")]

kfm_diagnostics::messages! {
    "web";

    cannot_be_used()
        en "The file cannot be used"
        sv "Filen går inte att använda";
    other_tasks()
        en "If this is an export or a receipt, choose that task at the top of the page."
        sv "Om det är en export eller en kvittens väljer du den uppgiften högst upp på sidan.";
    no_format()
        en "Choose which kind of file to build."
        sv "Välj vilken filtyp som ska byggas.";
    valid_as_other(other: Name)
        en "The file is valid as {other}. If it is meant to be that, choose it under {@format:the format}."
        sv "Filen är giltig som {other}. Om det är meningen väljer du den utgåvan under {@format:formatet}.";
    names_assumed()
        en "Some element names in this format are assumed, since kfm does not have Kronofogden's official XSD."
        sv "Vissa elementnamn i formatet är antaganden, eftersom kfm saknar Kronofogdens officiella XSD.";
    warning_in(file: Name, line: Option<Count>, text: Name, advice: Name)
        en "Warning in {file}{line?, line {line}}: {text}. {advice}"
        sv "Varning i {file}{line?, rad {line}}: {text}. {advice}";
    several_attachments()
        en "several of the attachments have that name"
        sv "flera av bilagorna har det namnet";
    attachment_taken(path: Text)
        en "the attachment of that name is already used as {path}; choose the whole folder instead"
        sv "bilagan med det namnet används redan som {path}; välj hela mappen i stället";

    headline(status: Name)
        en "{status:accepted=The file was accepted|format-errors=The file was rejected|rejected=The file was rejected|\
            unknown=The receipt has an unknown status}"
        sv "{status:accepted=Filen godkändes|format-errors=Filen avvisades|rejected=Filen avvisades|\
            unknown=Kvittensen har en okänd status}";
    none_refused()
        en "SARA has refused no reduction"
        sv "SARA har inte underkänt någon nedsättning";
    some_refused()
        en "SARA has refused reductions"
        sv "SARA har underkänt nedsättningar";
    not_settled()
        en "The report does not show that every reduction was accepted"
        sv "Rapporten visar inte att alla nedsättningar har godkänts";
    in_file(number: Count)
        en "löpnummer {number}"
        sv "löpnummer {number}";
    code(code: Name)
        en "code {code}"
        sv "felkod {code}";
    handling(number: Count)
        en "handling {number}"
        sv "handling {number}";
    reference(reference: Text)
        en "reference {reference}"
        sv "referens {reference}";
}
