//! A command's family on Unix.
//!
//! The command leads a process group of its own, so one signal reaches all that it starts. A
//! descendant that makes another group, as `timeout` does, is found in the table of processes.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};

use nix::errno::Errno;
use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

pub(super) struct Family(Child);

impl Family {
    pub fn start(mut command: Command) -> io::Result<(Family, ChildStdout, ChildStderr)> {
        let mut child = command.process_group(0).spawn()?;
        let pipes = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        Ok((Family(child), pipes.0, pipes.1))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }

    pub fn end(&mut self) {
        let pid = |id: u32| Pid::from_raw(id as i32);
        // A stopped process starts no more. If this fails, nothing of the group is left.
        if killpg(pid(self.id()), Signal::SIGSTOP).is_ok() {
            for member in members(self.id()) {
                _ = killpg(pid(member.id), Signal::SIGKILL);
                _ = kill(pid(member.id), Signal::SIGKILL);
            }
            _ = killpg(pid(self.id()), Signal::SIGKILL);
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The bytes that a family holds in memory.
pub(super) fn resident_memory(leader: u32) -> u64 {
    members(leader).iter().map(|member| member.resident).sum()
}

/// Whether a command failed to start because the system is short of something.
pub(crate) fn is_shortage(error: &io::Error) -> bool {
    let errno = Errno::from_raw(error.raw_os_error().unwrap_or(0));
    matches!(errno, Errno::EAGAIN | Errno::ENOMEM | Errno::EMFILE | Errno::ENFILE)
}

/// The limit that `ulimit -v` sets on this process, in bytes.
pub(crate) fn address_space() -> Option<u64> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

    let (limit, _) = getrlimit(Resource::RLIMIT_AS).ok()?;
    (limit != RLIM_INFINITY).then_some(limit as _)
}

struct Process {
    id: u32,
    parent: u32,
    group: u32,
    /// In bytes.
    resident: u64,
}

/// The leader of a group, the rest of the group, and all their descendants.
fn members(leader: u32) -> Vec<Process> {
    let mut others = processes();
    let mut family: Vec<Process> =
        others.extract_if(.., |it| it.id == leader || it.group == leader).collect();
    let mut visited = 0;
    while let Some(&Process { id, .. }) = family.get(visited) {
        family.extend(others.extract_if(.., |it| it.parent == id || it.group == id));
        visited += 1;
    }
    family
}

#[cfg(target_os = "linux")]
fn processes() -> Vec<Process> {
    use nix::unistd::{SysconfVar, sysconf};

    let page_size = sysconf(SysconfVar::PAGE_SIZE).ok().flatten().unwrap_or(4096) as u64;
    let read = |entry: std::fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        // The fields that proc(5) numbers from 3 on follow the command's name, in parentheses.
        let stat = String::from_utf8_lossy(&stat);
        let fields: Vec<&str> = stat.rsplit_once(')')?.1.split_whitespace().collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u32>().ok();
        let resident = u64::from(field(24)?) * page_size;
        Some(Process { id, parent: field(4)?, group: field(5)?, resident })
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect()
}

/// macOS and the BSDs have no `/proc`.
#[cfg(not(target_os = "linux"))]
fn processes() -> Vec<Process> {
    let columns = ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid=", "-o", "rss="];
    let Ok(table) = Command::new("/bin/ps").args(columns).output() else { return Vec::new() };
    let mut processes = Vec::new();
    for line in String::from_utf8_lossy(&table.stdout).lines() {
        let fields: Vec<u32> = line.split_whitespace().flat_map(str::parse).collect();
        if let [id, parent, group, kibibytes] = fields[..] {
            processes.push(Process { id, parent, group, resident: u64::from(kibibytes) << 10 });
        }
    }
    processes
}
