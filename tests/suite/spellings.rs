//! What exports and spreadsheets leave in cells, and the usual spellings that are taken as they are meant.

use crate::support::*;

const HEADER: &str = "Referensnummer;AnsokanNamn;Sokande/Postnummer;Sokande/Postort;Svarande/PersonOrganisationsNummer;Namn1;Svarande/SvenskAdress/Careof;Svarande/Postnummer;Svarande/Postort;Svarande/Telefonnummer1;Kapital/GrundText;Kapital/Belopp;Forfallodag;Dokument;BilagaNamn";
const ROW: &str = "R1;Exempel AB;72211;Västerås;198204142387;Åsa;;41101;Göteborg;;F1;500;2026-02-27;;";

/// Builds an application that has `text` under `heading`, and gives the file if there is one.
fn with(heading: &str, text: &str) -> (Run, String) {
    let desk = Desk::new();
    let quoted = format!("\"{}\"", text.replace('"', "\"\""));
    let cells = HEADER.split(';').zip(ROW.split(';')).map(|(own, cell)| match own {
        _ if own.ends_with(heading) => &quoted,
        "BilagaNamn" if heading == "Dokument" => "Faktura",
        _ => cell,
    });
    desk.write("in", format!("{HEADER}\n{}\n", cells.collect::<Vec<_>>().join(";")));
    desk.write("ombud", example("ombud.json"));
    desk.write("bilagor/a.pdf", "%PDF-1.4");
    let run = desk.kfm("build bf-ansokan in --defaults ombud --filer ABC --number 1 --now 2026-09-15");
    let file = if run.code == 0 { desk.read("ABC.BF.ANSOKAN.V2.260915.xml") } else { Vec::new() };
    (run, String::from_utf8(file).unwrap())
}

#[test]
fn a_usual_spelling_is_filed_without_a_finding() {
    for (heading, text, filed) in [
        ("Referensnummer", "=\"00123\"", "<Referensnummer>00123<"),
        ("Belopp", "1 234,50 SEK", "<Belopp>1234.50<"),
        ("Belopp", "kr 1.234,50", "<Belopp>1234.50<"),
        ("Belopp", "=\"12,5\"", "<Belopp>12.50<"),
        ("Svarande/Postnummer", "SE-903 25", ">90325<"),
        ("Svarande/Postnummer", "S-90325", ">90325<"),
        ("Svarande/Postnummer", "90325.0", ">90325<"),
        ("PersonOrganisationsNummer", "197501079292.0", ">197501079292<"),
        ("Forfallodag", "2026-03-01 09:30:00", ">2026-03-01<"),
        ("Namn1", "Nan Null", ">Nan Null<"),
        ("GrundText", "Faktura 1\nFaktura 2", "Faktura 1\nFaktura 2"),
    ] {
        let (run, file) = with(heading, text);
        assert!(!run.err.contains("warning"), "{text}: {}", run.err);
        assert_has(file, filed);
    }
}

#[test]
fn what_an_export_leaves_behind_is_warned_of() {
    for (heading, text, filed) in [
        ("Careof", "NULL", "<SvenskAdress>\n"),
        ("Namn1", "Åsa\r\nTestsson", ">Åsa Testsson<"),
        ("Namn1", "Prov &amp; Test", ">Prov &amp;amp; Test<"),
        ("Referensnummer", "104233.0", ">104233.0<"),
        ("Careof", "-", ">-<"),
    ] {
        let (run, file) = with(heading, text);
        run.exits(0).says("warning[export-leftover]");
        assert!(file.contains(filed) && !file.contains("NULL"), "{text}");
    }
}

#[test]
fn a_refusal_names_what_has_happened_to_the_value() {
    for (heading, text, cause) in [
        ("PersonOrganisationsNummer", "412082380", "lost a leading zero"),
        ("Telefonnummer1", "701740605", "lost a leading zero"),
        ("Forfallodag", "2026-02-27T23:00:00Z", "mean the next day"),
        ("Belopp", "500 EUR", "shows EUR, but the amount is filed in SEK"),
        ("Belopp", "12 tkr", "not a number"),
        ("Namn1", "########", "an error or a formula"),
        ("Dokument", "C:\\bilagor\\a.pdf", "outside the folder"),
        ("Dokument", "bilagor\\..\\..\\a.pdf", "nor a file that exists"),
    ] {
        with(heading, text).0.exits(1).says(cause);
    }
}

#[test]
fn an_attachment_may_have_a_windows_path() {
    assert_has(with("Dokument", "bilagor\\a.pdf").1, "<Dokument>JVBERi0xLjQ=<");
}
