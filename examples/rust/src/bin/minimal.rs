//! The least that makes an application. Takes the folder to write in.

use kfm_filing::bf_ansokan::v1_3::*;
use kfm_filing::{Document, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let office = Kontaktuppgifter::new(SvenskAdress::new("11122", "Stockholm"));
    let home = SvarandeKontaktuppgifter::new(SvenskAdress::new("41101", "Göteborg"));
    let enforce = VerkstallighetBegard::VerkstallighetBegard;
    let svarande = Svarande::new("Testsson, Åsa", home, enforce);
    let sokande = Sokande::new("Exempel Energi AB", office.clone());
    let kapital = Kapital::new(false, "SEK", "Faktura 4711").with_belopp("12500.10".parse()?);
    let delkrav = Delkrav::new().with_lista_kapital([kapital]);
    let ansokan = Ansokan::new(false, true, [sokande], [svarande], delkrav)
        .with_referensnummer("2026-1001")
        .with_ombud(Ombud::new("Exempel Inkasso AB", office).with_ombudskod("ABC"));
    let options = Options::new().with_filer("ABC").with_number(175);
    let file = IngivarfilAnsokanOmBetalningsforelaggande::new([ansokan]).build(&options)?;
    let folder = std::env::args().nth(1).unwrap_or("out".into());
    println!("{}", file.save(folder)?.display());
    Ok(())
}
