//! What each instruction does, in each dialect and on each engine.

mod dialects;
mod each;
mod effects;
mod hints;
mod input;
mod machine;
mod numbers;
mod strict;

use cmvm::{Dialect, Engine, Limits, Machine, assemble};

/// What a small program should come to.
#[derive(Clone, Copy, Debug)]
enum Expected<'a> {
    /// It ends normally with these values on the stack, bottom first.
    Leaves(&'a str),
    /// It ends normally, with this output and an empty stack.
    Prints(&'a str),
    /// It stops with the fault of this code.
    Faults(&'a str),
}

#[derive(Debug, PartialEq)]
struct Outcome {
    stack: String,
    depth: usize,
    output: String,
    /// The fault's code, and the mnemonic of its instruction.
    fault: Option<(&'static str, &'static str)>,
}

/// Runs a program on both engines, which must agree.
#[track_caller]
fn run(dialect: Dialect, text: &str, input: &[u8]) -> Outcome {
    let program = assemble(text, dialect).unwrap_or_else(|errors| panic!("{text:?}: {errors:?}"));
    let [interpreted, native] = [Engine::Interpreter, Engine::Native].map(|engine| {
        let arguments = ["12", " -7up", "none", "4294967298"].map(String::from).into();
        let mut machine =
            Machine::new(&program, Limits::default()).with_engine(engine).with_arguments(arguments);
        let mut output = Vec::new();
        let fault = machine.run(&mut &*input, &mut output).err();
        let cells = (0..machine.sp()).map(|index| machine.cell(index as i64).to_string());
        Outcome {
            stack: cells.collect::<Vec<_>>().join(" "),
            depth: machine.sp(),
            output: String::from_utf8(output).unwrap(),
            fault: fault.map(|fault| {
                (fault.code(), program.instructions()[fault.pc()].description().mnemonic)
            }),
        }
    });
    assert_eq!(interpreted, native, "{text:?} in {dialect}");
    interpreted
}

#[track_caller]
fn check_with_input(dialect: Dialect, text: &str, input: &[u8], expected: Expected) -> Outcome {
    let outcome = run(dialect, text, input);
    let is_right = match (expected, outcome.fault) {
        (Expected::Leaves(stack), None) => outcome.stack == stack && outcome.output.is_empty(),
        (Expected::Prints(output), None) => outcome.output == output && outcome.depth == 0,
        (Expected::Faults(expected), Some((code, _))) => code == expected,
        _ => false,
    };
    assert!(is_right, "{text:?} in {dialect}: expected {expected:?}, found {outcome:?}");
    outcome
}

#[track_caller]
fn check(dialect: Dialect, text: &str, expected: Expected) -> Outcome {
    check_with_input(dialect, text, b"", expected)
}

#[track_caller]
fn check_everywhere(text: &str, expected: Expected) {
    for &dialect in Dialect::ALL {
        check(dialect, text, expected);
    }
}

const DIVISION_BY_ZERO: Expected = Expected::Faults("R0001");
const OVERFLOW: Expected = Expected::Faults("R0002");
const OUT_OF_RANGE: Expected = Expected::Faults("R0003");
const UNSET: Expected = Expected::Faults("R0004");
const RAISED: Expected = Expected::Faults("R0005");
const END_OF_INPUT: Expected = Expected::Faults("R0006");
const BAD_INPUT: Expected = Expected::Faults("R0007");
const UNDERFLOW: Expected = Expected::Faults("R0008");
const WRONG_KIND: Expected = Expected::Faults("R0009");
const NO_CALL: Expected = Expected::Faults("R0010");
const NO_BLOCK: Expected = Expected::Faults("R0011");
const NEGATIVE_SIZE: Expected = Expected::Faults("R0012");
const NEGATIVE_MODULUS: Expected = Expected::Faults("R0013");
const DOES_NOT_FIT: Expected = Expected::Faults("R0014");
const UNDEFINED_LABEL: Expected = Expected::Faults("R0015");
const OUT_OF_MEMORY: Expected = Expected::Faults("L0003");
