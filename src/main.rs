//! The `orderdrop` command.

fn main() -> std::process::ExitCode {
    orderdrop::run_command_line()
}
