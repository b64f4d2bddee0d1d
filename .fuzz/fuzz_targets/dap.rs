//! An editor's messages to the debug adapter. `-close_fd_mask=1` hides the answers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::debug_adapter_goes_on(bytes);
});
