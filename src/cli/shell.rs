//! Shell completions and man pages, generated from the definitions of the commands.

use std::path::Path;

use anyhow::{Context, Result};
use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::arguments::{Cmc, Cmvm};
use super::files;

/// The script that completes one of the two commands.
pub(super) fn completions(shell: Shell, name: &str) -> String {
    let mut command = if name == "cmvm" { Cmvm::command() } else { Cmc::command() };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Writes a page for `cmvm`, for `cmc` and for each of its commands.
pub(super) fn write_man_pages(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    [Cmc::command(), Cmvm::command()].into_iter().try_for_each(|command| {
        let mut command = command.disable_help_subcommand(true);
        command.build();
        write_pages(&command, folder)
    })
}

fn write_pages(command: &Command, folder: &Path) -> Result<()> {
    let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
    page.render(&mut text)?;
    files::write_whole(&folder.join(page.get_filename()), &text)?;
    command.get_subcommands().try_for_each(|inner| write_pages(inner, folder))
}
