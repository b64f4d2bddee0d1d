//! Says what is due from a program, and whether a compiler may fairly be held to it.
//!
//! The reference is our own compiler under `--sanitize`. A C- program is also run as a model, which
//! sees what `--sanitize` does not, and finds the program's features.

use cmvm::{FaultKind, Limits, Machine};

use super::feature::{Feature, Features};
use super::model::{Bounds, Evaluator, Program};
use crate::compiler::diagnostic::{Code, Diagnostic, Phase};
use crate::compiler::executable::Executable;
use crate::compiler::lang::{FrontEnd, Language};
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::inspect::explain;

/// The model is slower than the VM, so a long run is not audited to its end.
const AUDIT: Bounds = Bounds { steps: 3_000_000, cells: 1 << 18, calls: 2_000, nesting: 15_000 };

/// The warnings that a strict compiler may make errors, even in code that never runs.
const UNDEFINED_IF_REACHED: [Code; 4] =
    [Code::ReadBeforeWrite, Code::PathWithoutReturn, Code::IndexOutOfRange, Code::DivisionByZero];

/// A program with its input, and what any right compiler does with it.
#[derive(Clone)]
pub(crate) struct Specimen {
    pub text: String,
    pub input: String,
    pub due: Due,
    /// What it prints, up to its end or its fault.
    pub output: String,
    /// The instructions that it takes under our compiler.
    pub steps: u64,
    /// Only a C- program with no syntax error has any.
    pub features: Features,
    pub doubts: Doubts,
}

#[derive(Clone)]
pub(crate) enum Due {
    /// It runs to its end.
    Run,
    /// It runs into a fault that the language asks for.
    Fault(Box<Diagnostic>),
    /// It is refused, for these errors. There is at least one.
    Rejection(Vec<Diagnostic>),
}

/// The reasons for which a right compiler might still not do what is due.
#[derive(Clone, Default)]
pub(crate) struct Doubts {
    pub depends_on_order: bool,
    pub reads_unset_global: bool,
    /// The run was too long for those two to be known.
    is_unaudited: bool,
    /// Those of [`UNDEFINED_IF_REACHED`] that it draws.
    warnings: Vec<Code>,
}

/// A program that is no fair test, and our own message about the place.
pub(crate) struct Unfit {
    pub flaw: Flaw,
    pub error: Diagnostic,
}

pub(crate) enum Flaw {
    Undefined,
    LacksInput,
    ReachesLimit,
}

impl Due {
    /// The fault, or the first error.
    pub fn error(&self) -> Option<&Diagnostic> {
        match self {
            Due::Run => None,
            Due::Fault(error) => Some(error),
            Due::Rejection(errors) => errors.first(),
        }
    }

    /// Whether both are runs, or the same fault, or the same errors.
    pub(super) fn is_like(&self, other: &Due) -> bool {
        match (self, other) {
            (Due::Run, Due::Run) => true,
            (Due::Fault(one), Due::Fault(other)) => one.code() == other.code(),
            (Due::Rejection(one), Due::Rejection(other)) => {
                one.iter().map(Diagnostic::code).eq(other.iter().map(Diagnostic::code))
            }
            _ => false,
        }
    }
}

impl Doubts {
    pub(super) fn are_among(&self, others: &Doubts) -> bool {
        self.depends_on_order <= others.depends_on_order
            && self.reads_unset_global <= others.reads_unset_global
            && self.is_unaudited <= others.is_unaudited
            && self.warnings.iter().all(|code| others.warnings.contains(code))
    }
}

/// What stays the same for all the programs of one search.
#[derive(Clone)]
pub(crate) struct Reference {
    /// The name of their file.
    pub name: String,
    /// They must choose a source language, and not a machine's code.
    pub options: Options,
    pub arguments: Vec<String>,
    pub limits: Limits,
}

impl Reference {
    pub fn source(&self, text: &str) -> Source {
        Source::from_text(self.name.clone(), text.to_owned())
    }

    pub(super) fn front_end(&self) -> Box<dyn FrontEnd> {
        let language = self.options.language_of(&self.name);
        language.front_end(self.options.extended).expect("the language has a front end")
    }

    /// How many tokens a program has.
    pub fn tokens(&self, text: &str) -> usize {
        self.front_end().tokens(&self.source(text)).len()
    }

    /// It needs a stack of [`FOR_COMPILING`](crate::compiler::stack_room::FOR_COMPILING).
    pub fn examine(&self, text: String, input: String) -> Result<Specimen, Box<Unfit>> {
        self.examine_within(text, input, self.limits)
    }

    pub(super) fn examine_within(
        &self,
        text: String,
        input: String,
        limits: Limits,
    ) -> Result<Specimen, Box<Unfit>> {
        let source = self.source(&text);
        let (output, features, doubts) = Default::default();
        let mut specimen =
            Specimen { text, input, due: Due::Run, output, steps: 0, features, doubts };
        let options = Options { sanitize: true, optimise: false, ..self.options };
        let executable = match Executable::new(&source, options) {
            Ok(executable) => executable,
            Err(mut errors) if errors[0].phase == Phase::Limit => {
                return Err(Unfit { flaw: Flaw::ReachesLimit, error: errors.remove(0) }.into());
            }
            Err(errors) => {
                if errors.iter().all(|error| error.phase == Phase::Semantic) {
                    specimen.features =
                        self.model(&source).map(|it| it.features()).unwrap_or_default();
                }
                return Ok(Specimen { due: Due::Rejection(errors), ..specimen });
            }
        };
        let mut machine = self.machine(&executable, limits);
        let mut output = Vec::new();
        if let Err(fault) = machine.run(&mut specimen.input.as_bytes(), &mut output) {
            let error = explain(&executable, &machine, &fault);
            if fault.is_limit() {
                return Err(Unfit { flaw: Flaw::ReachesLimit, error }.into());
            } else if *fault.kind() == FaultKind::EndOfInput {
                return Err(Unfit { flaw: Flaw::LacksInput, error }.into());
            } else if !self.is_defined(fault.kind(), &source, &specimen.input, limits) {
                return Err(Unfit { flaw: Flaw::Undefined, error }.into());
            }
            specimen.due = Due::Fault(Box::new(error));
        }
        specimen.output = String::from_utf8_lossy(&output).into_owned();
        specimen.steps = machine.steps();
        for code in UNDEFINED_IF_REACHED {
            if executable.warnings.iter().any(|warning| warning.code() == code.id()) {
                specimen.doubts.warnings.push(code);
            }
        }
        self.audit(&source, &mut specimen);
        Ok(specimen)
    }

    fn machine<'e>(&self, executable: &'e Executable, limits: Limits) -> Machine<'e> {
        Machine::new(&executable.program, limits).with_arguments(self.arguments.clone())
    }

    /// Whether the language asks for a fault that `--sanitize` gave.
    fn is_defined(&self, kind: &FaultKind, source: &Source, input: &str, limits: Limits) -> bool {
        let is_past_the_end = matches!(kind, FaultKind::OutOfRange { value: 0.0.., .. });
        if is_past_the_end && !self.front_end().defines_index_past_the_end() {
            return false;
        }
        let options = Options { sanitize: false, optimise: false, ..self.options };
        let Ok(plain) = Executable::new(source, options) else { return false };
        let run = self.machine(&plain, limits).run(&mut input.as_bytes(), &mut Vec::new());
        run.is_err_and(|fault| std::mem::discriminant(fault.kind()) == std::mem::discriminant(kind))
    }

    /// The model of a program, if it is C- and has no syntax error.
    fn model(&self, source: &Source) -> Option<Program> {
        if self.options.language_of(&self.name) != Language::CMinus {
            return None;
        }
        Some(Program::read(&self.front_end().tree(source).ok()?, source))
    }

    /// Runs a correct C- program as a model, for its features and its doubts.
    fn audit(&self, source: &Source, specimen: &mut Specimen) {
        let Some(program) = self.model(source) else { return };
        let mut run = Evaluator::default();
        run.left = AUDIT;
        run.input = specimen.input.split_whitespace().map_while(|word| word.parse().ok()).collect();
        let ends = run.program(&program).is_ok();
        specimen.doubts.depends_on_order = run.depends_on_order();
        specimen.doubts.reads_unset_global = run.reads_unset_global;
        specimen.doubts.is_unaudited = !ends;
        specimen.features = program.features() | run.features;
        // The tree has no comments, and C- has no strings in which these marks could stand.
        if source.text().contains("/*") || source.text().contains("//") {
            specimen.features.add(Feature::Comment);
        }
        if self.options.extended && source.text().contains("//") {
            specimen.features.add(Feature::LineComment);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dependence_on_the_order_of_evaluation_is_noticed() {
        const START: &str = "int g = 0; int a[2] = {0};
            int set(void) { g = g + 1; return 1; }
            int get(void) { return g; }
            int say(int n) { output(n); return n; }
            int two(int m, int n) { return m; }";
        let options = Options { extended: true, ..Options::default() };
        let reference = Reference {
            name: "p.cm".into(),
            options,
            arguments: Vec::new(),
            limits: Limits::default(),
        };
        let depends = |expression: &str| {
            let text = format!("{START} void main(void) {{ int x = 0; {expression}; }}");
            let doubts = reference.examine(text, "1 2".into()).ok().expect(expression).doubts;
            assert!(!doubts.is_unaudited);
            doubts.depends_on_order
        };
        for expression in [
            "g + set()",
            "set() + get()",
            "two(say(1), say(2))",
            "input() - input()",
            "a[x] = x = 1",
            "x = x++",
            "g += set()",
            "(x = 1) * x",
            "x + (1 + (x + (x = 1)))",
            "two(a[0], a[0] = 1)",
        ] {
            assert!(depends(expression), "{expression}");
        }
        for expression in [
            "g = set()",
            "get() + get()",
            "say(say(1))",
            "x = x + x",
            "a[0] = a[1] = 1",
            "x++ || x++",
            "a[a[0]] = 1",
            "say(1) + input() + set()",
            "two(a[0], a[1] = 1)",
        ] {
            assert!(!depends(expression), "{expression}");
        }
    }
}
