//! A teaching compiler.
