//! All that a running program has of the outside world: its input, its output and the time.
//!
//! The caller of the machine supplies the reader and the writer, so nothing here opens a file.

pub(crate) mod clock;
pub(crate) mod console;
mod input;
mod output;
