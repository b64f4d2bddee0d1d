//! The program's input and output, made safe to run through more than once.
//!
//! Input is recorded, so it is asked for once. Output is counted, so it is printed once.

use std::cell::RefCell;
use std::io::{self, BufRead, Read, Write};
use std::time::{Duration, Instant};

use cmvm::{Fault, Machine};

use crate::tools::debugger::terminal::{Terminal, Typed};

pub(crate) struct Tape<'t> {
    pub terminal: Terminal<'t>,
    recording: Recording,
    /// The bytes of output that have been shown.
    shown: u64,
}

/// How far a run has got: the bytes that it has read and written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Position {
    read: usize,
    written: u64,
}

struct Recording {
    /// Without one, input is typed.
    file: Option<Box<dyn BufRead>>,
    bytes: Vec<u8>,
    has_ended: bool,
    /// The time spent waiting for input.
    waited: Duration,
}

impl<'t> Tape<'t> {
    pub fn new(terminal: Terminal<'t>, file: Option<Box<dyn BufRead>>) -> Self {
        let recording =
            Recording { file, bytes: Vec::new(), has_ended: false, waited: Duration::ZERO };
        Tape { terminal, recording, shown: 0 }
    }

    pub fn waited(&self) -> Duration {
        self.recording.waited
    }

    /// Forgets what happened after `position`: output will be shown again, and typed lines that
    /// were not begun will be asked for again.
    pub fn erase_from(&mut self, position: Position) {
        self.shown = position.written;
        let Recording { file: None, bytes, has_ended, .. } = &mut self.recording else { return };
        let from_last_read = bytes.iter().skip(position.read.saturating_sub(1));
        let rest_of_line = from_last_read.take_while(|&&byte| byte != b'\n').count();
        bytes.truncate(if position.read == 0 { 0 } else { position.read + rest_of_line });
        *has_ended = false;
    }

    /// [`Machine::run_until`], for a machine that has got to `position`.
    pub fn run(
        &mut self,
        (machine, position): (&mut Machine, &mut Position),
        stops: &[bool],
        steps: u64,
    ) -> Result<(), Fault> {
        let terminal = &RefCell::new(&mut self.terminal);
        let mut reader =
            Reader { terminal, recording: &mut self.recording, at: &mut position.read };
        let mut writer = Writer { terminal, shown: &mut self.shown, at: &mut position.written };
        machine.run_until(stops, steps, &mut reader, &mut writer)
    }
}

impl Recording {
    fn record_more(&mut self, terminal: &mut Terminal) -> io::Result<()> {
        let length = self.bytes.len();
        match &mut self.file {
            Some(file) => {
                self.bytes.extend(file.fill_buf()?);
                file.consume(self.bytes.len() - length);
            }
            None => match terminal.program_input()? {
                Typed::Line(line) => self.bytes.extend(line.bytes().chain([b'\n'])),
                Typed::Cancelled => return Err(io::Error::other("interrupted")),
                Typed::End => {}
            },
        }
        self.has_ended = self.bytes.len() == length;
        Ok(())
    }
}

struct Reader<'r, 't> {
    terminal: &'r RefCell<&'r mut Terminal<'t>>,
    recording: &'r mut Recording,
    at: &'r mut usize,
}

impl BufRead for Reader<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if *self.at == self.recording.bytes.len() && !self.recording.has_ended {
            let asked = Instant::now();
            self.recording.record_more(&mut self.terminal.borrow_mut())?;
            self.recording.waited += asked.elapsed();
        }
        Ok(&self.recording.bytes[*self.at..])
    }

    fn consume(&mut self, count: usize) {
        *self.at += count;
    }
}

impl Read for Reader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

struct Writer<'r, 't> {
    terminal: &'r RefCell<&'r mut Terminal<'t>>,
    shown: &'r mut u64,
    at: &'r mut u64,
}

impl Write for Writer<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let repeated = self.shown.saturating_sub(*self.at).min(bytes.len() as u64);
        self.terminal.borrow_mut().program_output(&bytes[repeated as usize..])?;
        *self.at += bytes.len() as u64;
        *self.shown = (*self.shown).max(*self.at);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
