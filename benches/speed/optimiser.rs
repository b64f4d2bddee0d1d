//! What `-O` saves in steps, what it does to the run time, and how its own time grows.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::measure::{Job, geometric_mean, race};
use crate::{Bench, FEW_ROUNDS, ROUNDS, cases, generated, heading, name, row};

impl Bench {
    pub(crate) fn optimiser(&mut self) -> Result<()> {
        heading(&["`-O` over plain code", "steps", "time"]);
        let (mut all_steps, mut all_times) = (Vec::new(), Vec::new());
        for folder in ["core", "helpers", "more", "languages"] {
            for (source, expected) in cases(&[folder])? {
                let input = Some(source.with_extension("in")).filter(|input| input.exists());
                let jobs = ["cmc run {}", "cmc run -O {}"].map(|command| match &input {
                    Some(input) => Job::new(command, &[&source]).reading(input),
                    None => Job::new(command, &[&source]),
                });
                let [plain, optimised] = race(jobs, &expected, ROUNDS)?;
                let steps = |options| steps(&source, options, input.as_deref());
                let ratios = [steps(&["-O"])? / steps(&[])?, optimised.seconds / plain.seconds];
                row(&name(&source), &ratios);
                all_steps.push(ratios[0]);
                all_times.push(ratios[1]);
            }
        }
        let means = [geometric_mean(&all_steps), geometric_mean(&all_times)];
        row("geometric mean", &means);
        self.record("steps under `-O`, over without", means[0]);
        self.record("run time under `-O`, over without", means[1]);

        self.growth("lines", generated::long_program)?;
        self.growth("statements in one function", |size| generated::huge_function(size, 1))
    }

    /// Compares the time to compile programs of two sizes.
    fn growth(&mut self, unit: &str, program: impl Fn(usize) -> String) -> Result<()> {
        let output = self.scratch.path().join("optimised.vm");
        let short = self.write("short.cm", &program(5_000))?;
        let long = self.write("long.cm", &program(50_000))?;
        let jobs = [(&short, 10), (&long, 1)].map(|(source, runs)| {
            Job::new("cmc asm -O {} -o {}", &[source, &output]).averaged_over(runs)
        });
        let [short, long] = race(jobs, "", FEW_ROUNDS)?;
        let what = format!("`cmc asm -O` on 50,000 {unit} ({:.2} s) over 5,000", long.seconds);
        self.record(&what, long.seconds / short.seconds);
        Ok(())
    }
}

fn steps(source: &Path, options: &[&str], input: Option<&Path>) -> Result<f64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cmc"));
    command.args(["run", "--stats", "--format", "json"]).args(options).arg(source);
    let input = input.map(File::open).transpose()?;
    let ending = command.stdin(input.map_or_else(Stdio::null, Stdio::from)).output()?;
    ensure!(ending.status.success(), "{} failed: {}", source.display(), ending.status);
    let last_line = str::from_utf8(&ending.stderr)?.lines().last().unwrap_or_default();
    let statistics: serde_json::Value = serde_json::from_str(last_line)?;
    statistics["steps"].as_f64().context("`--stats` gives the steps")
}
