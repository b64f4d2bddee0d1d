//! Running a program from the command line, and `--strict`.
