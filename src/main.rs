//! The `orderdrop` command.

/// Intake makes and frees a batch's small values all at once, which glibc's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    orderdrop::run_command_line()
}
