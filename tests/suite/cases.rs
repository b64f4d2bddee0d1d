//! Every case under tests/ and every example under programs/, on each engine.

use crate::commands::cmc;

fn all_pass(engine: &str) {
    let outcome = cmc(&["test", "--engine", engine, "--timeout", "120", "tests", "programs"], "");
    assert_eq!(outcome.code, Some(0), "{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn on_the_interpreter() {
    all_pass("interpreter");
}

#[test]
fn on_the_native_engine() {
    all_pass("native");
}

#[test]
fn on_the_default_engine() {
    all_pass("auto");
}
