//! Column maps, summaries, and moving to a new utgåva.

use std::fs;
use std::path::Path;

use crate::measure::{Program, in_turns};
use crate::{Bench, Outcome, inputs, row};

impl Bench {
    pub(crate) fn mapped_rows(&self) -> Outcome {
        let rows: String = (0..1_000_000)
            .map(|number| format!("ABC;2026-{number};1;{},50;12,25;2026-09-30\n", 100 + number % 9_000))
            .collect();
        fs::write(
            self.path("plain.csv"),
            format!("OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL;UPPL-RENTA;UPPL-DAT\n{rows}"),
        )?;
        fs::write(self.path("own.csv"), format!("Ombud;Ärende;Delkrav;Kvar;Ränta;Till\n{rows}"))?;
        let map = [
            ("OMB-KOD", "Ombud"),
            ("OMB-REFNR", "Ärende"),
            ("LOPNR-DELKRAV", "Delkrav"),
            ("KAPITAL", "Kvar"),
            ("UPPL-RENTA", "Ränta"),
            ("UPPL-DAT", "Till"),
        ];
        fs::write(
            self.path("map"),
            map.iter().fold("[fields]\n".to_owned(), |text, (field, own)| format!("{text}{field} = \"{{{own}}}\"\n")),
        )?;
        let build = |name: &str| {
            self.kfm("build --force --filer ABC --number 1 nedsattning", &self.path(name))
                .argument("--out")
                .argument(self.path("rows"))
        };
        let with_map = build("own.csv").argument("--columns").argument(self.path("map"));
        let [plain, mapped] = in_turns([&build("plain.csv"), &with_map], 3)?;
        println!("A table of a million rows");
        row("kfm build", plain, "");
        row("kfm build --columns", mapped, &format!("{:.2} times as long", mapped.seconds / plain.seconds));
        self.beside_release("kfm build", 3, &build("plain.csv"))?;
        self.beside_release("kfm build --columns", 3, &with_map)
    }

    pub(crate) fn debts_of_one_debtor(&self) -> Outcome {
        let build = |count: u32| -> Outcome<Program> {
            let header = "IntressentId;Ingivare/PersonOrganisationsNummer;Galdenar/PersonOrganisationsNummer;\
                          NamnGaldenar;Namn;SkuldId;Kapitalbelopp;UpplupenRanta";
            let debt =
                |number| format!("ABC;559999-0016;19820414-2387;Åsa Testsson;Exempel AB;F-{number};{number},10;0\n");
            let table = self.path(&format!("debts-{count}.csv"));
            fs::write(&table, format!("{header}\n{}", String::from_iter((1..=count).map(debt))))?;
            let build = self.kfm("build --force --filer ABC --number 1 fordringsanmalan", &table);
            Ok(build.argument("--out").argument(self.path("debts")))
        };
        let [few, many] = in_turns([&build(2_000)?, &build(20_000)?], 11)?;
        println!("A table of debts for one debtor");
        row("2,000 debts", few, "");
        row("20,000 debts", many, &format!("{:.1} times as long", many.seconds / few.seconds));
        self.beside_release("20,000 debts", 7, &build(20_000)?)
    }

    pub(crate) fn new_edition(&self, large: &Path) -> Outcome {
        let (folder, json) = (self.path("next/bf-ansokan/1.4"), self.path("read.json"));
        // A release may not know all keys of today's manifest, but its own spec must still load.
        let exporter = std::env::var_os("KFM_RELEASE").unwrap_or(self.kfm.clone().into());
        Program::new(exporter).words("export bf-ansokan --as spec --out").argument(&folder).run()?;
        let schema = fs::read_to_string(folder.join("schema.xsd"))?;
        fs::write(
            folder.join("schema.xsd"),
            schema.replace("name=\"OmbudNamn\" type=\"Text72", "name=\"Firma\" type=\"Text72"),
        )?;
        fs::write(
            folder.join("spec.toml"),
            fs::read_to_string(folder.join("spec.toml"))? + "[names]\nFirma = \"OmbudNamn\"\n",
        )?;
        let read = self.kfm("read --output json", large).run_into(&json)?;
        let both = read.seconds + self.build("again", &json)?.0.seconds;
        println!("A new utgåva, loaded at run time; read and build take {both:.3} s together");
        let small = self.build("few", &inputs::applications(&self.path("in"), 2_000, 2)?)?.1.remove(0);
        for (count, file) in [("2,000", small.as_path()), ("20,000", large)] {
            let against = self.kfm("diff bf-ansokan@1.3", &folder).argument("--against").argument(file).exiting(1);
            let convert = self.kfm("convert --force --from bf-ansokan@1.3", file).argument("--to").argument(&folder);
            let convert = convert.argument("--out").argument(self.path("converted"));
            for (name, program) in [("diff --against", against), ("convert", convert)] {
                let figures = program.run()?;
                let ratio =
                    (file == large).then(|| format!("{:.1} times as long as read and build", figures.seconds / both));
                row(&format!("kfm {name}, {count}"), figures, &ratio.unwrap_or_default());
                self.beside_release(&format!("kfm {name}, {count}"), 3, &program)?;
            }
        }
        Ok(())
    }

    pub(crate) fn showing(&self, large: &Path) -> Outcome {
        let small = self.build("small", &inputs::applications(&self.path("in"), 2_000, 2)?)?.1.remove(0);
        println!("kfm show --output html");
        row("2,000 applications", self.kfm("show --output html", &small).run()?, "");
        row("20,000 applications", self.kfm("show --output html", large).run()?, "");
        self.beside_release("20,000 applications", 3, &self.kfm("show --output html", large))
    }
}
