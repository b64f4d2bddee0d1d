//! Turns assembly text into a program.
//!
//! The syntax is free-form and needs no gaps: `pushl 5loadn` is two instructions. So there is no
//! separate lexer. Where an item starts, a name followed by `:` is a label; failing that, the
//! longest mnemonic that fits is an instruction, and its row of the table says what comes next.
//! One pass reads the items, and label operands are filled in at the end.
//!
//! This file handles text that is right. [`mistakes`] works out what was meant when it is not.

mod labels;
mod mistakes;
mod mnemonics;
pub(crate) mod pieces;
mod report;
mod scanner;
mod strict;
mod suggest;

use std::ops::Range;

use crate::code::error::AssemblyError;
use crate::code::instruction::{Description, Form, Instruction, Label, Text};
use crate::code::program::{Place, Program};
use crate::dialect::{Dialect, declared_name};
use crate::number::Integer;
use labels::Labels;
use mistakes::Stuck;
use report::{Problem, Report, quote};
use scanner::Scanner;

/// Assembles `text` in `dialect`, whatever its first line says (see [`Dialect::declared_in`]).
///
/// # Errors
///
/// All the errors in the text, in order, up to a thousand.
///
/// ```
/// use cmvm::{Dialect, assemble};
///
/// let program = assemble("pushi 1 jz done done: stop", Dialect::Ewvm).unwrap();
/// assert_eq!(program.show(1), "jz done");
///
/// let errors = assemble("start\npushii 1", Dialect::Ewvm).unwrap_err();
/// assert_eq!(errors[0].to_string(), "2:1: unknown instruction `pushii`");
/// assert_eq!(errors[0].help.as_deref(), Some("did you mean `pushi`?"));
/// ```
pub fn assemble(text: &str, dialect: Dialect) -> Result<Program, Vec<AssemblyError>> {
    assemble_with(text, dialect, false)
}

/// Assembles `text` as EWVM does, with none of the leniencies of the `ewvm` dialect. A
/// [`Machine`](crate::Machine) runs the program by EWVM's rules too, and only interprets it.
///
/// # Errors
///
/// As for [`assemble`]. If there are none of those, all that EWVM's syntax does not allow.
///
/// ```
/// let errors = cmvm::assemble_strict("end_if: stop").unwrap_err();
/// assert_eq!(errors[0].message, "EWVM's rule: a label has only letters and digits");
/// ```
pub fn assemble_strict(text: &str) -> Result<Program, Vec<AssemblyError>> {
    assemble_with(text, Dialect::Ewvm, true)
}

fn assemble_with(
    text: &str,
    dialect: Dialect,
    is_strict: bool,
) -> Result<Program, Vec<AssemblyError>> {
    let mut assembler = Assembler {
        text,
        dialect,
        is_strict,
        scanner: Scanner::new(text, 0),
        instructions: Vec::new(),
        places: Vec::new(),
        texts: Vec::new(),
        labels: Labels::new(text),
        report: Report::default(),
        previous: None,
    };
    // A program keeps its offsets in 32 bits.
    if text.len() < u32::MAX as usize {
        assembler.check_declaration();
        assembler.items();
    } else {
        let message = "the text is too long: the limit is 4 GiB";
        assembler.report.add(Problem::TooMuch, 0..0, message);
    }
    assembler.finish()
}

struct Assembler<'t> {
    text: &'t str,
    dialect: Dialect,
    is_strict: bool,
    scanner: Scanner<'t>,
    instructions: Vec<Instruction>,
    places: Vec<Place>,
    texts: Vec<String>,
    labels: Labels<'t>,
    report: Report,
    /// The last item, if it is an instruction. A mistake often shows only in what follows it.
    previous: Option<Written>,
}

/// An instruction in the text, as far as it has been read.
#[derive(Clone, Copy)]
struct Written {
    description: &'static Description,
    start: usize,
    /// Where its last operand starts, or should start.
    operand: usize,
    end: usize,
}

impl<'t> Assembler<'t> {
    /// Warns of a first line that names an unknown dialect.
    fn check_declaration(&mut self) {
        if let Some((start, name)) = declared_name(self.text)
            && name.parse::<Dialect>().is_err()
        {
            let message = format!("{} is not a dialect, so this line is ignored", quote(name));
            self.report
                .add(Problem::UnknownDialect, start..start + name.len(), message)
                .help("the dialects are `ewvm`, `vms` and `cmc`");
        }
    }

    fn items(&mut self) {
        while self.scanner.skip_gap() && !self.report.is_full() {
            if let Err(stuck) = self.item() {
                let resume = self.explain(stuck);
                self.scanner = Scanner::new(self.text, resume);
                self.previous = None;
            }
        }
    }

    /// Reads one label definition or one instruction.
    fn item(&mut self) -> Result<(), Stuck> {
        if let Some(name) = self.scanner.label_definition() {
            self.labels.define(name, self.instructions.len());
            self.previous = None;
            return Ok(());
        }
        let (start, line) = (self.scanner.at(), self.scanner.line());
        let description = self.scanner.mnemonic(self.dialect);
        let description = description.ok_or(Stuck::NoItem(start))?;
        let instruction = self.operands(description.form);
        let written = Written {
            description,
            start,
            operand: self.scanner.operand_start(),
            end: self.scanner.at(),
        };
        self.instructions.push(instruction.ok_or(Stuck::NoOperand(written))?);
        self.places.push(Place::new(start..written.end, line));
        self.previous = Some(written);
        Ok(())
    }

    /// Reads the operands that `form` asks for, and makes the instruction.
    fn operands(&mut self, form: Form) -> Option<Instruction> {
        Some(match form {
            Form::Bare(instruction) => instruction,
            Form::Integer(make) => {
                let literal = self.scanner.integer()?;
                self.with_integer(make, literal)
            }
            Form::Bounds(make) => {
                let low = self.scanner.integer()?;
                let low = self.narrow(low);
                self.scanner.skip_comma();
                let high = self.scanner.integer()?;
                make(low, self.narrow(high))
            }
            Form::Real(make) => make(self.scanner.real()?),
            Form::Text(make) => make(self.string()?),
            Form::Label(make) => {
                let name = self.scanner.label()?;
                self.labels.refer(name, self.instructions.len());
                make(Label(0))
            }
        })
    }

    fn with_integer(&mut self, make: fn(i32) -> Instruction, literal: Integer<'t>) -> Instruction {
        match make(literal.wrapped()) {
            // `ewvm` has one kind of number, so a real stands for a wide integer exactly.
            Instruction::Pushi(_) if self.dialect == Dialect::Ewvm && literal.exact().is_none() => {
                Instruction::Pushf(literal.nearest_real())
            }
            Instruction::Pushi(_) if self.is_strict && literal.is_minus_zero() => {
                Instruction::Pushf(-0.0)
            }
            wrapped @ Instruction::Pushi(_) => wrapped,
            array @ Instruction::Array(_) if literal.nearest_real() < 1.0 => {
                let message = "`array` needs at least one dimension";
                self.report.add(Problem::WrongOperand, self.operand_span(), message);
                array
            }
            _ => make(self.narrow(literal)),
        }
    }

    /// A count, an offset or a bound in 32 bits. Only `vms` wraps it: elsewhere a huge count
    /// stays huge, and meets the memory limit.
    fn narrow(&mut self, literal: Integer<'t>) -> i32 {
        if literal.exact().is_some() || self.dialect == Dialect::Vms {
            return literal.wrapped();
        }
        let nearest = literal.nearest_real() as i32;
        let message = format!("this operand does not fit 32 bits, and is taken as {nearest}");
        self.report.add(Problem::WideOperand, self.operand_span(), message);
        nearest
    }

    fn string(&mut self) -> Option<Text> {
        let literal = self.scanner.string(self.dialect)?;
        if let Some(span) = literal.bad_escape {
            let message = format!("{} names no character", quote(&self.text[span.clone()]));
            self.report
                .add(Problem::BadEscape, span, message)
                .help("write a code point in hexadecimal, as in `\\u{e9}`");
        }
        self.texts.push(literal.content);
        Some(Text(self.texts.len() as u32 - 1))
    }

    /// The operand that has just been read.
    fn operand_span(&self) -> Range<usize> {
        self.scanner.operand_start()..self.scanner.at()
    }

    fn finish(mut self) -> Result<Program, Vec<AssemblyError>> {
        // After an early stop, a label may be defined in the part that is not read.
        if !self.report.is_full() {
            self.labels.resolve(&mut self.instructions, self.dialect, &mut self.report);
        }
        if self.is_strict {
            strict::check(self.text, &mut self.texts, &mut self.report);
        }
        let warnings = self.report.finish(self.text)?;
        let end = self.text.trim_ascii_end().len();
        let last_line = self.scanner.line() - self.text[end..].matches('\n').count();
        self.places.push(Place::new(end..end, last_line));
        let (names, definitions, references) = self.labels.into_occurrences();
        Ok(Program {
            dialect: self.dialect,
            is_strict: self.is_strict,
            instructions: self.instructions,
            texts: self.texts,
            places: self.places,
            names,
            definitions,
            references,
            warnings,
        })
    }
}
