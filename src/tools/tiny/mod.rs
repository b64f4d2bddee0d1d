//! The Tiny Machine.
