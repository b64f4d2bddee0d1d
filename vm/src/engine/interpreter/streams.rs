//! The instructions that read and write.

use std::borrow::Cow;

use super::State;
use crate::dialect::Dialect;
use crate::fault::Outcome;
use crate::io::clock::Clock;
use crate::io::console::Streams;
use crate::memory::cell::Cell;

/// A write may have to wait for a slow reader, so the clock is read every few thousand of them.
const WRITE_WORK: u64 = Clock::INTERVAL >> 12;

impl State<'_> {
    #[inline]
    pub(super) fn write(&mut self, text: &[u8], streams: &mut Streams<'_>) -> Outcome<()> {
        self.clock.charge(WRITE_WORK + text.len() as u64);
        self.console.output.write(text, streams.writer)
    }

    pub(super) fn write_string(&mut self, string: usize, streams: &mut Streams<'_>) -> Outcome<()> {
        let text = self.memory.heap.strings.bytes(string);
        self.clock.charge(WRITE_WORK + text.len() as u64);
        self.console.output.write(text, streams.writer)
    }

    /// Reads a line, or in `cmc` a word, as a new string. If there is no memory for the string,
    /// the text is kept, so that running the instruction again loses no input.
    pub(super) fn read(&mut self, streams: &mut Streams<'_>) -> Outcome<Cell> {
        let waiting = self.console.unread.take();
        let text = match waiting {
            Some(text) => Cow::Owned(text),
            None => {
                // Up to three copies of the text exist before it is in the heap.
                let longest = usize::try_from(self.memory.limit / 4).unwrap_or(usize::MAX);
                let read = self.console.read(streams, &mut self.clock);
                let bytes = match self.dialect {
                    Dialect::Cmc => read.word(longest),
                    _ => read.line(longest),
                };
                let bytes = bytes.map_err(|error| error.into_fault(self.memory.limit))?;
                str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
            }
        };
        let string = self.memory.new_string(&text);
        if string.is_err() {
            self.console.unread = Some(text.into_owned());
        }
        string
    }

    pub(super) fn read_character(&mut self, streams: &mut Streams<'_>) -> Outcome<Cell> {
        let character = self.console.read(streams, &mut self.clock).character();
        Ok(Cell::integer(character.map_err(|it| it.into_fault(self.memory.limit))? as i32))
    }

    pub(super) fn is_at_end(&mut self, streams: &mut Streams<'_>) -> Outcome<bool> {
        let is_at_end = self.console.read(streams, &mut self.clock).at_end();
        is_at_end.map_err(|it| it.into_fault(self.memory.limit))
    }
}
