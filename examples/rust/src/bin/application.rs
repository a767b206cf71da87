//! An application with two svarande and interest. Takes the folder to write in.

use kfm_filing::bf_ansokan::v1_3::*;
use kfm_filing::jiff::civil::date;
use kfm_filing::{Document, Options};

fn svarande(name: &str, personnummer: &str) -> Svarande {
    let address = SvenskAdress::new("41101", "Göteborg").with_utdelningsadress1("Testgatan 2");
    let enforce = VerkstallighetBegard::VerkstallighetBegard;
    Svarande::new(name, SvarandeKontaktuppgifter::new(address), enforce)
        .with_person_organisations_nummer(personnummer)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // "asa" is a label; building makes a GUID of it.
    let both = [
        svarande("Testsson, Åsa", "198204142387").with_svarande_guid("asa"),
        svarande("Provsson, Örjan", "197501079292"),
    ];
    let interest = Ranta::new(RanteTyp::FastArligRanta, true)
        .with_rantesats("12".parse()?)
        .with_upplupen_ranta("347.20".parse()?)
        .with_tom_datum(date(2026, 9, 14))
        .with_from_datum(date(2026, 9, 14));
    let shared = Kapital::new(true, "SEK", "Lån enligt skuldebrev.")
        .with_belopp("12500.10".parse()?)
        .with_ranta(interest);
    let hers = Kapital::new(false, "SEK", "Faktura 4712.")
        .with_belopp("830.00".parse()?)
        .with_lista_ansvariga([Ansvariga::new("asa")]);
    let delkrav = Delkrav::new()
        .with_lista_kapital([shared, hers])
        .with_lista_processkostnad([Processkostnad::new().with_ansokningsavgift(300)]);

    let office = Kontaktuppgifter::new(SvenskAdress::new("11122", "Stockholm"));
    let sokande = Sokande::new("Exempel Kredit AB", office.clone());
    let ansokan = Ansokan::new(false, true, [sokande], both, delkrav)
        .with_referensnummer("2026-1001")
        .with_ombud(Ombud::new("Exempel Inkasso AB", office).with_ombudskod("ABC"));

    let options = Options::new().with_filer("ABC").with_number(175);
    let file = IngivarfilAnsokanOmBetalningsforelaggande::new([ansokan]).build(&options)?;
    for warning in &file.report().findings {
        eprintln!("{warning}");
    }
    let folder = std::env::args().nth(1).unwrap_or("out".into());
    println!("{}", file.save(folder)?.display());
    Ok(())
}
