//! A wrong program in any language, and the fixes that it is offered.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::fixes_apply(bytes);
});
