//! A command's family on Windows: a job object, which all that the command starts belongs to.

use std::io;
use std::process::{ChildStderr, ChildStdout, Command, ExitStatus};

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};

pub(super) struct Family(Box<dyn ChildWrapper>);

impl Family {
    pub fn start(command: Command) -> io::Result<(Family, ChildStdout, ChildStderr)> {
        // With `KillOnDrop` the job ends even if this process is killed.
        let mut job = CommandWrap::from(command).wrap(JobObject).wrap(KillOnDrop).spawn()?;
        let pipes = job.stdout().take().zip(job.stderr().take()).expect("both are piped");
        Ok((Family(job), pipes.0, pipes.1))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// The status of the command itself. The job would wait for its children too.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.inner_mut().try_wait()
    }

    pub fn end(&mut self) {
        if self.0.start_kill().is_ok() {
            _ = self.0.inner_mut().wait();
        }
    }
}

/// Windows tells this only to unsafe code, so a command's memory has no limit there.
pub(super) fn resident_memory(_leader: u32) -> u64 {
    0
}

/// Whether a command failed to start because the system is short of something.
pub(crate) fn is_shortage(error: &io::Error) -> bool {
    const TOO_MANY_OPEN_FILES: i32 = 4;
    const NO_SYSTEM_RESOURCES: i32 = 1450;
    const COMMITMENT_LIMIT: i32 = 1455;
    error.kind() == io::ErrorKind::OutOfMemory
        || matches!(
            error.raw_os_error(),
            Some(TOO_MANY_OPEN_FILES | NO_SYSTEM_RESOURCES | COMMITMENT_LIMIT)
        )
}

/// Windows has no `ulimit -v`.
pub(crate) fn address_space() -> Option<u64> {
    None
}
