//! The virtual machine: arguments in, exit code out.

fn main() -> std::process::ExitCode {
    cmc::cli::cmvm()
}
