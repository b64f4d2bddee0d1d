//! Runs a command that may hang, crash or print without end, and leaves nothing of it running.
//!
//! The command leads a process group of its own, so one signal reaches all that it starts.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The longest pause between two looks at a process.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// How long a pipe is read after the command has ended, if something still holds it open.
const LAST_WORDS: Duration = Duration::from_secs(2);

/// The process ids of the commands that are running.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

pub(super) enum Ending {
    Exited(i32),
    Crashed(ExitStatus),
    TimedOut(Duration),
    Flooded,
}

pub(super) struct Finished {
    pub ending: Ending,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

/// Runs `command` for at most `time`, and until it prints more than `most_output` on one stream.
pub(super) fn run(
    mut command: Command,
    time: Option<Duration>,
    most_output: u64,
) -> io::Result<Finished> {
    let mut group = Group::start(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
    let output = Pipe::read(group.0.stdout.take().expect("it is piped"), most_output)?;
    let errors = Pipe::read(group.0.stderr.take().expect("it is piped"), most_output)?;
    let is_flooded = || output.length().max(errors.length()) > most_output;

    let started = Instant::now();
    let ending = loop {
        if let Some(status) = group.0.try_wait()? {
            break status.code().map_or(Ending::Crashed(status), Ending::Exited);
        } else if is_flooded() {
            break Ending::Flooded;
        } else if let Some(time) = time.filter(|&time| started.elapsed() > time) {
            break Ending::TimedOut(time);
        }
        pause(started);
    };
    drop(group);

    let ended = Instant::now();
    while !(output.is_closed() && errors.is_closed()) && ended.elapsed() < LAST_WORDS {
        pause(ended);
    }
    let ending = if is_flooded() { Ending::Flooded } else { ending };
    Ok(Finished { ending, output: output.take(), errors: errors.take() })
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

/// A command and all that it starts, which end when this is dropped.
struct Group(Child);

impl Group {
    fn start(command: &mut Command) -> io::Result<Group> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut running = lock(&RUNNING);
        let child = command.spawn()?;
        running.push(child.id());
        Ok(Group(child))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let mut running = lock(&RUNNING);
        running.retain(|&id| id != self.0.id());
        end_family(self.0.id());
        drop(running);
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Ends every command that is running, and lets no other start. The caller is about to exit.
pub(crate) fn end_all() {
    let running = lock(&RUNNING);
    running.iter().for_each(|&leader| end_family(leader));
    std::mem::forget(running);
}

/// Ends a process group, and the groups that its leader's descendants have made, as `timeout` does.
#[cfg(unix)]
fn end_family(leader: u32) {
    use nix::sys::signal::{Signal, killpg};
    use nix::unistd::Pid;

    let mut family = vec![leader];
    let mut visited = 0;
    while let Some(&parent) = family.get(visited) {
        // A stopped process starts no more, so the search comes to an end.
        _ = killpg(Pid::from_raw(parent as i32), Signal::SIGSTOP);
        family.extend(children(parent));
        visited += 1;
    }
    for member in family {
        _ = killpg(Pid::from_raw(member as i32), Signal::SIGKILL);
    }
}

/// Only Linux tells; elsewhere there seem to be none.
#[cfg(unix)]
fn children(parent: u32) -> Vec<u32> {
    let threads = std::fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists = threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("children")));
    lists.collect::<String>().split_whitespace().flat_map(str::parse).collect()
}

#[cfg(not(unix))]
fn end_family(leader: u32) {
    _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}
