//! The `baranov` command.

fn main() -> std::process::ExitCode {
    baranov::main()
}
