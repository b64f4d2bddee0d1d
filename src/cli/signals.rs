//! What happens on Ctrl-C: a file that is being written is finished, and nothing is left running.

use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};

static BUSY: Mutex<()> = Mutex::new(());
static LAST_ACT: OnceLock<fn()> = OnceLock::new();

/// Until the result is dropped, an interruption waits.
pub(super) fn hold_off() -> MutexGuard<'static, ()> {
    listen();
    BUSY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `tidy_up` run before an interruption ends the process.
pub(super) fn on_interruption(tidy_up: fn()) {
    _ = LAST_ACT.set(tidy_up);
    listen();
}

/// If the system refuses, a signal ends the process at once, as it does any other.
fn listen() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| _ = start_listener());
}

#[cfg(unix)]
fn start_listener() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // Once `SIGXFSZ` is caught, a write past the limit on file size is an error like any other.
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ])?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _busy = BUSY.lock();
            LAST_ACT.get().inspect(|tidy_up| tidy_up());
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn start_listener() -> std::io::Result<()> {
    Ok(())
}
