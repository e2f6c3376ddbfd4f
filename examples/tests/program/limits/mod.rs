//! Input past the limits of `docs/limits.md`, under a cap on memory.

mod refused;
mod thinned;

use std::process::Command;

use crate::support::{Exit, Process, Sandbox};

/// Of address space, which includes the program itself.
const CAP_IN_KIB: u64 = 512 << 10;

/// Runs `weser` with these words.
fn capped(sandbox: &Sandbox, words: &str) -> Exit {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -v {CAP_IN_KIB} && exec \"$@\""), "sh"]);
    command.arg(env!("CARGO_BIN_EXE_weser")).args(words.split(' ')).current_dir(sandbox.path(""));
    Process::start(&mut command).finish()
}
