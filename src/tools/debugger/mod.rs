//! The debugger's core, which steps through source or assembly in both directions.
//!
//! One core serves the prompt, the editor and the web page, so it returns data and never waits. A
//! shell starts a motion, and then runs it one short slice at a time:
//!
//! ```text
//! debugger.start(Motion::Next, 1);
//! let stop = loop {
//!     match debugger.advance(output) {
//!         Progress::Running if user_wants_to_stop() => break debugger.interrupt(),
//!         Progress::Running => {}
//!         Progress::NeedsInput => debugger.type_line(ask_the_user()),
//!         Progress::Stopped(stop) => break stop,
//!     }
//! };
//! ```
//!
//! It knows no language. All that it says comes from the IR, the symbol table and the layout of
//! the stack. `time` moves the machine, `data` reads it, and `lines` ties it to the source.

mod control;
mod data;
mod lines;
mod time;
mod variables;

pub(crate) use control::{Debugger, Progress, Stop};
pub(crate) use data::{Array, Evaluated, Expr, Notation, Object, REGISTERS, Scope};
pub(crate) use lines::{Lines, Place, Statement, line_number};
pub(crate) use time::{Breakpoint, Cause, Hit, Motion, Position, Reason, Tape};
pub(crate) use variables::Variable;

use crate::compiler::diagnostic::{nearest, quote};

/// An answer, or a message for the user that says why there is none.
pub(crate) type Answer<T = String> = Result<T, String>;

/// Words to end an error with, if one of the candidates is close to the word.
pub(crate) fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(word, candidates) {
        Some(candidate) => format!("; did you mean {}?", quote(candidate)),
        None => String::new(),
    }
}
