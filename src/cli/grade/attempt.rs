//! Gives one case to our own compiler and machines, and notes what happens.
//!
//! If the system refuses them a thread or memory, that says nothing about the case. It is an error
//! of the whole run, and never a result.

use anyhow::{Result, anyhow};
use cmvm::{FaultKind, Limit, Machine};

use super::expected::ErrorPlace;
use super::{Case, Failure, Recipe, Task};
use crate::compiler::diagnostic::{Diagnostic, Phase};
use crate::compiler::executable::Executable;
use crate::compiler::lang::Language;
use crate::compiler::source::Source;
use crate::tools::inspect::explain;
use crate::tools::tiny;
use crate::tools::view::{self, Format};

/// The codes for a string that is cut, and for one that is turned to lower case.
const STRING_WARNINGS: [&str; 2] = ["W0405", "W0406"];

/// What a command did with a case.
#[derive(Default)]
pub(super) struct Attempt {
    pub output: String,
    pub error: Option<FirstError>,
    pub steps: Option<u64>,
    /// Warnings of what `--strict` has done to the program's strings, which may explain a failure.
    pub warnings: String,
}

pub(super) struct FirstError {
    pub place: ErrorPlace,
    /// As `cmc` prints it.
    pub message: String,
    /// Such as `R0001`, or empty for the error of another program.
    pub code: &'static str,
    /// Whether it is an index past the end of an array.
    pub is_past_the_end: bool,
    /// Whether the output tells of it, as a course's format does.
    pub is_in_output: bool,
}

impl FirstError {
    fn new(error: &Diagnostic, source: &Source) -> FirstError {
        let place = ErrorPlace { phase: Some(error.phase), line: Some(source.line(error.span)) };
        FirstError {
            place,
            code: error.code,
            ..FirstError::told(error.phase, error.render(source))
        }
    }

    /// An error of which only the phase and some words are known.
    pub fn told(phase: Phase, message: String) -> FirstError {
        let place = ErrorPlace { phase: Some(phase), line: None };
        FirstError { place, message, code: "", is_past_the_end: false, is_in_output: false }
    }

    pub fn is_end_of_input(&self) -> bool {
        self.code == "R0006"
    }
}

/// What a program runs on.
#[derive(Default)]
pub(super) struct Input {
    pub bytes: Vec<u8>,
    pub arguments: Vec<String>,
}

/// Gives a case to our own compiler. A program that is correct runs only if `should_run`.
pub(super) fn ours(case: &Case, should_run: bool) -> Result<Attempt> {
    let source = match Source::new(case.name(), case.source()?) {
        Ok(source) => source,
        Err(reason) => {
            let empty = Source::from_text(case.name(), String::new());
            let error = Some(FirstError::new(&reason.into(), &empty));
            return Ok(Attempt { error, ..Attempt::default() });
        }
    };
    let mut recipe = case.recipe;
    let front_end = recipe.options.front_end(&source);
    let Task::Show(view) = recipe.task else {
        recipe.options.optimise &= front_end.is_some();
        return execute(&source, &recipe, case.input_if(should_run)?.as_ref());
    };
    let Some(front_end) = front_end else {
        let code = case.language().title();
        let reason = format!("it is {code}, and its folder's command needs a source program");
        return Err(Failure::new(reason).into());
    };
    let printout = view::print(view, recipe.format, &*front_end, &source, recipe.options);
    let mut attempt = rejected(&printout.errors, &source, &recipe)?;
    if printout.includes_errors {
        attempt.output.clear();
    }
    attempt.output.insert_str(0, &printout.text);
    Ok(attempt)
}

/// Compiles or assembles `source`, and runs it if there is an input.
pub(super) fn execute(source: &Source, recipe: &Recipe, input: Option<&Input>) -> Result<Attempt> {
    if recipe.options.language_of(source.name()) == Language::Tiny {
        return on_the_tiny_machine(source, recipe, input);
    }
    let executable = match Executable::new(source, recipe.options) {
        Ok(executable) => executable,
        Err(errors) => return rejected(&errors, source, recipe),
    };
    let Some(input) = input else { return Ok(Attempt::default()) };
    let mut machine = Machine::new(&executable.program, recipe.limits)
        .with_engine(recipe.engine)
        .with_arguments(input.arguments.clone());
    let mut output = Vec::new();
    let error = match machine.run(&mut &input.bytes[..], &mut output) {
        Ok(()) => None,
        Err(fault) if *fault.kind() == FaultKind::Limit(Limit::SystemMemory) => {
            return Err(no_memory_for(source));
        }
        Err(fault) => Some(FirstError {
            is_past_the_end: matches!(fault.kind(), FaultKind::OutOfRange { value: 0.0.., .. }),
            ..FirstError::new(&explain(&executable, &machine, &fault), source)
        }),
    };
    let mut warnings = String::new();
    for warning in executable.warnings.iter().chain(&executable.cut_string_warning(&machine)) {
        if STRING_WARNINGS.contains(&warning.code) && warnings.lines().count() < 10 {
            warnings += &warning.render(source);
        }
    }
    let output = String::from_utf8_lossy(&output).into_owned();
    Ok(Attempt { output, error, steps: Some(machine.steps()), warnings })
}

fn on_the_tiny_machine(source: &Source, recipe: &Recipe, input: Option<&Input>) -> Result<Attempt> {
    let program = match tiny::load(source, recipe.tm_words) {
        Ok(program) => program,
        Err(errors) => return rejected(&errors, source, recipe),
    };
    let Some(input) = input else { return Ok(Attempt::default()) };
    let mut machine = tiny::Machine::new(&program, recipe.limits);
    let mut output = Vec::new();
    let error = match machine.run(&mut &input.bytes[..], &mut output, |_| {}) {
        Ok(()) => None,
        Err(tiny::Fault::Limit(Limit::SystemMemory)) => return Err(no_memory_for(source)),
        Err(fault) => Some(FirstError::new(&machine.explain(&fault), source)),
    };
    let output = String::from_utf8_lossy(&output).into_owned();
    Ok(Attempt { output, error, steps: Some(machine.steps()), ..Attempt::default() })
}

fn rejected(errors: &[Diagnostic], source: &Source, recipe: &Recipe) -> Result<Attempt> {
    let Some(first) = errors.first() else { return Ok(Attempt::default()) };
    // The only limit that the compiler itself can meet is the system's.
    if first.phase == Phase::Limit {
        let help = first.help.as_deref().unwrap_or_default();
        return Err(anyhow!("cannot compile {}: {}: {help}", source.name(), first.message));
    }
    let course = recipe.options.front_end(source).filter(|_| recipe.format == Format::Course);
    let error = FirstError { is_in_output: course.is_some(), ..FirstError::new(first, source) };
    let output = course.map(|front_end| front_end.course_errors(errors, source));
    Ok(Attempt { output: output.unwrap_or_default(), error: Some(error), ..Attempt::default() })
}

fn no_memory_for(source: &Source) -> anyhow::Error {
    anyhow!(
        "cannot run {}: the system's memory ran out before the case's own limit was reached: \
         raise `ulimit -v`, or lower `--max-memory`",
        source.name()
    )
}
