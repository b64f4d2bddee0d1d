//! The debugger, which steps through source or assembly in both directions, and the prompt at
//! which instructions run as they are typed.
//!
//! It knows no language. All that it says comes from the IR, the symbol table and the layout of
//! the stack. `time` moves the machine, `data` reads it, `draw` shows it, and `session` obeys the
//! commands.

mod command;
mod completion;
mod data;
mod draw;
mod lines;
mod playground;
mod session;
mod terminal;
mod time;

use std::io::BufRead;

use cmvm::Limits;

pub(crate) use playground::{PLAYGROUND_LIMITS, play};
pub(crate) use session::debug;
pub(crate) use terminal::Terminal;

/// What a program is run with.
pub(crate) struct Setup {
    pub limits: Limits,
    pub arguments: Vec<String>,
    /// The program's input, if it is not to be typed.
    pub input: Option<Box<dyn BufRead>>,
}

/// The text of an answer, or of why there is none.
type Answer<T = String> = Result<T, String>;
