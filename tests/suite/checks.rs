//! What must hold for any bytes at all. The fuzz targets and the suite's mutation test share it.

use cmc::cmvm::{Engine, Limits, Machine, Program};
use cmc::{Compiled, Language, Options, Source};

/// Compiles the bytes and draws every message. Their length picks the options, so that a fuzzer
/// comes to try them all.
pub fn compile(language: Language, bytes: &[u8]) -> Option<Compiled> {
    let source = Source::new("fuzz", bytes).ok()?;
    let mut options = Options::default();
    options.language = Some(language);
    options.extended = bytes.len() & 1 == 1;
    options.sanitize = bytes.len() & 6 == 6;
    let result = cmc::compile(&source, options);
    let diagnostics = result.as_ref().map_or_else(Vec::as_slice, Compiled::warnings);
    assert!(result.is_ok() || !diagnostics.is_empty(), "a rejection has a reason");
    for diagnostic in diagnostics.iter().take(25) {
        assert!(diagnostic.render(&source).contains(diagnostic.code()));
    }
    result.ok()
}

/// What can be observed of a short run: the output, the fault and its place, and the steps.
pub fn run(program: &Program, engine: Engine) -> (Vec<u8>, Option<(usize, String)>, u64) {
    let limits = Limits { steps: Some(20_000), memory: 1 << 20, output: Some(1 << 16), time: None };
    let mut machine = Machine::new(program, limits).with_engine(engine);
    let mut output = Vec::new();
    let fault = machine.run(&mut "3\n-1\n0\n7\n2.5\nword\n".as_bytes(), &mut output).err();
    (output, fault.map(|fault| (fault.pc(), fault.to_string())), machine.steps())
}

pub fn engines_agree(program: &Program) {
    assert_eq!(run(program, Engine::Interpreter), run(program, Engine::Native));
}
