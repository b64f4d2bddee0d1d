//! `cmc gen`: prints a generated program, or writes a folder of them as cases for `cmc test`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::cases::{Case, prepare_folder};
use super::selection::{self, Selection, Without};
use crate::cli::console::{Console, Status};
use crate::compiler::diagnostic::count;
use crate::compiler::options::Options;
use crate::tools::testgen::{self, Feature, Features, Generated, Plan, Random};

#[derive(Args, Debug)]
pub(crate) struct Gen {
    /// Which program; a seed gives the same one on every platform and in every release
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// About how many statements, up to 10000
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u16).range(0..=10_000))]
    size: u16,

    #[command(flatten)]
    without: Without,

    /// Break exactly one rule of the language
    #[arg(long)]
    invalid: bool,

    /// Write so many cases, from this seed and those after it
    #[arg(long, value_name = "N", requires = "output", value_parser = value_parser!(u32).range(1..))]
    count: Option<u32>,

    /// The folder for the cases; without one the program is printed, and reads no input
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,

    /// List the features and the rules
    #[arg(long)]
    features: bool,
}

pub(super) fn run(job: Gen, options: Options, console: &mut Console) -> Result<Status> {
    if job.features {
        return console.print(&selection::listing()).map(|()| Status::Success);
    }
    let mut selection = job.without.select(options)?;
    ensure!(!job.invalid || !selection.rules.is_empty(), "`--without` leaves no rule to break");
    let Some(folder) = &job.output else {
        // Nothing could come with a printed program to say what its input is.
        selection.features = selection.features - Features::of(&[Feature::Input]);
        return console.print(&job.program(job.seed, &selection).text).map(|()| Status::Success);
    };
    prepare_folder(folder, options)?;
    let cases = job.count.unwrap_or(1);
    for number in 0..cases {
        let seed = job.seed.wrapping_add(number.into());
        let program = job.program(seed, &selection);
        let kind = if job.invalid { "invalid" } else { "program" };
        let path = folder.join(format!("{kind}-{seed:04}.cm"));
        let case = Case {
            text: &program.text,
            input: &program.input,
            output: &program.output,
            error: program.mistake.map(|mistake| (mistake.rule.code.phase(), mistake.line)),
        };
        case.write(&path)?;
    }
    console.say(&format!("wrote {} in {}\n", count(cases as usize, "case"), folder.display()));
    Ok(Status::Success)
}

impl Gen {
    fn program(&self, seed: u64, selection: &Selection) -> Generated {
        let plan = Plan { seed, size: self.size.into(), features: selection.features, goal: None };
        if !self.invalid {
            return testgen::generate(plan);
        }
        let rule = Random::new(seed).pick(&selection.rules);
        let mut program = testgen::invalid(plan, rule);
        if let Some(mistake) = &mut program.mistake {
            mistake.line += 1;
            let (line, code) = (mistake.line, rule.code.id());
            // A scanner that stumbles over this comment must not refuse the program for it.
            let note = match selection.features.has(Feature::Comment) {
                true => format!("/* Error {code} is due: line {line} {}. */", rule.description),
                false => String::new(),
            };
            program.text = format!("{note}\n{}", program.text);
        }
        program
    }
}
