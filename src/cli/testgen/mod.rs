//! The commands that look for faults in a compiler.

mod generate;
mod selection;

use anyhow::Result;
use clap::Subcommand;

use super::console::{Console, Status};
use crate::compiler::options::Options;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Write random C- programs that every right compiler runs alike
    Gen(generate::Gen),
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        match self {
            Command::Gen(job) => generate::run(job, options, console),
        }
    }
}
