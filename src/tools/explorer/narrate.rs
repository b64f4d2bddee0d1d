//! Says what the next instruction does, with the values that it has: `0, so go to endwhile1`.
//!
//! Nothing is calculated here. Where a sentence ends with a result, the VM runs the instruction
//! and the result is read from its stack, so the words cannot disagree with the machine.

use cmvm::{Instruction, Value};

use crate::compiler::diagnostic::{count, list};
use crate::compiler::text::shorten;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{CellKind, Frames};

const LONGEST_NAME: usize = 40;

pub(crate) struct Sentence {
    start: String,
    /// The words that lead to the instruction's result, if the sentence ends with it.
    before_result: Option<&'static str>,
}

impl Sentence {
    fn whole(text: impl Into<String>) -> Sentence {
        Sentence { start: text.into(), before_result: None }
    }

    fn with_result(start: impl Into<String>, before_result: &'static str) -> Sentence {
        Sentence { start: start.into(), before_result: Some(before_result) }
    }

    /// `after` is the machine once the instruction has run, if it could.
    pub fn finish(self, after: Option<Frames>) -> String {
        match (self.before_result, after) {
            (Some(words), Some(after)) => self.start + words + &operand(after, 0),
            _ => self.start,
        }
    }
}

/// The machine must not have finished.
pub(crate) fn next_step(frames: Frames) -> Sentence {
    use Instruction::*;

    let (machine, program) = (frames.machine, &frames.executable.program);
    let instruction = program.instructions()[machine.pc()];
    let (top, second) = (operand(frames, 0), operand(frames, 1));
    if let Some(symbol) = operator(instruction) {
        return Sentence::with_result(format!("{second} {symbol} {top}"), " gives ");
    }
    if let Some(target) = Address::target_of(instruction, machine) {
        return Sentence::whole(format!("set {} to {top}", place(frames, target)));
    }
    if let Some(from) = source_of(instruction, frames) {
        let value = shown(frames, &from.read(machine));
        return Sentence::whole(format!("push {}, which is {value}", place(frames, from)));
    }
    let written = program.show(machine.pc());
    let written = shorten(written.split_once(' ').map_or("", |(_, rest)| rest), LONGEST_NAME);
    let cells = |number: i32| count(number.max(0) as usize, "cell");
    Sentence::whole(match instruction {
        Pushi(_) | Pushf(_) | Pushs(_) => format!("push {written}"),
        Pusha(_) => format!("push the address of {written}"),
        Pushgp | Pushfp | Pushsp | Pushst(_) => return Sentence::with_result("push", " "),
        Pushn(number) => format!("push {}", count(number.max(0) as usize, "zero")),
        Pop(1) | Free => format!("drop {top}"),
        Pop(number) => format!("drop {}", cells(number)),
        Popn => format!("drop the count {top}, and so many cells"),
        Dup(1) | Copy(1) => format!("push {top} again"),
        Dup(number) | Copy(number) => format!("push {} again", cells(number)),
        Dupn | Copyn => format!("drop the count {top}, and push so many cells again"),
        Swap => format!("exchange {second} and {top}"),
        Padd => return Sentence::with_result(format!("{top} cells after {second}"), " is "),
        Alloc(number) => {
            return Sentence::with_result(format!("make a block of {}", cells(number)), ", at ");
        }
        Read | Readchr => return Sentence::with_result("read from the input", ", and push "),
        Writei | Writef | Writes => format!("print {top}"),
        Writechr | Writeutf => format!("print the character with the code {top}"),
        Jump(_) => format!("go to {written}"),
        Jz(_) if is_zero(&cell(frames, 0)) => format!("{top}, so go to {written}"),
        Jz(_) => format!("{top} is not 0, so go on"),
        Call => format!("call {top}, with fp at cell {}", machine.sp().saturating_sub(1)),
        Return => match frames.depth().checked_sub(1) {
            Some(depth) => {
                let call = frames.executable.span(frames.at(depth).pc);
                format!("go back to the call on line {}", frames.executable.source.line(call))
            }
            None => "there is no call to go back to".to_owned(),
        },
        Start => format!("set fp to {}, above the globals", machine.sp()),
        Check(low, high) => format!("{top} must be from {low} to {high}"),
        Checkset(_) => format!("{top} must be a value that was set"),
        Err(_) => format!("report the error {written}"),
        _ => return from_the_table(instruction, frames),
    })
}

/// The sentence that an instruction's stack effect gives, such as `i j -- k`.
fn from_the_table(instruction: Instruction, frames: Frames) -> Sentence {
    let description = instruction.description();
    let (before, after) = description.effect.split_once("--").unwrap_or_default();
    let taken = before.split_whitespace().filter(|name| *name != "..").count();
    let operands: Vec<String> = (0..taken).rev().map(|depth| operand(frames, depth)).collect();
    match (taken, after.trim().is_empty()) {
        (0, true) => Sentence::whole(description.help),
        (0, false) => Sentence::with_result(description.help, ": "),
        (_, true) => Sentence::whole(format!("take {}", list(&operands, "and"))),
        (_, false) => {
            Sentence::with_result(format!("take {}", list(&operands, "and")), ", and push ")
        }
    }
}

/// The symbol of an instruction that is written between its two operands.
fn operator(instruction: Instruction) -> Option<&'static str> {
    use Instruction::*;

    Some(match instruction {
        Add | Addc | Fadd => "+",
        Sub | Subc | Fsub => "-",
        Mul | Mulc | Fmul => "*",
        Div | Divc | Fdiv => "/",
        Mod | Modpos => "mod",
        Inf | Finf => "<",
        Infeq | Finfeq => "<=",
        Sup | Fsup => ">",
        Supeq | Fsupeq => ">=",
        Equal => "==",
        And => "and",
        Or => "or",
        _ => return None,
    })
}

/// The cell that an instruction is about to push, if it is a load from one.
fn source_of(instruction: Instruction, frames: Frames) -> Option<Address> {
    let fp = frames.machine.fp() as i64;
    Some(match instruction {
        Instruction::Pushg(offset) => Address::Stack(offset.into()),
        Instruction::Pushl(offset) => Address::Stack(fp + i64::from(offset)),
        Instruction::Load(offset) => Address::of(&cell(frames, 0))?.plus(offset.into()),
        Instruction::Loadn => match cell(frames, 0) {
            Value::Integer(index) => Address::of(&cell(frames, 1))?.plus(index.into()),
            _ => return None,
        },
        _ => return None,
    })
}

fn is_zero(value: &Value) -> bool {
    *value == Value::Integer(0) || *value == Value::Real(0.0)
}

/// The cell at some depth below the top of the stack.
fn cell(frames: Frames, depth: usize) -> Value {
    frames.machine.cell(frames.machine.sp() as i64 - 1 - depth as i64)
}

fn operand(frames: Frames, depth: usize) -> String {
    shown(frames, &cell(frames, depth))
}

/// A value, with an address as `&` and the cell that it points to.
fn shown(frames: Frames, value: &Value) -> String {
    if let Some(address) = Address::of(value) {
        return format!("&{}", place(frames, address));
    }
    match *value {
        Value::Undefined => "unset".to_owned(),
        Value::Code(pc) => match frames.executable.program.label_at(pc) {
            Some(label) => shorten(label, LONGEST_NAME),
            None => value.to_string(),
        },
        _ => value.to_string(),
    }
}

/// What to call a cell: the variable that it is, or else its address.
fn place(frames: Frames, address: Address) -> String {
    let index = match address {
        Address::Heap { block, offset } => return format!("block {block} [{offset}]"),
        Address::Stack(index) => index,
    };
    if (0..frames.machine.sp() as i64).contains(&index) {
        let cell = frames.cell(index as usize);
        if cell.kind == CellKind::Result {
            return "the result".to_owned();
        }
        if !cell.name.is_empty() {
            return shorten(&cell.name, LONGEST_NAME);
        }
    }
    // A cell with no name is called as the instruction calls it.
    match frames.executable.program.instructions().get(frames.machine.pc()) {
        Some(Instruction::Pushl(offset) | Instruction::Storel(offset))
            if index == frames.machine.fp() as i64 + i64::from(*offset) =>
        {
            format!("fp{offset:+}")
        }
        _ => format!("gp{index:+}"),
    }
}
