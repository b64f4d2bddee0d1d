//! The tests that go through the two commands. They are one program, so they link once.

mod commands;
mod messages;
