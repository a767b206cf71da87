//! A filer with a ledger, and the steps of a day.

use crate::support::*;

pub const UNKNOWN_CASE: &str = "Målet finns inte registrerat med angiven ombudskod och angivet referensnummer";

/// PLAIN has 10,000 kr, EURO 5,000 euros, TWO two invoices, and RUNNING interest at 12% from 1 September.
pub const CASES: &str = "Ref;Faktura;Belopp;Valuta;Upplupen;Per;Sats;Inkasso
PLAIN;1;10000;SEK;;;;180
EURO;2;5000;EUR;;;;180
TWO;F-31;3000;SEK;;;;180
TWO;0032;3000;SEK;;;;180
RUNNING;4;20000;SEK;600;2026-09-01;12;180
";

const CASE_MAP: &str = r#"[fields]
Referensnummer = "{Ref}"
AnsokanNamn = "Exempel Energi AB"
"Sokande/Postnummer" = "72211"
"Sokande/Postort" = "Västerås"
Namn1 = "Åsa Testsson"
"Svarande/PersonOrganisationsNummer" = "198204142387"
"Svarande/SvenskAdress/Utdelningsadress1" = "Testgatan 2"
"Svarande/Postnummer" = "41101"
"Svarande/Postort" = "Göteborg"
"Kapital/Belopp" = "{Belopp}"
ValutaKod = "{Valuta}"
"Kapital/GrundText" = "Faktura {Faktura}"
"Kapital/RanteTyp" = "FastArligRanta"
"Kapital/Rantesats" = "{Sats}"
"Kapital/UpplupenRanta" = "{Upplupen}"
"Kapital/TomDatum" = "{Per}"
"Kapital/FromDatum" = "{Per}"
InkassokravKostnad = "{Inkasso}"
InkassokravDatum = "2026-06-22"
[same]
Kapital = ["Faktura"]
Inkasso = []
"#;

/// A map as earlier releases had them, for `Ref;Dag;Betalt`.
pub const PLAIN_MAP: &str =
    "ignore = ['Dag', 'Not']\n[fields]\nOMB-KOD = 'ABC'\nOMB-REFNR = '{Ref}'\n[paid]\nKAPITAL = '{Betalt}'\n";

pub struct Office {
    pub desk: Desk,
    /// The month and day of 2026.
    pub today: &'static str,
}

impl Office {
    pub fn empty() -> Self {
        let desk = Desk::new();
        desk.write("cases.toml", CASE_MAP);
        desk.write("defaults.json", example("ombud.json"));
        Self { desk, today: "09-01" }
    }

    /// With [`CASES`] in the accepted file 1 of 1 September. It is 1 October.
    pub fn new() -> Self {
        let office = Self::empty();
        office.apply(CASES, "--number 1").exits(0);
        office.desk.write("application.xml", office.built());
        office.answer_application(1, 4, ACCEPTED);
        Self { today: "10-01", ..office }
    }

    pub fn kfm(&self, arguments: &str) -> Run {
        self.desk.kfm(&format!("{arguments} --ledger ledger --now 2026-{}", self.today))
    }

    pub fn build(&self, format: &str, table: &str, more: &str) -> Run {
        let _ = std::fs::remove_dir_all(self.desk.path("out"));
        self.desk.write("table", table);
        let is_first = !more.contains("--number") && !self.kfm("ledger status").out.contains(format);
        self.kfm(&format!(
            "build {format} table --filer ABC --out out {more} {}",
            if is_first { "--number 1" } else { "" }
        ))
    }

    pub fn built(&self) -> Vec<u8> {
        self.desk.read(&format!("out/{}", self.desk.names("out")[0]))
    }

    pub fn apply(&self, table: &str, more: &str) -> Run {
        self.build("bf-ansokan", table, &format!("--columns cases.toml --defaults defaults.json {more}"))
    }

    pub fn pay_with(&self, map: &str, table: &str, more: &str) -> Run {
        self.desk.write("paid.toml", map);
        self.build("nedsattning", table, &format!("--columns paid.toml {more}"))
    }

    /// `rows` are `Ref;Dag;Betalt`.
    pub fn pay(&self, rows: &str, more: &str) -> Run {
        self.pay_with(PLAIN_MAP, &format!("Ref;Dag;Betalt\n{rows}\n"), more)
    }

    /// `rows` are `Id;Ref;Dag;Betalt;Valuta;Faktura`.
    pub fn pay_by_id(&self, rows: &str, more: &str) -> Run {
        let payment = "[payment]\nid = '{Id}'\ndate = '{Dag}'\ncurrency = '{Valuta}'\ninvoice = '{Faktura}'\n";
        self.pay_with(&format!("{PLAIN_MAP}{payment}"), &format!("Id;Ref;Dag;Betalt;Valuta;Faktura\n{rows}\n"), more)
    }

    /// `row` is `OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA;UPPL-DAT;RENTE-DAT`.
    pub fn state(&self, row: &str, more: &str) -> Run {
        let table = format!("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA;UPPL-DAT;RENTE-DAT\nABC;{row}\n");
        self.build("nedsattning", &table, more)
    }

    /// `PLAIN 1 9000.00` for each record of capital in the last build.
    pub fn filed(&self) -> Vec<String> {
        let records = read(NEDS, self.built())["Poster"].take();
        let capitals = records.as_array().unwrap().iter().filter_map(|record| record.get("Kapitalpost"));
        let words = |one: &Value| format!("{} {} {}", one["OMB-REFNR"], one["LOPNR-DELKRAV"], one["KAPITAL"]);
        capitals.map(|one| words(one).replace('"', "")).collect()
    }

    fn receive(&self, text: String) -> Run {
        self.desk.write("answer", text);
        self.kfm("receipt answer")
    }

    pub fn answer_application(&self, number: u64, count: u64, status: &str) {
        let receipt = xml_receipt(&fastrand::u64(..).to_string(), number, status, "");
        let receipt = swap(&swap(&receipt, "09-15T08", "09-01T08"), "Totalt>2<", &format!("Totalt>{count}<"));
        self.receive(receipt).says("the ledger now has");
    }

    pub fn accept(&self, number: u64) {
        self.receive(text_receipt(&fastrand::u64(..).to_string(), number, "")).exits(0).says("the ledger now has");
    }

    pub fn reject(&self, number: u64) {
        let receipt = text_receipt(&fastrand::u64(..).to_string(), number, "Valideringsfel (kod=M303): fel");
        self.receive(receipt).says("the ledger now has");
    }

    /// Each of `refusals` is `Kind;Reference;Delkrav;Message`.
    pub fn report(&self, number: u64, refused: usize, pending: u64, refusals: &[&str]) -> Run {
        let lines = refusals.iter().map(|line| line.replacen(';', ";ABC;", 1).replace(';', "\t") + "\n");
        self.receive(format!(
            "ABC\t2026-{}\nLöpnummer:\t{number}\nAntal underkända nedsättningar:\t{refused}\n\
             Antal mottagna nedsättningar som inte bearbetats ännu:\t{pending}\n{}",
            self.today,
            String::from_iter(lines)
        ))
    }

    /// File `number` is accepted, and SARA refuses its reduction of the first capital of `reference`.
    pub fn refuse(&self, number: u64, reference: &str, message: &str) {
        self.accept(number);
        self.report(number, 1, 0, &[&format!("Kapital;{reference};1;{message}")]).exits(1).says("1 refused reduction");
    }

    /// `kind reference number amount` for each item, with `-` for what it lacks.
    pub fn todo(&self) -> Vec<String> {
        let run = self.kfm("ledger todo --output json");
        let items = run.json()["todo"].take();
        let words = |item: &Value| {
            ["kind", "reference", "number", "amount"].map(|key| item[key].as_str().unwrap_or("-")).join(" ")
        };
        let items: Vec<String> = items.as_array().unwrap().iter().map(words).collect();
        run.exits((!items.is_empty()).into());
        items
    }

    pub fn case(&self, reference: &str) -> Value {
        self.kfm(&format!("ledger show {reference} --output json")).exits(0).json()["cases"][0].take()
    }

    pub fn ledger_has(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.desk.read("ledger")).contains(text)
    }
}
