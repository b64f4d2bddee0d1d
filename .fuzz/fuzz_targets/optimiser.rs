//! A program in any language, with and without `-O`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::optimising_changes_nothing(bytes);
});
