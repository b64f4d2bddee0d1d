//! Native code takes over wherever a program is hot.

use cmvm::{Dialect, Engine, Limits, Machine, assemble};

/// One loop ends in a call that is native before the loop is, and the other in a `jz` that only the
/// defining interpreter can run.
#[test]
fn a_loop_is_compiled_whichever_engine_reaches_its_end() {
    for ending in ["pushi 1 pusha nothing call pop 1 jump top", "pushf 0 jz top"] {
        let text = format!(
            "pushi 0 start top: pushg 0 pushi 1 add dup 1 storeg 0 pushi 90000 inf jz end {ending}
            end: stop  nothing: return"
        );
        let program = assemble(&text, Dialect::Cmc).unwrap();
        let limits = Limits { steps: Some(u64::MAX), ..Limits::default() };
        let mut machine = Machine::new(&program, limits).with_engine(Engine::Native);
        machine.run(&mut "".as_bytes(), &mut Vec::new()).unwrap();
        let (native, all) = (machine.native_steps(), machine.steps());
        assert!(native > all / 100 * 99, "{ending}: {native} of {all} steps were native");
    }
}
