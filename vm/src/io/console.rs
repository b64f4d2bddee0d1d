//! Joins a program's input and output, so that its prompt is shown before it waits to read.

use std::io::{BufRead, Write};

use crate::fault::FaultKind;
use crate::io::clock::Clock;
use crate::io::input::{Input, InputError, Read};
use crate::io::output::Output;
use crate::limits::Limit;

/// The reader and the writer that the caller lends for one run.
pub(crate) struct Streams<'a> {
    pub(crate) reader: &'a mut dyn BufRead,
    pub(crate) writer: &'a mut dyn Write,
}

/// What a machine remembers of its input and output from one run to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Console {
    pub(crate) input: Input,
    pub(crate) output: Output,
    /// A line or word that was read, but for which there was no memory just then.
    pub(crate) unread: Option<String>,
}

impl Console {
    /// Prepares one read. If the read has to wait, it first flushes the output and checks the time.
    #[inline]
    pub(crate) fn read<'a>(
        &'a mut self,
        streams: &'a mut Streams<'_>,
        clock: &'a mut Clock,
    ) -> Read<'a, impl FnMut() -> Result<(), ReadError>> {
        let (output, writer) = (&mut self.output, &mut *streams.writer);
        self.input.read(streams.reader, move || {
            clock.charge(Clock::INTERVAL);
            output.flush(writer).and_then(|()| clock.check()).map_err(ReadError::Fault)
        })
    }
}

pub(crate) enum ReadError {
    Input(InputError),
    Fault(Box<FaultKind>),
}

impl From<InputError> for ReadError {
    fn from(error: InputError) -> ReadError {
        ReadError::Input(error)
    }
}

impl ReadError {
    pub(crate) fn into_fault(self, memory_limit: u64) -> Box<FaultKind> {
        match self {
            ReadError::Input(InputError::End) => FaultKind::EndOfInput.into(),
            ReadError::Input(InputError::TooLong) => {
                FaultKind::Limit(Limit::Memory(memory_limit)).into()
            }
            ReadError::Input(InputError::Io(error)) => FaultKind::io("read the input", &error),
            ReadError::Fault(kind) => kind,
        }
    }
}
