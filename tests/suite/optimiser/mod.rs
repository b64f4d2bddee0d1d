//! Dataflow and optimisation: what `cmc cfg --show` and `cmc opt` print, and that `-O` changes
//! nothing but the steps.

mod agreement;
mod analyses;
mod passes;

use cmvm::{Dialect, Limits, Machine};

use crate::commands::cmc;

const PASSES: [&str; 11] = [
    "constants",
    "algebra",
    "copies",
    "subexpressions",
    "dead-code",
    "jumps",
    "inversion",
    "invariants",
    "checks",
    "tail-recursion",
    "inline",
];

/// What a command prints, if it succeeds.
fn printed(arguments: &[&str], input: &str) -> String {
    let outcome = cmc(arguments, input);
    assert_eq!(outcome.code, Some(0), "cmc {arguments:?}: {}", outcome.stderr);
    outcome.stdout
}

/// All that a program can observe of its run.
#[derive(Debug, PartialEq)]
struct Ending {
    output: String,
    /// The code and the message.
    fault: Option<(&'static str, String)>,
}

/// Runs assembly, and gives its ending and its steps.
fn run(assembly: &str, input: &str) -> (Ending, u64) {
    let program = cmvm::assemble(assembly, Dialect::Cmc).expect("the assembly is valid");
    let limits = Limits { steps: Some(50_000_000), ..Limits::default() };
    let (mut machine, mut output) = (Machine::new(&program, limits), Vec::new());
    let fault = machine.run(&mut input.as_bytes(), &mut output).err();
    let fault = fault.map(|fault| (fault.code(), fault.to_string()));
    (Ending { output: String::from_utf8(output).unwrap(), fault }, machine.steps())
}
