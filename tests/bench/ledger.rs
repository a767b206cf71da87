//! A large ledger beside one of a tenth of its size.

use std::fs;
use std::path::PathBuf;

use crate::measure::{Program, in_turns, median};
use crate::{Bench, Outcome, inputs, row};

const PAYMENTS_IN_A_BUILD: u64 = 1_000;
const TURNS: usize = 11;

const MAP: &str = "[fields]\nOMB-KOD = 'ABC'\nOMB-REFNR = '{Ärende}'\n[paid]\nKAPITAL = '{Betalt}'\n\
                   [payment]\nid = '{Id}'\ndate = '{Dag}'\n";

/// A ledger that is filled as a filer's is: one build at a time, each with its receipt and report.
struct Books<'b> {
    bench: &'b Bench,
    path: PathBuf,
    cases: u64,
    builds: u64,
    random: fastrand::Rng,
}

impl<'b> Books<'b> {
    fn filled(bench: &'b Bench, cases: u64) -> Outcome<Self> {
        let path = bench.path(&format!("ledger-{cases}"));
        let mut books = Self { bench, path, cases, builds: 0, random: fastrand::Rng::with_seed(cases) };
        books.build("bf-ansokan").argument(inputs::applications(&bench.path("in"), cases, 1)?).run()?;
        fs::write(bench.path("paid.toml"), MAP)?;
        for _ in 0..3 * cases / PAYMENTS_IN_A_BUILD {
            let (build, paid) = books.next_payments()?;
            build.run()?;
            books.answer(&paid)?;
        }
        Ok(books)
    }

    fn kfm(&self, arguments: &str) -> Program {
        Program::new(&self.bench.kfm).words(arguments).words("--now 2026-10-01 --ledger").argument(&self.path)
    }

    fn build(&self, format: &str) -> Program {
        self.kfm(&format!("build {format} --filer ABC --force")).argument("--out").argument(self.bench.path("sent"))
    }

    /// The build of a new export, and the cases in it, which lie all over the ledger.
    fn next_payments(&mut self) -> Outcome<(Program, Vec<u64>)> {
        self.builds += 1;
        let paid: Vec<u64> = (0..PAYMENTS_IN_A_BUILD).map(|_| self.random.u64(..self.cases)).collect();
        let rows = paid
            .iter()
            .enumerate()
            .map(|(index, case)| format!("{}-{index};2026-{case};2026-10-01;100,00\n", self.builds));
        let export = self.path.with_extension("csv");
        fs::write(&export, format!("Id;Ärende;Dag;Betalt\n{}", String::from_iter(rows)))?;
        let build =
            self.build("nedsattning").argument(export).argument("--columns").argument(self.bench.path("paid.toml"));
        Ok((build.words(&format!("--number {} --allow interest-left-behind", self.builds)), paid))
    }

    /// The last file is accepted, and SARA refuses one reduction in a hundred.
    fn answer(&self, paid: &[u64]) -> Outcome {
        let (answer, number) = (self.bench.path("answer"), self.builds);
        let status = "Status: Filen är mottagen och alla fält har korrekt format";
        fs::write(
            &answer,
            format!("{status}\nLöpnummer: {number}\nFilnamn: ABC.NEDS\nFilingivarens intressentkod: ABC\n"),
        )?;
        self.kfm("receipt").argument(&answer).run()?;
        let message = "Målet finns inte registrerat med angiven ombudskod och angivet referensnummer";
        let refusals = paid.iter().step_by(100).map(|case| format!("Kapital\tABC\t2026-{case}\t1\t{message}\n"));
        fs::write(&answer, format!("ABC\t2026-10-01\nLöpnummer:\t{number}\n{}", String::from_iter(refusals)))?;
        self.kfm("receipt").argument(&answer).exiting(1).run().map(drop)
    }
}

impl Bench {
    pub(crate) fn ledger(&self) -> Outcome {
        let mut both = [Books::filled(self, 10_000)?, Books::filled(self, 100_000)?];
        let sizes = [crate::megabytes(&both[0].path)?, crate::megabytes(&both[1].path)?];
        let [small_todo, large_todo] = both.each_ref().map(|books| books.kfm("ledger todo --output json").exiting(1));
        let todo = in_turns([&small_todo, &large_todo], TURNS)?;
        let mut runs = [Vec::new(), Vec::new()];
        for _ in 0..TURNS {
            for (books, runs) in both.iter_mut().zip(&mut runs) {
                let (build, paid) = books.next_payments()?;
                runs.push(build.run()?);
                books.answer(&paid)?;
            }
        }
        println!(
            "Ledgers of 10,000 and 100,000 cases with three payments each, {:.0} and {:.0} MB",
            sizes[0], sizes[1]
        );
        for (name, [small, large]) in [("build of 1,000 payments", runs.map(median)), ("ledger todo", todo)] {
            row(&format!("{name}, small"), small, "");
            row(&format!("{name}, large"), large, &format!("{:.2} times as long", large.seconds / small.seconds));
        }
        self.beside_release("ledger todo, large", 7, &large_todo)?;
        self.beside_release("dry run of 1,000 payments, large", 7, &both[1].next_payments()?.0.argument("--dry-run"))
    }
}
