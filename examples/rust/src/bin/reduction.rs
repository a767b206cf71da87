//! Builds a Nedsättning and handles a receipt for it. Takes the folder to write in.

use std::fs::File;

use kfm_filing::nedsattning::v3_4::{FORMAT, Kapitalpost, Kostnadspost, Nedsattning};
use kfm_filing::{Amend, Document, NextStep, Options, Receipt};

const RECEIPT: &str = "Kvittensversion: 2.0
Status: Filen är mottagen men avvisad pga fel format på ett eller flera fält
Löpnummer: 31
Filingivarens intressentkod: ABC
Handling (nummer=2) OMB-REFNR=2026-1001
Valideringsfel (kod=M3023) Rad=3 Kostnad/AMORT Värde=\"0000\": Värde saknas eller är felaktigt";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // What is not set stays as it is. Zero must be asked for.
    let capital = Kapitalpost::new("ABC", "2026-1001", 1).with_kapital(Amend::To(8_000.into()));
    let costs = Kostnadspost::new("ABC", "2026-1001").with_amort(Amend::To(0));
    let options = Options::new().with_filer("ABC").with_number(31);
    let file = Nedsattning::new([capital.into(), costs.into()]).build(&options)?;
    let sent = file.save(std::env::args().nth(1).unwrap_or("out".into()))?;

    let receipt = Receipt::read(RECEIPT.as_bytes())?;
    let located = receipt.locate(&FORMAT, File::open(&sent)?, &options)?;
    for finding in &located.findings {
        println!("{}:{finding}", sent.display());
    }
    match receipt.next_step() {
        NextStep::Done => println!("Accepted."),
        step => println!("{step}"),
    }
    Ok(())
}
