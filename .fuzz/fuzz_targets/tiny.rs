//! Any bytes as Tiny Machine code.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::tiny_machine_ends(bytes);
});
