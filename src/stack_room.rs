//! Room for recursion. The passes recurse over trees up to 25,000 high, which is more than a
//! thread's usual stack holds. Only the part of a stack that is used takes memory.

/// The stack that a thread needs in order to compile. Frames are larger without optimisation.
pub(crate) const FOR_COMPILING: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

/// pest stops when its stack runs out, so this also bounds the time and memory that are spent on
/// a program that is far too deep.
pub(crate) const FOR_PARSING: usize = if cfg!(debug_assertions) { 96 << 20 } else { 12 << 20 };

/// Runs `work` on a stack of so many bytes.
pub(crate) fn with<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work);
        let outcome = thread.expect("the system refused a thread for the compiler").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
