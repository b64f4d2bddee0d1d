//! The tests that go through the two commands. They are one program, so they link once.

mod atomic;
mod caju;
mod cases;
mod cminus;
mod command_line;
mod commands;
mod generated;
mod messages;
mod pascal;
mod saved_files;
mod tac;
mod views;
