//! The commands that look for faults in a compiler: `cmc gen`, `cmc fuzz` and `cmc reduce`.
//!
//! The programs, and their shrinking, come from `tools::testgen`. This floor runs the compiler
//! under test (`subject`), and shows and saves what is found (`finding`, `cases`).

mod cases;
mod finding;
mod fuzz;
mod generate;
mod reduce;
mod selection;
mod subject;

use anyhow::Result;
use clap::Subcommand;

use super::console::{Console, Status};
use crate::compiler::options::Options;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Write random C- programs that every right compiler runs alike
    Gen(generate::Gen),
    /// Find the C- programs on which a compiler fails, and shrink them to a few lines
    Fuzz(fuzz::Fuzz),
    /// Shrink a program on which a compiler fails
    Reduce(reduce::Reduce),
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        match self {
            Command::Gen(job) => generate::run(job, options, console),
            Command::Fuzz(job) => fuzz::run(job, options, console),
            Command::Reduce(job) => reduce::run(job, options, console),
        }
    }
}
