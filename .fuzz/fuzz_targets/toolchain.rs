//! Any bytes as a toolchain file, whose commands are never run.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::toolchain_is_read(bytes);
});
