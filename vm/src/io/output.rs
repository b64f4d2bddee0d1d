//! The running program's output.
//!
//! Output is gathered and written in large pieces: when there is a lot of it, before a read that
//! may have to wait, and whenever the machine stops.

use std::io::Write;

use crate::fault::{FaultKind, Outcome};
use crate::limits::Limit;
use crate::memory::strings::whole_characters;

const BUFFER_BYTES: usize = 32 << 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Output {
    buffer: Vec<u8>,
    written: u64,
    pub(crate) limit: Option<u64>,
    pub(crate) flushes_lines: bool,
    /// The first half of a character that `writechr` prints as two UTF-16 units.
    high_surrogate: Option<u16>,
}

impl Output {
    /// Prints UTF-8 text, or as many of its characters as the limit allows.
    #[inline(always)]
    pub(crate) fn write(&mut self, text: &[u8], writer: &mut dyn Write) -> Outcome<()> {
        self.end_character(writer)?;
        match self.limit {
            Some(limit) if text.len() as u64 > limit - self.written => {
                let fitting = whole_characters(text, (limit - self.written) as usize);
                self.append(fitting.as_bytes(), writer)?;
                self.written = limit;
                Err(FaultKind::Limit(Limit::Output(limit)).into())
            }
            _ => self.append(text, writer),
        }
    }

    pub(crate) fn write_character(&mut self, code: u32, writer: &mut dyn Write) -> Outcome<()> {
        let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.write(character.encode_utf8(&mut [0; 4]).as_bytes(), writer)
    }

    /// Prints a UTF-16 unit. Half a character waits for its other half.
    pub(crate) fn write_unit(&mut self, unit: u16, writer: &mut dyn Write) -> Outcome<()> {
        if let Some(high) = self.high_surrogate
            && let Some(Ok(character)) = char::decode_utf16([high, unit]).next()
        {
            self.high_surrogate = None;
            return self.write_character(character.into(), writer);
        }
        if !(0xd800..0xdc00).contains(&unit) {
            return self.write_character(unit.into(), writer);
        }
        self.end_character(writer)?;
        self.high_surrogate = Some(unit);
        Ok(())
    }

    /// Gives up waiting for the second half of a character.
    #[inline]
    pub(crate) fn end_character(&mut self, writer: &mut dyn Write) -> Outcome<()> {
        match self.high_surrogate.take() {
            Some(half) => self.write_character(half.into(), writer),
            None => Ok(()),
        }
    }

    #[inline]
    fn append(&mut self, text: &[u8], writer: &mut dyn Write) -> Outcome<()> {
        self.written += text.len() as u64;
        if self.buffer.len() + text.len() < BUFFER_BYTES && !self.flushes_lines {
            self.buffer.extend_from_slice(text);
            return Ok(());
        }
        self.append_and_flush(text, writer)
    }

    #[cold]
    fn append_and_flush(&mut self, text: &[u8], writer: &mut dyn Write) -> Outcome<()> {
        for piece in text.chunks(BUFFER_BYTES) {
            self.buffer.extend_from_slice(piece);
            if self.buffer.len() >= BUFFER_BYTES || self.flushes_lines && piece.contains(&b'\n') {
                self.flush(writer)?;
            }
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self, writer: &mut dyn Write) -> Outcome<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let result = writer.write_all(&self.buffer).and_then(|()| writer.flush());
        self.buffer.clear();
        result.map_err(|error| FaultKind::io("write the output", &error))
    }
}
