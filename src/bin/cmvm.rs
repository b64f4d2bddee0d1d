//! The VM command.

fn main() {}
