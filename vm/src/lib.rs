//! The Minho teaching VM: an assembler, an interpreter and a native engine.
//!
//! [`assemble`] turns text into a [`Program`], and a [`Machine`] runs it with any reader and
//! writer, within [`Limits`]. The crate does no input or output of its own.
//!
//! ```
//! use cmvm::{Dialect, FaultKind, Limits, Machine, Value, assemble};
//!
//! let text = "start  pushi 84  read atoi  div  writei  stop";
//! let program = assemble(text, Dialect::Ewvm).expect("it is valid assembly");
//!
//! // Run it to the end.
//! let mut output = Vec::new();
//! Machine::new(&program, Limits::default()).run(&mut "2\n".as_bytes(), &mut output)?;
//! assert_eq!(output, b"42");
//!
//! // Or step through it, and look at the stack.
//! let mut machine = Machine::new(&program, Limits::default());
//! let mut input = "0\n".as_bytes();
//! machine.step(&mut input, &mut output)?;
//! machine.step(&mut input, &mut output)?;
//! assert_eq!(machine.cell(0), Value::Integer(84));
//!
//! // A fault leaves the machine before the instruction, with its operands in place.
//! let fault = machine.run(&mut input, &mut output).unwrap_err();
//! assert_eq!(fault.kind(), &FaultKind::DivisionByZero);
//! assert_eq!(program.show(fault.pc()), "div");
//! assert_eq!(machine.sp(), 2);
//! # Ok::<(), cmvm::Fault>(())
//! ```

#![warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

// Each of these modules imports only from those before it:
// dialect, number, limits, value, fault, code, memory, hint, io, engine, machine.
mod code;
mod dialect;
mod engine;
mod fault;
mod hint;
mod io;
mod limits;
mod machine;
mod memory;
mod number;
mod value;

#[doc(hidden)]
pub use code::assemble::pieces::{Piece, pieces};
pub use code::assemble::{assemble, assemble_strict};
pub use code::error::AssemblyError;
pub use code::instruction::{Description, Instruction, Label, Text, instruction_set};
pub use code::listing::Listing;
pub use code::program::Program;
pub use dialect::{Dialect, UnknownDialect};
pub use engine::Engine;
pub use fault::{Fault, FaultKind};
pub use limits::{Limit, Limits};
pub use machine::Machine;
pub use memory::block::Block;
pub use memory::stack::Call;
pub use value::Value;
