//! Native code takes over wherever a program is hot.

use cmvm::{Dialect, Engine, Limits, Machine, assemble};

/// The call is hot before its loop is, and nothing but the jump back follows it. So the fused loop
/// never gets to see that jump.
#[test]
fn a_loop_that_ends_in_a_hot_call_is_compiled_too() {
    let text = "pushi 0 start
        first: pushg 0 pushi 1 add dup 1 storeg 0 pushi 900000 inf jz end
            pushi 1 pusha nothing call pop 1 jump first
        end: stop
        nothing: return";
    let program = assemble(text, Dialect::Cmc).unwrap();
    let limits = Limits { steps: Some(u64::MAX), ..Limits::default() };
    let mut machine = Machine::new(&program, limits).with_engine(Engine::Native);
    machine.run(&mut "".as_bytes(), &mut Vec::new()).unwrap();
    let (native, all) = (machine.native_steps(), machine.steps());
    assert!(native > all / 100 * 99, "{native} of {all} steps were native");
}
