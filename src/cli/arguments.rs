//! The command lines. The comments here are the text of `--help`.

use std::path::{Path, PathBuf};

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};
use clap::{Parser, Subcommand};

use super::options::{AssemblyOptions, FormatName, GlobalOptions, RunOptions};
use super::{debug, explore, grade, lsp, phases, run, testgen};
use crate::compiler::lang::Language;
use crate::compiler::text::visible;

const CMC_EXAMPLES: &str = "\
Examples:
  cmc run gcd.cm                     compile and run
  cmc asm gcd.cm -o gcd.vm           write the assembly, for `cmvm gcd.vm`
  cmc check --extended *.cm          errors and warnings, allowing `int main`, `for` and more
  cmc tree gcd.cm --format dot       the syntax tree, for Graphviz
  cmc debug gcd.cm                   step forwards and backwards
  cmc test cases/                    run a folder of programs with expected results

`cmc COMMAND --help` gives a command's own options. `-` as FILE is standard input.

Exit codes: 0 success, 1 the program was rejected or a test failed, 2 wrong usage or a file
error, 3 the program faulted, 4 the program reached a limit.";

const CMVM_EXAMPLES: &str = "\
Examples:
  cmvm out.vm                        run assembly
  cmvm out.vm --dialect vms          as the older Minho VM does
  cmvm out.vm --trace                show each instruction, and the stack after it
  cmvm --debug out.vm                step forwards and backwards
  cmvm                               type instructions and watch the stack

Exit codes: 0 success, 1 the assembly was rejected, 2 wrong usage or a file error,
3 the program faulted, 4 the program reached a limit.";

/// Compiles C-, Atomic, mili-Pascal, Caju and LCC to stack assembly, and shows every phase
#[derive(Parser, Debug)]
#[command(name = "cmc", version, after_help = CMC_EXAMPLES)]
pub(crate) struct Cmc {
    #[command(subcommand)]
    pub command: Command,

    #[command(flatten)]
    pub global: GlobalOptions,
}

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Compile a program and run it
    Run(run::Run),
    #[command(flatten)]
    Phases(phases::Command),
    #[command(flatten)]
    Debugging(debug::Command),
    #[command(flatten)]
    Grading(grade::Command),
    #[command(flatten)]
    Testing(testgen::Command),
    #[command(flatten)]
    Editing(lsp::Command),
    /// Write one HTML page with every phase and a recorded run
    Explore(explore::Explore),
    /// Say what the code of an error, a warning or a fault means, with an example
    Explain {
        /// A code such as E0207; with none, list them all
        code: Option<String>,
    },
    /// Print the script that completes commands and options in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
        /// The command to complete
        #[arg(value_parser = ["cmc", "cmvm"], default_value = "cmc")]
        command: String,
    },
    /// Write the man pages of cmc and cmvm
    Man {
        /// Where to put them, such as ~/.local/share/man/man1
        folder: PathBuf,
    },
}

/// Runs the stack assembly of the Minho teaching VM
#[derive(Parser, Debug)]
#[command(name = "cmvm", version, after_help = CMVM_EXAMPLES)]
pub(crate) struct Cmvm {
    /// The assembly; `-` is standard input. With none, type instructions and watch the stack
    #[arg(required_if_eq_any = [("stats", "true"), ("trace", "true")])]
    pub file: Option<PathBuf>,

    /// The program's own arguments
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub arguments: Vec<String>,

    /// Step through the program, forwards and backwards
    #[arg(long, requires = "file", conflicts_with_all = ["stats", "trace"])]
    pub debug: bool,

    /// Take the program's input from this file
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,

    /// How errors are written
    #[arg(long, value_enum, default_value_t)]
    pub format: FormatName,

    #[command(flatten)]
    pub assembly: AssemblyOptions,

    #[command(flatten)]
    pub options: RunOptions,
}

/// Tells someone who typed `cmc prog.cm` which command is missing.
pub(crate) fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && (Language::from_path(word).is_some() || Path::new(word).is_file())
    {
        let tip = StyledStr::from(format!("to run this program, use `cmc run {}`", visible(word)));
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip]));
    }
    error
}
