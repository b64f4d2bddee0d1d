//! Any bytes as mili-Pascal: through the views, and if accepted a bounded run and the debugger.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::use_in_every_way(cmc::Language::Pascal, bytes);
});
