//! kfm beside xmllint and a bare quick-xml loop, in turns: `cargo bench --workspace --bench speed`.
//!
//! It needs xmllint, GNU time, and 3 GB of room for temporary files. With `-- typed` it stops after the typed rows,
//! and with `-- check`, `-- ledger` or `-- tables` it has only those.
//! If `KFM_RELEASE` names the binary of an earlier release, the rows of the command are set beside that too.

mod checking;
mod filing;
mod inputs;
mod ledger;
mod measure;
mod schemas;
mod typed;
#[path = "../src/workspace.rs"]
mod workspace;

use std::error::Error;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use measure::{Figures, Program, in_turns};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The argument that makes this program the bare loop.
const BARE: &str = "--bare-loop";
const TURNS: usize = 21;

struct Bench {
    kfm: PathBuf,
    folder: tempfile::TempDir,
}

fn bare_loop(path: &str) -> Outcome {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, File::open(path)?)), Vec::new());
    while reader.read_event_into(&mut buffer)? != quick_xml::events::Event::Eof {
        buffer.clear();
    }
    Ok(())
}

fn megabytes(path: &Path) -> Outcome<f64> {
    Ok(fs::metadata(path)?.len() as f64 / 1e6)
}

fn row(name: &str, figures: Figures, remark: &str) {
    println!("  {name:34}{:8.3} s{:7.0} MiB  {remark}", figures.seconds, figures.mebibytes);
}

fn row_beside_validate(name: &str, figures: Figures, validate: Figures) {
    row(name, figures, &format!("{:.0} times as long as validate", figures.seconds / validate.seconds));
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn kfm(&self, arguments: &str, file: &Path) -> Program {
        Program::new(&self.kfm).words(arguments).argument(file)
    }

    fn building(&self, name: &str, json: &Path) -> Program {
        self.kfm("build --force bf-ansokan", json).argument("--out").argument(self.path(name))
    }

    /// Builds applications from `json`, and gives the figures and the files.
    fn build(&self, name: &str, json: &Path) -> Outcome<(Figures, Vec<PathBuf>)> {
        let listing = self.path("built");
        let figures = self.building(name, json).run_into(&listing)?;
        Ok((figures, fs::read_to_string(listing)?.lines().map(PathBuf::from).collect()))
    }

    fn sample(&self, format: &str, count: u64) -> Outcome<PathBuf> {
        Program::new(&self.kfm).words(&format!("sample {format} --count {count}")).run_into(&self.path("sample"))?;
        Ok(self.path("sample"))
    }

    /// xmllint in the mode that is fastest on `file`. Some take minutes on a large value, and are stopped.
    fn best_xmllint(file: &Path) -> Outcome<(Program, &'static str)> {
        let schema = workspace::root().join("specs/bf-ansokan/1.3/schema.xsd");
        let modes = ["--sax", "--stream", "--nonet"].map(|mode| {
            (
                Program::new("timeout")
                    .words("8 xmllint --noout --huge")
                    .words(mode)
                    .argument("--schema")
                    .argument(&schema)
                    .argument(file),
                mode,
            )
        });
        let timed = modes.into_iter().filter_map(|(program, mode)| {
            Some((program.run().ok()?.seconds.min(program.run().ok()?.seconds), program, mode))
        });
        let (_, program, mode) = timed.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or("xmllint does not accept the file")?;
        Ok((program, if mode == "--nonet" { "as a tree" } else { mode }))
    }

    fn beside_release(&self, name: &str, turns: usize, program: &Program) -> Outcome {
        let Some(release) = std::env::var_os("KFM_RELEASE") else { return Ok(()) };
        let [ours, theirs] = in_turns([program, &program.replacing(&self.kfm, &release)], turns)?;
        row(name, ours, &format!("{:.2} times as long as the release", ours.seconds / theirs.seconds));
        row("the same with the release", theirs, "");
        Ok(())
    }

    fn validate_beside_release(&self, name: &str, turns: usize, file: &Path) -> Outcome {
        self.beside_release(name, turns, &self.kfm("validate", file))
    }

    /// Gives the file that it has built from `json`.
    fn beside_peers(&self, title: &str, json: &Path) -> Outcome<PathBuf> {
        let (built, files) = self.build(title, json)?;
        let (file, (xmllint, mode)) = (&files[0], Self::best_xmllint(&files[0])?);
        let bare = Program::new(std::env::current_exe()?).argument(BARE).argument(file);
        let [ours, theirs, floor] = in_turns([&self.kfm("validate", file), &xmllint, &bare], TURNS)?;
        println!("{title}, {:.0} MB", megabytes(file)?);
        row("kfm validate", ours, &format!("{:.1} times as fast as xmllint", theirs.seconds / ours.seconds));

        row(&format!("xmllint --schema, {mode}"), theirs, "");
        row("bare quick-xml loop", floor, &format!("kfm takes {:.1} times as long", ours.seconds / floor.seconds));
        row_beside_validate("kfm read", self.kfm("read", file).run()?, ours);
        row_beside_validate("kfm build", built, ours);
        self.beside_release("kfm read", TURNS, &self.kfm("read", file))?;
        self.beside_release("kfm build", 7, &self.building(title, json))?;
        self.validate_beside_release("kfm validate", TURNS, file)?;
        self.beside_release(
            "kfm validate, on one core",
            3 * TURNS,
            &Program::new("taskset").words("-c 0").argument(&self.kfm).argument("validate").argument(file),
        )?;
        Ok(file.clone())
    }

    fn records(&self, first_file: &Path) -> Outcome {
        let (file, json) = (self.sample("nedsattning", 1_000_000)?, self.path("records.json"));
        let shuffled = inputs::shuffled(&file, &self.path("shuffled"))?;
        let [xml, in_order, in_disorder] = [first_file, &file, &shuffled].map(|file| self.kfm("validate", file));
        let [xml, in_order, in_disorder] = in_turns([&xml, &in_order, &in_disorder], TURNS)?;
        let par = xml.seconds * megabytes(&file)? / megabytes(first_file)?;
        println!("Nedsättning of a million records, {:.0} MB", megabytes(&file)?);
        for (name, figures) in [("kfm validate", in_order), ("kfm validate, cases in no order", in_disorder)] {
            row(name, figures, &format!("{:.1} times the time per byte of the first file", figures.seconds / par));
        }
        self.validate_beside_release("kfm validate", TURNS, &file)?;
        self.validate_beside_release("kfm validate, cases in no order", TURNS, &shuffled)?;
        self.beside_release("kfm read", 3, &self.kfm("read --output json", &file))?;
        self.groups(&file)?;
        row_beside_validate("kfm read", self.kfm("read --output json", &file).run_into(&json)?, in_order);
        let build = self.kfm("build --force nedsattning", &json).argument("--out").argument(self.path("records"));
        row_beside_validate("kfm build", build.run()?, in_order);
        self.beside_release("kfm build", 3, &build)
    }

    /// BgMax, loaded at run time, beside a Nedsättning that is compiled in.
    fn groups(&self, flat: &Path) -> Outcome {
        let spec = workspace::root().join("examples/specs/bgmax");
        for (name, deposits) in [("100,000 records in groups", 2_000), ("a million records in groups", 20_000)] {
            let file = inputs::deposits(&self.path("deposits"), deposits)?;
            let validate = self.kfm("validate", &file).argument("--format").argument(&spec);
            let [grouped, plain] = in_turns([&validate, &self.kfm("validate", flat)], 11)?;
            let ratio = grouped.seconds / megabytes(&file)? / (plain.seconds / megabytes(flat)?);
            row(name, grouped, &format!("{ratio:.1} times the time per byte of the Nedsättning"));
            self.beside_release(name, 11, &validate)?;
        }
        Ok(())
    }

    fn growth_row(&self, name: &str, file: &Path) -> Outcome {
        let ([figures], size) = (in_turns([&self.kfm("validate", file)], 3)?, megabytes(file)?);
        row(&format!("{name}, {size:.0} MB"), figures, &format!("{:.1} ms for each MB", 1e3 * figures.seconds / size));
        self.validate_beside_release("  in turns with the release", if size > 500.0 { 3 } else { 11 }, file)
    }

    fn growth(&self) -> Outcome {
        println!("Growth of kfm validate");
        let build = |count: u64, svarande: usize| -> Outcome<PathBuf> {
            let input = inputs::applications(&self.path("in"), count, svarande)?;
            Ok(self.build(&format!("{count}-{svarande}"), &input)?.1.remove(0))
        };
        self.growth_row("applications", &build(2_100, 2)?)?;
        let large = build(20_800, 2)?;
        self.growth_row("applications", &large)?;
        fs::write(self.path("line"), fs::read_to_string(large)?.replace('\n', " "))?;
        self.growth_row("all on one line", &self.path("line"))?;
        self.growth_row("with a prefix", &inputs::prefixed(&build(16_000, 2)?, &self.path("prefixed"))?)?;
        self.growth_row("1,000 svarande", &build(1, 1_000)?)?;
        self.growth_row("10,000 svarande", &build(1, 10_000)?)?;
        let each = megabytes(&self.sample("fordringsanmalan", 1_000)?)? / 1e3;
        [10.0, 100.0, 1_000.0].into_iter().try_for_each(|size| {
            self.growth_row("Fordringsanmälan", &self.sample("fordringsanmalan", (size / each) as u64)?)
        })
    }

    fn splitting(&self) -> Outcome {
        const COUNT: u64 = 53_000;
        let ((figures, files), mut total, mut size) =
            (self.build("split", &inputs::applications(&self.path("in"), COUNT, 2)?)?, kfm_filing::Decimal::ZERO, 0.0);
        for file in &files {
            self.kfm("validate --strict", file).run()?;
            let text = fs::read_to_string(file)?;
            total += text
                .split(['<', '>'])
                .skip_while(|part| *part != "SummaBelopp")
                .nth(1)
                .ok_or("no total")?
                .parse::<kfm_filing::Decimal>()?;
            size += megabytes(file)?;
        }
        println!("A batch of {size:.0} MB");
        let due = inputs::CLAIMED.parse::<kfm_filing::Decimal>()? * kfm_filing::Decimal::from(COUNT);
        row(
            "kfm build",
            figures,
            &format!("{} valid files; their totals add up to {total}, the input's to {due}", files.len()),
        );
        self.beside_release("kfm build", 3, &self.building("split", &self.path("in")))
    }
}

fn main() -> Outcome {
    if let Some(path) = std::env::args().skip_while(|argument| argument != BARE).nth(1) {
        return bare_loop(&path);
    }
    let is_only = |part: &str| std::env::args().any(|argument| argument == part);
    let is_whole = !["typed", "check", "tables", "ledger", "applications"].into_iter().any(is_only);
    let is_wanted = |part: &str| is_whole || is_only(part);
    if is_wanted("typed") {
        typed::records()?;
        typed::applications()?;
    }
    let bench = Bench { kfm: workspace::build_kfm("release"), folder: tempfile::tempdir()? };
    if is_wanted("check") {
        bench.checking()?;
    }
    if is_wanted("tables") {
        bench.mapped_rows()?;
        bench.debts_of_one_debtor()?;
    }
    if is_wanted("ledger") {
        bench.ledger()?;
    }
    if !is_wanted("applications") {
        return Ok(());
    }
    println!(
        "Validation times are medians of {TURNS} turns, on {} cores. Memory is the peak resident size.",
        std::thread::available_parallelism()?
    );
    let first =
        bench.beside_peers("20,000 small applications", &inputs::applications(&bench.path("in"), 20_000, 2)?)?;
    if !is_whole {
        return Ok(());
    }
    bench.beside_peers("Attachments, one of 40 MB", &inputs::attachments(&bench.path("in"))?)?;
    bench.records(&first)?;
    bench.showing(&first)?;
    bench.new_edition(&first)?;
    bench.large_schemas()?;
    bench.growth()?;
    bench.splitting()
}
