//! Takes a motion of the debugger to its end for a prompt: it fetches the program's input, prints
//! its output, and looks at the keyboard and the clock between slices.

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use cmvm::Limit;

use super::terminal::{Terminal, Typed};
use crate::tools::debugger::{Debugger, Progress, Stop};

pub(super) struct Driver<'t> {
    pub terminal: Terminal<'t>,
    /// The program's input, or `None` if it is typed.
    input: Option<Box<dyn BufRead>>,
    /// The time that one command may take, apart from waiting for input.
    time_limit: Option<Duration>,
    spent: Duration,
    /// Why the last motion was interrupted, unless it was by Ctrl-C.
    pub trouble: Option<String>,
}

impl<'t> Driver<'t> {
    pub fn new(
        terminal: Terminal<'t>,
        input: Option<Box<dyn BufRead>>,
        time_limit: Option<Duration>,
    ) -> Self {
        Driver { terminal, input, time_limit, spent: Duration::ZERO, trouble: None }
    }

    pub fn reset_clock(&mut self) {
        self.spent = Duration::ZERO;
    }

    /// Runs the motion that has been started until it stops.
    pub fn run(&mut self, debugger: &mut Debugger) -> Stop {
        self.trouble = None;
        loop {
            let began = Instant::now();
            let progress = debugger.advance(&mut self.terminal);
            self.spent += began.elapsed();
            match progress {
                Progress::Stopped(stop) => return stop,
                Progress::Running => {}
                Progress::NeedsInput => {
                    if let Err(error) = self.fetch_input(debugger) {
                        self.trouble = Some(format!("cannot read the input: {error}"));
                    }
                }
            }
            if let Some(limit) = self.time_limit.filter(|&limit| self.spent > limit) {
                self.trouble = Some(Limit::Time(limit).to_string());
            }
            if self.trouble.is_some() || self.terminal.is_interrupted() {
                return debugger.interrupt();
            }
        }
    }

    fn fetch_input(&mut self, debugger: &mut Debugger) -> io::Result<()> {
        if let Some(input) = &mut self.input {
            return give_more(input, debugger);
        }
        match self.terminal.program_input()? {
            Typed::Line(line) => debugger.type_line(Some(&line)),
            Typed::End => debugger.type_line(None),
            Typed::Cancelled => {}
        }
        Ok(())
    }
}

/// Gives the debugger the next piece of the program's input, or its end.
pub(super) fn give_more(input: &mut dyn BufRead, debugger: &mut Debugger) -> io::Result<()> {
    let bytes = input.fill_buf()?;
    let length = bytes.len();
    match length {
        0 => debugger.end_input(),
        _ => debugger.give_input(bytes),
    }
    input.consume(length);
    Ok(())
}
