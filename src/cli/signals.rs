//! What happens on Ctrl-C: a file that is being written is finished, and nothing is left running.
//!
//! One thread listens for the whole process. It starts when a command first has something to lose.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};

/// Locked while a file is being written.
static WRITING: Mutex<()> = Mutex::new(());
/// What must be done before an interruption ends the process.
static TIDY_UP: OnceLock<fn()> = OnceLock::new();
/// The flag that Ctrl-C sets, once a command has asked to handle Ctrl-C itself.
static INTERRUPTED: OnceLock<AtomicBool> = OnceLock::new();

/// Until the result is dropped, an interruption waits.
pub(super) fn hold_off() -> MutexGuard<'static, ()> {
    listen();
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `tidy_up` run before an interruption ends the process.
pub(super) fn on_interruption(tidy_up: fn()) {
    _ = TIDY_UP.set(tidy_up);
    listen();
}

/// From now on Ctrl-C sets the flag that is returned, instead of ending the process.
pub(super) fn catch_interruptions() -> &'static AtomicBool {
    let flag = INTERRUPTED.get_or_init(AtomicBool::default);
    listen();
    flag
}

/// Tells the command of a Ctrl-C, and returns false if it has not asked to be told.
fn pass_on_interruption() -> bool {
    let Some(flag) = INTERRUPTED.get() else { return false };
    flag.store(true, Ordering::Relaxed);
    true
}

/// Waits for the file that is being written, tidies up, and ends the process through `exit`.
fn end_process(exit: impl FnOnce()) {
    let _no_more_writing = WRITING.lock();
    if let Some(tidy_up) = TIDY_UP.get() {
        tidy_up();
    }
    exit();
}

/// If the system refuses the thread, a signal ends the process at once, as it does any other.
fn listen() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| _ = start_listener());
}

#[cfg(unix)]
fn start_listener() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // Once `SIGXFSZ` is caught, a write past the limit on file size is an error like any other.
    let mut signals = signal_hook::iterator::Signals::new([SIGXFSZ])?;
    let handle = signals.handle();
    std::thread::Builder::new().stack_size(256 << 10).spawn(move || {
        for signal in signals.forever() {
            if signal == SIGXFSZ || (signal == SIGINT && pass_on_interruption()) {
                continue;
            }
            end_process(|| _ = signal_hook::low_level::emulate_default_handler(signal));
        }
    })?;
    // The signals are caught only now that a thread is there to act on them.
    for signal in [SIGINT, SIGTERM, SIGQUIT] {
        handle.add_signal(signal)?;
    }
    if !ignores_hang_ups() {
        handle.add_signal(SIGHUP)?;
    }
    Ok(())
}

/// Whether the process was started by `nohup`, or the like.
#[cfg(unix)]
fn ignores_hang_ups() -> bool {
    // Linux lists the ignored signals as a mask, whose lowest bit is the hang-up.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    if let Some(Ok(mask)) = mask.map(|mask| u128::from_str_radix(mask.trim(), 16)) {
        return mask & 1 == 1;
    }
    // Elsewhere a child tells: it ignores what we ignore, so it survives its own hang-up or not.
    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -s HUP $$"]).output();
    child.is_ok_and(|child| child.status.success())
}

#[cfg(windows)]
fn start_listener() -> std::io::Result<()> {
    /// The exit code that Windows itself gives to a process that Ctrl-C ends.
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

    let listener = || {
        if !pass_on_interruption() {
            end_process(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed()));
        }
    };
    ctrlc::set_handler(listener).map_err(std::io::Error::other)
}
