//! Turns assembly text into a program.

mod error;

pub use error::AssemblyError;
