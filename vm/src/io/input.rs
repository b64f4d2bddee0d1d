//! The running program's input, as lines, words and characters.
//!
//! Nothing is read ahead, so whoever shares the reader (a debugger's prompt, say) finds the rest.
//! A prompt must be on the screen before the program waits for its answer, yet a flush for each
//! read would be slow. So [`Input`] counts what the reader still has buffered, and calls
//! `before_wait` only when that runs out.

use std::io::{self, BufRead};

use crate::number::is_blank;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Why a read gives nothing.
#[derive(Debug)]
pub(crate) enum InputError {
    /// No input is left.
    End,
    /// The line or word is longer than the caller allows.
    TooLong,
    Io(io::Error),
}

/// What must be remembered about the input from one read to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    is_past_byte_order_mark: bool,
    /// Bytes that began like a byte-order mark but are text, and belong to the next read.
    held: &'static [u8],
    /// How many bytes the reader can give without waiting.
    buffered: usize,
    /// The last line or word. It is reused, so that a read allocates nothing.
    token: Vec<u8>,
}

impl Input {
    /// Forgets how much is buffered. Each run starts with this, since it may have another reader.
    pub(crate) fn forget_reader(&mut self) {
        self.buffered = 0;
    }

    /// Prepares one read from `reader`. `before_wait` runs whenever it may have to wait.
    #[inline]
    pub(crate) fn read<'a, E, W>(
        &'a mut self,
        reader: &'a mut dyn BufRead,
        before_wait: W,
    ) -> Read<'a, W>
    where
        W: FnMut() -> Result<(), E>,
    {
        Read { input: self, reader, before_wait }
    }
}

/// One read, about to happen.
pub(crate) struct Read<'a, W> {
    input: &'a mut Input,
    reader: &'a mut dyn BufRead,
    before_wait: W,
}

impl<'a, E: From<InputError>, W: FnMut() -> Result<(), E>> Read<'a, W> {
    /// The next line, of at most `longest` bytes, without its LF or CRLF.
    pub(crate) fn line(mut self, longest: usize) -> Result<&'a [u8], E> {
        self.skip_byte_order_mark()?;
        let is_ended = self.take_until(|byte| byte == b'\n', longest)?;
        if is_ended {
            self.consume(1);
            self.input.token.pop_if(|last| *last == b'\r');
        } else if self.input.token.is_empty() {
            return Err(InputError::End.into());
        }
        Ok(&self.input.token)
    }

    /// The next run of at most `longest` bytes that are not white space.
    pub(crate) fn word(mut self, longest: usize) -> Result<&'a [u8], E> {
        if !self.skip_blanks()? {
            return Err(InputError::End.into());
        }
        self.take_until(is_blank, longest)?;
        Ok(&self.input.token)
    }

    /// The next character that is not white space. Bytes that are not UTF-8 give U+FFFD.
    pub(crate) fn character(mut self) -> Result<char, E> {
        if !self.skip_blanks()? {
            return Err(InputError::End.into());
        }
        self.start_token();
        while let Some(byte) = self.peek()? {
            self.input.token.push(byte);
            let decoded = str::from_utf8(&self.input.token).map(|text| text.chars().next());
            let is_broken = decoded.is_err_and(|error| error.error_len().is_some());
            // A byte that cannot continue this character starts the next one.
            if !is_broken || self.input.token.len() == 1 {
                self.consume(1);
            }
            match decoded {
                Ok(Some(character)) => return Ok(character),
                _ if is_broken => break,
                _ => {}
            }
        }
        Ok(char::REPLACEMENT_CHARACTER)
    }

    /// Skips white space, and tells whether the input ends there.
    pub(crate) fn at_end(mut self) -> Result<bool, E> {
        Ok(!self.skip_blanks()?)
    }

    fn skip_byte_order_mark(&mut self) -> Result<(), E> {
        while !self.input.is_past_byte_order_mark {
            let matched = self.input.held.len();
            if matched == BYTE_ORDER_MARK.len() {
                self.input.held = &[];
                self.input.is_past_byte_order_mark = true;
            } else if self.peek()? == Some(BYTE_ORDER_MARK[matched]) {
                self.consume(1);
                self.input.held = &BYTE_ORDER_MARK[..=matched];
            } else {
                self.input.is_past_byte_order_mark = true;
            }
        }
        Ok(())
    }

    /// Returns whether anything follows the white space.
    fn skip_blanks(&mut self) -> Result<bool, E> {
        self.skip_byte_order_mark()?;
        if !self.input.held.is_empty() {
            return Ok(true);
        }
        loop {
            let blanks =
                self.look(|bytes, _| bytes.iter().take_while(|&&b| is_blank(b)).count())?;
            self.consume(blanks);
            if blanks == 0 || self.input.buffered > 0 {
                return Ok(self.input.buffered > 0);
            }
        }
    }

    /// Makes a token of what comes before a delimiter. Returns false if the input ends first.
    fn take_until(&mut self, is_delimiter: impl Fn(u8) -> bool, longest: usize) -> Result<bool, E> {
        self.start_token();
        loop {
            let taken = self.look(|bytes, token| {
                let length = bytes.iter().take_while(|&&b| !is_delimiter(b)).count();
                if token.len() + length > longest {
                    return None;
                }
                token.extend_from_slice(&bytes[..length]);
                Some(length)
            })?;
            let taken = taken.ok_or(InputError::TooLong)?;
            self.consume(taken);
            if taken == 0 || self.input.buffered > 0 {
                return Ok(self.input.buffered > 0);
            }
        }
    }

    fn start_token(&mut self) {
        self.input.token.clear();
        self.input.token.extend(std::mem::take(&mut self.input.held));
    }

    fn peek(&mut self) -> Result<Option<u8>, E> {
        self.look(|bytes, _| bytes.first().copied())
    }

    /// Shows `inspect` the buffered bytes, which are none only at the end of input, and the token.
    #[inline]
    fn look<T>(&mut self, inspect: impl FnOnce(&[u8], &mut Vec<u8>) -> T) -> Result<T, E> {
        loop {
            if self.input.buffered == 0 {
                (self.before_wait)()?;
            }
            match self.reader.fill_buf() {
                Ok(bytes) => {
                    self.input.buffered = bytes.len();
                    return Ok(inspect(bytes, &mut self.input.token));
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(InputError::Io(error).into()),
            }
        }
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
        self.input.buffered -= count;
    }
}
