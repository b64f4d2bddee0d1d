//! Turns a fault of the machine into a message about the user's own text.
//!
//! For a source program that is the expression and the chain of calls. For assembly it also has
//! the top of the stack, since the reader is most likely debugging a code generator.

use cmvm::{Fault, FaultKind, Limit, Machine};

use super::frames::Frames;
use super::{calls, trace};
use crate::compiler::diagnostic::{Diagnostic, Phase, quote};
use crate::compiler::executable::{Executable, with_dialect_flags};

pub(crate) fn explain(executable: &Executable, machine: &Machine, fault: &Fault) -> Diagnostic {
    let phase = if fault.is_limit() { Phase::Limit } else { Phase::Run };
    let mut error =
        Diagnostic::error(phase, fault.code(), executable.span(fault.pc()), fault.to_string());
    error.help = help(fault);
    if executable.compilation.is_none() {
        error = error.note(format!("the stack, top last: {}", trace::stack_top(machine)));
    } else if let Some(message) = in_source_terms(fault.kind(), executable.source.slice(error.span))
    {
        error.message = message;
    }
    let chain = calls::chain(Frames::new(executable, machine));
    if chain.is_empty() { error } else { error.note(chain.join("\n")) }
}

/// The VM's hint, with the flags that act on it.
fn help(fault: &Fault) -> Option<String> {
    let hint = fault.hint()?;
    let FaultKind::Limit(limit) = fault.kind() else {
        return Some(with_dialect_flags(&hint));
    };
    Some(match limit {
        Limit::Steps(_) => format!("{hint}, or allow more with `--max-steps`"),
        Limit::StepsBetweenReads(_) => format!("{hint}; `--max-steps` replaces this limit"),
        Limit::Time(_) => format!("{hint}, or allow more with `--timeout`"),
        Limit::Output(_) => format!("{hint}, or allow more with `--max-output`"),
        Limit::Memory(_) => format!("{hint}, or allow more with `--max-memory`"),
        Limit::SystemMemory => format!("{hint}; the system gives less than `--max-memory` allows"),
        _ => hint,
    })
}

/// A message in the words of the source language, if there is a better one than the VM's. `text`
/// is the expression that faulted.
fn in_source_terms(kind: &FaultKind, text: &str) -> Option<String> {
    Some(match *kind {
        FaultKind::OutOfRange { value, high, .. } => {
            // The last subscript is the one at fault, so what stands before it is the array.
            let array = quote(text[..last_subscript(text)?].trim_end());
            match high {
                ..0 => format!("the index {value} is out of range: {array} has no elements"),
                high if high == i64::from(i32::MAX) => {
                    format!("the index {value} into {array} is negative")
                }
                _ => format!(
                    "the index {value} is out of range: the indices of {array} are 0 to {high}"
                ),
            }
        }
        FaultKind::Overflow => {
            format!("overflow: the value of {} does not fit in 32 bits", quote(text))
        }
        _ => return None,
    })
}

/// Where the `[` is that the last `]` closes.
fn last_subscript(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, bracket) in text.rmatch_indices(['[', ']']) {
        depth += if bracket == "]" { 1 } else { -1 };
        if depth == 0 {
            return Some(at);
        }
    }
    None
}
