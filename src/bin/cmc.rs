//! The compiler: arguments in, exit code out.

fn main() -> std::process::ExitCode {
    cmc::cli::cmc()
}
