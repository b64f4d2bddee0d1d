//! Room for recursion. The passes recurse over trees up to 25,000 high, which is more than a
//! thread's usual stack holds. Only the part of a stack that is used takes memory.

use crate::compiler::diagnostic::{Diagnostic, Phase};
use crate::compiler::source::Span;

/// The stack that a thread needs in order to compile. Frames are larger without optimisation.
pub(crate) const FOR_COMPILING: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

/// pest stops when its stack runs out, so this also bounds the time and memory that are spent on
/// a program that is far too deep.
pub(crate) const FOR_PARSING: usize = if cfg!(debug_assertions) { 96 << 20 } else { 12 << 20 };

/// The memory that must be left beside a stack: enough to compile an ordinary program.
const RESERVE: usize = 4 << 20;

/// Runs `work` on a stack of so many bytes, unless the system refuses it. A browser has no threads
/// to give, so there the work runs on the stack that it has.
pub(crate) fn with<T: Send>(
    bytes: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Vec<Diagnostic>> {
    if cfg!(target_family = "wasm") {
        return Ok(work());
    }
    // Under a limit on memory, the stack might just fit and leave nothing for the work, whose first
    // allocation would then abort the process. So a reserve is held until the thread has started.
    let mut reserve = Vec::<u8>::new();
    reserve.try_reserve_exact(RESERVE).map_err(|_| vec![refusal(bytes)])?;
    let work = move || {
        drop(std::hint::black_box(reserve));
        work()
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work);
        let outcome = thread.map_err(|_| vec![refusal(bytes)])?.join();
        Ok(outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn refusal(bytes: usize) -> Diagnostic {
    let message = format!("the system refused a thread with a stack of {} MiB", bytes >> 20);
    Diagnostic::error(Phase::Limit, "L0003", Span::default(), message)
        .help("raise the limit on memory or on processes (`ulimit -v`, `ulimit -u`)")
}
