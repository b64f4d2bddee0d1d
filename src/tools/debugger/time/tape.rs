//! The program's input and output, made safe to run through more than once.
//!
//! Input is recorded, so it is asked for once. Output is counted, so it is printed once.
//!
//! Nothing here waits. A read that finds no input fails, which leaves the machine before that
//! instruction, and it is run again once there is more. The program is shown only whole lines, so
//! the failed read has taken nothing but white space.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use cmvm::{Fault, FaultKind, Machine};

/// A line longer than this is shown to the program unfinished, which is then too long for its
/// memory, rather than be recorded without end.
const LONGEST_LINE: usize = 256 << 20;

#[derive(Default)]
pub(crate) struct Tape {
    input: Vec<u8>,
    /// How much of `input` the program may read.
    readable: usize,
    has_ended: bool,
    /// The lines at the end of `input` that the user has typed, in order.
    typed: Vec<TypedLine>,
    /// The bytes of output that have been printed.
    printed: u64,
}

/// A line that was typed, or the end of the input.
struct TypedLine {
    /// The step at which it was asked for.
    step: u64,
    /// Where it starts in the input, and how much output came before it.
    position: Position,
}

/// How far a run has got: the bytes that it has read and written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Position {
    pub read: usize,
    pub written: u64,
}

/// Why the machine cannot run the next instruction.
pub(crate) enum Halt {
    Ended,
    Fault(Fault),
    NeedsInput,
}

impl Tape {
    /// Adds a piece of the input that is known beforehand.
    pub fn give(&mut self, bytes: &[u8]) {
        if let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n') {
            self.readable = self.input.len() + last + 1;
        }
        self.input.extend_from_slice(bytes);
        if self.input.len() - self.readable > LONGEST_LINE {
            self.readable = self.input.len();
        }
    }

    pub fn end(&mut self) {
        (self.readable, self.has_ended) = (self.input.len(), true);
    }

    /// Adds a line that was typed for a machine at this step and position. `None` ends the input.
    pub fn type_line(&mut self, line: Option<&str>, step: u64, position: Position) {
        if self.has_ended {
            return;
        }
        self.typed
            .push(TypedLine { step, position: Position { read: self.input.len(), ..position } });
        match line {
            Some(line) => self.give(format!("{line}\n").as_bytes()),
            None => self.end(),
        }
    }

    pub fn has_typed_lines(&self) -> bool {
        !self.typed.is_empty()
    }

    /// The step from which [`Motion::Retype`](super::Motion::Retype) forgets what was typed.
    pub fn step_to_retype(&self, now: u64) -> Option<u64> {
        let ahead = self.typed.iter().find(|line| line.step >= now);
        ahead.or(self.typed.last()).map(|line| line.step)
    }

    /// The step at which the line was typed that is to blame for a fault at the step `now`.
    pub fn step_of_line_behind(&self, fault: &Fault, now: u64) -> Option<u64> {
        let line = self.typed.iter().rfind(|line| line.step <= now)?;
        let is_to_blame = match fault.kind() {
            FaultKind::EndOfInput => true,
            FaultKind::BadInput { text, .. } => {
                String::from_utf8_lossy(&self.input[line.position.read..]).contains(text.as_str())
            }
            _ => false,
        };
        is_to_blame.then_some(line.step)
    }

    /// Forgets the lines that were typed at `step` or later, and the output that followed them.
    /// `position` is that of a machine which has not passed `step`.
    pub fn forget_typed(&mut self, step: u64, position: &mut Position) {
        let kept = self.typed.partition_point(|line| line.step < step);
        if let Some(first) = self.typed.drain(kept..).next() {
            self.input.truncate(first.position.read);
            self.readable = self.readable.min(self.input.len());
            self.has_ended = false;
            self.printed = self.printed.min(first.position.written);
            // A read that is waiting may have skipped blank lines.
            position.read = position.read.min(self.input.len());
        }
    }

    /// Forgets all that happened after a machine's present, so that its output will be printed
    /// anew and typed lines will be asked for again.
    pub fn forget_future(&mut self, step: u64, position: &mut Position) {
        self.forget_typed(step, position);
        self.printed = position.written;
    }

    /// [`Machine::run_until`], for a machine that has got to `position`.
    #[inline]
    pub fn run(
        &mut self,
        (machine, position): (&mut Machine, &mut Position),
        marks: &[bool],
        steps: u64,
        output: &mut dyn Write,
    ) -> Result<(), Halt> {
        if machine.is_finished() {
            return Err(Halt::Ended);
        }
        let mut reader = Reader {
            input: &self.input[..self.readable],
            has_ended: self.has_ended,
            read: &mut position.read,
            is_starved: false,
        };
        let mut writer =
            Writer { output, printed: &mut self.printed, written: &mut position.written };
        match machine.run_until(marks, steps, &mut reader, &mut writer) {
            Ok(()) => Ok(()),
            Err(_) if reader.is_starved => Err(Halt::NeedsInput),
            Err(fault) => Err(Halt::Fault(fault)),
        }
    }
}

struct Reader<'r> {
    input: &'r [u8],
    has_ended: bool,
    read: &'r mut usize,
    /// Whether a read has failed for want of input that may yet come.
    is_starved: bool,
}

impl BufRead for Reader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if *self.read == self.input.len() && !self.has_ended {
            self.is_starved = true;
            return Err(ErrorKind::WouldBlock.into());
        }
        Ok(&self.input[*self.read..])
    }

    fn consume(&mut self, count: usize) {
        *self.read += count;
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

struct Writer<'r> {
    output: &'r mut dyn Write,
    printed: &'r mut u64,
    written: &'r mut u64,
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let repeated = self.printed.saturating_sub(*self.written).min(bytes.len() as u64);
        self.output.write_all(&bytes[repeated as usize..])?;
        *self.written += bytes.len() as u64;
        *self.printed = (*self.printed).max(*self.written);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
