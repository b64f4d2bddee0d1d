//! Any bytes as mili-Pascal, and a bounded run of whatever is accepted.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(compiled) = checks::compile(cmc::Language::Pascal, bytes) {
        checks::run(compiled.program(), cmc::cmvm::Engine::Interpreter);
    }
});
