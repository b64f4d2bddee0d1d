//! An assembled program: its instructions, and what ties them back to their source.
//!
//! The engines need only the instructions and the strings. The rest is for people: it lets a
//! fault, a trace or a debugger speak of lines and labels.

use std::fmt;
use std::ops::Range;

use crate::code::error::AssemblyError;
use crate::code::instruction::{Instruction, Operands};
use crate::code::listing::{Listing, write_instruction};
use crate::dialect::Dialect;

/// Where an instruction stands in the source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    start: u32,
    end: u32,
    line: u32,
}

impl Place {
    pub(crate) fn new(span: Range<usize>, line: usize) -> Place {
        Place { start: span.start as u32, end: span.end as u32, line: line as u32 }
    }
}

/// A label's name, as a range of [`Program::names`], and the instruction that it names or that
/// uses it.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    name: Range<u32>,
    pc: u32,
}

impl Occurrence {
    pub(crate) fn new(name: Range<usize>, pc: usize) -> Occurrence {
        Occurrence { name: name.start as u32..name.end as u32, pc: pc as u32 }
    }

    pub(crate) fn name(&self) -> Range<usize> {
        self.name.start as usize..self.name.end as usize
    }

    pub(crate) fn pc(&self) -> usize {
        self.pc as usize
    }
}

/// A program that is ready to run, made by [`assemble`](crate::assemble()).
///
/// It prints as assembly that assembles to an equal program. Equality ignores layout, comments
/// and warnings.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) dialect: Dialect,
    pub(crate) is_strict: bool,
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) texts: Vec<String>,
    /// One for each instruction, then one for the end of the program.
    pub(crate) places: Vec<Place>,
    /// The names of all labels, end to end.
    pub(crate) names: String,
    /// The labels, each with the instruction that it names, in order.
    pub(crate) definitions: Vec<Occurrence>,
    /// The label operands, each with the instruction that has it, in order.
    pub(crate) references: Vec<Occurrence>,
    pub(crate) warnings: Vec<AssemblyError>,
}

impl Program {
    /// The dialect that it was assembled in, and runs in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Whether it was made by [`assemble_strict`](crate::assemble_strict), and so runs by EWVM's rules.
    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    /// The instructions. A `pc` is an index into them.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub(crate) fn texts(&self) -> &[String] {
        &self.texts
    }

    /// The bytes of the source that hold an instruction and its operands. Past the last
    /// instruction it is an empty range at the end of the last line.
    pub fn span(&self, pc: usize) -> Range<usize> {
        let place = self.place(pc);
        place.start as usize..place.end as usize
    }

    /// The source line, from 1, on which [`span`](Self::span) starts.
    pub fn line(&self, pc: usize) -> usize {
        self.place(pc).line as usize
    }

    /// Each label and the `pc` that it names, in order. Of duplicates, only the last is here.
    pub fn labels(&self) -> impl Iterator<Item = (&str, usize)> {
        let definitions = self.definitions.iter();
        definitions.map(|label| (&self.names[label.name()], label.pc()))
    }

    /// The first label that names `pc`.
    pub fn label_at(&self, pc: usize) -> Option<&str> {
        self.name_at(&self.definitions, pc)
    }

    /// An instruction as assembly, such as `jz done`. It is empty past the last instruction.
    pub fn show(&self, pc: usize) -> String {
        let mut shown = String::new();
        if let Some(&instruction) = self.instructions.get(pc) {
            write_instruction(&mut shown, instruction, self.operand(pc), self.dialect);
        }
        shown
    }

    /// What is legal in the source, but probably a mistake.
    pub fn warnings(&self) -> &[AssemblyError] {
        &self.warnings
    }

    /// The name of an instruction's label, or the content of its string.
    fn operand(&self, pc: usize) -> &str {
        match self.instructions[pc].operands() {
            Operands::Text(text) => &self.texts[text.index()],
            Operands::Label(_) => self.name_at(&self.references, pc).unwrap_or_default(),
            _ => "",
        }
    }

    fn place(&self, pc: usize) -> Place {
        self.places[pc.min(self.instructions.len())]
    }

    fn name_at(&self, occurrences: &[Occurrence], pc: usize) -> Option<&str> {
        let first = occurrences.partition_point(|occurrence| occurrence.pc() < pc);
        let occurrence = occurrences.get(first)?;
        (occurrence.pc() == pc).then(|| &self.names[occurrence.name()])
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        self.dialect == other.dialect
            && self.is_strict == other.is_strict
            && self.instructions == other.instructions
            && self.texts == other.texts
            && self.labels().eq(other.labels())
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut listing = Listing::new(self.dialect);
        let mut labels = self.labels().peekable();
        for pc in 0..=self.instructions.len() {
            while let Some((name, _)) = labels.next_if(|&(_, target)| target == pc) {
                let label = listing.label(name);
                listing.place(label);
            }
            if let Some(&instruction) = self.instructions.get(pc) {
                listing.emit_with(instruction, self.operand(pc));
            }
        }
        formatter.write_str(&listing.finish())
    }
}
