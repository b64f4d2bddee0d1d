//! From text to a program and back: the syntax, its errors, and printing.

mod errors;
mod printing;
mod syntax;

use cmvm::{Dialect, Program, assemble};

#[track_caller]
fn program(text: &str, dialect: Dialect) -> Program {
    assemble(text, dialect).unwrap_or_else(|errors| panic!("{text:?} gives {errors:#?}"))
}
