//! An answer from a running `kfm check`, beside starting `kfm build --dry-run` for the same application.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use serde_json::Value;

use crate::{Bench, Outcome, workspace};

const TURNS: usize = 101;
const ANSWERS_IN_A_TURN: usize = 20;

struct Checker {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Checker {
    fn start(mut command: Command) -> Outcome<Self> {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(process.stdout.take().ok_or("no pipe")?);
        Ok(Self { process, answers })
    }

    /// The seconds from writing `line` to having its answer.
    fn ask(&mut self, line: &str) -> Outcome<f64> {
        let mut answer = String::new();
        let start = Instant::now();
        self.process.stdin.as_mut().ok_or("no pipe")?.write_all(line.as_bytes())?;
        self.answers.read_line(&mut answer)?;
        let seconds = start.elapsed().as_secs_f64();
        if answer.contains("\"valid\":true") { Ok(seconds) } else { Err(answer.into()) }
    }

    fn peak_mebibytes(&self) -> Outcome<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak")?;
        Ok(peak.trim().trim_end_matches(" kB").parse::<f64>()? / 1_024.0)
    }
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}

impl Bench {
    /// With no program around it to measure memory, which would take as long as kfm does.
    fn bare(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.kfm);
        command.args(arguments).current_dir(workspace::root()).env("KFM_CONFIG", "").env_remove("KFM_LEDGER");
        command
    }

    pub fn checking(&self) -> Outcome {
        let file: Value = serde_json::from_slice(&fs::read(workspace::root().join("examples/ansokan.json"))?)?;
        let line = format!("{}\n", file["ListaAnsokan"][0]);
        println!("One application: medians of {TURNS} starts, and of {ANSWERS_IN_A_TURN} answers between them");
        for flags in [&[][..], &["--defaults", "examples/ombud.json"]] {
            let mut checker = Checker::start(self.bare(&[&["check", "bf-ansokan", "--filer", "ABC"], flags].concat()))?;
            let mut dry_run =
                self.bare(&[&["build", "bf-ansokan", "examples/ansokan.json", "--dry-run"], flags].concat());
            dry_run.args(["--output", "json", "--out"]).arg(self.path("dry"));
            let mut starts = Vec::new();
            let mut answers = Vec::new();
            for _ in 0..TURNS {
                let start = Instant::now();
                dry_run.output()?.status.success().then_some(()).ok_or("the dry run failed")?;
                starts.push(start.elapsed().as_secs_f64());
                for _ in 0..ANSWERS_IN_A_TURN {
                    answers.push(checker.ask(&line)?);
                }
            }
            let early_peak = checker.peak_mebibytes()?;
            (0..100_000).try_for_each(|_| checker.ask(&line).map(drop))?;
            let [start, answer] = [starts, answers].map(median);
            println!("  kfm build --dry-run {:32}{:8.3} ms", flags.join(" "), 1e3 * start);
            println!(
                "  kfm check, there and back {:26}{:8.3} ms  {:.3} of that; {early_peak:.1} MiB, and {:.1} after 100,000 more",
                "",
                1e3 * answer,
                answer / start,
                checker.peak_mebibytes()?,
            );
            drop(checker.process.stdin.take());
            checker.process.wait()?;
        }
        Ok(())
    }
}
