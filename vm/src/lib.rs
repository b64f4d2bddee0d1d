//! The Minho teaching VM.
