//! Runs a command that may hang, crash, print without end or fill the memory or the disk, and
//! leaves nothing of it running.
//!
//! The command and all that it starts are a family. Each system has its own way to end one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use cmvm::Limit;
use system::Family;
pub(super) use system::{address_space, is_shortage};

use super::folder;

/// The longest pause between two looks at a process.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// The time between two measurements of memory and files, which cost far more than a look.
const MEASURING_INTERVAL: Duration = Duration::from_millis(50);
/// How long a pipe is read after the command has ended, if something still holds it open.
const PIPE_TIMEOUT: Duration = Duration::from_secs(2);

/// The commands that are running, by their process ids.
static RUNNING: Mutex<BTreeMap<u32, Family>> = Mutex::new(BTreeMap::new());

/// What a command may use.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub time: Option<Duration>,
    /// Bytes on each of its two streams.
    pub output: u64,
    /// Resident bytes. Address space is not limited, since Java and Go reserve far more than they use.
    pub memory: u64,
    /// A folder that it writes in, and the most bytes that the folder may come to hold.
    pub files: Option<(&'a Path, u64)>,
}

pub(super) enum Ending {
    Exited(i32),
    /// With the signal or the system's code.
    Crashed(String),
    Stopped(Limit),
}

/// What the command did, as the rest of a sentence about it.
impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ending::Exited(code) => write!(formatter, "ended with exit code {code}"),
            Ending::Crashed(cause) => write!(formatter, "crashed ({cause})"),
            Ending::Stopped(limit) => write!(formatter, "was stopped: {limit}"),
        }
    }
}

pub(super) struct Finished {
    pub ending: Ending,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

impl Finished {
    /// Its standard output and then its standard error. Compilers print their errors on either.
    pub fn printed(&self) -> String {
        let mut text = String::from_utf8_lossy(&self.output).into_owned();
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        text + &String::from_utf8_lossy(&self.errors)
    }
}

pub(super) fn run(mut command: Command, bounds: Bounds) -> io::Result<Finished> {
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let (running, output, errors) = Running::start(command, bounds.output)?;
    let is_flooded = || output.length().max(errors.length()) > bounds.output;

    let started = Instant::now();
    let mut next_measurement = started + MEASURING_INTERVAL;
    let ending = loop {
        if let Some(status) = running.status()? {
            break ending_of(status);
        } else if is_flooded() {
            break Ending::Stopped(Limit::Output(bounds.output));
        } else if let Some(time) = bounds.time.filter(|&time| started.elapsed() > time) {
            break Ending::Stopped(Limit::Time(time));
        } else if Instant::now() > next_measurement {
            let measuring = Instant::now();
            if let Some(limit) = running.exceeded(bounds) {
                break Ending::Stopped(limit);
            }
            // Where measuring is slow, it is done less often.
            next_measurement = Instant::now() + MEASURING_INTERVAL.max(measuring.elapsed() * 5);
        }
        pause(started);
    };
    drop(running);

    let ended = Instant::now();
    while !(output.is_closed() && errors.is_closed()) && ended.elapsed() < PIPE_TIMEOUT {
        pause(ended);
    }
    let ending = if is_flooded() { Ending::Stopped(Limit::Output(bounds.output)) } else { ending };
    Ok(Finished { ending, output: output.take(), errors: errors.take() })
}

fn ending_of(status: ExitStatus) -> Ending {
    match status.code() {
        None => Ending::Crashed(status.to_string()),
        Some(code) if cfg!(windows) && is_windows_crash(code as u32) => {
            Ending::Crashed(format!("exception {code:#010X}"))
        }
        Some(code) => Ending::Exited(code),
    }
}

/// Windows has no signals: a crash ends a process with the code of its exception. Those codes stop
/// short of the small negative numbers that programs exit with.
fn is_windows_crash(code: u32) -> bool {
    const FATAL_APP_EXIT: u32 = 0x4000_0015;
    code == FATAL_APP_EXIT || (0x8000_0001..0xF000_0000).contains(&code)
}

/// Sleeps for a small part of the time waited so far, so that a quick command is seen to be quick.
fn pause(since: Instant) {
    thread::sleep((since.elapsed() / 8).clamp(LONGEST_PAUSE / 50, LONGEST_PAUSE));
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What has come through a pipe, which a thread reads so that the command never waits for us.
struct Pipe {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Pipe {
    fn read(pipe: impl Read + Send + 'static, most: u64) -> io::Result<Pipe> {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let (shared, mut pipe) = (Arc::clone(&bytes), pipe.take(most.saturating_add(1)));
        let reader = thread::Builder::new().spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(length @ 1..) = pipe.read(&mut buffer) {
                lock(&shared).extend_from_slice(&buffer[..length]);
            }
        })?;
        Ok(Pipe { bytes, reader })
    }

    fn length(&self) -> u64 {
        lock(&self.bytes).len() as u64
    }

    fn is_closed(&self) -> bool {
        self.reader.is_finished()
    }

    fn take(&self) -> Vec<u8> {
        std::mem::take(&mut lock(&self.bytes))
    }
}

/// The id of an entry in [`RUNNING`]. The family ends when this is dropped.
struct Running(u32);

impl Running {
    /// Starts the command, and the threads that read its standard output and standard error.
    fn start(command: Command, most_output: u64) -> io::Result<(Running, Pipe, Pipe)> {
        let mut all = lock(&RUNNING);
        let (family, output, errors) = Family::start(command)?;
        let running = Running(family.id());
        all.insert(family.id(), family);
        drop(all);
        Ok((running, Pipe::read(output, most_output)?, Pipe::read(errors, most_output)?))
    }

    fn status(&self) -> io::Result<Option<ExitStatus>> {
        lock(&RUNNING).get_mut(&self.0).expect("it stays until it is dropped").status()
    }

    /// The limit on memory or on files that the family is past, if any.
    fn exceeded(&self, bounds: Bounds) -> Option<Limit> {
        if system::resident_memory(self.0) > bounds.memory {
            return Some(Limit::Memory(bounds.memory));
        }
        let (path, most) = bounds.files?;
        (folder::size(path) > most).then_some(Limit::Output(bounds.output))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let mut all = lock(&RUNNING);
        if let Some(mut family) = all.remove(&self.0) {
            family.end();
        }
    }
}

/// Ends every command that is running, and lets no other start. The caller is about to exit.
pub(super) fn end_all() {
    let mut all = lock(&RUNNING);
    all.values_mut().for_each(Family::end);
    std::mem::forget(all);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exception_is_a_crash_and_a_negative_exit_code_is_not() {
        let crashes = [0xC000_0005, 0xC000_00FD, 0xC000_0409, 0x8000_0003, 0xE06D_7363];
        assert!(crashes.into_iter().all(is_windows_crash));
        assert!(![0, 1, 255, -1, -100].into_iter().any(|code: i32| is_windows_crash(code as u32)));
    }
}
