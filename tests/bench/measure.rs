//! The time and peak memory of a program.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Outcome;

#[derive(Clone, Copy)]
pub struct Figures {
    pub seconds: f64,
    pub mebibytes: f64,
}

#[derive(Clone)]
pub struct Program {
    words: Vec<OsString>,
    exit_code: i32,
}

impl Program {
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        Self { words: vec![program.as_ref().into()], exit_code: 0 }
    }

    pub fn argument(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.words.push(argument.as_ref().into());
        self
    }

    pub fn words(self, words: &str) -> Self {
        words.split(' ').fold(self, Self::argument)
    }

    /// The same command line, with `new` in place of the program `old`.
    pub fn replacing(&self, old: &Path, new: &OsStr) -> Self {
        let words = self.words.iter().map(|word| if word == old { new } else { word }.into()).collect();
        Self { words, ..*self }
    }

    /// It is to end with this code, and not with 0.
    pub fn exiting(self, exit_code: i32) -> Self {
        Self { exit_code, ..self }
    }

    pub fn run(&self) -> Outcome<Figures> {
        self.run_with(Stdio::null())
    }

    pub fn run_into(&self, output: &Path) -> Outcome<Figures> {
        self.run_with(File::create(output)?.into())
    }

    fn run_with(&self, output: Stdio) -> Outcome<Figures> {
        let start = Instant::now();
        let ended = Command::new("time")
            .args(["-f", "%M"])
            .args(&self.words)
            .env("KFM_CONFIG", "")
            .env_remove("KFM_LEDGER")
            .stdout(output)
            .output()?;
        let (seconds, remarks) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&ended.stderr));
        let peak = remarks
            .lines()
            .last()
            .filter(|_| ended.status.code() == Some(self.exit_code))
            .ok_or_else(|| format!("{:?} failed: {remarks}", self.words))?;
        Ok(Figures { seconds, mebibytes: peak.parse::<f64>()? / 1_024.0 })
    }
}

/// The median time and highest peak of each, run one after the other so that all meet the same load.
pub fn in_turns<const N: usize>(programs: [&Program; N], turns: usize) -> Outcome<[Figures; N]> {
    let mut runs: [Vec<Figures>; N] = std::array::from_fn(|_| Vec::new());
    for (program, index) in (0..turns).flat_map(|_| programs.iter().zip(0..)) {
        runs[index].push(program.run()?);
    }
    Ok(runs.map(median))
}

/// The median time and the highest peak.
pub fn median(mut runs: Vec<Figures>) -> Figures {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Figures {
        seconds: runs[runs.len() / 2].seconds,
        mebibytes: runs.iter().map(|run| run.mebibytes).fold(0.0, f64::max),
    }
}
