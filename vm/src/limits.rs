//! What a program may use of steps, time, memory and output.

use std::fmt;
use std::time::Duration;

/// The most that a program may use. By default that is 1 GiB of memory, and any amount of the rest.
///
/// ```
/// let mut limits = cmvm::Limits::default();
/// limits.steps = Some(1_000_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Instructions run.
    pub steps: Option<u64>,
    /// Time on the wall clock, from the first step. A read that blocks is not interrupted.
    pub time: Option<Duration>,
    /// Bytes of stack, calls, heap and strings together. Memory is taken only as it is used.
    pub memory: u64,
    /// Bytes printed.
    pub output: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: None, time: None, memory: 1 << 30, output: None }
    }
}

/// A limit that a program has reached, with its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps(u64),
    /// [`Limits::time`].
    Time(Duration),
    /// [`Limits::memory`].
    Memory(u64),
    /// [`Limits::output`].
    Output(u64),
    /// The system, or the range of the machine's addresses, ran out before [`Limits::memory`] did.
    SystemMemory,
    /// EWVM's limit on the steps between two reads, which a strict program has unless
    /// [`Limits::steps`] is less than `u64::MAX`.
    StepsBetweenReads(u64),
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Limit::Steps(steps) => write!(out, "the step limit of {steps} was reached"),
            Limit::Time(time) => {
                write!(out, "the time limit of {} s was reached", time.as_secs_f64())
            }
            Limit::Memory(bytes) => write!(out, "the memory limit of {} was reached", size(bytes)),
            Limit::Output(bytes) => write!(out, "the output limit of {} was reached", size(bytes)),
            Limit::StepsBetweenReads(steps) => {
                write!(out, "EWVM's rule: the limit of {steps} steps between two reads was reached")
            }
            Limit::SystemMemory => write!(out, "the system's memory limit was reached"),
        }
    }
}

/// A size in the largest unit that gives it exactly.
fn size(bytes: u64) -> String {
    for (unit, shift) in [("GiB", 30), ("MiB", 20), ("KiB", 10)] {
        if bytes > 0 && bytes.trailing_zeros() >= shift {
            return format!("{} {unit}", bytes >> shift);
        }
    }
    format!("{bytes} byte{}", if bytes == 1 { "" } else { "s" })
}
