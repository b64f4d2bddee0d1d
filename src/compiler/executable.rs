//! A program for the VM, made from a source in any language or from assembly.
//!
//! The VM is given the very text that `cmc asm` prints, so running a source and running its
//! assembly cannot differ.

use cmvm::{AssemblyError, Dialect, Machine};

use super::diagnostic::{Diagnostic, Edit, Fix, Phase, Severity};
use super::emit::stack::Assembly;
use super::lang::{Checked, Language};
use super::options::Options;
use super::source::{Source, Span};
use super::{generate, lint};

/// A program for the VM, with all that is known of where it came from.
pub(crate) struct Executable<'s> {
    pub source: &'s Source,
    pub program: cmvm::Program,
    pub warnings: Vec<Diagnostic>,
    /// What the compiler made on the way, or `None` if the source was assembly already.
    pub compilation: Option<Compilation>,
}

pub(crate) struct Compilation {
    pub checked: Checked,
    pub assembly: Assembly,
}

impl<'s> Executable<'s> {
    /// Compiles and assembles. It needs a stack of [`FOR_COMPILING`](super::stack_room::FOR_COMPILING).
    pub fn new(source: &'s Source, options: Options) -> Result<Self, Vec<Diagnostic>> {
        let Some(front_end) = options.front_end(source) else {
            return Executable::from_assembly(source, options);
        };
        let mut checked = lint::check(&*front_end, source)?;
        let assembly = generate::assembly(&checked.program, source, &*front_end, options);
        let mut program =
            cmvm::assemble(&assembly.text, Dialect::Cmc).expect("our assembly is valid");
        let mut warnings = std::mem::take(&mut checked.warnings);
        if options.strict {
            program = for_ewvm(&assembly, &program, &mut warnings)?;
        }
        Ok(Executable {
            source,
            program,
            warnings,
            compilation: Some(Compilation { checked, assembly }),
        })
    }

    fn from_assembly(source: &'s Source, options: Options) -> Result<Self, Vec<Diagnostic>> {
        if options.language_of(source.name()) == Language::Tiny {
            let message = "this is Tiny Machine code, not assembly for the Minho VM";
            let error = Diagnostic::error(Phase::Assemble, "E0401", Span::default(), message);
            return Err(vec![error.help("`cmc run` runs it, and `--trace` shows each step")]);
        }
        let assembled = if options.strict {
            cmvm::assemble_strict(source.text())
        } else {
            cmvm::assemble(source.text(), options.dialect_of(source))
        };
        let program = assembled.map_err(|errors| match other_machine(source.text()) {
            Some(advice) => {
                vec![Diagnostic { fix: None, ..Diagnostic::from(&errors[0]).help(advice) }]
            }
            None => errors.iter().map(Diagnostic::from).collect(),
        })?;
        let warnings = program.warnings().iter().map(Diagnostic::from).collect();
        Ok(Executable { source, warnings, program, compilation: None })
    }

    /// The warning for a strict program that has made a string too long for EWVM, if it has.
    pub fn cut_string_warning(&self, machine: &Machine) -> Option<Diagnostic> {
        let span = self.span(machine.first_cut_string()?);
        let message = "EWVM's rule: the string that this made was cut to 100 characters";
        let warning = Diagnostic::error(Phase::Run, "W0405", span, message);
        Some(Diagnostic {
            severity: Severity::Warning,
            ..warning.help("keep a long text in pieces")
        })
    }

    /// The piece of the source that an instruction comes from.
    pub fn span(&self, pc: usize) -> Span {
        match &self.compilation {
            Some(compilation) => compilation.assembly.spans.get(pc).copied().unwrap_or_default(),
            None => self.program.span(pc).into(),
        }
    }
}

/// Assembles the compiler's own output as EWVM would. `lenient` is the same text as we assemble
/// it. The errors and the warnings point to the source that the assembly comes from.
fn for_ewvm(
    assembly: &Assembly,
    lenient: &cmvm::Program,
    warnings: &mut Vec<Diagnostic>,
) -> Result<cmvm::Program, Vec<Diagnostic>> {
    let ends: Vec<usize> =
        (0..lenient.instructions().len()).map(|pc| lenient.span(pc).end).collect();
    let source_of = |pc: usize| assembly.spans.get(pc).copied().unwrap_or_default();
    let in_source = |error: &AssemblyError| {
        let pc = ends.partition_point(|end| *end <= error.span.start);
        let diagnostic =
            Diagnostic { span: source_of(pc), related: Vec::new(), fix: None, ..error.into() };
        diagnostic.note(format!("EWVM finds this on line {} of the program's assembly", error.line))
    };
    let program = cmvm::assemble_strict(&assembly.text).map_err(|errors| {
        let advice =
            "the assembly of this program needs more than EWVM has, so run it without `--strict`";
        vec![in_source(&errors[0]).help(advice)]
    })?;
    // EWVM ends a string at `\"`, and what follows can happen to be valid assembly.
    if let Some(pc) = (0..ends.len()).find(|pc| program.span(*pc) != lenient.span(*pc)) {
        let message = "EWVM's rule: a string cannot hold a `\"`";
        let error = Diagnostic::error(Phase::Assemble, "E0412", source_of(pc), message);
        return Err(vec![error.help("take it out, or run the program without `--strict`")]);
    }
    warnings.extend(program.warnings().iter().map(in_source));
    Ok(program)
}

/// Advice for code that is meant for another machine, known by the shape of most of its lines.
fn other_machine(text: &str) -> Option<&'static str> {
    let (mut lines, mut tiny, mut mips) = (0, 0, 0);
    for line in text.lines().map(str::trim) {
        if line.is_empty() || line.starts_with(['*', '#', '/']) || line.ends_with(':') {
            continue;
        }
        lines += 1;
        if let Some((location, rest)) = line.split_once(':')
            && location.trim().parse::<u32>().is_ok()
            && rest.contains(',')
        {
            tiny += 1;
        } else if line.starts_with('.') || line == "syscall" || line.contains('$') {
            mips += 1;
        }
    }
    // Assembly for x86 has `$` and directives too, and is told by the `%` of its registers.
    if 2 * tiny > lines {
        Some(
            "this looks like Tiny Machine code: run it with `cmc run --lang tm`, or grade it with `run = \"tm\"` in a toolchain file",
        )
    } else if 2 * mips > lines && !text.contains('%') {
        Some(
            "this looks like MIPS assembly: run it with `spim -file`, or grade it with `run = \"spim -file {output}\"` in a toolchain file",
        )
    } else {
        None
    }
}

/// The edit that an error's advice asks for, if that is one other name or a label's colon.
fn fix(error: &AssemblyError) -> Option<Fix> {
    let advice = error.help.as_deref()?;
    let (title, span, text) = if advice.starts_with("to define a label") {
        ("add `:`".to_owned(), error.span.end..error.span.end, ":")
    } else {
        let name = advice.strip_prefix("did you mean `")?.strip_suffix("`?")?;
        if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return None;
        }
        (format!("write `{name}`"), error.span.clone(), name)
    };
    Some(Fix { title, edits: vec![Edit { span: span.into(), text: text.to_owned() }] })
}

impl From<&AssemblyError> for Diagnostic {
    fn from(error: &AssemblyError) -> Diagnostic {
        Diagnostic {
            severity: if error.code.starts_with('W') { Severity::Warning } else { Severity::Error },
            related: error
                .related
                .iter()
                .map(|(span, text)| (span.clone().into(), text.clone()))
                .collect(),
            help: error.help.as_deref().map(with_dialect_flags),
            fix: fix(error),
            ..Diagnostic::error(
                Phase::Assemble,
                error.code,
                error.span.clone().into(),
                &error.message,
            )
        }
    }
}

/// Advice from the VM, in which each dialect to choose is named by the flag that chooses it. The
/// VM knows no command line, so it writes "the dialect `vms`".
pub(crate) fn with_dialect_flags(advice: &str) -> String {
    let mut advice = advice.to_owned();
    for dialect in Dialect::ALL {
        advice =
            advice.replace(&format!("the dialect `{dialect}`"), &format!("`--dialect {dialect}`"));
    }
    advice
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistyped_name_and_a_missing_colon_have_a_fix() {
        let errors = cmvm::assemble("pushii 1\nagain\njnz again\nwrit", Dialect::Ewvm).unwrap_err();
        let edits: Vec<_> = errors.iter().map(|error| fix(error).map(|fix| fix.edits)).collect();
        let edit = |span: std::ops::Range<usize>, text: &str| {
            Some(vec![Edit { span: span.into(), text: text.into() }])
        };
        assert_eq!(edits, [edit(0..6, "pushi"), edit(14..14, ":"), None, None]);
    }
}
