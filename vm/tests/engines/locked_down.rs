//! Where the system denies executable memory, every engine interprets.

use std::ffi::{c_int, c_ulong};
use std::process::Command;

use cmvm::{Dialect, Engine, Limits, Machine, assemble};

const PR_SET_MDWE: c_int = 65;
const PR_MDWE_REFUSE_EXEC_GAIN: c_ulong = 1;

unsafe extern "C" {
    fn prctl(option: c_int, ...) -> c_int;
}

/// The denial holds for a whole process and cannot be undone, so the test starts itself again.
#[test]
fn a_hot_loop_runs_without_executable_memory() {
    if std::env::var_os("CMC_TEST_LOCKED_DOWN").is_none() {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.arg("locked_down::").env("CMC_TEST_LOCKED_DOWN", "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains(" 1 passed"), "{report}");
        return;
    }
    let unused: c_ulong = 0;
    // SAFETY: this option takes four integers, and touches none of our memory.
    let result = unsafe { prctl(PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN, unused, unused, unused) };
    // Linux has this option from version 6.3.
    let is_denied = result == 0;

    let text = "pushi 100000 top: pushi 1 sub dup 1 not jz top writei";
    let program = assemble(text, Dialect::Cmc).unwrap();
    for engine in [Engine::Auto, Engine::Native] {
        let limits = Limits { steps: Some(u64::MAX), ..Limits::default() };
        let (mut machine, mut output) =
            (Machine::new(&program, limits).with_engine(engine), Vec::new());
        machine.run(&mut "".as_bytes(), &mut output).unwrap();
        assert_eq!(output, b"0");
        assert_eq!(machine.native_steps() == 0, is_denied || !cfg!(feature = "native"));
    }
}
