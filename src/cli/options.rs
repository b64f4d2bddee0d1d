//! The groups of options that several commands share.

use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::{
    FalseyValueParser, PossibleValuesParser, RangedU64ValueParser, TypedValueParser,
};
use clap::{Args, ValueEnum};
use cmvm::{Dialect, Engine, Limits};

use crate::compiler::lang::{LANGUAGES, Language};
use crate::compiler::options::Options;
use crate::tools::view::Format;

/// An option that takes one of a few words.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(move |word| {
        choices.iter().find(|(name, _)| *name == word).expect("clap allows only these").1
    })
}

// The options of every `cmc` command.
#[derive(Args, Clone, Debug, Default)]
pub(crate) struct GlobalOptions {
    /// How views and errors are written
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: FormatName,

    #[command(flatten)]
    pub language: LanguageOptions,
}

/// The words that `--format` takes.
#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum FormatName {
    /// For people
    #[default]
    Text,
    /// For programs; each error is one object on a line
    Json,
    /// As the language's course fixes it, with errors on standard output
    Course,
    /// A Graphviz graph, for `tree` and `cfg`
    Dot,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Format {
        match name {
            FormatName::Text => Format::Text,
            FormatName::Json => Format::Json,
            FormatName::Course => Format::Course,
            FormatName::Dot => Format::Dot,
        }
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Language")]
pub(crate) struct LanguageOptions {
    /// The language; by default the extension decides, and any other extension is C-
    #[arg(long, global = true, value_parser = one_of(LANGUAGES.iter().map(|&(language, name, _)| (name, language)).collect()))]
    pub lang: Option<Language>,

    /// Accept C- with the extensions that courses commonly add
    #[arg(long, global = true, env = "CMC_EXTENDED", value_parser = FalseyValueParser::new())]
    pub extended: bool,

    /// Stop the program at anything that its language leaves undefined
    #[arg(long, global = true)]
    pub sanitize: bool,

    /// Optimise the program, so that it takes fewer steps
    #[arg(short = 'O', long, global = true)]
    pub optimise: bool,

    #[command(flatten)]
    pub assembly: AssemblyOptions,
}

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct AssemblyOptions {
    /// The dialect of assembly; by default its `// dialect:` line, then CMVM_DIALECT, then ewvm
    #[arg(long, global = true, value_parser = one_of(Dialect::ALL.iter().map(|&dialect| (dialect.name(), dialect)).collect()))]
    pub dialect: Option<Dialect>,

    /// Refuse all that EWVM refuses, and end as the program would there
    #[arg(long, global = true)]
    pub strict: bool,
}

impl LanguageOptions {
    pub fn to_options(&self) -> Result<Options> {
        let default_dialect = match std::env::var("CMVM_DIALECT") {
            Ok(name) if !name.is_empty() => name.parse().context("CMVM_DIALECT is wrong")?,
            _ => Dialect::default(),
        };
        Ok(Options {
            language: self.lang,
            extended: self.extended,
            sanitize: self.sanitize,
            optimise: self.optimise,
            strict: self.assembly.strict,
            dialect: self.assembly.dialect,
            default_dialect,
        })
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Running")]
pub(crate) struct MachineOptions {
    /// `auto` compiles what gets hot, and `native` all that it can at once [default: auto]
    #[arg(long, value_parser = one_of(vec![("auto", Engine::Auto), ("interpreter", Engine::Interpreter), ("native", Engine::Native)]))]
    pub engine: Option<Engine>,

    /// Stop after so many instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,

    /// The most memory for stack, calls, heap and strings, such as 64M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,

    /// The most output, such as 1M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_output: Option<u64>,

    /// Stop after so long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// The size of the Tiny Machine's two memories, for instructions and for data [default: 1024]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1 << 24))]
    pub tm_words: Option<usize>,
}

impl MachineOptions {
    /// The limits that were given, and `defaults` for the rest.
    pub fn limits(&self, defaults: Limits) -> Limits {
        Limits {
            steps: self.max_steps.or(defaults.steps),
            time: self.timeout.or(defaults.time),
            memory: self.max_memory.unwrap_or(defaults.memory),
            output: self.max_output.or(defaults.output),
        }
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Running")]
pub(crate) struct RunOptions {
    #[command(flatten)]
    pub machine: MachineOptions,

    /// Print the steps, the time and the peak memory on standard error
    #[arg(long)]
    pub stats: bool,

    /// Print each instruction, with the stack after it, on standard error
    #[arg(long)]
    pub trace: bool,
}

/// Bytes, or with `K`, `M` or `G` so many powers of 1024.
pub(crate) fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let bytes =
        digits.parse::<u64>().ok().zip(scale).and_then(|(number, scale)| number.checked_mul(scale));
    bytes.ok_or("a size is a whole number, perhaps with K, M or G after it, such as 64M".into())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("a time is a number of seconds above 0, such as 2.5".into())
}
