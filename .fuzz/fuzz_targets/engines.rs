//! The interpreter against the native engine, on any assembly that is accepted.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(compiled) = checks::compile(cmc::Language::Assembly, bytes) {
        checks::engines_agree(compiled.program());
    }
});
