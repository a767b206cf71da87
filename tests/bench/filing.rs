//! Column maps and summaries.

use std::fs;
use std::path::Path;

use crate::measure::in_turns;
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
        let [plain, mapped] =
            in_turns([&build("plain.csv"), &build("own.csv").argument("--columns").argument(self.path("map"))], 3)?;
        println!("A table of a million rows");
        row("kfm build", plain, "");
        row("kfm build --columns", mapped, &format!("{:.2} times as long", mapped.seconds / plain.seconds));
        Ok(())
    }

    pub(crate) fn showing(&self, large: &Path) -> Outcome {
        let small = self.build("small", &inputs::applications(&self.path("in"), 2_000, 2)?)?.1.remove(0);
        println!("kfm show --output html");
        row("2,000 applications", self.kfm("show --output html", &small).run()?, "");
        row("20,000 applications", self.kfm("show --output html", large).run()?, "");
        Ok(())
    }
}
