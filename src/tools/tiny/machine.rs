//! The interpreter: fetch an instruction, increment the program counter, execute.

use std::io::{BufRead, Read, Write};

use cmvm::{Limit, Limits};
use web_time::Instant;

use super::fault::Fault;
use super::instruction::{Instruction, Opcode, PC, Program, REGISTERS};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;

/// Reading the clock is slow, so it is read once in so many steps.
const STEPS_BETWEEN_CLOCKS: u64 = 1 << 14;
/// A longer word of the input is no integer, and the rest of it is not read.
const LONGEST_WORD: usize = 64;

pub(crate) struct Machine<'p> {
    program: &'p Program,
    limits: Limits,
    registers: [i32; REGISTERS],
    data: Vec<i32>,
    /// The instruction that was fetched last, which a fault is blamed on.
    current: Instruction,
    steps: u64,
    printed: u64,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, limits: Limits) -> Machine<'p> {
        Machine {
            program,
            limits,
            registers: [0; REGISTERS],
            data: Vec::new(),
            current: program.code.first().copied().unwrap_or_default(),
            steps: 0,
            printed: 0,
        }
    }

    /// Runs to a `HALT`, and tells `trace` of each step. The caller flushes `output` at the end.
    pub fn run(
        &mut self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        mut trace: impl FnMut(&Machine),
    ) -> Result<(), Fault> {
        self.allocate()?;
        let clock = self.limits.time.map(|limit| (Instant::now(), limit));
        loop {
            if self.limits.steps == Some(self.steps) {
                return Err(Fault::Limit(Limit::Steps(self.steps)));
            }
            if self.steps.is_multiple_of(STEPS_BETWEEN_CLOCKS)
                && let Some((started, limit)) = clock
                && started.elapsed() > limit
            {
                return Err(Fault::Limit(Limit::Time(limit)));
            }
            self.step(input, output)?;
            self.steps += 1;
            trace(self);
            if self.current.opcode == Opcode::Halt {
                return Ok(());
            }
        }
    }

    /// Makes the data memory. Its first word holds its highest address.
    fn allocate(&mut self) -> Result<(), Fault> {
        let words = self.program.words;
        if (words * size_of::<i32>()) as u64 > self.limits.memory {
            return Err(Fault::Limit(Limit::Memory(self.limits.memory)));
        }
        self.data.try_reserve_exact(words).map_err(|_| Fault::Limit(Limit::SystemMemory))?;
        self.data.resize(words, 0);
        self.data[0] = words as i32 - 1;
        Ok(())
    }

    fn step(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Fault> {
        let pc = self.registers[PC];
        let location = self.index(pc).ok_or(Fault::InstructionAddress(pc))?;
        self.current = self.program.code.get(location).copied().unwrap_or_default();
        self.registers[PC] = pc + 1;

        let Instruction { opcode, r, s, t, d, .. } = self.current;
        let (r, s, t) = (usize::from(r), self.registers[s as usize], self.registers[t as usize]);
        let address = d.wrapping_add(s);
        let cell = self.index(address).ok_or(Fault::DataAddress(address));
        match opcode {
            Opcode::Halt => {}
            Opcode::In => {
                // What has been printed must be in sight before the program waits.
                output.flush()?;
                self.registers[r] = read_integer(input)?;
            }
            Opcode::Out => self.print(self.registers[r], output)?,
            Opcode::Add => self.registers[r] = s.wrapping_add(t),
            Opcode::Sub => self.registers[r] = s.wrapping_sub(t),
            Opcode::Mul => self.registers[r] = s.wrapping_mul(t),
            Opcode::Div if t == 0 => return Err(Fault::DivisionByZero),
            Opcode::Div => self.registers[r] = s.wrapping_div(t),
            Opcode::Ld => self.registers[r] = self.data[cell?],
            Opcode::St => self.data[cell?] = self.registers[r],
            Opcode::Lda => self.registers[r] = address,
            Opcode::Ldc => self.registers[r] = d,
            Opcode::Jlt => self.jump_if(self.registers[r] < 0, address),
            Opcode::Jle => self.jump_if(self.registers[r] <= 0, address),
            Opcode::Jgt => self.jump_if(self.registers[r] > 0, address),
            Opcode::Jge => self.jump_if(self.registers[r] >= 0, address),
            Opcode::Jeq => self.jump_if(self.registers[r] == 0, address),
            Opcode::Jne => self.jump_if(self.registers[r] != 0, address),
        }
        Ok(())
    }

    /// An address as an index into either memory, if it is in range.
    fn index(&self, address: i32) -> Option<usize> {
        usize::try_from(address).ok().filter(|&index| index < self.program.words)
    }

    fn jump_if(&mut self, condition: bool, address: i32) {
        if condition {
            self.registers[PC] = address;
        }
    }

    fn print(&mut self, number: i32, output: &mut dyn Write) -> Result<(), Fault> {
        let line = format!("{number}\n");
        self.printed += line.len() as u64;
        match self.limits.output {
            Some(limit) if self.printed > limit => Err(Fault::Limit(Limit::Output(limit))),
            _ => Ok(output.write_all(line.as_bytes())?),
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The bytes of the data memory.
    pub fn memory(&self) -> u64 {
        size_of_val(&self.data[..]) as u64
    }

    /// The instruction that has just run, with its line, and the registers after it.
    pub fn trace_line(&self, source: &Source) -> String {
        // An instruction that the program does not set has no line.
        let is_set = !self.current.span.range().is_empty();
        let line = if is_set { source.line(self.current.span).to_string() } else { "-".to_owned() };
        format!("{line:>5}  {:24} {}\n", self.current.to_string(), self.show_registers())
    }

    /// The message for the fault that has stopped this machine.
    pub fn explain(&self, fault: &Fault) -> Diagnostic {
        let error = fault.describe(self.current.span, self.program.words);
        error.note(format!("the registers: {}", self.show_registers()))
    }

    fn show_registers(&self) -> String {
        let mut text = String::new();
        for (number, value) in self.registers[..PC].iter().enumerate() {
            text += &format!("r{number}={value} ");
        }
        text + &format!("pc={}", self.registers[PC])
    }
}

/// Reads the next word of the input, which must be an integer.
fn read_integer(input: &mut dyn BufRead) -> Result<i32, Fault> {
    let mut word = Vec::new();
    for byte in input.bytes() {
        let byte = byte?;
        if !byte.is_ascii_whitespace() && word.len() <= LONGEST_WORD {
            word.push(byte);
        } else if !word.is_empty() {
            break;
        }
        if word == "\u{feff}".as_bytes() {
            word.clear();
        }
    }
    let text = String::from_utf8_lossy(&word);
    match text.parse() {
        _ if word.is_empty() => Err(Fault::EndOfInput),
        Ok(number) if word.len() <= LONGEST_WORD => Ok(number),
        _ => Err(Fault::BadInput(text.into_owned())),
    }
}
