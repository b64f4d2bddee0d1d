//! The tests that go through the two commands. They are one program, so they link once.

mod atomic;
mod caju;
mod cases;
mod checks;
mod cminus;
mod command_line;
mod commands;
mod debugger;
mod emit;
mod explorer;
mod generated;
mod grading;
mod lcc;
mod limits;
mod manual;
mod messages;
mod mutations;
mod output_files;
mod pascal;
mod roads;
mod saved_files;
mod student_compilers;
mod tac;
mod views;
