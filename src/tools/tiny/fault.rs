//! Why the Tiny Machine stopped before a `HALT`. The codes are those of the VM's faults.

use std::io;

use cmvm::Limit;

use crate::compiler::diagnostic::{Diagnostic, Phase, quote};
use crate::compiler::source::Span;
use crate::compiler::text::visible;

#[derive(Debug)]
pub(crate) enum Fault {
    DivisionByZero,
    InstructionAddress(i32),
    DataAddress(i32),
    EndOfInput,
    /// This word of the input is no integer.
    BadInput(String),
    Io(io::Error),
    Limit(Limit),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        Fault::Io(error)
    }
}

impl Fault {
    /// The message for a fault at `span`, in a machine whose memories have so many `words`.
    pub(super) fn describe(&self, span: Span, words: usize) -> Diagnostic {
        let fault = |code, message: String| Diagnostic::error(Phase::Run, code, span, message);
        let outside = |memory: &str, address: i32| {
            let last = words - 1;
            fault(
                "R0003",
                format!("{memory} address {address} is out of range: expected 0 to {last}"),
            )
        };
        match self {
            Fault::DivisionByZero => fault("R0001", "division by zero".to_owned()),
            Fault::InstructionAddress(address) => outside("instruction", *address),
            Fault::DataAddress(address) => outside("data", *address)
                .help("if the program needs more memory, give it that with `--tm-words N`"),
            Fault::EndOfInput => {
                fault("R0006", "expected more input, but found the end of input".to_owned())
            }
            Fault::BadInput(word) => {
                let word = quote(&visible(word));
                fault("R0007", format!("expected an integer of 32 bits, but found {word}"))
            }
            Fault::Io(error) => fault("R0016", error.to_string()),
            Fault::Limit(limit) => {
                let code = match limit {
                    Limit::Steps(_) => "L0001",
                    Limit::Time(_) => "L0002",
                    Limit::Output(_) => "L0004",
                    _ => "L0003",
                };
                Diagnostic::error(Phase::Limit, code, span, limit.to_string())
            }
        }
    }
}
