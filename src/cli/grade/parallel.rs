//! Does pieces of work on several threads, and hands over their results in order.
//!
//! The system may have too little memory or too few threads for all the jobs that were asked for.
//! That must change no result, so the work goes on with fewer, and in the end with one.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;

use super::process;
use crate::compiler::stack_room::{FOR_COMPILING, FOR_PARSING};

/// The address space that a thread may come to use: its stacks, the allocator's reserves for them,
/// and the memory of a case.
const THREAD_SIZE: u64 = (FOR_COMPILING + FOR_PARSING + (512 << 20)) as u64;

/// The number of jobs that was asked for, or else one for each processor.
pub(crate) fn jobs(asked: Option<NonZero<usize>>) -> usize {
    asked.or(thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// Calls `work` with each index below `count`, and `receive` with each result until it breaks.
/// Work that fails beside other work is tried again alone. The calling thread needs a stack of
/// [`FOR_COMPILING`].
pub(crate) fn in_order<T: Send>(
    count: usize,
    jobs: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
    mut receive: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    // The calling thread takes a share of the address space too.
    let room = process::address_space().map_or(u64::MAX, |bytes| bytes / THREAD_SIZE);
    let threads = room.saturating_sub(1).min(jobs.min(count) as u64);
    let mut done = 0;
    if threads > 1 {
        match on_threads(count, threads, &work, &mut receive)? {
            ControlFlow::Continue(received) => done = received,
            ControlFlow::Break(()) => return Ok(()),
        }
    }
    for index in done..count {
        if receive(index, work(index)?)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// Goes on up to the first work that fails, and returns the number of results that were received.
fn on_threads<T: Send>(
    count: usize,
    threads: u64,
    work: &(impl Fn(usize) -> Result<T> + Sync),
    receive: &mut impl FnMut(usize, T) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<(), usize>> {
    let next = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..threads {
            let sender = sender.clone();
            let worker = move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if index >= count || sender.send((index, work(index))).is_err() {
                        break;
                    }
                }
            };
            if thread::Builder::new().stack_size(FOR_COMPILING).spawn_scoped(scope, worker).is_err()
            {
                break;
            }
        }
        drop(sender);

        let (mut early, mut received) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&received) {
                let Ok(result) = result else { return Ok(ControlFlow::Continue(received)) };
                if receive(received, result)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                received += 1;
            }
        }
        Ok(ControlFlow::Continue(received))
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;

    #[test]
    fn work_that_fails_beside_other_work_is_done_again() {
        let has_failed = AtomicBool::new(false);
        let work = |index| {
            anyhow::ensure!(index != 3 || has_failed.swap(true, Ordering::Relaxed), "no memory");
            Ok(index * index)
        };
        let mut squares = Vec::new();
        let receive = |_, square| {
            squares.push(square);
            Ok(ControlFlow::Continue(()))
        };
        in_order(6, 3, work, receive).unwrap();
        assert_eq!(squares, [0, 1, 4, 9, 16, 25]);
    }
}
