//! A run in a process of its own, for `sweep` and `verify`.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::Exit;
use super::arguments::ScenarioArguments;
use super::membership::own_program;
use crate::Layout;

/// How soon an interrupt is noticed.
const TICK: Duration = Duration::from_millis(50);
const LONGEST_ERROR: usize = 4096;

/// How a child ended.
pub(super) struct ChildRun {
    pub error: Option<String>,
    pub had_bad_input: bool,
}

pub(super) fn command(
    source: &ScenarioArguments,
    layout: Layout,
    folder: &Path,
    flag: Option<&str>,
) -> Result<Command, Exit> {
    // On Linux this stays the running program even when a new build has taken its place.
    let running = Path::new("/proc/self/exe");
    let mut command =
        Command::new(if running.exists() { running.to_owned() } else { own_program()? });
    command
        .args(["run", "--as-child", "--log=error", "--out"])
        .arg(std::path::absolute(folder).unwrap_or(folder.to_owned()));
    command.arg(format!("--threads={}", layout.threads));
    command.args(layout.hosts.map(|hosts| format!("--hosts={hosts}")));
    command.args(source.seed.map(|seed| format!("--seed={seed}")));
    command.args(source.set.iter().map(|(key, value)| format!("--set={key}={value}")));
    command.args(source.pick.iter().map(|(key, place)| format!("--pick={key}={place}")));
    command.args(flag).arg("--").arg(&source.scenario);
    Ok(command)
}

pub(super) fn run(mut command: Command, interrupted: &impl Fn() -> bool) -> Result<ChildRun, Exit> {
    let broken = |error| Exit::Failed(format!("cannot run this program again: {error}"));
    let stopped = || Exit::Interrupted("the run was interrupted".to_owned());
    if interrupted() {
        return Err(stopped());
    }
    // The child exits when its standard input closes, and so with this process, however that ends.
    let started =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn();
    let mut child = started.map_err(broken)?;
    let (mut lifeline, stderr) = (child.stdin.take(), child.stderr.take().expect("it is piped"));
    let (said, hear) = channel();
    std::thread::spawn(move || said.send(last_error(BufReader::new(stderr))));
    let error = loop {
        match hear.recv_timeout(TICK) {
            Err(RecvTimeoutError::Timeout) if interrupted() => drop(lifeline.take()),
            Err(RecvTimeoutError::Timeout) => {}
            heard => break heard.ok().flatten(),
        }
    };
    let status = child.wait().map_err(broken)?;
    let error = match status.code() {
        Some(0) => None,
        _ if interrupted() => return Err(stopped()),
        Some(1 | 2) if error.is_some() => error,
        _ => Some(format!("its process ended with {status}")),
    };
    Ok(ChildRun { error, had_bad_input: status.code() == Some(2) })
}

/// The last error that the child wrote, with the lines that follow it.
fn last_error(stderr: impl BufRead) -> Option<String> {
    let mut error: Option<String> = None;
    for line in stderr.split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        match (line.strip_prefix("error: "), &mut error) {
            (Some(first), _) => error = Some(first.to_owned()),
            (None, Some(error)) if error.len() < LONGEST_ERROR => error.extend(["\n", &line]),
            _ => {}
        }
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_start_of_the_last_error_is_kept() {
        let said = format!("error: first\nmore\nerror: last\n{}", "123456789\n".repeat(100_000));
        let error = last_error(said.as_bytes()).unwrap();
        assert!(error.starts_with("last\n123456789\n"));
        assert!((LONGEST_ERROR..LONGEST_ERROR + 10).contains(&error.len()), "{}", error.len());
    }
}
