//! The language server.

pub(super) mod transport;

use anyhow::Result;
use clap::Subcommand;

use super::console::{Console, Status};
use crate::compiler::options::Options;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {}

impl Command {
    pub fn run(self, _options: Options, _console: &mut Console) -> Result<Status> {
        match self {}
    }
}
