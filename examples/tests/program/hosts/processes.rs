//! Signalling and finding the processes that a test started, directly or through `run --hosts`.

use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

/// The `--timeout` of tests that lose a process. Any less, and a loaded machine looks like a loss.
pub const TIMEOUT: &str = "--timeout=3s";
/// That timeout with slack for a loaded machine, and still sooner than the default would act.
pub const BOUND: Duration = Duration::from_secs(7);

/// A negative id stands for a process group.
pub fn signal(name: &str, id: impl Into<i64>) {
    let kill = format!("kill -s {name} -- {}", id.into());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success(), "{kill}");
}

/// In the order in which they were started, which for hosts is that of their ranks.
pub fn children(parent: u32) -> Vec<u32> {
    let list = fs::read_to_string(format!("/proc/{parent}/task/{parent}/children")).unwrap();
    list.split_whitespace().map(|id| id.parse().unwrap()).collect()
}

/// Waits for processes that are not the test's own children. One that nobody reaps counts as gone.
#[track_caller]
pub fn assert_all_end(ids: &[u32]) {
    let is_alive = |id: &u32| {
        fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
    };
    let began = Instant::now();
    while ids.iter().any(is_alive) {
        assert!(began.elapsed() < BOUND, "some of {ids:?} are left behind");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[track_caller]
pub fn assert_in_time(since: Instant) {
    assert!(since.elapsed() < BOUND, "it took {:?}", since.elapsed());
}
