//! Compiles and runs one case, and notes what happens.

use cmvm::{FaultKind, Machine};

use super::expected::ErrorPlace;
use super::{Case, Failure, Task};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::inspect::explain;
use crate::tools::view::{self, Format};

/// What a command did with a case.
#[derive(Default)]
pub(super) struct Attempt {
    pub output: String,
    pub error: Option<FirstError>,
    pub steps: Option<u64>,
}

pub(super) struct FirstError {
    pub place: ErrorPlace,
    /// As `cmc` prints it.
    pub message: String,
    pub fault: Option<FaultKind>,
    /// Whether the output tells of it, as a course's format does.
    pub is_in_output: bool,
}

impl FirstError {
    fn new(error: &Diagnostic, source: &Source) -> FirstError {
        let place = ErrorPlace { phase: error.phase, line: Some(source.line(error.span)) };
        FirstError { place, message: error.render(source), fault: None, is_in_output: false }
    }
}

/// Gives a case to our own compiler. A program that is correct runs only if `should_run`.
pub(super) fn ours(case: &Case, should_run: bool) -> Result<Attempt, Failure> {
    let source = match Source::new(case.name(), case.source()?) {
        Ok(source) => source,
        Err(reason) => {
            let empty = Source::from_text(case.name(), String::new());
            let error = Some(FirstError::new(&reason.into(), &empty));
            return Ok(Attempt { error, ..Attempt::default() });
        }
    };
    let (options, format) = (case.recipe.options, case.recipe.format);
    let Task::Show(view) = case.recipe.task else {
        return execute(case, &source, options, should_run && case.recipe.task == Task::Run);
    };
    let front_end = options.front_end(&source).ok_or_else(|| {
        Failure::new("it is assembly, and its folder's command needs a source program")
    })?;
    let printout = view::print(view, format, &*front_end, &source, options);
    let mut attempt = rejected(&printout.errors, &source, options, format);
    attempt.output = match printout.includes_errors {
        true => printout.text,
        false => printout.text + &attempt.output,
    };
    Ok(attempt)
}

/// Compiles or assembles `source`, and if `should_run` runs it on the input of the case.
pub(super) fn execute(
    case: &Case,
    source: &Source,
    options: Options,
    should_run: bool,
) -> Result<Attempt, Failure> {
    let executable = match Executable::new(source, options) {
        Ok(executable) if should_run => executable,
        Ok(_) => return Ok(Attempt::default()),
        Err(errors) => return Ok(rejected(&errors, source, options, case.recipe.format)),
    };
    let mut machine = Machine::new(&executable.program, case.recipe.limits)
        .with_engine(case.recipe.engine)
        .with_arguments(case.arguments()?);
    let mut output = Vec::new();
    let fault = machine.run(&mut &case.input()?[..], &mut output).err();
    let error = fault.map(|fault| FirstError {
        fault: Some(fault.kind().clone()),
        ..FirstError::new(&explain(&executable, &machine, &fault), source)
    });
    let output = String::from_utf8_lossy(&output).into_owned();
    Ok(Attempt { output, error, steps: Some(machine.steps()) })
}

fn rejected(errors: &[Diagnostic], source: &Source, options: Options, format: Format) -> Attempt {
    let Some(first) = errors.first() else { return Attempt::default() };
    let course = options.front_end(source).filter(|_| format == Format::Course);
    let error = FirstError { is_in_output: course.is_some(), ..FirstError::new(first, source) };
    let output = course.map(|front_end| front_end.course_errors(errors, source));
    Attempt { output: output.unwrap_or_default(), error: Some(error), steps: None }
}
