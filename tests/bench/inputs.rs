//! The benchmark's inputs.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::Outcome;

/// The amounts in one application: capital, ombudsarvode, ansökningsavgift and påminnelse.
pub const CLAIMED: &str = "13240.10";

/// Writes `count` copies of the example application, each changed by `edit`.
fn write(path: &Path, count: u64, mut edit: impl FnMut(u64, &mut Value) -> Outcome) -> Outcome<PathBuf> {
    let example: Value = serde_json::from_slice(&fs::read(crate::workspace::root().join("examples/ansokan.json"))?)?;
    let mut out = BufWriter::new(File::create(path)?);
    write!(out, "{{\"Filinformation\": {}, \"ListaAnsokan\": [", example["Filinformation"])?;
    for number in 0..count {
        let mut one = example["ListaAnsokan"][0].clone();
        one["Referensnummer"] = format!("2026-{number}").into();
        one["Delkrav"]["ListaKapital"][0]["GrundText"] = format!("Obetald faktura {number}.").into();
        edit(number, &mut one)?;
        write!(out, "{}{one}", if number > 0 { "," } else { "" })?;
    }
    out.write_all(b"]}")?;
    Ok(out.flush().map(|()| path.into())?)
}

pub fn applications(path: &Path, count: u64, svarande: usize) -> Outcome<PathBuf> {
    write(path, count, |_, one| {
        let first = one["ListaSvarande"][0].take();
        let another = |number: usize| {
            let mut other = first.clone();
            (other["PersonOrganisationsNummer"], other["Namn1"]) = (Value::Null, format!("Testsson {number}").into());
            other
        };
        one["ListaSvarande"] = [first.clone()].into_iter().chain((1..svarande).map(another)).collect();
        one["Delkrav"]["ListaInkasso"] = json!([{"Betalningspaminnelseavgift": 60}]);
        Ok(())
    })
}

/// The PDF/A claim stands last in each attachment, so that all of it must be searched.
pub fn attachments(path: &Path) -> Outcome<PathBuf> {
    write(path, 42, |number, one| {
        let mut bytes = vec![0; if number == 0 { 30_000_000 } else { 1_000_000 }];
        fastrand::Rng::with_seed(number).fill(&mut bytes);
        let name = format!("{number}.pdf");
        fs::write(
            path.with_file_name(&name),
            [b"%PDF-1.4\n", bytes.as_slice(), b" pdfaid:part='1' pdfaid:conformance='A'"].concat(),
        )?;
        one["ListaBilaga"] = json!([{"BilagaNamn": name, "Dokument": name}]);
        Ok(())
    })
}

/// A copy of a Nedsättning with one record for each case, in which the cases come in no order.
pub fn shuffled(file: &Path, path: &Path) -> Outcome<PathBuf> {
    let bytes = fs::read(file)?;
    let mut lines: Vec<&[u8]> = bytes.split_inclusive(|byte| *byte == b'\n').collect();
    if let [_, body @ .., _] = lines.as_mut_slice() {
        fastrand::Rng::with_seed(1).shuffle(body);
    }
    Ok(fs::write(path, lines.concat()).map(|()| path.into())?)
}

/// `file` with a namespace prefix on each element, as JAXB writes them.
pub fn prefixed(file: &Path, path: &Path) -> Outcome<PathBuf> {
    let text = fs::read_to_string(file)?;
    let (declaration, elements) = text.split_once("?>").ok_or("no declaration")?;
    let elements = elements.replace('<', "<ns2:").replace("<ns2:/", "</ns2:").replacen('>', " xmlns:ns2='urn:x'>", 1);
    Ok(fs::write(path, format!("{declaration}?>{elements}")).map(|()| path.into())?)
}

/// A BgMax file of `count` deposits, each with fifty records.
pub fn deposits(path: &Path, count: u64) -> Outcome<PathBuf> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut line = |text: String| write!(out, "{text:80}\r\n");
    line(format!("01{:20}0120260915083113000000P", "BGMAX"))?;
    for deposit in 0..count {
        line(format!("050009912346{:10}SEK", ""))?;
        for serial in 12 * deposit..12 * (deposit + 1) {
            line(format!("200003783511{serial:25}{:018}21{serial:012}0", 10_000))?;
            line("26Testbolaget AB".into())?;
            line(format!("27{:35}12345", "Storgatan 2"))?;
            line("28Teststad".into())?;
        }
        line(format!("15{:035}20260915{deposit:05}{:018}SEK{:08}", 1, 120_000, 12))?;
    }
    line(format!("70{:08}{:016}{count:08}", 12 * count, 0))?;
    Ok(out.flush().map(|()| path.into())?)
}
