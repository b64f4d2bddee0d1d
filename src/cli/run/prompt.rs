//! The prompt for a program that waits for typed input.
//!
//! A program that reads before it prints looks as if it hangs. So the output is watched, and if
//! the program has put nothing on the current line when it has to wait, a prompt appears there.

use std::cell::Cell;
use std::io::{self, BufRead, Read, Write};

const PROMPT: &str = "program input> ";

/// The program's output, which notes whether the cursor is at the start of a line.
pub(super) struct WatchedOutput<'a> {
    pub output: &'a mut dyn Write,
    /// Output that goes elsewhere than the terminal leaves the cursor where it is.
    pub is_terminal: bool,
    pub is_line_empty: &'a Cell<bool>,
}

impl Write for WatchedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.output.write(bytes)?;
        if self.is_terminal
            && let Some(last) = bytes[..count].last()
        {
            self.is_line_empty.set(*last == b'\n');
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// The keyboard, which shows the prompt on standard error before it waits.
pub(super) struct PromptedInput<'a> {
    input: &'a mut dyn BufRead,
    is_line_empty: &'a Cell<bool>,
    /// How many bytes have been typed and not yet read.
    buffered: usize,
}

impl<'a> PromptedInput<'a> {
    pub fn new(input: &'a mut dyn BufRead, is_line_empty: &'a Cell<bool>) -> PromptedInput<'a> {
        PromptedInput { input, is_line_empty, buffered: 0 }
    }
}

impl BufRead for PromptedInput<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let has_to_wait = self.buffered == 0;
        let prompts = has_to_wait && self.is_line_empty.get();
        // If the prompt cannot be written, the program can still read.
        if prompts {
            _ = io::stderr().write_all(PROMPT.as_bytes());
        }
        let typed = self.input.fill_buf()?;
        self.buffered = typed.len();
        if has_to_wait && !typed.is_empty() {
            // The terminal has echoed what was typed.
            self.is_line_empty.set(typed.ends_with(b"\n"));
        } else if prompts {
            // The input has ended, with the cursor still after the prompt.
            _ = io::stderr().write_all(b"\n");
        }
        Ok(typed)
    }

    fn consume(&mut self, count: usize) {
        self.buffered = self.buffered.saturating_sub(count);
        self.input.consume(count);
    }
}

impl Read for PromptedInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
