//! A child process that neither hangs its test nor outlives it.

use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::read;

/// Only a guard against hanging, so it is far more than any run here needs.
const PATIENCE: Duration = Duration::from_secs(180);

/// Its output goes to files, which never fill up and block it as a pipe would.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

#[derive(Debug)]
pub struct Exit {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Process {
    pub fn start(command: &mut Command) -> Process {
        let (stdout, stderr) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        Process { child: command.stdin(Stdio::null()).spawn().unwrap(), stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Waits for something that this process brings about.
    pub fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&str) -> bool) {
        self.poll(|process| {
            let has_ended = process.child.try_wait().unwrap().is_some();
            let said = read(process.stderr.path());
            let holds = holds(&said);
            assert!(holds || !has_ended, "it ended before {what}: {said}");
            holds.then_some(())
        });
    }

    /// Waits for standard error to show this text.
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(&format!("saying `{text}`"), |said| said.contains(text));
    }

    /// Waits for standard error to show this text, and returns the word that follows it.
    pub fn word_after(&mut self, text: &str) -> String {
        self.poll(|process| {
            let has_ended = process.child.try_wait().unwrap().is_some();
            let said = read(process.stderr.path());
            // Without the space after it, the word may still be half written.
            let word = said.split_once(text).and_then(|(_, rest)| rest.split_once([' ', '\n']));
            assert!(word.is_some() || !has_ended, "it ended without saying `{text}`: {said}");
            word.map(|(word, _)| word.to_owned())
        })
    }

    pub fn finish(mut self) -> Exit {
        let status = self.poll(|process| process.child.try_wait().unwrap()).code();
        Exit { status, stdout: read(self.stdout.path()), stderr: read(self.stderr.path()) }
    }

    fn poll<T>(&mut self, mut look: impl FnMut(&mut Process) -> Option<T>) -> T {
        let began = Instant::now();
        loop {
            if let Some(found) = look(self) {
                return found;
            }
            assert!(began.elapsed() < PATIENCE, "it hangs: {}", read(self.stderr.path()));
            sleep(Duration::from_millis(2));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

impl Exit {
    #[track_caller]
    pub fn expect(self, status: i32) -> Exit {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn saying(self, text: &str) -> Exit {
        assert!(self.stderr.contains(text), "expected `{text}` in: {}", self.stderr);
        self
    }
}
