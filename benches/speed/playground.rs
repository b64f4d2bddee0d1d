//! The playground in Chromium: how soon the page is ready, and how closely its panes follow a key.
//!
//! These two are times on the clock, since that is what a user waits. It needs what `web/build`
//! needs, and `chromium`.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{Bench, generated, heading};

impl Bench {
    pub(super) fn playground(&mut self) -> Result<()> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let tests = root.join("tests/browser");
        let program = self.write("typed.cm", &generated::long_program(300))?;
        output_of(&mut Command::new(root.join("web/build")))?;
        output_of(Command::new("npm").args(["ci", "--no-audit", "--no-fund"]).current_dir(&tests))?;

        let times =
            output_of(Command::new("node").arg(tests.join("playground/speed.js")).arg(program))?;
        let (ready, key) = times.trim().split_once(' ').context("speed.js prints two times")?;
        heading(&["the playground", "ms"]);
        println!("| from opening the page to the first example's assembly | {ready} |");
        println!("| from the slowest key to the panes of a 300-line program | {key} |");
        self.record("the playground is ready, in ms", ready.parse()?);
        self.record("its panes follow a key, in ms", key.parse()?);
        Ok(())
    }
}

fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let ending = command.stderr(Stdio::inherit()).output();
    let ending = ending.with_context(|| format!("cannot start `{name}`: is it installed?"))?;
    ensure!(ending.status.success(), "`{name}` failed: {}", ending.status);
    Ok(String::from_utf8(ending.stdout)?)
}
