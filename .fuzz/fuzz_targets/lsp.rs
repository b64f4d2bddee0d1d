//! A document, and an editor's messages to the language server.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::tools::language_server_goes_on(bytes);
});
