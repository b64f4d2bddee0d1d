//! `cmc run` for code of the Tiny Machine.
