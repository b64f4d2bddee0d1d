//! A compiler for C- and four other course languages, to the stack assembly of the Minho teaching
//! VM. It does no input or output of its own: it takes a [`Source`] and returns values.
//!
//! ```
//! use cmc::cmvm::{Limits, Machine};
//! use cmc::{Options, Source, compile};
//!
//! let source = Source::new("double.cm", "void main(void) { output(2 * input()); }")?;
//! let compiled = compile(&source, Options::default()).expect("the program is correct");
//! assert!(compiled.assembly().contains("mul"));
//!
//! let mut output = Vec::new();
//! Machine::new(compiled.program(), Limits::default()).run(&mut "21".as_bytes(), &mut output)?;
//! assert_eq!(output, b"42\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A program that is rejected gives its errors:
//!
//! ```
//! # use cmc::{Options, Source, compile};
//! let source = Source::new("slip.cm", "void main(void) { outptu(1); }")?;
//! let errors = compile(&source, Options::default()).unwrap_err();
//! assert_eq!((errors[0].code(), errors[0].position(&source)), ("E0201", (1, 19)));
//! assert!(errors[0].render(&source).contains("did you mean `output`?"));
//! # Ok::<(), cmc::DecodeError>(())
//! ```

// A browser has no command line, so there much that only `cli` calls is left unused.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

/// The two commands. This is no part of the API: it is public only for `src/bin` and the fuzzers.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;
// These two floors are pure. `clippy.toml` lists what they may not use.
#[warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
mod compiler;
#[warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
mod tools;

pub use cmvm;
pub use compiler::compile::{Compiled, compile};
pub use compiler::diagnostic::Diagnostic;
pub use compiler::lang::Language;
pub use compiler::options::Options;
pub use compiler::source::{DecodeError, Source};
/// The playground's way in. This is no part of the API: it is public only for `web/`.
#[doc(hidden)]
pub use tools::playground::Playground;
