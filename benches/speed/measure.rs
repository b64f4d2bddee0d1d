//! Runs commands in turn, checks what they print, and finds the processor time of each.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// A command, and the file that is its standard input.
pub struct Job {
    words: Vec<String>,
    input: Option<PathBuf>,
    /// What the output must contain, where it is not just the program's.
    marker: Option<String>,
    /// How many runs in a row make one measurement.
    runs: u32,
    exit_code: i32,
}

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time together.
    pub seconds: f64,
    pub peak_bytes: u64,
}

impl Job {
    /// `command` is split at spaces, and each `{}` in it stands for the next of `paths`.
    pub fn new(command: &str, paths: &[&Path]) -> Job {
        let mut paths = paths.iter().map(|path| path.display().to_string());
        let words = command.split(' ').map(|word| match word {
            "cmc" => env!("CARGO_BIN_EXE_cmc").to_owned(),
            "{}" => paths.next().expect("a path for each {}"),
            _ => word.to_owned(),
        });
        Job { words: words.collect(), input: None, marker: None, runs: 1, exit_code: 0 }
    }

    pub fn reading(self, input: &Path) -> Job {
        Job { input: Some(input.to_owned()), ..self }
    }

    pub fn printing_among_other_things(self, marker: &str) -> Job {
        Job { marker: Some(marker.to_owned()), ..self }
    }

    /// The job is given a wrong program, so it must exit with 1. Its messages are dropped.
    pub fn rejected(self) -> Job {
        Job { exit_code: 1, ..self }
    }

    /// A short job can fall wholly in a quiet spell of the machine, and a long one cannot. To be
    /// compared with a long one, it must be repeated until it takes as long.
    pub fn averaged_over(self, runs: u32) -> Job {
        Job { runs, ..self }
    }

    /// Runs the job. It must end as it should, and print `expected`.
    pub fn run(&self, expected: &str) -> Result<Cost> {
        let mut mean = Cost { seconds: 0.0, peak_bytes: 0 };
        for _ in 0..self.runs {
            let cost = self.run_once(expected)?;
            mean.seconds += cost.seconds / f64::from(self.runs);
            mean.peak_bytes = mean.peak_bytes.max(cost.peak_bytes);
        }
        Ok(mean)
    }

    fn run_once(&self, expected: &str) -> Result<Cost> {
        let name = self.words.join(" ");
        let output = tempfile::NamedTempFile::new()?;
        let input = self.input.as_ref().map(File::open).transpose()?;
        let child = Command::new(&self.words[0])
            .args(&self.words[1..])
            .stdin(input.map_or_else(Stdio::null, Stdio::from))
            .stdout(output.reopen()?)
            .stderr(if self.exit_code == 0 { Stdio::inherit() } else { Stdio::null() })
            .spawn()
            .with_context(|| format!("cannot start `{name}`: is it installed?"))?;
        let ending = child.wait4()?;
        ensure!(
            ending.status.code() == Some(self.exit_code),
            "`{name}` ended with {}",
            ending.status
        );
        let printed = fs::read_to_string(output.path())?;
        let is_right = self.marker.as_ref().map_or(printed == expected, |it| printed.contains(it));
        ensure!(is_right, "`{name}` printed the wrong thing:\n{printed:.200}");
        let seconds = (ending.rusage.utime + ending.rusage.stime).as_secs_f64();
        Ok(Cost { seconds, peak_bytes: ending.rusage.maxrss })
    }
}

/// The least cost of each job over several rounds. The jobs take turns, so that a slow spell of
/// the machine hits them alike.
pub fn race<const JOBS: usize>(
    jobs: [Job; JOBS],
    expected: &str,
    rounds: usize,
) -> Result<[Cost; JOBS]> {
    let mut least = [Cost { seconds: f64::INFINITY, peak_bytes: 0 }; JOBS];
    for _ in 0..rounds {
        for (job, least) in jobs.iter().zip(&mut least) {
            let cost = job.run(expected)?;
            if cost.seconds < least.seconds {
                *least = cost;
            }
        }
    }
    Ok(least)
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
