//! What concerns the whole process: signals, panics and the standard streams.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use weser_platform::kernel::running_agent;

use super::Exit;

/// How many agents' panics are shown with their place in the code.
const REPORTED_PANICS: u32 = 3;

/// Gives a function that says whether Ctrl-C or SIGTERM has come.
pub(super) fn catch_interrupts() -> impl Fn() -> bool {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal kills the process, which the run folder survives too.
        drop(signal_hook::flag::register(signal, Arc::clone(&interrupted)));
    }
    move || interrupted.load(Ordering::Relaxed)
}

/// The parent holds the other end of standard input, which closes however the parent dies.
pub(super) fn when_orphaned(react: impl FnOnce() + Send + 'static) {
    std::thread::spawn(move || {
        drop(std::io::copy(&mut std::io::stdin(), &mut std::io::sink()));
        react();
    });
}

/// A million like agents tend to panic alike, and the run reports only the first anyway.
pub(super) fn limit_panic_reports() {
    let (report, count) = (std::panic::take_hook(), AtomicU32::new(0));
    std::panic::set_hook(Box::new(move |panic| {
        if running_agent().is_none() || count.fetch_add(1, Ordering::Relaxed) < REPORTED_PANICS {
            report(panic);
        }
    }));
}

/// Writes a command's result. A reader that has seen enough, like `head`, is no error.
pub(super) fn print(text: &str) -> Result<(), Exit> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Exit::Failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, in one piece, and unlike `eprintln` survives its being closed.
pub(super) fn note(line: std::fmt::Arguments<'_>) {
    drop(std::io::stderr().write_all(format!("{line}\n").as_bytes()));
}
