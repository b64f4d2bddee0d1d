//! Generates programs that test a compiler, and shrinks those on which it fails.
