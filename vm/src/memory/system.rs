//! Takes memory from the system without ever ending the process.
//!
//! Rust aborts when an ordinary allocation fails. So whatever a program can make large grows
//! through [`grow`], which turns a refusal into a fault, and leaves enough memory to report it.

use crate::fault::{FaultKind, Outcome};
use crate::limits::Limit;

/// What a large vector leaves free, for the small allocations that cannot be allowed to fail.
const RESERVE_BYTES: usize = 4 << 20;
/// The size from which a vector counts as large.
const LARGE_BYTES: usize = 128 << 10;

/// Makes space for `more` items, or faults if the system has no memory to give.
#[inline]
pub(crate) fn grow<T>(vector: &mut Vec<T>, more: usize) -> Outcome<()> {
    if more <= vector.capacity() - vector.len() { Ok(()) } else { reallocate(vector, more) }
}

#[cold]
fn reallocate<T>(vector: &mut Vec<T>, more: usize) -> Outcome<()> {
    let refusal = FaultKind::Limit(Limit::SystemMemory);
    let is_large = vector.len().saturating_add(more).saturating_mul(size_of::<T>()) >= LARGE_BYTES;
    // The reserve is held while the vector grows, so that it is still free afterwards.
    let Some(reserve) = allocate(if is_large { RESERVE_BYTES } else { 0 }) else {
        return Err(refusal.into());
    };
    // The system may refuse to double the vector, and still allow it to grow a little.
    let modest = more.saturating_add(vector.len() / 16);
    let has_grown = vector.try_reserve(more).is_ok() || vector.try_reserve_exact(modest).is_ok();
    drop(reserve);
    if has_grown { Ok(()) } else { Err(refusal.into()) }
}

/// So many bytes, if the system has them. They are never written, so they cost only addresses.
pub(crate) fn allocate(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok()?;
    // Otherwise the Rust compiler may remove the allocation, since nothing uses it.
    Some(std::hint::black_box(block))
}

/// Gives back to the system most of what a vector once needed and no longer does.
pub(crate) fn release_excess<T>(vector: &mut Vec<T>) {
    const SLACK: usize = 1 << 20;
    if vector.capacity() > 4 * (vector.len() + SLACK) {
        vector.shrink_to(2 * (vector.len() + SLACK));
    }
}
