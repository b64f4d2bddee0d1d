//! How fast programs are generated, and how soon `cmc fuzz` finds a fault that is planted for it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};

use crate::measure::{Job, race};
use crate::{Bench, FEW_ROUNDS, heading};

const CMC: &str = env!("CARGO_BIN_EXE_cmc");
const PLANTED: &str = include_str!("../../tests/suite/testgen/planted.txt");

impl Bench {
    pub fn testgen(&mut self) -> Result<()> {
        const PROGRAMS: usize = 2000;
        let folder = self.scratch.path().join("generated");
        let generate = Job::new(&format!("cmc gen --count {PROGRAMS} -o {{}}"), &[&folder]);
        let run = Job::new("cmc test --sanitize {}", &[&folder]);
        let passed = format!("{PROGRAMS} passed, 0 failed");
        let costs = race([generate, run.printing_among_other_things(&passed)], "", FEW_ROUNDS)?;
        let seconds = (costs[0].seconds + costs[1].seconds) / PROGRAMS as f64;
        let what =
            format!("a program generated, saved and run ({:.0} a second), in ms", 1.0 / seconds);
        self.record(&what, seconds * 1e3);

        heading(&["planted fault", "seconds on the clock", "tokens"]);
        let (mut slowest, mut longest) = (0.0_f64, 0);
        for (number, line) in PLANTED.lines().skip(1).enumerate() {
            let (fault, script) = line.split_once(": ").context("a fault and its script")?;
            let (seconds, tokens) = self.first_finding(number, script).context(fault)?;
            println!("| {fault} | {seconds:.1} | {tokens} |");
            (slowest, longest) = (slowest.max(seconds), longest.max(tokens));
        }
        self.record("seconds to find and shrink a planted fault", slowest);
        self.record("its tokens", longest as f64);
        Ok(())
    }

    /// The seconds until the first finding is shown, and its tokens.
    fn first_finding(&self, number: usize, script: &str) -> Result<(f64, usize)> {
        let compiler = ["sh", "-c", r#""$0" asm "$1" | sed "$2""#, CMC, "{}", script];
        let started = Instant::now();
        let mut fuzzer = Command::new(CMC)
            .args(["fuzz", "--without", "invalid", "--compiler", &shlex::try_join(compiler)?, "-o"])
            .arg(self.scratch.path().join(format!("findings{number}")))
            .stdout(Stdio::piped())
            .spawn()?;
        let mut line = String::new();
        BufReader::new(fuzzer.stdout.take().context("its output")?).read_line(&mut line)?;
        let seconds = started.elapsed().as_secs_f64();
        // SIGTERM, so that it ends its compilers and removes their folders.
        Command::new("kill").arg(fuzzer.id().to_string()).status()?;
        fuzzer.wait()?;
        let file = line.strip_prefix("FAIL ").and_then(|rest| rest.rsplit_once(": "));
        let file = file.context("nothing was found")?.0;
        let tokens = Command::new(CMC).args(["tokens", file]).output()?.stdout;
        Ok((seconds, tokens.lines().count()))
    }
}
